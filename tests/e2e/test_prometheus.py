"""The metrics, rules, Grafana queries and alerts, with a real Prometheus and Alertmanager."""
import json
import re
import subprocess
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit
from urllib.request import urlopen

from daemon import REGISTER, step, tick
from receiver import JOBS, SECOND, AlertCase, overdue_job, stale_read
from support import ROOT, TIMEOUT, wait_until

RULES = ROOT / "dashboards/prometheus/rules.yml"
DASHBOARD = json.loads((ROOT / "dashboards/grafana/ghostlock.json").read_text())
METRIC = re.compile(r"\b(?:monitord|process)_\w+")
NEXT = 'monitord_findings_total{kind="next",severity="violation"}'


def fetch(url, **query):
    try:
        with urlopen(f"{url}?{urlencode(query)}", timeout=TIMEOUT) as response:
            return response.read()
    except HTTPError as error:
        if error.code == 503:
            return None
        raise AssertionError(f"{query}: {error.read()}") from error


def as_grafana_would(expression):
    return (expression.replace("$__rate_interval", "1m").replace("$job", "monitord")
            .replace("$instance", ".*"))


class Prometheus(AlertCase):
    def promtool(self, *arguments, stdin=b""):
        run = subprocess.run(["promtool", *arguments], input=stdin, capture_output=True,
                             timeout=TIMEOUT, check=False)
        self.assertEqual(run.returncode, 0, (run.stdout + run.stderr).decode())

    def launch(self, program, config, *arguments):
        """Start a server on a free port of loopback, and return its URL once it is ready."""
        log = self.folder / f"{program}.log"
        with log.open("w") as output:
            server = subprocess.Popen(
                [program, "--web.listen-address=127.0.0.1:0", "--web.external-url=http://127.0.0.1",
                 f"--config.file={self.write(f'{program}.yml', json.dumps(config))}", *arguments],
                cwd=self.folder, stdout=output, stderr=output)
        self.addCleanup(server.wait)
        self.addCleanup(server.kill)

        def address():
            self.assertIsNone(server.poll(), log.read_text())
            return re.search(r'"Listening on" address=(\S+)\s', log.read_text())

        url = f"http://{wait_until(address, program)[1]}"
        wait_until(lambda: fetch(f"{url}/-/ready"), f"{program} to be ready")
        return url

    def alertmanager(self, receiver):
        return self.launch("prometheus-alertmanager", {
            "route": {"receiver": "hook", "group_by": ["..."], "group_wait": "0s",
                      "group_interval": "200ms"},
            "receivers": [{"name": "hook", "webhook_configs": [{"url": receiver.url}]}]
        }, "--cluster.listen-address=", f"--storage.path={self.folder / 'alertmanager'}")

    def prometheus(self, daemon, alertmanager, token):
        def at(url):
            return [{"targets": [urlsplit(url).netloc]}]

        return self.launch("prometheus", {
            "global": {"scrape_interval": "1s", "evaluation_interval": "500ms"},
            "rule_files": [str(RULES)],
            "alerting": {"alertmanagers": [{"static_configs": at(alertmanager)}]},
            "scrape_configs": [{"job_name": "monitord", "static_configs": at(daemon.url),
                                "authorization": {"credentials_file": str(token)}}]
        }, f"--storage.tsdb.path={self.folder / 'tsdb'}")

    def check_queries(self, prometheus):
        def ask(path, **query):
            return json.loads(fetch(f"{prometheus}/api/v1/{path}", **query))["data"]

        wait_until(lambda: ask("query", query="rate(monitord_sections_total[1m])")["result"],
                   "two scrapes")
        names = set(ask("label/__name__/values"))
        queries = [as_grafana_would(target["expr"])
                   for panel in DASHBOARD["panels"] for target in panel["targets"]]
        self.assertGreater(len(queries), 20)
        for query in queries:
            with self.subTest(query):
                result = ask("query", query=query)["result"]
                self.assertTrue(result or "> 0" in query)
                self.assertLessEqual(set(METRIC.findall(query)), names)
        self.assertEqual(ask("query", query=queries[0])["result"][0]["value"][1], "1", "conforms")
        for variable in DASHBOARD["templating"]["list"][1:]:
            series, label = re.fullmatch(r"label_values\((.*), (\w+)\)", variable["query"]).groups()
            self.assertTrue(ask(f"label/{label}/values", **{"match[]": as_grafana_would(series)}))
        self.assertLessEqual(set(METRIC.findall(RULES.read_text())), names)
        manual = (ROOT / "docs/alerts.md").read_text()
        self.assertEqual(set(METRIC.findall(manual)), set(filter(METRIC.match, names)))

    def test_an_alert_fires_and_resolves_directly_and_through_the_rules(self):
        pager, token = self.receiver(), self.write("token", "sesame")
        alertmanager = self.alertmanager(pager)
        daemon = self.serve_alerts(*JOBS, "--alertmanager", alertmanager, "--token-file", token)
        prometheus = self.prometheus(daemon, alertmanager, token)
        node = daemon.connect("a")
        node.say({"type": "hello", "token": "sesame"}, *overdue_job(7, SECOND), tick(5 * SECOND))

        def paged(status, label):
            return pager.await_body(lambda body: body["status"] == status and
                                    label in body["commonLabels"])["alerts"][0]

        direct, ruled = paged("firing", "finding"), paged("firing", "job")
        self.assertEqual(direct["generatorURL"], f"{daemon.url}/#/findings/1")
        self.assertEqual(direct["annotations"]["summary"], "Jobs: finding 1, obligation Served")
        for label, value in [("alertname", "GhostlockOverdue"), ("kind", "obligation"),
                             ("severity", "warning"), ("excused", "false")]:
            self.assertEqual((direct["labels"][label], ruled["labels"][label]), (value, value))
        self.assertEqual(daemon.get("/metrics")[0], 401)
        self.promtool("check", "metrics",
                      stdin=daemon.get("/metrics", Authorization="Bearer sesame")[1])
        self.check_queries(prometheus)
        node.finish(step("Finish", 7, 600 * SECOND))
        self.assertEqual(paged("resolved", "finding")["labels"], direct["labels"])
        self.assertEqual(paged("resolved", "job")["labels"], ruled["labels"])

    def test_the_rules_fire_when_they_should(self):
        self.promtool("check", "rules", "--lint-fatal", RULES)
        self.promtool("test", "rules", ROOT / "tests/e2e/rules_test.yml")

    def test_the_figures_are_right_and_outlast_a_restart(self):
        daemon = self.serve_alerts(*JOBS)
        daemon.connect("a").finish(
            step("Submit", 1, 1), step("Finish", 1, 3), *overdue_job(7, SECOND),
            {"type": "gap", "lost": 5, "instance": "other", "time": 4 * SECOND}, tick(5 * SECOND))
        daemon.await_finding(kind="obligation")
        served = '{kind="obligation",name="Served"}'
        expected = {
            "monitord_sections_total": 4, "monitord_lost_events_total": 5, NEXT: 0,
            'monitord_action_steps_total{action="Submit"}': 2, "monitord_healthy": 1,
            'monitord_findings_total{kind="obligation",severity="warning"}': 1,
            'monitord_findings_open{kind="obligation",severity="warning",excused="false"}': 1,
            f"monitord_obligations_pending{served}": 1, f"monitord_obligations_overdue{served}": 1,
            f"monitord_obligations_met_total{served}": 1, "monitord_nodes": 1}
        for _ in "before", "after":
            for series, value in expected.items():
                self.await_metric(daemon, series, value)
            oldest = self.metrics(daemon)[f"monitord_obligations_oldest_ratio{served}"]
            self.assertGreater(oldest, 1)
            daemon.kill()
            daemon = self.serve_alerts(*JOBS)

    def test_nothing_that_nodes_send_makes_a_series(self):
        daemon = self.serve_alerts(REGISTER)
        before = self.metrics(daemon)
        daemon.connect().finish(*({**stale_read(i), "node": f"n{i}"} for i in range(50)))
        self.await_metric(daemon, NEXT, 50)
        daemon.connect("a").finish(step("Unheard", 1, 20))
        daemon.await_finding(id=51)
        self.assertEqual(self.metrics(daemon).keys(), before.keys())
