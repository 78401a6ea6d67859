"""Series as symbolic expressions in radicals."""

from graphlib import TopologicalSorter
from math import prod

from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational

from .._algebraic.implicit import Entry, Inverse, Root, is_radical
from .._algebraic.minimal_polynomial import minimal_polynomial
from .._algebraic.newton_puiseux import solved
from .._algebraic.nodes import RationalSeries, Series, Sum, finite
from .._algebraic.normal_form import is_hard_to_eliminate
from .._algebraic.rationality import as_quotient
from .._algebraic.truncation import finite_form
from .._algebraic.univariate import split_first_variable
from .._arithmetic.algebraic_numbers import Number
from .._arithmetic.finite_series import FiniteSeries
from .._arithmetic.flint_polynomials import to_rational
from .._arithmetic.qqbar import to_qqbar
from .._base.aliases import Expression, Ring
from .._common.classes import SeriesField
from .._common.sage_polynomials import as_plain_number


def _by_radicals(series: Series) -> dict[Series, list[Series]] | None:
    """Return the nodes of an expression with their parts. A solved root has its solution."""
    parts: dict[Series, list[Series]] = {}
    pending = [series.simplest()]
    while pending:
        node = pending.pop()
        if node in parts:
            continue
        found = list(node.operands[0].operands if is_radical(node) else node.operands)
        if isinstance(node, Entry):
            found = [node.eliminated()]
        if isinstance(node, Root) and not is_radical(node):
            solution = solved(node, node.family.polynomial)
            if solution is None:
                return None
            found = [solution]
        parts[node] = [part.simplest() for part in found]
        pending += parts[node]
    return parts


def _in_lowest_terms(series: Series) -> Series | None:
    """Parts that have no closed form may cancel, and an equation may have a simpler factor."""
    terms = finite_form(series)
    if terms is not None:
        return finite(series.order, terms)
    if series.is_simplified():
        return series.simplest()
    if is_hard_to_eliminate(series, price=4) and as_quotient(series) is None:
        return None
    return solved(series, split_first_variable(series.order, minimal_polynomial(series)))


def to_expression(
    field: SeriesField, series: Series, ring: Ring, needs_radicals: bool = False
) -> Expression:
    """Return an expression that the field reads back as the same series."""

    def number(value: Number) -> Expression:
        if value.as_rational() is not None:
            return ring(as_plain_number(field, value))
        if not field._coefficients.is_embedded:
            raise ValueError("the base ring has no embedding; give one to change_ring first")
        found = to_qqbar(value).radical_expression()
        if needs_radicals and found.parent() is QQbar:
            raise ValueError(
                f"the coefficient {found} has no form in radicals, so the other system would get "
                "only its digits; give that system the minimal_polynomial() over a number field"
            )
        return ring(found)

    def of_finite(part: FiniteSeries) -> Expression:
        variables = [ring.symbol(name) for name in field._flat.variable_names()]
        terms = (number(c) * prod(map(pow, variables, e)) for e, c in part.terms())
        return sum(terms, ring.zero())

    graph = _by_radicals(series)
    if graph is None and (lowest := _in_lowest_terms(series)):
        graph = _by_radicals(lowest)
    if graph is None:
        raise ValueError(
            "the series is given as a root, not by radicals; truncate it, or use "
            "minimal_polynomial()"
        )
    found: dict[Series, Expression] = {}
    for node in TopologicalSorter(graph).static_order():
        parts = [found[part] for part in graph[node]]
        if isinstance(node, RationalSeries):
            found[node] = of_finite(node.fraction.numerator) / of_finite(node.fraction.denominator)
        elif isinstance(node, Sum):
            factors = map(to_rational, node.summands.values())
            found[node] = sum(c * p for c, p in zip(factors, parts, strict=True))
        elif isinstance(node, Root) and is_radical(node):
            found[node] = parts[0] ** Rational((1, max(node.family.polynomial)))
        else:
            found[node] = ~parts[0] if isinstance(node, Inverse) else prod(parts)
    return found[next(iter(graph))]
