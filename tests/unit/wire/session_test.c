#include "testing.h"
#include "wire/frames.h"
#include "wire/sender.h"
#include "wire/session.h"
#include "wire_format.h"
#include "json/json.h"

#include <ghostlock.pb-c.h>
#include <string.h>

static struct wire_host host;
static struct wire_session *session;
static struct wire_sender *sender;
static struct text bytes, reply; /* to the session, and from it */
static struct arena arena;
static struct event event;
static struct error error;

static int set_up(void **state) {
    (void)state;
    host = (struct wire_host){.token = "secret", .epoch = 77, .clock = "boot"};
    session = wire_session_new(&host);
    struct datum node = datum_literal("a");
    sender = wire_sender_new(&node, "secret", &bytes);
    return 0;
}

static int tear_down(void **state) {
    (void)state;
    wire_session_free(session);
    wire_sender_free(sender);
    text_free(&bytes);
    text_free(&reply);
    arena_free(&arena);
    return 0;
}

static struct datum parse(const char *json) {
    struct datum value;
    assert_true(json_parse(json, strlen(json), &arena, &value, &error));
    return value;
}

static enum wire_outcome next(void) {
    wire_session_feed(session, bytes.bytes, bytes.length);
    text_truncate(&bytes, 0);
    return wire_session_next(session, 1000, &event, &reply, &error);
}

static void add(const struct event *added) {
    assert_true(wire_sender_add(sender, added, &bytes, &error));
}

static void add_batch(Ghostlock__Batch *batch) {
    Ghostlock__NodeFrame frame = GHOSTLOCK__NODE_FRAME__INIT;
    frame.batch = batch;
    frame_write(&bytes, &frame.base);
}

/* The node must be told too. */
static void expect_refusal(const char *reason) {
    assert_int_equal(next(), WIRE_REFUSED);
    assert_non_null(strstr(error.message, reason));
    assert_false(wire_sender_receive(sender, reply.bytes, reply.length, &error));
    assert_non_null(strstr(error.message, reason));
    assert_int_equal(next(), WIRE_REFUSED);
}

static void every_field_arrives_even_a_byte_at_a_time(void **state) {
    (void)state;
    struct event sent = {
        .type = EVENT_SECTION,
        .unknown = true,
        .thread = parse("\"t\""),
        .instance = parse("7"),
        .run = UINT64_MAX,
        .seq = INT64_MAX,
        .time = INT64_MIN + 1,
        .release = INT64_MAX - 1,
        .opened = 5,
        .clock_error = 9,
        .step = {parse("\"Move\""), parse("[1]"), parse("{\"x\": 1}"), parse("{\"x\": 2}"),
                 parse("{\"s\": [{\"op\": \"Add\", \"path\": [], \"args\": [1]}]}"),
                 parse("[[\"Account\", 1]]"),
                 parse("[{\"guard\": null, \"predicate\": \"P\", \"args\": []}]"),
                 parse("{\"a\": 3}"), parse("\"x.c:1\""), false}};
    add(&sent);
    wire_sender_flush(sender, &bytes);
    assert_true(wire_begins_frames(bytes.bytes[0]));
    for (size_t i = 0; i < bytes.length; i++) {
        wire_session_feed(session, bytes.bytes + i, 1);
        assert_int_equal(wire_session_next(session, 0, &event, &reply, &error),
                         i + 1 < bytes.length ? WIRE_STARVED : WIRE_EVENT);
    }
    assert_string_equal(event.node.string, "a");
    assert_string_equal(event.thread.string, "t");
    assert_int_equal(event.instance.integer, 7);
    assert_true(event.unknown && event.run == sent.run && event.seq == sent.seq);
    assert_true(event.time == sent.time && event.release == sent.release && event.opened == 5);
    assert_int_equal(event.clock_error, 9);
    for (size_t at = 0; at < offsetof(struct step_fields, stutter); at += sizeof(struct datum))
        assert_true(
            datum_identical((void *)((char *)&event.step + at), (void *)((char *)&sent.step + at)));
}

static struct event varied_event(int i) {
    struct event varied = event_blank();
    varied.type = i % (EVENT_END + 1);
    varied.run = (uint64_t)i / 9000;
    varied.seq = i % 1001 ? i + i / 500 : SEQ_NONE;
    varied.time = i % 7 || varied.type == EVENT_TICK ? (i * 7919) % 1000 : TIME_NONE;
    varied.thread = i % 3 ? datum_int(i / 2) : datum_empty(DATUM_NULL);
    varied.lost = i % 2;
    varied.step.guards = parse(arena_printf(&arena, "[\"guard %d\"]", i));
    varied.step.after = parse("{}");
    return varied;
}

