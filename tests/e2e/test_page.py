"""The web page, in headless Chromium: as the daemon serves it, and as `check --html` writes it."""
import json
import time
from urllib.parse import quote, urlsplit

from browser import ENTER, LEFT, RIGHT, Browser
from daemon import REGISTER, DaemonCase, step, tick
from support import CASES, MODELS, monitord, wait_until
from test_cases import command_of

BANK = MODELS / "Bank.tla"
HTTP = ("--http", "127.0.0.1:0")
MARKUP = "<img src=x onerror=document.title='taken'></script><!--"


def overdraft():
    """Three threads, of which the first moves 8 from an account that holds 6."""
    start = time.time_ns()
    sections = [(1, "Deposit", [1, 5], 0, 40), (2, "Deposit", [2, 3], 10, 70),
                (3, "Withdraw", [3, 4], 30, 90), (1, "Move", [1, 2, 9], 80, 140),
                (1, "Move", [1, 3, 8], 141, 230)]
    return [{"node": MARKUP, "instance": MARKUP, "at": MARKUP, "thread": thread, "action": action,
             "args": args, "acquire": start + acquire, "release": start + release,
             "guards": [["Account", account] for account in args[:-1]] + [MARKUP + str(thread)]}
            for thread, action, args, acquire, release in sections]


def overlap(a, b):
    return a["left"] < b["right"] and b["left"] < a["right"]


def setUpModule():
    PageCase.browser = Browser()


def tearDownModule():
    PageCase.browser.close()


class PageCase(DaemonCase):
    def tearDown(self):
        self.assertEqual(self.browser.complaints(), [])
        self.browser.open("about:blank")

    def assert_markup_is_text(self, selector):
        self.browser.await_texts(selector, MARKUP)
        self.assertEqual(self.browser.texts("img"), [])
        self.assertIn("ghostlock", self.browser.run("return document.title"))

    def assert_shows_the_overdraft(self):
        browser = self.browser
        browser.await_texts("mark", ["balance[a] >= n"])
        self.assertEqual(browser.texts(".marked .gutter, .marked .verdict"), ["14", "false"])
        self.assertIn("Move(a, b, n) == /\\ a # b", browser.texts(".line code"))
        self.assertEqual(browser.texts(".listing ~ .values tr"), ["balance[a]6", "n8", "a1"])
        self.assertEqual(browser.texts(".actor.culprit .label"), ["Move(1, 3, 8)"])
        self.assertEqual(browser.texts(".lane span"), ["thread 1", "thread 2", "thread 3"])
        self.assert_markup_is_text(".lane strong")
        self.assert_markup_is_text("#step")

    def assert_sound_picture(self):
        """The order runs left to right, and no two labels collide."""
        points = [box["left"] for box in self.browser.boxes(".point")]
        self.assertEqual(points, sorted(set(points)))
        labels = self.browser.boxes(".label")
        self.assertEqual([(a, b) for i, a in enumerate(labels) for b in labels[:i]
                          if abs(a["top"] - b["top"]) < 5 and overlap(a, b)], [])


