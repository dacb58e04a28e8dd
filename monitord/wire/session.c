#include "wire/session.h"

#include "base/token.h"
#include "wire/events.h"
#include "wire/frames.h"
#include "wire/shape.h"
#include "wire_format.h"

#include <assert.h>

enum phase { AWAITING_PREAMBLE, AWAITING_HELLO, GREETED, OVER };

struct wire_session {
    const struct wire_host *host;
    enum phase phase;
    bool finished;
    size_t preamble_matched;
    bool preamble_wrong;
    struct frame_reader frames;
    struct name_table names;
    struct datum node; /* lives with the names */
    bool named;

    const Ghostlock__Batch *batch; /* being yielded, or NULL */
    size_t next_event;
    struct batch_context context;
    struct arena event_arena;
    uint64_t position, acknowledged;
};

bool wire_begins_frames(char first) {
    return first == WIRE_PREAMBLE[0];
}

struct wire_session *wire_session_new(const struct wire_host *host) {
    struct wire_session *session = must_zalloc(sizeof *session);
    session->host = host;
    return session;
}

void wire_session_free(struct wire_session *session) {
    if (!session)
        return;
    frame_reader_free(&session->frames);
    name_table_free(&session->names);
    arena_free(&session->event_arena);
    free(session);
}

void wire_session_feed(struct wire_session *session, const char *bytes, size_t length) {
    for (; length && session->phase == AWAITING_PREAMBLE; length--) {
        session->preamble_wrong |= *bytes++ != WIRE_PREAMBLE[session->preamble_matched++];
        if (session->preamble_matched == WIRE_PREAMBLE_SIZE)
            session->phase = AWAITING_HELLO;
    }
    if (session->phase != OVER)
        frame_reader_feed(&session->frames, bytes, length);
}

/* Yields false, for the caller to return. */
static bool refuse(struct wire_session *session, Ghostlock__Refusal__Cause cause,
                   const char *reason, struct text *reply) {
    Ghostlock__Refusal refusal = GHOSTLOCK__REFUSAL__INIT;
    refusal.has_cause = true;
    refusal.cause = cause;
    refusal.reason = (char *)reason;
    Ghostlock__DaemonFrame frame = GHOSTLOCK__DAEMON_FRAME__INIT;
    frame.refusal = &refusal;
    frame_write(reply, &frame.base);
    session->phase = OVER;
    return false;
}

void wire_session_refuse(struct wire_session *session, const char *reason, struct text *reply) {
    if (session->phase != OVER)
        refuse(session, GHOSTLOCK__REFUSAL__CAUSE__UNAVAILABLE, reason, reply);
}

static bool read_node(struct wire_session *session, const Ghostlock__Hello *hello,
                      struct error *error) {
    struct event probe = event_blank();
    if (hello->has_node && !wire_value_read(hello->node.data, hello->node.len, &session->names,
                                            &session->names.arena, &probe.node, error)) {
        error_prefix(error, "in \"node\": ");
        return false;
    }
    session->node = probe.node;
    return event_check_shape(&probe, error);
}

static void welcome(const struct wire_host *host, struct text *reply) {
    Ghostlock__Welcome message = GHOSTLOCK__WELCOME__INIT;
    message.has_version = message.has_epoch = true;
    message.version = WIRE_VERSION;
    message.clock = (char *)host->clock;
    message.epoch = host->epoch;
    Ghostlock__DaemonFrame frame = GHOSTLOCK__DAEMON_FRAME__INIT;
    frame.welcome = &message;
    frame_write(reply, &frame.base);
}

static bool greet(struct wire_session *session, const Ghostlock__Hello *hello, struct text *reply,
                  struct error *error) {
    Ghostlock__Refusal__Cause cause = GHOSTLOCK__REFUSAL__CAUSE__MALFORMED;
    if (!hello) {
        error_set(error, "the first frame must be a Hello");
    } else if (hello->version < WIRE_VERSION) {
        cause = GHOSTLOCK__REFUSAL__CAUSE__VERSION;
        error_set(error, "the node speaks version %u of the wire format, and the daemon version %d",
                  hello->version, WIRE_VERSION);
    } else if (session->host->token &&
               !token_matches(session->host->token, (const char *)hello->token.data,
                              hello->token.len)) {
        cause = GHOSTLOCK__REFUSAL__CAUSE__TOKEN;
        error_set(error, hello->token.len ? "the token is wrong" : "a token is needed");
    } else if (read_node(session, hello, error)) {
        session->phase = GREETED;
        session->named = true;
        welcome(session->host, reply);
        return true;
    }
    return refuse(session, cause, error->message, reply);
}

static void echo(const Ghostlock__Probe *probe, nanos now, struct text *reply) {
    Ghostlock__Echo message = GHOSTLOCK__ECHO__INIT;
    message.has_sent = message.has_time = true;
    message.sent = probe->sent;
    message.time = now;
    Ghostlock__DaemonFrame frame = GHOSTLOCK__DAEMON_FRAME__INIT;
    frame.echo = &message;
    frame_write(reply, &frame.base);
}

