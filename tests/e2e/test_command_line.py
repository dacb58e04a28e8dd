"""Help, options, errors, colour and progress."""
import json
import os
import pty
import re
import select
import subprocess

import support

REGISTER = support.MODELS / "Register.tla"
WRITE = {"action": "Write", "args": [1]}
STALE = {"action": "Read", "args": [2]}


class Help(support.TestCase):
    def test_every_command_has_help_with_an_example(self):
        overview = support.monitord("--help")
        self.assert_exit(overview, 0)
        commands = re.findall(r"^  (\w+)  ", overview.stdout, re.MULTILINE)
        self.assertIn("check", commands)
        manual = (support.ROOT / "docs/commands.md").read_text()
        for command in commands:
            with self.subTest(command):
                run = support.monitord(command, "--help")
                self.assert_exit(run, 0)
                self.assertRegex(run.stdout, rf"Example:\n  .*monitord {command} ")
                self.assertIn(f"| `{command} ", manual)
                self.assertLessEqual(max(map(len, run.stdout.splitlines())), 80)

    def test_version(self):
        self.assertRegex(support.monitord("--version").stdout, r"^monitord \S+ \d+\.\d+\.\d+\n$")

    def test_misuse_names_the_cause(self):
        check = ["check", REGISTER, "-"]
        for arguments, words in [
                ([], "Usage:"),
                (["chekc"], "did you mean 'check'?"),
                (["check", REGISTER], "check needs Spec.tla TRACE..."),
                (["lint", REGISTER, "more"], "does not expect 'more'"),
                ([*check, "--keepgoing"], "did you mean --keep-going?"),
                ([*check, "--keep-going=no"], "takes no value"),
                ([*check, "--skew"], "--skew needs a value"),
                ([*check, "--skew", "5"], "--skew: '5' is not a duration"),
                ([*check, "--effort=-1"], "not a whole number"),
                ([*check, "--memory", "99999999999T"], "not a size"),
                ([*check, "--fail-on", "warn"], "not one of violation|warning"),
                (["check", REGISTER, "--", "--json"], "--json: cannot open it"),
                (["check", REGISTER, self.folder], "cannot read it"),
                (["check", "Absent.tla", "-"], "Absent.tla")]:
            with self.subTest(arguments):
                run = support.monitord(*arguments)
                self.assert_exit(run, 2)
                self.assertIn(words, run.stderr)
                self.assertEqual(run.stdout, "")

    def test_an_error_is_json_too(self):
        self.assertIn("--bad", self.check(2, REGISTER, "-", "--bad")["error"])

    def test_output_that_cannot_be_written_is_an_error(self):
        with open("/dev/full", "w") as full:
            run = subprocess.run([support.MONITORD, "check", REGISTER, self.write("t", [WRITE])],
                                 stdout=full, stderr=subprocess.PIPE, timeout=support.TIMEOUT)
        self.assertEqual(run.returncode, 2)


class Options(support.TestCase):
    def test_the_budget_ends_the_search(self):
        trace = self.write("t", [{**WRITE, "acquire": 1, "release": 2}])
        self.assertEqual(self.check(3, REGISTER, trace, "--budget=0")["verdict"], "inconclusive")
        self.check(0, REGISTER, trace, "--budget=1h", "--memory", "64M", "--effort", "1000000")

    def test_files_may_be_elsewhere(self):
        spec = self.write("Mine.tla", "---- MODULE Mine ----\nEXTENDS Register\n====\n")
        trace, config = self.write("t", [WRITE]), ["--config", support.MODELS / "Register.cfg"]
        self.assertIn("Register", self.check(2, spec, trace, *config)["error"])
        self.check(0, spec, trace, *config, "-I", self.folder, f"-I{support.MODELS}")


class Lint(support.TestCase):
    def test_it_lists_actions_guards_and_obligations(self):
        arguments = ["lint", support.MODELS / "PingPong.tla",
                     "--monitor", support.MODELS / "PingPongLive.mon"]
        outline = json.loads(support.monitord(*arguments, "--json").stdout)
        actions = {action["name"]: action for action in outline["actions"]}
        self.assertIn("NodeA", actions["ASend"]["guards"])
        self.assertTrue(actions["ALoss"]["environment"])
        self.assertIn("AllAnswered", [item["name"] for item in outline["obligations"]])
        self.assertRegex(support.monitord(*arguments).stdout, r"(?s)ASend .* guards .*AllAnswered")

    def test_it_checks_log_statements(self):
        run = support.monitord("lint", REGISTER, "--monitor", self.write("M.mon", "LOG nod x\n"))
        self.assert_exit(run, 2)
        self.assertIn("M.mon:1:5", run.stderr)

    def test_parse_only_reads_one_file(self):
        sound = self.write("A.tla", "---- MODULE A ----\nEXTENDS Absent\nX == y\n====\n")
        self.assert_exit(support.monitord("lint", "--parse-only", sound), 0)
        self.assert_exit(support.monitord("lint", sound), 2)
        run = support.monitord("lint", "--parse-only",
                               self.write("B.tla", "---- MODULE B ----\nX == )\n====\n"))
        self.assert_exit(run, 2)
        self.assertRegex(run.stderr, r"B\.tla:2:6: .*\n.*X == \)\n.*\^")


class Terminal(support.TestCase):
    def start(self, **environment):
        """Start `check -` with its output on a terminal."""
        self.screen, terminal = pty.openpty()
        self.addCleanup(os.close, self.screen)
        self.shown = b""
        process = subprocess.Popen([support.MONITORD, "check", REGISTER, "-"], bufsize=0,
                                   stdin=subprocess.PIPE, stdout=terminal, stderr=terminal,
                                   env={**os.environ, "TERM": "xterm", "NO_COLOR": "",
                                        **environment})
        self.addCleanup(os.close, terminal)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        self.addCleanup(process.stdin.close)
        return process

    def shows(self, words):
        while select.select([self.screen], [], [], 0)[0]:
            self.shown += os.read(self.screen, 4096)
        return words in self.shown

    def finish(self, process, events):
        process.stdin.write(support.json_lines(events).encode())
        process.stdin.close()
        support.wait_until(lambda: self.shows(b"Never taken"), "the summary")
        return self.shown

    def test_colour_is_for_terminals_that_want_it(self):
        self.assertIn(b"\x1b[1;31mviolation", self.finish(self.start(), [STALE]))
        self.assertNotIn(b"\x1b", self.finish(self.start(NO_COLOR="1"), [STALE]))
        self.assertNotIn("\x1b", support.monitord("check", REGISTER,
                                                  self.write("t", [STALE])).stdout)

    def test_a_trace_cannot_command_the_terminal(self):
        for event in [{**STALE, "node": "\x1b[2J", "at": "\x1b[2J"}, {"action": "\x1b[2J"}]:
            run = support.monitord("check", REGISTER, self.write("t", [event]))
            self.assertIn("[2J", run.stdout + run.stderr)
            self.assertNotIn("\x1b", run.stdout + run.stderr)

    def test_a_long_check_shows_progress_and_then_clears_it(self):
        process = self.start()

        def feed_and_look():
            process.stdin.write(support.json_lines([WRITE] * 256).encode())
            return self.shows(b"\rreading: line ")
        support.wait_until(feed_and_look, "progress")
        self.assertIn(b"\r\x1b[K\x1b[1;32mconforms", self.finish(process, []))
