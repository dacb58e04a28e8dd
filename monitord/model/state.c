#include "base/hash.h"
#include "model/core.h"
#include "value/archive.h"
#include "value/diff.h"
#include "value/print.h"
#include "value/sequence.h"

/* How many items a description shows of a variable, and of a change. A collection with more than
 * SHORT_MAX members is not shown whole because one of them changed. */
enum { DESCRIBED_ITEMS = 200, CHANGED_ITEMS = 40, SHORT_MAX = 6 };

static size_t state_size(const struct model *model) {
    return sizeof(struct state) + model->variable_count * sizeof(value);
}

static struct state *new_blank(struct model *model) {
    struct state *state = model->spare_states;
    if (state)
        model->spare_states = state->next_spare;
    else
        state = must_alloc(state_size(model));
    state->model = model;
    state->hash = 0;
    state->references = 1;
    model->state_count++;
    return state;
}

struct state *state_new(struct model *model, const value *values) {
    size_t count = model->variable_count;
    value *settled = NULL;
    for (size_t i = 0; i < count; i++) {
        if (!value_has_form(values[i], FORM_LAZY_SET))
            continue;
        if (!settled)
            values = settled = memcpy(nursery_values(count), values, count * sizeof(value));
        settled[i] = value_settle(settled[i]);
    }
    struct state *state = new_blank(model);
    for (size_t i = 0; i < count; i++)
        state->values[i] = value_keep(values[i]);
    return state;
}

void state_archive(struct archive *archive, struct model *model, struct state **state) {
    void *shared = archive->reading ? NULL : *state;
    size_t number = archive_shared(archive, &shared);
    if (archive->reading && !number) {
        *state = shared ? state_retain(shared) : NULL;
    } else if (archive->reading) {
        *state = new_blank(model);
        memset((*state)->values, 0, model->variable_count * sizeof(value));
        archive_define(archive, number, *state);
    }
    for (size_t i = 0; number && i < model->variable_count; i++)
        value_archive(archive, &(*state)->values[i]);
}

struct state *state_retain(struct state *state) {
    state->references++;
    return state;
}

void state_release(struct state *state) {
    if (!state || --state->references)
        return;
    struct model *model = state->model;
    for (size_t i = 0; i < model->variable_count; i++)
        value_release(state->values[i]);
    model->state_count--;
#ifdef __SANITIZE_ADDRESS__
    free(state); /* reuse would hide a use after release */
#else
    state->next_spare = model->spare_states;
    model->spare_states = state;
#endif
}

void states_free_spares(struct model *model) {
    for (struct state *state; (state = model->spare_states);) {
        model->spare_states = state->next_spare;
        free(state);
    }
}

size_t model_memory(const struct model *model) {
    return model->state_count * state_size(model) + value_bytes_held();
}

const value *state_values(const struct state *state) {
    return state->values;
}

bool try_unlimited(void (*body)(void *context), void *context) {
    struct nursery_mark mark = nursery_mark();
    struct value_limits outer = value_set_limits((struct value_limits){0});
    bool finished = value_try(body, NULL, context);
    value_set_limits(outer);
    nursery_rewind(mark);
    return finished;
}

struct hashing {
    const struct state *state;
    size_t next;
    uint64_t hash;
};

static void hash_values(void *context) {
    struct hashing *hashing = context;
    while (hashing->next < hashing->state->model->variable_count)
        hashing->hash =
            hash_pair(hashing->hash, value_hash(hashing->state->values[hashing->next++]));
}

uint64_t state_hash(const struct state *state) {
    if (!state->hash) {
        struct hashing hashing = {.state = state};
        while (!try_unlimited(hash_values, &hashing))
            continue; /* a variable that has no hash is left out */
        ((struct state *)state)->hash = hashing.hash | 1;
    }
    return state->hash;
}

struct comparison {
    const value *a, *b;
    size_t count;
    bool equal;
};

static void compare_values(void *context) {
    struct comparison *comparison = context;
    for (size_t i = 0; i < comparison->count; i++)
        if (!value_equal(comparison->a[i], comparison->b[i]))
            return;
    comparison->equal = true;
}

