"""The starter .mon file and the typed header, as a program meets them."""
import json
import re
import shutil
import subprocess

from support import BUILD, COMPILER, MODELS, ROOT, TIMEOUT, TestCase, monitord
from test_client_build import INCLUDE, LANGUAGES, STRICT, symbols

SHOP = r"""---- MODULE Shop ----
EXTENDS Integers
CONSTANT Clerks
VARIABLES till, open, clerk, sold
Init == till = 0 /\ open = FALSE /\ clerk \in Clerks /\ sold = {}
Sell(int, item) == till' = till + int /\ sold' = sold \cup {item} /\ UNCHANGED <<open, clerk>>
Door(b) == open' = b /\ UNCHANGED <<till, clerk, sold>>
Relieve(c) == clerk' = c /\ UNCHANGED <<till, open, sold>>
Empty == till' = 0 /\ UNCHANGED <<open, clerk, sold>>
Next == \/ \E n \in Nat, item \in (1..3) \X (1..3) : Sell(n, item)
        \/ \E b \in BOOLEAN : Door(b)
        \/ \E c \in Clerks : Relieve(c)
        \/ Empty
Emptied == []<>(till = 0)
====
"""
CONFIG = "CONSTANT Clerks = {ann, bob}\nINIT Init\nNEXT Next\nPROPERTY Emptied\n"
DAY = """
    ghost_acquire(gl);
    shop_after_open(gl, true);
    shop_release_Door(gl, true);
    shop_intend_Relieve(gl, "bob");
    ghost_acquire(gl);
    shop_after_clerk(gl, "bob");
    ghost_release(gl, NULL);
    ghost_acquire(gl);
    shop_release_Sell(gl, 5, GHOST_TUPLE(ghost_int(1), ghost_int(2)));
    ghost_acquire(gl);
    shop_before_till(gl, 6);
    shop_release_Empty(gl);
"""


