"""
The search for approximate roots: Algorithms 1 to 3 of Beck and Schicho.

They visit every order r. Only the edges of the Newton polygon give a Newton equation with a root
other than zero, so the search here jumps from edge to edge, and a simple root is lifted at once.

The search for approximate roots with parameters, on elements of a field of series.
"""

from collections.abc import Iterator
from typing import NamedTuple

from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.structure.element import parent

from .._algebraic.leading_terms import leading_term
from .._algebraic.long_expansions import terms_in_cut
from .._algebraic.newton_puiseux import roots, small_root
from .._algebraic.nodes import finite
from .._algebraic.rationality import Subfield
from .._algebraic.truncation import finite_form
from .._algebraic.univariate import taylor_shift
from .._arithmetic.finite_series import FiniteSeries
from .._arithmetic.graded import truncated_shift
from .._base.aliases import Given, Real
from .._common.arguments import as_exponent
from .._common.classes import SeriesElement
from .._geometry.cuts import NoCut
from .._geometry.exponents import Exponent, IntegerVector, dot, minus, plus, times
from .._geometry.newton_polygon import edges
from .._geometry.order import MonomialOrder, graded_order
from .._input.equations import typed_equation
from .._input.syntax import Formula
from .._input.without_field import has_parameters, names_in, parameters_under
from .._operations.factoring import roots_in
from ..field import PuiseuxSeriesField

Part = Given  # a finite series; with parameters, an element of a field
Parts = dict[int, Part]


def as_weights(weights: Given, variables: int) -> IntegerVector:
    if weights is None:
        return (1,) * variables
    found = as_exponent(weights, variables)
    if not is_natural(found) or not all(found):
        raise ValueError(f"the weights of a grading are positive integers, not {weights}")
    return tuple(map(int, found))


def monomial_order(variables: int, weights: Given = None) -> MonomialOrder:
    """Return the order by degree, then by the exponent of the last variable, and so on."""
    units = ([int(i == j) for j in range(variables)] for i in range(variables - 1, 0, -1))
    return graded_order([list(as_weights(weights, variables)), *units])


