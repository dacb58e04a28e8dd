"""The lock-free hash set under eight threads."""
from study import SOAK, SYSTEMS, Study
from support import BIN, wait_until

FOLDER = SYSTEMS / "hashset"


class HashSet(Study):
    spec = FOLDER / "HashSet.tla"

    def race(self, daemon, fault):
        """Each thread makes one call, and they all insert the key 7."""
        return self.launch(daemon, BIN / "hashset", "--sets", 1, "--calls", 1, "--fault", fault)

    def first_violations(self, fault):
        for daemon in self.runs():
            self.finish(self.race(daemon, fault))
            yield self.violations(daemon)[0]

    def test_it_conforms(self):
        daemon = self.watch()
        sets, calls = (10, 1000) if SOAK else (4, 100)
        self.finish(self.launch(daemon, BIN / "hashset", "--sets", sets, "--calls", calls))
        self.assertEqual(self.assert_conforms(daemon)["coverage"]["Return"], 8 * sets * calls)

    def test_it_conforms_with_more_keys_than_slots(self):
        daemon = self.watch()
        self.finish(self.launch(daemon, BIN / "hashset", "--sets", 1, "--keys", 1000,
                                "--calls", 500 if SOAK else 40))
        self.assert_conforms(daemon)

    def test_one_thread_wins_the_race(self):
        daemon = self.watch()
        self.finish(self.race(daemon, "none"))
        self.assertEqual(self.assert_conforms(daemon, 1)["coverage"],
                         {"Begin": 8, "Load": 15, "Swap": 1, "Return": 8})

    def test_it_runs_erased(self):
        self.assertRegex(self.finish(self.launch(None, BIN / "hashset_erased")), "^3200 operations")

    def test_the_specification_at_a_small_size(self):
        self.assertGreater(self.explore("--config", FOLDER / "Small.cfg")["distinct"], 1000)

    def test_a_store_where_the_compare_and_swap_belongs(self):
        for finding in self.first_violations("plain-store"):
            self.assertEqual((finding["kind"], finding["name"]), ("next", "Swap"))
            self.assertIn({"path": "slots[7].key", "expected": 7, "reported": 0},
                          finding["reason"]["differences"])

    def test_a_loser_that_moves_on_to_the_next_slot(self):
        for finding in self.first_violations("move-on"):
            self.assertEqual((finding["kind"], finding["name"]), ("next", "Load"))
            self.assertIn("i = Position(t) is false, with i = 8, Position(t) = 7",
                          finding["message"])

    def test_a_cursor_that_threads_share(self):
        for finding in self.first_violations("shared-cursor"):
            self.assertEqual((finding["kind"], finding["name"]), ("guard", "Begin"))
            self.assertIn('<<"Cursor", 1>>', finding["message"])
            self.assertNotEqual(finding["thread"], finding["other"]["thread"])

    def test_losers_that_retry_for_ever(self):
        for daemon in self.runs("--horizon", "300ms", "--lateness", "300ms"):
            program = self.race(daemon, "stale-retry")
            finding = daemon.await_finding(kind="obligation", status="open")
            self.assertEqual((finding["name"], finding["awaited"], finding["raised"]["action"]),
                             ("Returns", "call[t] = Idle", "Begin"))
            wait_until(lambda: len(daemon.findings(kind="obligation", status="open")) == 7,
                       "each of the seven losers to be overdue")
            program.kill()
            daemon.stop()
            self.assertEqual(daemon.findings(severity="violation"), [])
