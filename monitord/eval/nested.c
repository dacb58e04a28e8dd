/* The actions that need a state or a frame of their own: ENABLED, \cdot, \A and recursion. */
#include "eval/compiler.h"

enum { MAX_ACTION_DEPTH = 10000 };

RUNNER(run_stop) {
    return STOP;
}

/* For A \cdot B as a formula, the search starts from the primed variables as they are. */
RUNNER(run_enabled) {
    struct context *context = &evaluator->context;
    value *outer_next = context->next, *next = frame->slots + code->slot;
    uint64_t epoch = context->epoch, primed_reads = context->primed_reads;
    bool is_composition = code->node->kind == IR_COMPOSE;
    memcpy(next, is_composition ? outer_next : evaluator->nothing,
           evaluator->variable_count * sizeof *next);
    context->next = next;
    renew_epoch(evaluator);
    value verdict = run(code->a, frame, evaluator);
    context->next = outer_next;
    context->epoch = epoch;
    context->primed_reads = primed_reads + is_composition;
    return value_bool(verdict == STOP);
}

struct code *compile_enabled(struct code_place place, const struct ir *node) {
    struct evaluator *evaluator = place.evaluator;
    size_t assigned = evaluator->assigned.count;
    struct code *code = code_new(place, node, run_enabled);
    code->slot = take_slots(place, evaluator->variable_count * sizeof(value));
    place.is_initial = false;
    code->a = compile_action(place, node->kind == IR_ENABLED ? node->operands[0] : node,
                             code_new(place, node, run_stop));
    evaluator->assigned.count = assigned;
    return code;
}

/* The states of A \cdot B, in the frame. */
struct composition {
    const value *first;
    value *last;
    uint64_t view;
    value middle[];
};

static value run_between(struct code *code, struct frame *frame, struct evaluator *evaluator,
                         const value *now, value *next, uint64_t view) {
    struct context *context = &evaluator->context;
    struct context outer = *context;
    context->now = now;
    context->next = next;
    context->view = view;
    renew_epoch(evaluator);
    value verdict = run(code->next, frame, evaluator);
    context->now = outer.now;
    context->next = outer.next;
    context->view = outer.view;
    renew_epoch(evaluator);
    return verdict;
}

RUNNER(run_first_half) {
    const struct context *context = &evaluator->context;
    struct composition *states = (struct composition *)(frame->slots + code->slot);
    *states = (struct composition){context->now, context->next, context->view};
    memset(states->middle, 0, evaluator->variable_count * sizeof(value));
    return run_between(code, frame, evaluator, states->first, states->middle, states->view);
}

RUNNER(run_second_half) {
    struct composition *states = (struct composition *)(frame->slots + code->slot);
    return run_between(code, frame, evaluator, states->middle, states->last,
                       clock_advance(evaluator));
}

RUNNER(run_after_halves) {
    struct composition *states = (struct composition *)(frame->slots + code->slot);
    return run_between(code, frame, evaluator, states->first, states->last, states->view);
}

static struct code *link_new(struct code_place place, const struct ir *node, code_run *runner,
                             uint32_t slot, struct code *next) {
    struct code *code = code_new(place, node, runner);
    code->slot = slot;
    code->next = next;
    return code;
}

struct code *compile_composition(struct code_place place, const struct ir *node,
                                 struct code *next) {
    uint32_t slot = take_slots(place, sizeof(struct composition) +
                                          place.evaluator->variable_count * sizeof(value));
    next = link_new(place, node, run_after_halves, slot, next);
    next = compile_action(place_repeated(place), node->operands[1], next);
    next = link_new(place, node, run_second_half, slot, next);
    next = compile_action(place, node->operands[0], next);
    return link_new(place, node, run_first_half, slot, next);
}

/* \A x \in S : A is the conjunction of its instances, each in a frame that starts with this. */
struct instance {
    value member;
    struct value_iterator rest;
};

