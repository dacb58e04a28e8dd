"""libghostlock as a program meets it: the header in C and C++, erasure, and the symbols."""
import re
import shutil
import subprocess

from support import BUILD, ROOT, TIMEOUT, TestCase

INCLUDE = ROOT / "client-lib" / "include"
HEADER = (INCLUDE / "ghostlock.h").read_text()
FUNCTIONS = set(re.findall(r"^GHOST_API [^(]*?(\w+)\(", HEADER, re.MULTILINE))
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Werror"]
LANGUAGES = [["cc", "-xc", "-std=c99"], ["c++", "-xc++", "-std=c++11"]]
if shutil.which("clang"):  # it folds less than GCC does without optimisation
    LANGUAGES += [["clang", "-xc", "-std=c11"], ["clang++", "-xc++", "-std=c++17"]]

EVERY_CALL = """
#include <ghostlock.h>
int costly(void);
static void hear(void *context, const char *message) { (void)context, (void)message; }

int every_call(const char *address) {
    ghost_set_reporter(hear, NULL);
    ghost_node *node = ghost_connect(address, "secret name", NULL);
    ghost_lock *lock = ghost_lock_new(node);
    ghost_guard *guard = ghost_guard_take(node, GHOST_TUPLE(ghost_str("A"), ghost_int(costly())));
    ghost_guard_take_in(node, ghost_int(1), ghost_strn("B", 1));
    ghost_value items[] = {ghost_int(costly()), ghost_bool(costly())};
    ghost_init(lock, GHOST_RECORD(ghost_str("x"), ghost_null()));
    ghost_sync(lock, ghost_record(NULL, 0));
    ghost_instance(lock, ghost_int(1));
    ghost_intend(lock, "Act");
    ghost_acquire(lock);
    ghost_open(lock, guard);
    ghost_open_named(lock, GHOST_SET(ghost_any(), ghost_set(items, 2)));
    ghost_arg(lock, GHOST_MAP(ghost_int(1), ghost_map(items, 2)));
    ghost_claim(lock, ghost_str("A"), "Holds", ghost_tuple(items, 2));
    ghost_before(lock, "x", GHOST_PARTIAL(ghost_int(1), ghost_partial(items, 2)));
    ghost_after(lock, "x", ghost_int(costly()));
    ghost_update(lock, "x", "Clear", ghost_tuple(NULL, 0), ghost_tuple(NULL, 0));
    ghost_release(lock, "Act");
    ghost_release_unknown(lock, NULL);
    ghost_stutter(lock);
    ghost_guard_give(guard);
    ghost_guard_drop(guard);
    ghost_guard_free(guard);
    ghost_lock_free(lock);
    ghost_flush(node, 10);
    int whole = ghost_flush(node, 10) && ghost_lost(node) == 0;
    ghost_close(node);
    return whole;
}
"""


def symbols(path, *options):
    listing = subprocess.run(["nm", "--format=just-symbols", *options, path], check=True,
                             capture_output=True, text=True).stdout
    return {name for name in listing.split() if not name.endswith(":")}


class ClientBuild(TestCase):
    def compile(self, source, language, *options):
        result = self.folder / "unit.o"
        run = subprocess.run([*language, *STRICT, "-I", INCLUDE, *options, "-c", "-o", result, "-"],
                             input=source, capture_output=True, text=True, timeout=TIMEOUT)
        self.assert_exit(run, 0)
        return result

    def test_every_function_can_be_called_from_c_and_cpp(self):
        for language in LANGUAGES:
            used = symbols(self.compile(EVERY_CALL, language), "--undefined-only")
            self.assertEqual({name for name in used if "ghost" in name}, FUNCTIONS)

    def test_erased_calls_and_their_arguments_leave_nothing(self):
        for language in LANGUAGES:
            for level in "-O0", "-O2":
                unit = self.compile(EVERY_CALL, language, "-DGHOST_ERASE", level)
                self.assertEqual([name for name in symbols(unit)
                                  if re.search("ghost|costly|strlen", name)], [])
                self.assertNotIn(b"secret name", unit.read_bytes())

    def test_the_manual_opens_with_code_that_compiles(self):
        sketch = re.search(r"```c\n(.*?)```", (ROOT / "docs/client.md").read_text(), re.DOTALL)[1]
        source = ("#include <ghostlock.h>\n#include <sys/socket.h>\n"
                  f"void step(int sock, int ctr) {{\n{sketch}}}\n")
        self.assertIn("ghost_acquire", symbols(self.compile(source, LANGUAGES[0])))
        self.assertIn("send", symbols(self.compile(source, LANGUAGES[0], "-DGHOST_ERASE")))

    def test_only_the_headers_functions_are_exported(self):
        folder = BUILD / "client-lib"
        self.assertEqual(symbols(folder / "libghostlock.so", "-D", "--defined-only"), FUNCTIONS)
        self.assertEqual(symbols(folder / "libghostlock.a", "-g", "--defined-only"), FUNCTIONS)

    def test_the_hot_path_calls_nothing_that_allocates_or_locks(self):
        units = [next((BUILD / "client-lib").rglob(f"{name}.c.o")) for name in ("section", "draft")]
        called = set().union(*(symbols(unit, "--undefined-only") for unit in units))
        called -= set().union(*(symbols(unit, "--defined-only") for unit in units))
        self.assertEqual({name for name in called if not re.match("_|mem|strlen", name)},
                         {"clock_gettime", "node_note", "node_wake_courier", "node_await_courier"})

    def test_it_builds_alone_with_only_the_c_library(self):
        for command in (["-S", ROOT / "client-lib", "-B", self.folder, "-G", "Ninja",
                         "-DGHOSTLOCK_TLS=OFF", "-DCMAKE_BUILD_TYPE=None",
                         "-DCMAKE_SHARED_LINKER_FLAGS=-Wl,--no-undefined"],
                        ["--build", self.folder],
                        ["--install", self.folder, "--prefix", self.folder / "prefix"]):
            self.assert_exit(subprocess.run(["cmake", *command], capture_output=True, text=True), 0)
        table = subprocess.run(["readelf", "--dynamic", self.folder / "libghostlock.so"],
                               check=True, capture_output=True, text=True).stdout
        self.assertEqual(re.findall(r"NEEDED.*\[(lib\w+)", table), ["libc"])
        self.assertNotIn("ssl", next(self.folder.glob("prefix/**/ghostlock.pc")).read_text())
