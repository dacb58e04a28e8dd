/* Every way in which an atom reads the state gets a probe: an expression, free of the sought name,
 * that is compared before and after a step. */
#include "obligations/footprint.h"

#include "value/set.h"

enum { MOST_TRACED = 20000 };

enum probe_kind {
    PROBE_WHOLE,   /* any change concerns every value */
    PROBE_EQUAL,   /* pattern = code */
    PROBE_ORDER,   /* pattern < code, and the like */
    PROBE_KEYED,   /* pattern \in code, or code[pattern] */
    PROBE_WITNESS, /* \E m \in code : body, where the finder lists the values that one m serves */
    PROBE_EVENT,   /* the finder lists the values for which the step is the event */
};

struct probe {
    enum probe_kind kind;
    variable_mask reads;
    struct code code;
    struct path path;
    uint32_t slot;
    const struct finder *finder;
    const struct atom *event;
    struct probe *next;
};

struct tracer {
    struct footprint *footprint;
    const struct quarry *quarry;
    struct scope *scope;
    size_t nodes;
    uint64_t traced; /* the bits of atoms */
};

static void trace(struct tracer *self, const struct ir *written);

static struct probe *add_probe(struct tracer *self, enum probe_kind kind, const struct ir *node) {
    struct probe *probe = arena_alloc(&self->scope->arena, sizeof *probe);
    *probe = (struct probe){.kind = kind, .next = self->footprint->probes};
    if (node) {
        probe->reads = shape_reads(node);
        probe->code = scope_compile(self->scope, node);
    }
    self->footprint->probes = probe;
    self->footprint->coarse_count += kind == PROBE_WHOLE;
    return probe;
}

static bool is_closed(const struct tracer *self, const struct ir *node) {
    return ir_level(node) <= LEVEL_STATE && node->kind != IR_OPERATOR &&
           !node->summary.enumerates && binders_cover(self->quarry->known, node);
}

static bool trace_variable(void *context, const struct ir *node) {
    if (node->kind == IR_VARIABLE)
        add_probe(context, PROBE_WHOLE, node);
    return true;
}

static bool trace_pattern(struct tracer *self, enum probe_kind kind, const struct ir *pattern,
                          const struct ir *other) {
    struct path path = {0};
    if (!is_closed(self, other) ||
        !shape_find_path(self->scope->spec, pattern, self->quarry->binder, &path))
        return false;
    if (ir_level(other) == LEVEL_STATE)
        add_probe(self, kind, other)->path = path;
    trace(self, pattern);
    return true;
}

static bool trace_either_side(struct tracer *self, enum probe_kind kind, const struct ir *node) {
    return trace_pattern(self, kind, node->operands[0], node->operands[1]) ||
           trace_pattern(self, kind, node->operands[1], node->operands[0]);
}

/* A member that comes or goes matters only to the values for which it decides the quantifier. */
static bool trace_quantifier(struct tracer *self, const struct ir *node) {
    const struct ir *set = node->operands[0], *body = node->operands[1];
    if (ir_level(set) != LEVEL_STATE || !is_closed(self, set))
        return false;
    vector_push(self->quarry->known, node->binder);
    const struct finder *finder = finder_for_state(self->quarry, body, node->kind == IR_EXISTS);
    self->quarry->known->count--;
    if (!finder_is_dependable(finder))
        return false;
    struct probe *probe = add_probe(self, PROBE_WITNESS, set);
    probe->finder = finder;
    probe->slot = scope_slot(self->scope, node->binder);
    trace(self, body);
    return true;
}

/* Under ENABLED, a write at one key depends on the variable only at that key. */
static bool trace_write(struct tracer *self, const struct ir *node) {
    struct keyed_write write;
    if (!shape_is_keyed_write(self->scope->spec, node, &write) ||
        !trace_pattern(self, PROBE_KEYED, write.key, write.variable))
        return false;
    if (write.image)
        trace(self, write.image);
    return true;
}

/* False where the node's form tells nothing. */
static bool trace_form(struct tracer *self, const struct ir *node) {
    switch (node->kind) {
    case IR_IN:
    case IR_NOT_IN:
        return trace_pattern(self, PROBE_KEYED, node->operands[0], node->operands[1]);
    case IR_APPLY:
        return trace_pattern(self, PROBE_KEYED, node->operands[1], node->operands[0]);
    case IR_EQUAL:
    case IR_NOT_EQUAL:
        return trace_either_side(self, PROBE_EQUAL, node) || trace_write(self, node);
    case IR_LESS:
    case IR_LESS_EQUAL:
    case IR_GREATER:
    case IR_GREATER_EQUAL:
        return trace_either_side(self, PROBE_ORDER, node);
    case IR_EXISTS:
    case IR_FORALL:
        return trace_quantifier(self, node);
    case IR_UNCHANGED:
        return shape_is_variables(node->operands[0]);
    case IR_ANGLE_ACTION:
        if (!shape_is_variables(node->operands[1]))
            return false;
        trace(self, node->operands[0]);
        return true;
    default:
        return false;
    }
}

