#include "fixture.h"

#include "disk.h"
#include "value/print.h"
#include "json/json.h"

#include <stdio.h>

struct model *model;
struct arena arena;
struct error error;

static const char *texts[3];
static VECTOR(struct state *) states;
static VECTOR(struct step *) steps;

static void unload(void) {
    VECTOR_EACH(state, &states)
        state_release(*state);
    VECTOR_EACH(prepared, &steps)
        step_free(*prepared);
    vector_free(&states);
    vector_free(&steps);
    model_free(model);
    model = NULL;
}

int teardown(void **state) {
    (void)state;
    unload();
    arena_free(&arena);
    nursery_free();
    return value_bytes_held() != 0;
}

static enum host_read read_file(void *context, const char *path, struct text *bytes,
                                struct error *failure) {
    static const char *const names[] = {"M.tla", "M.cfg", "M.mon"};
    (void)context;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(path, names[i]) == 0 && texts[i]) {
            text_add(bytes, texts[i]);
            return HOST_READ_OK;
        }
    return read_from_disk(NULL, path, bytes, failure);
}

static bool load_path(const char *path) {
    static const struct host host = {.read_file = read_file};
    unload();
    model = model_load(&(struct model_files){.spec = path}, &host, &error);
    return model;
}

bool try_load(const char *body, const char *config, const char *monitor) {
    texts[0] = arena_printf(
        &arena, "---- MODULE M ---- EXTENDS Integers, Sequences, FiniteSets, TLC\n%s\n====", body);
    texts[1] = arena_printf(&arena, "INIT Init NEXT Next\n%s", config ? config : "");
    texts[2] = monitor;
    return load_path("M.tla");
}

void load(const char *body, const char *config, const char *monitor) {
    if (!try_load(body, config, monitor))
        fail_msg("%s", error.message);
}

void load_case(const char *name) {
    if (!load_path(arena_printf(&arena, SOURCE_ROOT "/tests/cases/models/%s.tla", name)))
        fail_msg("%s", error.message);
}

struct datum parse(const char *json) {
    char *text = arena_strdup(&arena, json);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    struct datum datum;
    if (!json_parse(text, strlen(text), &arena, &datum, &error))
        fail_msg("%s: %s", json, error.message);
    return datum;
}

static struct datum field(const struct datum *event, const char *key) {
    const struct datum *found = datum_get(event, key);
    return found ? *found : (struct datum){0};
}

struct step *try_step(const char *json) {
    struct datum event = parse(json), type = field(&event, "type");
    struct step_fields fields = {.action = field(&event, "action"),
                                 .args = field(&event, "args"),
                                 .before = field(&event, "before"),
                                 .after = field(&event, "after"),
                                 .updates = field(&event, "updates"),
                                 .guards = field(&event, "guards"),
                                 .claims = field(&event, "claims"),
                                 .stutter = field(&event, "stutter").integer};
    enum step_kind kind = !type.count             ? STEP_SECTION
                          : type.string[0] == 'i' ? STEP_INIT
                          : type.string[0] == 's' ? STEP_SYNC
                                                  : STEP_UNKNOWN;
    struct step *prepared = step_prepare(model, kind, arena_copy(&arena, &fields, sizeof fields),
                                         datum_get(&event, "environment"), &error);
    if (prepared)
        vector_push(&steps, prepared);
    return prepared;
}

struct step *step(const char *json) {
    struct step *prepared = try_step(json);
    if (!prepared)
        fail_msg("%s: %s", json, error.message);
    return prepared;
}

struct state *hold(struct state *state) {
    vector_push(&states, state);
    return state;
}

static struct state *first_successor(struct state *before, const char *json, bool only) {
    successor_list list = {0};
    enum step_result result = step_apply(step(json), before, &list, &error);
    struct state *first = list.count ? list.items[0].state : NULL;
    size_t count = list.count;
    const char *all = show_successors(&list, result);
    if (result != STEP_COMPLETE || !first || (only && count > 1))
        fail_msg("%s leads to \"%s\" %s", json, all, result ? error.message : "");
    return first;
}

struct state *initial(void) {
    return first_successor(NULL, "{'type':'init'}", false);
}

struct state *given(const char *json) {
    return after(NULL, arena_printf(&arena, "{'type':'sync','after':%s}", json));
}

struct state *after(struct state *before, const char *json) {
    return first_successor(before, json, true);
}

static const char *settle(struct text *text) {
    const char *string = arena_strdup(&arena, text_string(text));
    text_free(text);
    return string;
}

const char *show_state(const struct state *state) {
    struct text text = {0};
    const struct spec *spec = model_spec(model);
    for (size_t i = 0; i < spec->variables.count; i++) {
        text_printf(&text, "%s%s=", i ? " " : "", spec->variables.items[i].name);
        value_print(&text, state_values(state)[i], 300);
    }
    return settle(&text);
}

const char *show_datum(struct datum datum) {
    struct text text = {0};
    json_write(&text, &datum);
    for (char *quote = text.bytes; (quote = strchr(quote, '"'));)
        *quote = '\'';
    return settle(&text);
}

const char *show_successors(successor_list *list, enum step_result result) {
    static const char *const endings[] = {"", "?", "!", "..."};
    struct text text = {0};
    VECTOR_EACH(successor, list)
        text_printf(&text, "%s%s", text.length ? " | " : "", show_state(hold(successor->state)));
    text_add(&text, endings[result]);
    vector_free(list);
    return settle(&text);
}

const char *successors(struct state *before, const char *json) {
    successor_list list = {0};
    enum step_result result = step_apply(step(json), before, &list, &error);
    return show_successors(&list, result);
}

unsigned draw(uint64_t *seed, unsigned bound) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(*seed >> 33) % bound;
}
