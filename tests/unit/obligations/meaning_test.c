/* The monitor agrees with the documented meaning on random nested formulas and random runs,
 * whatever wrong guesses were rewound, and checkpoints read, on the way. OBLIGATION_SEEDS sets how
 * many formulas are tried. */
#include "meaning.h"
#include "rig.h"

#include "base/hash.h"

enum { DEFAULT_SEEDS = 400, RUNS_OF_EACH = 3, LONGEST_PAUSE = 3 };

struct trial {
    uint64_t seed, draws;
    struct arena arena;
    struct rig rig;
    struct term *normal;
    struct text formula, script;
    bool in_steps;
    int horizon;
    size_t overdue_seen, resolved_seen;
};

static int draw(struct trial *trial, int bound) {
    return (int)(hash_pair(trial->seed, trial->draws++) % (uint64_t)bound);
}

static struct term *random_atom(struct trial *trial, int names, bool may_be_event) {
    enum term_kind kind = draw(trial, may_be_event ? NOT : DOES_PUT);
    return term_new(&trial->arena, kind, draw(trial, 2) ? names - 1 : draw(trial, names), NULL,
                    NULL);
}

static struct term *random_term(struct trial *trial, int depth, int names, bool is_within_modal) {
    static const enum term_kind kinds[] = {
        NOT,      AND,      AND,        OR,          OR,        IMPLIES, ALWAYS,
        ALWAYS,   ALWAYS,   EVENTUALLY, EVENTUALLY,  LEADS_TO,  FORALL,  EXISTS,
        FORALL_P, EXISTS_P, WEAK_FAIR,  STRONG_FAIR, EVENTUALLY};
    if (depth == 0 || (is_within_modal && draw(trial, 5) == 0))
        return random_atom(trial, names, is_within_modal);
    enum term_kind kind = kinds[draw(trial, COUNT_OF(kinds))];
    if (kind >= WEAK_FAIR)
        return term_new(&trial->arena, kind, draw(trial, names), NULL, NULL);
    bool binds = kind >= FORALL, is_binary = (kind >= AND && kind <= IMPLIES) || kind == LEADS_TO;
    is_within_modal |= kind >= ALWAYS && kind <= LEADS_TO;
    struct term *first = random_term(trial, depth - 1, names + binds, is_within_modal);
    struct term *second = is_binary ? random_term(trial, depth - 1, names, is_within_modal) : NULL;
    return term_new(&trial->arena, kind, names, first, second);
}

/* Half are over Nat, where something that bounds the values must start the wait. */
static void choose_formula(struct trial *trial) {
    bool is_infinite = draw(trial, 2);
    struct term *term = random_term(trial, 2 + draw(trial, 3), 1, is_infinite);
    if (is_infinite) {
        struct term *cause = random_atom(trial, 1, true);
        term = draw(trial, 2) ? term_new(&trial->arena, LEADS_TO, 0, cause, term)
                              : term_new(&trial->arena, ALWAYS, 0,
                                         term_new(&trial->arena, IMPLIES, 0, cause, term), NULL);
    }
    text_printf(&trial->formula, "F == \\A x0 \\in %s : ", is_infinite ? "Nat" : "0..2");
    term_print(&trial->formula, term);
    trial->normal = term_normal_form(&trial->arena, term);
    trial->in_steps = draw(trial, 2);
    trial->horizon = 1 + draw(trial, 4);
}

static struct move random_move(struct trial *trial, struct world world, int64_t time) {
    struct move move = {.time = time + draw(trial, LONGEST_PAUSE + 1)};
    do {
        move.deed = draw(trial, DEED_COUNT);
        move.value = draw(trial, 2) ? 0 : draw(trial, VALUE_COUNT);
    } while (!world_allows(world, move));
    move.is_inferred = move.deed != STUTTER && draw(trial, 8) == 0;
    return move;
}

static void take(struct trial *trial, struct move move) {
    size_t start = trial->script.length;
    text_printf(&trial->script, "@%d %s%s", (int)move.time, move.is_inferred ? "?" : "",
                deed_names[move.deed]);
    text_printf(&trial->script, move.deed < TICK ? "(%d) " : " ", move.value);
    rig_run(&trial->rig, trial->script.bytes + start);
}

static void guess_wrongly(struct trial *trial, struct world world) {
    struct rig *rig = &trial->rig;
    struct state *marked = state_retain(rig->state);
    nanos then = rig->now;
    obligations_mark(rig->obligations);
    for (int guesses = 1 + draw(trial, 2); guesses > 0; guesses--) {
        text_add(&trial->script, "{ ");
        struct world guessed = world;
        for (int count = draw(trial, 6); count > 0; count--) {
            struct move move = random_move(trial, guessed, rig->now);
            take(trial, move);
            guessed = world_after(guessed, move);
        }
        if (draw(trial, 8) == 0)
            obligations_suspend(rig->obligations, rig->now);
        if (draw(trial, 8) == 0)
            obligations_restart(rig->obligations, rig->state, rig->now);
        text_add(&trial->script, "} ");
        if (draw(trial, 4))
            obligations_replayed(rig->obligations);
        obligations_rewind(rig->obligations);
        rig_set_state(rig, marked);
        rig->now = then;
        if (draw(trial, 8) == 0)
            rig_restore(rig);
    }
    state_release(marked);
}

