"""`export`: on what it writes, `check` must show the finding again."""
import json
import random
import shutil

from daemon import REGISTER, DaemonCase, step, tick
from support import CASES, MODELS, monitord, wait_until
from test_cases import command_of

BANK, JOBS = MODELS / "Bank.tla", MODELS / "Jobs.tla"
TIMED_JOBS = (JOBS, "--monitor", MODELS / "JobsTimed.mon")
SECOND = 10**9
OFTEN = ("--checkpoint-every", "1")
KEEP_NOTHING = (*OFTEN, "--retain-size", "1")


def essence(finding):
    keys = ("kind", "name", "instance", "node", "time", "status", "bindings", "excused_by")
    return {key: finding.get(key) for key in keys}


class ExportCase(DaemonCase):
    def setUp(self):
        super().setUp()
        self.db = self.folder / "monitord.db"

    def export(self, finding, *options, status=0):
        run = monitord("export", "--db", self.db, finding["id"], *options)
        self.assert_exit(run, status)
        return run

    def shows_again(self, finding, spec, *options):
        """Return the exported events, and what `check` finds on them."""
        run = self.export(finding)
        self.assertEqual(run.stderr, "")
        again = monitord("check", spec, "-", *options, "--json", stdin=run.stdout)
        findings = json.loads(again.stdout).get("findings", [])
        self.assertIn(essence(finding), list(map(essence, findings)), run.stdout + again.stdout)
        return [json.loads(line) for line in run.stdout.splitlines()], findings

    def store(self, spec, *traces, options=()):
        paths = [self.write(f"{i}.ndjson", trace) for i, trace in enumerate(traces)]
        run = monitord("check", spec, *paths, *options, "--db", self.db, "--json")
        return json.loads(run.stdout)["findings"]


class FromCheck(ExportCase):
    def test_every_finding_of_the_cases(self):
        kinds = set()
        for case in map(json.loads, (CASES / "cases.jsonl").read_text().splitlines()):
            if case["exit"] == 2 or not (case["exit"] or "findings" in case.get("report", {})):
                continue
            command = command_of(case)
            monitor = command[3:5] if "monitor" in case else []
            report = json.loads(monitord(*command, "--db", self.db, "--json").stdout)
            for finding in report["findings"]:
                if finding["kind"] != "input":
                    with self.subTest(trace=case["trace"], finding=finding["id"]):
                        self.shows_again(finding, command[1], *monitor)
                    kinds.add(finding["kind"])
        self.assertLessEqual({"next", "init", "guard", "claim", "invariant", "protocol",
                              "obligation", "inconclusive"}, kinds)

    def test_other_instances_and_later_events_are_left_out(self):
        events = [step("Write", n, 10 * n, instance=n % 3, seq=n) for n in range(30)]
        events[19] = step("Read", 4, 190, instance=1, seq=19)
        finding, = self.store(REGISTER, events)
        exported, findings = self.shows_again(finding, REGISTER)
        self.assertEqual([event["args"][0] for event in exported], [1, 4, 7, 10, 13, 16, 4])
        self.assertEqual(len(findings), 1)

    def test_a_section_that_explains_an_earlier_one_is_kept(self):
        finding, = self.store(REGISTER, [
            {"node": "a", "action": "Write", "args": [5], "acquire": 0, "release": 900},
            step("Read", 5, 10, node="b"), step("Read", 6, 20, node="b"),
            step("Write", 6, 1000, node="b")])
        exported, _ = self.shows_again(finding, REGISTER)
        self.assertEqual([event["args"][0] for event in exported], [5, 5, 6])

    def test_files_are_merged_by_time(self):
        def teller(node, at):
            guard = ["Account", 1]
            return [{"node": node, "type": "take", "guard": guard},
                    {"node": node, "action": "Deposit", "args": [1, 1], "guards": [guard],
                     "acquire": at, "release": at + 1}]
        finding, = self.store(BANK, teller("a", 50), teller("b", 10))
        exported, _ = self.shows_again(finding, BANK)
        self.assertEqual([event.get("acquire") for event in exported], [None, 10, None, 50])

    def test_the_trace_carries_the_options_that_it_needs(self):
        events = [step("Read", 1, 0, node="a"), step("Write", 1, 5, node="b"),
                  step("Read", 2, 100, node="a"), step("Write", 3, 200, node="b"),
                  step("Cas", 9, 300, node="a", args=[9, 1])]
        _, second = self.store(REGISTER, events, options=("--skew", "10ns", "--keep-going"))
        exported, _ = self.shows_again(second, REGISTER)
        self.assertEqual(exported[0], {"type": "options", "skew": 10, "keep_going": True})
        strict = self.check(1, REGISTER, self.write("t.ndjson", exported), "--skew", "0")
        self.assertEqual(strict["findings"][0]["time"], 1)

    def test_bad_options_in_a_trace_are_refused(self):
        for events, words in [([{"type": "options", "skew": "5ms"}], ':1: "skew": expected'),
                              ([step("Read", -1), {"type": "options"}], ':2: "type"')]:
            self.assertIn(words, self.check(2, REGISTER, self.write("t.ndjson", events))["error"])

    def test_the_model_is_the_stored_one(self):
        for source in MODELS.glob("Register.*"):
            shutil.copy(source, self.folder)
        finding, = self.store(self.folder / "Register.tla", [step("Write", 1), step("Read", 2)])
        self.write("Register.tla", "no longer a module")
        self.shows_again(finding, REGISTER)

    def test_a_run_with_no_finding_keeps_no_events(self):
        self.assertEqual(self.store(REGISTER, [step("Write", 1)]), [])
        daemon = self.serve()
        self.assertEqual(daemon.query("SELECT count(*) FROM segment_rows WHERE run = 1"), [(0,)])

    def test_what_cannot_be_exported_says_why(self):
        finding, = self.store(REGISTER, '{"action": "Write", "args": [1]}\n{"act')
        for wanted, words in [(finding, "input that was skipped"), ({"id": 9}, "no finding 9")]:
            run = self.export(wanted, status=2)
            self.assertIn(words, run.stderr)
            self.assertEqual(run.stdout, "")


