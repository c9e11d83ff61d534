"""The Dask graph gives what batch_gcd gives, on any scheduler."""

import math
import os
import random
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import dask
import dask.bag
import pytest
from dask.core import get_dependencies
from distributed import Client, LocalCluster

import big_gcd
import big_gcd.dask


def bag_of(partitions: list[list[int]]) -> dask.bag.Bag:
    return dask.bag.from_delayed([dask.delayed(list)(tuple(partition)) for partition in partitions])


def keys(seed: int, count: int) -> list[int]:
    """With a duplicate, and a factor that far-apart keys share."""
    rng = random.Random(seed)
    values = [rng.getrandbits(512) | 1 for _ in range(count)]
    factor = rng.getrandbits(256)
    values[1], values[count // 2], values[-1] = factor * 3, values[2], factor * 5
    return values


def test_empty_and_uneven_partitions_with_zeros_and_signs() -> None:
    rng = random.Random(1)
    for _ in range(60):
        pool = [rng.getrandbits(rng.choice([2, 8, 70, 600])) * rng.choice([-1, 1]) for _ in range(30)]
        sizes = [rng.choice([0, 0, 1, 2, 9]) for _ in range(rng.randint(1, 11))]
        partitions = [[rng.choice(pool) * rng.choice(pool) for _ in range(size)] for size in sizes]
        result = big_gcd.dask.batch_gcd(bag_of(partitions))
        assert result.compute(scheduler="threads") == big_gcd.batch_gcd(
            value for part in partitions for value in part
        )
        assert list(result.map_partitions(lambda part: [len(part)]).compute(scheduler="sync")) == sizes


def test_it_is_lazy_and_takes_partitions_that_are_iterators() -> None:
    calls = []
    source = dask.bag.from_sequence(map(str, keys(2, 50)), npartitions=6).map(
        lambda text: calls.append(text) or int(text)
    )
    result = big_gcd.dask.batch_gcd(source.map_partitions(iter))
    assert not calls
    assert result.compute(scheduler="threads") == big_gcd.batch_gcd(keys(2, 50))
    assert len(calls) == 50


def weak_keys(count: int) -> tuple[list[int], list[tuple[int, int]]]:
    """Products of two primes, of which every fourth shares one with another, and those with that prime."""
    primes = (n for n in range(1001, 10**5, 2) if all(n % d for d in range(3, math.isqrt(n) + 1)))
    shared = [next(primes) for _ in range(count // 8)]
    firsts = [next(primes) if index % 4 else shared[index // 4 % len(shared)] for index in range(count)]
    values = [first * next(primes) for first in firsts]
    return values, list(zip(values[::4], firsts[::4], strict=True))


def halves(bag: dask.bag.Bag) -> dask.bag.Bag:
    parts = bag.to_delayed()
    return dask.bag.concat([dask.bag.from_delayed(half).map(int) for half in (parts[:3], parts[3:])])


@pytest.mark.parametrize("scheduler", ["sync", "threads"])
@pytest.mark.parametrize(
    "reshape",
    [
        lambda bag: bag,
        halves,
        lambda bag: dask.bag.concat([bag.map(int), dask.bag.from_sequence([1]).map(int)]),
        lambda bag: bag.map(int).repartition(npartitions=5),
        lambda bag: bag.map(int).repartition(npartitions=11),
        lambda bag: bag.repartition(npartitions=1),
        lambda bag: bag.map_partitions(iter),
    ],
)
def test_shared_factors_loses_no_finding(
    reshape: Callable[[dask.bag.Bag], dask.bag.Bag], scheduler: str
) -> None:
    values, expected = weak_keys(64)
    calls = []
    source = dask.bag.from_sequence(values, npartitions=8).map(lambda value: calls.append(value) or value)
    result = big_gcd.dask.shared_factors(reshape(source))
    assert not calls
    assert result.compute(scheduler=scheduler) == expected
    assert sorted(calls) == sorted(values)


def recipe() -> str:
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    (found,) = (code for code in re.findall(r"```python\n(.*?)```", manual, re.DOTALL) if "dask" in code)
    return found


def write_moduli(folder: Path, files: list[list[int]]) -> None:
    (folder / "moduli").mkdir()
    for index, values in enumerate(files):
        (folder / "moduli" / f"{index:03}.txt").write_text("".join(f"{value:x}\n\n" for value in values))


def test_the_manuals_recipe(tmp_path: Path) -> None:
    (tmp_path / "recipe.py").write_text(recipe(), encoding="utf-8")
    values, expected = weak_keys(64)
    write_moduli(tmp_path, [values[:5], values[5:40], values[40:]])
    done = subprocess.run([sys.executable, "recipe.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines() == [f"{value:#x}  # shares {gcd:x}" for value, gcd in expected]


def test_the_recipe_fills_its_partitions_within_their_size(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    """With KiB for its MiB, on many small files, some of nearly two blocks, and one of several partitions."""
    rng, most_keys = random.Random("sizes"), (64 << 10) // (2048 // 8)
    files = [[rng.getrandbits(2048) for _ in range(count)] for count in [2] * 60 + [31] * 12 + [700]]
    write_moduli(tmp_path, files)
    monkeypatch.chdir(tmp_path)
    names = {"dask": dask}
    with dask.config.set(scheduler="sync"):
        exec("\n".join(re.findall("(?:lines|moduli) = .*", recipe().replace("MiB", "KiB"))), names)
        partitions = names["moduli"].map_partitions(lambda values: [list(values)]).compute()
    assert [value for values in partitions for value in values] == [key for file in files for key in file]
    assert all(most_keys / 2 < len(values) <= most_keys for values in partitions[:-1])
    assert len(partitions[-1]) <= most_keys


def test_no_task_has_more_than_five_inputs() -> None:
    graph = dict(big_gcd.dask.batch_gcd(dask.bag.range(400, npartitions=40)).dask)
    assert max(len(get_dependencies(graph, key)) for key in graph) == 5


@pytest.fixture
def client() -> Iterator[Client]:
    settings = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, scheduler_kwargs=scheduler, **settings) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_a_cluster_gives_the_same_and_survives_a_killed_worker(client: Client) -> None:
    values = keys(3, 24_000)
    expected = big_gcd.batch_gcd(values)
    assert big_gcd.dask.batch_gcd(
        dask.bag.from_sequence(values[:3000], npartitions=7)
    ).compute() == big_gcd.batch_gcd(values[:3000])

    processes = client.run(os.getpid)
    future = client.compute(big_gcd.dask.batch_gcd(dask.bag.from_sequence(values, npartitions=16)))
    victim = None
    while victim is None and not future.done():
        time.sleep(0.01)
        victim = next(
            (worker for worker, held in client.has_what().items() if "batch-gcd-step" in str(held)), None
        )
    assert victim is not None
    os.kill(processes[victim], signal.SIGKILL)
    assert not future.done()
    assert future.result(timeout=300) == expected
    assert victim not in client.has_what()
