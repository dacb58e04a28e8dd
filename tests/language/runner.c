/* Runs small TLA+ modules that say in comments what they must give.
 *
 *   language_runner INCLUDE_FOLDER FILE...
 *
 * These comments are about the definition that last began in column one:
 *   \* value: V        it has this value, as printed, in the first initial state if there is one
 *   \* error: TEXT     evaluating it fails with a message that holds the text
 *   \* steps: V        as an action from that state, it leads to this set of tuples of variables
 *   \* step error: TEXT
 * These are about the module:
 *   \* cfg: LINE       a line of its .cfg
 *   \* refused: TEXT   loading it fails with a message that holds the text
 *   \* initial: V      the set of its initial states
 *   \* parts: TEXT     how many formulas of each kind its SPECIFICATION and PROPERTYs gave */
#include "disk.h"
#include "eval/eval.h"
#include "stdlib/stdlib.h"
#include "value/print.h"
#include "value/sequence.h"

#include <ctype.h>
#include <stdio.h>

enum { MAX_BYTES = 32 << 20, MAX_LINE = 1 << 16, MAX_NAME = 64 };

struct module_test {
    const char *path;
    struct text config;
    struct spec *spec;
    struct evaluator *evaluator;
    struct error refusal;
    VECTOR(value) states; /* kept tuples, from the latest enumeration */
    value *first_state;
    char definition[MAX_NAME];
    unsigned line, checks, failures;
};

static enum host_read read_file(void *context, const char *path, struct text *bytes,
                                struct error *error) {
    const struct module_test *test = context;
    if (!strcmp(path, "test.cfg")) {
        text_add(bytes, text_string(&test->config));
        return HOST_READ_OK;
    }
    return read_from_disk(NULL, path, bytes, error);
}

static void forget_states(struct module_test *test) {
    VECTOR_EACH(state, &test->states)
        value_release(*state);
    vector_free(&test->states);
}

static bool take_state(void *context, const value *next) {
    struct module_test *test = context;
    size_t count = test->spec->variables.count;
    value *shown = nursery_values(count);
    for (size_t i = 0; i < count; i++)
        shown[i] = next[i] ? next[i] : value_cstring("open");
    vector_push(&test->states, value_keep(sequence_of(shown, count)));
    return true;
}

static bool describe_failure(struct module_test *test, struct text *out) {
    struct error error;
    eval_describe_failure(test->evaluator, &error);
    text_add(out, error.message);
    return false;
}

/* These two print the result, or else the failure and give false. */

static bool show_states(struct module_test *test, enum program_kind kind, const struct ir *node,
                        struct text *out) {
    forget_states(test);
    struct program *program = eval_compile(test->evaluator, kind, node, NULL, 0);
    if (eval_enumerate(program, NULL, test->first_state, NULL, take_state, test) != EVAL_OK)
        return describe_failure(test, out);
    struct value_list states = {0};
    VECTOR_EACH(state, &test->states)
        value_list_push(&states, *state);
    value_print(out, set_of(states.items, states.count), VALUE_UNABRIDGED);
    return true;
}

static bool show_definition(struct module_test *test, bool as_action, struct text *out) {
    struct error error;
    const struct ir_definition *definition = spec_definition(test->spec, test->definition, &error);
    if (!definition || definition->arity) {
        text_add(out, definition ? "the definition takes arguments" : error.message);
        return false;
    }
    const struct ir *call = ir_call(test->spec, definition->span, definition, NULL);
    if (as_action)
        return show_states(test, PROGRAM_ACTION, call, out);
    struct program *program = eval_compile(test->evaluator, PROGRAM_EXPRESSION, call, NULL, 0);
    value result;
    if (eval_run(program, NULL, test->first_state, NULL, &result) != EVAL_OK)
        return describe_failure(test, out);
    value_print(out, value_settle(result), VALUE_UNABRIDGED);
    return true;
}

static bool show_parts(const struct spec *spec, struct text *out) {
    text_printf(out, "%zu fairness, %zu initial, %zu state, %zu action, %zu temporal",
                spec->fairness.count, spec->initial_properties.count, spec->state_properties.count,
                spec->action_properties.count, spec->temporal_properties.count);
    return true;
}

