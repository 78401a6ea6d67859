"""
A plane curve by its exact roots, grouped into cycles.

This serves curves with parameters, for their general values, and those with y under a radical.
"""

from itertools import combinations

from sage.rings.infinity import InfinityElement, infinity
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.structure.element import parent

from .._base.aliases import Coefficient, Given, Real, Ring
from .._common.arguments import fresh_name
from .._common.classes import SeriesElement
from .._common.sage_rings import POLYNOMIAL_RINGS, SERIES_RINGS, is_series_field, numbers_under
from .._geometry.exponents import Exponent
from .._input.equations import TypedEquation, read_equation, typed_equation
from .._input.syntax import Formula, Literal
from .._input.without_field import parameters_under, symbols_in
from .._operations.factoring import solutions_of
from ..field import PuiseuxSeriesField
from .branch import Branch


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
    others = sorted(symbols_in(p) - {x, y})
    numbers = QQbar if isinstance(p, Formula) else numbers_under(inner).fraction_field()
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
        if isinstance(p, Formula):
            # A radical means its root at the point, so the point goes in first.
            moved = p if self.point == 0 else p.substituted(x, Literal(self._x(self.field.gen())))
            self.equation = typed_equation(self.field, moved, y)
        else:
            parts = {k: own._wrap(c) for k, c in read_equation(own, p, y).items()}
            if not all(c.is_rational() for c in parts.values()):
                raise ValueError(
                    f"with parameters, give a polynomial in {x} and {y}; or use the roots of a "
                    "PuiseuxSeriesField"
                )
            local = {k: self._localized(c)._series for k, c in parts.items()}
            self.equation = TypedEquation(y, local, None)
        self.parts = {k: self.field._wrap(c) for k, c in self.equation.polynomial.items()}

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
        found = solutions_of(self.field, self.equation)[::-1]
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
            if len(members) < index:
                raise ValueError(
                    f"with the signs of its radicals, only a part of the cycle of {root} solves "
                    "the equation; clear the radicals, or use the roots of a PuiseuxSeriesField"
                )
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
