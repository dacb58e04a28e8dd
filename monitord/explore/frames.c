/* An action property is tested on a step that is already known, so the cheapest way to refute one
 * of its disjuncts is by what that leaves UNCHANGED. Specifications say so last, beneath
 * quantifiers that may be large. This moves a copy of that test to the front. */
#include "explore/explorer.h"

/* A bit for each of the first 64 variables. The rest just go without the shortcut. */
typedef uint64_t variable_set;
enum { SET_WIDTH = 64 };

/* Definitions are entered at each call, so the work is bounded by a count of nodes. */
enum { MAX_VISITS = 1 << 16 };

struct survey {
    struct spec *spec;
    size_t visits;
};

static bool can_enter(struct survey *survey, const struct ir *node) {
    return node->kind == IR_CALL && !node->definition->is_recursive &&
           survey->visits++ < MAX_VISITS;
}

/* The variables that cannot change unless the expression does. */
static variable_set variables_of(struct survey *survey, const struct ir *node) {
    if (node->kind == IR_VARIABLE)
        return node->variable < SET_WIDTH ? (variable_set)1 << node->variable : 0;
    if (can_enter(survey, node))
        return variables_of(survey, node->definition->body);
    variable_set all = 0;
    for (uint32_t i = 0; node->kind == IR_TUPLE && i < node->count; i++)
        all |= variables_of(survey, node->operands[i]);
    return all;
}

/* Variables that every step of the action leaves unchanged. */
static variable_set frame_of(struct survey *survey, const struct ir *node) {
    const struct ir *const *operands = node->operands;
    variable_set frame = node->kind == IR_OR ? ~(variable_set)0 : 0;
    if (ir_level(node) != LEVEL_ACTION)
        return 0;
    switch (node->kind) {
    case IR_UNCHANGED:
        return variables_of(survey, operands[0]);
    case IR_LET:
    case IR_EXISTS:
        return frame_of(survey, operands[node->count - 1]);
    case IR_IF:
        return frame_of(survey, operands[1]) & frame_of(survey, operands[2]);
    case IR_AND:
        for (uint32_t i = 0; i < node->count; i++)
            frame |= frame_of(survey, operands[i]);
        return frame;
    case IR_OR:
        for (uint32_t i = 0; i < node->count; i++)
            frame &= frame_of(survey, operands[i]);
        return frame;
    default:
        return can_enter(survey, node) ? frame_of(survey, node->definition->body) : 0;
    }
}

static const struct ir *guarded(struct survey *survey, const struct ir *node) {
    struct spec *spec = survey->spec;
    variable_set frame = frame_of(survey, node);
    const struct ir *conjuncts[SET_WIDTH + 1];
    size_t count = 0;
    for (uint32_t i = 0; i < SET_WIDTH && i < spec->variables.count; i++)
        if (frame >> i & 1)
            conjuncts[count++] =
                ir_unary(spec, IR_UNCHANGED, node->span, ir_variable(spec, node->span, i));
    conjuncts[count++] = node;
    return count > 1 ? ir_node(spec, IR_AND, node->span, conjuncts, count) : node;
}

static const struct ir *rewrite(struct survey *survey, const struct ir *node) {
    if (node->kind == IR_EXISTS)
        return guarded(survey, node);
    if (!node->count && can_enter(survey, node)) {
        const struct ir *body = rewrite(survey, node->definition->body);
        return body == node->definition->body ? node : body;
    }
    if (node->kind != IR_OR && node->kind != IR_BOX_ACTION)
        return node;
    const struct ir **operands = arena_alloc(&survey->spec->arena, node->count * sizeof *operands);
    bool changed = false;
    for (uint32_t i = 0; i < node->count; i++) {
        operands[i] = rewrite(survey, node->operands[i]);
        changed |= operands[i] != node->operands[i];
    }
    return changed ? ir_rebuild(survey->spec, node, operands) : node;
}

const struct ir *with_frames_first(struct spec *spec, const struct ir *action) {
    return rewrite(&(struct survey){.spec = spec}, action);
}
