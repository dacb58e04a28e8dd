#include "report/report.h"
#include "json/json.h"

#include "testing.h"

#include <string.h>

typedef void printer(struct text *out, const struct datum *datum, bool colour);

/* The JSON is written with ' for ". */
static void assert_prints(printer *print, bool colour, const char *json, const char *expected) {
    struct arena arena = {0};
    struct datum datum;
    struct error error;
    struct text out = {0};
    char *text = arena_strdup(&arena, json);
    for (char *at = text; (at = strchr(at, '\''));)
        *at = '"';
    if (!json_parse(text, strlen(text), &arena, &datum, &error))
        fail_msg("%s", error.message);
    print(&out, &datum, colour);
    if (strcmp(text_string(&out), expected) != 0)
        fail_msg("printed\n%s", text_string(&out));
    text_free(&out);
    arena_free(&arena);
}

static void a_finding_has_its_fields_then_its_details(void **unused) {
    (void)unused;
    struct finding *finding = finding_new(FINDING_NEXT, "Move", NULL);
    struct text out = {0};
    finding->id = 3;
    finding->file = "t.ndjson";
    finding->line = 4;
    finding->follows = 2;
    finding_say(finding, "no");
    finding_set(finding, "hint", datum_literal("h"));
    finding_set(finding, "kind", datum_literal("clash"));
    struct datum described = report_finding(finding, &finding->arena);
    json_write(&out, &described);
    assert_string_equal(out.bytes,
                        "{\"id\":3,\"kind\":\"next\",\"severity\":\"violation\",\"name\":\"Move\","
                        "\"message\":\"no\",\"instance\":null,\"node\":null,\"time\":null,"
                        "\"status\":\"open\",\"count\":1,\"file\":\"t.ndjson\",\"line\":4,"
                        "\"follows\":2,\"hint\":\"h\"}");
    text_free(&out);
    finding_release(finding);
}

static const char violation[] =
    "{'id':1,'kind':'next','severity':'violation','name':'Move','message':'it cannot be',"
    "'instance':null,'node':'a','thread':2,'at':'bank.c:88','time':1790000000000000000,"
    "'status':'open','count':1200,'last_time':1790000001000000000,'file':'t','line':4,"
    "'section':{'action':'Move','args':[1,'x'],'acquire':1790000000000000000,"
    "'release':1790000000000002500},"
    "'reason':{'expression':'balance[a] >= n','file':'Bank.tla','line':12,'column':5,"
    "'values':{'balance[a]':10,'n':11}},"
    "'steps':[{'action':'Open','node':'b','file':'t','line':1,'changes':{'x':{'#set':[1]},'f':{'#"
    "at':[[2,3]]}}},"
    "{'action':'Loss','args':[7],'inferred':true},{'stutter':true,'node':'a','time':5}],"
    "'overlapping':[{'node':'c','file':'t','line':3,'unknown':true,'placed':false}],"
    "'enabled':['Open','Loss'],'hint':'Open would fit','new_thing':[1]}";

static void a_violation_explains_itself(void **unused) {
    (void)unused;
    assert_prints(report_print_finding, false, violation,
                  "t:4: violation #1 [next] Move\n"
                  "  it cannot be\n\n"
                  "  Section       Move(1, \"x\")  node a, thread 2  bank.c:88\n"
                  "  When          2026-09-21T14:13:20Z, for 2.5us\n"
                  "  Seen          1,200 times, last at 2026-09-21T14:13:21Z\n"
                  "  False         balance[a] >= n  Bank.tla:12:5\n"
                  "  Where         balance[a] = 10\n"
                  "                n = 11\n"
                  "  Last steps    Open       node b    line 1  x = {1}, f[2] = 3\n"
                  "                Loss(7)    inferred\n"
                  "                (stutter)  node a    time 5\n"
                  "  Overlapping   (any action)  node c  line 3  outcome unknown, not placed\n"
                  "  Enabled       Open, Loss\n"
                  "  Hint          Open would fit\n"
                  "  New thing     <<1>>\n");
    assert_prints(report_print_finding_line, false, violation,
                  "2026-09-21T14:13:20Z  violation #1 [next] Move, node a, thread 2, t:4, "
                  "1,200 times: it cannot be\n");
}

