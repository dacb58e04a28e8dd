/* What the names in scope stand for, and the code that reads them. A name that stands for text gets
 * a thunk only if the text costs something and may be needed more than once. */
#include "eval/compiler.h"

struct binding *bind_key(struct code_place *place, const void *key, enum binding_kind kind) {
    struct binding binding = {.key = key, .kind = kind, .home = *place, .outer = place->scope};
    place->scope = arena_copy(&place->evaluator->arena, &binding, sizeof binding);
    return place->scope;
}

uint32_t bind_value(struct code_place *place, const void *key) {
    return bind_key(place, key, BINDING_VALUE)->slot = take_slots(*place, sizeof(value));
}

void bind_text(struct code_place *place, const void *key, struct term term) {
    enum ir_level level = term_level(term);
    struct binding *binding = bind_key(place, key, BINDING_TEXT);
    binding->node = term.node;
    binding->level = level;
    binding->home.scope = term.place.scope;
    binding->home.site = term.place.site;
}

struct binding *bind_definition(struct code_place *place, const struct ir_definition *definition) {
    bind_text(place, definition, (struct term){definition->body, *place});
    struct binding *binding = place->scope;
    binding->home.scope = binding;
    if (definition->is_function && definition->is_recursive)
        bind_key(&binding->home, definition->body, BINDING_INSIDE);
    return binding;
}

struct binding *find_binding(struct code_place place, const void *key) {
    struct binding *binding = place.scope;
    while (binding && binding->key != key)
        binding = binding->outer;
    return binding;
}

struct binding *find_local(struct code_place place, const struct ir_definition *definition) {
    struct binding *binding = find_binding(place, definition);
    if (!binding) {
        binding = bind_definition(&place, definition);
        binding->is_sealed = true;
    }
    return binding;
}

struct term binding_term(struct code_place place, const struct binding *binding) {
    place.scope = binding->home.scope;
    place.site = binding->home.site;
    return (struct term){binding->node, place};
}

struct term term_resolve(struct term term) {
    for (;;) {
        const struct ir *node = term.node;
        if (node->kind == IR_BOUND) {
            const struct binding *binding = find_binding(term.place, node->binder);
            if (!binding || binding->kind != BINDING_TEXT)
                return term;
            term = binding_term(term.place, binding);
        } else if (node->kind == IR_CALL && !node->count && !node->definition->is_recursive &&
                   node->definition->body->kind != IR_FUNCTION && !is_foldable(node)) {
            term = (struct term){node->definition->body, callee_place(term.place, term)};
        } else {
            return term;
        }
    }
}

enum ir_level term_level(struct term term) {
    enum ir_level level = ir_level(term.node);
    for (uint32_t i = 0; i < term.node->summary.free_count; i++) {
        const struct binding *binding = find_binding(term.place, term.node->summary.free[i]);
        if (binding && binding->level > level)
            level = binding->level;
    }
    return level;
}

static struct thunk *thunk_at(struct frame *frame, uint32_t slot) {
    return (struct thunk *)(frame->slots + slot);
}

RUNNER(run_slot) {
    return frame->slots[code->slot];
}

RUNNER(run_outer_slot) {
    return frame_out(frame, code->hops)->slots[code->slot];
}

RUNNER(run_thunk) {
    return force(thunk_at(frame_out(frame, code->hops), code->slot), evaluator);
}

RUNNER(run_pointer) {
    return force((struct thunk *)frame_out(frame, code->hops)->slots[code->slot], evaluator);
}

RUNNER(run_thunk_address) {
    return (uintptr_t)thunk_at(frame_out(frame, code->hops), code->slot);
}

static inline struct thunk *suspend(struct code *code, struct frame *frame,
                                    struct evaluator *evaluator) {
    struct thunk *thunk = thunk_at(frame, code->slot);
    thunk->stamp = 0;
    thunk->born = evaluator->context.since;
    thunk->code = code->a;
    thunk->frame = frame;
    return thunk;
}

RUNNER(run_suspend) {
    return (uintptr_t)suspend(code, frame, evaluator);
}

RUNNER(run_let) {
    suspend(code, frame, evaluator);
    return run(code->b, frame, evaluator);
}

