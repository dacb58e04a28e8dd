/* The engine against a search that tries every order, and prunes nothing. */
#include "random_trace.h"
#include "rig.h"
#include "testing.h"

#include "base/hash.h"

#include <stdio.h>

struct point {
    struct state *state;
    unsigned placed;
    bool breached;
    size_t inferred;
};

struct oracle {
    struct model *model;
    const struct random_trace *trace;
    struct step *steps[MOST_SECTIONS];
    struct table seen;
    VECTOR(struct point *) points;
    bool explained, explained_with_breach;
    size_t fewest_inferred;
    nanos furthest; /* the latest release that some order leaves as its first unplaced */
};

static bool must_precede(const struct random_trace *trace, size_t first, size_t second) {
    const struct random_section *a = &trace->sections[first], *b = &trace->sections[second];
    if (a->unknown || first == second)
        return false;
    if (a->node == b->node && a->thread == b->thread)
        return first < second;
    return a->release + (a->node == b->node ? 0 : trace->skew) < b->acquire;
}

static bool same_point(const void *item, const void *key) {
    const struct point *a = item, *b = key;
    return a->placed == b->placed && a->breached == b->breached && a->inferred <= b->inferred &&
           state_equal(a->state, b->state);
}

static void reach(struct oracle *oracle, struct point point) {
    uint64_t hash = hash_pair(state_hash(point.state), point.placed);
    if (table_find(&oracle->seen, hash, same_point, &point))
        return;
    struct point *kept = must_alloc(sizeof *kept);
    *kept = point;
    state_retain(kept->state);
    table_add(&oracle->seen, hash, kept);
    vector_push(&oracle->points, kept);
}

static void follow(struct oracle *oracle, struct step *step, struct state *before,
                   struct point next) {
    successor_list successors = {0};
    struct error error;
    assert_int_equal(step_apply(step, before, &successors, &error), STEP_COMPLETE);
    bool was_breached = next.breached;
    VECTOR_EACH(successor, &successors) {
        enum safety safety = model_check_safety(oracle->model, before, successor->state,
                                                before ? SAFETY_WHOLE : SAFETY_INITIAL, &error);
        next.state = successor->state;
        next.breached = was_breached || safety != SAFETY_KEPT;
        reach(oracle, next);
        state_release(successor->state);
    }
    vector_free(&successors);
}

static void visit(struct oracle *oracle, struct point point) {
    const struct random_trace *trace = oracle->trace;
    nanos first_unplaced = TIME_NEVER;
    for (size_t i = 0; i < trace->count; i++) {
        if (point.placed >> i & 1)
            continue;
        if (!trace->sections[i].unknown)
            first_unplaced = nanos_min(first_unplaced, trace->sections[i].release);
        bool free_to_go = true;
        for (size_t j = 0; j < trace->count; j++)
            free_to_go &= (point.placed >> j & 1) || !must_precede(trace, j, i);
        struct point next = point;
        next.placed |= 1U << i;
        if (free_to_go)
            follow(oracle, oracle->steps[i], point.state, next);
    }
    struct point after_environment = point;
    after_environment.inferred++;
    for (size_t i = 0; i < model_environment_count(oracle->model); i++)
        follow(oracle, model_environment_step(oracle->model, i), point.state, after_environment);
    oracle->explained_with_breach |= first_unplaced == TIME_NEVER;
    if (point.breached)
        return;
    oracle->furthest = nanos_max(oracle->furthest, first_unplaced);
    oracle->explained |= first_unplaced == TIME_NEVER;
    if (first_unplaced == TIME_NEVER && point.inferred < oracle->fewest_inferred)
        oracle->fewest_inferred = point.inferred;
}

static struct oracle ask_oracle(struct model *model, struct random_trace *trace) {
    struct oracle oracle = {.model = model, .trace = trace, .fewest_inferred = SIZE_MAX};
    for (size_t i = 0; i < trace->count; i++) {
        const struct random_section *section = &trace->sections[i];
        oracle.steps[i] = step_from_members(model, section->unknown ? STEP_UNKNOWN : STEP_SECTION,
                                            section->members, &trace->arena);
    }
    struct step *init = step_from_members(model, STEP_INIT, "", &trace->arena);
    follow(&oracle, init, NULL, (struct point){0});
    step_free(init);
    for (size_t i = 0; i < oracle.points.count; i++)
        visit(&oracle, *oracle.points.items[i]);
    VECTOR_EACH(point, &oracle.points) {
        state_release((*point)->state);
        free(*point);
    }
    for (size_t i = 0; i < trace->count; i++)
        step_free(oracle.steps[i]);
    vector_free(&oracle.points);
    table_free(&oracle.seen);
    return oracle;
}

/* Sections of one node that lay within these times, and are no longer in the trace. */
struct loss {
    int node, count;
    nanos from, until;
};

