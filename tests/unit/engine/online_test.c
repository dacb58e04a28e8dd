/* When a live engine speaks, when it waits, and when it takes its word back. */
#include "scenario.h"

static struct rig *live_register(void **state) {
    return scenario(state, "Register", NULL, live_options());
}

/* Both nodes keep ticking, so neither is silent, and the wait for newcomers ends. */
static void keep_alive(struct rig *rig, int time) {
    for (int i = 0; i < 3; i++) {
        rig_send(rig, "{'type':'tick','node':'r','time':%d}\n{'type':'tick','node':'w','time':%d}",
                 time, time);
        rig_wait(rig, 400 * MILLISECOND);
    }
}

static void a_violation_waits_for_every_watermark(void **state) {
    struct rig *rig = live_register(state);
    keep_alive(rig, 1);
    rig_send(rig, ACT("r", "Read", "5", 10, 20) TICK("r", 30) TICK("w", 20));
    assert_int_equal(rig->findings.count, 0);
    rig_send(rig, TICK("w", 21));
    assert_int_equal(rig_only(rig, FINDING_NEXT)->status, STATUS_OPEN);
}

static void fail_while_w_is_silent(struct rig *rig) {
    keep_alive(rig, 1);
    rig_send(rig, ACT("r", "Read", "5", 10, 20) TICK("r", 30));
    rig_wait(rig, 400 * MILLISECOND);
    rig_send(rig, TICK("r", 40));
    rig_wait(rig, 400 * MILLISECOND);
    assert_verdict(rig, rig_verdict(rig), INCONCLUSIVE);
    assert_says(rig_only(rig, FINDING_INCONCLUSIVE)->message, "node w is silent");
}

static void a_silent_node_may_explain_the_failure(void **state) {
    struct rig *rig = live_register(state);
    fail_while_w_is_silent(rig);
    rig_send(rig, ACT("w", "Write", "5", 3, 6) TICK("w", 40));
    assert_verdict(rig, rig_verdict(rig), CONFORMS);
    assert_int_equal(rig->findings.count, 1);
}

static void a_silent_node_may_confirm_the_failure(void **state) {
    struct rig *rig = live_register(state);
    fail_while_w_is_silent(rig);
    rig_send(rig, TICK("w", 40));
    rig_wait(rig, ENGINE_CLOCK_PERIOD);
    assert_int_equal(rig_only(rig, FINDING_NEXT)->follows, 0);
    assert_int_equal(rig_only(rig, FINDING_INCONCLUSIVE)->status, STATUS_RESOLVED);
}

/* It follows the refused Cas on its thread, yet lets the other node's come after both. */
static void an_open_section_may_explain_the_one_before_it(void **state) {
    struct engine_options options = live_options();
    options.skew = 10;
    struct rig *rig = scenario(state, "Register", NULL, options);
    keep_alive(rig, 1);
    rig_send(rig, ACT("r", "Write", "1", 40, 50) ACT("w", "Cas", "1,2", 100, 110));
    rig_send(rig, ACT("r", "Cas", "1,3", 111, 112));
    rig_send(rig, "{'node':'r','type':'acquire','time':113}");
    keep_alive(rig, 200);
    rig_send(rig, "{'node':'r','type':'release','action':'Write','args':[1],'time':210}");
    keep_alive(rig, 300);
    assert_verdict(rig, rig_finish(rig), CONFORMS);
    assert_int_equal(rig->findings.count, 0);
}

static void a_node_that_vanished_stays_silent_after_the_close(void **state) {
    struct rig *rig = live_register(state);
    keep_alive(rig, 1);
    rig_send(rig, ACT("r", "Read", "5", 10, 20));
    rig_leave(rig, "r", true);
    rig_leave(rig, "w", false);
    assert_verdict(rig, rig_finish(rig), INCONCLUSIVE);
}

