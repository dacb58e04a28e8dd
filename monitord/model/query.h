/* A query is a formula that is solved as Next is: an \E over an infinite set takes its witness
 * from the states or from a step's arguments, where the evaluator could only enumerate. */
#pragma once

#include "ir/ir.h"
#include "model/explain.h"

struct query;

/* The formula is an action or a state formula, and the parameters are its free binders. The model
 * owns the query. */
struct query *query_new(struct model *model, const struct ir *formula,
                        const struct ir_binder *const *parameters, size_t count);

enum answer { ANSWER_NO, ANSWER_YES, ANSWER_UNKNOWN /* sets the error */ };

struct transition {
    struct state *before, *after;
    const struct step *step; /* may be NULL; its arguments are tried as witnesses */
};

enum answer query_holds(struct query *query, const value *arguments,
                        const struct transition *transition, struct error *error);

/* The arguments are temporaries that last for the call. It must not use the model. */
typedef void solution_visitor(void *context, const value *arguments);

/* Visits each way to fill the arguments that are VALUE_NONE so that the formula holds, perhaps
 * more than once. Put their bounds in the formula: `j \in Nat /\ j \in open`. With ANSWER_UNKNOWN
 * those visited are right, but there may be more. */
enum answer query_solve(struct query *query, const value *arguments,
                        const struct transition *transition, solution_visitor *visit, void *context,
                        struct error *error);

/* ENABLED of the formula, which may be <<A>>_v. It is also yes where nothing but a value from an
 * infinite set is missing. */
enum answer query_enabled(struct query *query, const value *arguments, struct state *state,
                          struct error *error);
/* Why it is not enabled. */
struct refusal query_explain_disabled(struct query *query, const value *arguments,
                                      struct state *state, struct arena *arena);
