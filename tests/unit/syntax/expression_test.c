#include "fixture.h"

#include <string.h>

static const char *read_tree(struct fixture *fixture, const char *input) {
    const struct ast *node = expression_of(fixture, input);
    return node ? tree_text(fixture, node) : NULL;
}

static void literals(void **state) {
    static const struct example examples[] = {
        {"<<12, \\b101, \\o17, \\hFf>>", "(tuple 12 5 15 255)"},
        {"9223372036854775807", "9223372036854775807"},
        {"{9223372036854775808, 1.5, .5}", "(set bad-number bad-number bad-number)"},
        {"1..2", "(.. 1 2)"},
        {"2pc + _x", "(+ 2pc _x)"},
        {"\"a\\\"b\\\\c\\n\\d\"", "\"a\"b\\c\n\\d\""},
        {"\"(*\" \\o \"\\*\"", "(\\o \"(*\" \"\\*\")"},
        {"1 (* a (* nested *) comment *) + \\* more\n 2", "(+ 1 2)"},
        {"\"open", "T:1:1: this string is not closed on its line"},
        {"1 (* (* *)", "T:1:3: this comment is never closed"},
        {"a ; b", "T:1:3: unexpected character ';'"},
        {"x = “a”", "T:1:5: unexpected character U+201C (a typographic quote)"},
    };
    check_examples(*state, read_tree, examples, COUNT_OF(examples));
}

static void precedence(void **state) {
    static const struct example examples[] = {
        {"a + b * c - d", "(+ a (- (* b c) d))"},
        {"a - b - c", "(- (- a b) c)"},
        {"-a ^ 2 + b", "(+ (-. (^ a 2)) b)"},
        {"a * -b + c", "(+ (* a (-. b)) c)"},
        {"~ a = b /\\ c => d", "(=> (and (~ (= a b)) c) d)"},
        {"a /\\ b \\land c", "(and a b c)"},
        {"A \\X B \\times C", "(product A B C)"},
        {"(A \\X B) \\X C", "(product (product A B) C)"},
        {"DOMAIN f[x] \\union S", "(\\cup (DOMAIN (index f x)) S)"},
        {"a :> 1 @@ b :> 2", "(@@ (:> a 1) (:> b 2))"},
        {"f'[x].g' # r^+", "(/= (' (index (index (' f) x) \"g\")) (^+ r))"},
        {"[]<>P ~> ENABLED A \\cdot B",
         "T:1:20: the precedences of 'ENABLED' and '\\cdot' conflict; add parentheses"},
        {"a /\\ b \\/ c", "T:1:8: the precedences of '/\\' and '\\/' conflict; add parentheses"},
        {"a + b % c", "T:1:7: the precedences of '+' and '%' conflict; add parentheses"},
        {"a = b = c", "T:1:7: '=' does not associate; add parentheses"},
        {"1 + IF a THEN b ELSE c + d", "(+ 1 (if a b (+ c d)))"},
        {"<<x<1>>", "(tuple (< x 1))"},
    };
    check_examples(*state, read_tree, examples, COUNT_OF(examples));
}

static void aligned_lists(void **state) {
    static const struct example examples[] = {
        {"/\\ a\n/\\ \\/ b\n   \\/ c\n/\\ d", "(and a (or b c) d)"},
        {"/\\ a => b\n/\\ c", "(and (=> a b) c)"},
        {"/\\ a\n/\\ b\n=> c", "(=> (and a b) c)"},
        {"/\\ a\n/\\ b\n => c", "(and a (=> b c))"},
        {"/\\ \\E x : p\n/\\ q", "(and (some [each x] p) q)"},
        {"\\/ a\n\\/ b\n/\\ c", "(and (or a b) c)"},
        {"\t/\\ a => b\n        /\\ c", "(and (=> a b) c)"},
        {"(*é*) ∧ a ⇒ b\n      ∧ c", "(and (=> a b) c)"},
        {"  /\\ (a\n  )", "T:2:3: expected ')' for the '(' on line 1, but found ')', which is not "
                          "to the right of the '/\\' on line 1"},
    };
    check_examples(*state, read_tree, examples, COUNT_OF(examples));
}

static void brackets(void **state) {
    static const struct example examples[] = {
        {"{}", "set"},
        {"{x \\in S}", "(set (\\in x S))"},
        {"{x \\in S : x \\in T}", "(filter [each x S] (\\in x T))"},
        {"{(x \\in S) : x \\in T}", "(map [each x T] (\\in x S))"},
        {"{<<x, y>> \\in S : p}", "(filter [tuple x y S] p)"},
        {"{<<x, 1>> \\in S : x \\in T}", "(map [each x T] (\\in (tuple x 1) S))"},
        {"{f[x, y] : x, y \\in S, <<z>> \\in T}",
         "(map [each x y S] [tuple z T] (index f (tuple x y)))"},
        {"[x \\in S, y \\in T |-> e]", "(function [each x S] [each y T] e)"},
        {"[x, y \\in S |-> e]", "(function [each x y S] e)"},
        {"[S -> T]", "(functions S T)"},
        {"[a |-> 1, STATE |-> 2].STATE", "(index (record a STATE 1 2) \"STATE\")"},
        {"[a : S, b : T]", "(records a b S T)"},
        {"[f EXCEPT ![a][b, c].d = @ + 1, !.e = 2]",
         "(except f [at a (tuple b c) \"d\" (+ @ 1)] [at \"e\" 2])"},
        {"[][x \\in S]_<<x, y>>", "([] (box (\\in x S) (tuple x y)))"},
        {"<><<A>>_I!vars", "(<> (angle A I!vars))"},
        {"WF_v(A) /\\ SF_f(x)(B)", "(and (wf A v) (sf B (f x)))"},
        {"[1 |-> 2]", "T:1:2: expected a field name, or a bound such as x \\in S"},
        {"[f EXCEPT ! = 1]", "T:1:13: expected '[' or '.', but found '='"},
        {"{x : y}", "T:1:7: expected '\\in', but found '}'"},
        {"<<1, 2",
         "T:1:7: expected '>>' for the '<<' on line 1, but found the end of the expression"},
    };
    check_examples(*state, read_tree, examples, COUNT_OF(examples));
}

