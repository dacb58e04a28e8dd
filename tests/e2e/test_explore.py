"""monitord explore on small models whose states can be counted by hand."""
import json
import os
import pty
import subprocess

import support

COUNTERS = """
VARIABLES x, y
Init == x = 0 /\\ y = 0
IncX == x < 2 /\\ x' = x + 1 /\\ y' = y
IncY == y < 3 /\\ y' = y + 1 /\\ x' = x
Next == IncX \\/ IncY
Spec == Init /\\ [][Next]_<<x, y>>
"""
ENDLESS = "VARIABLE x\nInit == x = 0\nNext == x' = x + 1\n"
BEHAVIOUR = "INIT Init NEXT Next CHECK_DEADLOCK FALSE\n"


class ExploreCase(support.TestCase):
    def module(self, name, body):
        return self.write(f"{name}.tla",
                          f"---- MODULE {name} ----\nEXTENDS Integers, TLC\n{body}\n====\n")

    def model(self, body, config):
        self.write("M.cfg", config)
        return self.module("M", body)

    def explore(self, status, body, config, *arguments):
        run = support.monitord("explore", self.model(body, config), "--json", *arguments)
        self.assert_exit(run, status)
        return json.loads(run.stdout)

    def assert_counts(self, report, distinct, generated, depth):
        self.assertEqual([report[name] for name in ("distinct", "generated", "depth")],
                         [distinct, generated, depth])

    def assert_path(self, report, variable, values):
        self.assertEqual([step["state"][variable] for step in report["counterexample"]], values)


class Counting(ExploreCase):
    def test_grid(self):
        report = self.explore(0, COUNTERS, BEHAVIOUR)
        self.assertEqual(report["verdict"], "conforms")
        self.assert_counts(report, 12, 18, 6)

    def test_many_states_with_shared_values(self):
        body = "VARIABLE s\nInit == s = {}\nNext == \\E i \\in 1..12 : s' = s \\cup {i}"
        self.assert_counts(self.explore(0, body, BEHAVIOUR), 4096, 1 + 12 * 4096, 13)

    def test_constraint(self):
        report = self.explore(0, ENDLESS + "Small == x < 5", "INIT Init NEXT Next CONSTRAINT Small")
        self.assert_counts(report, 5, 6, 5)

    def test_action_constraint(self):
        report = self.explore(0, COUNTERS + "Still == y' = y",
                              BEHAVIOUR + "ACTION_CONSTRAINT Still")
        self.assert_counts(report, 3, 6, 3)

    def test_view(self):
        self.assert_counts(self.explore(0, ENDLESS + "V == x % 4", BEHAVIOUR + "VIEW V"), 4, 5, 4)

    def test_symmetry_takes_the_generated_group(self):
        body = """CONSTANTS A, B
VARIABLES s, t, steps
Init == s = {} /\\ t = {} /\\ steps = 0
Next == /\\ \\/ \\E a \\in A \\ s : s' = s \\cup {a} /\\ t' = t
           \\/ \\E b \\in B \\ t : t' = t \\cup {b} /\\ s' = s
        /\\ steps' = steps + 1
Both == Permutations(A) \\cup Permutations(B)
Sets == <<s, t>>"""
        config = BEHAVIOUR + "CONSTANTS A = {a1, a2, a3} B = {b1, b2}\n"
        self.assertEqual(self.explore(0, body, config)["distinct"], 8 * 4)
        self.assertEqual(self.explore(0, body, config + "SYMMETRY Both")["distinct"], 4 * 3)
        self.assertEqual(self.explore(0, body, config + "SYMMETRY Both VIEW Sets")["distinct"], 12)

    def test_symmetry_must_permute_model_values(self):
        report = self.explore(2, COUNTERS + "S == Permutations({1, 2})", BEHAVIOUR + "SYMMETRY S")
        self.assertIn("permutations of model values", report["error"])

    def test_no_behaviour(self):
        self.assert_counts(self.explore(0, "ASSUME 1 + 1 = 2", ""), 0, 0, 0)


