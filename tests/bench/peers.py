#!/usr/bin/env python3
"""Run monitord and its peers in turn on the same work. Print medians, ratios and peak memory.

Figures are for whole processes. A row whose checkout is not named is left out, and so is a peer
whose command is not given. Any verdict other than the expected one stops the run.
"""
import argparse
import json
import os
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
MODELS = HERE.parent / "cases/models"
CONFORMS, VIOLATION = 0, 1
# The smaller of each pair; the larger has ten times each number.
GROWTH = {"trace length": (MODELS / "PingPong.tla", "pingpong 100000"),
          "backlog": (MODELS / "PingPong.tla", "pingpong 20000 --backlog 3000"),
          "map entries": (HERE / "models/Stock.tla", "map 20000"),
          "set members": (HERE / "models/Stock.tla", "set 20000"),
          "instances": (MODELS / "Register.tla", "register 100000 --instances 10000")}


@dataclass
class Cost:
    seconds: float
    megabytes: float
    finished: bool = True

    def __str__(self) -> str:
        return f"{'' if self.finished else 'over '}{self.seconds:.3f} s, {self.megabytes:.0f} MB"


@dataclass
class Job:
    command: Sequence[object]
    status: int = CONFORMS
    folder: Path | None = None
    times_itself: bool = False  # it prints a verdict and the seconds that count


def run(job: Job, timeout: int) -> Cost:
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        start = time.monotonic()
        process = subprocess.Popen(list(map(str, job.command)), cwd=job.folder, stdout=output,
                                   stderr=subprocess.STDOUT)
        alarm = threading.Timer(timeout, process.kill)
        alarm.start()
        _, status, usage = os.wait4(process.pid, 0)
        cost = Cost(time.monotonic() - start, usage.ru_maxrss / 1024)
        alarm.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        cost.finished = cost.seconds < timeout
        output.seek(0)
        text = output.read()
    if cost.finished and (process.returncode != job.status or
                          (job.times_itself and not text.startswith("conforms "))):
        sys.exit(f"{shlex.join(map(str, job.command))} exited with {process.returncode}:\n"
                 f"{text[-2000:]}")
    if job.times_itself and cost.finished:
        cost.seconds = float(text.split()[1])
    return cost


def total(costs: Sequence[Cost]) -> Cost:
    return Cost(sum(cost.seconds for cost in costs), max(cost.megabytes for cost in costs),
                all(cost.finished for cost in costs))


class Bench:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options = options
        self.scratch = scratch

    def wants(self, row: str) -> bool:
        return re.search(self.options.only, row) is not None

    def trace(self, workload: str) -> Path:
        """Made by another process: a child's peak memory is never less than its parent's."""
        path = self.scratch / (re.sub(r"\W+", "-", workload) + ".ndjson")
        with path.open("w") as file:
            subprocess.run([HERE / "workloads.py", *workload.split()], stdout=file, check=True)
        return path

    def check(self, model: Path, trace: Path, status: int = CONFORMS) -> Job:
        return Job([self.options.monitord, "check", model, trace], status)

    def compare(self, row: str, sides: dict[str, list[Job]], runs: int = 0) -> dict[str, Cost]:
        """Each side's ratio is to the first."""
        samples: dict[str, list[Cost]] = {name: [] for name in sides}
        for _ in range(runs or self.options.runs):
            for name, jobs in sides.items():
                samples[name].append(total([run(job, self.options.timeout) for job in jobs]))
        costs = {name: Cost(statistics.median(cost.seconds for cost in each),
                            total(each).megabytes, total(each).finished)
                 for name, each in samples.items()}
        report(row, costs)
        return costs


def report(row: str, costs: dict[str, Cost]) -> None:
    (first, base), *others = costs.items()
    print(f"{row}: {first} {base}" + "".join(
        f"; {name} {cost}, ratio {cost.seconds / base.seconds:.1f}" for name, cost in others),
        flush=True)


def generated(bench: Bench) -> None:
    options = bench.options
    for model, workload in (("PingPong", "pingpong 100000"), ("Register", "register 100000")):
        if not bench.wants(workload):
            continue
        spec, trace = MODELS / f"{model}.tla", bench.trace(workload)
        sides = {"monitord": [bench.check(spec, trace)]}
        if options.tlc_trace:
            sides["TLC"] = [Job([*options.tlc_trace, spec, trace], times_itself=True)]
        if options.porcupine and model == "Register":
            sides["Porcupine"] = [Job([*options.porcupine, model, trace])]
        bench.compare(workload, sides)
    workload = "bank 20000 --threads 64 --overlap 60 --break-at 15000"
    if bench.wants(workload):
        bench.compare(workload, {
            "monitord": [bench.check(MODELS / "Bank.tla", bench.trace(workload), VIOLATION)]})


def growth(bench: Bench) -> None:
    for name, (spec, small) in GROWTH.items():
        if bench.wants(f"growth: {name}"):
            large = re.sub(r"(\d+)", r"\g<1>0", small)
            bench.compare(f"growth: {name}", {workload: [bench.check(spec, bench.trace(workload))]
                                              for workload in (small, large)})


