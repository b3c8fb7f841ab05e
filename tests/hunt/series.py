"""Sequences of integers with the kinds of redundancy that the methods look for."""
import math
from random import Random


def noise(rng: Random, count: int, _row: int, bits: int) -> list[int]:
    return [rng.getrandbits(bits) for _ in range(count)]


def narrow(rng: Random, count: int, row: int, bits: int) -> list[int]:
    bias = rng.choice([0, 0, -3, rng.getrandbits(bits), (1 << bits - 1) - 2])
    factor = rng.choice([1, 1, 2, 10, 256, -1])
    width = min(bits, rng.choice([1, 2, 3, 4, 5, 6, 8, 10, 12, 16]))
    return [bias + factor * value for value in noise(rng, count, row, width)]


def palette(rng: Random, count: int, row: int, bits: int) -> list[int]:
    extremes = [0, -1, 1 << bits - 1, (1 << bits - 1) - 1]
    return rng.choices(rng.sample(extremes + noise(rng, 12, row, bits), rng.randint(1, 9)), k=count)


def blocks(rng: Random, count: int, row: int, bits: int) -> list[int]:
    size = row if row < count and rng.random() < 0.7 else rng.choice([4, 6, 8, 16])
    kinds = [rng.choice([noise, narrow])(rng, size, row, bits) for _ in range(rng.randint(2, 4))]
    kinds.append(rng.choice([kinds[0][::-1], kinds[0][size // 2:] + kinds[1][:size // 2]]))
    return [value for block in rng.choices(kinds, k=count // size + 1) for value in block][:count]


def line(rng: Random, count: int, _row: int, bits: int) -> list[int]:
    start, slope = rng.choice([0, rng.getrandbits(bits)]), rng.randint(-9, 300)
    divisor, jitter = rng.choice([1, 1, 4, 7]), rng.choice([1, 1, 4])
    return [start + slope * i // divisor + rng.randrange(jitter) for i in range(count)]


def powers(rng: Random, count: int, _row: int, bits: int) -> list[int]:
    less = rng.randrange(2)
    return [(1 << i % bits) - less for i in range(count)]


def rising(rng: Random, count: int, _row: int, bits: int) -> list[int]:
    values, gap = [rng.getrandbits(bits - 1)], rng.randrange(74)
    while len(values) < count:
        values.append(values[-1] + rng.randrange(12 if len(values) % 37 != gap else 5000))
    return values


def mirrored(rng: Random, count: int, row: int, bits: int) -> list[int]:
    values, sign = rng.choice([noise, narrow])(rng, count, row, bits), rng.choice([1, 1, -1])
    return [values[i] if 2 * i < count else sign * values[count - 1 - i] for i in range(count)]


def sine(rng: Random, count: int, _row: int, bits: int) -> list[int]:
    height = (1 << min(bits, 31) - 1) - 1
    bias = rng.choice([0, height])
    return [bias + round(height * math.sin(2 * math.pi * i / count)) for i in range(count)]


def curve(rng: Random, count: int, _row: int, bits: int) -> list[int]:
    height, power = rng.choice([1, -1]) << rng.randrange(min(bits, 33)), rng.choice([2.2, 0.5, -1])
    scale, bias = 1 if power < 0 else count, rng.choice([0, 0, rng.getrandbits(bits)])
    values = [bias + round(height * ((i + 1) / scale) ** power) for i in range(count)]
    return values[::rng.choice([1, -1])]


def jumps(rng: Random, count: int, _row: int, bits: int) -> list[int]:
    height, start = rng.choice([1, -1]) << rng.randrange(min(bits, 33)), rng.choice([1, count])
    return [round(height * math.frexp((i + start) ** (4 / 3))[0]) for i in range(count)]


def wide_end(rng: Random, count: int, row: int, bits: int) -> list[int]:
    wide = count // rng.randint(3, 12)
    values = noise(rng, count - wide, row, rng.choice([1, 2, 4])) + noise(rng, wide, row, bits)
    return values[::rng.choice([1, -1])]


def separable(rng: Random, count: int, row: int, bits: int) -> list[int]:
    low, high = noise(rng, 8, row, bits), noise(rng, count // 8 + 1, row, bits)
    combine = rng.choice([int.__xor__, int.__add__])
    return [combine(high[i // 8], low[i % 8]) for i in range(count)]


def sparse(rng: Random, count: int, _row: int, bits: int) -> list[int]:
    end, share = rng.randint(0, count), rng.choice([0.1, 1])
    return [rng.getrandbits(bits) if i < end and rng.random() < share else 0 for i in range(count)]


def rotate(value: int, amount: int, bits: int) -> int:
    value %= 1 << bits
    return value >> amount % bits | value << -amount % bits


def linear_rows(rng: Random, count: int, row: int, bits: int) -> list[int]:
    low, high = noise(rng, count // 4 + 4, row, bits), noise(rng, count // 4 + 1, row, bits)
    return [high[i // 4] ^ low[i // 16 * 4 + i % 4] for i in range(count)]


def rotated_rows(rng: Random, count: int, row: int, bits: int) -> list[int]:
    length, step = row if row < count else max(count // 2, 1), rng.choice([1, 8, bits - 8])
    first = noise(rng, length, row, bits)
    return [rotate(first[i % length], i // length * step, bits) for i in range(count)]


def flawed(rng: Random, count: int, row: int, bits: int) -> list[int]:
    values = rng.choice([mirrored, sine, narrow])(rng, count, row, bits)
    values = values if rng.random() < 0.7 else [values[0]] * count
    for _ in range(rng.randint(1, 2)):
        values[rng.randrange(count)] += rng.choice([1, -1, 768])
    return values


def pairs(rng: Random, count: int, row: int, bits: int) -> list[int]:
    lanes = [rng.choice([rising, narrow, line])(rng, count, row, bits) for _ in range(2)]
    return [lanes[i % 2][i // 2] for i in range(count)]


# Each takes dice, a count, the length of a row and the bits that the values will be cut to.
KINDS = [narrow, noise, palette, blocks, line, powers, rising, mirrored, sine, curve, wide_end,
         separable, sparse, linear_rows, rotated_rows, flawed, pairs, jumps]


def related(seed: int, rng: Random, other: list[int], count: int, bits: int) -> list[int]:
    """Values that another table can supply. Columns given one `seed` are related in one way."""
    how = Random(seed)
    start = how.choice([0, how.randrange(len(other)), max(len(other) - count, 0)])
    values = other[::how.choice([1, 1, 1, 1, -1, 2])][start:]
    kind = how.random()
    if kind > 0.9:
        amount = how.randrange(1, bits) if bits > 1 else 0
        values = [rotate(value, amount, bits) for value in other]
    elif kind > 0.85 and bits % 8 == 0:
        values = [int.from_bytes((value % (1 << bits)).to_bytes(bits // 8, "big"), "little")
                  for value in other]
    elif kind > 0.7:
        step, swap, sign = how.choice([1, 2]), how.randrange(2), how.choice([1, -1])
        values = [other[i + (lane ^ swap)] * sign ** lane
                  for i in range(0, len(other) - 1, 2 * step) for lane in (0, 1)]
    elif kind < 0.3:
        factor, bias, shift = rng.choice([1, 2, -1, 3]), rng.randint(0, 9), rng.choice([0, 0, 2])
        values = [(value >> shift) * factor + bias for value in values]
    return (values + noise(rng, count, count, bits))[:count]
