"""Times gcd and modinv beside Python's own and gmpy2's, all on Python's integers: python benches/calls.py."""

import math
import os
import random
import time
from collections.abc import Callable

import gmpy2

import big_gcd

Call = Callable[..., object]
Arguments = list[tuple[int, ...]]


def seconds(call: Call, arguments: Arguments) -> float:
    start = time.perf_counter()
    if len(arguments[0]) == 2:
        for a, b in arguments:
            call(a, b)
    else:
        for a, b, c in arguments:
            call(a, b, c)
    return (time.perf_counter() - start) / len(arguments)


def row(bits: int, sides: list[tuple[Call, Arguments]]) -> None:
    rounds = [[seconds(*side) for side in sides] for _ in range(3 if bits > 1 << 17 else 15)]
    ours, plain, gmp = map(min, zip(*rounds, strict=True))
    print(f"{bits:>8}{ours * 1e6:>14.3f}{plain / ours:>12.2f}{gmp / ours:>9.2f}")


def main() -> None:
    os.environ["RAYON_NUM_THREADS"] = "1"
    rng = random.Random(1)

    def pairs_of(bits: int) -> Arguments:
        return [(rng.getrandbits(bits), rng.getrandbits(bits)) for _ in range(max((1 << 18) // bits, 1))]

    print(f"gcd\n{'bits':>8}{'microseconds':>14}{'x math.gcd':>12}{'x gmpy2':>9}")
    for bits in [16, 32, 64, 128, 256, 1024, 2048, 1 << 14, 1 << 17, 1 << 20]:
        pairs = pairs_of(bits)
        row(bits, [(gcd, pairs) for gcd in (big_gcd.gcd, math.gcd, gmpy2.gcd)])

    print(f"modinv\n{'bits':>8}{'microseconds':>14}{'x pow':>12}{'x gmpy2':>9}")
    for bits in [16, 64, 256, 1024, 2048, 1 << 14]:
        pairs = [(a, m) for a, m in pairs_of(bits) if m > 1 and math.gcd(a, m) == 1]
        row(bits, [(big_gcd.modinv, pairs), (pow, [(a, -1, m) for a, m in pairs]), (gmpy2.invert, pairs)])


if __name__ == "__main__":
    main()
