"""Paxos as five processes, over a bad network, and killed."""
import random
import re
import tempfile
from pathlib import Path

from study import RUNS, SOAK, SYSTEMS, Study
from support import BIN, wait_until

SMALL = SYSTEMS / "paxos" / "Small.cfg"
BAD_NETWORK = "--loss", 5, "--duplication", 10, "--reordering", 10
MUTE = "--loss", 100


class Member:
    """One role, through all its runs. What they print is appended to one file."""

    def __init__(self, study, role, number, *arguments):
        self.study, self.log = study, study.disk / f"{role}{number}.log"
        self.command = [BIN / study.program, role, number, study.disk, "--verbose", *arguments]
        self.runs = 0

    def start(self, *options):
        with self.log.open("a") as log:
            self.process = self.study.launch(self.study.daemon, *self.command, *options, stdout=log)
        self.runs += 1
        port = self.await_printed(r"on port (\d+)\n", self.runs)[-1]
        if "acceptor" in self.command and self.runs == 1:
            self.port = port
            self.command += ["--port", port]
        return self

    def printed(self, pattern):
        return re.findall(pattern, self.log.read_text())

    def await_printed(self, pattern, times=1):
        wait_until(lambda: len(self.printed(pattern)) >= times, f"{pattern} in {self.log.name}")
        return self.printed(pattern)

    def restart(self, *options):
        self.process.kill()
        self.assert_silent()
        self.start(*options)

    def assert_silent(self):
        self.study.assertEqual(self.process.communicate()[1], "")

    def finish(self):
        self.study.finish(self.process)

    def stop(self):
        self.process.terminate()
        self.finish()


class Cluster(Study):
    spec = SYSTEMS / "paxos" / "Paxos.tla"
    program = "paxos"

    def begin(self, daemon, *options_of_each):
        """Start three acceptors. Their disk is in memory, since every step waits for it."""
        self.daemon = daemon
        self.disk = Path(self.enterContext(tempfile.TemporaryDirectory(dir="/dev/shm")))
        self.acceptors = [Member(self, "acceptor", number).start(*options)
                          for number, options in enumerate(options_of_each or [()] * 3, 1)]

    def proposer(self, number, decrees, *options):
        ports = [acceptor.port for acceptor in self.acceptors]
        return Member(self, "proposer", number, *ports, "--decrees", decrees).start(*options)

    def end(self, *proposers):
        for member in *proposers, *self.acceptors:
            member.stop()


class Correct(Cluster):
    def assert_agreement(self, proposers):
        learned = {pair for member in proposers for pair in member.printed(r"(\d+): learned (\d+)")}
        self.assertEqual(len(learned), len(dict(learned)))

    def test_it_conforms_on_a_bad_network_with_every_process_killed(self):
        rounds, decrees_a_kill = (20, 60) if SOAK else (1, 10)
        self.begin(self.watch(), *[BAD_NETWORK] * 3)
        proposers = [self.proposer(number, 999_999, *BAD_NETWORK) for number in (1, 2)]
        victims = (self.acceptors + proposers) * rounds
        random.Random(1).shuffle(victims)
        for kills, victim in enumerate(victims, 1):
            victim.restart(*BAD_NETWORK)
            for proposer in proposers:
                proposer.await_printed("learned", kills * decrees_a_kill)
        self.end(*proposers)
        self.assert_conforms(self.daemon)
        self.assert_agreement(proposers)

    def test_it_runs_erased(self):
        self.program = "paxos_erased"
        self.begin(None)
        proposers = [self.proposer(number, 20) for number in (1, 2)]
        for proposer in proposers:
            proposer.finish()
            self.assertEqual(proposer.printed(r"(\d+) operations"), ["20"])
        self.assert_agreement(proposers)

    def test_the_specification_chooses_two_values_only_if_quorums_need_not_meet(self):
        self.assertGreater(self.explore("--config", SMALL)["distinct"], 1000)
        minority = self.write("Minority.cfg", SMALL.read_text().replace("Size = 2", "Size = 1"))
        self.assertIn("OneValueChosen", str(self.explore("--config", minority, status=1)))


