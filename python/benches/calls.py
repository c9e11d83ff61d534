"""Times gcd beside math.gcd and gmpy2.gcd, all on Python's own integers: python benches/calls.py."""

import math
import os
import random
import time
from collections.abc import Callable

import gmpy2

import big_gcd


def seconds(gcd: Callable[[int, int], object], pairs: list[tuple[int, int]]) -> float:
    start = time.perf_counter()
    for a, b in pairs:
        gcd(a, b)
    return (time.perf_counter() - start) / len(pairs)


def main() -> None:
    os.environ["RAYON_NUM_THREADS"] = "1"
    rng = random.Random(1)
    print(f"{'bits':>8}{'microseconds':>14}{'x math.gcd':>12}{'x gmpy2':>9}")
    for bits in [16, 32, 64, 128, 256, 1024, 2048, 1 << 14, 1 << 17, 1 << 20]:
        pairs = [(rng.getrandbits(bits), rng.getrandbits(bits)) for _ in range(max((1 << 18) // bits, 1))]
        rounds = [
            [seconds(gcd, pairs) for gcd in (big_gcd.gcd, math.gcd, gmpy2.gcd)]
            for _ in range(3 if bits > 1 << 17 else 15)
        ]
        ours, plain, gmp = map(min, zip(*rounds, strict=True))
        print(f"{bits:>8}{ours * 1e6:>14.3f}{plain / ours:>12.2f}{gmp / ours:>9.2f}")


if __name__ == "__main__":
    main()
