#include "fixture.h"

#include <string.h>

int fixture_setup(void **state) {
    *state = must_zalloc(sizeof(struct fixture));
    return 0;
}

int fixture_teardown(void **state) {
    struct fixture *fixture = *state;
    arena_free(&fixture->arena);
    free(fixture);
    return 0;
}

const struct source *source_of(struct fixture *fixture, const char *text) {
    return source_decode(&fixture->arena, "T", text, strlen(text), &fixture->error);
}

const struct ast *expression_of(struct fixture *fixture, const char *text) {
    const struct source *source = source_of(fixture, text);
    return parse_expression(&fixture->arena, (struct span){source, 0, source->length},
                            &fixture->error);
}

static const char *const heads[] = {[AST_AND] = "and",
                                    [AST_OR] = "or",
                                    [AST_PRODUCT] = "product",
                                    [AST_IF] = "if",
                                    [AST_CASE] = "case",
                                    [AST_LET] = "let",
                                    [AST_LAMBDA] = "lambda",
                                    [AST_LABEL] = "label",
                                    [AST_FORALL] = "all",
                                    [AST_EXISTS] = "some",
                                    [AST_TEMPORAL_FORALL] = "ALL",
                                    [AST_TEMPORAL_EXISTS] = "SOME",
                                    [AST_CHOOSE] = "choose",
                                    [AST_SET] = "set",
                                    [AST_SET_FILTER] = "filter",
                                    [AST_SET_MAP] = "map",
                                    [AST_TUPLE] = "tuple",
                                    [AST_FUNCTION] = "function",
                                    [AST_FUNCTION_SET] = "functions",
                                    [AST_INDEX] = "index",
                                    [AST_RECORD] = "record",
                                    [AST_RECORD_SET] = "records",
                                    [AST_EXCEPT] = "except",
                                    [AST_BOX_ACTION] = "box",
                                    [AST_ANGLE_ACTION] = "angle",
                                    [AST_WEAK_FAIR] = "wf",
                                    [AST_STRONG_FAIR] = "sf",
                                    [AST_AT] = "@",
                                    [AST_BAD_NUMBER] = "bad-number"};

static void add_tree(struct text *out, const struct ast *node);
static void add_units(struct text *out, ast_units units);

static void add_names(struct text *out, ast_names names) {
    for (size_t i = 0; i < names.count; i++) {
        text_printf(out, " %s", names.items[i].text);
        if (names.items[i].arity)
            text_printf(out, "/%u", names.items[i].arity);
    }
}

static void add_trees(struct text *out, ast_list list) {
    for (size_t i = 0; i < list.count; i++) {
        text_add_char(out, ' ');
        add_tree(out, list.items[i]);
    }
}

static void add_bounds(struct text *out, ast_bounds bounds) {
    for (size_t i = 0; i < bounds.count; i++) {
        const struct ast_bound *bound = &bounds.items[i];
        text_add(out, bound->is_tuple ? " [tuple" : " [each");
        add_names(out, bound->names);
        add_trees(out, (ast_list){&bound->set, bound->set != NULL});
        text_add_char(out, ']');
    }
}

static void add_head(struct text *out, const struct ast *node) {
    if (node->qualifier) {
        add_tree(out, node->qualifier);
        text_add_char(out, '!');
    }
    if (node->kind == AST_NUMBER)
        text_printf(out, "%lld", (long long)node->number);
    else if (node->kind == AST_STRING)
        text_printf(out, "\"%s\"", node->text);
    else if (heads[node->kind])
        text_add(out, heads[node->kind]);
    else
        text_add(out, node->kind == AST_SUBEXPRESSION ? node->text : node->name.text);
}

static void add_tree(struct text *out, const struct ast *node) {
    text_add(out, node->args.count ? "(" : "");
    add_head(out, node);
    add_names(out, (ast_names){&node->name, node->kind == AST_LABEL});
    add_names(out, node->names);
    add_bounds(out, node->bounds);
    add_units(out, node->units);
    add_trees(out, node->args);
    for (size_t i = 0; i < node->updates.count; i++) {
        text_add(out, " [at");
        add_trees(out, node->updates.items[i].path);
        add_trees(out, (ast_list){&node->updates.items[i].value, 1});
        text_add_char(out, ']');
    }
    text_add(out, node->args.count ? ")" : "");
}

static void add_instance(struct text *out, const struct ast_instance *instance) {
    add_names(out, (ast_names){&instance->module, instance->module.text != NULL});
    for (size_t i = 0; i < instance->substitutions.count; i++) {
        text_printf(out, " %s<-", instance->substitutions.items[i].name.text);
        add_tree(out, instance->substitutions.items[i].value);
    }
}

static void add_units(struct text *out, ast_units units) {
    static const char *const kinds[] = {"constants", "variables", "recursive",      "operator",
                                        "function",  "instance",  "named-instance", "assume",
                                        "theorem",   "module"};
    for (size_t i = 0; i < units.count; i++) {
        const struct ast_unit *unit = &units.items[i];
        text_printf(out, " {%s%s", unit->is_local ? "local " : "", kinds[unit->kind]);
        add_names(out, (ast_names){&unit->name, unit->name.text != NULL});
        add_names(out, unit->names);
        add_bounds(out, unit->bounds);
        add_instance(out, &unit->instance);
        add_trees(out, (ast_list){&unit->body, unit->body != NULL});
        if (unit->module) {
            text_printf(out, " %s", unit->module->name.text);
            add_units(out, unit->module->units);
        }
        text_add_char(out, '}');
    }
}

static const char *finish(struct fixture *fixture, struct text *text) {
    const char *copy = arena_strdup(&fixture->arena, text_string(text));
    text_free(text);
    return copy + (*copy == ' ');
}

const char *tree_text(struct fixture *fixture, const struct ast *node) {
    struct text text = {0};
    add_tree(&text, node);
    return finish(fixture, &text);
}

const char *units_text(struct fixture *fixture, ast_units units) {
    struct text text = {0};
    add_units(&text, units);
    return finish(fixture, &text);
}

const char *names_text(struct fixture *fixture, ast_names names) {
    struct text text = {0};
    add_names(&text, names);
    return finish(fixture, &text);
}

const char *quoted(struct fixture *fixture, struct span span) {
    struct text text = {0};
    span_quote(&text, span);
    return finish(fixture, &text);
}

void check_examples(struct fixture *fixture, example_reader *read, const struct example *examples,
                    size_t count) {
    size_t wrong = 0;
    for (size_t i = 0; i < count; i++) {
        const char *found = read(fixture, examples[i].input);
        const char *message = fixture->error.message;
        if (!found)
            found = arena_strndup(&fixture->arena, message, strcspn(message, "\n"));
        if (strcmp(found, examples[i].expected) != 0) {
            print_error("%s\n  gave     %s\n  expected %s\n", examples[i].input, found,
                        examples[i].expected);
            wrong++;
        }
    }
    assert_int_equal(wrong, 0);
}
