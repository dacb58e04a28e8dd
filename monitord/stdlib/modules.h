/* The modules that have operators in C. The text of modules/Name.tla is `Name_text`. */
#pragma once

#include "ir/library.h"
#include "module_texts.h"

#define MODULE(name, natives, text)                                                                \
    { name, natives, COUNT_OF(natives), text, .is_partial = false }

extern const struct library_module sequences_module, sequences_ext_module, finite_sets_module,
    folds_module, finite_sets_ext_module, functions_module, bags_module, bags_ext_module,
    tlc_module, tlc_ext_module, randomization_module, bitwise_module, reals_module, json_module,
    io_utils_module, csv_module;

/* Natives that a module in another file lists. */
value random_element(struct evaluator *evaluator, const value *args);
value refuse_to_write(struct evaluator *evaluator, const value *args);
