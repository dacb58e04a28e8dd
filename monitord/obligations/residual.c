#include "obligations/residual.h"

#include "obligations/dominance.h"
#include "obligations/finder.h"

enum { MOST_CASES = 256 };

/* Where a part stands in the tree. */
struct situation {
    bool is_exact; /* as for drop_dominated_cases */
    bool recurs;   /* it is a case, other than the first, of the operator above it */
};

static enum standing begin(struct moment *moment, const struct formula *formula,
                           struct situation situation, struct residual **left);

enum answer moment_read(struct moment *moment, struct atom *atom) {
    if (moment->memory.known & atom->bit)
        return moment->memory.truth & atom->bit ? ANSWER_YES : ANSWER_NO;
    enum answer answer = atom_evaluate(moment->scope, atom, moment->scene);
    if (answer != ANSWER_UNKNOWN && moment->remembers) {
        moment->memory.known |= atom->bit;
        moment->memory.truth &= ~atom->bit;
        moment->memory.truth |= answer == ANSWER_YES ? atom->bit : 0;
    }
    return answer;
}

static enum standing read_literal(struct moment *moment, const struct formula *literal) {
    enum answer answer = ANSWER_NO;
    if (!moment->has_failed && (moment->is_step || !literal->reads_steps)) {
        answer = moment_read(moment, literal->atom);
        moment->consulted |= literal->atom->bit;
        moment->has_failed = answer == ANSWER_UNKNOWN;
    }
    return (answer == ANSWER_YES) == literal->positive ? MET : BROKEN;
}

/* The standing of a part that decides the whole. */
static enum standing decisive(const struct formula *formula) {
    return formula_needs_all(formula) ? BROKEN : MET;
}

static void free_parts(struct residual *residual) {
    for (struct residual *part = residual->parts, *next; part; part = next) {
        next = part->next;
        residual_free(part);
    }
    residual->parts = NULL;
}

void residual_free(struct residual *residual) {
    if (!residual)
        return;
    free_parts(residual);
    value_release(residual->bound);
    free(residual);
}

static struct residual *allocate(const struct residual *like) {
    struct residual *residual = must_alloc(sizeof *residual);
    *residual = *like;
    return residual;
}

struct residual *residual_copy(const struct residual *residual) {
    if (!residual)
        return NULL;
    struct residual *copy = allocate(residual);
    copy->bound = value_keep(residual->bound);
    copy->next = NULL;
    struct residual **link = &copy->parts;
    for (const struct residual *part = residual->parts; part; part = part->next) {
        *link = residual_copy(part);
        link = &(*link)->next;
    }
    return copy;
}

struct residual *residual_blank(const struct formula *formula, reading deadline) {
    return allocate(&(struct residual){.formula = formula, .deadline = deadline});
}

/* Of a residual that no part has decided. */
static enum standing standing_of(const struct residual *residual) {
    const struct formula *formula = residual->formula;
    enum standing worst = MET, best = BROKEN;
    bool is_awaited = residual->deadline != WINDOW_CLOSED;
    for (const struct residual *part = residual->parts; part; part = part->next) {
        worst = part->standing < worst ? part->standing : worst;
        best = part->standing > best ? part->standing : best;
        is_awaited |= part->is_early && part->standing == WAITING;
    }
    if (!formula_has_cases(formula))
        return formula_needs_all(formula) ? worst : best;
    if (formula->kind == FORMULA_ALWAYS)
        return worst == LATE ? LATE : is_awaited ? WAITING : HOLDING;
    return best == HOLDING ? HOLDING : is_awaited ? WAITING : LATE;
}

/* Begins a case at this moment, and returns whether that decides the whole. */
static bool add_case(struct moment *moment, struct residual *whole, struct situation situation) {
    bool is_early = whole->deadline != WINDOW_CLOSED;
    struct residual **link = &whole->parts;
    while (*link)
        link = &(*link)->next;
    situation.is_exact = part_is_exact(whole, is_early, situation.is_exact);
    enum standing standing = begin(moment, formula_body(whole->formula), situation, link);
    if (*link)
        (*link)->is_early = is_early;
    return standing == decisive(whole->formula);
}

static bool add_operands(struct moment *moment, struct residual *whole,
                         struct situation situation) {
    const struct formula *formula = whole->formula;
    struct residual **link = &whole->parts;
    for (uint32_t i = 0; i < formula->count; i++) {
        if (begin(moment, formula->operands[i], situation, link) == decisive(formula))
            return true;
        if (*link)
            link = &(*link)->next;
    }
    return false;
}

struct members {
    struct moment *moment;
    const struct formula *quantifier;
    struct value_list list;
    uint64_t *hashes;
};

static void list_domain(void *context) {
    struct members *members = context;
    struct scope *scope = members->moment->scope;
    value set =
        scope_run(scope, &members->quantifier->members, members->moment->scene->current, NULL);
    if (!list_members(set, &(struct path){0}, &members->list))
        value_fail(FAILURE_INFINITE, "the members of this set cannot be listed");
    members->hashes = nursery_values(members->list.count);
    for (size_t i = 0; i < members->list.count; i++)
        members->hashes[i] = value_hash(members->list.items[i]);
}

