"""Our memcached server and our instrumented client, for the tests that use them."""
import socket
import subprocess

from daemon import Daemon
from study import Study
from support import BIN, TIMEOUT


class Connection:
    """A client that a test drives line by line."""

    def __init__(self, port: int) -> None:
        self.link = socket.create_connection(("127.0.0.1", port), TIMEOUT)

    def send(self, *lines: str) -> None:
        self.link.sendall("".join(line + "\r\n" for line in lines).encode("latin-1"))

    def read_line(self) -> str:
        line = b""
        while not line.endswith(b"\r\n") and (byte := self.link.recv(1)):
            line += byte
        return line.removesuffix(b"\r\n").decode("latin-1")

    def ask(self, *lines: str) -> str:
        self.send(*lines)
        return self.read_line()


class CacheStudy(Study):
    def start_server(self, daemon: Daemon | None, *options: str,
                     program: str = "memcached_server") -> tuple["subprocess.Popen[str]", int]:
        """Our server, and its port."""
        server = self.launch(daemon, BIN / program, *options)
        assert server.stdout
        return server, int(server.stdout.readline().removeprefix("listening on port "))

    def start_client(self, daemon: Daemon | None, port: int, *options: object,
                     program: str = "memcached_client") -> "subprocess.Popen[str]":
        return self.launch(daemon, BIN / program, "--port", port, "--timeout", 5000 * TIMEOUT,
                           *options)

    def connect(self, port: int) -> Connection:
        connection = Connection(port)
        self.addCleanup(connection.link.close)
        return connection
