"""Simulated runs with hand-overs of guards, restarts, skew, losses and unknown outcomes.

Each instance is a run of its own. A faithful one must raise no violation, and on a spoilt one
`check` and the daemon must agree. GHOSTLOCK_SOAK=100 tries a hundred times as many.
"""
import json
import os
import random

from daemon import DaemonCase
from support import json_lines, monitord

SEEDS = range(int(os.environ.get("GHOSTLOCK_SOAK", "1")))
INSTANCES, STEPS, SKEW = 150, 14, 40
NODES, CELLS = "abc", (1, 2)
FILES = {
    "Cells.tla": r"""---- MODULE Cells ----
EXTENDS Naturals
VARIABLE cell
Init == cell = [c \in 1..2 |-> 0]
Add(c, n) == cell' = [cell EXCEPT ![c] = (@ + n) % 7]
Read(c, v) == cell[c] = v /\ UNCHANGED cell
Next == \E c \in 1..2, n \in Nat : Add(c, n) \/ Read(c, n)
Spec == Init /\ [][Next]_cell
Holds(c, v) == cell[c] = v
====""",
    "Cells.cfg": "SPECIFICATION Spec",
    "Cells.mon": 'ACTION Add(c, n) GUARDS {<<"Cell", c>>}'}


class Run:
    """One instance's events in the order of true time, stamped by each node's own clock."""

    def __init__(self, chance, instance, offsets):
        self.chance, self.instance, self.offsets = chance, instance, offsets
        self.now = 1000
        self.cell = dict.fromkeys(CELLS, 0)
        self.owners, self.events = {}, []
        for number in range(STEPS):
            self.now += chance.choice((25, 100))
            chance.choices((self.add, self.read, self.hand_over, self.restart),
                           (6, 4, 3, 1))[0](chance.choice(CELLS), f"{instance}.{number}")

    def report(self, node, **event):
        for field in {"time", "acquire", "release"} & event.keys():
            event[field] += self.offsets[node]
        self.events.append({"node": node, "instance": self.instance, **event})

    def section(self, node, thread, reach, **step):
        acquire, release = (self.now + way * self.chance.randint(1, reach) for way in (-1, 1))
        if self.chance.random() < 0.7:
            self.report(node, thread=thread, acquire=acquire, release=release, **step)
        else:
            self.report(node, thread=thread, type="acquire", time=acquire)
            self.report(node, thread=thread, type="release", time=release,
                        unknown=self.chance.random() < 0.2, **step)

    def add(self, c, thread):
        guard, n = ["Cell", c], self.chance.randint(1, 6)
        claims = [{"guard": guard, "predicate": "Holds", "args": [c, self.cell[c]]}]
        self.cell[c] = (self.cell[c] + n) % 7
        self.section(self.owners.setdefault(c, self.chance.choice(NODES)), thread, 10, action="Add",
                     args=[c, n], guards=[guard], claims=claims[:self.chance.randrange(2)])

    def read(self, c, thread):
        self.section(self.chance.choice(NODES), thread, 80, action="Read", args=[c, self.cell[c]])

    def hand_over(self, c, _):
        if c in self.owners:
            self.report(self.owners[c], type="give", guard=["Cell", c], time=self.now - 1)
        self.owners[c] = self.chance.choice(NODES)
        self.report(self.owners[c], type="take", guard=["Cell", c], time=self.now + 1)

    def restart(self, _, thread):
        kind = self.chance.choice(("init", "sync"))
        self.cell = {c: self.chance.randrange(7) if kind == "sync" else 0 for c in CELLS}
        self.report(self.chance.choice(NODES), type=kind, thread=thread, time=self.now,
                    state={"cell": list(self.cell.values())})

    def pick(self):
        return self.chance.choice([event for event in self.events
                                   if event.get("type") not in ("acquire", "release")])

    def lose(self):
        """A node drops an event, and says so."""
        event = self.pick()
        self.events[self.events.index(event)] = {
            "type": "gap", "lost": 1, "node": event["node"], "instance": self.instance,
            "time": event.get("release") or event["time"]}

    def spoil(self):
        """One slip. True if it can leave no innocent reading."""
        event, slip = self.pick(), self.chance.randrange(4)
        if slip == 0:
            event["node"] = self.chance.choice(NODES)
        elif slip == 1 and "args" in event:
            event["args"][1] += 1
        elif slip == 2 and "guards" in event:
            event["guards"] = event["claims"] = []
            return True
        else:
            self.events.remove(event)
        return False


def violated(findings):
    return {finding["instance"] for finding in findings
            if finding["severity"] == "violation" and finding["status"] != "retracted"}


class Simulated(DaemonCase):
    def test_faithful_runs_conform_and_both_engines_agree_on_the_others(self):
        for name, text in FILES.items():
            (self.folder / name).write_text(text + "\n")
        for seed in SEEDS:
            for encoding in ("protobuf", "json"):
                with self.subTest(seed=seed, encoding=encoding):
                    self.compare(random.Random(f"{seed} {encoding}"), encoding, f"{encoding}{seed}")

    def compare(self, chance, encoding, name):
        offsets = {node: chance.randint(0, SKEW) for node in NODES}
        runs = [Run(chance, instance, offsets) for instance in range(INSTANCES)]
        surely_wrong = {run.instance for run in runs[::2] if run.spoil()}
        for run in runs[1::4]:
            run.lose()
        spec, trace = self.folder / "Cells.tla", self.folder / "trace.ndjson"
        trace.write_text(json_lines(event for run in runs for event in run.events))
        skew = ("--skew", f"{SKEW}ns")
        checked = monitord("check", spec, trace, "--json", "--keep-going", *skew)
        self.assert_exit(checked, 1)
        on_file = violated(json.loads(checked.stdout)["findings"])
        self.assertLessEqual(on_file, {run.instance for run in runs[::2]})
        self.assertLess(surely_wrong, on_file)

        daemon = self.serve(spec, "--lateness", "60s", *skew, name=name)
        daemon.send(trace, "--encoding", encoding, *skew)
        daemon.stop()
        self.assertEqual(violated(daemon.findings()), on_file)
