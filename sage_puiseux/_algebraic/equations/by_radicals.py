"""Roots by radicals where shifts and powers lead there, and else by a plain equation."""

from math import gcd

from flint import fmpq
from sage.rings.rational import Rational

from ..._arithmetic.finite.tables import Term
from ..elimination.zero_test import is_zero
from ..graph.implicit import Root, is_radical
from ..graph.nodes import constant
from ..graph.over_series import Polynomial, taylor_shift
from ..graph.ring_operations import add, multiply, natural_power, scale, subtract
from ..graph.series import Series, shared
from ..leading.powers import divide, invert, rational_power
from ..leading.terms import lead, leading_term
from .roots import roots, trimmed


def _centre(equation: Polynomial) -> Series:
    """Return the mean of the roots."""
    degree = max(equation)
    if degree - 1 not in equation:
        return constant(equation[degree].order, 0)
    return divide(scale(equation[degree - 1], fmpq(-1, degree)), equation[degree])


def solved(root: Series, equation: Polynomial) -> Series | None:
    """Write a root in the coefficients of its equation, by shifts and by radicals alone."""
    if is_zero(root):
        return constant(root.order, 0)
    equation = trimmed(equation)
    equation = {k - min(equation): c for k, c in equation.items()}
    degree, index, centre = max(equation), gcd(*equation), _centre(equation)
    if degree == 1:
        return centre
    if index > 1:
        power = solved(natural_power(root, index), {k // index: c for k, c in equation.items()})
        # The radicals of a series differ in their leading coefficients.
        return power and rational_power(power, Rational((1, index)), lead(root)[1])
    if degree - 1 not in equation:
        return None
    rest = solved(subtract(root, centre), taylor_shift(equation, centre))
    return rest and add(centre, rest)


class _Siblings:
    """All roots of one equation. Each keeps the list alive, so that they stay one family."""

    roots: list[Series] = []
    owner: "_Siblings | None" = None


def _siblings(equation: Polynomial) -> list[Series]:
    def build() -> _Siblings:
        found = _Siblings()
        found.roots = [root for root, _ in roots(equation)]
        for root in found.roots:
            root.record(_Siblings).owner = found
        return found

    return shared((_Siblings, *((k, c.identity) for k, c in equation.items())), build).roots


def plain_root(equation: Polynomial, leading: Term) -> Series:
    """
    Return the one root with this leading term, in a form that forgets any shift of the unknown.

    Newton's polygon shifts by terms with radicals and irrational numbers in them. Around the mean
    of its roots, the equation is free of those again, and the same for all its roots.
    """
    equation = trimmed(equation)
    centre, unit = _centre(equation), invert(equation[max(equation)])
    if max(equation) == 1:
        return centre
    centred = {k: multiply(unit, c) for k, c in taylor_shift(equation, centre).items()}
    for root in _siblings(trimmed(centred)):
        term = leading_term(add(root, centre))
        if term is not None and term[0] == leading[0] and term[1].equals(leading[1]):
            if isinstance(root, Root) and not is_radical(root):
                root = solved(root, root.family.polynomial) or root
            return add(root, centre)
    raise AssertionError("the leading term is that of a root")