class Filtration:
    """A tuple of naturals means the slicing by monomials, and a natural that by degree."""

    def __init__(self, variables: int, level: Given, weights: Given = None) -> None:
        self.by_monomials = not hasattr(level, "denominator") or hasattr(level, "dot_product")
        self.level = as_exponent(level, variables if self.by_monomials else 1)
        if not is_natural(self.level):
            raise ValueError(f"an order is a natural number or a tuple of them, not {level}")
        self.weights, self.monomials = (
            as_weights(weights, variables),
            monomial_order(variables, weights),
        )
        self.order = self.monomials if self.by_monomials else monomial_order(1)

    def grade(self, exponent: Exponent) -> Exponent:
        return exponent if self.by_monomials else (dot(self.weights, exponent),)

    def degree(self, grade: Exponent) -> int:
        return int(dot(self.weights, grade) if self.by_monomials else grade[0])

    def least(self, series: Part) -> Exponent:
        return self.grade(series.leading_term(self.monomials)[0])

    def height(self, parts: Parts, r: Exponent) -> Exponent:
        return self.order.least(plus(self.least(c), times(k, r)) for k, c in parts.items())

    def _slice(self, series: Part, grade: Exponent) -> Part:
        return series.select(lambda point: self.grade(series.exponent_of(point)) == grade)

    def newton_equation(self, parts: Parts, r: Exponent) -> Parts:
        height = self.height(parts, r)
        slices = {k: self._slice(c, minus(height, times(k, r))) for k, c in parts.items()}
        return {k: c for k, c in slices.items() if c}

    @property
    def degree_needed(self) -> int:
        """The degree from which on no term comes before ``level``."""
        return self.degree(self.level) + any(self.level[1:])

    @property
    def total_degree_needed(self) -> int:
        return -(-self.degree_needed // min(self.weights))

    def is_reached(self, grade: Exponent) -> bool:
        return not self.order.precedes(grade, self.level)


def is_natural(exponent: Exponent) -> bool:
    return all(entry >= 0 and entry.is_integer() for entry in exponent)


def below_degree(series: FiniteSeries, degree: Real) -> FiniteSeries:
    """Truncate a polynomial by total degree."""
    return series.select(lambda point: sum(point) < degree)


class Found(NamedTuple):
    root: Part
    shifted: Parts
    """The polynomial at the root plus the unknown, without the terms that cannot matter."""


class RootSearch:
    lifts = True
    """Whether a simple root is lifted at once."""

    def __init__(self, slicing: Filtration, holds: Subfield) -> None:
        self._slicing, self._holds = slicing, holds

    def _zero(self) -> Part:
        return FiniteSeries.zero(self._slicing.monomials.dimension)

    def _cut(self, parts: Parts) -> Parts:
        weights, degree = self._slicing.weights, self._slicing.degree_needed
        kept = {k: c.select(lambda point: dot(weights, point) < degree) for k, c in parts.items()}
        return {k: c for k, c in kept.items() if c}

    def _shifted(self, parts: Parts, point: Part, degree: int | None = None) -> Parts:
        if not point:
            return parts
        grading = self._slicing.weights
        return self._cut(
            truncated_shift(
                parts, point, grading, Rational(degree or self._slicing.degree_needed), Rational(0)
            )
        )

    def all_classes(self, parts: Parts, is_germ: bool) -> Iterator[Found]:
        slicing = self._slicing
        pending: list[tuple[Part, Parts, Exponent | None]] = [
            (self._zero(), self._cut(parts), times(0, slicing.level) if is_germ else None)
        ]
        while pending:
            root, parts, last = pending.pop()
            if 0 not in parts or slicing.is_reached(slicing.least(parts[0])):
                yield Found(root, parts)
            for powers, r in edges(slicing.order, {k: slicing.least(c) for k, c in parts.items()}):
                is_later = last is None or slicing.order.precedes(last, r)
                if is_later and is_natural(r) and not slicing.is_reached(slicing.height(parts, r)):
                    if powers == [0, 1] and self.lifts:
                        yield from self._lifted(root, parts)
                    else:
                        steps = self._homogeneous_roots(slicing.newton_equation(parts, r))
                        pending += [(root + step, self._shifted(parts, step), r) for step in steps]

    def _homogeneous_roots(self, equation: Parts) -> Iterator[Part]:
        order = self._slicing.monomials
        for root, _ in roots({k: finite(order, c) for k, c in equation.items()}):
            leading = leading_term(root)
            if leading is not None and is_natural(leading[0]) and self._holds(leading[1]):
                terms = finite_form(root)
                if terms is not None and all(
                    is_natural(e) and self._holds(c) for e, c in terms.terms()
                ):
                    yield terms

    def _lifted(self, root: Part, parts: Parts) -> Iterator[Found]:
        """An approximate root here agrees with the small series root, on all terms that count."""
        slicing, order = self._slicing, self._slicing.monomials
        series, slope = (
            small_root({k: finite(order, c) for k, c in parts.items()}),
            slicing.least(parts[1]),
        )
        grading, end = series.grading(), slicing.degree_needed - slicing.degree(slope)
        degree = slicing.degree(minus(slicing.least(parts[0]), slope))
        ratio = max(Rational(pair) for pair in zip(grading, slicing.weights, strict=True))
        while True:
            degree = min(2 * degree + 2, end)
            seen = terms_in_cut(
                series, NoCut(order), grading, Rational((ratio * (degree - 1)).floor() + 1)
            )
            terms = [
                (e, c)
                for e, c in seen.terms()
                if is_natural(e) and dot(slicing.weights, e) < degree
            ]
            kept = (t for t in terms if not slicing.is_reached(plus(slope, slicing.grade(t[0]))))
            step = FiniteSeries.from_terms(order.dimension, kept)
            shifted = self._shifted(parts, step, degree + slicing.degree(slope))
            if 0 in shifted and not slicing.is_reached(slicing.least(shifted[0])):
                return
            if degree == end:
                yield Found(root + step, shifted)
                return


class SlicingOfElements(Filtration):
    def least(self, series: SeriesElement) -> Exponent:
        return self.grade(series.leading_exponent())

    def _slice(self, series: SeriesElement, grade: Exponent) -> SeriesElement:
        return series.parent()({e: c for e, c in series.terms() if self.grade(e) == grade})


class SearchWithParameters(RootSearch):
    """It takes a simple root step by step too, in a field with the order of the slicing."""

    lifts = False

    def __init__(self, slicing: Filtration, field: PuiseuxSeriesField) -> None:
        self._slicing, self._field = slicing, field

    def _zero(self) -> SeriesElement:
        return self._field.zero()

    def _cut(self, parts: Parts) -> Parts:
        weights, degree = self._slicing.weights, self._slicing.degree_needed
        kept = {
            k: {e: a for e, a in c.terms() if dot(weights, e) < degree} for k, c in parts.items()
        }
        return {k: self._field(terms) for k, terms in kept.items() if terms}

    def _shifted(self, parts: Parts, point: SeriesElement, degree: int | None = None) -> Parts:
        shifted = taylor_shift({k: c._series for k, c in parts.items()}, point._series)
        return self._cut({k: self._field._wrap(c) for k, c in shifted.items()})

    def _homogeneous_roots(self, equation: Parts) -> Iterator[SeriesElement]:
        for root, _ in roots_in(self._field, {k: c._series for k, c in equation.items()}):
            if (
                root
                and root.is_puiseux_polynomial()
                and all(is_natural(e) for e, _ in root.terms())
            ):
                yield root.parent()(root.dict())


def needs_exact_roots(p: Given, variable: str | None) -> bool:
    """Tell whether it has parameters, or radicals around the unknown, whose signs need checking."""
    if not isinstance(p, Formula):
        return has_parameters(p)
    return bool(p.radicals_around(variable or max(p.names, default="")))


class PolynomialWithParameters:
    """``field`` has the polynomial's own base, and the order of :func:`monomial_order`."""

    def __init__(self, p: Given, variable: Given, weights: Given = None) -> None:
        self.p, names = p, names_in(p)
        self.unknown = names[-1] if variable is None else str(variable)
        names = [name for name in names if name != self.unknown]
        base = parameters_under(parent(p)) or QQbar
        self.field = PuiseuxSeriesField(base, names, monomial_order(len(names), weights).weights)
        equation = typed_equation(self.field, p, self.unknown)
        self.parts = {k: self.field._wrap(c) for k, c in equation.polynomial.items()}
        if equation.with_radicals is None and not all(
            c.is_puiseux_polynomial() and c.is_power_series() for c in self.parts.values()
        ):
            raise ValueError("with parameters, give a polynomial; clear its denominators")
        self.has_radicals = equation.with_radicals is not None

    def for_roots(self) -> Given:
        """Return the equation as the methods of a field take it."""
        if self.has_radicals:
            return self.p
        return [self.parts.get(k, self.field.zero()) for k in range(max(self.parts) + 1)]
