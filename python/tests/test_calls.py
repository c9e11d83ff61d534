"""Each call against math, pow and fractions, on seeded operands."""

import importlib.metadata
import inspect
import math
import pickle
import random
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

import big_gcd

LENGTHS = [0, 1, 2, 30, 31, 32, 33, 63, 64, 65, 127, 128, 129, 700, 2500]


def number(rng: random.Random) -> int:
    bits = rng.choice(LENGTHS)
    return rng.choice([-1, 1]) * rng.choice(
        [rng.getrandbits(bits), rng.getrandbits(bits), 1 << bits, (1 << bits) - 1]
    )


def triples(seed: str, count: int = 1500) -> Iterator[tuple[int, int, int]]:
    rng = random.Random(seed)
    for _ in range(count):
        common = rng.choice([1, 1, number(rng)])
        yield number(rng) * common, number(rng) * common, number(rng)


def outcome(call: Callable[..., object], *arguments: object) -> object:
    try:
        return call(*arguments)
    except (TypeError, ValueError) as error:
        return type(error), str(error)


def test_gcd_lcm_and_product_are_maths() -> None:
    for triple in triples("gcd"):
        for values in (triple[:count] for count in range(4)):
            assert big_gcd.gcd(*values) == math.gcd(*values)
            assert big_gcd.lcm(*values) == math.lcm(*values)
            assert big_gcd.product(iter(values)) == math.prod(values)


def test_every_length_converts_both_ways() -> None:
    """These pass a signed word, a word, each of Python's digits, and the most that the stack takes."""
    for bits in range(1200):
        for value in (sign * ((1 << bits) + offset) for sign in (1, -1) for offset in (-1, 0, 1)):
            assert big_gcd.product([value]) == value
            assert big_gcd.gcd(value, 0) == big_gcd.gcd(0, value) == big_gcd.gcd(value, -value) == abs(value)
            assert big_gcd.gcd(6 * value, 10 * value) == 2 * abs(value)


def test_calls_keep_no_reference() -> None:
    for value in (sign * (3 << bits) for sign in (1, -1) for bits in (20, 62, 200, 3000)):
        before = sys.getrefcount(value)
        answers = [big_gcd.gcd(value, value), big_gcd.gcd(value, 0, value), big_gcd.lcm(value, value)]
        assert sys.getrefcount(value) == before
        fresh = [abs(value) + 1]
        assert all(sys.getrefcount(answers[at]) == sys.getrefcount(fresh[0]) for at in range(3))


def test_short_calls_from_many_threads() -> None:
    first, second, _ = zip(*triples("threads"), strict=True)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(big_gcd.gcd, first, second)) == list(map(math.gcd, first, second))


def test_long_operands() -> None:
    a, b = 6**60_000, -(15**50_000)
    assert big_gcd.gcd(a, b) == 3**50_000
    gcd, x, y = big_gcd.xgcd(a + 1, b)
    assert (a + 1) * x + b * y == gcd == math.gcd(a + 1, b)


def test_modinv_is_pows_with_its_errors() -> None:
    for a, m, _ in triples("modinv"):
        assert outcome(big_gcd.modinv, a, m) == outcome(pow, a, -1, m)


def test_xgcd_gives_the_least_cofactors() -> None:
    for a, b, _ in triples("xgcd"):
        gcd, x, y = big_gcd.xgcd(a, b)
        assert a * x + b * y == gcd == math.gcd(a, b)
        assert b == 0 or 2 * abs(x) * gcd <= abs(b)


