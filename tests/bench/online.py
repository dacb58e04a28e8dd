#!/usr/bin/env python3
"""Measure a live daemon on ping-pong, with guards, obligations and storage on.

For each size: sections a second, and the daemon's peak memory. Then, at half the last rate, the
time from a faulty section's release until its finding can be read from the database.
"""
import argparse
import contextlib
import json
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

SPEC = Path(__file__).resolve().parents[2] / "models/pingpong/PingPong.tla"


@contextlib.contextmanager
def serving(programs: Path) -> Iterator[tuple["subprocess.Popen[str]", Path]]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with subprocess.Popen([programs / "monitord", "serve", SPEC, "--db", folder / "db",
                               "--listen", f"unix:{folder}/socket", "--drain", "60s"],
                              stdout=subprocess.PIPE, text=True) as daemon:
            try:
                assert daemon.stdout and "ready\n" in iter(daemon.stdout.readline, "")
                yield daemon, folder
            finally:
                daemon.kill()


def load(programs: Path, folder: Path, *numbers: int) -> list[str]:
    return [str(programs / "bench_pingpong_load"), f"unix:{folder}/socket", *map(str, numbers)]


def reading(folder: Path) -> "contextlib.closing[sqlite3.Connection]":
    return contextlib.closing(sqlite3.connect(f"file:{folder}/db?mode=ro", uri=True))


def measure_rate(programs: Path, sections: int) -> float:
    with serving(programs) as (daemon, folder):
        start = time.monotonic()
        subprocess.run(load(programs, folder, sections), check=True)
        daemon.terminate()
        _, _, usage = os.wait4(daemon.pid, 0)
        rate = sections / (time.monotonic() - start)
        with reading(folder) as db:
            summary = json.loads(db.execute("SELECT summary FROM runs").fetchone()[0])
    if summary["verdict"] != "conforms" or summary["sections"] != sections:
        sys.exit(f"the run did not conform: {summary}")
    print(f"{sections:>12,} sections  {rate:>9,.0f} a second  "
          f"{(usage.ru_utime + usage.ru_stime) / sections * 1e6:.2f} us of CPU each  "
          f"peak {usage.ru_maxrss / 1024:.0f} MiB")
    return rate


def measure_delay(programs: Path, rate: int, seconds: int) -> None:
    delays: list[float] = []
    last = 0
    with serving(programs) as (_, folder), reading(folder) as db, \
            subprocess.Popen(load(programs, folder, rate * seconds, rate)) as nodes:
        while nodes.poll() is None:
            time.sleep(0.002)
            for last, released in db.execute("SELECT id, time FROM findings WHERE id > ? "
                                             "AND kind = 'next' ORDER BY id", (last,)).fetchall():
                delays.append((time.time_ns() - released) / 1e6)
    delays.sort()
    print(f"{len(delays)} faults at {rate:,} sections a second were stored after: "
          f"median {delays[len(delays) // 2]:.0f} ms, 99% {delays[len(delays) * 99 // 100]:.0f} ms")


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("sizes", nargs="*", type=int, default=[1_000_000, 10_000_000])
    cli.add_argument("--build", type=Path, default=Path("build"))
    cli.add_argument("--seconds", type=int, default=17, help="of the run with faults; 0 skips it")
    options = cli.parse_args()
    programs = options.build.resolve() / "bin"
    rates = [measure_rate(programs, size) for size in options.sizes]
    if options.seconds:
        measure_delay(programs, int(rates[-1] / 2), options.seconds)


if __name__ == "__main__":
    main()
