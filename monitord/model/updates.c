#include "model/updates.h"

#include "base/spelling.h"
#include "value/sequence.h"
#include "json/utf8.h"

enum { MAX_RESULTS = 256 };

/* Each gives VALUE_NONE where it does not apply to `old`. `initial` is the value at the same place
 * of an initial state, or VALUE_NONE. */
struct change {
    value old, initial, null;
    value arguments[2];
};

static value replace(const struct change *change) {
    return change->arguments[0];
}

static value keep(const struct change *change) {
    return change->old;
}

static value reset(const struct change *change) {
    return change->initial;
}

static value clear(const struct change *change) {
    return value_is_function(change->old) ? VALUE_EMPTY_SEQUENCE : VALUE_EMPTY_SET;
}

static value add_member(const struct change *change) {
    return value_is_set(change->old) ? set_insert(change->old, change->arguments[0]) : VALUE_NONE;
}

static value add_members(const struct change *change) {
    bool fits = value_is_set(change->old) && value_is_set(change->arguments[0]);
    return fits ? set_union(change->old, change->arguments[0]) : VALUE_NONE;
}

static value remove_member(const struct change *change) {
    return value_is_set(change->old) ? set_remove(change->old, change->arguments[0]) : VALUE_NONE;
}

static value sum(value a, value b, int sign) {
    int64_t total;
    if (!value_is_int(a) || !value_is_int(b) ||
        (sign > 0 ? __builtin_add_overflow(value_as_int(a), value_as_int(b), &total)
                  : __builtin_sub_overflow(value_as_int(a), value_as_int(b), &total)))
        return VALUE_NONE;
    return value_int(total);
}

static value add(const struct change *change) {
    return sum(change->old, change->arguments[0], 1);
}

static value subtract(const struct change *change) {
    return sum(change->old, change->arguments[0], -1);
}

static value count_copy(const struct change *change, int sign, bool keeps_zero) {
    value bag = change->old, item = change->arguments[0];
    if (!value_is_function(bag))
        return VALUE_NONE;
    value copies = function_find(bag, item);
    if (!copies)
        return sign > 0 ? function_put(bag, item, value_int(1)) : bag;
    if (!(copies = sum(copies, value_int(1), sign)))
        return VALUE_NONE;
    return keeps_zero || value_as_int(copies) > 0 ? function_except(bag, item, copies)
                                                  : function_remove(bag, item);
}

static value add_copy(const struct change *change) {
    return count_copy(change, 1, true);
}

static value uncount_copy(const struct change *change) {
    return count_copy(change, -1, true);
}

static value remove_copy(const struct change *change) {
    return count_copy(change, -1, false);
}

static value append(const struct change *change) {
    return value_is_sequence(change->old) ? sequence_append(change->old, change->arguments[0])
                                          : VALUE_NONE;
}

static value set_key(const struct change *change) {
    value image = change->arguments[1] ? change->arguments[1] : change->null;
    return value_is_function(change->old)
               ? function_except(change->old, change->arguments[0], image)
               : VALUE_NONE;
}

static value set_fields(const struct change *change) {
    value record = change->old;
    value fields = change->arguments[0] ? change->arguments[0] : change->initial;
    if (!value_is_function(record) || !value_is_function(fields))
        return VALUE_NONE;
    for (size_t i = 0; i < function_size(fields); i++)
        record = function_except(record, function_key_at(fields, i), function_image_at(fields, i));
    return record;
}

/* An argument is read as the place's own value (v), as a member (m), a set of members (s), a key
 * (k) or an image (i). */
static const struct operation {
    const char *name, *arguments;
    value (*apply)(const struct change *change);
} operations[] = {
    {"Update", "v", replace},
    {"AddElement", "m", add_member},
    {"AddElements", "s", add_members},
    {"RemoveElement", "m", remove_member},
    {"Clear", "", clear},
    {"AppendElement", "i", append},
    {"SetKey", "ki", set_key},
    {"ResetKey", "k", set_key},
    {"UpdateRec", "v", set_fields},
    {"Add", "v", add},
    {"Sub", "v", subtract},
    {"AddElementToBag", "k", add_copy},
    {"RemoveElementFromBag", "k", uncount_copy},
    {"AddToBag", "k", add_copy},
    {"RemoveFromBag", "k", remove_copy},
    {"ClearBag", "", clear},
    {"Init", "", reset},
    {"InitRec", "", set_fields},
    {"Unchanged", "", keep},
};

struct update {
    const struct operation *operation;
    struct datum name, path, arguments;
};

static struct datum part(const struct datum *update, const char *key, enum datum_kind kind) {
    const struct datum *found = datum_get(update, key);
    return found && found->kind == kind ? *found : datum_empty(kind);
}

static struct update read_update(const struct datum *written) {
    struct update update = {NULL, part(written, "op", DATUM_STRING),
                            part(written, "path", DATUM_ARRAY), part(written, "args", DATUM_ARRAY)};
    if (!update.name.count)
        update.name = datum_literal("");
    for (size_t i = 0; i < COUNT_OF(operations) && !update.operation; i++)
        if (strcmp(operations[i].name, update.name.string) == 0)
            update.operation = &operations[i];
    return update;
}

