/* Finds why a formula is false, and lists the values in it. */
#include "model/excerpt.h"
#include "model/refusal.h"
#include "value/print.h"
#include "json/utf8.h"

#include <ctype.h>

enum {
    MAX_VALUES = 12,
    SUMMARY_VALUES = 6,
    MAX_KEYS = 16,
    QUOTED_BYTES = 400,
    TRIED_MAX = 1 << 16
};

struct blame {
    struct model *model;
    struct scope scope;
    struct arena *arena;
    struct datum values;
    const char *with;    /* the values, for the summary */
    const char *preface; /* how the formula was come to */
    const struct ir *keys[MAX_KEYS];
    size_t key_count;
};

/* Moves the text into the arena, abridged at a character's edge. */
static const char *settle(struct arena *arena, struct text *text, size_t limit) {
    if (text->length > limit) {
        text_truncate(text, utf8_fit(text->bytes, (int)limit));
        text_add(text, "...");
    }
    const char *string = arena_strdup(arena, text_string(text));
    text_free(text);
    return string;
}

const char *arena_quote(struct arena *arena, struct span span) {
    struct text text = {0};
    if (span.source)
        span_quote(&text, span);
    return settle(arena, &text, QUOTED_BYTES);
}

const char *arena_print_value(struct arena *arena, value v) {
    struct text text = {0};
    value_print(&text, v, SUMMARY_BYTES);
    return settle(arena, &text, QUOTED_BYTES);
}

const char *arena_print_datum(struct arena *arena, const struct datum *datum) {
    struct text text = {0};
    datum_print(&text, datum);
    return settle(arena, &text, 2 * (size_t)SUMMARY_BYTES);
}

struct datum reason_at(struct arena *arena, const char *expression, struct span span) {
    struct datum reason = datum_empty(DATUM_OBJECT);
    datum_put(arena, &reason, "expression", datum_literal(expression));
    if (span.source) {
        datum_put(arena, &reason, "file", datum_string(arena, span.source->path));
        datum_put(arena, &reason, "line", datum_int(span_line(span)));
        datum_put(arena, &reason, "column", datum_int(span_column(span)));
        add_excerpt(&reason, span, arena);
    }
    return reason;
}

static value evaluate(struct blame *blame, const struct ir *node) {
    return term_try(&blame->model->terms, node, blame->scope);
}

static void show(struct blame *blame, const char *text, value v) {
    const char *printed = arena_print_value(blame->arena, v);
    if (blame->values.count == MAX_VALUES || datum_get(&blame->values, text) ||
        (strcmp(text, printed) == 0))
        return;
    datum_put(blame->arena, &blame->values, text, value_to_datum(blame->arena, v, REASON_ITEMS));
    if (blame->values.count <= SUMMARY_VALUES)
        blame->with = arena_printf(blame->arena, "%s%s%s = %s", blame->with,
                                   blame->with[0] ? ", " : ", with ", text, printed);
}

static bool is_name(const char *text) {
    bool has_letter = false;
    for (; isalnum((unsigned char)*text) || *text == '_'; text++)
        has_letter |= !isdigit((unsigned char)*text);
    return has_letter && !*text;
}

/* The keys of f[k] come last: what was found there matters more. */
static void defer_keys(struct blame *blame, const struct ir *node) {
    for (; node->kind == IR_APPLY || node->kind == IR_PRIME; node = node->operands[0])
        if (node->kind == IR_APPLY && node->operands[1]->kind != IR_LITERAL &&
            blame->key_count < MAX_KEYS)
            blame->keys[blame->key_count++] = node->operands[1];
}

static void show_parts(struct blame *blame, const struct ir *node);

