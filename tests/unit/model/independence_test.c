/* Which steps commute, only read, or overwrite: by example, and against taking both orders. */
#include "fixture.h"

static bool commute(const char *a, const char *b) {
    bool answer = steps_commute(step(a), step(b));
    assert_int_equal(steps_commute(step(b), step(a)), answer);
    return answer;
}

static void accounts_are_independent(void **state) {
    (void)state;
    load_case("Bank");
    const char *deposit = "{'action':'Deposit','args':[1,5],'after':{'balance':{'#at':[[1,15]]}}}";
    assert_true(commute(deposit, "{'action':'Withdraw','args':[2,5]}"));
    assert_true(commute(deposit, "{'action':'Move','args':[2,3,5]}"));
    assert_false(commute(deposit, "{'action':'Move','args':[2,1,5]}"));
    assert_false(commute(deposit, "{'action':'Deposit','args':[{'#any':true},5]}"));
    assert_false(commute(deposit, "{'stutter':true,'before':{'balance':{'#at':[[1,10]]}}}"));
    assert_true(commute(deposit, "{'stutter':true,'before':{'balance':{'#at':[[2,10]]}}}"));
    assert_false(commute(deposit, "{'type':'init'}"));
}

static void channels_are_independent(void **state) {
    (void)state;
    load_case("PingPong");
    struct step *reply_lost = model_environment_step(model, 0);
    assert_string_equal(step_action(reply_lost)->name, "ALoss");
    assert_true(steps_commute(reply_lost, step("{'action':'ASend','before':{'ctr':0}}")));
    assert_true(steps_commute(reply_lost, step("{'action':'BRecv','after':{'work':0}}")));
    assert_false(steps_commute(reply_lost, step("{'action':'ARecv'}")));
    assert_false(commute("{'action':'ARecv'}", "{'action':'BRecv'}")); /* by NeverAhead */
    load_case("Race");
    assert_false(commute("{'action':'Lead'}", "{'action':'Follow'}"));
}

static void a_register_is_read_and_overwritten(void **state) {
    (void)state;
    load_case("Register");
    struct step *write = step("{'action':'Write','args':[1],'after':{'value':1}}");
    struct step *cas = step("{'action':'Cas','args':[1,2]}");
    assert_true(step_is_read_only(step("{'action':'Read','args':[1]}")));
    assert_true(step_is_read_only(step("{'action':'CasRefused'}")));
    assert_true(step_is_read_only(step("{'stutter':true}")));
    assert_false(step_is_read_only(cas));
    assert_false(step_is_read_only(step("{}")));
    assert_true(step_overwrites(write, cas));
    assert_false(step_overwrites(cas, write));
    assert_false(step_overwrites(step("{'action':'Write','args':[1],'before':{'value':2}}"), cas));
}

