/* How a caller drives the evaluator. What the language means is tested in tests/language. */
#include "../ir/text_spec.h"
#include "eval/eval.h"
#include "value/set.h"

static const char module[] = "VARIABLES x, y\n"
                             "Mix(a, b) == x + 10 * b + 100 * y'\n"
                             "Jump(n) == x' = n /\\ y' \\in {y, y + 1}\n"
                             "Stay == UNCHANGED <<x, y>>\n"
                             "Next == Stay \\/ \\E n \\in 1..3 : Jump(n)\n"
                             "Any == \\E n \\in Nat : Jump(n)\n"
                             "Near == {{n} : n \\in x..(x + 1)}\n"
                             "Hop == \\E s \\in Near : \\E n \\in s : x' = n /\\ y' = Near\n"
                             "Long == \\A n \\in 1..100000 : n > x\n"
                             "Above(k) == {n \\in Nat : n > x + k}\n"
                             "Dropped(k) == LET big == {n \\in 1..1000 : n > k} IN big = big\n"
                             "Once(k) == {n \\in 1..1000 : n > k} # {}";

struct bench {
    struct text_spec loaded;
    struct evaluator *evaluator;
    struct text seen;
    size_t visits_left;
    struct program *inner;
};

static int set_up(void **state) {
    struct bench *bench = must_zalloc(sizeof *bench);
    struct spec *spec = text_spec_load(&bench->loaded, module, "");
    bench->evaluator = evaluator_new(spec, &bench->loaded.host);
    bench->visits_left = SIZE_MAX;
    *state = bench;
    return 0;
}

static int tear_down(void **state) {
    struct bench *bench = *state;
    value_set_limits((struct value_limits){0});
    nursery_free();
    evaluator_free(bench->evaluator);
    spec_free(bench->loaded.spec);
    text_free(&bench->seen);
    free(bench);
    return value_bytes_held() != 0;
}

static struct program *program_of(struct bench *bench, enum program_kind kind, const char *name) {
    const struct ir_definition *definition = text_spec_find(bench->loaded.spec, name);
    return eval_compile(bench->evaluator, kind, definition->body, definition->parameters,
                        definition->arity);
}

#define STATE(x, y) ((value[]){value_int(x), value_int(y)})

static void it_reads_arguments_and_both_states(void **state) {
    value result;
    value arguments[] = {VALUE_NONE, value_int(2)};
    struct program *mix = program_of(*state, PROGRAM_EXPRESSION, "Mix");
    assert_int_equal(eval_run(mix, arguments, STATE(1, 0), STATE(0, 3), &result), EVAL_OK);
    assert_int_equal(value_as_int(result), 321);
    bool holds;
    assert_int_equal(eval_test(mix, arguments, STATE(1, 0), STATE(0, 3), &holds), EVAL_FAILED);
}

static void an_unset_variable_is_named(void **state) {
    struct bench *bench = *state;
    value result;
    struct program *stay = program_of(bench, PROGRAM_EXPRESSION, "Stay");
    value next[] = {value_int(1), VALUE_NONE};
    assert_int_equal(eval_run(stay, NULL, STATE(1, 0), next, &result), EVAL_UNSET);
    assert_int_equal(eval_failed_node(bench->evaluator)->kind, IR_VARIABLE);
    assert_int_equal(eval_failed_node(bench->evaluator)->variable, 1);
    assert_int_equal(eval_run(stay, NULL, NULL, NULL, &result), EVAL_UNSET);
    struct error error;
    eval_describe_failure(bench->evaluator, &error);
    assert_non_null(strstr(error.message, "Test.tla:5:9: x is read before"));
}

static bool note_step(void *context, const value *next) {
    struct bench *bench = context;
    text_printf(&bench->seen, "%s(%d,%d) ", eval_visited_action(bench->evaluator)->definition->name,
                (int)value_as_int(next[0]), (int)value_as_int(next[1]));
    return --bench->visits_left;
}

static void given_variables_narrow_the_steps(void **state) {
    struct bench *bench = *state;
    value next[] = {value_int(2), VALUE_NONE};
    struct program *program = program_of(bench, PROGRAM_ACTION, "Next");
    assert_int_equal(eval_enumerate(program, NULL, STATE(2, 5), next, note_step, bench), EVAL_OK);
    assert_string_equal(text_string(&bench->seen), "Stay(2,5) Jump(2,5) Jump(2,6) ");
    assert_int_equal(next[1], VALUE_NONE);
}

static void a_visitor_can_end_the_enumeration(void **state) {
    struct bench *bench = *state;
    bench->visits_left = 2;
    struct program *program = program_of(bench, PROGRAM_ACTION, "Next");
    assert_int_equal(eval_enumerate(program, NULL, STATE(0, 0), NULL, note_step, bench), EVAL_OK);
    assert_string_equal(text_string(&bench->seen), "Stay(0,0) Jump(1,0) ");
}

static void an_infinite_choice_names_its_binder(void **state) {
    struct bench *bench = *state;
    struct program *any = program_of(bench, PROGRAM_ACTION, "Any");
    assert_int_equal(eval_enumerate(any, NULL, STATE(0, 0), NULL, note_step, bench), EVAL_INFINITE);
    assert_string_equal(eval_failed_node(bench->evaluator)->binder->name, "n");
}

