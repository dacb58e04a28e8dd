/* Each common form at its edges, and some nested ones. */
#include "jobs.h"

static void eventually_counts_from_the_start(void **state) {
    (void)state;
    EXAMPLES("<>up", "3 STEPS", {"Tick*2", ""}, {"Tick*2 Flip Flip Tick*9", ""},
             {"Tick*3", "F open"}, {"Tick*3 Flip", "F resolved"}, {"stutter*9 Tick*2 Flip", ""},
             {"?Tick*9 Tick*2 Flip", ""}, {"Tick*2 ?Flip Tick", ""},
             {"Tick*3 ?Flip", "F resolved"});
    EXAMPLES("<>up", "10ns", {"@10", ""}, {"@11", "F open"}, {"@10 Tick Flip @99", ""},
             {"@11 Flip", "F resolved"}, {"Tick*99", ""});
}

static void recurrence_counts_from_the_last_time(void **state) {
    (void)state;
    EXAMPLES("[]<>up", "3 STEPS", {"Flip Tick*9", ""}, {"Flip Flip Tick Flip", ""},
             {"Flip Flip Tick Tick", "F open"}, {"Tick*9 Flip Flip Tick*9", "F resolved, F open"});
    EXAMPLES("[]<>up", "10ns", {"Flip @500 Flip @510", ""}, {"Flip @500 Flip @511", "F open"});
    EXAMPLES("[]<><<Flip>>_vars", "3 STEPS", {"Flip Tick*2 Flip Tick*2 Flip", ""},
             {"Flip Tick*3", "F open"}, {"Flip Tick*30 Flip", "F resolved"});
    EXAMPLES("[]<><<Flip>>_ticks", "3 STEPS", {"Flip*3", "F open"});
}

static void leads_to_counts_from_the_first_cause(void **state) {
    (void)state;
    EXAMPLES("open # {} ~> up", "3 STEPS", {"Tick*9", ""}, {"Submit(1) Tick*2 Flip", ""},
             {"Submit(1) Submit(2) Submit(3) Submit(4) Tick*9", "F open"},
             {"Submit(1) Cancel(1) Tick*2", "F open"},
             {"Flip Submit(1) Cancel(1) Flip Tick*9", ""});
    EXAMPLES("<<Submit(1)>>_vars ~> up", "3 STEPS", {"Submit(1) Tick*2 Flip", ""},
             {"Submit(1) Tick*3", "F open"});
}

static void stability_is_resolved_after_a_horizon(void **state) {
    (void)state;
    EXAMPLES("<>[]up", "3 STEPS", {"Flip Flip Flip Tick*9", ""}, {"Tick*3", "F open"},
             {"Flip Tick*9 Flip Flip Tick*2", "F open"},
             {"Flip Tick*9 Flip Flip Tick*3", "F resolved"},
             {"Tick*3 Flip Tick*3 Flip", "F resolved, F open"});
    EXAMPLES("<>[]up", "10ns", {"@10 Flip @99", ""}, {"@11 Flip @21", "F open"},
             {"@11 Flip @22", "F resolved"});
}

static void weak_fairness_needs_a_whole_horizon(void **state) {
    (void)state;
    EXAMPLES("WF_vars(Work)", "3 STEPS", {"Tick*9", ""}, {"Submit(1) Tick*2 Finish(1)", ""},
             {"Submit(1) Tick*2 Cancel(1) Submit(1) Tick*2", ""}, {"Submit(1) Tick*3", "F open"},
             {"Submit(1) Tick*3 Cancel(1)", "F resolved"},
             {"Submit(1) Submit(2) Finish(1) Tick*2", ""},
             {"Submit(1) Submit(2) Finish(1) Tick*3", "F open"});
    EXAMPLES("WF_vars(\\E j \\in Nat : Submit(j))", "10ns", {"@10 Submit(4) @20", ""},
             {"@11", "F open"});
}

static void strong_fairness_needs_two_points(void **state) {
    (void)state;
    const char *spellings[] = {"SF_vars(Work)", "<>[](open = {}) \\/ []<><<Work>>_vars",
                               "[]<>(open # {}) => []<><<Work>>_vars"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        EXAMPLES(
            spellings[i], "3 STEPS", {"Submit(1) Cancel(1) Tick*9", ""},
            {"Submit(1) Cancel(1) Submit(1)", ""}, {"Submit(1) Cancel(1) Tick Submit(1)", "F open"},
            {"Submit(1) Finish(1) Tick*9 Submit(2) Tick*2", ""},
            {"Submit(1) Tick*2 Cancel(1) Tick*9", ""}, {"Submit(1) Tick*3 Finish(1)", "F resolved"},
            {"Submit(1) Tick*3 Cancel(1) Tick*2", "F open"},
            {"Submit(1) Tick*3 Cancel(1) Tick*3", "F resolved"});
        EXAMPLES(spellings[i], "10ns", {"Submit(1) @10 Finish(1) @99", ""},
                 {"Submit(1) @11", "F open"});
    }
}

