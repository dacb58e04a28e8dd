/* Folds constant expressions. One may be huge or may fail, so it is compiled and evaluated only
 * when it is first reached; the code that reached it then becomes a literal. */
#include "base/hash.h"
#include "eval/compiler.h"

/* A constant set of up to this many members is built once, rather than at each enumeration. */
enum { MAX_EXPANDED = 1 << 17 };

struct constant {
    const struct ir *node;
    struct routine routine;
    value value, expanded;
};

bool is_foldable(const struct ir *node) {
    return ir_level(node) == LEVEL_CONSTANT && !node->summary.free_count && !node->summary.impure;
}

RUNNER(run_literal) {
    return code->literal;
}

struct code *compile_literal(struct code_place place, const struct ir *node, value literal) {
    struct code *code = code_new(place, node, run_literal);
    code->literal = literal;
    return code;
}

static void compile_late(struct evaluator *evaluator, struct constant *constant) {
    struct value_limits limits = limits_lift();
    struct code_place place = place_in_new_unit((struct code_place){.evaluator = evaluator}, false);
    constant->routine.body = compile_unfolded(place, constant->node);
    constant->routine.slot_count = place.unit->slot_count;
    value_set_limits(limits);
}

static value constant_value(const struct code *code, struct evaluator *evaluator) {
    struct constant *constant = code->detail;
    if (constant->value)
        return constant->value;
    if (!constant->routine.body)
        compile_late(evaluator, constant);
    /* The body names the call itself, so only the way here is added to the chain. */
    struct code way = {.site = code->site};
    struct activation activation = {&way, evaluator->context.calls};
    evaluator->context.calls = &activation;
    struct loop loop = loop_begin(evaluator);
    struct nursery_mark mark = nursery_mark();
    NEW_FRAME(frame, constant->routine.slot_count, NULL);
    blame(evaluator, code);
    constant->value =
        evaluator_keep(evaluator, run_guarded(constant->routine.body, frame, evaluator));
    nursery_rewind(mark);
    loop_end(evaluator, loop);
    evaluator->context.calls = activation.outer;
    return constant->value;
}

static value become_literal(struct code *code, value literal) {
    code->run = run_literal;
    return code->literal = literal;
}

RUNNER(run_constant) {
    return become_literal(code, constant_value(code, evaluator));
}

RUNNER(run_constant_domain) {
    struct constant *constant = code->detail;
    if (!constant->expanded) {
        value set = constant_value(code, evaluator);
        blame(evaluator, code);
        bool expands = value_is_set(set) && set_size_bound(set) <= MAX_EXPANDED;
        constant->expanded = expands ? evaluator_keep(evaluator, set_expand(set)) : set;
    }
    return become_literal(code, constant->expanded);
}

struct code *compile_constant(struct code_place place, const struct ir *node) {
    struct evaluator *evaluator = place.evaluator;
    bool is_name = node->kind == IR_CALL && !node->count;
    if (is_name && node->definition->body->kind == IR_LITERAL)
        return compile_literal(place, node, node->definition->body->literal);
    uint64_t hash = hash_word(is_name ? (uintptr_t)node->definition : (uintptr_t)node);
    struct constant *constant = table_find(&evaluator->constants, hash, NULL, NULL);
    if (!constant) {
        constant = arena_zalloc(&evaluator->arena, sizeof *constant);
        constant->node = node;
        table_add(&evaluator->constants, hash, constant);
    }
    struct code *code = code_new(place, node, run_constant);
    code->detail = constant;
    return code;
}

struct code *compile_domain(struct code_place place, const struct ir *node) {
    struct code *code = compile(place, node);
    if (code->run == run_constant)
        code->run = run_constant_domain;
    return code;
}
