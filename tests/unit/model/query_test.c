/* Formulas that others put to the solver. */
#include "fixture.h"
#include "model/query.h"

static struct query *query_of(const char *name) {
    struct spec *spec = model_spec(model);
    const struct ir_definition *definition = spec_definition(spec, name, &error);
    assert_non_null(definition);
    return query_new(model, definition->body, definition->parameters, definition->arity);
}

static void add_solution(void *sum, const value *arguments) {
    *(int64_t *)sum += value_as_int(arguments[0]);
}

static const char *const QUEUE =
    "VARIABLES q, open Init == q = <<>> /\\ open = {3, 4}\n"
    "Push(n) == q' = Append(q, n) /\\ UNCHANGED open\n"
    "Square(n) == q' = <<n * n>> /\\ UNCHANGED open\n"
    "Pop == q # <<>> /\\ q' = Tail(q) /\\ UNCHANGED open\n"
    "Next == Pop \\/ \\E n \\in Nat : Push(n) \\/ Square(n)\n"
    "Pushes == <<\\E n \\in Nat : Push(n)>>_q  Squares == \\E n \\in Nat : Square(n)\n"
    "Idles == <<UNCHANGED <<q, open>> >>_q  Pops == <<Pop>>_q\n"
    "IsOpen(j) == j \\in Nat /\\ j \\in open  IsLarge(j) == j \\in Nat /\\ j > Len(q)";

static void an_action_is_tested_on_two_states(void **state) {
    (void)state;
    load(QUEUE, NULL, NULL);
    const char *square = "{'action':'Square','args':[9]}";
    struct transition taken = {initial(), after(initial(), square), NULL};
    assert_int_equal(query_holds(query_of("Pushes"), NULL, &taken, &error), ANSWER_YES);
    assert_int_equal(query_holds(query_of("Pops"), NULL, &taken, &error), ANSWER_NO);
    assert_int_equal(query_holds(query_of("Push"), (value[]){value_int(9)}, &taken, &error),
                     ANSWER_NO);
    assert_int_equal(query_holds(query_of("Squares"), NULL, &taken, &error), ANSWER_UNKNOWN);
    taken.step = step(square);
    assert_int_equal(query_holds(query_of("Squares"), NULL, &taken, &error), ANSWER_YES);
}

static void open_arguments_are_solved_for(void **state) {
    (void)state;
    load(QUEUE, NULL, NULL);
    struct transition still = {initial(), initial(), NULL};
    value open[] = {VALUE_NONE};
    int64_t sum = 0;
    assert_int_equal(query_solve(query_of("IsOpen"), open, &still, add_solution, &sum, &error),
                     ANSWER_YES);
    assert_int_equal(sum, 7);
    assert_int_equal(query_solve(query_of("IsLarge"), open, &still, add_solution, &sum, &error),
                     ANSWER_UNKNOWN);
}

static void a_missing_witness_does_not_disable(void **state) {
    (void)state;
    load(QUEUE, NULL, NULL);
    assert_int_equal(query_enabled(query_of("Pushes"), NULL, initial(), &error), ANSWER_YES);
    assert_int_equal(query_enabled(query_of("Idles"), NULL, initial(), &error), ANSWER_NO);
    assert_int_equal(query_enabled(query_of("Pops"), NULL, initial(), &error), ANSWER_NO);
    assert_string_equal(query_explain_disabled(query_of("Pops"), NULL, initial(), &arena).summary,
                        "q # <<>> is false, with q = <<>>");
}

static void an_actions_guards_are_listed(void **state) {
    (void)state;
    load_case("Bank");
    size_t move;
    struct datum guards;
    assert_true(
        model_find_action(model, spec_definition(model_spec(model), "Move", &error), &move));
    value arguments[] = {value_int(2), value_int(1), VALUE_NONE};
    assert_true(model_action_guards(model, move, arguments, &arena, &guards));
    assert_string_equal(show_datum(guards), "[['Account',1],['Account',2]]");
    arguments[0] = VALUE_NONE;
    assert_false(model_action_guards(model, move, arguments, &arena, &guards));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        model_test(an_action_is_tested_on_two_states),
        model_test(open_arguments_are_solved_for),
        model_test(a_missing_witness_does_not_disable),
        model_test(an_actions_guards_are_listed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
