"""A quick sample of the hunt for miscompiles, and proof that the hunt can fail."""
import re
import sys

import support

HUNT = support.ROOT / "tests" / "hunt" / "hunt.py"
# Packs as usual, and then spoils every value that the rewritten program records.
SABOTEUR = f"""#!/bin/sh
"{support.TOOL}" "$@" && sed -i 's/0x100000001b3u/3u/' ../packed/main.c
"""
REWRITE_SEED = 3  # its mode writes files, and something is rewritten


class Hunt(support.Case):
    def hunt(self, *arguments, tool=support.TOOL, status=0):
        return self.command(sys.executable, HUNT, "-j1", "--keep=kept", *arguments,
                            env={"CONSTPACK": tool}, status=status).stdout

    def test_random_programs_behave_the_same(self):
        summary = self.hunt("--programs=40")
        self.assertGreater(float(re.search(r"^all +40 +([\d.]+)%", summary, re.MULTILINE)[1]), 40)

    def test_a_difference_fails_the_run_and_is_kept(self):
        summary = self.hunt("--programs=1", f"--first-seed={REWRITE_SEED}", status=1,
                            tool=self.write("saboteur", SABOTEUR, executable=True))
        self.assertIn("1 differences in behaviour", summary)
        self.assertIn(f"--first-seed {REWRITE_SEED}", self.read(f"kept/{REWRITE_SEED}/README"))

    def test_a_crash_fails_the_run(self):
        summary = self.hunt("--programs=1", f"--first-seed={REWRITE_SEED}", status=1,
                            tool=self.write("crasher", "#!/bin/sh\nkill -SEGV $$\n", True))
        self.assertIn("1 crashes", summary)