static value run_instances(struct code *forall, struct frame *frame, struct evaluator *evaluator,
                           struct value_iterator rest) {
    blame(evaluator, forall);
    value_spend(1);
    value member = iterator_next(&rest);
    if (!member)
        return run(forall->next, frame, evaluator);
    NEW_FRAME(inner, forall->slot, frame);
    *(struct instance *)inner->slots = (struct instance){member, rest};
    return run_guarded(forall->b, inner, evaluator);
}

RUNNER(run_next_instance) {
    return run_instances(code->a, frame->outer, evaluator, ((struct instance *)frame->slots)->rest);
}

/* Once every variable that the body could give has its value, `c` tests the whole: its
 * disjunctions would otherwise multiply. */
RUNNER(run_conjunction_over) {
    const uint32_t *variables = code->detail;
    for (uint32_t i = 0; i < code->count; i++)
        if (!evaluator->context.next[variables[i]]) {
            value set = fetch(code->a, frame, evaluator);
            blame(evaluator, code);
            return run_instances(code, frame, evaluator, set_iterate(set));
        }
    return test(code->c, frame, evaluator) ? run(code->next, frame, evaluator) : GO_ON;
}

struct code *compile_conjunction_over(struct code_place place, const struct ir *node,
                                      struct code *next) {
    struct evaluator *evaluator = place.evaluator;
    struct code *code = link_new(place, node, run_conjunction_over, 0, next);
    struct code_place inner = place_in_new_unit(place, true);
    bind_key(&inner, node->binder, BINDING_VALUE)->slot =
        take_slots(inner, sizeof(struct instance));
    struct code *again = code_new(inner, node, run_next_instance);
    again->a = code;
    size_t first = evaluator->assigned.count;
    code->b = compile_action(inner, node->operands[1], again);
    code->slot = inner.unit->slot_count;
    code->count = evaluator->assigned.count - first;
    if (code->count)
        code->detail = arena_copy(&evaluator->arena, evaluator->assigned.items + first,
                                  code->count * sizeof(uint32_t));
    code->a = compile_domain(place, node->operands[0]);
    code->c = compile(place, node);
    return code;
}

RUNNER(run_return) {
    return run_guarded(code->next, frame->outer, evaluator);
}

static void compile_late(struct code *code, struct evaluator *evaluator) {
    struct code_place place = *(const struct code_place *)code->detail;
    if (place.unit->depth >= MAX_ACTION_DEPTH)
        value_fail(FAILURE_TOO_DEEP, "the recursion of this action goes deeper than %d calls",
                   MAX_ACTION_DEPTH);
    struct value_limits limits = limits_lift();
    place = place_in_new_unit(place, true);
    code->a = compile_action_call(place, code->node,
                                  link_new(place, code->node, run_return, 0, code->next));
    code->slot = place.unit->slot_count;
    evaluator->assigned.count = 0;
    value_set_limits(limits);
}

RUNNER(run_deferred) {
    blame(evaluator, code);
    value_spend(2);
    if (!code->a)
        compile_late(code, evaluator);
    NEW_FRAME(inner, code->slot, frame);
    return run_guarded(code->a, inner, evaluator);
}

struct code *compile_deferred(struct code_place place, const struct ir *node, struct code *next) {
    struct evaluator *evaluator = place.evaluator;
    for (uint32_t i = 0; i < evaluator->variable_count; i++)
        vector_push(&evaluator->assigned, i);
    /* Gives the arguments' names their thunks now: later they could only be evaluated afresh, by a
     * chain as long as the recursion. */
    for (uint32_t i = 0; i < node->summary.free_count; i++)
        if (!node->summary.free[i]->arity)
            compile_use(place_repeated(place), node, find_binding(place, node->summary.free[i]));
    struct code *code = link_new(place, node, run_deferred, 0, next);
    code->detail = arena_copy(&evaluator->arena, &place, sizeof place);
    return code;
}
