/* Gathers and compiles what the .mon, the .cfg and the specification ask to have watched. */
#include "obligations/normalise.h"
#include "obligations/watch.h"

#include "base/spelling.h"
#include "json/utf8.h"

enum { LONGEST_NAME = 100 };

static struct watch *find_watch(const struct obligation_set *set, const char *name) {
    VECTOR_EACH(watch, &set->watches)
        if (strcmp((*watch)->name, name) == 0)
            return *watch;
    return NULL;
}

static struct watch *add_watch(struct obligation_set *set, const char *name, enum origin origin,
                               struct horizon horizon, const struct ir *formula) {
    while (formula->kind == IR_CALL && !formula->count && !formula->definition->is_recursive)
        formula = formula->definition->body;
    struct watch *watch = arena_alloc(&set->scope.arena, sizeof *watch);
    *watch = (struct watch){.name = name,
                            .text = scope_quote(&set->scope, formula->span),
                            .span = formula->span,
                            .origin = origin,
                            .horizon = horizon,
                            .first_clause = set->clauses.count};
    vector_push(&set->watches, watch);
    return watch;
}

static enum reliance reliance_of(struct model *model, const struct clause *clause) {
    bool awaits_environment = false, awaits_code = false;
    VECTOR_EACH(event, &clause->events) {
        for (const struct action_call *call = (*event)->calls; call; call = call->next) {
            bool is_environment = model_action(model, call->action)->environment;
            awaits_environment |= is_environment;
            awaits_code |= call->is_innermost && !is_environment;
        }
    }
    return !awaits_environment ? RELIES_NOT : awaits_code ? RELIES_PARTLY : RELIES_WHOLLY;
}

/* Gives the newest watch its clauses. */
static bool compile(struct obligation_set *set, const struct ir *node, struct error *error) {
    struct watch *watch = vector_last(&set->watches);
    const struct formula *formula = normalise(&set->scope, node, error);
    if (!formula || !clauses_add(&set->scope, formula, &set->clauses, error))
        return false;
    watch->clause_count = set->clauses.count - watch->first_clause;
    bool is_environments = watch->clause_count > 0;
    for (size_t i = watch->first_clause; i < set->clauses.count; i++) {
        struct clause *clause = &set->clauses.items[i];
        clause->watch = watch;
        if (watch->origin == ORIGIN_FAIRNESS)
            clause->reliance = reliance_of(set->scope.model, clause);
        set->has_reliance |= clause->reliance != RELIES_NOT;
        is_environments &= clause->reliance == RELIES_WHOLLY;
    }
    watch->is_assumption |= is_environments;
    return true;
}

static void compile_or_warn(struct obligation_set *set, const struct ir *node) {
    struct error error;
    if (compile(set, node, &error))
        return;
    struct watch *watch = vector_last(&set->watches);
    watch->refusal = arena_strndup(&set->scope.arena, error.message, strcspn(error.message, "\n"));
    const struct host *host = model_host(set->scope.model);
    if (host->print)
        host->print(host->context, arena_printf(&set->scope.arena, "%s is not monitored: %s",
                                                watch->name, watch->refusal));
}

/* The parts of a .cfg property that the model does not check as safety, or NULL if it has none. */
static const struct ir *temporal_parts(struct spec *spec, const char *name) {
    const struct ir *parts = NULL;
    VECTOR_EACH(property, &spec->temporal_properties) {
        const struct ir *part = property->formula;
        if (strcmp(property->name, name) == 0)
            parts = parts ? ir_binary(spec, IR_AND, part->span, parts, part) : part;
    }
    return parts;
}

static bool refuse_named(const struct mon_obligation *line, struct error *error) {
    struct error cause = *error;
    span_error(error, line->name.span, "%s cannot be monitored", line->name.text);
    error_append(error, "\n%s", cause.message);
    return false;
}

static bool add_named(struct obligation_set *set, const struct mon_obligation *line,
                      struct horizon horizon, struct error *error) {
    struct spec *spec = set->scope.spec;
    const char *name = line->name.text;
    if (find_watch(set, name))
        return span_fail(error, line->name.span, "%s is named twice", name);
    const struct ir_definition *definition = spec_definition(spec, name, error);
    if (!definition)
        return refuse_named(line, error);
    if (definition->arity)
        return span_fail(error, line->name.span,
                         "%s has parameters: name a definition that quantifies over them", name);
    if (definition->summary.level != LEVEL_TEMPORAL)
        return span_fail(error, line->name.span,
                         "%s is not a temporal formula: it has no [], <>, ~>, WF or SF", name);
    if (line->horizon.steps)
        horizon = (struct horizon){true, line->horizon.steps};
    else if (line->horizon.duration)
        horizon = (struct horizon){false, line->horizon.duration};
    struct watch *watch = add_watch(set, name, ORIGIN_MONITOR, horizon, definition->body);
    watch->is_assumption = line->is_assumption;
    watch->definition = definition->body;
    const struct ir *parts = temporal_parts(spec, name);
    return compile(set, parts ? parts : definition->body, error) || refuse_named(line, error);
}

static bool refuse_assumption(const struct obligation_set *set, const struct ast_name *name,
                              struct error *error) {
    struct spelling spelling = {.written = name->text};
    VECTOR_EACH(watch, &set->watches)
        if ((*watch)->is_assumption)
            spelling_offer(&spelling, (*watch)->name);
    if (spelling.nearest)
        return span_fail(error, name->span, "no ASSUMPTION line names %s; did you mean %s?",
                         name->text, spelling.nearest);
    return span_fail(error, name->span, "no ASSUMPTION line names %s", name->text);
}

