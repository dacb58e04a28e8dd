"""Daemons that all show every finding, and share a webhook."""
from collections import Counter

from members import ClusterCase
from receiver import Receiver, stale_read
from support import wait_until


class Alerting(ClusterCase):
    def test_each_finding_is_told_once_also_after_its_partition_has_moved(self):
        hook = Receiver()
        self.addCleanup(hook.close)
        hook.open()
        self.start_nats()
        daemons = [self.daemon(name, "--partitions", "4", "--webhook", hook.url,
                               "--alert-every", "100ms") for name in ("a", "b")]
        relay = self.relay()

        def told():
            return Counter(finding["id"] for body in hook.bodies for finding in body["findings"])

        for turn in 1, 2:
            self.await_sharing(daemons)
            relay.connect("a").finish(*(stale_read(f"{turn}.{i}", 1000 * turn + 10 * i)
                                        for i in range(8)))
            wait_until(lambda: len(told()) == 8 * turn, "the alerts")
            wait_until(lambda: all(len(daemon.findings()) == 8 * turn for daemon in daemons),
                       "the findings")
            last = daemons.pop()
            last.stop()
        self.assertEqual(told(), Counter(finding["id"] for finding in last.findings()))
