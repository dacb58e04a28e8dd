/* Effort, memory, doubt, and what a finding says. Effort is measured in ticks, which repeat. */
#include "scenario.h"

static struct engine_options keep_going(void) {
    struct engine_options options = engine_default_options();
    options.keep_going = true;
    return options;
}

static uint64_t ticks_to_refute_unknown_outcomes(void **state, int count) {
    struct rig *rig = scenario(state, "Register", NULL, engine_default_options());
    for (int i = 0; i < count; i++)
        rig_send(rig, "{'node':%d,'action':'%s','args':[%d%s],'acquire':1}", i,
                 i % 2 ? "Write" : "Cas", i / 2 % 6,
                 i % 2   ? ""
                 : i % 3 ? ",1"
                         : ",4");
    for (int i = 1; i <= count / 3; i++)
        rig_send(rig, "{'action':'Read','args':[%d],'acquire':%d0,'release':%d1}", i % 6, i, i);
    rig_send(rig, "{'action':'Read','args':[99],'acquire':9000,'release':9001}");
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    assert_int_equal(rig_only(rig, FINDING_NEXT)->time, 9001);
    return engine_figures(rig->engine).ticks;
}

static void unknown_outcomes_do_not_double_the_work(void **state) {
    assert_in_range(ticks_to_refute_unknown_outcomes(state, 48), 1, 20000000);
    assert_in_range(ticks_to_refute_unknown_outcomes(state, 192), 1, 20000000);
}

static void independent_sections_do_not_multiply_the_orders(void **state) {
    struct rig *rig = scenario(state, "Bank", NULL, engine_default_options());
    for (int account = 1; account <= 64; account++)
        rig_send(rig,
                 "{'thread':%d,'action':'Deposit','args':[%d,1],'guards':[['Account',%d]],"
                 "'after':{'balance':{'#at':[[%d,%d]]}},'acquire':1,'release':%d}",
                 account, account, account, account, account == 40 ? 12 : 11, 100 + account);
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    assert_int_equal(rig_only(rig, FINDING_NEXT)->line, 40);
    assert_in_range(engine_figures(rig->engine).ticks, 1, 1000000);
}

static void an_endless_environment_starves_no_other_order(void **state) {
    struct rig *rig = scenario(state, "Drift", NULL, engine_default_options());
    rig_send(rig, "{'action':'Stamp'}\n{'action':'Observe','args':[300]}\n"
                  "{'stutter':true,'after':{'mark':70}}");
    assert_verdict(rig, rig_finish(rig), CONFORMS);
    assert_int_equal(engine_figures(rig->engine).inferred, 300);
}

static void a_long_run_of_losses_takes_little_effort(void **state) {
    struct engine_options options = engine_default_options();
    options.eagerness = 0;
    options.effort = 4000000;
    struct rig *rig = scenario(state, "PingPong", NULL, options);
    for (int i = 0; i < 2500; i++)
        rig_send(rig, "{'node':'a','action':'ASend','guards':['NodeA']}");
    for (int i = 0; i < 500; i++)
        rig_send(rig, "{'node':'b','action':'BRecv','guards':['NodeB']}\n"
                      "{'node':'b','action':'BSend','args':[0],'guards':['NodeB']}");
    rig_send(rig, "{'node':'a','action':'ARecv','guards':['NodeA']}\n"
                  "{'node':'a','action':'ASend','guards':['NodeA']}\n"
                  "{'node':'b','action':'BRecv','guards':['NodeB'],'after':{'work':1}}");
    assert_verdict(rig, rig_finish(rig), CONFORMS);
    assert_int_equal(engine_figures(rig->engine).inferred, 2000);
}

static void steps_that_change_the_state_are_tried_first(void **state) {
    struct rig *rig = scenario(state, "Roll", NULL, engine_default_options());
    for (int i = 0; i < 40; i++)
        rig_send(rig, "{'action':'Answer'}");
    rig_send(rig, "{'action':'Close'}");
    assert_verdict(rig, rig_finish(rig), CONFORMS);
}

