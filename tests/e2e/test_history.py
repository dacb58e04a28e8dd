"""`history` and `explain`, on a database that a daemon or `check --db` filled."""
import contextlib
import csv
import io
import json
import os
import resource
import signal
import sqlite3
import subprocess
import time

from daemon import DaemonCase, step
from support import MODELS, MONITORD, TIMEOUT, monitord

JOBS = MODELS / "Jobs.tla"
HOUR = 3600 * 10**9
PIPE_SIZE = 4096
ODD_NODE = '=HYPERLINK("x"),\x1b[2J\'; DROP TABLE finding_rows; --'


class HistoryCase(DaemonCase):
    def setUp(self):
        super().setUp()
        self.db = self.folder / "monitord.db"

    def history(self, *options, status=0):
        run = monitord("history", "--db", self.db, *options)
        self.assert_exit(run, status)
        return run.stdout if status != 2 else run.stderr

    def ids(self, *options):
        return [f["id"] for f in json.loads(self.history("--json", *options))["findings"]]

    def store(self, status, events):
        return self.check(status, JOBS, self.write("t.ndjson", events), "--keep-going",
                          "--db", self.db)


class Stored(HistoryCase):
    """Findings 1 to 3 are violations of run 1, and 4 is a resolved warning of run 2."""

    def setUp(self):
        super().setUp()
        now = time.time_ns()
        self.first = self.store(1, [step("Finish", 1, now - 5 * HOUR, node="a", instance=7),
                                    step("Finish", 1, now - 3 * HOUR, node="b", instance="k"),
                                    step("Finish", 1, now - HOUR, node=ODD_NODE, instance="z")])
        self.second = self.store(0, [step("Submit", 7), *[{"action": "Tick"}] * 4,
                                     step("Finish", 7)])

    def test_until_misses_no_finding_whose_id_is_out_of_step_with_its_time(self):
        with contextlib.closing(sqlite3.connect(self.db)) as db, db:
            for number, like in (4095, 1), (4096, 2), (9000, 3), (20479, 1), (30000, 3):
                db.execute("INSERT INTO finding_rows(id, run, segment, identity, revision,"
                           " stored_at, changed_at, json) SELECT :id, 1, 0, 0, :id, 0, 0,"
                           " json_set(json, '$.id', :id) FROM findings WHERE id = :like",
                           {"id": number, "like": like})
        self.assertEqual(self.ids("--until", "4h"), [1, 4095, 20479])
        self.assertEqual(self.ids("--until", "4h", "--before", 20479, "--limit", 1), [4095])
        self.assertEqual(self.ids("--since", "4h", "--until", "2h"), [2, 4096])
        self.assertEqual(self.ids("--until", "9h"), [])

    def test_it_is_read_in_a_folder_that_cannot_be_written(self):
        folder = self.folder / "read only?%41#"
        folder.mkdir()
        self.db.rename(folder / "f.db")
        folder.chmod(0o555)
        self.addCleanup(folder.chmod, 0o755)
        bound_by_modes = [] if os.getuid() else ["setpriv", "--bounding-set=-dac_override"]

        def run(*arguments):
            return subprocess.run([*bound_by_modes, MONITORD, *arguments], cwd=self.folder,
                                  capture_output=True, text=True, timeout=TIMEOUT, check=False)

        for path in folder / "f.db", f"{folder.name}/f.db":
            listed = run("history", "--json", "--db", path)
            self.assert_exit(listed, 0)
            self.assertEqual(len(json.loads(listed.stdout)["findings"]), 4)
        self.assertIn("needs a running daemon", run("history", "--follow", "--db", path).stderr)
        self.assert_exit(run("history", "--ack", "1", "--db", path), 2)

    def test_check_stores_what_it_reports(self):
        reported = self.first["findings"] + self.second["findings"]
        stored = json.loads(self.history("--json"))["findings"]
        self.assertEqual([f["id"] for f in reported], [1, 2, 3, 4])
        self.assertEqual([f.pop("run") for f in stored], [1, 1, 1, 2])
        for finding in stored:
            del finding["stored_at"], finding["changed_at"]
        self.assertEqual(stored, reported)

    def test_filters(self):
        for ids, options in [
                ([4], ["--kind", "obligation"]), ([1, 2, 3, 4], ["--kind", "next,obligation"]),
                ([1, 2, 3], ["--severity", "violation"]), ([4], ["--status", "resolved"]),
                ([4], ["--name", "Served"]), ([1, 2], ["--node", "a", "--node", "b"]),
                ([3], ["--node", ODD_NODE]), ([1], ["--instance", "7"]), ([4], ["--run", "2"]),
                ([], ["--node", "a", "--instance", "k"]), ([3, 4], ["--since", "2h"]),
                ([2], ["--since", "4h", "--until", "2h"]),
                ([], ["--until", "2001-01-01T00:00:00Z"]),
                ([3, 4], ["--limit", "2"]), ([1, 2], ["--limit", "2", "--before", "3"])]:
            with self.subTest(options):
                self.assertEqual(self.ids(*options), ids)

    def test_a_slip_is_refused_and_never_read_as_no_findings(self):
        for words, options in [("invariant", ["--kind", "invarient"]), ("2x", ["--since", "2x"]),
                               ("instance", ["--group-by", "id; --"]), ("--ack", ["--note", "n"]),
                               ("exclude", ["--follow", "--summary"]), ("run", ["--run", "x"])]:
            self.assertIn(words, self.history(*options, status=2))
        self.db = self.folder / "absent.db"
        self.assertIn("absent.db", self.history("--fail-on", "violation", status=2))
        self.assertFalse(self.db.exists())

    def test_text_from_nodes_stays_text(self):
        for options in ([], ["--group-by", "node"], ["--csv"]):
            self.assertNotIn("\x1b", self.history(*options))
        rows = list(csv.DictReader(io.StringIO(self.history("--csv"))))
        self.assertEqual([row["id"] for row in rows], ["1", "2", "3", "4"])
        self.assertEqual(rows[2]["node"], "'" + ODD_NODE.replace("\x1b", "\\x1b"))

    def test_groups(self):
        groups = json.loads(self.history("--json", "--group-by", "kind,name"))["groups"]
        self.assertEqual([(g["kind"], g["name"], g["findings"]) for g in groups],
                         [("next", "Finish", 3), ("obligation", "Served", 1)])
        table = self.history("--group-by", "severity", "--since", "4h").splitlines()
        self.assertEqual([line.split()[:2] for line in table],
                         [["severity", "findings"], ["violation", "2"], ["warning", "1"]])

    def test_the_gate_opens_as_findings_are_acknowledged(self):
        self.history("--fail-on", "violation", "--limit", "1", status=1)
        self.history("--fail-on", "violation", "--run", "2")
        self.history("--fail-on", "warning", "--run", "2", status=1)
        self.assertIn("no finding 9", self.history("--ack", "1", "--ack", "9", status=2))
        self.assertEqual(self.ids("--unacknowledged"), [1, 2, 3, 4])
        self.history("--ack", "1", "--ack", "2", "--ack", "3", "--note", "known, it's filed")
        self.assertEqual(self.ids("--unacknowledged"), [4])
        self.assertIn("known, it's filed", self.history("--fail-on", "violation"))
        self.store(3, [step("Submit", 1), {"type": "gap"}, step("Finish", 2)])
        self.history("--fail-on", "violation", status=3)

    def test_the_summary_has_coverage_and_the_obligations_figures(self):
        summary = json.loads(self.history("--summary", "--json"))
        self.assertEqual((summary["run"], summary["coverage"]),
                         (2, {"Submit": 1, "Finish": 1, "Tick": 4}))
        self.assertEqual(summary["obligations"], self.second["obligations"])
        self.assertEqual(json.loads(self.history("--summary", "--json", "--run", "1"))["verdict"],
                         "violation")
        self.assertIn("Served", self.history("--summary"))

    def test_explain(self):
        self.history("--ack", "2", "--note", "seen")
        run = monitord("explain", "--db", self.db, "2")
        self.assert_exit(run, 0)
        for words in ("j \\in open", "Jobs.tla", "acknowledged: seen"):
            self.assertIn(words, run.stdout)
        finding = json.loads(monitord("explain", "--db", self.db, "4", "--json").stdout)
        self.assertEqual((finding["bindings"], finding["changes"][-1]["status"]),
                         ({"j": 7}, "resolved"))
        for absent in ("5", "0", "two"):
            self.assert_exit(monitord("explain", "--db", self.db, absent), 2)


