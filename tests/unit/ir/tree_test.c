#include "ir/text_spec.h"
#include "syntax/parse.h"

static enum ir_level level_of(struct spec *spec, const char *name) {
    return text_spec_find(spec, name)->summary.level;
}

static void levels_pass_through_calls_and_recursion(void **state) {
    (void)state;
    struct text_spec loaded;
    struct spec *spec = text_spec_load(&loaded,
                                       "VARIABLE x\n"
                                       "Id(a) == a\n"
                                       "Reads == Id(x)\n"
                                       "RECURSIVE A(_), B(_)\n"
                                       "A(n) == B(n) /\\ x' = n\n"
                                       "B(n) == n = 0 \\/ A(n - 1)\n"
                                       "Can == ENABLED A(1)\n"
                                       "Live == Id(<>Can)",
                                       "");
    assert_int_equal(level_of(spec, "Id"), LEVEL_CONSTANT);
    assert_int_equal(level_of(spec, "Reads"), LEVEL_STATE);
    assert_int_equal(level_of(spec, "B"), LEVEL_ACTION);
    assert_int_equal(level_of(spec, "Can"), LEVEL_STATE);
    assert_int_equal(level_of(spec, "Live"), LEVEL_TEMPORAL);
    assert_true(text_spec_find(spec, "B")->is_recursive);
    assert_false(text_spec_find(spec, "Can")->is_recursive);
    spec_free(spec);
}

static void an_instance_gives_qualified_definitions(void **state) {
    (void)state;
    struct text_spec loaded;
    struct spec *spec = text_spec_load(&loaded,
                                       "---- MODULE Part ----\n"
                                       "CONSTANT k VARIABLE v\n"
                                       "Set(n) == v' = n + k\n"
                                       "====\n"
                                       "VARIABLES x, y\n"
                                       "I(k) == INSTANCE Part WITH v <- y",
                                       "");
    const struct ir_definition *set = text_spec_find(spec, "I!Set");
    assert_string_equal(set->name, "I!Set");
    assert_int_equal(set->arity, 2);
    assert_int_equal(set->instance_arity, 1);
    const struct ir *target = set->body->operands[0]->operands[0];
    assert_int_equal(target->kind, IR_VARIABLE);
    assert_int_equal(target->variable, 1);
    assert_int_equal(span_line(target->span), 4);
    assert_false(spec_defines(spec, "I"));
    assert_false(spec_defines(spec, "I!Set!More"));
    spec_free(spec);
}

static void expanding_a_call_renames_its_binders(void **state) {
    (void)state;
    struct text_spec loaded;
    struct spec *spec = text_spec_load(&loaded, "Has(a) == \\E n \\in {1} : n = a", "");
    const struct ir_definition *has = text_spec_find(spec, "Has");
    const struct ir *own = ir_bound(spec, has->span, has->body->binder);
    const struct ir *expanded = ir_expand(spec, ir_call(spec, has->span, has, &own));
    assert_ptr_not_equal(expanded->binder, has->body->binder);
    assert_ptr_equal(expanded->operands[0], has->body->operands[0]);
    assert_ptr_equal(expanded->operands[1]->operands[0]->binder, expanded->binder);
    assert_true(ir_mentions(expanded, has->body->binder));
    spec_free(spec);
}

static void substitution_reaches_into_local_definitions(void **state) {
    (void)state;
    struct text_spec loaded;
    struct spec *spec = text_spec_load(&loaded,
                                       "VARIABLE x\n"
                                       "Op(a) == LET RECURSIVE Go(_)\n"
                                       "             Go(n) == IF n = 0 THEN a ELSE Go(n - 1)\n"
                                       "         IN Go(3)",
                                       "");
    const struct ir_definition *op = text_spec_find(spec, "Op");
    const struct ir *call = ir_expand(spec, op->body);
    assert_true(ir_mentions(call, op->parameters[0]));
    const struct ir *x = ir_variable(spec, op->span, 0);
    const struct ir *copy = ir_substitute(spec, call, op->parameters, &x, 1);
    assert_int_equal(copy->summary.free_count, 0);
    assert_int_equal(ir_level(copy), LEVEL_STATE);
    const struct ir *again = copy->definition->body->operands[2];
    assert_ptr_equal(again->definition, copy->definition);
    assert_int_equal(ir_level(again), LEVEL_STATE);
    assert_int_equal(ir_level(call), LEVEL_CONSTANT);
    spec_free(spec);
}

static bool count_variables(void *context, const struct ir *node) {
    *(int *)context += node->kind == IR_VARIABLE;
    return node->kind != IR_PRIME;
}

static void a_walk_enters_each_definition_once(void **state) {
    (void)state;
    struct text_spec loaded;
    struct spec *spec = text_spec_load(&loaded, "VARIABLE x\nA == x\nB == A + A + x + x'", "");
    int count = 0;
    ir_walk(text_spec_find(spec, "B")->body, count_variables, &count);
    assert_int_equal(count, 2);
    spec_free(spec);
}

static const struct ir *resolve_text(struct spec *spec, const char *text,
                                     const struct ir_binder *parameter, struct error *error) {
    const struct source *source =
        source_decode(&spec->arena, "Test.mon", text, strlen(text), error);
    const struct ast *syntax =
        parse_expression(&spec->arena, (struct span){source, 0, source->length}, error);
    return spec_resolve(spec, syntax, &parameter, 1, error);
}

static void an_extra_expression_sees_the_module_and_its_parameters(void **state) {
    (void)state;
    struct text_spec loaded;
    struct spec *spec = text_spec_load(&loaded, "Owner(n) == n", "");
    const struct ir_binder *account = ir_new_binder(spec, "account", (struct span){0});
    struct error error;
    assert_true(ir_mentions(resolve_text(spec, "{Owner(account)}", account, &error), account));
    assert_null(resolve_text(spec, "Owner(acount)", account, &error));
    assert_non_null(
        strstr(error.message, "Test.mon:1:7: acount is not defined; did you mean account?"));
    spec_free(spec);
}

static uint64_t fingerprint_of(const char *body, const char *config) {
    struct text_spec loaded;
    uint64_t fingerprint = text_spec_load(&loaded, body, config)->fingerprint;
    spec_free(loaded.spec);
    return fingerprint;
}

static void the_fingerprint_follows_every_file(void **state) {
    (void)state;
    uint64_t first = fingerprint_of("CONSTANT N", "CONSTANT N = 1");
    assert_int_equal(first, fingerprint_of("CONSTANT N", "CONSTANT N = 1"));
    assert_int_not_equal(first, fingerprint_of("CONSTANT N", "CONSTANT N = 2"));
    assert_int_not_equal(first, fingerprint_of("CONSTANTS N", "CONSTANT N = 1"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(levels_pass_through_calls_and_recursion),
        cmocka_unit_test(an_instance_gives_qualified_definitions),
        cmocka_unit_test(expanding_a_call_renames_its_binders),
        cmocka_unit_test(substitution_reaches_into_local_definitions),
        cmocka_unit_test(a_walk_enters_each_definition_once),
        cmocka_unit_test(an_extra_expression_sees_the_module_and_its_parameters),
        cmocka_unit_test(the_fingerprint_follows_every_file),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    nursery_free();
    return failed;
}