bool values_equal(const value *a, const value *b, size_t count) {
    bool same_words = true;
    for (size_t i = 0; i < count; i++) {
        if (a[i] != b[i] && !(value_is_object(a[i]) && value_is_object(b[i])))
            return false;
        same_words &= a[i] == b[i];
    }
    struct comparison comparison = {a, b, count, false};
    return same_words || (try_unlimited(compare_values, &comparison) && comparison.equal);
}

bool state_equal(const struct state *a, const struct state *b) {
    if (a == b)
        return true;
    if (a->hash && b->hash && a->hash != b->hash)
        return false;
    return values_equal(a->values, b->values, a->model->variable_count);
}

struct changes {
    value before, after;
    struct arena *arena;
    struct datum shown; /* empty if the value is best shown whole */
};

static struct datum describe_change(value before, value after, struct arena *arena);

static bool note_image(void *context, value key, value before, value after) {
    struct changes *changes = context;
    if (!after || changes->shown.count == SHORT_MAX)
        return false;
    datum_push_pair(changes->arena, &changes->shown,
                    value_to_datum(changes->arena, key, CHANGED_ITEMS),
                    describe_change(before, after, changes->arena));
    return true;
}

static void show_item(struct changes *changes, value item) {
    datum_push(changes->arena, &changes->shown,
               item ? value_to_datum(changes->arena, item, CHANGED_ITEMS) : datum_literal("..."));
}

static bool note_member(void *context, value key, value before, value after) {
    struct changes *changes = context;
    (void)key;
    (void)before;
    if (after)
        show_item(changes, after);
    return changes->shown.count < SHORT_MAX;
}

/* A function is shown at the keys that changed, a long queue by its two ends, and a large set by
 * its new members. */
static void list_changes(void *context) {
    struct changes *changes = context;
    value before = changes->before, after = changes->after;
    if (value_is_set(before) && value_is_set(after) && set_size(after) > SHORT_MAX) {
        changes->shown = datum_empty(DATUM_SET);
        value_diff(before, after, note_member, changes);
        if (!changes->shown.count)
            show_item(changes, set_at(after, 0));
        show_item(changes, VALUE_NONE);
    }
    if (!value_is_function(before) || !value_is_function(after))
        return;
    size_t size = function_size(after);
    bool is_queue = value_is_sequence(after), same_size = size == function_size(before);
    if ((same_size || (!is_queue && size > SHORT_MAX)) &&
        value_diff(before, after, note_image, changes) && 2 * (size_t)changes->shown.count <= size)
        return;
    changes->shown = datum_empty(DATUM_ARRAY);
    if (is_queue && size > SHORT_MAX) {
        show_item(changes, sequence_at(after, 0));
        show_item(changes, VALUE_NONE);
        show_item(changes, sequence_at(after, size - 1));
    }
}

static struct datum describe_change(value before, value after, struct arena *arena) {
    struct changes changes = {before, after, arena, datum_empty(DATUM_AT)};
    return try_unlimited(list_changes, &changes) && changes.shown.count
               ? changes.shown
               : value_to_datum(arena, after, CHANGED_ITEMS);
}

struct datum state_describe(struct model *model, const struct state *state,
                            const struct state *since, struct arena *arena) {
    struct datum object = datum_empty(DATUM_OBJECT);
    for (size_t i = 0; i < model->variable_count; i++)
        if (!since || !values_equal(&state->values[i], &since->values[i], 1))
            datum_put(arena, &object, arena_strdup(arena, model->terms.variables[i].name),
                      since ? describe_change(since->values[i], state->values[i], arena)
                            : value_to_datum(arena, state->values[i], DESCRIBED_ITEMS));
    return object;
}

struct datum state_in_full(struct model *model, const struct state *state, struct arena *arena) {
    struct datum object = datum_empty(DATUM_OBJECT);
    for (size_t i = 0; i < model->variable_count; i++)
        datum_put(arena, &object, arena_strdup(arena, model->terms.variables[i].name),
                  value_to_datum(arena, state->values[i], VALUE_UNABRIDGED));
    return object;
}
