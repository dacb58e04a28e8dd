/* What the files of the engine share. */
#pragma once

#include "engine/engine.h"
#include "guards/guards.h"
#include "obligations/obligations.h"
#include "search/search.h"

/* A section that the search could not place, and the finding that says so. Later events may bring
 * the search back to it. */
struct ruling {
    struct section *section;
    struct finding *finding;
    uint64_t cause;             /* as given to the ledger */
    nanos since;                /* an init or a sync at this time makes all before it irrelevant */
    const struct node *awaited; /* the silent node that keeps it from being a violation, or NULL */
    uint64_t count;             /* 1, and the repeats that were folded into it */
    bool is_first;              /* the finding describes this section */
};

/* Gives the order that the search has found to the coverage and the obligations. */
struct settler {
    struct world *fed;  /* the last world given */
    struct world *mark; /* the obligations can go back to just after this one; or NULL */
    struct obligations *obligations;
    nanos start, clock, clock_at_mark;
    VECTOR(struct span) losses; /* where events are missing, in the order in which that came out */
    nanos known_at, known_at_mark; /* a known state has ended the losses up to this time */
    bool suspended, suspended_at_mark;
    uint64_t settled_at, cut_at; /* the head's number when last done */
};

/* One independent copy of the model. */
struct instance {
    struct engine *engine;
    struct datum name;
    struct guards guards;
    struct search search;
    struct settler settler;
    VECTOR(struct ruling) rulings; /* in the order of their layers */
    nanos last_restart;            /* the time of its latest init or sync */
    nanos settled_before;          /* no event earlier than this is expected */
    uint64_t gaps_seen;            /* of the engine's gaps for every instance */
    uint64_t counted_waiting;      /* its share of the engine's `waiting` */

    uint64_t stuck_on;                  /* a section's serial */
    nanos stuck_since, next_refutation; /* by the daemon's clock */
    uint64_t open_to_help; /* identifies open sections that were found able to explain a failure */

    /* While it rests, its guards, search and settled worlds exist only as these bytes. */
    char *packed;
    size_t packed_size;
    nanos used_at; /* by the daemon's clock */

    struct instance *next_ready, *next_awake;
    bool ready, polled, owes_settling;
    nanos frontier_alarm, clock_alarm;
};

struct shared_gap {
    nanos from;
    struct doubt doubt;
    bool presumed; /* so it suspends no obligation; never live */
};

struct engine {
    struct engine_options options;
    struct model *model;
    struct ledger *ledger;
    struct obligation_set *obligations;
    struct order order;
    struct search_pool pool;

    struct table by_key;
    VECTOR(struct instance *) instances; /* in order of creation */
    struct instance *first_awake, *last_awake;
    size_t awake_count;
    VECTOR(struct shared_gap) gaps; /* the latest of those for every instance */
    uint64_t gap_count;

    /* Who is to be worked on: now, at the next period, or when a time has been passed. */
    struct instance *first_ready, *last_ready;
    VECTOR(struct instance *) polled;
    agenda frontier_alarms, clock_alarms;
    nanos next_period;
    struct watermarks marks;
    bool woke_all, finished;

    /* Without keep_going: the earliest violation so far. Earlier ones get a short while to show. */
    struct finding *first_violation;
    nanos stop_at;
    uint64_t ticks_since_violation;
    struct error *failure;

    uint64_t ticks_at_start;
    VECTOR(uint64_t) route_counts;
    uint64_t inferred, waiting, backlog;
    VECTOR(struct world *) path;
    section_list open_sections;
};

/* engine.c */

/* Takes the caller's reference. Returns one to the finding that stands, or NULL if the engine will
 * stop at the violation. `cause` is as for the ledger. */
struct finding *raise_violation(struct engine *engine, struct finding *violation, nanos position,
                                uint64_t cause);

/* False, with the error, for a trace on files in which no section counts. */
bool has_sections(const struct engine *engine, struct error *error);
/* Ends the work on files with no verdict. */
void engine_fail(struct engine *engine, const struct error *error);
/* How many settled steps have taken the route. */
uint64_t *route_count(struct engine *engine, uint32_t route);

/* Everything before this time has been given to the instances. */
static inline nanos engine_frontier(const struct engine *engine) {
    return nanos_min(engine->marks.speaking, agenda_next_time(&engine->order.ready));
}

