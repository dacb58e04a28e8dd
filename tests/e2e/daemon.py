"""Real daemons for the end-to-end tests, and nodes that speak JSON Lines to them."""
import contextlib
import http.client
import json
import os
import signal
import socket
import sqlite3
import ssl
import subprocess
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

from support import MODELS, MONITORD, TIMEOUT, TestCase, json_lines, monitord, wait_until

Json = dict[str, Any]
REGISTER = MODELS / "Register.tla"


def step(action: str, value: int, at: int | None = None, **fields: Any) -> Json:
    """A section with one argument, over the times `at` and `at` + 1 if that is given."""
    times = {} if at is None else {"acquire": at, "release": at + 1}
    return {"action": action, "args": [value], **times, **fields}


def tick(time: int, **fields: Any) -> Json:
    return {"type": "tick", "time": time, **fields}


class Node:
    """One connection. Its name, if it has one, goes on every event."""

    def __init__(self, link: socket.socket, name: str | None = None) -> None:
        link.settimeout(TIMEOUT)
        self.link, self.name = link, name
        self.answers = link.makefile("rb")

    def write(self, *events: Json) -> None:
        named = {} if self.name is None else {"node": self.name}
        self.link.sendall(json_lines({**named, **event} for event in events).encode())

    def answer(self) -> Any:
        return json.loads(self.answers.readline())

    def say(self, *events: Json) -> None:
        """Write, and wait until the daemon has committed the events."""
        self.write(*events, {"type": "flush"})
        answer = self.answer()
        assert answer["type"] == "flushed", answer

    def finish(self, *events: Json) -> None:
        """Write, say that there is no more, and wait until the daemon has committed that."""
        self.write(*events)
        self.link.shutdown(socket.SHUT_WR)
        self.answers.read()
        self.close()

    def close(self) -> None:
        self.answers.close()
        self.link.close()


class Daemon:
    """A running `monitord serve` or `relay`. What it prints goes to files beside its database."""

    def __init__(self, arguments: Iterable[object], db: Path, command: str = "serve",
                 **options: Any) -> None:
        self.db = db
        self.nodes: list[Node] = []
        self.logs = [db.with_suffix(suffix) for suffix in (".out", ".err")]
        with self.logs[0].open("w") as out, self.logs[1].open("w") as err:
            options = {"stdout": out, "stderr": err, **options}
            self.process = subprocess.Popen([MONITORD, command, *map(str, arguments)], **options)

    @property
    def stdout(self) -> str:
        return self.logs[0].read_text()

    @property
    def stderr(self) -> str:
        return self.logs[1].read_text()

    def announced(self, label: str) -> list[str]:
        return [line.removeprefix(label) for line in self.stdout.splitlines()
                if line.startswith(label)]

    @property
    def address(self) -> str:
        return self.announced("listening on ")[0]

    @property
    def url(self) -> str:
        return self.announced("http on ")[0]

    def get(self, path: str, method: str = "GET", context: ssl.SSLContext | None = None,
            **headers: str) -> tuple[int, bytes]:
        place = urlsplit(self.url).netloc
        connection = (http.client.HTTPSConnection(place, timeout=TIMEOUT, context=context)
                      if context else http.client.HTTPConnection(place, timeout=TIMEOUT))
        with contextlib.closing(connection):
            connection.request(method, path, headers=headers)
            response = connection.getresponse()
            return response.status, response.read()

    def api(self, path: str, **query: object) -> Any:
        status, body = self.get(f"/api/{path}?{urlencode(query, doseq=True)}")
        assert status == 200, body
        return json.loads(body)

    def await_ready(self) -> None:
        wait_until(lambda: "ready\n" in self.stdout or self.process.poll() is not None,
                   "the daemon to start")
        assert self.process.poll() is None, self.stderr

    def dial(self, address: str | None = None) -> socket.socket:
        scheme, _, place = (address or self.address).partition(":")
        if scheme != "unix":
            host, _, port = place.rpartition(":")
            return socket.create_connection((host, int(port)))
        link = socket.socket(socket.AF_UNIX)
        link.connect(place)
        return link

    def connect(self, name: str | None = None, address: str | None = None) -> Node:
        self.nodes.append(Node(self.dial(address), name))
        return self.nodes[-1]

    def send(self, *arguments: object) -> None:
        run = monitord("send", *arguments, "--to", self.address)
        assert run.returncode == 0, run.stderr

    def query(self, sql: str, *parameters: object) -> list[Any]:
        with contextlib.closing(sqlite3.connect(f"file:{self.db}?mode=ro", uri=True)) as db:
            return db.execute(sql, parameters).fetchall()

    def findings(self, **wanted: object) -> list[Json]:
        """The stored findings that have these fields."""
        stored = [json.loads(row[0]) for row in self.query("SELECT json FROM findings ORDER BY id")]
        return [finding for finding in stored
                if all(finding.get(key) == value for key, value in wanted.items())]

    def await_finding(self, **wanted: object) -> Json:
        found: list[Json] = wait_until(lambda: self.findings(**wanted), f"a finding with {wanted}")
        return found[0]

    def summary(self) -> Json:
        (text,), = self.query("SELECT summary FROM runs ORDER BY id DESC LIMIT 1")
        summary: Json = json.loads(text or "{}")
        return summary

    def end(self, number: int) -> int:
        """Send the signal unless it has ended, and return its exit status."""
        if self.process.poll() is None:
            os.kill(self.process.pid, number)
        status = self.process.wait(TIMEOUT)
        for node in self.nodes:
            node.close()
        assert "Sanitizer" not in self.stderr and "runtime error:" not in self.stderr, self.stderr
        return status

    def stop(self) -> Json:
        """Have it drain, and return its summary."""
        assert self.end(signal.SIGTERM) == 0, self.stderr
        return self.summary()

    def kill(self) -> None:
        assert self.end(signal.SIGKILL) == -signal.SIGKILL, self.stderr


class DaemonCase(TestCase):
    def start(self, spec: Path = REGISTER, *arguments: object, name: str = "monitord",
              **options: Any) -> Daemon:
        """Start a daemon with a socket and a database in the scratch folder, both called `name`."""
        db = self.folder / f"{name}.db"
        lateness = () if "--lateness" in arguments else ("--lateness", "100ms")
        daemon = Daemon([spec, "--listen", f"unix:{self.folder / name}.sock", "--db", db,
                         *lateness, *arguments], db, **options)
        self.addCleanup(daemon.end, signal.SIGKILL)
        return daemon

    def serve(self, spec: Path = REGISTER, *arguments: object, **options: Any) -> Daemon:
        """As `start`, and wait until it is ready."""
        daemon = self.start(spec, *arguments, **options)
        daemon.await_ready()
        return daemon

    def refuses_to_serve(self, words: str, spec: Path = REGISTER, *arguments: object,
                         name: str = "monitord") -> str:
        run = monitord("serve", spec, "--listen", f"unix:{self.folder}/refused.sock",
                       "--db", self.folder / f"{name}.db", *arguments)
        self.assert_exit(run, 2)
        self.assertIn(words, run.stderr)
        self.assertFalse((self.folder / "refused.sock").exists())
        return str(run.stderr)
