#include "serve/arrival.h"

#include "order/section.h"

struct visit {
    uint64_t first_turn, last_turn;
    nanos began;
    size_t references;
};

struct user {
    struct visit *visit; /* NULL once the instance is contested */
};

static void release(struct visit *visit) {
    if (visit && --visit->references == 0)
        free(visit);
}

void arrivals_free(struct arrivals *arrivals) {
    struct user *user;
    TABLE_EACH(user, &arrivals->users) {
        release(user->visit);
        free(user);
    }
    table_free(&arrivals->users);
}

struct visit *visit_begin(const struct arrivals *arrivals) {
    struct visit *visit = must_alloc(sizeof *visit);
    *visit = (struct visit){arrivals->turn, UINT64_MAX, arrivals->now, 1};
    return visit;
}

/* A connection made while this one's last bytes were read is only accepted in the next turn. */
void visit_end(struct visit *visit, const struct arrivals *arrivals) {
    visit->last_turn = arrivals->turn + 1;
    release(visit);
}

nanos arrivals_next_stamp(struct arrivals *arrivals) {
    return arrivals->last_stamp = nanos_max(arrivals->now, arrivals->last_stamp + 1);
}

void arrivals_stamp(struct arrivals *arrivals, struct event *event) {
    event->time = arrivals_next_stamp(arrivals);
    if (event->type == EVENT_SECTION && !event->unknown)
        event->release = event->time;
}

static void contest(struct user *user, const struct visit *rival, const struct datum *instance,
                    struct monitor *monitor) {
    monitor_contest(monitor, instance, nanos_max(user->visit->began, rival->began));
    monitor_skip(monitor, NULL,
                 "two connections report on one instance at once, with lines that have no times. "
                 "The order of arrival proves nothing, so no violation can be shown there: give "
                 "each line `acquire` and `release`, or a `clock`");
    release(user->visit);
    user->visit = NULL;
}

void arrivals_note(struct arrivals *arrivals, struct visit *visit, const struct datum *instance,
                   bool stamped, struct monitor *monitor) {
    if (!stamped && !arrivals->users.count)
        return;
    uint64_t hash = name_key(instance);
    struct user *user = table_find(&arrivals->users, hash, NULL, NULL);
    if (user && (!user->visit || user->visit == visit))
        return;
    if (user && user->visit->last_turn >= visit->first_turn) {
        contest(user, visit, instance, monitor);
    } else if (stamped) {
        if (!user) {
            user = must_zalloc(sizeof *user);
            table_add(&arrivals->users, hash, user);
        }
        release(user->visit);
        user->visit = visit;
        visit->references++;
    }
}
