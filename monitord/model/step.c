/* Prepares a step: resolves its names once, and refuses what no state could make sense of. */
#include "model/updates.h"

static struct step *new_step(struct model *model) {
    struct step *step = model->spare_steps;
    if (!step)
        return must_zalloc(sizeof *step);
    model->spare_steps = step->next_spare;
    step->before.count = step->after.count = step->updates.count = step->claims.count = 0;
    return step;
}

void step_free(struct step *step) {
    if (!step)
        return;
    step->next_spare = step->model->spare_steps;
    step->model->spare_steps = step;
}

void step_warm(const struct step *step) {
    warm(step, offsetof(struct step, footprint.keys));
}

void steps_free_spares(struct model *model) {
    for (struct step *step; (step = model->spare_steps);) {
        model->spare_steps = step->next_spare;
        vector_free(&step->before);
        vector_free(&step->after);
        vector_free(&step->updates);
        vector_free(&step->claims);
        free(step);
    }
}

static bool check_null(const struct model *model, const struct datum *datum, const char *place,
                       struct error *error) {
    if (model->vocabulary.null || !datum_holds_null(datum))
        return true;
    return error_fail(error,
                      "null in %s has no meaning in this model: say which value it stands for with "
                      "a NULL line in the .mon file",
                      place);
}

static bool wrong_count(const char *name, const char *const *parameters, size_t arity, size_t given,
                        struct error *error) {
    error_set(error, "%s", name);
    for (size_t i = 0; parameters && i < arity; i++)
        error_append(error, "%s%s%s", i ? ", " : "(", parameters[i], i + 1 == arity ? ")" : "");
    error_append(error, " takes %zu argument%s, not %zu", arity, arity == 1 ? "" : "s", given);
    return false;
}

static bool prepare_action(struct step *step, struct error *error) {
    const struct datum *label = &step->fields->action, *arguments = &step->fields->args;
    if (step_has_arguments(step) && !check_null(step->model, arguments, "the arguments", error))
        return false;
    if (label->kind != DATUM_STRING)
        return true;
    const struct name *name = model_find_name(step->model, label->string, label->count);
    if (!name || !name->action) {
        model_unknown_action(step->model, label, error);
        return false;
    }
    step->action = name->action;
    const struct action_info *info = &name->action->info;
    if (step_has_arguments(step) && arguments->count != info->arity)
        return wrong_count(info->name, info->parameters, info->arity, arguments->count, error);
    if (step->action->sites.count == 1 && !step->fields->stutter)
        step->only_plan = plan_of_site(step->model, step->action, 0);
    const struct term *guards = name->action->guards;
    step->guards_settled =
        !guards ||
        (ir_level(guards->node) == LEVEL_CONSTANT &&
         (!guards->need_count || (step_has_arguments(step) && !datum_is_partial(arguments))));
    return true;
}

static const struct name *state_name(struct model *model, const struct datum *written,
                                     struct error *error) {
    const struct name *name = model_find_name(model, written->string, written->count);
    if (name && name->variable)
        return name;
    name = model_definition(model, written, error);
    if (name && name->arity) {
        error_set(error, "%s has parameters, so it cannot stand in a snapshot", name->text);
        return NULL;
    }
    return name;
}

static bool prepare_snapshot(struct model *model, const struct datum *snapshot,
                             report_list *reports, struct error *error) {
    for (size_t i = 0; snapshot->kind == DATUM_OBJECT && i < snapshot->count; i++) {
        const struct datum *pair = &snapshot->items[2 * i];
        const struct name *name = state_name(model, pair, error);
        if (!name || !check_null(model, pair + 1, name->text, error))
            return false;
        if (pair[1].kind != DATUM_ANY)
            vector_push(reports, (struct report){name, pair + 1});
    }
    return true;
}

static bool prepare_updates(struct step *step, struct error *error) {
    if (!prepare_snapshot(step->model, &step->fields->updates, &step->updates, error))
        return false;
    VECTOR_EACH(report, &step->updates) {
        if (!report->name->variable)
            return error_fail(error, "%s is no variable, so it cannot have updates",
                              report->name->text);
        if (!updates_check(step->model, report, error))
            return false;
    }
    return true;
}

