"""Partial derivatives, by the chain rule on the expression graph."""

from flint import fmpq

from .._kernel.fractions import Fraction
from .._kernel.polynomials import derivative_in
from .implicit import Inverse, Root, is_radical
from .powers import divide
from .ring_operations import (
    Product,
    RationalSeries,
    Sum,
    combine_like_terms,
    derivative,
    evaluate,
    is_plainly_zero,
    multiply,
    scale,
)
from .series import Series, ancestry


def _sources(node: Series) -> list[Series]:
    sources = node.family.polynomial.values() if isinstance(node, Root) else node.operands
    return [source.simplest() for source in sources]


def partial_derivative(series: Series, position: int) -> Series:
    found: dict[Series, Series] = {}

    def of(node: Series) -> Series:
        if node not in found:
            found[node] = (
                found[node.simplest()] if node.simplest() in found else rule(node.simplest())
            )
        return found[node]

    def rule(node: Series) -> Series:
        if isinstance(node, RationalSeries):
            top, bottom = node.fraction.numerator, node.fraction.denominator
            upper = derivative_in(top, position) * bottom - top * derivative_in(bottom, position)
            return RationalSeries(node.order, Fraction(upper, bottom * bottom))
        if isinstance(node, Sum):
            return combine_like_terms(
                node.order, ((of(part), c) for part, c in node.summands.items())
            )
        if isinstance(node, Product):
            a, b = node.operands
            return combine_like_terms(
                node.order, [(multiply(of(a), b), 1), (multiply(a, of(b)), 1)]
            )
        if isinstance(node, Inverse):
            return scale(multiply(of(node.operands[0]), multiply(node, node)), -1)
        assert isinstance(node, Root)
        equation = node.family.polynomial
        if is_radical(node):
            rate = divide(of(equation[0]), equation[0])
            return multiply(scale(rate, fmpq(1, max(equation))), node)
        change = evaluate({k: of(c) for k, c in equation.items()}, node)
        if is_plainly_zero(change):
            return change
        return divide(scale(change, -1), evaluate(derivative(equation, 1), node))

    for node in ancestry(series.simplest(), _sources):
        of(node)
    return of(series)
