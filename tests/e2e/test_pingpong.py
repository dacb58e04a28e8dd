"""The ping-pong system, and with it the client library, against a live daemon."""
import os
import re
import signal
import subprocess
import sys
import time

from daemon import DaemonCase
from support import BIN, COMPILER, ROOT, TIMEOUT, wait_until

SPEC = ROOT / "models" / "pingpong" / "PingPong.tla"
HORIZON, LATENESS = 2, 1

# Preloaded, this sets every clock of a forked child, here node A, five seconds ahead.
FAST_CLOCK = """
#include <pthread.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>
static int ahead;
static void in_child(void) { ahead = write(1, "ahead\\n", 6) > 0 ? 5 : 0; }
__attribute__((constructor)) static void hook(void) { pthread_atfork(NULL, NULL, in_child); }
int clock_gettime(clockid_t clock, struct timespec *now) {
    int result = syscall(SYS_clock_gettime, clock, now);
    now->tv_sec += ahead;
    return result;
}
"""


class PingPongCase(DaemonCase):
    def watch(self, *arguments):
        return self.serve(SPEC, "--lateness", f"{LATENESS}s", *arguments)

    def launch(self, address, *arguments, options="", **environment):
        self.complaints = self.folder / "pingpong.err"
        with self.complaints.open("w") as complaints:
            process = subprocess.Popen(
                [BIN / "pingpong", "--to", address, *map(str, arguments)], text=True,
                stdout=subprocess.PIPE, stderr=complaints,
                env={**os.environ, "GHOSTLOCK_OPTIONS": options, **environment})
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def finish(self, process):
        process.communicate(timeout=TIMEOUT)
        self.assertEqual((process.returncode, self.complaints.read_text()), (0, ""))


class Safety(PingPongCase):
    def violations_of(self, fault):
        daemon = self.watch()
        self.finish(self.launch(daemon.address, "--rounds", 3000, "--fault", fault))
        daemon.await_finding(severity="violation")
        daemon.stop()
        return daemon.findings(severity="violation")

    def test_a_healthy_run_has_no_finding(self):
        daemon = self.watch("--drain", "60s")
        rounds = 5000 if "-fsanitize=thread" in COMPILER else 25000  # it is twenty times as slow
        self.finish(self.launch(daemon.address, "--rounds", rounds))
        summary = daemon.stop()
        self.assertEqual(daemon.findings(), [])
        self.assertEqual(summary["verdict"], "conforms")
        self.assertGreaterEqual(summary["sections"], 4 * rounds)
        for action in "ASend", "BRecv", "BSend", "ARecv", "ALoss", "BLoss":
            self.assertGreater(summary["coverage"][action], 0, action)

    def test_clocks_that_differ_by_five_seconds_cause_no_finding(self):
        shim = self.folder / "clock.so"
        subprocess.run(["cc", "-shared", "-fPIC", "-o", shim, self.write("clock.c", FAST_CLOCK)],
                       check=True)
        daemon = self.watch("--drain", "60s")
        nodes = self.launch(daemon.address, "--rounds", 2000, LD_PRELOAD=str(shim),
                            ASAN_OPTIONS="verify_asan_link_order=0")
        self.assertEqual(nodes.stdout.readline(), "ahead\n")
        self.finish(nodes)
        self.assertEqual((daemon.stop()["verdict"], daemon.findings()), ("conforms", []))

    def test_a_stale_answer_is_no_step(self):
        (finding,) = self.violations_of("stale")
        self.assertEqual((finding["kind"], finding["name"], finding["node"]),
                         ("next", "ARecv", "a"))

    def test_taking_anothers_guard_is_caught(self):
        finding = self.violations_of("guard")[0]
        self.assertEqual((finding["kind"], finding["node"]), ("guard", "b"))
        self.assertIn("NodeA", finding["message"])

    def test_check_reads_the_file_that_the_nodes_write(self):
        for fault, status, kinds in ("none", 0, []), ("stale", 1, ["next"]):
            trace = self.folder / f"{fault}.ndjson"
            self.finish(self.launch(f"file:{trace}", "--rounds", 3000, "--fault", fault))
            report = self.check(status, SPEC, trace)
            self.assertEqual([finding["kind"] for finding in report["findings"]], kinds)


