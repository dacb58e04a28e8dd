#include "serve/voices.h"

#include "order/section.h"

enum { MOST_NODES = 65536, MOST_EARLY = 65536 };

struct voice {
    struct datum node;
    bool joined;    /* else only a skipped line has named it, and it owes a gap */
    bool has_ended; /* a tick would start it again */
};

void voices_free(struct voices *voices) {
    table_free(&voices->nodes);
    vector_free(&voices->early);
    arena_free(&voices->arena);
}

bool voices_are_too_many(const struct voices *voices, struct error *error) {
    bool too_many = voices->nodes.count > MOST_NODES;
    if (too_many)
        error_set(error, "one connection may speak for at most %d nodes", MOST_NODES);
    return too_many;
}

static struct voice *find_voice(struct voices *voices, const struct datum *node) {
    if (!voices->last || !datum_identical(&voices->last->node, node))
        voices->last = table_find(&voices->nodes, name_key(node), NULL, NULL);
    return voices->last;
}

static struct voice *add_voice(struct voices *voices, const struct datum *node) {
    struct voice *voice = arena_zalloc(&voices->arena, sizeof *voice);
    voice->node = datum_copy(&voices->arena, node);
    table_add(&voices->nodes, name_key(node), voice);
    return voice;
}

static void join(struct voices *voices, struct voice *voice, const struct event *first) {
    monitor_join(voices->peer->intake->monitor, &voice->node, first->seq != SEQ_NONE);
    voice->joined = true;
}

static bool has_place(const struct event *event) {
    return event->time != TIME_NONE || event->step.clock.kind != DATUM_NULL;
}

static void note_instance(struct voices *voices, const struct datum *instance) {
    struct intake *intake = voices->peer->intake;
    arrivals_note(&intake->arrivals, voices->peer->visit, instance, voices->times == TIMES_STAMPED,
                  intake->monitor);
}

static void decide(struct voices *voices, enum line_times times) {
    voices->times = times;
    VECTOR_EACH(instance, &voices->early)
        note_instance(voices, instance);
    vector_free(&voices->early);
}

static void note_event(struct voices *voices, const struct event *event, enum line_times times) {
    if (times != voices->times)
        decide(voices, times);
    if (!concerns_an_instance(event))
        return;
    note_instance(voices, &event->instance);
    if (times == TIMES_UNDECIDED && !has_place(event) && voices->early.count < MOST_EARLY)
        vector_push(&voices->early, datum_copy(&voices->arena, &event->instance));
}

bool voices_deliver(struct voices *voices, struct event *event, struct error *error) {
    struct intake *intake = voices->peer->intake;
    enum line_times times = voices->times;
    if (event->type <= EVENT_RELEASE)
        times = has_place(event) ? TIMES_GIVEN : TIMES_STAMPED;
    if (voices->times != TIMES_UNDECIDED && times != voices->times)
        return error_fail(error, "sections with times and sections without cannot share a "
                                 "connection");
    struct voice *voice = find_voice(voices, &event->node);
    if (voice && !voice->joined) {
        join(voices, voice, event);
        monitor_skip(intake->monitor, &voice->node, "%s: an earlier line of this node was skipped",
                     voices->peer->name);
    }
    if (times == TIMES_STAMPED)
        arrivals_stamp(&intake->arrivals, event);
    if (!monitor_accept(intake->monitor, event, error))
        return false;
    if (!voice)
        join(voices, voice = add_voice(voices, &event->node), event);
    voice->has_ended = event->type == EVENT_END;
    note_event(voices, event, times);
    return true;
}

void voices_skip(struct voices *voices, const struct datum *node, const char *message) {
    struct monitor *monitor = voices->peer->intake->monitor;
    size_t gaps = 0;
    struct voice *voice = node ? find_voice(voices, node) : NULL;
    if (!node) {
        TABLE_EACH(voice, &voices->nodes) {
            if (voice->joined && !voice->has_ended) {
                monitor_skip(monitor, &voice->node, "%s", message);
                gaps++;
            }
        }
    } else if (!voice && node->kind != DATUM_NULL) {
        add_voice(voices, node);
    }
    if (!gaps)
        monitor_skip(monitor, voice && voice->joined ? node : NULL, "%s", message);
}

void voices_tick(struct voices *voices) {
    if (voices->times != TIMES_STAMPED)
        return;
    struct intake *intake = voices->peer->intake;
    struct event tick = event_blank();
    tick.type = EVENT_TICK;
    tick.time = arrivals_next_stamp(&intake->arrivals);
    struct voice *voice;
    TABLE_EACH(voice, &voices->nodes) {
        struct error ignored;
        tick.node = voice->node;
        if (voice->joined && !voice->has_ended)
            monitor_accept(intake->monitor, &tick, &ignored);
    }
}

void voices_leave(struct voices *voices, bool sent_everything) {
    if (voices->times == TIMES_UNDECIDED && voices->early.count)
        decide(voices, TIMES_STAMPED);
    voices_tick(voices);
    struct voice *voice;
    TABLE_EACH(voice, &voices->nodes)
        if (voice->joined)
            monitor_leave(voices->peer->intake->monitor, &voice->node, sent_everything);
}
