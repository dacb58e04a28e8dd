/* The engine: events go in, findings come out through a ledger. It does no I/O and reads no
 * clock, so `check` and `serve` share it and every verdict can be repeated. One thread uses it.
 *
 * On files:  engine_accept each event, engine_close_input, then engine_work until it is false.
 * Live:      engine_set_clock, engine_accept what arrived, engine_work; again at least every
 *            ENGINE_CLOCK_PERIOD, and at once while engine_work is true. */
#pragma once

#include "event/event.h"
#include "finding/ledger.h"
#include "model/model.h"

#define ENGINE_CLOCK_PERIOD (20 * MILLISECOND)

struct engine_options {
    bool live;       /* events come with watermarks, and a bad one is a finding, not the end */
    bool keep_going; /* on files: go on after the first violation */
    nanos skew;
    nanos lateness;
    nanos horizon;   /* for formulas that the .mon gives none */
    uint64_t effort; /* ticks that the search may spend on one section before it gives up */
    size_t memory;   /* bytes that the search may hold, over all instances */
    size_t history;  /* live: settled sections kept, over all instances, to place a late event */
    uint32_t
        eagerness; /* tries a section that go to ruling out other orders before one is needed */
    /* Live, unless `partitions` is 0: only the instances of this partition are checked. */
    uint32_t partition, partitions;
    bool whole_order; /* on files: keep every step, for engine_each_state */
};

struct engine_options engine_default_options(void);

struct engine;

/* The model and the ledger outlive the engine. Fails on a formula that cannot be monitored. */
struct engine *engine_new(struct model *model, const struct engine_options *options,
                          struct ledger *ledger, struct error *error);
void engine_free(struct engine *engine);
const struct engine_options *engine_options_of(const struct engine *engine);

/* Copies what it keeps. False if the event does not suit the model or the run; the error names
 * no place. A live caller then calls engine_skip_input. Live events must have times or vector
 * clocks: the caller stamps those with neither. */
bool engine_accept(struct engine *engine, const struct event *event, struct error *error);

/* Raises an `input` finding. With a node (a null datum is the default node), that node may have
 * lost an event, which is a gap. `file` may be NULL. */
void engine_skip_input(struct engine *engine, const struct datum *node, const char *file,
                       uint64_t line, const char *message);

/* On files: the one just read is cut off at that line. That is a gap for each node that it names,
 * but no finding, unless there is a failure that it may explain. */
void engine_note_cut_off(struct engine *engine, const char *file, uint64_t line);

/* Live: the daemon's monotonic clock, by which arrival and silence are counted. */
void engine_set_clock(struct engine *engine, nanos now);
/* Live: a connection has opened, so a node never yet seen may be about to speak. */
void engine_expect_node(struct engine *engine);
/* Live: the last connection that spoke for the node has closed. If `sent_everything`, nothing more
 * is awaited from it until it speaks again. Otherwise it counts as silent, and if it next speaks
 * in a new run, what it had not sent is a gap. */
void engine_node_left(struct engine *engine, const struct datum *node, bool sent_everything);

/* No more events will come: what is open has an unknown outcome. False, with the error, for a
 * trace on files in which no section counts. */
bool engine_close_input(struct engine *engine, struct error *error);

/* Works for about `ticks` (see model_ticks), sharing them among instances. True if more can be
 * done at once. An untimed trace may be worked on while it is read. */
bool engine_work(struct engine *engine, uint64_t ticks);
/* Ends the work now. Each instance left undecided is inconclusive, with this cause. */
void engine_give_up(struct engine *engine, const char *cause);
/* On files: whether the verdict is known, so that no more need be read. */
bool engine_has_stopped(const struct engine *engine);
/* On files: why the work stopped with no verdict (a value that must be reported, a fault in the
 * model), with its place; or NULL. */
const struct error *engine_failure(const struct engine *engine);

/* Live, between any two calls: appends a checkpoint, which includes the ledger. False, appending
 * nothing, if a state holds a function or a filter over an infinite set, which cannot be saved. */
bool engine_save(struct engine *engine, struct text *out);
/* Goes on from a checkpoint of the same model; the engine and its ledger are fresh, and after a
 * failure still are. Its clock is the saved one, and must go on from there. It redoes the search
 * from the last settled point, so its ticks differ from the first run's, but not its verdicts. */
bool engine_restore(struct engine *engine, const char *bytes, size_t length, struct error *error);

struct engine_figures {
    uint64_t sections;  /* accepted, leaving out ignored labels */
    uint64_t unchecked; /* accepted and not yet placed */
    uint64_t backlog;   /* of those, the ones that only wait for engine_work: for back-pressure */
    uint64_t inferred;
    uint64_t lost;
    uint64_t instances;
    uint64_t resting; /* of those, the idle ones that are packed */
    uint64_t nodes;
    uint64_t ticks;
};

struct engine_figures engine_figures(const struct engine *engine);
/* An object: for every action, how many steps of the settled order went through it. */
struct datum engine_coverage(const struct engine *engine, struct arena *arena);
/* As obligation_set_describe. */
struct datum engine_obligations(const struct engine *engine, struct arena *arena);
