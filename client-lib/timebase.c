#include "timebase.h"

#include <stdlib.h>

enum {
    DRIFT_DIVISOR = 2000, /* 500 parts in a million: the most by which NTP slews a clock */
    SLEW_DIVISOR = 500,
};

static stamp error_at(const struct measurement *measurement, stamp time) {
    if (measurement->exact)
        return 0;
    return measurement->error + llabs(time - measurement->taken) / DRIFT_DIVISOR;
}

void measurement_add(struct measurement *best, stamp sent, stamp daemon_time, stamp received) {
    stamp half = (received - sent + 1) / 2;
    struct measurement probe = {
        .known = true, .offset = daemon_time - (sent + half), .error = half, .taken = received};
    stamp error = error_at(best, received);
    if (!best->known || probe.error < error ||
        llabs(probe.offset - best->offset) > probe.error + error)
        *best = probe;
}

void measurement_claim_exact(struct measurement *best, stamp offset) {
    *best = (struct measurement){.known = true, .exact = true, .offset = offset};
}

/* The coarse clocks move together, once a tick, so within a tick their difference is exact. */
struct measurement measurement_of_wall_clock(void) {
    stamp steady, wall;
    do {
        steady = stamp_read(CLOCK_MONOTONIC_COARSE);
        wall = stamp_read(CLOCK_REALTIME_COARSE);
    } while (steady != stamp_read(CLOCK_MONOTONIC_COARSE));
    return (struct measurement){.known = true, .exact = true, .offset = wall - steady};
}

/* Chooses the offset for the times after the parcel's cut. Only a smaller offset needs the floor,
 * which also raises the `opened` of a section that spans the cut, and so hides a shared guard. */
static void move_mapping(struct time_mapping *mapping, stamp wanted, const struct parcel *parcel) {
    if (wanted < parcel->conversion.offset)
        mapping->floor = parcel_time(parcel, parcel->cut);
    atomic_signal_fence(memory_order_seq_cst);
    stamp slowest = parcel->conversion.offset - (parcel->cut - parcel->since) / SLEW_DIVISOR;
    mapping->offset = stamp_max(wanted, slowest);
}

void timebase_settle(struct time_mapping *mapping, const struct measurement *measurement,
                     struct parcel *parcel) {
    struct conversion *conversion = &parcel->conversion;
    if (!conversion->settled) {
        if (!mapping->started)
            *mapping = (struct time_mapping){.offset = measurement->offset};
        stamp raised = stamp_max(0, mapping->floor - (parcel->since + mapping->offset));
        conversion->offset = mapping->offset;
        conversion->floor = mapping->floor;
        conversion->error =
            stamp_max(error_at(measurement, parcel->since), error_at(measurement, parcel->cut)) +
            llabs(mapping->offset - measurement->offset) + raised;
        atomic_signal_fence(memory_order_seq_cst);
        mapping->started = conversion->settled = true;
    }
    if (parcel->completes_cut && parcel->cut > mapping->cut) {
        move_mapping(mapping, measurement->offset, parcel);
        atomic_signal_fence(memory_order_seq_cst);
        mapping->cut = parcel->cut;
    }
}