class Faults(Cluster):
    def restart_after_a_promise(self, daemon, fault):
        """No promise arrives, so the proposer goes on preparing."""
        self.begin(daemon, MUTE, MUTE, MUTE)
        proposer, acceptor = self.proposer(1, 1), self.acceptors[0]
        acceptor.await_printed("promised")
        acceptor.restart(*MUTE, "--fault", fault)
        acceptor.await_printed(r"(?s)promised.*on port.*promised")
        self.end(proposer)

    def test_a_promise_forgotten_on_restart(self):
        for daemon in self.runs():
            self.restart_after_a_promise(daemon, "forget-promise")
            finding = self.violations(daemon)[0]
            self.assertEqual((finding["kind"], finding["name"], finding["node"]),
                             ("next", "Promise", "acceptor1"))
            self.assertRegex(finding["message"],
                             r"promised\[1\] is \d+1 in the model, but was reported as 0")

    def test_a_promise_kept_on_restart(self):
        self.restart_after_a_promise(self.watch(), "none")
        self.assertEqual(self.daemon.stop()["verdict"], "conforms")

    def assert_proposal_refused(self, node, words):
        """A vote for it may be released first. That finding then names the proposal."""
        finding = self.violations(self.daemon)[0]
        culprit = finding.get("needs") or {**finding, **finding["section"]}
        self.assertEqual((finding["kind"], culprit["action"], culprit["node"]),
                         ("next", "Propose", node))
        self.assertIn(words, finding["message"])

    def test_a_proposer_that_ignores_earlier_votes(self):
        for daemon in self.runs():
            self.begin(daemon)
            self.proposer(1, 1).finish()
            self.proposer(2, 1, "--fault", "own-value").finish()
            self.end()
            self.assert_proposal_refused(
                "proposer2", "v = latest.value is false, with v = 2000001, latest.value = 1000001")

    def test_a_vote_released_before_the_proposal_and_a_promise_that_it_rests_on(self):
        steps = [("Prepare", [11], 2), ("Promise", [1, 11], 4), ("Promise", [2, 11], 6),
                 ("Propose", [11, 1, [1, 2]], 8), ("Vote", [1, 11, 1], 10), ("Prepare", [12], 12),
                 ("Promise", [1, 12], 14), ("Promise", [2, 12], 40),
                 ("Propose", [12, 2, [1, 2]], 30), ("Vote", [1, 12, 2], 20)]
        trace = self.write("early.ndjson", [
            {"thread": i, "action": action, "args": args, "acquire": 2 * i + 1, "release": release}
            for i, (action, args, release) in enumerate(steps)])
        report = self.check(1, self.spec, trace, "--monitor", self.write("NoGuards.mon", ""))
        needs = report["findings"][0]["needs"]
        self.assertEqual((needs["line"], needs["reason"]["expression"]), (9, "v = latest.value"))

    def test_a_duplicate_counted_as_a_second_acceptor(self):
        for daemon in self.runs():
            self.begin(daemon, ("--duplication", 100), MUTE, MUTE)
            self.proposer(1, 1, "--fault", "count-replies").finish()
            self.end()
            self.assert_proposal_refused("proposer1", "Cardinality(Q) >= QuorumSize is false")

    def test_two_proposers_with_the_same_ballots(self):
        for daemon in self.runs("--lateness", "200ms"):
            self.begin(daemon, MUTE, MUTE, MUTE)
            first = self.proposer(1, 1, "--fault", "shared-ballots")
            self.acceptors[0].await_printed("promised")
            second = self.proposer(2, 1, "--fault", "shared-ballots")
            finding = daemon.await_finding(kind="guard")
            self.assertEqual((finding["name"], {finding["node"], finding["other"]["node"]}),
                             ("Prepare", {"proposer1", "proposer2"}))
            self.assertIn('<<"Ballot", 10>>', finding["message"])
            self.end(first, second)
            self.assertIn(finding["id"], [other["id"] for other in self.violations(daemon)])

    def lose_the_first_promises(self, fault):
        self.begin(self.watch("--horizon", "300ms", "--lateness", "300ms"), MUTE, MUTE, MUTE)
        proposer = self.proposer(1, 1, "--fault", fault)
        for acceptor in self.acceptors:
            acceptor.await_printed("promised")
            acceptor.restart()
        return proposer

    def test_a_proposer_with_no_timeout_is_overdue_until_another_decides(self):
        for _ in range(RUNS):
            stuck = self.lose_the_first_promises("no-timeout")
            finding = self.daemon.await_finding(kind="obligation", status="open")
            self.assertEqual((finding["name"], finding["awaited"], finding["raised"]["action"]),
                             ("Decided", "learned # {}", "Prepare"))
            self.proposer(2, 1).finish()
            self.end(stuck)
            self.assertEqual(stuck.printed("learned"), [])
            self.assertEqual(self.daemon.stop()["verdict"], "conforms")
            self.assertEqual(self.daemon.findings(status="open"), [])

    def test_a_proposer_with_a_timeout_tries_again(self):
        self.lose_the_first_promises("none").finish()
        self.end()
        self.assertEqual(self.daemon.stop()["verdict"], "conforms")
        self.assertEqual(self.daemon.findings(status="open"), [])
