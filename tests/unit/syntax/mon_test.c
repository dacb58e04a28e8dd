#include "fixture.h"
#include "syntax/mon.h"

static const struct mon *mon_of(struct fixture *fixture, const char *input) {
    return parse_mon(&fixture->arena, source_of(fixture, input), &fixture->error);
}

static const char *read_mon(struct fixture *fixture, const char *input) {
    return mon_of(fixture, input) ? "accepted" : NULL;
}

static void errors(void **state) {
    static const struct example examples[] = {
        {"\\* nothing\n", "accepted"},
        {"ENVIROMENT Loss", "T:1:1: expected a keyword such as ACTION or OBLIGATION, but found "
                            "'ENVIROMENT'; did you mean ENVIRONMENT?"},
        {"ignore Ping", "T:1:1: expected a keyword such as ACTION or OBLIGATION, but found "
                        "'ignore'; did you mean IGNORE?"},
        {"ACTION A GUARD {}",
         "T:1:10: expected the end of the statement, but found 'GUARD'; did you mean GUARDS?"},
        {"ACTION A GUARDS\nIGNORE B",
         "T:1:16: expected an expression, but found the end of the statement"},
        {" IGNORE A", "T:1:2: a statement must begin in column one"},
        {"IGNORE A\n  ASSUMPTION B", "T:2:3: a statement must begin in column one"},
        {"IGNORE A B", "T:1:10: expected a comma, but found 'B'"},
        {"OBLIGATION A WITHIN 3", "T:1:22: expected STEPS, or a unit joined to the number as in "
                                  "20s, but found the end of the statement"},
        {"OBLIGATION A WITHIN 0 STEPS", "T:1:21: the number of steps must be more than zero"},
        {"OBLIGATION A WITHIN 0s", "T:1:21: the duration must be more than zero"},
        {"OBLIGATION A ASSUMING B\n WITHIN 1s",
         "T:2:2: WITHIN must come right after the name, and only once"},
        {"ASSUMPTION A ASSUMING B", "T:1:14: only an OBLIGATION may have ASSUMING"},
        {"RELEASE WITHIN 3 STEPS", "T:1:16: RELEASE WITHIN takes a duration, such as 60s"},
        {"NULL a\nNULL b", "T:2:1: NULL is given twice"},
        {"LOG node id (* open\nIGNORE A", "T:1:13: this comment is never closed"},
    };
    check_examples(*state, read_mon, examples, COUNT_OF(examples));
}

static void actions_and_labels(void **state) {
    const struct mon *mon = mon_of(*state, "ACTION I!Move(a, b) GUARDS {<<\"Account\", a>>,\n"
                                           "(*\nIGNORE Nothing *)\n"
                                           "  b\n"
                                           "}\n"
                                           "ACTION Tick\n"
                                           "ENVIRONMENT ALoss, \\* one\n  I!Loss\n"
                                           "IGNORE Ping\nIGNORE \"no-name\"\n"
                                           "NULL -1");
    assert_int_equal(mon->actions.count, 2);
    const struct mon_action *move = &mon->actions.items[0];
    assert_string_equal(move->label.text, "I!Move");
    assert_string_equal(names_text(*state, move->parameters), "a b");
    assert_string_equal(tree_text(*state, move->guards), "(set (tuple \"Account\" a) b)");
    assert_null(mon->actions.items[1].guards);
    assert_string_equal(names_text(*state, mon->environment), "ALoss I!Loss");
    assert_string_equal(names_text(*state, mon->ignored), "Ping no-name");
    assert_string_equal(tree_text(*state, mon->null), "(-. 1)");
}

static void obligations(void **state) {
    const struct mon *mon = mon_of(*state, "OBLIGATION Served WITHIN 3 STEPS\n"
                                           "OBLIGATION Answered WITHIN 1.5s ASSUMING A, B\n"
                                           "ASSUMPTION A\n"
                                           "RELEASE WITHIN 60s");
    const struct mon_obligation *each = mon->obligations.items;
    assert_int_equal(mon->obligations.count, 3);
    assert_true(each[0].horizon.steps == 3 && !each[0].horizon.duration && !each[0].is_assumption);
    assert_int_equal(each[1].horizon.duration, 1500 * MILLISECOND);
    assert_string_equal(names_text(*state, each[1].assuming), "A B");
    assert_true(each[2].is_assumption && !each[2].horizon.steps && !each[2].horizon.duration);
    assert_int_equal(mon->release_within, 60 * SECOND);
}

static void log_statements_keep_their_text(void **state) {
    const struct mon *mon = mon_of(*state, "LOG when msg = \"a  \\* b\" ; $x \\* why\n"
                                           "    more\n"
                                           "LOG bare \\* nothing\n");
    assert_int_equal(mon->logs.count, 2);
    assert_string_equal(mon->logs.items[0].field.text, "when");
    assert_string_equal(mon->logs.items[0].text, "msg = \"a  \\* b\" ; $x more");
    assert_int_equal(span_column(mon->logs.items[0].span), 10);
    assert_string_equal(mon->logs.items[1].text, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(errors),
        FIXTURE_TEST(actions_and_labels),
        FIXTURE_TEST(obligations),
        FIXTURE_TEST(log_statements_keep_their_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
