"""The manual's pages lead to each other."""
import re
import unittest

from support import ROOT

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("models/*/*.md")]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)]


def links(page):
    """Each link within the project, as a file and an anchor."""
    for path, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", re.sub("`.*?`", "", prose(page))):
        yield (page.parent / path).resolve() if path else page, anchor


class Manual(unittest.TestCase):
    def test_every_link_leads_somewhere(self):
        found = [(page.name, *link) for page in PAGES for link in links(page)]
        self.assertIn(("client.md", ROOT / "docs/wire.md", "time"), found)
        self.assertEqual([(page, target, anchor) for page, target, anchor in found
                          if not target.exists() or anchor and anchor not in anchors(target)], [])
