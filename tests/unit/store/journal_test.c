#include "store/journal.h"
#include "testing.h"
#include "trace/event_json.h"

#include <string.h>

static const char *const lines[] = {
    "{\"action\":\"Move\",\"args\":[-1,\"a\\u0000b\",true,null],\"node\":\"n\",\"thread\":7,"
    "\"instance\":\"k\",\"seq\":0,\"acquire\":-9000000000000000000,\"opened\":3,"
    "\"release\":9000000000000000000,\"before\":{\"x\":{\"#set\":[{\"#tup\":[]}]}},"
    "\"after\":{\"f\":{\"#at\":[[1,{\"#any\":true}]]},\"g\":{\"#map\":[[1,2]]}},"
    "\"guards\":[\"G\"],\"claims\":[{\"guard\":\"G\",\"predicate\":\"P\",\"args\":[]}],"
    "\"clock\":{\"n\":2},\"at\":\"a.c:1\"}",
    "{\"stutter\":true}",
    "{\"type\":\"release\",\"time\":5,\"unknown\":true}",
    "{\"type\":\"gap\",\"lost\":12,\"time\":0}",
};

static struct event parse(const char *line, struct arena *arena) {
    struct event event;
    struct error error;
    if (!event_from_json(line, strlen(line), arena, &event, NULL, &error))
        fail_msg("%s", error.message);
    return event;
}

static struct text write_all(struct arena *arena) {
    struct text bytes = {0};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        struct event event = parse(lines[i], arena);
        event.run = UINT64_MAX - i;
        event.clock_error = (nanos)i;
        journal_write(&bytes, &(struct call){.type = CALL_EVENT, .event = &event});
    }
    return bytes;
}

static void events_come_back_as_they_were(void **state) {
    (void)state;
    struct arena arena = {0};
    struct text bytes = write_all(&arena);
    struct unpacker reader = {.at = bytes.bytes, .end = bytes.bytes + bytes.length};
    struct call call;
    struct event event;
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        struct event original = parse(lines[i], &arena);
        original.run = UINT64_MAX - i;
        original.clock_error = (nanos)i;
        struct text wanted = {0}, got = {0};
        assert_true(journal_read(&reader, &call, &event));
        event_to_json(&wanted, &original);
        event_to_json(&got, call.event);
        assert_string_equal(got.bytes, wanted.bytes);
        assert_int_equal(call.event->run, original.run);
        assert_int_equal(call.event->clock_error, i);
        text_free(&wanted);
        text_free(&got);
    }
    assert_false(journal_read(&reader, &call, &event));
    assert_false(reader.damaged);
    arena_free(&reader.arena);
    arena_free(&arena);
    text_free(&bytes);
}

/* Databases hold these bytes, so a change to them needs a new JOURNAL_FORMAT. */
static void the_format_stays(void **state) {
    (void)state;
    static const char wanted[] = "\x00\xc0\xd0\x03\x14\x04\x14"
                                 "a\0\x03\x02\x14"
                                 "W\0\x0d\x01\x03\x0e\x24"
                                 "no";
    struct arena arena = {0};
    struct event event = parse(
        "{\"node\":\"a\",\"thread\":1,\"action\":\"W\",\"acquire\":10,\"release\":12}", &arena);
    struct text bytes = {0};
    journal_write(&bytes, &(struct call){.type = CALL_EVENT, .event = &event});
    journal_write(&bytes,
                  &(struct call){CALL_SKIP, true, -1, datum_int(7), datum_literal("no"), 0});
    assert_int_equal(bytes.length, sizeof wanted);
    assert_memory_equal(bytes.bytes, wanted, sizeof wanted);
    text_free(&bytes);
    arena_free(&arena);
}

/* The bytes are copied to a block of their own size, so that a sanitizer sees any overrun. */
static size_t count_calls(const char *bytes, size_t length, bool *damaged) {
    char *copy = memcpy(must_alloc(length), bytes, length);
    struct unpacker reader = {.at = copy, .end = copy + length};
    struct call call;
    struct event event;
    size_t count = 0;
    while (journal_read(&reader, &call, &event))
        count++;
    *damaged = reader.damaged;
    arena_free(&reader.arena);
    free(copy);
    return count;
}

static void a_cut_or_changed_batch_is_read_safely(void **state) {
    (void)state;
    struct arena arena = {0};
    struct text bytes = write_all(&arena);
    size_t clean_cuts = 0;
    bool damaged;
    for (size_t length = 1; length < bytes.length; length++) {
        assert_true(count_calls(bytes.bytes, length, &damaged) < COUNT_OF(lines));
        clean_cuts += !damaged;
    }
    assert_int_equal(clean_cuts, COUNT_OF(lines) - 1);
    for (size_t bit = 0; bit < bytes.length * 8; bit++) {
        bytes.bytes[bit / 8] ^= (char)(1 << bit % 8);
        count_calls(bytes.bytes, bytes.length, &damaged);
        bytes.bytes[bit / 8] ^= (char)(1 << bit % 8);
    }
    text_free(&bytes);
    arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(events_come_back_as_they_were),
        cmocka_unit_test(the_format_stays),
        cmocka_unit_test(a_cut_or_changed_batch_is_read_safely),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
