#include "obligations/scope.h"

void scope_free(struct scope *scope) {
    VECTOR_EACH(kept, &scope->kept)
        value_release(*kept);
    vector_free(&scope->kept);
    vector_free(&scope->passed);
    vector_free(&scope->frame);
    vector_free(&scope->binders);
    arena_free(&scope->arena);
}

uint32_t scope_slot(struct scope *scope, const struct ir_binder *binder) {
    for (uint32_t slot = 0; slot < scope->binders.count; slot++)
        if (scope->binders.items[slot] == binder)
            return slot;
    vector_push(&scope->binders, binder);
    vector_push(&scope->frame, VALUE_NONE);
    vector_push(&scope->passed, VALUE_NONE);
    return (uint32_t)scope->binders.count - 1;
}

bool binders_include(const binder_list *binders, const struct ir_binder *binder) {
    VECTOR_EACH(known, binders)
        if (*known == binder)
            return true;
    return false;
}

bool binders_cover(const binder_list *binders, const struct ir *node) {
    for (uint32_t i = 0; i < node->summary.free_count; i++)
        if (!binders_include(binders, node->summary.free[i]))
            return false;
    return true;
}

struct signature scope_signature(struct scope *scope, const struct ir *node) {
    uint32_t count = node->summary.free_count;
    uint32_t *slots = arena_alloc(&scope->arena, count * sizeof *slots);
    for (uint32_t i = 0; i < count; i++)
        slots[i] = scope_slot(scope, node->summary.free[i]);
    return (struct signature){count, slots};
}

struct code scope_compile(struct scope *scope, const struct ir *node) {
    struct program *program = eval_compile(model_evaluator(scope->model), PROGRAM_EXPRESSION, node,
                                           node->summary.free, node->summary.free_count);
    return (struct code){program, scope_signature(scope, node)};
}

value scope_run(struct scope *scope, const struct code *code, const value *current,
                const value *next) {
    value result = VALUE_NONE;
    const value *arguments = scope_arguments(scope, code->signature);
    return eval_run(code->program, arguments, current, next, &result) == EVAL_OK ? result
                                                                                 : VALUE_NONE;
}

value scope_constant(struct scope *scope, const struct ir *node, struct error *error) {
    struct code code = scope_compile(scope, node);
    struct nursery_mark mark = nursery_mark();
    struct value_limits limits = model_begin_evaluation(scope->model);
    value constant = value_keep(scope_run(scope, &code, NULL, NULL));
    if (constant)
        vector_push(&scope->kept, constant);
    else
        eval_describe_failure(model_evaluator(scope->model), error);
    value_set_limits(limits);
    nursery_rewind(mark);
    return constant;
}

const char *scope_quote(struct scope *scope, struct span span) {
    struct text text = {0};
    span_quote(&text, span);
    const char *quoted = arena_strdup(&scope->arena, text_string(&text));
    text_free(&text);
    return quoted;
}
