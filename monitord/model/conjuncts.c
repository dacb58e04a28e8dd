/* Splits the invariants and properties into conjuncts. */
#include "model/safety.h"
#include "model/uses.h"

enum { MAX_DEPTH = 16, MAX_CONJUNCTS = 4096 };

struct splitter {
    struct model *model;
    struct conjunct next; /* what the conjuncts of the formula at hand share */
    const struct ir_binder *binders[MAX_DEPTH];
    const struct ir *domains[MAX_DEPTH];
};

static void note_use(void *context, variable_mask variables, const struct ir *key) {
    struct conjunct *conjunct = context;
    conjunct->reads |= variables;
    for (size_t i = 0; key && key->kind == IR_BOUND && i < conjunct->depth; i++)
        if (conjunct->quantifiers[i].bound->binder == key->binder) {
            conjunct->quantifiers[i].keyed |= variables;
            return;
        }
    conjunct->whole |= variables;
}

static void couple(struct safety_rules *rules, const struct conjunct *conjunct) {
    variable_mask shared = conjunct->whole, seen = 0;
    for (size_t i = 0; i < conjunct->depth; i++) {
        shared |= seen & conjunct->quantifiers[i].keyed;
        seen |= conjunct->quantifiers[i].keyed;
    }
    for (size_t bit = 0; bit < MASK_BITS; bit++) {
        if (!(conjunct->reads >> bit & 1))
            continue;
        variable_mask at_key = 0;
        for (size_t i = 0; i < conjunct->depth; i++)
            if ((conjunct->quantifiers[i].keyed & ~shared) >> bit & 1)
                at_key = conjunct->quantifiers[i].keyed & ~shared;
        rules->coupled_at_key[bit] |= at_key;
        rules->coupled[bit] |= conjunct->is_fragile ? ALL_VARIABLES : conjunct->reads & ~at_key;
    }
    rules->read |= conjunct->is_fragile ? ALL_VARIABLES : conjunct->reads;
    if (conjunct->kind == RULE_ACTION)
        rules->read_by_actions |= conjunct->reads | variables_read(conjunct->stutters->node);
}

static void note_sequence_type(struct terms *terms, struct conjunct *conjunct) {
    const struct ir *node = conjunct->body->node;
    if (node->kind != IR_IN || conjunct->depth || conjunct->kind == RULE_ACTION ||
        !term_is_variable(terms, node->operands[0], false, &conjunct->sequence))
        return;
    const struct ir *set = term_unfold(terms, node->operands[1]);
    if (ir_is_native(set, "Seq") && ir_level(set) == LEVEL_CONSTANT)
        conjunct->items = term_of(terms, set->operands[0]);
}

static void add_conjunct(struct splitter *splitter, const struct ir *body, size_t depth) {
    struct model *model = splitter->model;
    struct terms *terms = &model->terms;
    struct conjunct conjunct = splitter->next;
    conjunct.body = term_of(terms, body);
    conjunct.depth = depth;
    if (!conjunct.written) {
        conjunct.written = conjunct.body;
        conjunct.written_depth = depth;
    }
    conjunct.quantifiers = arena_alloc(&model->spec->arena, depth * sizeof *conjunct.quantifiers);
    for (size_t i = 0; i < depth; i++)
        conjunct.quantifiers[i] = (struct quantifier){unknown_of(terms, splitter->binders[i]),
                                                      term_of(terms, splitter->domains[i]), 0};
    visit_uses(terms, body, note_use, &conjunct);
    const struct ir *whole = body;
    for (size_t i = depth; i-- > 0;) {
        const struct ir *domain = splitter->domains[i];
        const struct ir *bound = ir_bound(model->spec, domain->span, splitter->binders[i]);
        visit_uses(terms, ir_binary(model->spec, IR_IN, domain->span, bound, domain), note_use,
                   &conjunct);
        whole = ir_binding(model->spec, IR_FORALL, body->span, splitter->binders[i], domain, whole);
    }
    conjunct.is_fragile = conjunct.kind == RULE_ACTION && !holds_when_unchanged(terms, whole);
    note_sequence_type(terms, &conjunct);
    if (conjunct.kind != RULE_INITIALLY)
        couple(model->safety, &conjunct);
    vector_push(&model->safety->conjuncts, conjunct);
}

static void split(struct splitter *splitter, const struct ir *written, size_t depth);

/* Begins a \A of our own, and gives its bound name. */
static const struct ir *quantify(struct splitter *splitter, const struct ir *domain, size_t depth) {
    struct spec *spec = splitter->model->spec;
    splitter->binders[depth] = ir_new_binder(spec, "each", domain->span);
    splitter->domains[depth] = domain;
    return ir_bound(spec, domain->span, splitter->binders[depth]);
}

static void split_membership(struct splitter *splitter, const struct ir *member,
                             const struct ir *set, size_t depth) {
    split(splitter, ir_binary(splitter->model->spec, IR_IN, member->span, member, set), depth);
}

