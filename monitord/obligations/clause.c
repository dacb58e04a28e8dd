#include "obligations/clause.h"

#include "obligations/split.h"
#include "value/set.h"

/* A clause whose values take turns is repeated for each value of its other variables. */
enum { MOST_REPEATS = 1024 };

struct builder {
    struct scope *scope;
    clause_list *clauses;
    struct error *error;
};

static void clause_free(struct clause *clause) {
    vector_free(&clause->variables);
    vector_free(&clause->fixed);
    vector_free(&clause->states);
    vector_free(&clause->events);
}

void clauses_truncate(clause_list *clauses, size_t count) {
    while (clauses->count > count)
        clause_free(&clauses->items[--clauses->count]);
}

static bool is_listable(value domain) {
    return domain && set_size_bound(domain) <= MOST_LISTED;
}

static bool is_within_naturals(value set) {
    if (!set)
        return false;
    switch (set_shape(set)) {
    case SET_NATURALS:
        return true;
    case SET_RANGE:
        return value_as_int(set_part(set, 0)) >= 0;
    case SET_FILTER:
    case SET_DIFFERENCE:
        return is_within_naturals(set_part(set, 0));
    case SET_INTERSECTION:
        return is_within_naturals(set_part(set, 0)) || is_within_naturals(set_part(set, 1));
    default:
        return false;
    }
}

static value constant_domain(struct builder *self, const struct formula *quantifier) {
    value domain = scope_constant(self->scope, quantifier->domain, self->error);
    if (!domain || value_is_set(domain))
        return domain;
    span_error(self->error, quantifier->domain->span, "expected a set, but found %s",
               value_kind_name(domain));
    return VALUE_NONE;
}

static bool is_refused_quantifier(void *context, const struct formula *formula) {
    struct builder *self = context;
    if (!formula_is_quantifier(formula) || !has_constant_domain(formula))
        return false;
    value domain = constant_domain(self, formula);
    if (domain && !is_listable(domain))
        span_error(self->error, formula->span,
                   "the cases of this quantifier cannot be listed: only an outer \\A may range "
                   "over an infinite set");
    return !is_listable(domain);
}

static void note_atom(struct clause *clause, struct atom *atom) {
    __typeof__(clause->states) *atoms =
        atom->kind == ATOM_EVENT ? &clause->events : &clause->states;
    VECTOR_EACH(known, atoms)
        if (*known == atom)
            return;
    vector_push(atoms, atom);
}

/* Within a <>: a later <> is late later, and a [] holds only once its last early [] does. */
static bool heeds_last_moment(void *context, const struct formula *formula) {
    (void)context;
    return formula->kind == FORMULA_EVENTUALLY ||
           (formula->kind == FORMULA_ALWAYS &&
            formula_contains(formula_body(formula), FORMULA_ALWAYS));
}

static bool note_part(void *context, const struct formula *formula) {
    struct clause *clause = context;
    if (formula->atom)
        note_atom(clause, formula->atom);
    if (formula_is_quantifier(formula))
        clause->remembers = false;
    if (formula->kind == FORMULA_EVENTUALLY)
        clause->nests_waits |= formula_find(formula_body(formula), heeds_last_moment, NULL) != NULL;
    return false;
}

static void survey(struct clause *clause) {
    clause->remembers = true;
    formula_find(clause->formula, note_part, clause);
    VECTOR_EACH(atom, &clause->states) {
        clause->reads |= (*atom)->reads;
        clause->remembers &= (*atom)->bit != 0;
    }
    bool has_state_formula = clause->reads != 0;
    VECTOR_EACH(atom, &clause->events)
        clause->reads |= has_state_formula ? 0 : (*atom)->reads;
}

static struct quarry quarry_for(struct builder *self, const struct outer_variable *variable,
                                binder_list *known) {
    return (struct quarry){self->scope, variable->binder, known,
                           is_within_naturals(variable->domain)};
}

static binder_list fixed_binders(const struct clause *clause) {
    binder_list binders = {0};
    VECTOR_EACH(fixed, &clause->fixed)
        vector_push(&binders, fixed->binder);
    return binders;
}

/* Returns a variable whose values could not be found, or NULL. */
static const struct outer_variable *plan_finders(struct builder *self, struct clause *clause) {
    const struct formula *begun =
        clause->kind == CLAUSE_ONCE ? clause->formula : formula_body(clause->formula);
    enum aim aim = clause->kind == CLAUSE_IN_TURN ? AIM_UNBROKEN : AIM_UNMET;
    const struct outer_variable *lost = NULL;
    binder_list known = fixed_binders(clause);
    VECTOR_EACH(variable, &clause->variables) {
        struct quarry quarry = quarry_for(self, variable, &known);
        variable->at_state = finder_for_formula(&quarry, begun, aim, false);
        if (begun->reads_steps)
            variable->at_step = finder_for_formula(&quarry, begun, aim, true);
        bool is_found = finder_is_dependable(variable->at_state) &&
                        (!begun->reads_steps || finder_is_dependable(variable->at_step));
        if (!is_found && !is_listable(variable->domain) && !lost)
            lost = variable;
        vector_push(&known, variable->binder);
    }
    vector_free(&known);
    return lost;
}

static uint64_t domain_size(const struct outer_variable *variable) {
    return variable->domain ? set_size_bound(variable->domain) : UINT64_MAX;
}

/* The key is the variable whose values a step tells apart best, and then the one that has most. */
static void choose_key(struct builder *self, struct clause *clause) {
    binder_list known = fixed_binders(clause);
    for (size_t i = 0; i < clause->variables.count; i++) {
        const struct outer_variable *variables = clause->variables.items;
        struct quarry quarry = quarry_for(self, &variables[i], &known);
        struct footprint footprint = footprint_of(&quarry, clause->formula);
        size_t coarse = footprint.coarse_count, least = clause->footprint.coarse_count;
        if (i == 0 || coarse < least ||
            (coarse == least &&
             domain_size(&variables[i]) > domain_size(&variables[clause->key]))) {
            clause->key = i;
            clause->footprint = footprint;
        }
    }
    vector_free(&known);
}

