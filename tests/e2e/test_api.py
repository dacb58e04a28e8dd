"""The routes under /api, and what a finding carries so that it can be drawn."""
import json
import signal
import threading
import time

from daemon import REGISTER, Daemon, DaemonCase, step, tick
from support import MODELS, TestCase, monitord, wait_until

HTTP = ("--http", "127.0.0.1:0")
SECOND = 10**9


def pages(daemon, path, cursor, **query):
    """Every page of a list."""
    found = []
    while True:
        page = daemon.api(path, **query)
        found.append(page[path])
        if page["next"] is None:
            return found
        query[cursor] = page["next"]


def await_checked(daemon, sections):
    def is_checked():
        status = daemon.api("status")
        return (status["sections"], status["unchecked"]) == (sections, 0)
    wait_until(is_checked, "the sections to be checked")


class Findings(DaemonCase):
    def serve_without_database(self):
        daemon = Daemon([REGISTER, "--listen", f"unix:{self.folder}/s.sock", "--lateness", "100ms",
                         *HTTP], self.folder / "none")
        self.addCleanup(daemon.end, signal.SIGKILL)
        daemon.await_ready()
        return daemon

    def misread(self, daemon, count):
        """Each instance gets one violation. Those of the odd ones are node b's."""
        daemon.connect().finish(*[step("Read", 5, 10 * i, instance=i, node="ab"[i % 2] + ",'%")
                                  for i in range(count)])
        wait_until(lambda: daemon.api("status")["open"]["violations"] == count, "the violations")

    def expect_filters_and_pages(self, daemon):
        self.assertEqual(daemon.api("findings"), {"findings": [], "next": None})
        self.misread(daemon, 7)
        wait_until(lambda: len(daemon.api("findings", kind="next")["findings"]) == 7, "the list")

        def instances(**query):
            return sorted(finding["instance"]
                          for finding in daemon.api("findings", **query)["findings"]
                          if finding["kind"] == "next")
        for wanted, query in [([1, 3, 5], {"node": "b,'%"}), ([], {"node": "b"}),
                              ([2, 3], {"instance": [2, 3]}),
                              ([3], {"instance": [2, 3], "node": "b,'%"}),
                              ([0], {"kind": "guard,next", "instance": 0, "name": "Read"}),
                              ([], {"severity": "warning"}), ([], {"status": "retracted"}),
                              ([4], {"since": "1h", "instance": 4, "unacknowledged": "true"}),
                              ([], {"until": "1h"}), ([], {"since": "2100-01-01T00:00:00Z"})]:
            self.assertEqual(instances(**query), wanted, query)
        whole = daemon.api("findings", kind="next", limit=7)
        self.assertIsNone(whole["next"])
        ids = [finding["id"] for finding in whole["findings"]]
        self.assertEqual(ids, sorted(ids, reverse=True))
        self.assertEqual([[finding["id"] for finding in page]
                          for page in pages(daemon, "findings", "before", kind="next", limit=3)],
                         [ids[:3], ids[3:6], ids[6:]])
        self.assertEqual(daemon.api(f"findings/{ids[2]}")["reason"]["expression"], "value = v")
        return ids

    def test_they_are_filtered_and_paged(self):
        daemon = self.serve(REGISTER, *HTTP)
        newest = self.expect_filters_and_pages(daemon)[0]
        self.assert_exit(monitord("history", "--db", daemon.db, "--ack", newest), 0)
        self.assertEqual(len(daemon.api("findings", kind="next", unacknowledged="true", run=1)
                             ["findings"]), 6)
        self.assertEqual(daemon.api(f"findings/{newest}"),
                         json.loads(monitord("explain", "--db", daemon.db, newest,
                                             "--json").stdout))
        daemon.stop()

    def test_without_a_database_they_come_from_memory(self):
        daemon = self.serve_without_database()
        self.expect_filters_and_pages(daemon)
        self.assertEqual(daemon.end(signal.SIGTERM), 0)

    def test_memory_holds_only_the_latest(self):
        daemon = self.serve_without_database()
        self.misread(daemon, 1100)
        ids = [finding["id"] for page in pages(daemon, "findings", "before", limit=600)
               for finding in page]
        self.assertEqual(ids, list(range(ids[0], ids[0] - 1000, -1)))
        self.assertEqual(daemon.get("/api/findings/1")[0], 404)
        self.assertEqual(daemon.end(signal.SIGTERM), 0)

    def test_a_bad_request_says_what_is_wrong(self):
        daemon = self.serve(REGISTER, *HTTP)
        for status, words, path in [
                (400, "no parameter 'knd'; this path takes: kind", "findings?knd=next"),
                (400, "kind does not take 'nxt', but one of: next", "findings?kind=guard,nxt"),
                (400, "since takes a duration", "findings?since=yesterday"),
                (400, "run takes the number", "findings?run=last"),
                (400, "true or false", "findings?unacknowledged=maybe"),
                (400, "limit takes a number from 1 to 1000, and not '0'", "findings?limit=0"),
                (400, "not '1001'", "nodes?limit=1001"), (400, "not '-1'", "guards?from=-1"),
                (400, "before takes", "findings?before=99999999999999999999"),
                (400, "takes none", "status?x=1"), (400, "waits takes", "obligations?waits=101"),
                (400, "%00", "findings?node=a%00b"), (400, "%00", "findings/1%00x"),
                (404, "no finding 9", "findings/9"), (404, "'1x' is not the id", "findings/1x"),
                (404, "instance '\ufffd\"'", "state?instance=%ff%22"),
                (404, "default instance", "state")]:
            answer = daemon.get(f"/api/{path}")
            self.assertEqual(answer[0], status, path)
            self.assertIn(words, json.loads(answer[1])["error"])
        self.assertEqual(daemon.api("guards", **{"from": 2**63 - 1}), {"guards": [], "next": None})
        daemon.stop()


