/* Trace files, made ready to be sent as live nodes would have sent them: each event has its node
 * and its times, they stand in an order of sending, and a watermark is known at every point. */
#pragma once

#include "order/sorter.h"
#include "trace/reader.h"

struct role {
    struct datum node;
    size_t index;
    /* A tick from it could claim too much: it lost events, whose times nobody knows. */
    bool must_not_tick;
    int64_t last_seq;
    bool has_ended;
};

struct script {
    enum timing timing;
    struct sorter sorter; /* a letter that is not `timed` has its stamp in `acquire`, if any */
    VECTOR(struct role *) roles;
    struct table roles_by_key;
    struct arena arena;
};

struct script_setting {
    const char *const *paths;
    size_t path_count;
    struct trace_options trace;
    nanos start, skew; /* untimed lines are stamped from `start`, more than `skew` apart */
    void (*warn)(const char *message);
};

/* Free the script even if this fails. */
bool script_load(struct script *script, const struct script_setting *setting, struct error *error);
void script_free(struct script *script);

static inline struct role *script_role(const struct script *script, const struct letter *letter) {
    return table_find(&script->roles_by_key, letter->node_key, NULL, NULL);
}

/* With its stamp. Valid until the next call. */
const struct event *script_event(struct script *script, const struct letter *letter);
