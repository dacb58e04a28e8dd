"""What needs git or root. Only scripts/test-install runs it."""
from installed import InstalledCase, blocks
from support import ROOT


class Fetched(InstalledCase):
    def test_another_project_builds_the_client(self):
        self.install(self.folder / "prefix")
        self.use(self.folder / "prefix")
        self.follow_the_tutorial()
        finding, fetching = blocks("install.md", "cmake")
        project = finding.replace("find_package(ghostlock 0.1 REQUIRED)", fetching)
        commit = self.shell('git -C "$1" rev-parse HEAD', ROOT).strip()
        self.link_with_cmake(project.replace("ghostlock::monitord", "monitord"),
                             f"-DGHOSTLOCK_URL=file://{ROOT}", f"-DGHOSTLOCK_COMMIT={commit}")


class System(InstalledCase):
    def test_apt_installs_and_removes_the_package(self):
        self.shell("! dpkg --status ghostlock")  # it would replace the user's
        package = self.make_package()
        self.addCleanup(self.shell, "apt-get purge -y ghostlock; test ! -e /usr/libexec/ghostlock")
        self.shell('apt-get install -y --no-install-recommends "$1"', package)
        self.do_the_main_job("/usr")