class Engine(DaemonCase):
    def test_the_verdict_and_its_age_survive_a_restart(self):
        daemon = self.serve(REGISTER, *HTTP)
        status = daemon.api("status")
        self.assertEqual([status[key]
                          for key in ("model", "verdict", "sections", "run", "trouble")],
                         ["Register", "conforms", 0, 1, None])
        daemon.connect("a").finish(step("Write", 1, 10), step("Read", 2, 20))
        stored_at = daemon.api(f"findings/{daemon.await_finding(kind='next')['id']}")["stored_at"]
        later = daemon.api("status")
        self.assertEqual((later["verdict"], later["open"]["violations"]), ("violation", 1))
        self.assertGreater(later["since"], status["now"])
        wait_until(lambda: daemon.api("status")["samples"][-1]["sections"] == 2, "a sample")
        daemon.stop()
        resumed = self.serve(REGISTER, *HTTP).api("status")
        self.assertEqual((resumed["verdict"], resumed["since"]), ("violation", stored_at))

    def test_nodes_coverage_and_states(self):
        daemon = self.serve(REGISTER, *HTTP, "--lateness", "1h")
        ahead, behind = daemon.connect("ahead"), daemon.connect(7)
        behind.say(tick(5))
        ahead.say(step("Write", 2**63 - 1, 10), step("Write", 2, 20, instance="k/1"),
                  step("Write", 3, 22, instance=9), tick(500))
        behind.say(tick(100))
        self.assertEqual([[(node["name"], node["status"], node["lag"]) for node in page]
                          for page in pages(daemon, "nodes", "from", limit=1)],
                         [[(7, "speaking", 400)], [("ahead", "speaking", 0)]])
        daemon.stop()

        daemon = self.serve(REGISTER, *HTTP)
        daemon.connect("ahead").finish(tick(600))
        await_checked(daemon, 3)
        self.assertEqual([[instance["name"] for instance in page]
                          for page in pages(daemon, "instances", "from", limit=2)],
                         [[None, "k/1"], [9]])
        self.assertEqual([daemon.api("state", **query)["state"]["value"]
                          for query in ({}, {"instance": "k/1"}, {"instance": 9})],
                         [2**63 - 1, 2, 3])
        wait_until(lambda: daemon.api("coverage")["coverage"] ==
                   {"Read": 0, "Write": 3, "Cas": 0, "CasRefused": 0}, "the coverage")
        daemon.stop()

    def test_a_state_after_lost_events_is_in_doubt(self):
        daemon = self.serve(REGISTER, *HTTP)
        node = daemon.connect("a")
        node.say(step("Write", 1, 10), tick(20))
        await_checked(daemon, 1)
        self.assertEqual(daemon.api("state")["doubts"], [])
        node.say({"type": "gap", "lost": 1, "time": 30}, step("Read", 1, 40), tick(50))
        wait_until(lambda: daemon.api("state")["doubts"] == ["lost"], "the doubt")
        self.assertEqual(daemon.api("nodes")["nodes"][0]["gaps"], 1)
        daemon.stop()

    def test_guards_have_their_present_owners(self):
        daemon = self.serve(REGISTER, *HTTP)
        story = ["a take kept", "a take passed", "a give passed", "b take passed", "b take kept",
                 "a take back", "a give back", "a take gone", "a drop gone", "c take left",
                 "c end -", "d take lost", "d gap -"]
        events = [dict(zip(("node", "type", "guard"), line.split()), time=10 * at, instance="k")
                  for at, line in enumerate(story, 1)]
        daemon.connect().finish(*events, {**events[0], "instance": "other", "time": 200},
                                *[tick(300, node=node) for node in "abd"])
        daemon.await_finding(kind="guard")
        wait_until(lambda: daemon.api("guards", instance="other")["guards"], "the last guard")
        guards = sum(pages(daemon, "guards", "from", instance="k", limit=4), [])
        self.assertEqual(sorted((guard["name"], guard["status"], guard["node"])
                                for guard in guards),
                         [("back", "free", "a"), ("gone", "dropped", "a"), ("kept", "owned", "a"),
                          ("left", "free", "c"), ("lost", "unknown", "d"),
                          ("passed", "owned", "b")])
        self.assertEqual({guard["name"]: guard["since"] for guard in guards}["passed"], 40)
        self.assertEqual([len(page) for page in pages(daemon, "guards", "from", limit=3)],
                         [3, 3, 1])
        daemon.stop()

    def test_waits_are_listed_longest_first(self):
        daemon = self.serve(MODELS / "Jobs.tla", "--monitor", MODELS / "JobsTimed.mon", *HTTP,
                            "--lateness", "1s")
        daemon.connect("a").say(step("Submit", 1, 0), step("Submit", 2, SECOND),
                                step("Finish", 2, 2 * SECOND), step("Submit", 3, 3 * SECOND),
                                tick(4 * SECOND))
        overdue = daemon.await_finding(kind="obligation", bindings={"j": 1})
        served, = daemon.api("obligations")["obligations"]
        first, second = served["waits"]
        self.assertEqual((served["pending"], served["met"]), (2, 1))
        self.assertEqual((first["bindings"], first["overdue"], first["finding"]),
                         ({"j": 1}, True, overdue["id"]))
        self.assertEqual((second["bindings"], first["age"] - second["age"]), ({"j": 3}, 3 * SECOND))
        self.assertEqual(len(daemon.api("obligations", waits=1)["obligations"][0]["waits"]), 1)
        daemon.stop()

    def test_checking_and_stopping_go_on_under_a_stream_of_requests(self):
        daemon = self.serve(REGISTER, *HTTP)
        statuses = set()

        def pester(path):
            while daemon.process.poll() is None:
                try:
                    statuses.add(daemon.get(f"/api/{path}")[0])
                except OSError:
                    time.sleep(0.01)
        threads = [threading.Thread(target=pester, args=[path], daemon=True)
                   for path in ("status", "findings", "guards", "instances", "obligations")]
        for thread in threads:
            thread.start()
        daemon.connect("a").finish(*[step("Write", i, 10 * i, instance=i % 50)
                                     for i in range(3000)],
                                   step("Read", -7, 50000, instance=3))
        daemon.await_finding(kind="next")
        self.assertEqual(daemon.stop()["sections"], 3001)
        for thread in threads:
            thread.join()
        self.assertEqual(statuses - {503}, {200})


