"""The daemon's sockets: encodings, bad messages, limits, starting and stopping."""
import json
import os
import random
import signal
import socket
import subprocess

from daemon import REGISTER, Daemon, DaemonCase, step, tick
from support import MODELS, TIMEOUT, monitord, wait_until

STALE = [step("Write", 1, 10), step("Read", 2, 20)]


class Sockets(DaemonCase):
    def test_unix_and_tcp_feed_one_run_in_either_encoding(self):
        daemon = self.serve(REGISTER, "--listen", "tcp:127.0.0.1:0")
        tcp = daemon.announced("listening on ")[1]
        self.assertRegex(tcp, r"^tcp:127\.0\.0\.1:[1-9]\d*$")
        daemon.connect("a", tcp).finish(step("Write", 1, 10))
        trace = self.write("b.ndjson", [step("Read", 1, 20, node="b")])
        self.assert_exit(monitord("send", trace, "--to", tcp), 0)
        daemon.connect("c").finish(step("Read", 2, 30))
        finding = daemon.await_finding(kind="next")
        self.assertEqual((finding["node"], finding["name"]), ("c", "Read"))
        wait_until(lambda: "Read" in daemon.stdout, "the finding to be printed")
        summary = daemon.stop()
        self.assertEqual((summary["verdict"], summary["sections"]), ("violation", 3))
        self.assertEqual(len(daemon.findings()), 1)

    def test_lines_may_come_in_any_pieces(self):
        daemon = self.serve()
        node = daemon.connect()
        text = "\ufeff" + "\r\n\n".join(json.dumps(event) for event in STALE)
        for byte in text.encode():
            node.link.send(bytes([byte]))
        node.finish()
        self.assertEqual(daemon.stop()["sections"], 2)
        self.assertEqual([finding["kind"] for finding in daemon.findings()], ["next"])

    def test_500_connections_are_held(self):
        daemon = self.serve(REGISTER, "--lateness", "60s")
        nodes = [daemon.connect(f"n{i}") for i in range(500)]
        for i, node in enumerate(nodes):
            node.write(step("Write", i, 10 * i), {"type": "flush"})
        for node in nodes:
            self.assertEqual(node.answer()["type"], "flushed")
        for i, node in enumerate(nodes):
            node.write(step("Read", i, 10 * i + 5))
            node.close()
        summary = daemon.stop()
        self.assertEqual((summary["verdict"], summary["sections"], summary["nodes"]),
                         ("conforms", 1000, 500))

    def test_a_connection_past_the_limit_is_told_so(self):
        daemon = self.serve(REGISTER, "--max-connections", "1")
        first, second = daemon.connect("a"), daemon.connect("b")
        second.write(tick(1))
        self.assertIn("--max-connections", second.answer()["reason"])
        run = monitord("send", self.write("t.ndjson", STALE), "--to", daemon.address)
        self.assert_exit(run, 2)
        self.assertIn("limit of 1 connections", run.stderr)
        first.finish(step("Write", 1, 10))
        daemon.connect("b").finish(step("Read", 1, 20))
        self.assertEqual(daemon.stop()["sections"], 2)

    def test_a_flood_does_not_starve_a_quiet_node(self):
        daemon = self.serve()
        flood = daemon.connect()
        flood.link.setblocking(True)
        line = json.dumps(step("Write", 1, node="flood", instance="busy"))
        with subprocess.Popen(["yes", line], stdout=flood.link) as source:
            try:
                wait_until(lambda: daemon.summary().get("sections"), "the flood to begin")
                daemon.connect("quiet").finish(step("Write", 1), step("Read", 2))
                self.assertEqual(daemon.await_finding(kind="next")["node"], "quiet")
                self.assertIsNone(source.poll())
            finally:
                source.kill()