class StalledOutput(HistoryCase):
    """As under a pager. SQLite cannot recycle its log past a reader's snapshot."""

    def assert_log_is_recycled_under(self, *command):
        with contextlib.closing(sqlite3.connect(self.db, timeout=0)) as db, subprocess.Popen(
                ["timeout", str(TIMEOUT), MONITORD, *command, "--db", self.db],
                stdout=subprocess.PIPE, bufsize=0, pipesize=PIPE_SIZE) as reader:
            output = reader.stdout.read(PIPE_SIZE // 2)
            with db:
                db.execute("UPDATE run_rows SET changed_at = changed_at + 1")
            is_blocked = db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
            output += reader.stdout.read()
        self.assertEqual(reader.returncode, 0)
        self.assertGreater(len(output), 4 * PIPE_SIZE, "too little to have stalled it")
        self.assertFalse(is_blocked)
        return output

    def test_history(self):
        self.store(1, [step("Finish", 1, instance=n) for n in range(200)])
        self.assertEqual(self.assert_log_is_recycled_under("history").count(b"Finish(1)"), 200)

    def test_no_room_for_the_copy_is_named_and_passes_for_no_empty_list(self):
        self.store(1, [step("Finish", 1)])
        with contextlib.closing(sqlite3.connect(self.db)) as db, db:
            db.execute("UPDATE finding_rows SET note = ?, acknowledged_at = 1", ["n" * 2**23])

        def leave_little_room():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, 2**20))

        for form in [], ["--json"]:
            run = monitord("history", "--db", self.db, *form, preexec_fn=leave_little_room)
            self.assert_exit(run, 2)
            self.assertIn("temporary file", run.stderr)
            self.assertNotIn("findings", run.stdout)

    def test_acknowledging(self):
        self.store(1, [step("Finish", 1)])
        self.assert_log_is_recycled_under("history", "--ack", "1", "--note", "n" * 5 * PIPE_SIZE)

    def test_export(self):
        self.store(1, [*(step(action, n) for n in range(300) for action in ("Submit", "Finish")),
                       step("Finish", 1)])
        for form in "events", "itf":
            with self.subTest(form):
                self.assert_log_is_recycled_under("export", "1", "--format", form)


class BesideADaemon(HistoryCase):
    def test_follow_shows_findings_and_their_changes_until_the_gate_shuts(self):
        daemon = self.serve(JOBS)
        node = daemon.connect("a")
        node.say(step("Submit", 7), *[{"action": "Tick"}] * 4)
        with subprocess.Popen(["timeout", str(TIMEOUT), MONITORD, "history", "--db", self.db,
                               "--follow", "--json", "--fail-on", "violation"],
                              stdout=subprocess.PIPE) as follower:
            try:
                seen = map(json.loads, follower.stdout)
                self.assertEqual(next(seen)["status"], "open")
                self.history("--ack", "1")
                self.assertIn("acknowledged", next(seen))
                node.say(step("Finish", 7))
                resolved = next(seen)
                self.assertEqual((resolved["status"], "acknowledged" in resolved),
                                 ("resolved", True))
                node.say(step("Finish", 7))
                self.assertEqual([finding["kind"] for finding in seen], ["next"])
                self.assertEqual(follower.wait(), 1)
            finally:
                follower.terminate()

    def test_an_empty_history_says_so(self):
        self.serve(JOBS)
        self.assertEqual(self.history("--fail-on", "warning"), "no findings\n")
        self.assertEqual(self.ids(), [])
