/* The kinds of value that the model's text lets an argument or a variable have. */
#pragma once

#include "model/model.h"

enum scalar_kind {
    SCALAR_NONE, /* a collection, values of several kinds, or not known */
    SCALAR_INTEGER,
    SCALAR_BOOLEAN,
    SCALAR_NAME, /* a string or a model value */
};

enum scalar_kind model_argument_kind(struct model *model, size_t action, size_t argument);
enum scalar_kind model_variable_kind(const struct model *model, size_t variable);
