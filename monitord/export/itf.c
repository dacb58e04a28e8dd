#include "export/itf.h"

#include "engine/recount.h"
#include "json/json.h"

#include <inttypes.h>

struct writing {
    FILE *stream;
    const struct trial *trial;
    int64_t states;
    struct arena arena;
};

/* ITF writes every integer as {"#bigint": "7"}. That becomes the spelling of a numeral. */
static struct datum with_bigints(const struct datum *value, struct arena *arena) {
    struct datum copy = *value;
    if (value->kind == DATUM_INT) {
        copy = datum_literal(arena_printf(arena, "{\"#bigint\":\"%" PRId64 "\"}", value->integer));
        copy.kind = DATUM_ANY;
    } else if (datum_item_count(value)) {
        copy.items = arena_alloc(arena, datum_item_count(value) * sizeof *copy.items);
        for (size_t i = 0; i < datum_item_count(value); i++)
            copy.items[i] = with_bigints(&value->items[i], arena);
    }
    return copy;
}

static void write_head(struct writing *writing, const struct datum *state, struct text *out) {
    struct arena *arena = &writing->arena;
    const struct datum *finding = &writing->trial->evidence->finding;
    struct datum meta = datum_empty(DATUM_OBJECT), names = datum_empty(DATUM_ARRAY);
    datum_put(arena, &meta, "format", datum_literal("ITF"));
    datum_put(arena, &meta, "source",
              datum_literal(arena_printf(arena, "%s.tla", model_name(writing->trial->model))));
    datum_put(arena, &meta, "description", *datum_get(finding, "message"));
    datum_put(arena, &meta, "finding", *datum_get(finding, "id"));
    for (size_t i = 0; i < state->count; i++)
        datum_push(arena, &names, state->items[2 * i]);
    text_add(out, "{\"#meta\":");
    json_write(out, &meta);
    text_add(out, ",\n\"vars\":");
    json_write(out, &names);
    text_add(out, ",\n\"states\":[\n");
}

static void add_pairs(struct arena *arena, struct datum *object, const struct datum *pairs) {
    struct datum values = with_bigints(pairs, arena);
    for (size_t i = 0; i < values.count; i++)
        datum_push_pair(arena, object, values.items[2 * i], values.items[2 * i + 1]);
}

static void write_state(void *context, const struct datum *state, const struct datum *step) {
    struct writing *writing = context;
    struct arena *arena = &writing->arena;
    struct text out = {0};
    if (writing->states)
        text_add(&out, ",\n");
    else
        write_head(writing, state, &out);
    struct datum meta = datum_empty(DATUM_OBJECT), whole = datum_empty(DATUM_OBJECT);
    datum_put(arena, &meta, "index", datum_int(writing->states++));
    add_pairs(arena, &meta, step);
    datum_put(arena, &whole, "#meta", meta);
    add_pairs(arena, &whole, state);
    json_write(&out, &whole);
    fwrite(out.bytes, 1, out.length, writing->stream);
    text_free(&out);
    arena_reset(arena);
}

bool itf_write(FILE *stream, const struct trial *trial, struct error *error) {
    struct writing writing = {.stream = stream, .trial = trial};
    engine_each_state(trial->engine, trial->match, write_state, &writing);
    arena_free(&writing.arena);
    if (!writing.states)
        return error_fail(error, "no state of the model comes before it, so there is no order to "
                                 "write: export its events instead");
    fputs("\n]}\n", stream);
    return true;
}