class Liveness(PingPongCase):
    def recover(self, daemon, nodes):
        """End the fault. Every obligation is then met, and nothing was a violation."""
        nodes.send_signal(signal.SIGUSR1)
        self.finish(nodes)
        daemon.await_finding(name="AllAnswered", status="resolved")
        daemon.await_finding(name="KeepsAnswering", status="resolved")
        self.assertEqual(daemon.stop()["verdict"], "conforms")
        self.assertEqual(daemon.findings(status="open"), [])
        self.assertEqual(daemon.findings(name="KeepsSending"), [])

    def test_a_hung_receiver_is_not_excused_and_resolves(self):
        daemon = self.watch()
        nodes = self.launch(daemon.address, "--rounds", 200, "--fault", "stall")
        self.assertEqual(nodes.stdout.readline(), "b: stalled\n")
        stalled = time.monotonic()
        warning = daemon.await_finding(kind="obligation", name="AllAnswered", status="open")
        self.assertLess(time.monotonic() - stalled, HORIZON + LATENESS + 1)
        self.assertIsNone(warning.get("excused_by"))
        daemon.await_finding(kind="obligation", name="KeepsAnswering", status="open")
        self.recover(daemon, nodes)
        warnings = daemon.findings(kind="obligation")
        self.assertEqual([each.get("excused_by") for each in warnings], [None, None])

    def test_losing_every_message_is_the_networks_fault(self):
        daemon = self.watch()
        nodes = self.launch(daemon.address, "--rounds", 200, "--fault", "outage")
        warning = daemon.await_finding(kind="obligation", name="AllAnswered", status="open")
        self.assertEqual((warning["bindings"], warning.get("excused_by")),
                         ({"i": 100}, "RequestsArrive"))
        daemon.await_finding(name="KeepsAnswering", excused_by="RequestsArrive")
        self.recover(daemon, nodes)


class Transports(PingPongCase):
    def certificate(self, name):
        key, certificate = self.folder / f"{name}.key", self.folder / f"{name}.pem"
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=x",
                        "-addext", "subjectAltName=DNS:monitor.test,IP:127.0.0.1",
                        "-keyout", key, "-out", certificate], check=True, capture_output=True)
        return key, certificate

    def watch_with_tls(self):
        key, self.trusted = self.certificate("daemon")
        self.token = self.write("token", "\ufeffopen sesame\r\n")
        daemon = self.watch("--listen", "tls:127.0.0.1:0", "--tls-cert", self.trusted,
                            "--tls-key", key, "--token-file", self.token)
        return daemon, daemon.announced("listening on ")[1]

    def test_tcp_by_a_hosts_name(self):
        daemon = self.watch("--listen", "tcp:127.0.0.1:0")
        address = daemon.announced("listening on ")[1].replace("127.0.0.1", "localhost")
        self.finish(self.launch(address, "--rounds", 100))
        self.assertGreaterEqual(daemon.stop()["sections"], 400)

    def test_tls_with_a_token(self):
        daemon, address = self.watch_with_tls()
        for name in "", "monitor.test":
            self.finish(self.launch(address, "--rounds", 1000, options=(
                f"ca_file={self.trusted},token_file={self.token},server_name={name}")))
        self.assertGreaterEqual(daemon.stop()["sections"], 8000)

    def test_nothing_is_sent_to_a_daemon_that_is_not_trusted_or_by_a_node_that_is_not(self):
        daemon, address = self.watch_with_tls()
        token = f"token_file={self.token}"
        for options, complaint in (
                (f"{token},ca_file={self.certificate('other')[1]}", "certificate is not trusted"),
                (f"{token},ca_file={self.trusted},server_name=other.test", "hostname mismatch"),
                (f"ca_file={self.trusted}", "the daemon refused: a token is needed")):
            nodes = self.launch(address, "--rounds", 10**9, options=f"{options},close_ms=0")
            wait_until(lambda words=complaint: words in self.complaints.read_text(), complaint)
            nodes.terminate()
            nodes.communicate(timeout=TIMEOUT)
        self.assertEqual(daemon.stop()["sections"], 0)


class OtherLanguages(DaemonCase):
    def test_the_manuals_python_node_is_checked(self):
        page = (ROOT / "docs" / "other-languages.md").read_text()
        example = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
        faulty = example.replace('register["value"] = value', 'register["value"] = min(value, 8)')
        for verdict, program in ("conforms", example), ("violation", faulty):
            daemon = self.serve(ROOT / "models/register/Register.tla", name=verdict)
            subprocess.run([sys.executable, "-c", program, daemon.address.removeprefix("unix:")],
                           check=True, timeout=TIMEOUT)
            wait_until(lambda running=daemon: running.summary().get("sections") == 20, "its events")
            self.assertEqual(daemon.stop()["verdict"], verdict)