class Live(PageCase):
    def test_from_the_overview_to_the_false_conjunct(self):
        browser, daemon = self.browser, self.serve(BANK, *HTTP)
        browser.open(daemon.url)
        browser.await_texts(".hero h1", ["Waiting for events"])
        self.assertEqual(browser.texts(".empty strong"), ["No findings", "No node has spoken"])
        *legal, illegal = overdraft()
        node = daemon.connect()
        node.say(*legal, tick(illegal["acquire"], node=MARKUP))
        browser.await_texts(".hero h1", ["Conforming"])
        browser.await_texts(".coverage .number", ["2", "1", "1"])
        self.assert_markup_is_text("td")

        node.finish(illegal)
        browser.await_texts(".hero h1", ["Violation"])
        self.assert_markup_is_text(".finding")
        browser.click(".finding.bad")
        self.assert_shows_the_overdraft()
        self.assert_sound_picture()
        self.assertEqual(browser.run("return location.hash"),
                         f"#/findings/{daemon.await_finding(kind='next')['id']}")
        # The last two are a nanosecond apart, which a double cannot tell at such times.
        first, second, third, fourth, culprit = browser.boxes(".span rect")
        self.assertEqual([overlap(*pair) for pair in [(first, second), (first, third),
                                                      (third, fourth), (second, fourth),
                                                      (fourth, culprit)]],
                         [True, True, True, False, False])
        self.assertIn("−61 ns", browser.texts(".tick text"))

        browser.press(LEFT)
        browser.await_texts("#step .changed", ["balance[1]15 → 6", "balance[2]13 → 22"])
        browser.click(".actor .point")
        browser.await_texts("#step .changed", ["balance[1]10 → 15"])
        browser.press(RIGHT)
        browser.await_texts("#step h2", "Step 2 Deposit(2, 3)")
        browser.press("4")
        browser.await_texts("tbody tr", '<<"Account", 3>>owned' + MARKUP)
        self.assert_markup_is_text("td code")
        browser.press("5")
        browser.await_texts("#state td", "<<-2, 22, 14, 10,")
        self.assert_markup_is_text("#state h2")

    def test_filters_live_in_the_address_and_an_update_keeps_the_focus(self):
        browser, daemon = self.browser, self.serve(REGISTER, *HTTP)
        daemon.connect().finish(*[step("Read", 5, i, instance=i, node=MARKUP if i == 52 else "a")
                                  for i in range(53)])
        wait_until(lambda: len(daemon.findings(kind="next")) == 53, "the findings")
        browser.open(f"{daemon.url}/#/findings?kind=next")
        browser.click(".pager a")
        wait_until(lambda: len(browser.texts(".finding")) == 3, "the older page")
        browser.open(f"{daemon.url}/#/findings?kind=next&node={quote(MARKUP)}")
        browser.await_texts(".whose", [f"node {MARKUP}, instance 52"])
        self.assertEqual(browser.run("return [...document.querySelectorAll('[name=kind], "
                                     "[name=node]')].map(field => field.value)"), ["next", MARKUP])
        browser.press("j")
        daemon.connect(MARKUP).finish(step("Read", 5, 900, instance="late"))
        browser.await_texts(".whose", "instance late")
        browser.press(ENTER)
        browser.await_texts(".whereabouts", "instance 52")

        browser.press("2")
        browser.await_texts("h1", ["Findings"])
        browser.press("/Write" + ENTER)
        browser.await_texts(".empty strong", ["No finding passes these filters"])
        self.assertEqual(browser.run("return location.hash"), "#/findings?name=Write")
        for address, words in [("findings?kind=nxt", "does not take 'nxt'"),
                               ("findings/9999", "there is no finding 9999"),
                               ("instances?instance=nope", "no event has named"),
                               ("nowhere", "no such view"), ("obligations", "has no obligations")]:
            browser.open(f"{daemon.url}/#/{address}")
            browser.await_texts(".empty", words)

    def test_an_overdue_wait_passes_its_horizon_and_leads_to_its_finding(self):
        browser, daemon = self.browser, self.serve(MODELS / "Jobs.tla", *HTTP)
        node = daemon.connect("a")
        node.say(*[step("Submit", job, 10 * job) for job in (1, 2, 3, 4, 5)], tick(100))
        browser.open(f"{daemon.url}/#/obligations")
        browser.await_texts(".who", ["j = 1", "j = 2", "j = 3", "j = 4", "j = 5"])
        horizon, bars = browser.boxes(".horizon")[0], browser.boxes(".fill")
        self.assertGreater(bars[0]["right"], horizon["right"])
        self.assertLess(bars[2]["right"], horizon["left"])
        browser.click(".figure a")
        browser.await_texts(".verdict-of", "Served is overdue for j = 1")
        node.say(step("Finish", 1, 200), tick(300))
        browser.await_texts(".figure", ["5 stepsthen met"])

    def test_it_says_when_the_daemon_is_gone_and_recovers(self):
        browser, daemon = self.browser, self.serve(REGISTER, *HTTP)
        daemon.connect("a").finish(step("Write", 1, 10))
        browser.open(daemon.url)
        browser.await_texts(".hero h1", ["Conforming"])
        daemon.stop()
        browser.await_texts(".hero h1, .standing", ["Disconnected", "Unknown"])
        self.assertIn("does not answer", browser.texts(".notice")[0])
        browser.press("4")
        browser.await_texts(".empty strong", ["Nothing to show"])
        self.serve(REGISTER, "--http", urlsplit(daemon.url).netloc)
        browser.await_texts(".standing, .notice, h1", ["Conforming", "Guards"])

    def test_a_violation_of_another_run_is_marked_and_so_is_silence(self):
        browser, daemon = self.browser, self.serve(REGISTER)
        daemon.connect().finish(*[{"type": "take", "guard": "g", "node": node, "time": at}
                                  for at, node in enumerate("ab", 1)])
        finding = daemon.await_finding(kind="guard")
        daemon.stop()
        daemon = self.serve(REGISTER, *HTTP, "--fresh")
        daemon.connect("a").finish(step("Write", 1, 10))
        browser.open(daemon.url)
        browser.await_texts(".hero h1, .hero strong, .empty strong",
                            ["Conforming", " No node is speaking now.", "No findings in this run"])
        browser.press("2")
        browser.await_texts(".finding .badge", ["violation", "another run"])
        browser.open(f"{daemon.url}/#/findings/{finding['id']}")
        browser.await_texts(".remark", "from run 1, so the present verdict does not count it")
        self.assertEqual(browser.texts(".label"), ["take", "take"])

    def test_it_asks_for_the_token(self):
        token = self.write("token", "open sesame\n")
        browser, daemon = self.browser, self.serve(REGISTER, *HTTP, "--token-file", token)
        browser.open(f"{daemon.url}/#/guards")
        browser.click("input")
        browser.press("open" + ENTER)
        browser.await_texts("[role=alert]", "did not accept")
        browser.press(" sesame" + ENTER)
        browser.await_texts("h1", ["Guards"])