static bool show(struct module_test *test, const char *keyword, struct text *out) {
    if (!test->spec) {
        text_add(out, test->refusal.message);
        return false;
    }
    if (!strcmp(keyword, "refused"))
        return true;
    if (!strcmp(keyword, "parts"))
        return show_parts(test->spec, out);
    if (!strcmp(keyword, "initial") && test->spec->init)
        return show_states(test, PROGRAM_INITIAL, test->spec->init, out);
    return show_definition(test, !strncmp(keyword, "step", 4), out);
}

static void check(struct module_test *test, const char *keyword, const char *expected) {
    bool is_refusal = !strcmp(keyword, "refused");
    bool must_fail = is_refusal || strstr(keyword, "error");
    struct text found = {0};
    struct nursery_mark mark = nursery_mark();
    bool has_failed = !show(test, keyword, &found);
    nursery_rewind(mark);
    bool matches = must_fail ? strstr(text_string(&found), expected) != NULL
                             : !strcmp(text_string(&found), expected);
    test->checks++;
    if (has_failed != must_fail || !matches || is_refusal != !test->spec) {
        printf("%s:%u: expected %s: %s\n  but got: %s\n", test->path, test->line, keyword, expected,
               text_string(&found));
        test->failures++;
    }
    text_free(&found);
}

/* What follows "\* keyword: " on the line, or NULL. */
static const char *find_comment(const char *line, const char *keyword) {
    char opening[32];
    snprintf(opening, sizeof opening, "\\* %s: ", keyword);
    const char *at = strstr(line, opening);
    return at ? at + strlen(opening) : NULL;
}

static void take_config(struct module_test *test, const char *line) {
    const char *entry = find_comment(line, "cfg");
    if (entry)
        text_printf(&test->config, "%s\n", entry);
}

static void take_checks(struct module_test *test, const char *line) {
    static const char *const keywords[] = {"value",   "error",   "steps", "step error",
                                           "refused", "initial", "parts"};
    if (isalpha((unsigned char)line[0]))
        sscanf(line, "%63[A-Za-z0-9_]", test->definition);
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        const char *expected = find_comment(line, keywords[i]);
        if (expected)
            check(test, keywords[i], expected);
    }
}

static void each_line(struct module_test *test, void (*take)(struct module_test *, const char *)) {
    FILE *file = fopen(test->path, "r");
    char line[MAX_LINE];
    for (test->line = 1; file && fgets(line, sizeof line, file); test->line++) {
        line[strcspn(line, "\n")] = '\0';
        take(test, line);
    }
    if (file)
        fclose(file);
}

static void find_first_state(struct module_test *test) {
    struct text shown = {0};
    if (test->spec->init && show_states(test, PROGRAM_INITIAL, test->spec->init, &shown) &&
        test->states.count) {
        value state = nursery_adopt(value_keep(test->states.items[0]));
        test->first_state = nursery_values(test->spec->variables.count);
        for (size_t i = 0; i < test->spec->variables.count; i++)
            test->first_state[i] = sequence_at(state, i);
    }
    text_free(&shown);
}

static bool run_module(const char *path, const char *folder) {
    struct module_test test = {.path = path};
    struct host host = {.context = &test, .read_file = read_file};
    each_line(&test, take_config);
    struct spec_files files = {path, "test.cfg", &folder, 1};
    test.spec = spec_load(&files, &standard_library, &host, &test.refusal);
    if (test.spec) {
        test.evaluator = evaluator_new(test.spec, &host);
        find_first_state(&test);
    }
    each_line(&test, take_checks);
    if (!test.checks)
        printf("%s: it expects nothing\n", path);
    forget_states(&test);
    nursery_free();
    evaluator_free(test.evaluator);
    spec_free(test.spec);
    text_free(&test.config);
    return test.checks && !test.failures;
}

int main(int argc, char **argv) {
    value_set_limits((struct value_limits){.bytes = MAX_BYTES});
    int failed = 0;
    for (int i = 2; i < argc; i++)
        failed += !run_module(argv[i], argv[1]);
    printf("%d of %d modules failed\n", failed, argc - 2);
    return failed || argc < 3;
}
