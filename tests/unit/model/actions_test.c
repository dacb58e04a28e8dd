/* Which states a step leads to: labels, arguments, bounds, stutters, guards and claims. */
#include "fixture.h"

static const char *action_names(void) {
    struct datum names = datum_empty(DATUM_ARRAY);
    for (size_t i = 0; i < model_action_count(model); i++)
        datum_push(&arena, &names, datum_literal(model_action(model, i)->name));
    return show_datum(names);
}

static const char *route_of(struct state *before, const char *json) {
    successor_list list = {0};
    assert_int_equal(step_apply(step(json), before, &list, &error), STEP_COMPLETE);
    assert_int_equal(list.count, 1);
    const uint32_t *actions;
    size_t count = model_route_actions(model, list.items[0].route, &actions);
    struct datum names = datum_empty(DATUM_ARRAY);
    for (size_t i = 0; i < count; i++)
        datum_push(&arena, &names, datum_literal(model_action(model, actions[i])->name));
    show_successors(&list, STEP_COMPLETE);
    return show_datum(names);
}

static void arguments_are_held_to_their_bounds(void **state) {
    (void)state;
    load_case("Register");
    struct state *start = initial();
    assert_leads(start, "{'action':'Write','args':[5000000000000]}", "value=5000000000000");
    assert_leads(start, "{'action':'Read','args':[null]}", "value=-1");
    assert_leads(start, "{'action':'Read','args':[0]}", "");
    assert_leads(start, "{'action':'Write','args':['five']}", "");
    assert_leads(start, "{'action':'Cas','args':[-1,[2]]}", "");
    assert_leads(start, "{'action':'Cas','args':[{'#any':true},2]}", "value=2");
}

static void actions_stand_at_any_depth(void **state) {
    (void)state;
    load("VARIABLES x, log\n"
         "Init == x = 0 /\\ log = <<>>\n"
         "Note(e) == log' = Append(log, e)\n"
         "Up(n) == x' = x + n /\\ Note(\"up\")\n"
         "Zero == x > 0 /\\ x' = 0 /\\ Note(\"zero\")\n"
         "Node(i) == IF i = 1 THEN Up(i) ELSE Up(2 * i) \\/ Zero\n"
         "Ready == x < 9\n"
         "Next == Ready /\\ \\E i \\in 1..3 : Node(i)",
         NULL, NULL);
    assert_string_equal(action_names(), "['Node','Up','Note','Zero']");
    struct state *start = initial();
    assert_leads(start, "{'action':'Up','args':[6]}", "x=6 log=<<\"up\">>");
    assert_leads(start, "{'action':'Up','args':[2]}", "");
    assert_leads(start, "{'action':'Node','args':[2]}", "x=4 log=<<\"up\">>");
    assert_leads(start, "{'action':'Note','args':['zero']}", "");
    assert_leads(given("{'x':3,'log':[]}"), "{'action':'Note','args':['zero']}",
                 "x=0 log=<<\"zero\">>");
    assert_leads(given("{'x':9,'log':[]}"), "{'action':'Up','args':[1]}", "");
    assert_string_equal(route_of(start, "{'action':'Up','args':[1]}"), "['Node','Up','Note']");
    assert_string_equal(route_of(start, "{'after':{'x':0}}"), "[]");
}

static void next_is_an_action_only_where_it_must_be(void **state) {
    (void)state;
    load("VARIABLE x Init == x = 0 Up == x' = x + 1 Next == Up \\/ x' = 7", NULL, NULL);
    assert_string_equal(action_names(), "['Up','Next']");
    assert_leads(initial(), "{'action':'Next'}", "x=1 | x=7");
}

static void actions_of_instances_have_their_prefix(void **state) {
    (void)state;
    load("VARIABLES a, b\n"
         "---- MODULE Counter ----\nVARIABLE c\nAdd(n) == c' = c + n\n====\n"
         "A == INSTANCE Counter WITH c <- a\n"
         "B == INSTANCE Counter WITH c <- b\n"
         "Init == a = 0 /\\ b = 0\n"
         "Next == \\E n \\in Nat : (A!Add(n) /\\ UNCHANGED b) \\/ (B!Add(n) /\\ UNCHANGED a)",
         NULL, "ACTION B!Add(n) GUARDS {n}");
    assert_string_equal(action_names(), "['A!Add','B!Add']");
    assert_leads(initial(), "{'action':'B!Add','args':[4]}", "a=0 b=4");
}

