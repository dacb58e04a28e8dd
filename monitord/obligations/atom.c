#include "obligations/atom.h"

#include "obligations/shortcut.h"

static void add_call(struct scope *scope, struct atom *event, const struct ir *call, size_t action,
                     bool is_innermost) {
    struct code *arguments = arena_zalloc(&scope->arena, call->count * sizeof *arguments);
    for (uint32_t i = 0; i < call->count; i++) {
        const struct ir *argument = call->operands[i];
        bool is_known = argument->kind != IR_OPERATOR && ir_level(argument) <= LEVEL_STATE;
        for (uint32_t j = 0; j < argument->summary.free_count; j++)
            is_known = is_known && ir_mentions(event->node, argument->summary.free[j]);
        if (is_known)
            arguments[i] = scope_compile(scope, argument);
    }
    struct action_call added = {action, arguments, is_innermost, event->calls};
    event->calls = arena_copy(&scope->arena, &added, sizeof added);
}

/* Returns whether the node calls any action. What lies within the environment's is its own. */
static bool gather_calls(struct scope *scope, struct atom *event, const struct ir *node) {
    if (ir_level(node) != LEVEL_ACTION || node->kind == IR_NOT)
        return false;
    bool found = false;
    if (node->kind != IR_CALL) {
        for (uint32_t i = 0; i < node->count; i++)
            found |= gather_calls(scope, event, node->operands[i]);
        return found;
    }
    size_t action = 0;
    bool is_action = model_find_action(scope->model, node->definition, &action);
    bool is_environment = is_action && model_action(scope->model, action)->environment;
    if (!is_environment && !node->definition->is_recursive && node->summary.weight < IR_HEAVY)
        found = gather_calls(scope, event, ir_expand(scope->spec, node));
    if (is_action)
        add_call(scope, event, node, action, !found);
    return found || is_action;
}

static struct query *query_of(struct scope *scope, const struct ir *node) {
    return query_new(scope->model, node, node->summary.free, node->summary.free_count);
}

struct atom *atom_new(struct scope *scope, enum atom_kind kind, const struct ir *node,
                      const char *text) {
    struct atom *atom = arena_alloc(&scope->arena, sizeof *atom);
    *atom = (struct atom){.kind = kind,
                          .node = node,
                          .text = text,
                          .reads = shape_reads(node),
                          .signature = scope_signature(scope, node)};
    if (kind == ATOM_STATE)
        atom->program = scope_compile(scope, node).program;
    else
        atom->query = query_of(scope, node);
    if (kind == ATOM_EVENT) {
        atom->keeps = shape_keeps(scope->spec, node);
        gather_calls(scope, atom, node);
        atom->shortcut = shortcut_for(scope, node);
    }
    return atom;
}

static enum answer evaluate_state(struct scope *scope, struct atom *atom, const value *arguments,
                                  const struct scene *scene) {
    if (!atom->query) {
        bool holds = false;
        enum eval_result result = eval_test(atom->program, arguments, scene->current, NULL, &holds);
        if (result == EVAL_OK)
            return holds ? ANSWER_YES : ANSWER_NO;
        if (result != EVAL_INFINITE) {
            eval_describe_failure(model_evaluator(scope->model), &scope->error);
            return ANSWER_UNKNOWN;
        }
        atom->query = query_of(scope, atom->node);
    }
    struct transition still = {scene->transition.before, scene->transition.before, NULL};
    return query_holds(atom->query, arguments, &still, &scope->error);
}

enum answer atom_evaluate(struct scope *scope, struct atom *atom, const struct scene *scene) {
    if (atom->kind == ATOM_EVENT && !event_is_possible(atom, scene))
        return ANSWER_NO;
    if (atom->shortcut && shortcut_proves(scope, atom->shortcut, scene))
        return ANSWER_YES;
    const value *arguments = scope_arguments(scope, atom->signature);
    if (atom->kind == ATOM_EVENT)
        return query_holds(atom->query, arguments, &scene->transition, &scope->error);
    if (atom->kind == ATOM_ENABLED)
        return query_enabled(atom->query, arguments, scene->transition.before, &scope->error);
    struct nursery_mark mark = nursery_mark();
    struct value_limits limits = model_begin_evaluation(scope->model);
    enum answer answer = evaluate_state(scope, atom, arguments, scene);
    value_set_limits(limits);
    nursery_rewind(mark);
    return answer;
}
