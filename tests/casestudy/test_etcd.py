"""Debian's etcd, unmodified, as an instrumented client sees three members of it."""
import subprocess
import sys
import time

from study import SOAK, SYSTEMS, Study
from support import BIN, TIMEOUT, wait_until

FOLDER = SYSTEMS / "etcd"
ONE_REQUEST = "--threads", 1, "--keys", 1, "--requests", 1


class Etcd(Study):
    spec = FOLDER / "Key.tla"

    def start_cluster(self, *options):
        self.cluster = self.launch(None, sys.executable, FOLDER / "cluster.py", *options,
                                   stdin=subprocess.PIPE, stderr=None)
        self.addCleanup(self.cluster.communicate, timeout=TIMEOUT)
        self.ports = dict(enumerate(self.cluster.stdout.readline().split()[1:], 1))
        self.assertEqual(len(self.ports), 3)

    def order(self, *lines):
        for line in lines:
            print(line, file=self.cluster.stdin, flush=True)
            self.assertEqual(self.cluster.stdout.readline(), "done\n")

    def start_client(self, daemon, members, *options, program="etcd_client"):
        self.log = self.folder / "client.log"
        with self.log.open("w") as log:
            return self.launch(daemon, BIN / program, "--timeout", 2000, *options,
                               *(self.ports[member] for member in members), stdout=log)

    def await_another(self, member, complaint):
        line = f"port {self.ports[member]}: a {complaint}"
        before = self.log.read_text().count(line)
        wait_until(lambda: self.log.read_text().count(line) > before, line)

    def disturb(self, member, harm, complaint, cure):
        self.order(f"{harm} {member}")
        self.await_another(member, complaint)
        self.order(f"await {member % 3 + 1}", f"{cure} {member}", f"await {member}")

    def test_linearizable_reads_conform_with_members_paused_and_killed(self):
        """Each member is paused in turn, so a leader is among them."""
        self.start_cluster()
        daemon, end = self.watch(), time.monotonic() + (60 if SOAK else 0)
        client = self.start_client(daemon, (1, 2, 3), "--timeout", 300)
        victim = 0
        while not victim or time.monotonic() < end:
            for member in 1, 2, 3:
                self.disturb(member, "pause", "write was not answered", "resume")
            victim = victim % 3 + 1
            self.disturb(victim, "kill", "write was not sent", "start")
        client.terminate()
        self.finish(client)
        self.finish(self.start_client(daemon, (1, 2, 3), "--requests", 50))
        self.assert_conforms(daemon, 300)

    def write_behind_the_third_members_back(self, daemon, run):
        self.finish(self.start_client(daemon, [1], *ONE_REQUEST, "--run", run, "--puts"))

    def test_a_lagging_member_is_caught_only_if_its_reads_are_serializable(self):
        self.start_cluster("--relay")
        self.order("isolate 3", "await 1")
        for run, daemon in enumerate(self.runs(), 2):
            self.write_behind_the_third_members_back(daemon, run)
            self.finish(self.start_client(daemon, [3], *ONE_REQUEST, "--run", run, "--gets",
                                          "--serializable"))
            finding, = self.violations(daemon)
            self.assertEqual((finding["kind"], finding["name"], finding["instance"]),
                             ("next", "Get", f"ghostlock/{run}/0"))
            self.assertRegex(finding["message"],
                             r"value = v is false, with value = \d+, v = Absent")
            self.assertEqual(finding["steps"][-1]["action"], "Put")

        daemon = self.watch()
        self.write_behind_the_third_members_back(daemon, 1)
        reader = self.start_client(daemon, [3], *ONE_REQUEST, "--gets", "--timeout", 300)
        self.await_another(3, "read was not answered")
        self.order("heal 3")
        self.finish(reader)
        summary = daemon.stop()
        self.assertEqual((summary["verdict"], summary["coverage"]["Get"]), ("conforms", 1))

        self.finish(self.start_client(None, [1], *ONE_REQUEST, program="etcd_client_erased"))
        self.assertIn("1 operations", self.log.read_text())

    def test_the_specification_at_a_small_size(self):
        self.assertEqual(self.explore("--config", FOLDER / "Small.cfg")["distinct"], 4)
