"""Calls of the C library that read text, or bytes whose values are known."""
from source import Block
from swarm import Dice

TEXT_READS = [
    "for (const char *c = {0}; *c; c++) mix((Wide)*c);", "mix_text({0});", "mix(strlen({0}));",
    'mix(strcmp({0}, "fir") < 0);', 'mix(strcmp({0}, zero ? "fir" : {0}) == 0);',
    'mix(strncmp("fire", {0}, {1}) > 0);', "mix(__builtin_strlen(zero ? \"\" : {0}));",
    "mix(strchr({0}, 'i') ? (Wide)strchr({0}, 'i')[1] : 0);",
    "{{ const char *c = {0}; mix((Wide)(strrchr(c, zero) - c) + strlen(c + (*c != 0))); }}",
    "{{ char kept[40]; mix_text(strcpy(kept, {0})); }}",
    '{{ char kept[44] = "on "; mix_text(strcat(kept, {0})); }}',
    "{{ char kept[12] = {{0}}; strncpy(kept, {0}, {1}); mix_between(kept, kept + 12); }}",
    '{{ char kept[60]; snprintf(kept, 60, "%s%.{1}s", {0}, {0}); mix_text(kept); }}',
    'mix(strspn({0}, "aefilr") + (Wide)atoi({0}));', 'mix(strstr("a fir tree", {0}) != 0);']
BYTE_READS = [
    "mix_between(memcpy(kept, {0}, {1}), kept + {1});",
    "mix_between(memmove(kept + 1, {0}, {1}), kept + 1 + {1});",
    "mix(memcmp(kept, {0}, {1}) < 0);",
    "memcpy(kept, {0}, {1}); mix(!memcmp(zero ? kept : (const void *){0}, kept, {1}));",
    "const char *from = (const void *){0}, *c = memchr(from, zero, {1}); "
    "mix(c ? (Wide)(c - from) : 99);"]
MOST_BYTES = 48


def read_text(block: Block, dice: Dice, text: str) -> None:
    block.unit.headers.update(["stdio.h", "stdlib.h", "string.h"])
    block.add(dice.pick("text", TEXT_READS, 3).format(text, dice.randint(1, 11)))


def read_bytes(block: Block, dice: Dice, start: str, size: int) -> None:
    """Reads any number of the bytes, which need not be whole elements."""
    block.unit.headers.add("string.h")
    skipped = dice.randrange(size) * dice.sometimes("inner-bytes")
    start = f"((const char *){start} + {skipped})" if skipped else f"({start})"
    count = dice.randint(0, min(size - skipped, MOST_BYTES))
    length = f"({count} + (Word)zero)" if not count or dice.sometimes("late-size") else str(count)
    block.add(f"{{ char kept[{MOST_BYTES + 1}] = {{1, 2}}; "
              f"{dice.pick('bytes', BYTE_READS).format(start, length)} }}")
