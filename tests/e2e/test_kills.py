"""kill -9 at seeded moments, under load from the client library."""
import os
import random
import subprocess
import time

from daemon import DaemonCase
from support import BIN, MODELS, ROOT, TIMEOUT, wait_until

KILLS = 50
# The nodes wait when these are full, so even a slow daemon is never far behind them.
SMALL_BUFFERS = {**os.environ, "GHOSTLOCK_OPTIONS": "buffer=256k,journal=1m"}


class Kills(DaemonCase):
    def start_again(self):
        return self.start(ROOT / "models/pingpong/PingPong.tla", "--lateness", "500ms",
                          "--monitor", MODELS / "PingPong.mon", "--horizon", "1h",
                          "--checkpoint-every", "64K", "--drain", "60s")

    def test_nothing_acknowledged_is_lost_and_a_fault_is_stored_once(self):
        chance = random.Random(6)
        daemon = self.start_again()
        daemon.await_ready()
        with subprocess.Popen([BIN / "pingpong", "--to", daemon.address, "--rounds", "100000000",
                               "--loss", "10", "--fault", "stale"], stdout=subprocess.DEVNULL,
                              stderr=subprocess.DEVNULL, env=SMALL_BUFFERS) as nodes:
            try:
                for kill in range(KILLS):
                    if kill % 5 == 0:
                        self.await_progress(daemon)
                    elif kill % 5 != 1:  # or else it dies while it starts and resumes
                        daemon.await_ready()
                    time.sleep(chance.uniform(0, 0.06))  # the moment of the kill
                    daemon.kill()
                    daemon = self.start_again()
                self.await_progress(daemon)
            finally:
                nodes.terminate()
            self.assertEqual(nodes.wait(TIMEOUT), 0)
        summary = daemon.stop()
        # A node that backs off for long enough is silent, until it speaks again.
        findings = [f for f in daemon.findings()
                    if f.get("cause") != "silent node" or f["status"] == "open"]
        self.assertEqual([(f["kind"], f["node"], f["status"], f["count"]) for f in findings],
                         [("next", "a", "open", 1)], [f["message"] for f in findings])
        self.assertEqual((summary["lost"], summary["unchecked"]), (0, 0))
        self.assertGreater(summary["coverage"]["ARecv"], 1000)
        self.assertEqual(daemon.query("SELECT count(*) FROM runs"), [(1,)])

    def await_progress(self, daemon):
        """Until this life of the daemon has committed more than its start would."""
        daemon.await_ready()
        (last,), = daemon.query("SELECT coalesce(max(id), 0) FROM batch_rows")
        wait_until(lambda: daemon.query("SELECT 1 FROM batch_rows WHERE id > ?", last + 2),
                   "the nodes to connect again")
