"""Batch GCD across a cluster, as an ordinary Dask graph.

A partition needs the other partitions only as their product modulo its own. A row of steps builds that
residue from their products, a few at a time. One last task then takes the partition's values against each
other and the residue. Tasks pass on only integers, so any of them can be spilled, moved or run again.
"""

import operator
from collections.abc import Iterable
from typing import SupportsIndex, cast

try:
    from dask.bag.core import Bag
    from dask.highlevelgraph import HighLevelGraph
    from dask.typing import DaskCollection, Key
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("big_gcd.dask needs Dask: install big-gcd[dask]") from error

from . import _native

__all__ = ["batch_gcd", "shared_factors"]

# Products that a step takes in. More would share the cost of its reciprocal, but it holds them all.
_PRODUCTS_IN_STEP = 3


def batch_gcd(bag: Bag) -> Bag:
    """Return a lazy bag of each value's gcd with the product of all the other values, in order.

    The result has the partitions of ``bag``. No task's inputs are more than five partitions' worth of data,
    and k partitions make about k*k/3 tasks. A partition may have up to 2**34 bits in all.
    """
    values, products, steps, result = (_name(bag, part) for part in ("values", "product", "step", "result"))
    count = bag.npartitions
    graph: dict[Key, object] = {}
    for index in range(count):
        graph[values, index] = (_integers, (bag.name, index))
        graph[products, index] = (_product, (values, index))
        # Each starts with its neighbours, so that no product is wanted by all workers at once.
        others: list[Key] = [(products, (index + offset) % count) for offset in range(1, count)]
        so_far = others[:1]
        for step, start in enumerate(range(1, len(others), _PRODUCTS_IN_STEP)):
            group = others[start : start + _PRODUCTS_IN_STEP]
            graph[steps, index, step] = (_step, (products, index), *so_far, *group)
            so_far = [(steps, index, step)]
        graph[result, index] = (_gcds, (values, index), *so_far)
    layers = HighLevelGraph.from_collections(result, graph, dependencies=[cast(DaskCollection, bag)])
    return Bag(layers, result, count)


def shared_factors(bag: Bag) -> Bag:
    """Return a lazy bag of ``(value, gcd)`` for each value whose batch gcd is above 1, in order.

    It reads each partition of ``bag`` once. Zipping ``bag`` with its ``batch_gcd`` would read it twice, and
    lose values where a partition is an iterator, as after ``concat`` or ``repartition``.
    """
    gcds, values, result = batch_gcd(bag), _name(bag, "values"), _name(bag, "shared")
    graph: dict[Key, object] = {
        (result, index): (_above_one, (values, index), (gcds.name, index)) for index in range(bag.npartitions)
    }
    layers = HighLevelGraph.from_collections(result, graph, dependencies=[cast(DaskCollection, gcds)])
    return Bag(layers, result, bag.npartitions)


def _name(bag: Bag, part: str) -> str:
    return f"batch-gcd-{part}-{bag.name}"


def _above_one(values: list[int], gcds: list[int]) -> list[tuple[int, int]]:
    return [(value, gcd) for value, gcd in zip(values, gcds, strict=True) if gcd > 1]


def _integers(partition: Iterable[SupportsIndex]) -> list[int]:
    """A partition may be an iterator, which only one task could read."""
    return [operator.index(value) for value in partition]


def _product(values: list[int]) -> int:
    return _native.product(values)


def _step(product: int, *others: int) -> int:
    return _native._residue([product], others)


def _gcds(values: list[int], *others: int) -> list[int]:
    return _native._batch_gcd_with(values, others)