SHAPES = """---- MODULE Shapes ----
EXTENDS Integers, Sequences, TLC
VARIABLE v

Init == v = [seen |-> 1..20, log |-> [i \\in 1..20 |-> i], names |-> "a" :> 1, few |-> {1}]

Grow == v' = [v EXCEPT !.seen = (@ \\ {3}) \\cup {99}, !.log = Append(@, 21), !.few = @ \\cup {2}]
Shrink == v' = [v EXCEPT !.log = Tail(@), !.names = @ @@ ("b" :> 2)]
Scale == v' = [v EXCEPT !.log = [i \\in 1..20 |-> 0]]

Stop ==
    /\\ UNCHANGED v

    /\\ (* \u00e9\U0001F47B *) Len(v.log) >
         100

Next == Grow \\/ Shrink \\/ Scale \\/ Stop
====
"""


class WhatAFindingCarries(TestCase):
    def setUp(self):
        super().setUp()
        self.write("Shapes.cfg", "INIT Init NEXT Next")
        trace = self.write("t.ndjson", [{"action": action, "acquire": 10 * i, "release": 10 * i + 4}
                                        for i, action in enumerate(["Grow", "Shrink", "Scale",
                                                                    "Stop"])])
        self.finding, = self.check(1, self.write("Shapes.tla", SHAPES), trace)["findings"]

    def test_each_step_has_its_interval_and_its_smallest_diff(self):
        steps = self.finding["steps"]
        self.assertEqual([(each["acquire"], each["release"]) for each in steps],
                         [(0, 4), (10, 14), (20, 24)])
        grow, shrink, scale = [{part.pop("path"): part for part in each["diff"]
                                if part.pop("variable") == "v"} for each in steps]
        self.assertEqual(grow, {"v.seen": {"removed": [3], "added": [99]},
                                "v.log": {"removed": [], "added": [21]},
                                "v.few": {"before": {"#set": [1]}, "after": {"#set": [1, 2]}}})
        self.assertEqual(shrink, {"v.log": {"removed": [1], "added": []},
                                  "v.names.b": {"after": 2}})
        self.assertEqual(scale, {"v.log": {"more": True}, **{
            f"v.log[{i}]": {"before": i + 1, "after": 0} for i in range(1, 13)}})
        self.assertEqual(self.finding["state"]["v"]["log"], [0] * 20)

    def test_the_reason_has_the_text_of_its_definition(self):
        reason = self.finding["reason"]
        lines = SHAPES.splitlines()
        self.assertEqual(reason["excerpt"], {"line": 11, "text": "\n".join(lines[10:15])})
        self.assertEqual((lines[reason["line"] - 1][reason["column"] - 1:],
                          lines[reason["end_line"] - 1][:reason["end_column"] - 1]),
                         ("Len(v.log) >", "         100"))
