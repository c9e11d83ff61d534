"""Signals during a batch, and other values that only pass through."""

import itertools
import math
import operator
import random
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import pytest

import big_gcd

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="there are no interval timers")


class Interrupted(Exception):
    pass


@contextmanager
def ticking(handle: Callable[[], None]) -> Iterator[None]:
    """Sends a signal for each millisecond of work. Those that come while no handler can run count as one."""
    usual = signal.signal(signal.SIGPROF, lambda *_: handle())
    signal.setitimer(signal.ITIMER_PROF, 0.001, 0.001)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, usual)


def raising_at(turn: int, is_counted: Callable[[], bool]) -> Callable[[], None]:
    turns = itertools.count(1)

    def handle() -> None:
        if is_counted() and next(turns) == turn:
            raise Interrupted

    return handle


def keys(count: int) -> list[int]:
    rng = random.Random(count)
    return [rng.getrandbits(2048) | 1 for _ in range(count)]


@pytest.mark.parametrize(
    "call",
    [big_gcd.batch_gcd, big_gcd.product, lambda values: big_gcd.batch_gcd_against(values, [3 << 9999])],
)
def test_an_exception_from_a_handler_ends_the_arithmetic(call: Callable[[Iterator[int]], object]) -> None:
    """A call that ran no handlers after reading its values would leave them a turn or two, at its end."""
    values = iter(keys(200_000))
    with pytest.raises(Interrupted), ticking(raising_at(5, lambda: operator.length_hint(values) == 0)):
        call(values)
    assert big_gcd.batch_gcd([6, 35, 10]) == [2, 5, 10]


@pytest.mark.parametrize(
    "call", [big_gcd.batch_gcd, big_gcd.product, lambda values: big_gcd.batch_gcd_against([], values)]
)
def test_an_exception_from_a_handler_ends_the_reading(call: Callable[[Iterator[int]], object]) -> None:
    count = 10**7
    values = itertools.repeat(1, count)
    with pytest.raises(Interrupted), ticking(raising_at(1, lambda: operator.length_hint(values) < count)):
        call(values)
    assert operator.length_hint(values) > 0


def test_a_handler_that_returns_changes_nothing_and_may_call_the_package() -> None:
    values, inner, seen = keys(20_000), keys(30), []
    expected, is_busy = big_gcd.batch_gcd(values), False

    def handle() -> None:
        nonlocal is_busy
        if not is_busy and operator.length_hint(unread) == 0:
            is_busy = True
            seen.append(big_gcd.product(inner))
            is_busy = False

    unread = iter(values)
    with ticking(handle):
        assert big_gcd.batch_gcd(unread) == expected
    assert set(seen) == {math.prod(inner)}


def test_every_piece_of_the_others_counts() -> None:
    """They take 13 MiB, which are four pieces."""
    primes, filler = [3, 5, 7, 11, 13], [1 << 2047] * 12_000
    others = [*itertools.chain.from_iterable([prime, *filler] for prime in primes[:-1]), primes[-1]]
    assert big_gcd.batch_gcd_against([17 * prime for prime in primes], iter(others)) == primes
    assert big_gcd.batch_gcd_against([-6, 0, 35], [*others, 0]) == [6, 0, 35]
    for values in ([], [15]):
        with pytest.raises(TypeError, match="str"):
            big_gcd.batch_gcd_against(values, [0, *others, "7"])


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_the_others_only_pass_through() -> None:
    """They take 256 MiB."""
    script = """
import big_gcd, itertools
assert big_gcd.batch_gcd_against([35], itertools.repeat(7 << 2**16, 2**15)) == [7]
print(*(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""
    peak_kib = int(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout)
    assert peak_kib < 128 << 10