struct trial {
    struct loss loss;
    struct model *model;
    struct random_trace trace;
    struct oracle oracle;
    uint64_t seed, first_seed;
    struct rig rig;
};

static void insist(struct trial *trial, bool truth, const char *what) {
    if (truth)
        return;
    random_trace_print(&trial->trace);
    if (trial->loss.count)
        print_message("n%d lost %d to %d\n", trial->loss.node, (int)trial->loss.from,
                      (int)trial->loss.until);
    rig_print_findings(&trial->rig);
    fail_msg("%s, seed %llu, eagerness %u: %s (the oracle %s)", model_name(trial->model),
             (unsigned long long)trial->first_seed, trial->rig.options.eagerness, what,
             trial->oracle.explained ? "explains it" : "finds a violation");
}

static void insist_on_verdict(struct trial *trial) {
    enum verdict verdict = rig_finish(&trial->rig);
    enum verdict due = trial->oracle.explained ? CONFORMS : VIOLATION;
    insist(trial, verdict == (trial->loss.count ? INCONCLUSIVE : due), "wrong verdict");
}

static const char *mark_line(struct trial *trial, const char *type, int node, nanos time) {
    return arena_printf(&trial->trace.arena, "{'type':'%s','node':'n%d','time':%d}", type, node,
                        (int)time);
}

/* With no eagerness the search only backtracks; with plenty it retires each layer at once. */
static uint32_t any_eagerness(struct trial *trial) {
    static const uint32_t choices[] = {0, 1, 3, 100000};
    return choices[roll(&trial->seed, COUNT_OF(choices))];
}

static void check_offline(struct trial *trial, uint32_t eagerness) {
    struct engine_options options = engine_default_options();
    options.skew = trial->trace.skew;
    options.eagerness = eagerness;
    struct rig *rig = &trial->rig;
    rig_start(rig, trial->model, options);
    for (size_t i = 0; i < trial->trace.count; i++)
        rig_send(rig, "%s",
                 random_section_line(&trial->trace.sections[i], "section", &trial->trace.arena));
    const struct loss *loss = &trial->loss;
    if (loss->count)
        rig_send(rig, "%s\n%s", mark_line(trial, "tick", loss->node, loss->from),
                 mark_line(trial, "gap", loss->node, loss->until));
    insist_on_verdict(trial);
    const struct oracle *oracle = &trial->oracle;
    if (!oracle->explained) {
        const struct finding *finding = rig->findings.items[0];
        if (finding->kind == FINDING_NEXT) {
            insist(trial, !oracle->explained_with_breach, "an invariant is at fault");
            insist(trial, finding->time == oracle->furthest, "the wrong section is blamed");
        }
    } else if (eagerness > 1000 && !loss->count) {
        insist(trial, engine_figures(rig->engine).inferred == oracle->fewest_inferred,
               "more steps were inferred than needed");
    }
    rig_stop(rig);
}

static void try_offline(struct trial *trial) {
    check_offline(trial, 100000);
    check_offline(trial, any_eagerness(trial));
}

struct stream {
    const char *lines[4 * MOST_SECTIONS + 64];
    size_t count, sent;
};

/* What a node would send: a section that spans a tick goes as an acquire and a release. */
static void fill_stream(struct trial *trial, int node, struct stream *stream) {
    struct random_trace *trace = &trial->trace;
    bool begun[MOST_SECTIONS] = {false}, done[MOST_SECTIONS] = {false};
    *stream = (struct stream){0};
    bool owes_gap = trial->loss.count && trial->loss.node == node;
    if (owes_gap)
        stream->lines[stream->count++] = mark_line(trial, "tick", node, 90);
    for (nanos tick = 90; tick < 150;) {
        tick += 1 + (nanos)roll(&trial->seed, 8);
        for (size_t i = 0; i < trace->count; i++) {
            const struct random_section *section = &trace->sections[i];
            if (section->node != node || done[i] || section->acquire >= tick)
                continue;
            bool ends = section->release < tick && (!section->unknown || section->timed_out);
            struct random_section shown = *section;
            if (!ends && !section->unknown && roll(&trial->seed, 2))
                shown.members = "'at':'not known yet'";
            const char *type = !ends ? "acquire" : begun[i] ? "release" : "section";
            if (ends || !begun[i])
                stream->lines[stream->count++] = random_section_line(&shown, type, &trace->arena);
            begun[i] = true;
            done[i] = ends;
        }
        if (owes_gap && tick > trial->loss.until) {
            stream->lines[stream->count++] = mark_line(trial, "gap", node, trial->loss.until);
            owes_gap = false;
        }
        if (!owes_gap || tick <= trial->loss.from)
            stream->lines[stream->count++] = mark_line(trial, "tick", node, tick);
    }
}