static void a_thread_s_own_sections_never_overlap(void **state) {
    struct engine_options options = engine_default_options();
    options.skew = SECOND;
    struct rig *rig = scenario(state, "Register", NULL, options);
    for (int i = 0; i < 3000; i++)
        rig_send(rig, "{'action':'Write','args':[%d],'acquire':%d,'release':%d}", i, i / 500,
                 i / 500);
    assert_verdict(rig, rig_finish(rig), CONFORMS);
    assert_in_range(engine_figures(rig->engine).ticks, 1, 3000 * 100);
}

static void the_first_snapshot_gives_an_initial_value(void **state) {
    struct rig *rig = scenario(state, "Open", NULL, engine_default_options());
    rig_send(rig, "{'action':'Up','before':{'n':70}}\n{'action':'Up','after':{'n':73}}");
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    assert_int_equal(rig_only(rig, FINDING_NEXT)->line, 2);
    rig = scenario(state, "Open", NULL, engine_default_options());
    rig_send(rig, "{'action':'Up'}");
    assert_verdict(rig, rig_finish(rig), BAD_INPUT);
}

static void expect_inconclusive(struct rig *rig, const char *cause) {
    assert_verdict(rig, rig_finish(rig), INCONCLUSIVE);
    const struct finding *warning = rig_only(rig, FINDING_INCONCLUSIVE);
    assert_string_equal(detail_text(warning, "cause"), cause);
    assert_true(strlen(detail_text(warning, "advice")) > 0);
}

static void a_search_that_cannot_end_is_inconclusive(void **state) {
    const char *trace = "{'action':'Observe','args':[3]}\n{'action':'Observe','args':[2]}";
    struct engine_options options = engine_default_options();
    options.effort = 300000;
    struct rig *rig = scenario(state, "Drift", NULL, options);
    rig_send(rig, "%s", trace);
    expect_inconclusive(rig, "effort");
    options = engine_default_options();
    options.memory = 4 << 20;
    rig = scenario(state, "Drift", NULL, options);
    rig_send(rig, "%s", trace);
    expect_inconclusive(rig, "memory");
}

static void one_dear_evaluation_is_cut_short(void **state) {
    struct engine_options options = engine_default_options();
    options.effort = 300000;
    struct rig *rig = scenario(state, "Drift", "Prompt", options);
    rig_send(rig, "{'action':'Ponder','args':[3000]}");
    expect_inconclusive(rig, "undecided step");
    assert_in_range(engine_figures(rig->engine).ticks, 1, 3000000);
}

static void a_hard_instance_hides_no_fault_in_another(void **state) {
    struct rig *rig = scenario(state, "Drift", NULL, engine_default_options());
    rig_send(rig, "{'instance':1,'action':'Observe','args':[3]}\n"
                  "{'instance':1,'action':'Observe','args':[2]}\n"
                  "{'instance':2,'type':'init','state':{'clock':4}}\n{'action':'Stamp'}");
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    assert_in_range(engine_figures(rig->engine).ticks, 1, 10000000);
}

static void dropped_orders_never_make_a_violation(void **state) {
    struct engine_options options = engine_default_options();
    options.eagerness = 0;
    options.memory = 100000;
    for (int last = 1; last <= 2; last++) {
        struct rig *rig = scenario(state, "Register", NULL, options);
        rig_send(rig, ACT("v", "Write", "1", 1, 5) ACT("w", "Write", "2", 2, 6));
        for (int i = 1; i < 2000; i++)
            rig_send(rig, "{'action':'CasRefused','args':[9,9],'acquire':%d0,'release':%d1}", i, i);
        rig_send(rig, "{'action':'Read','args':[%d],'acquire':90000,'release':90001}", last);
        assert_verdict(rig, rig_finish(rig), last == 2 ? CONFORMS : INCONCLUSIVE);
    }
}

