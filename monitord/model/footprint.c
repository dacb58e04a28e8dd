/* What a step reads and writes in any state, and so which steps are independent. */
#include "model/prepared.h"
#include "model/safety.h"
#include "model/uses.h"

/* An access at a key that the reported arguments may fix. */
struct keyed_access {
    struct term *key;
    variable_mask reads, writes;
    struct keyed_access *next;
};

/* Those of one plan. */
struct accesses {
    variable_mask reads, writes; /* as a whole */
    variable_mask overwritten;
    struct keyed_access *keyed;
};

/* The variables that the clauses so far have given a value. */
struct given {
    variable_mask perhaps, surely, replaced; /* the last: surely, and not as a change of the old */
};

struct survey {
    struct model *model;
    const struct plan *plan;
    struct accesses *accesses;
};

static void add_access(struct survey *survey, variable_mask reads, variable_mask writes,
                       const struct ir *key) {
    struct accesses *accesses = survey->accesses;
    if (!key || ir_level(key) != LEVEL_CONSTANT || key->summary.impure) {
        accesses->reads |= reads | (key ? writes : 0);
        accesses->writes |= writes;
        return;
    }
    struct keyed_access access = {term_of(&survey->model->terms, key), reads, writes,
                                  accesses->keyed};
    accesses->keyed = arena_copy(&survey->model->spec->arena, &access, sizeof access);
}

static void note_read(void *survey, variable_mask variables, const struct ir *key) {
    add_access(survey, variables, 0, key);
}

static void read_all(struct survey *survey, const struct ir *node) {
    visit_uses(&survey->model->terms, node, note_read, survey);
}

static void write_at(struct survey *survey, uint32_t variable, const struct ir *key) {
    add_access(survey, variable_bit(variable), variable_bit(variable), key);
    read_all(survey, key);
}

static bool is_change(struct survey *survey, uint32_t variable, const struct ir *node, bool notes);

/* v \cup {a, b} and (k :> e) @@ v, either way round, and v \ {a, b}. */
static bool is_addition(struct survey *survey, uint32_t variable, const struct ir *node,
                        bool notes) {
    for (size_t side = 0; side < (node->kind == IR_DIFFERENCE ? 1U : 2U); side++) {
        const struct ir *added = term_unfold(&survey->model->terms, node->operands[1 - side]);
        bool is_pair = ir_is_native(added, ":>");
        if (!(node->kind == IR_NATIVE ? is_pair : added->kind == IR_SET) ||
            !is_change(survey, variable, node->operands[side], false))
            continue;
        for (size_t i = 0; notes && i < (is_pair ? 1 : added->count); i++)
            write_at(survey, variable, added->operands[i]);
        if (notes)
            read_all(survey, added);
        return !notes || is_change(survey, variable, node->operands[side], true);
    }
    return false;
}

/* Whether the node is the variable with some keys changed. If so, `notes` records the accesses. */
static bool is_change(struct survey *survey, uint32_t variable, const struct ir *node, bool notes) {
    node = term_unfold(&survey->model->terms, node);
    switch (node->kind) {
    case IR_VARIABLE:
        return node->variable == variable;
    case IR_EXCEPT:
        if (notes) {
            write_at(survey, variable, node->operands[1]);
            read_all(survey, node->operands[2]);
        }
        return is_change(survey, variable, node->operands[0], notes);
    case IR_IF:
        if (notes)
            read_all(survey, node->operands[0]);
        return is_change(survey, variable, node->operands[1], notes) &&
               is_change(survey, variable, node->operands[2], notes);
    default:
        return (node->kind == IR_UNION || node->kind == IR_DIFFERENCE ||
                ir_is_native(node, "@@")) &&
               node->count == 2 && is_addition(survey, variable, node, notes);
    }
}

/* A second value for one variable is a test of the first against the old state. */
static void give(struct survey *survey, struct given *given, uint32_t variable, bool replaces) {
    variable_mask bit = variable_bit(variable);
    survey->accesses->reads |= given->perhaps & bit;
    given->perhaps |= bit;
    given->surely |= bit;
    if (replaces) {
        given->replaced |= bit;
        survey->accesses->writes |= bit;
    }
}

static void survey_leaf(struct survey *survey, const struct clause *clause, struct given *given) {
    const struct unknown *unknown = clause->unknown;
    if (clause->kind == CLAUSE_KEEP) {
        for (size_t i = 0; i < clause->count; i++)
            give(survey, given, clause->variables[i], false);
    } else if (clause->kind == CLAUSE_OPAQUE) {
        variable_mask touched = variables_read(clause->formula);
        add_access(survey, touched, touched, NULL);
    } else if (!unknown || unknown->binder) {
        read_all(survey, clause->formula);
    } else if (clause->kind == CLAUSE_ASSIGN &&
               is_change(survey, unknown->variable, clause->operand, false)) {
        is_change(survey, unknown->variable, clause->operand, true);
        give(survey, given, unknown->variable, false);
    } else {
        read_all(survey, clause->operand);
        give(survey, given, unknown->variable, true);
    }
}