class Violations(ExploreCase):
    def test_invariant_has_a_shortest_path(self):
        body = """VARIABLE x
Init == x \\in {0, 1}
Step == x' = x + 1
Jump == x' = x * 3
Next == Step \\/ Jump
Safe == x # 10"""
        report = self.explore(1, body, BEHAVIOUR + "INVARIANT Safe")
        self.assertEqual((report["kind"], report["name"]), ("invariant", "Safe"))
        self.assert_path(report, "x", [1, 3, 9, 10])
        self.assertEqual([step.get("action") for step in report["counterexample"]],
                         [None, "Jump", "Jump", "Step"])

    def test_initial_state(self):
        report = self.explore(1, ENDLESS + "Safe == x > 0", BEHAVIOUR + "INVARIANT Safe")
        self.assert_path(report, "x", [0])

    def test_state_outside_the_constraint_is_checked(self):
        report = self.explore(1, ENDLESS + "Small == x < 2",
                              BEHAVIOUR + "CONSTRAINT Small INVARIANT Small")
        self.assert_path(report, "x", [0, 1, 2])

    def test_invariant_on_the_level_is_checked_when_no_variable_of_it_changes(self):
        report = self.explore(1, ENDLESS + 'Early == TLCGet("level") < 3',
                              BEHAVIOUR + "INVARIANT Early")
        self.assert_path(report, "x", [0, 1, 2])

    def test_deadlock(self):
        report = self.explore(1, COUNTERS, "SPECIFICATION Spec")
        self.assertEqual(report["kind"], "deadlock")
        self.assertEqual(report["counterexample"][-1]["state"], {"x": 2, "y": 3})

    def test_action_property_on_a_step_to_a_known_state(self):
        body = "VARIABLE x\nInit == x = 0\nNext == x' = (x + 1) % 3\nRises == [][x' > x]_x"
        report = self.explore(1, body, BEHAVIOUR + "PROPERTY Rises")
        self.assertEqual((report["kind"], report["name"]), ("property", "Rises"))
        self.assert_path(report, "x", [0, 1, 2, 0])

    def test_action_property_is_refuted_by_its_unchanged_before_its_quantifier(self):
        body = COUNTERS + """Left(n) == x' = n /\\ UNCHANGED y
Either(n) == IF x > 9 THEN Left(n) ELSE Left(n) \\/ (y' = n /\\ UNCHANGED <<x>>)
Endless == \\E n \\in Nat : Left(n) /\\ UNCHANGED x
Both == [][Endless \\/ \\E n \\in 0..3 : Either(n)]_<<x, y>>
OnlyLeft == [][Endless \\/ \\E n \\in 0..3 : Left(n)]_<<x, y>>"""
        self.explore(0, body, BEHAVIOUR + "PROPERTY Both")
        self.assert_path(self.explore(1, body, BEHAVIOUR + "PROPERTY OnlyLeft"), "y", [0, 1])

    def test_refinement(self):
        self.module("Abstract", ENDLESS + "Spec == Init /\\ [][Next]_x")
        body = COUNTERS + """Sum == INSTANCE Abstract WITH x <- x + y
Twice == INSTANCE Abstract WITH x <- x + 2 * y
Shifted == INSTANCE Abstract WITH x <- x + 1
Good == Sum!Spec
BadStep == Twice!Spec
BadStart == Shifted!Spec"""
        self.explore(0, body, BEHAVIOUR + "PROPERTY Good")
        self.assert_path(self.explore(1, body, BEHAVIOUR + "PROPERTY BadStep"), "y", [0, 1])
        self.assert_path(self.explore(1, body, BEHAVIOUR + "PROPERTY BadStart"), "y", [0])

    def test_assumption(self):
        report = self.explore(1, ENDLESS + "ASSUME Sane == 1 > 2", BEHAVIOUR)
        self.assertEqual((report["kind"], report["name"]), ("assumption", "Sane"))

    def test_assertion(self):
        body = "VARIABLE x\nInit == x = 0\nNext == Assert(x < 2, \"too far\") /\\ x' = x + 1"
        report = self.explore(1, body, BEHAVIOUR)
        self.assertEqual(report["kind"], "assertion")
        self.assertIn("too far", report["message"])
        self.assert_path(report, "x", [0, 1, 2])

    def test_postcondition_shows_how_far_the_search_got(self):
        body = COUNTERS + 'Deep(n) == TLCGet("stats").diameter = n\nSix == Deep(6)\nTen == Deep(10)'
        self.explore(0, body, BEHAVIOUR + "POSTCONDITION Six")
        report = self.explore(1, body, BEHAVIOUR + "POSTCONDITION Ten")
        self.assertEqual(report["kind"], "postcondition")
        self.assertEqual(report["counterexample"][-1]["state"], {"x": 2, "y": 3})

    def test_alias_and_show(self):
        body = ENDLESS + "Safe == x < 500\nShown == [double |-> 2 * x]"
        report = self.explore(1, body, BEHAVIOUR + "INVARIANT Safe ALIAS Shown", "--show", 2)
        self.assert_path(report, "double", [998, 1000])
        self.assertEqual(report["counterexample"][0]["step"], 500)

    def test_text(self):
        body = COUNTERS + 'Safe == x + y < 3 \\/ PrintT("once") = FALSE'
        run = support.monitord("explore", self.model(body, BEHAVIOUR + "INVARIANT Safe"))
        self.assert_exit(run, 1)
        self.assertRegex(run.stdout, r"State 2: IncX at \S*M.tla:6:1\n  x = 1\n\n")
        self.assertRegex(run.stdout, r"State 4: IncY at \S*\n  x = 2\n  y = 1\n")
        self.assertIn("M.tla:10:1: the invariant Safe is violated", run.stdout)
        self.assertEqual(run.stderr.count("once"), 1)


