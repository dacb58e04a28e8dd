#include "model/clause.h"

#include "model/core.h"

/* Beyond this many clauses, calls are left to the evaluator. */
enum { MAX_CLAUSES = 200000 };

struct builder {
    struct model *model;
    struct terms *terms;
    struct spec *spec;
    enum clause_purpose purpose;
    size_t made;
    VECTOR(struct clause *) opaque;
};

static struct clause *build(struct builder *builder, const struct ir *node);

static struct clause *new_clause(struct builder *builder, enum clause_kind kind,
                                 const struct ir *formula, size_t room) {
    struct clause *clause = arena_alloc(&builder->spec->arena, sizeof *clause);
    *clause = (struct clause){.kind = kind, .formula = formula};
    clause->children = arena_alloc(&builder->spec->arena, room * sizeof *clause->children);
    builder->made++;
    return clause;
}

static struct clause *adopt(struct clause *parent, struct clause *child) {
    child->parent = parent;
    parent->children[parent->count++] = child;
    return parent;
}

static struct clause *leaf(struct builder *builder, enum clause_kind kind, const struct ir *node) {
    struct clause *clause = new_clause(builder, kind, node, 0);
    if (kind == CLAUSE_OPAQUE)
        vector_push(&builder->opaque, clause);
    return clause;
}

static struct clause *pair(struct builder *builder, enum clause_kind kind, const struct ir *formula,
                           struct clause *first, struct clause *second) {
    return adopt(adopt(new_clause(builder, kind, formula, 2), first), second);
}

static struct clause *giving(struct builder *builder, enum clause_kind kind, const struct ir *node,
                             struct unknown *unknown, const struct ir *operand) {
    struct clause *clause = leaf(builder, kind, node);
    clause->unknown = unknown;
    clause->operand = operand;
    return clause;
}

static struct unknown *as_variable(struct builder *builder, const struct ir *node) {
    uint32_t variable;
    if (!term_is_variable(builder->terms, node, builder->purpose != CLAUSES_OF_INIT, &variable))
        return NULL;
    return &builder->terms->variables[variable];
}

static struct clause *build_junction(struct builder *builder, const struct ir *node) {
    enum clause_kind kind = node->kind == IR_AND ? CLAUSE_ALL : CLAUSE_ANY;
    struct clause *clause = new_clause(builder, kind, node, node->count);
    for (size_t i = 0; i < node->count; i++)
        adopt(clause, build(builder, node->operands[i]));
    return clause;
}

static struct clause *build_exists(struct builder *builder, const struct ir *node) {
    struct spec *spec = builder->spec;
    const struct ir *domain = node->operands[0];
    struct span name = node->binder->span.source ? node->binder->span : domain->span;
    const struct ir_binder *binder = ir_new_binder(spec, node->binder->name, name);
    const struct ir *bound = ir_bound(spec, name, binder);
    const struct ir *membership = ir_binary(spec, IR_IN, domain->span, bound, domain);
    struct clause *draw =
        giving(builder, CLAUSE_DRAW, membership, unknown_of(builder->terms, binder), domain);
    const struct ir *body = ir_substitute(spec, node->operands[1], &node->binder, &bound, 1);
    return pair(builder, CLAUSE_ALL, node, draw, build(builder, body));
}

static struct clause *build_if(struct builder *builder, const struct ir *node) {
    struct clause *then = build(builder, node->operands[1]);
    struct clause *otherwise = node->kind == IR_IF ? build(builder, node->operands[2])
                                                   : new_clause(builder, CLAUSE_ALL, node, 0);
    return pair(builder, CLAUSE_IF, node->operands[0], then, otherwise);
}

/* Where no arm applies, the CASE itself is tested, and fails as it should. */
static struct clause *build_case(struct builder *builder, const struct ir *node, size_t arm) {
    if (arm == node->count)
        return leaf(builder, CLAUSE_TEST, node);
    if (arm + 1 == node->count)
        return build(builder, node->operands[arm]);
    struct clause *first = build(builder, node->operands[arm + 1]);
    return pair(builder, CLAUSE_IF, node->operands[arm], first, build_case(builder, node, arm + 2));
}