/* Evaluates in the new state a definition that the action has cached for the old one. */
static bool run_within(void *context, const value *next) {
    struct bench *bench = context;
    struct nursery_mark mark = nursery_mark();
    value near;
    assert_int_equal(eval_run(bench->inner, NULL, NULL, NULL, &near), EVAL_UNSET);
    assert_int_equal(eval_run(bench->inner, NULL, next, NULL, &near), EVAL_OK);
    text_printf(&bench->seen, "%d%d ", (int)value_as_int(set_at(set_at(near, 0), 0)),
                (int)value_as_int(set_at(set_at(next[1], 0), 0)));
    nursery_rewind(mark);
    return true;
}

static void runs_nest(void **state) {
    struct bench *bench = *state;
    struct spec *spec = bench->loaded.spec;
    const struct ir_definition *near = text_spec_find(spec, "Near");
    bench->inner = eval_compile(bench->evaluator, PROGRAM_EXPRESSION,
                                ir_call(spec, near->span, near, NULL), NULL, 0);
    struct program *hop = program_of(bench, PROGRAM_ACTION, "Hop");
    assert_int_equal(eval_enumerate(hop, NULL, STATE(4, 0), NULL, run_within, bench), EVAL_OK);
    assert_string_equal(text_string(&bench->seen), "44 54 ");
}

static void a_limit_cuts_a_run_short(void **state) {
    struct program *program = program_of(*state, PROGRAM_EXPRESSION, "Long");
    bool holds;
    value_set_limits((struct value_limits){.ticks = value_ticks() + 1000});
    assert_int_equal(eval_test(program, NULL, STATE(0, 0), NULL, &holds), EVAL_CUT_SHORT);
    value_set_limits((struct value_limits){0});
    assert_int_equal(eval_test(program, NULL, STATE(0, 0), NULL, &holds), EVAL_OK);
    assert_true(holds);
}

static void check_threshold(void *context) {
    value set = *(value *)context;
    assert_false(set_contains(set, value_int(7)));
    assert_true(set_contains(set, value_int(8)));
}

static void a_lazy_filter_outlives_its_run(void **state) {
    value set;
    struct program *above = program_of(*state, PROGRAM_EXPRESSION, "Above");
    assert_int_equal(eval_run(above, &(value){value_int(3)}, STATE(4, 0), NULL, &set), EVAL_OK);
    assert_true(value_try(check_threshold, NULL, &set));
}

static uint64_t ticks_of(struct program *program) {
    bool holds;
    uint64_t start = value_ticks();
    assert_int_equal(eval_test(program, &(value){value_int(999)}, NULL, NULL, &holds), EVAL_OK);
    return value_ticks() - start;
}

static void a_definition_is_cached_without_its_let(void **state) {
    struct bench *bench = *state;
    const struct ir_definition *dropped = text_spec_find(bench->loaded.spec, "Dropped");
    struct program *twice = eval_compile(bench->evaluator, PROGRAM_EXPRESSION,
                                         dropped->body->operands[0], dropped->parameters, 1);
    struct program *once = program_of(bench, PROGRAM_EXPRESSION, "Once");
    assert_in_range(ticks_of(twice), 1000, ticks_of(once) + 100);
}

static void chain_of_definitions(struct text *body, int length) {
    text_add(body, "VARIABLE x\nD0 == {n \\in {x} : TRUE}\n");
    for (int i = 1; i <= length; i++)
        text_printf(body, "D%d == {n \\in D%d : TRUE}\n", i, i - 1);
}

static void definitions_nest_only_as_deep_as_the_stack_allows(void **state) {
    (void)state;
    struct text body = {0};
    chain_of_definitions(&body, 1100);
    struct bench bench = {0};
    struct spec *spec = text_spec_load(&bench.loaded, text_string(&body), "");
    bench.evaluator = evaluator_new(spec, &bench.loaded.host);
    value set;
    struct program *deep = program_of(&bench, PROGRAM_EXPRESSION, "D990");
    assert_int_equal(eval_run(deep, NULL, &(value){value_int(7)}, NULL, &set), EVAL_OK);
    assert_int_equal(set_at(set, 0), value_int(7));
    struct error error;
    assert_null(spec_definition(spec, "D1100", &error));
    assert_non_null(strstr(error.message, "nested too deeply"));
    nursery_free();
    evaluator_free(bench.evaluator);
    spec_free(spec);
    text_free(&body);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(it_reads_arguments_and_both_states),
        TEST(an_unset_variable_is_named),
        TEST(given_variables_narrow_the_steps),
        TEST(a_visitor_can_end_the_enumeration),
        TEST(an_infinite_choice_names_its_binder),
        TEST(runs_nest),
        TEST(a_limit_cuts_a_run_short),
        TEST(a_lazy_filter_outlives_its_run),
        TEST(a_definition_is_cached_without_its_let),
        cmocka_unit_test(definitions_nest_only_as_deep_as_the_stack_allows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
