"""A sample of the hunt for miscompiles, and proof that the hunt can fail and can reduce."""
import re
import sys

import support

HUNT = support.ROOT / "tests" / "hunt"
SEED = 144  # one file, packed by `rewrite` for the host
# Each of these stands in for constpack. The first makes one scenario stop, and a later one differ.
SABOTEUR = f"""#!/bin/sh
"{support.TOOL}" "$@" && sed -i -e 's/^ *scenario1_s2();/__builtin_trap();/' \\
    -e 's/^ *scenario1_s5();/mix(1); &/' rewritten/main.c
"""
CRASHER = "#!/bin/sh\nkill -SEGV $$\n"
IDLER = f'#!/bin/sh\nCONSTPACK_OPTIONS=--only=none exec "{support.TOOL}" "$@"\n'
SPOILER_OF_SOURCE = """#!/bin/sh
sed -i 's/^ *scenario1_s2();/{ int few[2]; few[zero + 2] = 1; }/' main.c
exit 1
"""


class Hunt(support.Case):
    def start(self, script, *arguments, tool=None, status=0, env=None):
        path = self.write("tool", tool, executable=True) if tool else support.TOOL
        done = self.command(sys.executable, HUNT / script, "-j1", *arguments, status=status,
                            env={"CONSTPACK": path, **(env or {})})
        return done.stdout + done.stderr

    def failing_hunt(self, tool, keep="kept", **how):
        return self.start("hunt.py", "--programs=1", f"--first-seed={SEED}", f"--keep={keep}",
                          tool=tool, status=1, **how)

    def test_random_programs_behave_the_same(self):
        summary = self.start("hunt.py", "--first-seed=10", "--programs=16", "--validate-every=8",
                             "--keep=kept")
        self.assertGreater(float(re.search(r"^all +16 +([\d.]+)%", summary, re.MULTILINE)[1]), 60)
        self.assertIn(" 2 programs ran under sanitizers", summary)

    def test_each_scenario_that_differs_is_named_though_one_stops(self):
        self.assertIn("difference: s2 (stopped), s5\n", self.failing_hunt(SABOTEUR))
        self.command(f"kept/{SEED}/run", "tool", status=1)

    def test_a_crash_fails_the_run_and_the_seed_alone_decides_the_program(self):
        for number in "12":
            summary = self.failing_hunt(CRASHER, keep=number, env={"PYTHONHASHSEED": number})
            self.assertIn(" 1 crashes", summary)
        self.assertEqual(support.snapshot(self.folder / "1"), support.snapshot(self.folder / "2"))

    def test_an_invalid_program_is_not_blamed_on_constpack(self):
        summary = self.failing_hunt(SPOILER_OF_SOURCE)
        self.assertIn(" 1 invalid programs", summary)
        self.assertIn(" 0 crashes", summary)

    def test_a_run_that_packs_nothing_fails(self):
        self.assertIn("Nothing was packed", self.failing_hunt(IDLER))

    def test_a_finding_is_reduced_to_its_scenario(self):
        self.start("reduce.py", SEED, "s5", "-o", "small", "--cvise=3", tool=SABOTEUR)
        main, = self.folder.glob("small/*/main.c")
        self.assertEqual(re.findall(r'enter\("(\w+)', main.read_text()), ["s5"])
        self.command("small/run", "tool", status=1)
        self.command("small/run", support.TOOL)

    def test_bad_requests_are_refused(self):
        self.assertIn("at least 1", self.start("hunt.py", "--programs=0", status=2))
        self.assertIn("set CONSTPACK", self.start("hunt.py", env={"CONSTPACK": "none"}, status=2))
        self.assertIn("exists already", self.start("reduce.py", SEED, "-o", ".", status=2))
        self.assertIn("shows no fault", self.start("reduce.py", SEED, "-o", "small", status=1))