static void a_new_node_is_awaited(void **state) {
    struct rig *rig = live_register(state);
    rig_send(rig, ACT("r", "Read", "5", 10, 20));
    rig_leave(rig, "r", true);
    rig_wait(rig, 900 * MILLISECOND);
    rig_send(rig, ACT("w", "Write", "5", 3, 6));
    rig_leave(rig, "w", true);
    rig_wait(rig, 2 * SECOND);
    assert_int_equal(rig->findings.count, 0);
}

static const struct finding *fail_alone(struct rig *rig) {
    rig_send(rig, ACT("r", "Read", "-1", 7, 8) ACT("r", "Read", "5", 10, 20));
    rig_leave(rig, "r", true);
    rig_wait(rig, 2 * SECOND);
    assert_verdict(rig, rig_verdict(rig), VIOLATION);
    return rig_only(rig, FINDING_NEXT);
}

static void a_newcomer_retracts_what_it_explains(void **state) {
    struct rig *rig = live_register(state);
    const struct finding *violation = fail_alone(rig);
    rig_send(rig, ACT("w", "Write", "5", 3, 12));
    rig_leave(rig, "w", true);
    assert_int_equal(violation->status, STATUS_RETRACTED);
    assert_verdict(rig, rig_finish(rig), CONFORMS);
}

static void fail_many_times_until_w_explains(struct rig *rig, enum verdict meanwhile) {
    for (int i = 1; i <= 300; i++)
        rig_send(rig, "{'node':'r','action':'Read','args':[5],'acquire':%d0,'release':%d1}", i, i);
    rig_leave(rig, "r", true);
    rig_wait(rig, 2 * SECOND);
    assert_verdict(rig, rig_verdict(rig), meanwhile);
    assert_int_equal(rig->findings.items[0]->count, 300);
    rig_send(rig, ACT("w", "Write", "5", 3, 6));
    rig_leave(rig, "w", true);
    assert_verdict(rig, rig_finish(rig), CONFORMS);
}

static void a_finding_is_taken_back_however_often_it_was_repeated(void **state) {
    fail_many_times_until_w_explains(live_register(state), VIOLATION);
    struct rig *rig = live_register(state);
    rig_send(rig, TICK("w", 1));
    fail_many_times_until_w_explains(rig, INCONCLUSIVE);
}

static void a_newcomer_leaves_standing_what_it_does_not_explain(void **state) {
    struct rig *rig = live_register(state);
    const struct finding *violation = fail_alone(rig);
    rig_send(rig, ACT("w", "Write", "4", 3, 12));
    rig_leave(rig, "w", true);
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    assert_int_equal(violation->status, STATUS_OPEN);
    assert_int_equal(violation->count, 1);
    assert_int_equal(rig->findings.count, 1);
}

static void an_event_too_late_to_place_is_inconclusive_and_retracts(void **state) {
    struct engine_options options = live_options();
    options.history = 0;
    struct rig *rig = scenario(state, "Register", NULL, options);
    const struct finding *violation = fail_alone(rig);
    rig_send(rig, ACT("w", "Write", "5", 3, 12));
    rig_leave(rig, "w", true);
    assert_int_equal(violation->status, STATUS_RETRACTED);
    assert_string_equal(rig_only(rig, FINDING_INCONCLUSIVE)->name, "late");
    assert_verdict(rig, rig_finish(rig), INCONCLUSIVE);
}

static void a_late_gap_retracts_only_what_it_may_explain(void **state) {
    for (int since = 5; since <= 25; since += 20) {
        struct rig *rig = live_register(state);
        const struct finding *violation = fail_alone(rig);
        rig_send(rig, "{'type':'tick','node':'w','time':%d}\n{'type':'gap','node':'w','time':26}",
                 since);
        keep_alive(rig, 100);
        assert_int_equal(violation->status, since == 5 ? STATUS_RETRACTED : STATUS_OPEN);
        assert_verdict(rig, rig_finish(rig), since == 5 ? INCONCLUSIVE : VIOLATION);
    }
}