static bool admit_batch(struct wire_session *session, const Ghostlock__Batch *batch,
                        struct error *error) {
    if (batch->n_events > WIRE_MAX_BATCH_EVENTS)
        return error_fail(error, "a batch has %zu events, and the limit is %d", batch->n_events,
                          WIRE_MAX_BATCH_EVENTS);
    if (batch->first_seq > (uint64_t)INT64_MAX + 1 - batch->n_events ||
        batch->clock_error > INT64_MAX)
        return error_fail(error, "a batch's first_seq or clock_error is too large");
    for (size_t i = 0; i < batch->n_names; i++)
        if (!name_table_add(&session->names, batch->names[i].data, batch->names[i].len, error))
            return false;
    session->batch = batch;
    session->next_event = 0;
    session->context = (struct batch_context){0};
    session->finished = false;
    return true;
}

static bool take_frame(struct wire_session *session, const Ghostlock__NodeFrame *frame, nanos now,
                       struct text *reply, struct error *error) {
    if (session->phase == AWAITING_HELLO)
        return greet(session, frame->hello, reply, error);
    if (frame->hello || !!frame->batch + !!frame->probe + !!frame->goodbye > 1) {
        error_set(error, "a frame must hold one Batch, Probe or Goodbye");
        return refuse(session, GHOSTLOCK__REFUSAL__CAUSE__MALFORMED, error->message, reply);
    }
    if (frame->batch && !admit_batch(session, frame->batch, error))
        return refuse(session, GHOSTLOCK__REFUSAL__CAUSE__TOO_LARGE, error->message, reply);
    if (frame->probe)
        echo(frame->probe, now, reply);
    session->finished |= frame->goodbye != NULL;
    return true;
}

/* False if no frame is whole, or the session is over. */
static bool read_frame(struct wire_session *session, nanos now, struct text *reply,
                       struct error *error) {
    if (session->preamble_wrong) {
        error_set(error, "the connection begins with neither JSON nor ghostlock's preamble");
        return refuse(session, GHOSTLOCK__REFUSAL__CAUSE__MALFORMED, error->message, reply);
    }
    size_t limit = session->phase == GREETED ? WIRE_MAX_FRAME : WIRE_MAX_SMALL_FRAME;
    ProtobufCMessage *frame;
    switch (
        frame_read(&session->frames, &ghostlock__node_frame__descriptor, limit, &frame, error)) {
    case FRAME_READ:
        return take_frame(session, (const Ghostlock__NodeFrame *)frame, now, reply, error);
    case FRAME_MALFORMED:
        return refuse(session, GHOSTLOCK__REFUSAL__CAUSE__MALFORMED, error->message, reply);
    case FRAME_TOO_LARGE:
        return refuse(session, GHOSTLOCK__REFUSAL__CAUSE__TOO_LARGE, error->message, reply);
    default:
        return false;
    }
}

static void end_batch_if_yielded(struct wire_session *session) {
    const Ghostlock__Batch *batch = session->batch;
    if (batch && session->next_event == batch->n_events + !!batch->has_watermark) {
        session->batch = NULL;
        session->position++;
    }
}

static bool yield_event(struct wire_session *session, struct event *event, struct error *error) {
    const Ghostlock__Batch *batch = session->batch;
    size_t index = session->next_event++;
    *event = event_blank();
    event->node = session->node;
    event->run = batch->run;
    event->clock_error = (nanos)batch->clock_error;
    if (index == batch->n_events) {
        event->type = EVENT_TICK;
        event->time = batch->watermark;
        return event_check_shape(event, error);
    }
    if (batch->has_first_seq)
        event->seq = (int64_t)(batch->first_seq + index);
    arena_reset(&session->event_arena);
    return event_from_message(batch->events[index], &session->context, &session->names,
                              &session->frames.arena, &session->event_arena, event, error);
}

enum wire_outcome wire_session_next(struct wire_session *session, nanos now, struct event *event,
                                    struct text *reply, struct error *error) {
    if (session->phase == OVER) {
        error_set(error, "the connection was refused");
        return WIRE_REFUSED;
    }
    while (!session->batch) {
        if (!read_frame(session, now, reply, error))
            return session->phase == OVER ? WIRE_REFUSED : WIRE_STARVED;
        end_batch_if_yielded(session);
    }
    bool good = yield_event(session, event, error);
    if (!good)
        error_prefix(error, "event %zu of batch %ju: ", session->next_event,
                     (uintmax_t)session->position + 1);
    end_batch_if_yielded(session);
    return good ? WIRE_EVENT : WIRE_SKIPPED;
}

const struct datum *wire_session_node(const struct wire_session *session) {
    return session->named ? &session->node : NULL;
}

bool wire_session_finished(const struct wire_session *session) {
    return session->finished;
}

uint64_t wire_session_position(const struct wire_session *session) {
    return session->position;
}

void wire_session_acknowledge(struct wire_session *session, uint64_t position, struct text *reply) {
    assert(position <= session->position);
    if (position <= session->acknowledged || session->phase == OVER)
        return;
    session->acknowledged = position;
    Ghostlock__Ack ack = GHOSTLOCK__ACK__INIT;
    ack.has_batches = true;
    ack.batches = position;
    Ghostlock__DaemonFrame frame = GHOSTLOCK__DAEMON_FRAME__INIT;
    frame.ack = &ack;
    frame_write(reply, &frame.base);
}
