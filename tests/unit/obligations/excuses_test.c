/* Who is to blame: the code or its environment. */
#include "jobs.h"

/* Jobs are the messages: Submit sends one, and Finish receives it. */
static void watch_with_assumption(struct rig *rig) {
    jobs_load(rig, "Rises == <>up\nArrive == <>[](open = {}) \\/ []<><<Work>>_vars", "", "",
              "ACTION Finish(j) GUARDS {\"Receiver\"}\nACTION Flip GUARDS {\"Other\"}\n"
              "OBLIGATION Rises WITHIN 20ns ASSUMING Arrive\nASSUMPTION Arrive WITHIN 10ns");
    rig_begin(rig, 0);
    rig->trying_guard = "Receiver";
    rig->tried_at = 21;
}

#define KEEPS_SENDING "Submit(1) @10 Submit(2) @21"

static void an_excuse_needs_evidence_on_both_sides(void **state) {
    (void)state;
    struct rig rig;
    watch_with_assumption(&rig);
    rig_run(&rig, KEEPS_SENDING);
    assert_findings(&rig, "Rises open excused by Arrive, Arrive open");
    assert_int_equal(rig.findings.items[1]->kind, FINDING_ASSUMPTION);

    const char *idle_senders[] = {"Submit(1) @9 Submit(2) @21", "Submit(1) @15 Tick @21",
                                  "Submit(1) @15 ?Submit(2) @21"};
    for (size_t i = 0; i < COUNT_OF(idle_senders); i++) {
        rig_begin(&rig, 0);
        rig_run(&rig, idle_senders[i]);
        assert_null(rig.findings.items[0]->excused_by);
        assert_null(rig.findings.items[1]->excused_by);
    }

    rig.trying_guard = "Other";
    rig_begin(&rig, 0);
    rig_run(&rig, KEEPS_SENDING);
    assert_findings(&rig, "Rises open, Arrive open");
    assert_mentions(rig_detail(&rig, 0, "not_excused"), "no section open");
    rig_close(&rig);
}

static void an_excuse_comes_and_goes_with_its_evidence(void **state) {
    (void)state;
    struct rig rig;
    watch_with_assumption(&rig);
    rig_run(&rig, "@15 Submit(1) @24 Submit(2)");
    assert_findings(&rig, "Rises open");
    rig_restore(&rig);
    rig_run(&rig, "@26 Submit(3) @31");
    assert_findings(&rig, "Rises open excused by Arrive, Arrive open");
    assert_in_range(obligations_deadline(rig.obligations), 32, 33);
    rig_run(&rig, "@32");
    assert_findings(&rig, "Rises open, Arrive open");
    rig_close(&rig);
}

static void a_hung_receiver_is_not_excused_by_going_on(void **state) {
    (void)state;
    struct rig rig;
    watch_with_assumption(&rig);
    rig.tried_at = 0;
    rig_run(&rig, KEEPS_SENDING);
    rig.tried_at = 30;
    rig_run(&rig, "@30 stutter @31 Finish(1) Finish(2) Flip");
    assert_findings(&rig, "Rises resolved, Arrive resolved");

    rig_begin(&rig, 0);
    rig.tried_at = 0;
    rig_run(&rig, KEEPS_SENDING);
    rig.tried_at = 41;
    rig_run(&rig, "@30 stutter @40");
    assert_findings(&rig, "Rises open, Arrive open");
    rig_run(&rig, "@41");
    assert_findings(&rig, "Rises open excused by Arrive, Arrive open");
    rig_close(&rig);
}

static void the_code_has_a_horizon_to_catch_up(void **state) {
    (void)state;
    struct rig rig;
    watch_with_assumption(&rig);
    rig_run(&rig, KEEPS_SENDING " Finish(1) Finish(2) @41 Flip @99");
    assert_findings(&rig, "Rises resolved excused by Arrive, Arrive resolved");
    rig_begin(&rig, 0);
    rig_run(&rig, KEEPS_SENDING " Finish(1) Finish(2)");
    rig_restore(&rig);
    assert_int_equal(obligations_deadline(rig.obligations), 42);
    rig_run(&rig, "@42");
    assert_findings(&rig, "Rises open, Arrive resolved");
    rig_close(&rig);
}

static void watch_fair_environment(struct rig *rig, const char *fairness) {
    jobs_load(rig, "", fairness, "", "ENVIRONMENT Finish");
    rig_begin(rig, 0);
}

static void an_unreported_environment_is_not_shown_idle_by_silence(void **state) {
    (void)state;
    struct rig rig;
    watch_fair_environment(&rig, "/\\ WF_vars(Work)");
    assert_string_equal(rig_figure(&rig, 0, "kind"), "assumption");
    rig_run(&rig, "Submit(1) @100 Tick @200 ?Finish(1) Tick @999");
    assert_findings(&rig, "");

    const char *telling[] = {"Submit(1) @100 Cancel(1)", "Submit(1) @100 Finish(1)"};
    for (size_t i = 0; i < COUNT_OF(telling); i++) {
        rig_begin(&rig, 0);
        rig_run(&rig, telling[i]);
        assert_findings(&rig, "WF_vars(Work) resolved");
        assert_int_equal(rig.findings.items[0]->kind, FINDING_ASSUMPTION);
    }

    rig.trying_guard = "any";
    rig.tried_at = 100;
    rig_begin(&rig, 0);
    rig_run(&rig, "Submit(1) @100 Submit(2) stutter");
    assert_findings(&rig, "WF_vars(Work) open");
    rig_close(&rig);
}

static void shared_fairness_blames_the_code_only_if_it_could_act(void **state) {
    (void)state;
    struct rig rig;
    watch_fair_environment(&rig, "/\\ WF_vars(Work \\/ \\E m \\in mail : Read(m.from, m.id))");
    rig_run(&rig, "Submit(1) @100");
    assert_findings(&rig, "");
    rig_begin(&rig, 0);
    rig_run(&rig, "Post(1,1) @100");
    assert_int_equal(rig.findings.count, 1);
    assert_int_equal(rig.findings.items[0]->kind, FINDING_OBLIGATION);
    rig_close(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_excuse_needs_evidence_on_both_sides),
        cmocka_unit_test(an_excuse_comes_and_goes_with_its_evidence),
        cmocka_unit_test(a_hung_receiver_is_not_excused_by_going_on),
        cmocka_unit_test(the_code_has_a_horizon_to_catch_up),
        cmocka_unit_test(an_unreported_environment_is_not_shown_idle_by_silence),
        cmocka_unit_test(shared_fairness_blames_the_code_only_if_it_could_act),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
