"""GCD and its relatives on Python's own integers, in quasi-linear time.

Arguments may be anything with ``__index__``. One of more than 2**34 bits raises OverflowError. Long calls
release the GIL, and Ctrl-C ends a batch or a product. Running time depends on the values, so none of this is
for secrets.
"""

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
