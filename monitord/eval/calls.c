/* Calls of definitions: inlined, cached for the state, or made through a routine. */
#include "base/hash.h"
#include "eval/compiler.h"

/* Costs are in nodes. A definition is inlined up to one cost; without parameters it is instead
 * cached for the state from a lower one, which any loop reaches. */
enum { MAX_INLINE_COST = 120, LOOP_COST = 24 };

enum { MAX_TABLE_SIZE = 1024, MAX_MEMO_SIZE = 1 << 20 };

/* Takes the node's cost from the allowance, and stops once that is negative. */
static int spend_cost(const struct ir *node, int allowance) {
    allowance--;
    if (is_foldable(node))
        return allowance;
    if ((ir_binds(node) && node->kind != IR_EXCEPT) || node->kind == IR_OPERATOR)
        allowance -= LOOP_COST;
    for (uint32_t i = 0; i < node->count && allowance >= 0; i++)
        allowance = spend_cost(node->operands[i], allowance);
    if (node->kind == IR_CALL && allowance >= 0)
        allowance = spend_cost(node->definition->body, allowance);
    return allowance;
}

struct term find_callee(struct code_place place, const struct ir *call) {
    if (call->kind == IR_CALL)
        return (struct term){call, place};
    const struct ir *name = ir_bound(place.evaluator->spec, call->span, call->binder);
    return term_resolve((struct term){name, place});
}

struct code_place callee_place(struct code_place place, struct term callee) {
    const struct ir_definition *definition = callee.node->definition;
    place.scope = definition->is_local ? find_local(callee.place, definition)->home.scope : NULL;
    if (!definition->is_local && definition->is_function && definition->is_recursive)
        bind_key(&place, definition->body, BINDING_INSIDE);
    return place;
}

struct term enter_call(struct code_place place, const struct ir *call, struct term callee,
                       struct binding **until) {
    const struct ir_definition *definition = callee.node->definition;
    struct code_place inner = callee_place(place, callee);
    *until = inner.scope;
    for (uint32_t i = 0; i < call->count; i++)
        bind_text(&inner, definition->parameters[i], (struct term){call->operands[i], place});
    struct site site = {call, place.site};
    inner.site = arena_copy(&place.evaluator->arena, &site, sizeof site);
    return (struct term){definition->body, inner};
}

static struct code *compile_inline(struct code_place place, const struct ir *node,
                                   struct term callee) {
    struct binding *until;
    struct term body = enter_call(place, node, callee, &until);
    return seal(body.place, until, compile(body.place, body.node));
}

struct code *compile_let(struct code_place place, const struct ir *node) {
    const struct binding *until = place.scope;
    bind_definition(&place, node->definition);
    return seal(place, until, compile(place, node->operands[0]));
}

static inline value invoke(struct code *code, struct frame *frame, struct evaluator *evaluator,
                           const struct routine *routine, struct frame *inner) {
    for (uint32_t i = 0; i < code->count; i++)
        inner->slots[i] = fetch(code->list[i], frame, evaluator);
    struct activation activation = {code, evaluator->context.calls};
    evaluator->context.calls = &activation;
    blame(evaluator, code);
    value_spend(2);
    value result = run_guarded(routine->body, inner, evaluator);
    evaluator->context.calls = activation.outer;
    return result;
}

RUNNER(run_call) {
    const struct routine *routine = code->detail;
    NEW_FRAME(inner, routine->slot_count, frame_out(frame, code->hops));
    return invoke(code, frame, evaluator, routine, inner);
}

RUNNER(run_closure_call) {
    const struct closure *closure = (const struct closure *)fetch(code->a, frame, evaluator);
    NEW_FRAME(inner, closure->routine->slot_count, closure->outer);
    return invoke(code, frame, evaluator, closure->routine, inner);
}

/* A pointwise call's `call` is the function, and its key is left for the caller to fill in. */
static struct code *compile_routine_call(struct code_place place, const struct ir *call,
                                         struct term callee, bool is_pointwise) {
    const struct ir_definition *definition = callee.node->definition;
    struct code *code = code_new(place, call, run_call);
    code->count = call->count + is_pointwise;
    code->list = code_list(place, code->count);
    uint64_t lazy = 0;
    for (uint32_t i = 0; i < call->count; i++) {
        const struct ir *argument = call->operands[i];
        if (definition->parameters[i]->arity) {
            code->list[i] = compile_closure(place, argument);
            continue;
        }
        code->list[i] = i < MAX_LAZY_ARGUMENTS ? compile_suspended(place, argument) : NULL;
        if (code->list[i])
            lazy |= (uint64_t)1 << i;
        else
            code->list[i] = compile(place, argument);
    }
    code->detail = routine_for(callee, lazy, is_pointwise, &code->hops);
    return code;
}

