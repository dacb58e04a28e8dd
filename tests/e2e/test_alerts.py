"""Alerts, as a webhook and a stand-in for Alertmanager receive them."""
import contextlib
import signal
import sqlite3
import ssl
from datetime import datetime, timezone

from daemon import REGISTER, Daemon, step, tick
from receiver import JOBS, SECOND, AlertCase, overdue_job, stale_read
from support import CASES, MODELS, TIMEOUT, certify, monitord, wait_until

WAITING = 'monitord_alerts_waiting{destination="webhook"}'
FAILING = 'monitord_alert_destination_failing{destination="webhook"}'


def told(hook, *fields):
    return [tuple(finding[field] for field in fields)
            for body in hook.bodies for finding in body["findings"]]


def counted(hook):
    return sum(group["count"] for body in hook.bodies for group in body["groups"])


def has_ended(alert):
    return datetime.fromisoformat(alert["endsAt"].replace("Z", "+00:00")) <= datetime.now(
        timezone.utc)


def alerts(body, ended):
    return [alert for alert in body if has_ended(alert) == ended]


class Webhooks(AlertCase):
    def test_a_violation_arrives_with_a_link_that_works(self):
        hook = self.receiver()
        daemon = self.serve_alerts(REGISTER, "--webhook", f"{hook.url}/in?a=b",
                                   "--alert-label", "team=storage", every="1h")
        daemon.connect("a").finish(stale_read("k"))
        body = hook.await_body()
        stored = daemon.api("findings/1")
        finding, = body["findings"]
        for field in "id", "kind", "severity", "status", "name", "message", "node", "instance":
            self.assertEqual(finding[field], stored[field])
        self.assertEqual(finding["url"], f"{daemon.url}/#/findings/1")
        self.assertEqual((body["version"], body["summary"], body["labels"], body["omitted"]),
                         (1, "Register: 1 violation", {"team": "storage"}, 0))
        request, = hook.requests
        self.assertEqual((request["path"], request["headers"]["Content-Type"]),
                         ("/in?a=b", "application/json"))

    def test_it_needs_neither_a_database_nor_http(self):
        hook = self.receiver()
        daemon = Daemon([REGISTER, "--listen", f"unix:{self.folder}/s", "--lateness", "100ms",
                         "--webhook", hook.url], self.folder / "none")
        self.addCleanup(daemon.end, signal.SIGKILL)
        daemon.await_ready()
        daemon.connect("a").finish(stale_read("k"))
        hook.await_body()
        self.assertEqual(told(hook, "kind", "url"), [("next", None)])

    def test_an_obligation_is_told_when_overdue_and_when_met(self):
        hook, strict = self.receiver(), self.receiver()
        daemon = self.serve_alerts(*JOBS, "--webhook", hook.url)
        quiet = self.serve_alerts(*JOBS, "--webhook", strict.url, "--alert-on", "violation",
                                  name="quiet")
        nodes = daemon.connect("a"), quiet.connect("a")
        for node in nodes:
            node.say(*overdue_job(7, SECOND), tick(5 * SECOND))
        hook.await_body()
        quiet.await_finding(kind="obligation")
        for node in nodes:
            node.finish(step("Finish", 7, 600 * SECOND), step("Finish", 8, 601 * SECOND))
        wait_until(lambda: counted(hook) == 3, "three changes")
        self.assertCountEqual(told(hook, "kind", "status", "bindings"),
                              [("obligation", "open", {"j": 7}), ("next", "open", None),
                               ("obligation", "resolved", {"j": 7})])
        strict.await_body()
        self.assertEqual(told(strict, "kind"), [("next",)])

    def test_an_excused_warning_says_so_in_every_form(self):
        hook, slack, manager = self.receiver(), self.receiver(), self.receiver()
        daemon = self.serve_alerts(MODELS / "PingPong.tla",
                                   "--monitor", MODELS / "PingPongLive.mon",
                                   "--webhook", hook.url, "--slack", slack.url,
                                   "--alertmanager", manager.url)
        daemon.send(CASES / "traces/live/network-is-to-blame.ndjson")
        wait_until(lambda: ("AllAnswered", True, "RequestsArrive") in told(
            hook, "name", "excused", "excused_by"), "the excuse")
        slack.await_body(lambda body: "excused by `RequestsArrive`" in body["text"])
        manager.await_body(lambda body: [
            (alert["labels"]["excused"], alert["annotations"].get("excused_by"))
            for alert in alerts(body, False) if alert["labels"]["name"] == "AllAnswered"
        ] == [("true", "RequestsArrive")])
        self.await_metric(daemon, 'monitord_findings_open{kind="obligation",severity="warning",'
                          'excused="true"}', 1)

    def test_one_that_is_down_across_restarts_gets_its_alerts_afterwards_and_once(self):
        hook = self.receiver(down=True)
        options = REGISTER, "--webhook", f"{hook.url}/s3cret"
        for instance, end in ("killed", Daemon.kill), ("stopped", Daemon.stop):
            daemon = self.serve_alerts(*options)
            daemon.connect(instance).finish(stale_read(instance))
            daemon.await_finding(instance=instance)
            self.await_metric(daemon, FAILING, 1)
            end(daemon)
            self.assertEqual(daemon.stderr.count("cannot alert the webhook at 127.0.0.1"), 1)
            self.assertNotIn("s3cret", daemon.stderr)
        self.assertNotIn(b"s3cret", daemon.db.read_bytes())
        daemon = self.serve_alerts(*options)
        self.await_metric(daemon, FAILING, 1)
        self.assertEqual(self.metrics(daemon)[WAITING], 2)
        hook.open()
        self.await_metric(daemon, WAITING, 0)
        daemon.stop()
        self.assertIn("works again", daemon.stderr)
        self.assertEqual([log for log in self.folder.glob("*-wal") if log.stat().st_size], [])
        daemon = self.serve_alerts(*options)
        daemon.connect("last").finish(stale_read("last"))
        wait_until(lambda: ("last",) in told(hook, "instance"), "the last alert")
        self.assertEqual(told(hook, "id", "instance"), [(1, "killed"), (2, "stopped"), (3, "last")])

    def test_a_refused_message_is_retried_as_it_was_and_a_redirect_is_not_followed(self):
        hook = self.receiver()
        hook.refusals = [(500, {}), (302, {"Location": f"{hook.url}/moved"}), (429, {})]
        daemon = self.serve_alerts(REGISTER, "--webhook", hook.url)
        daemon.connect("a").finish(stale_read("k"))
        body = hook.await_body()
        self.assertEqual([(request["path"], request["body"]) for request in hook.requests],
                         [("/", body)] * 4)
        self.await_metric(daemon, 'monitord_alert_failures_total{destination="webhook"}', 3)

    def test_one_that_hangs_holds_up_nothing_else(self):
        hung, hook = self.receiver(), self.receiver()
        hung.answering.clear()
        daemon = self.serve_alerts(REGISTER, "--webhook", hung.url, "--webhook", hook.url)
        daemon.connect("a").finish(stale_read("first"))
        wait_until(lambda: hung.requests, "the request that hangs")
        daemon.connect("b").finish(stale_read("second"))
        wait_until(lambda: counted(hook) == 2, "both alerts")
        self.assertEqual(self.metrics(daemon)[WAITING], 2)
        daemon.stop()

    def test_a_database_that_cannot_be_written_does_not_silence_it(self):
        hook = self.receiver()
        daemon = self.serve_alerts(REGISTER, "--webhook", hook.url)
        with contextlib.closing(sqlite3.connect(daemon.db, timeout=TIMEOUT)) as db:
            db.execute("BEGIN IMMEDIATE")
            daemon.connect("a").write(stale_read("k"), tick(100))
            hook.await_body()
            self.assertEqual(daemon.findings(), [])

    def test_a_storm_is_a_few_bounded_messages_that_count_every_finding(self):
        hook, manager = self.receiver(), self.receiver()
        daemon = self.serve_alerts(REGISTER, "--webhook", hook.url, "--alertmanager", manager.url,
                                   "--alert-on", "violation", every="1h")
        daemon.connect("a").finish(*(stale_read(i, 10 * i) for i in range(3000)),
                                   {"type": "release", "time": 10**6, "thread": "other"})
        wait_until(lambda: len(daemon.findings(severity="violation")) == 3001, "the findings")
        daemon.stop()
        self.assertEqual(counted(hook), 3001)
        self.assertLessEqual(len(hook.bodies), 7)
        for body in hook.bodies:
            self.assertLessEqual(len(body["findings"]), 21)
            self.assertEqual(len(body["findings"]) + body["omitted"],
                             sum(group["count"] for group in body["groups"]))
        self.assertIn(("protocol",), told(hook, "kind"))
        self.assertCountEqual([alert["labels"]["kind"] for alert in manager.bodies[-1]],
                              ["next"] * 11 + ["protocol"])
        self.assertEqual([alert["labels"]["finding"] for alert in manager.bodies[-1]].count("more"),
                         1)

    def test_stopping_alerts_of_no_doubt_that_it_causes(self):
        hook = self.receiver()
        daemon = self.serve_alerts(REGISTER, "--webhook", hook.url, "--lateness", "1h")
        daemon.connect("quiet").say(tick(5))
        daemon.connect("a").finish(stale_read("k"))
        daemon.stop()
        self.assertEqual([finding["kind"] for finding in daemon.findings()], ["inconclusive"])
        self.assertEqual(hook.requests, [])

    def test_text_from_a_node_stays_text_in_slack(self):
        slack = self.receiver()
        daemon = self.serve_alerts(REGISTER, "--slack", slack.url,
                                   "--dashboard-url", "https://ops.example/ghostlock/")
        daemon.connect("`<!channel>\n&").finish(stale_read("é" * 5000))
        headline, line, _ = slack.await_body()["text"].split("\n")
        self.assertEqual(headline, "*Register: 1 violation*")
        self.assertEqual(line, "• <https://ops.example/ghostlock/#/findings/1|Finding 1>, "
                         f"violation: next `Read`, instance `{'é' * 100}…`, "
                         "node `'&lt;!channel&gt; &amp;`")

    def test_https_needs_a_certificate_that_is_trusted(self):
        certificate, key = certify(self.folder, "hook")
        hook = self.receiver(down=True)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(certificate, key)
        hook.socket = context.wrap_socket(hook.socket, server_side=True)
        hook.open()
        options = REGISTER, "--webhook", hook.url.replace("http://", "https://user:p%40ss@")
        daemon = self.serve_alerts(*options)
        daemon.connect("a").finish(stale_read("k"))
        self.await_metric(daemon, FAILING, 1)
        daemon.stop()
        self.assertIn("certificate", daemon.stderr)
        self.assertEqual(hook.requests, [])
        self.serve_alerts(*options, "--alert-ca", certificate)
        hook.await_body()
        self.assertEqual(hook.requests[0]["headers"]["Authorization"], "Basic dXNlcjpwQHNz")

    def test_bad_options_are_named(self):
        for words, *options in [
                ("--webhook: this needs a URL", "--webhook", "127.0.0.1:1/s3cret"),
                ("--slack: this needs a URL", "--slack", f"file://{self.folder}/s3cret"),
                ("--alertmanager: this needs a URL", "--alertmanager", "http://127.0.0.1:x/s3cret"),
                ("--alert-label needs NAME=VALUE", "--alert-label", "a-b=c"),
                ("--alert-label needs NAME=VALUE", "--alert-label", "team"),
                ("label 'kind' of their own", "--alert-label", "kind=x"),
                ("given twice", "--alert-label", "a=1", "--alert-label", "a=2"),
                ("--dashboard-url needs a URL", "--dashboard-url", "ops.example"),
                ("--alert-every must be", "--alert-every", "0"),
                ("Is a directory", "--alert-ca", self.folder),
                ("no certificate in PEM", "--alert-ca", REGISTER),
                ("--alert-ca", "--alert-ca", self.folder / "absent.pem")]:
            with self.subTest(options):
                self.assertNotIn("s3cret", self.refuses_to_serve(words, REGISTER, *options))


