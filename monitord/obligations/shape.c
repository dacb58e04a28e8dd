#include "obligations/shape.h"

#include "value/function.h"

enum { HEAVIEST_OPENED = 20000 };

const struct ir *shape_open(struct spec *spec, const struct ir *node) {
    for (;;) {
        bool opens = node->kind == IR_LET ||
                     (node->kind == IR_CALL && !node->definition->is_recursive &&
                      (node->summary.weight < HEAVIEST_OPENED || ir_level(node) == LEVEL_TEMPORAL));
        if (!opens)
            return node;
        node = ir_expand(spec, node);
    }
}

static bool gather_variables(const struct ir *node, variable_mask *mask) {
    if (node->kind == IR_CALL && !node->count && !node->definition->is_recursive)
        return gather_variables(node->definition->body, mask);
    if (node->kind == IR_VARIABLE) {
        *mask |= variable_bit(node->variable);
        return true;
    }
    if (node->kind != IR_TUPLE)
        return false;
    for (uint32_t i = 0; i < node->count; i++)
        if (!gather_variables(node->operands[i], mask))
            return false;
    return true;
}

bool shape_is_variables(const struct ir *node) {
    variable_mask mask = 0;
    return gather_variables(node, &mask);
}

static bool note_read(void *context, const struct ir *node) {
    variable_mask *mask = context;
    if (node->kind == IR_VARIABLE)
        *mask |= variable_bit(node->variable);
    if (node->kind == IR_UNCHANGED)
        return !shape_is_variables(node->operands[0]);
    if (node->kind == IR_ANGLE_ACTION && shape_is_variables(node->operands[1])) {
        *mask |= shape_reads(node->operands[0]);
        return false;
    }
    return true;
}

variable_mask shape_reads(const struct ir *node) {
    variable_mask mask = 0;
    ir_walk(node, note_read, &mask);
    return mask;
}

variable_mask shape_keeps(struct spec *spec, const struct ir *action) {
    if (ir_level(action) != LEVEL_ACTION)
        return 0;
    const struct ir *node = shape_open(spec, action);
    variable_mask mask = 0;
    switch (node->kind) {
    case IR_UNCHANGED:
        gather_variables(node->operands[0], &mask);
        return mask & ~variable_bit(LAST_VARIABLE_BIT);
    case IR_AND:
        for (uint32_t i = 0; i < node->count; i++)
            mask |= shape_keeps(spec, node->operands[i]);
        return mask;
    case IR_OR:
        for (uint32_t i = 0; i < node->count; i++)
            mask |= ~shape_keeps(spec, node->operands[i]);
        return ~mask;
    case IR_IF:
        return shape_keeps(spec, node->operands[1]) & shape_keeps(spec, node->operands[2]);
    case IR_EXISTS:
        return shape_keeps(spec, node->operands[1]);
    case IR_ANGLE_ACTION:
        return shape_keeps(spec, node->operands[0]);
    default:
        return 0;
    }
}

enum junction shape_junction(const struct ir *node, bool truth) {
    if (node->kind == IR_AND)
        return truth ? JUNCTION_ALL : JUNCTION_ANY;
    if (node->kind == IR_OR || node->kind == IR_IMPLIES)
        return truth ? JUNCTION_ANY : JUNCTION_ALL;
    return JUNCTION_NONE;
}

bool shape_operand_truth(const struct ir *node, uint32_t operand, bool truth) {
    return node->kind == IR_IMPLIES && operand == 0 ? !truth : truth;
}

static bool find_below(struct spec *spec, const struct ir *part, value key,
                       const struct ir_binder *binder, struct path *path) {
    if (path->count == PATH_MAX_KEYS)
        return false;
    struct path longer = *path;
    longer.keys[longer.count++] = key;
    if (!shape_find_path(spec, part, binder, &longer))
        return false;
    *path = longer;
    return true;
}

