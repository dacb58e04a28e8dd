#include "wire/sender.h"

#include "wire/events.h"
#include "wire/frames.h"
#include "wire_format.h"

enum {
    FULL_BATCH_SIZE = 64 << 10,
    FULL_BATCH_EVENTS = 1024,
    /* Leaves room for a batch that was nearly full, and for each field's tag and length. */
    LARGEST_EVENT = WIRE_MAX_FRAME - 2 * FULL_BATCH_SIZE,
    FIELD_OVERHEAD = 5,
};

struct wire_sender {
    struct name_table names;
    size_t names_sent;

    Ghostlock__Batch batch; /* its events stand in `events` */
    Ghostlock__Event *events[FULL_BATCH_EVENTS];
    size_t batch_size;
    struct batch_context context;
    struct arena arena;
    struct text scratch;

    struct frame_reader replies;
    bool welcomed;
    uint64_t sent, acknowledged;
};

struct wire_sender *wire_sender_new(const struct datum *node, const char *token, struct text *out) {
    struct wire_sender *sender = must_zalloc(sizeof *sender);
    ghostlock__batch__init(&sender->batch);
    wire_value_write(&sender->scratch, node, NULL, NAME_KEYS);

    Ghostlock__Hello hello = GHOSTLOCK__HELLO__INIT;
    hello.has_version = hello.has_node = true;
    hello.version = WIRE_VERSION;
    hello.node = (ProtobufCBinaryData){sender->scratch.length, (uint8_t *)sender->scratch.bytes};
    hello.has_token = token != NULL;
    hello.token = (ProtobufCBinaryData){token ? strlen(token) : 0, (uint8_t *)token};
    Ghostlock__NodeFrame frame = GHOSTLOCK__NODE_FRAME__INIT;
    frame.hello = &hello;
    text_add(out, WIRE_PREAMBLE);
    frame_write(out, &frame.base);
    return sender;
}

void wire_sender_free(struct wire_sender *sender) {
    if (!sender)
        return;
    name_table_free(&sender->names);
    arena_free(&sender->arena);
    text_free(&sender->scratch);
    frame_reader_free(&sender->replies);
    free(sender);
}

static void write_batch(struct wire_sender *sender, struct text *out) {
    Ghostlock__Batch *batch = &sender->batch;
    batch->events = sender->events;
    batch->n_names = sender->names.names.count - sender->names_sent;
    batch->names = arena_alloc(&sender->arena, batch->n_names * sizeof *batch->names);
    for (size_t i = 0; i < batch->n_names; i++) {
        const struct datum *name = &sender->names.names.items[sender->names_sent++];
        batch->names[i] = (ProtobufCBinaryData){name->count, (uint8_t *)name->string};
    }
    Ghostlock__NodeFrame frame = GHOSTLOCK__NODE_FRAME__INIT;
    frame.batch = batch;
    frame_write(out, &frame.base);
    sender->sent++;
}

void wire_sender_flush(struct wire_sender *sender, struct text *out) {
    if (sender->batch.n_events || sender->names_sent < sender->names.names.count)
        write_batch(sender, out);
    ghostlock__batch__init(&sender->batch);
    sender->batch_size = 0;
    sender->context = (struct batch_context){0};
    arena_reset(&sender->arena);
}

static bool continues_batch(const Ghostlock__Batch *batch, const struct event *event) {
    bool numbered = event->seq != SEQ_NONE;
    return batch->run == event->run && batch->clock_error == (uint64_t)event->clock_error &&
           batch->has_first_seq == numbered &&
           (!numbered || batch->first_seq + batch->n_events == (uint64_t)event->seq);
}

static void begin_batch(Ghostlock__Batch *batch, const struct event *event) {
    batch->has_run = event->run != 0;
    batch->run = event->run;
    batch->has_clock_error = event->clock_error != 0;
    batch->clock_error = (uint64_t)event->clock_error;
    batch->has_first_seq = event->seq != SEQ_NONE;
    batch->first_seq = (uint64_t)event->seq;
}

bool wire_sender_add(struct wire_sender *sender, const struct event *event, struct text *out,
                     struct error *error) {
    if (sender->batch.n_events && !continues_batch(&sender->batch, event))
        wire_sender_flush(sender, out);
    if (!sender->batch.n_events)
        begin_batch(&sender->batch, event);

    size_t name = sender->names.names.count;
    Ghostlock__Event *message = arena_alloc(&sender->arena, sizeof *message);
    event_to_message(event, &sender->context, &sender->names, &sender->arena, &sender->scratch,
                     message);
    size_t size = FIELD_OVERHEAD + ghostlock__event__get_packed_size(message);
    for (; name < sender->names.names.count; name++)
        size += FIELD_OVERHEAD + sender->names.names.items[name].count;
    if (size > LARGEST_EVENT) {
        wire_sender_flush(sender, out); /* the context has moved on, so the batch cannot */
        return error_fail(error, "the event takes %zu bytes on the wire, and the limit is %d", size,
                          LARGEST_EVENT);
    }
    sender->events[sender->batch.n_events++] = message;
    sender->batch_size += size;
    if (sender->batch_size >= FULL_BATCH_SIZE || sender->batch.n_events == FULL_BATCH_EVENTS)
        wire_sender_flush(sender, out);
    return true;
}

void wire_sender_finish(struct wire_sender *sender, struct text *out) {
    wire_sender_flush(sender, out);
    Ghostlock__Goodbye goodbye = GHOSTLOCK__GOODBYE__INIT;
    Ghostlock__NodeFrame frame = GHOSTLOCK__NODE_FRAME__INIT;
    frame.goodbye = &goodbye;
    frame_write(out, &frame.base);
}

static bool take_reply(struct wire_sender *sender, const Ghostlock__DaemonFrame *frame,
                       struct error *error) {
    if (frame->refusal)
        return error_fail(error, "the daemon refused: %s",
                          frame->refusal->reason ? frame->refusal->reason : "it gave no reason");
    sender->welcomed |= frame->welcome != NULL;
    if (frame->ack && frame->ack->batches > sender->sent)
        return error_fail(error, "the daemon acknowledged more than was sent");
    if (frame->ack)
        sender->acknowledged = frame->ack->batches;
    return true;
}

bool wire_sender_receive(struct wire_sender *sender, const char *bytes, size_t length,
                         struct error *error) {
    frame_reader_feed(&sender->replies, bytes, length);
    ProtobufCMessage *frame;
    enum frame_outcome outcome;
    while ((outcome = frame_read(&sender->replies, &ghostlock__daemon_frame__descriptor,
                                 WIRE_MAX_SMALL_FRAME, &frame, error)) == FRAME_READ)
        if (!take_reply(sender, (const Ghostlock__DaemonFrame *)frame, error))
            return false;
    if (outcome != FRAME_INCOMPLETE)
        error_prefix(error, "the other end does not answer as monitord does: ");
    return outcome == FRAME_INCOMPLETE;
}

bool wire_sender_settled(const struct wire_sender *sender) {
    return sender->welcomed && !sender->batch.n_events && sender->acknowledged == sender->sent;
}
