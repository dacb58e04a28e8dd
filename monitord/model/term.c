#include "model/term.h"

#include "base/hash.h"

struct spared {
    uint64_t open; /* a bit for each of the term's needs */
    struct term *term;
    const struct spared *next;
};

void terms_begin(struct terms *terms, struct spec *spec, struct evaluator *evaluator) {
    size_t count = spec->variables.count;
    *terms = (struct terms){.spec = spec, .evaluator = evaluator};
    terms->variables = arena_alloc(&spec->arena, count * sizeof *terms->variables);
    terms->cells = arena_zalloc(&spec->arena, count * sizeof *terms->cells);
    for (uint32_t i = 0; i < count; i++)
        terms->variables[i] = (struct unknown){
            .cell = &terms->cells[i], .name = spec->variables.items[i].name, .variable = i};
}

void terms_free(struct terms *terms) {
    struct term *term;
    TABLE_EACH(term, &terms->by_node)
        value_release(term->constant);
    table_free(&terms->by_node);
    table_free(&terms->by_binder);
}

struct unknown *unknown_of(struct terms *terms, const struct ir_binder *binder) {
    uint64_t hash = hash_word((uintptr_t)binder);
    struct unknown *unknown = table_find(&terms->by_binder, hash, NULL, NULL);
    if (!unknown) {
        unknown = arena_alloc(&terms->spec->arena, sizeof *unknown);
        *unknown = (struct unknown){.cell = &unknown->held, .name = binder->name, .binder = binder};
        table_add(&terms->by_binder, hash, unknown);
    }
    return unknown;
}

bool ir_is_closed(const struct ir *node) {
    return ir_level(node) == LEVEL_CONSTANT && !node->summary.free_count && !node->summary.impure;
}

static bool is_at_hand(const struct ir *node) {
    return node->kind == IR_BOUND || node->kind == IR_VARIABLE || ir_is_closed(node);
}

struct term *term_of(struct terms *terms, const struct ir *node) {
    uint64_t hash = hash_word((uintptr_t)node);
    struct term *term = table_find(&terms->by_node, hash, NULL, NULL);
    if (term)
        return term;
    struct arena *arena = &terms->spec->arena;
    term = arena_alloc(arena, sizeof *term);
    *term = (struct term){.node = node, .need_count = node->summary.free_count};
    term->needs = arena_alloc(arena, term->need_count * sizeof *term->needs);
    for (size_t i = 0; i < term->need_count; i++)
        term->needs[i] = unknown_of(terms, node->summary.free[i]);
    if (term->need_count > terms->argument_capacity) {
        terms->argument_capacity = 2 * (size_t)term->need_count;
        terms->arguments = arena_alloc(arena, terms->argument_capacity * sizeof(value));
    }
    table_add(&terms->by_node, hash, term);
    term->cell = node->kind == IR_BOUND ? term->needs[0]->cell
                 : ir_is_closed(node)   ? &term->constant
                                        : NULL;
    if ((node->kind == IR_EQUAL || node->kind == IR_NOT_EQUAL) && is_at_hand(node->operands[0]) &&
        is_at_hand(node->operands[1]))
        for (size_t i = 0; i < 2; i++)
            term->sides[i] = term_of(terms, node->operands[i]);
    return term;
}

static bool gather_arguments(struct terms *terms, struct term *term) {
    for (size_t i = 0; i < term->need_count; i++)
        if (!(terms->arguments[i] = term->needs[i]->held)) {
            terms->missing = term->needs[i];
            return false;
        }
    if (!term->program)
        term->program = eval_compile(terms->evaluator, PROGRAM_EXPRESSION, term->node,
                                     term->node->summary.free, term->need_count);
    return true;
}

static enum eval_result note_failure(struct terms *terms, enum eval_result result) {
    if (result == EVAL_CUT_SHORT)
        value_fail_again();
    if (result == EVAL_UNSET)
        terms->missing = &terms->variables[eval_failed_node(terms->evaluator)->variable];
    return result;
}

enum eval_result term_compute(struct terms *terms, struct term *term, struct scope scope,
                              value *result) {
    if (!gather_arguments(terms, term))
        return EVAL_UNSET;
    enum eval_result outcome =
        eval_run(term->program, terms->arguments, scope.current, scope.next, result);
    if (outcome != EVAL_OK)
        return note_failure(terms, outcome);
    if (term->cell == &term->constant)
        *result = term->constant = value_keep(*result);
    return EVAL_OK;
}

enum eval_result term_decide(struct terms *terms, struct term *term, struct scope scope,
                             bool *holds) {
    for (size_t i = 0; !term->program && term->sides[0] && i < 2; i++)
        term_try(terms, term->sides[i]->node, scope); /* so that a constant is at hand next time */
    if (!gather_arguments(terms, term))
        return EVAL_UNSET;
    enum eval_result outcome =
        eval_test(term->program, terms->arguments, scope.current, scope.next, holds);
    return outcome == EVAL_OK ? EVAL_OK : note_failure(terms, outcome);
}

value term_try(struct terms *terms, const struct ir *node, struct scope scope) {
    value result;
    enum eval_result outcome = term_evaluate(terms, term_of(terms, node), scope, &result);
    return outcome == EVAL_OK ? result : VALUE_NONE;
}

