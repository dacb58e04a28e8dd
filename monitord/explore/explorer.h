/* The state of one search, shared by the files of this stage.
 *
 * A function that returns bool says whether to go on: on false the result has its outcome. */
#pragma once

#include "base/hash.h"
#include "eval/eval.h"
#include "explore/explore.h"
#include "explore/fingerprints.h"
#include "explore/queue.h"
#include "explore/symmetry.h"

/* A compiled formula. */
struct check {
    const char *name;
    const struct ir *formula;
    struct program *program;
    enum explore_outcome violation;
    bool *reads; /* for each variable; NULL if its value depends on more than the state */
};

typedef VECTOR(struct check) checks;

/* A part of a property with a nested []. Each [] is a bit, which is set from the state in which it
 * comes into force. The part applies while `box` is set, or to initial states if that is 0. */
struct nested_part {
    enum { PART_OPENS_BOX, PART_OF_STATE, PART_OF_STEP } kind;
    uint64_t box, opened;
    struct check check;
};

/* The bit above the boxes marks a queued state that was queued before, with other boxes. */
enum { MAX_BOXES = 63 };
#define REPEAT_BIT ((uint64_t)1 << MAX_BOXES)

/* How a queued state was first reached. States are numbered in the order in which they queue. */
struct origin {
    uint32_t parent; /* NO_PARENT for an initial state */
    uint32_t hash;   /* tells it from the parent's other successors */
};

#define NO_PARENT UINT32_MAX

struct explorer {
    struct spec *spec;
    const struct explore_options *options;
    struct explore_result *result;
    const struct host *host;
    struct evaluator *evaluator;
    size_t width; /* the number of variables */

    struct program *init, *next, *view;
    checks constraints, action_constraints, initial_checks, state_checks, step_checks;
    VECTOR(struct nested_part) nested;
    struct symmetry symmetry;

    struct fingerprints seen;
    struct fingerprints seen_with_boxes; /* a state is expanded again if other boxes are in force */
    struct state_queue queue;
    VECTOR(struct origin) origins;
    uint64_t initial_count;

    /* The state being expanded. Before the first, its number is NO_PARENT and its level 0. */
    value *current;
    uint32_t number;
    uint64_t level, boxes;
    bool is_repeat, has_successor;

    value *blank;    /* for the enumerator to fill */
    value *offender; /* the successor at which the search ended */
    const struct ir *offending_action;
    bool has_offender;
    bool judging_successor; /* TLCGet("level") is then one more */
    bool exit_requested;
    bool is_replaying; /* what the model prints was printed before */
    nanos elapsed;
};

static inline uint64_t state_hash(const value *state, size_t width) {
    uint64_t hash = 0;
    for (size_t i = 0; i < width; i++)
        hash = hash_pair(hash, value_hash(state[i]));
    return hash;
}

/* search.c */
bool search_states(struct explorer *explorer);

/* checks.c */
struct check check_compile(struct explorer *explorer, struct spec_formula formula,
                           enum explore_outcome violation);
void checks_compile(struct explorer *explorer);
void checks_free(struct explorer *explorer);
/* Takes note of an evaluation's failure. */
bool evaluated(struct explorer *explorer, enum eval_result result);
/* Runs the body in value_try, and takes note of its failure. */
bool attempt(struct explorer *explorer, void (*body)(void *context), void *context);
bool check_test(struct explorer *explorer, const struct check *check, const value *current,
                const value *next, bool *holds);
bool check_require(struct explorer *explorer, const struct check *check, const value *current,
                   const value *next);
bool require_constant_formulas(struct explorer *explorer, const spec_formulas *formulas,
                               enum explore_outcome violation);
/* These judge a successor of the current state, or an initial state. */
bool test_constraints(struct explorer *explorer, const value *state, bool *hold);
bool require_of_state(struct explorer *explorer, const value *state);
bool require_of_step(struct explorer *explorer, const value *next);

/* nested.c */
/* Compiles the temporal properties that are safety, and lists the others as unchecked. */
void nested_compile(struct explorer *explorer);
/* The boxes in force at a successor of the current state, or at an initial state. */
bool nested_open_boxes(struct explorer *explorer, const value *state, uint64_t *boxes);
/* Of the current state if `next` is NULL, and else of the step. */
bool nested_require(struct explorer *explorer, const value *next);

/* frames.c */
/* The same formula, but quicker to test on a given step. */
const struct ir *with_frames_first(struct spec *spec, const struct ir *action);

/* introspection.c */
struct eval_checker explorer_as_checker(struct explorer *explorer);

/* counterexample.c */
/* Gives the result the path to the current state, and on to the offender if there is one. */
void counterexample_build(struct explorer *explorer);