static void an_old_choice_stays_open_in_flat_memory(void **state) {
    struct engine_options options = engine_default_options();
    options.memory = 16 << 20;
    for (int coin = 0; coin <= 2; coin++) {
        struct rig *rig = scenario(state, "Club", NULL, options);
        for (int i = 0; i < 40000; i++)
            rig_send(rig, "{'stutter':true,'after':{'members':[]}}");
        rig_send(rig, "{'action':'Join','args':['p1'],'after':{'coin':%d}}", coin);
        assert_verdict(rig, rig_finish(rig), coin < 2 ? CONFORMS : VIOLATION);
    }
}

static void a_snapshot_of_everything_ends_a_gap(void **state) {
    struct rig *rig = scenario(state, "Dial", NULL, engine_default_options());
    rig_send(rig, "{'type':'gap','lost':4}\n{'action':'Up','after':{'notch':5}}\n"
                  "{'action':'Up','after':{'notch':7}}");
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    assert_int_equal(rig_only(rig, FINDING_NEXT)->line, 3);
}

static void a_snapshot_that_may_be_overwritten_ends_no_gap(void **state) {
    struct rig *rig = scenario(state, "Dial", NULL, engine_default_options());
    rig_send(rig, "{'type':'gap','time':1}\n"
                  "{'node':'a','action':'Up','acquire':3,'release':4}\n"
                  "{'node':'b','action':'Up','after':{'notch':5},'acquire':2,'release':9}\n"
                  "{'node':'a','stutter':true,'after':{'notch':6},'acquire':10,'release':11}");
    assert_verdict(rig, rig_finish(rig), INCONCLUSIVE);
}

static void a_gap_casts_doubt_only_on_its_instance(void **state) {
    struct rig *rig = scenario(state, "Register", NULL, keep_going());
    rig_send(rig, "{'type':'gap','instance':'x'}\n{'instance':'x','action':'Read','args':[1]}\n"
                  "{'instance':'y','action':'Read','args':[1]}");
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    assert_string_equal(rig_only(rig, FINDING_NEXT)->instance.string, "y");
}

static void an_echo_names_what_it_follows_until_a_sync(void **state) {
    struct rig *rig = scenario(state, "Register", NULL, keep_going());
    rig_send(rig, "{'action':'Read','args':[1]}\n{'action':'Cas','args':[7,8]}\n"
                  "{'type':'sync','state':{'value':2}}\n{'action':'CasRefused','args':[2,3]}");
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    assert_int_equal(rig->findings.count, 3);
    assert_int_equal(rig->findings.items[0]->follows, 0);
    assert_int_equal(rig->findings.items[1]->follows, 1);
    assert_int_equal(rig->findings.items[2]->follows, 0);
}

static void a_broken_invariant_is_found_once(void **state) {
    struct rig *rig = scenario(state, "Race", NULL, keep_going());
    rig_send(rig, "{'action':'Follow'}\n{'action':'Follow'}\n{'action':'Lead'}");
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    assert_int_equal(rig->findings.count, 1);
    assert_int_equal(rig_only(rig, FINDING_INVARIANT)->count, 1);
}

static void an_invariant_that_broke_during_a_gap_is_found(void **state) {
    static const struct {
        const char *before, *snapshot;
        enum verdict verdict;
    } runs[] = {
        {"{'action':'Lead'}", "{'leader':4,'follower':9}", VIOLATION},
        {"{'action':'Follow'}", "{'leader':1,'follower':1}", INCONCLUSIVE},
        {"{'action':'Lead','after':{'follower':9}}", "{'leader':2,'follower':9}", VIOLATION},
        {"{'action':'Lead'}", "{'leader':9,'follower':4}", INCONCLUSIVE}};
    for (size_t i = 0; i < sizeof runs / sizeof *runs; i++) {
        struct rig *rig = scenario(state, "Race", NULL, keep_going());
        rig_send(rig, "{'type':'gap'}\n%s\n{'action':'Lead','after':%s}\n{'action':'Lead'}",
                 runs[i].before, runs[i].snapshot);
        assert_verdict(rig, rig_finish(rig), runs[i].verdict);
        if (runs[i].verdict == VIOLATION)
            assert_int_equal(rig_only(rig, FINDING_INVARIANT)->line, 4);
    }
}