static void keywords(void **state) {
    static const struct example examples[] = {
        {"CASE a -> 1 [] b -> 2 [] OTHER -> 3", "(case a 1 b 2 3)"},
        {"LET RECURSIVE F(_) F(n) == n g[x \\in S] == 1 IN 2",
         "(let {recursive F/1} {operator F/1 n n} {function g [each x S] 1} 2)"},
        {"LET a ++ b == a I == INSTANCE M IN 2",
         "(let {operator ++/2 a b a} {named-instance I M} 2)"},
        {"\\A x, y \\in S, <<a, b>> \\in T : p", "(all [each x y S] [tuple a b T] p)"},
        {"\\EE x : \\AA y : p", "(SOME [each x] (ALL [each y] p))"},
        {"CHOOSE <<x, y>> : p", "(choose [tuple x y] p)"},
        {"CHOOSE x, y \\in S : p", "T:1:11: CHOOSE binds one name, or one tuple of names"},
        {"IF a\nTHEN b",
         "T:2:7: expected 'ELSE' for the 'IF' on line 1, but found the end of the expression"},
        {"∀ x ∈ ℕ : ⟨x⟩ ≠ [y ∈ S ↦ ¬y]",
         "(all [each x Nat] (/= (tuple x) (function [each y S] (~ y))))"},
    };
    check_examples(*state, read_tree, examples, COUNT_OF(examples));
}

static void names_and_labels(void **state) {
    static const struct example examples[] = {
        {"I(a)!J!Op(b)", "((I a)!J!Op b)"},
        {"F(LAMBDA x, y : x, +, -, -., /\\, - 1)", "(F (lambda x y x) + - -. /\\ (-. 1))"},
        {"I!+(1, 2) + -(3, 4)", "(+ (I!+ 1 2) (- 3 4))"},
        {"-(IF \\E x, y : p THEN 1 ELSE 2)", "(-. (if (some [each x y] p) 1 2))"},
        {"I!!!(a, b)", "(I!!! a b)"},
        {"Op!2!<<!(x)!:", "(Op!2!<<! x)!:"},
        {"a + l(x) :: b * c", "(+ a (label l x (* b c)))"},
        {"a * l :: b + c", "T:1:5: this label would change how '*' and '+' group"},
    };
    check_examples(*state, read_tree, examples, COUNT_OF(examples));
}

static void spans_give_the_exact_text(void **state) {
    const struct ast *list = expression_of(*state, "/\\ balance[a]  >= n\n"
                                                   "/\\ (x + 1) * (y)\n"
                                                   "/\\ \\/ p \\* why\n"
                                                   "   \\/ q = \"a  (*\"");
    assert_string_equal(quoted(*state, list->args.items[0]->span), "balance[a]  >= n");
    const struct ast *product = list->args.items[1];
    assert_string_equal(quoted(*state, product->span), "(x + 1) * (y)");
    assert_string_equal(quoted(*state, product->args.items[0]->span), "x + 1");
    assert_int_equal(span_line(product->name.span), 2);
    assert_int_equal(span_column(product->name.span), 12);
    assert_string_equal(quoted(*state, list->args.items[2]->span), "\\/ p \\/ q = \"a  (*\"");
}

static const struct ast *repeated(struct fixture *fixture, const char *piece, size_t count) {
    struct text text = {0};
    for (size_t i = 0; i < count; i++)
        text_add(&text, piece);
    text_add(&text, "x");
    const struct ast *node = expression_of(fixture, text.bytes);
    text_free(&text);
    return node;
}

static void depth_is_capped(void **state) {
    static const char *const pieces[] = {"(",     "{",    "<<",    "[",         "~",
                                         "F(",    "x + ", "x.",    "x!",        "WF_<<",
                                         "WF_F(", "/\\ ", "l :: ", "LET a == ", "\\A x \\in "};
    struct fixture *fixture = *state;
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        assert_null(repeated(fixture, pieces[i], 20 * AST_MAX_DEPTH));
        assert_non_null(strstr(fixture->error.message, "nested more than 1000 deep"));
    }
    assert_int_equal(repeated(fixture, "x + ", AST_MAX_DEPTH - 1)->depth, AST_MAX_DEPTH);
    assert_int_equal(repeated(fixture, "x /\\ ", 5 * AST_MAX_DEPTH)->depth, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(literals),
        FIXTURE_TEST(precedence),
        FIXTURE_TEST(aligned_lists),
        FIXTURE_TEST(brackets),
        FIXTURE_TEST(keywords),
        FIXTURE_TEST(names_and_labels),
        FIXTURE_TEST(spans_give_the_exact_text),
        FIXTURE_TEST(depth_is_capped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