/* A definition without parameters has one value in each view, so two serve a step. */
RUNNER(run_cached) {
    struct thunk *thunk = (struct thunk *)code->detail + (evaluator->context.view & 1);
    if (thunk->stamp == evaluator->context.view)
        return thunk->value;
    thunk->code = code->a;
    thunk->frame = frame;
    return thunk_evaluate(thunk, evaluator);
}

/* Something that the evaluator keeps for a definition, zeroed at first. */
static void *annex_of(struct evaluator *evaluator, const void *key, size_t size, bool *is_new) {
    uint64_t hash = hash_word((uintptr_t)key);
    void *annex = table_find(&evaluator->globals, hash, NULL, NULL);
    *is_new = !annex;
    if (!annex) {
        annex = arena_zalloc(&evaluator->arena, size);
        table_add(&evaluator->globals, hash, annex);
    }
    return annex;
}

static struct code *compile_cached(struct code_place place, const struct ir *node,
                                   struct term callee) {
    bool is_new;
    struct code *code = code_new(place, node, run_cached);
    code->detail =
        annex_of(place.evaluator, &node->definition->summary, 2 * sizeof(struct thunk), &is_new);
    code->a = compile_routine_call(place, node, callee, false);
    return code;
}

static struct code *compile_named(struct code_place place, const struct ir *node,
                                  struct term callee) {
    const struct ir_definition *definition = node->definition;
    if (definition->is_function && find_binding(place, definition->body))
        return compile_lazy_function(place, definition->body);
    if (definition->is_recursive && !definition->is_function)
        return compile_routine_call(place, node, callee, false);
    if (definition->is_local && !is_foldable(node))
        return compile_use(place, node, find_local(place, definition));
    if (ir_level(node) == LEVEL_CONSTANT || spend_cost(definition->body, LOOP_COST) >= 0)
        return compile_inline(place, node, callee);
    if (ir_level(node) == LEVEL_STATE && !node->summary.impure)
        return compile_cached(place, node, callee);
    return compile_routine_call(place, node, callee, false);
}

struct code *compile_call(struct code_place place, const struct ir *node) {
    struct term callee = find_callee(place, node);
    if (callee.node->kind != IR_CALL && callee.node->kind != IR_OPERATOR) {
        struct code *code = compile_listed(place, node, run_closure_call);
        code->a = compile(callee.place, callee.node);
        return code;
    }
    const struct ir_definition *definition = callee.node->definition;
    if (!node->count)
        return compile_named(place, node, callee);
    /* ENABLED must see the text of its arguments. */
    bool inlines =
        definition->summary.enumerates || (place.unit->code_count < MAX_UNIT_SIZE &&
                                           spend_cost(definition->body, MAX_INLINE_COST) >= 0);
    if (inlines && !definition->is_recursive)
        return compile_inline(place, node, callee);
    return compile_routine_call(place, node, callee, false);
}

/* Remembers the images of a constant function. */
RUNNER(run_memoised) {
    struct table *memo = code->detail;
    value key = fetch(code->a, frame, evaluator);
    blame(evaluator, code);
    value image = memo_find(memo, key);
    if (image)
        return image;
    frame->slots[code->slot] = key;
    image = run(code->b, frame, evaluator);
    return memo->count < MAX_MEMO_SIZE ? memo_put(memo, key, image) : image;
}

RUNNER(run_tabulated) {
    value key = fetch(code->a, frame, evaluator);
    blame(evaluator, code);
    return function_apply(code->c->literal, key);
}

/* A constant function on a small domain is built whole, if it is defined on all of it. `c` gives
 * the function, and `next` its domain. */
RUNNER(run_untabulated) {
    value domain = run(code->next, frame, evaluator);
    bool is_small = value_is_set(domain) && set_size_bound(domain) <= MAX_TABLE_SIZE;
    code->run = run_memoised;
    if (is_small && run_on_trial(code->c, frame, evaluator))
        code->run = run_tabulated;
    return run(code, frame, evaluator);
}

struct code *compile_pointwise(struct code_place place, const struct ir *node, struct term callee) {
    struct code *key = compile(place, node->operands[1]);
    struct code *call = compile_routine_call(callee.place, callee.node, callee, true);
    call->site = place.site;
    call->list[call->count - 1] = key;
    if (callee.node->count || !is_foldable(callee.node))
        return call;
    bool is_new;
    struct code *code = code_new(place, node, run_memoised);
    code->detail =
        annex_of(place.evaluator, &callee.node->definition->body, sizeof(struct table), &is_new);
    if (is_new)
        vector_push(&place.evaluator->memos, code->detail);
    code->slot = bind_value(&place, code);
    call->list[0] = compile_use(place, node->operands[1], place.scope);
    code->a = key;
    code->b = call;
    if (!callee.node->definition->is_recursive) {
        code->run = run_untabulated;
        code->c = compile_constant(place, callee.node);
        code->next =
            compile(callee_place(place, callee), callee.node->definition->body->operands[0]);
    }
    return code;
}
