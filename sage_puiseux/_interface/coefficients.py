"""The base ring of a field of series, and the passage between its elements and our numbers."""

from typing import Any

from sage.categories.rings import Rings
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational

from .._kernel.numbers import Number
from .._kernel.qqbar import from_qqbar, principal_power, to_qqbar


class Coefficients:
    """The base ring QQbar."""

    def __init__(self, ring: Any) -> None:
        self.ring = ring

    def read(self, value: Any) -> Number:
        return from_qqbar(value)

    def write(self, number: Number) -> Any:
        return to_qqbar(number)

    def power(self, number: Number, exponent: Rational) -> Number:
        return principal_power(number, exponent)


def coefficients_of(ring: Any) -> Coefficients:
    """Check that ``ring`` can be a base ring."""
    if ring not in Rings():
        raise TypeError(f"the base must be a ring, such as QQbar, not {ring!r}")
    if ring.characteristic() != 0:
        raise ValueError(
            f"{ring} has positive characteristic, where roots need not be Puiseux series; use QQbar"
        )
    if not ring.is_exact():
        raise ValueError(f"{ring} is inexact, so equality cannot be decided over it; use QQbar")
    if ring is not QQbar:
        raise NotImplementedError(f"{ring} is not supported as a base ring; use QQbar")
    return Coefficients(ring)