typedef VECTOR(uint32_t) variable_list;

/* False if some part is no variable. */
static bool list_variables(struct terms *terms, const struct ir *node, variable_list *variables) {
    node = term_unfold(terms, node);
    if (node->kind == IR_VARIABLE)
        vector_push(variables, node->variable);
    if (node->kind != IR_TUPLE && node->kind != IR_RECORD)
        return node->kind == IR_VARIABLE || ir_level(node) == LEVEL_CONSTANT;
    bool only_variables = true;
    for (size_t i = 0; i < node->count; i++)
        only_variables &= list_variables(terms, node->operands[i], variables);
    return only_variables;
}

static struct clause *build_unchanged(struct builder *builder, const struct ir *node) {
    variable_list variables = {0};
    bool only_variables = list_variables(builder->terms, node->operands[0], &variables);
    struct clause *keep = leaf(builder, CLAUSE_KEEP, node);
    keep->count = variables.count;
    keep->variables =
        arena_copy(&builder->spec->arena, variables.items, variables.count * sizeof(uint32_t));
    vector_free(&variables);
    return only_variables ? keep
                          : pair(builder, CLAUSE_ALL, node, keep, leaf(builder, CLAUSE_TEST, node));
}

static struct clause *build_subscripted(struct builder *builder, const struct ir *node) {
    struct clause *action = build(builder, node->operands[0]);
    const struct ir *same = ir_unary(builder->spec, IR_UNCHANGED, node->span, node->operands[1]);
    if (node->kind == IR_BOX_ACTION)
        return pair(builder, CLAUSE_ANY, node, action, build_unchanged(builder, same));
    const struct ir *changed = ir_unary(builder->spec, IR_NOT, node->span, same);
    return pair(builder, CLAUSE_ALL, node, action, leaf(builder, CLAUSE_TEST, changed));
}

static struct clause *build_relation(struct builder *builder, const struct ir *node) {
    const struct ir *left = node->operands[0], *right = node->operands[1];
    struct unknown *variable = as_variable(builder, left);
    if (variable && node->kind == IR_SUBSETEQ)
        right = ir_unary(builder->spec, IR_POWER_SET, right->span, right);
    if (variable)
        return giving(builder, node->kind == IR_EQUAL ? CLAUSE_ASSIGN : CLAUSE_DRAW, node, variable,
                      right);
    if (node->kind == IR_EQUAL && (variable = as_variable(builder, right)))
        return giving(builder, CLAUSE_ASSIGN, node, variable, left);
    return leaf(builder, CLAUSE_TEST, node);
}

static struct clause *as_action(struct builder *builder, const struct ir *call,
                                struct action *action, struct clause *body) {
    if (!action)
        return body;
    struct clause *clause = adopt(new_clause(builder, CLAUSE_ACTION, call, 1), body);
    clause->action = action;
    vector_push(&action->sites, clause);
    return clause;
}

static struct clause *build_body(struct builder *builder, const struct ir *call) {
    const struct ir *body = builder->made < MAX_CLAUSES ? term_open(builder->terms, call) : NULL;
    return body ? build(builder, body) : leaf(builder, CLAUSE_OPAQUE, call);
}

static struct clause *build_call(struct builder *builder, const struct ir *call) {
    struct action *action = NULL;
    if (builder->purpose == CLAUSES_OF_NEXT && call->definition->summary.level == LEVEL_ACTION)
        action = model_add_action(builder->model, call->definition);
    return as_action(builder, call, action, build_body(builder, call));
}

/* A formula that gives no value is one test, unless parts of it can be tested sooner than the
 * whole. A query may be a state formula, whose \E also needs a witness. */
