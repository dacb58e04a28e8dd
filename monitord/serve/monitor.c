#include "serve/monitor.h"

#include "base/vector.h"
#include "order/section.h"
#include "report/report.h"

enum { LARGEST_CHECKPOINT = 900 << 20 }; /* SQLite takes no row of over 10^9 bytes */

struct member {
    size_t connections;
    bool loss_shows;      /* on every one of them */
    bool sent_everything; /* so one of them said, and none has joined since */
    struct datum node;
    struct arena arena;
};

static void join(struct monitor *monitor, const struct datum *node, bool loss_shows) {
    struct member *member = table_find(&monitor->roster, name_key(node), NULL, NULL);
    if (!member) {
        member = must_zalloc(sizeof *member);
        member->node = datum_copy(&member->arena, node);
        member->loss_shows = true;
        table_add(&monitor->roster, name_key(node), member);
    }
    member->connections++;
    member->loss_shows &= loss_shows;
    member->sent_everything = false;
}

static void free_member(struct member *member) {
    arena_free(&member->arena);
    free(member);
}

static void leave(struct monitor *monitor, const struct datum *node, bool sent_everything) {
    struct member *member = table_find(&monitor->roster, name_key(node), NULL, NULL);
    if (!member)
        return;
    member->sent_everything |= sent_everything;
    if (--member->connections)
        return;
    engine_node_left(monitor->engine, node, member->sent_everything);
    table_remove(&monitor->roster, name_key(node), member);
    free_member(member);
}

/* The checkpoint's ledger knows nothing of the ids that were given out after it. */
static bool restore(struct monitor *monitor, const struct datum *checkpoint, struct error *error) {
    if (checkpoint->kind != DATUM_STRING)
        return error_fail(error, "its checkpoint is damaged");
    bool restored = engine_restore(monitor->engine, checkpoint->string, checkpoint->count, error);
    publisher_continue_from(&monitor->publisher, monitor->publisher.known_id);
    return restored;
}

/* Returns what the engine does, for an event, for work or for a checkpoint. */
static bool perform(struct monitor *monitor, const struct call *call, struct error *error) {
    switch (call->type) {
    case CALL_EVENT:
        return engine_accept(monitor->engine, call->event, error);
    case CALL_WORK:
        return engine_work(monitor->engine, (uint64_t)call->number);
    case CALL_RESTORE:
        return restore(monitor, &call->text, error);
    case CALL_CLOCK:
        monitor->clock = call->number;
        engine_set_clock(monitor->engine, monitor->clock);
        break;
    case CALL_EXPECT:
        engine_expect_node(monitor->engine);
        break;
    case CALL_JOIN:
        join(monitor, &call->who, call->flag);
        break;
    case CALL_LEAVE:
        leave(monitor, &call->who, call->flag);
        break;
    case CALL_SKIP:
        engine_skip_input(monitor->engine, call->flag ? &call->who : NULL, NULL, 0,
                          call->text.kind == DATUM_STRING ? call->text.string : "");
        break;
    case CALL_CONTEST:
        publisher_contest(&monitor->publisher, &call->who, call->number);
        break;
    case CALL_RECALL:
        publisher_expect(&monitor->publisher, (uint64_t)call->number, (uint64_t)call->who.integer);
        break;
    case CALL_PLACE:
    case CALL_CUT_OFF:
    case CALL_TYPE_COUNT:
        break;
    }
    return true;
}

static bool make_call(struct monitor *monitor, const struct call *call, struct error *error) {
    if (monitor->journal)
        journal_write(monitor->journal, call);
    monitor->has_input |= call->type != CALL_CLOCK && call->type != CALL_WORK;
    return monitor->forward ? monitor->forward(monitor->context, call, error)
                            : perform(monitor, call, error);
}

bool monitor_init(struct monitor *monitor, struct model *model,
                  const struct engine_options *options, struct printer *printer,
                  struct error *error) {
    *monitor = (struct monitor){0};
    publisher_init(&monitor->publisher, printer);
    monitor->engine = engine_new(model, options, &monitor->publisher.ledger, error);
    return monitor->engine;
}

void monitor_free(struct monitor *monitor) {
    struct member *member;
    TABLE_EACH(member, &monitor->roster)
        free_member(member);
    table_free(&monitor->roster);
    if (monitor->engine)
        engine_free(monitor->engine);
    publisher_free(&monitor->publisher);
}

bool monitor_accept(struct monitor *monitor, const struct event *event, struct error *error) {
    return make_call(monitor, &(struct call){.type = CALL_EVENT, .event = event}, error);
}

