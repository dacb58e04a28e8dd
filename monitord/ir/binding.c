/* Reduces the forms that bind several names, or tuples, to nodes that bind one. */
#include "ir/loader.h"

/* One name or tuple, and the set that it ranges over. */
struct pattern {
    ast_names names;
    bool is_tuple;
    const struct ir *set;
    const struct ir_binder *binder;
};

struct binding {
    struct loader *loader;
    const struct scope *scope;
    struct span span;
    VECTOR(struct pattern) patterns;
    VECTOR(const struct ir_definition *) parts;
};

static void add_name(struct binding *binding, const struct ast_name *name, const struct ir *set) {
    vector_push(&binding->patterns, (struct pattern){.names = {name, 1}, .set = set});
}

static void add_bound(struct binding *binding, const struct ast_bound *bound, bool may_flatten) {
    const struct ir *set = resolve(binding->loader, binding->scope, bound->set);
    bool flattens = may_flatten && set->kind == IR_PRODUCT && set->count == bound->names.count;
    if (bound->is_tuple && !flattens) {
        vector_push(&binding->patterns, (struct pattern){bound->names, true, .set = set});
        return;
    }
    for (size_t i = 0; i < bound->names.count; i++)
        add_name(binding, &bound->names.items[i], bound->is_tuple ? set->operands[i] : set);
}

static const struct ir *element(struct binding *binding, const struct ir *tuple, size_t index,
                                struct span span) {
    struct spec *spec = binding->loader->spec;
    return ir_binary(spec, IR_APPLY, span, tuple,
                     ir_literal(spec, span, value_int((int64_t)index + 1)));
}

static void define_part(struct binding *binding, struct ast_name name, const struct ir *body) {
    struct spec *spec = binding->loader->spec;
    struct ir_definition *part = definition_open(
        spec, (struct ir_definition){.name = name.text, .span = name.span, .is_local = true});
    definition_close(spec, part, body);
    vector_push(&binding->parts, part);
    binding->scope =
        scope_alias(binding->loader, binding->scope, name, ir_call(spec, name.span, part, NULL));
}

static void define_pattern(struct binding *binding, const struct pattern *pattern,
                           const struct ir *whole) {
    for (size_t i = 0; i < pattern->names.count; i++) {
        struct ast_name name = pattern->names.items[i];
        define_part(binding, name,
                    pattern->is_tuple ? element(binding, whole, i, name.span) : whole);
    }
}

/* A tuple's binder is named as it would be written: <<x, y>>. */
static const struct ir_binder *tuple_binder(struct binding *binding, const struct pattern *patterns,
                                            size_t count) {
    struct text name = {0};
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < patterns[i].names.count; j++)
            text_printf(&name, "%s%s", name.length ? ", " : "<<", patterns[i].names.items[j].text);
    text_add(&name, ">>");
    const struct ir_binder *binder =
        ir_new_binder(binding->loader->spec, text_string(&name), patterns->names.items->span);
    text_free(&name);
    return binder;
}

static void bind_pattern(struct binding *binding, struct pattern *pattern) {
    struct spec *spec = binding->loader->spec;
    if (pattern->is_tuple) {
        pattern->binder = tuple_binder(binding, pattern, 1);
        define_pattern(binding, pattern, ir_bound(spec, pattern->binder->span, pattern->binder));
    } else {
        pattern->binder = binder_new(spec, pattern->names.items[0]);
        binding->scope = scope_bind(binding->loader, binding->scope, pattern->binder);
    }
}

/* Leaves one pattern, which ranges over the product of the sets. */
static void bind_product(struct binding *binding) {
    struct spec *spec = binding->loader->spec;
    struct pattern *patterns = binding->patterns.items;
    const struct ir_binder *binder = tuple_binder(binding, patterns, binding->patterns.count);
    const struct ir *whole = ir_bound(spec, binder->span, binder);
    ir_list sets = {0};
    VECTOR_EACH(pattern, &binding->patterns) {
        define_pattern(binding, pattern,
                       element(binding, whole, sets.count, pattern->names.items->span));
        vector_push(&sets, pattern->set);
    }
    patterns->binder = binder;
    patterns->set = ir_node(spec, IR_PRODUCT, binding->span, sets.items, sets.count);
    binding->patterns.count = 1;
    vector_free(&sets);
}

static const struct ir *bind_and_resolve(struct binding *binding, enum ir_kind kind,
                                         const struct ast *syntax) {
    struct spec *spec = binding->loader->spec;
    if (binding->patterns.count > 1 && (kind == IR_FUNCTION || kind == IR_SET_MAP))
        bind_product(binding);
    else
        VECTOR_EACH(pattern, &binding->patterns)
            bind_pattern(binding, pattern);
    const struct ir *body = resolve(binding->loader, binding->scope, syntax);
    for (size_t i = binding->parts.count; i--;)
        body = ir_let(spec, body->span, binding->parts.items[i], body);
    for (size_t i = binding->patterns.count; i--;) {
        const struct pattern *pattern = &binding->patterns.items[i];
        body = ir_binding(spec, kind, binding->span, pattern->binder, pattern->set, body);
    }
    return body;
}

const struct ir *resolve_binding(struct loader *loader, const struct scope *scope,
                                 enum ir_kind kind, struct span span, ast_bounds bounds,
                                 const struct ast *body) {
    size_t names = 0;
    for (size_t i = 0; i < bounds.count; i++) {
        names += bounds.items[i].names.count;
        if (!bounds.items[i].set && kind == IR_CHOOSE)
            return unsupported(loader, span,
                               "an unbounded CHOOSE is not supported; give its definition a "
                               "model value in the .cfg");
        if (!bounds.items[i].set)
            return unsupported(loader, span, "an unbounded quantifier is not supported");
    }
    if (names > AST_MAX_DEPTH)
        return unsupported(loader, span, "too many names are bound here");
    struct binding binding = {.loader = loader, .scope = scope, .span = span};
    for (size_t i = 0; i < bounds.count; i++)
        add_bound(&binding, &bounds.items[i], kind == IR_FORALL || kind == IR_EXISTS);
    const struct ir *node = bind_and_resolve(&binding, kind, body);
    vector_free(&binding.patterns);
    vector_free(&binding.parts);
    return node;
}
