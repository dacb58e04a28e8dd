"""Runs each line of tests/cases/cases.jsonl through `monitord check`.

A case names a `model`, a `trace` and the `exit` status, and perhaps a `monitor`, more `options`,
what the output `says`, what the `report` holds, and the `count` of findings.
"""
import json

import support


def holds(actual, wanted):
    """Whether `wanted` is part of `actual`. A wanted item may match any item of a list."""
    if isinstance(wanted, dict):
        return isinstance(actual, dict) and all(holds(actual.get(key), part)
                                                for key, part in wanted.items())
    if isinstance(wanted, list):
        return isinstance(actual, list) and all(any(holds(item, part) for item in actual)
                                                for part in wanted)
    return actual == wanted


def command_of(case):
    monitor = ["--monitor", support.MODELS / case["monitor"]] if "monitor" in case else []
    return ["check", support.MODELS / f"{case['model']}.tla", support.CASES / case["trace"],
            *monitor, *case.get("options", [])]


class Cases(support.TestCase):
    def run_case(self, case):
        run = support.monitord(*command_of(case), "--json")
        self.assert_exit(run, case["exit"])
        report = json.loads(run.stdout)
        for words in case.get("says", []):
            self.assertIn(words, run.stdout + run.stderr)
        self.assertTrue(holds(report, case.get("report", {})), run.stdout)
        if "count" in case:
            self.assertEqual(len(report["findings"]), case["count"], run.stdout)
        if report.get("findings"):
            self.assert_people_see_the_same(case, report)

    def assert_people_see_the_same(self, case, report):
        run = support.monitord(*command_of(case))
        self.assert_exit(run, case["exit"])
        self.assertIn(f"\n{report['verdict']}: ", run.stdout)
        for finding in report["findings"]:
            self.assertIn(f"{finding['severity']} #{finding['id']} [{finding['kind']}]", run.stdout)

    def test_cases(self):
        lines = (support.CASES / "cases.jsonl").read_text().splitlines()
        self.assertTrue(lines)
        for case in map(json.loads, lines):
            with self.subTest(trace=case["trace"], options=case.get("options")):
                self.run_case(case)
