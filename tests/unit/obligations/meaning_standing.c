/* Lists every moment of a run, and works out each standing afresh at each of them. */
#include "meaning.h"

#include <string.h>

enum { MOST_MOMENTS = 128 };
enum standing { BROKEN, LATE, WAITING, HOLDING, MET };

struct moment {
    struct world world;      /* at a step moment, the state before */
    const struct move *move; /* NULL at a state moment */
    int64_t clock;
    bool is_between_steps; /* with a clock in steps: the last step that counted has ended */
    bool ends_counted_step;
};

struct run {
    struct moment moments[MOST_MOMENTS];
    size_t now;
    bool in_steps;
    int horizon;
    int values[MOST_NAMES];
};

/* The standing now of a formula, for each moment at which it may have been begun. */
struct standings {
    unsigned char of[MOST_MOMENTS];
};

static bool is_true(const struct term *atom, int x, const struct moment *moment) {
    switch (atom->kind) {
    case IN_P:
    case CAN_TAKE:
        return moment->world.p >> x & 1;
    case IN_Q:
        return moment->world.q >> x & 1;
    case AT_LEVEL:
        return moment->world.level == x;
    case BELOW_LEVEL:
        return x < moment->world.level;
    default:
        return moment->move && moment->move->value == x &&
               (int)moment->move->deed - PUT == (int)atom->kind - DOES_PUT;
    }
}

static bool reads_steps(const struct term *term) {
    bool reads = term->kind >= DOES_PUT && term->kind <= DOES_TOGGLE;
    for (size_t i = 0; i < term->count && term->kind != ALWAYS && term->kind != EVENTUALLY; i++)
        reads |= reads_steps(term->operands[i]);
    return reads;
}

static bool is_within(const struct run *run, int64_t start, size_t moment) {
    int64_t past = run->moments[moment].clock - (start + run->horizon);
    return past < 0 || (past == 0 && !run->moments[moment].is_between_steps);
}

static struct standings evaluate(struct run *run, const struct term *term);

static enum standing modal_standing(const struct run *run, const struct term *term,
                                    const struct standings *cases, size_t begun, int64_t start) {
    enum standing worst = MET, best = BROKEN;
    bool is_awaited = !term->has_no_window && is_within(run, start, run->now);
    bool at_steps = reads_steps(term->operands[0]);
    for (size_t at = begun; at <= run->now; at++) {
        if (at != begun && run->moments[at].move && !at_steps)
            continue;
        enum standing standing = cases->of[at];
        worst = standing < worst ? standing : worst;
        best = standing > best ? standing : best;
        is_awaited |= standing == WAITING && !term->has_no_window && is_within(run, start, at);
    }
    if (term->kind == ALWAYS)
        return worst <= LATE ? worst : is_awaited ? WAITING : HOLDING;
    return best >= HOLDING ? best : is_awaited ? WAITING : LATE;
}

/* With `recurs`, as the later cases of the [] above it. */
static struct standings evaluate_modal(struct run *run, const struct term *term, bool recurs) {
    const struct term *body = term->operands[0];
    struct standings first = evaluate(run, body), result;
    struct standings later = body->counts_from_last ? evaluate_modal(run, body, true) : first;
    for (size_t at = 0; at <= run->now; at++) {
        const struct moment *moment = &run->moments[at];
        struct standings cases = later;
        cases.of[at] = first.of[at];
        int64_t start = moment->clock - (recurs && run->in_steps && moment->ends_counted_step);
        result.of[at] = modal_standing(run, term, &cases, at, start);
    }
    return result;
}

static struct standings evaluate_parts(struct run *run, const struct term *term) {
    bool needs_all = term->kind == AND || term->kind == FORALL || term->kind == FORALL_P;
    bool binds = term->kind >= FORALL, is_over_p = term->kind >= FORALL_P;
    struct standings result;
    memset(&result, needs_all ? MET : BROKEN, sizeof result);
    for (size_t i = 0; i < (is_over_p ? VALUE_COUNT : binds ? 2 : term->count); i++) {
        if (binds)
            run->values[term->name] = (int)i;
        struct standings part = evaluate(run, term->operands[binds ? 0 : i]);
        for (size_t at = 0; at <= run->now; at++)
            if ((!is_over_p || run->moments[at].world.p >> i & 1) &&
                (part.of[at] < result.of[at]) == needs_all)
                result.of[at] = part.of[at];
    }
    return result;
}

static struct standings evaluate(struct run *run, const struct term *term) {
    if (term->kind == ALWAYS || term->kind == EVENTUALLY)
        return evaluate_modal(run, term, false);
    if (term->kind > NOT)
        return evaluate_parts(run, term);
    const struct term *atom = term->kind == NOT ? term->operands[0] : term;
    struct standings result = {0};
    for (size_t at = 0; at <= run->now; at++)
        result.of[at] = is_true(atom, run->values[atom->name], &run->moments[at]) == (atom == term)
                            ? MET
                            : BROKEN;
    return result;
}

struct judging {
    struct run run;
    size_t count;
    const struct term *formula;
    struct verdict verdict;
};

static void add_moment(struct judging *judging, struct moment moment) {
    judging->run.now = judging->count++;
    judging->run.moments[judging->run.now] = moment;
    bool is_overdue = evaluate(&judging->run, judging->formula).of[0] <= LATE;
    judging->verdict.stretches += is_overdue && !judging->verdict.is_overdue;
    judging->verdict.is_overdue = is_overdue;
}

static void add_move(struct judging *judging, struct moment *last, const struct move *move) {
    bool counts = judging->run.in_steps && !move->is_inferred && move->deed != STUTTER;
    last->clock += counts;
    last->is_between_steps &= !counts;
    last->move = move;
    add_moment(judging, *last);
    last->move = NULL;
    last->world = world_after(last->world, *move);
    last->ends_counted_step = counts;
    add_moment(judging, *last);
    last->ends_counted_step = false;
    if (counts) {
        last->is_between_steps = true;
        add_moment(judging, *last);
    }
}

void judge(const struct term *normal, int value, bool in_steps, int horizon,
           const struct move *moves, size_t count, int64_t end, struct verdict *verdicts) {
    struct judging judging = {.run = {.in_steps = in_steps, .horizon = horizon, .values = {value}},
                              .formula = normal};
    struct moment last = {.is_between_steps = in_steps};
    add_moment(&judging, last);
    for (size_t i = 0; i <= count; i++) {
        while (!in_steps && last.clock < (i < count ? moves[i].time : end)) {
            last.clock++;
            add_moment(&judging, last);
        }
        if (i < count)
            add_move(&judging, &last, &moves[i]);
        verdicts[i] = judging.verdict;
    }
}
