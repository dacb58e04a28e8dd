"""Credentials and TLS towards NATS, and what a cluster refuses."""
import json
import select
import socket

from daemon import REGISTER, step
from members import ClusterCase
from nkeys import Key
from support import MODELS, TIMEOUT, certify, monitord


class AccessCase(ClusterCase):
    def refuses(self, words, *arguments, spec=REGISTER):
        run = monitord("serve", spec, *self.nats.options, "--replicas", 1, *arguments)
        self.assert_exit(run, 2)
        self.assertIn(words, run.stderr)
        self.assertNotIn("sesame", run.stderr)

    def assert_works(self, *options):
        daemon = self.daemon("one", "--partitions", 1, "--lateness", "10ms", *options)
        self.relay("relay", *options).connect("a").finish(step("Read", 2, 10))
        daemon.await_finding(kind="next", node="a")


class Credentials(AccessCase):
    def setUp(self):
        super().setUp()
        self.right, self.wrong = self.write("right", "sesame\n"), self.write("wrong", "sesame?\n")

    def test_a_token(self):
        self.start_nats(settings="authorization {token: sesame}")
        self.refuses("Authorization Violation")
        self.refuses("Authorization Violation", "--nats-token-file", self.wrong)
        self.refuses("absent: No such file", "--nats-token-file", self.folder / "absent")
        self.assert_works("--nats-token-file", self.right)

    def test_a_user_and_a_password(self):
        self.start_nats(settings="authorization {user: ali, password: sesame}")
        user = ("--nats-user", "ali")
        self.refuses("go together", *user)
        self.refuses("exclude", *user, "--nats-password-file", self.right,
                     "--nats-token-file", self.right)
        self.refuses("Authorization Violation", *user, "--nats-password-file", self.wrong)
        self.assert_works(*user, "--nats-password-file", self.right)

    def test_a_jwt_and_its_key(self):
        operator, system, account, user, stranger = (Key(kind, self.folder) for kind in "OAAUU")
        unlimited = dict.fromkeys(("subs", "data", "payload"), -1)
        limits = {**unlimited, "conn": -1, "disk_storage": -1, "streams": -1}
        accounts = {system.public: operator.vouch(system, type="account"),
                    account.public: operator.vouch(account, type="account", limits=limits)}
        self.start_nats(settings=f'operator: "{operator.vouch(operator, type="operator")}"\n'
                        f"system_account: {system.public}\nresolver: MEMORY\n"
                        f"resolver_preload: {json.dumps(accounts)}")
        jwt = account.vouch(user, type="user", **unlimited)
        self.refuses("Authorization Violation",
                     "--nats-creds", self.write("stolen.creds", stranger.credentials(jwt)))
        self.assert_works("--nats-creds", self.write("user.creds", user.credentials(jwt)))


class Tls(AccessCase):
    def start_with_tls(self, subject, more=""):
        self.authority, key = certify(self.folder, "nats", subject)
        self.start_nats(settings=f'tls {{cert_file: "{self.authority}", key_file: "{key}", '
                        f"timeout: 30, {more}}}")

    def test_each_side_shows_its_certificate(self):
        certificate, key = certify(self.folder, "client")
        self.start_with_tls("IP:127.0.0.1", f'verify: true, ca_file: "{certificate}"')
        shown = ("--nats-cert", certificate, "--nats-key", key)
        self.refuses("SSL handshake", *shown)
        self.refuses("SSL handshake", *shown, "--nats-ca", certificate)
        self.refuses("cannot connect", "--nats-ca", self.authority)
        self.assert_works(*shown, "--nats-ca", self.authority)

    def test_the_certificate_must_name_the_server(self):
        self.start_with_tls("DNS:elsewhere.invalid")
        self.refuses("mismatch", "--nats-ca", self.authority)

    def test_it_is_not_given_up_unasked(self):
        self.start_nats()
        port = self.nats.all[0].port
        self.refuses("cannot connect", "--nats", f"tls://127.0.0.1:{port}")
        # This address counts as beyond loopback, but could only lead to the test's own server.
        self.refuses("needs TLS", "--nats", f"nats://ali:sesame@0.0.0.0:{port}")


class Advertised(AccessCase):
    """A server names its peers, which may be beyond loopback though it is not."""

    def calls_on_a_peer(self, *options):
        with socket.create_server(("127.0.0.1", 0)) as named, \
                socket.create_server(("127.0.0.1", 0)) as peer:
            own, other = (f"127.0.0.1:{each.getsockname()[1]}" for each in (named, peer))
            info = json.dumps({"max_payload": 1 << 20, "headers": True, "proto": 1,
                               "connect_urls": [own, other]})
            self.launch("relay", "relay", "--nats", f"nats://{own}",
                        "--listen", f"unix:{self.folder}/socket", *options)
            link, _ = self.accept([named])
            with link, link.makefile("rb") as lines:
                link.sendall(f"INFO {info}\r\n".encode())
                self.assertIn(b"PING\r\n", lines)
                link.sendall(b"PONG\r\n")
            # libnats goes round all the servers that it knows.
            called = []
            for _ in range(2):
                link, listener = self.accept([named, peer])
                link.close()
                called.append(listener)
            return peer in called

    def accept(self, listeners):
        ready, _, _ = select.select(listeners, [], [], TIMEOUT)
        self.assertTrue(ready, "nobody called")
        link, _ = ready[0].accept()
        link.settimeout(TIMEOUT)
        return link, ready[0]

    def test_a_peer_is_not_called_in_the_clear(self):
        self.assertFalse(self.calls_on_a_peer())

    def test_unless_tls_is_waived(self):
        self.assertTrue(self.calls_on_a_peer("--insecure"))


class Refusals(AccessCase):
    def test_a_daemon_must_fit_the_cluster(self):
        self.start_nats()
        self.refuses("add --replicas 1", "--replicas", 3)
        self.refuses("--listen belongs there", "--listen", f"unix:{self.folder}/socket")
        url = self.nats.all[0].url
        self.refuses("repeat --nats", "--nats", f"{url},{url}")
        self.refuses("--cluster takes", "--cluster", "a.b")
        self.daemon("one", "--partitions", 2).stop()
        self.refuses("another model", spec=MODELS / "Bank.tla")
        self.refuses("has 2 partitions, not 3", "--partitions", 3)
        self.refuses("another cluster", "--cluster", "second", "--db", self.folder / "one.db")