/* Takes the clause, and keeps it unless the values of a variable cannot be found. */
static bool finish(struct builder *self, struct clause *clause) {
    const struct outer_variable *lost = plan_finders(self, clause);
    if (lost) {
        const char *name = lost->binder->name;
        span_error(self->error, lost->binder->span,
                   "infinitely many values of %s could be waiting at once: what starts the wait "
                   "must bound %s, as `%s \\in S`, `%s = e` or an action that takes %s does",
                   name, name, name, name, name);
        clause_free(clause);
        return false;
    }
    survey(clause);
    choose_key(self, clause);
    vector_push(self->clauses, *clause);
    return true;
}

/* The one variable whose values could take turns, or NULL. */
static const struct outer_variable *turning_variable(const struct clause *clause) {
    if (clause->formula->kind != FORMULA_EVENTUALLY ||
        formula_contains(clause->formula, FORMULA_ALWAYS))
        return NULL;
    const struct outer_variable *turning = NULL;
    uint64_t repeats = 1;
    VECTOR_EACH(variable, &clause->variables) {
        if (!turning && is_within_naturals(variable->domain) && !is_listable(variable->domain))
            turning = variable;
        else if (!is_listable(variable->domain) ||
                 (repeats *= domain_size(variable)) > MOST_REPEATS)
            return NULL;
    }
    return turning;
}

struct repeats {
    const struct clause *clause;
    const struct outer_variable *turning;
    struct value_list *members; /* of each variable's set, but for the turning one */
    size_t count;
};

static void list_repeats(void *context) {
    struct repeats *repeats = context;
    const struct clause *clause = repeats->clause;
    for (size_t i = 0; i < clause->variables.count; i++) {
        if (&clause->variables.items[i] == repeats->turning)
            continue;
        list_members(clause->variables.items[i].domain, &(struct path){0}, &repeats->members[i]);
        repeats->count *= repeats->members[i].count;
    }
}

static bool add_repeat(struct builder *self, const struct repeats *repeats, size_t number) {
    const struct clause *whole = repeats->clause;
    struct clause clause = {.kind = CLAUSE_IN_TURN, .formula = whole->formula};
    vector_push(&clause.variables, *repeats->turning);
    for (size_t i = 0; i < whole->variables.count; i++) {
        const struct outer_variable *variable = &whole->variables.items[i];
        const struct value_list *members = &repeats->members[i];
        if (!members->count)
            continue;
        value member = value_keep(members->items[number % members->count]);
        number /= members->count;
        vector_push(&self->scope->kept, member);
        vector_push(&clause.fixed,
                    (struct fixed_variable){variable->binder, variable->slot, member});
    }
    return finish(self, &clause);
}

static bool add_in_turn(struct builder *self, const struct clause *clause) {
    struct repeats repeats = {clause, turning_variable(clause), .count = 1};
    if (!repeats.turning)
        return false;
    repeats.members = must_zalloc(clause->variables.count * sizeof *repeats.members);
    struct nursery_mark mark = nursery_mark();
    size_t before = self->clauses->count;
    bool is_added = value_try(list_repeats, NULL, &repeats);
    for (size_t number = 0; number < repeats.count && is_added; number++)
        is_added = add_repeat(self, &repeats, number);
    if (!is_added)
        clauses_truncate(self->clauses, before);
    nursery_rewind(mark);
    free(repeats.members);
    return is_added;
}

static bool add_variables(struct builder *self, struct clause *clause,
                          const struct quantifier_chain *chain) {
    for (; chain; chain = chain->inner) {
        const struct formula *quantifier = chain->quantifier;
        struct outer_variable variable = {.binder = quantifier->binder, .slot = quantifier->slot};
        if (has_constant_domain(quantifier)) {
            variable.domain = constant_domain(self, quantifier);
            if (!variable.domain)
                return false;
        }
        vector_push(&clause->variables, variable);
    }
    return true;
}

static bool add_piece(struct builder *self, const struct piece *piece) {
    struct clause clause = {.kind =
                                piece->body->kind == FORMULA_ALWAYS ? CLAUSE_ALWAYS : CLAUSE_ONCE,
                            .formula = piece->body};
    bool is_sound = !formula_find(piece->body, is_refused_quantifier, self) &&
                    add_variables(self, &clause, piece->quantifiers);
    if (is_sound && !add_in_turn(self, &clause))
        return finish(self, &clause);
    clause_free(&clause);
    return is_sound;
}

static bool add_pieces(struct builder *self, const struct formula *formula, enum reach reach) {
    size_t before = self->clauses->count;
    piece_list pieces = formula_split(self->scope, formula, reach);
    bool is_added = true;
    for (size_t i = 0; i < pieces.count && is_added; i++)
        is_added = add_piece(self, &pieces.items[i]);
    vector_free(&pieces);
    if (!is_added)
        clauses_truncate(self->clauses, before);
    return is_added;
}

/* In Q => []\A x \in S : F, with Q and S not constant, nothing at the time of Q bounds x. Such a
 * quantifier can still be watched where it stands. */
bool clauses_add(struct scope *scope, const struct formula *formula, clause_list *clauses,
                 struct error *error) {
    struct error second_error;
    return add_pieces(&(struct builder){scope, clauses, error}, formula, REACH_ANY_SET) ||
           add_pieces(&(struct builder){scope, clauses, &second_error}, formula,
                      REACH_CONSTANT_SETS);
}
