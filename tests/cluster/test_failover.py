"""Three NATS servers, three daemons and 1,000 instances, through one mishap after another."""
import signal

from depots import FAULTS, Depots
from members import DepotCase, holders
from support import wait_until

OPTIONS = ("--partitions", "8", "--lease", "1500ms", "--checkpoint-every", "32K")


class Failover(DepotCase):
    def test_the_findings_are_those_of_check(self):
        self.start_nats(3)
        self.depots = Depots(seed=11, count=1000, fault_chance=0.02)
        self.daemons = [self.start_daemon(name, *OPTIONS) for name in ("a", "b", "c")]
        for daemon in self.daemons:
            daemon.await_ready()
        relays = self.relay("east"), self.relay("west")
        self.connect(*relays)
        self.await_sharing(self.daemons)
        found = 0
        for mishap in (self.nothing, self.kill_a_daemon, self.add_a_daemon, self.pause_a_daemon,
                       self.kill_a_server):
            self.flow()
            mishap()
            self.flow()
            findings = self.assert_as_check(self.daemons, self.depots.events)["findings"]
            self.assertGreater(len(findings), found + 10, mishap.__name__)
            found = len(findings)
        self.assertEqual({finding["kind"] for finding in findings}, set(FAULTS))
        for daemon in self.daemons:
            daemon.stop()
        self.assert_as_check(self.daemons, self.depots.events)
        for relay in relays:
            self.assertEqual(relay.end(signal.SIGTERM), 0, relay.stderr)

    def flow(self):
        """Nothing waits for these, so a mishap that follows finds them under way."""
        self.report(self.depots.advance(2))

    def nothing(self):
        pass

    def kill_a_daemon(self):
        victim = self.daemons.pop(0)
        partition = holders(victim).index("a")
        wait_until(lambda: "checkpoint" in self.nats.lease(partition), "a checkpoint to resume")
        self.flow()
        victim.kill()
        self.flow()
        self.await_sharing(self.daemons)

    def add_a_daemon(self):
        self.daemons.append(self.daemon("d", *OPTIONS))
        self.flow()
        self.await_sharing(self.daemons)

    def pause_a_daemon(self):
        sleeper, *others = self.daemons
        losses = sleeper.stderr.count("lost the lease")
        sleeper.process.send_signal(signal.SIGSTOP)
        self.flow()
        self.await_sharing(others)
        self.assert_as_check(others, self.depots.events)
        sleeper.process.send_signal(signal.SIGCONT)
        wait_until(lambda: sleeper.stderr.count("lost the lease") > losses, "it to notice")
        self.flow()
        self.await_sharing(self.daemons)

    def kill_a_server(self):
        self.nats.leader("ghostlock_log").kill()
