/* Applies the .mon file to the model's actions, and refuses what does not fit them. */
#include "base/hash.h"
#include "model/core.h"
#include "value/print.h"

static const struct mon *read_monitor(struct model *model, const struct model_files *files,
                                      struct error *error) {
    static const struct mon empty;
    struct arena *arena = &model->spec->arena;
    const char *path =
        files->monitor ? files->monitor : source_path_beside(arena, files->spec, ".mon");
    const struct source *source;
    enum host_read read = source_read(arena, model->host, path, &source, error);
    if (read != HOST_READ_OK)
        return read == HOST_READ_ABSENT && !files->monitor ? &empty : NULL;
    model->fingerprint = hash_pair(model->fingerprint, hash_bytes(source->text, source->length));
    vector_push(&model->spec->sources, source);
    return parse_mon(arena, source, error);
}

static struct action *find_action(struct model *model, const struct ast_name *label,
                                  struct error *error) {
    struct action *action = model_action_named(model, label->text);
    if (!action) {
        struct error cause;
        struct datum written = datum_literal(label->text);
        model_unknown_action(model, &written, &cause);
        span_error(error, label->span, "%s", cause.message);
    }
    return action;
}

/* A line may leave out all the parameters. */
static bool name_parameters(struct model *model, struct action *action,
                            const struct mon_action *line, const struct ir_binder **binders,
                            struct error *error) {
    size_t count = line->parameters.count, arity = action->info.arity;
    if (count && count != arity)
        return span_fail(error, line->label.span, "%s has %zu parameter%s, not %zu (%s:%u)",
                         action->info.name, arity, arity == 1 ? "" : "s", count, action->info.file,
                         action->info.line);
    action->guard_parameters = arena_alloc(&model->spec->arena, arity * sizeof(struct unknown *));
    for (size_t i = 0; i < arity; i++) {
        const struct ast_name *name = count ? &line->parameters.items[i] : &line->label;
        for (size_t j = 0; j < i && count; j++)
            if (strcmp(name->text, line->parameters.items[j].text) == 0)
                return span_fail(error, name->span, "two parameters are named %s", name->text);
        binders[i] = ir_new_binder(model->spec, name->text, name->span);
        action->guard_parameters[i] = unknown_of(&model->terms, binders[i]);
    }
    return true;
}

struct constant {
    struct model *model;
    struct term *term;
    value value;
};

static void compute_constant(void *context) {
    struct constant *constant = context;
    term_evaluate(&constant->model->terms, constant->term, (struct scope){0}, &constant->value);
}

/* The term remembers the value, and so keeps it. */
static value evaluate_constant(struct model *model, struct term *term, struct error *error) {
    if (!model_try(model, compute_constant, &(struct constant){model, term, VALUE_NONE}))
        span_error(error, term->node->span, "%s", value_failure()->error.message);
    else if (!term->constant)
        eval_describe_failure(model->evaluator, error);
    return term->constant;
}

static bool check_guards(struct model *model, const struct ir *guards, struct error *error) {
    if (ir_level(guards) > LEVEL_STATE)
        return span_fail(error, guards->span, "GUARDS cannot speak of the next state");
    bool is_set = guards->kind != IR_TUPLE && guards->kind != IR_RECORD;
    if (ir_is_closed(guards)) {
        value constant = evaluate_constant(model, term_of(&model->terms, guards), error);
        if (!constant)
            return false;
        is_set = value_is_set(constant) && set_is_finite(constant);
    }
    return is_set || span_fail(error, guards->span, "GUARDS takes a finite set of guards: {...}");
}

static bool bind_guards(struct model *model, struct action *action, const struct mon_action *line,
                        const struct ir_binder *const *binders, struct error *error) {
    struct spec *spec = model->spec;
    const struct ir *guards =
        spec_resolve(spec, line->guards, binders, line->parameters.count, error);
    if (!guards || !check_guards(model, guards, error))
        return false;
    action->guards = term_of(&model->terms, guards);
    if (action->guards->constant)
        action->fixed_guards =
            value_to_datum(&spec->arena, action->guards->constant, VALUE_UNABRIDGED);
    struct text quoted = {0};
    span_quote(&quoted, line->guards->span);
    action->info.guards = arena_strdup(&spec->arena, text_string(&quoted));
    text_free(&quoted);
    VECTOR_EACH(site, &action->sites)
        (*site)->guards =
            ir_substitute(spec, guards, binders, (*site)->formula->operands, action->info.arity);
    return true;
}

static bool bind_action(struct model *model, const struct mon_action *line, struct error *error) {
    struct action *action = find_action(model, &line->label, error);
    if (!action)
        return false;
    if (action->guard_parameters)
        return span_fail(error, line->label.span, "%s has an ACTION line already",
                         action->info.name);
    const struct ir_binder **binders =
        arena_alloc(&model->spec->arena, action->info.arity * sizeof *binders);
    return name_parameters(model, action, line, binders, error) &&
           (!line->guards || bind_guards(model, action, line, binders, error));
}

static bool bind_null(struct model *model, const struct ast *expression, struct error *error) {
    const struct ir *null = spec_resolve(model->spec, expression, NULL, 0, error);
    if (!null)
        return false;
    if (!ir_is_closed(null))
        return span_fail(error, null->span, "NULL takes a constant expression");
    model->vocabulary.null = evaluate_constant(model, term_of(&model->terms, null), error);
    return model->vocabulary.null;
}

/* Where the action is both a step by itself and a part of another, only the former counts. */
static void give_to_environment(struct action *action) {
    bool stands_alone = false;
    VECTOR_EACH(site, &action->sites)
        stands_alone |= clause_is_whole_step(*site);
    VECTOR_EACH(site, &action->sites)
        (*site)->is_environment = !stands_alone || clause_is_whole_step(*site);
    action->info.environment = action->is_inferred = true;
}

static bool serves_only_environment(const struct action *action) {
    VECTOR_EACH(site, &action->sites) {
        const struct clause *around = *site;
        while (around && !around->is_environment)
            around = around->parent;
        if (!around)
            return false;
    }
    return true;
}

bool model_bind_monitor(struct model *model, const struct model_files *files, struct error *error) {
    const struct mon *monitor = model->monitor = read_monitor(model, files, error);
    if (!monitor)
        return false;
    for (size_t i = 0; i < monitor->actions.count; i++)
        if (!bind_action(model, &monitor->actions.items[i], error))
            return false;
    for (size_t i = 0; i < monitor->environment.count; i++) {
        struct action *action = find_action(model, &monitor->environment.items[i], error);
        if (!action)
            return false;
        give_to_environment(action);
    }
    VECTOR_EACH(action, &model->actions)
        (*action)->info.environment |= serves_only_environment(*action);
    for (size_t i = 0; i < monitor->ignored.count; i++) {
        const struct ast_name *label = &monitor->ignored.items[i];
        struct name *name = model_name_entry(model, label->text);
        if (name->action && !name->action->info.environment)
            return span_fail(error, label->span,
                             "%s is an action of the model, so its steps cannot be ignored",
                             label->text);
        name->ignored = true;
    }
    return !monitor->null || bind_null(model, monitor->null, error);
}
