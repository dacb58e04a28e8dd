"""Online order: what the daemon concludes while nodes are silent, dead, busy or late."""
import signal
import time

from daemon import REGISTER, DaemonCase, step, tick
from support import MODELS, wait_until


class OnlineOrder(DaemonCase):
    def assert_no_violation_up_to(self, daemon, at):
        """A sure violation in another instance shows that the checking has come this far."""
        daemon.connect("witness").finish(step("Read", 99, at, instance=f"witness {at}"))
        daemon.await_finding(kind="next", instance=f"witness {at}")
        self.assertEqual([f["node"] for f in daemon.findings(severity="violation")], ["witness"])

    def test_a_silent_node_makes_a_failure_inconclusive_until_it_passes_it(self):
        daemon = self.serve()
        quiet = daemon.connect("quiet")
        quiet.say(tick(5))
        daemon.connect("a").finish(step("Read", 2, 20))
        doubt = daemon.await_finding(kind="inconclusive", status="open")
        self.assertIn("quiet", doubt["message"])
        self.assertEqual(daemon.findings(severity="violation"), [])
        quiet.say(tick(100))
        self.assertEqual(daemon.await_finding(kind="next")["node"], "a")
        wait_until(lambda: not daemon.findings(kind="inconclusive", status="open"), "no doubt")

    def test_a_silent_node_may_explain_the_failure_when_it_speaks(self):
        daemon = self.serve()
        quiet = daemon.connect("quiet")
        quiet.say(tick(5))
        daemon.connect("a").finish(step("Read", 2, 20))
        daemon.await_finding(kind="inconclusive")
        quiet.finish(step("Write", 2, 10))
        self.assertEqual(daemon.stop()["verdict"], "conforms")
        self.assertEqual(daemon.findings(severity="violation"), [])

    def test_a_node_that_dies_inside_a_section_leaves_its_outcome_unknown(self):
        daemon = self.serve()
        reader = daemon.connect("reader")
        reader.say(tick(0))
        daemon.connect("dying").finish({"type": "acquire", "time": 10, **step("Write", 2)})
        reader.say(step("Read", -1, 20), step("Read", 2, 30), tick(50))
        self.assert_no_violation_up_to(daemon, 40)
        reader.finish(step("Read", -1, 60))
        self.assertEqual(daemon.await_finding(kind="next", instance=None)["node"], "reader")

    def test_a_long_open_section_stalls_only_the_verdict_that_needs_it(self):
        for value, verdicts in ((2, []), (3, ["reader"])):
            with self.subTest(written=value):
                daemon = self.serve(name=f"wrote{value}")
                writer, reader = daemon.connect("writer"), daemon.connect("reader")
                writer.say({"type": "acquire", "time": 10, "instance": "k"}, tick(1000))
                reader.finish(step("Read", 2, 20, instance="k"))
                self.assert_no_violation_up_to(daemon, 500)
                writer.finish({"type": "release", "time": 2000,
                               **step("Write", value, instance="k")})
                daemon.stop()
                violations = daemon.findings(severity="violation", instance="k")
                self.assertEqual([finding["node"] for finding in violations], verdicts)

    def test_a_node_never_seen_before_retracts_the_violation_that_it_explains(self):
        daemon = self.serve()
        daemon.connect("a").finish(step("Read", 2, 20))
        violation = daemon.await_finding(kind="next", status="open")
        daemon.connect("late").finish(step("Write", 2, 10))
        daemon.await_finding(id=violation["id"], status="retracted")
        self.assertNotEqual(daemon.stop()["verdict"], "violation")
        self.assertEqual(daemon.query("SELECT status FROM changes WHERE finding = ?",
                                      violation["id"]), [("open",), ("retracted",)])
        self.assertIn("retracted", daemon.stdout)

    def test_a_daemon_that_was_stalled_takes_no_node_for_silent(self):
        daemon = self.serve(REGISTER, "--lateness", "1s")
        a, b = daemon.connect("a"), daemon.connect("b")
        a.write(tick(1))
        b.write(step("Read", 99, 0, instance="witness"))
        beats = iter(range(2, 10**6))

        def beat():
            now = next(beats)
            a.write(tick(now))
            b.write(tick(now))
            return daemon.findings(kind="next")

        wait_until(beat, "the wait for unseen nodes to end")
        b.say(step("Read", 2, 2 * 10**6), tick(3 * 10**6))
        daemon.process.send_signal(signal.SIGSTOP)
        time.sleep(1.2)  # the stall itself
        daemon.process.send_signal(signal.SIGCONT)
        b.say()
        a.finish(step("Write", 2, 10**6))
        b.finish()
        daemon.stop()
        self.assertEqual(daemon.findings(instance=None), [])

    def test_a_warning_is_raised_in_silence_and_its_life_is_stored(self):
        monitor = self.write("Quick.mon", "OBLIGATION Served WITHIN 200ms\n")
        daemon = self.serve(MODELS / "Jobs.tla", "--monitor", monitor)
        node = daemon.connect("a")
        node.say(step("Submit", 7))
        warning = daemon.await_finding(kind="obligation", status="open")
        self.assertEqual(warning["bindings"], {"j": 7})
        node.say(step("Finish", 7))
        warning = daemon.await_finding(id=warning["id"], status="resolved")
        self.assertGreaterEqual(warning["waited"]["time"], 200_000_000)
        daemon.stop()
        self.assertEqual(daemon.query("SELECT status FROM changes"), [("open",), ("resolved",)])
        self.assertEqual(daemon.query("SELECT name, pending, overdue, met FROM obligations"),
                         [("Served", 0, 0, 1)])
        self.assertEqual(dict(daemon.query("SELECT action, steps FROM coverage")),
                         {"Submit": 1, "Finish": 1, "Tick": 0})