def test_jacobi_is_eulers_criterion() -> None:
    for a, _, _ in triples("jacobi", 200):
        first, second = ((pow(a, prime // 2, prime) + 1) % prime - 1 for prime in (2**127 - 1, 2**521 - 1))
        assert big_gcd.jacobi(a, 2**521 - 1) == second
        assert big_gcd.jacobi(a, (2**127 - 1) * (2**521 - 1)) == first * second
    assert [big_gcd.jacobi(3, n) for n in (0, 2, -1)] == [0, -1, 1]


def test_xgcd_partial_gives_euclids_rows() -> None:
    for a, b, bound in triples("partial", 400):
        before, row = (abs(a), -1 if a < 0 else 1, 0), (abs(b), 0, -1 if b < 0 else 1)
        while row[0] > abs(bound):
            quotient = before[0] // row[0]
            before, row = row, tuple(old - quotient * new for old, new in zip(before, row, strict=True))
        assert big_gcd.xgcd_partial(a, b, bound) == (before, row)


def test_rational_reconstruct_finds_the_fraction() -> None:
    for numer, denom, _ in triples("reconstruct", 400):
        numer, denom = Fraction(numer, denom or 1).as_integer_ratio()
        modulus = 2 * max(abs(numer), denom) ** 2 * denom + 1
        residue = numer * pow(denom, -1, modulus)
        assert big_gcd.rational_reconstruct(residue, modulus) == (numer, denom)
        assert big_gcd.rational_reconstruct(residue, -modulus, abs(numer), denom) == (numer, denom)
        assert (
            big_gcd.rational_reconstruct(residue, modulus, max_numer=abs(numer), max_denom=denom - 1) is None
        )
    with pytest.raises(TypeError, match="both"):
        big_gcd.rational_reconstruct(1, 7, max_denom=2)


def test_nearest_fraction_is_limit_denominator() -> None:
    small = [(n, d, most) for n in range(-25, 26) for d in range(-12, 13) for most in range(-1, 8)]
    for numer, denom, most in [*small, *triples("nearest")]:
        expected = (
            Fraction(numer, denom).limit_denominator(most).as_integer_ratio() if denom and most > 0 else None
        )
        assert big_gcd.nearest_fraction(numer, denom, most) == expected


def test_batches_follow_their_definitions() -> None:
    rng = random.Random("batch")
    for _ in range(200):
        values, others = ([number(rng) for _ in range(rng.randrange(7))] for _ in range(2))
        expected = [
            math.gcd(value, math.prod(values[:at] + values[at + 1 :])) for at, value in enumerate(values)
        ]
        assert big_gcd.batch_gcd(value for value in values) == expected
        assert big_gcd.batch_gcd_against(tuple(values), iter(others)) == [
            math.gcd(v, math.prod(others)) for v in values
        ]


class Twelve:
    def __index__(self) -> int:
        return 12


class Stubborn(int):
    def bit_length(self) -> int:
        return 0

    def __neg__(self) -> int:
        return 0


@pytest.mark.parametrize(
    "odd", [Twelve(), True, Stubborn(3 << 200), Stubborn(-3 << 200), 2.0, "6", None, Fraction(4)]
)
def test_other_types_are_treated_as_math_treats_them(odd: object) -> None:
    for values in [(odd,), (odd, 18), (18, odd), (1, 1, odd), (0, 0, odd)]:
        for ours, theirs in [(big_gcd.gcd, math.gcd), (big_gcd.lcm, math.lcm)]:
            assert outcome(ours, *values) == outcome(theirs, *values)


def test_every_call_has_a_docstring() -> None:
    assert all(getattr(big_gcd, name).__doc__.startswith("Return") for name in big_gcd.__all__)


def test_the_version_is_the_distributions() -> None:
    assert big_gcd.__version__ == importlib.metadata.version("big-gcd")


def test_gcd_is_a_function_like_the_others() -> None:
    """It has its own way in."""
    assert (big_gcd.gcd.__name__, big_gcd.gcd.__module__) == ("gcd", big_gcd.lcm.__module__)
    assert str(inspect.signature(big_gcd.gcd)) == "(*values)"
    assert pickle.loads(pickle.dumps(big_gcd.gcd)) is big_gcd.gcd
    with pytest.raises(TypeError, match="keyword"):
        big_gcd.gcd(4, 6, values=8)
