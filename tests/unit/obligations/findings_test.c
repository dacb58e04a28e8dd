/* What a finding says, the figures, and how both fare across gaps, restarts and rewinds. */
#include "jobs.h"

#include "model/model.h"

#define SERVED "\\A j \\in Nat : j \\in open ~> j \\in done"

static void a_finding_tells_its_life(void **state) {
    (void)state;
    struct rig rig;
    jobs_watch(&rig, SERVED, "10ns");
    rig_run(&rig, "@1 Submit(1) @2 Finish(1) @5 Submit(7) Tick");
    assert_int_equal(obligations_deadline(rig.obligations), 16);
    rig_run(&rig, "@40 Finish(7)");
    const struct finding *finding = rig.findings.items[0];
    assert_string_equal(finding->message,
                        "F is overdue for j = 7: j \\in done has not come within 10ns");
    assert_int_equal(finding->kind, FINDING_OBLIGATION);
    assert_int_equal(finding->time, 15);
    assert_int_equal(finding->line, 3);
    assert_string_equal(
        rig_detail(&rig, 0, "raised"),
        "[step |-> 3, time |-> 5, action |-> \"Submit\", file |-> \"trace\", line |-> 3]");
    assert_string_equal(rig_detail(&rig, 0, "overdue"), "[step |-> 4, time |-> 15]");
    assert_string_equal(rig_detail(&rig, 0, "resolved.action"), "Finish");
    assert_string_equal(rig_detail(&rig, 0, "waited"), "[steps |-> 2, time |-> 35]");
    assert_string_equal(rig_detail(&rig, 0, "last_progress.time"), "2");
    assert_true(obligations_deadline(rig.obligations) == TIME_NEVER);
    rig_close(&rig);
}

static void a_finding_says_whether_the_action_is_enabled(void **state) {
    (void)state;
    struct rig rig;
    jobs_watch(&rig, "\\A j \\in 1..2 : <><<Finish(j)>>_vars", "10ns");
    rig_run(&rig, "Submit(1) @11");
    size_t second = strcmp(rig_detail(&rig, 1, "bindings.j"), "2") == 0;
    assert_string_equal(rig_detail(&rig, !second, "enabled"), "TRUE");
    assert_string_equal(rig_detail(&rig, second, "enabled"), "FALSE");
    assert_string_equal(rig_detail(&rig, second, "reason.expression"), "j \\in open");
    rig_close(&rig);

    jobs_watch(&rig, "SF_vars(Flip)", "1 STEPS");
    rig_run(&rig, "Tick");
    assert_string_equal(rig.findings.items[0]->message,
                        "F is overdue: <<Flip>>_vars has not come within 1 step; it is enabled");
    rig_close(&rig);
}

static void figures_count_the_waits(void **state) {
    (void)state;
    struct rig rig;
    jobs_watch(&rig, SERVED, "4 STEPS");
    rig_run(&rig, "Submit(1) Finish(1) Submit(2) Submit(3) Tick Finish(2) Submit(4) Tick");
    assert_string_equal(rig_figure(&rig, 0, "pending"), "2");
    assert_string_equal(rig_figure(&rig, 0, "oldest"), "4");
    assert_string_equal(rig_figure(&rig, 0, "overdue"), "1");
    assert_string_equal(rig_figure(&rig, 0, "met"), "2");
    assert_string_equal(rig_figure(&rig, 0, "total"), "4");
    assert_string_equal(rig_figure(&rig, 0, "longest"), "3");
    assert_string_equal(rig_figure(&rig, 0, "histogram"),
                        "<<[up_to |-> 1, count |-> 1], [up_to |-> 4, count |-> 1]>>");
    rig_close(&rig);
}

static void a_step_costs_what_it_touches(void **state) {
    (void)state;
    const char *formulas[] = {SERVED, "\\A j \\in Nat : WF_vars(Finish(j))",
                              "\\A j \\in Nat : <<Submit(j)>>_vars ~> <<Finish(j)>>_vars"};
    for (size_t i = 0; i < COUNT_OF(formulas); i++) {
        struct rig rig;
        jobs_watch(&rig, formulas[i], "1s");
        uint64_t costs[2];
        for (int round = 0, job = 0; round < 2; round++) {
            while (job < (round ? 5000 : 100))
                rig_run(&rig, arena_printf(&rig.arena, "Submit(%d)", job++));
            uint64_t before = model_ticks(rig.model);
            rig_run(&rig,
                    round ? "Submit(9001) Tick Finish(9001)" : "Submit(9000) Tick Finish(9000)");
            costs[round] = model_ticks(rig.model) - before;
        }
        assert_in_range(costs[1], 1, 4 * costs[0]);
        assert_string_equal(rig_figure(&rig, 0, "pending"), "5000");
        rig_close(&rig);
    }
}