static void show_values(struct blame *blame, const struct ir *node) {
    if (blame->values.count == MAX_VALUES)
        return;
    const char *text = arena_quote(blame->arena, node->span);
    bool is_place = node->kind == IR_APPLY || node->kind == IR_PRIME || is_name(text);
    bool is_call = node->kind == IR_CALL || node->kind == IR_DOMAIN ||
                   (node->kind == IR_NATIVE && ir_level(node) > LEVEL_CONSTANT);
    value found = is_place || is_call ? evaluate(blame, node) : VALUE_NONE;
    if (found)
        show(blame, text, found);
    if (found && is_place)
        defer_keys(blame, node);
    else
        show_parts(blame, node);
}

static void show_parts(struct blame *blame, const struct ir *node) {
    bool has_names = node->kind == IR_RECORD || node->kind == IR_RECORD_SET;
    for (size_t i = has_names; node->kind != IR_PRIME && i < node->count; i += 1 + has_names)
        if (node->kind != IR_APPLY || node->operands[i]->kind != IR_LITERAL)
            show_values(blame, node->operands[i]);
}

/* Shows the innermost part of the value that keeps it out of the set. */
static void show_outsider(struct blame *blame, const char *path, value v, value set) {
    enum set_shape shape = set_shape(set);
    bool of_members = shape == SET_SUBSETS && value_is_set(v) && set_is_finite(v);
    bool of_images = (shape == SET_FUNCTIONS || shape == SET_PRODUCT || shape == SET_SEQUENCES) &&
                     value_is_function(v) && !function_is_lazy(v);
    struct value_iterator keys = set_iterate(of_members  ? v
                                             : of_images ? function_domain(v)
                                                         : VALUE_EMPTY_SET);
    for (value key; (key = iterator_next(&keys));) {
        value part = of_members ? key : function_apply(v, key);
        value allowed = shape == SET_PRODUCT ? function_find(set_part(set, 0), key)
                                             : set_part(set, shape == SET_FUNCTIONS);
        if (!allowed || set_contains(allowed, part))
            continue;
        if (of_members)
            show(blame, arena_printf(blame->arena, "a member of %s", path), part);
        else
            show_outsider(
                blame,
                arena_printf(blame->arena, "%s[%s]", path, arena_print_value(blame->arena, key)),
                part, allowed);
        return;
    }
    show(blame, path, v);
}

static void show_membership(struct blame *blame, const struct ir *node) {
    value member = evaluate(blame, node->operands[0]), set = evaluate(blame, node->operands[1]);
    if (member && value_is_set(set) && (value_is_set(member) || value_is_function(member)))
        show_outsider(blame, arena_quote(blame->arena, node->operands[0]->span), member,
                      node->kind == IR_SUBSETEQ ? set_subsets(set) : set);
}

static bool borrows_span(const struct ir *node, size_t operand) {
    struct span own = node->span, other = node->operands[operand]->span;
    return own.source == other.source && own.start == other.start && own.end == other.end;
}

/* The bound of an \E and the condition of an ELSE have no text of their own. */
static const char *spell(struct arena *arena, const struct ir *node) {
    const char *text = arena_quote(arena, node->span);
    if (node->kind == IR_NOT && borrows_span(node, 0))
        return arena_printf(arena, "~(%s)", text);
    if (node->kind == IR_IN && node->operands[0]->kind == IR_BOUND && borrows_span(node, 1))
        return arena_printf(arena, "%s \\in %s", node->operands[0]->binder->name, text);
    return text;
}

static void conclude(struct blame *blame, const struct ir *node, const char *verdict,
                     struct refusal *refusal) {
    if (node->kind == IR_IN || node->kind == IR_SUBSETEQ)
        show_membership(blame, node);
    if (node->count)
        show_parts(blame, node);
    for (size_t i = 0; i < blame->key_count; i++)
        show_values(blame, blame->keys[i]);
    const char *expression = spell(blame->arena, node);
    refusal->reason = reason_at(blame->arena, expression, node->span);
    datum_put(blame->arena, &refusal->reason, "values", blame->values);
    refusal->summary =
        arena_printf(blame->arena, "%s%s %s%s", blame->preface, expression, verdict, blame->with);
}