static void survey_clause(struct survey *survey, const struct clause *clause, struct given *given) {
    if (clause->kind >= CLAUSE_TEST) {
        survey_leaf(survey, clause, given);
        return;
    }
    const struct clause *site = survey->plan->site;
    if (clause->kind == CLAUSE_IF)
        read_all(survey, clause->formula);
    if (clause->guards && (!site || site == clause))
        read_all(survey, clause->guards);
    for (size_t i = 0; site == clause && i < clause->formula->count; i++)
        read_all(survey, clause->formula->operands[i]);
    bool is_choice = clause->kind == CLAUSE_ANY || clause->kind == CLAUSE_IF;
    const struct clause *only = is_choice ? clause_toward(clause, site) : NULL;
    struct given merged = {given->perhaps, ALL_VARIABLES, ALL_VARIABLES};
    for (size_t i = 0; i < clause->count; i++) {
        if (only && only != clause->children[i])
            continue;
        struct given branch = *given;
        survey_clause(survey, clause->children[i], is_choice ? &branch : given);
        merged = (struct given){merged.perhaps | branch.perhaps, merged.surely & branch.surely,
                                merged.replaced & branch.replaced};
    }
    if (is_choice)
        *given = merged;
}

static const struct accesses *accesses_of(struct model *model, struct plan *plan) {
    if (plan->accesses)
        return plan->accesses;
    struct survey survey = {model, plan, arena_zalloc(&model->spec->arena, sizeof *plan->accesses)};
    struct given given = {0};
    survey_clause(&survey, plan->root, &given);
    size_t count = model->variable_count;
    variable_mask shared = count > MASK_BITS ? variable_bit(count) : 0;
    variable_mask all = count >= MASK_BITS ? ALL_VARIABLES : variable_bit(count) - 1;
    survey.accesses->writes |= (all & ~given.surely) | shared;
    survey.accesses->overwritten = given.replaced & all & ~shared;
    return plan->accesses = survey.accesses;
}

static void touch_whole(struct footprint *footprint, variable_mask reads, variable_mask writes) {
    footprint->whole_reads |= reads;
    footprint->whole_writes |= writes;
    footprint->reads |= reads;
    footprint->writes |= writes;
}

static void touch_key(struct footprint *footprint, value key, variable_mask reads,
                      variable_mask writes) {
    uint64_t hash = key ? value_hash(key) : 0;
    size_t at = 0;
    while (at < footprint->key_count && footprint->keys[at].hash != hash)
        at++;
    if (!key || at == FOOTPRINT_KEYS) {
        touch_whole(footprint, reads, writes);
        return;
    }
    if (at == footprint->key_count)
        footprint->keys[footprint->key_count++] = (struct footprint_key){hash, 0, 0};
    footprint->keys[at].reads |= reads;
    footprint->keys[at].writes |= writes;
    footprint->reads |= reads;
    footprint->writes |= writes;
}

/* VALUE_NONE unless the datum stands for just one value. */
static value only_reading(const struct model *model, const struct datum *datum,
                          const struct shape *shape) {
    bool sure = true;
    value reading = datum_read(&model->vocabulary, datum, shape, &sure);
    return sure ? reading : VALUE_NONE;
}

static bool touch_plan(void *context, struct plan *plan) {
    struct step *step = context;
    struct model *model = step->model;
    const struct accesses *accesses = accesses_of(model, plan);
    touch_whole(&step->footprint, accesses->reads, accesses->writes);
    step->footprint.overwritten &= accesses->overwritten;
    size_t trail = model->trail.count;
    for (size_t i = 0; accesses->keyed && step_has_arguments(step) && i < plan->pinned.count; i++) {
        const struct goal *draw = plan->pinned.items[i];
        cell_fill(
            model, draw->unknown->cell,
            only_reading(model, &step->fields->args.items[draw->argument], draw->unknown->shape));
    }
    for (const struct keyed_access *access = accesses->keyed; access; access = access->next) {
        value key;
        if (term_evaluate(&model->terms, access->key, (struct scope){0}, &key) != EVAL_OK)
            key = VALUE_NONE;
        touch_key(&step->footprint, key, access->reads, access->writes);
    }
    cells_empty_since(model, trail);
    return true;
}

static void touch_variable_at(struct step *step, const struct unknown *variable,
                              const struct datum *key) {
    value only = key ? only_reading(step->model, key, shape_key(variable->shape)) : VALUE_NONE;
    touch_key(&step->footprint, only, variable_bit(variable->variable), 0);
}

/* `settled` are variables whose old values cannot matter to the snapshot. */
static void touch_snapshot(struct step *step, const report_list *snapshot, variable_mask settled) {
    VECTOR_EACH(report, snapshot) {
        const struct unknown *variable = report->name->variable;
        if (!variable)
            touch_whole(&step->footprint, report->name->reads, 0);
        else if (report->datum->kind != DATUM_AT || !report->datum->count)
            touch_whole(&step->footprint, variable_bit(variable->variable) & ~settled, 0);
        else
            for (size_t i = 0; i < report->datum->count; i++)
                touch_variable_at(step, variable, &report->datum->items[2 * i]);
    }
}

