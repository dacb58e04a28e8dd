#include "random_trace.h"

#include "base/hash.h"
#include "testing.h"
#include "trace/event_json.h"
#include "json/json.h"

#define STEP(action, args) "'action':'" action "','args':[" args "]"

static const char *const register_steps[] = {
    STEP("Read", "-1"), STEP("Read", "0"),  STEP("Read", "1"),         STEP("Read", "2"),
    STEP("Write", "0"), STEP("Write", "1"), STEP("Write", "2"),        STEP("Cas", "0,1"),
    STEP("Cas", "1,2"), STEP("Cas", "2,0"), STEP("CasRefused", "1,0"), NULL};
static const char *const pingpong_steps[] = {STEP("ASend", ""), STEP("ARecv", ""),
                                             STEP("BRecv", ""), STEP("BSend", "7"), NULL};
static const char *const race_steps[] = {STEP("Lead", ""), STEP("Follow", ""), NULL};
static const char *const dial_steps[] = {STEP("Up", ""), STEP("Down", ""), NULL};
static const char *const tanks_steps[] = {STEP("Fill", "1"),    STEP("Fill", "2"),
                                          STEP("Fill", "3"),    STEP("Pour", "1,2"),
                                          STEP("Pour", "2,3"),  STEP("Empty", "1"),
                                          STEP("Empty", "3"),   STEP("Gauge", "1,1"),
                                          STEP("Gauge", "2,0"), STEP("Gauge", "3,1"),
                                          STEP("Toss", ""),     STEP("Call", "0"),
                                          STEP("Call", "1"),    NULL};
static const char *const bystander_steps[] = {STEP("Raise", ""), STEP("Lower", ""),
                                              STEP("Count", ""), STEP("Reset", ""), NULL};

const struct subject subjects[] = {
    {"Register", NULL, register_steps, false}, {"PingPong", "Lossy", pingpong_steps, false},
    {"Race", NULL, race_steps, true},          {"Dial", NULL, dial_steps, true},
    {"Tanks", NULL, tanks_steps, true},        {"Bystander", NULL, bystander_steps, true},
};
const size_t subject_count = COUNT_OF(subjects);

uint64_t roll(uint64_t *seed, uint64_t bound) {
    return hash_word(*seed += 0x9e3779b97f4a7c15U) % bound;
}

struct step *step_from_members(struct model *model, enum step_kind kind, const char *members,
                               struct arena *arena) {
    char *line = arena_printf(arena, "{%s}", members);
    for (char *quote = line; (quote = strchr(quote, '\''));)
        *quote = '"';
    struct event *event = arena_alloc(arena, sizeof *event);
    struct error error;
    struct step *step = NULL;
    if (event_from_json(line, strlen(line), arena, event, NULL, &error))
        step = step_prepare(model, kind, &event->step, false, &error);
    if (!step)
        fail_msg("%s: %s", line, error.message);
    return step;
}

struct walk {
    struct model *model;
    const struct subject *subject;
    struct state *state;
    uint64_t *seed;
    struct arena *arena;
};

static bool take(struct walk *walk, struct step *step) {
    successor_list successors = {0};
    struct error error;
    assert_int_equal(step_apply(step, walk->state, &successors, &error), STEP_COMPLETE);
    size_t count = successors.count;
    if (count) {
        if (walk->state)
            state_release(walk->state);
        walk->state = state_retain(successors.items[roll(walk->seed, count)].state);
    }
    VECTOR_EACH(successor, &successors)
        state_release(successor->state);
    vector_free(&successors);
    return count > 0;
}

static bool take_members(struct walk *walk, enum step_kind kind, const char *members) {
    struct step *step = step_from_members(walk->model, kind, members, walk->arena);
    bool taken = take(walk, step);
    step_free(step);
    return taken;
}

static const char *any_step(struct walk *walk) {
    size_t count = 0;
    while (walk->subject->steps[count])
        count++;
    return walk->subject->steps[roll(walk->seed, count ? count : 1)];
}

/* Of one variable, or of all. */
static const char *snapshot(struct walk *walk, const char *side) {
    struct datum state = state_describe(walk->model, walk->state, NULL, walk->arena);
    if (roll(walk->seed, 4)) {
        state.items += 2 * roll(walk->seed, state.count);
        state.count = 1;
    }
    struct text json = {0};
    json_write(&json, &state);
    const char *members = arena_printf(walk->arena, ",'%s':%s", side, json.bytes);
    text_free(&json);
    return members;
}

