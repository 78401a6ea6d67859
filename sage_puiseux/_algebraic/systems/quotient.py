"""
The polynomials modulo a system, and from their traces one equation that gives all simple solutions.

That is Rouillier's rational univariate representation, whose coefficients are far shorter than
those of a lexicographic basis.
"""

from collections.abc import Iterator, Sequence
from functools import cache, reduce

from ..._arithmetic.finite.factors import without_common_factor
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._geometry.exponents import IntegerVector, minus, plus, unit_vectors
from ..elimination.normal_form import cleared_of_denominators
from ..elimination.tower import Tower
from ..graph.over_series import Polynomial
from ..graph.systems import Multivariate
from .groebner import Ideal, Vector


class Quotient:
    """``basis`` has its monomials. It is empty if there is no solution."""

    def __init__(self, equations: Sequence[Multivariate]) -> None:
        relations = [cleared_of_denominators(dict(enumerate(e.values()))) for e in equations]
        self._tower = tower = reduce(Tower.joined, (relation.tower for relation in relations))
        self._size, self._one = len(next(iter(equations[0]))), FiniteSeries.one(tower.variables)
        given = [
            {list(equation)[k]: tower.rename(c, lower) for k, c in parts.items()}
            for equation, (lower, parts) in zip(equations, relations, strict=True)
        ]
        self.basis, self._border = Ideal(given, self._size, tower).basis_and_border()

    def _shortened(self, parts: dict[IntegerVector, FiniteSeries], bottom: FiniteSeries) -> Vector:
        reduced = {key: c for key, part in parts.items() if (c := self._tower.reduce(part))}
        *tops, bottom = without_common_factor([*reduced.values(), bottom])
        return dict(zip(reduced, tops, strict=True)), bottom

    def _total(self, terms: Sequence[tuple[FiniteSeries, Vector]], bottom: FiniteSeries) -> Vector:
        """Return a combination of vectors, over one more denominator."""
        common = self._one
        total: dict[IntegerVector, FiniteSeries] = {}
        for _, (_, own) in terms:
            if not own.is_stored_like(common):
                common *= without_common_factor([common, own])[1]
        for factor, (parts, own) in terms:
            above, below = without_common_factor([common, own])
            factor = (factor * above).divided_by_term(below.terms()[0])
            for key, c in parts.items():
                total[key] = total[key] + factor * c if key in total else factor * c
        return self._shortened(total, common * bottom)

    def representation(self) -> Iterator[Polynomial]:
        """
        Yield the characteristic polynomial P of the first unknown, and some G for each other.

        At a simple root of P, that unknown is G/P'.
        """
        scalar = (0,) * self._size

        @cache
        def vector(monomial: IntegerVector) -> Vector:
            if monomial in self.basis:
                return {monomial: self._one}, self._one
            if monomial in self._border:
                return self._shortened(*self._border[monomial])
            step = next(
                s for s in reversed(unit_vectors(self._size)) if min(minus(monomial, s)) >= 0
            )
            parts, bottom = vector(minus(monomial, step))
            return self._total([(c, vector(plus(key, step))) for key, c in parts.items()], bottom)

        def entry(found: Vector, key: IntegerVector) -> Vector:
            return ({scalar: found[0][key]} if key in found[0] else {}), found[1]

        @cache
        def trace(monomial: IntegerVector) -> Vector:
            if monomial in self.basis:
                diagonal = [(self._one, entry(vector(plus(monomial, b)), b)) for b in self.basis]
                return self._total(diagonal, self._one)
            parts, bottom = vector(monomial)
            return self._total([(c, trace(key)) for key, c in parts.items()], bottom)

        def convolution(factors: list[Vector], start: IntegerVector, divisor: int) -> Vector:
            """Sum the factors, the last one first, times the traces of start times the powers."""
            terms = []
            for k, (parts, bottom) in enumerate(reversed(factors)):
                tops, below = trace(plus(start, (k, *scalar[1:])))
                terms += [(c, (tops, below * bottom)) for c in parts.values()]
            return self._total(terms, self._one.scaled(divisor))

        # Newton's identities, and the same sums with one more unknown in the traces.
        first, *others = unit_vectors(self._size)
        degree, found = len(self.basis), [vector(scalar)]
        for k in range(1, degree + 1):
            found.append(convolution(found, first, -k))
        rows = [found] + [
            [({}, self._one), *(convolution(found[: k + 1], other, 1) for k in range(degree))]
            for other in others
        ]
        terms: list[tuple[FiniteSeries, Vector]] = [
            (self._one, ({(i, degree - k): parts[scalar]} if parts else {}, bottom))
            for i, row in enumerate(rows)
            for k, (parts, bottom) in enumerate(row)
        ]
        cleared, _ = self._total(terms, self._one)
        for i in range(self._size):
            yield {
                k: self._tower.evaluate(c) for (row, k), c in sorted(cleared.items()) if row == i
            }
