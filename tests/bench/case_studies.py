#!/usr/bin/env python3
"""Measure the cells of the table in docs/case-studies.md: sizes, and operations a second."""
import argparse
import contextlib
import getpass
import json
import os
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("GHOSTLOCK_BUILD", ROOT / "build")).resolve() / "bin"
LOAD = ["--connections", "16", "--requests", "20000", "--timeout", "600000"]


@contextlib.contextmanager
def running(*command: object, **variables: str) -> Iterator["subprocess.Popen[str]"]:
    """A process that is told to stop, and waited for, at the block's end."""
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True,
                          env={**os.environ, "GHOSTLOCK_ADDRESS": "", **variables}) as process:
        try:
            yield process
        finally:
            process.terminate()
            process.communicate()


def read_until(process: "subprocess.Popen[str]", pattern: str) -> "re.Match[str]":
    for line in process.stdout or ():
        if found := re.search(pattern, line):
            return found
    raise SystemExit(f"{process.args!r} ended without printing {pattern!r}")


@dataclass
class Build:
    """Either the instrumented programs with their daemon's address, or the erased ones."""
    address: str = ""

    def start(self, program: str, *arguments: object) -> contextlib.AbstractContextManager[
            "subprocess.Popen[str]"]:
        return running(BIN / (program if self.address else f"{program}_erased"), *arguments,
                       GHOSTLOCK_ADDRESS=self.address, GHOSTLOCK_OPTIONS="wait=on,close_ms=600000")

    def run(self, program: str, *arguments: object) -> int:
        """Run it to its end, and return how many operations it did."""
        with self.start(program, *arguments) as process:
            operations = int(read_until(process, r"(\d+) operations in")[1])
            if process.wait():
                raise SystemExit(f"{program} failed")
            return operations


def our_memcached(build: Build, mode: str) -> int:
    with build.start("memcached_server", "--mode", mode) as server:
        port = read_until(server, r"port (\d+)")[1]
        return Build().run("memcached_client", "--port", port, "--basic", *LOAD)


def debians_memcached(build: Build) -> int:
    with tempfile.TemporaryDirectory() as folder:
        ports = Path(folder) / "ports"
        with running("memcached", "--listen=127.0.0.1", "--port=-1", "--disable-evictions",
                     f"--user={getpass.getuser()}", MEMCACHED_PORT_FILENAME=str(ports)) as server:
            while not ports.exists() and server.poll() is None:
                time.sleep(0.001)
            return build.run("memcached_client", "--port", ports.read_text().split()[-1], *LOAD)


def paxos(build: Build) -> int:
    """Two proposers compete for each decree. The state is in memory, or the disk would be timed."""
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder, contextlib.ExitStack() as stack:
        acceptors = [stack.enter_context(build.start("paxos", "acceptor", number, folder))
                     for number in (1, 2, 3)]
        options = [*(read_until(acceptor, r"port (\d+)")[1] for acceptor in acceptors),
                   "--decrees", "10000"]
        with build.start("paxos", "proposer", 1, folder, *options) as rival:
            decrees = build.run("paxos", "proposer", 2, folder, *options)
            read_until(rival, "operations")
    return decrees


