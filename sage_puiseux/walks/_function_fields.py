"""
A finite extension of the rational functions, as a tower of irreducible monic polynomials.

The orbit and the linear algebra are done here once, with a normal form for each element and with no
order. Series come later, by embedding the tower for each order that the search tries.
"""

from collections.abc import Callable, Reversible, Sequence
from functools import cache, reduce
from itertools import count
from math import prod
from random import Random

from flint import nmod, nmod_mpoly_ctx, nmod_poly
from sage.arith.power import generic_power
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .._arithmetic import guarded
from .._arithmetic.flint_polynomials import MPoly, parts_in, ring, to_fmpq, to_rational
from .._base.aliases import Coefficient, Ring, SagePolynomial
from .._base.options import SizeLimitError, advice, option
from .._common.classes import SeriesElement, SeriesField
from .._common.sage_rings import is_field_of_fractions, numbers_under, terms_of

_MOST_GENERATORS = 8
_MOST_DEGREE = 48
_PRIME = 2**31 - 1
# Inverses multiply many such polynomials, so each has a small share of the option max_terms.
_SHARES = 100


class Function:
    """A reduced polynomial in the generators, over a monic denominator that is free of them."""

    def __init__(
        self, tower: "FunctionFieldTower", top: MPoly, bottom: MPoly | None = None
    ) -> None:
        top, bottom = guarded.cofactors([tower.reduce(top), bottom or tower.one])
        unit = bottom.leading_coefficient()
        self.tower, self.top, self.bottom = tower, top / unit, bottom / unit

    def __bool__(self) -> bool:
        return bool(self.top)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Function) and self.top == other.top and self.bottom == other.bottom

    def __hash__(self) -> int:
        return hash((len(self.top), len(self.bottom), self.top.degrees()))

    def __neg__(self) -> "Function":
        return Function(self.tower, -self.top, self.bottom)

    def __add__(self, other: "Function") -> "Function":
        ours, theirs = guarded.cofactors([self.bottom, other.bottom])
        top = guarded.total(guarded.product(self.top, theirs), guarded.product(other.top, ours))
        return Function(self.tower, top, guarded.product(self.bottom, theirs))

    def __sub__(self, other: "Function") -> "Function":
        return self + -other

    def __mul__(self, other: "Function") -> "Function":
        return Function(
            self.tower,
            guarded.product(self.top, other.top),
            guarded.product(self.bottom, other.bottom),
        )

    def __invert__(self) -> "Function":
        relations = dict(reversed(self.tower.relations.items()))
        factor = guarded.freeing_factor(self.top, relations, self.tower.reduce)
        top, bottom = (guarded.product(part, factor) for part in (self.bottom, self.top))
        return Function(self.tower, top, self.tower.reduce(bottom))

    def __pow__(self, exponent: int) -> "Function":
        base = self if exponent >= 0 else ~self
        return generic_power(base, abs(exponent)) if exponent else self.tower.constant(1)

    @property
    def length(self) -> int:
        return len(self.top) + len(self.bottom)

    def is_rational(self) -> bool:
        return all(self.top.degrees()[position] <= 0 for position in self.tower.generators)


Embedding = Callable[[Function], SeriesElement]
TowerPolynomial = list[Function]
"""The coefficients, from the constant one on."""


def divide(a: TowerPolynomial, monic: TowerPolynomial) -> tuple[TowerPolynomial, TowerPolynomial]:
    rest, quotient = list(a), []
    while len(rest) >= len(monic):
        quotient.append(rest.pop())
        for k, c in enumerate(monic[:-1], start=len(rest) + 1 - len(monic)):
            rest[k] -= quotient[-1] * c
    while rest and not rest[-1]:
        rest.pop()
    return quotient[::-1], rest


def _monic(polynomial: TowerPolynomial) -> TowerPolynomial:
    unit = ~polynomial[-1]
    return [c * unit for c in polynomial]


def _cleared(polynomial: TowerPolynomial) -> tuple[MPoly, MPoly]:
    """
    Return a multiple of the polynomial in the unknown that has no denominator, and the factor.
    """
    tower = polynomial[0].tower
    common = tower.one
    for c in polynomial:
        common = guarded.product(common, guarded.cofactors([c.bottom, common])[0])
    factors = (guarded.quotients([common], c.bottom)[0] for c in polynomial)
    return guarded.value_at(
        [guarded.product(c.top, f) for c, f in zip(polynomial, factors, strict=True)], tower.unknown
    ), common


