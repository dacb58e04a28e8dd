/* What an engine remembers across a restart, and which checkpoints it refuses. */
#include "scenario.h"

#include "engine/survey.h"

static struct rig *past_the_first_wait(void **state, const char *model, const char *monitor) {
    struct rig *rig = scenario(state, model, monitor, live_options());
    rig_send(rig, TICK("x", 0));
    rig_wait(rig, 900 * MILLISECOND);
    rig_send(rig, TICK("x", 1));
    rig_wait(rig, 200 * MILLISECOND);
    return rig;
}

static void a_fault_is_still_one_finding(void **state) {
    struct rig *rig = past_the_first_wait(state, "Register", NULL);
    rig_send(rig, ACT("x", "Write", "1", 2, 3) ACT("x", "Read", "5", 4, 5) TICK("x", 6));
    rig_restart(rig);
    assert_int_equal(rig_only(rig, FINDING_NEXT)->count, 1);
    rig_send(rig, ACT("x", "Read", "1", 7, 8) ACT("x", "Read", "6", 9, 10) TICK("x", 11));
    assert_int_equal(rig_only(rig, FINDING_NEXT)->count, 2);
    assert_int_equal(engine_figures(rig->engine).sections, 4);
}

static void guards_keep_their_owners(void **state) {
    struct rig *rig = past_the_first_wait(state, "Dial", NULL);
    rig_send(rig, "{'type':'take','node':'x','guard':['G',1],'time':2}\n" TICK("x", 9));
    rig_restart(rig);
    rig_send(rig,
             "{'type':'take','node':'y','guard':['G',1],'time':10}\n" TICK("y", 20) TICK("x", 20));
    assert_says(rig_only(rig, FINDING_GUARD)->message, "which node x owns");
}

static void an_obligation_falls_due_and_is_met_across_restarts(void **state) {
    struct rig *rig = past_the_first_wait(state, "Jobs", "JobsTimed");
    rig_send(rig, ACT("x", "Submit", "7", 1000, 2000) TICK("x", 3000));
    rig_wait(rig, ENGINE_CLOCK_PERIOD);
    rig_restart(rig);
    rig_send(rig, TICK("x", 3000000000));
    rig_wait(rig, 2 * ENGINE_CLOCK_PERIOD);
    rig_restart(rig);
    assert_int_equal(rig_only(rig, FINDING_OBLIGATION)->status, STATUS_OPEN);
    rig_send(rig, ACT("x", "Finish", "7", 4000000000, 4000000001) TICK("x", 4000000002));
    rig_wait(rig, 2 * ENGINE_CLOCK_PERIOD);
    assert_int_equal(rig_only(rig, FINDING_OBLIGATION)->status, STATUS_RESOLVED);
    struct arena arena = {0};
    struct datum coverage = engine_coverage(rig->engine, &arena);
    assert_int_equal(datum_get(&coverage, "Submit")->integer, 1);
    assert_int_equal(datum_get(&coverage, "Finish")->integer, 1);
    arena_free(&arena);
}

static void sections_that_await_their_order_are_kept(void **state) {
    struct rig *rig = scenario(state, "Register", NULL, live_options());
    rig_send(rig, "{'node':'r','action':'Read','args':[-1],'clock':{'r':1,'w':1}}");
    rig_restart(rig);
    rig_send(rig, "{'node':'w','action':'Write','args':[1],'clock':{'w':1}}");
    assert_verdict(rig, rig_finish(rig), VIOLATION);
}

enum { MANY = 1500 };

static void submit_in_many_instances(struct rig *rig) {
    for (int i = 0; i < MANY; i++)
        rig_send(rig,
                 "{'node':'x','instance':%d,'action':'Submit','args':[%d],'guards':['G'],"
                 "'acquire':%d0,'release':%d1}",
                 i, i, i + 1, i + 1);
}

static void expect_memory_of_submission(const struct rig *rig) {
    const struct finding *violation = rig_only(rig, FINDING_NEXT);
    const struct datum *steps = datum_get(&violation->detail, "steps");
    assert_int_equal(steps->count, 1);
    assert_int_equal(datum_get(&steps->items[0], "args")->items[0].integer, 3);
    assert_int_equal(datum_get(&steps->items[0], "time")->integer, 41);
    assert_says(rig_only(rig, FINDING_GUARD)->message, "which node x owns");
}

#define FAULTS_IN_AN_OLD_INSTANCE                                                                  \
    "{'node':'y','instance':3,'action':'Submit','args':[3],'guards':['G'],'acquire':90000,"        \
    "'release':90001}\n"

static struct rig *with_resting_instances(void **state) {
    struct rig *rig = past_the_first_wait(state, "Jobs", "JobsTimed");
    submit_in_many_instances(rig);
    for (int second = 0; second < 12; second++) {
        rig_send(rig, TICK("x", 80000));
        rig_wait(rig, 500 * MILLISECOND);
    }
    assert_in_range(engine_figures(rig->engine).resting, MANY / 4, MANY);
    return rig;
}