def debians_etcd(build: Build) -> int:
    with subprocess.Popen([ROOT / "models" / "etcd" / "cluster.py"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, text=True) as cluster:
        ports = read_until(cluster, "ports (.*)")[1].split()
        return build.run("etcd_client", "--requests", 5000, *ports)


@dataclass
class Row:
    name: str
    spec: str  # within models/
    work: Callable[[Build], int]
    monitor: str = ""  # beside the specification, if it is not the default

    def model_files(self) -> list[Path]:
        spec = ROOT / "models" / self.spec
        return [spec, spec.with_suffix(".cfg"),
                spec.with_name(self.monitor) if self.monitor else spec.with_suffix(".mon")]


ROWS = [
    Row("memcached, serial", "memcached/Memcached.tla",
        lambda build: our_memcached(build, "serial"), "serial.mon"),
    Row("memcached, mutex", "memcached/Memcached.tla",
        lambda build: our_memcached(build, "mutex"), "mutex.mon"),
    Row("memcached, buckets", "memcached/Memcached.tla",
        lambda build: our_memcached(build, "buckets"), "buckets.mon"),
    Row("ring, sequentially consistent", "ring/Ring.tla",
        lambda build: build.run("ring", "--items", 1_000_000, "--seq-cst")),
    Row("ring, acquire and release", "ring/Ring.tla",
        lambda build: build.run("ring", "--items", 1_000_000)),
    Row("Debian's memcached", "memcached-client/Item.tla", debians_memcached),
    Row("Paxos", "paxos/Paxos.tla", paxos),
    Row("hash set", "hashset/HashSet.tla",
        lambda build: build.run("hashset", "--sets", 50, "--calls", 1000)),
    Row("Debian's etcd", "etcd/Key.tla", debians_etcd),
]


def code_lines(files: list[Path], comment: str) -> list[str]:
    texts = (re.sub(comment, "", file.read_text(), flags=re.DOTALL) for file in files)
    return [line for text in texts for line in text.splitlines() if line.strip()]


def sizes(row: Row) -> list[int]:
    model = row.model_files()
    program = code_lines(sorted(model[0].parent.glob("*.[ch]")), r"/\*.*?\*/")
    return [len(program), len(code_lines(model, r"\(\*.*?\*\)|\\\*[^\n]*")),
            sum(bool(re.search(r"\b(ghost|GHOST)_", line)) for line in program)]


def erased_rate(row: Row) -> float:
    started = time.monotonic()
    return row.work(Build()) / (time.monotonic() - started)


def monitored_rate(row: Row) -> float:
    """The time runs until the daemon has checked everything, so no buffer flatters it."""
    spec, _, monitor = row.model_files()
    with tempfile.TemporaryDirectory() as folder, running(
            BIN / "monitord", "serve", spec, "--monitor", monitor, "--db", f"{folder}/db",
            "--listen", f"unix:{folder}/socket", "--drain", "600s", "--json") as daemon:
        read_until(daemon, "listening")
        started = time.monotonic()
        operations = row.work(Build(f"unix:{folder}/socket"))
        daemon.terminate()
        summary = json.loads(read_until(daemon, '"verdict"').string)
        seconds = time.monotonic() - started
    if summary["verdict"] != "conforms":
        raise SystemExit(f"{row.name}: {summary}")
    return operations / seconds


def sending_rate(row: Row) -> float:
    """The time runs until every section has been sent to a sink, which checks nothing."""
    with tempfile.TemporaryDirectory() as folder, running(
            Path(__file__).with_name("sink.py"), f"{folder}/socket") as sink:
        read_until(sink, "listening")
        started = time.monotonic()
        rate = row.work(Build(f"unix:{folder}/socket")) / (time.monotonic() - started)
        read_until(sink, r"after [1-9]\d* batches")
    return rate


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("word", nargs="?", default="", help="only rows whose name has this")
    parser.add_argument("--runs", type=int, default=3, help="take the median of so many; 0: sizes")
    parser.add_argument("--unchecked", action="store_true",
                        help="send to a sink in place of a daemon, to see the program's own cost")
    options = parser.parse_args()
    name, rate = ("Sending", sending_rate) if options.unchecked else ("Monitored", monitored_rate)
    print(f"| System | Program | Model | Instrumentation | {name} | Erased |")
    for row in ROWS:
        if options.word in row.name:
            samples = [(rate(row), erased_rate(row)) for _ in range(options.runs)]
            rates = [statistics.median(column) for column in zip(*samples)]
            cells = [f"{cell:,.0f}" for cell in (*sizes(row), *rates)]
            print(f"| {row.name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
