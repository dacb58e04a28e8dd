/* Steps with values of every wrong kind. Each gets an answer, and each refusal a reason. */
#include "fixture.h"

static const char *noise(uint64_t *seed, unsigned depth);

static const char *noise_items(uint64_t *seed, unsigned depth, const char *pair) {
    static const char *const keys[] = {"0", "1", "busy", "label", "p1", "<<1, 2>>"};
    static const char *const points[] = {"0", "1", "2", "'busy'", "null", "[1]"};
    const char *items = "";
    for (unsigned i = draw(seed, 4), first = draw(seed, 3); i-- > 0;) {
        const char *item = noise(seed, depth);
        if (pair)
            item = arena_printf(&arena, pair, (pair[0] == '[' ? points : keys)[first + i], item);
        items = arena_printf(&arena, "%s%s%s", items, items[0] ? "," : "", item);
    }
    return items;
}

static const char *noise(uint64_t *seed, unsigned depth) {
    static const char *const scalars[] = {
        "0",    "1",  "2",    "-9223372036854775808", "true", "'p1'",
        "'ab'", "''", "null", "{'#any':true}"};
    static const char *const collections[][2] = {
        {"[%s]", NULL},          {"[%s]", NULL},      {"{'#set':[%s]}", NULL},
        {"{'#tup':[%s]}", NULL}, {"{%s}", "'%s':%s"}, {"{'#at':[%s]}", "[%s,%s]"}};
    if (!depth || draw(seed, 2))
        return scalars[draw(seed, COUNT_OF(scalars))];
    const char *const *form = collections[draw(seed, COUNT_OF(collections))];
    return arena_printf(&arena, form[0], noise_items(seed, depth - 1, form[1]));
}

static const char *noisy_step(uint64_t *seed) {
    static const char *const operations[] = {"Update",   "AddElement", "AppendElement", "Add",
                                             "AddToBag", "UpdateRec",  "AddElements"};
    const struct action_info *action = model_action(model, draw(seed, model_action_count(model)));
    const char *fields =
        draw(seed, 5) ? arena_printf(&arena, "'action':'%s'", action->name) : "'at':''";
    const char *arguments = "";
    for (size_t i = 0; i < action->arity; i++)
        arguments = arena_printf(&arena, "%s%s%s", arguments, i ? "," : "", noise(seed, 2));
    if (draw(seed, 2))
        fields = arena_printf(&arena, "%s,'args':[%s]", fields, arguments);
    char variable = "sqft"[draw(seed, 4)];
    if (!draw(seed, 4))
        return arena_printf(&arena, "{%s,'updates':{'%c':[{'op':'%s','path':[%s],'args':[%s]}]}}",
                            fields, variable, operations[draw(seed, COUNT_OF(operations))],
                            draw(seed, 2) ? "" : noise(seed, 0), noise(seed, 2));
    return arena_printf(&arena, "{%s,'%s':{'%c':%s}}", fields, draw(seed, 4) ? "after" : "before",
                        variable, noise(seed, 3));
}

static void any_report_gets_an_answer(void **state) {
    (void)state;
    load("CONSTANT p1 VARIABLES s, q, f, t\n"
         "Init == s = {1} /\\ q = <<<<0, p1>>>> /\\ f = [k \\in 0..1 |-> [busy |-> FALSE]] /\\ t = "
         "\"a\"\n"
         "Add(n) == s' = (s \\ {n}) \\cup {n % 7} /\\ UNCHANGED <<q, f, t>>\n"
         "Push(m) == q' = Append(q, m) /\\ UNCHANGED <<s, f, t>>\n"
         "Front(n) == q' = <<<<n, p1>>>> \\o q /\\ UNCHANGED <<s, f, t>>\n"
         "Book(k, b) == f' = [f EXCEPT ![k].busy = b] /\\ UNCHANGED <<s, q, t>>\n"
         "Put(k, b) == f' = (k :> [busy |-> b]) @@ f /\\ UNCHANGED <<s, q, t>>\n"
         "Say(w) == t' = t \\o w /\\ UNCHANGED <<s, q, f>>\n"
         "Next == \\E n \\in Nat, b \\in BOOLEAN, w \\in STRING :\n"
         "    Add(n) \\/ Push(<<n, w>>) \\/ Front(n) \\/ Book(n, b) \\/ Put(n, b) \\/ Say(w)\n"
         "Types == s \\subseteq Nat /\\ f \\in [0..1 -> [busy : BOOLEAN]] /\\ q \\in Seq(Seq(Nat "
         "\\cup {p1}))",
         "CONSTANT p1 = p1 INVARIANT Types", "NULL p1\nACTION Book(k, b) GUARDS {<<k>>}");
    struct state *start = initial();
    uint64_t seed = 3;
    size_t refused = 0, taken = 0;
    for (size_t round = 0; round < 5000; round++) {
        const char *json = noisy_step(&seed);
        struct step *noisy = try_step(json);
        if (!noisy) {
            assert_says(error.message, "use a snapshot");
            continue;
        }
        const char *found = successors(start, json);
        if (strchr(found, '!') || (!found[0] && !step_explain(noisy, start, &arena).reason.count))
            fail_msg("%s: %s", json, found[0] ? error.message : "no reason");
        *(found[0] ? &taken : &refused) += 1;
        steps_commute(noisy, noisy);
        step_fitting_labels(noisy, start, &arena);
        struct state *forced = hold(step_force(noisy, start).state);
        step_describe(noisy, start, forced, &arena);
        state_describe(model, forced, start, &arena);
        if (model_check_safety(model, start, forced, SAFETY_CHANGES, &error) == SAFETY_BROKEN)
            assert_string_equal(
                model_explain_safety(model, start, forced, SAFETY_CHANGES, &arena).name, "Types");
    }
    assert_true(refused > 1000 && taken > 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {model_test(any_report_gets_an_answer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
