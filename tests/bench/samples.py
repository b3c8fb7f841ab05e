#!/usr/bin/env python3
"""Write the corpus's tables as raw little-endian files, for the superstring benchmark.

usage: samples.py FOLDER
"""
import re
import struct
import sys
from pathlib import Path

import corpus


def transitions() -> list[int]:
    source = corpus.scanner(corpus.FULL_TABLES)
    start = source.index("=", source.index("yy_nxt[][256]"))
    return [int(number) for number in re.findall(r"-?\d+", source[start:source.index(";", start)])]


def write_samples(folder: Path) -> None:
    categories, upper = corpus.unicode_properties()
    large, small = ([row for glyph in corpus.glyphs(font) for row in glyph]
                    for font in corpus.FONTS)
    folder.mkdir(parents=True, exist_ok=True)
    for name, code, values in (("font32", "H", large), ("font24", "H", small),
                               ("category", "B", categories), ("upper_offset", "i", upper),
                               ("yy_nxt", "h", transitions())):
        (folder / name).write_bytes(struct.pack(f"<{len(values)}{code}", *values))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    write_samples(Path(sys.argv[1]))
