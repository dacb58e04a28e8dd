#!/usr/bin/env python3
"""Measure a cluster beside one daemon: three NATS servers, three daemons and a relay on loopback.

The cost is the CPU time of each kind of process while `monitord send` replays a conforming trace of
1,000 instances. A delay runs from a mishap, and the faults that are reported right after it in
every partition, until the last of their findings can be read from a surviving daemon's database.
"""
import argparse
import contextlib
import itertools
import json
import os
import signal
import socket
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

sys.path += [str(Path(__file__).resolve().parents[1] / folder) for folder in ("cluster", "e2e")]
from depots import DEPOT, HOUR, Depots  # noqa: E402
from jetstream import Servers  # noqa: E402
from waiting import wait_until  # noqa: E402

INSTANCES, PROBES, IDLE_SECONDS = 1000, 100, 3
Process = subprocess.Popen[bytes]


def cpu_seconds(processes: list[Process]) -> float:
    stats = (Path(f"/proc/{process.pid}/stat").read_text() for process in processes)
    return sum(int(ticks) for stat in stats
               for ticks in stat.rpartition(")")[2].split()[11:13]) / os.sysconf("SC_CLK_TCK")


class Bench(contextlib.ExitStack):
    """The processes of one setup. `watched` names the daemon whose database is read."""

    def __init__(self, monitord: Path, trace: Path, watched: str) -> None:
        super().__init__()
        self.monitord, self.trace, self.watched = monitord, trace, watched
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.address = f"unix:{self.folder}/socket"
        self.rounds = itertools.count(1)

    def start(self, name: str, *arguments: str | Path) -> Process:
        log = self.folder / f"{name}.log"
        with log.open("w") as out:
            process = subprocess.Popen([self.monitord, *arguments], stdout=out, stderr=out)
        self.callback(process.wait)
        self.callback(process.kill)
        wait_until(lambda: "ready\n" in log.read_text(), f"{name} to start")
        return process

    def serve(self, name: str, *arguments: str) -> Process:
        return self.start(name, "serve", DEPOT, "--db", self.folder / f"{name}.db", *arguments)

    def ask(self, sql: str) -> Any:
        path = self.folder / f"{self.watched}.db"
        with contextlib.closing(sqlite3.connect(f"file:{path}?mode=ro", uri=True)) as db:
            return db.execute(sql).fetchone()[0]

    def summary(self) -> Any:
        return json.loads(self.ask("SELECT summary FROM runs") or "{}")

    def await_sharing(self, daemons: dict[str, Process]) -> None:
        def is_even() -> bool:
            parts = self.summary().get("cluster", {}).get("partitions", [])
            shares = Counter(part["daemon"] for part in parts)
            return set(shares) == set(daemons) and max(shares.values()) - min(shares.values()) <= 1
        wait_until(is_even, "the partitions to be shared")

    def costs(self, kinds: dict[str, list[Process]], sections: int) -> dict[str, str]:
        def spent(deed: Callable[[], None]) -> dict[str, float]:
            before = {kind: cpu_seconds(kinds[kind]) for kind in kinds}
            deed()
            return {kind: cpu_seconds(kinds[kind]) - before[kind] for kind in kinds}

        def replay() -> None:
            subprocess.run([self.monitord, "send", self.trace, "--to", self.address], check=True,
                           stdout=subprocess.DEVNULL)
            wait_until(lambda: (self.summary().get("sections"), self.summary().get("unchecked"))
                       == (sections, 0), "every section to be checked")

        idle = spent(lambda: time.sleep(IDLE_SECONDS))
        busy = spent(replay)
        if self.summary()["verdict"] != "conforms":
            sys.exit(f"the run did not conform: {self.summary()}")
        busy["all"] = sum(busy.values())
        return {**{f"CPU for a section: {kind}": f"{seconds / sections * 1e6:.1f} µs"
                   for kind, seconds in busy.items()},
                "CPU while idle: all": f"{sum(idle.values()) / IDLE_SECONDS:.0%} of a core"}

    def delay(self, mishap: Callable[[], object]) -> float:
        count = "SELECT count(*) FROM findings WHERE kind = 'next'"
        turn, before = next(self.rounds), self.ask(count)
        at = (10_000 + turn) * HOUR
        lines = [json.dumps({"node": "probe", "instance": f"{turn}.{i}", "action": "Ship",
                             "args": [1], "guards": ["Dock"], "acquire": at + 2 * i,
                             "release": at + 2 * i + 1}) + "\n" for i in range(PROBES)]
        start = time.monotonic()
        mishap()
        with socket.socket(socket.AF_UNIX) as link:
            link.connect(self.address.removeprefix("unix:"))
            link.sendall("".join(lines).encode())
        wait_until(lambda: bool(self.ask(count) >= before + PROBES), "the findings")
        return time.monotonic() - start