static bool prepare_claim(struct step *step, const struct datum *claim, struct error *error) {
    static const struct datum none = {.kind = DATUM_ARRAY};
    const struct datum *predicate = datum_get(claim, "predicate");
    const struct datum *arguments = datum_get(claim, "args");
    if (!predicate || predicate->kind != DATUM_STRING)
        return error_fail(error, "a claim needs a predicate");
    const struct name *name = model_definition(step->model, predicate, error);
    if (!name)
        return false;
    if (!arguments || arguments->kind != DATUM_ARRAY)
        arguments = &none;
    if (arguments->count != name->arity)
        return wrong_count(name->text, NULL, name->arity, arguments->count, error);
    vector_push(&step->claims, (struct report){name, arguments});
    return check_null(step->model, arguments, "a claim", error);
}

bool snapshot_is_whole(const struct model *model, const report_list *snapshot, size_t *lacking) {
    for (*lacking = 0; *lacking < model->variable_count; ++*lacking) {
        bool given = false;
        VECTOR_EACH(report, snapshot)
            given |= report->name->variable == &model->terms.variables[*lacking] &&
                     !datum_is_partial(report->datum);
        if (!given)
            return false;
    }
    return true;
}

static bool prepare(struct step *step, struct error *error) {
    struct model *model = step->model;
    const struct step_fields *fields = step->fields;
    if (!prepare_snapshot(model, &fields->after, &step->after, error))
        return false;
    size_t lacking;
    if (step->kind == STEP_SYNC && !snapshot_is_whole(model, &step->after, &lacking))
        return error_fail(error, "a sync must give every variable in full, and this one lacks %s",
                          model->terms.variables[lacking].name);
    if (step->kind >= STEP_INIT)
        return true;
    for (size_t i = 0; fields->claims.kind == DATUM_ARRAY && i < fields->claims.count; i++)
        if (!prepare_claim(step, &fields->claims.items[i], error))
            return false;
    return prepare_action(step, error) &&
           prepare_snapshot(model, &fields->before, &step->before, error) &&
           prepare_updates(step, error);
}

struct step *step_prepare(struct model *model, enum step_kind kind,
                          const struct step_fields *fields, bool may_play_environment,
                          struct error *error) {
    struct step *step = new_step(model);
    step->model = model;
    step->kind = kind;
    step->fields = fields;
    step->action = NULL;
    step->only_plan = NULL;
    step->may_play_environment =
        may_play_environment && (kind == STEP_SECTION || fields->action.kind == DATUM_STRING);
    step->guards_settled = step->has_footprint = step->is_inferred = false;
    step->could_open = NULL;
    if (prepare(step, error))
        return step;
    step_free(step);
    return NULL;
}

const struct action_info *step_action(const struct step *step) {
    return step->action ? &step->action->info : NULL;
}

bool step_fixes_state(const struct step *step) {
    size_t count = step->model->variable_count, lacking;
    if (step->kind != STEP_SECTION)
        return step->kind != STEP_UNKNOWN;
    return (step->after.count >= count && snapshot_is_whole(step->model, &step->after, &lacking)) ||
           (step->before.count >= count && snapshot_is_whole(step->model, &step->before, &lacking));
}

static bool each_site(const struct step *step, struct action *action, plan_visitor *visit,
                      void *context) {
    for (size_t i = 0; i < action->sites.count; i++)
        if ((!step->is_inferred || action->sites.items[i]->is_environment) &&
            !visit(context, plan_of_site(step->model, action, i)))
            return false;
    return true;
}

void step_each_plan(const struct step *step, plan_visitor *visit, void *context) {
    struct model *model = step->model;
    if (step->kind == STEP_INIT) {
        visit(context, model->init);
    } else if (step->fields->stutter) {
        return;
    } else if (step->action) {
        each_site(step, step->action, visit, context);
    } else if (!step_has_arguments(step)) {
        visit(context, model->next);
    } else {
        VECTOR_EACH(action, &model->actions)
            if ((*action)->info.arity == step->fields->args.count &&
                !each_site(step, *action, visit, context))
                return;
    }
}
