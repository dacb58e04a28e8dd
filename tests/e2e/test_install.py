"""This build, installed and packaged."""
import re
import shutil
import unittest

from daemon import REGISTER
from installed import InstalledCase
from support import ROOT, build_setting, monitord

COMMANDS = re.findall(r"^  (\w+)  ", monitord("--help").stdout, re.MULTILINE)
# Zsh completes only on a terminal. Control-T shows the line after the tab has had its effect.
TYPE_INTO_ZSH = r"""
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell 'fpath=(${PWD:h}/moved/share/zsh/site-functions $fpath); autoload compinit'
zpty -w shell 'show() { print -r "<<$BUFFER>>" }; zle -N show; bindkey "^T" show'
zpty -w shell 'compinit -u -D; PS1=READY$((1))'
zpty -r shell line '*READY1*'
zpty -w -n shell "monitord $*"$'\t\C-t'
zpty -r shell line '*<<monitord*>>*'
zpty -d
words=(${=${${line##*<<}%%>>*}})
print -r -- $words[$#+1]
"""


class Tree(InstalledCase):
    def setUp(self):
        super().setUp()
        self.prefix = self.folder / "moved"
        self.install(self.folder / "first")
        (self.folder / "first").rename(self.prefix)
        self.use(self.prefix)

    def test_it_does_the_main_job_after_being_moved(self):
        self.do_the_main_job(self.prefix)

    def test_it_has_what_the_manual_lists(self):
        table = (ROOT / "docs/install.md").read_text().split("| Under the prefix")[1]
        paths = re.findall(r"`(\w+/[^`]+)`", table.split("\n\n")[0])
        self.assertGreater(len(paths), 10)
        libraries = build_setting("CMAKE_INSTALL_LIBDIR")
        paths = [re.sub("^lib/(?!sys)", f"{libraries}/", path) for path in paths]
        self.assertEqual([path for path in paths if not (self.prefix / path).exists()], [])
        self.assertIn("ASend", self.shell(
            "monitord lint ../moved/share/doc/ghostlock/docs/../models/pingpong/PingPong.tla"))

    def test_the_man_page_has_every_command_and_option(self):
        page = (self.prefix / "share/man/man1/monitord.1").read_text().replace("\\-", "-")
        sections = {text.split()[0]: text for text in page.split(".SS monitord ")[1:]}
        self.assertEqual(list(sections), COMMANDS)
        for command, text in sections.items():
            options = re.findall(r"^  (-[\w-]+)", monitord(command, "--help").stdout, re.MULTILINE)
            self.assertEqual([*re.findall(r"\\fB(-[\w-]+)", text), "--help"], options)

    def assert_completes(self, script):
        """The script prints what its last argument is completed to."""
        (self.work / "Spec.tla").touch()
        self.environment.update(HOME=str(self.folder), TERM="xterm")
        for words, offered in [(["sca"], "scaffold"), (["check", "--keep"], "--keep-going"),
                               (["check", "--fail-on", "w"], "warning"), (["generate", "z"], "zsh"),
                               (["serve", "--drain", ""], ""), (["check", "S"], "Spec.tla"),
                               (["--v"], "--version"), (["hel"], "help"),
                               (["help", "sca"], "scaffold")]:
            with self.subTest(words):
                self.assertEqual(self.shell(script, *words), offered + "\n")

    def test_bash_completes(self):
        self.assert_completes(
            "source ../moved/share/bash-completion/completions/monitord.bash; set +e;"
            'COMP_WORDS=(monitord "$@"); COMP_CWORD=$#;'
            '_monitord monitord "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"')

    def test_zsh_completes(self):
        self.write("type.zsh", TYPE_INTO_ZSH)
        self.assert_completes('zsh -f ../type.zsh "$@"')

    def test_fish_completes(self):
        self.assert_completes(
            "fish --no-config -c 'source ../moved/share/fish/vendor_completions.d/monitord.fish;"
            ' echo (complete -C "$argv" | cut -f1)\' monitord "$@"')

    def test_the_manual_leads_to_the_rules_and_the_grafana_dashboard(self):
        dashboards = self.prefix / "share/doc/ghostlock/dashboards"
        self.assertIn("MonitordDown", (dashboards / "prometheus/rules.yml").read_text())
        self.assertIn("panels", (dashboards / "grafana/ghostlock.json").read_text())

    def test_the_service_starts_with_the_example_options(self):
        example = (self.prefix / "share/ghostlock/example.conf").read_text()
        example = example.replace("/etc/ghostlock/Spec.tla", str(REGISTER))
        (self.work / "a.conf").write_text(example.replace("/run/ghostlock/NAME/", ""))
        unit = self.prefix / "lib/systemd/system/monitord@.service"
        command = re.search("ExecStart=(.*)", unit.read_text())[1].replace("/etc/ghostlock/%i", "a")
        self.shell(f"coproc {{ exec {command}; }}; daemon=$!; exec 3<&${{COPROC[0]}};"
                   "grep -qx ready <&3; kill $daemon; wait $daemon; test -s findings.db")


@unittest.skipIf(build_setting("GHOSTLOCK_SANITIZE") or not shutil.which("dpkg-shlibdeps"),
                 "only a plain build on Debian is packaged")
class Package(InstalledCase):
    def test_it_depends_on_what_it_loads_and_does_the_main_job(self):
        package = self.make_package()
        self.shell('dpkg-deb --extract "$1" ../root', package)
        depends = re.findall(r"(?:^|, )([\w.+-]+)", self.shell('dpkg-deb -f "$1" Depends', package))
        needed = re.findall(r"NEEDED.*\[(.*)\]", self.shell(
            "cd ../root/usr; readelf --dynamic bin/* libexec/*/* $(find . -name libghostlock.so)"))
        self.assertIn("libuv.so.1", needed)
        provided = self.shell('for name; do dpkg -L "$name:$(dpkg --print-architecture)"; done',
                              *depends)
        self.assertEqual([name for name in needed if f"/{name}\n" not in provided], [])
        self.use(self.folder / "root/usr")
        self.follow_the_tutorial()
