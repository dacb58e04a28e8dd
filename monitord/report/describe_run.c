/* A run's summary and a model's outline, as datums. */
#include "report/report.h"

struct datum report_summary(const struct engine *engine, const char *verdict, struct arena *arena) {
    struct engine_figures figures = engine_figures(engine);
    struct datum object = datum_empty(DATUM_OBJECT);
    datum_put(arena, &object, "verdict", datum_literal(verdict));
    datum_put(arena, &object, "sections", datum_int((int64_t)figures.sections));
    datum_put(arena, &object, "inferred", datum_int((int64_t)figures.inferred));
    datum_put(arena, &object, "instances", datum_int((int64_t)figures.instances));
    datum_put(arena, &object, "nodes", datum_int((int64_t)figures.nodes));
    datum_put(arena, &object, "lost", datum_int((int64_t)figures.lost));
    datum_put(arena, &object, "unchecked", datum_int((int64_t)figures.unchecked));
    datum_put(arena, &object, "coverage", engine_coverage(engine, arena));
    datum_put(arena, &object, "obligations", engine_obligations(engine, arena));
    return object;
}

static struct datum describe_action(const struct action_info *action, struct arena *arena) {
    struct datum object = datum_empty(DATUM_OBJECT), parameters = datum_empty(DATUM_ARRAY);
    for (size_t i = 0; i < action->arity; i++)
        datum_push(arena, &parameters, datum_literal(action->parameters[i]));
    datum_put(arena, &object, "name", datum_literal(action->name));
    datum_put(arena, &object, "parameters", parameters);
    datum_put(arena, &object, "guards",
              action->guards ? datum_literal(action->guards) : datum_empty(DATUM_NULL));
    datum_put(arena, &object, "environment", datum_bool(action->environment));
    datum_put(arena, &object, "file", datum_literal(action->file));
    datum_put(arena, &object, "line", datum_int(action->line));
    return object;
}

struct datum report_actions(const struct model *model, struct arena *arena) {
    struct datum actions = datum_empty(DATUM_ARRAY);
    for (size_t i = 0; i < model_action_count(model); i++)
        datum_push(arena, &actions, describe_action(model_action(model, i), arena));
    return actions;
}

struct datum report_outline(const struct model *model, const struct engine *engine,
                            struct arena *arena) {
    struct datum object = datum_empty(DATUM_OBJECT);
    datum_put(arena, &object, "model", datum_literal(model_name(model)));
    datum_put(arena, &object, "actions", report_actions(model, arena));
    datum_put(arena, &object, "obligations", engine_obligations(engine, arena));
    if (model_release_within(model) != TIME_NEVER)
        datum_put(arena, &object, "release_within", datum_int(model_release_within(model)));
    return object;
}
