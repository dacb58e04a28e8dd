/* The guard rules, for one instance.
 *
 * Each node's own events say when it held a guard: a tenure. Within a node time is exact, so its
 * tenures are facts. Two tenures break the rules only if neither can come before the other on any
 * reading of the clocks, and that is judged once both nodes have reported far enough. */
#pragma once

#include "base/archive.h"
#include "order/order.h"

/* Start with {.order, .instance_key}. */
struct guards {
    struct order *order;
    uint64_t instance_key;
    struct table by_name;
    VECTOR(struct guard *) unjudged; /* guards with a tenure that awaits judgement */
};

void guards_free(struct guards *guards);
void guards_archive(struct archive *archive, struct guards *guards);

/* Events come in the order of their times (for a section, of `opened`); a section that was
 * announced, or a node that was silent, may come later. `settled` is the time before which none is
 * expected. */
void guards_open(struct guards *guards, struct section *section, nanos settled);
/* A take, give or drop. */
void guards_transfer(struct guards *guards, struct section *event, nanos settled);

/* Judges what can be, now that the speaking nodes' events before `frontier` have been given.
 * Returns the time that the frontier must pass for more to be judged: TIME_NEVER if nothing is
 * left, and one already passed if a silent node or an open section is awaited. */
nanos guards_judge(struct guards *guards, nanos frontier);

/* Takes, gives and drops that leave a fresh instance's guards as these are. Those before `since`
 * come first, have no time, and are left out where they cancel. */
void guards_recount(struct guards *guards, nanos since, event_taker *take, void *context);

/* Whether the section, whose outcome is unknown, could have opened the guard by that time. */
bool guards_could_open(struct guards *guards, const struct datum *name,
                       const struct section *section, nanos time);
/* Adds name, status and, for the node that has it or had it last, node, since and last_used. It
 * changes nothing. The guard is one of `by_name`. */
struct guard;
void guard_describe(const struct guards *guards, const struct guard *guard, struct datum *object,
                    struct arena *arena);
/* The node that owned the guard at that time, or NULL. */
const struct node *guards_owner(struct guards *guards, const struct datum *name, nanos time);
