"""What must hold between a relay and the partitions, at each of NATS's limits."""
import random
import select
import signal
import subprocess

from daemon import step, tick
from depots import Depots
from members import ClusterCase, DepotCase
from support import BIN, MODELS, ROOT, TIMEOUT, wait_until

KEYS = [f"key {i}" for i in range(40)]


def numbered(events, node="a", first=1):
    return [{"node": node, "seq": seq, **event} for seq, event in enumerate(events, first)]


def each_key(action, value, at):
    return [step(action, value, at + 2 * i, instance=key) for i, key in enumerate(KEYS)]


class EveryPartition(ClusterCase):
    def setUp(self):
        super().setUp()
        self.start_nats()
        self.one = self.daemon("one", "--partitions", "4")
        self.door = self.relay()

    def await_each_key(self, **wanted):
        wait_until(lambda: sorted(f["instance"] for f in self.one.findings(**wanted))
                   == sorted(KEYS), f"a finding with {wanted} for each key")

    def test_a_verdict_awaits_the_watermark_and_the_end_of_a_node_on_another_relay(self):
        other = self.relay("other")
        ticking, ending = other.connect("ticking"), other.connect("ending")
        ticking.say(tick(0))
        ending.say(tick(0))
        self.door.connect("a").finish(*each_key("Read", 2, 100))
        self.await_each_key(kind="inconclusive", status="open")
        self.assertEqual(self.one.findings(severity="violation"), [])
        ticking.say(tick(1000))
        ending.say({"type": "end", "time": 5})
        self.await_each_key(kind="next", status="open")
        wait_until(lambda: not self.one.findings(kind="inconclusive", status="open"), "no doubt")

    def test_a_hole_in_a_nodes_numbers_is_a_gap_in_each_and_is_counted_once(self):
        before = numbered(each_key("Write", 1, 100))
        events = before + numbered(each_key("Read", 2, 1000), first=len(before) + 4)
        self.door.connect().finish(*events)
        report = self.assert_as_check([self.one], events)
        self.assertEqual((report["verdict"], report["lost"]), ("inconclusive", 3))

    def test_a_loss_may_be_of_a_thread_that_only_another_partition_has_seen(self):
        events = numbered([step("Write", 1, 10, thread="slow"),
                           *({**read, "thread": "fast"} for read in each_key("Read", 2, 100))])
        self.door.connect().finish(*events, *numbered([tick(1000)], first=len(events) + 2))
        self.await_each_key(kind="inconclusive", name="Read")
        self.assertEqual(self.one.findings(severity="violation"), [])

    def test_an_event_that_the_model_refuses_is_a_gap_for_its_instance(self):
        self.door.connect().finish(*numbered([step("Absent", 2, 10, instance="k"),
                                              step("Read", 2, 20, instance="k")]))
        self.one.await_finding(kind="inconclusive", name="Read", instance="k")
        self.assertIn("Absent", self.one.await_finding(kind="input")["message"])
        self.assertEqual(self.one.findings(severity="violation"), [])

    def test_a_bad_line_is_one_finding(self):
        node = self.door.connect("a")
        node.link.sendall(b"{nonsense\n")
        node.finish(*each_key("Read", 2, 100))
        self.await_each_key(kind="next")
        self.assertEqual([finding["count"] for finding in self.one.findings(kind="input")], [1])

    def test_a_parcel_stored_twice_counts_once(self):
        """These events have no numbers, and NATS is not asked to see the repeat."""
        events = [{"node": "a", **event} for event in each_key("Read", 2, 100)]
        self.door.connect().finish(*events)
        self.assert_as_check([self.one], events)
        for seq in range(1, self.nats.api("STREAM.INFO.ghostlock_log")["state"]["last_seq"] + 1):
            self.nats.ask(*self.nats.message("ghostlock_log", seq=seq))
        later = [{"node": "a", **event} for event in each_key("Write", 2, 1000)]
        self.door.connect().finish(*later)
        self.assert_as_check([self.one], events + later)

    def test_nothing_is_acknowledged_until_nats_has_it(self):
        node = self.door.connect()
        events = numbered(each_key("Write", 1, 100) + each_key("Read", 2, 1000))
        node.say(*events[:10])
        self.nats.all[0].kill()
        node.write(*events[10:], {"type": "flush"})
        wait_until(lambda: "Trying again" in self.door.stderr, "the relay to miss NATS")
        self.assertEqual(select.select([node.link], [], [], 0.3)[0], [])
        self.nats.all[0].start()
        self.assertEqual(node.answer(), {"type": "flushed", "count": 2})
        node.finish()
        self.assert_as_check([self.one], events)

    def test_retention_that_passes_a_checkpoint_is_a_gap(self):
        node = self.door.connect("a")
        node.say(*each_key("Write", 1, 100))
        wait_until(lambda: self.one.summary().get("sections") == len(KEYS), "the first writes")
        self.one.stop()
        node.say(*each_key("Write", 2, 1000))
        self.nats.api("STREAM.PURGE.ghostlock_log")
        node.finish(*each_key("Read", 2, 2000))
        self.one = self.daemon("one")
        self.assertIn("NATS removed events", self.one.await_finding(kind="input")["message"])
        wait_until(lambda: self.one.summary()["sections"] == 2 * len(KEYS), "the reads")
        self.assertEqual(self.one.stop()["verdict"], "inconclusive")
        self.assertEqual(self.one.findings(severity="violation"), [])


