"""
Powers of a series as a function of positive variables.

The principal power is continuous but on the negative real axis. A series whose leading coefficient
lies there is on one side of it, that of the first coefficient that is not real.
"""

from sage.rings.rational import Rational

from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.numbers.numbers import ZERO
from ..._arithmetic.numbers.qqbar import principal_power
from ..._geometry.order import MonomialOrder
from ..graph.nodes import finite
from ..graph.ring_operations import subtract
from ..graph.series import Series
from ..leading.powers import integer_power, rational_power
from ..leading.terms import first_terms, leading_term
from .transport import Transport

_QUICK_TERMS = 4


class _Mirror(Transport):
    """Complex conjugation of the coefficients."""

    is_injective = True

    def __init__(self, order: MonomialOrder) -> None:
        self.order = order

    def admits(self, node: Series) -> bool:
        return True

    def of_finite(self, series: FiniteSeries) -> Series:
        return finite(self.order, series.mirrored())


def mirrored(series: Series) -> Series:
    """Return the series with the complex conjugates as its coefficients."""
    if all(field.mirror is field for field in series.constants):
        return series
    image = _Mirror(series.order).node_by_node(series)
    assert image is not None
    return image


def side_of_cut(series: Series) -> int | None:
    """Return the sign of the imaginary part if the leading coefficient is negative."""
    leading = leading_term(series)
    if leading is None or not leading[1].is_real() or leading[1].compare(ZERO) > 0:
        return None
    if all(field.mirror is field for field in series.constants):
        return 0
    numbers = (number for _, number in first_terms(series, _QUICK_TERMS)[:_QUICK_TERMS])
    first = next((number for number in numbers if not number.is_real()), None)
    if first is None:
        difference = leading_term(subtract(series, mirrored(series)))
        if difference is None:
            return 0
        first = difference[1]
    return first.imaginary_sign()


def principal_branch(series: Series, exponent: Rational) -> Series:
    """Return the expansion of the principal power of the values of a series."""
    leading = None if exponent.is_integer() else leading_term(series)
    if leading is None:
        return integer_power(series, int(exponent.numerator()))
    number = principal_power(leading[1], exponent)
    return rational_power(
        series, exponent, number.conjugate() if side_of_cut(series) == -1 else number
    )