static struct code *compile_access(struct code_place place, const struct ir *node,
                                   const struct binding *binding, code_run *runner) {
    struct code *code = code_new(place, node, runner);
    code->slot = binding->slot;
    code->hops = place.unit->depth - binding->home.unit->depth;
    return code;
}

static struct code *compile_slot(struct code_place place, const struct ir *node,
                                 const struct binding *binding) {
    struct code *code = compile_access(place, node, binding, run_outer_slot);
    if (!code->hops) {
        code->run = run_slot;
        code->plain_slot = (int32_t)code->slot;
    }
    return code;
}

static bool is_cheap(const struct ir *node) {
    return node->kind == IR_BOUND || node->kind == IR_VARIABLE || is_foldable(node) ||
           (node->kind == IR_PRIME && node->operands[0]->kind == IR_VARIABLE);
}

struct term term_project(struct term term) {
    term = term_resolve(term);
    if (term.node->kind != IR_APPLY || term.node->operands[1]->kind != IR_LITERAL)
        return term;
    struct term tuple = term_resolve((struct term){term.node->operands[0], term.place});
    value key = term.node->operands[1]->literal;
    if (tuple.node->kind != IR_TUPLE || !value_is_small_int(key) ||
        (uint64_t)value_as_int(key) - 1 >= tuple.node->count)
        return term;
    for (uint32_t i = 0; i < tuple.node->count; i++)
        if (!is_cheap(tuple.node->operands[i]))
            return term;
    return term_project((struct term){tuple.node->operands[value_as_int(key) - 1], tuple.place});
}

/* False if the binding has no thunk, and is to be compiled in the place of each use. */
static bool ensure_thunk(struct binding *binding) {
    if (!binding->code && !binding->is_sealed && !is_cheap(binding->node)) {
        binding->slot = take_slots(binding->home, sizeof(struct thunk));
        binding->code = compile(binding->home, binding->node);
    }
    return binding->code && (binding->is_shared || !binding->is_sealed);
}

struct code *compile_use(struct code_place place, const struct ir *node, struct binding *binding) {
    if (!binding || binding->kind == BINDING_UNBOUND)
        return compile_failure(place, node, "this name has no value here");
    if (binding->kind == BINDING_VALUE)
        return compile_slot(place, node, binding);
    if (binding->kind == BINDING_POINTER)
        return compile_access(place, node, binding, run_pointer);
    if (!ensure_thunk(binding)) {
        struct term term = binding_term(place, binding);
        return compile(term.place, term.node);
    }
    binding->is_shared |= binding->first_use || place.region != binding->home.region;
    binding->first_use = compile_access(place, node, binding, run_thunk);
    return binding->first_use;
}

struct code *compile_suspended(struct code_place place, const struct ir *node) {
    struct binding *binding = node->kind == IR_BOUND ? find_binding(place, node->binder) : NULL;
    if (node->kind == IR_LITERAL || (binding && binding->kind == BINDING_VALUE))
        return NULL;
    if (binding && binding->kind == BINDING_POINTER)
        return compile_slot(place, node, binding);
    if (binding && ensure_thunk(binding)) {
        binding->is_shared = true;
        return compile_access(place, node, binding, run_thunk_address);
    }
    if (binding) {
        struct term term = binding_term(place, binding);
        return compile_suspended(term.place, term.node);
    }
    struct code *code = code_new(place, node, run_suspend);
    code->slot = take_slots(place, sizeof(struct thunk));
    code->a = compile(place, node);
    return code;
}

/* Stands in for the one use of a name whose own code is still to be patched by a later seal. */
RUNNER(run_forward) {
    return run(code->a, frame, evaluator);
}

struct code *seal(struct code_place place, const struct binding *until, struct code *body) {
    for (struct binding *binding = place.scope; binding != until; binding = binding->outer) {
        binding->is_sealed = true;
        if (binding->code && binding->is_shared) {
            struct code *let = code_new(place, binding->node, run_let);
            let->slot = binding->slot;
            let->a = binding->code;
            let->b = body;
            body = let;
        } else if (binding->code && binding->code->run == run_thunk) {
            binding->first_use->run = run_forward;
            binding->first_use->a = binding->code;
        } else if (binding->code) {
            *binding->first_use = *binding->code;
        }
    }
    return body;
}
