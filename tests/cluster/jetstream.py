"""Real NATS servers on loopback, and just enough of a client to look into their streams."""
import base64
import json
import os
import shutil
import socket
import subprocess
import time
from pathlib import Path
from typing import Any

PATIENCE = 60
PROGRAM = shutil.which("nats-server", path=os.environ["PATH"] + ":/usr/sbin") or "nats-server"


def reserve_port() -> socket.socket:
    """It never listens. So only a server that names the port can have it, also after a kill."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder


class Server:
    def __init__(self, folder: Path) -> None:
        folder.mkdir()
        self.folder = folder
        self.holders = [reserve_port(), reserve_port()]
        self.port, self.route_port = (holder.getsockname()[1] for holder in self.holders)
        self.url = f"nats://127.0.0.1:{self.port}"

    def configure(self, settings: str) -> None:
        (self.folder / "conf").write_text(
            f'server_name: {self.folder.name}\nlisten: "127.0.0.1:{self.port}"\n{settings}\n')

    def start(self) -> None:
        log = self.folder / "log"
        with log.open("w") as out:
            self.process = subprocess.Popen([PROGRAM, "-c", self.folder / "conf"], stderr=out)
        deadline = time.monotonic() + PATIENCE
        while "Server is ready" not in log.read_text():
            assert self.process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.01)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def request(self, subject: str, payload: bytes = b"") -> Any:
        """The answer, which is JSON."""
        with socket.create_connection(("127.0.0.1", self.port), 2) as link, \
                link.makefile("rb") as answers:
            inbox = f"inbox.{os.urandom(8).hex()}"
            link.sendall(f'CONNECT {{"verbose":false}}\r\nSUB {inbox} 1\r\n'
                         f"PUB {subject} {inbox} {len(payload)}\r\n".encode() + payload + b"\r\n")
            for line in answers:
                if line.startswith(b"MSG "):
                    return json.loads(answers.read(int(line.split()[-1])))
        raise ConnectionError(subject)


class Servers:
    """One server, or a cluster of several. `settings` go into the configuration of each."""

    def __init__(self, folder: Path, count: int, settings: str = "") -> None:
        self.all = [Server(folder / f"nats{i}") for i in range(count)]
        routes = [f"nats://127.0.0.1:{server.route_port}" for server in self.all]
        for server in self.all:
            cluster = (f'cluster {{name: test, listen: "127.0.0.1:{server.route_port}", '
                       f"routes: {json.dumps(routes)}}}" if count > 1 else "")
            server.configure(f'jetstream {{store_dir: "{server.folder}", max_file: 4G}}\n'
                             f"{cluster}\n{settings}")
        self.options = [word for server in self.all for word in ("--nats", server.url)]

    def __enter__(self) -> "Servers":
        try:
            for server in self.all:
                server.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for server in self.all:
            if hasattr(server, "process"):
                server.kill()
            for holder in server.holders:
                holder.close()

    def ask(self, subject: str, payload: bytes = b"") -> Any:
        """Try until JetStream has the leaders that it needs to answer."""
        deadline = time.monotonic() + PATIENCE
        while True:
            server = next(server for server in self.all if server.process.poll() is None)
            try:
                answer = server.request(subject, payload)
            except OSError as error:
                answer = {"error": str(error)}
            if "error" not in answer:
                return answer
            assert time.monotonic() < deadline, answer
            time.sleep(0.05)

    def api(self, call: str, **fields: object) -> Any:
        return self.ask(f"$JS.API.{call}", json.dumps(fields).encode() if fields else b"")

    def leader(self, stream: str) -> Server:
        name = self.api(f"STREAM.INFO.{stream}")["cluster"]["leader"]
        return next(server for server in self.all if server.folder.name == name)

    def message(self, stream: str, **which: object) -> tuple[str, bytes]:
        """Its subject and its bytes."""
        message = self.api(f"STREAM.MSG.GET.{stream}", **which)["message"]
        return message["subject"], base64.b64decode(message.get("data", ""))

    def lease(self, partition: int) -> Any:
        _, data = self.message("KV_ghostlock_state",
                               last_by_subj=f"$KV.ghostlock_state.partition.{partition}")
        return json.loads(data.splitlines()[0])