class BadMessages(DaemonCase):
    def test_strangers_do_not_blind_the_daemon(self):
        daemon = self.serve()
        good = daemon.connect("a")
        good.say(STALE[0])
        noise = random.Random(1)
        preambles = [bytes([byte]) for byte in range(0x80, 0x100, 16)] + [b"\xff", b"\x89"]
        for message in [b"not json\n", b'{"node": "a", "action": "Wrte", "acquire": 1}\n',
                        b'{"node": "a", "args": 7}\n', b"[" * 100000, b'{"cut": ',
                        *(start + noise.randbytes(500) for start in preambles)]:
            stranger = daemon.connect()
            stranger.link.sendall(message)
            stranger.close()
        good.finish(STALE[1])
        daemon.await_finding(kind="next", node="a")
        daemon.stop()
        self.assertEqual({finding["kind"] for finding in daemon.findings()}, {"input", "next"})

    def test_a_bad_line_is_a_gap_for_the_node_that_its_connection_named(self):
        daemon = self.serve()
        node = daemon.connect("a")
        node.write(STALE[0])
        node.link.sendall(b'{"action": "Write", "args": [2\n')
        node.finish(STALE[1])
        self.assertEqual(daemon.stop()["verdict"], "inconclusive")
        skipped, = daemon.findings(kind="input")
        self.assertEqual(skipped["node"], "a")
        self.assertIn(f"process {os.getpid()}, line 2", skipped["message"])

    def test_a_bad_first_line_is_a_gap_once_its_node_speaks(self):
        daemon = self.serve()
        daemon.connect("a").finish(step("Wrte", 2, 10), step("Read", 2, 20))
        self.assertEqual(daemon.stop()["verdict"], "inconclusive")
        self.assertIn("Write", daemon.findings(kind="input")[0]["message"])

    def test_a_line_past_the_limit_is_skipped(self):
        daemon = self.serve()
        node = daemon.connect("a")
        node.link.sendall(b" " * (17 << 20) + b"x\n")
        node.finish(*STALE)
        daemon.stop()
        self.assertEqual([finding["kind"] for finding in daemon.findings()], ["input", "next"])
        self.assertIn("16 MiB", daemon.findings()[0]["message"])

    def test_a_flood_of_bad_lines_is_one_finding(self):
        daemon = self.serve()
        node = daemon.connect()
        node.link.sendall(b"nonsense\n" * 5000)
        node.finish()
        self.assertEqual([finding["count"] for finding in daemon.findings()], [5000])

    def test_a_web_page_cannot_post_events(self):
        daemon = self.serve()
        browser = daemon.connect()
        browser.link.sendall(b'POST / HTTP/1.1\r\nHost: x\r\n\r\n{"action": "Read", "args": [9]}\n')
        self.assertIn("not HTTP", browser.answer()["reason"])
        self.assertEqual(daemon.stop()["sections"], 0)


class UntimedLines(DaemonCase):
    def test_one_connection_is_checked_in_the_order_of_its_lines(self):
        daemon = self.serve()
        daemon.connect().say({"type": "sync", "state": {"value": 5}}, step("Read", 5, node="a"),
                             step("Write", 1, node="b"), step("Read", 5, node="c"))
        self.assertEqual(daemon.await_finding(kind="next")["node"], "c")

    def test_connections_in_turn_keep_their_order(self):
        daemon = self.serve()
        daemon.connect("a").finish(step("Write", 1))
        daemon.connect("b").finish(step("Read", -1))
        self.assertEqual(daemon.await_finding(kind="next")["node"], "b")

    def test_two_connections_at_once_give_no_violation(self):
        daemon = self.serve()
        a, b = daemon.connect("a"), daemon.connect("b")
        a.say(step("Write", 1, after={"value": 1}))
        b.say(step("Read", 2, after={"value": 2}))
        a.finish(step("Write", 2), step("Read", 7))
        b.finish()
        self.assertEqual(daemon.stop()["verdict"], "inconclusive")
        self.assertEqual(daemon.findings(severity="violation"), [])
        self.assertIn("two connections", daemon.findings(kind="inconclusive")[0]["message"])

    def test_a_connection_that_was_open_all_along_retracts_a_violation(self):
        daemon = self.serve()
        a, b = daemon.connect("a"), daemon.connect("b")
        a.finish(step("Read", 2))
        daemon.await_finding(kind="next", status="open")
        b.finish(step("Write", 2))
        daemon.stop()
        self.assertEqual(daemon.findings(severity="violation", status="open"), [])

    def test_connections_on_different_instances_do_not_contest(self):
        daemon = self.serve()
        a, b = daemon.connect("a"), daemon.connect("b")
        a.say(step("Write", 1, instance="x"))
        b.say(step("Read", 1, instance="y"))
        self.assertEqual(daemon.await_finding(kind="next")["instance"], "y")

    def test_timed_and_untimed_sections_cannot_share_a_connection(self):
        daemon = self.serve()
        daemon.connect("a").finish(step("Write", 1, 10), step("Read", 2))
        self.assertIn("cannot share", daemon.await_finding(kind="input")["message"])