def histories(bench: Bench) -> None:
    """One process a history. The peer must give monitord's verdicts."""
    options = bench.options
    for group, model in (("jepsen", "Register"), ("kv", "Text")):
        if not options.histories or not bench.wants(group):
            continue
        traces = sorted((options.histories / group).glob("*.ndjson"))
        ours = [bench.check(MODELS / f"{model}.tla", trace) for trace in traces]
        for job in ours:
            job.status = min(VIOLATION, subprocess.run(list(map(str, job.command)), check=False,
                                                       capture_output=True).returncode)
        sides = {"monitord": ours}
        if options.porcupine:
            sides["Porcupine"] = [Job([*options.porcupine, model, trace], job.status)
                                  for trace, job in zip(traces, ours)]
        bench.compare(f"{group}, {len(traces)} histories", sides)


def explore(bench: Bench, row: str, spec: Path, config: Path) -> dict[str, Cost]:
    """Runs once, and in a copy of the folder, since TLC writes beside the specification."""
    options = bench.options
    folder = bench.scratch / "copy"
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(spec.parent, folder)
    modules = ["-I", options.community / "modules"] if options.community else []
    sides = {"monitord": [Job([options.monitord, "explore", spec.name, "--config", config,
                               *modules], folder=folder)]}
    if options.tlc:
        sides["TLC"] = [Job([*options.tlc, "-workers", 1, "-checkpoint", 0, "-config", config,
                             spec.name], folder=folder)]
    return bench.compare(row, sides, runs=1)


def slow_models(examples: Path) -> Iterator[tuple[Path, Path]]:
    """Those with a recorded count that took TLC over 5 s."""
    for manifest in sorted(examples.glob("specifications/**/manifest.json")):
        for module in json.loads(manifest.read_text(encoding="utf-8"))["modules"]:
            for model in module["models"]:
                if (model["mode"] == "exhaustive search" and model["result"] == "success" and
                        "distinctStates" in model and model["runtime"] > "00:00:05"):
                    yield examples / module["path"], examples / model["path"]


def without_properties(bench: Bench, config: Path) -> Path:
    """TLC would check liveness, which `explore` does not; so neither side gets a PROPERTY."""
    keywords = ("CONSTANTS?|INIT|NEXT|SPECIFICATION|INVARIANTS?|(?:ACTION_)?CONSTRAINTS?|VIEW|"
                "SYMMETRY|CHECK_DEADLOCK|POSTCONDITION|ALIAS")
    text = re.sub(r"\\\*.*|(?s:\(\*.*?\*\))", "", config.read_text(encoding="utf-8"))
    path = bench.scratch / config.name
    path.write_text(re.sub(rf"(?s)\bPROPERT(Y|IES)\b.*?(?=\b({keywords})\b|\Z)", "", text))
    return path


def specifications(bench: Bench) -> None:
    options = bench.options
    if options.raft and bench.wants("etcd"):
        spec = options.raft / "tla/Traceetcdraft.tla"
        explore(bench, "etcd", spec, spec.with_suffix(".cfg"))
    rows = [explore(bench, row, spec, without_properties(bench, config))
            for spec, config in (slow_models(options.examples) if options.examples else ())
            if bench.wants(row := f"examples: {config.parent.name}/{config.name}")]
    if rows:
        report(f"examples, {len(rows)} models",
               {side: total([row[side] for row in rows]) for side in rows[0]})


def main() -> None:
    def folder(text: str) -> Path:
        return Path(text).resolve()

    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("--monitord", type=folder, default=HERE.parents[1] / "build/bin/monitord")
    for name, what in (("tlc", "runs TLC"),
                       ("tlc-trace", "given SPEC TRACE, has TLC check the trace, and prints "
                                     "'conforms' and the seconds that TLC took"),
                       ("porcupine", "given Register or Text, and TRACE, has Porcupine check the "
                                     "trace, and exits with 0 or 1")):
        cli.add_argument(f"--{name}", type=shlex.split, metavar="COMMAND", help=what)
    for name, what in (("examples", "tlaplus/Examples"), ("community", "tlaplus/CommunityModules"),
                       ("raft", "etcd-io/raft"),
                       ("histories", "jepsen/ and kv/, with Porcupine's histories as JSON Lines")):
        cli.add_argument(f"--{name}", type=folder, metavar="DIR", help=what)
    cli.add_argument("--runs", type=int, default=5)
    cli.add_argument("--timeout", type=int, default=3600, metavar="SECONDS", help="for a process")
    cli.add_argument("--only", default="", metavar="REGEX", help="run the rows that match")
    with tempfile.TemporaryDirectory(prefix="ghostlock-") as scratch:
        bench = Bench(cli.parse_args(), Path(scratch))
        for rows in (generated, histories, growth, specifications):
            rows(bench)


if __name__ == "__main__":
    main()
