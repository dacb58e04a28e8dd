"""The daemon and its database: restarts, crashes, a failing disk, and files of others."""
import contextlib
import resource
import sqlite3

from daemon import REGISTER, DaemonCase, step, tick
from support import MODELS, TIMEOUT, monitord, wait_until

ENDINGS = ("kill", "stop")


class Resuming(DaemonCase):
    def restart(self, daemon, ending, *arguments):
        getattr(daemon, ending)()
        return self.serve(*arguments, name=daemon.db.stem)

    def test_the_state_is_resumed_and_no_finding_is_repeated(self):
        for ending in ENDINGS:
            daemon = self.serve(name=ending)
            daemon.connect("a").finish(step("Read", 9, 0, instance="x"), step("Write", 1, 10))
            before = daemon.await_finding(kind="next")
            daemon = self.restart(daemon, ending)
            daemon.connect("a").finish(step("Read", 1, 20), step("Read", 9, 30, instance="y"))
            summary = daemon.stop()
            self.assertEqual((summary["sections"], summary["verdict"]), (4, "violation"))
            self.assertEqual([(f["id"], f["instance"]) for f in daemon.findings()],
                             [(1, "x"), (2, "y")])
            self.assertEqual(daemon.findings()[0], before)
            self.assertNotIn("#1", daemon.stdout)
            self.assertIn("resumed run 1", daemon.stderr)

    def test_guards_are_resumed(self):
        for ending in ENDINGS:
            take = {"type": "take", "guard": ["Account", 1]}
            daemon = self.serve(MODELS / "Bank.tla", name=ending)
            daemon.connect("a").finish({**take, "time": 10})
            daemon = self.restart(daemon, ending, MODELS / "Bank.tla")
            daemon.connect("b").finish({**take, "time": 20})
            self.assertEqual(daemon.await_finding(kind="guard")["node"], "b")

    def test_a_warning_from_before_is_resolved_in_its_own_row(self):
        for ending in ENDINGS:
            daemon = self.serve(MODELS / "Jobs.tla", name=ending)
            daemon.connect("a").finish(step("Submit", 7), *[{"action": "Tick"}] * 5)
            daemon.await_finding(kind="obligation", status="open")
            daemon = self.restart(daemon, ending, MODELS / "Jobs.tla")
            daemon.connect("a").finish(step("Finish", 7))
            daemon.stop()
            self.assertEqual([(f["id"], f["status"]) for f in daemon.findings()], [(1, "resolved")])

    def test_numbered_events_that_are_sent_again_are_dropped(self):
        events = [step("Write", 1, 10, seq=1), step("Write", 2, 20, seq=2)]
        daemon = self.serve()
        daemon.connect("a").say(*events)
        daemon = self.restart(daemon, "kill")
        daemon.connect("a").finish(*events, step("Read", 2, 30, seq=3))
        self.assertEqual(daemon.stop()["sections"], 3)
        self.assertEqual(daemon.findings(), [])

    def test_what_an_unnumbered_node_sent_into_a_crash_is_a_gap(self):
        daemon = self.serve()
        daemon.connect("a").say(step("Write", 1, 10))
        daemon = self.restart(daemon, "kill")
        daemon.connect("a").finish(step("Read", 2, 30))
        self.assertEqual(daemon.stop()["verdict"], "inconclusive")
        self.assertIn("seq", daemon.findings(kind="input")[0]["message"])

    def test_a_doubt_that_came_of_stopping_is_retracted(self):
        daemon = self.serve(REGISTER, "--lateness", "60s")
        daemon.connect("slow").say(tick(5, seq=1))
        daemon.connect("a").finish(step("Read", 2, 20))
        self.assertEqual(daemon.stop()["verdict"], "inconclusive")
        daemon = self.serve(REGISTER, "--lateness", "60s")
        daemon.connect("slow").finish(step("Write", 2, 10, seq=2))
        self.assertEqual(daemon.stop()["verdict"], "conforms")
        self.assertEqual([f["status"] for f in daemon.findings()], ["retracted"])

    def test_a_node_that_never_returns_can_be_ended_by_hand(self):
        daemon = self.serve()
        daemon.connect("gone").say(tick(5, seq=1))
        daemon = self.restart(daemon, "kill")
        daemon.connect("a").finish(step("Read", 2, 20))
        daemon.await_finding(kind="inconclusive")
        daemon.connect("gone").finish({"type": "end"})
        daemon.await_finding(kind="next", node="a")

    def test_another_model_is_noticed_and_fresh_begins_a_new_run(self):
        daemon = self.serve()
        daemon.connect("a").finish(step("Read", 9, 0))
        daemon.await_finding(kind="next")
        daemon.kill()
        words = self.refuses_to_serve("another model (Register", MODELS / "Jobs.tla")
        self.assertIn("--fresh", words)
        self.refuses_to_serve("another model", REGISTER, "--monitor",
                              self.write("Other.mon", "NULL 0\n"))
        daemon = self.serve(MODELS / "Jobs.tla", "--fresh")
        daemon.connect("a").finish(step("Finish", 1, 0))
        self.assertEqual(daemon.stop()["sections"], 1)
        self.assertEqual(daemon.query("SELECT findings.id, model FROM findings"
                                      " JOIN runs ON run = runs.id ORDER BY 1"),
                         [(1, "Register"), (2, "Jobs")])

    def test_a_contested_instance_stays_so_across_checkpoints(self):
        daemon = self.serve()
        a, b = daemon.connect("a"), daemon.connect("b")
        a.finish(step("Write", 1))
        b.finish(step("Write", 2))
        daemon = self.restart(self.restart(daemon, "stop"), "kill")
        daemon.connect("a").finish(step("Read", 1))
        self.assertEqual(daemon.stop()["verdict"], "inconclusive")

    def test_old_events_are_deleted_but_for_those_of_an_open_finding(self):
        options = (REGISTER, "--checkpoint-every", "1K", "--retain-size", "1K")
        daemon = self.serve(*options)
        node = daemon.connect("a")
        node.say(step("Read", 9, 0, instance="x", seq=0), tick(5))
        daemon.await_finding(kind="next")
        for seq in range(1, 10001, 500):
            node.say(*(step("Write", n, 10 * n, seq=n) for n in range(seq, seq + 500)),
                     tick(10 * (seq + 500)))
        (pinned,), = daemon.query("SELECT segment FROM finding_rows")
        kept = [row[0] for row in daemon.query("SELECT DISTINCT segment FROM batch_rows")]
        self.assertEqual(kept, [pinned, kept[-1]])
        self.assertGreater(kept[-1], pinned + 1)
        daemon = self.restart(daemon, "kill", *options)
        daemon.connect("a").finish(step("Read", 10000, 200000, seq=10001))
        self.assertEqual(daemon.stop()["sections"], 10002)
        self.assertEqual(len(daemon.findings()), 1)

    def test_a_damaged_journal_is_explained(self):
        daemon = self.serve()
        daemon.connect("a").finish(step("Write", 1, 0))
        daemon.kill()
        with contextlib.closing(sqlite3.connect(daemon.db, isolation_level=None)) as db:
            db.execute("UPDATE batch_rows SET data = x'00'")
        self.assertIn("--fresh", self.refuses_to_serve("is damaged"))