static void trace(struct tracer *self, const struct ir *written) {
    if (!shape_reads(written))
        return;
    if (is_closed(self, written)) {
        add_probe(self, PROBE_WHOLE, written);
        return;
    }
    const struct ir *node = shape_open(self->scope->spec, written);
    if (++self->nodes > MOST_TRACED || node->kind == IR_CALL || !node->count)
        ir_walk(node, trace_variable, self);
    else if (!trace_form(self, node))
        for (uint32_t i = 0; i < node->count; i++)
            trace(self, node->operands[i]);
}

static bool trace_part(void *context, const struct formula *formula) {
    struct tracer *self = context;
    const struct atom *atom = formula->atom;
    if (formula_is_quantifier(formula))
        trace(self, formula->domain);
    if (!atom || (self->traced & atom->bit))
        return false;
    self->traced |= atom->bit;
    if (atom->kind != ATOM_EVENT) {
        trace(self, atom->node);
        return false;
    }
    struct probe *probe = add_probe(self, PROBE_EVENT, NULL);
    probe->event = atom;
    probe->finder = finder_for_event(self->quarry, atom);
    self->footprint->coarse_count += !finder_is_dependable(probe->finder);
    return false;
}

struct footprint footprint_of(const struct quarry *quarry, const struct formula *formula) {
    struct footprint footprint = {0};
    struct tracer tracer = {.footprint = &footprint, .quarry = quarry, .scope = quarry->scope};
    formula_find(formula, trace_part, &tracer);
    return footprint;
}

static bool list_equal(const struct probe *probe, value before, value after,
                       struct value_list *out) {
    value ends[] = {path_follow(&probe->path, before), path_follow(&probe->path, after)};
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        if (ends[i])
            value_list_push(out, ends[i]);
    return true;
}

static bool list_order(const struct probe *probe, value before, value after,
                       struct value_list *out) {
    if (!value_is_int(before) || !value_is_int(after))
        return false;
    int64_t was = value_as_int(before), is = value_as_int(after);
    return list_between(was < is ? was : is, was < is ? is : was, &probe->path, out);
}

static bool list_witnesses(struct scope *scope, const struct probe *probe, value before,
                           value after, const struct scene *step, struct value_list *out) {
    struct value_list members = {0};
    if (!list_differences(before, after, &probe->path, &members))
        return false;
    for (size_t i = 0; i < members.count; i++) {
        bool has_come = set_contains(after, members.items[i]);
        struct scene there =
            scene_of_state(has_come ? step->transition.after : step->transition.before);
        scope->frame.items[probe->slot] = members.items[i];
        if (!finder_list(scope, probe->finder, &there, out))
            return false;
    }
    return true;
}

static bool list_probe(struct scope *scope, const struct probe *probe, const struct scene *step,
                       struct value_list *out) {
    if (probe->kind == PROBE_EVENT)
        return finder_list(scope, probe->finder, step, out);
    value before = scope_run(scope, &probe->code, step->current, NULL);
    value after = scope_run(scope, &probe->code, step->next, NULL);
    if (!before || !after)
        return false;
    switch (probe->kind) {
    case PROBE_KEYED:
        return before == after || list_differences(before, after, &probe->path, out);
    case PROBE_WITNESS:
        return list_witnesses(scope, probe, before, after, step, out);
    case PROBE_EQUAL:
        return value_equal(before, after) || list_equal(probe, before, after, out);
    case PROBE_ORDER:
        return value_equal(before, after) || list_order(probe, before, after, out);
    default:
        return value_equal(before, after);
    }
}

static bool may_concern(const struct probe *probe, const struct scene *step) {
    return probe->event ? event_is_possible(probe->event, step) : probe->reads & step->changed;
}

bool footprint_may_concern(const struct footprint *footprint, const struct scene *step) {
    const struct probe *probe = footprint->probes;
    while (probe && !may_concern(probe, step))
        probe = probe->next;
    return probe != NULL;
}

bool footprint_list(struct scope *scope, const struct footprint *footprint,
                    const struct scene *step, struct value_list *out) {
    for (const struct probe *probe = footprint->probes; probe; probe = probe->next)
        if (may_concern(probe, step) && !list_probe(scope, probe, step, out))
            return false;
    return true;
}