static void arguments_are_found_inside_tuples_and_records(void **state) {
    (void)state;
    load("VARIABLE x Init == x = 0\n"
         "Put(m) == x' = m.pair[1] * m.pair[2]\n"
         "Next == \\E a, b \\in Nat : Put([kind |-> \"put\", pair |-> <<a, b + 1>>])",
         NULL, NULL);
    struct state *start = initial();
    assert_leads(start, "{'action':'Put','args':[{'kind':'put','pair':[6,7]}]}", "x=42");
    assert_leads(start, "{'action':'Put','args':[{'kind':'get','pair':[6,7]}]}", "");
    assert_leads(start, "{'action':'Put','args':[{'kind':'put','pair':[6,0]}]}", "");
    assert_leads(start, "{'action':'Put','args':[{'kind':'put','pair':[6,7,8]}]}", "");
    assert_leads(start, "{'action':'Put','args':[3]}", "");
}

static void other_arguments_are_evaluated_and_matched(void **state) {
    (void)state;
    load("VARIABLE q Init == q = <<4>>\n"
         "Take(m) == q # <<>> /\\ q' = Tail(q)\n"
         "Next == Take(Head(q))",
         NULL, NULL);
    assert_leads(initial(), "{'action':'Take','args':[4]}", "q=<<>>");
    assert_leads(initial(), "{'action':'Take','args':[5]}", "");
    assert_leads(given("{'q':[]}"), "{'action':'Take','args':[4]}", "");
}

static void a_pinned_name_is_not_enumerated(void **state) {
    (void)state;
    load("VARIABLE x Init == x = {}\n"
         "Pick(s, f) == x' = {f[k] : k \\in s}\n"
         "Next == \\E s \\in SUBSET (1..50), f \\in [1..50 -> 0..9] \\cup Seq(Nat) :\n"
         "            s # {} /\\ Pick(s, f)",
         NULL, NULL);
    model_limit_evaluation(model, 2000, 0);
    assert_leads(initial(), "{'action':'Pick','args':[[1,3],[70,80,90]]}", "x={70, 90}");
    assert_leads(initial(), "{'action':'Pick','args':[[51],[70]]}", "");
}

static void a_name_that_is_not_used_needs_no_value(void **state) {
    (void)state;
    load("VARIABLES x, q Init == x = 0 /\\ q = <<>>\n"
         "Tick == x' = x + 1 /\\ UNCHANGED q\n"
         "Late(n) == x > 5 /\\ x' = n /\\ UNCHANGED q\n"
         "Maybe(n) == x' = (IF x > 5 THEN n ELSE 1) /\\ UNCHANGED q\n"
         "Peek == \\E i \\in 1..Len(q) : x' = Head(q) /\\ UNCHANGED q\n"
         "Next == Peek \\/ \\E n \\in Nat : Tick \\/ Late(n) \\/ Maybe(n)",
         NULL, NULL);
    struct state *start = initial(), *late = given("{'x':6,'q':[3]}");
    assert_leads(start, "{'action':'Tick'}", "x=1 q=<<>>");
    assert_leads(start, "{'action':'Late'}", "");
    assert_leads(start, "{'action':'Maybe'}", "x=1 q=<<>>");
    assert_leads(start, "{'action':'Peek'}", "");
    assert_leads(late, "{'action':'Peek'}", "x=3 q=<<3>>");
    assert_leads(late, "{'action':'Maybe'}", "?");
    assert_leads(late, "{'action':'Late'}", "?");
    assert_says(error.message, "Late leaves the value of n open over Nat");
    assert_says(error.message, "report it in argument 1, or through x in `after`");
}

static void a_step_without_a_label_is_any_action_or_a_stutter(void **state) {
    (void)state;
    load_case("Dial");
    struct state *middle = given("{'notch':4}");
    assert_leads(middle, "{}", "notch=4 | notch=5 | notch=3");
    assert_leads(middle, "{'after':{'notch':3}}", "notch=3");
    assert_leads(middle, "{'before':{'notch':3}}", "");
    assert_leads(middle, "{'stutter':true}", "notch=4");
    assert_leads(middle, "{'stutter':true,'action':'Up'}", "notch=4");
    assert_leads(middle, "{'stutter':true,'after':{'notch':5}}", "");
    assert_leads(middle, "{'action':'Up','after':{'notch':4}}", "");
    load_case("Register");
    assert_leads(initial(), "{'after':{'value':3}}", "value=3");
    assert_leads(initial(), "{'after':{'value':-1}}", "value=-1");
    assert_leads(initial(), "{'args':[-1,8]}", "value=-1 | value=8");
}

static void many_successors_come_once_each(void **state) {
    (void)state;
    load("VARIABLE x Init == x = 0 Next == \\E a, b \\in 1..6 : x' = a + b", NULL, NULL);
    assert_leads(initial(), "{'action':'Next'}",
                 "x=2 | x=3 | x=4 | x=5 | x=6 | x=7 | x=8 | x=9 | x=10 | x=11 | x=12");
}

