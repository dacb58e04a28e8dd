#include "cluster/bulletin.h"

#include "testing.h"

#include <string.h>

static void an_abridged_finding_keeps_whole_characters(void **unused) {
    (void)unused;
    struct text message = {0}, body = {0};
    text_add(&message, "a");
    while (message.length < 2000)
        text_add(&message, "€");
    struct finding *finding = finding_new(FINDING_NEXT, "Write", NULL);
    finding->message = message.bytes;
    bulletin_describe(finding, 1000, &body);
    assert_non_null(strstr(body.bytes, "€...\""));
    finding_release(finding);
    text_free(&message);
    text_free(&body);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_abridged_finding_keeps_whole_characters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