/* The Cas of r can be taken before the Write that ends the doubt, but it is released last. */
static void a_section_that_was_open_when_a_doubt_ended_may_come_before_that(void **state) {
    struct engine_options options = live_options();
    options.history = 0;
    struct rig *rig = scenario(state, "Register", NULL, options);
    keep_alive(rig, 1);
    rig_send(rig, ACT("w", "Write", "0", 3, 8));
    rig_send(rig, "{'node':'w','action':'Write','args':[1],'after':{'value':1},'acquire':8,"
                  "'release':12}\n" ACT("w", "Cas", "1,2", 12, 13));
    for (int i = 0; i < 3; i++) {
        rig_send(rig, TICK("w", 14));
        rig_wait(rig, 400 * MILLISECOND);
    }
    rig_send(rig, "{'type':'gap','node':'r','time':7}\n{'type':'acquire','node':'r','time':11}");
    rig_send(rig, ACT("w", "Read", "2", 15, 16));
    keep_alive(rig, 17);
    rig_send(rig, "{'type':'release','node':'r','action':'Cas','args':[1,2],'time':18}");
    keep_alive(rig, 100);
    assert_verdict(rig, rig_finish(rig), INCONCLUSIVE);
}

static struct rig *fail_after_the_end_of_a_run(void **state) {
    struct engine_options options = live_options();
    options.history = 0;
    struct rig *rig = scenario(state, "Register", NULL, options);
    keep_alive(rig, 1);
    rig_send(rig, "{'type':'end','node':'w','run':1,'time':2}");
    rig_send(rig, ACT("r", "Read", "5", 10, 20) TICK("r", 30));
    rig_wait(rig, 100 * MILLISECOND);
    assert_int_equal(rig->findings.count, 0);
    return rig;
}

static void the_next_run_on_a_connection_is_awaited(void **state) {
    struct rig *rig = fail_after_the_end_of_a_run(state);
    rig_send(rig, "{'node':'w','run':2,'action':'Write','args':[5],'acquire':3,'release':6}");
    assert_verdict(rig, rig_finish(rig), CONFORMS);
    assert_int_equal(rig->findings.count, 0);
}

static void no_run_is_awaited_once_the_connection_closes(void **state) {
    struct rig *rig = fail_after_the_end_of_a_run(state);
    rig_leave(rig, "w", true);
    rig_wait(rig, 100 * MILLISECOND);
    assert_int_equal(rig_only(rig, FINDING_NEXT)->status, STATUS_OPEN);
}

static void a_verdict_waits_for_the_open_section_that_it_depends_on(void **state) {
    struct rig *rig = live_register(state);
    rig_send(rig, "{'type':'acquire','node':'w','time':2}\n" ACT("r", "Read", "5", 10, 20));
    for (int i = 0; i < 100; i++)
        keep_alive(rig, 30 + i);
    assert_int_equal(rig->findings.count, 0);
    rig_send(rig, "{'type':'release','node':'w','time':500,'action':'Write','args':[5]}");
    keep_alive(rig, 600);
    assert_int_equal(rig->findings.count, 0);
    assert_int_equal(engine_figures(rig->engine).unchecked, 0);
}

static void an_open_section_stalls_nothing_else(void **state) {
    struct rig *rig = live_register(state);
    rig_send(rig, "{'type':'acquire','node':'w','time':2,'action':'Write','args':[4]}\n" ACT(
                      "r", "Write", "1", 3, 4) ACT("r", "Read", "1", 5, 6));
    keep_alive(rig, 9);
    assert_int_equal(engine_figures(rig->engine).unchecked, 0);
    rig_send(rig, ACT("r", "Read", "5", 10, 20));
    keep_alive(rig, 30);
    assert_int_equal(rig_only(rig, FINDING_NEXT)->line, 10);
}

static void a_blocked_receiver_cannot_excuse_the_sender(void **state) {
    struct rig *rig = scenario(state, "PingPong", NULL, live_options());
    rig_send(rig, "{'type':'acquire','node':'w','time':2}\n"
                  "{'node':'r','action':'ASend','guards':['NodeA'],'acquire':3,'release':4}\n"
                  "{'node':'r','action':'ASend','guards':['NodeA'],'before':{'ctr':1},"
                  "'acquire':5,'release':6}");
    keep_alive(rig, 30);
    assert_int_equal(rig_only(rig, FINDING_NEXT)->line, 3);
}

