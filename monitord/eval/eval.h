/* Evaluates IR. An expression or an action is compiled once, to a program, and run on many states.
 *
 * A state is an array with a value for each variable, in which VALUE_NONE means "not yet given".
 * Results live in the nursery or in the evaluator: the caller keeps what it wants and rewinds the
 * nursery. Runs may nest, as when a successor's visitor evaluates an invariant. */
#pragma once

#include "ir/spec.h"

struct evaluator;
struct program;

/* The specification and the host outlive the evaluator, which owns its programs. */
struct evaluator *evaluator_new(struct spec *spec, const struct host *host);
void evaluator_free(struct evaluator *evaluator);

enum program_kind {
    PROGRAM_EXPRESSION, /* for eval_run */
    PROGRAM_ACTION,     /* for eval_enumerate: it gives values to primed variables */
    PROGRAM_INITIAL,    /* for eval_enumerate: it gives values to unprimed variables */
};

/* The parameters, which stand for values, must include every binder that is free in the node.
 * Compiling never fails; what cannot be evaluated fails when it is reached. */
struct program *eval_compile(struct evaluator *evaluator, enum program_kind kind,
                             const struct ir *node, const struct ir_binder *const *parameters,
                             size_t count);

enum eval_result {
    EVAL_OK,
    EVAL_FAILED,    /* the model is at fault: overflow, a function outside its domain, and such */
    EVAL_INFINITE,  /* it had to enumerate an infinite set */
    EVAL_UNSET,     /* it read a variable that was not given */
    EVAL_CUT_SHORT, /* the bounds on ticks or bytes were reached, or the host interrupted */
};

/* arguments[i] is the value of parameter i, and is read only if the node mentions it. Either state
 * may be NULL, which gives no variable. */
enum eval_result eval_run(struct program *program, const value *arguments, const value *current,
                          const value *next, value *result);
/* The same for a formula: it fails unless the value is a Boolean. */
enum eval_result eval_test(struct program *program, const value *arguments, const value *current,
                           const value *next, bool *holds);

/* Sees one way to satisfy the action. The values are valid only during the call, unless kept. A
 * variable that the action left open is VALUE_NONE. Returning false ends the enumeration. */
typedef bool successor_visitor(void *context, const value *next);

/* Enumerates as TLC does, from left to right: `x' = e` and `x' \in S` give x its value if it has
 * none, and are tests otherwise. `next`, which may be NULL, holds the values that are given
 * beforehand, and is not changed. For PROGRAM_INITIAL, `current` is ignored. A state may be visited
 * twice. */
enum eval_result eval_enumerate(struct program *program, const value *arguments,
                                const value *current, value *next, successor_visitor *visit,
                                void *context);
/* During a visit: the call that names the step, which is the last one that was entered from the
 * top through nothing but calls, LET, \/ and \E. NULL if there is none. */
const struct ir *eval_visited_action(const struct evaluator *evaluator);

/* About the last failure; valid until the next run. */

/* "file:line:column: cause", the source line, a caret, and the chain of operators. */
void eval_describe_failure(const struct evaluator *evaluator, struct error *error);
/* The node that failed. After EVAL_INFINITE it is the quantifier, the `x' \in S` or the operator
 * that tried to enumerate; after EVAL_UNSET it is the IR_VARIABLE. */
const struct ir *eval_failed_node(const struct evaluator *evaluator);

/* For operators written in C. These run within an evaluation, and fail by its non-local exit.
 * An operator may rewind the nursery to marks of its own between two applications. */

/* Applies an operator argument, or with no arguments evaluates a lazy one. */
value eval_apply(struct evaluator *evaluator, value operand, const value *arguments);
/* The same, but where the model is at fault it gives VALUE_NONE and the cause, without a place. */
value eval_try_apply(struct evaluator *evaluator, value operand, const value *arguments,
                     struct error *cause);
const struct host *eval_host(const struct evaluator *evaluator);
const struct spec *eval_spec(const struct evaluator *evaluator);

/* What TLCGet and TLCSet reach. A model checker supplies it. */
struct eval_checker {
    void *context;
    /* Answers TLCGet("level") and the like; VALUE_NONE for a name that it does not know. */
    value (*get)(void *context, const char *name);
    /* Takes TLCSet("exit", TRUE) and the like; false for a name that it does not know. */
    bool (*set)(void *context, const char *name, value setting);
};

/* The checker is copied. Until one is given, both of its functions are NULL. */
void eval_set_checker(struct evaluator *evaluator, const struct eval_checker *checker);
const struct eval_checker *eval_checker(const struct evaluator *evaluator);

/* A place for a value that lasts from one evaluation to the next, such as TLCSet(1, v) or a file
 * that was read. The evaluator keeps both key and value. VALUE_NONE if nothing was stored. */
value eval_recall(struct evaluator *evaluator, value key);
void eval_store(struct evaluator *evaluator, value key, value stored);