static void a_long_stream_outgrows_the_table_of_names_unharmed(void **state) {
    (void)state;
    enum { COUNT = WIRE_MAX_NAMES + 2000 };
    for (int i = 0; i < COUNT; i++) {
        struct event sent = varied_event(i);
        add(&sent);
    }
    wire_sender_finish(sender, &bytes);
    for (int i = 0; i < COUNT; i++) {
        struct event sent = varied_event(i);
        assert_int_equal(next(), WIRE_EVENT);
        assert_true(event.type == sent.type && event.run == sent.run && event.seq == sent.seq);
        assert_true(event.time == sent.time && event.lost == sent.lost);
        assert_true(datum_identical(&event.thread, &sent.thread));
        assert_true(datum_identical(&event.step.guards, &sent.step.guards));
    }
    assert_false(wire_session_finished(session));
    assert_int_equal(next(), WIRE_STARVED);
    assert_true(wire_session_finished(session));
}

static void a_batch_is_acknowledged_only_when_yielded_whole(void **state) {
    (void)state;
    struct event blank = event_blank();
    add(&blank);
    add(&blank);
    wire_sender_flush(sender, &bytes);
    for (uint64_t whole = 0; whole <= 1; whole++) {
        assert_int_equal(next(), WIRE_EVENT);
        assert_int_equal(wire_session_position(session), whole);
        wire_session_acknowledge(session, whole, &reply);
        assert_true(wire_sender_receive(sender, reply.bytes, reply.length, &error));
        assert_int_equal(wire_sender_settled(sender), whole);
        text_truncate(&reply, 0);
    }
    wire_session_acknowledge(session, 1, &reply);
    assert_int_equal(reply.length, 0);
}

static void a_heartbeat_is_an_unnumbered_tick(void **state) {
    (void)state;
    Ghostlock__Batch batch = GHOSTLOCK__BATCH__INIT;
    add_batch(&batch);
    batch.has_watermark = batch.has_first_seq = true;
    batch.watermark = 42;
    add_batch(&batch);
    assert_int_equal(next(), WIRE_EVENT);
    assert_true(event.type == EVENT_TICK && event.time == 42 && event.seq == SEQ_NONE);
    assert_int_equal(wire_session_position(session), 2);
}

static void a_bad_event_is_skipped_alone(void **state) {
    (void)state;
    struct event good = event_blank();
    good.time = 10;
    good.release = 20;
    struct event bad[] = {good, good, good, good, good, good, good, good};
    static const char *const causes[] = {
        "\"action\" must be", "\"claims\" must be", "before the acquire",   "lies outside",
        "a stutter can have", "take needs one",     "\"instance\" must be", "no event of the type"};
    bad[0].step.action = parse("1");
    bad[1].step.claims = parse("[{\"predicate\": 1}]");
    bad[2].release = 9;
    bad[3].opened = 21;
    bad[4].step = (struct step_fields){.action = parse("\"A\""), .stutter = true};
    bad[5].type = EVENT_TAKE;
    bad[5].release = TIME_NONE;
    bad[6].instance = parse("[]");
    bad[7].type = EVENT_END + 1;
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        add(&bad[i]);
        add(&good);
    }
    wire_sender_flush(sender, &bytes);
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_int_equal(next(), WIRE_SKIPPED);
        assert_non_null(strstr(error.message, causes[i]));
        assert_int_equal(next(), WIRE_EVENT);
        assert_int_equal(event.time, 10);
    }
    assert_int_equal(wire_session_position(session), 1);
}

static void an_event_too_large_to_send_spoils_no_other(void **state) {
    (void)state;
    struct event large = event_blank(), small = event_blank();
    large.time = 500;
    large.step.action = parse("\"Act\"");
    large.step.at = (struct datum){DATUM_STRING, WIRE_MAX_FRAME,
                                   .string = arena_zalloc(&arena, WIRE_MAX_FRAME + 1)};
    small.time = 600;
    small.step.action = large.step.action;
    assert_false(wire_sender_add(sender, &large, &bytes, &error));
    add(&small);
    wire_sender_flush(sender, &bytes);
    assert_int_equal(next(), WIRE_EVENT);
    assert_int_equal(event.time, 600);
    assert_string_equal(event.step.action.string, "Act");
}

static void only_the_whole_token_lets_a_node_in(void **state) {
    static const char *const others[] = {"secre", "secrets", "Secret", ""};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        host.token = others[i];
        expect_refusal("the token is wrong");
        assert_null(wire_session_node(session));
        tear_down(state);
        set_up(state);
    }
    assert_int_equal(next(), WIRE_STARVED);
    assert_string_equal(wire_session_node(session)->string, "a");
}

