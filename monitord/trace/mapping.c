#include "trace/mapping.h"

#include "base/spelling.h"
#include "syntax/mon.h"
#include "syntax/parse.h"
#include "trace/fields.h"

struct label_rule {
    struct datum label, action;
    struct selector *args; /* NULL: they stay */
};

struct mapping {
    struct selectors selectors; /* its arena holds the .mon too */
    struct selector *when, *fields[FIELD_COUNT];
    VECTOR(struct label_rule) labels;
};

static const struct label_rule *find_rule(const struct mapping *mapping,
                                          const struct datum *label) {
    for (size_t i = 0; i < mapping->labels.count; i++)
        if (datum_identical(&mapping->labels.items[i].label, label))
            return &mapping->labels.items[i];
    return NULL;
}

/* A string, or a name with the instances before it. */
static struct datum label_of(const struct ast *ast, struct arena *arena) {
    if (ast->kind == AST_STRING || ast->kind == AST_NUMBER)
        return ast->kind == AST_STRING ? datum_literal(ast->text) : datum_int(ast->number);
    if (ast->kind != AST_APPLY)
        return datum_empty(DATUM_NULL);
    const char *name = ast->name.text;
    for (; ast->qualifier && ast->qualifier->kind == AST_APPLY; ast = ast->qualifier)
        name = arena_printf(arena, "%s!%s", ast->qualifier->name.text, name);
    return datum_literal(name);
}

/* label = Action, or label = Action(selectors) */
static bool add_label_rule(struct mapping *mapping, const struct ast *ast, struct error *error) {
    struct label_rule rule = {0};
    const struct ast *call = NULL;
    if (ast->kind == AST_APPLY && strcmp(ast->name.text, "=") == 0 && ast->args.count == 2) {
        call = ast->args.items[1];
        rule.label = label_of(ast->args.items[0], &mapping->selectors.arena);
        rule.action = label_of(call, &mapping->selectors.arena);
    }
    if (!call || rule.label.kind == DATUM_NULL || rule.action.kind != DATUM_STRING)
        return span_fail(error, ast->span, "expected something like: read = Read(value)");
    if (find_rule(mapping, &rule.label))
        return span_fail(error, ast->args.items[0]->span, "this label already has a LOG label");
    const struct ast tuple = {.kind = AST_TUPLE, .span = call->span, .args = call->args};
    if (call->args.count && !(rule.args = selector_compile(&mapping->selectors, &tuple, error)))
        return false;
    vector_push(&mapping->labels, rule);
    return true;
}

static bool refuse_field(const struct ast_name *field, struct error *error) {
    struct spelling spelling = {.written = field->text};
    spelling_offer(&spelling, "when");
    spelling_offer(&spelling, "label");
    for (enum field known = 0; known < FIELD_COUNT; known++)
        spelling_offer(&spelling, field_name(known));
    if (spelling.nearest)
        return span_fail(error, field->span, "an event has no field %s: did you mean %s?",
                         field->text, spelling.nearest);
    return span_fail(error, field->span, "expected when, label, or a field of an event");
}

static bool add_statement(struct mapping *mapping, const struct mon_log *log, struct error *error) {
    struct datum name = datum_literal(log->field.text);
    bool is_label = strcmp(name.string, "label") == 0, is_when = strcmp(name.string, "when") == 0;
    enum field field = field_named(&name);
    if (!is_label && !is_when && field == FIELD_COUNT)
        return refuse_field(&log->field, error);
    const struct ast *ast = parse_expression(&mapping->selectors.arena, log->span, error);
    if (!ast || is_label)
        return ast && add_label_rule(mapping, ast, error);
    struct selector **slot = is_when ? &mapping->when : &mapping->fields[field];
    if (*slot)
        return span_fail(error, log->field.span, "LOG %s is given twice", name.string);
    return (*slot = selector_compile(&mapping->selectors, ast, error)) != NULL;
}