static const char *next_step(struct walk *walk, bool may_not_happen) {
    size_t environment = model_environment_count(walk->model);
    while (environment && roll(walk->seed, 4) == 0)
        take(walk, model_environment_step(walk->model, roll(walk->seed, environment)));
    const char *before = roll(walk->seed, 6) == 0 ? snapshot(walk, "before") : "";
    const char *step = any_step(walk);
    bool happens = !may_not_happen || roll(walk->seed, 2);
    for (int tries = 0; happens && tries < 30 && !take_members(walk, STEP_SECTION, step); tries++)
        step = any_step(walk);
    if (roll(walk->seed, 12) == 0)
        step = any_step(walk);
    if (walk->subject->actions_may_go && roll(walk->seed, 5) == 0)
        step = roll(walk->seed, 2) ? "'at':'here'"
                                   : arena_strndup(walk->arena, step, strcspn(step, ","));
    const char *after = roll(walk->seed, 3) == 0 ? snapshot(walk, "after") : "";
    return arena_printf(walk->arena, "%s%s%s", step, before, after);
}

/* Each section holds its instant, most of the time. Times are coarse, so that many are equal. */
static void give_times(struct random_trace *trace, size_t index, uint64_t spread, uint64_t *seed) {
    struct random_section *section = &trace->sections[index];
    nanos instant = 100 + 2 * (nanos)index + (roll(seed, 12) == 0 ? 5 : 0);
    section->acquire = instant - (nanos)roll(seed, spread);
    section->release = instant + (nanos)roll(seed, spread);
    for (size_t i = 0; i < index; i++) {
        const struct random_section *earlier = &trace->sections[i];
        if (earlier->node == section->node && earlier->thread == section->thread)
            section->acquire = nanos_max(section->acquire, earlier->release);
    }
    section->release = nanos_max(section->release, section->acquire);
}

void random_trace_make(struct random_trace *trace, struct model *model,
                       const struct subject *subject, uint64_t *seed) {
    *trace = (struct random_trace){.count = 2 + roll(seed, MOST_SECTIONS - 1)};
    trace->skew = roll(seed, 4) == 0 ? (nanos)roll(seed, 5) : 0;
    struct walk walk = {model, subject, NULL, seed, &trace->arena};
    assert_true(take_members(&walk, STEP_INIT, ""));
    uint64_t spread = 1 + roll(seed, 8);
    uint64_t unknown_one_in = roll(seed, 2) ? 4 : 30;
    for (size_t i = 0; i < trace->count; i++) {
        struct random_section *section = &trace->sections[i];
        section->node = (int)roll(seed, NODE_COUNT);
        section->unknown = roll(seed, unknown_one_in) == 0;
        section->timed_out = section->unknown && roll(seed, 2);
        /* A thread whose section is never released does nothing more. */
        section->thread = section->unknown && !section->timed_out ? 2 + (int)i : (int)roll(seed, 2);
        section->members = next_step(&walk, section->unknown);
        give_times(trace, i, spread, seed);
    }
    state_release(walk.state);
}

const char *random_section_line(const struct random_section *section, const char *type,
                                struct arena *arena) {
    const char *times;
    const char *unknown = section->timed_out ? ",'unknown':true" : "";
    if (strcmp(type, "acquire") == 0)
        times = arena_printf(arena, "'time':%d", (int)section->acquire);
    else if (strcmp(type, "release") == 0)
        times = arena_printf(arena, "'time':%d%s", (int)section->release, unknown);
    else if (section->unknown && !section->timed_out)
        times = arena_printf(arena, "'acquire':%d", (int)section->acquire);
    else
        times = arena_printf(arena, "'acquire':%d,'release':%d%s", (int)section->acquire,
                             (int)section->release, unknown);
    return arena_printf(arena, "{'type':'%s','node':'n%d','thread':%d,%s,%s}", type, section->node,
                        section->thread, times, section->members);
}

void random_trace_print(struct random_trace *trace) {
    print_message("skew %d\n", (int)trace->skew);
    for (size_t i = 0; i < trace->count; i++)
        print_message("%s\n", random_section_line(&trace->sections[i], "section", &trace->arena));
}
