"""The stages of monitord depend one way, and the core touches nothing outside the process."""
import re
import subprocess
import unittest
from collections import Counter

from support import BUILD, MONITORD, ROOT

SOURCES = ROOT / "monitord"
STAGES = re.search(r"set\(stages\s([^)]*)\)", (SOURCES / "CMakeLists.txt").read_text())[1].split()
CORE = STAGES[:STAGES.index("engine") + 1]

OUTSIDE_HEADER = re.compile(r"uv[./]|sqlite3|protobuf|microhttpd|openssl/|curl/|zstd|netdb|fcntl"
                            r"|dirent|poll|arpa/|netinet/|sys/(socket|stat|time\.|epoll|select)")
OUTSIDE_CALL = re.compile(
    r"(uv|sqlite3|protobuf_c|MHD|SSL|curl|ZSTD)_\w+|std(in|out|err)"
    r"|(__)?(f?open|openat|freopen|fdopen|popen|opendir|[fl]?stat|access|realpath|unlink|mkdir"
    r"|[fp]?read|[fp]?write|f?gets|f?getc|getchar|getline|f?puts|f?putc|putchar|v?[fd]?printf"
    r"|perror|socket|connect|send|recv|poll|select|system|fork|getenv|rand|random|getrandom"
    r"|time|clock|clock_gettime|gettimeofday|timespec_get|[u]?sleep|nanosleep)(64)?(_chk)?")
# Out of memory, the process can only say so and exit.
ALLOWED_CALLS = {"memory.c.o": re.compile(r"stderr|(__)?fprintf(_chk)?")}


def includes(stage, brackets):
    """Each file of the stage, with each header that it names between such brackets."""
    pattern = re.compile(rf'^\s*#\s*include\s*{brackets[0]}(.+?){brackets[1]}', re.MULTILINE)
    for path in sorted((SOURCES / stage).rglob("*.[ch]")):
        for header in pattern.findall(path.read_text()):
            yield str(path.relative_to(SOURCES)), header


def calls(stage):
    """Each object file of the stage, with each symbol that it takes from elsewhere."""
    for library in (BUILD / "monitord" / stage).glob("*.a"):
        listing = subprocess.run(["nm", "--undefined-only", "--print-file-name", library],
                                 check=True, capture_output=True, text=True).stdout
        yield from re.findall(r":([^:]+\.o):\s+U (\S+)", listing)


def exports(library, *options):
    """The functions that it defines, but for versions kept only for old programs."""
    listing = subprocess.run(["nm", "--defined-only", "--extern-only", *options, library],
                             check=True, capture_output=True, text=True).stdout
    return re.findall(r" [TWi] (\w+)(?:@@.*)?$", listing, re.MULTILINE)


def outside_calls(stages):
    return [(stage, unit, symbol) for stage in stages for unit, symbol in calls(stage)
            if OUTSIDE_CALL.fullmatch(symbol)]


class Layering(unittest.TestCase):
    def test_every_folder_is_a_stage(self):
        folders = {path.name for path in SOURCES.iterdir() if path.is_dir()}
        self.assertEqual(folders - set(STAGES), set())

    def test_a_stage_includes_only_those_before_it(self):
        uses = [(stage, path, header.split("/")[0]) for stage in STAGES
                for path, header in includes(stage, '""') if "/" in header]
        self.assertIn("base", [used for _, _, used in uses])
        upward = [(path, used) for stage, path, used in uses
                  if used == ".." or used in STAGES[STAGES.index(stage) + 1:]]
        self.assertEqual(upward, [])

    def test_the_core_includes_no_header_of_the_outside(self):
        found = [(path, header) for stage in CORE for brackets in ("<>", '""')
                 for path, header in includes(stage, brackets)
                 if OUTSIDE_HEADER.match(header) or header.endswith(".pb-c.h")]
        self.assertEqual(found, [])

    def test_the_core_does_no_io_and_reads_no_clock(self):
        found = outside_calls(CORE)
        allowed = [(stage, unit, symbol) for stage, unit, symbol in found
                   if unit in ALLOWED_CALLS and ALLOWED_CALLS[unit].fullmatch(symbol)]
        self.assertTrue(allowed, "the scan must at least see the out-of-memory message")
        self.assertEqual(found, allowed)

    def test_the_offline_commands_load_no_network_library(self):
        linked = subprocess.run(["ldd", MONITORD], check=True,
                                capture_output=True, text=True).stdout
        self.assertIn("libsqlite3", linked)
        self.assertNotRegex(linked, "libssl|libcurl|libmicrohttpd|libnats|libuv")

    def test_no_stage_takes_a_name_that_is_taken(self):
        """The linker would silently use ours in place of, say, libc's bind."""
        ours = [name for library in BUILD.glob("monitord/*/*.a") for name in exports(library)]
        linked = subprocess.run(["ldd", BUILD / "libexec/ghostlock/monitord"], check=True,
                                capture_output=True, text=True).stdout
        theirs = {name for library in re.findall(r"=> (\S+)", linked)
                  for name in exports(library, "--dynamic")}
        self.assertIn("bind", theirs)
        self.assertEqual([name for name, count in Counter(ours).items()
                          if count > 1 or name in theirs], [])
