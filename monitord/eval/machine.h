/* What compiled code is, and what it runs on.
 *
 * Code is a tree of closures. Bound names live in the slots of a frame on the C stack. An argument
 * or a LET is a thunk, which is evaluated on demand and remembers its value.
 *
 * The code of an action is in continuation style: it runs `next` once for each way in which it can
 * be satisfied, and gives GO_ON or STOP.
 *
 * One clock, which only goes up, tells how long a remembered value stays right and stays in memory:
 *   view   names the state that unprimed variables read. A value that read no primed variable is
 *          right for as long as the view is the same.
 *   epoch  names what the primed variables hold, and moves whenever enumeration backtracks. Under a
 *          prime, and in an initial predicate, the view is epoch + 1.
 *   since  is when the innermost loop began. A loop rewinds the nursery, so a value that must
 *          outlast the turn is kept until that loop ends. */
#pragma once

#include "base/table.h"
#include "eval/eval.h"
#include "value/sequence.h"

struct code;

struct frame {
    struct frame *outer; /* that of the enclosing text */
    value slots[];
};

typedef value code_run(struct code *code, struct frame *frame, struct evaluator *evaluator);

enum { STOP, GO_ON };

/* The calls that were inlined on the way to some code, innermost first. */
struct site {
    const struct ir *call;
    const struct site *outer;
};

struct code {
    code_run *run;
    value literal;      /* if set, `run` gives just this */
    int32_t plain_slot; /* unless negative, `run` gives just this slot of the frame */
    uint32_t slot;      /* or a variable */
    struct code *a, *b, *c;
    struct code *next;
    uint32_t count;
    uint32_t hops; /* how many frames out the slot is */
    struct code **list;
    void *detail;
    const struct ir *node;
    const struct site *site;
};

struct thunk {
    value value;
    uint64_t stamp; /* the view or the epoch in which the value is right */
    uint64_t born;  /* `since`, when it was made */
    struct code *code;
    struct frame *frame;
};

/* Code with a frame of its own, whose first slots are its arguments. */
struct routine {
    struct code *body;
    uint32_t arity, slot_count;
};

/* An operator that is passed as an argument. */
struct closure {
    const struct routine *routine;
    struct frame *outer;
};

/* A call in progress. */
struct activation {
    const struct code *call;
    const struct activation *outer;
};

struct held {
    value value;
    uint64_t born;
};

/* What a nested run must put back. */
struct context {
    const value *now;
    value *next;
    uint64_t view, epoch, since;
    uint64_t primed_reads;
    const struct code *at; /* the code to blame for a failure */
    const struct activation *calls;
    uintptr_t stack_floor; /* 0 between runs */
    const struct visiting *visiting;
};

struct visiting {
    successor_visitor *visit;
    void *context;
};

enum { MAX_CHAIN = 24 };

struct fault {
    enum eval_result result;
    bool is_noted;            /* the rest describes the failure that is now on its way out */
    bool is_unset, is_primed; /* it is the read of a variable that has no value */
    uint32_t variable;
    struct ir unset; /* stands for that variable where the text does not name it */
    const struct ir *node;
    const struct ir *chain[MAX_CHAIN]; /* of calls, innermost first */
    size_t repeats[MAX_CHAIN];
    size_t chain_length;
    bool is_chain_cut;
    struct error cause;
};

struct evaluator {
    struct context context;
    uint64_t clock;
    VECTOR(struct held) held;
    const struct ir *visited_action;
    size_t variable_count;
    value *nothing; /* a state that gives no variable */
    value *beyond;  /* another, which is `next` under a prime */
    char *deep_stack;
    bool is_on_deep_stack;

    struct spec *spec;
    const struct host *host;
    struct arena arena;
    struct table globals, constants, shared;
    VECTOR(value) kept;
    VECTOR(struct table *) memos;
    VECTOR(uint32_t) assigned; /* the variables that the action being compiled can give */
    unsigned regions;

    struct table store;
    struct eval_checker checker;
    struct fault fault;
};

/* Defines a code_run, which need not use all of its parameters. */
#define RUNNER(name)                                                                               \
    static value name(struct code *code __attribute__((unused)),                                   \
                      struct frame *frame __attribute__((unused)),                                 \
                      struct evaluator *evaluator __attribute__((unused)))

