"""Debian's memcached, unmodified, as an instrumented client sees it."""
import getpass
import os
import signal

from caches import CacheStudy
from study import RUNS, SOAK, SYSTEMS
from support import TIMEOUT, wait_until

FOLDER = SYSTEMS / "memcached-client"
EVICTING = "--config", FOLDER / "Evicting.cfg", "--monitor", FOLDER / "Evicting.mon"
FEW = "--connections", 4, "--requests", 200, "--keys", 32, "--run", 1


class Client(CacheStudy):
    spec = FOLDER / "Item.tla"

    def start_memcached(self):
        """Given the port -1, it picks a free one and writes that to a file."""
        ports = self.folder / "ports"
        ports.unlink(missing_ok=True)
        memcached = self.launch(
            None, "memcached", "--listen=127.0.0.1", "--port=-1", "--disable-evictions",
            f"--user={getpass.getuser()}", env={**os.environ, "MEMCACHED_PORT_FILENAME": ports})
        wait_until(ports.exists, "memcached to listen")
        return memcached, int(ports.read_text().split()[-1])

    def test_it_conforms(self):
        daemon, requests = self.watch(), 10_000 if SOAK else 200
        self.finish(self.start_client(daemon, self.start_memcached()[1], "--requests", requests))
        self.assertEqual(self.assert_conforms(daemon)["sections"], 32 * requests)

    def test_it_conforms_with_every_connection_on_two_keys(self):
        daemon = self.watch()
        self.finish(self.start_client(daemon, self.start_memcached()[1], "--connections", 8,
                                      "--keys", 2, "--requests", 15_000 if SOAK else 200))
        self.assert_conforms(daemon)

    def test_requests_that_time_out_may_take_effect_later(self):
        daemon, (memcached, port) = self.watch(), self.start_memcached()
        memcached.send_signal(signal.SIGSTOP)
        os.waitpid(memcached.pid, os.WUNTRACED)
        client = self.start_client(daemon, port, *FEW, "--connections", 16, "--timeout", 50)
        self.assertRegex(client.communicate(timeout=TIMEOUT)[0], "^0 operations")
        memcached.send_signal(signal.SIGCONT)
        self.finish(self.start_client(daemon, port, *FEW))
        self.assertEqual(self.assert_conforms(daemon, 1)["sections"], 16 + 800)

    def flush_between_two_clients(self, daemon):
        memcached, port = self.start_memcached()
        self.finish(self.start_client(daemon, port, *FEW))
        self.assertEqual(self.connect(port).ask("flush_all"), "OK")
        self.finish(self.start_client(daemon, port, *FEW))
        memcached.kill()

    def test_a_flush_that_nobody_reported_is_a_violation(self):
        for daemon in self.runs():
            self.flush_between_two_clients(daemon)
            finding = self.violations(daemon)[0]
            self.assertEqual(finding["kind"], "next")
            self.assertRegex(finding["message"], "in the model, but was reported as (null|FALSE)")

    def test_where_evictions_are_allowed_they_are_inferred(self):
        daemon = self.watch(*EVICTING)
        self.flush_between_two_clients(daemon)
        self.assertIn(self.assert_conforms(daemon, 1)["coverage"]["Evict"], range(1, 33))

    def test_a_deleted_item_that_comes_back_is_caught_from_outside(self):
        _, port = self.start_server(None, "--fault", "duplicate")
        for run in range(RUNS):
            daemon = self.watch(*EVICTING)
            self.finish(self.start_client(daemon, port, *FEW, "--basic", "--run", run + 1))
            finding = self.violations(daemon)[0]
            self.assertEqual(finding["kind"], "next")
            self.assertRegex(finding["instance"], f"^run{run + 1}:")
            self.assertIn(finding["name"], ("Get", "Delete"))

    def test_it_runs_erased(self):
        client = self.start_client(None, self.start_memcached()[1], *FEW,
                                   program="memcached_client_erased")
        self.assertRegex(self.finish(client), "^800 operations")

    def test_the_specification_at_a_small_size(self):
        self.assertEqual(self.explore("--config", FOLDER / "Small.cfg")["distinct"], 6)