class SmallPayloads(DepotCase):
    def test_batches_and_checkpoints_are_cut_to_fit(self):
        self.start_nats(settings="max_payload: 16384")
        first = self.daemon("first", "--partitions", "1")
        self.connect(self.relay())
        depots = Depots(seed=3, count=1000, fault_chance=0.02)
        self.report(depots.advance(4))
        self.assert_as_check([first], depots.events)
        first.stop()
        self.assertGreater(self.nats.lease(0)["checkpoint"]["chunks"], 1)
        second = self.daemon("second")
        self.report(depots.advance(4))
        self.assert_as_check([second], depots.events)
        self.assertNotIn("checked again", second.stderr)


class LargeValues(ClusterCase):
    spec = MODELS / "Text.tla"

    def test_an_event_and_a_finding_may_be_larger_than_a_payload(self):
        self.start_nats(settings="max_payload: 16384")
        daemon = self.daemon("one", "--partitions", "1")
        text = random.Random(5).randbytes(50_000).hex()
        self.relay().connect("a").finish(step("Put", text, 10), step("Get", text, 20),
                                         step("Get", text + "é", 30))
        self.assertIn("max_payload", daemon.await_finding(kind="next")["abridged"])
        self.assertEqual([finding["time"] for finding in daemon.findings()], [31])


class ClientLibrary(ClusterCase):
    spec = ROOT / "models/pingpong/PingPong.tla"

    def test_a_relay_that_is_killed_loses_nothing(self):
        self.start_nats()
        daemon = self.daemon("one", "--partitions", "2", "--monitor", MODELS / "PingPong.mon",
                             "--horizon", "1h")
        relay = self.relay()

        def await_progress():
            before = daemon.summary().get("sections", 0)
            wait_until(lambda: daemon.summary().get("sections", 0) > before, "more sections")

        with subprocess.Popen([BIN / "pingpong", "--to", relay.address, "--rounds", "100000000",
                               "--loss", "10", "--fault", "stale"], stdout=subprocess.DEVNULL,
                              stderr=subprocess.DEVNULL) as nodes:
            try:
                for _ in range(2):
                    await_progress()
                    relay.kill()
                    relay = self.relay()
                await_progress()
            finally:
                nodes.terminate()
            self.assertEqual(nodes.wait(TIMEOUT), 0)
        self.assertEqual(relay.end(signal.SIGTERM), 0)
        relay = self.relay()
        relay.connect("witness").finish({"action": "BRecv", "guards": ["NodeB"], "instance": 2})
        daemon.await_finding(kind="next", node="witness")
        daemon.await_finding(kind="next", node="a")
        summary = daemon.stop()
        self.assertEqual([(f["kind"], f["node"], f["count"]) for f in daemon.findings(status="open")
                          if f["node"] != "witness"], [("next", "a", 1)])
        self.assertEqual(summary["lost"], 0)
