#!/usr/bin/env python3
"""Time filtered pages of `monitord history` on a database with a million findings."""
import argparse
import contextlib
import json
import sqlite3
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

CASES = Path(__file__).resolve().parents[1] / "cases"
DAY = 86400 * 10**9
PAGES = ["", "--kind guard", "--kind init", "--severity violation", "--status retracted",
         "--name Action7", "--node node3", "--instance 4242", "--node absent",
         "--kind next,claim,guard", "--node node3 --node node4", "--since 2h", "--since 20d",
         "--until 20d", "--until 25d", "--until 26d", "--until 685h",
         "--until 20d --severity violation",
         "--since 15d --until 14d", "--severity violation --since 2h",
         "--node node3 --since 2h", "--kind obligation --status open --node node3",
         "--kind obligation --instance 4242", "--severity warning --before 500000",
         "--kind obligation --node node3 --name Action4", "--kind obligation --severity violation",
         "--unacknowledged --status open", "--kind obligation --status retracted", "--since 1ns"]

# Copies of a real finding, spread over thirty days. Nine in ten are warnings.
MULTIPLY = """
WITH RECURSIVE counter(n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM counter WHERE n < :count)
INSERT INTO finding_rows(id, run, segment, identity, revision, stored_at, changed_at, json)
SELECT n, 1, 0, n, n, :now, :now, json_set(:finding, '$.id', n,
    '$.kind', iif(n % 10, 'obligation', iif(n % 30, 'next', 'guard')),
    '$.severity', iif(n % 10, 'warning', 'violation'),
    '$.status', iif(n % 10 AND n % 7, 'resolved', iif(n % 9973, 'open', 'retracted')),
    '$.name', 'Action' || (n % 22), '$.node', 'node' || (n % 50), '$.instance', n % 100003,
    '$.time', :now - (:count - n) * :spacing)
FROM counter
"""


def fill(monitord: Path, path: Path, count: int) -> None:
    subprocess.run([monitord, "check", CASES / "models/Register.tla",
                    CASES / "traces/order/stale-read.ndjson", "--db", path],
                   stdout=subprocess.DEVNULL, check=False)
    with contextlib.closing(sqlite3.connect(path)) as db, db:
        db.execute("PRAGMA cache_size = -1000000")
        (finding,), = db.execute("SELECT json FROM findings")
        db.execute(MULTIPLY, {"count": count, "finding": finding, "now": time.time_ns(),
                              "spacing": 30 * DAY // count})


def measure(command: list[str]) -> tuple[float, int]:
    """The median milliseconds of the whole process, and how many findings it printed."""
    times = []
    for _ in range(5):
        start = time.perf_counter()
        output = subprocess.run(command, capture_output=True, check=True).stdout
        times.append((time.perf_counter() - start) * 1000)
    return statistics.median(times), len(json.loads(output)["findings"])


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("--monitord", type=Path, default=Path("build/bin/monitord"))
    cli.add_argument("--findings", type=int, default=1_000_000)
    cli.add_argument("--db", type=Path, help="keep the database here, and reuse it")
    options = cli.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        path = options.db or Path(scratch) / "findings.db"
        if not path.exists():
            fill(options.monitord, path, options.findings)
        for page in PAGES:
            took, rows = measure([str(options.monitord), "history", "--db", str(path), "--json",
                                  "--limit", "100", *page.split()])
            print(f"{took:7.1f} ms  {rows:3} rows  {page}")


if __name__ == "__main__":
    main()
