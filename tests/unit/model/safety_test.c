/* Invariants and properties: what is found, and what it costs. */
#include "fixture.h"

static enum safety check(struct state *before, struct state *next, enum safety_scope scope) {
    return model_check_safety(model, before, next, scope, &error);
}

static void one_fault_is_found_once(void **state) {
    (void)state;
    load_case("Bank");
    struct state *start = initial();
    struct state *broken = after(start, "{'action':'Withdraw','args':[1,11]}");
    struct state *worse = after(broken, "{'action':'Withdraw','args':[1,1]}");
    assert_int_equal(check(NULL, start, SAFETY_INITIAL), SAFETY_KEPT);
    assert_int_equal(check(start, broken, SAFETY_CHANGES), SAFETY_BROKEN);
    assert_int_equal(check(broken, worse, SAFETY_CHANGES), SAFETY_KEPT);
    assert_int_equal(check(broken, worse, SAFETY_WHOLE), SAFETY_BROKEN);
    assert_int_equal(
        check(broken, after(broken, "{'action':'Withdraw','args':[2,11]}"), SAFETY_CHANGES),
        SAFETY_BROKEN);
    assert_int_equal(
        check(start, after(start, "{'action':'Deposit','args':[9,1000]}"), SAFETY_CHANGES),
        SAFETY_KEPT);
    assert_int_equal(
        check(start, after(start, "{'action':'Deposit','args':[9,1001]}"), SAFETY_CHANGES),
        SAFETY_BROKEN);
}

static void each_kind_of_property_has_its_time(void **state) {
    (void)state;
    load("VARIABLES x, y Init == x = 0 /\\ y = 0 Next == x' \\in Int /\\ y' \\in Int\n"
         "P == x < 1 /\\ [](x < 5) /\\ [][x = 0 \\/ x' # x]_<<x, y>> /\\ <>(x = 2)\n"
         "Refines == [][\\E n \\in Nat : y' = y + n]_y\n"
         "Fails == 10 \\div (y + 7) < 99",
         "PROPERTY P Refines INVARIANT Fails", NULL);
    struct state *zero = initial(), *one = given("{'x':1,'y':0}");
    assert_int_equal(check(NULL, one, SAFETY_INITIAL), SAFETY_BROKEN);
    assert_int_equal(check(zero, one, SAFETY_WHOLE), SAFETY_KEPT);
    assert_int_equal(check(zero, given("{'x':5,'y':0}"), SAFETY_CHANGES), SAFETY_BROKEN);
    assert_int_equal(check(one, one, SAFETY_WHOLE), SAFETY_KEPT);
    assert_int_equal(check(one, given("{'x':1,'y':1}"), SAFETY_CHANGES), SAFETY_BROKEN);
    assert_int_equal(check(zero, given("{'x':0,'y':8}"), SAFETY_CHANGES), SAFETY_KEPT);
    assert_int_equal(check(zero, given("{'x':0,'y':-1}"), SAFETY_CHANGES), SAFETY_BROKEN);
    assert_int_equal(check(NULL, given("{'x':0,'y':-7}"), SAFETY_INITIAL), SAFETY_UNDECIDED);
    assert_says(error.message, "Fails cannot be evaluated: M.tla:5:");
}