class NestedBoxes(ExploreCase):
    # 0 -> 2 -> 3, and 0 -> 1 -> 2: the state 2 is first reached without passing 1.
    DIAMOND = """VARIABLE x
Init == x = 0
Next == x < 3 /\\ x' \\in IF x = 0 THEN {1, 2} ELSE {x + 1}
"""

    def test_holds(self):
        for formula in ("[](x = 2 => [](x >= 2))", "x = 1 => [](x = 7)",
                        "\\A n \\in 0..3 : [](x # n \\/ [](x >= n))"):
            report = self.explore(0, f"{self.DIAMOND}P == {formula}", BEHAVIOUR + "PROPERTY P")
            self.assert_counts(report, 4, 5, 3)
            self.assertEqual(report["unchecked"], [])

    def test_fails_only_by_the_longer_path(self):
        for formula in ("[](x = 1 => [](x # 3))", "[](x = 1 => [][x' # 3]_x)",
                        "[](IF x = 1 THEN [](x # 3) ELSE TRUE)"):
            report = self.explore(1, f"{self.DIAMOND}P == {formula}", BEHAVIOUR + "PROPERTY P")
            self.assert_path(report, "x", [0, 1, 2, 3])

    def test_trace_spec_that_watches_the_queue(self):
        body = """VARIABLES x, at
Log == <<1, 2, %d, 4>>
Init == x = 0 /\\ at = 1
Next == at <= 4 /\\ x' = x + 1 /\\ x' = Log[at] /\\ at' = at + 1
Matched == [](at <= 4 => [](TLCGet("queue") = 1 \\/ at > 4))"""
        self.explore(0, body % 3, BEHAVIOUR + "PROPERTY Matched")
        self.assert_path(self.explore(1, body % 9, BEHAVIOUR + "PROPERTY Matched"), "at", [1, 2, 3])

    def test_liveness_is_named(self):
        body = self.DIAMOND + "Ends == <>(x = 3) /\\ [](x = 0 => <>(x = 9))"
        self.assertEqual(self.explore(0, body, BEHAVIOUR + "PROPERTY Ends")["unchecked"], ["Ends"])


class Endings(ExploreCase):
    def test_error_has_a_place_and_a_path(self):
        report = self.explore(2, ENDLESS + "Safe == 6 \\div (2 - x) > 0",
                              BEHAVIOUR + "INVARIANT Safe")
        self.assertIn("M.tla:6:", report["error"])
        self.assert_path(report, "x", [0, 1, 2])

    def test_variable_without_a_value(self):
        body = "VARIABLES x, y\nInit == x = 0 /\\ y = 0\nNext == x' = 1"
        self.assertIn("gives y' no value", self.explore(2, body, BEHAVIOUR)["error"])

    def test_registers_and_exit(self):
        body = ENDLESS + """ASSUME TLCSet(1, 0)
Watch == TLCSet(1, TLCGet(1) + x) /\\ TLCSet("exit", x = 4)
Total == TLCGet(1) = 10"""
        report = self.explore(0, body, BEHAVIOUR + "CONSTRAINT Watch POSTCONDITION Total")
        self.assertEqual((report["distinct"], report["queued"]), (5, 1))

    def test_limits_are_inconclusive(self):
        for option, limit in (("--budget", "50ms"), ("--memory", "2M")):
            report = self.explore(3, ENDLESS, BEHAVIOUR, option, limit)
            self.assertIn(option, report["message"])

    def test_progress_on_a_terminal(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        command = [support.MONITORD, "explore", self.model(ENDLESS, BEHAVIOUR), "--budget", "60s"]
        with subprocess.Popen(command, stdout=terminal, stderr=terminal,
                              env={**os.environ, "TERM": "xterm"}) as process:
            line = os.read(screen, 200).decode()
            process.terminate()
        self.assertRegex(line, r"^\d+s: \d+ distinct states")
