"""Partial derivatives, by the chain rule on the expression graph."""

from flint import fmpq

from .._arithmetic.finite_polynomials import derivative_in, variable_power
from .._arithmetic.fractions import Fraction
from .._geometry.exponents import unit_vectors
from .implicit import Entry, Inverse, Root, System, is_radical, partial, with_values
from .nodes import Product, RationalSeries, Series, Sum, ancestry, constant, finite, is_plainly_zero
from .powers import divide
from .ring_operations import combine_like_terms, multiply, scale
from .systems import fixed_point
from .univariate import derivative, evaluate


def _of_entries(system: System, position: int) -> list[Series]:
    """Return their derivatives. Times the variable, those are small and solve a linear system."""
    order, size = system.entries[0].order, len(system.entries)
    variable, values = (
        finite(order, variable_power(order.dimension, position)),
        dict(enumerate(system.entries)),
    )
    changes = {c: multiply(variable, partial_derivative(c, position)) for c in system.coefficients}
    equations = [
        with_values({key: changes[c] for key, c in equation.items()}, values)
        | {
            axis: c
            for j, axis in enumerate(unit_vectors(size))
            for c in with_values(partial(equation, j), values).values()
        }
        for equation in system.equations
    ]
    return [divide(rate, variable) for rate in fixed_point(equations, constant(order, 0))]


def partial_derivative(series: Series, position: int) -> Series:
    found: dict[Series, Series] = {}
    of_systems: dict[System, list[Series]] = {}

    def of(node: Series) -> Series:
        node = node if node in found else node.simplest()
        if node not in found:
            found[node] = rule(node)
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
        if isinstance(node, Entry):
            if node.system not in of_systems:
                of_systems[node.system] = _of_entries(node.system, position)
            return of_systems[node.system][node.index]
        assert isinstance(node, Root)
        equation = node.family.polynomial
        if is_radical(node):
            rate = divide(of(equation[0]), equation[0])
            return multiply(scale(rate, fmpq(1, max(equation))), node)
        change = evaluate({k: of(c) for k, c in equation.items()}, node)
        if is_plainly_zero(change):
            return change
        return divide(scale(change, -1), evaluate(derivative(equation, 1), node))

    for node in ancestry(series.simplest(), lambda n: map(Series.simplest, n.algebraic_operands())):
        of(node)
    return of(series)