struct term *term_sparing(struct terms *terms, struct term *term) {
    enum { MAX_SPARED = 64 };
    const struct ir_binder *binders[MAX_SPARED];
    uint64_t open = 0;
    size_t count = 0;
    for (size_t i = 0; i < term->need_count && i < MAX_SPARED; i++)
        if (!term->needs[i]->held) {
            open |= (uint64_t)1 << i;
            binders[count++] = term->needs[i]->binder;
        }
    if (!open)
        return term;
    for (const struct spared *known = term->spared; known; known = known->next)
        if (known->open == open)
            return known->term;
    struct spec *spec = terms->spec;
    struct span span = term->node->span;
    const struct ir *nothing = ir_literal(spec, span, VALUE_EMPTY_SEQUENCE);
    const struct ir *failing[MAX_SPARED];
    for (size_t i = 0; i < count; i++)
        failing[i] = ir_binary(spec, IR_APPLY, span, nothing, nothing);
    const struct ir *node = ir_substitute(spec, term->node, binders, failing, count);
    struct spared made = {open, term_of(terms, node), term->spared};
    term->spared = arena_copy(&spec->arena, &made, sizeof made);
    return made.term;
}

/* An argument takes its parameter's name, so that an explanation speaks as the body does. A formula
 * stays where it was written, since it may be the conjunct to blame. */
static const struct ir *renamed(struct spec *spec, const struct ir *argument,
                                const struct ir_binder *parameter) {
    enum ir_kind kind = argument->kind;
    bool is_formula = kind == IR_FORALL || kind == IR_EXISTS ||
                      (kind >= IR_AND && kind <= IR_SUBSETEQ) ||
                      (kind >= IR_LESS && kind <= IR_GREATER_EQUAL);
    if (is_formula || parameter->arity || !parameter->span.source)
        return argument;
    struct ir *copy = arena_copy(&spec->arena, argument, sizeof *argument);
    copy->span = parameter->span;
    return copy;
}

static const struct ir *open_call(struct spec *spec, const struct ir *call) {
    const struct ir_definition *callee = call->definition;
    if (!call->count)
        return callee->body;
    const struct ir **arguments = arena_alloc(&spec->arena, call->count * sizeof *arguments);
    for (size_t i = 0; i < call->count; i++)
        arguments[i] = renamed(spec, call->operands[i], callee->parameters[i]);
    return ir_substitute(spec, callee->body, callee->parameters, arguments, call->count);
}

static const struct ir *open_prime(struct terms *terms, const struct ir *node) {
    struct spec *spec = terms->spec;
    const struct ir *inner = term_unfold(terms, node->operands[0]);
    if (ir_level(inner) == LEVEL_CONSTANT)
        return inner;
    if (inner->kind != IR_TUPLE && inner->kind != IR_RECORD && inner->kind != IR_APPLY)
        return inner == node->operands[0] ? NULL : ir_unary(spec, IR_PRIME, node->span, inner);
    const struct ir **parts = arena_alloc(&spec->arena, inner->count * sizeof *parts);
    for (size_t i = 0; i < inner->count; i++) {
        const struct ir *part = inner->operands[i];
        bool is_constant = ir_level(part) == LEVEL_CONSTANT;
        parts[i] = is_constant ? part : ir_unary(spec, IR_PRIME, part->span, part);
    }
    return ir_node(spec, inner->kind, node->span, parts, inner->count);
}

static const struct ir *open_except(struct spec *spec, const struct ir *node) {
    const struct ir *old =
        ir_binary(spec, IR_APPLY, node->span, node->operands[0], node->operands[1]);
    return ir_substitute(spec, node->operands[2], &node->binder, &old, 1);
}

const struct ir *term_open(struct terms *terms, const struct ir *node) {
    if (node->kind == IR_LET)
        return node->operands[0];
    bool is_call = node->kind == IR_CALL && !node->definition->is_recursive;
    if (!is_call && node->kind != IR_PRIME && node->kind != IR_EXCEPT)
        return NULL;
    struct term *term = term_of(terms, node);
    if (!term->opened)
        term->opened = is_call                  ? open_call(terms->spec, node)
                       : node->kind == IR_PRIME ? open_prime(terms, node)
                                                : open_except(terms->spec, node);
    return term->opened;
}

const struct ir *term_unfold(struct terms *terms, const struct ir *node) {
    for (const struct ir *inner; node->kind != IR_EXCEPT && (inner = term_open(terms, node));)
        node = inner;
    return node;
}

bool term_is_variable(struct terms *terms, const struct ir *node, bool primed, uint32_t *variable) {
    if (ir_level(node) != (primed ? LEVEL_ACTION : LEVEL_STATE))
        return false;
    node = term_unfold(terms, node);
    if (primed && node->kind == IR_PRIME)
        node = node->operands[0];
    if (node->kind != IR_VARIABLE)
        return false;
    *variable = node->variable;
    return true;
}

bool ir_is_native(const struct ir *node, const char *name) {
    return node->kind == IR_NATIVE && strcmp(node->native->name, name) == 0;
}
