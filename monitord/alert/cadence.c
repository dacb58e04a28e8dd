#include "alert/cadence.h"

#define LEAST_GAP SECOND
#define LONGEST_BACKOFF (60 * SECOND)
#define LONGEST_ASKED (600 * SECOND)

enum { BURST = 5 };

/* Neither a retry nor a renewal counts against the burst. */
bool cadence_permits(struct cadence *cadence, enum urgency urgency, nanos now) {
    if (urgency == URGENCY_NONE)
        cadence->renew_at = 0;
    else if (!cadence->renew_at)
        cadence->renew_at = now + cadence->period;
    if (urgency == URGENCY_NONE || now < cadence->not_before)
        return false;
    if (cadence->backoff)
        return true;
    if (urgency == URGENCY_NEWS && cadence->rested_at - now <= (BURST - 1) * cadence->period) {
        cadence->rested_at = nanos_max(cadence->rested_at, now) + cadence->period;
        return true;
    }
    return urgency == URGENCY_RENEWAL && now >= cadence->renew_at;
}

void cadence_succeed(struct cadence *cadence, nanos now) {
    cadence->backoff = 0;
    cadence->not_before = now + nanos_min(LEAST_GAP, cadence->period);
    cadence->renew_at = now + cadence->period;
}

void cadence_fail(struct cadence *cadence, nanos asked, nanos now) {
    cadence->backoff = cadence->backoff ? nanos_min(2 * cadence->backoff, LONGEST_BACKOFF)
                                        : nanos_min(LEAST_GAP, cadence->period);
    cadence->not_before = now + nanos_max(cadence->backoff, nanos_min(asked, LONGEST_ASKED));
}