static bool unknown_operation(const struct update *update, struct error *error) {
    struct spelling spelling = {.written = update->name.string};
    for (size_t i = 0; i < COUNT_OF(operations); i++)
        spelling_offer(&spelling, operations[i].name);
    struct text quoted = {0};
    datum_print(&quoted, &update->name);
    error_set(error, "there is no operation %.*s", utf8_fit(quoted.bytes, 200), quoted.bytes);
    text_free(&quoted);
    if (spelling.nearest)
        error_append(error, "; did you mean %s?", spelling.nearest);
    return false;
}

static bool uses_initial(const struct operation *operation) {
    return !operation->arguments[0] &&
           (operation->apply == reset || operation->apply == set_fields);
}

static bool check_update(struct model *model, const struct unknown *variable,
                         const struct update *update, struct error *error) {
    const struct operation *operation = update->operation;
    if (!operation)
        return unknown_operation(update, error);
    size_t arity = strlen(operation->arguments);
    if (arity && update->arguments.count != arity)
        return error_fail(error, "%s takes %zu argument%s, not %u", operation->name, arity,
                          arity == 1 ? "" : "s", update->arguments.count);
    if (update->path.count > DATUM_MAX_DEPTH)
        return error_fail(error, "a path has at most %d keys", DATUM_MAX_DEPTH);
    if (datum_is_partial(&update->path) || datum_is_partial(&update->arguments))
        return error_fail(error, "#any and #at have no meaning here; use a snapshot");
    if (operation->apply == set_key && arity == 1 && !model->vocabulary.null)
        return error_fail(error,
                          "ResetKey sets a key to null, which needs a NULL line in the .mon");
    if (uses_initial(operation) && !model_initial_value(model, variable->variable))
        return error_fail(error, "%s needs a variable with just one initial value",
                          operation->name);
    return true;
}

bool updates_check(struct model *model, const struct report *updates, struct error *error) {
    bool fine = updates->datum->kind == DATUM_ARRAY ||
                error_fail(error, "expected an array of {op, path, args}");
    for (size_t i = 0; fine && i < updates->datum->count; i++) {
        struct update update = read_update(&updates->datum->items[i]);
        fine = check_update(model, updates->name->variable, &update, error);
    }
    if (!fine)
        error_prefix(error, "in the updates of %s: ", updates->name->text);
    return fine;
}

struct updater {
    struct model *model;
    struct update update;
    bool too_many;
};

static value read_argument(struct updater *updater, size_t index, const struct shape *shape) {
    char role = updater->update.operation->arguments[index];
    struct datum argument = updater->update.arguments.items[index];
    if (role == 's' && (argument.kind == DATUM_ARRAY || argument.kind == DATUM_TUPLE))
        argument.kind = DATUM_SET;
    const struct shape *part = role == 'm'   ? shape_member(shape)
                               : role == 'k' ? shape_key(shape)
                               : role == 'i' ? shape_image(shape, VALUE_TRUE)
                                             : shape;
    value readings = datum_readings(&updater->model->vocabulary, &argument, part);
    updater->too_many |= !readings;
    return readings ? readings : VALUE_EMPTY_SET;
}

static void change_here(struct updater *updater, struct change change, size_t argument,
                        const struct shape *shape, struct value_list *results) {
    if (!updater->update.operation->arguments[argument]) {
        value result = updater->update.operation->apply(&change);
        if (result)
            value_list_push(results, result);
        return;
    }
    struct value_iterator readings = set_iterate(read_argument(updater, argument, shape));
    while ((change.arguments[argument] = iterator_next(&readings)))
        change_here(updater, change, argument + 1, shape, results);
}

static void change_at(struct updater *updater, struct change change, size_t depth,
                      const struct shape *shape, struct value_list *results) {
    if (depth == updater->update.path.count) {
        change_here(updater, change, 0, shape, results);
        return;
    }
    if (!value_is_function(change.old))
        return;
    const struct vocabulary *words = &updater->model->vocabulary;
    struct datum pair[2] = {updater->update.path.items[depth]};
    struct datum keyed = {pair[0].kind == DATUM_STRING ? DATUM_OBJECT : DATUM_MAP, 1,
                          .items = pair};
    struct value_list keys = {0};
    datum_find_keys(words, &keyed, 0, function_domain(change.old), &keys);
    for (size_t i = 0; i < keys.count; i++) {
        value key = keys.items[i];
        struct change inner = {.old = function_apply(change.old, key), .null = change.null};
        if (value_is_function(change.initial))
            inner.initial = function_find(change.initial, key);
        size_t first = results->count;
        change_at(updater, inner, depth + 1, shape_image(shape, key), results);
        for (size_t j = first; j < results->count; j++)
            results->items[j] = function_except(change.old, key, results->items[j]);
    }
}

value updates_apply(struct model *model, const struct report *updates, value old) {
    const struct unknown *variable = updates->name->variable;
    struct change change = {.null = model->vocabulary.null};
    if (model->initial_values)
        change.initial = model->initial_values[variable->variable];
    struct value_list values = {0};
    value_list_push(&values, old);
    for (size_t i = 0; i < updates->datum->count; i++) {
        struct updater updater = {model, read_update(&updates->datum->items[i]), false};
        struct value_list results = {0};
        for (size_t j = 0; j < values.count; j++) {
            change.old = values.items[j];
            change_at(&updater, change, 0, variable->shape, &results);
        }
        if (updater.too_many || results.count > MAX_RESULTS)
            return VALUE_NONE;
        values = results;
    }
    return set_of(values.items, values.count);
}