static void every_form_of_action_is_followed(void **state) {
    (void)state;
    load("VARIABLES x, y Init == x = 0 /\\ y = 0\n"
         "RECURSIVE Down(_)\n"
         "Down(n) == IF n = 0 THEN x' = 0 /\\ y' = 9 ELSE Down(n - 1)\n"
         "Cases == CASE x = 0 -> x' = 1 /\\ y' \\in {x', 2} [] x = 1 -> [x' = 5 /\\ y' = y]_<<x, "
         "y>>\n"
         "All == \\A i \\in {1} : x' = i /\\ y' \\in {3, 4}\n"
         "Early == y' > x' /\\ y' \\in 0..2 /\\ 1 = x'\n"
         "Half == x' = 3\n"
         "Next == Down(2) \\/ Cases \\/ All \\/ Early \\/ Half",
         NULL, NULL);
    struct state *start = initial();
    assert_leads(start, "{'action':'Down','args':[2]}", "x=0 y=9");
    assert_leads(start, "{'action':'Cases'}", "x=1 y=1 | x=1 y=2");
    assert_leads(given("{'x':1,'y':0}"), "{'action':'Cases'}", "x=5 y=0 | x=1 y=0");
    assert_leads(given("{'x':2,'y':0}"), "{'action':'Cases'}", "!");
    assert_leads(start, "{'action':'All'}", "x=1 y=3 | x=1 y=4");
    assert_leads(start, "{'action':'Early'}", "x=1 y=2");
    assert_leads(start, "{'action':'Half'}", "?");
    assert_leads(start, "{'action':'Half','after':{'y':8}}", "x=3 y=8");
}

static void a_call_that_cannot_be_followed_proves_nothing(void **state) {
    (void)state;
    load("VARIABLE x Init == x = 0 Set(n) == x' = n\n"
         "Next == Set(1) \\/ \\A i \\in {2} : Set(i)",
         NULL, NULL);
    assert_leads(initial(), "{'action':'Set','args':[2]}", "!");
    assert_says(error.message, "report the action around it");
    load("VARIABLE x Init == x = 1 Up == x' = x + 1 Twice == Up \\cdot Up Next == Up \\/ Twice",
         NULL, NULL);
    assert_leads(initial(), "{'action':'Up'}", "x=2");
    assert_leads(initial(), "{'action':'Twice'}", "x=3");
}

static void failures_and_limits_leave_the_list_incomplete(void **state) {
    (void)state;
    load("VARIABLE x Init == x = 0\n"
         "Risky == x' = 1 \\/ x' = 1 \\div x\n"
         "Slow == x' = Cardinality({s \\in SUBSET (1..20) : x \\in s})\n"
         "Next == Risky \\/ Slow",
         NULL, NULL);
    assert_leads(initial(), "{'action':'Risky'}", "x=1!");
    assert_says(error.message, "M.tla:3:");
    model_limit_evaluation(model, 10000, 0);
    uint64_t ticks = model_ticks(model);
    assert_leads(initial(), "{'action':'Slow'}", "...");
    assert_in_range(model_ticks(model) - ticks, 10000, 100000);
    assert_leads(given("{'x':1}"), "{'action':'Risky'}", "x=1");
}

static const char *lacking(const char *json) {
    struct text missing = {0};
    const char *guard =
        step_lacks_guard(step(json), &missing) ? arena_strdup(&arena, missing.bytes) : "";
    text_free(&missing);
    return guard;
}

static bool only_account_two(void *context, const struct datum *guard) {
    return datum_hash(guard) == datum_hash(context);
}

static void guards_are_settled_early_or_narrow_the_choice(void **state) {
    (void)state;
    load("VARIABLE f Init == f = <<0, 0>>\n"
         "Add(a) == f' = [f EXCEPT ![a] = @ + 1]\n"
         "Wipe == f' = <<9, 9>>\n"
         "Next == Wipe \\/ \\E a \\in 1..2 : Add(a)",
         NULL, "ACTION Add(k) GUARDS {<<\"Account\", k>>}\nENVIRONMENT Wipe");
    struct state *start = initial();
    assert_string_equal(lacking("{'action':'Add','args':[1],'guards':[['Account',1]]}"), "");
    assert_string_equal(lacking("{'action':'Add','args':[2],'guards':[['Account',1]]}"),
                        "<<\"Account\", 2>>");
    assert_string_equal(lacking("{'action':'Add'}"), "");
    assert_leads(start, "{'action':'Add','args':[2]}", "f=<<0, 1>>");
    assert_leads(start, "{'action':'Add','guards':[['Account',2]]}", "f=<<0, 1>>");
    assert_leads(start, "{'guards':[['Account',1]]}", "f=<<0, 0>> | f=<<1, 0>>");
    assert_leads(start, "{'environment':true}", "f=<<0, 0>> | f=<<9, 9>>");
    assert_leads(start, "{'type':'unknown'}", "f=<<0, 0>> | f=<<1, 0>> | f=<<0, 1>>");

    struct step *unknown = step("{'type':'unknown'}");
    struct datum guard = parse("['Account',2]");
    successor_list list = {0};
    step_filter_guards(unknown, only_account_two, &guard);
    assert_string_equal(show_successors(&list, step_apply(unknown, start, &list, &error)),
                        "f=<<0, 0>> | f=<<0, 1>>");
    assert_int_equal(model_environment_count(model), 1);
    enum step_result result = step_apply(model_environment_step(model, 0), start, &list, &error);
    assert_string_equal(show_successors(&list, result), "f=<<9, 9>>");
}

