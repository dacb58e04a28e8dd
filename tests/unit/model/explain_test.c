/* What a refusal says. */
#include "fixture.h"

static struct refusal refused(struct state *before, const char *json) {
    assert_leads(before, json, "");
    return step_explain(step(json), before, &arena);
}

static const char *part(struct refusal refusal, const char *key) {
    const struct datum *found = datum_get(&refusal.reason, key);
    return found ? show_datum(*found) : "absent";
}

#define assert_refusal(before, json, expected)                                                     \
    assert_string_equal(refused(before, json).summary, expected)

static void the_false_conjunct_is_named(void **state) {
    (void)state;
    load_case("Bank");
    struct refusal refusal = refused(initial(), "{'action':'Move','args':[1,2,11]}");
    assert_int_equal(refusal.kind, REFUSAL_ACTION);
    assert_string_equal(refusal.name, "Move");
    assert_string_equal(refusal.summary,
                        "balance[a] >= n is false, with balance[a] = 10, n = 11, a = 1");
    assert_string_equal(part(refusal, "expression"), "'balance[a] >= n'");
    assert_says(part(refusal, "file"), "/Bank.tla");
    assert_string_equal(part(refusal, "line"), "14");
    assert_string_equal(part(refusal, "column"), "21");
    assert_string_equal(part(refusal, "values"), "{'balance[a]':10,'n':11,'a':1}");
    assert_true(refusal.progress > refused(initial(), "{'action':'Move','args':[1,1,1]}").progress);
    assert_refusal(initial(), "{'action':'Move','args':[1,65,1]}",
                   "argument 2 is outside the bound that the next-state action gives it: "
                   "b \\in Accounts is false, with b = 65, Accounts = 1..64");
}

static void the_cause_is_sought_within(void **state) {
    (void)state;
    load("VARIABLES x, msgs, q\n"
         "Init == x = 3 /\\ q = <<>> /\\ msgs = {[to |-> 1, n |-> 5], [to |-> 2, n |-> 0]}\n"
         "Same == UNCHANGED <<x, msgs, q>>\n"
         "Above(limit) == x > 0 /\\ x > limit\n"
         "Called(k) == Above(k + 1) /\\ Same\n"
         "All == (\\A m \\in msgs : m.to = 2 => m.n > 0) /\\ Same\n"
         "Some == (\\E m \\in msgs : m.to = 2 /\\ m.n > x) /\\ Same\n"
         "Recv == \\E m \\in msgs : m.to = 1 /\\ m.n < x /\\ Same\n"
         "Pop == \\E i \\in DOMAIN q : Same\n"
         "Else == Same Arg(v) == Same\n"
         "Push == \\E n \\in Nat : q' = Append(q, n) /\\ UNCHANGED <<x, msgs>>\n"
         "Next == \\/ (\\E j \\in Nat : Called(j)) \\/ All \\/ Some \\/ Recv \\/ Pop \\/ Push\n"
         "        \\/ (IF x = 3 THEN FALSE ELSE Else) \\/ Arg(x + 1)",
         NULL, NULL);
    struct state *start = initial();
    assert_refusal(start, "{'action':'Called','args':[4]}",
                   "x > limit is false, with x = 3, limit = 5");
    assert_refusal(start, "{'action':'All'}", "m.n > 0 is false, with m.n = 0, m.to = 2");
    assert_refusal(start, "{'action':'Some'}",
                   "no m in msgs will do; for the nearest, m.n > x is false, with m.n = 0, x = 3");
    assert_refusal(start, "{'action':'Recv'}", "m.n < x is false, with m.n = 5, x = 3");
    assert_refusal(
        start, "{'action':'Pop'}",
        "i \\in DOMAIN q cannot hold, as that set is empty, with DOMAIN q = {}, q = <<>>");
    assert_refusal(start, "{'action':'Else'}", "~(x = 3) is false, with x = 3");
    assert_refusal(start, "{'action':'Arg','args':[9]}",
                   "x + 1 is what the model passes as v, and is 4, but 9 was reported, with x = 3");
    assert_refusal(start, "{'action':'Push','after':{'q':[]}}",
                   "q' = Append(q, n) cannot give the reported <<>> for any n, with q = <<>>");
    assert_refusal(start, "{'action':'Push','after':{'q':[-1]}}",
                   "n \\in Nat is false, with n = -1");
}

static void only_the_differing_paths_are_shown(void **state) {
    (void)state;
    load_case("Club");
    struct state *start = initial();
    struct refusal refusal = refused(
        start, "{'action':'Book','args':[0,'x'],'after':{'rooms':{'0':{'busy':true,'label':'y'},"
               "'2':{}}}}");
    assert_int_equal(refusal.kind, REFUSAL_SNAPSHOT);
    assert_string_equal(refusal.summary,
                        "after the step, rooms[0].label is \"x\" in the model, but "
                        "was reported as \"y\" (and more differs)");
    assert_string_equal(
        part(refusal, "differences"),
        "[{'path':'rooms[0].label','expected':'x','reported':'y'},"
        "{'path':'rooms[\\'2\\']','expected':'(absent)','reported':{}},"
        "{'path':'rooms[1]','expected':{'busy':false,'label':''},'reported':'(absent)'}]");
    assert_string_equal(part(refusal, "line"), "19");
    assert_says(part(refusal, "given_by"), "rooms EXCEPT ![r]");
    assert_refusal(
        start, "{'action':'Join','args':['p1'],'after':{'members':[]}}",
        "after the step, members has the member p1 in the model, but was reported without it");
    assert_refusal(
        start, "{'action':'Elect','before':{'arrivals':['p1']}}",
        "before the step, arrivals[1] is absent in the model, but was reported as \"p1\"");
    assert_refusal(start,
                   "{'action':'Join','args':['p1'],'updates':{'coin':[{'op':'Add','args':[5]}]}}",
                   "after the step, coin is 0 in the model, but was reported as 5");
    assert_says(refused(start, "{'updates':{'coin':[{'op':'AddElement','args':[5]}]}}").summary,
                "cannot be applied to coin = 0");
    assert_refusal(NULL, "{'type':'init','after':{'coin':2}}",
                   "coin \\in {0, 1} is false, with coin = 2");
    assert_refusal(NULL, "{'type':'init','after':{'chair':'p1'}}",
                   "initially, chair is Nobody in the model, but was reported as \"p1\"");
}