static bool link_assumptions(struct obligation_set *set, const struct mon_obligation *line,
                             struct error *error) {
    struct watch *watch = find_watch(set, line->name.text);
    for (size_t i = 0; i < line->assuming.count; i++) {
        const struct watch *assumption = find_watch(set, line->assuming.items[i].text);
        if (!assumption || !assumption->is_assumption)
            return refuse_assumption(set, &line->assuming.items[i], error);
        vector_push(&watch->assuming, assumption);
        set->has_excuses = true;
    }
    return true;
}

static bool add_monitor_lines(struct obligation_set *set, struct horizon horizon,
                              struct error *error) {
    const struct mon *mon = model_monitor(set->scope.model);
    for (size_t i = 0; i < mon->obligations.count; i++)
        if (!add_named(set, &mon->obligations.items[i], horizon, error))
            return false;
    for (size_t i = 0; i < mon->obligations.count; i++)
        if (!link_assumptions(set, &mon->obligations.items[i], error))
            return false;
    return true;
}

static const struct ir *innermost(const struct ir *node) {
    while (node->kind == IR_FORALL ||
           (node->kind == IR_CALL && !node->count && !node->definition->is_recursive))
        node = node->kind == IR_FORALL ? node->operands[1] : node->definition->body;
    return node;
}

/* Conjuncts are told by their place, since splitting a formula copies them. */
static bool has_conjunct(const struct ir *whole, const struct ir *conjunct) {
    whole = innermost(whole);
    struct span a = whole->span, b = innermost(conjunct)->span;
    bool is_found = a.source == b.source && a.start == b.start && a.end == b.end;
    for (uint32_t i = 0; whole->kind == IR_AND && i < whole->count && !is_found; i++)
        is_found = has_conjunct(whole->operands[i], conjunct);
    return is_found;
}

static bool is_named_already(const struct obligation_set *set, const struct ir *conjunct) {
    VECTOR_EACH(watch, &set->watches)
        if ((*watch)->definition && has_conjunct((*watch)->definition, conjunct))
            return true;
    return false;
}

static void add_property(struct obligation_set *set, const char *name, struct horizon horizon) {
    const struct ir *parts = temporal_parts(set->scope.spec, name);
    if (find_watch(set, name) || is_named_already(set, parts))
        return;
    struct error unused;
    const struct ir_definition *definition = spec_definition(set->scope.spec, name, &unused);
    add_watch(set, name, ORIGIN_PROPERTY, horizon, definition ? definition->body : parts);
    compile_or_warn(set, parts);
}

/* A conjunct goes by its text, which may be a definition's name. */
static const char *fairness_name(struct obligation_set *set, const struct ir *conjunct) {
    const char *text = scope_quote(&set->scope, innermost(conjunct)->span);
    if (conjunct->kind == IR_CALL && !conjunct->count)
        text = conjunct->definition->name;
    int length = utf8_fit(text, LONGEST_NAME);
    const char *name =
        arena_printf(&set->scope.arena, "%.*s%s", length, text, text[length] ? "..." : "");
    const char *unique = name;
    for (int number = 2; find_watch(set, unique); number++)
        unique = arena_printf(&set->scope.arena, "%s (%d)", name, number);
    return unique;
}

static void add_fairness(struct obligation_set *set, const struct ir *conjunct,
                         struct horizon horizon) {
    const struct ir *opened = shape_open(set->scope.spec, conjunct);
    if (opened->kind == IR_AND) {
        for (uint32_t i = 0; i < opened->count; i++)
            add_fairness(set, opened->operands[i], horizon);
    } else if (!is_named_already(set, conjunct)) {
        add_watch(set, fairness_name(set, conjunct), ORIGIN_FAIRNESS, horizon, conjunct);
        compile_or_warn(set, conjunct);
    }
}

struct obligation_set *obligation_set_new(struct model *model, nanos default_horizon,
                                          struct error *error) {
    struct obligation_set *set = must_zalloc(sizeof *set);
    struct spec *spec = model_spec(model);
    set->scope.model = model;
    set->scope.spec = spec;
    struct horizon horizon = {false, default_horizon};
    if (!add_monitor_lines(set, horizon, error)) {
        obligation_set_free(set);
        return NULL;
    }
    VECTOR_EACH(property, &spec->temporal_properties)
        add_property(set, property->name, horizon);
    VECTOR_EACH(fairness, &spec->fairness)
        add_fairness(set, fairness->formula, horizon);
    VECTOR_EACH(clause, &set->clauses)
        if (clause->kind == CLAUSE_IN_TURN && !set->is_initial)
            set->is_initial = scope_compile(&set->scope, spec->init).program;
    return set;
}

void obligation_set_free(struct obligation_set *set) {
    if (!set)
        return;
    VECTOR_EACH(watch, &set->watches)
        vector_free(&(*watch)->assuming);
    vector_free(&set->watches);
    clauses_truncate(&set->clauses, 0);
    vector_free(&set->clauses);
    vector_free(&set->touched);
    arena_free(&set->scratch);
    scope_free(&set->scope);
    free(set->idle);
    free(set);
}

size_t obligation_set_count(const struct obligation_set *set) {
    return set->watches.count;
}