static void expected_stands_beside_reported(void **unused) {
    (void)unused;
    assert_prints(report_print_finding, true,
                  "{'id':2,'kind':'init','severity':'violation','reason':{'differences':"
                  "[{'path':'x[1]','expected':1,'reported':2}]}}",
                  "\033[1;31mviolation #2\033[0m \033[1m[init]\033[0m\n\n"
                  "  \033[2mDiffers\033[0m       \033[1mx[1]\033[0m  \033[1;32mexpected 1\033[0m  "
                  "\033[1;31mreported 2\033[0m\n");
}

static void an_obligation_tells_its_story(void **unused) {
    (void)unused;
    assert_prints(report_print_finding, false,
                  "{'id':5,'kind':'obligation','severity':'warning','name':'Served','message':'m',"
                  "'status':'resolved','bindings':{'j':7},'horizon':{'steps':3},'enabled':false,"
                  "'raised':{'step':1,'action':'Submit','file':'t','line':1},"
                  "'waited':{'steps':5,'time':2000000000},'excused_by':'Arrives'}",
                  "warning #5 [obligation] Served (resolved)\n  m\n\n"
                  "  For           j = 7\n"
                  "  Within        3 steps\n"
                  "  Since         step 1  Submit  t:1\n"
                  "  Waited        5 steps and 2s\n"
                  "  Excused by    Arrives\n"
                  "  Enabled       no\n");
}

static void nodes_cannot_command_the_terminal(void **unused) {
    (void)unused;
    assert_prints(report_print_finding, false,
                  "{'severity':'warning','kind':'input','name':'\\u001b[2J','file':'\\r',"
                  "'message':'a\\u009b\\nb','node':'\\n\\u202e','\\u0007':'\\u0000'}",
                  "\\x0d: warning #0 [input] \\x1b[2J\n  a\\u009b\n  b\n\n"
                  "  From          node \\n\\u202e\n"
                  "  \\x07             \\x00\n");
    struct text out = {0};
    report_escape(&out, "\xff\t\n\xc3\xa9", 5, true);
    assert_string_equal(out.bytes, "\\xff\t\n\xc3\xa9");
    text_free(&out);
}

static void fields_of_the_wrong_shape_do_no_harm(void **unused) {
    (void)unused;
    assert_prints(report_print_finding, false,
                  "{'severity':'warning','kind':7,'steps':{'a':1},'reason':[1],'bindings':'x'}",
                  "warning #0 []\n");
    assert_prints(report_print_summary, false, "[]", ": 0 sections\n");
}

static void a_summary_shows_what_never_happened(void **unused) {
    (void)unused;
    assert_prints(
        report_print_summary, false,
        "{'verdict':'conforms','sections':1005,'nodes':2,'instances':1,'inferred':1,"
        "'coverage':{'Send':1000,'Lose':0,'Receive':5,'Crash':0},'obligations':["
        "{'name':'Served','kind':'obligation','horizon':{'steps':3},'met':4,'longest':2,"
        "'pending':1,'oldest':9,'ever_overdue':1,'overdue':1},"
        "{'name':'Odd','kind':'assumption','monitored':false,'reason':'why'}]}",
        "conforms: 1,005 sections, 2 nodes, 1 inferred step\n"
        "  Coverage      Send     1,000\n"
        "                Receive      5\n"
        "  Never taken   Lose, Crash\n"
        "  Obligations   Served  within 3 steps  4 met, the slowest in 2 steps, 1 pending, "
        "the oldest for 9 steps, 1 ever overdue, 1 overdue now\n"
        "  Assumptions   Odd  not monitored: why\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_finding_has_its_fields_then_its_details),
        cmocka_unit_test(a_violation_explains_itself),
        cmocka_unit_test(expected_stands_beside_reported),
        cmocka_unit_test(an_obligation_tells_its_story),
        cmocka_unit_test(nodes_cannot_command_the_terminal),
        cmocka_unit_test(fields_of_the_wrong_shape_do_no_harm),
        cmocka_unit_test(a_summary_shows_what_never_happened),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
