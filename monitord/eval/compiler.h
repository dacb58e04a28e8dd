/* Turns IR into code. Small operators and all actions are inlined, with their parameters bound by
 * name; the rest become routines. Each file holds the runners of some kinds of node beside the
 * function that picks among them. */
#pragma once

#include "eval/machine.h"

/* The text that shares one frame. */
struct unit {
    struct unit *outer;
    uint32_t depth, slot_count;
    size_t code_count;
};

/* Past this many codes, no more calls are inlined into a unit. */
enum { MAX_UNIT_SIZE = 50000 };

/* Where some text is compiled. */
struct code_place {
    struct evaluator *evaluator;
    struct unit *unit;
    struct binding *scope;
    const struct site *site;
    unsigned region; /* text that may run many times for one run of what is around it has its own */
    bool is_initial; /* an action gives values to unprimed variables */
};

enum binding_kind {
    BINDING_VALUE,   /* the slot holds a value, or the address of a closure */
    BINDING_POINTER, /* the slot holds the address of a thunk */
    BINDING_TEXT,    /* it stands for `node` at `home`, through a thunk if that pays */
    BINDING_UNBOUND, /* it has no value, and is never compiled */
    BINDING_INSIDE,  /* marks the body of a recursive function; the key is that body */
};

struct binding {
    const void *key; /* a binder, or a local definition */
    enum binding_kind kind;
    uint32_t slot;
    struct code_place home;
    const struct ir *node;
    enum ir_level level; /* of the node, with what its free names stand for */
    struct code *code;   /* of the thunk, once it is used */
    struct code *first_use;
    bool is_shared; /* it may be needed more than once */
    bool is_sealed; /* it is too late to give it a thunk */
    struct variant *variants;
    struct binding *outer;
};

/* Some text and where it stands. */
struct term {
    const struct ir *node;
    struct code_place place;
};

/* compile.c */

struct code *code_new(struct code_place place, const struct ir *node, code_run *runner);
struct code **code_list(struct code_place place, size_t count);
struct code *compile(struct code_place place, const struct ir *node);
/* Compiles the node's operands into a, b and c. */
struct code *compile_operator(struct code_place place, const struct ir *node, code_run *runner);
/* Compiles the node's operands into `list`. */
struct code *compile_listed(struct code_place place, const struct ir *node, code_run *runner);
/* The same, with slots in which fetch_list gathers their values. */
struct code *compile_gathered(struct code_place place, const struct ir *node, code_run *runner);
/* Code that fails with this message, which must last, when it is reached. */
struct code *compile_failure(struct code_place place, const struct ir *node, const char *message);
/* A place in a new frame. It sees the frames of `place` if `is_nested`, and else nothing. */
struct code_place place_in_new_unit(struct code_place place, bool is_nested);
struct code_place place_repeated(struct code_place place);
uint32_t take_slots(struct code_place place, size_t bytes);
/* Both keep the value for as long as the evaluator. The second gives one word for equal values. */
value evaluator_keep(struct evaluator *evaluator, value v);
value evaluator_share(struct evaluator *evaluator, value v);

static inline value *fetch_list(struct code *code, struct frame *frame,
                                struct evaluator *evaluator) {
    value *values = frame->slots + code->slot;
    for (uint32_t i = 0; i < code->count; i++)
        values[i] = fetch(code->list[i], frame, evaluator);
    blame(evaluator, code);
    return values;
}

/* Compiling may happen within a run, and must not be left half done by a limit. */
static inline struct value_limits limits_lift(void) {
    return value_set_limits((struct value_limits){0});
}

/* constant.c */

bool is_foldable(const struct ir *node);
struct code *compile_literal(struct code_place place, const struct ir *node, value literal);
/* Evaluated when first reached, once. */
struct code *compile_constant(struct code_place place, const struct ir *node);
/* For a set that will be enumerated. */
struct code *compile_domain(struct code_place place, const struct ir *node);
/* In compile.c: as compile, but the node itself is not folded. */
struct code *compile_unfolded(struct code_place place, const struct ir *node);

/* binding.c */

struct binding *bind_key(struct code_place *place, const void *key, enum binding_kind kind);
/* Binds the key to a new slot. */
uint32_t bind_value(struct code_place *place, const void *key);
void bind_text(struct code_place *place, const void *key, struct term term);
struct binding *bind_definition(struct code_place *place, const struct ir_definition *definition);
struct binding *find_binding(struct code_place place, const void *key);
/* A local definition that no LET in sight has bound is bound on the spot. */
struct binding *find_local(struct code_place place, const struct ir_definition *definition);
/* The text of a BINDING_TEXT, to be compiled in the frame of `place`. */
struct term binding_term(struct code_place place, const struct binding *binding);
/* Follows parameters, and definitions without any, to the text that they stand for. */
struct term term_resolve(struct term term);
/* The same, and for <<a, b>>[1] with cheap items it gives a. */
struct term term_project(struct term term);
enum ir_level term_level(struct term term);
struct code *compile_use(struct code_place place, const struct ir *node, struct binding *binding);
/* Ends the bindings of `place` that `until` lacks: puts their thunks before the body. */
struct code *seal(struct code_place place, const struct binding *until, struct code *body);
/* Code that gives the address of a thunk for the node; NULL if its value is at hand. */
struct code *compile_suspended(struct code_place place, const struct ir *node);

