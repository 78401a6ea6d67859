"""The search for approximate roots with parameters, on elements of a field of series."""

from collections.abc import Iterator

from sage.rings.qqbar import QQbar
from sage.structure.element import parent

from .._algebraic.graph.over_series import taylor_shift
from .._base.aliases import Given
from .._geometry.exponents import Exponent, dot
from .._inputs.plain import has_parameters, names_in, parameters_under
from .._interface.basics.classes import SeriesElement
from .._interface.input.equations import typed_equation
from .._interface.input.syntax import Formula
from .._interface.operations.factoring import roots_in
from ..field import PuiseuxSeriesField
from ._search import Parts, Search, Slicing, is_natural, monomial_order


class SlicingOfElements(Slicing):
    def least(self, series: SeriesElement) -> Exponent:
        return self.grade(series.leading_exponent())

    def _slice(self, series: SeriesElement, grade: Exponent) -> SeriesElement:
        return series.parent()({e: c for e, c in series.terms() if self.grade(e) == grade})


class SearchWithParameters(Search):
    """It takes a simple root step by step too, in a field with the order of the slicing."""

    lifts = False

    def __init__(self, slicing: Slicing, field: PuiseuxSeriesField) -> None:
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
