"""GCD and its relatives on Python's own integers, in quasi-linear time.

Arguments may be anything with ``__index__``. One of more than 2**34 bits raises OverflowError, and so do
the factors of a product that have more together. Long calls release the GIL. Ctrl-C ends a batch or a
product between its steps, but not a single gcd. Running out of memory ends the process. Running time depends
on the values, so none of this is for secrets.
"""

from ._native import __version__ as __version__
from ._native import (
    batch_gcd,
    batch_gcd_against,
    gcd,
    jacobi,
    lcm,
    modinv,
    nearest_fraction,
    product,
    rational_reconstruct,
    xgcd,
    xgcd_partial,
)

__all__ = [
    "batch_gcd",
    "batch_gcd_against",
    "gcd",
    "jacobi",
    "lcm",
    "modinv",
    "nearest_fraction",
    "product",
    "rational_reconstruct",
    "xgcd",
    "xgcd_partial",
]
