/* What a step did to each variable, as the smallest parts that tell it. */
#include "model/core.h"
#include "value/diff.h"
#include "value/print.h"
#include "value/sequence.h"

/* A set or a sequence of up to SHORT_MAX members is shown whole. */
enum { SHORT_MAX = 6, MOST_PARTS = 12, MOST_MEMBERS = 8, PART_ITEMS = 40, KEY_BYTES = 40 };

struct part {
    struct arena *arena;
    struct datum *diff;
    size_t *room; /* for more parts of the variable */
    const char *variable, *path;
    value before, after; /* one may be VALUE_NONE */
    struct datum removed, added;
};

static struct datum *add_entry(const struct part *part) {
    struct datum entry = datum_empty(DATUM_OBJECT);
    datum_put(part->arena, &entry, "variable", datum_literal(part->variable));
    datum_put(part->arena, &entry, "path", datum_literal(part->path));
    datum_push(part->arena, part->diff, entry);
    *part->room -= *part->room > 0;
    return &part->diff->items[part->diff->count - 1];
}

static void add_whole(const struct part *part) {
    struct arena *arena = part->arena;
    struct datum *entry = add_entry(part);
    if (part->before)
        datum_put(arena, entry, "before", value_to_datum(arena, part->before, PART_ITEMS));
    if (part->after)
        datum_put(arena, entry, "after", value_to_datum(arena, part->after, PART_ITEMS));
}

static void add_members(const struct part *part) {
    struct datum *entry = add_entry(part);
    datum_put(part->arena, entry, "removed", part->removed);
    datum_put(part->arena, entry, "added", part->added);
}

/* False once the list is full. */
static bool list_member(struct arena *arena, struct datum *list, value member) {
    if (list->count <= MOST_MEMBERS)
        datum_push(arena, list,
                   list->count < MOST_MEMBERS ? value_to_datum(arena, member, PART_ITEMS)
                                              : datum_literal("..."));
    return list->count <= MOST_MEMBERS;
}

static bool visit_member(void *context, value member, value before, value after) {
    struct part *part = context;
    (void)after;
    list_member(part->arena, before ? &part->removed : &part->added, member);
    return part->removed.count <= MOST_MEMBERS || part->added.count <= MOST_MEMBERS;
}

static void list_items(struct arena *arena, struct datum *list, value sequence, size_t start,
                       size_t end) {
    while (start < end && list_member(arena, list, sequence_at(sequence, start)))
        start++;
}

/* Whether the sequence only grew or shrank at its end, or shrank at its start. */
static bool list_ends(struct part *part) {
    size_t had = sequence_length(part->before), has = sequence_length(part->after);
    size_t kept = sequence_common_run(part->before, 0, part->after, 0);
    if (kept == had || kept == has) {
        list_items(part->arena, &part->removed, part->before, kept, had);
        list_items(part->arena, &part->added, part->after, kept, has);
    } else if (had > has && sequence_common_run(part->before, had - has, part->after, 0) == has) {
        list_items(part->arena, &part->removed, part->before, 0, had - has);
    }
    return part->removed.count || part->added.count;
}

static void split(void *context);

static const char *path_to(const struct part *part, value key) {
    struct text path = {0};
    bool is_field = value_is_string(key) && value_is_record(part->after);
    text_printf(&path, "%s%s", part->path, is_field ? "." : "[");
    if (is_field)
        text_add(&path, value_to_datum(part->arena, key, 1).string);
    else
        value_print(&path, key, KEY_BYTES);
    const char *copy = arena_printf(part->arena, "%s%s", text_string(&path), is_field ? "" : "]");
    text_free(&path);
    return copy;
}

static bool visit_key(void *context, value key, value before, value after) {
    struct part inner = *(const struct part *)context;
    if (!*inner.room)
        return false;
    inner.path = path_to(context, key);
    inner.before = before;
    inner.after = after;
    if (before && after)
        split(&inner);
    else
        add_whole(&inner);
    return true;
}

static void split_function(struct part *part) {
    if (value_is_sequence(part->before) && value_is_sequence(part->after)) {
        size_t had = sequence_length(part->before), has = sequence_length(part->after);
        bool is_short = had <= SHORT_MAX && has <= SHORT_MAX;
        if (had != has && !is_short && list_ends(part)) {
            add_members(part);
            return;
        }
        if (had != has) {
            add_whole(part);
            return;
        }
    }
    if (!value_diff(part->before, part->after, visit_key, part))
        datum_put(part->arena, add_entry(part), "more", datum_bool(true));
}

static void split(void *context) {
    struct part *part = context;
    value before = part->before, after = part->after;
    if (value_is_function(before) && value_is_function(after)) {
        split_function(part);
    } else if (value_is_set(before) && value_is_set(after) &&
               (set_size(before) > SHORT_MAX || set_size(after) > SHORT_MAX)) {
        value_diff(before, after, visit_member, part);
        add_members(part);
    } else {
        add_whole(part);
    }
}

struct datum state_diff(struct model *model, const struct state *before, const struct state *after,
                        struct arena *arena) {
    struct datum diff = datum_empty(DATUM_ARRAY), none = datum_empty(DATUM_ARRAY);
    for (size_t i = 0; i < model->variable_count; i++) {
        if (values_equal(&before->values[i], &after->values[i], 1))
            continue;
        size_t room = MOST_PARTS;
        const char *name = arena_strdup(arena, model->terms.variables[i].name);
        struct part whole = {arena, &diff, &room, name, name, before->values[i], after->values[i],
                             none,  none};
        /* An infinite value cannot be taken apart. */
        if (!try_unlimited(split, &whole))
            add_whole(&whole);
    }
    return diff;
}
