"""The check of handles by types, with no help from the pointer analysis.

tests/blind makes a constpack whose analysis would miscompile each of these probes.
"""
import re
from unittest import mock

import probing
import support

CAUGHT = [
    "callback", "callback in a union", "callback that returns a table",
    "callback that unseen code finds in a struct", "out-parameter", "out-parameter three deep",
    "twin structs", "twin that is a number", "twin that is written", "twin in another file",
    "cast to the first member", "base cast to a sibling", "container_of to a twin",
    "container_of in unseen code", "offsetof by a constant", "union of twins",
    "union with a number", "copy within one struct", "copy by a loop of bytes",
    "descriptor for DMA", "unseen code follows three links", "mixed pointer goes to unseen code"]


class SecondCheck(probing.Case):
    def check(self, probe):
        with mock.patch.object(support, "TOOL", support.TOOL.parent / "tests" / "constpack-blind"):
            report, = self.reports("gcc closed", self.write_files(probe.text))
        reasons = [array["reason"] for array in report["arrays"] if array["rejected"]]
        self.assertIn("the check by types rejected", "".join(reasons))


def add_test(probe):
    setattr(SecondCheck, "test_" + re.sub(r"\W+", "_", probe.title), lambda self: self.check(probe))


BY_TITLE = {probe.title: probe for probe in probing.read_probes()}
for title in CAUGHT:
    add_test(BY_TITLE[title])
