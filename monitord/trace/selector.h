/* Selectors are the expressions of LOG statements. They are written as TLA+, but speak of a record
 * of the file, not of the model: a name is one of the record's fields. */
#pragma once

#include "base/vector.h"
#include "event/datum.h"
#include "syntax/ast.h"

struct selector;

/* What a selector is evaluated on. */
struct subject {
    const struct datum *record; /* a plain document */
    const struct datum *prefix; /* an array of words */
    struct arena *arena;        /* for results */
};

/* Selectors, and the paths in them, such as event.from. A zeroed struct has none. */
struct selectors {
    struct arena arena;
    VECTOR(struct selector *) paths;
};

void selectors_free(struct selectors *selectors);

/* The selector borrows from the tree. */
struct selector *selector_compile(struct selectors *selectors, const struct ast *ast,
                                  struct error *error);

/* Gives a plain document, in which #any stands for whatever the record lacks. */
bool selector_evaluate(struct selector *selector, const struct subject *subject,
                       struct datum *result, struct error *error);

static inline bool selector_result_is_missing(const struct datum *result) {
    return result->kind == DATUM_ANY && !result->count;
}

/* As a condition, a field holds if it is there and is neither null nor false. */
bool selector_result_holds(const struct datum *result);

/* Whether the text has, in quotes, the last key of any path that the selector reads. False for
 * NULL. */
bool selector_is_named_in(const struct selector *selector, const char *text);

/* An array with a warning for each path that was looked for and never found. */
struct datum selectors_unused_paths(const struct selectors *selectors, struct arena *arena);
