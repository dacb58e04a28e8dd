/* Routines, the closures through which they are passed, and operators written in C. */
#include "base/hash.h"
#include "eval/compiler.h"

/* A definition compiled for one way of passing its arguments. */
struct variant {
    struct routine routine;
    uint64_t lazy;
    bool is_pointwise;
    struct variant *next;
};

static struct variant **global_variants(struct evaluator *evaluator,
                                        const struct ir_definition *definition) {
    uint64_t hash = hash_word((uintptr_t)definition);
    struct variant **variants = table_find(&evaluator->globals, hash, NULL, NULL);
    if (!variants) {
        variants = arena_zalloc(&evaluator->arena, sizeof *variants);
        table_add(&evaluator->globals, hash, variants);
    }
    return variants;
}

static void compile_variant(struct code_place place, const struct ir_definition *definition,
                            struct variant *variant) {
    place.site = NULL;
    for (uint32_t i = 0; i < definition->arity; i++) {
        bool is_lazy = i < MAX_LAZY_ARGUMENTS && variant->lazy >> i & 1;
        bind_value(&place, definition->parameters[i]);
        place.scope->kind = is_lazy ? BINDING_POINTER : BINDING_VALUE;
        place.scope->level =
            is_lazy || definition->parameters[i]->arity ? LEVEL_STATE : LEVEL_CONSTANT;
    }
    struct routine *routine = &variant->routine;
    routine->arity = definition->arity + variant->is_pointwise;
    if (variant->is_pointwise)
        routine->body = compile_image(place, definition->body, take_slots(place, sizeof(value)));
    else
        routine->body = compile(place, definition->body);
    routine->slot_count = place.unit->slot_count;
}

struct routine *routine_for(struct term callee, uint64_t lazy, bool is_pointwise, uint32_t *hops) {
    const struct ir_definition *definition = callee.node->definition;
    struct evaluator *evaluator = callee.place.evaluator;
    struct binding *local = definition->is_local ? find_local(callee.place, definition) : NULL;
    *hops = local ? callee.place.unit->depth - local->home.unit->depth : 0;
    struct variant **variants = local ? &local->variants : global_variants(evaluator, definition);
    for (struct variant *variant = *variants; variant; variant = variant->next)
        if (variant->lazy == lazy && variant->is_pointwise == is_pointwise)
            return &variant->routine;
    struct variant fresh = {.lazy = lazy, .is_pointwise = is_pointwise, .next = *variants};
    struct variant *variant = arena_copy(&evaluator->arena, &fresh, sizeof fresh);
    *variants = variant;
    struct code_place place = local ? place_in_new_unit(local->home, true)
                                    : callee_place(place_in_new_unit(callee.place, false), callee);
    compile_variant(place, definition, variant);
    return &variant->routine;
}

RUNNER(run_closure) {
    struct closure *closure = (struct closure *)(frame->slots + code->slot);
    *closure = (struct closure){code->detail, frame_out(frame, code->hops)};
    return (uintptr_t)closure;
}

static struct code *closure_new(struct code_place place, const struct ir *node) {
    struct code *code = code_new(place, node, run_closure);
    code->slot = take_slots(place, sizeof(struct closure));
    return code;
}

struct code *compile_closure(struct code_place place, const struct ir *node) {
    struct term term = term_resolve((struct term){node, place});
    if (term.node->kind != IR_OPERATOR)
        return compile(term.place, term.node);
    struct code *code = closure_new(place, node);
    code->detail = routine_for(term, 0, false, &code->hops);
    return code;
}

static struct code *compile_on_demand(struct code_place place, const struct ir *node) {
    struct code_place inner = place_in_new_unit(place, true);
    struct routine routine = {.body = compile(inner, node)};
    routine.slot_count = inner.unit->slot_count;
    struct code *code = closure_new(place, node);
    code->detail = arena_copy(&place.evaluator->arena, &routine, sizeof routine);
    return code;
}

RUNNER(run_native) {
    return code->node->native->apply(evaluator, fetch_list(code, frame, evaluator));
}

/* The native may rewind the nursery between two applications of an operator, so it is a loop. */
RUNNER(run_looping_native) {
    const value *arguments = fetch_list(code, frame, evaluator);
    struct loop loop = loop_begin(evaluator);
    value result = code->node->native->apply(evaluator, arguments);
    loop_end(evaluator, loop);
    return result;
}

struct code *compile_native(struct code_place place, const struct ir *node) {
    const char *signature = node->native->signature;
    if (strspn(signature, "0") == node->count)
        return compile_gathered(place, node, run_native);
    struct code *code = code_new(place, node, run_looping_native);
    code->slot = take_slots(place, node->count * sizeof(value));
    code->count = node->count;
    code->list = code_list(place, node->count);
    for (uint32_t i = 0; i < node->count; i++) {
        const struct ir *argument = node->operands[i];
        code->list[i] = signature[i] == '0'   ? compile(place, argument)
                        : signature[i] == 'L' ? compile_on_demand(place, argument)
                                              : compile_closure(place, argument);
    }
    return code;
}

value eval_apply(struct evaluator *evaluator, value operand, const value *arguments) {
    const struct closure *closure = (const struct closure *)operand;
    const struct routine *routine = closure->routine;
    NEW_FRAME(frame, routine->slot_count, closure->outer);
    for (uint32_t i = 0; i < routine->arity; i++)
        frame->slots[i] = arguments[i];
    struct activation activation = {evaluator->context.at, evaluator->context.calls};
    evaluator->context.calls = &activation;
    value_spend(2);
    value result = run_guarded(routine->body, frame, evaluator);
    evaluator->context.calls = activation.outer;
    blame(evaluator, activation.call);
    return result;
}

struct attempt {
    struct evaluator *evaluator;
    value operand, result;
    const value *arguments;
};

static void attempt_apply(void *context) {
    struct attempt *attempt = context;
    attempt->result = eval_apply(attempt->evaluator, attempt->operand, attempt->arguments);
}

value eval_try_apply(struct evaluator *evaluator, value operand, const value *arguments,
                     struct error *cause) {
    struct attempt attempt = {evaluator, operand, VALUE_NONE, arguments};
    struct context context = evaluator->context;
    if (value_try(attempt_apply, NULL, &attempt))
        return attempt.result;
    evaluator->context = context;
    evaluator->context.primed_reads++; /* it may have failed for what a primed variable holds */
    if (failure_is_limit(value_failure()) || evaluator->fault.is_unset)
        value_fail_again();
    evaluator->fault.is_noted = false;
    error_set(cause, "%s", value_failure()->error.message);
    return VALUE_NONE;
}
