"""
Walls that only a finite denominator puts up, as in a divided difference.

There the quotient crosses exactly if the numerator vanishes at the denominator's roots on the wall.
The test needs no annihilator.
"""

from collections.abc import Iterator
from math import lcm

from sage.rings.rational import Rational

from .._algebraic.derivative import partial_derivative
from .._algebraic.normal_form import integral_quotient, is_hard_to_eliminate
from .._algebraic.powers import divide, integer_power
from .._algebraic.ring_operations import as_finite, finite
from .._algebraic.roots import roots
from .._algebraic.series import Series
from .._algebraic.terms import bound_from_leading_term, leading_term
from .._algebraic.transport import Substitution, structural_ramification
from .._algebraic.zero_test import is_zero
from .._geometry.exponents import minus, times
from .._geometry.order import MonomialOrder
from .._kernel.finite_series import FiniteSeries
from .._kernel.polynomials import coefficients_in, variable_power
from .walls import Wall


def _parts_in(series: Series, order: MonomialOrder) -> tuple[Series, FiniteSeries] | None:
    """Return the numerator and a finite denominator, if the former plainly lies in the order."""
    if not is_hard_to_eliminate(series):
        return None
    top, bottom = integral_quotient(series)
    denominator = as_finite(bottom)
    numerator = denominator and Substitution.renaming(order).node_by_node(top)
    return (numerator, denominator) if numerator and denominator else None


def moved_as_quotient(series: Series, order: MonomialOrder) -> Series | None:
    """Return a non-zero series in an order that is known to hold it. ``None`` proves nothing."""
    parts = _parts_in(series, order)
    if parts is None:
        return None
    bound_from_leading_term(parts[0])
    return divide(parts[0], finite(order, parts[1]))


def cancels_its_poles(series: Series, wall: Wall) -> bool | None:
    """Tell whether the series crosses the wall, or return ``None`` if this test does not apply."""
    parts = _parts_in(series, wall.before)
    if parts is None or _parts_in(series, wall.beyond) is None:
        return None
    numerator, denominator = parts
    position = min((abs(entry), i) for i, entry in enumerate(wall.ray) if entry)[1]
    index = lcm(structural_ramification(numerator)[position], denominator.scale[position])
    for pole, multiplicity in _poles_on(wall, denominator, position, index):
        derivative = numerator
        for _ in range(multiplicity):
            value = pole.node_by_node(derivative)
            if value is None:
                return None
            if not is_zero(value):
                return False
            derivative = partial_derivative(derivative, position)
    return True


def _poles_on(
    wall: Wall, denominator: FiniteSeries, position: int, index: int
) -> Iterator[tuple[Substitution, int]]:
    """Solve for a radical of one variable, and keep the roots that are of its size on the wall."""
    order, size = wall.before, denominator.variables
    rows = [[(index if i == position else 1) * (i == j) for j in range(size)] for i in range(size)]
    in_radical = coefficients_in(denominator.mapped(rows).without_shift(), position)
    variables = Substitution.renaming(order).values
    own = variable_power(size, position).leading_term(order)[0]
    for root, multiplicity in roots({k: finite(order, c) for k, c in in_radical.items()}):
        leading = leading_term(root)
        if leading and wall.is_parallel(minus(times(Rational(index), leading[0]), own)):
            values = [*variables[:position], integer_power(root, index), *variables[position + 1 :]]
            radicals = [(index, leading[1]) if i == position else None for i in range(size)]
            yield Substitution(values, radicals), multiplicity
