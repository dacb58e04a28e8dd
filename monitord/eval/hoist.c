/* The body of an \E often begins with guards that have nothing to do with its bound name. If one is
 * false, the set need not be gone through. Those are compiled a second time, to be tried first.
 *
 * The search passes through calls and inner \E, and over comparisons of plain names. So a guard may
 * be tried where the body would never have reached it, and its failure is ignored. */
#include "eval/compiler.h"

/* A name that has no value yet has this level, and so has all that mentions it. */
#define LEVEL_UNBOUND LEVEL_TEMPORAL

enum { MAX_VISITS = 64, FEWEST_MEMBERS = 3 };

struct survey {
    enum ir_level highest; /* of a guard; above it, a conjunct may give a variable its value */
    unsigned visits;
    bool has_ended;
};

static bool depends(struct term term) {
    if (term_level(term) < LEVEL_UNBOUND)
        return false;
    term = term_project(term);
    if (term_level(term) < LEVEL_UNBOUND)
        return false;
    enum ir_kind kind = term.node->kind;
    if (kind != IR_EQUAL && kind != IR_NOT_EQUAL && (kind < IR_ADD || kind > IR_RANGE))
        return true;
    for (uint32_t i = 0; i < term.node->count; i++)
        if (depends((struct term){term.node->operands[i], term.place}))
            return true;
    return false;
}

static bool is_plain_comparison(struct term term) {
    enum ir_kind kind = term.node->kind;
    if (kind != IR_EQUAL && kind != IR_NOT_EQUAL && (kind < IR_LESS || kind > IR_GREATER_EQUAL))
        return false;
    for (uint32_t i = 0; i < term.node->count; i++) {
        const struct ir *side =
            term_project((struct term){term.node->operands[i], term.place}).node;
        if (side->kind != IR_BOUND && side->kind != IR_LITERAL)
            return false;
    }
    return true;
}

RUNNER(run_both) {
    return value_bool(test(code->a, frame, evaluator) && test(code->b, frame, evaluator));
}

static struct code *gather(struct survey *survey, struct code_place place, const struct ir *node);

static struct code *gather_conjuncts(struct survey *survey, struct code_place place,
                                     const struct ir *node) {
    struct code *all = NULL;
    for (uint32_t i = 0; i < node->count && !survey->has_ended; i++) {
        struct code *guard = gather(survey, place, node->operands[i]);
        if (all && guard) {
            struct code *both = code_new(place, node, run_both);
            both->a = all;
            both->b = guard;
            guard = both;
        }
        all = guard ? guard : all;
    }
    return all;
}

static struct code *gather_within(struct survey *survey, struct code_place place,
                                  const struct ir *node) {
    struct binding *until = place.scope;
    struct term body = {NULL, place};
    if (node->kind == IR_CALL) {
        body = enter_call(place, node, (struct term){node, place}, &until);
    } else {
        body.node = node->operands[node->count - 1];
        if (node->kind == IR_LET)
            bind_definition(&body.place, node->definition);
        else
            bind_key(&body.place, node->binder, BINDING_UNBOUND)->level = LEVEL_UNBOUND;
    }
    struct code *guards = gather(survey, body.place, body.node);
    return guards ? seal(body.place, until, guards) : NULL;
}

/* NULL if there is no such guard. */
static struct code *gather(struct survey *survey, struct code_place place, const struct ir *node) {
    struct term term = {node, place};
    if (++survey->visits < MAX_VISITS) {
        if (!node->summary.impure && ir_level(node) <= survey->highest &&
            (term_level(term) <= survey->highest ||
             (term_level(term) == LEVEL_UNBOUND && !depends(term))))
            return compile(place, node);
        if (node->kind == IR_AND)
            return gather_conjuncts(survey, place, node);
        if (node->kind == IR_EXISTS || node->kind == IR_LET ||
            (node->kind == IR_CALL && !node->definition->is_recursive))
            return gather_within(survey, place, node);
        if (is_plain_comparison(term))
            return NULL;
    }
    survey->has_ended = true;
    return NULL;
}

struct code *compile_leading_guards(struct code_place place, const struct ir *exists,
                                    enum ir_level highest) {
    struct survey survey = {.highest = highest};
    return gather_within(&survey, place_repeated(place), exists);
}

bool is_refuted(struct code *guards, struct frame *frame, struct evaluator *evaluator, value set) {
    if (!value_is_set(set) ||
        (object_of(set)->form == FORM_FLAT_SET && object_of(set)->width < FEWEST_MEMBERS))
        return false;
    return run_on_trial(guards, frame, evaluator) == VALUE_FALSE;
}
