/* The making of refusals, for this stage alone. All of it runs inside value_try. */
#pragma once

#include "model/explain.h"
#include "model/solver.h"

/* How many items of a value a reason shows, and how many bytes a summary. */
enum { REASON_ITEMS = 40, SUMMARY_BYTES = 80 };

/* A solver that keeps the refusal of the attempt that got furthest. */
struct explainer {
    struct solver solver; /* first, so that each is the other */
    struct arena *arena;
    struct refusal best;
};

enum stage { STAGE_BEFORE, STAGE_ACTION, STAGE_AFTER, STAGE_GUARDS, STAGE_CLAIMS };

/* Sets the solver's `refuse`, and leaves the rest of it alone. */
void explainer_begin(struct explainer *explainer, const char *name, struct arena *arena);
/* `doubt` (may be NULL) is why the solving was not complete. */
struct refusal explainer_end(struct explainer *explainer, const struct error *doubt);

/* Follows a formula that is false down to the cause, and gives the summary and the reason. */
void blame_formula(struct model *model, const struct ir *formula, struct scope scope,
                   struct arena *arena, struct refusal *refusal);
/* The formula as it stands, with its values. The summary is the formula, then `verdict`. */
void blame_as_written(struct model *model, const struct ir *formula, const char *verdict,
                      struct scope scope, struct arena *arena, struct refusal *refusal);

struct mismatch {
    const char *name, *moment; /* "before", "after" or "initially" */
    const struct datum *reported;
    value expected;
    struct span span; /* of what gave the expected value, or of the name's declaration */
    bool is_given;    /* the span is the former */
};

void blame_mismatch(struct model *model, const struct mismatch *mismatch, struct arena *arena,
                    struct refusal *refusal);

/* {expression, file, line, column} */
struct datum reason_at(struct arena *arena, const char *expression, struct span span);
const char *arena_quote(struct arena *arena, struct span span);
const char *arena_print_value(struct arena *arena, value v);
const char *arena_print_datum(struct arena *arena, const struct datum *datum);
