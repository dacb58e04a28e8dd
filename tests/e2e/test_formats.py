"""Traces in other tools' formats get their verdicts, against the models that we ship."""
import gzip
import json
import re

import support

SHIPPED = support.ROOT / "models"
REGISTER = support.MODELS / "Register.tla"
CLUB = """---- MODULE Club ----
CONSTANT People
VARIABLES members, role
Init == members = {} /\\ role = [p \\in People |-> "guest"]
Join(p) == p \\notin members /\\ members' = members \\cup {p} /\\ UNCHANGED role
Elect(p) == p \\in members /\\ role' = [role EXCEPT ![p] = "chair"] /\\ UNCHANGED members
Next == \\E p \\in People : Join(p) \\/ Elect(p)
====
"""


def history(text):
    """EDN from lines of `process type f value`, split at semicolons."""
    lines = []
    for operation in text.split(";"):
        process, kind, name, value = operation.split(maxsplit=3)
        lines.append(f"{{:process {process}, :type :{kind}, :f :{name}, :value {value}}}\n")
    return "".join(lines)


def in_turn(*operations):
    """Each of `f value`, invoked and completed by process 0."""
    return ";".join(f"0 invoke {operation}; 0 ok {operation}" for operation in operations)


class FormatCase(support.TestCase):
    def assert_violation_at(self, line, spec, *arguments):
        findings = self.check(1, spec, *arguments)["findings"]
        self.assertEqual([finding["line"] for finding in findings], [line])
        return findings[0]

    def assert_conforms(self, spec, *arguments, **options):
        report = self.check(0, spec, *arguments, **options)
        self.assertEqual(report["findings"], [])
        return report


class Jepsen(FormatCase):
    def judge(self, model, good, bad, *options):
        """`good` conforms, and with `bad` after it fails at the last line."""
        self.assert_conforms(SHIPPED / model, self.write("good.edn", history(good)), *options)
        text = history(f"{good};{bad}")
        self.assert_violation_at(text.count("\n"), SHIPPED / model, self.write("bad.edn", text),
                                 *options)

    def test_register(self):
        good = (in_turn("read nil", "write 1") + "; 1 invoke cas [1 2]; 1 info cas [1 2];"
                "2 invoke write 3; 2 fail write 3; 3 invoke read nil; 3 info read nil;"
                + in_turn("read 1", "read 2"))
        self.judge("register/Register.tla", good, in_turn("read 3"))

    def test_independent_registers(self):
        self.judge("register/Register.tla",
                   in_turn("write [7 1]", "read [8 nil]", "cas [7 [1 2]]")
                   + "; 1 invoke read [7 nil]", in_turn("read [8 2]"),
                   "--monitor", SHIPPED / "register/Independent.mon")

    def test_key_value(self):
        self.judge("kv/KeyValue.tla",
                   in_turn('put "a" :key 1', 'append "b" :key 1', "get nil :key 2",
                           'get "ab" :key 1', "delete nil :key 1"), in_turn('get "ab" :key 1'))

    def test_mutex(self):
        self.judge("mutex/Mutex.tla",
                   in_turn("acquire nil") + "; 1 invoke release nil;" + in_turn("acquire nil"),
                   in_turn("acquire nil"))

    def test_queue(self):
        self.judge("queue/Queue.tla",
                   in_turn("dequeue nil", "enqueue 1", "enqueue 2", "enqueue 3", "enqueue 4")
                   + "; 1 invoke dequeue nil; 1 info dequeue nil;"
                   + in_turn("dequeue 2", "drain [3 4]"), in_turn("dequeue 4"))

    def test_set(self):
        self.judge("set/Set.tla",
                   in_turn("add 1", "add 2", "read [2 1]", "remove 1", "read #{2}")
                   + "; 1 invoke read nil", in_turn("read #{}"))


