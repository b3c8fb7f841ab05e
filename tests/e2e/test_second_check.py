"""The second check, with a fault in the analysis.

tests/blind makes a constpack in which one part does nothing, and which would then miscompile each
of these probes.
"""
import os
import re
from unittest import mock

import probing
import support

CAUGHT = {
    "hazards": ["descriptor for DMA", "mixed pointer goes to unseen code", "twin that is a number",
                "mixed pointer goes to memcpy", "callback that unseen code finds in a struct"],
    "liveness": ["table and RAM"],
    "exposure": ["unseen code follows three links", "named by unseen code"],
    "overlaps": ["union with an array of pointers", "twin that is an array"],
    "echoes": ["helper that reads for a table and for RAM"],
    "numbers": ["union with a number", "copy by a loop of bytes",
                "callback that unseen code calls"],
    "copies": ["copy to a twin", "passed by value", "very many descriptors of one type"],
    "escapes": ["address that is followed as a number", "container_of through an integer",
                "reached through an integer"],
    "moves": ["one pointer for two tables"],
    "stores": ["callback", "out-parameter", "twin structs"],
    "reads": ["table and RAM"],
    "shapes": ["struct inside a member array"],
}


class SecondCheck(probing.Case):
    def check(self, fault, probe):
        with (mock.patch.object(support, "TOOL", support.TOOL.parent / "tests" / "constpack-blind"),
              mock.patch.dict(os.environ, CONSTPACK_FAULT=fault)):
            report, = self.reports("gcc closed", self.write_files(probe.text))
        reasons = [array["reason"] for array in report["arrays"] if array["rejected"]]
        self.assertIn("the second check rejected", "".join(reasons))


def add_test(fault, probe):
    setattr(SecondCheck, "test_" + re.sub(r"\W+", "_", f"{fault} {probe.title}"),
            lambda self: self.check(fault, probe))


BY_TITLE = {probe.title: probe for probe in probing.read_probes()}
for part, titles in CAUGHT.items():
    for title in titles:
        add_test(part, BY_TITLE[title])