class FunctionFieldTower:
    """``base`` is a number field, or the rational functions in some parameters over one."""

    def __init__(self, base: Ring) -> None:
        self.base, self.fractions = base, base["x,y"].fraction_field()
        self._numbers = numbers_under(base)
        self._parameters = base.gens() if is_field_of_fractions(base) else ()
        # The unknown comes first, then the generators from the youngest on, x, y and parameters.
        self.ring = ring(_MOST_GENERATORS + 3 + len(self._parameters))
        self.positions = _MOST_GENERATORS + 1, _MOST_GENERATORS + 2
        self.unknown, self.one = self.ring.gen(0), self.ring.constant(1)
        self.relations: dict[int, MPoly] = {}
        """By the position of their generator, the oldest first."""
        if self._numbers is not QQ:
            parts = [self.one * to_fmpq(c) for c in self._numbers.polynomial().monic()]
            self.relations[_MOST_GENERATORS] = guarded.value_at(
                parts, self.ring.gen(_MOST_GENERATORS)
            )
        self.x, self.y = (Function(self, self.ring.gen(i)) for i in self.positions)

    @property
    def generators(self) -> list[int]:
        """The positions of those that are no numbers."""
        return list(self.relations)[self._numbers is not QQ :]

    @property
    def degree(self) -> int:
        return prod(int(self.relations[i].degrees()[i]) for i in self.generators)

    def reduce(self, polynomial: MPoly) -> MPoly:
        for relation in reversed(self.relations.values()):
            if len(polynomial) * _SHARES > option("max_terms") and self.generators:
                raise SizeLimitError(
                    f"the functions in the orbit's field grow too long; {advice('max_terms')}"
                )
            _, polynomial = guarded.division(polynomial, relation)
        return polynomial

    def _of_number(self, value: Coefficient) -> MPoly:
        parts = [self.one * to_fmpq(c) for c in self._numbers(value).list()]
        return guarded.value_at(parts, self.ring.gen(_MOST_GENERATORS))

    def constant(self, value: Coefficient) -> Function:
        if not self._parameters:
            return Function(self, self._of_number(value))
        variables, value = self.ring.gens()[self.positions[1] + 1 :], self.base(value)

        def of_polynomial(p: SagePolynomial) -> Function:
            terms = (
                self._of_number(c)
                * prod(
                    variables[self.base.variable_names().index(name)] ** int(k)
                    for name, k in powers.items()
                )
                for powers, c in terms_of(p)
            )
            return Function(self, sum(terms, 0 * self.one))

        return of_polynomial(value.numerator()) * ~of_polynomial(value.denominator())

    def to_sage(self, polynomial: MPoly) -> SagePolynomial:
        """Convert a polynomial that is free of the generators."""
        terms: dict[tuple[int, int], Coefficient] = {}
        for monomial, c in polynomial.terms():
            power, i, j, *rest = map(int, monomial[_MOST_GENERATORS:])
            value = (
                to_rational(c)
                * self._numbers.gen() ** power
                * prod(map(pow, self._parameters, rest))
            )
            terms[i, j] = terms.get((i, j), 0) + value
        return self.fractions.ring()(terms)

    def to_fraction(self, function: Function) -> SagePolynomial:
        return self.to_sage(function.top) / self.to_sage(function.bottom)

    def at(self, polynomial: MPoly, point: Function) -> Function:
        """Put a function for the unknown."""
        parts = (Function(self, c) for c in reversed(parts_in(polynomial, 0)))
        return reduce(lambda value, c: value * point + c, parts, self.constant(0))

    def root_of(self, irreducible: MPoly) -> Function:
        parts = _monic([Function(self, c) for c in parts_in(irreducible, 0)])
        return -parts[0] if len(parts) == 2 else self._adjoin(parts)

    def _norm(self, polynomial: MPoly, positions: Reversible[int]) -> MPoly:
        for i in reversed(positions):
            polynomial = self.reduce(guarded.resultant(self.relations[i], polynomial, i))
        return polynomial

    def norm_factors(self, polynomial: TowerPolynomial) -> list[MPoly]:
        """Return the minimal polynomials of its roots over the rational functions."""
        norm = self._norm(_cleared(polynomial)[0], self.generators)
        if self._numbers is QQ:
            factors = [f / f.leading_coefficient() for f, _ in guarded.factors(norm, True)]
        else:
            factors = self._factors_over_numbers(norm)
        return [factor for factor in factors if factor.degrees()[0] > 0]

    def _factors_over_numbers(self, polynomial: MPoly) -> list[MPoly]:
        ring = PolynomialRing(self._numbers, self.ring.nvars(), "v", order="lex")
        values = list(ring.gens())
        values[_MOST_GENERATORS] = ring(self._numbers.gen())
        image = ring.sum(
            to_rational(c) * prod(map(pow, values, map(int, m))) for m, c in polynomial.terms()
        )
        return [
            sum(
                self._of_number(c / factor.lc()) * self.ring.term(exp_vec=list(e))
                for e, c in factor.monomial_coefficients().items()
            )
            for factor, _ in image.factor()
        ]

    def trace(self, function: Function) -> Function:
        """Sum the conjugates in a tower of one generator at most, by Lagrange's interpolation."""
        if not self.generators:
            return function
        [position] = self.generators
        relation = self.relations[position]
        parts = parts_in(self.reduce(function.top * relation.derivative(position)), position)
        return Function(
            self, parts[-1] if len(parts) == self.degree else 0 * self.one, function.bottom
        )

    def value(self, polynomial: SagePolynomial, *point: Function) -> Function:
        """Evaluate one of Sage's Laurent polynomials."""
        terms = polynomial.monomial_coefficients().items()
        return sum(
            (prod(map(pow, point, map(int, e)), start=self.constant(c)) for e, c in terms),
            self.constant(0),
        )

    def _separating(self, polynomial: MPoly) -> tuple[MPoly, MPoly]:
        """
        Return a sum s of generators, and the squarefree norm of the polynomial at the unknown - s.
        """
        for k in count():
            shift = sum(
                (k**i * self.ring.gen(p) for i, p in enumerate(self.relations, start=1)),
                0 * self.one,
            )
            shifted = self.reduce(guarded.value_at(parts_in(polynomial, 0), self.unknown - shift))
            norm = self._norm(shifted, self.relations)
            if guarded.gcd(norm, norm.derivative(0)).degrees()[0] == 0:
                break
        return shift, norm

    def _factors(self, polynomial: TowerPolynomial) -> list[TowerPolynomial]:
        """Factor a monic squarefree polynomial. What splits formally needs no norm."""
        parts = (f for f, _ in guarded.factors(_cleared(polynomial)[0], True) if f.degrees()[0] > 0)
        formal = (_monic([Function(self, c) for c in parts_in(part, 0)]) for part in parts)
        return [factor for part in formal for factor in self._factors_by_norm(part)]

    def _is_plainly_irreducible(self, polynomial: MPoly) -> bool:
        """
        Look for a proof at points modulo a prime. Only ``True`` proves anything.

        By Hensel's lemma, a simple root of each relation there embeds the tower into the fractions
        of a local ring, over which a polynomial is irreducible if its residue is.
        """
        random, degree = Random(0), int(polynomial.degrees()[0])
        if any(
            c.q % _PRIME == 0 for p in (polynomial, *self.relations.values()) for c in p.coeffs()
        ):
            return False
        residues = nmod_mpoly_ctx.get(("v", self.ring.nvars()), _PRIME, "lex")
        parts = {
            position: [
                residues.from_dict(
                    {m: nmod(c.p, _PRIME) / nmod(c.q, _PRIME) for m, c in part.terms()}
                )
                for part in parts_in(whole, position)
            ]
            for position, whole in (self.relations | {0: polynomial}).items()
        }
        for _ in range(20 * degree * self.degree * self._numbers.degree()):
            point = [random.randrange(_PRIME) for _ in range(self.ring.nvars())]
            for position, coefficients in parts.items():
                image = nmod_poly([c(*point) for c in coefficients], _PRIME)
                if position == 0 and [f.degree() for f, _ in image.factor()[1]] == [degree]:
                    return True
                simple = [root for root, count in image.roots() if count == 1] if image else []
                if not simple:
                    break
                point[position] = int(random.choice(simple))
        return False

    def _factors_by_norm(self, polynomial: TowerPolynomial) -> list[TowerPolynomial]:
        """Trager's method."""
        if len(polynomial) <= 2:
            return [polynomial] * (len(polynomial) - 1)
        cleared, _ = _cleared(polynomial)
        if self._is_plainly_irreducible(cleared):
            return [polynomial]
        shift, norm = self._separating(cleared)
        parts = sorted((f for f, _ in guarded.factors(norm, True) if f.degrees()[0] > 0), key=len)
        found = []
        for part in parts[:-1]:
            shifted = self.reduce(guarded.value_at(parts_in(part, 0), self.unknown + shift))
            factor, rest = (
                polynomial,
                divide([Function(self, c) for c in parts_in(shifted, 0)], polynomial)[1],
            )
            while rest:
                factor, rest = (monic := _monic(rest)), divide(factor, monic)[1]
            found.append(factor)
            polynomial = divide(polynomial, factor)[0]
        return [*found, polynomial]

    def roots(self, polynomial: TowerPolynomial, likely: Sequence[Function]) -> list[Function]:
        """Return all roots of a squarefree polynomial, extending the tower as far as that needs."""
        found, polynomial = [], _monic(polynomial)
        for candidate in likely:
            if len(polynomial) > 2:
                quotient, rest = divide(polynomial, [-candidate, self.constant(1)])
                if not rest:
                    found.append(candidate)
                    polynomial = quotient
        while len(polynomial) > 1:
            factors = self._factors(polynomial)
            for root in [-f[0] for f in factors if len(f) == 2] or [
                self._adjoin(min(factors, key=len))
            ]:
                found.append(root)
                polynomial = divide(polynomial, [-root, self.constant(1)])[0]
        return found

    def _adjoin(self, irreducible: TowerPolynomial) -> Function:
        degree, position = len(irreducible) - 1, _MOST_GENERATORS - len(self.relations)
        if self.degree * degree > _MOST_DEGREE or not position:
            raise SizeLimitError(
                f"the orbit generates a field of degree above {_MOST_DEGREE}, which is out of reach"
            )
        cleared, scale = _cleared(irreducible)
        generator = self.ring.gen(position)
        monic = guarded.monic_parts(
            dict(enumerate(parts_in(cleared, 0))), self.one, guarded.product
        )
        relation = sum(c * generator**k for k, c in monic.items())
        self.relations = self.relations | {position: self.reduce(relation)}
        return Function(self, generator, scale)

    def primitive_element(self) -> tuple[Function, list[Function]]:
        """Return it with the coefficients of its minimal polynomial."""
        shift, norm = self._separating(self.unknown)
        return Function(self, shift), [Function(self, c) for c in parts_in(norm, 0)]

    def embedding(self, field: SeriesField) -> Embedding:
        """Return a homomorphism into a field of series in x and y."""
        images: dict[int, SeriesElement] = {}

        def of_polynomial(polynomial: MPoly) -> SeriesElement:
            position = next((p for p in reversed(images) if polynomial.degrees()[p] > 0), None)
            if position is None:
                return field(self.to_sage(polynomial))
            return field.sum(
                of_polynomial(c) * images[position] ** k
                for k, c in enumerate(parts_in(polynomial, position))
            )

        for position in self.generators:
            equation = list(map(of_polynomial, parts_in(self.relations[position], position)))
            images[position] = field.roots(equation, multiplicities=False)[-1]
        return cache(lambda function: of_polynomial(function.top) / of_polynomial(function.bottom))


def kernel_of(
    rows: list[list[Function]], width: int, tower: FunctionFieldTower
) -> list[list[Function]]:
    """
    Return a basis of the vectors that the rows annihilate. Short pivots keep the entries short.
    """
    pivots: dict[int, list[Function]] = {}
    while rows := [row for row in rows if any(row)]:
        _, _, index, column = min(
            (sum(map(bool, row)), c.length, i, j)
            for i, row in enumerate(rows)
            for j, c in enumerate(row)
            if c
        )
        unit = ~rows[index][column]
        pivot = [c * unit for c in rows.pop(index)]
        for row in [*rows, *pivots.values()]:
            if factor := row[column]:
                row[:] = [a - factor * b if b else a for a, b in zip(row, pivot, strict=True)]
        pivots[column] = pivot
    return [
        [-pivots[j][free] if j in pivots else tower.constant(int(j == free)) for j in range(width)]
        for free in range(width)
        if free not in pivots
    ]
