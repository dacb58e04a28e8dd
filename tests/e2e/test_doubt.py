"""What `check` can still prove when events are lost, cut off or lack a time, and what it cannot."""
import support

CONFORMS, VIOLATION, INCONCLUSIVE = 0, 1, 3
SECOND = 10 ** 9
CUT = '{"node": "a", "action": "Wri'


def step(node, action, *args, at=None, **fields):
    times = {} if at is None else {"acquire": at, "release": at + 1}
    return {"node": node, "action": action, "args": list(args), **times, **fields}


def event(node, kind, **fields):
    return {"node": node, "type": kind, **fields}


def use(node, **fields):
    return {"node": node, "stutter": True, "guards": ["G"], **fields}


class TraceCase(support.TestCase):
    def findings(self, status, model, *files, options=()):
        """Each file is a list of events, and perhaps a last line as text."""
        paths = []
        for number, lines in enumerate(files):
            cut = lines[-1] if isinstance(lines[-1], str) else ""
            whole = support.json_lines(line for line in lines if line is not cut)
            paths.append(self.write(f"{number}.ndjson", whole + cut))
        spec = self.folder / f"{model}.tla"
        spec = spec if spec.exists() else support.MODELS / spec.name
        return self.check(status, spec, *paths, *options)["findings"]

    def kinds(self, *arguments, **options):
        return [finding["kind"] for finding in self.findings(*arguments, **options)]


class CutOffFiles(TraceCase):
    def test_the_missing_line_may_explain_another_file(self):
        for snapshot in ({}, {"after": {"value": 2}}):
            kinds = self.kinds(INCONCLUSIVE, "Register", [step("a", "Write", 1, at=1), CUT],
                               [step("b", "Read", 2, at=10, **snapshot)])
            self.assertEqual(kinds, ["input", "inconclusive"])

    def test_it_may_explain_an_earlier_line_of_its_own_file(self):
        self.findings(INCONCLUSIVE, "Register",
                      [step("a", "Write", 1, at=1), step("b", "Read", 2, at=10), CUT])

    def test_it_may_be_the_only_line(self):
        self.findings(INCONCLUSIVE, "Register", [CUT], [step("b", "Read", 2, at=10)])

    def test_it_is_only_a_warning_where_nothing_fails(self):
        kinds = self.kinds(CONFORMS, "Register", [step("a", "Write", 1, at=1), CUT],
                           [step("b", "Read", 1, at=10)])
        self.assertEqual(kinds, ["input"])

    def test_it_excuses_nothing_earlier(self):
        self.findings(VIOLATION, "Register",
                      [step("a", "Write", 1, at=1), step("a", "Write", 1, at=20), CUT],
                      [step("b", "Read", 2, at=10)])
        self.findings(VIOLATION, "Register", [step("a", "Write", 1), step("b", "Read", 2), CUT])

    def test_the_doubt_can_end_once_the_node_goes_on_in_another_file(self):
        self.findings(VIOLATION, "Register", [step("a", "Write", 1, at=1), CUT],
                      [step("a", "Write", 2, at=10, after={"value": 2}),
                       step("a", "Read", 3, at=20)])


class Gaps(TraceCase):
    def test_one_with_no_time_lasts_until_its_node_goes_on(self):
        lossy = [step("a", "Write", 1, at=1), event("a", "gap"), step("a", "Write", 9, at=100)]
        for status, at in ((INCONCLUSIVE, 50), (VIOLATION, 150)):
            self.findings(status, "Register", lossy,
                          [step("b", "Read", 5, at=at, after={"value": 5}),
                           step("b", "Read", 7, at=at + 10)])

    def test_gaps_of_other_instances_account_for_their_numbers(self):
        first = step("a", "Write", 1, at=1, seq=1, instance="j")
        numbered = [event("a", "gap", time=5, lost=2, seq=4, instance="k")]
        several = [event("a", "gap", time=5, lost=1, instance=name) for name in "klm"]
        for gaps in (numbered, several):
            for status, seq in ((VIOLATION, 5), (INCONCLUSIVE, 6)):
                wrong = step("a", "Read", 5, at=10, seq=seq, instance="j")
                self.findings(status, "Register", [first, *gaps, wrong])

    def test_joining_mid_run_loses_nothing(self):
        sync = event("a", "sync", time=0, seq=500, state={"value": 3})
        self.assertEqual(
            self.kinds(CONFORMS, "Register", [sync, step("a", "Read", 3, at=1, seq=501)]), [])
        self.findings(VIOLATION, "Register", [sync, step("a", "Read", 4, at=1, seq=501)])

    def test_with_vector_clocks_a_sync_that_has_seen_the_node_go_on_ends_the_doubt(self):
        lossy = [step("a", "Write", 1, clock={"a": 1}), event("a", "gap"),
                 step("a", "Write", 1, clock={"a": 5})]
        for status, seen in ((VIOLATION, 5), (INCONCLUSIVE, 1)):
            self.findings(status, "Register", lossy,
                          [event("b", "sync", state={"value": 3}, clock={"a": seen, "b": 9}),
                           step("b", "Read", 4, clock={"a": seen, "b": 10})])

    def test_a_section_that_gives_its_own_start_is_checked_from_it(self):
        for status, notch in ((INCONCLUSIVE, 6), (VIOLATION, 9)):
            findings = self.findings(status, "Dial", [
                step("a", "Up"), event("a", "gap"),
                step("a", "Up", before={"notch": 5}, after={"notch": notch})])
        self.assertIn("notch is 6 in the model", findings[-1]["message"])

    def test_obligations_are_watched_between_two(self):
        kinds = self.kinds(INCONCLUSIVE, "Jobs", [
            step("a", "Tick"), event("a", "gap"),
            event("a", "sync", state={"open": [4], "done": [], "ticks": 0}),
            *[step("a", "Tick")] * 5, event("a", "gap"), step("a", "Tick")])
        self.assertIn("obligation", kinds)


