"""
A basis of the polynomials modulo a system, and its products with the unknowns, from Singular.

The Groebner basis is one over the rational functions, with the roots and numbers in the
coefficients as the last unknowns. It is found in a child process, which an interrupt or a lack of
memory can end without harm.

The polynomials modulo a system, and from their traces one equation that gives all simple solutions.

That is Rouillier's rational univariate representation, whose coefficients are far shorter than
those of a lexicographic basis.
"""

from collections.abc import Iterator, Sequence
from functools import cache, partial, reduce
from itertools import combinations
from math import prod

from sage.libs.singular.function import singular_function
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.polynomial.term_order import TermOrder
from sage.rings.rational_field import QQ

from .._arithmetic import guarded
from .._arithmetic.finite_polynomials import over_common_denominator, without_common_factor
from .._arithmetic.finite_series import Entries, FiniteSeries, common_frame
from .._arithmetic.flint_polynomials import to_fmpq, to_rational
from .._base.aliases import SagePolynomial
from .._base.options import SizeLimitError, advice, option, report, require_within
from .._geometry.exponents import IntegerVector, minus, plus, unit_vectors
from .implicit import Multivariate
from .normal_form import Tower, cleared_of_denominators
from .univariate import Polynomial
from .zero_test import vanishes

TowerEquation = dict[IntegerVector, FiniteSeries]
Vector = tuple[dict[IntegerVector, FiniteSeries], FiniteSeries]
"""The non-zero coordinates, and their denominator."""
_PlainVector = tuple[dict[IntegerVector, Entries], Entries]


class InfinitelyMany(Exception):
    def __init__(self, dimension: int) -> None:
        self.dimension = dimension


