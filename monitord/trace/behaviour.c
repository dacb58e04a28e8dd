/* Behaviours that model checkers write: ITF, and TLC's JSON dumps. The first state is an init,
 * and each later one is a section with that state as its snapshot. */
#include "trace/format.h"
#include "json/json.h"

struct behaviour {
    bool begun;
    int64_t last_state; /* TLC's number for it */
};

static bool yield_state(struct conversion *conversion, const struct datum *record,
                        const struct datum *state, const struct datum *label, struct error *error) {
    struct behaviour *behaviour = conversion->state;
    struct arena *arena = &conversion->arena;
    struct datum document = datum_empty(DATUM_OBJECT);
    if (state->kind != DATUM_OBJECT)
        return error_fail(error, "expected a state, which is an object, not %s",
                          json_kind_name(state));
    if (!behaviour->begun) {
        behaviour->begun = true;
        datum_put(arena, &document, "type", datum_literal("init"));
        datum_put(arena, &document, "state", *state);
        return yield_document(conversion, &document, error);
    }
    datum_put(arena, &document, "after", *state);
    if (label)
        datum_put(arena, &document, "action", *label);
    struct subject subject = {record, &conversion->prefix, arena};
    return mapping_relabel(conversion->mapping, &subject, &document, error) &&
           yield_document(conversion, &document, error);
}

static void forget_unserializable(struct datum *value) {
    if (value->count == 1 && datum_get(value, "#unserializable"))
        *value = datum_empty(DATUM_ANY);
    for (size_t i = 0; i < datum_item_count(value); i++)
        forget_unserializable(&value->items[i]);
}

/* The tools add variables of their own, and Apalache lists constants among the variables. */
static bool is_model_variable(const struct datum *name, const struct datum *constants) {
    for (size_t i = 0; i < datum_item_count(constants); i++)
        if (datum_identical(name, &constants->items[i]))
            return false;
    return name->string[0] != '#' && strncmp(name->string, "mbt::", 5) != 0 &&
           strncmp(name->string, "__", 2) != 0 && !is_word(name, "action_taken") &&
           !is_word(name, "nondet_picks");
}

/* Quint writes module::variable. */
static struct datum without_modules(const struct datum *name) {
    const char *colon = strrchr(name->string, ':');
    return colon ? datum_literal(colon + 1) : *name;
}

static bool read_itf(struct conversion *conversion, struct datum *record, struct error *error) {
    if (record->kind != DATUM_OBJECT)
        return yield_state(conversion, record, record, NULL, error);
    forget_unserializable(record);
    struct datum state = datum_empty(DATUM_OBJECT);
    for (size_t i = 0; i < record->count; i++) {
        const struct datum *name = &record->items[2 * i];
        if (is_model_variable(name, &conversion->constants))
            datum_push_pair(&conversion->arena, &state, without_modules(name), name[1]);
    }
    const struct datum *label = datum_get(record, "mbt::actionTaken");
    if (!label)
        label = datum_get(record, "action_taken");
    return yield_state(conversion, record, &state, is_word(label, "") ? NULL : label, error);
}

/* [number, state] */
static bool is_numbered_state(const struct datum *datum) {
    return datum->kind == DATUM_ARRAY && datum->count == 2 && datum->items[0].kind == DATUM_INT;
}

/* A record is a bare state, or an edge: [numbered state, {"name": action}, numbered state]. */
static bool read_tlc(struct conversion *conversion, struct datum *record, struct error *error) {
    struct behaviour *behaviour = conversion->state;
    if (record->kind != DATUM_ARRAY)
        return yield_state(conversion, record, record, NULL, error);
    if (record->count != 3 || !is_numbered_state(&record->items[0]) ||
        !is_numbered_state(&record->items[2]))
        return error_fail(error, "expected a step: [[number, state], action, [number, state]]");
    const struct datum *from = record->items[0].items, *to = record->items[2].items;
    if (behaviour->begun && from->integer != behaviour->last_state)
        return error_fail(error, "this step does not begin in the state where the last one ended");
    if (!behaviour->begun && !yield_state(conversion, record, from + 1, NULL, error))
        return false;
    behaviour->last_state = to->integer;
    /* A lasso may close by stuttering, and a step of Next itself has no label of its own. */
    const struct datum *action = &record->items[1], *label = datum_get(action, "name");
    bool unnamed =
        from->integer == to->integer || is_word(label, "UnnamedAction") || is_word(label, "Next");
    return yield_state(conversion, action, to + 1, unnamed ? NULL : label, error);
}

const struct format itf_format = {
    .name = "itf", .state_size = sizeof(struct behaviour), .read = read_itf};
const struct format tlc_format = {
    .name = "tlc", .state_size = sizeof(struct behaviour), .read = read_tlc};