class Behaviours(FormatCase):
    def setUp(self):
        super().setUp()
        self.spec = self.write("Club.tla", CLUB)
        self.write("Club.cfg", "INIT Init NEXT Next CONSTANT People = {ann, bob}")

    def test_update_logs_of_two_processes(self):
        def change(op, path, *args):
            return [{"op": op, "path": path, "args": args}]
        first = [{"clock": 1, "logger": "x", "members": change("AddElement", [], "ann")}]
        second = [{"clock": 2, "logger": "y", "event": "Elect",
                   "role": change("Update", ["ann"], "chair")}]
        files = [self.write("y", second), self.write("x", first)]
        self.assertEqual(self.assert_conforms(self.spec, *files)["coverage"]["Elect"], 1)
        self.write("y", [{**second[0], "clock": 0}])
        self.assert_violation_at(1, self.spec, *files)

    def test_itf(self):
        def trace(*memberships):
            role = {"#map": [["ann", "guest"], ["bob", "guest"]]}
            states = [json.dumps({"members": {"#set": people}, "role": role})
                      for people in memberships]
            return self.write("t.itf.json", '{"#meta": {}, "states": [\n%s]}' % ",\n".join(states))
        self.assert_conforms(self.spec, trace([], ["bob"], ["ann", "bob"]))
        self.assert_violation_at(3, self.spec, trace([], ["ann", "bob"]))
        self.assertEqual(self.assert_violation_at(2, self.spec, trace(["ann"], ["ann"]))["kind"],
                         "init")

    def test_tlc_dump(self):
        def trace(name):
            role = {"ann": "guest", "bob": "guest"}
            states = [[1, {"members": [], "role": role}], [2, {"members": ["ann"], "role": role}]]
            steps = [[states[0], {"name": name}, states[1]]]
            return self.write("t.json", [{"counterexample": {"state": states, "action": steps}}])
        self.assert_conforms(self.spec, trace("Join"))
        self.assert_violation_at(1, self.spec, trace("Elect"))


class Logs(FormatCase):
    def test_the_example_in_the_manual(self):
        section = (support.ROOT / "docs/formats.md").read_text().split("## An application")[1]
        log, statements = re.findall(r"```\n(.*?)```", section, re.DOTALL)
        monitor = ["--monitor", self.write("Log.mon", statements)]
        report = self.assert_conforms(REGISTER, self.write("app.log", log), *monitor)
        self.assertEqual(report["coverage"]["Write"], 1)
        stale = log.splitlines()[1].replace("store", "load").replace(":7", ":-1")
        late = self.write("app.log", log + stale.replace("01.5", "01.6"))
        finding = self.assert_violation_at(3, REGISTER, late, *monitor)
        self.assertEqual((finding["node"], finding["at"]), ("a", "cell.go:41"))
        other = stale.replace('"a"', '"b"').replace("01.5", "01.501")
        self.assert_conforms(REGISTER, self.write("app.log", log + other), *monitor)

    def test_packed_utf16_on_standard_input(self):
        text = support.json_lines([{"action": "Write", "args": [1]}] * 3000)
        report = self.assert_conforms(REGISTER, "-", stdin=gzip.compress(text.encode("utf-16")))
        self.assertEqual(report["sections"], 3000)

    def test_an_error_quotes_whole_characters(self):
        for text in ("€" * 50, "a" + "€" * 50, "ab" + "€" * 50):
            for line in ('%s', '{"type": "%s"}', '{"acquire": "%s"}', '{"a": "%s" €}',
                         '{"action": "%s%s"}', '{"after": {"%s%s": 1}}',
                         '{"updates": {"value": [{"op": "%s%s", "path": [], "args": []}]}}',
                         '{"updates": {"%s": [7]}}', '{"after": {"x": {"%s": 1, "%s": 2}}}'):
                with self.subTest(line):
                    trace = line.replace("%s", text) + "\n{}\n"
                    error = self.check(2, REGISTER, "-", stdin=trace)["error"]
                    self.assertIn("€€", error)
                    self.assertNotRegex(error, r"\\x|\ufffd")

    def test_a_slip_is_a_finding(self):
        report = self.check(0, REGISTER, self.write("t", [{"action": "Write", "args": [1]},
                                                          {"Action": "Read", "stutter": True}]))
        self.assertEqual([(f["kind"], f["line"]) for f in report["findings"]], [("input", 2)])
