"""Who may talk to the daemon: tokens, TLS, and the rules of its HTTP server."""
import contextlib
import http.client
import socket
import ssl
import subprocess
import warnings
from urllib.parse import urlsplit

from daemon import REGISTER, DaemonCase, Node, step
from support import MONITORD, TIMEOUT, certify, monitord

API = ["status", "findings", "findings/1", "nodes", "coverage", "obligations", "guards",
       "instances", "state"]


class AccessCase(DaemonCase):
    def setUp(self):
        super().setUp()
        self.token = self.write("token", "\ufeffopen sesame\r\n")
        self.trace = self.write("t.ndjson", [step("Write", 1, 10, node="a")])

    def certify(self, name, subject="IP:127.0.0.1", curve="P-256"):
        certificate, key = certify(self.folder, name, subject, curve)
        return certificate, ("--tls-cert", certificate, "--tls-key", key)


class Sockets(AccessCase):
    def test_beyond_loopback_it_needs_a_token_and_tls(self):
        _, tls = self.certify("daemon")
        token = ("--token-file", self.token)
        # The port is taken, so what passes the rules fails to bind, and nothing is ever exposed.
        with socket.create_server(("127.0.0.1", 0)) as taken:
            anywhere = f"0.0.0.0:{taken.getsockname()[1]}"
            for words, options in [
                    ("--token-file", ["--listen", f"tcp:{anywhere}"]),
                    ("--token-file", ["--listen", f"tcp:{anywhere}", "--insecure"]),
                    ("--token-file", ["--listen", f"tls:{anywhere}", *tls]),
                    ("--token-file", ["--http", anywhere]),
                    ("needs TLS", ["--listen", f"tcp:{anywhere}", *token, *tls]),
                    ("needs TLS", ["--http", anywhere, *token]),
                    ("--tls-cert", ["--listen", f"tls:{anywhere}", *token]),
                    ("in use", ["--listen", f"tcp:{anywhere}", *token, "--insecure"]),
                    ("in use", ["--listen", f"tls:{anywhere}", *token, *tls]),
                    ("in use", ["--http", anywhere, *token, *tls])]:
                with self.subTest(options):
                    self.refuses_to_serve(words, REGISTER, *options)

    def test_bad_secrets_are_refused(self):
        certificate, _ = self.certify("daemon")
        _, (*_, other_key) = self.certify("other")
        self.refuses_to_serve("one line", REGISTER, "--token-file", self.write("blank", " \n"))
        self.refuses_to_serve("other.key", REGISTER, "--tls-cert", certificate,
                              "--tls-key", other_key)
        locked = self.folder / "locked.key"
        subprocess.run(["openssl", "pkey", "-in", self.folder / "daemon.key", "-aes128", "-passout",
                        "pass:sesame", "-out", locked], check=True, timeout=TIMEOUT)
        self.refuses_to_serve("no passphrase", REGISTER, "--tls-cert", certificate,
                              "--tls-key", locked)

    def test_only_a_name_is_sent_as_the_servers_name(self):
        _, (_, certificate, _, key) = self.certify("peer", "IP:127.0.0.1,DNS:localhost")
        context, names = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), []
        context.load_cert_chain(certificate, key)
        context.sni_callback = lambda _link, name, _context: names.append(name)
        with socket.create_server(("127.0.0.1", 0)) as server:
            server.settimeout(TIMEOUT)
            for host in "127.0.0.1", "localhost":
                with subprocess.Popen([MONITORD, "send", self.trace, "--tls-ca", certificate,
                                       "--to", f"tls:{host}:{server.getsockname()[1]}"],
                                      stderr=subprocess.DEVNULL):
                    context.wrap_socket(server.accept()[0], server_side=True).close()
        self.assertEqual(names, [None, "localhost"])

    def test_only_those_with_the_token_leave_a_trace(self):
        daemon = self.serve(REGISTER, "--token-file", self.token)
        for first in (step("Read", 5, 0), {"type": "hello", "token": "open sesam"}):
            stranger = daemon.connect("a")
            stranger.write(first, step("Read", 5, 0))
            self.assertIn("token", stranger.answer()["reason"])
        for encoding in ("protobuf", "json"):
            for options in ([], ["--token-file", self.write("wrong", "open sesame!")]):
                run = monitord("send", self.trace, "--to", daemon.address, "--encoding", encoding,
                               *options)
                self.assert_exit(run, 2)
                self.assertIn("token", run.stderr)
        daemon.send(self.trace, "--token-file", self.token)
        daemon.connect("b").finish({"type": "hello", "token": "open sesame"}, step("Read", 1, 20))
        self.assertEqual(daemon.stop()["sections"], 2)
        self.assertEqual(daemon.findings(), [])

    def test_tls_carries_both_encodings_and_the_certificate_is_verified(self):
        certificate, tls = self.certify("daemon")
        daemon = self.serve(REGISTER, "--listen", "tls:127.0.0.1:0", "--token-file", self.token,
                            *tls)
        address = daemon.announced("listening on ")[1]
        for authority, to in [(self.certify("other")[0], address),
                              (certificate, address.replace("127.0.0.1", "localhost"))]:
            run = monitord("send", self.trace, "--to", to, "--tls-ca", authority)
            self.assert_exit(run, 2)
            self.assertIn("certificate verify failed", run.stderr)
        self.assert_exit(monitord("send", self.trace, "--to", address.replace("tls", "tcp", 1)), 2)
        for start, encoding in ((0, "protobuf"), (100000, "json")):
            trace = self.write("long.ndjson", [step("Write", i, start + 10 * i, node=i % 2)
                                               for i in range(5000)])
            self.assert_exit(monitord("send", trace, "--to", address, "--tls-ca", certificate,
                                      "--token-file", self.token, "--encoding", encoding), 0)
        context = ssl.create_default_context(cafile=certificate)
        node = Node(context.wrap_socket(daemon.dial(address), server_hostname="127.0.0.1"), "py")
        self.addCleanup(node.close)
        node.say({"type": "hello", "token": "open sesame"}, step("Read", 4999, 200000))
        self.assertEqual(daemon.stop()["sections"], 10001)
        self.assertEqual(daemon.findings(), [])