class HandOvers(TraceCase):
    def test_takes_with_no_time_in_a_file_for_each_node(self):
        def tenure(node, acquire, release):
            return [event(node, "take", guard="G"), use(node, acquire=acquire, release=release),
                    event(node, "give", guard="G")]
        self.findings(CONFORMS, "Register", tenure("b", 5, 6), tenure("a", 1, 2))
        self.findings(VIOLATION, "Register", tenure("b", 5, 6), tenure("a", 1, 9))

    def test_a_guard_stays_dropped_however_often_it_is_taken_again(self):
        lines = [event("a", kind, guard="G") for kind in ("take", "drop") * 50] + [use("b")]
        findings = self.findings(VIOLATION, "Register", lines, options=["--keep-going"])
        self.assertEqual([finding["count"] for finding in findings], [49, 1])

    def test_a_clock_shows_that_the_give_came_too_late(self):
        for status, seen in ((CONFORMS, 0), (VIOLATION, 1)):
            self.findings(status, "Register", [
                use("a", clock={"a": 1}), event("b", "take", guard="G", clock={"a": 1, "b": 1}),
                event("a", "give", guard="G", clock={"a": 2, "b": seen})])


class Verdicts(TraceCase):
    def write_model(self, text, monitor=""):
        self.write("Own.tla", f"---- MODULE Own ----\nEXTENDS Integers\n{text}\n====\n")
        self.write("Own.cfg", "INIT Init\nNEXT Next\n")
        self.write("Own.mon", monitor)

    def test_a_stutter_may_keep_its_label(self):
        self.findings(CONFORMS, "Dial", [step("a", "Down", stutter=True, after={"notch": 0})])
        self.findings(VIOLATION, "Dial", [step("a", "Up", stutter=True, after={"notch": 1})])

    def test_an_error_in_one_instance_hides_no_violation_in_another(self):
        self.write_model("VARIABLE x\nInit == x = 0\nUp == x' = x + 1\nDivide == x' = 1 \\div x\n"
                         "Next == Up \\/ Divide")
        kinds = self.kinds(VIOLATION, "Own", [step("a", "Up", instance=1, after={"x": 7}),
                                              step("a", "Divide", instance=2)],
                           options=["--keep-going"])
        self.assertEqual(kinds, ["next", "inconclusive"])

    def test_the_budget_is_named_when_it_interrupts_an_evaluation(self):
        self.write_model("VARIABLE x\nInit == x = 0\n"
                         "Next == x' = x /\\ \\A a, b, c \\in 1..5000 : a + b + c > x")
        (finding,) = self.findings(INCONCLUSIVE, "Own", [step("a", "Next")],
                                   options=["--budget", "50ms"])
        self.assertIn("--budget", finding["cause"])

    def test_a_hint_names_no_action_whose_guards_were_not_opened(self):
        (finding,) = self.findings(VIOLATION, "PingPong", [step("b", "BRecv", guards=["NodeB"])])
        self.assertNotIn("hint", finding)
        (finding,) = self.findings(VIOLATION, "PingPong", [step("a", "ARecv", guards=["NodeA"])])
        self.assertIn("ASend", finding["hint"])

    def test_a_sync_shares_the_blame_for_an_invariant_that_it_did_not_keep(self):
        (finding,) = self.findings(VIOLATION, "Race", [
            event("a", "sync", state={"leader": 0, "follower": 5}), step("a", "Lead")])
        self.assertIn("the state reported before it", finding["message"])

    def test_nothing_is_overdue_before_the_first_sync(self):
        state = {"ctr": 0, "work": -1, "requests": [], "replies": []}
        for overdue, wait in (([], 4), (["obligation"], 6)):
            kinds = self.kinds(CONFORMS, "PingPong", [
                event("a", "tick", time=0), event("a", "sync", time=100 * SECOND, state=state),
                step("a", "ASend", at=(100 + wait) * SECOND, guards=["NodeA"])],
                options=["--monitor", support.MODELS / "PingPongLive.mon"])
            self.assertEqual(kinds, overdue)

    def test_a_key_that_a_snapshot_lacks_is_called_absent(self):
        (finding,) = self.findings(VIOLATION, "Club",
                                   [step("a", "Join", "p1", after={"arrivals": []})])
        self.assertIn("absent from the report", finding["message"])