static bool has_violation_ever(const struct rig *rig) {
    VECTOR_EACH(finding, &rig->findings)
        if (finding_is_violation(*finding))
            return true;
    return false;
}

static void deliver(struct trial *trial, struct stream *streams, nanos longest_pause,
                    bool restarts) {
    for (size_t left = NODE_COUNT; left;) {
        struct stream *stream = &streams[roll(&trial->seed, NODE_COUNT)];
        for (uint64_t burst = 1 + roll(&trial->seed, 6); burst && stream->sent < stream->count;
             burst--) {
            rig_send(&trial->rig, "%s", stream->lines[stream->sent++]);
            left -= stream->sent == stream->count;
        }
        rig_wait(&trial->rig, (nanos)roll(&trial->seed, (uint64_t)longest_pause));
        if (restarts && roll(&trial->seed, 3) == 0)
            rig_restart(&trial->rig);
    }
}

/* With `strangers`, the engine does not know of a node until its first event. Without, it keeps no
 * history, and in half of the runs it often goes on from a checkpoint. */
static void check_online(struct trial *trial, nanos longest_pause, bool strangers) {
    struct engine_options options = live_options();
    options.skew = trial->trace.skew;
    options.eagerness = any_eagerness(trial);
    options.history = strangers ? 100 : 0;
    struct rig *rig = &trial->rig;
    rig_start(rig, trial->model, options);
    struct stream streams[NODE_COUNT];
    for (int node = 0; node < NODE_COUNT; node++) {
        fill_stream(trial, node, &streams[node]);
        if (!strangers)
            rig_send(rig, "{'type':'tick','node':'n%d','time':1}", node);
    }
    rig_wait(rig, strangers ? 0 : 990 * MILLISECOND);
    deliver(trial, streams, longest_pause, !strangers && roll(&trial->seed, 2));
    for (int node = 0; node < NODE_COUNT; node++)
        rig_leave(rig, arena_printf(&trial->trace.arena, "n%d", node), true);
    insist_on_verdict(trial);
    if (trial->oracle.explained && !strangers)
        insist(trial, !has_violation_ever(rig), "a false alarm was raised on the way");
    rig_stop(rig);
}

static void try_online(struct trial *trial) {
    check_online(trial, 60 * MILLISECOND, false);
    check_online(trial, 900 * MILLISECOND, false);
    check_online(trial, 1500 * MILLISECOND, true);
}

/* Early sections, so that a later snapshot often ends the doubt. */
static struct loss lose_sections(struct trial *trial) {
    struct random_trace *trace = &trial->trace;
    struct loss loss = {.node = trace->sections[roll(&trial->seed, 2)].node, .from = TIME_NEVER};
    size_t kept = 0;
    for (size_t i = 0; i < trace->count; i++) {
        const struct random_section *section = &trace->sections[i];
        if (section->node != loss.node || section->unknown || 2 * (i + 1) > trace->count) {
            trace->sections[kept++] = *section;
            continue;
        }
        loss.count++;
        loss.from = nanos_min(loss.from, section->acquire);
        loss.until = nanos_max(loss.until, section->release);
    }
    trace->count = kept;
    return loss;
}

static void try_with_loss(struct trial *trial) {
    if (!trial->oracle.explained)
        return;
    trial->loss = lose_sections(trial);
    try_offline(trial);
    try_online(trial);
}

/* GHOSTLOCK_SOAK multiplies the number of traces. */
static void run_trials(void (*try)(struct trial *), uint64_t each) {
    const char *soak = getenv("GHOSTLOCK_SOAK");
    each *= soak ? strtoull(soak, NULL, 10) : 1;
    for (size_t i = 0; i < subject_count; i++) {
        struct trial trial = {.model = rig_model(subjects[i].model, subjects[i].monitor)};
        uint64_t conforming = 0;
        for (trial.first_seed = 1; trial.first_seed <= each; trial.first_seed++) {
            trial.seed = hash_word(trial.first_seed);
            random_trace_make(&trial.trace, trial.model, &subjects[i], &trial.seed);
            trial.oracle = ask_oracle(trial.model, &trial.trace);
            conforming += trial.oracle.explained;
            try(&trial);
            arena_free(&trial.trace.arena);
        }
        assert_in_range(conforming, each / 10, each - each / 10);
        model_free(trial.model);
    }
}

static void files_get_the_verdict_of_a_naive_search(void **unused) {
    (void)unused;
    run_trials(try_offline, 1000);
}

static void any_order_of_arrival_gets_the_same_verdict(void **unused) {
    (void)unused;
    run_trials(try_online, 500);
}

static void lost_sections_never_make_a_violation(void **unused) {
    (void)unused;
    run_trials(try_with_loss, 500);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_get_the_verdict_of_a_naive_search),
        cmocka_unit_test(any_order_of_arrival_gets_the_same_verdict),
        cmocka_unit_test(lost_sections_never_make_a_violation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
