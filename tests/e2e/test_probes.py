"""The probes in fixtures/probes: small programs written to break the analysis.

fixtures/probes/README.md gives their form. Each must print the same when packed, and the analysis
must get it right by itself: a rewrite that a later check rejects counts as a failure.
"""
import re

import probing

FATES = {
    "encoded": lambda array: array["changed"] and array["access"] == "values",
    "whole": lambda array: not array["changed"] or array["access"] != "values",
    "alone": lambda array: not array["changed"],
    "unpadded": lambda array: array["changed"],
    "any": lambda array: True,
}


class Probes(probing.Case):
    def check(self, fate, way, sources):
        reports = self.reports(way, sources)
        arrays = [array for report in reports for array in report["arrays"]]
        self.assertEqual([file for report in reports for file in report["files"] if file["note"]],
                         [])
        self.assertEqual([array["reason"] for array in arrays if array["rejected"]], [])
        name = "string_literals" if fate == "unpadded" else "t"
        probed = [array for array in arrays if array["name"] == name]
        self.assertTrue(probed)
        for array in probed:
            self.assertTrue(FATES[fate](array), f"{way}: not {fate}: {array['reason']}")


def add_test(probe):

    def test(self):
        sources = self.write_files(probe.text)
        for way in probe.ways:
            self.check(probe.fate, way, sources)
    name = "test_" + re.sub(r"\W+", "_", f"{probe.topic} {probe.title}")
    assert not hasattr(Probes, name), name
    setattr(Probes, name, test)


for each in probing.read_probes():
    add_test(each)