static void a_node_that_dies_in_a_section_leaves_an_unknown_outcome(void **state) {
    struct rig *rig = live_register(state);
    rig_send(rig, "{'type':'acquire','node':'w','time':2,'action':'Write','args':[5]}\n"
                  "{'type':'end','node':'w','time':3}\n" ACT("r", "Read", "-1", 10, 20)
                      ACT("r", "Read", "5", 30, 40));
    rig_leave(rig, "r", true);
    assert_verdict(rig, rig_finish(rig), CONFORMS);
}

static void a_section_may_span_two_connections(void **state) {
    struct rig *rig = live_register(state);
    rig_send(rig, "{'type':'acquire','node':'w','time':2,'action':'Write','args':[5]}");
    rig_leave(rig, "w", true);
    rig_send(rig, ACT("r", "Read", "5", 3, 4) TICK("r", 5));
    rig_wait(rig, 2 * SECOND);
    rig_send(rig, "{'type':'release','node':'w','time':6}\n" ACT("w", "Write", "6", 7, 8));
    rig_send(rig, ACT("r", "Read", "6", 9, 10));
    keep_alive(rig, 11);
    assert_int_equal(rig->findings.count, 0);
    /* It happened once, and cannot happen again as an unknown outcome. */
    rig_send(rig, ACT("r", "Read", "5", 12, 13));
    keep_alive(rig, 20);
    assert_verdict(rig, rig_verdict(rig), VIOLATION);
}

static void a_restart_with_events_unsent_is_a_gap(void **state) {
    struct rig *rig = live_register(state);
    rig_send(rig, "{'type':'tick','node':'w','run':1,'time':1}");
    rig_leave(rig, "w", false);
    rig_send(rig, ACT("r", "Read", "5", 10, 20) "{'type':'tick','node':'w','run':2,'time':50}");
    rig_leave(rig, "r", true);
    rig_leave(rig, "w", true);
    assert_verdict(rig, rig_finish(rig), INCONCLUSIVE);
}

static void repeats_are_dropped_and_holes_are_gaps(void **state) {
    struct rig *rig = live_register(state);
    const char *cas =
        "{'node':'w','seq':%d,'action':'Cas','args':[%d,%d],'acquire':%d,'release':%d}";
    rig_send(rig, cas, 1, -1, 1, 10, 11);
    rig_send(rig, cas, 2, 1, 2, 12, 13);
    rig_send(rig, cas, 1, -1, 1, 10, 11);
    rig_send(rig, cas, 2, 1, 2, 12, 13);
    keep_alive(rig, 14);
    assert_int_equal(rig->findings.count, 0);
    assert_int_equal(engine_figures(rig->engine).sections, 2);
    rig_send(rig, cas, 5, 4, 5, 20, 21);
    keep_alive(rig, 30);
    assert_verdict(rig, rig_verdict(rig), INCONCLUSIVE);
    assert_int_equal(engine_figures(rig->engine).lost, 2);
}

static void a_node_with_no_ticks_is_judged_as_it_goes_on(void **state) {
    struct rig *rig = live_register(state);
    rig_send(rig, ACT("r", "Read", "5", 1, 2));
    for (int i = 1; i < 20; i++) {
        rig_wait(rig, 100 * MILLISECOND);
        rig_send(rig, "{'node':'r','action':'Write','args':[1],'acquire':%d0,'release':%d1}", i, i);
    }
    assert_int_equal(rig_only(rig, FINDING_NEXT)->line, 1);
}

