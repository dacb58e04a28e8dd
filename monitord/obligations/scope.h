/* What compiled formulas share: the model, their memory, and one frame with a slot for each bound
 * name. Whoever evaluates fills the slots that the expression mentions first. */
#pragma once

#include "model/loaded.h"

typedef VECTOR(const struct ir_binder *) binder_list;
typedef VECTOR(value) value_vector;

struct scope {
    struct model *model;
    struct spec *spec;
    struct arena arena;
    binder_list binders; /* by slot */
    value_vector frame;  /* by slot; borrowed values */
    value_vector passed; /* the arguments of the evaluation at hand */
    value_vector kept;
    struct error error; /* of the last evaluation that failed */
};

void scope_free(struct scope *scope);
uint32_t scope_slot(struct scope *scope, const struct ir_binder *binder);

bool binders_include(const binder_list *binders, const struct ir_binder *binder);
/* Whether every free name of the node is among these. */
bool binders_cover(const binder_list *binders, const struct ir *node);

/* Where a node's free names stand in the frame. */
struct signature {
    uint32_t count;
    const uint32_t *slots;
};

struct signature scope_signature(struct scope *scope, const struct ir *node);

/* Valid until the next call. */
static inline value *scope_arguments(struct scope *scope, struct signature signature) {
    for (uint32_t i = 0; i < signature.count; i++)
        scope->passed.items[i] = scope->frame.items[signature.slots[i]];
    return scope->passed.items;
}

/* An expression that reads the frame. */
struct code {
    struct program *program;
    struct signature signature;
};

struct code scope_compile(struct scope *scope, const struct ir *node);
/* A temporary, or VALUE_NONE if it cannot be evaluated. Does not set the error. */
value scope_run(struct scope *scope, const struct code *code, const value *current,
                const value *next);
/* The value of a constant expression, which the scope keeps; VALUE_NONE, with the error. */
value scope_constant(struct scope *scope, const struct ir *node, struct error *error);
/* The node's text, in the scope's arena. */
const char *scope_quote(struct scope *scope, struct span span);