class AsItf(ExportCase):
    def itf(self, finding):
        text = self.export(finding, "--format", "itf").stdout
        return json.loads(text), self.write("order.itf.json", text)

    def test_the_order_that_was_found_is_a_behaviour(self):
        many = [step("Write", n, 10 * n, node="a") for n in range(600)]
        finding, = self.store(REGISTER, [
            *many, {"node": "a", "action": "Write", "args": [7], "acquire": 7000, "release": 7100},
            step("Read", 7, 7010, node="b"), step("Read", 8, 7200, node="b")])
        itf, path = self.itf(finding)
        self.assertEqual(itf["vars"], ["value"])
        self.assertEqual([state["value"] for state in itf["states"]],
                         [{"#bigint": str(n)} for n in (-1, *range(600), 7, 7)])
        self.assertEqual([state["#meta"]["action"] for state in itf["states"][-2:]],
                         ["Write", "Read"])
        self.assertEqual(self.check(0, REGISTER, path)["sections"], 602)

    def test_it_ends_in_the_state_that_breaks_an_invariant(self):
        guards = {"guards": [["Account", 1]]}
        finding, = self.store(BANK, [{"action": "Withdraw", "args": [1, 11], **guards},
                                     {"action": "Deposit", "args": [1, 5], **guards}])
        itf, _ = self.itf(finding)
        self.assertEqual(len(itf["states"]), 2)
        self.assertEqual(itf["states"][1]["balance"][0], {"#bigint": "-1"})

    def test_large_values_are_whole(self):
        finding, = self.store(JOBS, [*[event for n in range(300) for event in (
            step("Submit", n), step("Finish", n))], step("Finish", 0)])
        itf, _ = self.itf(finding)
        self.assertEqual(len(itf["states"][-1]["done"]["#set"]), 300)