class Http(AccessCase):
    def test_health_is_the_daemons_own(self):
        daemon = self.serve(REGISTER, "--http", "127.0.0.1:0")
        stuck = daemon.connect(address="tcp:" + urlsplit(daemon.url).netloc)
        stuck.link.sendall(b"GET /healthz HTTP/1.1\r\nHost: loc")
        daemon.connect("a").finish(step("Read", 5, 0))
        daemon.await_finding(kind="next")
        self.assertEqual(daemon.get("/healthz"), (200, b"ok\n"))
        self.assertEqual(daemon.get("/nothing")[0], 404)
        self.assertEqual(daemon.get("/healthz", "POST")[0], 405)
        daemon.stop()

    def test_other_web_pages_are_kept_out(self):
        daemon = self.serve(REGISTER, "--http", "127.0.0.1:0")
        for status, headers in [(403, {"Host": "page.example"}),
                                (403, {"Host": "127.0.0.1.example"}),
                                (403, {"Host": "127.100.100.100.example"}),
                                (403, {"Origin": "http://page.example"}), (403, {"Origin": "null"}),
                                (200, {"Host": "localhost:1", "Origin": "http://localhost:1"})]:
            for path in ("/healthz", "/", "/api/findings", "/api/status"):
                self.assertEqual(daemon.get(path, **headers)[0], status, (path, headers))

    def test_the_token_and_tls_guard_all_but_the_health_check_and_the_empty_page(self):
        certificate, tls = self.certify("daemon")
        daemon = self.serve(REGISTER, "--http", "127.0.0.1:0", "--token-file", self.token, *tls)
        self.assertRegex(daemon.url, "^https://")
        context = ssl.create_default_context(cafile=certificate)
        for status, path, token in [(200, "/healthz", ""), (401, "/other", "open"),
                                    (404, "/other", "open sesame"), (200, "/", ""),
                                    *[(401, f"/api/{name}", "") for name in API],
                                    (200, "/api/findings", "open sesame"),
                                    (200, "/api/status", "open sesame")]:
            self.assertEqual(daemon.get(path, context=context,
                                        Authorization=f"Bearer {token}")[0], status)
        daemon.stop()

    def test_tls_is_1_2_or_later_as_on_the_socket(self):
        certificate, tls = self.certify("daemon")
        daemon = self.serve(REGISTER, "--http", "127.0.0.1:0", *tls)
        context = ssl.create_default_context(cafile=certificate)
        context.set_ciphers("DEFAULT:@SECLEVEL=0")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            context.minimum_version = ssl.TLSVersion.TLSv1
            context.maximum_version = ssl.TLSVersion.TLSv1_1
        with self.assertRaises((ssl.SSLError, ConnectionError)):
            daemon.get("/healthz", context=context)
        context.maximum_version = ssl.TLSVersion.TLSv1_2
        self.assertEqual(daemon.get("/healthz", context=context)[0], 200)

    def test_one_connection_serves_a_head_and_a_get_with_a_body(self):
        daemon = self.serve(REGISTER, "--http", "127.0.0.1:0")
        link = http.client.HTTPConnection(urlsplit(daemon.url).netloc, timeout=TIMEOUT)
        with contextlib.closing(link):
            for method, body, answer in [("HEAD", None, b""), ("GET", "{}", b"ok\n")]:
                link.request(method, "/healthz", body)
                response = link.getresponse()
                self.assertEqual((response.status, response.read(), response.will_close),
                                 (200, answer, False), method)

    def test_a_key_that_only_the_socket_can_use_is_refused_with_the_reason(self):
        """The socket has OpenSSL, and HTTP has GnuTLS, which lacks this curve."""
        _, tls = self.certify("daemon", curve="secp256k1")
        self.refuses_to_serve("GnuTLS", REGISTER, "--http", "127.0.0.1:0", *tls)
