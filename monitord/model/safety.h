/* The invariants and safety properties, split into conjuncts, with what each reads. */
#pragma once

#include "model/core.h"

enum rule_kind { RULE_INVARIANT, RULE_ALWAYS, RULE_INITIALLY, RULE_ACTION };

/* One \A around a conjunct. */
struct quantifier {
    struct unknown *bound;
    struct term *domain;
    variable_mask keyed; /* the variables that are read at this bound name as their key */
};

/* \A ... : body. An instance is the body with a value for each quantifier. */
struct conjunct {
    enum rule_kind kind;
    const char *name;
    struct quantifier *quantifiers;
    size_t depth;
    struct term *body;
    /* Where a membership was rewritten as \A: the formula as written, within `written_depth`
     * quantifiers. Otherwise the body and the depth. */
    struct term *written;
    size_t written_depth;
    /* Of `v \in Seq(S)` with a constant S: v and S. Otherwise `items` is NULL. */
    uint32_t sequence;
    struct term *items;
    struct term *stutters; /* of [][A]_v: UNCHANGED v */
    variable_mask reads;
    variable_mask whole; /* read other than at a quantifier's key */
    /* It can be false on a step that changes nothing that it reads. */
    bool is_fragile;
    struct query *query; /* for a body that the evaluator cannot enumerate */
};

struct safety_rules {
    VECTOR(struct conjunct) conjuncts;
    /* By the bit of a written variable: what some instance reads beside it, at any key or only at
     * the key written. */
    variable_mask coupled[MASK_BITS], coupled_at_key[MASK_BITS];
    variable_mask read;            /* a step that changes none of these breaks nothing */
    variable_mask read_by_actions; /* by action properties and their subscripts */
};

/* Fails only as model_try does. */
bool safety_build(struct model *model);
void safety_free(struct safety_rules *rules);

/* Whether the action can be shown true on every step that changes nothing that it reads. */
bool holds_when_unchanged(struct terms *terms, const struct ir *action);

/* Called on the first instance that is broken, with its quantifiers filled, inside value_try. */
typedef void breach_visitor(void *context, const struct conjunct *conjunct, struct scope scope);

enum safety safety_check(struct model *model, struct state *before, struct state *after,
                         enum safety_scope scope, breach_visitor *visit, void *context,
                         struct error *error);