static bool add_members(struct moment *moment, struct residual *whole, struct situation situation) {
    const struct formula *formula = whole->formula;
    struct members members = {.moment = moment, .quantifier = formula};
    struct nursery_mark mark = nursery_mark();
    struct value_limits limits = model_begin_evaluation(moment->scope->model);
    if (!moment->has_failed && !value_try(list_domain, NULL, &members)) {
        span_error(&moment->scope->error, formula->domain->span, "%s",
                   value_failure()->error.message);
        moment->has_failed = true;
    }
    value_set_limits(limits);
    bool is_decided = moment->has_failed;
    struct residual **link = &whole->parts;
    for (size_t i = 0; i < members.list.count && !is_decided; i++) {
        moment->scope->frame.items[formula->slot] = members.list.items[i];
        is_decided = begin(moment, formula_body(formula), situation, link) == decisive(formula);
        if (*link) {
            (*link)->bound = value_keep(members.list.items[i]);
            (*link)->bound_hash = members.hashes[i];
            link = &(*link)->next;
        }
    }
    nursery_rewind(mark);
    return is_decided;
}

static reading first_deadline(const struct moment *moment, const struct formula *formula,
                              struct situation situation) {
    if (!formula_has_cases(formula) || formula->window == WINDOW_NONE)
        return WINDOW_CLOSED;
    bool from_last = formula->window == WINDOW_FROM_LAST && situation.recurs &&
                     moment->ends_counted_step && moment->horizon.in_steps;
    return horizon_end(moment->horizon, from_last ? moment->clock - 1 : moment->clock);
}

static bool is_undecided(enum standing standing) {
    return standing != BROKEN && standing != MET;
}

static enum standing begin(struct moment *moment, const struct formula *formula,
                           struct situation situation, struct residual **left) {
    if (formula->atom)
        return read_literal(moment, formula);
    struct residual begun = {.formula = formula,
                             .deadline = first_deadline(moment, formula, situation)};
    situation.recurs &= !formula_has_cases(formula);
    bool is_decided = formula_has_cases(formula)       ? add_case(moment, &begun, situation)
                      : formula_is_quantifier(formula) ? add_members(moment, &begun, situation)
                                                       : add_operands(moment, &begun, situation);
    if (is_decided) {
        free_parts(&begun);
        return decisive(formula);
    }
    if (begun.parts && formula->core != formula) {
        *left = begun.parts;
        return begun.parts->standing;
    }
    begun.standing = standing_of(&begun);
    if (is_undecided(begun.standing))
        *left = allocate(&begun);
    return begun.standing;
}

enum standing residual_begin(struct moment *moment, const struct formula *formula,
                             struct residual **left) {
    return begin(moment, formula, (struct situation){0}, left);
}

static enum standing advance(struct moment *moment, struct residual **link, bool is_exact);

/* Returns whether a part decides the whole. */
static bool advance_parts(struct moment *moment, struct residual *whole, bool is_exact) {
    for (struct residual **link = &whole->parts; *link;) {
        if ((*link)->bound)
            moment->scope->frame.items[whole->formula->slot] = (*link)->bound;
        enum standing standing =
            advance(moment, link, part_is_exact(whole, (*link)->is_early, is_exact));
        if (standing == decisive(whole->formula))
            return true;
        if (is_undecided(standing))
            link = &(*link)->next;
    }
    return false;
}

static bool advance_cases(struct moment *moment, struct residual *whole, bool is_exact) {
    if (moment->clock > whole->deadline)
        whole->deadline = WINDOW_CLOSED;
    bool begins_one = !moment->is_step || formula_body(whole->formula)->reads_steps;
    if (begins_one && add_case(moment, whole, (struct situation){is_exact, .recurs = true}))
        return true;
    bool has_several = whole->parts && whole->parts->next;
    if (has_several && drop_dominated_cases(whole, is_exact) > MOST_CASES && !moment->has_failed) {
        span_error(&moment->scope->error, whole->formula->span,
                   "more than %d cases of this formula are open at once", MOST_CASES);
        moment->has_failed = true;
    }
    return false;
}

/* A residual that is decided is taken out of its list. */
static enum standing advance(struct moment *moment, struct residual **link, bool is_exact) {
    struct residual *residual = *link;
    const struct formula *formula = residual->formula;
    bool is_decided = advance_parts(moment, residual, is_exact) ||
                      (formula_has_cases(formula) && advance_cases(moment, residual, is_exact));
    enum standing standing = is_decided ? decisive(formula) : standing_of(residual);
    residual->standing = standing;
    if (!is_undecided(standing)) {
        *link = residual->next;
        residual_free(residual);
    }
    return standing;
}

enum standing residual_advance(struct moment *moment, struct residual **left) {
    return advance(moment, left, false);
}

reading residual_deadline(const struct residual *residual) {
    reading first = residual->deadline == WINDOW_CLOSED ? TIME_NEVER : residual->deadline;
    for (const struct residual *part = residual->parts; part; part = part->next)
        first = nanos_min(first, residual_deadline(part));
    return first;
}
