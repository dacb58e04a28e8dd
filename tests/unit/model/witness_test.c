/* Values from infinite sets, taken from snapshots and from the state. */
#include "fixture.h"

/* The one action is `\E n, m \in Int, s \in STRING : x' = next /\ y' = seen`. */
struct witness_case {
    const char *start, *next, *reported, *seen, *expected;
};

static void check_cases(const struct witness_case *cases, size_t count) {
    for (const struct witness_case *each = cases; each < cases + count; each++) {
        load(arena_printf(&arena,
                          "VARIABLES x, y Wrap(v) == [val |-> v] Init == x = %s /\\ y = 0\n"
                          "Next == \\E n, m \\in Int, s \\in STRING : x' = (%s) /\\ y' = %s",
                          each->start, each->next, each->seen),
             NULL, NULL);
        const char *found = successors(
            initial(), arena_printf(&arena, "{'action':'Next','after':{'x':%s}}", each->reported));
        const char *last = strstr(found, " y=");
        if (strcmp(last ? last + 3 : found, each->expected) != 0)
            fail_msg("%s against %s gives \"%s\"", each->next, each->reported, found);
    }
}

static void scalars_and_constructors(void **state) {
    (void)state;
    static const struct witness_case cases[] = {
        {"0", "n", "7", "n", "7"},
        {"0", "n", "'seven'", "n", ""},
        {"0", "n", "{'#any':true}", "n", "?"},
        {"5", "x + n", "7", "n", "2"},
        {"5", "x - n", "7", "n", "-2"},
        {"5", "n - x", "7", "n", "12"},
        {"5", "-n * 3", "12", "n", "-4"},
        {"5", "n * 3", "7", "n", ""},
        {"5", "n * n", "9", "n", "?"},
        {"5", "n + m", "9", "n", "?"},
        {"0", "<<n, Wrap(m)>>", "[1,{'val':2}]", "n + m", "3"},
        {"0", "<<n, n>>", "[1,2]", "n", ""},
        {"0", "<<n, m>>", "[1,{'#any':true}]", "n", "?"},
        {"0", "<<n, m>>", "[1]", "n", ""},
        {"0", "IF x = 0 THEN n ELSE m", "4", "n", "4"},
        {"3", "IF n > x THEN n ELSE x", "4", "n", "4"},
        {"3", "IF n > x THEN n ELSE x", "3", "n", "?"},
        {"1", "CASE x = 0 -> m [] OTHER -> n", "4", "n", "4"},
        {"\"ab\"", "x \\o s", "'abcd'", "s", "\"cd\""},
        {"\"ab\"", "x \\o s", "'xbcd'", "s", ""},
    };
    check_cases(cases, COUNT_OF(cases));
}

static void sequences_and_sets(void **state) {
    (void)state;
    static const struct witness_case cases[] = {
        {"<<1>>", "Append(x, n)", "[1,8]", "n", "8"},
        {"<<1>>", "Append(x, n)", "[2,8]", "n", ""},
        {"<<1>>", "Append(x, n)", "[]", "n", ""},
        {"<<1>>", "Append(x, n)", "[{'#any':true},8]", "n", "8"},
        {"<<1>>", "Append(x, n)", "{'#at':[[2,8]]}", "n", "8"},
        {"<<1>>", "Append(x, n)", "{'1':1,'2':8}", "n", "8"},
        {"<<1>>", "<<n, m>> \\o x", "[5,6,1]", "n * m", "30"},
        {"{1}", "x \\cup {n}", "[9,1]", "n", "9"},
        {"{1}", "x \\cup {n}", "[1]", "n", "1"},
        {"{1}", "x \\cup {n}", "[1,2,3]", "n", ""},
        {"{1}", "x \\cup {n} \\cup {m}", "[1,2,3]", "n + m", "5"},
        {"{}", "x \\cup {Wrap(s)}", "[{'val':'v'}]", "s", "\"v\""},
        {"{1, 2}", "x \\ {n}", "[1]", "n", "2"},
        {"{1, 2}", "x \\ {n}", "[1,2]", "n", "?"},
    };
    check_cases(cases, COUNT_OF(cases));
}

