/* The guard rules, where clocks, gaps and unknown outcomes leave room for doubt. */
#include "random_trace.h"
#include "scenario.h"

#define GUARD(type, node, time)                                                                    \
    "{'type':'" type "','node':'" node "','guard':'G','time':" #time "}\n"
#define USE(node, thread, acquire, release)                                                        \
    "{'node':'" node "','thread':" #thread ",'stutter':true,'guards':['G'],'acquire':" #acquire    \
    ",'release':" #release "}\n"
#define MAYBE_USE(node, acquire)                                                                   \
    "{'node':'" node "','thread':9,'action':'Up','guards':['G'],'acquire':" #acquire "}\n"
#define EVENT(type, node, time) "{'type':'" type "','node':'" node "','time':" #time "}\n"

static const struct story {
    nanos skew;
    const char *lines;
    const char *fault; /* part of the message, or NULL */
} stories[] = {
    {0, GUARD("take", "x", 1) GUARD("give", "x", 5) GUARD("take", "y", 5), NULL},
    {0, GUARD("take", "y", 5) GUARD("take", "x", 1) GUARD("give", "x", 5), NULL},
    {0, GUARD("take", "x", 1) GUARD("give", "x", 6) GUARD("take", "y", 5), "which node x owns"},
    {1, GUARD("take", "x", 1) GUARD("give", "x", 6) GUARD("take", "y", 5), NULL},
    {9, GUARD("take", "x", 1) GUARD("take", "y", 3) GUARD("give", "y", 8) USE("x", 1, 50, 60),
     NULL},
    {9, GUARD("take", "x", 1) GUARD("take", "y", 3) GUARD("give", "y", 11), "which node x owns"},
    {9, GUARD("take", "x", 1) GUARD("take", "x", 2), "which it already owns"},
    {0, GUARD("take", "x", 1) GUARD("take", "x", 5) GUARD("give", "x", 5) USE("x", 1, 7, 8), NULL},
    {0, GUARD("give", "x", 1), "which it does not own"},
    {0, GUARD("take", "x", 1) GUARD("drop", "y", 2), "which node x owns"},
    {0, GUARD("take", "x", 1) GUARD("give", "x", 2) USE("y", 1, 3, 4), "must be taken first"},
    {0, GUARD("take", "x", 1) GUARD("give", "x", 3) USE("x", 1, 3, 3), NULL},
    {0, USE("x", 1, 3, 4) GUARD("take", "x", 3), NULL},
    {0, GUARD("take", "x", 1) GUARD("drop", "x", 2) EVENT("end", "x", 3) USE("y", 1, 4, 5),
     "dropped for good"},
    {0,
     GUARD("take", "x", 1) GUARD("give", "x", 2) GUARD("take", "y", 3) EVENT("end", "y", 4)
         USE("x", 1, 5, 6),
     NULL},
    {0, USE("x", 1, 1, 2) EVENT("end", "x", 9) USE("y", 1, 4, 5), "which node x owns"},
    {0, USE("x", 1, 1, 2) EVENT("end", "x", 3) GUARD("take", "x", 4), NULL},
    {0, USE("x", 1, 1, 5) USE("x", 2, 5, 9), NULL},
    {9, USE("x", 1, 1, 5) USE("x", 2, 4, 9), "while thread 1 of node x had it open"},
    {0, USE("x", 1, 1, 90) USE("x", 2, 90, 91) USE("x", 3, 40, 41), "had it open"},
    {0, USE("x", 1, 1, 9) GUARD("give", "x", 2) GUARD("take", "y", 3) USE("y", 1, 4, 5),
     "had it open"},
    {0, MAYBE_USE("x", 1) USE("x", 1, 2, 3), NULL},
    {0, MAYBE_USE("x", 1) USE("y", 1, 2, 3), NULL},
    {0, MAYBE_USE("x", 1) GUARD("give", "x", 2), NULL},
    {0, MAYBE_USE("x", 1) USE("x", 1, 2, 3) USE("y", 1, 4, 5), "which node x owns"},
    {0, USE("x", 1, 1, 2) GUARD("take", "y", 5) EVENT("gap", "x", 9), NULL},
    {0, USE("x", 1, 1, 2) GUARD("take", "y", 5) EVENT("gap", "z", 9), "which node x owns"},
    {0, USE("x", 1, 1, 2) GUARD("take", "y", 5) EVENT("tick", "x", 7) EVENT("gap", "x", 9),
     "which node x owns"},
    {0, USE("x", 1, 1, 2) GUARD("give", "x", 3) EVENT("gap", "x", 4) USE("x", 1, 5, 6), NULL},
    {0, EVENT("gap", "x", 1) USE("x", 1, 2, 3) GUARD("give", "x", 4) USE("x", 1, 5, 6),
     "must be taken first"},
    {0, EVENT("gap", "x", 1) USE("x", 1, 2, 3) USE("y", 1, 5, 6), "which node x owns"},
};

