/* Questions about the form of an expression. Each answer holds in every state. */
#pragma once

#include "obligations/scope.h"

/* A set of variables. The last bit stands for all the variables from there on. */
typedef uint64_t variable_mask;
enum { LAST_VARIABLE_BIT = 63 };

static inline variable_mask variable_bit(size_t variable) {
    return (variable_mask)1 << (variable < LAST_VARIABLE_BIT ? variable : LAST_VARIABLE_BIT);
}

/* Opens calls and LETs, short of a recursive or a huge definition. */
const struct ir *shape_open(struct spec *spec, const struct ir *node);

/* Whether it is a variable or a tuple of them, as a subscript most often is. */
bool shape_is_variables(const struct ir *node);
/* The variables that it mentions, other than in a subscript or an UNCHANGED of plain variables. */
variable_mask shape_reads(const struct ir *node);
/* Variables that no step of the action changes. */
variable_mask shape_keeps(struct spec *spec, const struct ir *action);

/* How the node joins its operands when it has the given truth. */
enum junction { JUNCTION_NONE, JUNCTION_ALL, JUNCTION_ANY };
enum junction shape_junction(const struct ir *node, bool truth);
/* The truth that an operand of such a junction then has. */
bool shape_operand_truth(const struct ir *node, uint32_t operand, bool truth);

/* The way from the value of a pattern, such as <<"ask", [id |-> x + 1]>>, to that of x. */
enum { PATH_MAX_KEYS = 6 };
struct path {
    uint32_t count;
    value keys[PATH_MAX_KEYS]; /* the specification keeps them */
    int64_t added;
};

bool shape_find_path(struct spec *spec, const struct ir *pattern, const struct ir_binder *binder,
                     struct path *path);
/* VALUE_NONE if the whole does not fit the pattern. Call it inside value_try. */
value path_follow(const struct path *path, value whole);

/* v' = e, where e differs from v at one key or member at most. */
struct keyed_write {
    const struct ir *variable, *key;
    const struct ir *image; /* NULL for a set */
};

bool shape_is_keyed_write(struct spec *spec, const struct ir *node, struct keyed_write *write);
