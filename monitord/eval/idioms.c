/* TLA+ has no operator that adds a key to a function or takes one away, so specifications build the
 * whole function again. Where the text shows that this is all they do, only that key is touched.
 *
 *   [x \in DOMAIN f \ {k} |-> f[x]]
 *   [x \in DOMAIN f \cup {k} |-> IF x = k THEN e ELSE f[x]]
 *   [x \in DOMAIN f \cup {k} |-> IF x \in DOMAIN f THEN f[x] ELSE e] */
#include "eval/compiler.h"

struct idiom {
    const struct ir_binder *name;
    const struct ir *function, *key;
};

/* For names, and the paths into them. */
static bool same_text(const struct ir *a, const struct ir *b) {
    if (a->kind != b->kind || a->count != b->count || a->summary.impure)
        return false;
    for (uint32_t i = 0; i < a->count; i++)
        if (!same_text(a->operands[i], b->operands[i]))
            return false;
    switch (a->kind) {
    case IR_LITERAL:
        return a->literal == b->literal;
    case IR_VARIABLE:
        return a->variable == b->variable;
    case IR_BOUND:
        return a->binder == b->binder;
    case IR_CALL:
        return a->definition == b->definition;
    default:
        return a->kind == IR_APPLY || a->kind == IR_TUPLE;
    }
}

static bool is_name(const struct idiom *idiom, const struct ir *node) {
    return node->kind == IR_BOUND && node->binder == idiom->name;
}

static bool is_old_image(const struct idiom *idiom, const struct ir *node) {
    return node->kind == IR_APPLY && same_text(node->operands[0], idiom->function) &&
           is_name(idiom, node->operands[1]);
}

static bool tests_key(const struct idiom *idiom, const struct ir *node) {
    const struct ir *const *sides = node->operands;
    return node->kind == IR_EQUAL &&
           ((is_name(idiom, sides[0]) && same_text(sides[1], idiom->key)) ||
            (is_name(idiom, sides[1]) && same_text(sides[0], idiom->key)));
}

static bool tests_domain(const struct idiom *idiom, const struct ir *node) {
    return node->kind == IR_IN && is_name(idiom, node->operands[0]) &&
           node->operands[1]->kind == IR_DOMAIN &&
           same_text(node->operands[1]->operands[0], idiom->function);
}

static bool keeps_other_images(const struct idiom *idiom, const struct ir *body) {
    const struct ir *const *parts = body->operands;
    return body->kind == IR_IF &&
           ((tests_key(idiom, parts[0]) && is_old_image(idiom, parts[2])) ||
            (tests_domain(idiom, parts[0]) && is_old_image(idiom, parts[1])));
}

/* `c` gives the key's new image, unless the key goes; `next` builds the function as written. */
RUNNER(run_one_key) {
    value function = fetch(code->a, frame, evaluator);
    if (!value_is_function(function) || function_is_lazy(function))
        return run(code->next, frame, evaluator);
    value key = frame->slots[code->slot] = fetch(code->b, frame, evaluator);
    value image = code->c ? run(code->c, frame, evaluator) : VALUE_NONE;
    blame(evaluator, code);
    return image ? function_put(function, key, image) : function_remove(function, key);
}

struct code *compile_idiom(struct code_place place, const struct ir *node,
                           struct code *as_written) {
    const struct ir *domain = node->operands[0], *body = node->operands[1];
    if (domain->kind != IR_UNION && domain->kind != IR_DIFFERENCE)
        return as_written;
    const struct ir *old = domain->operands[0], *change = domain->operands[1];
    if (old->kind != IR_DOMAIN || change->kind != IR_SET || change->count != 1)
        return as_written;
    struct idiom idiom = {node->binder, old->operands[0], change->operands[0]};
    if (domain->kind == IR_UNION ? !keeps_other_images(&idiom, body) : !is_old_image(&idiom, body))
        return as_written;
    struct code *code = code_new(place, node, run_one_key);
    code->next = as_written;
    code->a = compile(place, idiom.function);
    code->b = compile(place, idiom.key);
    code->slot = bind_value(&place, node->binder);
    if (domain->kind == IR_UNION)
        code->c = compile(place, body);
    return code;
}