static void a_bad_stream_is_refused_with_the_reason(void **state) {
    static const struct {
        bool greeted;
        const char *bytes;
        size_t size;
        const char *reason;
    } cases[] = {
        {false, "\x89PNG", 4, "preamble"},
        {false, WIRE_PREAMBLE "\0\0\0\2\x12\0", 14, "must be a Hello"},
        {false, WIRE_PREAMBLE "\0\0\0\2\x0a\0", 14, "version 0"},
        {false, WIRE_PREAMBLE "\0\0\0\4\x0a\2\x08\x09", 16, "a token is needed"},
        {false, WIRE_PREAMBLE "\0\0\x20\1", 12, "the limit is 8192"},
        {true, "\0\x40\0\1", 4, "the limit is 4194304"},
        {true, "\0\0\0\1\xff", 5, "no protobuf message"},
        {true, "\0\0\0\2\x0a\0", 6, "must hold one"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        if (!cases[i].greeted)
            text_truncate(&bytes, 0);
        text_append(&bytes, cases[i].bytes, cases[i].size);
        expect_refusal(cases[i].reason);
        tear_down(state);
        set_up(state);
    }
}

static void a_flood_of_empty_events_is_refused_within_a_budget(void **state) {
    static const size_t counts[] = {WIRE_MAX_BATCH_EVENTS + 1, 1000000};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        Ghostlock__Event empty = GHOSTLOCK__EVENT__INIT;
        Ghostlock__Batch batch = GHOSTLOCK__BATCH__INIT;
        batch.events = arena_alloc(&arena, counts[i] * sizeof *batch.events);
        while (batch.n_events < counts[i])
            batch.events[batch.n_events++] = &empty;
        add_batch(&batch);
        expect_refusal(i ? "too many parts" : "has 8193 events");
        tear_down(state);
        set_up(state);
    }
}

/* As from an encoder that writes every field, and one that a later version added. */
static void the_fullest_frame_fits_the_budget(void **state) {
    (void)state;
    static uint8_t filler[40];
    ProtobufCMessageUnknownField later = {19, PROTOBUF_C_WIRE_TYPE_64BIT, 8, filler};
    Ghostlock__Event full = GHOSTLOCK__EVENT__INIT;
    full.base.n_unknown_fields = 1;
    full.base.unknown_fields = &later;
    for (unsigned i = 0; i < ghostlock__event__descriptor.n_fields; i++) {
        const ProtobufCFieldDescriptor *field = &ghostlock__event__descriptor.fields[i];
        *(protobuf_c_boolean *)((char *)&full + field->quantifier_offset) = true;
        if (field->type == PROTOBUF_C_TYPE_BYTES)
            *(ProtobufCBinaryData *)((char *)&full + field->offset) =
                (ProtobufCBinaryData){sizeof filler, filler};
    }
    Ghostlock__Batch batch = GHOSTLOCK__BATCH__INIT;
    batch.events = arena_alloc(&arena, WIRE_MAX_BATCH_EVENTS * sizeof *batch.events);
    while (batch.n_events < WIRE_MAX_BATCH_EVENTS)
        batch.events[batch.n_events++] = &full;
    batch.names = arena_alloc(&arena, WIRE_MAX_NAMES * sizeof *batch.names);
    while (batch.n_names < WIRE_MAX_NAMES)
        batch.names[batch.n_names++] = (ProtobufCBinaryData){7, filler};
    assert_in_range(ghostlock__batch__get_packed_size(&batch), WIRE_MAX_FRAME / 100 * 99,
                    WIRE_MAX_FRAME);
    add_batch(&batch);
    /* The filler is no value, which shows only once the frame has been unpacked. */
    assert_int_equal(next(), WIRE_SKIPPED);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_field_arrives_even_a_byte_at_a_time),
        TEST(a_long_stream_outgrows_the_table_of_names_unharmed),
        TEST(a_batch_is_acknowledged_only_when_yielded_whole),
        TEST(a_heartbeat_is_an_unnumbered_tick),
        TEST(a_bad_event_is_skipped_alone),
        TEST(an_event_too_large_to_send_spoils_no_other),
        TEST(only_the_whole_token_lets_a_node_in),
        TEST(a_bad_stream_is_refused_with_the_reason),
        TEST(a_flood_of_empty_events_is_refused_within_a_budget),
        TEST(the_fullest_frame_fits_the_budget),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
