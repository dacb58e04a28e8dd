/* Works out shapes from the model's text, by unification. Must run inside value_try. */
#pragma once

#include "ir/spec.h"
#include "model/reported.h"

/* Start with {.vocabulary}, then call inference_begin, which also fills that. */
struct inference {
    struct vocabulary *vocabulary;
    struct arena arena;
    struct shape **variables;
    struct table names; /* the shapes of binders, and of the recursive definitions under way */
    size_t fuel;
};

void inference_begin(struct inference *inference, const struct spec *spec);
/* Learns from the expression, and gives the shape of its value. */
struct shape *infer_shape(struct inference *inference, const struct ir *node);
/* Of a binder that is free in the expressions given. */
struct shape *infer_binder(struct inference *inference, const struct ir_binder *binder);
void inference_free(struct inference *inference);
