"""
A finite extension of Q(x, y), as a tower of irreducible monic polynomials.

The orbit and the linear algebra are done here once, with a normal form for each element and with no
order. Series come later, by embedding the tower for each order that the search tries.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import count
from math import prod
from random import Random

from flint import nmod, nmod_mpoly_ctx, nmod_poly
from sage.arith.power import generic_power
from sage.rings.rational_field import QQ

from .._arithmetic.flint import guarded
from .._arithmetic.flint.conversions import MPoly, to_fmpq, to_rational
from .._arithmetic.flint.variables import parts_in, ring
from .._base.aliases import Real, SagePolynomial
from .._base.options import SizeLimitError
from .._interface.basics.classes import SeriesElement, SeriesField

_MOST_GENERATORS = 8
_MOST_DEGREE = 48
_PRIME = 2**31 - 1
# The unknown comes first, then the generators from the youngest on, and at last x and y.
_RING = ring(_MOST_GENERATORS + 3)
_UNKNOWN, *_, _X, _Y = _RING.gens()
_ONE = _RING.constant(1)


class Function:
    """A reduced polynomial in the generators, over a monic denominator that is free of them."""

    def __init__(self, tower: "Tower", top: MPoly, bottom: MPoly = _ONE) -> None:
        top, bottom = guarded.cofactors([tower.reduce(top), bottom])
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

    def is_rational(self) -> bool:
        return max(self.top.degrees()[:-2]) <= 0


Embedding = Callable[[Function], SeriesElement]
Polynomial = list[Function]
"""The coefficients, from the constant one on."""


def divide(a: Polynomial, monic: Polynomial) -> tuple[Polynomial, Polynomial]:
    rest, quotient = list(a), []
    while len(rest) >= len(monic):
        quotient.append(rest.pop())
        for k, c in enumerate(monic[:-1], start=len(rest) + 1 - len(monic)):
            rest[k] -= quotient[-1] * c
    while rest and not rest[-1]:
        rest.pop()
    return quotient[::-1], rest


def _monic(polynomial: Polynomial) -> Polynomial:
    unit = ~polynomial[-1]
    return [c * unit for c in polynomial]


def _cleared(polynomial: Polynomial) -> tuple[MPoly, MPoly]:
    """
    Return a multiple of the polynomial in the unknown that has no denominator, and the factor.
    """
    common = _ONE
    for c in polynomial:
        common = guarded.product(common, guarded.cofactors([c.bottom, common])[0])
    factors = (guarded.quotients([common], c.bottom)[0] for c in polynomial)
    return guarded.value_at(
        [guarded.product(c.top, f) for c, f in zip(polynomial, factors, strict=True)], _UNKNOWN
    ), common


class Tower:
    def __init__(self) -> None:
        self.relations: dict[int, MPoly] = {}
        """By the position of their generator, the oldest first."""
        self.x, self.y = Function(self, _X), Function(self, _Y)

    @property
    def degree(self) -> int:
        return prod(int(r.degrees()[position]) for position, r in self.relations.items())

    def reduce(self, polynomial: MPoly) -> MPoly:
        for relation in reversed(self.relations.values()):
            _, polynomial = guarded.division(polynomial, relation)
        return polynomial

    def constant(self, value: Real) -> Function:
        return Function(self, _ONE * to_fmpq(value))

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
                (k**i * _RING.gen(p) for i, p in enumerate(self.relations, start=1)), 0 * _ONE
            )
            norm = self.reduce(guarded.value_at(parts_in(polynomial, 0), _UNKNOWN - shift))
            for position, relation in reversed(self.relations.items()):
                norm = self.reduce(guarded.resultant(relation, norm, position))
            if guarded.gcd(norm, norm.derivative(0)).degrees()[0] == 0:
                break
        return shift, norm

    def _factors(self, polynomial: Polynomial) -> list[Polynomial]:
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
        residues = nmod_mpoly_ctx.get(("v", _RING.nvars()), _PRIME, "lex")
        parts = {
            position: [
                residues.from_dict(
                    {m: nmod(c.p, _PRIME) / nmod(c.q, _PRIME) for m, c in part.terms()}
                )
                for part in parts_in(whole, position)
            ]
            for position, whole in (self.relations | {0: polynomial}).items()
        }
        for _ in range(20 * degree * self.degree):
            point = [random.randrange(_PRIME) for _ in range(_RING.nvars())]
            for position, coefficients in parts.items():
                image = nmod_poly([c(*point) for c in coefficients], _PRIME)
                if position == 0 and [f.degree() for f, _ in image.factor()[1]] == [degree]:
                    return True
                simple = [root for root, count in image.roots() if count == 1] if image else []
                if not simple:
                    break
                point[position] = int(random.choice(simple))
        return False

    def _factors_by_norm(self, polynomial: Polynomial) -> list[Polynomial]:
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
            shifted = self.reduce(guarded.value_at(parts_in(part, 0), _UNKNOWN + shift))
            factor, rest = (
                polynomial,
                divide([Function(self, c) for c in parts_in(shifted, 0)], polynomial)[1],
            )
            while rest:
                factor, rest = (monic := _monic(rest)), divide(factor, monic)[1]
            found.append(factor)
            polynomial = divide(polynomial, factor)[0]
        return [*found, polynomial]

    def roots(self, polynomial: Polynomial, likely: Sequence[Function]) -> list[Function]:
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

    def _adjoin(self, irreducible: Polynomial) -> Function:
        degree, position = len(irreducible) - 1, _MOST_GENERATORS - len(self.relations)
        if self.degree * degree > _MOST_DEGREE:
            raise SizeLimitError(
                f"the orbit generates a field of degree above {_MOST_DEGREE}, which is out of reach"
            )
        cleared, scale = _cleared(irreducible)
        generator = _RING.gen(position)
        monic = guarded.monic_parts(dict(enumerate(parts_in(cleared, 0))), _ONE, guarded.product)
        relation = sum(c * generator**k for k, c in monic.items())
        self.relations = self.relations | {position: self.reduce(relation)}
        return Function(self, generator, scale)

    def primitive_element(self) -> tuple[Function, list[Function]]:
        """Return it with the coefficients of its minimal polynomial."""
        shift, norm = self._separating(_UNKNOWN)
        return Function(self, shift), [Function(self, c) for c in parts_in(norm, 0)]

    def embedding(self, field: SeriesField) -> Embedding:
        """Return a homomorphism into a field of series in x and y."""
        images: dict[int, SeriesElement] = {}

        def of_polynomial(polynomial: MPoly) -> SeriesElement:
            position = next((p for p in reversed(images) if polynomial.degrees()[p] > 0), None)
            if position is None:
                return field(to_sage(polynomial))
            return field.sum(
                of_polynomial(c) * images[position] ** k
                for k, c in enumerate(parts_in(polynomial, position))
            )

        for position, relation in self.relations.items():
            equation = field["z"](list(map(of_polynomial, parts_in(relation, position))))
            images[position] = field.roots(equation, multiplicities=False)[-1]
        return cache(lambda function: of_polynomial(function.top) / of_polynomial(function.bottom))


def to_sage(polynomial: MPoly) -> SagePolynomial:
    """Convert a polynomial in x and y alone."""
    return QQ["x,y"]({(int(m[-2]), int(m[-1])): to_rational(c) for m, c in polynomial.terms()})


def kernel_of(rows: list[list[Function]], width: int, tower: Tower) -> list[list[Function]]:
    """
    Return a basis of the vectors that the rows annihilate. Short pivots keep the entries short.
    """
    pivots: dict[int, list[Function]] = {}
    while rows := [row for row in rows if any(row)]:
        _, _, index, column = min(
            (sum(map(bool, row)), len(c.top) + len(c.bottom), i, j)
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
