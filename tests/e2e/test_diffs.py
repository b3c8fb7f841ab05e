"""A diff is read by a reviewer and then kept, so it must be short and must not go stale."""
import support

SOURCE = """#define BASE 3
#define SCALE (BASE * 2)
#define STEP(n) n, n+9, -n+SCALE, n + 31
#define WIDTH 40
enum { IDLE, FILL, HEAT };
typedef unsigned short Level;
struct header { char kind; short size; };
struct row { int state; long size; };
static const Level ramp[WIDTH] = {
    STEP(1), STEP(2),
    STEP(3), STEP(4),
    STEP(5), STEP(6),
};
static const struct row rows[32] = {
    {HEAT, sizeof(struct header)},
    {FILL, 2},
    {IDLE, 7},
};
long get(int i);
long get(int i) { return ramp[i] + rows[i].state * rows[i].size; }
"""
CHANGES = [("BASE 3", "BASE 4"), ("BASE * 2", "BASE * 3"), ("n+9", "n+8"), ("WIDTH 40", "WIDTH 50"),
           ("IDLE, FILL", "IDLE, WAIT, FILL"), ("unsigned short Level", "short Level"),
           ("unsigned short Level", "unsigned char Level"), ("char kind", "char kind[3]"),
           ("int state; long size", "long size; int state")]


class Diffs(support.Case):
    def apply(self, source, *command):
        self.write("a.c", source)
        patch = self.constpack("diff", f"--cc={command[0]}", "--no-size-veto", "a.c", "--",
                               *command[1:]).stdout
        self.command("git", "apply", stdin=patch)
        return patch

    def test_a_change_to_what_the_values_depend_on_does_not_compile(self):
        for command in [("gcc", "-std=c89", "-O0"), ("clang-19", "-Os"), ("avr-gcc", "-Os")]:
            command += ("-Wall", "-Wextra", "-Wpedantic", "-Werror")
            self.apply(SOURCE, *command)
            packed = self.read("a.c")
            self.assertEqual(packed.count("#if 0"), 2)
            self.command(*command, "-c", "a.c")
            for old, new in CHANGES:
                self.write("a.c", packed.replace(old, new, 1))
                self.assertIn("undo the constpack diff",
                              self.command(*command, "-c", "a.c", status=1).stderr, new)

    def test_the_original_text_stays_in_view(self):
        patch = self.apply(SOURCE, "gcc", "-Os")
        self.assertNotRegex(patch, r"(?m)^-(    |\};)")
        self.assertIn("#if 0 /* The original.", self.read("a.c"))

    def test_line_numbers_are_kept_only_where_the_code_uses_them(self):
        self.assertNotIn("#line", self.apply(SOURCE, "gcc", "-Os"))
        self.apply(SOURCE + "#define HERE __LINE__\nint main(void) { return HERE; }\n", "gcc")
        self.command("gcc", "a.c")
        self.command("./a.out", status=SOURCE.count("\n") + 2)
