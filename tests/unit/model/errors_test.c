/* What is refused when a model is loaded or a step is prepared, and in what words. */
#include "fixture.h"

static const char *const BANK = "VARIABLE balance Init == balance = <<0, 0>>\n"
                                "Move(a, b) == balance' = [balance EXCEPT ![a] = balance[b]]\n"
                                "Next == \\E a, b \\in 1..2 : Move(a, b)\n"
                                "Total == balance[1] + balance[2]\n"
                                "Has(a, n) == balance[a] = n\n"
                                "Grows == Total' > Total";

static void a_monitor_file_must_fit_the_model(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"ACTION Mvoe(a, b) GUARDS {a}",
         "M.mon:1:8: the model has no action \"Mvoe\"; did you mean Move?"},
        {"\nENVIRONMENT Total",
         "M.mon:2:13: the model has no action \"Total\" (that operator is not"},
        {"ACTION Move(a) GUARDS {a}", "M.mon:1:8: Move has 2 parameters, not 1 (M.tla:3)"},
        {"ACTION Move(a, a) GUARDS {a}", "M.mon:1:16: two parameters are named a"},
        {"ACTION Move(a, b) GUARDS {c}", "M.mon:1:27:"},
        {"ACTION Move GUARDS \"lock\"", "GUARDS takes a finite set"},
        {"ACTION Move(a, b) GUARDS <<a, b>>", "GUARDS takes a finite set"},
        {"ACTION Move GUARDS {balance'}", "cannot speak of the next state"},
        {"ACTION Move GUARDS {1}\nACTION Move GUARDS {2}",
         "M.mon:2:8: Move has an ACTION line already"},
        {"IGNORE Move", "Move is an action of the model"},
        {"NULL Total", "NULL takes a constant expression"},
        {"NULL 1 \\div 0", "M.mon:1:"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(try_load(BANK, NULL, cases[i][0]));
        assert_says(error.message, cases[i][1]);
    }
}

static void a_monitor_file_is_part_of_the_model(void **state) {
    (void)state;
    load(BANK, NULL, NULL);
    uint64_t bare = model_fingerprint(model);
    assert_true(model_release_within(model) == TIME_NEVER);
    load(BANK, NULL, "ACTION Move(x, y) GUARDS {x,\n   y}\nIGNORE Ping\nRELEASE WITHIN 2s");
    assert_int_not_equal(model_fingerprint(model), bare);
    assert_int_equal(model_release_within(model), 2 * SECOND);
    struct datum ping = datum_literal("Ping"), move = datum_literal("Move");
    assert_true(model_ignores(model, &ping));
    assert_false(model_ignores(model, &move));
    assert_string_equal(model_action(model, 0)->guards, "{x, y}");
    assert_string_equal(model_action(model, 0)->parameters[1], "b");
}

static void a_false_assumption_is_refused(void **state) {
    (void)state;
    const char *body = "CONSTANT N VARIABLE x\nASSUME N > 1\nASSUME \\A n \\in Nat : n >= 0\n"
                       "Init == x = 0 Next == x' = N";
    load(body, "CONSTANT N = 2", NULL);
    assert_false(try_load(body, "CONSTANT N = 1", NULL));
    assert_says(error.message, "M.tla:3:8: this assumption is false");
}

static void a_step_must_use_the_models_words(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"{'action':'move'}", "no action \"move\"; did you mean Move?"},
        {"{'action':'Quux\\n'}", "no action \"Quux\\n\"; it has Move"},
        {"{'action':'Move','args':[1]}", "Move(a, b) takes 2 arguments, not 1"},
        {"{'action':'Move','args':[1,null]}", "NULL line"},
        {"{'after':{'balance':[null]}}", "null in balance"},
        {"{'before':{'balanse':1}}", "did you mean balance?"},
        {"{'after':{'Totl':1}}", "did you mean Total?"},
        {"{'after':{'Has':1}}", "Has has parameters"},
        {"{'after':{'Grows':true}}", "more than one state"},
        {"{'claims':[{'predicate':'Has','args':[1]}]}", "Has takes 2 arguments, not 1"},
        {"{'claims':[{'predicate':'balance'}]}", "is a variable"},
        {"{'type':'sync','after':{'balance':{'#at':[[1,1]]}}}", "lacks balance"},
        {"{'updates':{'Total':[]}}", "Total is no variable"},
        {"{'updates':{'balance':[{'op':'Updat'}]}}", "did you mean Update?"},
        {"{'updates':{'balance':[{'op':'SetKey','args':[1]}]}}", "SetKey takes 2 arguments, not 1"},
        {"{'updates':{'balance':[{'op':'ResetKey','args':[1]}]}}", "NULL line"},
        {"{'updates':{'balance':[{'op':'Add','args':[{'#any':true}]}]}}", "use a snapshot"},
    };
    load(BANK, NULL, NULL);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_null(try_step(cases[i][0]));
        assert_says(error.message, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        model_test(a_monitor_file_must_fit_the_model),
        model_test(a_monitor_file_is_part_of_the_model),
        model_test(a_false_assumption_is_refused),
        model_test(a_step_must_use_the_models_words),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
