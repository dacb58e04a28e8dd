#include "stdlib/modules.h"
#include "stdlib/stdlib.h"

#define TEXT_ONLY(Name)                                                                            \
    &(const struct library_module) {                                                               \
#Name, .text = Name##_text                                                                 \
    }

/* A library of theorems gives only the modules that it extends. */
#define PROOFS(Name, extended)                                                                     \
    &(const struct library_module) {                                                               \
#Name, .text = "---- MODULE " #Name " ----\nEXTENDS " extended "\n====\n",                 \
               .is_partial = true                                                                  \
    }

static const struct library_module *const modules[] = {
    &sequences_module,
    &sequences_ext_module,
    &finite_sets_module,
    &folds_module,
    &finite_sets_ext_module,
    &functions_module,
    &bags_module,
    &bags_ext_module,
    &tlc_module,
    &tlc_ext_module,
    &randomization_module,
    &bitwise_module,
    &reals_module,
    &json_module,
    &io_utils_module,
    &csv_module,
    TEXT_ONLY(Relation),
    TEXT_ONLY(Graphs),
    TEXT_ONLY(UndirectedGraphs),
    TEXT_ONLY(GraphWalks),
    TEXT_ONLY(VectorClocks),
    TEXT_ONLY(Combinatorics),
    TEXT_ONLY(DyadicRationals),
    &(const struct library_module){"SVG", .text = SVG_text, .is_partial = true},
    &(const struct library_module){"TLAPS", .is_partial = true},
    PROOFS(NaturalsInduction, "Integers, TLAPS"),
    PROOFS(WellFoundedInduction, "NaturalsInduction"),
    PROOFS(FunctionTheorems, "Functions, FiniteSets"),
    PROOFS(FiniteSetTheorems, "FiniteSets, Functions, Sequences, WellFoundedInduction"),
    PROOFS(SequenceTheorems, "Sequences, Functions, WellFoundedInduction"),
    PROOFS(SequenceOpTheorems, "SequencesExt"),
    PROOFS(SequencesExtTheorems, "SequencesExt, WellFoundedInduction"),
    PROOFS(FiniteSetsExtTheorems, "FiniteSetsExt"),
    PROOFS(FoldsTheorems, "Folds, FiniteSets"),
    PROOFS(BagsTheorems, "Bags, FiniteSetTheorems"),
    PROOFS(GraphTheorems, "Graphs"),
};

const struct library standard_library = {modules, COUNT_OF(modules)};
