/* The connectives, choices and equality. All go from left to right, and no further than needed. */
#include "eval/compiler.h"

RUNNER(run_and) {
    for (uint32_t i = 0; i < code->count; i++)
        if (!test(code->list[i], frame, evaluator))
            return VALUE_FALSE;
    return VALUE_TRUE;
}

RUNNER(run_or) {
    for (uint32_t i = 0; i < code->count; i++)
        if (test(code->list[i], frame, evaluator))
            return VALUE_TRUE;
    return VALUE_FALSE;
}

RUNNER(run_not) {
    return value_bool(!test(code->a, frame, evaluator));
}

RUNNER(run_implies) {
    return value_bool(!test(code->a, frame, evaluator) || test(code->b, frame, evaluator));
}

RUNNER(run_equivalent) {
    bool a = test(code->a, frame, evaluator);
    return value_bool(a == test(code->b, frame, evaluator));
}

RUNNER(run_if) {
    return run(test(code->a, frame, evaluator) ? code->b : code->c, frame, evaluator);
}

RUNNER(run_case) {
    for (uint32_t i = 0; i + 1 < code->count; i += 2)
        if (test(code->list[i], frame, evaluator))
            return run(code->list[i + 1], frame, evaluator);
    if (code->count % 2)
        return run(code->list[code->count - 1], frame, evaluator);
    blame(evaluator, code);
    value_fail(FAILURE_DOMAIN, "no guard of this CASE is true, and it has no OTHER");
}

static inline bool operands_equal(struct code *code, struct frame *frame,
                                  struct evaluator *evaluator) {
    value a = fetch(code->a, frame, evaluator);
    value b = fetch(code->b, frame, evaluator);
    blame(evaluator, code);
    return value_equal(a, b);
}

RUNNER(run_equal) {
    return value_bool(operands_equal(code, frame, evaluator));
}

RUNNER(run_not_equal) {
    return value_bool(!operands_equal(code, frame, evaluator));
}

/* A scalar that fits in a word is equal to no other word. */
RUNNER(run_is_word) {
    return value_bool(run(code->a, frame, evaluator) == code->b->literal);
}

RUNNER(run_is_not_word) {
    return value_bool(run(code->a, frame, evaluator) != code->b->literal);
}

code_run *choice_runner(enum ir_kind kind) {
    return kind == IR_IF ? run_if : run_case;
}

struct code *compile_logic(struct code_place place, const struct ir *node) {
    static code_run *const runners[] = {
        [IR_AND] = run_and,         [IR_OR] = run_or,       [IR_NOT] = run_not,
        [IR_IMPLIES] = run_implies, [IR_IF] = run_if,       [IR_EQUIVALENT] = run_equivalent,
        [IR_CASE] = run_case,       [IR_EQUAL] = run_equal, [IR_NOT_EQUAL] = run_not_equal,
    };
    if (node->kind == IR_AND || node->kind == IR_OR || node->kind == IR_CASE)
        return compile_listed(place, node, runners[node->kind]);
    struct code *code = compile_operator(place, node, runners[node->kind]);
    if ((node->kind == IR_EQUAL || node->kind == IR_NOT_EQUAL) && (code->b->literal & TAG_MASK))
        code->run = node->kind == IR_EQUAL ? run_is_word : run_is_not_word;
    return code;
}