static void each_story_has_its_ending(void **state) {
    for (size_t i = 0; i < COUNT_OF(stories); i++) {
        struct engine_options options = engine_default_options();
        options.skew = stories[i].skew;
        options.keep_going = true;
        struct rig *rig = scenario(state, "Dial", NULL, options);
        rig_send(rig, "%s{'node':'other','stutter':true,'acquire':0,'release':0}",
                 stories[i].lines);
        bool violated = rig_finish(rig) == VIOLATION;
        if (rig->refused || violated != (stories[i].fault != NULL)) {
            rig_print_findings(rig);
            fail_msg("%s", stories[i].lines);
        }
        if (stories[i].fault)
            assert_says(rig_only(rig, FINDING_GUARD)->message, stories[i].fault);
    }
}

/* A lawful life of one guard, stamped by clocks that are up to the skew apart. */
static void send_lawful_run(struct rig *rig, uint64_t *seed) {
    nanos offsets[NODE_COUNT];
    for (int node = 0; node < NODE_COUNT; node++)
        offsets[node] = (nanos)roll(seed, (uint64_t)rig->options.skew + 1);
    int owner = -1;
    bool dispensed = false;
    for (nanos now = 100; now < 160; now += 1 + (nanos)roll(seed, 3)) {
        int node = owner < 0 ? (int)roll(seed, NODE_COUNT) : owner;
        int time = (int)(now + offsets[node]);
        uint64_t deed = owner >= 0 ? roll(seed, 4) : dispensed || roll(seed, 2) ? 4 : 0;
        if (deed <= 1)
            rig_send(rig,
                     "{'node':'n%d','thread':%d,'stutter':true,'guards':['G'],'acquire':%d,"
                     "'release':%d}",
                     node, (int)deed, time, time + (int)roll(seed, 2));
        else
            rig_send(rig, "{'type':'%s','node':'n%d','guard':'G','time':%d}",
                     deed == 2   ? "give"
                     : deed == 3 ? "end"
                                 : "take",
                     node, time);
        owner = deed == 2 || deed == 3 ? -1 : node;
        dispensed = deed != 3;
    }
    rig_send(rig, "{'node':'other','stutter':true,'acquire':0,'release':0}");
}

static void lawful_runs_are_never_blamed(void **state) {
    for (uint64_t run = 1; run <= 500; run++) {
        uint64_t seed = run;
        struct engine_options options = engine_default_options();
        options.skew = (nanos)roll(&seed, 12);
        struct rig *rig = scenario(state, "Dial", NULL, options);
        send_lawful_run(rig, &seed);
        assert_verdict(rig, rig_finish(rig), CONFORMS);
    }
}

static void a_repeated_fault_is_counted(void **state) {
    struct engine_options options = engine_default_options();
    options.keep_going = true;
    struct rig *rig = scenario(state, "Dial", NULL, options);
    rig_send(rig, USE("x", 1, 1, 2) USE("y", 1, 3, 4) USE("x", 1, 5, 6) USE("y", 1, 7, 8));
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    const struct finding *finding = rig_only(rig, FINDING_GUARD);
    assert_int_equal(finding->count, 2);
    assert_int_equal(finding->time, 4);
    assert_int_equal(finding->last_time, 8);
}

static void a_silent_owner_may_have_given_it(void **state) {
    struct rig *rig = scenario(state, "Dial", NULL, live_options());
    rig_send(rig, GUARD("take", "x", 1) TICK("x", 2) GUARD("take", "y", 10));
    rig_leave(rig, "y", true);
    rig_wait(rig, 2 * SECOND);
    assert_verdict(rig, rig_verdict(rig), INCONCLUSIVE);
    rig_send(rig, GUARD("give", "x", 5) TICK("x", 20));
    rig_wait(rig, ENGINE_CLOCK_PERIOD);
    assert_verdict(rig, rig_verdict(rig), CONFORMS);
}

static void an_unknown_section_acts_only_with_its_own_guards(void **state) {
    const char *trace = "{'node':'a','action':'ASend','guards':['NodeA'],'acquire':1,'release':2}\n"
                        "{'node':'b','stutter':true,'guards':['NodeB'],'acquire':1,'release':2}\n"
                        "{'type':'acquire','node':'%s','thread':2,'time':3}\n"
                        "{'node':'c','stutter':true,'after':{'Backlog':2},'acquire':5,'release':6}";
    struct rig *rig = scenario(state, "PingPong", NULL, engine_default_options());
    rig_send(rig, trace, "a");
    assert_verdict(rig, rig_finish(rig), CONFORMS);
    rig = scenario(state, "PingPong", NULL, engine_default_options());
    rig_send(rig, trace, "b");
    assert_verdict(rig, rig_finish(rig), VIOLATION);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCENARIO(each_story_has_its_ending),
        SCENARIO(lawful_runs_are_never_blamed),
        SCENARIO(a_repeated_fault_is_counted),
        SCENARIO(a_silent_owner_may_have_given_it),
        SCENARIO(an_unknown_section_acts_only_with_its_own_guards),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