/* dispatch.c */

/* Gives the instances a batch of what is due. False if nothing was. */
bool dispatch(struct engine *engine);
/* Tells the instance of gaps for every instance that have come since it was last touched. */
void catch_up_on_gaps(struct instance *instance);

/* schedule.c */

void make_ready(struct instance *instance);
void poll_soon(struct instance *instance);
void wake_past_frontier(struct instance *instance, nanos time);
void wake_at_clock(struct instance *instance, nanos time);

/* instance.c */

/* The caller then calls note_awake or instance_put_to_rest. */
struct instance *instance_add(struct engine *engine, const struct datum *name);
/* Set up, and free, the parts that are packed while it rests. */
void instance_begin_work(struct instance *instance);
void instance_end_work(struct instance *instance);
void instance_free(struct instance *instance);
struct horizon instance_horizon(const struct instance *instance);
/* Makes the instance ready again if the ticks ran out. */
void instance_work(struct instance *instance, uint64_t ticks);
/* Whether an open section belongs, or may prove to belong, to the instance. */
bool open_section_concerns(const struct instance *instance, const struct section *acquire);

/* rest.c */

/* Those parts, for a rest or a checkpoint. */
void instance_work_archive(struct archive *archive, struct instance *instance);
void note_awake(struct instance *instance);
/* Sets up those parts from the bytes. */
void instance_unpack(struct instance *instance, const char *packed, size_t size);
/* Does nothing unless it rests. */
void instance_wake(struct instance *instance);
/* Copies the bytes. The instance is not on the list of those awake. */
void instance_put_to_rest(struct instance *instance, const char *packed, size_t size);
void rest_idle_instances(struct engine *engine, size_t most_visits, bool only_if_crowded);

/* judge.c */

/* The search cannot place its head. Makes the finding and gets it past, or returns false to wait.
 */
bool judge(struct instance *instance, enum search_status status);
/* What the nodes could report to make the search smaller, as a literal. */
const char *narrowing_advice(const struct instance *instance);

/* rulings.c */

/* Publishes the finding for the search's head, unless one like it stands from an earlier try.
 * Takes the caller's reference. Returns the id of the finding that stands. */
uint64_t rule(struct instance *instance, struct finding *finding, uint64_t cause,
              const struct node *awaited);
/* Takes back rulings that later events have overturned, and tries again those that awaited a
 * node which has now spoken. True if it did the latter. */
bool review_rulings(struct instance *instance);
/* The first ruling that awaits a silent node, or NULL. */
const struct ruling *first_awaiting(const struct instance *instance);
/* The section came too late to be placed everywhere that it might stand. */
void rule_on_late_section(struct instance *instance, const struct section *late);
/* Takes back the violations that the loss may explain. The search must know of it already. */
void rule_on_late_gap(struct instance *instance, struct span lost);
void rulings_free(struct instance *instance);

/* diagnose.c */

struct diagnosis {
    struct finding *finding; /* a violation, with a message and its details */
    struct world *favourite; /* the attempt that got furthest */
    uint64_t cause;
};

struct diagnosis diagnose(struct instance *instance);
/* For a target that fails even from `start`, the state that it gives itself. */
struct diagnosis diagnose_from(struct instance *instance, struct state *start);

/* obstacle.c */

/* For a head that is refused in the world: adds the refused section that it needs, if any. The
 * engine's `open_sections` must be those of this head. */
void name_obstacle(const struct instance *instance, struct finding *finding,
                   const struct world *world);

/* settle.c */

void settler_init(struct settler *settler);
void settler_drop_worlds(struct instance *instance);
struct obligations_setting settler_setting(struct instance *instance);
/* Brings the obligations from their mark, if there is one, back to where they were. */
void settler_replay(struct instance *instance);
void settler_note_loss(struct settler *settler, struct span lost);
/* Feeds what all remaining orders agree on; with `guess`, the best of them up to the head. */
void settle(struct instance *instance, bool guess);
/* Feeds all up to the head and drops the mark. False if the mark may still be needed. */
bool settle_for_good(struct instance *instance);
/* After settle with `guess`: no step came before the time. */
void settle_time(struct instance *instance, nanos time);
/* How many layers of history an instance keeps to explain a finding. */
uint64_t trail_length(const struct engine *engine);
