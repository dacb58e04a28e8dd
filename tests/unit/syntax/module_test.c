#include "fixture.h"

#include <string.h>

/* The input begins on line 2. */
static const char *read_units(struct fixture *fixture, const char *input) {
    const char *text = arena_printf(&fixture->arena, "---- MODULE M ----\n%s\n====", input);
    const struct ast_module *module =
        parse_module(&fixture->arena, source_of(fixture, text), &fixture->error);
    return module ? units_text(fixture, module->units) : NULL;
}

static void units(void **state) {
    static const struct example examples[] = {
        {"CONSTANTS N, F(_, _), _ + _, -. _, _^+", "{constants N F/2 +/2 -./1 ^+/1}"},
        {"VARIABLE x\n--------\nVARIABLES y, z", "{variables x} {variables y z}"},
        {"Op(a, F(_)) == a\nLOCAL f[x \\in S] ≜ x",
         "{operator Op/2 a F/1 a} {local function f [each x S] x}"},
        {"a \\circ b == 1 -. a == 2 a^+ == 3",
         "{operator \\o/2 a b 1} {operator -./1 a 2} {operator ^+/1 a 3}"},
        {"LOCAL INSTANCE N WITH x <- y + 1, + <- -\nA == 1",
         "{local instance N x<-(+ y 1) +<--} {operator A 1}"},
        {"I(a) == INSTANCE N WITH F <- LAMBDA x : a", "{named-instance I/1 a N F<-(lambda x a)}"},
        {"ASSUME p AXIOM Name == q", "{assume p} {assume Name q}"},
        {"---- MODULE Inner ----\nA == 1\n====\nB == 2",
         "{module Inner {operator A 1}} {operator B 2}"},
        {"(* --algorithm A { x := \"; } *)\nA == 1", "{operator A 1}"},
    };
    check_examples(*state, read_units, examples, COUNT_OF(examples));
}

static void proofs_are_skipped(void **state) {
    static const struct example examples[] = {
        {"THEOREM T == p BY q, MODULE N DEF +, r\nA == 1", "{theorem T p} {operator A 1}"},
        {"LEMMA ASSUME NEW x \\in S, STATE F(_), l :: ASSUME p PROVE q PROVE r OBVIOUS",
         "{theorem}"},
        {"LEMMA []ASSUME p []PROVE q", "{theorem}"},
        {"THEOREM p\n<1>1. CASE q\n <2> DEFINE a == 1 b(x) == 2\n <2> QED BY <1>1!2\n<1>2. QED\nA "
         "== 1",
         "{theorem p} {operator A 1}"},
        {"THEOREM p PROOF <*> PICK x \\in S : q <+> TAKE y <*> QED <*> WITNESS 1, 2 <*> QED",
         "{theorem p}"},
        {"USE p DEF q HIDE DEFS r A == 1", "{operator A 1}"},
        {"THEOREM p\n<1>1. q", "T:4:1: expected a step or QED of level 1, but found '===='"},
        {"THEOREM p PROOF", "T:3:1: expected a proof, but found '===='"},
    };
    check_examples(*state, read_units, examples, COUNT_OF(examples));
}

static void errors(void **state) {
    static const struct example examples[] = {
        {"VARAIBLES x", "T:2:1: expected a definition or declaration, but found 'VARAIBLES'; did "
                        "you mean VARIABLES?"},
        {"Init = x", "T:2:6: expected '==', but found '='"},
        {"A == 1\nEXTENDS N", "T:3:1: EXTENDS must come first in its module, and only once"},
        {"LOCAL VARIABLE x", "T:2:7: expected a definition, but found 'VARIABLE'"},
        {"A ==", "T:3:1: expected an expression, but found '===='"},
        {"---- MODULE Inner ----",
         "T:3:5: expected a line of '====' to end the module, but found the end of the file"},
    };
    check_examples(*state, read_units, examples, COUNT_OF(examples));
}

static void text_around_the_module_is_ignored(void **state) {
    struct fixture *fixture = *state;
    const char *text =
        "\" (* ---- MODULES ;\n-------- MODULE 2PC --------\nEXTENDS A, B\n====\n(* \"";
    const struct ast_module *module =
        parse_module(&fixture->arena, source_of(fixture, text), &fixture->error);
    assert_non_null(module);
    assert_string_equal(module->name.text, "2PC");
    assert_string_equal(names_text(fixture, module->extends), "A B");
    assert_null(parse_module(&fixture->arena, source_of(fixture, "A == 1"), &fixture->error));
    assert_non_null(strstr(fixture->error.message, "no line like '---- MODULE Name ----'"));
}

static void later_modules_are_found_by_name(void **state) {
    struct fixture *fixture = *state;
    const struct source *source = source_of(fixture, "---- MODULE Main ----\n====\n"
                                                     "---- MODULE Ma ----\nA == 1\n====");
    assert_true(source_has_module(source, "Ma"));
    assert_false(source_has_module(source, "M"));
    const struct ast_module *module =
        parse_named_module(&fixture->arena, source, "Ma", &fixture->error);
    assert_string_equal(units_text(fixture, module->units), "{operator A 1}");
}

static void nesting_of_modules_and_proofs_is_capped(void **state) {
    static const char *const pieces[] = {"---- MODULE N ----\n", "<+> p\n", "ASSUME "};
    struct fixture *fixture = *state;
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        struct text text = {0};
        text_add(&text, i == 2 ? "THEOREM " : "THEOREM p\n");
        for (size_t count = 0; count < 20 * AST_MAX_DEPTH; count++)
            text_add(&text, pieces[i]);
        assert_null(read_units(fixture, text.bytes));
        assert_non_null(strstr(fixture->error.message, "nested more than"));
        text_free(&text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(units),
        FIXTURE_TEST(proofs_are_skipped),
        FIXTURE_TEST(errors),
        FIXTURE_TEST(text_around_the_module_is_ignored),
        FIXTURE_TEST(later_modules_are_found_by_name),
        FIXTURE_TEST(nesting_of_modules_and_proofs_is_capped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
