"""The probes in fixtures/probes: small programs written to break the analysis.

fixtures/probes/README.md gives their form. Each must print the same when packed, and the analysis
must get it right by itself: a rewrite that a later check rejects counts as a failure.
"""
import json
import re
import shutil
import tempfile
from pathlib import Path

import support

PROBES = support.FIXTURES / "probes"
FATES = {
    "encoded": lambda array: array["changed"] and array["access"] == "values",
    "whole": lambda array: not array["changed"] or array["access"] != "values",
    "alone": lambda array: not array["changed"],
    "any": lambda array: True,
}


class Probes(support.Case):
    def write_files(self, text):
        shutil.copy(PROBES / "probe.h", self.folder)
        names = ["main.c", *re.findall(r"^-- (.*)\n", text, re.MULTILINE)]
        for name, code in zip(names, re.split(r"^-- .*\n", text, flags=re.MULTILINE)):
            has_prelude = name.endswith(".c") and not code.startswith("// alone")
            self.write(name, '#include "probe.h"\n' * has_prelude + code)
        return [name for name in names if name.endswith(".c")]

    def check(self, fate, way, sources):
        target, mode, *words = way.split()
        options = [word for word in words if word.startswith("--")]
        flags = [*support.FLAGS, "-w", "-isystem", "sys",
                 *[word for word in words if word not in options]]
        with tempfile.TemporaryDirectory() as scratch:
            record = Path(scratch, "report")
            options += ([f"--log={record}"] if mode in ("launch", "link")
                        else ["--format=json", f"--report={record}"])
            self.compare(sources, target, flags, mode, ["--no-size-veto", *options])
            texts = record.read_text().splitlines() if mode in ("launch", "link") else [
                record.read_text()]
        reports = [json.loads(text) for text in texts]
        arrays = [array for report in reports for array in report["arrays"]]
        self.assertEqual([file for report in reports for file in report["files"] if file["note"]],
                         [])
        self.assertEqual([array["reason"] for array in arrays if array["rejected"]], [])
        probed = [array for array in arrays if array["name"] == "t"]
        self.assertTrue(probed)
        for array in probed:
            self.assertTrue(FATES[fate](array), f"{way}: not {fate}: {array['reason']}")


def add_test(topic, section):
    heading, _, text = section.partition("\n")
    title, fate, ways = re.fullmatch(r"(.*): (\w+)(?:; (.*))?", heading).groups()

    def test(self):
        sources = self.write_files(text + "\n")
        for way in (ways or "gcc closed").split("; "):
            self.check(fate, way, sources)
    name = "test_" + re.sub(r"\W+", "_", f"{topic} {title}")
    assert not hasattr(Probes, name), name
    setattr(Probes, name, test)


for path in sorted(PROBES.glob("*.txt")):
    for probe in re.split(r"^== ", path.read_text(), flags=re.MULTILINE)[1:]:
        add_test(path.stem, probe)