static void the_earliest_violation_is_the_one_reported(void **state) {
    struct rig *rig = scenario(state, "PingPong", NULL, engine_default_options());
    rig_send(rig, "{'node':'a','action':'ASend','acquire':5,'release':6}\n"
                  "{'node':'b','action':'BRecv','guards':['NodeB'],'acquire':1,'release':2}");
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    assert_int_equal(rig->findings.count, 1);
    assert_int_equal(rig_only(rig, FINDING_NEXT)->line, 2);
}

static void a_finding_lists_what_was_tried_and_what_would_fit(void **state) {
    struct rig *rig = scenario(state, "Dial", NULL, engine_default_options());
    rig_send(rig, "{'node':'a','action':'Up','acquire':1,'release':2}\n"
                  "{'node':'b','stutter':true,'after':{'notch':8},'acquire':3,'release':9}\n"
                  "{'node':'a','thread':7,'at':'dial.c:9','action':'Down','after':{'notch':2},"
                  "'acquire':4,'release':5}");
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    const struct finding *finding = rig_only(rig, FINDING_NEXT);
    assert_string_equal(detail_text(finding, "at"), "dial.c:9");
    assert_int_equal(datum_get(&finding->detail, "thread")->integer, 7);
    assert_says(detail_text(finding, "hint"), "as Up");
    assert_int_equal(datum_get(&finding->detail, "enabled")->count, 2);
    const struct datum *overlapping = datum_get(&finding->detail, "overlapping");
    assert_int_equal(overlapping->count, 1);
    assert_int_equal(datum_get(&overlapping->items[0], "line")->integer, 2);
}

static void a_refused_sender_is_named_beside_its_receiver(void **state) {
    struct rig *rig = scenario(state, "Register", NULL, engine_default_options());
    rig_send(rig, "{'node':'idle','action':'Cas','args':[4,5],'acquire':1,'release':8}\n"
                  "{'node':'sender','action':'Cas','args':[6,7],'acquire':1,'release':9}\n"
                  "{'node':'receiver','action':'Read','args':[7],'acquire':2,'release':3}");
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    const struct finding *finding = rig_only(rig, FINDING_NEXT);
    assert_int_equal(finding->line, 3);
    assert_int_equal(datum_get(datum_get(&finding->detail, "needs"), "line")->integer, 2);
    assert_says(finding->message, "after Cas(6, 7) by node sender, which is refused too");
}

static void a_refused_sender_is_named_while_it_is_open(void **state) {
    struct rig *rig = scenario(state, "Register", NULL, live_options());
    rig_send(rig, "{'node':'sender','type':'acquire','action':'Cas','args':[6,7],'time':1}\n"
                  "{'node':'receiver','action':'Read','args':[7],'acquire':2,'release':3}");
    for (int i = 1; i <= 8; i++) {
        rig_wait(rig, rig->options.lateness / 2);
        rig_send(rig, "{'node':'sender','type':'tick','time':%d0}", i);
        rig_send(rig, "{'node':'receiver','type':'tick','time':%d0}", i);
    }
    assert_says(rig_only(rig, FINDING_NEXT)->message, "after Cas(6, 7) by node sender");
}

static const char *history_of_claim(void **state, const char *between) {
    struct rig *rig = scenario(state, "Dial", NULL, engine_default_options());
    rig_send(rig,
             "{'node':'a','action':'Up','guards':['G']}\n%s"
             "{'node':'a','action':'Up','guards':['G'],"
             "'claims':[{'guard':'G','predicate':'Init','args':[]}]}",
             between);
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    return detail_text(rig_only(rig, FINDING_CLAIM), "claim_history");
}

static void a_false_claim_says_who_broke_it(void **state) {
    const char *history = history_of_claim(state, "{'node':'b','action':'Up'}\n");
    assert_says(history, "already false when the guard was last closed");
    history = history_of_claim(state, "{'node':'b','action':'Down'}\n{'node':'c','action':'Up'}\n");
    assert_says(history, "held until Up by node c (trace:3)");
}

