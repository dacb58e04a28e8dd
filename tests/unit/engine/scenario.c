#include "scenario.h"

int scenario_end(void **state) {
    struct rig *rig = *state;
    if (rig) {
        rig_stop(rig);
        model_free(rig->model);
        free(rig);
    }
    *state = NULL;
    return 0;
}

struct rig *scenario(void **state, const char *model, const char *monitor,
                     struct engine_options options) {
    scenario_end(state);
    struct rig *rig = must_alloc(sizeof *rig);
    rig_start(rig, rig_model(model, monitor), options);
    *state = rig;
    return rig;
}

const char *detail_text(const struct finding *finding, const char *key) {
    const struct datum *field = datum_get(&finding->detail, key);
    return field && field->kind == DATUM_STRING ? field->string : "";
}
