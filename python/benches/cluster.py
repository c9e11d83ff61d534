"""Times a batch on one worker and on two, and then its tasks: python benches/cluster.py [PARTITION_KEYS]."""

import os
import random
import resource
import sys
import time
from collections.abc import Callable

import dask.bag
from distributed import Client, LocalCluster

import big_gcd
import big_gcd.dask

BITS, KEYS, PARTITIONS = 2048, 100_000, 8


def partition(seed: int, count: int = KEYS // PARTITIONS) -> list[int]:
    rng = random.Random(seed)
    return [rng.getrandbits(BITS) | 1 for _ in range(count)]


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def on_workers(count: int) -> float:
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=count, threads_per_worker=1, **settings) as cluster, Client(cluster):
        keys = dask.bag.range(PARTITIONS, npartitions=PARTITIONS).map(partition).flatten()
        return seconds(big_gcd.dask.batch_gcd(keys).count().compute)


def tasks(count: int) -> None:
    values = partition(0, count)
    products = [random.Random(seed).getrandbits(count * BITS) for seed in range(1, 5)]
    print(f"one thread, {count} keys in a partition:")
    print(f"  product: {seconds(lambda: big_gcd.product(values)):.1f} s")
    print(f"  within itself: {seconds(lambda: big_gcd.batch_gcd(values)):.1f} s")
    print(f"  against four products: {seconds(lambda: big_gcd.batch_gcd_against(values, products)):.1f} s")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"  peak: {peak / 2**20:.0f} MiB, or {peak / (count * BITS / 8):.0f} times the partition")


def main() -> None:
    os.environ["RAYON_NUM_THREADS"] = "1"
    one, two = map(min, zip(*((on_workers(1), on_workers(2)) for _ in range(2)), strict=True))
    print(f"{KEYS} keys, {PARTITIONS} partitions: {one:.1f} s on one, {one / two:.2f} times as fast on two")
    tasks(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)


if __name__ == "__main__":
    main()
