"""RISC-V and AArch64 under qemu, and Xtensa built. Linking with no library shows that no reader
needs an instruction that the core lacks."""
import math
import random

import support


def program():
    chance = random.Random(1)
    tables = [[chance.randrange(200) * 1237 for _ in range(512)],
              [round(30000 * math.sin(i * math.pi / 256)) + (i == 77) for i in range(512)],
              [chance.randrange(7) * 1000003 for _ in range(12)] * 42 + [0] * 8,
              [9 if i % 101 else i for i in range(512)],
              [chance.randrange(32) for _ in range(512)]]
    text = "".join(f"static const int t{n}[] = {{{', '.join(map(str, table))}}};\n"
                   for n, table in enumerate(tables))
    reads = "".join(f"sum = (sum << 5 | sum >> 27) ^ (unsigned)t{n}[i];"
                    for n in range(len(tables)))
    return text + ("unsigned run(void) { unsigned sum = 0; "
                   f"for (volatile int i = 0; i < 512; i++) {{ {reads} }} return sum; }}\n")


class Machines(support.Case):
    def compile_both(self, *compiler):
        self.write("a.c", program())
        self.command(*compiler, "-Os", "-c", "a.c", "-o", "plain.o")
        said = self.constpack("launch", "-v", *compiler, "-Os", "-c", "a.c", "-o", "packed.o")
        self.assertEqual(said.stderr.count("packed: "), 5, said.stderr)
        self.assertEqual(self.command("nm", "-u", "packed.o").stdout, "")

    def run_both(self, emulator, *flags):
        compiler = ["clang-19", "-ffreestanding", *flags]
        self.compile_both(*compiler)
        outputs = []
        for name in "plain", "packed":
            self.command(*compiler, "-Os", "-nostdlib", "-static", "-fuse-ld=lld-19",
                         "-Wl,--no-relax", support.BOARDS / "system-calls.c", f"{name}.o",
                         "-o", name)
            outputs.append(self.command(emulator, name).stdout)
        self.assertRegex(outputs[0], "^[0-9a-f]{8}$")
        self.assertEqual(outputs[1], outputs[0])

    def test_rv32(self):
        self.run_both("qemu-riscv32", "--target=riscv32-linux-gnu", "-march=rv32imac", "-fno-pie")

    def test_rv32_with_no_multiplier(self):
        self.run_both("qemu-riscv32", "--target=riscv32-linux-gnu", "-march=rv32i", "-fno-pie")

    def test_aarch64(self):
        self.run_both("qemu-aarch64", "--target=aarch64-linux-gnu")

    def test_xtensa(self):
        self.compile_both("xtensa-lx106-elf-gcc")
