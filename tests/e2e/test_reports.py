"""Each form of the report, on a source whose name and lines are awkward."""
import json
import os
from html.parser import HTMLParser

import samples
import support

NAME = os.fsdecode(b"caf\xe9 <b>& co.c")
LEAK = b'\tconst int *leak(void) { /* </pre><script>\xe9\x1b */ asm("" :: "m"(held)); return 0; }'
SOURCE = ((samples.lookup() + samples.table("held", 2, 512)).encode() + LEAK + b"\n"
          b"static const char tiny[] = {1, 99, 3};\nint small(int i) { return tiny[i]; }\n")
SHOWN_NAME = "caf\ufffd <b>& co.c"


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data


class Reports(support.Case):
    def check(self, *options):
        self.write(NAME, SOURCE)
        printed = self.constpack("check", *options, NAME, "--", "-Os").stdout
        return os.fsencode(printed).decode("utf-8")  # It fails unless all is valid UTF-8.

    def test_text_reads_like_diagnostics(self):
        lines = self.check().splitlines()
        self.assertRegex(lines[0], rf"^{SHOWN_NAME}:1:18: packed: 'table' saves \d+ of 4096 bytes")
        self.assertRegex(lines[1], rf"^{SHOWN_NAME}:4:18: left alone: 'held' \(2048 bytes")
        self.assertIn(f"{SHOWN_NAME}:5:{LEAK.index(b'held') + 1}: note:", lines[2])
        self.assertEqual(lines[3].index("held"), lines[4].index("^"))
        self.assertNotIn("\033", lines[3])
        self.assertRegex(lines[-1], r"^flash: \d+ -> \d+ bytes, \d+ saved")
        self.assertNotIn("tiny", "".join(lines))
        self.assertIn("'tiny'", self.check("-v"))
        self.assertEqual(self.check("-q").splitlines(), lines[-1:])

    def test_json_gives_the_measured_flash(self):
        report = json.loads(self.check("--format=json"))
        self.constpack("rewrite", "-o", "out", NAME, "--", "-Os")
        for key, source in ("bytes_before", NAME), ("bytes_after", f"out/{NAME}"):
            self.command("gcc", "-Os", "-c", source, "-o", "a.o")
            self.assertEqual(report[key], support.sizes(self.folder / "a.o")[0])
        table, held, _ = report["arrays"]
        self.assertEqual((table["file"], table["line"], table["access"]), (SHOWN_NAME, 1, "values"))
        self.assertIn("narrow", table["methods"])
        self.assertEqual((held["methods"], held["blocker"]["line"]), ([], 5))
        self.assertEqual(held["blocker"]["source_line"], LEAK.decode(errors="replace"))
        self.assertEqual({part["name"] for pool in report["pools"] for part in pool["parts"]},
                         {"table"})

    def test_sarif(self):
        log = json.loads(self.check("--format=sarif"))
        self.assertEqual(log["version"], "2.1.0")
        [run] = log["runs"]
        packed, held = run["results"]
        for result, rule in (packed, "packed"), (held, "left-alone"):
            self.assertEqual(result["ruleId"], rule)
            self.assertEqual(run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"], rule)
        blocker = held["relatedLocations"][0]["physicalLocation"]
        self.assertEqual(blocker["artifactLocation"]["uri"], "caf%E9%20%3Cb%3E%26%20co.c")
        self.assertEqual(blocker["region"]["startLine"], 5)

    def test_html_stands_alone_and_keeps_text_as_text(self):
        self.assertEqual(self.check("--format=html", "--report=page.html"), "")
        page = Page((self.folder / "page.html").read_text("utf-8"))
        self.assertNotIn("script", page.tags)
        self.assertFalse(page.attributes & {"src", "href"})
        self.assertGreater(page.tags.count("rect"), 2)
        for text in SHOWN_NAME, "/* </pre><script>", "Left alone", "Pools":
            self.assertIn(text, page.text)