/* A string at the head of a path may be a printed key, such as "7". */
static void touch_updates(struct step *step, const struct report *updates) {
    for (size_t i = 0; i < updates->datum->count; i++) {
        const struct datum *path = datum_get(&updates->datum->items[i], "path");
        const struct datum *key =
            path && path->kind == DATUM_ARRAY && path->count ? path->items : NULL;
        struct datum printed;
        if (key && key->kind == DATUM_STRING && datum_from_printed_key(key, &printed))
            key = NULL;
        touch_variable_at(step, updates->name->variable, key);
    }
    variable_mask bit = variable_bit(updates->name->variable->variable);
    touch_whole(&step->footprint, bit & step->footprint.whole_writes, 0);
}

static variable_mask coupled_with(const variable_mask *coupled, variable_mask writes) {
    variable_mask all = 0;
    for (; writes; writes &= writes - 1)
        all |= coupled[__builtin_ctzll(writes)];
    return all;
}

static void touch_properties(struct footprint *footprint, const struct safety_rules *rules) {
    touch_whole(footprint,
                coupled_with(rules->coupled, footprint->writes) |
                    coupled_with(rules->coupled_at_key, footprint->whole_writes),
                0);
    for (size_t i = 0; i < footprint->key_count; i++) {
        footprint->keys[i].reads |= coupled_with(rules->coupled_at_key, footprint->keys[i].writes);
        footprint->reads |= footprint->keys[i].reads;
    }
}

static void measure(void *context) {
    struct step *step = context;
    struct footprint *footprint = &step->footprint;
    step_each_plan(step, touch_plan, step);
    touch_snapshot(step, &step->before, 0);
    touch_snapshot(step, &step->after, footprint->overwritten);
    VECTOR_EACH(updates, &step->updates)
        touch_updates(step, updates);
    VECTOR_EACH(claim, &step->claims)
        touch_whole(footprint, claim->name->reads, 0);
    footprint->own_reads = footprint->reads;
    touch_properties(footprint, step->model->safety);
}

/* Whether measuring makes no value, and so cannot fail. */
static bool is_measured_by_masks(const struct step *step) {
    const struct accesses *accesses = step->only_plan ? step->only_plan->accesses : NULL;
    bool by_masks = accesses && !accesses->keyed && !step->updates.count;
    VECTOR_EACH(report, &step->before)
        by_masks &= report->datum->kind != DATUM_AT;
    VECTOR_EACH(report, &step->after)
        by_masks &= report->datum->kind != DATUM_AT;
    return by_masks;
}

static bool try_to_measure(struct step *step) {
    if (!is_measured_by_masks(step))
        return model_try(step->model, measure, step);
    measure(step);
    return true;
}

static void take_footprint(struct step *step) {
    struct footprint *footprint = &step->footprint;
    footprint->reads = footprint->writes = footprint->whole_reads = footprint->whole_writes = 0;
    footprint->key_count = 0;
    footprint->overwritten = step_may_stutter(step) ? 0 : ALL_VARIABLES;
    step->has_footprint = true;
    if (step->kind >= STEP_INIT || (step->action && step->action->hidden_in) ||
        !try_to_measure(step)) {
        touch_whole(footprint, ALL_VARIABLES, ALL_VARIABLES);
        footprint->own_reads = ALL_VARIABLES;
        footprint->overwritten = 0;
    }
}

static inline const struct footprint *footprint_of(struct step *step) {
    if (!step->has_footprint)
        take_footprint(step);
    return &step->footprint;
}

bool step_is_read_only(struct step *step) {
    return step->kind <= STEP_UNKNOWN && (step->fields->stutter || !footprint_of(step)->writes);
}

static bool disturbs_keys(const struct footprint *a, const struct footprint *b) {
    for (size_t i = 0; i < a->key_count; i++)
        for (size_t j = 0; j < b->key_count; j++)
            if (a->keys[i].hash == b->keys[j].hash &&
                a->keys[i].writes & (b->keys[j].reads | b->keys[j].writes))
                return true;
    return false;
}

/* Whether `a` writes something that `b` touches. */
static inline bool disturbs(const struct footprint *a, const struct footprint *b) {
    variable_mask shared = a->writes & (b->reads | b->writes);
    return shared &&
           (shared & (a->whole_writes | b->whole_reads | b->whole_writes) || disturbs_keys(a, b));
}

bool steps_commute(struct step *a, struct step *b) {
    const struct footprint *first = footprint_of(a), *second = footprint_of(b);
    return !disturbs(first, second) && !disturbs(second, first);
}

bool step_overwrites(struct step *later, struct step *earlier) {
    const struct footprint *last = footprint_of(later);
    variable_mask written = footprint_of(earlier)->writes;
    return !(written &
             (~last->overwritten | last->own_reads | later->model->safety->read_by_actions));
}