class Report(PageCase):
    def open_report(self, status, *command):
        page = self.folder / f"report-{time.monotonic_ns()}.html"
        run = monitord(*command, "--html", page, "--json")
        self.assert_exit(run, status)
        self.browser.open(page.as_uri())
        return json.loads(run.stdout)

    def test_one_file_opens_on_the_false_conjunct(self):
        browser = self.browser
        self.open_report(1, "check", BANK, self.write("t.ndjson", overdraft()))
        self.assert_shows_the_overdraft()
        self.assertEqual(browser.run("return performance.getEntriesByType('resource')"), [])
        browser.press(LEFT)
        browser.await_texts("#step h2", "Step 4")
        browser.press("1")
        browser.await_texts(".hero", "5 sections read against Bank, with 1 finding.")

    def test_the_theme_follows_the_system_until_it_is_switched(self):
        def is_dark():
            colour = self.browser.run("return getComputedStyle(document.documentElement)"
                                      ".backgroundColor")
            return int(colour.removeprefix("rgb(").split(",")[0]) < 128
        self.open_report(0, "check", REGISTER, self.write("t.ndjson", [step("Write", 1)]))
        self.browser.await_texts(".hero h1", ["Conforming"])
        self.browser.prefer("dark")
        self.assertTrue(is_dark())
        self.browser.prefer("light")
        self.assertFalse(is_dark())
        self.browser.press("t")
        self.assertTrue(is_dark())

    def test_inferred_steps_are_marked_and_wide_integers_are_exact(self):
        browser, answer = self.browser, 2**63 - 1
        trace = (CASES / "traces/search/shows-inferred-steps.ndjson").read_text()
        self.open_report(1, "check", MODELS / "PingPong.tla",
                         self.write("t.ndjson", trace.replace("[7]", f"[{answer}]")))
        browser.await_texts(".actor.inferred .label", ["BLoss"])
        self.assertEqual(browser.texts(".lane strong"), ["a", "b", "environment"])
        self.assert_sound_picture()
        browser.click(".actor[aria-label^=BSend] .point")
        browser.await_texts("#step .changed", f"replies<<>> → <<<<0, {answer}>>>>")
        self.assertIn("ctr0", browser.texts("#step .unchanged"))

    def test_every_kind_of_finding_is_shown(self):
        """The first case for each kind of finding, and for each set of fields that one has."""
        shapes = set()
        for case in map(json.loads, (CASES / "cases.jsonl").read_text().splitlines()):
            if case["exit"] == 2:
                continue
            findings = json.loads(monitord(*command_of(case), "--json").stdout)["findings"]
            for finding in findings:
                shape = (finding["kind"], *sorted(finding.keys() & {
                    "overlapping", "needs", "other", "section", "waited", "excused_by", "reason"}))
                if shape in shapes:
                    continue
                shapes.add(shape)
                with self.subTest(case["trace"]):
                    self.open_report(case["exit"], *command_of(case))
                    self.browser.run("location.hash = arguments[0]", f"#/findings/{finding['id']}")
                    self.browser.await_texts(".verdict-of .message", [finding["message"]])
                    self.assertNotRegex(self.browser.texts("main")[0], r"undefined|NaN|\[object")
                    self.assert_sound_picture()
        self.assertEqual(len({kind for kind, *_ in shapes}), 12)

    def test_a_file_that_cannot_be_written_is_an_error(self):
        run = monitord("check", REGISTER, self.write("t.ndjson", [step("Write", 1)]),
                       "--html", self.folder / "absent/report.html")
        self.assert_exit(run, 2)
        self.assertIn("absent/report.html: No such file", run.stderr)
