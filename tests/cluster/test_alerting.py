"""Every daemon of a cluster stores a finding, but a webhook hears of it from one."""
from members import ClusterCase, holders
from receiver import AlertCase, stale_read
from support import wait_until

WAITING = 'monitord_alerts_waiting{destination="webhook"}'


class Alerting(ClusterCase, AlertCase):
    def member(self, name, hook):
        return self.daemon(name, "--partitions", 4, "--http", "127.0.0.1:0",
                           "--webhook", hook.url, "--alert-every", "100ms")

    def told(self, hook):
        return [finding["id"] for body in hook.bodies for finding in body["findings"]
                if finding["kind"] == "next"]

    def test_one_daemon_tells_and_its_successor_does_if_it_could_not(self):
        self.start_nats()
        hook, down = self.receiver(), self.receiver(down=True)
        heard, unheard = self.member("heard", hook), self.member("unheard", down)
        self.await_sharing([heard, unheard])
        self.relay().connect("a").finish(*(stale_read(i, 10 * i) for i in range(16)))
        for daemon in heard, unheard:
            self.await_metric(daemon, 'monitord_findings_total{kind="next",severity="violation"}',
                              16)
            self.await_metric(daemon, "monitord_sections_total", 16)
        self.await_metric(heard, WAITING, 0)
        self.assertTrue(0 < len(self.told(hook)) < 16, holders(heard))
        unheard.kill()
        ids = [finding["id"] for finding in heard.findings(kind="next")]
        wait_until(lambda: set(self.told(hook)) == set(ids), "the rest")
        self.assertEqual(sorted(self.told(hook)), ids)

    def test_a_finding_is_not_told_again_when_its_partition_is_handed_over(self):
        self.start_nats()
        hook = self.receiver()
        daemons = [self.member(name, hook) for name in ("a", "b")]
        relay = self.relay()
        for turn in 1, 2:
            self.await_sharing(daemons)
            relay.connect("a").finish(*(stale_read(f"{turn}.{i}", 1000 * turn + 10 * i)
                                        for i in range(8)))
            wait_until(lambda: len(set(self.told(hook))) == 8 * turn, "the alerts")
            wait_until(lambda: all(len(daemon.findings(kind="next")) == 8 * turn
                                   for daemon in daemons), "the findings")
            last = daemons.pop()
            last.stop()
        self.assertEqual(sorted(self.told(hook)),
                         [finding["id"] for finding in last.findings(kind="next")])
