/* Other tools' formats, each told from its content. */
#include "transcript.h"

#include "testing.h"

static void assert_mapped(const char *monitor, const char *text, const char *expected) {
    assert_transcript((struct sample){.text = text, .monitor = monitor}, expected);
}

static void assert_text(const char *text, const char *expected) {
    assert_mapped(NULL, text, expected);
}

static void update_logs(void **unused) {
    (void)unused;
    assert_text("{'clock':4,'logger':'p','s':[{'op':'AddElement','path':[],'args':[1]}],"
                "'event':'Join','event_args':[1],'desc':'x'}\n"
                "{'clock':5,'event':'Stuttering'}\n{'clock':6,'Event':'Join'}\n"
                "{'event':'__exception'}",
                "1 {'node':'p','acquire':4,'release':4,'action':'Join','args':[1],"
                "'updates':{'s':[{'op':'AddElement','path':[],'args':[1]}]}}\n"
                "2 {'acquire':5,'release':5,'stutter':true}\n"
                "3 warning: the field 'Event'\n3 {'acquire':6,'release':6}\n"
                "error 4: the program's tracer");
    assert_text("{'state':[{'op':'Clear'}]}",
                "1 {'updates':{'state':[{'op':'Clear','path':[],'args':[]}]}}");
    assert_text("{'event':'Join','event_args':[]}", "1 {'action':'Join'}");
    assert_text("{'event':'step','action':'A'}", "1 {'action':'A'}");
}

static void itf(void **unused) {
    (void)unused;
    assert_text("{'#meta':{'t':1.5},'params':['N'],'vars':['x'],\n'states':[\n"
                "{'#meta':{'index':0},'N':3,'x':{'#bigint':'1'}},\n"
                "{'x':{'#set':[2]},'y':{'#unserializable':'Int'}}\n],'loop':0}\n",
                "3 {'type':'init','state':{'x':1}}\n"
                "4 {'after':{'x':{'#set':[2]},'y':{'#any':true}}}");
    static const char quint[] =
        "{'vars':[],'states':[{'m::x':0,'mbt::actionTaken':'init'},\n"
        "{'m::x':2,'mbt::actionTaken':'add','mbt::nondetPicks':{'n':{'tag':'Some','value':2}}}]}";
    assert_text(quint, "1 {'type':'init','state':{'x':0}}\n2 {'action':'add','after':{'x':2}}");
    assert_mapped("LOG label add = Add(Line['mbt::nondetPicks'].n.value)", quint,
                  "1 {'type':'init'\n2 {'action':'Add','args':[2],'after':{'x':2}}");
    assert_text("{'states':[{'x':1}]}\n{'states':[{'x':2}]}", "1 {\nerror 2: there is more text");
    assert_text("{'action':'A','states':[{'x':1}]}", "1 {'action':'A'}");
}

#define EDGES                                                                                      \
    "'action':[[[1,{'x':0}],{'name':'Up'},[2,{'x':1}]],\n[[2,{'x':1}],{'name':'Next'},[1,{'x':0}]" \
    "]]"

static void tlc_dumps(void **unused) {
    (void)unused;
    static const char expected[] = "1 {'type':'init','state':{'x':0}}\n"
                                   "1 {'action':'Up','after':{'x':1}}\n2 {'after':{'x':0}}";
    assert_text("{'state':[[1,{'x':0}],[2,{'x':1}]]," EDGES "}", expected);
    assert_text("{'vars':['x'],'counterexample':{" EDGES ",'state':[]}}", expected);
    assert_text("[{'x':0},\n{'x':1}]", "1 {'type':'init','state':{'x':0}}\n2 {'after':{'x':1}}");
    assert_transcript((struct sample){.text = "[{'clock':0}]", .format = "tlc"},
                      "1 {'type':'init','state':{'clock':0}}");
    assert_text("{'action':[[[1,{}],{},[2,{}]],[[3,{}],{},[4,{}]]]}",
                "1 {\n1 {\nerror 1: this step does not begin");
}

static void jepsen_histories(void **unused) {
    (void)unused;
    static const char expected[] =
        "4 {'node':1,'acquire':2,'release':3,'action':'Read','args':[null]}\n"
        "1 {'node':0,'acquire':1,'action':'Cas','args':[1,2]}\n"
        "8 {'node':1,'acquire':7,'action':'Read'}";
    assert_text(
        "{:process 0, :type :invoke, :f :cas, :value [1 2]}\n"
        "{:process 1, :type :invoke, :f :read, :value nil}\n"
        "{:process :nemesis, :type :info, :f :cut, :value {'n1' #{'n2'}, 3 1/2, \\} ##NaN}}\n"
        "#jepsen.history.Op{:process 1, :type :ok, :f :read, :value nil} ; a comment }\n"
        "{:process 0, :type :info, :f :cas, :error (a.b 0.5 #inst 'x' '\\\\}')}\n"
        "{:process 1, :type :invoke, :f :write, :value 3N}\n"
        "{:process 1, :type :fail, :f :write, #_ #_ :a :b :value 3}\n"
        "{:process 1, :type :invoke, :f :read}",
        expected);
    assert_text("INFO  jepsen.util - 0\t:invoke\t:cas\t[1 2]\n"
                "INFO  jepsen.util - 1\t:invoke\t:read\tnil\n"
                "INFO  jepsen.util - :nemesis\t:info\t:cut\tnil\n"
                "INFO  jepsen.util - 1\t:ok\t:read\tnil\n"
                "INFO  jepsen.util - 0\t:info\t:cas\t:timed-out\n"
                "1 :invoke :write 3\n1 :fail :write 3\n1 :invoke :read nil\n",
                expected);
    static const char put[] = "2 "
                              "{'node':0,'instance':'k','acquire':50,'release':51,'action':'"
                              "PutOnce','args':['\xc3\xa9']}";
    assert_text("[{:process 0 :type :invoke :f :put-once :key 'k' :value '\\u00e9' :time 50}\n"
                " {:process 0 :type :ok :f :put-once :time 40}]",
                put);
    assert_text(
        "[{'process':0,'type':'invoke','f':'put_once','key':'k','value':'\\u00e9','time':50},"
        "\n{'process':0,'type':'ok','f':'put_once','key':'k','value':'\\u00e9'}]",
        put);
}