class Scaffold(TestCase):
    def setUp(self):
        super().setUp()
        self.spec = self.write("Shop.tla", SHOP)
        self.write("Shop.cfg", CONFIG)
        self.header, self.monitor = self.folder / "Shop_ghost.h", self.folder / "Shop.mon"

    def scaffold(self, *arguments):
        run = monitord("scaffold", self.spec, "--json", *arguments)
        self.assert_exit(run, 0)
        return [file["outcome"] for file in json.loads(run.stdout).values()]

    def compile(self, body, language, *options, header="Shop_ghost.h"):
        source = self.write("shop.c", f'#include "{header}"\nvoid day(ghost_lock *gl);\n'
                                      f"void day(ghost_lock *gl) {{ (void)gl;{body}}}\n")
        return subprocess.run([*language, "-I", INCLUDE, *options, "-c", source], cwd=self.folder,
                              capture_output=True, text=True, timeout=TIMEOUT)

    def test_a_program_reports_through_the_header(self):
        self.scaffold()
        self.assert_exit(self.compile(DAY, ["cc"]), 0)
        self.write("main.c", "#include <ghostlock.h>\nvoid day(ghost_lock *gl);\nint main(void) "
                             '{ day(ghost_lock_new(ghost_connect("file:trace", "a", NULL))); }\n')
        subprocess.run([*COMPILER, "-I", INCLUDE, "main.c", "shop.o", "-L", BUILD / "client-lib",
                        f"-Wl,-rpath,{BUILD}/client-lib", "-lghostlock"],
                       cwd=self.folder, check=True, timeout=TIMEOUT)
        subprocess.run(["./a.out"], cwd=self.folder, check=True, timeout=TIMEOUT)
        finding, = self.check(1, self.spec, self.folder / "trace")["findings"]
        self.assertEqual([step["action"] for step in finding["steps"]][:3],
                         ["Door", "Relieve", "Sell"])
        self.assertEqual((finding["name"], finding["at"]), ("Empty", "shop.c:15"))

    def test_it_is_strict_c_and_cpp_and_erases(self):
        self.scaffold()
        for language in LANGUAGES:
            self.assert_exit(self.compile(DAY, language, *STRICT), 0)
            self.assertIn("ghost_release_at", symbols(self.folder / "shop.o"))
            self.assert_exit(self.compile(DAY, language, *STRICT, "-DGHOST_ERASE"), 0)
            self.assertNotRegex(" ".join(symbols(self.folder / "shop.o")), r"\bghost|shop")

    def test_a_wrong_call_does_not_compile_even_when_erased(self):
        self.scaffold()
        for call in ["shop_release_Emtpy(gl);", "shop_release_Empty(gl, 1);",
                     "shop_release_Door(gl);", "shop_release_Sell(gl, 1, 2);",
                     "shop_after_tlil(gl, 1);"]:
            for erasure in [], ["-DGHOST_ERASE"]:
                with self.subTest(call=call, erasure=erasure):
                    self.assertRegex(self.compile(call, ["cc"], *erasure).stderr, "error: ")

    def test_the_starter_changes_nothing_and_each_offer_is_sound(self):
        bare = monitord("lint", self.spec, "--json").stdout
        self.scaffold()
        self.assertEqual(monitord("lint", self.spec, "--json").stdout, bare)
        offers = re.findall(r"^\\\* (.*)", self.monitor.read_text(), re.MULTILINE)
        self.assertIn('ACTION Sell(int, item) GUARDS {"Sell"}', offers)
        self.assertIn("OBLIGATION Emptied WITHIN 60s", offers)
        for offer in offers:
            with self.subTest(offer):
                self.monitor.write_text(offer + "\n")
                self.assert_exit(monitord("lint", self.spec), 0)

    def test_a_second_run_keeps_what_is_the_users(self):
        self.assertEqual(self.scaffold(), ["created", "created"])
        self.assertEqual(self.scaffold(), ["kept", "unchanged"])
        self.monitor.write_text('ACTION Empty GUARDS {"Key"}\n')
        self.assertEqual(self.scaffold(), ["kept", "replaced"])
        self.assertIn('Empty needs the guards {"Key"}', self.header.read_text())
        edited = self.header.read_text() + "/* mine */\n"
        self.header.write_text(edited)
        run = monitord("scaffold", self.spec)
        self.assert_exit(run, 2)
        self.assertIn("was edited", run.stderr)
        self.assertEqual(self.header.read_text(), edited)
        self.assertEqual(self.scaffold("--force"), ["kept", "replaced"])
        self.assertEqual(self.monitor.read_text(), 'ACTION Empty GUARDS {"Key"}\n')

    def test_bad_input_writes_nothing(self):
        before = set(self.folder.iterdir())
        for arguments, words in [(["--prefix", "9 lives"], "--prefix"),
                                 (["--header", self.folder], "not a regular file"),
                                 (["--header", self.folder / "no/h"], "cannot write it"),
                                 (["--config", "absent.cfg"], "absent.cfg")]:
            run = monitord("scaffold", self.spec, *arguments)
            self.assert_exit(run, 2)
            self.assertIn(words, run.stderr)
            self.assertEqual(set(self.folder.iterdir()), before)

    def test_the_header_of_every_model_compiles(self):
        configs = [*ROOT.glob("models/*/*.cfg"), *MODELS.glob("*.cfg")]
        specs = [path.with_suffix(".tla") for path in configs if path.with_suffix(".tla").exists()]
        self.assertGreater(len(specs), 10)
        for number, spec in enumerate(specs):
            monitor = self.folder / f"{number}.mon"
            if spec.with_suffix(".mon").exists():
                shutil.copy(spec.with_suffix(".mon"), monitor)
            self.assert_exit(monitord("scaffold", spec, "--monitor", monitor, "--prefix",
                                      f"m{number}", "--header", self.folder / f"{number}.h"), 0)
        self.write("all.h", "".join(f'#include "{number}.h"\n' for number in range(len(specs))))
        self.assert_exit(self.compile("", LANGUAGES[0], *STRICT, header="all.h"), 0)
