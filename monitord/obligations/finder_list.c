/* Runs a finder. */
#include "obligations/finder_tree.h"
#include "value/diff.h"
#include "value/function.h"

static void add(value whole, const struct path *path, struct value_list *out) {
    value part = path_follow(path, whole);
    if (part)
        value_list_push(out, part);
}

static bool can_list(value set) {
    return set && value_is_set(set) && set_size_bound(set) <= MOST_LISTED;
}

bool list_members(value set, const struct path *path, struct value_list *out) {
    if (!can_list(set))
        return false;
    struct value_iterator members = set_iterate(set);
    for (value member; (member = iterator_next(&members));)
        add(member, path, out);
    return true;
}

bool list_between(int64_t low, int64_t high, const struct path *path, struct value_list *out) {
    return list_members(set_range(low, high), path, out);
}

struct differences {
    const struct path *path;
    struct value_list *out;
};

static bool add_difference(void *context, value key, value before, value after) {
    (void)before;
    (void)after;
    struct differences *differences = context;
    add(key, differences->path, differences->out);
    return true;
}

/* Two ranges differ only between their two least and their two greatest members. */
static bool list_range_ends(value before, value after, const struct path *path,
                            struct value_list *out) {
    for (size_t end = 0; end < 2; end++) {
        int64_t was = value_as_int(set_part(before, end)), is = value_as_int(set_part(after, end));
        if (was != is && !list_between(was < is ? was : is, was < is ? is : was, path, out))
            return false;
    }
    return true;
}

static bool is_finite_function(value v) {
    return value_is_function(v) && !function_is_lazy(v);
}

bool list_differences(value before, value after, const struct path *path, struct value_list *out) {
    if (value_is_set(before) && value_is_set(after)) {
        if (set_shape(before) == SET_RANGE && set_shape(after) == SET_RANGE)
            return list_range_ends(before, after, path, out);
        if (!can_list(before) || !can_list(after))
            return false;
    } else if (!is_finite_function(before) || !is_finite_function(after)) {
        return false;
    }
    return value_diff(before, after, add_difference, &(struct differences){path, out});
}

static bool list_write(const struct finder *finder, const struct scene *scene,
                       struct value_list *out) {
    value before = scene->current[finder->variable], after = scene->next[finder->variable];
    return !value_equal(before, after) && list_differences(before, after, &finder->path, out);
}

static bool list_each(struct scope *scope, const struct finder *finder, value set,
                      const struct scene *scene, struct value_list *out) {
    if (!can_list(set))
        return false;
    struct value_iterator members = set_iterate(set);
    for (value member; (member = iterator_next(&members));) {
        scope->frame.items[finder->slot] = member;
        if (!finder_list(scope, finder->parts[0], scene, out))
            return false;
    }
    return true;
}

struct solutions {
    uint32_t argument;
    value_vector kept;
    bool is_open; /* one of them holds for any value of the argument */
};

static void keep_solution(void *context, const value *arguments) {
    struct solutions *solutions = context;
    value found = arguments[solutions->argument];
    solutions->is_open |= !found;
    if (found)
        vector_push(&solutions->kept, value_keep(found));
}

static bool list_solved(struct scope *scope, const struct finder *finder, const struct scene *scene,
                        struct value_list *out) {
    const struct atom *event = finder->atom;
    if (!event_is_possible(event, scene))
        return true;
    value *arguments = scope_arguments(scope, event->signature);
    for (uint32_t i = 0; i < event->signature.count; i++)
        if (!finder->is_given[i])
            arguments[i] = VALUE_NONE;
    struct solutions solutions = {.argument = finder->slot};
    enum answer answer = query_solve(event->query, arguments, &scene->transition, keep_solution,
                                     &solutions, &scope->error);
    /* With no limits nothing here can fail, and so leak what was kept. */
    struct value_limits limits = value_set_limits((struct value_limits){0});
    VECTOR_EACH(solution, &solutions.kept)
        value_list_push(out, nursery_adopt(*solution));
    value_set_limits(limits);
    vector_free(&solutions.kept);
    return answer != ANSWER_UNKNOWN && !solutions.is_open;
}

static bool list_from_code(struct scope *scope, const struct finder *finder,
                           const struct scene *scene, struct value_list *out) {
    value result = scope_run(scope, &finder->code, scene->current, scene->next);
    if (!result)
        return false;
    switch (finder->kind) {
    case FIND_VALUE:
        add(result, &finder->path, out);
        return true;
    case FIND_TEST:
        return result == value_bool(!finder->truth);
    case FIND_MEMBERS:
        return list_members(result, &finder->path, out);
    case FIND_UP_TO:
        return value_is_int(result) &&
               list_between(finder->path.added, value_as_int(result), &finder->path, out);
    default:
        return list_each(scope, finder, result, scene, out);
    }
}

bool finder_list(struct scope *scope, const struct finder *finder, const struct scene *scene,
                 struct value_list *out) {
    if (!finder)
        return false;
    switch (finder->kind) {
    case FIND_FIRST:
        for (size_t i = 0, listed = out->count; i < finder->count; i++, out->count = listed)
            if (finder_list(scope, finder->parts[i], scene, out))
                return true;
        return false;
    case FIND_UNION:
        for (size_t i = 0; i < finder->count; i++)
            if (!finder_list(scope, finder->parts[i], scene, out))
                return false;
        return true;
    case FIND_WRITE:
        return list_write(finder, scene, out);
    case FIND_SOLVED:
        return list_solved(scope, finder, scene, out);
    default:
        return list_from_code(scope, finder, scene, out);
    }
}