static void fixed_guards_may_come_in_any_order(void **state) {
    (void)state;
    load("VARIABLE x Init == x = 0 Next == x' = 1", NULL, "ACTION Next GUARDS {\"a\", \"b\"}");
    assert_string_equal(lacking("{'action':'Next','guards':['a','b']}"), "");
    assert_string_equal(lacking("{'action':'Next','guards':['c','b','a']}"), "");
    assert_string_equal(lacking("{'action':'Next','guards':['a','a']}"), "\"b\"");
    assert_string_equal(lacking("{'action':'Next'}"), "\"a\"");
}

static void the_environment_has_only_its_own_calls(void **state) {
    (void)state;
    load("VARIABLES q, got Init == q = <<1>> /\\ got = 0\n"
         "Drop == q' = Tail(q)  Copy == q' = q \\o q\n"
         "Noise == Copy /\\ UNCHANGED got\n"
         "Recv == got' = Head(q) /\\ Drop\n"
         "Node == Recv \\/ (Drop /\\ UNCHANGED got)\n"
         "Next == Node \\/ Noise",
         NULL, "ENVIRONMENT Drop, Noise");
    successor_list list = {0};
    assert_int_equal(model_environment_count(model), 2);
    enum step_result result =
        step_apply(model_environment_step(model, 0), initial(), &list, &error);
    assert_string_equal(show_successors(&list, result), "q=<<>> got=0");
    assert_leads(initial(), "{'action':'Node'}", "q=<<>> got=1");
    assert_leads(initial(), "{'action':'Node','environment':true}", "q=<<>> got=1 | q=<<>> got=0");
    assert_true(step_action(step("{'action':'Copy'}"))->environment);
    assert_false(step_action(step("{'action':'Node'}"))->environment);
}

static void a_lazy_set_serves_every_branch(void **state) {
    (void)state;
    load("VARIABLES s, n Init == s = {} /\\ n = 1\n"
         "Next == s' = SUBSET (1..n) /\\ (n' = 2 \\/ n' = Len(<<{n}, {n}, n>>))",
         NULL, NULL);
    assert_leads(initial(), "{'action':'Next'}", "s={{}, {1}} n=2 | s={{}, {1}} n=3");
}

static void claims_hold_in_the_first_state(void **state) {
    (void)state;
    load("CONSTANT P VARIABLE owner Init == owner = CHOOSE p \\in P : TRUE\n"
         "Pass == owner' \\in P \\ {owner} Next == Pass\n"
         "NotHeldBy(p) == owner # p",
         "CONSTANT P = {p1, p2}", NULL);
    struct state *start = initial();
    const char *format = "{'action':'Pass','claims':[{'predicate':'NotHeldBy','args':['%s']}]}";
    assert_leads(start, arena_printf(&arena, format, "p2"), "owner=p2");
    assert_leads(start, arena_printf(&arena, format, "p1"), "");
    struct step *claiming = step(arena_printf(&arena, format, "p1"));
    assert_false(step_claim_holds(claiming, 0, start));
    assert_true(step_claim_holds(claiming, 0, given("{'owner':'p2'}")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        model_test(arguments_are_held_to_their_bounds),
        model_test(actions_stand_at_any_depth),
        model_test(next_is_an_action_only_where_it_must_be),
        model_test(actions_of_instances_have_their_prefix),
        model_test(arguments_are_found_inside_tuples_and_records),
        model_test(other_arguments_are_evaluated_and_matched),
        model_test(a_pinned_name_is_not_enumerated),
        model_test(a_name_that_is_not_used_needs_no_value),
        model_test(a_step_without_a_label_is_any_action_or_a_stutter),
        model_test(many_successors_come_once_each),
        model_test(every_form_of_action_is_followed),
        model_test(a_call_that_cannot_be_followed_proves_nothing),
        model_test(failures_and_limits_leave_the_list_incomplete),
        model_test(guards_are_settled_early_or_narrow_the_choice),
        model_test(fixed_guards_may_come_in_any_order),
        model_test(the_environment_has_only_its_own_calls),
        model_test(a_lazy_set_serves_every_branch),
        model_test(claims_hold_in_the_first_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