/* How many of a formula's leading conjuncts hold. */
static size_t headway(struct blame *blame, const struct ir *node) {
    node = term_unfold(&blame->model->terms, node);
    size_t held = 0;
    while (node->kind == IR_AND && held < node->count &&
           evaluate(blame, node->operands[held]) == VALUE_TRUE)
        held++;
    return held;
}

/* Fills the quantifier's name with the member that is to blame: one that makes a \A false, or that
 * comes nearest to making an \E true. */
static bool pick_member(struct blame *blame, const struct ir *node) {
    struct unknown *bound = unknown_of(&blame->model->terms, node->binder);
    value domain = evaluate(blame, node->operands[0]), picked = VALUE_NONE;
    bool exists = node->kind == IR_EXISTS;
    if (!value_is_set(domain) || !set_is_finite(domain) ||
        (exists && set_size_bound(domain) > TRIED_MAX))
        return false;
    size_t trail = blame->model->trail.count, best = 0;
    struct value_iterator each = set_iterate(domain);
    for (value member; (exists || !picked) && (member = iterator_next(&each));) {
        cell_fill(blame->model, bound->cell, member);
        size_t score = exists ? 1 + headway(blame, node->operands[1])
                              : evaluate(blame, node->operands[1]) == VALUE_FALSE;
        cells_empty_since(blame->model, trail);
        if (score > best) {
            best = score;
            picked = member;
        }
    }
    if (!picked)
        return false;
    cell_fill(blame->model, bound->cell, picked);
    if (exists && !blame->preface[0])
        blame->preface =
            arena_printf(blame->arena, "no %s in %s will do; for the nearest, ", bound->name,
                         arena_quote(blame->arena, node->operands[0]->span));
    return true;
}

/* The part of a false formula that makes it so, or NULL if it is the cause itself. */
static const struct ir *false_part(struct blame *blame, const struct ir *node) {
    switch (node->kind) {
    case IR_CALL:
    case IR_LET:
        return term_open(&blame->model->terms, node);
    case IR_AND:
        for (size_t i = 0; i < node->count; i++)
            if (evaluate(blame, node->operands[i]) == VALUE_FALSE)
                return node->operands[i];
        return NULL;
    case IR_IMPLIES:
        if (blame->key_count < MAX_KEYS)
            blame->keys[blame->key_count++] = node->operands[0];
        return node->operands[1];
    case IR_BOX_ACTION:
        return node->operands[0];
    case IR_IF:
    case IR_CASE:
        for (size_t i = 0; i + 1 < node->count; i += 2)
            if (evaluate(blame, node->operands[i]) == VALUE_TRUE)
                return node->operands[i + 1];
        return node->count % 2 ? node->operands[node->count - 1] : NULL;
    case IR_FORALL:
    case IR_EXISTS:
        return pick_member(blame, node) ? node->operands[1] : NULL;
    default:
        return NULL;
    }
}

static struct blame new_blame(struct model *model, struct scope scope, struct arena *arena) {
    return (struct blame){model, scope, arena, datum_empty(DATUM_OBJECT), "", "", {0}, 0};
}

void blame_formula(struct model *model, const struct ir *formula, struct scope scope,
                   struct arena *arena, struct refusal *refusal) {
    struct blame blame = new_blame(model, scope, arena);
    size_t trail = model->trail.count;
    for (const struct ir *part; (part = false_part(&blame, formula)) && part->kind != IR_LITERAL;)
        formula = part;
    conclude(&blame, formula, "is false", refusal);
    cells_empty_since(model, trail);
}

void blame_as_written(struct model *model, const struct ir *formula, const char *verdict,
                      struct scope scope, struct arena *arena, struct refusal *refusal) {
    struct blame blame = new_blame(model, scope, arena);
    conclude(&blame, formula, verdict, refusal);
}
