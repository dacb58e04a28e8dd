"""Our memcached server, in its three modes."""
import select
import subprocess

from caches import CacheStudy
from study import RUNS, SOAK, SYSTEMS
from support import TIMEOUT, wait_until

FOLDER = SYSTEMS / "memcached"


class Server(CacheStudy):
    spec = FOLDER / "Memcached.tla"

    def begin(self, mode, fault="none", *arguments, guards=None):
        self.daemon = self.watch("--monitor", FOLDER / f"{guards or mode}.mon", *arguments)
        self.server, self.port = self.start_server(self.daemon, "--mode", mode, "--fault", fault)

    def end(self, *connections):
        for connection in connections:
            connection.link.close()
        self.server.terminate()
        self.finish(self.server)


class Correct(Server):
    def test_each_mode_conforms(self):
        requests = 2000 if SOAK else 50
        for mode in "serial", "mutex", "buckets":
            self.begin(mode)
            self.finish(self.start_client(None, self.port, "--basic", "--connections", 16,
                                          "--requests", requests))
            self.end()
            self.assertEqual(self.assert_conforms(self.daemon)["sections"], 5 * 16 * requests)

    def tool(self, name, *arguments):
        return subprocess.run([name, f"--servers=127.0.0.1:{self.port}", *arguments], check=False,
                              cwd=self.folder, capture_output=True, timeout=TIMEOUT)

    def test_libmemcacheds_tools_can_use_it(self):
        self.begin("buckets")
        content = bytes(range(256)) * 1000
        self.write("picture", content)
        self.assertEqual(self.tool("memccp", "picture").returncode, 0)
        self.assertEqual(self.tool("memccat", "--file=copy", "picture").returncode, 0)
        self.assertEqual((self.folder / "copy").read_bytes(), content)
        self.assertEqual(self.tool("memcrm", "picture").returncode, 0)
        self.assertEqual(self.tool("memccat", "picture").returncode, 1)
        for test in "set", "get", "mget":
            slap = self.tool("memcslap", f"--test={test}", "--concurrency=4", "--execute-number=50")
            self.assertEqual((slap.returncode, slap.stderr), (0, b""))
        self.end()
        self.assert_conforms(self.daemon, 5 * 3 * 4 * 50)

    def test_pipelines_and_bad_requests(self):
        self.begin("mutex")
        client = self.connect(self.port)
        client.send("set a 7 0 1 noreply", "x", "set \xe9 0 0 0", "", "stats", "", "get", "delete",
                    "get " + "k" * 251, "get a b \xe9", "delete a noreply", "delete a",
                    "set a 0 0 1", "too long")
        bad = "CLIENT_ERROR bad command line format"
        expected = ["STORED", "ERROR", "ERROR", bad, bad, bad, "VALUE a 7 1", "x", "VALUE \xe9 0 0",
                    "", "END", "NOT_FOUND", "CLIENT_ERROR bad data chunk"]
        self.assertEqual([client.read_line() for _ in expected], expected)
        self.end(client)
        self.assertEqual(self.assert_conforms(self.daemon, 1)["coverage"]["Process"], 7)

    def test_it_runs_erased(self):
        _, port = self.start_server(None, program="memcached_server_erased")
        client = self.connect(port)
        self.assertEqual(client.ask("set a 0 0 1", "x"), "STORED")
        self.assertEqual(client.ask("get a"), "VALUE a 0 1")

    def test_the_specification_at_a_small_size(self):
        self.assertGreater(self.explore("--config", FOLDER / "Small.cfg")["distinct"], 1000)


class Faults(Server):
    def each_run(self, *arguments, **options):
        """Start afresh, and yield a connection."""
        for _ in range(RUNS):
            self.begin(*arguments, **options)
            yield self.connect(self.port)

    def first_violation(self, *connections):
        self.end(*connections)
        return self.violations(self.daemon)[0]

    def test_a_mutex_released_early(self):
        for reader in self.each_run("mutex", "early-unlock"):
            writer = self.connect(self.port)
            reader.send("get a")
            while not select.select([reader.link], [], [], 0.005)[0]:
                self.assertEqual(writer.ask("set b 0 0 1", "x"), "STORED")
            finding = self.first_violation(reader, writer)
            self.assertEqual((finding["kind"], finding["name"], finding["guard"]),
                             ("guard", "Process", "Storage"))
            self.assertEqual(finding["other"]["action"], "Process")
            self.assertRegex(finding["other"]["at"], r"^connection\.c:\d+$")
            self.assertNotEqual(finding["section"]["args"], finding["other"]["args"])

    def test_the_wrong_buckets_lock(self):
        for client in self.each_run("buckets", "wrong-bucket"):
            client.ask("set a 0 0 1", "x")
            self.assertEqual(client.ask("delete a"), "DELETED")
            finding = self.first_violation(client)
            self.assertEqual((finding["kind"], finding["name"]), ("guard", "Process"))
            self.assertRegex(finding["message"], 'needs .*"Bucket", 140.* opened .*"Bucket", 199')

    def test_threads_where_the_guards_allow_one_connection(self):
        for client in self.each_run("mutex", guards="serial"):
            client.ask("get a")
            finding = self.first_violation(client)
            self.assertEqual((finding["kind"], finding["name"]), ("guard", "Receive"))
            self.assertIn('"Server"', finding["message"])

    def test_a_claim_finds_a_stale_item_before_any_client_can_see_it(self):
        for client in self.each_run("buckets", "duplicate"):
            client.ask("set a 0 0 3", "old")
            client.ask("set a 0 0 3", "new")
            self.assertEqual([client.ask("get a"), client.read_line()], ["VALUE a 0 3", "new"])
            finding = self.first_violation(client)
            self.assertEqual((finding["kind"], finding["name"]), ("claim", "Process"))
            values = finding["reason"]["values"]
            self.assertEqual((values["v"], values["Lookup(k)"]), ("0:old", "0:new"))
            self.assertIn("when the guard was last closed", finding["claim_history"])

    def test_without_claims_the_stale_item_shows_when_it_comes_back(self):
        for client in self.each_run("serial", "duplicate"):
            client.ask("set a 0 0 3", "old")
            client.ask("set a 0 0 3", "new")
            client.ask("delete a")
            client.ask("get a")
            finding = self.first_violation(client)
            self.assertEqual((finding["kind"], finding["name"]), ("next", "Process"))
            self.assertIn({"path": "held[1].value", "expected": "Nothing", "reported": "0:old"},
                          finding["reason"]["differences"])

    def overdue_second_command(self):
        """A command is five steps, so the seventh is the second Receive."""
        warnings = self.daemon.findings(kind="obligation", status="open")
        return next((each for each in warnings if each["raised"]["step"] == 7), None)

    def test_a_mutex_never_released(self):
        for client in self.each_run("mutex", "no-unlock", "--horizon", "300ms"):
            client.send("delete a", "get a")
            finding = wait_until(self.overdue_second_command, "the get to be overdue")
            self.assertEqual((finding["name"], finding["raised"]["action"], finding["awaited"]),
                             ("Answered", "Receive", 'phase[c] = "idle"'))
            self.server.kill()
            self.daemon.stop()
            self.assertEqual(self.daemon.findings(severity="violation"), [])