static void functions(void **state) {
    (void)state;
    static const struct witness_case cases[] = {
        {"<<1, 2>>", "[x EXCEPT ![2] = @ + n]", "{'#at':[[2,9]]}", "n", "7"},
        {"<<1, 2>>", "[x EXCEPT ![2] = @ + n]", "{'#at':[[1,1]]}", "n", "?"},
        {"<<1, 2>>", "[x EXCEPT ![1] = n, ![2] = m]", "[5,6]", "n * m", "30"},
        {"<<1, 2>>", "[x EXCEPT ![1] = n, ![1] = 4]", "[4,2]", "n", "?"},
        {"<<1, 2>>", "[x EXCEPT ![n] = m]", "[1,9]", "n * m", "18"},
        {"<<1, 2>>", "[x EXCEPT ![n] = 2]", "[1,2]", "n", "?"},
        {"<<Wrap(0)>>", "[x EXCEPT ![1].val = n]", "[{'val':3}]", "n", "3"},
        {"<<>>", "(s :> n) @@ x", "{'k':3}", "<<s, n>>", "<<\"k\", 3>>"},
        {"(\"k\" :> 1)", "(s :> n) @@ x", "{'k':3}", "<<s, n>>", "<<\"k\", 3>>"},
        {"(\"k\" :> 1)", "x @@ (s :> n)", "{'k':1,'j':2}", "<<s, n>>", "<<\"j\", 2>>"},
        {"(\"k\" :> 1)", "x @@ (s :> n)", "{'k':1}", "n", "?"},
        {"(7 :> 1)", "[k \\in DOMAIN x \\cup {n} |-> IF k = n THEN m ELSE x[k]]", "{'7':1,'8':2}",
         "n * m", "16"},
    };
    check_cases(cases, COUNT_OF(cases));
}