class Alertmanager(AlertCase):
    def test_an_alert_is_renewed_across_a_restart_until_a_fresh_run_ends_it(self):
        manager = self.receiver()
        options = REGISTER, "--alertmanager", f"{manager.url}/prefix/"
        daemon = self.serve_alerts(*options)
        daemon.connect("a").finish(stale_read("k"))
        first, = manager.await_body()
        self.assertEqual(first["labels"], {
            "alertname": "GhostlockViolation", "model": "Register", "severity": "violation",
            "kind": "next", "excused": "false", "finding": "1", "name": "Read", "instance": "k",
            "node": "a"})
        self.assertEqual(manager.requests[0]["path"], "/prefix/api/v2/alerts")
        daemon.kill()
        daemon, before = self.serve_alerts(*options), len(manager.bodies)
        wait_until(lambda: len(manager.bodies) > before + 2, "renewals")
        daemon.stop()
        for alert, in manager.bodies:
            self.assertEqual((alert["labels"], alert["startsAt"], has_ended(alert)),
                             (first["labels"], first["startsAt"], False))
        self.serve_alerts(*options, "--fresh")
        last, = manager.await_body(lambda body: alerts(body, True))
        self.assertEqual(last["labels"], first["labels"])

    def test_an_acknowledgement_ends_it_until_the_fault_happens_again(self):
        manager, hook = self.receiver(), self.receiver()
        daemon = self.serve_alerts(REGISTER, "--alertmanager", f"{manager.url}/api/v2/alerts",
                                   "--webhook", hook.url)
        node = daemon.connect("a")
        node.say({"type": "release", "time": 10}, tick(15))
        manager.await_body()
        self.assert_exit(monitord("history", "--db", daemon.db, "--ack", 1), 0)
        manager.await_body(lambda body: alerts(body, True))
        self.assertEqual(manager.requests[0]["path"], "/api/v2/alerts")
        manager.requests.clear()
        node.say({"type": "release", "time": 20}, tick(25))
        alert, = manager.await_body(lambda body: alerts(body, False))
        self.assertEqual(alert["labels"]["finding"], "1")
        wait_until(lambda: counted(hook) == 2, "the repeat")
        self.assertEqual(told(hook, "id", "count"), [(1, 1), (1, 2)])
