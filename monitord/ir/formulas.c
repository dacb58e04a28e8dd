/* Finds the formulas that a .cfg names, and splits temporal ones into the parts that can be
 * checked on a state or on a step. */
#include "ir/loader.h"

enum part_kind { PART_INITIAL, PART_STATE, PART_ACTION, PART_TEMPORAL };

/* For PART_STATE and PART_ACTION, the formula is what stands under the []. */
struct part {
    enum part_kind kind;
    const struct ir *formula;
};

typedef VECTOR(struct part) part_list;

bool check_supported(const struct ir_summary *summary, struct error *error) {
    const struct ir *node = summary->unsupported;
    return !node || span_fail(error, node->span, "%s", node->reason);
}

static bool can_expand(const struct ir *node) {
    return node->kind == IR_LET || (node->kind == IR_CALL && !node->definition->is_recursive);
}

static struct part always_part(struct spec *spec, const struct ir *node) {
    const struct ir *inner = node->operands[0];
    if (ir_level(inner) <= LEVEL_STATE)
        return (struct part){PART_STATE, inner};
    while (can_expand(inner))
        inner = ir_expand(spec, inner);
    return inner->kind == IR_BOX_ACTION ? (struct part){PART_ACTION, inner}
                                        : (struct part){PART_TEMPORAL, node};
}

/* \A x \in S : [][A]_v is [][\A x \in S : [A]_v]_<<variables>>. */
static const struct ir *quantify(struct spec *spec, const struct ir *forall, struct part part) {
    const struct ir *all =
        ir_rebuild(spec, forall, (const struct ir *[]){forall->operands[0], part.formula});
    if (part.kind != PART_ACTION)
        return all;
    if (!ir_mentions(part.formula->operands[1], forall->binder)) {
        all = ir_rebuild(spec, forall,
                         (const struct ir *[]){forall->operands[0], part.formula->operands[0]});
        return ir_binary(spec, IR_BOX_ACTION, forall->span, all, part.formula->operands[1]);
    }
    ir_list variables = {0};
    for (uint32_t i = 0; i < spec->variables.count; i++)
        vector_push(&variables, ir_variable(spec, spec->variables.items[i].span, i));
    const struct ir *every =
        ir_node(spec, IR_TUPLE, forall->span, variables.items, variables.count);
    vector_free(&variables);
    return ir_binary(spec, IR_BOX_ACTION, forall->span, all, every);
}

static bool only_temporal(const part_list *parts, size_t from) {
    for (size_t i = from; i < parts->count; i++)
        if (parts->items[i].kind != PART_TEMPORAL)
            return false;
    return true;
}

static void split(struct spec *spec, const struct ir *node, part_list *parts) {
    size_t first = parts->count;
    if (ir_level(node) <= LEVEL_STATE) {
        vector_push(parts, (struct part){PART_INITIAL, node});
    } else if (node->kind == IR_ALWAYS) {
        vector_push(parts, always_part(spec, node));
    } else if (node->kind == IR_AND) {
        for (uint32_t i = 0; i < node->count; i++)
            split(spec, node->operands[i], parts);
        return;
    } else if (can_expand(node)) {
        split(spec, ir_expand(spec, node), parts);
    } else if (node->kind == IR_FORALL && ir_level(node->operands[0]) == LEVEL_CONSTANT) {
        split(spec, node->operands[1], parts);
        for (size_t i = first; i < parts->count; i++)
            parts->items[i].formula = quantify(spec, node, parts->items[i]);
    }
    if (only_temporal(parts, first)) {
        parts->count = first;
        vector_push(parts, (struct part){PART_TEMPORAL, node});
    }
}

/* NULL, with an error, unless the name is that of a formula of at most this level. */
static const struct ir *find_formula(struct loader *loader, struct ast_name name,
                                     enum ir_level highest, struct error *error) {
    static const char *const levels[] = {"a constant", "a state formula", "an action",
                                         "a temporal formula"};
    struct symbol *symbol = find_path(loader, name.text);
    const struct ir *node;
    if (!symbol && cfg_nearest_keyword(name.text))
        node = mistake(loader, name.span, "%s is not defined; did you mean %s?", name.text,
                       cfg_nearest_keyword(name.text));
    else if (!symbol)
        node = unknown_name(loader, loader->root.scope, name);
    else if (symbol->name.arity || symbol->home->parameter_count)
        node =
            mistake(loader, name.span, "%s takes arguments, so it cannot be named here", name.text);
    else
        node = apply_symbol(loader, symbol, strchr(name.text, '!'), name.span, NULL);
    if (!check_supported(&node->summary, error))
        return NULL;
    if (ir_level(node) > highest) {
        span_error(error, name.span, "%s is %s, but %s is expected here", name.text,
                   levels[ir_level(node)], levels[highest]);
        return NULL;
    }
    return node;
}

static bool bind_one(struct loader *loader, struct ast_name name, enum ir_level highest,
                     const struct ir **formula, struct error *error) {
    if (name.text)
        *formula = find_formula(loader, name, highest, error);
    return !name.text || *formula;
}