static void the_state_gives_witnesses(void **state) {
    (void)state;
    load("VARIABLES x, open Init == x = 3 /\\ open = {<<1, 7>>, <<2, 8>>}\n"
         "Either(v) == v = x \\/ v = 10\n"
         "Same == \\E v \\in Int : x = v /\\ x' = v + 1 /\\ UNCHANGED open\n"
         "Member == \\E j \\in Nat : <<2, j>> \\in open /\\ x' = j /\\ UNCHANGED open\n"
         "Two == \\E v \\in Int : x' = v /\\ Either(v) /\\ UNCHANGED open\n"
         "Below == \\E n \\in Nat : n < x /\\ x' = n /\\ UNCHANGED open\n"
         "Some == \\E n \\in Nat : n # x /\\ x' = 0 /\\ UNCHANGED open\n"
         "Draw == x' \\in Nat /\\ x' > x /\\ UNCHANGED open\n"
         "Next == Same \\/ Member \\/ Two \\/ Below \\/ Some \\/ Draw",
         NULL, NULL);
    static const char *const cases[][2] = {
        {"'action':'Same'", "4"},
        {"'action':'Member'", "8"},
        {"'action':'Two'", "3 10"},
        {"'action':'Below'", "0 1 2"},
        {"'action':'Some'", "0"},
        {"'action':'Draw','after':{'x':4}", "4"},
        {"'action':'Draw','after':{'x':3}", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        successor_list list = {0};
        struct step *asked = step(arena_printf(&arena, "{%s}", cases[i][0]));
        assert_int_equal(step_apply(asked, initial(), &list, &error), STEP_COMPLETE);
        const char *found = "";
        VECTOR_EACH(successor, &list)
            found = arena_printf(&arena, "%s%s%d", found, found[0] ? " " : "",
                                 (int)value_as_int(state_values(successor->state)[0]));
        show_successors(&list, STEP_COMPLETE);
        assert_string_equal(found, cases[i][1]);
    }
    assert_leads(initial(), "{'action':'Draw'}", "?");
    assert_leads(initial(), "{'action':'Draw','after':{'open':[]}}", "");
}

static void a_guess_hides_no_failure(void **state) {
    (void)state;
    load("VARIABLE x Init == x = 1 Next == \\E n \\in Nat : n # x /\\ x' = 0 Share == 6 \\div x",
         NULL, NULL);
    assert_leads(initial(), "{'action':'Next','after':{'Share':6}}", "!");
}

static void a_huge_bound_is_not_gone_through(void **state) {
    (void)state;
    load("VARIABLE f Init == f = [k \\in 1..5000 |-> 0]\n"
         "Next == \\E k \\in 1..5000, n \\in 0..1000000000 : f' = [f EXCEPT ![k] = @ + n]",
         NULL, NULL);
    struct state *start = initial();
    model_limit_evaluation(model, 2000, 0);
    struct state *next = after(start, "{'action':'Next','after':{'f':{'#at':[[4321,77]]}}}");
    assert_string_equal(show_datum(state_describe(model, next, start, &arena)),
                        "{'f':{'#at':[[4321,77]]}}");
}

static void an_init_event_gives_witnesses(void **state) {
    (void)state;
    load("VARIABLES x, y, z\n"
         "Init == x \\in Nat /\\ z \\in {0, 1} /\\ \\E n \\in Nat : y = <<n>> /\\ n > x\n"
         "Next == UNCHANGED <<x, y, z>>",
         NULL, NULL);
    assert_leads(NULL, "{'type':'init','after':{'x':4,'y':[5]}}",
                 "x=4 y=<<5>> z=0 | x=4 y=<<5>> z=1");
    assert_leads(NULL, "{'type':'init','after':{'x':4,'y':[4]}}", "");
    assert_leads(NULL, "{'type':'init','after':{'x':4}}", "?");
    assert_says(error.message, "through y in the `state` of an init event");
}

/* Whatever is worked back from a snapshot must be what going through a small bound gives. */
static void witnesses_agree_with_enumeration(void **state) {
    (void)state;
    static const char *const expressions[] = {
        "<<x \\cup {n, m}, q>>",
        "<<(x \\ {n}) \\cup {m}, q>>",
        "<<x, Append(Tail(q), n - m)>>",
        "<<{n}, [q EXCEPT ![n] = m]>>",
        "<<x \\cup {m}, [q EXCEPT ![n] = @ + m, ![m] = @ - n]>>",
        "<<x, IF n \\in x THEN <<m>> \\o q ELSE [k \\in DOMAIN q |-> IF k = n THEN m ELSE q[k]]>>",
        "<<x \\cup {m + 1}, (n :> m) @@ q>>",
    };
    size_t solved = 0;
    for (size_t i = 0; i < COUNT_OF(expressions); i++) {
        load(arena_printf(
                 &arena,
                 "VARIABLES v, w x == v[1] q == v[2] Init == v = <<{1, 2}, <<1, 2>> >> /\\ w = 0\n"
                 "Do(n, m) == v' = %s /\\ w' = <<n, m>>\n"
                 "Small == \\E n, m \\in 0..3 : Do(n, m)\n"
                 "Large == \\E n, m \\in Int : n * n <= 3 * n /\\ m * m <= 3 * m /\\ Do(n, m)\n"
                 "Next == Small \\/ Large",
                 expressions[i]),
             NULL, NULL);
        struct state *start = initial();
        successor_list all = {0};
        assert_int_equal(step_apply(step("{'action':'Small'}"), start, &all, &error),
                         STEP_COMPLETE);
        VECTOR_EACH(successor, &all) {
            struct datum whole = state_describe(model, successor->state, NULL, &arena);
            const char *json = arena_printf(&arena, "{'action':'Large','after':{'v':%s}}",
                                            show_datum(*datum_get(&whole, "v")));
            const char *found = successors(start, json);
            solved += !strchr(found, '?');
            if (!strchr(found, '?'))
                assert_says(found, show_state(successor->state));
        }
        show_successors(&all, STEP_COMPLETE);
    }
    assert_true(solved > 30);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        model_test(scalars_and_constructors),
        model_test(sequences_and_sets),
        model_test(functions),
        model_test(the_state_gives_witnesses),
        model_test(a_guess_hides_no_failure),
        model_test(a_huge_bound_is_not_gone_through),
        model_test(an_init_event_gives_witnesses),
        model_test(witnesses_agree_with_enumeration),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
