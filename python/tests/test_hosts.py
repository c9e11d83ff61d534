"""Threads, forks and the size limit."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable

import pytest

import big_gcd


def long_gcd() -> int:
    return big_gcd.gcd(3**700_000 * 77, 5**500_000 * 91)


def test_a_long_call_releases_the_gil() -> None:
    """With so long an interval, this thread lets the other run only by releasing the GIL itself."""
    a, b = 3**2_000_000, 5**1_500_000
    gate, seen = threading.Lock(), []
    gate.acquire()
    other = threading.Thread(target=lambda: seen.append(gate.acquire()))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        gate.release()
        assert not seen
        assert (big_gcd.gcd(a, b), seen) == (1, [True])
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_forked_children_work_after_a_long_call() -> None:
    assert long_gcd() == 7
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert [pool.apply_async(long_gcd).get(timeout=300) for _ in range(2)] == [7, 7]


@pytest.mark.skipif(sys.maxsize < 2**32, reason="the limit is another")
@pytest.mark.parametrize(
    "call",
    [
        lambda _: big_gcd.gcd(1 << 2**34, 3),
        lambda values: big_gcd.product(values),
        lambda values: big_gcd.batch_gcd([*values, 0]),
        lambda values: big_gcd.batch_gcd_against([0], values),
        lambda values: big_gcd._native._residue(values, []),
    ],
)
def test_a_size_past_the_limit_is_an_overflow_error(
    call: Callable[[list[int]], object], capfd: pytest.CaptureFixture[str]
) -> None:
    """Each takes a little over 2 GiB."""
    with pytest.raises(OverflowError, match="limit"):
        call([1 << 2**24] * 1025)
    assert capfd.readouterr().err == ""


@pytest.mark.skipif(sys.maxsize < 2**32, reason="the limit is another")
def test_values_may_pass_the_limit_together_if_their_answer_does_not() -> None:
    values = [1 << 2**24] * 1025
    assert big_gcd.product([*values, 0]) == 0
    assert big_gcd.lcm(*values, 3) == 3 * values[0]