/* `v \subseteq S`, `v \in SUBSET S` and `v \in [S -> T]` are \A in disguise. */
static bool split_type(struct splitter *splitter, const struct ir *node, size_t depth) {
    struct terms *terms = &splitter->model->terms;
    struct spec *spec = terms->spec;
    const struct ir *left = node->operands[0], *set = term_unfold(terms, node->operands[1]);
    uint32_t variable;
    bool of_members = node->kind == IR_SUBSETEQ || set->kind == IR_POWER_SET;
    if (splitter->next.written || (!of_members && set->kind != IR_FUNCTION_SET) ||
        !term_is_variable(terms, left, false, &variable))
        return false;
    splitter->next.written = term_of(terms, node);
    splitter->next.written_depth = depth;
    if (of_members) {
        const struct ir *base = node->kind == IR_SUBSETEQ ? set : set->operands[0];
        split_membership(splitter, quantify(splitter, left, depth), base, depth + 1);
    } else {
        const struct ir *keys = ir_unary(spec, IR_DOMAIN, left->span, left);
        const struct ir *key = quantify(splitter, keys, depth);
        split_membership(splitter, key, set->operands[0], depth + 1);
        split_membership(splitter, ir_binary(spec, IR_APPLY, left->span, left, key),
                         set->operands[1], depth + 1);
        split_membership(splitter, quantify(splitter, set->operands[0], depth), keys, depth + 1);
    }
    splitter->next.written = NULL;
    return true;
}

static void split(struct splitter *splitter, const struct ir *written, size_t depth) {
    const struct ir *node = term_unfold(&splitter->model->terms, written);
    bool may_split = depth < MAX_DEPTH && splitter->model->safety->conjuncts.count < MAX_CONJUNCTS;
    if (may_split && node->kind == IR_AND) {
        for (size_t i = 0; i < node->count; i++)
            split(splitter, node->operands[i], depth);
    } else if (may_split && node->kind == IR_FORALL) {
        splitter->binders[depth] = node->binder;
        splitter->domains[depth] = node->operands[0];
        split(splitter, node->operands[1], depth + 1);
    } else if (!may_split || (node->kind != IR_IN && node->kind != IR_SUBSETEQ) ||
               !split_type(splitter, node, depth)) {
        add_conjunct(splitter, node, depth);
    }
}

/* [A]_v, perhaps under \A and /\. */
static void split_action(struct splitter *splitter, const struct ir *node, size_t depth) {
    struct terms *terms = &splitter->model->terms;
    node = term_unfold(terms, node);
    if (node->kind == IR_FORALL && depth < MAX_DEPTH) {
        splitter->binders[depth] = node->binder;
        splitter->domains[depth] = node->operands[0];
        split_action(splitter, node->operands[1], depth + 1);
        return;
    }
    bool is_box = node->kind == IR_BOX_ACTION;
    splitter->next.stutters =
        term_of(terms, is_box ? ir_unary(terms->spec, IR_UNCHANGED, node->span, node->operands[1])
                              : ir_literal(terms->spec, node->span, VALUE_FALSE));
    split(splitter, is_box ? node->operands[0] : node, depth);
}

static void split_formulas(struct model *model, const spec_formulas *formulas,
                           enum rule_kind kind) {
    VECTOR_EACH(formula, formulas) {
        struct splitter splitter = {.model = model, .next = {.kind = kind, .name = formula->name}};
        if (kind == RULE_ACTION)
            split_action(&splitter, formula->formula, 0);
        else
            split(&splitter, formula->formula, 0);
    }
}

/* A subscript that is more than a list of variables makes one step's writes decide whether
 * another's count as a change. */
static bool lists_variables(struct terms *terms, const struct ir *node) {
    node = term_unfold(terms, node);
    for (size_t i = 0; node->kind == IR_TUPLE && i < node->count; i++)
        if (!lists_variables(terms, node->operands[i]))
            return false;
    return node->kind == IR_TUPLE || node->kind == IR_VARIABLE;
}

static void couple_subscripts(struct model *model) {
    struct safety_rules *rules = model->safety;
    VECTOR_EACH(conjunct, &rules->conjuncts) {
        const struct ir *stutters = conjunct->stutters ? conjunct->stutters->node : NULL;
        if (!stutters || !stutters->count || lists_variables(&model->terms, stutters->operands[0]))
            continue;
        variable_mask reads = conjunct->reads | variables_read(stutters);
        for (size_t bit = 0; bit < MASK_BITS; bit++)
            if (reads >> bit & 1)
                rules->coupled[bit] |= reads;
    }
}

static void split_all(void *context) {
    struct model *model = context;
    split_formulas(model, &model->spec->invariants, RULE_INVARIANT);
    split_formulas(model, &model->spec->initial_properties, RULE_INITIALLY);
    split_formulas(model, &model->spec->state_properties, RULE_ALWAYS);
    split_formulas(model, &model->spec->action_properties, RULE_ACTION);
    couple_subscripts(model);
}

bool safety_build(struct model *model) {
    model->safety = must_zalloc(sizeof *model->safety);
    return model_try(model, split_all, model);
}

void safety_free(struct safety_rules *rules) {
    if (rules)
        vector_free(&rules->conjuncts);
    free(rules);
}
