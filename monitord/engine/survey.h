/* The engine's instances, guards and waits as datums, which borrow nothing from it. As in
 * inspect.h, nothing here changes a verdict, a checkpoint or the count of ticks: an instance that
 * rests is read from a copy. A name is an instance's, and a null datum is the default one. */
#pragma once

#include "engine/engine.h"

/* One page of a list. */
struct leaf {
    uint64_t from, limit; /* a list begins at 0 */
    struct datum items;
    uint64_t next; /* the `from` of the next page, or 0 if this is the last */
};

/* {name, resting, unchecked} for each, in the order of first appearance. */
void survey_instances(const struct engine *engine, struct leaf *leaf, struct arena *arena);

/* {name, resting, unchecked, state, candidates, doubts}: the state in the likeliest order of what
 * has been placed. False if there is no such instance. */
bool survey_state(struct engine *engine, const struct datum *name, struct arena *arena,
                  struct datum *described);

/* {instance, ...} as guard_describe has them, of one instance or with NULL of all. A page looks
 * into only so many instances, so one that is short need not be the last. */
void survey_guards(struct engine *engine, const struct datum *name, struct leaf *leaf,
                   struct arena *arena);

/* As engine_obligations, each with its longest `waits`. */
struct datum survey_obligations(struct engine *engine, size_t most_waits, struct arena *arena);
