"""What the case studies share: run a program against a live daemon, and read what it found.

GHOSTLOCK_SOAK=20 runs each seeded fault twenty times, and makes the correct runs long.
"""
import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from daemon import Daemon, DaemonCase, Json
from support import ROOT, TIMEOUT, monitord

SYSTEMS = ROOT / "models"
RUNS = int(os.environ.get("GHOSTLOCK_SOAK", "1"))
SOAK = RUNS > 1
LONG_RUN = 100_000  # sections

# A test would rather wait for a busy daemon than lose an event.
CLIENT_OPTIONS = "wait=on,close_ms=60000"


class Study(DaemonCase):
    """A subclass names its specification."""

    spec: Path

    def watch(self, *arguments: object) -> Daemon:
        """A fresh daemon. Its lateness is long, so that a loaded machine silences no node."""
        name = Path(tempfile.mkdtemp(dir=self.folder)).name
        lateness = () if "--lateness" in arguments else ("--lateness", "10s")
        return self.serve(self.spec, "--drain", f"{TIMEOUT}s", *lateness, *arguments, name=name)

    def runs(self, *arguments: object) -> Iterator[Daemon]:
        """A fresh daemon for each run of a seeded fault."""
        return (self.watch(*arguments) for _ in range(RUNS))

    def launch(self, daemon: Daemon | None, *command: object,
               **options: Any) -> "subprocess.Popen[str]":
        """Start a program that reports to the daemon. It is killed at the test's end."""
        environment = {**os.environ, "GHOSTLOCK_OPTIONS": CLIENT_OPTIONS,
                       "GHOSTLOCK_ADDRESS": daemon.address if daemon else ""}
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": environment,
                   **options}
        process = subprocess.Popen(list(map(str, command)), text=True, **options)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def finish(self, process: "subprocess.Popen[str]") -> str:
        """Wait for it to end well and without complaint, and return its output."""
        output, complaints = process.communicate(timeout=5 * TIMEOUT if SOAK else TIMEOUT)
        self.assertEqual((process.returncode, complaints or ""), (0, ""), output)
        return output

    def assert_conforms(self, daemon: Daemon, sections: int = LONG_RUN if SOAK else 1) -> Json:
        """Stop it. It had no finding, and saw every action and at least so many sections."""
        summary = daemon.stop()
        self.assertEqual(daemon.findings(), [])
        self.assertEqual(summary["verdict"], "conforms")
        self.assertGreaterEqual(summary["sections"], sections)
        self.assertEqual([name for name, count in summary["coverage"].items() if not count], [])
        return summary

    def violations(self, daemon: Daemon) -> list[Json]:
        """Stop it, expect the verdict "violation", and return the violations in order."""
        self.assertEqual(daemon.stop()["verdict"], "violation", daemon.stdout)
        return daemon.findings(severity="violation", status="open")

    def explore(self, *arguments: object, status: int = 0) -> Json:
        """Check the specification by `monitord explore`, and return its report."""
        run = monitord("explore", self.spec, *arguments, "--json")
        self.assert_exit(run, status)
        report: Json = json.loads(run.stdout)
        return report
