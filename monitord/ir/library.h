/* Modules that need no file. Naturals and Integers are part of the language; a library supplies
 * the rest, as operators written in C, as TLA+ text, or both. */
#pragma once

#include "ir/ir.h"

struct evaluator;

struct native {
    const char *name; /* in its canonical spelling: "Append", "\\o", "@@" */
    /* A character for each parameter. '0' is a value. '1' to '9' is an operator of that arity, and
     * 'L' a value that is evaluated only on demand: pass either to eval_apply. */
    const char *signature;
    /* Fails as the value stage does, and the evaluator adds the position. If NULL, the operator is
     * known but unsupported, and a model that can reach it is refused. */
    value (*apply)(struct evaluator *evaluator, const value *arguments);
    enum ir_level level; /* LEVEL_STATE for one such as TLCGet, which must never be cached */
    bool impure;         /* it prints or is random, so its calls are not folded */
};

struct library_module {
    const char *name;
    const struct native *natives;
    size_t native_count;
    /* NULL, or a whole module. It sees the natives, and may extend or instantiate others. */
    const char *text;
    /* The module that it stands for has further definitions. A name that is unknown beside it is
     * then an error only where it can be reached. */
    bool is_partial;
};

/* As in TLC, a file beside the specification wins over a library module of its name, unless that is
 * a standard module; and the natives replace the file's definitions of their name and arity. */
struct library {
    const struct library_module *const *modules;
    size_t count;
};
