#!/usr/bin/env python3
"""Write programs with real tables into a folder, one subfolder each.

usage: corpus.py FOLDER

Needs Debian's flex, libstb-dev, unicode-data and console-setup-linux. The lexers and stb are other
people's code as shipped. The rest is real data behind the kind of code that firmware reads it with.
Each program prints a digest of what it read. Its first line says what to expect: "shrink N" is the
saving in bytes that is due on a Cortex-M4 with default options.
"""
import gzip
import shutil
import struct
import subprocess
import sys
from pathlib import Path
from typing import Mapping, Optional, Sequence

CODE_POINTS = 0x10000
FONTS = "Uni2-Terminus32x16", "Uni2-Terminus24x12"
FULL_TABLES = "-Cf", "-8"

MAIN = """\
// {expectation}
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static uint32_t digest;
static inline void mix(uint32_t value) {{ digest = (digest ^ value) * 16777619u + 1; }}

{declarations}

int main(void)
{{
{body}
    printf("%lu\\n", (unsigned long)digest);
    return 0;
}}
"""

SCAN_DATES = r"""    yy_scan_string("short\n1989:12:23\n23:12:1989\n1989/11/12\n"
                   "long\nFriday the 5th of January, 1989\n"
                   "Sunday, 23rd of Dec 1066 AD\nWed Sep 2nd 44 BC\n");
    mix((uint32_t)yylex());"""

READ_FLAT = """\
    for (uint32_t c = 0; c < 0x10000; c++) {
        mix(category[c]);
        mix(c + (uint32_t)upper_offset[c]);
    }"""

BISECT_RANGES = """\
    for (uint32_t c = 0; c < 0x10000; c++) {
        size_t low = 0, high = COUNT(ranges);
        while (high - low > 1) {
            size_t middle = (low + high) / 2;
            if (ranges[middle].first <= c)
                low = middle;
            else
                high = middle;
        }
        const struct range *found = &ranges[low];
        mix(found->last + found->category + (uint32_t)found->upper_offset);
    }"""

DRAW_ROWS = """\
static void draw(const uint16_t *glyph)
{
    for (int y = 0; y < 32; y++)
        mix(glyph[y]);
}"""

FONT_HEADER = """\
#include <stdint.h>

struct font { const uint16_t *rows; int count, height; };
extern const struct font font24, font32;
"""

DRAW_DESCRIBED = """\
#include "font.h"

static void draw(const struct font *font, int c)
{
    const uint16_t *row = &font->rows[c * font->height];
    for (int y = 0; y < font->height; y++)
        mix(*row++);
}"""

DRAW_BOTH_FONTS = """\
    for (int c = 0; c < font24.count; c++) {
        draw(&font24, c);
        draw(&font32, c);
    }"""

STB_HELPERS = """
static unsigned char pixels[64 * 64 * 4], file[1 << 16];
static int length;

static void append(void *context, void *data, int size)
{
    (void)context;
    memcpy(file + length, data, (size_t)size);
    length += size;
}

static void decode(void)
{
    int width, height, channels;
    unsigned char *image = stbi_load_from_memory(file, length, &width, &height, &channels, 4);
    for (int i = 0; i < width * height * 4; i++)
        mix(image[i]);
    stbi_image_free(image);
    length = 0;
}"""

RUN_STB = """\
    for (int i = 0; i < 64 * 64 * 4; i++)
        pixels[i] = (unsigned char)(128 + 100 * stb_perlin_noise3(i / 4 % 64 / 9.f, i / 256 / 9.f,
                                                                  i % 4 / 3.f, 0, 0, 0));
    stbi_write_png_to_func(append, NULL, 64, 64, 4, pixels, 64 * 4);
    decode();
    stbi_write_jpg_to_func(append, NULL, 64, 64, 4, pixels, 80);
    decode();
    for (int i = 0; i < 512; i++) {
        unsigned char flat[64], block[16];
        memset(flat, i, sizeof flat);
        stb_compress_dxt_block(block, i < 256 ? pixels + i * 64 : flat, 1, STB_DXT_HIGHQUAL);
        for (int j = 0; j < 16; j++)
            mix(block[j]);
    }"""


def initializer(values: Sequence[object], per_line: int = 16) -> str:
    lines = (", ".join(map(str, values[i:i + per_line])) for i in range(0, len(values), per_line))
    return "{\n    " + ",\n    ".join(lines) + "\n}"


def write_program(folder: Path, expectation: str, declarations: str, body: str,
                  files: Optional[Mapping[str, str]] = None) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    main = MAIN.format(expectation=expectation, declarations=declarations, body=body)
    for name, text in {"main.c": main, **(files or {})}.items():
        (folder / name).write_text(text)


def scanner(options: Sequence[str]) -> str:
    """The C source that flex makes of an example grammar."""
    command = ["flex", *options, "--noyywrap", "--never-interactive", "-L", "--stdout",
               "/usr/share/doc/flex/examples/manual/dates.lex"]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def unicode_properties() -> tuple[list[int], list[int]]:
    """Each code point's general category, and the distance to its upper case."""
    categories, upper, names, previous = [0] * CODE_POINTS, [0] * CODE_POINTS, ["Cn"], 0
    for line in Path("/usr/share/unicode/UnicodeData.txt").read_text().splitlines():
        field = line.split(";")
        code = int(field[0], 16)
        if code >= CODE_POINTS:
            break
        if field[2] not in names:
            names.append(field[2])
        start = previous if field[1].endswith("Last>") else code
        categories[start:code + 1] = [names.index(field[2])] * (code + 1 - start)
        upper[code] = int(field[12], 16) - code if field[12] else 0
        previous = code
    return categories, upper


