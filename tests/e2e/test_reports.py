"""Each form of the report, on a source whose name and lines are awkward."""
import json
import os
import re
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
        self.assertEqual(lines[0].split()[:3], ["6176", "bytes", "of"])
        lines = [line for line in lines if not re.match(r" +\d+ +[a-z]", line)]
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
        region = blocker["region"]
        self.assertEqual((region["startLine"], region["endLine"]), (5, 5))
        self.assertEqual(region["endColumn"] - region["startColumn"], len("held"))
        self.assertNotEqual(packed["partialFingerprints"], held["partialFingerprints"])
        for rule in run["tool"]["driver"]["rules"]:
            self.assertTrue(rule["fullDescription"]["text"] and rule["help"]["text"])

    def test_html_stands_alone_and_keeps_text_as_text(self):
        self.assertEqual(self.check("--format=html", "--report=page.html"), "")
        page = Page((self.folder / "page.html").read_text("utf-8"))
        self.assertNotIn("script", page.tags)
        self.assertFalse(page.attributes & {"src", "href"})
        self.assertGreater(page.tags.count("rect"), 2)
        for text in SHOWN_NAME, "/* </pre><script>", "Left alone", "6176 bytes of":
            self.assertIn(text, page.text)


class Causes(support.Case):
    def array(self, text, *options):
        self.write("a.c", samples.table() + text)
        return self.report(*options, "a.c")["arrays"][0]

    def test_the_chain_leads_from_the_table_to_each_blocker(self):
        array = self.array("""void send(const int *), post(const int *);
            static void inner(const int *p) { send(p); }
            static void outer(const int *p) { inner(p); }
            static void later(const int *p) { outer(p); }
            void run(void) { later(table); }
            static void far(const int *p) { const int *q = p, *r = q, *s = r, *u = s; post(u); }
            void more(void) { far(table); }""")
        self.assertEqual([step["line"] for step in array["chain"]], [6, 5, 4])
        self.assertEqual((array["blocker"]["line"], array["more_blockers"]), (3, 1))

    def test_a_const_table_is_not_called_written(self):
        array = self.array("""static int ram[4];
            static int get(int *p, int w) { if (w) p[0] = 1; return p[1]; }
            int run(int w) { return get((int *)table, 0) + get(ram, w); }""")
        self.assertIn("shares a pointer", array["reason"])

    def test_a_table_that_nothing_reads(self):
        array = self.array("int is(int i) { const int *p = table + i; return p != table + 9; }")
        self.assertNotIn("no encoding", array["reason"])

    def test_the_cost_of_a_read_and_its_loop(self):
        loop = "int sum(int n) { int s = 0; while (n--) s += table[n]; return s; }"
        for text, in_loop in (loop, True), ("int get(int i) { return table[i]; }", False):
            array = self.array(text)
            self.assertEqual(array["read_in_loop"], in_loop)
            self.assertIn(array["extra_instructions"], range(2, 8))

    def test_the_option_that_would_help_is_named_with_its_gain(self):
        self.write("a.c", samples.table() + "int get(const int *, int);\n"
                   "int main(int n, char **w) { return get(table, n) + !w; }")
        self.write("b.c", "int get(const int *p, int i) { return p[i]; }")
        self.assertRegex(self.constpack("check", "--whole-program", "a.c", "b.c").stdout,
                         r"--no-outside-calls.* about 3\d{3} bytes more")

    def test_the_account_adds_up_and_a_long_list_is_cut(self):
        self.write("a.c", "".join(samples.lookup(f"t{i}", i) for i in range(40)) +
                   'const char *name(void) { return "a string of 22 bytes."; }\n' +
                   samples.table("held", 99, 100) + "const int *leak(void) { return held; }")
        lines = self.constpack("check", "a.c", "--", "-Os").stdout.splitlines()
        total, *rows = [int(found[1]) for line in lines
                        if (found := re.match(r" +(\d+) {1,3}[a-z]", line))]
        self.assertEqual((rows[:2], sum(rows)), ([40 * 4096, 400], total))
        self.assertLess(len(lines), 40)

    def test_launch_says_what_it_passes_over(self):
        self.write("a.cpp", samples.lookup())
        self.write("exported.c", samples.table().replace("static", ""))
        self.write("placed.c", samples.lookup().replace(" = {", '__attribute__((section("x")))={'))
        self.write("none.c", samples.NO_TABLES)
        for source, why in [("a.cpp", "not compiled as C"), ("exported.c", "is exported"),
                            ("placed.c", "named section"), ("none.c", "no data")]:
            said = self.constpack("launch", "-v", "--log=log", "gcc", "-c", source, "-o", "a.o")
            self.assertIn(why, said.stderr)
            record = json.loads(self.read("log").splitlines()[-1])
            self.assertIn(why, record["files"][0]["passed_over"])


class StoredLogs(support.Case):
    def test_every_field_of_version_1_is_read(self):
        log = support.FIXTURES / "logs" / "version-1.log"
        stored = json.loads(log.read_text().replace('"o.c"', '"/project/o.c"'))
        read = json.loads(self.constpack("total", "--format=json", log).stdout)
        self.assertEqual((read["bytes_before"], read["bytes_after"]), (1366, 357))
        for kind in "arrays", "pools", "files":
            for old, new in zip(stored[kind], read[kind], strict=True):
                self.assertEqual({key: new[key] for key in old}, old)
