/* Safety properties in which a [] stands under a condition, such as [](P => []Q). The search runs
 * on pairs of a state and the set of boxes in force there. */
#include "explore/explorer.h"

#include "value/set.h"

struct compiler {
    struct explorer *explorer;
    const char *name;
    unsigned box_count;
};

/* When a formula must hold: while the box is in force, in states that meet the condition. */
struct scope {
    uint64_t box;
    const struct ir *condition;
};

static void add_part(struct compiler *compiler, struct nested_part part, const struct ir *formula) {
    part.check = check_compile(compiler->explorer, (struct spec_formula){compiler->name, formula},
                               EXPLORE_PROPERTY);
    vector_push(&compiler->explorer->nested, part);
}

static struct scope narrowed(struct spec *spec, struct scope scope, const struct ir *condition,
                             bool holds) {
    if (!holds)
        condition = ir_unary(spec, IR_NOT, condition->span, condition);
    scope.condition = ir_binary(spec, IR_AND, condition->span, scope.condition, condition);
    return scope;
}

static bool is_of_state(const struct ir *node) {
    return ir_level(node) <= LEVEL_STATE;
}

static const struct ir *opened(struct spec *spec, const struct ir *node) {
    while (!is_of_state(node) &&
           (node->kind == IR_LET || (node->kind == IR_CALL && !node->definition->is_recursive)))
        node = ir_expand(spec, node);
    return node;
}

/* Each of these returns false for a formula that is not of this kind. */
static bool compile(struct compiler *compiler, struct scope scope, const struct ir *node);

static bool compile_always(struct compiler *compiler, struct scope scope, const struct ir *node) {
    struct spec *spec = compiler->explorer->spec;
    if (compiler->box_count == MAX_BOXES)
        return false;
    uint64_t box = (uint64_t)1 << compiler->box_count++;
    add_part(compiler,
             (struct nested_part){.kind = PART_OPENS_BOX, .box = scope.box, .opened = box},
             scope.condition);
    const struct ir *body = opened(spec, node->operands[0]);
    if (body->kind != IR_BOX_ACTION)
        return compile(compiler, (struct scope){box, ir_literal(spec, node->span, VALUE_TRUE)},
                       body);
    add_part(compiler, (struct nested_part){.kind = PART_OF_STEP, .box = box}, body);
    return true;
}

/* All disjuncts but one must be state formulas. */
static bool compile_or(struct compiler *compiler, struct scope scope, const struct ir *node) {
    const struct ir *temporal = NULL;
    for (uint32_t i = 0; i < node->count; i++) {
        if (is_of_state(node->operands[i]))
            scope = narrowed(compiler->explorer->spec, scope, node->operands[i], false);
        else if (temporal)
            return false;
        else
            temporal = node->operands[i];
    }
    return temporal && compile(compiler, scope, temporal);
}

struct listing {
    value set;
    struct value_list members;
};

static void list_members(void *context) {
    struct listing *listing = context;
    struct value_iterator each = set_iterate(set_expand(listing->set));
    for (value member; (member = iterator_next(&each));)
        value_list_push(&listing->members, member);
}

static bool compile_forall(struct compiler *compiler, struct scope scope, const struct ir *node) {
    struct explorer *explorer = compiler->explorer;
    struct listing listing = {0};
    struct program *domain =
        eval_compile(explorer->evaluator, PROGRAM_EXPRESSION, node->operands[0], NULL, 0);
    if (eval_run(domain, NULL, NULL, NULL, &listing.set) != EVAL_OK ||
        !value_try(list_members, NULL, &listing))
        return false;
    for (size_t i = 0; i < listing.members.count; i++) {
        const struct ir *member = ir_literal(explorer->spec, node->span, listing.members.items[i]);
        if (!compile(compiler, scope,
                     ir_substitute(explorer->spec, node->operands[1], &node->binder, &member, 1)))
            return false;
    }
    return true;
}

static bool compile(struct compiler *compiler, struct scope scope, const struct ir *node) {
    struct spec *spec = compiler->explorer->spec;
    node = opened(spec, node);
    const struct ir *const *operands = node->operands;
    if (is_of_state(node)) {
        add_part(compiler, (struct nested_part){.kind = PART_OF_STATE, .box = scope.box},
                 ir_binary(spec, IR_IMPLIES, node->span, scope.condition, node));
        return true;
    }
    switch (node->kind) {
    case IR_ALWAYS:
        return compile_always(compiler, scope, node);
    case IR_AND:
        for (uint32_t i = 0; i < node->count; i++)
            if (!compile(compiler, scope, operands[i]))
                return false;
        return true;
    case IR_OR:
        return compile_or(compiler, scope, node);
    case IR_IMPLIES:
        return is_of_state(operands[0]) &&
               compile(compiler, narrowed(spec, scope, operands[0], true), operands[1]);
    case IR_IF:
        return is_of_state(operands[0]) &&
               compile(compiler, narrowed(spec, scope, operands[0], true), operands[1]) &&
               compile(compiler, narrowed(spec, scope, operands[0], false), operands[2]);
    case IR_FORALL:
        return ir_level(operands[0]) == LEVEL_CONSTANT && compile_forall(compiler, scope, node);
    default:
        return false;
    }
}

static void leave_unchecked(struct explore_result *result, const char *name) {
    VECTOR_EACH(listed, &result->unchecked)
        if (!strcmp(*listed, name))
            return;
    vector_push(&result->unchecked, name);
}

void nested_compile(struct explorer *explorer) {
    struct compiler compiler = {.explorer = explorer};
    VECTOR_EACH(property, &explorer->spec->temporal_properties) {
        size_t part_count = explorer->nested.count;
        unsigned box_count = compiler.box_count;
        struct scope at_first = {0,
                                 ir_literal(explorer->spec, property->formula->span, VALUE_TRUE)};
        compiler.name = property->name;
        if (compile(&compiler, at_first, property->formula))
            continue;
        explorer->nested.count = part_count;
        compiler.box_count = box_count;
        leave_unchecked(explorer->result, property->name);
    }
}

bool nested_open_boxes(struct explorer *explorer, const value *state, uint64_t *boxes) {
    *boxes = explorer->boxes;
    bool go_on = true;
    explorer->judging_successor = true;
    /* An outer box comes before those within it. */
    VECTOR_EACH(part, &explorer->nested) {
        bool applies = part->box ? *boxes & part->box : !explorer->level, opens = false;
        if (go_on && applies && part->kind == PART_OPENS_BOX && !(*boxes & part->opened))
            go_on = check_test(explorer, &part->check, state, NULL, &opens);
        *boxes |= opens ? part->opened : 0;
    }
    explorer->judging_successor = false;
    return go_on;
}

bool nested_require(struct explorer *explorer, const value *next) {
    VECTOR_EACH(part, &explorer->nested) {
        bool applies = part->box ? explorer->boxes & part->box : explorer->level == 1;
        if (applies && part->kind == (next ? PART_OF_STEP : PART_OF_STATE) &&
            !check_require(explorer, &part->check, explorer->current, next))
            return false;
    }
    return true;
}
