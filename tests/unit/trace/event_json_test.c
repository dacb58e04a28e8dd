#include "trace/event_json.h"
#include "trace/timestamp.h"

#include "testing.h"

#include <string.h>

/* Lines are written with ' for ". */
static char *quoted(struct arena *arena, const char *text) {
    char *line = arena_strdup(arena, text);
    for (char *at = line; (at = strchr(at, '\''));)
        *at = '"';
    return line;
}

/* `expected` is the event written back, or part of the error. `slip` is part of the warning. */
static void assert_line(const char *text, bool accepted, const char *expected, const char *slip) {
    struct arena arena = {0};
    struct event event;
    struct error error = {""};
    struct text out = {0};
    const char *line = quoted(&arena, text), *warning;
    if (event_from_json(line, strlen(line), &arena, &event, &warning, &error) != accepted)
        fail_msg("%s was %s %s", line, accepted ? "refused:" : "accepted", error.message);
    if (accepted) {
        event_to_json(&out, &event);
        assert_string_equal(out.bytes, quoted(&arena, expected));
        if (slip ? !warning || !strstr(warning, quoted(&arena, slip)) : warning != NULL)
            fail_msg("%s: the warning is %s", line, warning ? warning : "missing");
    } else if (!strstr(error.message, quoted(&arena, expected))) {
        fail_msg("%s: %s", line, error.message);
    }
    text_free(&out);
    arena_free(&arena);
}

