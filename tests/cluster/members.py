"""Relays and daemons on real NATS servers, and the comparison of their findings with check's."""
import json
import signal
from collections import Counter

from daemon import REGISTER, Daemon
from depots import DEPOT, NODES
from jetstream import Servers
from support import TestCase, monitord, wait_until

COMPARED = ("kind", "severity", "name", "message", "instance", "node", "time", "status", "count",
            "last_time", "bindings", "guard", "reason")


def essence(findings):
    """What does not depend on where they were found. The id in `follows` becomes a time."""
    times = {finding["id"]: finding["time"] for finding in findings}
    # On a busy machine the test's own nodes may fall silent for a while.
    return Counter(json.dumps([*map(finding.get, COMPARED), times.get(finding.get("follows"))])
                   for finding in findings
                   if finding.get("cause") != "silent node" or finding["status"] == "open")


def holders(daemon):
    """The name of each partition's daemon, as far as this one knows."""
    return [part["daemon"] for part in daemon.summary().get("cluster", {}).get("partitions", [])]


class ClusterCase(TestCase):
    spec = REGISTER

    def start_nats(self, count=1, settings=""):
        self.nats = self.enterContext(Servers(self.folder, count, settings))

    def launch(self, command, name, *arguments):
        process = Daemon([*arguments, "--name", name], self.folder / f"{name}.db", command)
        self.addCleanup(process.end, signal.SIGKILL)
        return process

    def start_daemon(self, name, *arguments):
        return self.launch("serve", name, self.spec, *self.nats.options, "--lateness", "500ms",
                           "--replicas", len(self.nats.all), "--db", self.folder / f"{name}.db",
                           *arguments)

    def daemon(self, name="one", *arguments):
        daemon = self.start_daemon(name, *arguments)
        daemon.await_ready()
        return daemon

    def relay(self, name="relay", *arguments):
        relay = self.launch("relay", name, *self.nats.options,
                            "--listen", f"unix:{self.folder / name}.sock", *arguments)
        relay.await_ready()
        return relay

    def await_sharing(self, daemons):
        """Until each sees the partitions shared evenly among just these."""
        def is_even(daemon):
            shares = Counter(holders(daemon))
            return (set(shares) == {each.db.stem for each in daemons}
                    and max(shares.values()) - min(shares.values()) <= 1)
        wait_until(lambda: all(map(is_even, daemons)), "the partitions to be shared")

    def assert_as_check(self, daemons, events):
        """Every daemon comes to hold just what check finds, under the same ids."""
        run = monitord("check", self.spec, self.write("all.ndjson", events), "--keep-going",
                       "--json")
        report = json.loads(run.stdout)
        wanted = essence(report["findings"])

        def state(daemon):
            summary, found = daemon.summary(), essence(daemon.findings())
            return {"missed": list(wanted - found), "surplus": list(found - wanted),
                    **{key: summary.get(key) for key in totals}}

        totals = {key: report[key] for key in ("sections", "instances", "lost", "verdict")}
        goal = {"missed": [], "surplus": [], **totals}
        for daemon in daemons:
            try:
                wait_until(lambda: state(daemon) == goal, "the findings of check", pause=0.1)
            except AssertionError:
                self.maxDiff = None
                self.assertEqual(state(daemon), goal, daemon.stderr)
        wait_until(lambda: all(daemon.findings() == daemons[0].findings() for daemon in daemons),
                   "the daemons to agree", pause=0.1)
        return report


class DepotCase(ClusterCase):
    spec = DEPOT

    def connect(self, *relays):
        """The nodes take the relays in turn, and each is known before any reports."""
        self.nodes = {name: relays[i % len(relays)].connect() for i, name in enumerate(NODES)}
        for name, node in self.nodes.items():
            node.say({"type": "tick", "node": name, "time": 0})

    def report(self, events):
        for name, node in self.nodes.items():
            node.write(*(event for event in events if event["node"] == name))
