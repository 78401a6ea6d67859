"""A plane curve with parameters, for their general values: its roots, grouped into cycles."""

from itertools import combinations

from sage.rings.infinity import InfinityElement, infinity
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.structure.element import parent

from .._base.aliases import Coefficient, Given, Real, Ring
from .._geometry.exponents import Exponent
from .._inputs.plain import parameters_under
from .._interface.basics.arguments import fresh_name, is_symbolic
from .._interface.basics.classes import SeriesElement
from .._interface.basics.rings import (
    POLYNOMIAL_RINGS,
    SERIES_RINGS,
    is_series_field,
    numbers_under,
    variables_of,
)
from ..field import PuiseuxSeriesField
from ._branch import Branch


def parameters_of(p: Given, x: str, y: str) -> Ring:
    """Return the base ring in which all other variables lie, or ``None`` if there are none."""
    base = parameters_under(parent(p))
    if base is not None:
        return base
    inner = parent(p)
    while isinstance(inner, POLYNOMIAL_RINGS):
        inner = inner.base_ring()
    if is_series_field(inner):
        return inner if {x, y}.isdisjoint(inner.variable_names()) else None
    if isinstance(inner, SERIES_RINGS):
        return None
    others = sorted(variables_of(p) - {x, y})
    numbers = QQbar if is_symbolic(p) else numbers_under(inner).fraction_field()
    return PolynomialRing(numbers, others).fraction_field() if others else None


class CurveWithParameters:
    """``parts`` are the coefficients of the powers of y, as series in the local coordinate."""

    def __init__(self, p: Given, x: str, y: str, at: Given, base: Ring) -> None:
        self.names, self.base = (x, y), base
        own = PuiseuxSeriesField(base, x).algebraic_closure()
        if not isinstance(at, InfinityElement) and not own(at).is_constant():
            raise TypeError(f"the point must be oo or algebraic in the parameters, not {at}")
        self.point = infinity if isinstance(at, InfinityElement) else own(at)[0]
        name = x if self.point == 0 else fresh_name("t", own._flat.variable_names()[1:])
        self.field = PuiseuxSeriesField(own.base_ring(), name)
        self.parts = {k: own._wrap(c) for k, c in own._equation(p, y).items()}
        if not all(c.is_rational() for c in self.parts.values()):
            raise ValueError(
                f"with parameters, give a polynomial in {x} and {y}; or use the roots of a "
                "PuiseuxSeriesField"
            )
        self.parts = {k: self._localized(c) for k, c in self.parts.items()}

    def _localized(self, part: SeriesElement) -> SeriesElement:
        x = self._x(self.field.gen())
        if part.is_puiseux_polynomial():
            return part(x)
        quotient = part.rational_function()
        top, bottom = (part.parent()(p)(x) for p in (quotient.numerator(), quotient.denominator()))
        return top / bottom

    def _x(self, local: SeriesElement) -> SeriesElement:
        return ~local if self.point is infinity else local + self.point

    def branches(self, precision: Real) -> list[Branch]:
        equation = [self.parts.get(k, 0) for k in range(max(self.parts) + 1)]
        found = self.field.roots(equation)[::-1]
        beginnings = _distinct_beginnings([root for root, _ in found])
        pending, cycles = list(range(len(found))), []
        while pending:
            root, multiplicity = found[pending[0]]
            index, first = root.ramification_index(), beginnings[pending[0]]
            # A turn around the point multiplies each term by a root of unity.
            turned = [
                [(e, c * QQbar.zeta(index) ** (j * e[0] * index % index)) for e, c in first]
                for j in range(index)
            ]
            members = [
                i for i in pending if i == pending[0] or (index > 1 and beginnings[i] in turned)
            ]
            cycles.append(([found[i][0] for i in members], multiplicity))
            pending = [i for i in pending if i not in members]
        cycles.sort(key=lambda cycle: cycle[0][0].valuation())
        return [self._branch(*cycle, precision) for cycle in cycles]

    def _branch(self, roots: list[SeriesElement], multiplicity: int, precision: Real) -> Branch:
        def parametrization() -> tuple[SeriesElement, SeriesElement]:
            name = fresh_name("t", self.field._flat.variable_names()[1:])
            local = PuiseuxSeriesField(self.field.base_ring(), name).gen() ** len(roots)
            return self._x(local), roots[0](local)

        facts = {
            "names": self.names,
            "point": self.point,
            "roots": roots,
            "index": len(roots),
            "multiplicity": multiplicity,
            "degree": 1,
            "is_costly": False,
            "exponents": [e for (e,) in roots[0].characteristic_exponents()],
            "known": infinity,
            "precision": precision,
        }
        return Branch(facts, parametrization=parametrization)


def _distinct_beginnings(roots: list[SeriesElement]) -> list[list[tuple[Exponent, Coefficient]]]:
    """Return equally many first terms of each, enough to tell the ramified ones apart."""
    length = 1
    while True:
        found = [root.terms(length) for root in roots]
        pairs = combinations(zip(roots, found, strict=True), 2)
        if not any(
            a == b and max(f.ramification_index(), g.ramification_index()) > 1
            for (f, a), (g, b) in pairs
        ):
            return found
        length *= 2