static void every_field_comes_back(void **unused) {
    (void)unused;
    static const char *const lines[] = {
        "{}",
        ("{'node':'a','thread':2,'instance':'k','run':-5,'seq':0,'acquire':1790000000000000001,"
         "'opened':1790000000000000002,'release':1790000000000000003,'action':'Move',"
         "'args':[1,null,{'#set':[]}],'before':{'x':{'#any':true}},'after':{'x':{'#at':[[1,2]]}},"
         "'updates':{'s':[{'op':'Add','path':['k'],'args':[1]}]},'guards':[['Account',1]],"
         "'claims':[{'guard':'G','predicate':'P','args':[3]}],'clock':{'a':3},'at':'a.c:8'}"),
        "{'acquire':5}",
        "{'unknown':true,'action':'A'}",
        "{'stutter':true}",
        "{'type':'acquire','time':1,'action':'A'}",
        "{'type':'release','time':2,'opened':1,'unknown':true}",
        "{'type':'take','time':1,'guard':{'#tup':['Account',1]}}",
        "{'type':'give','guard':'G'}",
        "{'type':'drop','guard':7}",
        "{'type':'init','state':{'x':1}}",
        "{'type':'sync','state':{'x':1}}",
        "{'type':'tick','time':-4}",
        "{'type':'gap','instance':1,'lost':3}",
        "{'type':'end','node':7}",
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        assert_line(lines[i], true, lines[i], NULL);
}

static void other_spellings_mean_the_same(void **unused) {
    (void)unused;
    static const char *const pairs[][2] = {
        {"{'type':'section','action':null,'stutter':false,'node':1.0}", "{'node':1}"},
        {"{'acquire':'12','release':{'#bigint':'13'}}", "{'acquire':12,'release':13}"},
        {"{'acquire':'1970-01-01T00:00:01Z'}", "{'acquire':1000000000}"},
        {"{'args':{'#tup':[1]},'guards':{'#set':['G']}}", "{'args':[1],'guards':['G']}"},
        {"{'claims':[{'guard':'G','predicate':'P','weight':0.5}]}",
         "{'claims':[{'guard':'G','predicate':'P','args':[]}]}"},
        {"{'action':'A','ts':1.5,'big':1e99,'x':{'#set':1},'t':'caf\xe9\\ud800','x':2}",
         "{'action':'A'}"},
        {"{'action':'A','time':0.25,'level':1,'mode':2,'note':3,'status':4,'tags':5,'block':6}",
         "{'action':'A'}"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_line(pairs[i][0], true, pairs[i][1], NULL);
}

static void bad_shapes_and_contradictions_are_refused(void **unused) {
    (void)unused;
    static const char *const pairs[][2] = {
        {"[1]", "expected an event"},
        {"{'type':'aquire'}", "did you mean 'acquire'?"},
        {"{'node':true}", "'node': expected a string or an integer, not a boolean"},
        {"{'action':1}", "'action': expected a string"},
        {"{'action':'A','action':'B'}", "'action' is given twice"},
        {"{'args':1}", "'args': expected an array"},
        {"{'args':[0.5]}", "'args': 0.5 is a fraction"},
        {"{'after':[]}", "'after': expected an object"},
        {"{'after':{'x':1,'x':2}}", "given twice"},
        {"{'stutter':'true'}", "expected a boolean"},
        {"{'seq':-1}", "negative"},
        {"{'clock':3}", "vector clock"},
        {"{'clock':{'a':'1'}}", "expected an integer"},
        {"{'claims':[{'guard':'G'}]}", "lacks 'predicate'"},
        {"{'claims':['P']}", "to be an object"},
        {"{'updates':{'x':[{'op':'Add','path':1}]}}", "'x': 'path': expected an array"},
        {"{'acquire':1.5}", "integer nanoseconds"},
        {"{'acquire':9223372036854775807}", "out of range"},
        {"{'acquire':''}", "RFC 3339"},
        {"{'acquire':2,'release':1}", "'release' is before 'acquire'"},
        {"{'release':1}", "no 'acquire'"},
        {"{'acquire':2,'release':4,'opened':5}", "outside"},
        {"{'acquire':2,'opened':1}", "outside"},
        {"{'opened':1}", "no times"},
        {"{'type':'take'}", "needs 'guard'"},
        {"{'type':'sync'}", "needs 'state'"},
        {"{'type':'tick'}", "needs 'time'"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_line(pairs[i][0], false, pairs[i][1], NULL);
}

static void slips_draw_a_warning(void **unused) {
    (void)unused;
    assert_line("{'Action':'A'}", true, "{}", "did you mean 'action'?");
    assert_line("{'aquire':1}", true, "{}", "did you mean 'acquire'?");
    assert_line("{'agrs':[1]}", true, "{}", "did you mean 'args'?");
    assert_line("{'guard':'G'}", true, "{}", "did you mean 'guards'?");
    assert_line("{'type':'init','after':{}}", true, "{'type':'init'}", "did you mean 'state'?");
    assert_line("{'msg':'hello'}", true, "{}", "none of a section");
    assert_line("{'action':'A','Action':'B'}", true, "{'action':'A'}", NULL);
}

static void a_refused_line_still_names_its_node(void **unused) {
    (void)unused;
    static const char line[] = "{\"args\":7,\"node\":\"a\"}";
    struct arena arena = {0};
    struct event event;
    struct error error;
    assert_false(event_from_json(line, strlen(line), &arena, &event, NULL, &error));
    assert_string_equal(event.node.string, "a");
    arena_free(&arena);
}

static void assert_time(const char *text, nanos expected, const char *printed) {
    struct error error;
    struct text out = {0};
    nanos time;
    assert_true(timestamp_parse(text, strlen(text), &time, &error));
    assert_int_equal(time, expected);
    timestamp_print(&out, time);
    assert_string_equal(out.bytes, printed ? printed : text);
    text_free(&out);
}

static void times_are_exact(void **unused) {
    (void)unused;
    assert_time("2024-02-29T23:59:59.000000001Z", 1709251199000000001, NULL);
    assert_time("1969-12-31T23:59:59.500Z", -500000000, NULL);
    assert_time("2100-03-01T00:00:00Z", 4107542400 * SECOND, NULL);
    assert_time("1970-01-01 05:30:00,1234567899+0530", 123456789, "1970-01-01T00:00:00.123456789Z");
    assert_time("1970-01-01t00:00:00-01:00", 3600 * SECOND, "1970-01-01T01:00:00Z");
    static const char *const bad[] = {"2023-02-29T00:00:00Z",
                                      "2024-01-01T24:00:00Z",
                                      "2024-01-01T00:00:00",
                                      "2024-01-01T00:00:00.Z",
                                      "2024-01-01T00:00:00Z ",
                                      "2300-01-01T00:00:00Z",
                                      "01/02/2024",
                                      "2024-13-01T00:00:00Z"};
    struct error error;
    nanos time;
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(timestamp_parse(bad[i], strlen(bad[i]), &time, &error));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_field_comes_back),
        cmocka_unit_test(other_spellings_mean_the_same),
        cmocka_unit_test(bad_shapes_and_contradictions_are_refused),
        cmocka_unit_test(slips_draw_a_warning),
        cmocka_unit_test(a_refused_line_still_names_its_node),
        cmocka_unit_test(times_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