/* calls.c */

/* The body of the call's definition, with its parameters bound. `until` is for seal. */
struct term enter_call(struct code_place place, const struct ir *call, struct term callee,
                       struct binding **until);
/* The definition that a call names, as an IR_CALL or an IR_OPERATOR; else a closure's IR_BOUND. */
struct term find_callee(struct code_place place, const struct ir *call);
/* Where the body of the callee's definition stands, before its parameters are bound. */
struct code_place callee_place(struct code_place place, struct term callee);
struct code *compile_call(struct code_place place, const struct ir *node);
struct code *compile_let(struct code_place place, const struct ir *node);
/* Gives the image of `key` under a definition whose body is an IR_FUNCTION, without building it. */
struct code *compile_pointwise(struct code_place place, const struct ir *node, struct term callee);

/* routine.c */

enum { MAX_LAZY_ARGUMENTS = 64 };

/* Bit i of `lazy` says that argument i is the address of a thunk. A pointwise routine takes the
 * key as one more argument. */
struct routine *routine_for(struct term callee, uint64_t lazy, bool is_pointwise, uint32_t *hops);
/* Code that gives the address of a closure, for an operator argument. */
struct code *compile_closure(struct code_place place, const struct ir *node);
struct code *compile_native(struct code_place place, const struct ir *node);

/* The kinds of node: logic.c, arithmetic.c, sets.c, functions.c, loops.c and primes.c */

struct code *compile_logic(struct code_place place, const struct ir *node);
struct code *compile_arithmetic(struct code_place place, const struct ir *node);
struct code *compile_set(struct code_place place, const struct ir *node);
struct code *compile_function(struct code_place place, const struct ir *node);
struct code *compile_loop(struct code_place place, const struct ir *node);
/* For a recursive function that is used whole within itself. */
struct code *compile_lazy_function(struct code_place place, const struct ir *node);
struct code *compile_variable(struct code_place place, const struct ir *node);
struct code *compile_primed(struct code_place place, const struct ir *node);
/* Whether the subscript has the same value in both states; `node` is what to blame. */
struct code *compile_unchanged(struct code_place place, const struct ir *node,
                               const struct ir *subscript);
/* Code whose `detail` lists the subscript's `count` variables; NULL unless it is made of nothing
 * but variables and tuples. */
struct code *compile_over_variables(struct code_place place, const struct ir *node,
                                    const struct ir *subscript, code_run *runner);
/* Puts each member in the slot until `b` is as wanted, and gives that member or VALUE_NONE. */
value find_member(struct code *code, struct frame *frame, struct evaluator *evaluator, value set,
                  uint32_t slot, bool wanted);
/* The image of the key in the slot under an IR_FUNCTION; it checks the domain. */
struct code *compile_image(struct code_place place, const struct ir *function, uint32_t slot);
/* Whether the value in the slot is in the set. */
struct code *compile_membership(struct code_place place, const struct ir *set, uint32_t slot);
/* The runner of IR_IF or IR_CASE, whose branches may as well be actions. */
code_run *choice_runner(enum ir_kind kind);

/* idioms.c */

/* For an IR_FUNCTION: quicker code if its text allows, and else the code as written. */
struct code *compile_idiom(struct code_place place, const struct ir *node, struct code *as_written);

/* hoist.c */

/* The first guards within an \E that do not need its bound name, or NULL. */
struct code *compile_leading_guards(struct code_place place, const struct ir *exists,
                                    enum ir_level highest);
/* Whether they show that no member of the set will do. */
bool is_refuted(struct code *guards, struct frame *frame, struct evaluator *evaluator, value set);

/* rules.c: a filter or a function over a set that cannot be enumerated */

struct rule *compile_rule(struct code_place place, const struct ir *node);
bool rule_can_capture(const struct rule *rule);
struct value_rule rule_capture(struct rule *rule, struct frame *frame, struct evaluator *evaluator);

/* action.c */

/* With no `next`, each way to satisfy the action is given to the visitor. */
struct code *compile_action(struct code_place place, const struct ir *node, struct code *next);

/* assign.c */

/* For x' = e, x' \in S and x' \subseteq S; NULL if the node is not of that form. */
struct code *compile_assignment(struct code_place place, const struct ir *node, struct code *next);
struct code *compile_keeping(struct code_place place, const struct ir *node,
                             const struct ir *subscript, struct code *next);
/* Goes on if the subscript changes, or could, since it has a variable that is still open. */
struct code *compile_changing(struct code_place place, const struct ir *node, struct code *next);
struct code *compile_guard(struct code_place place, struct code *condition, struct code *next);
/* Runs `next` for each member of the set, which is put in `target`. */
value enumerate(struct code *code, struct frame *frame, struct evaluator *evaluator, value set,
                value *target);

/* nested.c: actions that need a frame or a state of their own */

struct code *compile_enabled(struct code_place place, const struct ir *node);
struct code *compile_composition(struct code_place place, const struct ir *node, struct code *next);
struct code *compile_conjunction_over(struct code_place place, const struct ir *node,
                                      struct code *next);
/* Compiles the call when it is first reached, which unrolls recursion as far as it goes. */
struct code *compile_deferred(struct code_place place, const struct ir *node, struct code *next);
/* In action.c. */
struct code *compile_action_call(struct code_place place, const struct ir *node, struct code *next);
