"""
Walls that only a denominator puts up, as in a divided difference.

A quotient by a finite series crosses exactly if the numerator vanishes at the denominator's roots
on the wall. Another denominator is its initial form on the wall, which is finite, times a series
that leads with 1. If that one crosses, so does its inverse, and only the initial form counts. The
test needs no annihilator.
"""

from collections.abc import Iterator
from math import lcm

from sage.rings.rational import Rational

from .._algebraic.elimination.normal_form import integral_quotient, is_hard_to_eliminate
from .._algebraic.elimination.zero_test import is_zero
from .._algebraic.equations.roots import roots
from .._algebraic.graph.nodes import as_finite, finite
from .._algebraic.graph.series import Series
from .._algebraic.leading.powers import divide, integer_power
from .._algebraic.leading.terms import bound_from_leading_term, leading_term
from .._algebraic.maps.derivative import partial_derivative
from .._algebraic.maps.transport import Substitution, structural_ramification
from .._algebraic.questions.truncation import part_before
from .._arithmetic.finite.finite_series import FiniteSeries
from .._arithmetic.finite.polynomials import coefficients_in, variable_power
from .._geometry.cuts import ExponentCut
from .._geometry.exponents import minus, times
from .._geometry.order import MonomialOrder
from .walls import Wall


def _parts_in(series: Series, order: MonomialOrder) -> tuple[Series, Series] | None:
    """Return the numerator and the denominator, if both plainly lie in the order."""
    if not is_hard_to_eliminate(series):
        return None
    top, bottom = map(Substitution.renaming(order).node_by_node, integral_quotient(series))
    return (top, bottom) if top and bottom else None


def moved_as_quotient(series: Series, order: MonomialOrder) -> Series | None:
    """Return a non-zero series in an order that is known to hold it. ``None`` proves nothing."""
    parts = _parts_in(series, order)
    if parts is None:
        return None
    bound_from_leading_term(parts[0])
    return divide(*parts)


def cancels_its_poles(series: Series, wall: Wall) -> bool | None:
    """Tell whether the series crosses the wall, or return ``None`` if this test does not apply."""
    parts, beyond = _parts_in(series, wall.before), _parts_in(series, wall.beyond)
    if parts is None or beyond is None:
        return None
    numerator, denominator = parts
    poles = as_finite(denominator)
    if poles is None:
        # The two ends of the initial form lead on the two sides of the wall.
        last = leading_term(beyond[1])
        poles = last and part_before(denominator, ExponentCut(wall.before, last[0]))
        if not poles or not _is_divisible(denominator, poles, wall):
            return None
    return _is_divisible(numerator, poles, wall)


def _is_divisible(numerator: Series, denominator: FiniteSeries, wall: Wall) -> bool | None:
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