static bool is_plain_test(const struct builder *builder, const struct ir *node) {
    if (node->kind == IR_AND)
        return false;
    if (builder->purpose == CLAUSES_OF_QUERY &&
        (node->kind == IR_EXISTS || node->kind == IR_LET ||
         (node->kind == IR_CALL && !node->definition->is_recursive)))
        return false;
    return ir_level(node) < (builder->purpose == CLAUSES_OF_INIT ? LEVEL_STATE : LEVEL_ACTION);
}

static struct clause *build(struct builder *builder, const struct ir *node) {
    if (is_plain_test(builder, node))
        return leaf(builder, CLAUSE_TEST, node);
    switch (node->kind) {
    case IR_AND:
    case IR_OR:
        return build_junction(builder, node);
    case IR_EXISTS:
        return build_exists(builder, node);
    case IR_IF:
    case IR_IMPLIES:
        return build_if(builder, node);
    case IR_CASE:
        return build_case(builder, node, 0);
    case IR_LET:
        return build(builder, node->operands[0]);
    case IR_CALL:
        return build_call(builder, node);
    case IR_UNCHANGED:
        return build_unchanged(builder, node);
    case IR_BOX_ACTION:
    case IR_ANGLE_ACTION:
        return build_subscripted(builder, node);
    case IR_EQUAL:
    case IR_IN:
    case IR_SUBSETEQ:
        return build_relation(builder, node);
    case IR_FORALL:
    case IR_COMPOSE:
        return leaf(builder, CLAUSE_OPAQUE, node);
    default:
        return leaf(builder, CLAUSE_TEST, node);
    }
}

static bool always_names_action(const struct clause *clause) {
    if (clause->kind >= CLAUSE_ACTION)
        return clause->kind == CLAUSE_ACTION;
    size_t naming = 0;
    for (size_t i = 0; i < clause->count; i++)
        naming += always_names_action(clause->children[i]);
    return clause->kind == CLAUSE_ALL ? naming > 0 : naming == clause->count;
}

/* Next is itself an action only if some of its steps would otherwise have no name. */
static struct clause *build_next(struct builder *builder, const struct ir *next) {
    if (next->kind != IR_CALL || next->count)
        return build(builder, next);
    struct clause *body = build_body(builder, next);
    if (always_names_action(body))
        return body;
    return as_action(builder, next, model_add_action(builder->model, next->definition), body);
}

struct hiding {
    struct model *model;
    const struct ir *clause;
};

static bool note_hidden(void *context, const struct ir *node) {
    const struct hiding *hiding = context;
    const struct ir *clause = hiding->clause;
    if (node->kind != IR_CALL ||
        (clause->kind == IR_CALL && node->definition == clause->definition))
        return node->kind != IR_ENABLED && node->kind != IR_COMPOSE;
    struct action *action = model_action_named(hiding->model, node->definition->name);
    if (action && node->definition->summary.level == LEVEL_ACTION)
        action->hidden_in = clause;
    return true;
}

struct clause *clause_build(struct model *model, const struct ir *formula,
                            enum clause_purpose purpose) {
    struct builder builder = {model, &model->terms, model->spec, purpose, 0, {0}};
    struct clause *root =
        purpose == CLAUSES_OF_NEXT ? build_next(&builder, formula) : build(&builder, formula);
    for (size_t i = 0; purpose == CLAUSES_OF_NEXT && i < builder.opaque.count; i++) {
        struct hiding hiding = {model, builder.opaque.items[i]->formula};
        ir_walk(hiding.clause, note_hidden, &hiding);
    }
    vector_free(&builder.opaque);
    return root;
}

const struct clause *clause_toward(const struct clause *clause, const struct clause *site) {
    while (site && site->parent != clause)
        site = site->parent;
    return site;
}

bool clause_is_whole_step(const struct clause *clause) {
    for (; clause->parent; clause = clause->parent)
        for (size_t i = 0; clause->parent->kind == CLAUSE_ALL && i < clause->parent->count; i++) {
            const struct clause *sibling = clause->parent->children[i];
            if (sibling != clause && sibling->kind != CLAUSE_KEEP &&
                ir_level(sibling->formula) == LEVEL_ACTION)
                return false;
        }
    return true;
}