static void only_steady_properties_let_writers_commute(void **state) {
    (void)state;
    static const struct {
        const char *action;
        bool is_steady;
    } cases[] = {
        {"x' >= x", true},
        {"x' - x <= 1000", true},
        {"x' < x + 1 + 0", true},
        {"{x} \\subseteq {x'}", true},
        {"x' \\in {x, x + 1}", true},
        {"x' \\in x..(x + 2)", true},
        {"x = 3 => x' = 3", true},
        {"x' # x => x' = 0", true},
        {"IF x = 0 THEN TRUE ELSE UNCHANGED x", true},
        {"x = 0 \\/ x' # x", false},
        {"x' > x", false},
        {"x' - x < 0", false},
        {"x' + x >= 0", false},
        {"x = 3 => x' = 4", false},
        {"\\E k \\in 1..x : x' = x", false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        load(arena_printf(&arena,
                          "VARIABLES x, y Init == x = 0 /\\ y = 0\n"
                          "X == x' = x + 1 /\\ y' = y  Y == y' = y + 1 /\\ x' = x\n"
                          "Next == X \\/ Y  P == [][%s]_<<x, y>>",
                          cases[i].action),
             "PROPERTY P", NULL);
        if (commute("{'action':'X'}", "{'action':'Y'}") != cases[i].is_steady)
            fail_msg("%s", cases[i].action);
    }
}

static const char *const MIXED =
    "VARIABLES f, g, s, x, y K == 1..3\n"
    "Init == f = <<0, 0, 0>> /\\ g = <<0, 0, 0>> /\\ s = {} /\\ x = 0 /\\ y = 0\n"
    "A(k, n) == f' = [f EXCEPT ![k] = (@ + n) % 3] /\\ UNCHANGED <<g, s, x, y>>\n"
    "B(k, n) == g' = [g EXCEPT ![k] = f[n]] /\\ UNCHANGED <<f, s, x, y>>\n"
    "C(k, n) == k \\notin s /\\ s' = (s \\cup {k}) \\ {n} /\\ UNCHANGED <<f, g, x, y>>\n"
    "D(k, n) == x' = n /\\ UNCHANGED <<f, g, s, y>>\n"
    "E(k, n) == y' \\in {k, n} /\\ UNCHANGED <<f, g, s, x>>\n"
    "F(k, n) == g[k] < n /\\ UNCHANGED <<f, g, s, x, y>>\n"
    "G(k, n) == g' = (IF y = n THEN (k :> 1) @@ g ELSE g) /\\ UNCHANGED <<f, s, x, y>>\n"
    "H(k, n) == x' = n /\\ UNCHANGED <<f, g, s, x, y>>\n"
    "I(k, n) == f' = [f EXCEPT ![g[k] + 1] = 0] /\\ UNCHANGED <<g, s, x, y>>\n"
    "J(k, n) == (IF k \\in s THEN y' = n ELSE y' = y) /\\ UNCHANGED <<f, g, s, x>>\n"
    "L(k, n) == x' = f'[k] + 1 /\\ f' = [f EXCEPT ![n] = 1] /\\ UNCHANGED <<g, s, y>>\n"
    "Next == \\/ \\E k, n \\in K : A(k, n) \\/ B(k, n) \\/ C(k, n) \\/ D(k, n) \\/ F(k, n)\n"
    "                          \\/ G(k, n) \\/ H(k, n) \\/ I(k, n) \\/ J(k, n) \\/ L(k, n)\n"
    "        \\/ f[1] # 2 /\\ \\E k \\in K \\ s, n \\in K : E(k, n)\n"
    "Sum == x + y  Low(k) == g[k] < 2\n"
    "Keyed == \\A k \\in K : f[k] + g[k] < 4\n"
    "Pairs == \\A a \\in s, b \\in K : a # b => g[b] < 2\n"
    "Whole == x + y < 6 /\\ f[1] + f[2] < 4\n"
    "Steady == [][\\A k \\in K : f'[k] - f[k] < 2]_f /\\ [][x' >= x]_x\n"
    "Fragile == [][x = 1 \\/ x' # x]_<<x, g>>\n"
    "Summed == [][x' # 3 \\/ x' = x]_(x * y)";

static struct state *random_state(uint64_t *seed) {
    unsigned n[9];
    for (size_t i = 0; i < COUNT_OF(n); i++)
        n[i] = draw(seed, 3);
    static const char *const sets[] = {"", "1", "2,3"};
    return given(arena_printf(&arena, "{'f':[%u,%u,%u],'g':[%u,%u,%u],'s':[%s],'x':%u,'y':%u}",
                              n[0], n[1], n[2], n[3], n[4], n[5], sets[n[6]], n[7] + 1, n[8]));
}

static const char *random_step(uint64_t *seed) {
    static const char *const extras[] = {
        ",'after':{'f':{'#at':[[%u,1]]}}",
        ",'before':{'g':{'#at':[[%u,1]]}}",
        ",'after':{'x':%u}",
        ",'before':{'Sum':%u}",
        ",'claims':[{'predicate':'Low','args':[%u]}]",
        ",'updates':{'f':[{'op':'Update','path':[%u],'args':[1]}]}",
        ",'updates':{'x':[{'op':'Add','args':[1]}]}",
    };
    unsigned extra = draw(seed, 3 * COUNT_OF(extras)), k = draw(seed, 4), n = draw(seed, 3);
    char action = "ABCDEFGHIJL"[draw(seed, 11)];
    return arena_printf(
        &arena, "{'action':'%c','args':[%s,%u]%s}", action,
        k ? arena_printf(&arena, "%u", k) : "{'#any':true}", n + 1,
        arena_printf(&arena, extra < COUNT_OF(extras) ? extras[extra] : "", 1 + draw(seed, 3)));
}

/* The states that the steps lead to in turn, within the properties if `safely`. */
static void reach(struct state *from, struct step *const *steps, size_t count, bool safely,
                  successor_list *ends) {
    if (!count) {
        vector_push(ends, (struct successor){from, 0});
        return;
    }
    successor_list next = {0};
    assert_int_equal(step_apply(steps[0], from, &next, &error), STEP_COMPLETE);
    VECTOR_EACH(successor, &next) {
        hold(successor->state);
        if (!safely ||
            model_check_safety(model, from, successor->state, SAFETY_WHOLE, &error) == SAFETY_KEPT)
            reach(successor->state, steps + 1, count - 1, safely, ends);
    }
    vector_free(&next);
}

static bool reaches_no_more(struct state *from, struct step *const *these, size_t count,
                            struct step *const *those, size_t other_count, bool safely) {
    successor_list some = {0}, others = {0};
    reach(from, these, count, safely, &some);
    reach(from, those, other_count, safely, &others);
    bool covered = true;
    VECTOR_EACH(end, &some) {
        bool found = false;
        VECTOR_EACH(other, &others)
            found |= state_equal(end->state, other->state);
        covered &= found;
    }
    vector_free(&some);
    vector_free(&others);
    return covered;
}

struct tally {
    size_t commuting, overwriting, reading;
};

static bool promises_hold(struct step *a, struct step *b, struct state *from, struct tally *tally) {
    struct step *forward[] = {a, b}, *backward[] = {b, a};
    bool hold = true;
    for (int safely = 0; safely < 2; safely++) {
        if (steps_commute(a, b) && ++tally->commuting)
            hold &= reaches_no_more(from, forward, 2, backward, 2, safely) &&
                    reaches_no_more(from, backward, 2, forward, 2, safely);
        if (step_overwrites(b, a) && ++tally->overwriting)
            hold &= reaches_no_more(from, forward, 2, &b, 1, safely);
        if (step_is_read_only(a) && ++tally->reading)
            hold &= reaches_no_more(from, &a, 1, NULL, 0, safely);
    }
    return hold;
}

static void promises_agree_with_taking_both_orders(void **state) {
    (void)state;
    static const char *const configs[] = {"",
                                          "INVARIANT Keyed",
                                          "INVARIANT Pairs",
                                          "INVARIANT Whole",
                                          "PROPERTY Steady",
                                          "PROPERTY Fragile",
                                          "PROPERTY Summed"};
    uint64_t seed = 7;
    for (size_t i = 0; i < COUNT_OF(configs); i++) {
        load(MIXED, configs[i], NULL);
        struct state *states[12];
        for (size_t count = 0; count < COUNT_OF(states);) {
            states[count] = random_state(&seed);
            count += model_check_safety(model, NULL, states[count], SAFETY_INITIAL, &error) ==
                     SAFETY_KEPT;
        }
        struct tally tally = {0};
        for (size_t round = 0; round < 1500; round++) {
            const char *a = random_step(&seed), *b = random_step(&seed);
            struct step *first = step(a), *second = step(b);
            for (size_t j = 0; j < COUNT_OF(states); j++)
                if (!promises_hold(first, second, states[j], &tally))
                    fail_msg("%s: %s and %s from %s", configs[i], a, b, show_state(states[j]));
        }
        assert_true(tally.commuting > 5000 && tally.overwriting > 100 && tally.reading > 100);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        model_test(accounts_are_independent),
        model_test(channels_are_independent),
        model_test(a_register_is_read_and_overwritten),
        model_test(only_steady_properties_let_writers_commute),
        model_test(promises_agree_with_taking_both_orders),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
