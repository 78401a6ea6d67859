"""
A region of points, by conditions on the leading terms of some quantities, the *symbols*.

The first symbols are the variables. Each further one is the distance of a variable from a centre.
A *size* is a quotient of polynomials in the symbols whose monomials all have one valuation on the
region, and that is not zero there. It stands for its value at the symbols' leading terms.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from copy import copy
from typing import NamedTuple

import ppl
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from .._base.aliases import Ring, SagePolynomial
from .._geometry.exponents import IntegerVector, minus

Size = SagePolynomial
UNDEFINED = "undefined"
"""What stands for the size where a denominator is zero."""

# Singular's rings cannot grow, and a case with more refinements than this is out of reach anyway.
_MOST_REFINEMENTS = 24


class Centre(NamedTuple):
    """The one root of ``polynomial`` that is ``parent``, or else 0, plus ``offset`` and less."""

    variable: int
    polynomial: SagePolynomial
    parent: "Centre | None"
    offset: Size
    slope: Size
    """The size of the polynomial's derivative, anywhere that close."""


class Comparison(NamedTuple):
    """The monomial with this exponent is small, or else of the size of 1."""

    exponent: IntegerVector
    is_strict: bool


class Residue(NamedTuple):
    polynomial: SagePolynomial
    vanishes: bool


class Refinement(NamedTuple):
    """A variable is ``centre`` plus a new symbol, or it is the centre itself."""

    centre: Centre
    previous: int
    symbol: int | None


class Claim(NamedTuple):
    """A relation between the exact values of two polynomials in the symbols, about one of them."""

    symbol: int
    left: SagePolynomial
    sign: str
    right: SagePolynomial


class Mark(NamedTuple):
    """The outcome of a step that began on ``region``. The next marks, so many, are of its parts."""

    outcome: Hashable
    region: "Region"
    inner: int
    claims: Callable[[], list[Claim]]
    """These say the same as the outcome. There are none if it has no short description."""


def exponent_of(size: Size) -> IntegerVector:
    top, bottom = size.numerator().exponents()[0], size.denominator().exponents()[0]
    return tuple(a - b for a, b in zip(top, bottom, strict=True))


def _constraint(comparison: Comparison) -> ppl.Constraint:
    form = ppl.Linear_Expression(comparison.exponent, 0)
    return form > 0 if comparison.is_strict else form == 0


