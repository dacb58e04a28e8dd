/* Past states are not stored. A path is found again by replay: from each state, the successor whose
 * hash the next origin records. */
#include "explore/explorer.h"

#include "value/function.h"
#include "value/print.h"

enum { SHOWN_BYTES = 2000, SHOWN_ITEMS = 10000 };

struct replay {
    struct explorer *explorer;
    struct program *alias;
    uint64_t first_shown;
    value *state, *found; /* kept */
    const struct ir *action, *found_action;
    value last_shown; /* a kept record, or VALUE_NONE */
    /* While a successor is sought */
    uint32_t wanted;
    const value *candidate;
    bool matches;
};

/* ---- Showing a state ---- */

struct showing {
    struct replay *replay;
    struct explore_step step;
    value alias; /* or VALUE_NONE */
    const value *state;
};

static void show_fields(void *context) {
    struct showing *showing = context;
    struct replay *replay = showing->replay;
    const struct spec *spec = replay->explorer->spec;
    struct arena *arena = &replay->explorer->result->arena;
    size_t count = showing->alias ? function_size(showing->alias) : spec->variables.count;
    struct explore_field *fields = arena_zalloc(arena, (count + 1) * sizeof *fields);
    value record = VALUE_EMPTY_SEQUENCE;
    showing->step.fields = fields;
    for (size_t i = 0; i < count; i++) {
        value name = showing->alias ? function_key_at(showing->alias, i)
                                    : value_cstring(spec->variables.items[i].name);
        value content = showing->alias ? function_image_at(showing->alias, i) : showing->state[i];
        if (!content)
            continue;
        value earlier = replay->last_shown ? function_find(replay->last_shown, name) : VALUE_NONE;
        bool changed = !earlier || !value_equal(earlier, content);
        record = function_put(record, name, content);
        struct string_buffer buffer;
        struct text text = {0};
        value_print(&text, content, SHOWN_BYTES);
        fields[showing->step.field_count++] =
            (struct explore_field){arena_strdup(arena, value_bytes(name, &buffer, NULL)),
                                   arena_strdup(arena, text_string(&text)),
                                   value_to_datum(arena, content, SHOWN_ITEMS), changed};
        text_free(&text);
    }
    value_release(replay->last_shown);
    replay->last_shown = value_keep(record);
}

/* As in TLC, an ALIAS may read the next state, and the variables stand in where it has no value. */
static void show(struct replay *replay, uint64_t number, const value *next) {
    if (number < replay->first_shown)
        return;
    struct nursery_mark mark = nursery_mark();
    struct showing showing = {replay, {.number = number}, VALUE_NONE, replay->state};
    if (replay->action && number > 1) {
        showing.step.action = replay->action->definition->name;
        showing.step.span = replay->action->definition->span;
    }
    replay->explorer->level = number;
    if (replay->alias && (eval_run(replay->alias, NULL, replay->state, next, &showing.alias) ||
                          !value_is_record(showing.alias)))
        showing.alias = VALUE_NONE;
    value_try(show_fields, NULL, &showing);
    vector_push(&replay->explorer->result->steps, showing.step);
    nursery_rewind(mark);
}

/* Shows the state of this number, if there is one, and moves on to `next`. */
static void move_on(struct replay *replay, uint64_t number, const value *next,
                    const struct ir *action) {
    if (number)
        show(replay, number, next);
    state_assign(replay->state, next, replay->explorer->width);
    replay->action = action;
}

/* ---- Finding the path ---- */

static void compare_hash(void *context) {
    struct replay *replay = context;
    replay->matches =
        (uint32_t)state_hash(replay->candidate, replay->explorer->width) == replay->wanted;
}

static bool consider(void *context, const value *next) {
    struct replay *replay = context;
    size_t width = replay->explorer->width;
    for (size_t i = 0; i < width; i++)
        if (!next[i])
            return true;
    replay->candidate = next;
    if (!value_try(compare_hash, NULL, replay) || !replay->matches)
        return true;
    state_assign(replay->found, next, width);
    replay->found_action = eval_visited_action(replay->explorer->evaluator);
    return false;
}

/* From the state of this level. It may fail where the model is random or reads TLCGet. */
static bool find_successor(struct replay *replay, uint64_t level, uint32_t hash) {
    struct explorer *explorer = replay->explorer;
    struct nursery_mark mark = nursery_mark();
    replay->wanted = hash;
    replay->matches = false;
    explorer->level = level;
    eval_enumerate(level ? explorer->next : explorer->init, NULL, replay->state, explorer->blank,
                   consider, replay);
    nursery_rewind(mark);
    return replay->matches;
}

/* Leaves the replay at the current state, with those before it shown. */
static void follow_path(struct replay *replay, uint64_t length) {
    struct explorer *explorer = replay->explorer;
    uint32_t *hashes = must_alloc((length + 1) * sizeof *hashes);
    uint32_t number = explorer->number;
    for (uint64_t i = length; i--; number = explorer->origins.items[number].parent)
        hashes[i] = explorer->origins.items[number].hash;
    uint64_t level = 0;
    for (; level < length && find_successor(replay, level, hashes[level]); level++)
        move_on(replay, level, replay->found, replay->found_action);
    if (level < length)
        move_on(replay, level, explorer->current, NULL);
    free(hashes);
}

void counterexample_build(struct explorer *explorer) {
    size_t width = explorer->width;
    uint64_t length = explorer->level + explorer->has_offender;
    uint64_t shown = explorer->options->shown_steps;
    struct replay replay = {.explorer = explorer,
                            .first_shown = length > shown ? length - shown + 1 : 1,
                            .state = must_zalloc((2 * width + 1) * sizeof(value))};
    replay.found = replay.state + width;
    if (explorer->spec->alias)
        replay.alias =
            eval_compile(explorer->evaluator, PROGRAM_EXPRESSION, explorer->spec->alias, NULL, 0);
    explorer->is_replaying = true;
    follow_path(&replay, explorer->level);
    if (explorer->has_offender)
        move_on(&replay, length - 1, explorer->offender, explorer->offending_action);
    show(&replay, length, replay.state);
    state_clear(replay.state, 2 * width);
    free(replay.state);
    value_release(replay.last_shown);
}