static void a_missing_witness_is_an_error_that_names_the_value(void **state) {
    struct rig *rig = scenario(state, "Club", NULL, engine_default_options());
    rig_send(rig, "{'action':'Join','args':['p1']}\n{'action':'Mint'}");
    assert_verdict(rig, rig_finish(rig), BAD_INPUT);
    assert_says(rig->error.message, "trace:2: ");
    assert_says(rig->error.message, "Nat");
}

static void vector_clocks_order_only_what_they_know(void **state) {
    const char *trace = "{'node':'r','action':'Read','args':[1],'clock':{'r':1,'v':1,'w':%d}}\n"
                        "{'node':'w','action':'Write','args':[2],'clock':{'v':1,'w':1}}\n"
                        "{'node':'v','action':'Write','args':[1],'clock':{'v':1}}";
    for (int seen = 0; seen <= 1; seen++) {
        struct rig *rig = scenario(state, "Register", NULL, engine_default_options());
        rig_send(rig, trace, seen);
        assert_verdict(rig, rig_finish(rig), seen ? VIOLATION : CONFORMS);
    }
}

static void shuffled_numbered_lines_show_no_loss(void **state) {
    struct rig *rig = scenario(state, "Dial", NULL, engine_default_options());
    rig_send(rig, "{'type':'acquire','seq':3,'time':5}\n"
                  "{'type':'release','seq':4,'time':8,'action':'Down'}\n"
                  "{'type':'release','seq':2,'time':5,'action':'Up'}\n"
                  "{'seq':1,'acquire':20,'release':21,'action':'Up'}\n"
                  "{'type':'acquire','seq':1,'time':1}\n"
                  "{'type':'release','seq':4,'time':8,'action':'Down'}");
    assert_verdict(rig, rig_finish(rig), CONFORMS);
    assert_int_equal(engine_figures(rig->engine).sections, 3);
}

static void timed_and_untimed_sections_do_not_mix(void **state) {
    struct rig *rig = scenario(state, "Dial", NULL, engine_default_options());
    rig_send(rig, "{'action':'Up'}\n{'action':'Up','acquire':1,'release':2}");
    assert_verdict(rig, rig_finish(rig), BAD_INPUT);
    assert_says(rig->error.message, "cannot be put in one order");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCENARIO(unknown_outcomes_do_not_double_the_work),
        SCENARIO(independent_sections_do_not_multiply_the_orders),
        SCENARIO(an_endless_environment_starves_no_other_order),
        SCENARIO(a_long_run_of_losses_takes_little_effort),
        SCENARIO(steps_that_change_the_state_are_tried_first),
        SCENARIO(a_thread_s_own_sections_never_overlap),
        SCENARIO(the_first_snapshot_gives_an_initial_value),
        SCENARIO(a_search_that_cannot_end_is_inconclusive),
        SCENARIO(one_dear_evaluation_is_cut_short),
        SCENARIO(a_hard_instance_hides_no_fault_in_another),
        SCENARIO(dropped_orders_never_make_a_violation),
        SCENARIO(an_old_choice_stays_open_in_flat_memory),
        SCENARIO(a_snapshot_of_everything_ends_a_gap),
        SCENARIO(a_snapshot_that_may_be_overwritten_ends_no_gap),
        SCENARIO(a_gap_casts_doubt_only_on_its_instance),
        SCENARIO(an_echo_names_what_it_follows_until_a_sync),
        SCENARIO(a_broken_invariant_is_found_once),
        SCENARIO(an_invariant_that_broke_during_a_gap_is_found),
        SCENARIO(the_earliest_violation_is_the_one_reported),
        SCENARIO(a_finding_lists_what_was_tried_and_what_would_fit),
        SCENARIO(a_refused_sender_is_named_beside_its_receiver),
        SCENARIO(a_refused_sender_is_named_while_it_is_open),
        SCENARIO(a_false_claim_says_who_broke_it),
        SCENARIO(a_missing_witness_is_an_error_that_names_the_value),
        SCENARIO(vector_clocks_order_only_what_they_know),
        SCENARIO(shuffled_numbered_lines_show_no_loss),
        SCENARIO(timed_and_untimed_sections_do_not_mix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