class Region:
    """Immutable and not empty. ``steps`` define it, each given that the earlier ones hold."""

    def __init__(
        self, base: Ring, variables: int, relations: Sequence[SagePolynomial] = ()
    ) -> None:
        self.relations = relations
        """Those of the generators, which follow the variables in a polynomial's ring."""
        self.marks: tuple[Mark, ...] = ()
        self.ring = PolynomialRing(base, variables + _MOST_REFINEMENTS, "s")
        self.symbols = variables
        self.steps: tuple[Comparison | Residue | Refinement, ...] = ()
        self.valuations = ppl.NNC_Polyhedron(self.ring.ngens(), "universe")
        self.equations: list[SagePolynomial] = []
        """A Groebner basis, saturated by all that does not vanish."""
        self.units: tuple[SagePolynomial, ...] = ()
        self.places: tuple[tuple[Centre | None, int | None], ...] = tuple(
            (None, i) for i in range(variables)
        )
        """For each variable, its centre and the symbol of its distance from it, if there is any."""
        self.known: dict[Hashable, Size | None] = {}

    def _with(self, **changes: object) -> "Region":
        region = copy(self)
        vars(region).update(changes)
        return region

    def knowing(self, key: Hashable, size: Size | None) -> "Region":
        return self._with(known=self.known | {key: size})

    def marked(self, place: int, mark: Mark, replaces: bool = False) -> "Region":
        return self._with(marks=(*self.marks[:place], mark, *self.marks[place + replaces :]))

    def implies(self, comparison: Comparison) -> bool:
        relation = self.valuations.relation_with(_constraint(comparison))
        return bool(relation.implies(ppl.Poly_Con_Relation.is_included()))

    def dominant_among(self, exponents: Sequence[IntegerVector]) -> IntegerVector | None:
        """Return the one whose monomial is larger than all others, on the whole region."""
        best = exponents[0] if exponents else ()
        for exponent in exponents[1:]:
            best = exponent if self.implies(Comparison(minus(best, exponent), True)) else best
        beaten = sum(self.implies(Comparison(minus(e, best), True)) for e in exponents)
        return best if beaten == len(exponents) - 1 else None

    def compared(self, comparisons: Sequence[Comparison]) -> "Region | None":
        valuations, steps = ppl.NNC_Polyhedron(self.valuations), self.steps
        for comparison in comparisons:
            constraint = _constraint(comparison)
            if not valuations.relation_with(constraint).implies(
                ppl.Poly_Con_Relation.is_included()
            ):
                valuations.add_constraint(constraint)
                steps += (comparison,)
        return None if valuations.is_empty() else self._with(valuations=valuations, steps=steps)

    def by_dominant(self, sizes: dict[int, Size]) -> Iterator[tuple["Region", list[int]]]:
        """Split by which of these sizes are the largest."""
        exponents = {k: exponent_of(size) for k, size in sizes.items()}
        keys = list(exponents)
        for place, first in enumerate(keys):
            gaps = {k: minus(exponents[k], exponents[first]) for k in keys}
            start = self.compared([Comparison(gaps[k], True) for k in keys[:place]])
            parts = [(start, [first])] if start else []
            for k in keys[place + 1 :]:
                parts = [
                    (part, largest if is_strict else [*largest, k])
                    for region, largest in parts
                    for is_strict in (True, False)
                    if (part := region.compared([Comparison(gaps[k], is_strict)]))
                ]
            yield from parts

    def _saturated(
        self, generators: list[SagePolynomial], units: Sequence[SagePolynomial]
    ) -> list[SagePolynomial] | None:
        ideal = self.ring.ideal(generators)
        for unit in units:
            if ideal.ngens() == 1 and ideal.gen(0).gcd(unit).is_constant():
                continue
            ideal = ideal.saturation(self.ring.ideal(unit))[0]
        basis = list(ideal.groebner_basis())
        return None if basis[0].is_constant() else basis

    def by_vanishing(self, value: Size) -> Iterator[tuple["Region", bool]]:
        """Split by whether the leading terms cancel in a sum of equally large sizes."""
        polynomial = value.numerator()
        if not polynomial or (self.equations and not polynomial.reduce(self.equations)):
            yield self, True
            return
        factors = [f for f, _ in polynomial.factor() if not f.is_monomial() and f not in self.units]
        product = self.ring.prod(factors)
        symbols = self.ring.prod(self.ring.gens()[: self.symbols])
        zero = factors and self._saturated([*self.equations, product], [symbols, *self.units])
        if not zero:
            yield self._with(units=(*self.units, *factors)), False
            return
        other = self.equations and self._saturated(self.equations, [product])
        if other is not None:
            steps = (*self.steps, Residue(product, False))
            yield self._with(equations=other, units=(*self.units, *factors), steps=steps), False
        yield self._with(equations=zero, steps=(*self.steps, Residue(product, True))), True

    def refined(self, centre: Centre) -> Iterator["Region"]:
        """Move a variable to a closer centre: it is near it, or at it."""
        if self.symbols == self.ring.ngens():
            raise ValueError(
                f"a case needs more than {_MOST_REFINEMENTS} refinements; give constraints"
            )
        previous = self.places[centre.variable][1]
        assert previous is not None
        for symbol in (self.symbols, None):
            places = tuple(
                (centre, symbol) if i == centre.variable else p for i, p in enumerate(self.places)
            )
            region = self._with(
                places=places, steps=(*self.steps, Refinement(centre, previous, symbol))
            )
            if symbol is not None:
                gap = tuple(int(i == symbol) - int(i == previous) for i in range(self.ring.ngens()))
                closer = region._with(symbols=symbol + 1).compared([Comparison(gap, True)])
                assert closer is not None
                region = closer
            yield region
