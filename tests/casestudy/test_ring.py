"""The ring queue, in both memory orders."""
import signal

from study import SOAK, SYSTEMS, Study
from support import BIN

SMALL = SYSTEMS / "ring" / "Small.cfg"
ITEMS = 100_000 if SOAK else 2000


class Ring(Study):
    spec = SYSTEMS / "ring" / "Ring.tla"

    def first_violations(self, fault):
        for daemon in self.runs():
            self.finish(self.launch(daemon, BIN / "ring", "--items", 200, "--fault", fault))
            yield self.violations(daemon)[0]

    def test_both_memory_orders_conform(self):
        for order in [], ["--seq-cst"]:
            daemon = self.watch()
            self.finish(self.launch(daemon, BIN / "ring", "--items", ITEMS, *order))
            self.assertEqual(self.assert_conforms(daemon)["coverage"]["Pop"], ITEMS)

    def test_it_runs_erased(self):
        self.assertRegex(self.finish(self.launch(None, BIN / "ring_erased")), "^1000 operations")

    def test_the_specification_has_a_race_only_with_relaxed_atomics(self):
        self.assertGreater(self.explore("--config", SMALL)["distinct"], 1000)
        relaxed = self.write("Relaxed.cfg", SMALL.read_text().replace("seq_cst", "relaxed"))
        self.assertIn("NoDataRace", str(self.explore("--config", relaxed, status=1)))

    def test_only_a_weaker_load_may_miss_a_store(self):
        """x86 does not show this between stamped sections, so the trace is written out."""
        for status, store, load in (0, "release", "acquire"), (1, "seq_cst", "seq_cst"):
            self.check(status, self.spec, self.write("stale.ndjson", [
                {"action": "Push", "args": [0, 7], "guards": ["producer"]},
                {"action": "Store", "args": ["producer", 1, store], "guards": ["producer"]},
                {"action": "Load", "args": ["consumer", 0, load], "guards": ["consumer"]}]))

    def test_an_index_published_before_its_slot(self):
        for finding in self.first_violations("early-index"):
            self.assertEqual((finding["kind"], finding["name"]), ("next", "Store"))
            self.assertIn("n = count[t] is false, with n = 33, count[t] = 32", finding["message"])

    def test_a_relaxed_store_is_a_race_whatever_the_processor_does(self):
        for finding in self.first_violations("relaxed"):
            self.assertEqual((finding["kind"], finding["name"]), ("invariant", "NoDataRace"))
            self.assertIn("Pop(0, 1)", finding["message"])
            self.assertEqual(finding["reason"]["values"],
                             {"t": "consumer", "touched[t]": 1, "ordered[t]": 0})

    def test_a_push_into_a_full_ring(self):
        for finding in self.first_violations("overfull"):
            self.assertEqual((finding["kind"], finding["section"]["args"]), ("next", [0, 65]))
            self.assertEqual(finding["reason"]["expression"],
                             'count["producer"] - Loaded("producer") < Size')

    def test_a_second_producer(self):
        for daemon in self.runs():
            self.finish(self.launch(daemon, BIN / "ring", "--items", 100,
                                    "--fault", "two-producers"))
            self.violations(daemon)
            finding = daemon.findings(kind="guard")[0]
            self.assertEqual((finding["name"], finding["guard"]), ("Push", "producer"))
            self.assertEqual((finding["other"]["action"], finding["other"]["at"]),
                             ("Push", finding["at"]))
            self.assertNotEqual(finding["thread"], finding["other"]["thread"])

    def test_a_lost_wake_up_is_overdue_until_the_consumer_is_woken(self):
        for daemon in self.runs("--horizon", "300ms"):
            ring = self.launch(daemon, BIN / "ring", "--items", 100, "--fault", "lost-wake-up")
            self.assertEqual(ring.stdout.readline(), "the consumer sleeps\n")
            finding = daemon.await_finding(kind="obligation", bindings={"n": 64}, status="open")
            self.assertEqual((finding["name"], finding["awaited"]),
                             ("AllPopped", 'n <= count["consumer"]'))
            ring.send_signal(signal.SIGUSR1)
            self.finish(ring)
            self.assertEqual(daemon.stop()["verdict"], "conforms")
            self.assertEqual(daemon.findings(status="open"), [])
