"""A webhook on loopback that records what it is sent, and a base for tests of alerts."""
import json
import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from daemon import DaemonCase, step
from support import MODELS, TIMEOUT, wait_until

JOBS = (MODELS / "Jobs.tla", "--monitor", MODELS / "JobsTimed.mon")
SECOND = 10**9

# A proxy would take requests off this machine.
os.environ["no_proxy"] = "*"


def stale_read(instance, at=10):
    """A violation in a register that has had no write."""
    return step("Read", 2, at, instance=instance)


def overdue_job(job, at):
    """The events that submit a job, and let its horizon pass."""
    return step("Submit", job, at), {"action": "Tick", "acquire": at + 3 * SECOND,
                                     "release": at + 3 * SECOND}


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        receiver = self.server
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        status, headers = receiver.refusals.pop(0) if receiver.refusals else (200, {})
        receiver.requests.append({"path": self.path, "headers": self.headers, "body": body,
                                  "status": status})
        receiver.answering.wait(TIMEOUT)
        self.send_response(status)
        for name, value in {"Content-Length": "0", **headers}.items():
            self.send_header(name, value)
        self.end_headers()

    def log_message(self, *_):
        pass


class Receiver(ThreadingHTTPServer):
    """It holds its port from the start, but refuses connections until `open`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler, bind_and_activate=False)
        self.server_bind()
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.refusals = [], []
        self.answering = threading.Event()
        self.answering.set()
        self.thread = threading.Thread(target=self.serve_forever, args=(0.02,))

    def open(self):
        self.server_activate()
        self.thread.start()

    def close(self):
        self.answering.set()
        if self.thread.is_alive():
            self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """A daemon that is killed, or distrusts the certificate, hangs up."""

    @property
    def bodies(self):
        return [request["body"] for request in self.requests if request["status"] == 200]

    def await_body(self, test=lambda body: True):
        return wait_until(lambda: [body for body in self.bodies if test(body)], "a message")[0]


class AlertCase(DaemonCase):
    def receiver(self, down=False):
        receiver = Receiver()
        self.addCleanup(receiver.close)
        if not down:
            receiver.open()
        return receiver

    def serve_alerts(self, spec, *arguments, every="100ms", **options):
        return self.serve(spec, *arguments, "--http", "127.0.0.1:0", "--alert-every", every,
                          **options)

    def metrics(self, daemon):
        status, body = daemon.get("/metrics")
        self.assertEqual(status, 200, body)
        samples = [line.rpartition(" ") for line in body.decode().splitlines() if line[0] != "#"]
        return {series: float(value) for series, _, value in samples}

    def await_metric(self, daemon, series, value):
        wait_until(lambda: self.metrics(daemon)[series] == value, f"{series} to be {value}")
