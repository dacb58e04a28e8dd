"""What the end-to-end tests share: where things are, and how to run monitord."""
import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from waiting import TIMEOUT, wait_until  # noqa: F401

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("GHOSTLOCK_BUILD", ROOT / "build")).resolve()
BIN = BUILD / "bin"
MONITORD = BIN / "monitord"
CASES = ROOT / "tests" / "cases"
MODELS = CASES / "models"


def build_setting(name):
    """The value of a variable in the build's CMake cache."""
    return re.search(rf"^{name}:\w+=(.*)", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE)[1]


# What links a program with this build's client library.
COMPILER = [build_setting("CMAKE_C_COMPILER"),
            *(f"-fsanitize={name}" for name in build_setting("GHOSTLOCK_SANITIZE").split())]


def monitord(*arguments, stdin="", **options):
    """Run monitord to its end. The result has returncode, and stdout and stderr as text."""
    data = stdin if isinstance(stdin, bytes) else stdin.encode()
    run = subprocess.run([MONITORD, *map(str, arguments)], input=data, capture_output=True,
                         timeout=TIMEOUT, check=False, **options)
    run.stdout, run.stderr = run.stdout.decode(), run.stderr.decode()
    if "Sanitizer" in run.stderr or "runtime error:" in run.stderr:
        raise AssertionError(run.stderr)
    return run


def json_lines(events):
    return "".join(json.dumps(event) + "\n" for event in events)


def certify(folder, name, subject="IP:127.0.0.1", curve="P-256"):
    """Make a self-signed certificate. Return its file and its key's."""
    certificate, key = folder / f"{name}.pem", folder / f"{name}.key"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    f"ec_paramgen_curve:{curve}", "-nodes", "-subj", f"/CN={name}", "-addext",
                    f"subjectAltName={subject}", "-out", certificate, "-keyout", key],
                   check=True, capture_output=True, timeout=TIMEOUT)
    return certificate, key


class TestCase(unittest.TestCase):
    """Gives each test a scratch folder, self.folder."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="ghostlock-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name, content):
        """Write text, bytes or a list of events into the scratch folder; return the path."""
        if isinstance(content, list):
            content = json_lines(content)
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def assert_exit(self, run, status):
        self.assertEqual(run.returncode, status, run.stdout + run.stderr)

    def check(self, status, spec, *arguments, **options):
        """Run `check --json`, expect this exit status, and return the report."""
        run = monitord("check", spec, *arguments, "--json", **options)
        self.assert_exit(run, status)
        return json.loads(run.stdout)
