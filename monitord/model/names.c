/* The words that events use: labels, variables and definitions. */
#include "base/hash.h"
#include "base/spelling.h"
#include "model/core.h"
#include "model/uses.h"
#include "json/utf8.h"

static bool has_text(const void *item, const void *key) {
    const struct name *name = item, *wanted = key;
    return name->length == wanted->length && memcmp(name->text, wanted->text, name->length) == 0;
}

struct name *model_find_name(const struct model *model, const char *text, size_t length) {
    struct name wanted;
    wanted.text = text;
    wanted.length = length;
    return table_find(&model->names, hash_bytes(text, length), has_text, &wanted);
}

struct name *model_name_entry(struct model *model, const char *text) {
    size_t length = strlen(text);
    struct name *name = model_find_name(model, text, length);
    if (!name) {
        name = arena_alloc(&model->spec->arena, sizeof *name);
        *name = (struct name){.text = arena_strdup(&model->spec->arena, text), .length = length};
        table_add(&model->names, hash_bytes(text, length), name);
    }
    return name;
}

struct action *model_action_named(const struct model *model, const char *name) {
    const struct name *entry = model_find_name(model, name, strlen(name));
    return entry ? entry->action : NULL;
}

struct action *model_add_action(struct model *model, const struct ir_definition *definition) {
    struct name *name = model_name_entry(model, definition->name);
    if (name->action)
        return name->action->info.arity == definition->arity ? name->action : NULL;
    struct arena *arena = &model->spec->arena;
    const char **parameters = arena_alloc(arena, definition->arity * sizeof *parameters);
    for (size_t i = 0; i < definition->arity; i++)
        parameters[i] = definition->parameters[i]->name;
    struct action *action = name->action = arena_alloc(arena, sizeof *action);
    *action = (struct action){.info = {.name = name->text,
                                       .parameters = parameters,
                                       .arity = definition->arity,
                                       .file = definition->span.source->path,
                                       .line = span_line(definition->span)},
                              .index = model->actions.count,
                              .definition = definition};
    vector_push(&model->actions, action);
    return action;
}

bool model_find_action(const struct model *model, const struct ir_definition *definition,
                       size_t *action) {
    const struct action *found = model_action_named(model, definition->name);
    if (!found || found->info.arity != definition->arity ||
        definition->summary.level != LEVEL_ACTION)
        return false;
    *action = found->index;
    return true;
}

bool model_ignores(const struct model *model, const struct datum *label) {
    if (!model->monitor->ignored.count || label->kind != DATUM_STRING)
        return false;
    const struct name *name = model_find_name(model, label->string, label->count);
    return name && name->ignored;
}

static void say_unknown(struct error *error, const char *what, const struct datum *written,
                        const struct spelling *spelling) {
    struct text quoted = {0};
    datum_print(&quoted, written);
    error_set(error, "the model has no %s %.*s", what, utf8_fit(quoted.bytes, 200), quoted.bytes);
    text_free(&quoted);
    if (spelling->nearest)
        error_append(error, "; did you mean %s?", spelling->nearest);
}

void model_unknown_action(const struct model *model, const struct datum *label,
                          struct error *error) {
    enum { LISTED_MAX = 12 };
    struct spelling spelling = {.written = label->string};
    VECTOR_EACH(action, &model->actions)
        spelling_offer(&spelling, (*action)->info.name);
    say_unknown(error, "action", label, &spelling);
    if (spec_defines(model->spec, label->string))
        error_append(error, " (that operator is not a step of the next-state action)");
    if (spelling.nearest)
        return;
    for (size_t i = 0; i < model->actions.count && i < LISTED_MAX; i++)
        error_append(error, "%s%s", i ? ", " : "; it has ", model->actions.items[i]->info.name);
    if (model->actions.count > LISTED_MAX)
        error_append(error, " and %zu more", model->actions.count - LISTED_MAX);
}

static void offer_name(void *spelling, const char *name) {
    spelling_offer(spelling, name);
}

static void unknown_definition(struct model *model, const struct datum *written,
                               struct error *error) {
    struct spelling spelling = {.written = written->string};
    VECTOR_EACH(variable, &model->spec->variables)
        spelling_offer(&spelling, variable->name);
    spec_each_name(model->spec, offer_name, &spelling);
    say_unknown(error, "variable or definition", written, &spelling);
}

struct learning {
    struct model *model;
    struct name *name;
};

static void learn_shapes(void *context) {
    const struct learning *learning = context;
    struct inference *inference = &learning->model->inference;
    infer_shape(inference, learning->name->call->node);
    for (size_t i = 0; i < learning->name->arity; i++) {
        struct unknown *parameter = learning->name->parameters[i];
        parameter->shape = infer_binder(inference, parameter->binder);
    }
}

static struct name *add_definition(struct model *model, const char *text,
                                   const struct ir_definition *definition) {
    struct spec *spec = model->spec;
    struct name *name = model_name_entry(model, text);
    const struct ir **arguments = arena_alloc(&spec->arena, definition->arity * sizeof *arguments);
    name->arity = definition->arity;
    name->parameters = arena_alloc(&spec->arena, name->arity * sizeof *name->parameters);
    for (size_t i = 0; i < name->arity; i++) {
        const struct ir_binder *parameter = definition->parameters[i];
        const struct ir_binder *binder = ir_new_binder(spec, parameter->name, parameter->span);
        arguments[i] = ir_bound(spec, parameter->span, binder);
        name->parameters[i] = unknown_of(&model->terms, binder);
    }
    name->call = term_of(&model->terms, ir_call(spec, definition->span, definition, arguments));
    name->reads = variables_read(name->call->node);
    model_try(model, learn_shapes, &(struct learning){model, name});
    return name;
}

static bool can_be_reported(const struct ir_definition *definition, struct error *error) {
    if (definition->summary.level > LEVEL_STATE)
        return error_fail(error, "%s speaks of more than one state, so it cannot be reported",
                          definition->name);
    for (size_t i = 0; i < definition->arity; i++)
        if (definition->parameters[i]->arity)
            return error_fail(error, "%s takes an operator, so it cannot be reported",
                              definition->name);
    return true;
}

const struct name *model_definition(struct model *model, const struct datum *written,
                                    struct error *error) {
    const struct name *name = model_find_name(model, written->string, written->count);
    if (name && name->call)
        return name;
    if (name && name->variable) {
        error_set(error, "%s is a variable, not a definition", name->text);
        return NULL;
    }
    if (strlen(written->string) != written->count || !spec_defines(model->spec, written->string)) {
        unknown_definition(model, written, error);
        return NULL;
    }
    const struct ir_definition *definition = spec_definition(model->spec, written->string, error);
    if (!definition || !can_be_reported(definition, error))
        return NULL;
    return add_definition(model, written->string, definition);
}
