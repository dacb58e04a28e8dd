#include "fixture.h"
#include "syntax/cfg.h"

static const char *constant_text(struct fixture *fixture, const struct cfg_constant *constant) {
    const char *text = constant->name.text;
    for (size_t i = 0; i < constant->args.count; i++)
        text = arena_printf(&fixture->arena, "%s %s", text,
                            tree_text(fixture, constant->args.items[i]));
    if (constant->module.text)
        text = arena_printf(&fixture->arena, "%s in %s", text, constant->module.text);
    return arena_printf(&fixture->arena, "%s %s %s;", text, constant->value ? "=" : "<-",
                        constant->value ? tree_text(fixture, constant->value)
                                        : constant->replacement.text);
}

static const char *read_constants(struct fixture *fixture, const char *input) {
    const struct cfg *cfg = parse_cfg(&fixture->arena, source_of(fixture, input), &fixture->error);
    const char *text = cfg ? "" : NULL;
    for (size_t i = 0; cfg && i < cfg->constants.count; i++)
        text = arena_printf(&fixture->arena, "%s%s", text,
                            constant_text(fixture, &cfg->constants.items[i]));
    return text;
}

static void constants(void **state) {
    static const struct example examples[] = {
        {"CONSTANTS N = -3 S = {a, \"b\", {TRUE, {}}}", "N = -3;S = (set a \"b\" (set TRUE set));"},
        {"CONSTANT A <- B, C = c CONSTANT (* none *) INIT I", "A <- B;C = c;"},
        {"---- MODULE M ----\n====\n---- CONFIG M ----\nCONSTANT N = 1\n====\n;", "N = 1;"},
        {"CONSTANT Nat <- [M] Few X = [M] x", "Nat in M <- Few;X in M = x;"},
        {"CONSTANT F(1, a) = 2 I!Op <- Mine \\circ <- Join", "F 1 a = 2;I!Op <- Mine;\\o <- Join;"},
    };
    check_examples(*state, read_constants, examples, COUNT_OF(examples));
}

static void errors(void **state) {
    static const struct example examples[] = {
        {"SPECIFICATON Spec", "T:1:1: expected a keyword such as SPECIFICATION or CONSTANT, but "
                              "found 'SPECIFICATON'; did you mean SPECIFICATION?"},
        {"CONSTANT N = 1\nINVARIENT Safe",
         "T:2:1: 'INVARIENT' is neither a keyword nor given a value; did you mean INVARIANT?"},
        {"CONSTANT N 1", "T:1:12: expected '=' or '<-' after N, but found '1'"},
        {"CONSTANT N =\nINIT I", "T:2:1: expected a value, but found 'INIT'"},
        {"CONSTANT N = 1.5", "T:1:14: expected an integer of at most 64 bits, but found '1.5'"},
        {"CONSTANT S = <<1>>", "T:1:14: expected a number, string, name or set (for any other "
                               "value, define it in the module and use '<-'), but found '<<'"},
        {"INIT A INIT B", "T:1:8: INIT is given twice"},
        {"INIT NEXT N", "T:1:6: expected a name, but found 'NEXT'"},
        {"CHECK_DEADLOCK no", "T:1:16: expected TRUE or FALSE, but found 'no'"},
        {"INVARIANT A (* B", "T:1:13: this comment is never closed"},
    };
    check_examples(*state, read_constants, examples, COUNT_OF(examples));
}

static void every_statement(void **state) {
    struct fixture *fixture = *state;
    const char *text = "SPECIFICATION S INIT I NEXT N VIEW V SYMMETRY Y ALIAS L\n"
                       "INVARIANT A B \\* C\nINVARIANTS D PROPERTY P PROPERTIES Q\n"
                       "CONSTRAINT K ACTION_CONSTRAINTS M POSTCONDITION Z _POSSIBLE W X\n"
                       "CHECK_DEADLOCK FALSE";
    const struct cfg *cfg = parse_cfg(&fixture->arena, source_of(fixture, text), &fixture->error);
    const struct ast_name singles[] = {cfg->specification, cfg->init,     cfg->next,
                                       cfg->view,          cfg->symmetry, cfg->alias};
    assert_string_equal(names_text(fixture, (ast_names){singles, 6}), "S I N V Y L");
    assert_string_equal(names_text(fixture, cfg->invariants), "A B D");
    assert_string_equal(names_text(fixture, cfg->properties), "P Q");
    assert_string_equal(names_text(fixture, cfg->constraints), "K");
    assert_string_equal(names_text(fixture, cfg->action_constraints), "M");
    assert_string_equal(names_text(fixture, cfg->postconditions), "Z");
    assert_string_equal(names_text(fixture, cfg->experimental), "_POSSIBLE");
    assert_false(cfg->check_deadlock);
    assert_true(
        parse_cfg(&fixture->arena, source_of(fixture, ""), &fixture->error)->check_deadlock);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(constants),
        FIXTURE_TEST(errors),
        FIXTURE_TEST(every_statement),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
