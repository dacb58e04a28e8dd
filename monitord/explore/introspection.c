/* What a model learns of the search through TLCGet, and asks of it through TLCSet. */
#include "explore/explorer.h"

#include "value/function.h"

struct field {
    const char *name;
    value content;
};

static value record_of(const struct field *fields, size_t count) {
    value record = VALUE_EMPTY_SEQUENCE;
    for (size_t i = 0; i < count; i++)
        record = function_put(record, value_cstring(fields[i].name), fields[i].content);
    return record;
}

static value statistics(const struct explorer *explorer) {
    const struct explore_counts *counts = &explorer->result->counts;
    const struct field fields[] = {
        {"generated", value_int((int64_t)counts->generated)},
        {"distinct", value_int((int64_t)counts->distinct)},
        {"queue", value_int((int64_t)counts->queued)},
        {"diameter", value_int((int64_t)counts->depth)},
        {"duration", value_int(explorer->elapsed / SECOND)},
        {"initial", value_int((int64_t)explorer->initial_count)},
        {"worker", value_int(0)},
    };
    return record_of(fields, COUNT_OF(fields));
}

static value configuration(const struct explorer *explorer) {
    const struct field fields[] = {
        {"mode", value_cstring("bfs")},
        {"worker", value_int(1)},
        {"deadlock", value_bool(explorer->spec->check_deadlock)},
    };
    return record_of(fields, COUNT_OF(fields));
}

static value get(void *context, const char *name) {
    const struct explorer *explorer = context;
    if (!strcmp(name, "level"))
        return value_int((int64_t)explorer->level + explorer->judging_successor);
    if (!strcmp(name, "config"))
        return configuration(explorer);
    value all = statistics(explorer);
    return strcmp(name, "stats") ? function_find(all, value_cstring(name)) : all;
}

static bool set(void *context, const char *name, value setting) {
    struct explorer *explorer = context;
    if (strcmp(name, "exit") != 0)
        return false;
    explorer->exit_requested |= value_as_bool(setting);
    return true;
}

struct eval_checker explorer_as_checker(struct explorer *explorer) {
    return (struct eval_checker){explorer, get, set};
}