void monitor_skip(struct monitor *monitor, const struct datum *node, const char *format, ...) {
    struct text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&message, format, arguments);
    va_end(arguments);
    struct call call = {.type = CALL_SKIP, .flag = node, .text = datum_literal(message.bytes)};
    if (node)
        call.who = *node;
    make_call(monitor, &call, NULL);
    text_free(&message);
}

void monitor_pass_time(struct monitor *monitor, nanos duration) {
    make_call(monitor, &(struct call){.type = CALL_CLOCK, .number = monitor->clock + duration},
              NULL);
}

bool monitor_work(struct monitor *monitor, uint64_t ticks) {
    return make_call(monitor, &(struct call){.type = CALL_WORK, .number = (int64_t)ticks}, NULL);
}

void monitor_expect_node(struct monitor *monitor) {
    make_call(monitor, &(struct call){.type = CALL_EXPECT}, NULL);
}

void monitor_contest(struct monitor *monitor, const struct datum *instance, nanos since) {
    make_call(monitor, &(struct call){.type = CALL_CONTEST, .who = *instance, .number = since},
              NULL);
}

void monitor_join(struct monitor *monitor, const struct datum *node, bool loss_shows) {
    make_call(monitor, &(struct call){.type = CALL_JOIN, .who = *node, .flag = loss_shows}, NULL);
}

void monitor_leave(struct monitor *monitor, const struct datum *node, bool sent_everything) {
    make_call(monitor, &(struct call){.type = CALL_LEAVE, .who = *node, .flag = sent_everything},
              NULL);
}

struct engine_figures monitor_figures(const struct monitor *monitor) {
    struct engine_figures figures = engine_figures(monitor->engine);
    if (!monitor->widen)
        return figures;
    struct arena arena = {0};
    struct datum summary = monitor_summary(monitor, &arena);
    figures.sections = (uint64_t)datum_get(&summary, "sections")->integer;
    figures.unchecked = (uint64_t)datum_get(&summary, "unchecked")->integer;
    figures.inferred = (uint64_t)datum_get(&summary, "inferred")->integer;
    figures.lost = (uint64_t)datum_get(&summary, "lost")->integer;
    figures.instances = (uint64_t)datum_get(&summary, "instances")->integer;
    figures.nodes = (uint64_t)datum_get(&summary, "nodes")->integer;
    arena_free(&arena);
    return figures;
}

struct datum monitor_summary(const struct monitor *monitor, struct arena *arena) {
    struct datum summary =
        report_summary(monitor->engine, publisher_verdict(&monitor->publisher), arena);
    if (monitor->widen)
        monitor->widen(monitor->context, &summary, arena);
    return summary;
}

bool monitor_save(struct monitor *monitor, struct text *calls) {
    struct text state = {0};
    bool saved = engine_save(monitor->engine, &state) && state.length <= LARGEST_CHECKPOINT;
    if (saved) {
        struct datum bytes = {.kind = DATUM_STRING, .count = state.length, .string = state.bytes};
        journal_write(calls, &(struct call){.type = CALL_RESTORE, .text = bytes});
        journal_write(calls, &(struct call){.type = CALL_CLOCK, .number = monitor->clock});
        const struct member *member;
        TABLE_EACH(member, &monitor->roster)
            for (size_t i = 0; i < member->connections; i++)
                journal_write(calls, &(struct call){.type = CALL_JOIN,
                                                    .flag = member->loss_shows,
                                                    .who = member->node});
        publisher_save(&monitor->publisher, calls);
    }
    text_free(&state);
    return saved;
}

/* An event that is refused was refused the first time too, and the next call says so. */
bool monitor_replay(void *monitor, const struct call *call, struct error *error) {
    return perform(monitor, call, error) || call->type != CALL_RESTORE;
}

void monitor_drop_connections(struct monitor *monitor) {
    VECTOR(struct member) gone = {0};
    struct arena arena = {0};
    struct member *member;
    TABLE_EACH(member, &monitor->roster) {
        vector_push(&gone, *member);
        vector_last(&gone).node = datum_copy(&arena, &member->node);
    }
    VECTOR_EACH(each, &gone) {
        if (!each->loss_shows)
            monitor_skip(monitor, &each->node,
                         "the daemon stopped while this node was connected, and without `seq` on "
                         "its events nothing shows whether some were lost");
        for (size_t i = 0; i < each->connections; i++)
            monitor_leave(monitor, &each->node, false);
    }
    vector_free(&gone);
    arena_free(&arena);
}