static struct verdict monitor_verdict(struct trial *trial, int value) {
    struct verdict verdict = {0};
    VECTOR_EACH(each, &trial->rig.findings) {
        const struct finding *finding = *each;
        if (finding->kind != FINDING_OBLIGATION)
            fail_msg("%s: %s", trial->formula.bytes, finding->message);
        if (datum_get(datum_get(&finding->detail, "bindings"), "x0")->integer != value)
            continue;
        verdict.is_overdue |= finding->status == STATUS_OPEN;
        verdict.stretches += finding->status != STATUS_RETRACTED;
        trial->overdue_seen += finding->status == STATUS_OPEN;
        trial->resolved_seen += finding->status == STATUS_RESOLVED;
    }
    return verdict;
}

static void compare(struct trial *trial, struct verdict expected[][MOST_MOVES + 1], size_t at) {
    obligations_replayed(trial->rig.obligations);
    for (int value = 0; value < VALUE_COUNT; value++) {
        struct verdict wanted = expected[value][at], found = monitor_verdict(trial, value);
        if (wanted.is_overdue != found.is_overdue ||
            (wanted.stretches != found.stretches && !term_splits(trial->normal)))
            fail_msg("seed %d: %s within %d %s, x0 = %d, after %s: expected %d findings (overdue: "
                     "%d), but found: %s",
                     (int)trial->seed, trial->formula.bytes, trial->horizon,
                     trial->in_steps ? "steps" : "ns", value, trial->script.bytes, wanted.stretches,
                     wanted.is_overdue, rig_findings(&trial->rig));
    }
}

static void run_once(struct trial *trial, const struct move *moves, int64_t end,
                     struct verdict expected[][MOST_MOVES + 1], bool guesses) {
    rig_begin(&trial->rig, 0);
    text_truncate(&trial->script, 0);
    struct world world = {0};
    for (size_t i = 0; i < MOST_MOVES; i++) {
        bool has_guessed = guesses && draw(trial, 4) == 0;
        if (has_guessed)
            guess_wrongly(trial, world);
        else if (guesses && draw(trial, 4) == 0)
            obligations_unmark(trial->rig.obligations);
        take(trial, moves[i]);
        world = world_after(world, moves[i]);
        if (!has_guessed || draw(trial, 2))
            compare(trial, expected, i);
    }
    text_printf(&trial->script, "@%d", (int)end);
    obligations_pass_time(trial->rig.obligations, end);
    compare(trial, expected, MOST_MOVES);
}

/* The figures that a run adds are the same with and without wrong guesses. */
static void try_run(struct trial *trial) {
    struct move moves[MOST_MOVES];
    struct world world = {0};
    for (size_t i = 0; i < MOST_MOVES; i++) {
        moves[i] = random_move(trial, world, i ? moves[i - 1].time : 0);
        world = world_after(world, moves[i]);
    }
    int64_t end = moves[MOST_MOVES - 1].time + draw(trial, 12);
    struct verdict expected[VALUE_COUNT][MOST_MOVES + 1];
    for (int value = 0; value < VALUE_COUNT; value++)
        judge(trial->normal, value, trial->in_steps, trial->horizon, moves, MOST_MOVES, end,
              expected[value]);
    static const char *const sums[] = {"met", "total", "ever_overdue"};
    long readings[3][COUNT_OF(sums)];
    for (int round = 0; round < 3; round++) {
        if (round)
            run_once(trial, moves, end, expected, round == 2);
        for (size_t i = 0; i < COUNT_OF(sums); i++)
            readings[round][i] = strtol(rig_figure(&trial->rig, 0, sums[i]), NULL, 10);
    }
    for (size_t i = 0; i < COUNT_OF(sums); i++)
        assert_int_equal(readings[2][i] - readings[1][i], readings[1][i] - readings[0][i]);
}

static bool load(struct trial *trial) {
    const char *body = arena_printf(&trial->arena, "%s%s", world_module, trial->formula.bytes);
    const char *monitor = arena_printf(&trial->arena, "OBLIGATION F WITHIN %d%s", trial->horizon,
                                       trial->in_steps ? " STEPS" : "ns");
    if (rig_load(&trial->rig, body, "SPECIFICATION Spec", monitor))
        return true;
    assert_mentions(trial->rig.error.message, "F is not a temporal formula");
    return false;
}

static void the_monitor_agrees_with_the_meaning(void **state) {
    (void)state;
    const char *setting = getenv("OBLIGATION_SEEDS");
    uint64_t seeds = setting ? strtoull(setting, NULL, 10) : DEFAULT_SEEDS;
    size_t with_overdue = 0, with_resolved = 0;
    for (uint64_t seed = 0; seed < seeds; seed++) {
        struct trial trial = {.seed = seed};
        choose_formula(&trial);
        if (load(&trial))
            for (int run = 0; run < RUNS_OF_EACH; run++)
                try_run(&trial);
        with_overdue += trial.overdue_seen > 0;
        with_resolved += trial.resolved_seen > 0;
        rig_close(&trial.rig);
        text_free(&trial.formula);
        text_free(&trial.script);
        arena_free(&trial.arena);
    }
    assert_true(with_overdue > seeds / 2);
    assert_true(with_resolved > seeds / 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_monitor_agrees_with_the_meaning)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