class Files(DaemonCase):
    def assert_left_untouched(self, path, words):
        before = path.read_bytes()
        self.refuses_to_serve(words, name=path.stem)
        for command in (["history"], ["history", "--ack", "1"], ["explain", "1"]):
            run = monitord(*command, "--db", path)
            self.assert_exit(run, 2)
            self.assertIn(words, run.stderr)
        self.assertEqual(path.read_bytes(), before)

    def test_a_file_that_is_not_ours_is_left_untouched(self):
        self.assert_left_untouched(self.write("text.db", "shopping list\n" * 99), "not a database")
        with contextlib.closing(sqlite3.connect(self.folder / "other.db")) as db:
            db.execute("CREATE TABLE findings(id)")
        self.assert_left_untouched(self.folder / "other.db", "not a ghostlock database")

    def test_a_newer_schema_is_left_untouched(self):
        daemon = self.serve()
        daemon.stop()
        with contextlib.closing(sqlite3.connect(daemon.db)) as db:
            db.execute("PRAGMA user_version = 999")
        self.assert_left_untouched(daemon.db, "version 999")

    def test_two_daemons_cannot_share_a_database_by_any_name(self):
        daemon = self.serve()
        (self.folder / "alias.db").symlink_to(daemon.db)
        for name in ("monitord", "alias"):
            self.refuses_to_serve("another monitord", name=name)
        daemon.connect("a").say(tick(1))


class DiskTrouble(DaemonCase):
    def survive(self, daemon, trouble, words):
        node = daemon.connect("a")
        with trouble:
            node.write(step("Read", 9, 0), tick(10), {"type": "flush"})
            wait_until(lambda: words in daemon.stderr, "the report")
            wait_until(lambda: "Read" in daemon.stdout, "the checking to go on")
            wait_until(lambda: daemon.get("/healthz")[0] == 503, "bad health")
            node.link.setblocking(False)
            self.assertRaises(BlockingIOError, node.link.recv, 1)
            node.link.settimeout(TIMEOUT)
        self.assertEqual(node.answer()["type"], "flushed")
        daemon.await_finding(kind="next")
        wait_until(lambda: daemon.get("/healthz")[0] == 200, "good health")
        daemon.stop()
        self.assertEqual(daemon.stderr.count("cannot write"), 1)
        self.assertIn("works again", daemon.stderr)

    def test_a_locked_database_is_survived_and_nothing_is_acknowledged_meanwhile(self):
        daemon = self.serve(REGISTER, "--http", "127.0.0.1:0")

        @contextlib.contextmanager
        def locked():
            with contextlib.closing(sqlite3.connect(daemon.db, timeout=TIMEOUT)) as db:
                db.execute("BEGIN IMMEDIATE")
                yield

        self.survive(daemon, locked(), "locked")

    def test_nothing_is_acknowledged_into_a_database_that_has_lost_its_name(self):
        daemon = self.serve(REGISTER, "--http", "127.0.0.1:0")

        @contextlib.contextmanager
        def moved():
            elsewhere = daemon.db.rename(self.folder / "elsewhere.db")
            yield
            elsewhere.rename(daemon.db)

        self.survive(daemon, moved(), "moved or deleted")

    def test_a_full_disk_is_survived(self):
        daemon = self.serve(REGISTER, "--http", "127.0.0.1:0")

        @contextlib.contextmanager
        def full():
            limits = resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE)
            resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (4096, limits[1]))
            yield
            resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, limits)

        self.survive(daemon, full(), "cannot write")
