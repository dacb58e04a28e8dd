/* Sources from strings, and trees as text. All lives until the test's teardown. */
#pragma once

#include "syntax/parse.h"
#include "testing.h"

struct fixture {
    struct arena arena;
    struct error error;
};

int fixture_setup(void **state);
int fixture_teardown(void **state);
#define FIXTURE_TEST(test) cmocka_unit_test_setup_teardown(test, fixture_setup, fixture_teardown)

/* Its path is "T". */
const struct source *source_of(struct fixture *fixture, const char *text);
const struct ast *expression_of(struct fixture *fixture, const char *text);

/* Fully parenthesised, with the operator first: (+ a (* b c)). */
const char *tree_text(struct fixture *fixture, const struct ast *node);
const char *units_text(struct fixture *fixture, ast_units units);
const char *names_text(struct fixture *fixture, ast_names names);
const char *quoted(struct fixture *fixture, struct span span);

/* An input, and the tree or the first line of the error that it gives. */
struct example {
    const char *input, *expected;
};

/* Returns the result as text, or NULL with the fixture's error set. */
typedef const char *example_reader(struct fixture *fixture, const char *input);
void check_examples(struct fixture *fixture, example_reader *read, const struct example *examples,
                    size_t count);
