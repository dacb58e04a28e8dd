/* Runs cases/<Module>.txt. A file's first line is an EXTENDS. Every other line is a formula that
 * must hold, or "expression ==> words", which must fail with those words. */
#include "disk.h"
#include "eval/eval.h"
#include "stdlib/stdlib.h"
#include "testing.h"

#include <glob.h>
#include <stdio.h>

#define CASES SOURCE_ROOT "/tests/unit/stdlib/cases/"

struct world {
    struct text module, printed;
};

static enum host_read read_file(void *context, const char *path, struct text *bytes,
                                struct error *error) {
    const struct world *world = context;
    if (!strcmp(path, CASES "Case.tla"))
        text_add(bytes, text_string(&world->module));
    else if (strcmp(path, CASES "Case.cfg") != 0)
        return read_from_disk(NULL, path, bytes, error);
    return HOST_READ_OK;
}

static void print(void *context, const char *line) {
    text_printf(&((struct world *)context)->printed, "%s\n", line);
}

static bool case_holds(struct spec *spec, const struct host *host, struct error *error) {
    struct evaluator *evaluator = evaluator_new(spec, host);
    const struct ir *formula = spec_definition(spec, "Case", error)->body;
    struct program *program = eval_compile(evaluator, PROGRAM_EXPRESSION, formula, NULL, 0);
    bool holds = false;
    if (eval_test(program, NULL, NULL, NULL, &holds) != EVAL_OK)
        eval_describe_failure(evaluator, error);
    else if (!holds)
        error_set(error, "it is false");
    nursery_free();
    evaluator_free(evaluator);
    return holds;
}

static bool holds(struct world *world, const char *extends, const char *formula,
                  struct error *error) {
    static char *const environment[] = {"WORKERS=12", "EMPTY=", "SUM=a=b", NULL};
    struct host host = {world, read_file, environment, print, NULL};
    text_printf(&world->module, "---- MODULE Case ----\n%s\nCase == %s\n====\n", extends, formula);
    struct spec *spec =
        spec_load(&(struct spec_files){.spec = CASES "Case.tla"}, &standard_library, &host, error);
    text_free(&world->module);
    bool result = spec && spec_definition(spec, "Case", error) && case_holds(spec, &host, error);
    if (spec)
        spec_free(spec);
    return result;
}

static bool passes(const char *extends, char *line) {
    static const char arrow[] = " ==> ";
    char *words = strstr(line, arrow);
    if (words)
        *words = '\0';
    struct world world = {0};
    struct error error = {"it holds"};
    bool held = holds(&world, extends, line, &error);
    text_free(&world.printed);
    error.message[strcspn(error.message, "\n")] = '\0'; /* the rest quotes the case itself */
    if (words ? !held && strstr(error.message, words + strlen(arrow)) : held)
        return true;
    print_error("%s\n    %s\n", line, error.message);
    return false;
}

static size_t count_failures(char *cases) {
    size_t failures = 0;
    char *rest;
    const char *extends = strtok_r(cases, "\n", &rest);
    for (char *line; (line = strtok_r(NULL, "\n", &rest));)
        failures += !passes(extends, line);
    return failures;
}

static void for_each_file(void (*take)(void *context, char *cases), void *context) {
    glob_t files;
    assert_int_equal(glob(CASES "*.txt", 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        struct text cases = {0};
        assert_int_equal(read_from_disk(NULL, files.gl_pathv[i], &cases, &(struct error){0}),
                         HOST_READ_OK);
        take(context, cases.bytes);
        text_free(&cases);
    }
    globfree(&files);
}

static void add_failures(void *failures, char *cases) {
    *(size_t *)failures += count_failures(cases);
}

static void every_case_passes(void **state) {
    (void)state;
    size_t failures = 0;
    for_each_file(add_failures, &failures);
    assert_int_equal(failures, 0);
    nursery_free();
    assert_int_equal(value_bytes_held(), 0);
}

static void add_text(void *all, char *cases) {
    text_add(all, cases);
}

static void every_module_loads_and_every_native_has_a_case(void **state) {
    (void)state;
    struct text all = {0};
    for_each_file(add_text, &all);
    for (size_t i = 0; i < standard_library.count; i++) {
        const struct library_module *module = standard_library.modules[i];
        char extends[100];
        snprintf(extends, sizeof extends, "EXTENDS %s", module->name);
        assert_true(passes(extends, (char[]){"TRUE"}));
        for (size_t j = 0; j < module->native_count; j++) {
            const char *name = module->natives[j].name;
            if (!strstr(text_string(&all), name))
                fail_msg("%s of %s has no case", name, module->name);
        }
    }
    text_free(&all);
}

static void printing_goes_to_the_host(void **state) {
    (void)state;
    struct world world = {0};
    struct error error;
    assert_true(holds(&world, "EXTENDS TLC", "\\A i \\in {1, 2} : PrintT(\"a\") /\\ Print(i, TRUE)",
                      &error));
    assert_string_equal(world.printed.bytes, "\"a\"\n1  TRUE\n\"a\"\n2  TRUE\n");
    text_free(&world.printed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_case_passes),
        cmocka_unit_test(every_module_loads_and_every_native_has_a_case),
        cmocka_unit_test(printing_goes_to_the_host),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
