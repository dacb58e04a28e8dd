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

/* The first byte chooses what the rest is: the whole stream, frames, one batch, or replies. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!size)
        return 0;
    int mode = data[0] % 4;
    size--;
    data++;
    struct text hello = {0}, reply = {0};
    struct error error;
    struct wire_sender *sender = wire_sender_new(&(struct datum){0}, NULL, &hello);
    struct wire_session *session = wire_session_new(&host);
    if (mode == 3) {
        wire_sender_receive(sender, (const char *)data, size, &error);
    } else {
        feed(session, hello.bytes, mode ? hello.length : WIRE_PREAMBLE_SIZE, &reply);
        uint8_t front[WIRE_LENGTH_SIZE + 1 + WIRE_VARINT_SIZE] = {[WIRE_LENGTH_SIZE] = 2 << 3 | 2};
        size_t front_size = (size_t)(wire_put_varint(front + WIRE_LENGTH_SIZE + 1, size) - front);
        wire_put_length(front, (uint32_t)(front_size - WIRE_LENGTH_SIZE + size));
        feed(session, front, mode == 2 ? front_size : 0, &reply);
        feed(session, data, size / 2, &reply);
        feed(session, data + size / 2, size - size / 2, &reply);
    }
    wire_session_free(session);
    wire_sender_free(sender);
    text_free(&hello);
    text_free(&reply);
    return 0;
}
