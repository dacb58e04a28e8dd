#include "obligations/shortcut.h"

struct shortcut {
    size_t action;
    variable_mask subscript;
    uint32_t arity;
    uint32_t *slots;       /* in which the condition finds the reported arguments */
    struct code condition; /* on the state before; no program if there is none */
};

struct outline {
    struct scope *scope;
    struct shortcut shortcut;
    const struct ir *condition;
    binder_list unplaced; /* bound by \E, and not yet found among the arguments */
};

static void require(struct outline *self, const struct ir *condition) {
    self->condition = self->condition ? ir_binary(self->scope->spec, IR_AND, condition->span,
                                                  self->condition, condition)
                                      : condition;
}

static void require_of(struct outline *self, const struct ir_binder *binder, enum ir_kind relation,
                       const struct ir *other) {
    struct spec *spec = self->scope->spec;
    require(self,
            ir_binary(spec, relation, other->span, ir_bound(spec, other->span, binder), other));
}

static const struct ir_binder *place_argument(struct outline *self, const struct ir *argument) {
    for (size_t i = 0; argument->kind == IR_BOUND && i < self->unplaced.count; i++) {
        if (self->unplaced.items[i] == argument->binder) {
            vector_remove(&self->unplaced, i);
            return argument->binder;
        }
    }
    const struct ir_binder *reported = ir_new_binder(self->scope->spec, "reported", argument->span);
    require_of(self, reported, IR_EQUAL, argument);
    return reported;
}

static bool outline_call(struct outline *self, const struct ir *call) {
    struct shortcut *shortcut = &self->shortcut;
    shortcut->arity = call->count;
    shortcut->slots = arena_alloc(&self->scope->arena, call->count * sizeof *shortcut->slots);
    for (uint32_t i = 0; i < call->count; i++) {
        const struct ir *argument = call->operands[i];
        if (argument->kind == IR_OPERATOR || ir_level(argument) > LEVEL_STATE)
            return false;
        shortcut->slots[i] = scope_slot(self->scope, place_argument(self, argument));
    }
    return shortcut->subscript && !self->unplaced.count;
}

static bool outline(struct outline *self, const struct ir *node);

static bool outline_conjunction(struct outline *self, const struct ir *node) {
    const struct ir *action = NULL;
    for (uint32_t i = 0; i < node->count; i++) {
        if (ir_level(node->operands[i]) <= LEVEL_STATE)
            require(self, node->operands[i]);
        else if (action)
            return false;
        else
            action = node->operands[i];
    }
    return action && outline(self, action);
}

static bool outline(struct outline *self, const struct ir *node) {
    switch (node->kind) {
    case IR_ANGLE_ACTION:
        if (self->shortcut.subscript || !shape_is_variables(node->operands[1]))
            return false;
        self->shortcut.subscript =
            shape_reads(node->operands[1]) & ~variable_bit(LAST_VARIABLE_BIT);
        return outline(self, node->operands[0]);
    case IR_AND:
        return outline_conjunction(self, node);
    case IR_EXISTS:
        vector_push(&self->unplaced, node->binder);
        require_of(self, node->binder, IR_IN, node->operands[0]);
        return ir_level(node->operands[0]) <= LEVEL_STATE && outline(self, node->operands[1]);
    case IR_CALL:
        if (model_find_action(self->scope->model, node->definition, &self->shortcut.action))
            return outline_call(self, node);
        return !node->definition->is_recursive && outline(self, ir_expand(self->scope->spec, node));
    default:
        return false;
    }
}

const struct shortcut *shortcut_for(struct scope *scope, const struct ir *event) {
    struct outline self = {.scope = scope};
    bool is_outlined = outline(&self, event);
    vector_free(&self.unplaced);
    if (!is_outlined)
        return NULL;
    if (self.condition)
        self.shortcut.condition = scope_compile(scope, self.condition);
    return arena_copy(&scope->arena, &self.shortcut, sizeof self.shortcut);
}

static bool passes_through(const struct model *model, uint32_t route, size_t action) {
    const uint32_t *actions;
    for (size_t depth = model_route_actions(model, route, &actions); depth > 0; depth--)
        if (actions[depth - 1] == action)
            return true;
    return false;
}

/* Only an integer means the same whatever the model expects. */
static bool bind_arguments(struct scope *scope, const struct shortcut *shortcut,
                           const struct scene *step) {
    if (!shortcut->arity)
        return true;
    if (!step->arguments || step->arguments->count != shortcut->arity ||
        step_action(step->transition.step) != model_action(scope->model, shortcut->action))
        return false;
    for (uint32_t i = 0; i < shortcut->arity; i++) {
        const struct datum *argument = &step->arguments->items[i];
        if (argument->kind != DATUM_INT)
            return false;
        scope->frame.items[shortcut->slots[i]] = value_int(argument->integer);
    }
    return true;
}

bool shortcut_proves(struct scope *scope, const struct shortcut *shortcut,
                     const struct scene *step) {
    if (!(step->changed & shortcut->subscript) ||
        !passes_through(scope->model, step->route, shortcut->action))
        return false;
    if (!shortcut->condition.program)
        return true;
    struct nursery_mark mark = nursery_mark();
    bool is_proved = bind_arguments(scope, shortcut, step);
    struct value_limits limits = model_begin_evaluation(scope->model);
    is_proved =
        is_proved && scope_run(scope, &shortcut->condition, step->current, NULL) == VALUE_TRUE;
    value_set_limits(limits);
    nursery_rewind(mark);
    return is_proved;
}
