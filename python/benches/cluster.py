"""Measures the Dask graph on keys of 2048 bits, with one thread to a task.

python benches/cluster.py         times a batch on one worker and on two
python benches/cluster.py KEYS    gives the time and memory of each kind of task, for a partition of KEYS
"""

import multiprocessing
import os
import random
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import dask.bag
from distributed import Client, LocalCluster

import big_gcd.dask

BITS, KEYS, PARTITIONS = 2048, 100_000, 8


def partition(seed: int, count: int = KEYS // PARTITIONS) -> list[int]:
    rng = random.Random(seed)
    return [rng.getrandbits(BITS) | 1 for _ in range(count)]


def like_product(count: int) -> int:
    """A number as long as the product of a partition."""
    return int.from_bytes(os.urandom(count * BITS // 8), "little")


def product_task(count: int) -> Callable[[], object]:
    return partial(big_gcd.dask._product, partition(0, count))


def step_task(count: int) -> Callable[[], object]:
    own, residue = like_product(count), like_product(count)
    others = [like_product(count) for _ in range(big_gcd.dask._PRODUCTS_IN_STEP)]
    return partial(big_gcd.dask._step, own, residue, *others)


def gcds_task(count: int) -> Callable[[], object]:
    return partial(big_gcd.dask._gcds, partition(0, count), like_product(count))


def peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def measure(make_task: Callable[[int], Callable[[], object]], count: int) -> tuple[float, int]:
    """A task's processor time, and the most that it and its inputs add to a new process's resident memory."""
    idle = peak_bytes()
    task = make_task(count)
    start = time.process_time()
    task()
    return time.process_time() - start, peak_bytes() - idle


def tasks(count: int) -> None:
    size = count * BITS // 8
    print(f"{count} keys, or {size / 2**20:.0f} MiB, in a partition:")
    for name, make_task in {"product": product_task, "step": step_task, "gcds": gcds_task}.items():
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            seconds, peak = process.submit(measure, make_task, count).result()
        print(f"  {name}: {seconds:.1f} s, {peak / 2**20:.0f} MiB or {peak / size:.1f} times the partition")


def seconds_on(workers: int) -> float:
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=workers, threads_per_worker=1, **settings) as cluster, Client(cluster):
        keys = dask.bag.range(PARTITIONS, npartitions=PARTITIONS).map(partition).flatten()
        start = time.perf_counter()
        big_gcd.dask.batch_gcd(keys).count().compute()
        return time.perf_counter() - start


def workers() -> None:
    one, two = map(min, zip(*((seconds_on(1), seconds_on(2)) for _ in range(2)), strict=True))
    print(f"{KEYS} keys, {PARTITIONS} partitions: {one:.1f} s on one, {one / two:.2f} times as fast on two")


if __name__ == "__main__":
    os.environ["RAYON_NUM_THREADS"] = "1"
    if len(sys.argv) > 1:
        tasks(int(sys.argv[1]))
    else:
        workers()