static bool find_in_sum(struct spec *spec, const struct ir *sum, uint32_t side,
                        const struct ir_binder *binder, struct path *path) {
    const struct ir *name = shape_open(spec, sum->operands[side]);
    const struct ir *number = shape_open(spec, sum->operands[1 - side]);
    if (name->kind != IR_BOUND || name->binder != binder || number->kind != IR_LITERAL ||
        !value_is_small_int(number->literal))
        return false;
    path->added = value_as_int(number->literal) * (sum->kind == IR_ADD ? 1 : -1);
    return true;
}

bool shape_find_path(struct spec *spec, const struct ir *pattern, const struct ir_binder *binder,
                     struct path *path) {
    if (!ir_mentions(pattern, binder))
        return false;
    const struct ir *node = shape_open(spec, pattern);
    switch (node->kind) {
    case IR_BOUND:
        return true;
    case IR_TUPLE:
        for (uint32_t i = 0; i < node->count; i++)
            if (find_below(spec, node->operands[i], value_int(i + 1), binder, path))
                return true;
        return false;
    case IR_RECORD:
        for (uint32_t i = 0; i < node->count; i += 2)
            if (find_below(spec, node->operands[i + 1], node->operands[i]->literal, binder, path))
                return true;
        return false;
    case IR_ADD:
        return find_in_sum(spec, node, 0, binder, path) || find_in_sum(spec, node, 1, binder, path);
    case IR_SUBTRACT:
        return find_in_sum(spec, node, 0, binder, path);
    default:
        return false;
    }
}

value path_follow(const struct path *path, value whole) {
    for (uint32_t i = 0; i < path->count && whole; i++)
        whole = value_is_function(whole) ? function_find(whole, path->keys[i]) : VALUE_NONE;
    if (!whole || !path->added)
        return whole;
    int64_t integer;
    if (!value_is_int(whole) || __builtin_sub_overflow(value_as_int(whole), path->added, &integer))
        return VALUE_NONE;
    return value_int(integer);
}

/* Whether the node is v' = e, and then its parts. */
static bool shape_is_assignment(struct spec *spec, const struct ir *node,
                                const struct ir **variable, const struct ir **assigned) {
    if (node->kind != IR_EQUAL || node->operands[0]->kind != IR_PRIME)
        return false;
    *variable = shape_open(spec, node->operands[0]->operands[0]);
    *assigned = shape_open(spec, node->operands[1]);
    return (*variable)->kind == IR_VARIABLE;
}

static bool is_native(const struct ir *node, const char *name) {
    return node->kind == IR_NATIVE && strcmp(node->native->name, name) == 0;
}

static bool is_written_variable(struct spec *spec, const struct ir *node,
                                const struct keyed_write *write) {
    node = shape_open(spec, node);
    return node->kind == IR_VARIABLE && node->variable == write->variable->variable;
}

/* v \cup {key}, v \ {key} or v @@ key :> image, with v on the given side. */
static bool joins_one(struct spec *spec, const struct ir *joined, uint32_t side,
                      struct keyed_write *write) {
    const struct ir *one = shape_open(spec, joined->operands[1 - side]);
    bool is_member = one->kind == IR_SET && one->count == 1;
    if (!is_written_variable(spec, joined->operands[side], write) ||
        !(is_member || is_native(one, ":>")))
        return false;
    write->key = one->operands[0];
    write->image = is_member ? NULL : one->operands[1];
    return true;
}

bool shape_is_keyed_write(struct spec *spec, const struct ir *node, struct keyed_write *write) {
    const struct ir *assigned;
    if (!shape_is_assignment(spec, node, &write->variable, &assigned))
        return false;
    if (assigned->kind == IR_EXCEPT) {
        write->key = assigned->operands[1];
        write->image = assigned->operands[2];
        return is_written_variable(spec, assigned->operands[0], write);
    }
    if (assigned->kind == IR_UNION || is_native(assigned, "@@"))
        return joins_one(spec, assigned, 0, write) || joins_one(spec, assigned, 1, write);
    return assigned->kind == IR_DIFFERENCE && joins_one(spec, assigned, 0, write);
}
