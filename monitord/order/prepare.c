#include "order/prepare.h"

bool is_ignored(const struct order *order, const struct step_fields *fields) {
    return fields->action.kind != DATUM_NULL && model_ignores(order->model, &fields->action);
}

static bool is_bare_stutter(const struct step_fields *fields) {
    return fields->stutter && fields->before.kind == DATUM_NULL &&
           fields->after.kind == DATUM_NULL && fields->updates.kind == DATUM_NULL &&
           fields->claims.count == 0;
}

static bool needs_step(const struct order *order, enum event_type type,
                       const struct step_fields *fields) {
    return type == EVENT_INIT || type == EVENT_SYNC ||
           (type <= EVENT_RELEASE && !is_bare_stutter(fields) && !is_ignored(order, fields));
}

static enum step_kind kind_of(enum event_type type, bool unknown) {
    if (type == EVENT_INIT || type == EVENT_SYNC)
        return type == EVENT_INIT ? STEP_INIT : STEP_SYNC;
    return unknown ? STEP_UNKNOWN : STEP_SECTION;
}

bool prepare_step(struct order *order, struct section *section, struct error *error) {
    if (!needs_step(order, section->type, &section->fields) ||
        (section->type == EVENT_SECTION && order_is_foreign(order, section)))
        return true;
    section->step = step_prepare(order->model, kind_of(section->type, section->unknown),
                                 &section->fields, section->node->is_environment, error);
    return section->step != NULL;
}

bool check_step_fields(struct order *order, const struct event *event, struct error *error) {
    bool may_inherit = event->type == EVENT_RELEASE && event->step.action.kind == DATUM_NULL;
    if (may_inherit || !needs_step(order, event->type, &event->step))
        return true;
    struct step *step =
        step_prepare(order->model, kind_of(event->type, false), &event->step, false, error);
    if (step)
        step_free(step);
    return step != NULL;
}