static void an_obligation_falls_due_in_silence_and_is_resolved(void **state) {
    struct rig *rig = scenario(state, "Jobs", "JobsTimed", live_options());
    rig_send(rig, ACT("r", "Submit", "1", 1000, 2000));
    rig_wait(rig, 2900 * MILLISECOND);
    assert_int_equal(rig->findings.count, 0);
    rig_wait(rig, 200 * MILLISECOND);
    assert_int_equal(rig_only(rig, FINDING_OBLIGATION)->status, STATUS_OPEN);
    rig_send(rig, ACT("r", "Finish", "1", 4000000000, 4000001000) TICK("r", 4000002000));
    rig_wait(rig, 100 * MILLISECOND);
    assert_int_equal(rig_only(rig, FINDING_OBLIGATION)->status, STATUS_RESOLVED);
}

static void a_late_step_retracts_the_warning_that_it_met_in_time(void **state) {
    struct rig *rig = scenario(state, "Jobs", "JobsTimed", live_options());
    rig_send(rig, TICK("w", 1) ACT("r", "Submit", "1", 1000, 2000)
                      ACT("r", "Tick", "", 3000000000, 3000001000) TICK("r", 3000002000));
    rig_wait(rig, 1500 * MILLISECOND);
    assert_int_equal(rig_only(rig, FINDING_OBLIGATION)->status, STATUS_OPEN);
    rig_send(rig, ACT("w", "Finish", "1", 5000, 6000) TICK("w", 3000002000));
    rig_wait(rig, 100 * MILLISECOND);
    assert_int_equal(rig_only(rig, FINDING_OBLIGATION)->status, STATUS_RETRACTED);
}

static void a_section_held_too_long_warns_until_it_is_released(void **state) {
    struct rig *rig = scenario(state, "Register", "Prompt", live_options());
    rig_send(rig, "{'type':'acquire','node':'w','time':1}");
    keep_alive(rig, 1000000001);
    assert_int_equal(rig->findings.count, 0);
    keep_alive(rig, 1000000002);
    assert_int_equal(rig_only(rig, FINDING_HELD)->status, STATUS_OPEN);
    rig_send(rig, "{'type':'release','node':'w','time':1500000001,'stutter':true}");
    const struct finding *held = rig_only(rig, FINDING_HELD);
    assert_int_equal(held->status, STATUS_RESOLVED);
    assert_int_equal(datum_get(&held->detail, "resolved_after")->integer, 1500000000);
}

static void read_five_many_times(struct rig *rig) {
    for (int i = 0; i < 200; i++)
        rig_send(rig, "{'node':'r','action':'Read','args':[5],'acquire':%d,'release':%d}",
                 10 + 2 * i, 11 + 2 * i);
}

static void let_r_alone_speak(struct rig *rig) {
    for (int i = 0; i < 4; i++) {
        rig_send(rig, TICK("r", 1000));
        rig_wait(rig, 400 * MILLISECOND);
    }
}

static void a_newcomer_retracts_every_repeat(void **state) {
    struct rig *rig = live_register(state);
    read_five_many_times(rig);
    let_r_alone_speak(rig);
    assert_int_equal(rig_only(rig, FINDING_NEXT)->count, 200);
    rig_send(rig, ACT("w", "Write", "5", 3, 6) TICK("w", 1000));
    assert_verdict(rig, rig_verdict(rig), CONFORMS);
}

static void a_silent_node_resolves_every_repeat(void **state) {
    struct rig *rig = live_register(state);
    keep_alive(rig, 1);
    read_five_many_times(rig);
    let_r_alone_speak(rig);
    assert_int_equal(rig_only(rig, FINDING_INCONCLUSIVE)->count, 200);
    rig_restart(rig);
    rig_send(rig, ACT("w", "Write", "5", 3, 6) TICK("w", 1000));
    assert_verdict(rig, rig_verdict(rig), CONFORMS);
}

static void an_event_too_late_to_place_retracts_every_repeat(void **state) {
    struct engine_options options = live_options();
    options.history = 4;
    struct rig *rig = scenario(state, "Register", NULL, options);
    read_five_many_times(rig);
    let_r_alone_speak(rig);
    rig_send(rig, ACT("w", "Write", "5", 3, 6) TICK("w", 1000));
    assert_int_equal(rig_only(rig, FINDING_NEXT)->status, STATUS_RETRACTED);
}