static bool read_statements(struct mapping *mapping, const struct trace_options *options,
                            struct error *error) {
    struct arena *arena = &mapping->selectors.arena;
    const char *path =
        options->monitor ? options->monitor : source_path_beside(arena, options->spec, ".mon");
    const struct source *source;
    enum host_read result = source_read(arena, options->host, path, &source, error);
    if (result != HOST_READ_OK)
        return result == HOST_READ_ABSENT && !options->monitor;
    const struct mon *mon = parse_mon(arena, source, error);
    for (size_t i = 0; mon && i < mon->logs.count; i++)
        if (!add_statement(mapping, &mon->logs.items[i], error))
            return false;
    return mon != NULL;
}

struct mapping *mapping_load(const struct trace_options *options, struct error *error) {
    struct mapping *mapping = must_zalloc(sizeof *mapping);
    if ((!options->monitor && !options->spec) || read_statements(mapping, options, error))
        return mapping;
    mapping_free(mapping);
    return NULL;
}

void mapping_free(struct mapping *mapping) {
    selectors_free(&mapping->selectors);
    vector_free(&mapping->labels);
    free(mapping);
}

bool mapping_describes_log(const struct mapping *mapping) {
    return mapping->fields[FIELD_ACTION] || mapping->fields[FIELD_AFTER] ||
           mapping->fields[FIELD_BEFORE] || mapping->fields[FIELD_UPDATES];
}

bool mapping_has_label(const struct mapping *mapping, const struct datum *label) {
    return find_rule(mapping, label) != NULL;
}

bool mapping_selects(struct mapping *mapping, const struct subject *subject, bool *counts,
                     struct error *error) {
    struct selector *test = mapping->when ? mapping->when : mapping->fields[FIELD_ACTION];
    struct datum result = datum_bool(true);
    if (test && !selector_evaluate(test, subject, &result, error))
        return false;
    *counts = selector_result_holds(&result);
    return true;
}

bool mapping_may_select(const struct mapping *mapping, const char *line) {
    struct selector *const *fields = mapping->fields;
    return selector_is_named_in(fields[FIELD_ACTION], line) ||
           selector_is_named_in(fields[FIELD_BEFORE], line) ||
           selector_is_named_in(fields[FIELD_AFTER], line) ||
           selector_is_named_in(fields[FIELD_UPDATES], line);
}

void document_set(struct arena *arena, struct datum *document, const char *key,
                  struct datum value) {
    struct datum *member = (struct datum *)datum_get(document, key);
    if (!member) {
        size_t count = datum_item_count(document);
        struct datum *items = arena_alloc(arena, (count + 2) * sizeof *items);
        if (count)
            memcpy(items, document->items, count * sizeof *items);
        items[count] = datum_literal(key);
        member = &items[count + 1];
        document->items = items;
        document->count++;
    }
    *member = value;
}

bool mapping_relabel(struct mapping *mapping, const struct subject *subject, struct datum *document,
                     struct error *error) {
    const struct datum *label = datum_get(document, "action");
    const struct label_rule *rule = label ? find_rule(mapping, label) : NULL;
    struct datum args;
    if (!rule)
        return true;
    document_set(subject->arena, document, "action", rule->action);
    if (!rule->args)
        return true;
    if (!selector_evaluate(rule->args, subject, &args, error))
        return false;
    document_set(subject->arena, document, "args", args);
    return true;
}

/* A section's `time` stands for whichever of its ends is not given. */
static void spread_time(struct arena *arena, struct datum *document) {
    static const char *const ends[] = {"acquire", "release"};
    const struct datum *time = datum_get(document, "time");
    const struct datum *type = datum_get(document, "type");
    struct datum section = datum_literal("section");
    if (!time || (type && !datum_identical(type, &section)))
        return;
    struct datum instant = *time;
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        if (!datum_get(document, ends[i]))
            document_set(arena, document, ends[i], instant);
}

bool mapping_fill(struct mapping *mapping, const struct subject *subject, struct datum *document,
                  struct error *error) {
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        struct datum value;
        if (!mapping->fields[field])
            continue;
        if (!selector_evaluate(mapping->fields[field], subject, &value, error))
            return false;
        if (!selector_result_is_missing(&value))
            document_set(subject->arena, document, field_name(field), value);
    }
    spread_time(subject->arena, document);
    return mapping_relabel(mapping, subject, document, error);
}

struct datum mapping_unused_paths(const struct mapping *mapping, struct arena *arena) {
    return selectors_unused_paths(&mapping->selectors, arena);
}