static void idle_instances_rest_and_forget_nothing(void **state) {
    struct rig *rig = with_resting_instances(state);
    rig_restart(rig);
    rig_send(rig, FAULTS_IN_AN_OLD_INSTANCE TICK("x", 3000000000) TICK("y", 3000000000));
    rig_wait(rig, 500 * MILLISECOND);
    rig_send(rig, TICK("x", 3000000000) TICK("y", 3000000000));
    rig_wait(rig, 600 * MILLISECOND);
    expect_memory_of_submission(rig);
    assert_int_equal(rig_count(rig, FINDING_OBLIGATION, STATUS_OPEN), MANY);
}

static void expect_every_state_and_guard(struct engine *engine, struct arena *arena) {
    for (int i = 0; i < MANY; i++) {
        struct datum name = datum_int(i), described;
        assert_true(survey_state(engine, &name, arena, &described));
        assert_int_equal(datum_get(datum_get(&described, "state"), "open")->items[0].integer, i);
    }
    struct leaf leaf = {.limit = 7};
    int64_t seen = 0;
    do {
        survey_guards(engine, NULL, &leaf, arena);
        for (size_t i = 0; i < leaf.items.count; i++) {
            assert_int_equal(datum_get(&leaf.items.items[i], "instance")->integer, seen++);
            assert_string_equal(datum_get(&leaf.items.items[i], "node")->string, "x");
        }
    } while ((leaf.from = leaf.next));
    assert_int_equal(seen, MANY);
}

static void a_survey_wakes_nobody_and_changes_no_checkpoint(void **state) {
    struct engine *engine = with_resting_instances(state)->engine;
    struct text before = {0}, after = {0};
    struct arena arena = {0};
    assert_true(engine_save(engine, &before));
    struct engine_figures figures = engine_figures(engine);
    expect_every_state_and_guard(engine, &arena);
    struct datum obligations = survey_obligations(engine, 3, &arena);
    const struct datum *waits = datum_get(&obligations.items[0], "waits");
    assert_int_equal(waits->count, 3);
    for (size_t i = 0; i < waits->count; i++)
        assert_int_equal(datum_get(&waits->items[i], "instance")->integer, i);
    assert_int_equal(engine_figures(engine).ticks, figures.ticks);
    assert_int_equal(engine_figures(engine).resting, figures.resting);
    assert_true(engine_save(engine, &after));
    assert_int_equal(after.length, before.length);
    assert_memory_equal(after.bytes, before.bytes, before.length);
    text_free(&before);
    text_free(&after);
    arena_free(&arena);
}

static void on_files_instances_rest_when_memory_is_short(void **state) {
    struct engine_options options = engine_default_options();
    options.memory = 2 << 20;
    options.keep_going = true;
    struct rig *rig = scenario(state, "Jobs", "JobsTimed", options);
    submit_in_many_instances(rig);
    rig_send(rig, FAULTS_IN_AN_OLD_INSTANCE TICK("x", 80000));
    assert_verdict(rig, rig_finish(rig), VIOLATION);
    assert_in_range(engine_figures(rig->engine).resting, MANY / 8, MANY);
    expect_memory_of_submission(rig);
}

static void expect_refusal(struct rig *rig, const struct text *checkpoint, size_t length,
                           const char *why) {
    assert_false(engine_restore(rig->engine, checkpoint->bytes, length, &rig->error));
    assert_says(rig->error.message, why);
}

static void a_damaged_newer_or_foreign_checkpoint_is_refused(void **state) {
    struct rig *rig = past_the_first_wait(state, "Register", NULL);
    struct text checkpoint = {0};
    assert_true(engine_save(rig->engine, &checkpoint));
    rig = scenario(state, "Dial", NULL, live_options());
    expect_refusal(rig, &checkpoint, checkpoint.length, "another model");
    for (size_t length = 0; length < checkpoint.length; length++)
        expect_refusal(rig, &checkpoint, length, "damaged");
    checkpoint.bytes[0] = 2 * 9;
    expect_refusal(rig, &checkpoint, checkpoint.length, "version 9");
    text_free(&checkpoint);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCENARIO(a_fault_is_still_one_finding),
        SCENARIO(guards_keep_their_owners),
        SCENARIO(an_obligation_falls_due_and_is_met_across_restarts),
        SCENARIO(sections_that_await_their_order_are_kept),
        SCENARIO(idle_instances_rest_and_forget_nothing),
        SCENARIO(a_survey_wakes_nobody_and_changes_no_checkpoint),
        SCENARIO(on_files_instances_rest_when_memory_is_short),
        SCENARIO(a_damaged_newer_or_foreign_checkpoint_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
