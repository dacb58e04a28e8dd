/* Any bytes after the handshake, or in its place. Each event that comes out must also come back
 * unchanged through a sender and a second session. */
#include "fuzz.h"
#include "wire/sender.h"
#include "wire/session.h"
#include "wire_format.h"

static const struct wire_host host = {.clock = "clock"};

static bool same_event(const struct event *a, const struct event *b) {
    const struct step_fields *x = &a->step, *y = &b->step;
    return a->type == b->type && a->unknown == b->unknown && a->run == b->run && a->seq == b->seq &&
           a->lost == b->lost && a->time == b->time && a->release == b->release &&
           a->opened == b->opened && a->clock_error == b->clock_error && x->stutter == y->stutter &&
           datum_identical(&a->thread, &b->thread) && datum_identical(&a->instance, &b->instance) &&
           datum_identical(&x->action, &y->action) && datum_identical(&x->args, &y->args) &&
           datum_identical(&x->before, &y->before) && datum_identical(&x->after, &y->after) &&
           datum_identical(&x->updates, &y->updates) && datum_identical(&x->guards, &y->guards) &&
           datum_identical(&x->claims, &y->claims) && datum_identical(&x->clock, &y->clock) &&
           datum_identical(&x->at, &y->at);
}

static void require_round_trip(const struct event *event, struct error *error) {
    struct text bytes = {0}, reply = {0};
    struct event again;
    struct wire_sender *sender = wire_sender_new(&(struct datum){0}, NULL, &bytes);
    struct wire_session *session = wire_session_new(&host);
    if (wire_sender_add(sender, event, &bytes, error)) {
        wire_sender_finish(sender, &bytes);
        wire_session_feed(session, bytes.bytes, bytes.length);
        fuzz_require(wire_session_next(session, 0, &again, &reply, error) == WIRE_EVENT);
        fuzz_require(same_event(event, &again));
    }
    wire_session_free(session);
    wire_sender_free(sender);
    text_free(&bytes);
    text_free(&reply);
}

static void feed(struct wire_session *session, const void *bytes, size_t size, struct text *reply) {
    struct event event;
    struct error error;
    enum wire_outcome outcome;
    wire_session_feed(session, bytes, size);
    while ((outcome = wire_session_next(session, 0, &event, reply, &error)) < WIRE_STARVED)
        if (outcome == WIRE_EVENT)
            require_round_trip(&event, &error);
    wire_session_acknowledge(session, wire_session_position(session), reply);
}

/* Makes the bytes a field of a message. */
static void wrap(struct text *bytes, unsigned field) {
    uint8_t front[2 * WIRE_VARINT_SIZE];
    uint8_t *end = wire_put_varint(wire_put_varint(front, field << 3 | 2), bytes->length);
    struct text message = {0};
    text_append(&message, (char *)front, (size_t)(end - front));
    text_append(&message, bytes->bytes, bytes->length);
    text_free(bytes);
    *bytes = message;
}

/* The first byte says what the rest is. protobuf-c is not instrumented, so the fuzzer would be slow
 * to find the inner layers by itself. */
enum layer { REPLIES, STREAM, FRAMES, BATCH, EVENT, VALUE, LAYER_COUNT };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!size)
        return 0;
    enum layer layer = data[0] % LAYER_COUNT;
    struct text input = {0}, hello = {0}, reply = {0};
    text_append(&input, (const char *)data + 1, size - 1);
    if (layer >= VALUE)
        wrap(&input, data[0] / LAYER_COUNT % 20);
    if (layer >= EVENT)
        wrap(&input, 2); /* Batch.events */
    if (layer >= BATCH)
        wrap(&input, 2); /* NodeFrame.batch */

    struct error error;
    struct wire_sender *sender = wire_sender_new(&(struct datum){0}, NULL, &hello);
    struct wire_session *session = wire_session_new(&host);
    if (layer == REPLIES) {
        wire_sender_receive(sender, input.bytes, input.length, &error);
    } else {
        uint8_t length[WIRE_LENGTH_SIZE];
        size_t half = input.length / 2;
        wire_put_length(length, (uint32_t)input.length);
        feed(session, hello.bytes, layer == STREAM ? WIRE_PREAMBLE_SIZE : hello.length, &reply);
        feed(session, length, layer >= BATCH ? sizeof length : 0, &reply);
        feed(session, input.bytes, half, &reply);
        feed(session, input.bytes + half, input.length - half, &reply);
    }
    wire_session_free(session);
    wire_sender_free(sender);
    text_free(&input);
    text_free(&hello);
    text_free(&reply);
    return 0;
}
