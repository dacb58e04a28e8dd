/* What the operators written in C have in common. */
#pragma once

#include "eval/eval.h"
#include "value/print.h"
#include "value/sequence.h"

#define NATIVE(name)                                                                               \
    static value name(struct evaluator *evaluator __attribute__((unused)),                         \
                      const value *args __attribute__((unused)))

static inline bool holds_for(struct evaluator *evaluator, value test, value argument) {
    return value_as_bool(eval_apply(evaluator, test, &argument));
}

static inline value apply_to_pair(struct evaluator *evaluator, value op, value a, value b) {
    return eval_apply(evaluator, op, (const value[]){a, b});
}

static inline value count_value(size_t count) {
    return value_int((int64_t)count);
}

/* A loop over an accumulator, which now and then drops the temporaries of its earlier turns. */
struct fold {
    struct nursery_mark mark;
    size_t turns;
};

/* Begin after making whatever must last through the loop, such as its iterator. */
static inline struct fold fold_begin(void) {
    return (struct fold){.mark = nursery_mark()};
}

static inline value fold_turn(struct fold *fold, value accumulator) {
    value_spend(1);
    return ++fold->turns % 256 ? accumulator : nursery_carry(fold->mark, accumulator);
}

int64_t checked_sum(int64_t a, int64_t b);

/* The bytes of a string, with a NUL after them, valid as long as a temporary made now. */
const char *string_bytes(value string, size_t *length);
/* Makes a string of the text, and frees that. */
value string_from_text(struct text *text);
/* A string as the sequence of its characters, each a string; any other value as it is. */
value as_sequence(value v);
/* A sequence of strings, joined if `original` was a string; otherwise as it is. */
value like_original(value sequence, value original);
