/* The guards that an ACTION line asks for, against those that a section opened. */
#include "model/prepared.h"
#include "value/print.h"

static bool was_opened(const struct step *step, value guard) {
    const struct datum *opened = &step->fields->guards;
    for (size_t i = 0; opened->kind == DATUM_ARRAY && i < opened->count; i++)
        if (datum_matches(&step->model->vocabulary, &opened->items[i], guard) &&
            !datum_is_partial(&opened->items[i]))
            return true;
    return false;
}

static bool could_be_opened(const struct step *step, value guard) {
    struct arena arena = {0};
    struct datum name = value_to_datum(&arena, guard, VALUE_UNABRIDGED);
    bool could = step->could_open(step->filter_context, &name);
    arena_free(&arena);
    return could;
}

value step_unopened_guard(const struct step *step, enum guard_rule rule, value guards) {
    struct value_iterator each = set_iterate(guards);
    for (value guard; (guard = iterator_next(&each));)
        if (!(rule == GUARDS_OPENED ? was_opened(step, guard) : could_be_opened(step, guard)))
            return guard;
    return VALUE_NONE;
}

void step_filter_guards(struct step *step, guard_filter *could_open, void *context) {
    step->could_open = could_open;
    step->filter_context = context;
}

struct guard_check {
    struct step *step;
    value unopened; /* under the first reading of the arguments */
    bool excused;   /* some reading lacks none */
    struct text *missing;
};

static bool check_reading(void *context) {
    struct guard_check *check = context;
    struct step *step = check->step;
    value guards, unopened = VALUE_NONE;
    if (term_evaluate(&step->model->terms, step->action->guards, (struct scope){0}, &guards) ==
        EVAL_OK)
        unopened = step_unopened_guard(step, GUARDS_OPENED, guards);
    if (!check->unopened)
        check->unopened = unopened;
    check->excused = !unopened;
    return unopened;
}

static void check_guards(void *context) {
    struct guard_check *check = context;
    const struct step *step = check->step;
    const struct action *action = step->action;
    size_t count = action->guards->need_count ? action->info.arity : 0;
    if (!each_reading(step->model, action->guard_parameters, step->fields->args.items, count,
                      check_reading, check))
        check->excused = true;
    if (!check->excused)
        value_print(check->missing, check->unopened, 200);
}

/* The usual case: the guards opened are just those needed, written as the model would. */
static bool opened_fixed_guards(const struct step *step) {
    const struct datum *needed = &step->action->fixed_guards;
    struct datum opened = step->fields->guards;
    opened.kind = DATUM_SET;
    return needed->kind == DATUM_SET && datum_identical(needed, &opened);
}

bool step_lacks_guard(struct step *step, struct text *missing) {
    if (!step->action || !step->action->guards || !step->guards_settled || step->fields->stutter)
        return false;
    if (opened_fixed_guards(step))
        return false;
    struct guard_check check = {step, VALUE_NONE, false, missing};
    return model_try(step->model, check_guards, &check) && !check.excused;
}

struct guard_listing {
    struct model *model;
    const struct action *action;
    const value *arguments;
    struct arena *arena;
    struct datum *guards;
    bool listed;
};

static void list_guards(void *context) {
    struct guard_listing *listing = context;
    const struct action *action = listing->action;
    for (size_t i = 0; listing->arguments && i < action->info.arity; i++)
        if (listing->arguments[i])
            cell_fill(listing->model, action->guard_parameters[i]->cell, listing->arguments[i]);
    value guards = term_try(&listing->model->terms, action->guards->node, (struct scope){0});
    if (!guards)
        return;
    *listing->guards = datum_empty(DATUM_ARRAY);
    struct value_iterator each = set_iterate(guards);
    for (value guard; (guard = iterator_next(&each));)
        datum_push(listing->arena, listing->guards,
                   value_to_datum(listing->arena, guard, VALUE_UNABRIDGED));
    listing->listed = true;
}

bool model_action_guards(struct model *model, size_t action, const value *arguments,
                         struct arena *arena, struct datum *guards) {
    struct guard_listing listing = {model, model->actions.items[action], arguments, arena, guards,
                                    false};
    return listing.action->guards && model_try(model, list_guards, &listing) && listing.listed;
}
