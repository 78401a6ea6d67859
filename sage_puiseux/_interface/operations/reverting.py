"""The inverse of a series under composition."""

from ..._algebraic.elimination.zero_test import the_zero_among
from ..._algebraic.equations.minimal_polynomial import minimal_polynomial
from ..._algebraic.graph.over_series import split_first_variable
from ..basics.classes import SeriesElement
from .factoring import roots_in


def reverted(f: SeriesElement) -> SeriesElement:
    """It is a root of the polynomial of ``f``, with the variable and the unknown exchanged."""
    field = f.parent()
    x, [(exponent,), coefficient] = field.gen(), (f.terms(1) or [((0,), 0)])[0]
    if exponent <= 0:
        raise ValueError(
            "only a series that starts with a positive power of its variable can be reverted; "
            "subtract its constant term, or revert 1/f"
        )
    start, index = (x / coefficient) ** (1 / exponent), f.ramification_index()
    if coefficient * (start ** (1 / index)) ** (exponent * index) != x:
        raise ValueError(
            f"f(g) takes the principal roots of g, so it starts with {x} for no g; revert "
            f"f.V({index}), and raise the result to the power {index}"
        )
    polynomial = minimal_polynomial(f._series)
    exchanged = polynomial.moved(polynomial.variables, [1, 0, *range(2, polynomial.variables)])
    found = roots_in(field, split_first_variable(field._order, exchanged))
    close = [g for g, _ in found if g.terms(1) == start.terms(1)]
    return close[the_zero_among([(f(g) - x)._series for g in close]) if close[1:] else 0]
