"""What a newcomer does with an installed ghostlock. The commands are taken from the manual."""
import os
import re
import shlex
import signal
import subprocess

from support import BUILD, COMPILER, ROOT, TIMEOUT, TestCase


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text()
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def shapes(text):
    """Its lines, without what differs between runs."""
    return [" ".join(re.sub(r"\d[\d.]*([mun]?s\b)?", "N", line).split())
            for line in text.splitlines()]


class InstalledCase(TestCase):
    def setUp(self):
        super().setUp()
        self.work = self.folder / "elsewhere"
        self.work.mkdir()
        self.environment = {**os.environ, "GHOSTLOCK_OPTIONS": f"close_ms={TIMEOUT * 1000}"}

    def shell(self, script, *arguments):
        """Run it in the work folder, leave none of its processes behind, and return its output."""
        with subprocess.Popen(["bash", "-ec", script, "bash", *arguments], cwd=self.work, text=True,
                              env=self.environment, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              start_new_session=True) as shell:
            try:
                output = shell.communicate(timeout=3 * TIMEOUT)[0]
            except subprocess.TimeoutExpired:
                os.killpg(shell.pid, signal.SIGKILL)
                raise
        self.assertEqual(shell.returncode, 0, output)
        return output

    def install(self, prefix):
        """Naming the component spares the manifest of the user's own installation."""
        self.shell('cmake --install "$1" --prefix "$2" --component Unspecified', BUILD, prefix)

    def use(self, prefix):
        """Set the paths that the manual names, and a `cc` that suits this build's library."""
        compiler = self.write("cc", f'#!/bin/sh\nexec {shlex.join(COMPILER)} -Wall -Werror "$@"\n')
        compiler.chmod(0o755)
        self.environment["PATH"] = f"{self.folder}:{prefix}/bin:{os.environ['PATH']}"
        if prefix != "/usr":
            description, = prefix.glob("**/pkgconfig/ghostlock.pc")
            self.environment.update(PKG_CONFIG_PATH=str(description.parent),
                                    LD_LIBRARY_PATH=str(description.parents[1]))

    def follow_the_tutorial(self):
        output = self.shell("".join(blocks("tutorial.md", "sh")))
        shown = "".join(blocks("tutorial.md", "text"))
        # Whether a later section had begun by then is up to the scheduler.
        wanted = [line for line in shapes(shown) if not line.startswith("Overlapping")]
        printed = iter(shapes(output))
        self.assertEqual([line for line in wanted if line not in printed], [], output)
        for exact in "exit status 1", "conforms: 200 sections", "tickets.c:20", "Tickets.tla:5:20":
            self.assertIn(exact, shown)
            self.assertIn(exact, output)
        self.assertNotRegex(output, "offset|fuzz|ghostlock:")
        self.assertIn("ticket = next", self.shell("monitord explain --db findings.db 1"))

    def assert_reports(self, program):
        output = self.shell('rm -f run; GHOSTLOCK_ADDRESS=file:run "$1"; '
                            "monitord check Tickets.tla run", program)
        self.assertIn("conforms: 200 sections", output)

    def link_with_cmake(self, project, *options):
        """Build the tutorial's program, and again with each of the other targets."""
        for target in "static", "erased":
            project += (f"add_executable({target} tickets.c)\nadd_dependencies({target} tickets)\n"
                        f"target_include_directories({target} PRIVATE ${{PROJECT_BINARY_DIR}})\n"
                        f"target_link_libraries({target} PRIVATE ghostlock::{target})\n")
        (self.work / "CMakeLists.txt").write_text(project)
        self.environment.pop("LD_LIBRARY_PATH", None)
        self.shell('CC=cc cmake -G Ninja -B out "$@"; cmake --build out', *options)
        self.assertIn("[libghostlock.so.0]", self.shell("readelf --dynamic out/tickets"))
        self.assertNotIn("libghostlock", self.shell("readelf --dynamic out/static out/erased"))
        self.assert_reports("out/tickets")
        self.assert_reports("out/static")
        self.shell("GHOSTLOCK_ADDRESS=file:erased out/erased; test ! -e erased")

    def do_the_main_job(self, prefix):
        self.use(prefix)
        self.follow_the_tutorial()
        self.shell("cc -o whole tickets.c $(pkg-config --cflags --static --libs ghostlock |"
                   " sed s/-lghostlock/-l:libghostlock.a/); rm Tickets_ghost.h")
        self.assert_reports("./whole")
        self.link_with_cmake(blocks("install.md", "cmake")[0], f"-DCMAKE_PREFIX_PATH={prefix}")

    def make_package(self):
        self.shell('cpack --config "$1/CPackConfig.cmake" -B package', BUILD)
        package, = self.work.glob("package/ghostlock_*.deb")
        return package