class StartingAndStopping(DaemonCase):
    def test_sigterm_drains_what_is_in_the_sockets(self):
        daemon = self.serve(REGISTER, "--lateness", "60s")
        daemon.process.send_signal(signal.SIGSTOP)
        node = daemon.connect("a")
        node.write(*STALE)
        node.close()
        daemon.process.terminate()
        daemon.process.send_signal(signal.SIGCONT)
        self.assertEqual(daemon.stop()["coverage"]["Write"], 1)
        self.assertEqual(len(daemon.findings(kind="next")), 1)
        self.assertIn("CasRefused", daemon.stdout)
        self.assertFalse((self.folder / "monitord.sock").exists())

    def test_a_node_cut_off_by_sigterm_is_not_taken_to_have_finished(self):
        daemon = self.serve(REGISTER, "--lateness", "60s")
        daemon.connect("slow").say(tick(5))
        daemon.connect("a").finish(*STALE)
        self.assertEqual(daemon.stop()["verdict"], "inconclusive")
        self.assertEqual(daemon.findings(severity="violation"), [])

    def test_a_stale_socket_is_replaced_and_a_live_one_is_not(self):
        with socket.socket(socket.AF_UNIX) as stale:
            stale.bind(str(self.folder / "monitord.sock"))
        daemon = self.serve()
        self.refuses_to_serve("in use", REGISTER, "--listen", daemon.address, name="other")
        daemon.connect("a").say(tick(1))

    def test_a_file_in_the_sockets_place_is_left_alone(self):
        path = self.write("notes", "precious")
        self.refuses_to_serve("not a socket", REGISTER, "--listen", f"unix:{path}")
        self.assertEqual(path.read_text(), "precious")

    def test_bad_usage_is_explained(self):
        self.refuses_to_serve("unix:PATH", REGISTER, "--listen", "localhost:80")
        self.refuses_to_serve("Absent.tla", MODELS / "Absent.tla")
        self.assertIn("--listen", monitord("serve", REGISTER).stderr)

    def test_without_a_database_it_prints_json_lines(self):
        path = self.folder / "bare.sock"
        daemon = self.start_bare("--listen", f"unix:{path}", "--json")
        wait_until(lambda: daemon.stdout.endswith("\n"), "the daemon to start")
        daemon.connect("a", f"unix:{path}").finish(*STALE)
        self.assertEqual(daemon.end(signal.SIGINT), 0)
        banner, finding, summary = map(json.loads, daemon.stdout.splitlines())
        self.assertEqual(banner, {"listening": [f"unix:{path}"]})
        self.assertEqual((finding["kind"], summary["verdict"]), ("next", "violation"))

    def test_it_may_be_started_with_its_standard_streams_closed(self):
        path = self.folder / "monitord.sock"
        daemon = self.start(preexec_fn=lambda: os.closerange(0, 3))
        send = ["send", self.write("t", STALE), "--to", f"unix:{path}"]
        wait_until(lambda: monitord(*send).returncode == 0, "the daemon to listen")
        self.assertEqual(daemon.stop()["verdict"], "violation")

    def start_bare(self, *arguments):
        daemon = Daemon([REGISTER, *arguments], self.folder / "bare.db")
        self.addCleanup(daemon.end, signal.SIGKILL)
        return daemon

    def test_output_that_nobody_reads_does_not_stall_it(self):
        daemon = self.start(stdout=subprocess.PIPE)
        self.addCleanup(daemon.process.stdout.close)
        address = daemon.process.stdout.readline().decode().split()[-1]
        daemon.connect("a", address).finish(*(step("Read", 1, 10 * i, instance=i)
                                              for i in range(1000)))
        wait_until(lambda: daemon.query("SELECT count(*) FROM findings") == [(1000,)],
                   "every finding")
        daemon.process.terminate()
        self.assertGreater(len(daemon.process.communicate(timeout=TIMEOUT)[0]), 65536)