def median_of(repeats: int, measure: Callable[[], float]) -> str:
    return f"{statistics.median(measure() for _ in range(repeats)):.1f} s"


def measure_single(bench: Bench, sections: int, repeats: int) -> dict[str, str]:
    daemon = bench.serve(bench.watched, "--listen", bench.address)
    return {**bench.costs({"daemons": [daemon]}, sections),
            "Delay: no mishap": median_of(repeats, lambda: bench.delay(lambda: None))}


def measure_cluster(bench: Bench, sections: int, repeats: int) -> dict[str, str]:
    nats = bench.enter_context(Servers(bench.folder, 3))
    daemons: dict[str, Process] = {}

    def join(*names: str) -> None:
        for name in names:
            daemons[name] = bench.serve(name, *nats.options, "--name", name)
        bench.await_sharing(daemons)

    def take_over(number: int) -> float:
        victim = daemons.pop("c")
        seconds = bench.delay(lambda: victim.send_signal(number))
        victim.wait()
        bench.await_sharing(daemons)
        join("c")
        return seconds

    def log_bytes() -> int:
        return int(nats.api("STREAM.INFO.ghostlock_log")["state"]["bytes"])

    join(bench.watched, "b", "c")
    relay = bench.start("relay", "relay", *nats.options, "--listen", bench.address)
    return {**bench.costs({"daemons": list(daemons.values()), "relay": [relay],
                           "NATS": [server.process for server in nats.all]}, sections),
            "Log for a section": f"{log_bytes() / sections:.0f} bytes",
            "Delay: no mishap": median_of(repeats, lambda: bench.delay(lambda: None)),
            "Delay: a daemon is stopped": median_of(repeats, lambda: take_over(signal.SIGTERM)),
            "Delay: a daemon is killed": median_of(repeats, lambda: take_over(signal.SIGKILL)),
            "Delay: the log's NATS leader is killed":
                median_of(1, lambda: bench.delay(nats.leader("ghostlock_log").kill))}


def write_trace(path: Path, sections: int) -> int:
    depots = Depots(seed=1, count=INSTANCES, fault_chance=0)
    with path.open("w") as out:
        while depots.sections < sections:
            out.writelines(json.dumps(event) + "\n" for event in depots.advance(10))
            depots.events.clear()
    return depots.sections


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("--build", type=Path, default=Path("build"))
    cli.add_argument("--sections", type=int, default=1_000_000)
    cli.add_argument("--repeats", type=int, default=3, help="of each mishap to a daemon")
    options = cli.parse_args()
    columns = []
    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder) / "depots.ndjson"
        sections = write_trace(trace, options.sections)
        for measure in measure_single, measure_cluster:
            with Bench(options.build.resolve() / "bin/monitord", trace, "a") as bench:
                columns.append(measure(bench, sections, options.repeats))
    single, cluster = columns
    print("| Figure | One daemon | Cluster |\n|---|---|---|")
    for figure, value in cluster.items():
        print(f"| {figure} | {single.get(figure, '')} | {value} |")


if __name__ == "__main__":
    main()
