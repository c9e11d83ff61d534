"""Batch GCD across a cluster, as an ordinary Dask graph.

Because gcd(v, A*B) == gcd(v, gcd(v, A) * gcd(v, B)), a partition can be taken against its own values, and
then against the products of the other partitions, a few at a time.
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

# Products that one task holds. More would spread the cost of its trees further, and take more memory.
_PRODUCTS_IN_TASK = 4


def batch_gcd(bag: Bag) -> Bag:
    """Return a lazy bag of each value's gcd with the product of all the other values, in order.

    The result has the partitions of ``bag``. No task holds more than six partitions' worth of data, and k
    partitions make about k*k/4 tasks. A partition may have up to 2**34 bits in all.
    """
    values, products, steps, result = (_name(bag, part) for part in ("values", "product", "step", "result"))
    count = bag.npartitions
    graph: dict[Key, object] = {}
    for index in range(count):
        # Each starts with its neighbours, so that no product is wanted by all workers at once.
        others = [(products, (index + offset) % count) for offset in range(1, count)]
        groups = [
            others[start : start + _PRODUCTS_IN_TASK] for start in range(0, len(others), _PRODUCTS_IN_TASK)
        ]
        keys = [*((steps, index, step) for step in range(len(groups))), (result, index)]
        graph[values, index] = (_integers, (bag.name, index))
        graph[products, index] = (_product, (values, index))
        graph[keys[0]] = (_within, (values, index))
        for before, after, group in zip(keys[:-1], keys[1:], groups, strict=True):
            graph[after] = (_include, (values, index), before, *group)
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


def _within(values: list[int]) -> list[int]:
    return _native.batch_gcd(values)


def _include(values: list[int], gcds: list[int], *products: int) -> list[int]:
    """The gcds so far, with those products taken in too."""
    found = _native.batch_gcd_against(values, products)
    return [
        gcd if more == 1 else _native.gcd(value, _native.product((gcd, more)))
        for value, gcd, more in zip(values, gcds, found, strict=True)
    ]