static bool bind_all(struct loader *loader, ast_names names, enum ir_level highest,
                     spec_formulas *formulas, struct error *error) {
    for (size_t i = 0; i < names.count; i++) {
        const struct ir *formula = find_formula(loader, names.items[i], highest, error);
        if (!formula)
            return false;
        vector_push(formulas, (struct spec_formula){names.items[i].text, formula});
    }
    return true;
}

static bool bind_properties(struct loader *loader, struct error *error) {
    struct spec *spec = loader->spec;
    spec_formulas *lists[] = {&spec->initial_properties, &spec->state_properties,
                              &spec->action_properties, &spec->temporal_properties};
    ast_names names = loader->config->properties;
    for (size_t i = 0; i < names.count; i++) {
        const struct ir *formula = find_formula(loader, names.items[i], LEVEL_TEMPORAL, error);
        if (!formula)
            return false;
        if (ir_level(formula) == LEVEL_ACTION)
            return span_fail(error, names.items[i].span,
                             "%s is an action; a property of steps is written [][%s]_vars",
                             names.items[i].text, names.items[i].text);
        part_list parts = {0};
        split(spec, formula, &parts);
        VECTOR_EACH(part, &parts)
            vector_push(lists[part->kind],
                        (struct spec_formula){names.items[i].text, part->formula});
        vector_free(&parts);
    }
    return true;
}

static bool take_behaviour_part(struct spec *spec, const char *name, struct part part,
                                struct error *error) {
    const struct ir *formula = part.formula;
    switch (part.kind) {
    case PART_INITIAL:
        spec->init =
            spec->init ? ir_binary(spec, IR_AND, formula->span, spec->init, formula) : formula;
        return true;
    case PART_STATE: /* as in TLC, it does not restrict the states */
        formula = ir_unary(spec, IR_ALWAYS, formula->span, formula);
        vector_push(&spec->fairness, (struct spec_formula){name, formula});
        return true;
    case PART_ACTION:
        if (spec->next)
            return span_fail(error, formula->span,
                             "a SPECIFICATION with more than one [][Next]_vars is not supported");
        spec->next = formula->operands[0];
        spec->subscript = formula->operands[1];
        return true;
    default:
        vector_push(&spec->fairness, (struct spec_formula){name, formula});
        return true;
    }
}

static bool bind_specification(struct loader *loader, struct ast_name name, struct error *error) {
    struct spec *spec = loader->spec;
    const struct ir *formula = find_formula(loader, name, LEVEL_TEMPORAL, error);
    if (!formula)
        return false;
    part_list parts = {0};
    split(spec, formula, &parts);
    bool ok = true;
    for (size_t i = 0; ok && i < parts.count; i++)
        ok = take_behaviour_part(spec, name.text, parts.items[i], error);
    vector_free(&parts);
    if (ok && (!spec->init || !spec->next))
        return span_fail(error, name.span, "%s is not of the form Init /\\ [][Next]_vars",
                         name.text);
    return ok;
}

static bool bind_behaviour(struct loader *loader, struct error *error) {
    const struct cfg *config = loader->config;
    struct ast_name given = config->init.text ? config->init : config->next;
    if (config->specification.text && given.text)
        return span_fail(error, given.span, "give either SPECIFICATION, or INIT and NEXT");
    if (config->specification.text)
        return bind_specification(loader, config->specification, error);
    if (!config->init.text != !config->next.text)
        return span_fail(error, given.span, "INIT and NEXT must be given together");
    return bind_one(loader, config->init, LEVEL_STATE, &loader->spec->init, error) &&
           bind_one(loader, config->next, LEVEL_ACTION, &loader->spec->next, error);
}

bool formulas_bind(struct loader *loader, struct error *error) {
    struct spec *spec = loader->spec;
    const struct cfg *config = loader->config;
    spec->check_deadlock = config->check_deadlock;
    VECTOR_EACH(symbol, &loader->assumed) {
        const struct ir *formula = symbol_definition(loader, *symbol)->body;
        vector_push(&spec->assumptions, (struct spec_formula){(*symbol)->unit->name.text, formula});
    }
    return bind_behaviour(loader, error) &&
           bind_all(loader, config->invariants, LEVEL_STATE, &spec->invariants, error) &&
           bind_properties(loader, error) &&
           bind_all(loader, config->constraints, LEVEL_STATE, &spec->constraints, error) &&
           bind_all(loader, config->action_constraints, LEVEL_ACTION, &spec->action_constraints,
                    error) &&
           bind_all(loader, config->postconditions, LEVEL_STATE, &spec->postconditions, error) &&
           bind_one(loader, config->view, LEVEL_STATE, &spec->view, error) &&
           bind_one(loader, config->symmetry, LEVEL_CONSTANT, &spec->symmetry, error) &&
           bind_one(loader, config->alias, LEVEL_ACTION, &spec->alias, error);
}