static void lapses_on_different_days_refute_no_disjunction(void **state) {
    (void)state;
    EXAMPLES("<>[](ENABLED <<Work>>_vars) => []<><<Work>>_vars", "2 STEPS",
             {"Tick*5 Submit(1) Submit(2) Finish(1) Submit(3) Finish(2) Submit(4) Finish(3)", ""},
             {"Submit(1) Tick*2", "F open"});
}

static void each_value_has_its_own_horizon(void **state) {
    (void)state;
    const char *spellings[] = {
        "\\A j \\in Nat : j \\in open ~> j \\in done",
        "\\A j \\in 1..9 : j \\in open ~> j \\in done",
        "[](\\A j \\in open : <>(j \\in done))",
        "\\A j \\in Nat : <<Submit(j)>>_vars ~> <<Finish(j)>>_vars",
        "\\A j \\in Int : j > 0 => ((\\E k \\in open : k + 0 = j) ~> {j} \\subseteq done)",
        "~\\E j \\in Nat : <>(j \\in open /\\ [](j \\notin done))",
        "\\A j \\in Nat : WF_vars(Finish(j))",
        "\\A j \\in Nat : SF_vars(Finish(j))",
        "\\A j \\in Nat : []<>(j \\notin open \\/ <<Finish(j)>>_vars)"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        EXAMPLES(spellings[i], "3 STEPS", {"Submit(1) Submit(7) Tick Finish(1) Finish(7)", ""},
                 {"Submit(1) Submit(7) Finish(1) Tick*9", "F[j |-> 7] open"},
                 {"Submit(1) Submit(7) Tick*3 Finish(1)", "F[j |-> 1] resolved, F[j |-> 7] open"});
}

static void values_are_found_in_patterns_and_ranges(void **state) {
    (void)state;
    EXAMPLES(
        "\\A c \\in Nat, j \\in Nat : Letter(c, j) \\in mail ~> <<Read(c, j)>>_vars", "3 STEPS",
        {"Post(1,5) Post(2,5) Post(2,6) Read(1,5) Tick Read(2,6)", "F[c |-> 2, j |-> 5] open"});
    EXAMPLES("\\A j \\in Nat : (\\E m \\in mail : m.id = j + 1 /\\ up) ~> j \\in open", "2 STEPS",
             {"Post(1,5) Tick*9", ""}, {"Post(1,5) Flip Tick*2", "F[j |-> 4] open"},
             {"Flip Post(1,5) Tick*2 Submit(4)", "F[j |-> 4] resolved"});
    EXAMPLES("\\A j \\in Nat : (ENABLED Finish(j) /\\ <<Flip>>_vars) ~> j \\in done", "2 STEPS",
             {"Submit(4) Tick*9", ""}, {"Submit(4) Flip Tick*2", "F[j |-> 4] open"});
    EXAMPLES("\\A n \\in Nat : ticks = n ~> ticks > n", "2 STEPS", {"Tick*5 Flip Tick", ""},
             {"Tick*5 Flip*2 Tick", "F[n |-> 5] resolved"});
    EXAMPLES("\\A n \\in Nat : n < ticks ~> n \\in open", "2 STEPS",
             {"Tick Submit(0) Tick Flip*2", "F[n |-> 1] open"});
    EXAMPLES("\\A c \\in 1..3 : \\A j \\in Nat \\ {c} : Letter(c, j) \\in mail ~> j \\in open",
             "2 STEPS", {"Post(1,1) Post(1,2) Post(4,2) Tick*2", "F[c |-> 1, j |-> 2] open"});
}

static void natural_numbers_take_turns(void **state) {
    (void)state;
    const char *spellings[] = {"\\A i \\in Nat : <><<Submit(i)>>_vars",
                               "\\A i \\in Nat : <>(i \\in open)"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        EXAMPLES(spellings[i], "3 STEPS", {"Tick*9", "F[i |-> 0] open"},
                 {"Tick*2 Submit(0) Tick*2 Submit(1) Tick*2", ""},
                 {"Submit(1) Cancel(1) Submit(0) Tick*3", "F[i |-> 2] open"},
                 {"Submit(1) Submit(2) Submit(3) Submit(0) Tick*3",
                  "F[i |-> 0] resolved, F[i |-> 4] open"});
    EXAMPLES("\\A i \\in Nat : <>(ticks > i)", "10ns",
             {"@10 Tick @20 Tick @31", "F[i |-> 2] open"});
    EXAMPLES("\\A i \\in {n \\in Nat : n % 5 = 3} : <>(i \\in open)", "2 STEPS",
             {"Submit(3) Submit(4) Tick", "F[i |-> 8] open"});
    EXAMPLES("\\A c \\in 1..2, i \\in Nat : <><<Post(c, i)>>_vars", "3 STEPS",
             {"Post(1,0) Post(2,0) Post(1,1) Post(1,2) Tick", "F[c |-> 2, i |-> 1] open"});
    EXAMPLES("\\A i \\in 1..2 : <>(i \\in open)", "2 STEPS", {"Tick Submit(1)", "F[i |-> 2] open"});
}

static void nested_waits_each_have_a_horizon(void **state) {
    (void)state;
    EXAMPLES("<>(up /\\ <>(1 \\in open))", "3 STEPS", {"Flip Tick*4 Submit(1)", ""},
             {"Flip Tick*5", "F open"}, {"Flip Flip Tick*2 Submit(1)", "F resolved"});
    EXAMPLES("<>(up /\\ <>(1 \\in open))", "10ns", {"Flip @20", ""}, {"Flip @21", "F open"},
             {"Flip @7 Flip @17", ""}, {"Flip @7 Flip @18", "F open"});
    EXAMPLES("\\E j \\in 1..2 : <>[](j \\in open)", "2 STEPS", {"Submit(2) Tick*9", ""},
             {"Submit(2) Tick*9 Submit(1) Cancel(2)", "F open"});
    EXAMPLES("\\E j \\in Nat : <>(j \\in done)", "2 STEPS", {"Submit(8) Finish(8) Tick", ""},
             {"Submit(8) Tick", "F open"});
    EXAMPLES("<>(up /\\ \\A j \\in open : <>(j \\in done))", "2 STEPS",
             {"Submit(1) Flip Submit(2) Finish(1) Tick*9", ""},
             {"Submit(1) Flip Tick*2", "F open"});
    EXAMPLES("up ~> [](\\A j \\in open : <>(j \\in done))", "2 STEPS", {"Submit(1) Tick*9", ""},
             {"Flip Tick*9 Submit(1) Tick*2", "F open"});
    EXAMPLES("[](up => [](\\A j \\in open : <>(j \\in done)))", "2 STEPS", {"Submit(1) Tick*9", ""},
             {"Flip Flip Submit(1) Tick*2", "F open"});
    EXAMPLES("<>[](open # {} => []up)", "3 STEPS", {"Submit(1) Tick*3 Flip Tick*5", "F open"},
             {"Submit(1) Tick*3 Flip Tick*6", "F resolved"});
    EXAMPLES("IF up THEN <>(ticks = 1) ELSE <>(ticks = 9)", "2 STEPS", {"Tick*2", "F open"});
    EXAMPLES("<>up <=> <>(ticks = 1)", "2 STEPS", {"Flip*9", "F open"}, {"Tick Flip*9", ""});
    EXAMPLES("[](up => []up) /\\ <>up", "2 STEPS",
             {"Tick*2 Flip Flip Flip*2", "F resolved, F open"});
}

static void flickering_atoms_leave_few_cases(void **state) {
    (void)state;
    EXAMPLES("up ~> [](open = {})", "9000 STEPS", {"Flip*2000", ""});
    EXAMPLES("<>[](up => <>(open # {}))", "9000 STEPS", {"Flip*2000", ""});
    EXAMPLES("[]<>(up /\\ <>(open # {}))", "9000 STEPS", {"Flip*2000", ""});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eventually_counts_from_the_start),
        cmocka_unit_test(recurrence_counts_from_the_last_time),
        cmocka_unit_test(leads_to_counts_from_the_first_cause),
        cmocka_unit_test(stability_is_resolved_after_a_horizon),
        cmocka_unit_test(weak_fairness_needs_a_whole_horizon),
        cmocka_unit_test(strong_fairness_needs_two_points),
        cmocka_unit_test(lapses_on_different_days_refute_no_disjunction),
        cmocka_unit_test(each_value_has_its_own_horizon),
        cmocka_unit_test(values_are_found_in_patterns_and_ranges),
        cmocka_unit_test(natural_numbers_take_turns),
        cmocka_unit_test(nested_waits_each_have_a_horizon),
        cmocka_unit_test(flickering_atoms_leave_few_cases),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
