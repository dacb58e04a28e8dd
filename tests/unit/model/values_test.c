/* How reported values are matched and read: snapshots, syncs, updates and forced steps. */
#include "fixture.h"

static bool matches(const char *expression, const char *json) {
    load(arena_printf(&arena, "CONSTANTS p1, longer_name VARIABLE x Init == x = %s Next == x' = x",
                      expression),
         "CONSTANTS p1 = p1 longer_name = longer_name", "NULL p1");
    const char *found =
        successors(initial(), arena_printf(&arena, "{'stutter':true,'after':{'x':%s}}", json));
    assert_null(strpbrk(found, "?!"));
    return found[0];
}

static void untagged_values_match_what_the_model_has(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        /* a value, JSON that matches it, and JSON that does not */
        {"1", "1", "true"},
        {"TRUE", "true", "1"},
        {"9223372036854775807", "9223372036854775807", "9223372036854775806"},
        {"\"p1\"", "'p1'", "null"},
        {"p1", "null", "'p2'"},
        {"longer_name", "'longer_name'", "'longer'"},
        {"{1, 2}", "[2,1,2]", "[1,1]"},
        {"{1, 2}", "{'#set':[1,2]}", "{'#tup':[1,2]}"},
        {"<<1, 2>>", "[1,2]", "[2,1]"},
        {"<<1, 2>>", "{'1':1,'2':2}", "{'#set':[1,2]}"},
        {"<<>>", "{}", "''"},
        {"{}", "[]", "{}"},
        {"1..3", "[1,2,3]", "[1,2,3,4]"},
        {"{<<1, p1>>, <<2, p1>>}", "[[2,'p1'],[1,{'#any':true}]]", "[[2,'p1'],[2,{'#any':true}]]"},
        {"{{i} : i \\in 1..9}", "[[9],[8],[7],[6],[5],[4],[3],[2],[1]]",
         "[[9],[8],[7],[6],[5],[4],[3],[2],[2]]"},
        {"[a |-> 1, b |-> 2]", "{'b':2,'a':1}", "{'a':1}"},
        {"[a |-> 1, b |-> 2]", "{'#at':[['b',2]]}", "{'#at':[['c',2]]}"},
        {"[k \\in {0, -1} |-> k]", "{'0':0,'-1':-1}", "{'00':0,'-1':-1}"},
        {"[k \\in {p1} |-> 1]", "{'p1':1}", "{'#map':[['p1',2]]}"},
        {"[k \\in BOOLEAN |-> 1]", "{'true':1,'FALSE':1}", "{'true':1,'TRUE':1}"},
        {"[k \\in {<<1, \"a\">>} |-> 1]", "{'<<1, \\'a\\'>>':1}", "{'<<1, 2>>':1}"},
        {"[k \\in {[f |-> {p1}]} |-> 1]", "{'[f |-> {p1}]':1}", "{'[f |-> {p1]':1}"},
        {"[k \\in Nat |-> k]", "{'#at':[[70,70]]}", "{'70':70}"},
        {"Nat", "{'#any':true}", "[0]"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        if (!matches(cases[i][0], cases[i][1]) || matches(cases[i][0], cases[i][2]))
            fail_msg("%s against %s and %s", cases[i][0], cases[i][1], cases[i][2]);
}

static void a_sync_is_read_as_the_model_uses_it(void **state) {
    (void)state;
    load_case("PingPong");
    assert_string_equal(show_state(given("{'ctr':1,'work':-1,'requests':[1,1],'replies':[[0,7]]}")),
                        "ctr=1 work=-1 requests=<<1, 1>> replies=<<<<0, 7>>>>");
    load_case("Club");
    assert_string_equal(
        show_state(given("{'members':['p2'],'arrivals':['p2'],'chair':null,'coin':0,"
                         "'rooms':{'0':{'busy':true,'label':'x'}}}")),
        "members={p2} arrivals=<<p2>> chair=Nobody rooms=(0 :> [busy |-> TRUE, label |-> \"x\"]) "
        "coin=0");
    load("VARIABLES a, b Init == a = {} /\\ b = {} Next == UNCHANGED <<a, b>>\n"
         "Types == a \\subseteq [STRING -> SUBSET Nat]",
         "INVARIANT Types", NULL);
    assert_leads(NULL, "{'type':'sync','after':{'a':[{'7':[1]}],'b':[[1]]}}",
                 "a={(\"7\" :> {1})} b={<<1>>} | a={(\"7\" :> {1})} b={{1}}");
    assert_leads(NULL, "{'type':'sync','after':{'a':[],'b':[[1],[2],[3],[4],[5],[6],[7],[8],[9]]}}",
                 "a={} b={<<1>>, <<2>>, <<3>>, <<4>>, <<5>>, <<6>>, <<7>>, <<8>>, <<9>>}?");
    assert_says(error.message, "b can be read in too many ways");
}

static void concatenation_moves_items(void **state) {
    (void)state;
    load("VARIABLE x Init == x = <<1>> \\o <<{2}, <<3>> >> Next == x' = x", NULL, NULL);
    assert_says(successors(NULL, "{'type':'sync','after':{'x':[1,[2],[3]]}}"),
                "x=<<1, {2}, <<3>>>>");
}

static void a_string_may_spell_a_model_value(void **state) {
    (void)state;
    load("CONSTANT Nil VARIABLE x Init == x = Nil\n"
         "Put(s) == x' = s Pick(s) == x' = s\n"
         "Next == (\\E s \\in STRING : Put(s)) \\/ \\E s \\in {Nil} : Pick(s)",
         "CONSTANT Nil = Nil", NULL);
    assert_leads(initial(), "{'action':'Put','args':['Nil']}", "x=\"Nil\"");
    assert_leads(initial(), "{'action':'Pick','args':['Nil']}", "x=Nil");
}

static void a_whole_snapshot_fixes_the_state(void **state) {
    (void)state;
    load_case("Race");
    static const char *const cases[][2] = {
        {"{'action':'Lead','after':{'leader':5,'follower':2}}", "leader=5 follower=2"},
        {"{'action':'Lead','before':{'leader':5,'follower':2}}", "leader=6 follower=2"},
        {"{'type':'init'}", "leader=0 follower=0"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        successor_list list = {0};
        assert_true(step_fixes_state(step(cases[i][0])));
        enum step_result result = step_apply_blind(step(cases[i][0]), NULL, &list, &error);
        assert_string_equal(show_successors(&list, result), cases[i][1]);
    }
    assert_false(step_fixes_state(step("{'after':{'leader':5}}")));
    assert_false(step_fixes_state(step("{'after':{'leader':5,'follower':{'#any':true}}}")));
    assert_false(step_fixes_state(step("{'type':'unknown','after':{'leader':5,'follower':2}}")));
}

static void updates_give_the_next_value(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"1", "{'op':'Update','args':[5]},{'op':'Add','args':[3]},{'op':'Sub','args':[1]}", "7"},
        {"1", "{'op':'Add','args':[3]},{'op':'Init'},{'op':'Unchanged'}", "1"},
        {"{1}", "{'op':'AddElement','args':[2]},{'op':'RemoveElement','args':[1]}", "{2}"},
        {"{1}", "{'op':'Clear'},{'op':'AddElements','args':[[3,4]]}", "{3, 4}"},
        {"Append(<<>>, {1})", "{'op':'AppendElement','args':[[2]]}", "<<{1}, {2}>>"},
        {"[a |-> <<0>>]", "{'op':'Update','path':['a',1],'args':[4]}", "[a |-> <<4>>]"},
        {"(7 :> 0)", "{'op':'Add','path':['7'],'args':[4]}", "(7 :> 4)"},
        {"[a |-> 1, b |-> 2]", "{'op':'SetKey','args':['a',5]},{'op':'ResetKey','args':['b']}",
         "[a |-> 5, b |-> -1]"},
        {"[a |-> 1, b |-> 2]", "{'op':'UpdateRec','args':[{'b':3,'c':4}]}", "[a |-> 1, b |-> 3]"},
        {"[a |-> 1]", "{'op':'Update','path':['a'],'args':[3]},{'op':'InitRec'}", "[a |-> 1]"},
        {"[a |-> 1]",
         "{'op':'AddElementToBag','args':['b']},{'op':'RemoveElementFromBag','args':['a']}",
         "[a |-> 0, b |-> 1]"},
        {"[a |-> 1]", "{'op':'AddToBag','args':['a']},{'op':'RemoveFromBag','args':['a']}",
         "[a |-> 1]"},
        {"[a |-> 1]", "{'op':'RemoveFromBag','args':['a']}", "<<>>"},
        {"[a |-> 1]", "{'op':'ClearBag'}", "<<>>"},
        {"1", "{'op':'AddElement','args':[2]}", NULL},
        {"[a |-> 1]", "{'op':'Update','path':['b'],'args':[3]}", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        load(arena_printf(&arena, "VARIABLES x, y Init == x = %s /\\ y = 0 Next == y' = 1",
                          cases[i][0]),
             NULL, "NULL -1");
        assert_leads(initial(),
                     arena_printf(&arena, "{'action':'Next','updates':{'x':[%s]}}", cases[i][1]),
                     cases[i][2] ? arena_printf(&arena, "x=%s y=1", cases[i][2]) : "");
    }
}

static void updates_are_held_against_the_action(void **state) {
    (void)state;
    load_case("Jobs");
    const char *format = "{'action':'Submit','updates':{'%s':[{'op':'AddElement','args':[7]}]}}";
    assert_leads(initial(), arena_printf(&arena, format, "open"), "open={7} done={} ticks=0");
    assert_leads(initial(), arena_printf(&arena, format, "done"), "");
}

static const char *forced(struct state *before, const char *json) {
    return show_state(hold(step_force(step(json), before).state));
}

static void a_forced_step_is_taken_as_reported(void **state) {
    (void)state;
    load_case("PingPong");
    struct state *start = initial();
    assert_string_equal(forced(start, "{'action':'ASend','before':{'ctr':4}}"),
                        "ctr=4 work=-1 requests=<<4>> replies=<<>>");
    assert_string_equal(forced(start, "{'action':'BRecv','after':{'work':3}}"),
                        "ctr=0 work=3 requests=<<>> replies=<<>>");
    assert_string_equal(forced(start, "{'action':'BSend','args':[-5]}"),
                        "ctr=0 work=-1 requests=<<>> replies=<<<<-1, -5>>>>");
    assert_string_equal(forced(start, "{'stutter':true,'after':{'ctr':1}}"),
                        "ctr=1 work=-1 requests=<<>> replies=<<>>");
    assert_string_equal(forced(NULL, "{'type':'init','after':{'ctr':9}}"),
                        "ctr=9 work=-1 requests=<<>> replies=<<>>");
    load_case("Bank");
    start = initial();
    struct step *move =
        step("{'action':'Move','args':[1,2,11],'after':{'balance':{'#at':[[3,0]]}}}");
    struct state *moved = hold(step_force(move, start).state);
    assert_string_equal(show_datum(state_describe(model, moved, start, &arena)),
                        "{'balance':{'#at':[[1,-1],[2,21],[3,0]]}}");
}

static void equal_states_hash_alike(void **state) {
    (void)state;
    load("VARIABLES q, f Init == q = <<>> /\\ f = [k \\in Nat |-> 0]\n"
         "Push == q' = Append(q, 1) /\\ UNCHANGED f Pop == q' = Tail(q) /\\ UNCHANGED f\n"
         "Next == Push \\/ Pop",
         NULL, NULL);
    struct state *one = after(initial(), "{'action':'Push'}");
    struct state *two = after(one, "{'action':'Push'}"), *again = after(two, "{'action':'Pop'}");
    assert_true(state_equal(one, again));
    assert_false(state_equal(one, two));
    assert_int_equal(state_hash(one), state_hash(again));
    assert_int_not_equal(state_hash(one), state_hash(two));
}

static void states_and_routes_survive_a_checkpoint(void **state) {
    (void)state;
    load_case("Jobs");
    struct successor taken = step_force(step("{'action':'Submit','args':[7]}"), initial());
    struct state *states[] = {hold(taken.state), NULL, taken.state};
    struct archive out = {0};
    route_archive(&out, model, &taken.route);
    for (size_t i = 0; i < COUNT_OF(states); i++)
        state_archive(&out, model, &states[i]);

    load_case("Jobs");
    after(initial(), "{'action':'Tick'}");
    struct archive in = {
        .reading = true, .at = out.written.bytes, .end = out.written.bytes + out.written.length};
    route_archive(&in, model, &taken.route);
    for (size_t i = 0; i < COUNT_OF(states); i++) {
        state_archive(&in, model, &states[i]);
        hold(states[i]);
    }
    archive_free(&in);
    archive_free(&out);
    const uint32_t *actions;
    assert_int_equal(model_route_actions(model, taken.route, &actions), 1);
    assert_string_equal(model_action(model, actions[0])->name, "Submit");
    assert_string_equal(show_state(states[0]), "open={7} done={} ticks=0");
    assert_null(states[1]);
    assert_ptr_equal(states[0], states[2]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        model_test(untagged_values_match_what_the_model_has),
        model_test(a_sync_is_read_as_the_model_uses_it),
        model_test(concatenation_moves_items),
        model_test(a_string_may_spell_a_model_value),
        model_test(a_whole_snapshot_fixes_the_state),
        model_test(updates_give_the_next_value),
        model_test(updates_are_held_against_the_action),
        model_test(a_forced_step_is_taken_as_reported),
        model_test(equal_states_hash_alike),
        model_test(states_and_routes_survive_a_checkpoint),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