static void a_repeat_that_outlives_the_first_gets_its_own_finding(void **state) {
    struct rig *rig = live_register(state);
    rig_send(rig, ACT("r", "Read", "5", 10, 20) ACT("r", "Read", "6", 30, 40));
    let_r_alone_speak(rig);
    assert_int_equal(rig_only(rig, FINDING_NEXT)->count, 2);
    rig_send(rig, ACT("w", "Write", "5", 3, 6) TICK("w", 1000));
    let_r_alone_speak(rig);
    assert_int_equal(rig_count(rig, FINDING_NEXT, STATUS_RETRACTED), 1);
    assert_int_equal(vector_last(&rig->findings)->status, STATUS_OPEN);
    assert_says(vector_last(&rig->findings)->message, "Read(6)");
}

static void a_section_that_spanned_two_connections_excuses_no_later_hang(void **state) {
    struct rig *rig = scenario(state, "PingPong", "PingPongLive", live_options());
    rig_send(rig, "{'type':'acquire','node':'b','time':1}");
    rig_leave(rig, "b", true);
    rig_wait(rig, 2 * SECOND);
    rig_send(rig, "{'type':'release','node':'b','time':2,'stutter':true,'guards':['NodeB']}");
    rig_leave(rig, "b", true);
    for (int i = 1; i < 30; i++)
        rig_send(rig,
                 "{'node':'a','action':'ASend','guards':['NodeA'],'acquire':%d000000000,"
                 "'release':%d000000001}",
                 i, i);
    rig_leave(rig, "a", true);
    rig_finish(rig);
    assert_null(rig_only(rig, FINDING_OBLIGATION)->excused_by);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCENARIO(a_violation_waits_for_every_watermark),
        SCENARIO(a_silent_node_may_explain_the_failure),
        SCENARIO(a_silent_node_may_confirm_the_failure),
        SCENARIO(an_open_section_may_explain_the_one_before_it),
        SCENARIO(a_late_gap_retracts_only_what_it_may_explain),
        SCENARIO(a_section_that_was_open_when_a_doubt_ended_may_come_before_that),
        SCENARIO(a_node_that_vanished_stays_silent_after_the_close),
        SCENARIO(a_new_node_is_awaited),
        SCENARIO(a_newcomer_retracts_what_it_explains),
        SCENARIO(a_finding_is_taken_back_however_often_it_was_repeated),
        SCENARIO(a_newcomer_leaves_standing_what_it_does_not_explain),
        SCENARIO(an_event_too_late_to_place_is_inconclusive_and_retracts),
        SCENARIO(a_newcomer_retracts_every_repeat),
        SCENARIO(a_silent_node_resolves_every_repeat),
        SCENARIO(an_event_too_late_to_place_retracts_every_repeat),
        SCENARIO(a_repeat_that_outlives_the_first_gets_its_own_finding),
        SCENARIO(the_next_run_on_a_connection_is_awaited),
        SCENARIO(no_run_is_awaited_once_the_connection_closes),
        SCENARIO(a_verdict_waits_for_the_open_section_that_it_depends_on),
        SCENARIO(an_open_section_stalls_nothing_else),
        SCENARIO(a_blocked_receiver_cannot_excuse_the_sender),
        SCENARIO(a_node_that_dies_in_a_section_leaves_an_unknown_outcome),
        SCENARIO(a_section_may_span_two_connections),
        SCENARIO(a_section_that_spanned_two_connections_excuses_no_later_hang),
        SCENARIO(a_restart_with_events_unsent_is_a_gap),
        SCENARIO(repeats_are_dropped_and_holes_are_gaps),
        SCENARIO(a_node_with_no_ticks_is_judged_as_it_goes_on),
        SCENARIO(an_obligation_falls_due_in_silence_and_is_resolved),
        SCENARIO(a_late_step_retracts_the_warning_that_it_met_in_time),
        SCENARIO(a_section_held_too_long_warns_until_it_is_released),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