#define INVOKE "{:process 0 :type :invoke :f :read :value [7 nil]}\n"

static void jepsen_mappings_and_faults(void **unused) {
    (void)unused;
    assert_mapped("LOG instance value[1]\nLOG label read = Look(value[2])\nLOG when f # 'stat'",
                  INVOKE "{:process 0 :type :ok :f :read :value [7 #{1}]}\n"
                         "{:process 0 :type :invoke :f :stat}\n"
                         "{:process 0 :type :ok :f :stat :value 0.5}\n" INVOKE,
                  "2 {'node':0,'instance':7,'acquire':1,'release':2,'action':'Look',"
                  "'args':[{'#set':[1]}]}\n"
                  "5 {'node':0,'instance':7,'acquire':5,'action':'Look','args':[{'#any':true}]}");
    assert_text(INVOKE INVOKE, "error 2: the process has not completed its operation of line 1");
    assert_text("{:process 0 :type :ok :f :read}", "error 1: the process completes");
    assert_text(INVOKE "{:process 0 :type :done}", "error 2: expected an operation");
    assert_text(INVOKE "{:process 0 :type}\n", "error 2: not EDN: a map has a key without");
    assert_text(INVOKE "{:process 0 :ty", "2 warning: the last line is cut off\n1 {'node':0");
}

static void application_logs(void **unused) {
    (void)unused;
    static const char monitor[] = "LOG when msg = 'step' /\\ event.name \\notin {'Ping'}\n"
                                  "LOG node event.id\nLOG at caller\n"
                                  "LOG time Seconds(ts)\nLOG acquire Seconds(ts) - Millis(took)\n"
                                  "LOG action event.name\n"
                                  "LOG label send = I!Send(Integer(event.to), -1)\n"
                                  "LOG after [term |-> event.term]\n";
    assert_mapped(monitor,
                  "[main] starting {now}\n"
                  "n1 | {'msg':'step','ts':1790000000.000000123,'took':0.5,'caller':'a.go:3',"
                  "'event':{'id':1,'name':'send','to':'2','term':4}} (sent)\n"
                  "{'msg':'other','ts':'x'}\n{'msg':'step','event':{'name':'Ping'}}\n"
                  "{'msg':'step','ts':2,'event':{'name':'Tick'}}\nn1 | {'msg':'st\n"
                  "{'msg':'step','ts':'soon'}",
                  "2 {'node':1,'acquire':1789999999999500123,'release':1790000000000000123,"
                  "'action':'I!Send','args':[2,-1],'after':{'term':4},'at':'a.go:3'}\n"
                  "5 {'acquire':2000000000,'release':2000000000,'action':'Tick',"
                  "'after':{'term':{'#any':true}}}\n"
                  "6 warning: the line was skipped\nerror 7: Seconds(ts): soon is not a number");
    assert_mapped("LOG time Prefix[1]\nLOG action op\nLOG after event.stat",
                  "1970-01-01T00:00:01Z\tINFO\t{'op':'A'}\n{'other':1}",
                  "1 {'acquire':1000000000,'release':1000000000,'action':'A'}\n"
                  "2 warning: no line that counts has event, which is asked for at M.mon:3:11");
    assert_mapped(monitor, "{'msg':'step','took':NaN,'event':{'name':'Tick'}}\n",
                  "error 1: the line looks like a step");
    assert_mapped("LOG action op", "{'op':'A'}\n{'x':NaN}\n{'op':'B",
                  "1 {'action':'A'}\n2 warning: the line was skipped\n"
                  "3 warning: the last line is cut off");
    assert_mapped(monitor, "{'action':'A'}", "1 {'action':'A'}");
    assert_mapped(monitor, "{'level':'info'}",
                  "1 warning: no line of this log counts\n"
                  "1 warning: no line that counts has msg\n"
                  "1 warning: no line that counts has event");
}

static void bad_mappings_name_their_place(void **unused) {
    (void)unused;
    assert_mapped("LOG acton x", "", "error M.mon:1:5: an event has no field acton: did you mean");
    assert_mapped("LOG node a\nLOG node b", "", "error M.mon:2:5: LOG node is given twice");
    assert_mapped("LOG node Len(a)", "", "error M.mon:1:10: a LOG statement cannot compute this");
    assert_mapped("LOG label a", "", "error M.mon:1:11: expected something like");
    assert_mapped("LOG node", "", "error M.mon:1:9:");
    assert_transcript((struct sample){.text = "", .format = "log"}, "error --format log needs");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(update_logs),
        cmocka_unit_test(itf),
        cmocka_unit_test(tlc_dumps),
        cmocka_unit_test(jepsen_histories),
        cmocka_unit_test(jepsen_mappings_and_faults),
        cmocka_unit_test(application_logs),
        cmocka_unit_test(bad_mappings_name_their_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
