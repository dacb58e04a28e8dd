#!/usr/bin/env python3
"""Run three etcd members on 127.0.0.1, print their client ports, and obey the lines of input.

pause N, resume N   SIGSTOP and SIGCONT for member 1, 2 or 3
kill N, start N     SIGKILL, and a start on the same data
isolate N, heal N   cut it off from its peers, though not from clients; needs --relay
await N             wait until it answers a linearizable read

Each is answered with "done". At the end of the input the members and their data are removed.
"""
import argparse
import contextlib
import http.client
import os
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

LOOPBACK = "127.0.0.1"
PATIENCE = 60  # seconds


class Port:
    """A free port. It stays bound, so that nothing else gets it while its member is down."""

    def __init__(self) -> None:
        self.socket = socket.socket()
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.socket.bind((LOOPBACK, 0))
        self.number: int = self.socket.getsockname()[1]
        self.url = f"http://{LOOPBACK}:{self.number}"


class Member:
    def __init__(self, name: str, folder: Path, relayed: bool) -> None:
        self.name, self.folder = name, folder
        self.client, self.peer = Port(), Port()
        self.advertised = Port() if relayed else self.peer
        self.isolated = False
        self.process: subprocess.Popen[bytes] | None = None

    def start(self, members: list["Member"]) -> None:
        """Every address is given. setpriv has it killed should this script be."""
        self.kill()
        peers = ",".join(f"{member.name}={member.advertised.url}" for member in members)
        with (self.folder / f"{self.name}.log").open("a") as log:
            self.process = subprocess.Popen(
                ["setpriv", "--pdeathsig=KILL", "etcd", f"--name={self.name}",
                 f"--data-dir={self.folder / self.name}", f"--initial-cluster={peers}",
                 f"--listen-client-urls={self.client.url}",
                 f"--advertise-client-urls={self.client.url}",
                 f"--listen-peer-urls={self.peer.url}",
                 f"--initial-advertise-peer-urls={self.advertised.url}",
                 "--heartbeat-interval=50", "--election-timeout=300", "--pre-vote"],
                stdin=subprocess.DEVNULL, stdout=log, stderr=log, env={"PATH": os.environ["PATH"]})

    def send(self, number: int) -> None:
        if self.process:
            self.process.send_signal(number)

    def kill(self) -> None:
        if self.process:
            self.process.kill()
            self.process.wait()

    def answers(self) -> bool:
        link = http.client.HTTPConnection(LOOPBACK, self.client.number, timeout=0.5)
        with contextlib.closing(link), contextlib.suppress(OSError, http.client.HTTPException):
            link.request("POST", "/v3/kv/range", '{"key": "AA=="}')
            return link.getresponse().status == 200
        return False

    def await_answer(self) -> None:
        deadline = time.monotonic() + PATIENCE
        while not self.answers():
            if time.monotonic() > deadline or not self.process or self.process.poll() is not None:
                log = (self.folder / f"{self.name}.log").read_text()
                raise SystemExit(f"{self.name} does not answer. Its log ends:\n{log[-2000:]}")
            time.sleep(0.02)


def carry(caller: socket.socket, callee: Member, members: list[Member]) -> None:
    """Relay one connection between peers. A caller names its own address in its first request."""
    with caller, contextlib.suppress(OSError), socket.create_connection(
            (LOOPBACK, callee.peer.number)) as onward:
        request = caller.recv(65536, socket.MSG_PEEK)
        ends = [callee, *(end for end in members if f"{end.advertised.url}\r".encode() in request)]
        for link in caller, onward:
            link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while True:
            for source in select.select([caller, onward], [], [])[0]:
                data = source.recv(65536)
                if not data or any(end.isolated for end in ends):
                    return
                (onward if source is caller else caller).sendall(data)


def relay(callee: Member, members: list[Member]) -> None:
    callee.advertised.socket.listen()
    while True:
        caller, _ = callee.advertised.socket.accept()
        threading.Thread(target=carry, args=(caller, callee, members), daemon=True).start()


def obey(line: str, members: list[Member]) -> str:
    order, _, number = line.strip().partition(" ")
    if number not in ("1", "2", "3"):
        return "name a member: 1, 2 or 3"
    member = members[int(number) - 1]
    if order in ("pause", "resume"):
        member.send(signal.SIGSTOP if order == "pause" else signal.SIGCONT)
    elif order == "kill":
        member.kill()
    elif order == "start":
        member.start(members)
    elif order == "await":
        member.await_answer()
    elif order in ("isolate", "heal") and member.advertised is not member.peer:
        member.isolated = order == "isolate"
    else:
        return f"cannot {order}: see --help"
    return "done"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--relay", action="store_true", help="carry the traffic between peers")
    relayed = parser.parse_args().relay
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda *_: sys.exit())
    with tempfile.TemporaryDirectory(prefix="etcd-") as folder, contextlib.ExitStack() as stack:
        members = [Member(f"member{number}", Path(folder), relayed) for number in (1, 2, 3)]
        for member in members:
            if relayed:
                threading.Thread(target=relay, args=(member, members), daemon=True).start()
            stack.callback(member.kill)
            member.start(members)
        for member in members:
            member.await_answer()
        print("ports", *(member.client.number for member in members), flush=True)
        for line in sys.stdin:
            print(obey(line, members), flush=True)


if __name__ == "__main__":
    main()