class Ideal:
    """The equations are in so many unknowns, with polynomials in the tower as coefficients."""

    def __init__(self, equations: Sequence[TowerEquation], size: int, tower: Tower) -> None:
        self._tower, self._size, self._roots = tower, size, len(tower.roots)
        relations = ({(0,) * size: tower.relation(i)} for i in range(self._roots))
        self._given = [*equations, *relations]
        coefficients = [c for each in self._given for c in each.values()]
        self._field, self._scale = common_frame(coefficients)
        self._require_within_limits(self._given)
        self._functions = PolynomialRing(QQ, tower.order.dimension, "x")
        atoms = self._roots + self._field.rank
        order = TermOrder("degrevlex", self._size)
        self._ring = PolynomialRing(
            self._functions.fraction_field(),
            self._size + atoms,
            "u",
            order=order + TermOrder("lex", atoms) if atoms else order,
            implementation="singular",
        )

    def basis_and_border(self) -> tuple[list[IntegerVector], dict[IntegerVector, Vector]]:
        """Return the monomials of a basis, and the other ones that are a step away, in that."""
        report(f"a Groebner basis in {self._size} unknowns")
        basis, border = guarded.unestimated(self._by_singular)
        return basis, {monomial: self._as_vector(each) for monomial, each in border.items()}

    def _by_singular(self) -> tuple[list[IntegerVector], dict[IntegerVector, _PlainVector]]:
        generators = self._ring.gens()[self._size + self._roots :]
        moduli = [
            sum(to_rational(c) * g**k for k, c in enumerate(factor.polynomial.coeffs()))
            for factor, g in zip(self._field.factors, generators, strict=True)
        ]
        groebner = self._basis_at_our_roots([*map(self._to_sage, self._given), *moduli])
        basis, ideal = self._standard_monomials(groebner), self._ring.ideal(groebner)
        padding = (0,) * (self._ring.ngens() - self._size)
        border = {plus(b, step) for b in basis for step in unit_vectors(self._size)} - set(basis)
        reduced = partial(singular_function("reduce"), attributes={ideal: {"isSB": 1}})
        return basis, {
            monomial: self._from_sage(reduced(self._ring.monomial(*monomial, *padding), ideal))
            for monomial in border
        }

    def _as_vector(self, plain: _PlainVector) -> Vector:
        series = partial(FiniteSeries.from_entries, self._field, self._scale)
        return {key: series(c) for key, c in plain[0].items()}, series(plain[1])

    def _require_within_limits(self, equations: list[TowerEquation]) -> None:
        """The work grows with Bezout's number, the non-linear equations, and the variables."""
        degrees = sorted((max(map(sum, each)) for each in equations), reverse=True)[: self._size]
        degrees = [degree for degree in degrees if degree > 1]
        points = (p[self._roots :] for e in equations for c in e.values() for p in c.points())
        used = sum(map(any, zip(*points, strict=True)))
        if prod(degrees) * len(degrees) ** 2 * max(used * (used + 1), 2) > 4 * option("max_degree"):
            raise SizeLimitError(
                f"this needs the elimination of {self._size} unknowns, of degree up to "
                f"{prod(degrees)}, which is past the limits; {advice('max_degree')}"
            )

    def _to_sage(self, polynomial: TowerEquation) -> SagePolynomial:
        start, end = self._roots, self._tower.variables
        entries = {
            (key, inner): value
            for key, c in polynomial.items()
            for inner, value in c.in_frame(self._field, self._scale).entries().items()
        }
        lowest = tuple(map(min, zip(*(inner[start:end] for _, inner in entries), strict=True)))
        terms: dict[IntegerVector, dict[IntegerVector, SagePolynomial]] = {}
        for (key, inner), value in entries.items():
            monomial = *key, *inner[:start], *inner[end:]
            terms.setdefault(monomial, {})[minus(inner[start:end], lowest)] = to_rational(value)
        return self._ring({monomial: self._functions(c) for monomial, c in terms.items()})

    def _from_sage(self, polynomial: SagePolynomial) -> _PlainVector:
        terms = polynomial.monomial_coefficients()
        common = reduce(
            lambda a, b: a.lcm(b), {c.denominator() for c in terms.values()}, self._functions.one()
        )
        end = self._size + self._roots
        parts: dict[IntegerVector, Entries] = {}
        for e, c in terms.items():
            e, entries = tuple(e), parts.setdefault(tuple(e)[: self._size], {})
            for inner, value in (
                (c.numerator() * (common // c.denominator())).monomial_coefficients().items()
            ):
                entries[(*e[self._size : end], *inner, *e[end:])] = to_fmpq(value)
        padding = (0,) * self._roots, (0,) * self._field.rank
        below = {
            (*padding[0], *e, *padding[1]): to_fmpq(c)
            for e, c in common.monomial_coefficients().items()
        }
        return parts, below

    def _basis_at_our_roots(self, generators: list[SagePolynomial]) -> list[SagePolynomial]:
        """
        The roots' equations may split. Cut their other solutions off, until no leading coefficient
        depends on which one is taken.
        """
        while True:
            basis = list(singular_function("slimgb")(self._ring.ideal(generators)))
            leading = [p.lm().exponents(as_ETuples=False)[0] for p in basis]
            for p, e in zip(basis, leading, strict=True):
                if not any(e[: self._size]) and not self._vanishes(p):
                    return [self._ring.one()]
            mixed = (
                (p, e[: self._size])
                for p, e in zip(basis, leading, strict=True)
                if any(e[: self._size])
                and any(e[self._size :])
                and not any(self._divides(other, e) for other in leading if other != e)
            )
            if (found := next(mixed, None)) is None:
                return basis
            p, key = found
            terms = p.monomial_coefficients().items()
            origin = (0,) * self._size
            factor = self._ring(
                {
                    origin + tuple(e)[self._size :]: c
                    for e, c in terms
                    if tuple(e)[: self._size] == key
                }
            )
            if self._vanishes(factor):
                generators = [*basis, factor]
            else:
                generators = list(
                    singular_function("quotient")(self._ring.ideal(basis), self._ring.ideal(factor))
                )

    @staticmethod
    def _divides(a: IntegerVector, b: IntegerVector) -> bool:
        return min(minus(b, a)) >= 0

    def _vanishes(self, polynomial: SagePolynomial) -> bool:
        [value] = self._as_vector(self._from_sage(polynomial))[0].values()
        return vanishes(
            self._tower,
            self._tower.reduce(value.with_polynomial(self._field.reduce(value.polynomial))),
        )

    def _standard_monomials(self, groebner: list[SagePolynomial]) -> list[IntegerVector]:
        leading = [p.lm().exponents(as_ETuples=False)[0] for p in groebner]
        corners = [e[: self._size] for e in leading if not any(e[self._size :])]
        if (0,) * self._size in corners:
            return []
        supports = [{i for i, k in enumerate(e) if k} for e in corners]
        if not all({i} in supports for i in range(self._size)):
            free = (
                dimension
                for dimension in range(self._size, 0, -1)
                for each in combinations(range(self._size), dimension)
                if not any(s <= set(each) for s in supports)
            )
            raise InfinitelyMany(next(free))
        found = [(0,) * self._size]
        for monomial in found:
            for step in unit_vectors(self._size):
                new = plus(monomial, step)
                if new not in found and not any(self._divides(e, new) for e in corners):
                    found.append(new)
            require_within("max_degree", len(found))
        return found


class QuotientAlgebra:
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
        """Return a linear combination of vectors, divided by ``bottom``."""
        quotients = ((factor, denominator) for factor, (_, denominator) in terms)
        factors, common = over_common_denominator(quotients, self._tower.variables)
        total: dict[IntegerVector, FiniteSeries] = {}
        for factor, (_, (parts, _)) in zip(factors, terms, strict=True):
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
