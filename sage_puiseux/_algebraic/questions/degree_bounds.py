"""
A quick bound on the exponents of a series, should it be finite.

The greatest value of a linear form on the exponents is minus a valuation of the rational functions,
and extends to all algebraic ones. On a finite series it keeps its meaning, whatever the extension.
So one term past a bound that holds for every extension proves that there are infinitely many.
"""

from collections.abc import Mapping, Sequence

from sage.rings.infinity import infinity

from ..._base.aliases import Real
from ..._geometry.exponents import IntegerVector, dot
from ..graph.implicit import Inverse, Root
from ..graph.nodes import Product, RationalSeries, Sum
from ..graph.series import Series, ancestry
from ..graph.systems import Entry

Range = tuple[Real, Real]
"""The least and the greatest degree that a series can have. That of zero is minus infinity."""


def greatest_degrees(top: Series, forms: Sequence[IntegerVector]) -> list[Real]:
    """Bound each form on the exponents, if those are finitely many. A bound may be infinite."""

    def sources(node: Series) -> Sequence[Series]:
        return () if node.is_simplified() else node.algebraic_operands()

    found: dict[Series, list[Range]] = {}
    for node in ancestry(top, sources):
        if isinstance(rational := node.simplest(), RationalSeries):
            parts = rational.fraction.numerator, rational.fraction.denominator
            above, below = (part.vertices() for part in parts)
            degrees = (
                max((dot(form, v) for v in above), default=-infinity)
                - max(dot(form, v) for v in below)
                for form in forms
            )
            found[node] = [(degree, degree) for degree in degrees]
        elif isinstance(node, Entry):
            found[node] = [(-infinity, infinity)] * len(forms)
        else:
            columns = zip(*(found[source] for source in sources(node)), strict=True)
            found[node] = [_range(node, ranges) for ranges in columns]
    return [high for _, high in found[top]]


def _range(node: Series, ranges: Sequence[Range]) -> Range:
    if isinstance(node, Sum):
        *others, (low, high) = sorted(ranges, key=lambda each: each[1])
        return (low if all(other < low for _, other in others) else -infinity), high
    if isinstance(node, Product):
        lows, highs = zip(*ranges, strict=True)
        low, high = (-infinity if -infinity in ends else sum(ends) for ends in (lows, highs))
        return low, high
    if isinstance(node, Inverse):
        return -ranges[0][1], -ranges[0][0]
    assert isinstance(node, Root)
    equation = dict(zip(node.family.polynomial, ranges, strict=True))
    reverse = {max(equation) - k: each for k, each in equation.items()}
    return -_greatest_root(reverse) if 0 in equation else -infinity, _greatest_root(equation)


def _greatest_root(equation: Mapping[int, Range]) -> Real:
    """The leading term must cancel against another."""
    degree = max(equation)
    if equation[degree][0] == -infinity:
        return infinity
    slopes = (
        (high - equation[degree][0]) / (degree - k)
        for k, (_, high) in equation.items()
        if k < degree
    )
    return max(slopes, default=-infinity)
