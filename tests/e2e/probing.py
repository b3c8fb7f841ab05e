"""Reads the probes in fixtures/probes, and builds them with and without constpack."""
import json
import re
import shutil
import tempfile
from collections import namedtuple
from pathlib import Path

import support

PROBES = support.FIXTURES / "probes"
Probe = namedtuple("Probe", "topic title fate ways text")


def read_probes():
    for path in sorted(PROBES.glob("*.txt")):
        for section in re.split(r"^== ", path.read_text(), flags=re.MULTILINE)[1:]:
            heading, _, text = section.partition("\n")
            title, fate, ways = re.fullmatch(r"(.*): (\w+)(?:; (.*))?", heading).groups()
            yield Probe(path.stem, title, fate, (ways or "gcc closed").split("; "), text + "\n")


class Case(support.Case):
    def write_files(self, text):
        shutil.copy(PROBES / "probe.h", self.folder)
        names = ["main.c", *re.findall(r"^-- (.*)\n", text, re.MULTILINE)]
        for name, code in zip(names, re.split(r"^-- .*\n", text, flags=re.MULTILINE)):
            has_prelude = name.endswith(".c") and not code.startswith("// alone")
            self.write(name, '#include "probe.h"\n' * has_prelude + code)
        return [name for name in names if name.endswith(".c")]

    def reports(self, way, sources):
        """Builds in that way, checks that the output is the same, and gives the JSON reports."""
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
        return [json.loads(text) for text in texts]