static void a_gap_suspends_and_a_restart_begins_afresh(void **state) {
    (void)state;
    struct rig rig;
    jobs_watch(&rig, SERVED, "10ns");
    rig_run(&rig, "Submit(1) @5 Submit(2)");
    obligations_suspend(rig.obligations, 12);
    rig_run(&rig, "@50 Submit(3) @99");
    assert_findings(&rig, "F[j |-> 1] open");
    assert_mentions(rig_detail(&rig, 0, "suspended"), "lost");
    assert_true(obligations_deadline(rig.obligations) == TIME_NEVER);
    obligations_restart(rig.obligations, rig.state, 100);
    rig_run(&rig, "@110 Finish(1) Finish(2) @111");
    assert_findings(&rig, "F[j |-> 1] resolved, F[j |-> 3] open");
    assert_mentions(rig_detail(&rig, 0, "ended"), "afresh");
    rig_close(&rig);
}

static void turns_are_taken_up_midway(void **state) {
    (void)state;
    struct rig rig;
    jobs_watch(&rig, "\\A i \\in Nat : <><<Submit(i)>>_vars", "10ns");
    rig_run(&rig, "Tick");
    obligations_restart(rig.obligations, rig.state, 0);
    rig_run(&rig, "@5 Submit(500)");
    rig_restore(&rig);
    rig_run(&rig, "@14 Submit(502) @20 Submit(503) Submit(505) @30");
    rig_restore(&rig);
    assert_findings(&rig, "");
    rig_run(&rig, "@31");
    assert_findings(&rig, "F[i |-> 504] open");
    rig_close(&rig);
}

static void a_failed_evaluation_is_inconclusive(void **state) {
    (void)state;
    EXAMPLES("[]<>(10 \\div (2 - ticks) = 7)", "9 STEPS", {"Tick*30", "F inconclusive"});
    EXAMPLES("\\A j \\in Nat : j \\in open ~> <<1, 2>>[j] = ticks", "2 STEPS",
             {"Submit(1) Flip*2 Submit(3) Submit(4) Tick", "F[j |-> 1] open, F inconclusive"});
    EXAMPLES("\\A j \\in Nat : j \\in (IF up THEN Nat ELSE {}) ~> j \\in open", "2 STEPS",
             {"Flip", "F inconclusive"});
    EXAMPLES("<>\\A j \\in (IF up THEN Nat ELSE {1}) : <>(j \\in open)", "2 STEPS",
             {"Flip", "F inconclusive"});
}

/* Takes the guess after a mark, and then the better order in its place. */
static void revise(struct rig *rig, const char *guess, const char *better) {
    struct state *marked = state_retain(rig->state);
    nanos then = rig->now;
    obligations_mark(rig->obligations);
    rig_run(rig, guess);
    obligations_rewind(rig->obligations);
    rig_set_state(rig, marked);
    state_release(marked);
    rig->now = then;
    rig_run(rig, better);
    obligations_replayed(rig->obligations);
}

static void a_rewind_keeps_only_what_the_better_order_raises(void **state) {
    (void)state;
    struct rig rig;
    jobs_watch(&rig, SERVED, "10ns");
    rig_run(&rig, "Submit(1) @1 Submit(2) @2 Submit(3) @11");
    revise(&rig, "Finish(1) @20 Finish(3)", "Finish(2) @15");
    assert_findings(&rig, "F[j |-> 1] open, F[j |-> 2] retracted, F[j |-> 3] open");
    assert_string_equal(rig_detail(&rig, 0, "resolved"), "");
    assert_string_equal(rig_detail(&rig, 2, "resolved"), "");
    assert_string_equal(rig_figure(&rig, 0, "ever_overdue"), "2");
    assert_string_equal(rig_figure(&rig, 0, "pending"), "2");
    assert_string_equal(rig_figure(&rig, 0, "met"), "1");
    assert_string_equal(rig_figure(&rig, 0, "longest"), "10");
    obligations_disown(rig.obligations, 12);
    obligations_restart(rig.obligations, rig.state, 15);
    assert_findings(&rig, "F[j |-> 1] resolved, F[j |-> 2] retracted, F[j |-> 3] retracted");
    rig_close(&rig);
}

static void a_rewind_undoes_turns_and_failures(void **state) {
    (void)state;
    struct rig rig;
    jobs_watch(&rig, "\\A i \\in Nat : <>(i \\in open /\\ 1 \\div (1 - ticks) = 1)", "10ns");
    revise(&rig, "Submit(2) Submit(0) Tick Submit(1)", "Submit(1) Submit(0) @11");
    assert_findings(&rig, "F retracted, F[i |-> 2] open");
    rig_close(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_finding_tells_its_life),
        cmocka_unit_test(a_finding_says_whether_the_action_is_enabled),
        cmocka_unit_test(figures_count_the_waits),
        cmocka_unit_test(a_step_costs_what_it_touches),
        cmocka_unit_test(a_gap_suspends_and_a_restart_begins_afresh),
        cmocka_unit_test(turns_are_taken_up_midway),
        cmocka_unit_test(a_failed_evaluation_is_inconclusive),
        cmocka_unit_test(a_rewind_keeps_only_what_the_better_order_raises),
        cmocka_unit_test(a_rewind_undoes_turns_and_failures),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