static uint64_t ticks_for_one_change(int size) {
    load("CONSTANT N VARIABLES f, s, q\n"
         "Init == f = [k \\in 1..N |-> 0] /\\ s = 1..N /\\ q = [k \\in 1..N |-> k]\n"
         "Do(k) == f' = [f EXCEPT ![k] = @ + 1] /\\ s' = s \\cup {-k} /\\ q' = Append(Tail(q), k)\n"
         "Next == \\E k \\in 1..N : Do(k)\n"
         "Low(k) == f[k] < 5\n"
         "Inv == /\\ f \\in [1..N -> Nat] /\\ s \\subseteq Int /\\ q \\in Seq(Nat)\n"
         "       /\\ \\A k \\in 1..N : Low(k)\n"
         "       /\\ \\A k \\in DOMAIN f : f[k] > 0 => k \\in s\n"
         "       /\\ \\A m \\in s : m # 0\n"
         "Up == [][\\A k \\in 1..N : f'[k] >= f[k]]_f /\\ [][\\A m \\in s : m \\in s']_s",
         arena_printf(&arena, "CONSTANT N = %d INVARIANT Inv PROPERTY Up", size), NULL);
    struct state *first = after(initial(), "{'action':'Do','args':[3]}");
    struct state *second = after(first, "{'action':'Do','args':[77]}");
    assert_int_equal(check(first, second, SAFETY_CHANGES), SAFETY_KEPT);
    uint64_t ticks = model_ticks(model);
    assert_int_equal(check(first, second, SAFETY_CHANGES), SAFETY_KEPT);
    return model_ticks(model) - ticks;
}

static void the_cost_follows_the_change(void **state) {
    (void)state;
    uint64_t small = ticks_for_one_change(500);
    assert_in_range(ticks_for_one_change(50000), 1, 4 * small);
}

static const char *random_items(uint64_t *seed, unsigned least) {
    const char *items = "";
    for (unsigned count = least + draw(seed, 4 - least); count > 0; count--)
        items = arena_printf(&arena, "%s%s%u", items, items[0] ? "," : "", draw(seed, 4));
    return items;
}

/* The formula is also evaluated whole, as a definition in a snapshot. */
static void checking_changes_agrees_with_checking_all(void **state) {
    (void)state;
    static const char *const formulas[] = {
        "\\A k \\in DOMAIN f : f[k] < 3",
        "\\A k \\in s : k \\in DOMAIN f => f[k] # 1",
        "\\A a, b \\in DOMAIN f : a < b => f[a] <= f[b]",
        "\\A a \\in DOMAIN f : \\A b \\in 0..f[a] : b \\in s \\/ b = 0",
        "\\A k \\in s \\cup {1} : k # n",
        "\\A k \\in 1..Len(f) : f[k] # n",
        "\\A k \\in DOMAIN f : f[1] >= f[k]",
        "f \\in [1..2 -> 0..2]",
        "f \\in [DOMAIN f -> s \\cup {0, 1}]",
        "f \\in Seq(1..3)",
        "f \\in Seq(s \\cup {0, 1})",
        "s \\in SUBSET DOMAIN f",
    };
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT_OF(formulas); i++) {
        load(arena_printf(&arena,
                          "VARIABLES f, s, n Init == f = <<0>> /\\ s = {} /\\ n = 0\n"
                          "Next == UNCHANGED <<f, s, n>> Inv == %s",
                          formulas[i]),
             "INVARIANT Inv", NULL);
        struct state *good = NULL;
        size_t broken = 0, kept = 0;
        const char *parts[3] = {"0", "", "0"};
        for (size_t round = 0; round < 600; round++) {
            unsigned part = draw(&seed, 3);
            parts[part] =
                part == 2 ? arena_printf(&arena, "%u", draw(&seed, 4)) : random_items(&seed, !part);
            struct state *next = given(
                arena_printf(&arena, "{'f':[%s],'s':[%s],'n':%s}", parts[0], parts[1], parts[2]));
            bool holds = successors(next, "{'stutter':true,'after':{'Inv':true}}")[0];
            enum safety expected = holds ? SAFETY_KEPT : SAFETY_BROKEN;
            if (check(NULL, next, SAFETY_INITIAL) != expected ||
                (good && check(good, next, SAFETY_CHANGES) != expected))
                fail_msg("%s at %s", formulas[i], show_state(next));
            *(holds ? &kept : &broken) += 1;
            good = holds ? next : good;
        }
        assert_true(kept > 10 && broken > 10);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        model_test(one_fault_is_found_once),
        model_test(each_kind_of_property_has_its_time),
        model_test(the_cost_follows_the_change),
        model_test(checking_changes_agrees_with_checking_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
