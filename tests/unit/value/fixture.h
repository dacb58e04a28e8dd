/* Short ways to make values, and to say what is expected of them. */
#pragma once

#include "testing.h"
#include "value/print.h"
#include "value/sequence.h"

#define I(integer) value_int(integer)
#define S(string) value_cstring(string)
#define LIST(...) (value[]){__VA_ARGS__}, sizeof((value[]){__VA_ARGS__}) / sizeof(value)
#define SET(...) set_of(LIST(__VA_ARGS__))
#define TUPLE(...) sequence_of(LIST(__VA_ARGS__))
#define PAIRS(...) function_of_pairs(LIST(__VA_ARGS__) / 2)

#define assert_prints(v, expected) assert_string_equal(value_brief(v), expected)

/* Equal in every way that a caller can ask. */
void assert_same(value a, value b);

/* Runs `attempt` on the operand, and expects that failure with `words` in its message. */
void assert_fails(value (*attempt)(value), value operand, enum failure_kind kind,
                  const char *words);

/* Passes kept values through one archive, and returns its size. The caller owns the copies. */
size_t archive_and_read_back(value *kept, value *copies, size_t count);

/* From a seeded stream. */
size_t random_below(size_t bound);

/* Reseeds the stream, and afterwards checks that no kept value is left. */
int value_setup(void **state);
int value_teardown(void **state);

#define VALUE_TEST(test) cmocka_unit_test_setup_teardown(test, value_setup, value_teardown)
