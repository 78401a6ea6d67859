"""
A region of points, by conditions on the leading terms of some quantities, the *symbols*.

The first symbols are the variables. Each further one is the distance of a variable from a centre.
A *size* is a quotient of polynomials in the symbols whose monomials all have one valuation on the
region, and that is not zero there. It stands for its value at the symbols' leading terms.

The leading terms of a region's symbols at one point.

Joining the parts of a region on which the size is the same.

A step of Newton's method first splits by the sizes of its coefficients, though its outcome may not
depend on most of them. Its mark stands before theirs. So parts whose marks begin alike make up the
set on which those outcomes hold, and that set has a description if each outcome has one.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from copy import copy
from functools import lru_cache, partial, reduce
from operator import mul
from typing import NamedTuple, TypeVar, cast

import ppl
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.structure.element import coercion_model

from .._algebraic.implicit import Family
from .._algebraic.leading_terms import leading_term
from .._algebraic.newton_puiseux import member, small_root, trimmed
from .._algebraic.nodes import Series, finite, monomial
from .._algebraic.ring_operations import add, combine, multiply, natural_power, subtract
from .._algebraic.truncation import part_before
from .._algebraic.univariate import taylor_shift
from .._arithmetic.algebraic_numbers import ZERO, Number
from .._arithmetic.finite_series import Term
from .._arithmetic.qqbar import from_qqbar
from .._base.aliases import Given, Ring, SagePolynomial
from .._common.classes import SeriesElement
from .._common.sage_rings import is_series_field
from .._geometry.cuts import ExponentCut
from .._geometry.exponents import IntegerVector, dot, minus, origin
from ..field import PuiseuxSeriesField

Magnitude = SagePolynomial
UNDEFINED = "undefined"
"""What stands for the size where a denominator is zero."""

# Singular's rings cannot grow, and a case with more refinements than this is out of reach anyway.
_MOST_REFINEMENTS = 24


class Centre(NamedTuple):
    """The one root of ``polynomial`` that is ``parent``, or else 0, plus ``offset`` and less."""

    variable: int
    polynomial: SagePolynomial
    parent: "Centre | None"
    offset: Magnitude
    slope: Magnitude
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


def exponent_of(size: Magnitude) -> IntegerVector:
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
        self.known: dict[Hashable, Magnitude | None] = {}

    def _with(self, **changes: object) -> "Region":
        region = copy(self)
        vars(region).update(changes)
        return region

    def knowing(self, key: Hashable, size: Magnitude | None) -> "Region":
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

    def by_dominant(self, sizes: dict[int, Magnitude]) -> Iterator[tuple["Region", list[int]]]:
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

    def by_vanishing(self, value: Magnitude) -> Iterator[tuple["Region", bool]]:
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


T = TypeVar("T")


def as_point(point: Given, count: int) -> tuple[SeriesElement, ...]:
    """Return the entries in one field, which has one variable."""
    entries = (
        list(point) if isinstance(point, list | tuple) or hasattr(point, "dot_product") else [point]
    )
    field = coercion_model.common_parent(0, *entries)
    if len(entries) != count or not is_series_field(field) or field.ngens() != 1:
        raise ValueError(f"a point is a tuple of {count} series, all of one field in one variable")
    if not field._coefficients.is_embedded:
        raise ValueError("the point's number field needs an embedding; use change_ring")
    return tuple(map(field, entries))


def value_at(polynomial: SagePolynomial, terms: Sequence[Term]) -> Number:
    """Put the leading coefficients of the symbols into a polynomial in them."""
    total = ZERO
    for exponent, c in polynomial.monomial_coefficients().items():
        powers = (terms[symbol][1] ** power for symbol, power in exponent.sparse_iter())
        total += reduce(mul, powers, from_qqbar(c))
    return total


class _Evaluation:
    """Cases share their first steps, so what is found for one is kept for the others."""

    def __init__(self, point: tuple[Series, ...]) -> None:
        self._point, self._order = point, point[0].order
        self._sign = self._order.sign((Rational(1),))
        self._found: dict[int, tuple[object, object]] = {}

    def _once(self, owner: object, compute: Callable[[], T]) -> T:
        if id(owner) not in self._found:
            self._found[id(owner)] = owner, compute()
        return cast(T, self._found[id(owner)][1])

    def leading_terms(
        self, steps: Iterable[Comparison | Residue | Refinement]
    ) -> list[Term] | None:
        """Return those of the symbols, or ``None`` if the point fails a step."""
        terms = [term for term in map(leading_term, self._point) if term is not None]
        if len(terms) < len(self._point):
            return None
        for step in steps:
            if isinstance(step, Comparison):
                valuation = self._sign * dot(step.exponent, [e for (e,), _ in terms])
                holds = valuation > 0 if step.is_strict else valuation == 0
            elif isinstance(step, Residue):
                value = self._once(step.polynomial, partial(value_at, step.polynomial, terms))
                holds = bool(value) != step.vanishes
            else:
                distance = self._once(
                    step.centre, partial(self._distance, step.centre, terms[step.previous])
                )
                holds = (distance is None) == (step.symbol is None)
                terms += [] if distance is None else [distance]
            if not holds:
                return None
        return terms

    def _distance(self, centre: Centre, offset: Term) -> Term | None:
        """
        Solve for the centre from the later variables, and return how far the point is from it.
        """
        variable = centre.variable
        # The point and the centre agree up to the offset, and no other root does.
        beginning = part_before(self._point[variable], ExponentCut(self._order, offset[0]))
        assert beginning is not None
        near = finite(self._order, beginning)
        summands: dict[int, list[tuple[Series, int]]] = {}
        for exponent, c in centre.polynomial.monomial_coefficients().items():
            powers = (
                natural_power(self._point[i], k) for i, k in exponent.sparse_iter() if i > variable
            )
            number: Series = monomial(self._order, (origin(1), from_qqbar(c)))
            summands.setdefault(exponent[variable], []).append(
                (reduce(multiply, powers, number), 1)
            )
        equation = trimmed({k: combine(self._order, parts) for k, parts in summands.items()})
        value = member(Family(equation), add(near, small_root(taylor_shift(equation, near))))
        return leading_term(subtract(self._point[variable], value))


@lru_cache(maxsize=16)
def _evaluation(point: tuple[Series, ...], roots: tuple[int, ...]) -> _Evaluation:
    field = PuiseuxSeriesField(QQbar, "t", -point[0].order.sign((Rational(1),)))
    pairs = zip(map(field._wrap, point), roots, strict=True)
    return _Evaluation(tuple((f.nth_root(n) if n > 1 else f)._series for f, n in pairs))


def evaluation_at(point: tuple[SeriesElement, ...], roots: Sequence[int]) -> _Evaluation:
    """Return that at the principal roots, with these indices, of the entries."""
    return _evaluation(tuple(entry._series for entry in point), tuple(roots))


Outcome = tuple[Region, Magnitude | str | None]


class Merged(NamedTuple):
    """The points of ``region`` at which the claims hold are those of the parts."""

    region: Region
    claims: list[Claim]
    parts: list[Region]
    size: Magnitude | str | None


def _is_size_on(region: Region, size: Magnitude | str | None) -> bool:
    if size is None or isinstance(size, str):
        return True
    return all(
        not any(e[region.symbols :]) and region.implies(Comparison(minus(e, first), False))
        for first, *others in (p.exponents() for p in (size.numerator(), size.denominator()))
        for e in map(tuple, (first, *others))
    )


def _shortened(region: Region, claim: Claim) -> Claim:
    """Leave out the terms that cannot change which side is the larger."""
    ring = region.ring

    def dominant(side: SagePolynomial) -> SagePolynomial:
        exponent = region.dominant_among(list(map(tuple, side.exponents())))
        return side if exponent is None else ring.monomial(*exponent)

    small, large = dominant(claim.left), dominant(claim.right)
    if large.is_monomial():
        bound = large.exponents()[0]
        terms = small.monomial_coefficients().items()
        small = dominant(
            ring({e: c for e, c in terms if not region.implies(Comparison(minus(e, bound), True))})
        )
    return claim._replace(left=small, right=large)


def _simplified(region: Region, claims: list[Claim]) -> tuple[Region, list[Claim]]:
    """Move the claims between monomials into the region."""
    claims = [_shortened(region, c) if c.sign == "<<" else c for c in claims]
    plain = [
        c
        for c in claims
        if c.sign == "<<" and c.right.is_monomial() and (not c.left or c.left.is_monomial())
    ]
    if not plain:
        return region, list(dict.fromkeys(claims))
    gaps = [minus(c.left.exponents()[0], c.right.exponents()[0]) for c in plain if c.left]
    smaller = region.compared([Comparison(gap, True) for gap in gaps])
    assert smaller is not None
    return _simplified(smaller, [c for c in claims if c not in plain])


def _joined(outcomes: list[Outcome], depth: int) -> Merged | None:
    (first, size), *others = outcomes
    region = first.marks[depth].region
    unfinished = [m for i, m in enumerate(first.marks[:depth]) if i + m.inner >= depth]
    if any(other != size for _, other in others) or not _is_size_on(region, size):
        return None
    claims = [mark.claims() for mark in unfinished]
    if not all(claims):
        return None
    region, rest = _simplified(region, [claim for each in claims for claim in each])
    return Merged(region, rest, [part for part, _ in outcomes], size)


def merged(outcomes: list[Outcome], depth: int = 0) -> Iterator[Merged]:
    """The outcomes' first marks, so many, are alike."""
    if len(outcomes) <= 1:
        yield from (Merged(region, [], [], size) for region, size in outcomes)
        return
    groups: dict[Hashable, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome[0].marks[depth].outcome, []).append(outcome)
    if whole := _joined(outcomes, depth):
        yield whole
        return
    for group in groups.values():
        yield from merged(group, depth + 1)
