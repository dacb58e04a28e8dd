#include "alert/outbox.h"
#include "report/phrase.h"
#include "testing.h"
#include "json/json.h"

#include <string.h>

static const struct origin origin = {.model = "Spec", .labels.kind = DATUM_OBJECT};
static struct arena arena;

static struct outbox *outbox_new(const struct outbox_kind *kind) {
    struct outbox *outbox = arena_zalloc(&arena, kind->size);
    *outbox = (struct outbox){kind, &origin};
    return outbox;
}

static struct datum parse(const char *json) {
    struct datum parsed;
    struct error error;
    assert_true(json_parse(json, strlen(json), &arena, &parsed, &error));
    return parsed;
}

/* Opens or resolves an obligation. */
static void tell(struct outbox *outbox, int id, int name, bool open, bool is_own) {
    struct datum finding = parse(arena_printf(&arena,
                                              "{\"id\":%d,\"kind\":\"obligation\",\"severity\":"
                                              "\"warning\",\"name\":\"N%d\",\"status\":\"%s\"}",
                                              id, name, open ? "open" : "resolved"));
    outbox->kind->take(outbox, &(struct news){.brief = brief_of(&finding, &arena),
                                              .stood = !open,
                                              .stands = open,
                                              .is_own = is_own,
                                              .at = SECOND});
}

static struct datum compose(struct outbox *outbox) {
    struct text body = {0};
    outbox->kind->compose(outbox, 2 * SECOND, SECOND, &body);
    struct datum parsed = parse(body.bytes);
    text_free(&body);
    return parsed;
}

static size_t count_firing(const struct datum *alerts) {
    size_t count = 0;
    for (size_t i = 0; i < alerts->count; i++)
        count += strcmp(string_of(&alerts->items[i], "endsAt"), "1970-01-01T00:00:01Z") != 0;
    return count;
}

static void a_webhook_is_not_told_what_another_daemon_tells(void **state) {
    (void)state;
    struct outbox *outbox = outbox_new(&webhook_outbox);
    tell(outbox, 1, 1, true, false);
    assert_int_equal(outbox->kind->urgency(outbox), URGENCY_NONE);
    tell(outbox, 1, 1, false, true);
    assert_int_equal(outbox->kind->waiting(outbox), 1);
    outbox->kind->clear(outbox);
}

static void endless_names_take_bounded_room_and_are_restored_as_they_were(void **state) {
    (void)state;
    struct outbox *outbox = outbox_new(&webhook_outbox), *again = outbox_new(&webhook_outbox);
    for (int id = 1; id <= 2000; id++)
        tell(outbox, id, id / 5, true, true);
    struct datum body = compose(outbox);
    assert_int_equal(items_of(member_of(&body, "groups")), 51);
    assert_in_range(items_of(member_of(&body, "findings")), 100, 151);
    assert_string_equal(string_of(&body, "summary"), "Spec: 2,000 warnings");
    tell(outbox, 1, 0, false, true);

    struct datum saved = outbox->kind->save(outbox, &arena);
    again->kind->restore(again, &saved, 0);
    struct datum retried = compose(again);
    assert_true(datum_identical(&retried, &body));
    again->kind->delivered(again);
    body = compose(again);
    assert_string_equal(string_of(&body, "summary"), "Spec: 1 resolved");
    outbox->kind->clear(outbox);
    again->kind->clear(again);
}

static void another_daemons_alert_is_only_renewed(void **state) {
    (void)state;
    struct outbox *outbox = outbox_new(&alertmanager_outbox);
    tell(outbox, 1, 1, true, false);
    tell(outbox, 1, 1, false, false);
    assert_int_equal(outbox->kind->urgency(outbox), URGENCY_NONE);
    tell(outbox, 2, 1, true, false);
    assert_int_equal(outbox->kind->urgency(outbox), URGENCY_RENEWAL);
    assert_int_equal(compose(outbox).count, 1);
    tell(outbox, 2, 1, false, false);
    assert_int_equal(outbox->kind->urgency(outbox), URGENCY_NEWS);
    outbox->kind->clear(outbox);
}

static void an_end_during_a_request_is_told_in_the_next(void **state) {
    (void)state;
    struct outbox *outbox = outbox_new(&alertmanager_outbox);
    tell(outbox, 1, 1, true, true);
    compose(outbox);
    tell(outbox, 1, 1, false, true);
    outbox->kind->delivered(outbox);
    struct datum alerts = compose(outbox);
    assert_int_equal(alerts.count, 1);
    assert_int_equal(count_firing(&alerts), 0);
    outbox->kind->delivered(outbox);
    assert_int_equal(outbox->kind->urgency(outbox), URGENCY_NONE);
    outbox->kind->clear(outbox);
}

static void the_overflow_fires_until_its_last_finding_ends(void **state) {
    (void)state;
    struct outbox *outbox = outbox_new(&alertmanager_outbox);
    for (int id = 1; id <= 3000; id++)
        tell(outbox, id, id / 12, true, true);
    assert_int_equal(compose(outbox).count, 200);
    for (int id = 1; id <= 3000; id++) {
        if (id == 3000) {
            struct datum alerts = compose(outbox);
            assert_int_equal(count_firing(&alerts), 1);
        }
        tell(outbox, id, id / 12, false, true);
    }
    struct datum alerts = compose(outbox);
    assert_int_equal(count_firing(&alerts), 0);
    outbox->kind->clear(outbox);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_webhook_is_not_told_what_another_daemon_tells),
        cmocka_unit_test(endless_names_take_bounded_room_and_are_restored_as_they_were),
        cmocka_unit_test(another_daemons_alert_is_only_renewed),
        cmocka_unit_test(an_end_during_a_request_is_told_in_the_next),
        cmocka_unit_test(the_overflow_fires_until_its_last_finding_ends)};
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_free(&arena);
    return failures;
}
