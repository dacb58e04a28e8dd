"""`send` gives a daemon the verdict that `check` gives the same files."""
import json
import random
import socket
import threading

from daemon import REGISTER, DaemonCase, step
from support import CASES, MODELS, monitord

ENCODINGS = ("protobuf", "json")


def concurrent_history(seed, count, stale_at=None):
    """Overlapping sections on a register, some with unknown outcomes, as shuffled lines."""
    chance, events, free_at, value = random.Random(seed), [], {}, -1
    for moment in range(100, 100 + 10 * count, 10):
        node = chance.choice([name for name in "abcde" if free_at.get(name, 0) < moment])
        acquire = max(free_at.get(node, 0) + 1, moment - chance.randrange(25))
        free_at[node] = moment + chance.randrange(25)
        writes = chance.random() < 0.4 and len(events) != stale_at
        value = moment if writes else value
        event = step("Write" if writes else "Read", -5 if len(events) == stale_at else value,
                     node=node, acquire=acquire, release=free_at[node])
        if writes and chance.random() < 5 / count:
            del event["release"]
        events.append(event)
    chance.shuffle(events)
    return events


def first_violation(findings):
    violations = [(f["kind"], f["name"], f["node"], f["instance"]) for f in findings
                  if f["severity"] == "violation"]
    return violations[:1]


def warnings(findings):
    return sorted((f["kind"], f["name"], f["status"], json.dumps(f.get("bindings")))
                  for f in findings if f["kind"] in ("obligation", "assumption", "held"))


class Replay(DaemonCase):
    runs = 0

    def assert_as_check(self, spec, traces, encoding, *options):
        checked = json.loads(monitord("check", spec, *traces, "--json", "--keep-going",
                                      *options).stdout)
        self.runs += 1
        # With a long lateness, the daemon's clock lets no horizon pass that `check` did not.
        daemon = self.serve(spec, "--lateness", "60s", *options, name=f"run{self.runs}")
        skew = options[options.index("--skew"):][:2] if "--skew" in options else ()
        daemon.send(*traces, "--encoding", encoding, *skew)
        summary = daemon.stop()
        self.assertEqual((summary["verdict"], summary["sections"]),
                         (checked["verdict"], checked["sections"]), daemon.stdout)
        self.assertEqual(first_violation(daemon.findings()), first_violation(checked["findings"]))
        self.assertEqual(warnings(daemon.findings()), warnings(checked["findings"]))
        return summary["verdict"]

    def test_the_acceptance_cases(self):
        cases = [json.loads(line) for line in (CASES / "cases.jsonl").read_text().splitlines()]
        for number, case in enumerate(case for case in cases if case["exit"] != 2):
            options = case.get("options", [])
            options = options if "--skew" in options else []
            if "monitor" in case:
                options += ["--monitor", MODELS / case["monitor"]]
            with self.subTest(case["trace"]):
                self.assert_as_check(MODELS / f"{case['model']}.tla", [CASES / case["trace"]],
                                     ENCODINGS[number % 2], *options)

    def test_long_shuffled_histories_in_several_files(self):
        for encoding, stale_at in zip(ENCODINGS, (None, 9000)):
            events = concurrent_history(1, 10000, stale_at)
            traces = [self.write("a.ndjson", events[::2]), self.write("b.ndjson", events[1::2])]
            self.assertEqual(self.assert_as_check(REGISTER, traces, encoding),
                             "violation" if stale_at else "conforms")

    def test_ticks_claim_nothing_of_a_node_that_lost_events(self):
        for loss in ({"type": "gap", "lost": 1, "time": 90000, "node": "a"},
                     step("Read", 2, 90000, node="a", seq=3)):
            events = [step("Write", 1, 0, node="a", seq=1), loss,
                      *(step("Read", 1 + (i > 100), 10 * i, node="b") for i in range(1, 5000))]
            self.assertEqual(self.assert_as_check(REGISTER, [self.write("t.ndjson", events)],
                                                  "protobuf"), "inconclusive")

    def test_untimed_lines_keep_their_order_under_skew(self):
        events = [step("Write", 1, node="a"), step("Read", -1, node="b")]
        self.assertEqual(self.assert_as_check(REGISTER, [self.write("t.ndjson", events)], "json",
                                              "--skew", "1ms"), "violation")

    def test_a_repeated_untimed_line_is_no_new_run(self):
        events = [step("Write", 1, seq=1), step("Write", 2, seq=2), step("Write", 1, seq=1),
                  step("Read", 2, seq=3)]
        self.assertEqual(self.assert_as_check(REGISTER, [self.write("t.ndjson", events)], "json"),
                         "conforms")

    def test_more_nodes_than_connections(self):
        events = [step("Write" if i % 2 else "Read", i - 1 + i % 2, node=i) for i in range(1, 1500)]
        self.assertEqual(self.assert_as_check(REGISTER, [self.write("t.ndjson", events)],
                                              "protobuf"), "conforms")

    def test_no_verdict_is_reached_before_the_last_node_has_spoken(self):
        events = [*(step("Read", -1, 10 * i, node="a") for i in range(20000)),
                  step("Read", 1, 300000, node="a"),
                  step("Write", 1, node="z", acquire=250000, release=400000)]
        daemon = self.serve(REGISTER, "--lateness", "1ms")
        daemon.send(self.write("t.ndjson", events))
        self.assertEqual(daemon.stop()["sections"], len(events))
        self.assertEqual(daemon.findings(severity="violation"), [])


class Failures(DaemonCase):
    def assert_fails(self, words, *arguments):
        run = monitord("send", *arguments)
        self.assert_exit(run, 2)
        self.assertIn(words, run.stderr)

    def test_a_bad_file_sends_nothing(self):
        daemon = self.serve()
        good = self.write("good.ndjson", [step("Write", 1)])
        for words, traces in [
                ("bad.ndjson:2", [self.write("bad.ndjson", '{"action": "Read"}\n{]\n{}\n')]),
                ("mix.ndjson:2", [self.write("mix.ndjson", [step("Read", 1), step("Read", 1, 5)])]),
                ("one file", [good, good]), ("no event", [self.write("empty.ndjson", "")])]:
            self.assert_fails(words, *traces, "--to", daemon.address)
        self.assertEqual(daemon.stop()["nodes"], 0)

    def test_it_fails_unless_a_daemon_has_everything(self):
        trace, path = self.write("t.ndjson", [step("Write", 1)]), self.folder / "deaf.sock"
        self.assert_fails("cannot connect", trace, "--to", f"unix:{path}")
        with socket.socket(socket.AF_UNIX) as deaf:
            deaf.bind(str(path))
            deaf.listen()
            for encoding in ENCODINGS:
                hang_up = threading.Thread(target=lambda: deaf.accept()[0].close())
                hang_up.start()
                self.assert_fails("before", trace, "--to", f"unix:{path}", "--encoding", encoding)
                hang_up.join()