def glyphs(name: str) -> list[tuple[int, ...]]:
    """The rows of each glyph of a PSF2 console font that is 9 to 16 pixels wide."""
    data = gzip.decompress(Path(f"/usr/share/consolefonts/{name}.psf.gz").read_bytes())
    start, _, count, size, height = struct.unpack_from("<5I", data, 8)
    return [struct.unpack_from(f">{height}H", data, start + i * size) for i in range(count)]


def write_lexers(root: Path) -> None:
    declarations = "struct yy_buffer_state *yy_scan_string(const char *);\nint yylex(void);"
    write_program(root / "lexer-full", "shrink 110000: a flex scanner with full transition tables.",
                  declarations, SCAN_DATES, {"scanner.c": scanner(FULL_TABLES)})
    write_program(root / "lexer-compact",
                  "shrink 400: a flex scanner whose tables flex has already compressed.",
                  declarations, SCAN_DATES, {"scanner.c": scanner([])})


def write_unicode(root: Path) -> None:
    categories, upper = unicode_properties()
    write_program(root / "unicode-flat",
                  "shrink 306000: Unicode categories and case offsets as flat tables.",
                  f"static const uint8_t category[0x10000] = {initializer(categories, 32)};\n\n"
                  f"static const int32_t upper_offset[0x10000] = {initializer(upper, 32)};",
                  READ_FLAT)
    pairs = list(zip(categories, upper))
    starts = [code for code in range(CODE_POINTS) if code == 0 or pairs[code] != pairs[code - 1]]
    ranges = [f"{{{first}, {end - 1}, {categories[first]}, {upper[first]}}}"
              for first, end in zip(starts, starts[1:] + [CODE_POINTS])]
    write_program(root / "unicode-ranges",
                  "shrink 20000: a table of structs with wide fields, searched by bisection.",
                  "struct range { uint32_t first, last; uint8_t category; int32_t upper_offset; };"
                  f"\n\nstatic const struct range ranges[] = {initializer(ranges, 4)};\n\n"
                  "#define COUNT(a) (sizeof(a) / sizeof((a)[0]))", BISECT_RANGES)


def write_fonts(root: Path) -> None:
    large, small = map(glyphs, FONTS)
    rows = ["{" + ", ".join(map(hex, glyph)) + "}" for glyph in large]
    write_program(root / "font-rows",
                  "shrink 19000: a bitmap font whose glyphs are passed to a drawing function.",
                  f"static const uint16_t font[{len(large)}][32] = {initializer(rows, 1)};\n\n"
                  + DRAW_ROWS, f"    for (int c = 0; c < {len(large)}; c++)\n"
                  "        draw(font[c]);")
    files = {"font.h": FONT_HEADER}
    for font in large, small:
        height = len(font[0])
        name = f"font{height}"
        values = initializer([hex(row) for glyph in font for row in glyph])
        files[f"{name}.c"] = (
            f'#include "font.h"\n\nconst uint16_t {name}_rows[] = {values};\n\n'
            f"const struct font {name} = {{{name}_rows, {len(font)}, {height}}};\n")
    write_program(root / "font-descriptors",
                  "keep: bitmap fonts reached through descriptor structs in other files.",
                  DRAW_DESCRIBED, DRAW_BOTH_FONTS, files)


def code_page(name: str) -> str:
    text = bytes(range(256)).decode(name, "replace")
    lower = [max(text.find(c.lower()), 0) if c.lower() != c else i for i, c in enumerate(text)]
    return ("#include <stdint.h>\n\n"
            f"static const uint16_t to_unicode[256] = {initializer([ord(c) for c in text])};\n\n"
            f"static const uint8_t to_lower[256] = {initializer(lower)};\n\n"
            f"unsigned {name}_decode(uint8_t c) {{ return to_unicode[c]; }}\n"
            f"unsigned {name}_lower(uint8_t c) {{ return to_lower[c]; }}\n")


def write_charsets(root: Path) -> None:
    names = [f"iso8859_{n}" for n in (2, 3, 4, 5, 7, 9, 10, 13, 14, 15, 16)]
    names += [f"cp{n}" for n in (437, 850, 852, 857, 860, 861, 863, 865, 866)]
    names += [f"cp{n}" for n in (1250, 1251, 1252, 1254, 1257)]
    reads = "".join(f"        mix({name}_decode((uint8_t)c) << 8 | {name}_lower((uint8_t)c));\n"
                    for name in names)
    write_program(root / "charsets",
                  "shrink 10000 whole-program: 25 code pages, one file each, with much in common.",
                  "\n".join(f"unsigned {n}_decode(uint8_t), {n}_lower(uint8_t);" for n in names),
                  f"    for (int c = 0; c < 256; c++) {{\n{reads}    }}",
                  {f"{name}.c": code_page(name) for name in names})


def write_stb(root: Path) -> None:
    parts = "image", "image_write", "dxt", "perlin"
    includes = "".join(f'#define STB_{part.upper()}_IMPLEMENTATION\n#include "stb_{part}.h"\n'
                       for part in parts)
    write_program(root / "stb",
                  "shrink 600: single-header image codecs and noise, with their tables in headers.",
                  "#define STBI_NO_THREAD_LOCALS\n#define STBI_NO_SIMD\n" + includes + STB_HELPERS,
                  RUN_STB)
    for part in parts:
        shutil.copy(f"/usr/include/stb/stb_{part}.h", root / "stb")


def write_corpus(root: Path) -> None:
    for write in write_lexers, write_unicode, write_fonts, write_charsets, write_stb:
        write(root)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    write_corpus(Path(sys.argv[1]))