static void claims_and_guards_come_last(void **state) {
    (void)state;
    load_case("PingPong");
    struct state *start = initial();
    const char *claims =
        "'claims':[{'predicate':'CtrIs','args':[0]},{'predicate':'CtrIs','args':[1]}]";
    struct refusal refusal = refused(start, arena_printf(&arena, "{'action':'ASend',%s}", claims));
    assert_int_equal(refusal.kind, REFUSAL_CLAIM);
    assert_int_equal(refusal.claim, 1);
    assert_string_equal(refusal.name, "CtrIs");
    assert_string_equal(refusal.summary, "ctr = n is false, with ctr = 0, n = 1");
    refusal = refused(start, arena_printf(&arena, "{'action':'BRecv',%s}", claims));
    assert_string_equal(refusal.summary, "requests # <<>> is false, with requests = <<>>");

    refusal = refused(start, "{'after':{'Backlog':1},'guards':['NodeB']}");
    assert_int_equal(refusal.kind, REFUSAL_GUARD);
    assert_string_equal(refusal.summary, "it fits only as ASend, which needs the guard \"NodeA\", "
                                         "but the guards opened were {\"NodeB\"}");
    refusal = refused(after(start, "{'action':'ASend'}"), "{'after':{'Backlog':0,'work':-1}}");
    assert_string_equal(refusal.summary, "it fits only as BLoss, which is the environment's");
}

static void a_broken_property_names_its_instance(void **state) {
    (void)state;
    load_case("Bank");
    struct state *start = initial();
    struct refusal refusal = model_explain_safety(
        model, start, after(start, "{'action':'Withdraw','args':[7,12]}"), SAFETY_CHANGES, &arena);
    assert_int_equal(refusal.kind, REFUSAL_INVARIANT);
    assert_string_equal(refusal.name, "Solvent");
    assert_string_equal(refusal.summary, "balance[a] >= 0 is false, with balance[a] = -2, a = 7");
    refusal = model_explain_safety(
        model, start, after(start, "{'action':'Deposit','args':[7,1001]}"), SAFETY_CHANGES, &arena);
    assert_int_equal(refusal.kind, REFUSAL_PROPERTY);
    assert_string_equal(part(refusal, "values"), "{'balance'[a]':1011,'balance[a]':10,'a':7}");

    load("VARIABLE f Init == f = <<[n |-> 0], [n |-> -4]>> Next == f' = f\n"
         "Types == f \\in [1..2 -> [n : Nat]]",
         "INVARIANT Types", NULL);
    assert_says(model_explain_safety(model, NULL, initial(), SAFETY_INITIAL, &arena).summary,
                "f \\in [1..2 -> [n : Nat]] is false, with f[2][\"n\"] = -4");
}

static const char *described(struct state *before, const char *json) {
    return show_datum(step_describe(step(json), before, after(before, json), &arena));
}

static void steps_and_alternatives_are_described(void **state) {
    (void)state;
    load_case("Club");
    struct state *start = initial();
    assert_string_equal(described(start, "{'after':{'members':['p2']}}"),
                        "{'action':'Join','args':['p2']}");
    assert_string_equal(described(start, "{'action':'Join','args':['p1']}"),
                        "{'action':'Join','args':['p1']}");
    assert_string_equal(described(start, "{'action':'Mint','after':{'coin':8}}"),
                        "{'action':'Mint'}");
    assert_string_equal(described(start, "{'stutter':true}"), "{'stutter':true}");
    assert_string_equal(show_datum(model_enabled_actions(model, start, &arena)),
                        "['Join','Book','Mint']");
    load_case("Bank");
    struct step *wrong =
        step("{'action':'Deposit','args':[1,4],'after':{'balance':{'#at':[[1,6]]}}}");
    assert_string_equal(show_datum(step_fitting_labels(wrong, initial(), &arena)), "['Withdraw']");
}

static void a_change_is_shown_without_the_rest(void **state) {
    (void)state;
    load("VARIABLES qs, s Init == qs = [a |-> [i \\in 1..50 |-> i], b |-> <<>>] /\\ s = 1..50\n"
         "Next == qs' = [qs EXCEPT !.a = Append(Tail(@), 77)] /\\ s' = s \\cup {99}",
         NULL, NULL);
    struct state *start = initial(), *next = after(start, "{'action':'Next'}");
    assert_string_equal(show_datum(state_describe(model, next, start, &arena)),
                        "{'qs':{'#at':[['a',[2,'...',77]]]},'s':{'#set':[99,'...']}}");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        model_test(the_false_conjunct_is_named),
        model_test(the_cause_is_sought_within),
        model_test(only_the_differing_paths_are_shown),
        model_test(claims_and_guards_come_last),
        model_test(a_broken_property_names_its_instance),
        model_test(a_change_is_shown_without_the_rest),
        model_test(steps_and_alternatives_are_described),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
