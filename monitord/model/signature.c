#include "model/signature.h"

#include "model/core.h"

static enum scalar_kind scalar_of(unsigned kinds) {
    if (kinds == SHAPE_INT)
        return SCALAR_INTEGER;
    if (kinds == SHAPE_BOOL)
        return SCALAR_BOOLEAN;
    bool only_names = kinds && !(kinds & ~(SHAPE_STRING | SHAPE_NAMESAKE | SHAPE_MODEL));
    return only_names ? SCALAR_NAME : SCALAR_NONE;
}

struct survey {
    struct model *model;
    const struct action *action;
    size_t argument;
    unsigned kinds;
};

/* One call of which nothing is known may pass anything. */
static void survey_calls(void *context) {
    struct survey *survey = context;
    VECTOR_EACH(site, &survey->action->sites) {
        const struct ir *passed = (*site)->formula->operands[survey->argument];
        unsigned kinds = shape_kinds(infer_shape(&survey->model->inference, passed));
        survey->kinds |= kinds ? kinds : ~0U;
    }
}

enum scalar_kind model_argument_kind(struct model *model, size_t action, size_t argument) {
    struct survey survey = {model, model->actions.items[action], argument, 0};
    return model_try(model, survey_calls, &survey) ? scalar_of(survey.kinds) : SCALAR_NONE;
}

enum scalar_kind model_variable_kind(const struct model *model, size_t variable) {
    return scalar_of(shape_kinds(model->terms.variables[variable].shape));
}
