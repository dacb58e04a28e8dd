/* What is watched, what is only listed, and what is refused. */
#include "jobs.h"

#include <stdio.h>

static const struct {
    const char *formula, *reason;
} unmonitorable[] = {
    {"\\A i \\in Nat : []<>(ticks = i)", "infinitely many values of i"},
    {"\\A i \\in Nat : (i \\notin done) ~> up", "infinitely many values of i"},
    {"\\A i \\in Int : <>(ticks = i)", "infinitely many values of i"},
    {"\\E n \\in Nat : <>[](ticks = n)", "only an outer \\A"},
    {"<>\\A n \\in Nat : <>(ticks = n)", "only an outer \\A"},
    {"<>(ticks' > ticks)", "write <<A>>_v or [A]_v"},
    {"<<Tick>>_vars \\/ <>up", "must stand within a [] or a <>"},
    {"up -+-> <>up", "who moved first"},
    {"CASE up -> <>up [] OTHER -> []<>up", "within this operator"},
    {"LET RECURSIVE G(_)\n  G(n) == IF n = 0 THEN <>up ELSE G(n - 1) IN G(2)", "recursive"},
    {"\\A n \\in 7 : <>(ticks = n)", "expected a set"},
};

static void a_named_formula_is_refused_and_a_property_is_listed(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(unmonitorable); i++) {
        char definition[200];
        snprintf(definition, sizeof definition, "F == %s", unmonitorable[i].formula);
        struct rig rig;
        assert_false(jobs_load(&rig, definition, "", "", "OBLIGATION F WITHIN 1s"));
        assert_mentions(rig.error.message, "Test.mon:1:12: F cannot be monitored");
        assert_mentions(rig.error.message, unmonitorable[i].reason);
        rig_close(&rig);

        assert_true(jobs_load(&rig, definition, "", "PROPERTY F", ""));
        assert_string_equal(rig_figure(&rig, 0, "monitored"), "FALSE");
        assert_mentions(rig_figure(&rig, 0, "reason"), unmonitorable[i].reason);
        assert_mentions(text_string(&rig.printed), "F is not monitored: Test.tla:");
        rig_begin(&rig, 0);
        rig_run(&rig, "Tick @999");
        assert_findings(&rig, "");
        rig_close(&rig);
    }
}

static void mistakes_in_the_monitor_file_are_named(void **state) {
    (void)state;
    const char *mistakes[][2] = {
        {"OBLIGATION Rises WITHIN 1s", "Risen"},
        {"OBLIGATION Init WITHIN 1s", "Init is not a temporal formula"},
        {"OBLIGATION Has WITHIN 1s", "Has has parameters"},
        {"OBLIGATION Risen WITHIN 1s ASSUMING Risen", "no ASSUMPTION line names Risen"},
        {"OBLIGATION Risen WITHIN 1s ASSUMING Tiks\nASSUMPTION Ticks WITHIN 1s", "mean Ticks?"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        struct rig rig;
        assert_false(jobs_load(&rig,
                               "Risen == <>up\nHas(j) == <>(j \\in open)\nTicks == <>(ticks > 0)",
                               "", "", mistakes[i][0]));
        assert_mentions(rig.error.message, mistakes[i][1]);
        rig_close(&rig);
    }
}

static void properties_and_fairness_have_the_default_horizon(void **state) {
    (void)state;
    struct rig rig;
    jobs_load(&rig, "Mixed == [](ticks < 1) /\\ <>up\nSafe == [](ticks < 9)\nFair == SF_vars(Flip)",
              "/\\ WF_vars(Work) /\\ Fair", "PROPERTY Mixed Safe", "");
    assert_int_equal(obligation_set_count(rig.set), 3);
    assert_string_equal(rig_figure(&rig, 0, "origin"), "property");
    assert_string_equal(rig_figure(&rig, 1, "origin"), "fairness");
    rig_begin(&rig, 0);
    rig_run(&rig, "Tick Submit(1) @60");
    assert_findings(&rig, "");
    rig_run(&rig, "@61");
    assert_findings(&rig, "Mixed open, WF_vars(Work) open, Fair open");
    rig_close(&rig);
}

static void what_the_monitor_file_names_is_watched_once(void **state) {
    (void)state;
    struct rig rig;
    jobs_load(&rig, "Risen == <>up\nFair == WF_vars(Flip) /\\ \\A j \\in 1..2 : WF_vars(Finish(j))",
              "/\\ Fair", "PROPERTY Risen", "OBLIGATION Risen WITHIN 2 STEPS\nOBLIGATION Fair");
    assert_int_equal(obligation_set_count(rig.set), 2);
    assert_string_equal(rig_figure(&rig, 0, "horizon"), "[steps |-> 2]");
    assert_string_equal(rig_figure(&rig, 1, "horizon"), "[time |-> 60]");
    rig_close(&rig);
}

static void only_steps_pass_in_an_untimed_run(void **state) {
    (void)state;
    struct rig rig;
    jobs_load(&rig, "Timed == <>up\nCounted == <>up", "", "",
              "OBLIGATION Timed WITHIN 1ns\nOBLIGATION Counted WITHIN 2 STEPS");
    rig_begin(&rig, TIME_NONE);
    rig_run(&rig, "Tick*5 Flip");
    assert_findings(&rig, "Counted resolved");
    assert_string_equal(rig_detail(&rig, 0, "waited"), "[steps |-> 6]");
    assert_true(obligations_deadline(rig.obligations) == TIME_NEVER);
    rig_close(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_named_formula_is_refused_and_a_property_is_listed),
        cmocka_unit_test(mistakes_in_the_monitor_file_are_named),
        cmocka_unit_test(properties_and_fairness_have_the_default_horizon),
        cmocka_unit_test(what_the_monitor_file_names_is_watched_once),
        cmocka_unit_test(only_steps_pass_in_an_untimed_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