class FromDaemon(ExportCase):
    def pass_checkpoints(self, daemon, node, events):
        """Send the events, a few at a time, until those so far are checked and deleted."""
        wait_until(lambda: any(daemon.summary().get("coverage", {}).values()), "a settled step")
        (latest,), = daemon.query("SELECT max(number) FROM segment_rows")
        while daemon.query("SELECT id FROM segment_rows WHERE number <= ?", latest):
            node.say(*[next(events) for _ in range(50)])

    def test_beside_the_daemon_and_after_a_check_into_its_database(self):
        daemon = self.serve()
        daemon.connect("a").finish(step("Write", 1), {"action": "Wrote"}, step("Write", 2),
                                   {"type": "sync", "state": {"value": 3}}, step("Read", 2))
        finding = daemon.await_finding(kind="next")
        self.shows_again(finding, REGISTER)
        daemon.stop()
        self.store(REGISTER, [step("Read", 2)])
        self.assertIn("resumed run 1", self.serve().stderr)
        self.shows_again(finding, REGISTER)

    def test_from_a_checkpoint_when_the_start_is_deleted(self):
        daemon = self.serve(JOBS, *KEEP_NOTHING)
        node = daemon.connect("a")
        numbers = iter(range(10**6))

        def numbered(action, job):
            seq = next(numbers)
            return step(action, job, 10 * seq, seq=seq, run=5)
        node.say(numbered("Submit", 0), numbered("Finish", 0))
        self.pass_checkpoints(daemon, node, (numbered(action, job) for job in range(1, 10**6)
                                             for action in ("Submit", "Finish")))
        node.finish(numbered("Submit", 0))
        finding = daemon.await_finding(kind="next")
        exported, findings = self.shows_again(finding, JOBS)
        self.assertEqual(exported[0]["type"], "sync")
        self.assertEqual([each["kind"] for each in findings], ["next"])

    def test_a_checkpoint_holds_owners_and_open_sections(self):
        daemon = self.serve(BANK, *KEEP_NOTHING)
        node = daemon.connect()
        one, two = ["Account", 1], ["Account", 2]
        node.say({"node": "a", "type": "take", "guard": one, "time": 0},
                 {"node": "b", "thread": 2, "type": "acquire", "time": 1},
                 step("Deposit", 0, 2, node="b", args=[2, 1], guards=[two]))
        self.pass_checkpoints(daemon, node, (
            event for n in range(1, 10**6) for event in (
                step("Deposit", 0, 10 * n, node="b", args=[2, 1], guards=[two]),
                tick(10 * n + 5, node="a"))))
        node.finish({"node": "b", "thread": 2, "type": "release", "time": SECOND, "stutter": True},
                    step("Deposit", 0, SECOND + 9, node="b", args=[1, 1], guards=[one]))
        exported, findings = self.shows_again(daemon.await_finding(kind="guard"), BANK)
        self.assertIn({"type": "take", "node": "a", "guard": one}, exported)
        self.assertEqual([each["kind"] for each in findings], ["guard"])

    def test_overlapping_sections_across_checkpoints(self):
        chance = random.Random(8)
        daemon = self.serve(REGISTER, *OFTEN, "--lateness", "1s")
        node = daemon.connect()
        for n in range(120):
            at = 100 * n
            writes = [{"node": name, "action": "Write", "args": [2 * n + i], "acquire": at + i,
                       "release": at + 50 + i} for i, name in enumerate("ab")]
            seen = 2 * n + chance.randrange(2) if n % 40 != 39 else -n
            node.say(*writes, tick(at + 55, node="a"), tick(at + 55, node="b"))
            node.say(step("Read", seen, at + 60, node="a"))
        node.finish()
        daemon.stop()
        self.assertGreater(daemon.query("SELECT count(*) FROM segment_rows")[0][0], 1)
        self.assertTrue(daemon.findings(kind="next"))
        for finding in daemon.findings(kind="next"):
            self.shows_again(finding, REGISTER)

    def test_an_obligation_that_fell_due_in_silence_and_was_met_after_a_restart(self):
        daemon = self.serve(*TIMED_JOBS)
        daemon.connect("a").finish(step("Submit", 7, 0), {"action": "Tick", "acquire": 19 * 10**8,
                                                          "release": 19 * 10**8})
        self.shows_again(daemon.await_finding(kind="obligation"), *TIMED_JOBS)
        daemon.stop()
        daemon = self.serve(*TIMED_JOBS)
        daemon.connect("a").finish(step("Finish", 7, 900 * SECOND))
        self.shows_again(daemon.await_finding(status="resolved"), *TIMED_JOBS)

    def test_a_doubt_that_no_file_can_hold_is_said_to_be_one(self):
        daemon = self.serve()
        daemon.connect("b").say(tick(1))
        daemon.connect("a").finish(step("Read", 5, 100))
        run = self.export(daemon.await_finding(cause="silent node"), status=3)
        self.assertIn("`check` does not show it", run.stderr)
        self.assertIn('"Read"', run.stdout)

    def test_deleted_events_are_said_to_be(self):
        daemon = self.serve(REGISTER, *KEEP_NOTHING)
        node = daemon.connect("a")
        node.say(step("Read", 5))
        finding = daemon.await_finding(kind="next")
        self.assert_exit(monitord("history", "--db", self.db, "--ack", finding["id"]), 0)
        while daemon.query("SELECT 1 FROM segment_rows s JOIN finding_rows ON s.id = segment"):
            node.say(*[step("Write", n) for n in range(50)])
        self.assertIn("have been deleted", self.export(finding, status=2).stderr)