#define NEW_FRAME(name, slot_count, outer_frame)                                                   \
    struct frame *name = __builtin_alloca(sizeof(struct frame) + (slot_count) * sizeof(value));    \
    (name)->outer = (outer_frame)

static inline value run(struct code *code, struct frame *frame, struct evaluator *evaluator) {
    return code->run(code, frame, evaluator);
}

/* The same, for where a literal or a bound name is likely. */
static inline value fetch(struct code *code, struct frame *frame, struct evaluator *evaluator) {
    if (code->plain_slot >= 0)
        return frame->slots[code->plain_slot];
    if (code->literal)
        return code->literal;
    return code->run(code, frame, evaluator);
}

static inline void blame(struct evaluator *evaluator, const struct code *code) {
    evaluator->context.at = code;
}

static inline bool test(struct code *code, struct frame *frame, struct evaluator *evaluator) {
    value truth = code->run(code, frame, evaluator);
    if (__builtin_expect(!value_is_bool(truth), 0)) {
        blame(evaluator, code);
        value_fail_kind("a boolean", truth);
    }
    return truth == VALUE_TRUE;
}

static inline struct frame *frame_out(struct frame *frame, uint32_t hops) {
    for (; hops; hops--)
        frame = frame->outer;
    return frame;
}

static inline uint64_t clock_advance(struct evaluator *evaluator) {
    return evaluator->clock += 2;
}

/* What the primed variables held may no longer be relied on. */
static inline void renew_epoch(struct evaluator *evaluator) {
    struct context *context = &evaluator->context;
    context->epoch = clock_advance(evaluator);
    if (context->now == context->next)
        context->view = context->epoch + 1;
}

/* thunk.c */

struct loop {
    uint64_t outer_since;
    size_t held;
};

void adopt_held(struct evaluator *evaluator, size_t from, uint64_t since);

static inline struct loop loop_begin(struct evaluator *evaluator) {
    struct loop loop = {evaluator->context.since, evaluator->held.count};
    evaluator->context.since = clock_advance(evaluator);
    return loop;
}

/* After the loop's last rewind. */
static inline void loop_end(struct evaluator *evaluator, struct loop loop) {
    evaluator->context.since = loop.outer_since;
    if (evaluator->held.count != loop.held)
        adopt_held(evaluator, loop.held, loop.outer_since);
}

value thunk_evaluate(struct thunk *thunk, struct evaluator *evaluator);

static inline value force(struct thunk *thunk, struct evaluator *evaluator) {
    return thunk->stamp == evaluator->context.view ? thunk->value
                                                   : thunk_evaluate(thunk, evaluator);
}

/* stack.c */

/* How much of its caller's stack a run takes before it moves. */
enum { STACK_BORROWED = 256 << 10 };

/* Runs the code on a large stack of its own, or fails if that is used up too. */
value run_deeper(struct code *code, struct frame *frame, struct evaluator *evaluator);
void stack_free(struct evaluator *evaluator);

/* For wherever the depth of recursion depends on the model's values. */
static inline value run_guarded(struct code *code, struct frame *frame,
                                struct evaluator *evaluator) {
    if (__builtin_expect((uintptr_t)__builtin_frame_address(0) < evaluator->context.stack_floor, 0))
        return run_deeper(code, frame, evaluator);
    return code->run(code, frame, evaluator);
}

/* run.c */

/* Runs a routine that has no outer frame, apart from any run in progress, and passes on failure. */
value run_apart(struct evaluator *evaluator, const struct routine *routine, const value *arguments,
                const value *state);

/* fault.c */

/* Notes where the failure in progress arose, unless that is noted already. */
void fault_note(struct evaluator *evaluator, const struct failure *failure);
/* For work that only saves time: a failure, other than at a limit, just gives VALUE_NONE. */
value run_on_trial(struct code *code, struct frame *frame, struct evaluator *evaluator);
_Noreturn void fail_unset(struct evaluator *evaluator, const struct code *code, uint32_t variable,
                          bool is_primed);

/* memo.c: tables from values to values, which keep both */

value memo_find(const struct table *memo, value key);
/* Gives the kept image. */
value memo_put(struct table *memo, value key, value image);
void memo_free(struct table *memo);
