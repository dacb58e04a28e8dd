"""serve --options FILE"""
import signal

from daemon import REGISTER, Daemon, DaemonCase, step
from support import monitord

SOUND = f"spec = {REGISTER}\nlisten = unix:a.sock\n"


class OptionsFile(DaemonCase):
    def serve_from(self, content, *arguments, db="a.db"):
        daemon = Daemon(["--options", self.write("options", content), *arguments],
                        self.folder / db, cwd=self.folder)
        self.addCleanup(daemon.end, signal.SIGKILL)
        daemon.await_ready()
        return daemon

    def test_a_daemon_runs_from_the_file_alone(self):
        daemon = self.serve_from(
            f"\ufeff# Ours\r\n{SOUND}\r\n  --listen tcp:127.0.0.1:0  # any port\r\n"
            'db = "a 1.db"\nfresh\ninsecure = no\nlateness=50ms', db="a 1.db")
        addresses = daemon.announced("listening on ")
        self.assertEqual([address.split(":")[0] for address in addresses], ["unix", "tcp"])
        daemon.connect("a", addresses[1]).finish(step("Read", 2))
        daemon.await_finding(kind="next")

    def test_the_command_line_wins(self):
        daemon = self.serve_from("spec = Absent.tla\nlisten = unix:a.sock\ndb = other.db\n",
                                 REGISTER, "--listen", "unix:b.sock", "--db", "a.db")
        self.assertEqual(daemon.announced("listening on "), ["unix:b.sock"])
        self.assertEqual([path.name for path in self.folder.glob("*.db")], ["a.db"])

    def test_an_error_names_its_place(self):
        for line, place, words in [
                ("latenes = 1s", "3:1", "did you mean --lateness?"),
                ("lateness = 5", "3:12", "'5' is not a duration"),
                ("db =", "3:5", "needs a value"),
                ("fresh = maybe", "3:9", "neither true nor false"),
                ("spec = Other.tla", "3:1", "already given on line 1"),
                ("options = more", "3:1", "cannot name another"),
                ("[serve]", "3:1", "no sections"),
                ("db: a.db", "3:3", "expected name = value"),
                ('db = "a.db', "3:6", "not closed"),
                ("db = \u201ca.db\u201d", "3:6", "plain quote"),
                ("db = a.db --fresh", "3:11", "a line of its own"),
                ("db = a.db \\", "3:11", "cannot be continued"),
                ("listen = nowhere", "3", "is not an address")]:
            with self.subTest(line):
                self.write("options", f"{SOUND}{line}\n")
                run = monitord("serve", "--options", "options", cwd=self.folder)
                self.assert_exit(run, 2)
                self.assertIn(f"options:{place}:", run.stderr)
                self.assertIn(words, run.stderr)

    def test_what_is_missing_is_named(self):
        for path, words in (self.write("empty", ""), "spec = Spec.tla"), ("absent", "absent"):
            run = monitord("serve", "--options", path, cwd=self.folder)
            self.assert_exit(run, 2)
            self.assertIn(words, run.stderr)
