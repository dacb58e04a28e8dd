/* Naturals and Integers, on 64 bits. A result beyond them is a failure, never a wrong value. */
#include "eval/compiler.h"

#include <inttypes.h>

struct pair {
    int64_t a, b;
};

static inline struct pair integers(struct code *code, struct frame *frame,
                                   struct evaluator *evaluator) {
    value a = fetch(code->a, frame, evaluator);
    value b = fetch(code->b, frame, evaluator);
    if (__builtin_expect(a & b & 1, 1))
        return (struct pair){(int64_t)a >> 1, (int64_t)b >> 1};
    blame(evaluator, code);
    int64_t first = value_as_int(a);
    return (struct pair){first, value_as_int(b)};
}

static _Noreturn void fail_overflow(struct evaluator *evaluator, const struct code *code,
                                    struct pair pair, const char *symbol) {
    blame(evaluator, code);
    value_fail(FAILURE_OVERFLOW,
               "integer overflow: %" PRId64 " %s %" PRId64 " does not fit in 64 bits", pair.a,
               symbol, pair.b);
}

static _Noreturn void fail_undefined(struct evaluator *evaluator, const struct code *code,
                                     struct pair pair, const char *symbol, const char *why) {
    blame(evaluator, code);
    value_fail(FAILURE_DOMAIN, "%" PRId64 " %s %" PRId64 " is undefined: %s", pair.a, symbol,
               pair.b, why);
}

RUNNER(run_add) {
    struct pair pair = integers(code, frame, evaluator);
    int64_t sum;
    if (__builtin_add_overflow(pair.a, pair.b, &sum))
        fail_overflow(evaluator, code, pair, "+");
    return value_int(sum);
}

RUNNER(run_subtract) {
    struct pair pair = integers(code, frame, evaluator);
    int64_t difference;
    if (__builtin_sub_overflow(pair.a, pair.b, &difference))
        fail_overflow(evaluator, code, pair, "-");
    return value_int(difference);
}

RUNNER(run_multiply) {
    struct pair pair = integers(code, frame, evaluator);
    int64_t product;
    if (__builtin_mul_overflow(pair.a, pair.b, &product))
        fail_overflow(evaluator, code, pair, "*");
    return value_int(product);
}

/* Rounds down. */
RUNNER(run_divide) {
    struct pair pair = integers(code, frame, evaluator);
    if (!pair.b)
        fail_undefined(evaluator, code, pair, "\\div", "division by zero");
    if (pair.a == INT64_MIN && pair.b == -1)
        fail_overflow(evaluator, code, pair, "\\div");
    return value_int(pair.a / pair.b - (pair.a % pair.b && (pair.a < 0) != (pair.b < 0)));
}

RUNNER(run_modulo) {
    struct pair pair = integers(code, frame, evaluator);
    if (pair.b <= 0)
        fail_undefined(evaluator, code, pair, "%", "the divisor must be positive");
    int64_t remainder = pair.a % pair.b;
    return value_int(remainder < 0 ? remainder + pair.b : remainder);
}

RUNNER(run_power) {
    struct pair pair = integers(code, frame, evaluator);
    if (pair.b < 0)
        fail_undefined(evaluator, code, pair, "^", "the exponent must not be negative");
    if (!pair.a && !pair.b)
        fail_undefined(evaluator, code, pair, "^", "the base and the exponent are both zero");
    int64_t power = 1, square = pair.a;
    for (int64_t exponent = pair.b; exponent; exponent >>= 1)
        if ((exponent & 1 && __builtin_mul_overflow(power, square, &power)) ||
            (exponent > 1 && __builtin_mul_overflow(square, square, &square)))
            fail_overflow(evaluator, code, pair, "^");
    return value_int(power);
}

RUNNER(run_negate) {
    value operand = fetch(code->a, frame, evaluator);
    blame(evaluator, code);
    int64_t integer = value_as_int(operand);
    if (integer == INT64_MIN)
        fail_overflow(evaluator, code, (struct pair){0, integer}, "-");
    return value_int(-integer);
}

RUNNER(run_less) {
    struct pair pair = integers(code, frame, evaluator);
    return value_bool(pair.a < pair.b);
}

RUNNER(run_less_equal) {
    struct pair pair = integers(code, frame, evaluator);
    return value_bool(pair.a <= pair.b);
}

RUNNER(run_greater) {
    struct pair pair = integers(code, frame, evaluator);
    return value_bool(pair.a > pair.b);
}

RUNNER(run_greater_equal) {
    struct pair pair = integers(code, frame, evaluator);
    return value_bool(pair.a >= pair.b);
}

RUNNER(run_range) {
    struct pair pair = integers(code, frame, evaluator);
    return set_range(pair.a, pair.b);
}

struct code *compile_arithmetic(struct code_place place, const struct ir *node) {
    static code_run *const runners[] = {
        [IR_ADD] = run_add,
        [IR_SUBTRACT] = run_subtract,
        [IR_MULTIPLY] = run_multiply,
        [IR_DIVIDE] = run_divide,
        [IR_MODULO] = run_modulo,
        [IR_POWER] = run_power,
        [IR_NEGATE] = run_negate,
        [IR_LESS] = run_less,
        [IR_LESS_EQUAL] = run_less_equal,
        [IR_GREATER] = run_greater,
        [IR_GREATER_EQUAL] = run_greater_equal,
        [IR_RANGE] = run_range,
    };
    return compile_operator(place, node, runners[node->kind]);
}
