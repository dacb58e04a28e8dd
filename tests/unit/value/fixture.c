#include "fixture.h"

#include "base/hash.h"
#include "value/archive.h"

#include <string.h>

static uint64_t draws;

void assert_same(value a, value b) {
    if (!value_equal(a, b))
        fail_msg("%s is not %s", value_brief(a), value_brief(b));
    assert_int_equal(value_compare(a, b), 0);
    assert_int_equal(value_hash(a), value_hash(b));
    assert_true(value_equal(b, a));
}

struct attempt {
    value (*run)(value);
    value operand;
};

static void run_attempt(void *context) {
    const struct attempt *attempt = context;
    attempt->run(attempt->operand);
}

void assert_fails(value (*attempt)(value), value operand, enum failure_kind kind,
                  const char *words) {
    if (value_try(run_attempt, NULL, &(struct attempt){attempt, operand}))
        fail_msg("no failure on %s; expected: %s", value_brief(operand), words);
    if (!strstr(value_failure()->error.message, words))
        fail_msg("\"%s\" lacks \"%s\"", value_failure()->error.message, words);
    assert_int_equal(value_failure()->kind, kind);
}

size_t archive_and_read_back(value *kept, value *copies, size_t count) {
    struct archive out = {0};
    for (size_t i = 0; i < count; i++)
        value_archive(&out, &kept[i]);
    size_t size = out.written.length;
    struct archive in = {.reading = true, .at = out.written.bytes, .end = out.written.bytes + size};
    for (size_t i = 0; i < count; i++)
        value_archive(&in, &copies[i]);
    assert_false(out.overrun || in.overrun);
    assert_ptr_equal(in.at, in.end);
    archive_free(&in);
    archive_free(&out);
    return size;
}

size_t random_below(size_t bound) {
    return hash_pair(2024, draws++) % bound;
}

int value_setup(void **state) {
    (void)state;
    draws = 0;
    return 0;
}

int value_teardown(void **state) {
    (void)state;
    nursery_free();
    return value_bytes_held() != 0;
}
