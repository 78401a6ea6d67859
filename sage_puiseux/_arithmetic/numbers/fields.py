"""
Coefficient fields, as tensor products of simple fields that are proved linearly disjoint.

Eight square roots of primes generate a field of degree 256. A primitive element of it is slow to
find and dense to compute with; as a tensor product it costs nothing.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce
from itertools import product
from math import gcd, inf, prod

from flint import nmod_poly
from sage.arith.misc import next_prime
from sage.misc.cachefunc import cached_method
from sage.misc.weak_dict import WeakValueDictionary

from ..._base.interning import interned
from ..flint.conversions import MPoly, UPoly
from ..flint.sizes import Size, height, power_size
from ..flint.variables import move_variables, parts_in, ring, to_multivariate
from .simple_fields import GENERATOR, SimpleField, compositum, contains

_COMPOSE_UP_TO_DEGREE = 4
_SUSPICIOUS = 16
_fields = WeakValueDictionary()


class Field:
    """
    A number field whose elements are reduced polynomials in the generators of its factors.

    A polynomial over it is a rational polynomial whose last variables are these generators.
    """

    def __init__(self, factors: tuple[SimpleField, ...]) -> None:
        self.factors = factors
        self.rank = len(factors)
        self.degree = prod(factor.degree for factor in factors)

    def basis(self) -> list[tuple[int, ...]]:
        """Return the powers of the generators in the monomial basis."""
        return list(product(*(range(factor.degree) for factor in self.factors)))

    @cached_method
    def moduli(self, variables: int) -> list[MPoly]:
        """Return the defining polynomials, in the ring with so many other variables."""
        factors = enumerate(self.factors, start=variables)
        return [to_multivariate(f.polynomial, variables + self.rank, place) for place, f in factors]

    def reduce(self, polynomial: MPoly) -> MPoly:
        if self.factors:
            degrees = polynomial.degrees()
            variables = len(degrees) - self.rank
            for factor, modulus, degree in zip(
                self.factors, self.moduli(variables), degrees[variables:], strict=True
            ):
                if degree >= factor.degree:
                    polynomial %= modulus
        return polynomial

    def require_power_fits(self, polynomial: MPoly, exponent: int) -> None:
        power_size(polynomial, exponent, [factor.polynomial for factor in self.factors]).require()

    def locate(self, subfield: SimpleField) -> tuple[int, UPoly] | None:
        """Return a factor known to hold ``subfield``, and the latter's generator in it."""
        if subfield in self.factors:
            return self.factors.index(subfield), GENERATOR
        for position, factor in enumerate(self.factors):
            image = factor.known_image(subfield)
            if image is not None:
                return position, image
        return None

    def embed(self, polynomial: MPoly, source: "Field") -> MPoly:
        """Convert a polynomial over ``source``, whose factors are known to lie in ours."""
        if source is self:
            return polynomial
        variables = polynomial.context().nvars() - source.rank
        target = ring(variables + self.rank)
        places = [place for place in map(self.locate, source.factors) if place is not None]
        assert len(places) == source.rank
        if all(factor in self.factors for factor in source.factors):
            positions = [*range(variables), *(variables + position for position, _ in places)]
            return move_variables(polynomial, target.nvars(), positions)
        images = [to_multivariate(image, target.nvars(), variables + at) for at, image in places]
        # Each coefficient spreads over our basis, and the powers of the images make it longer.
        bits = height(polynomial) + source.degree * max(map(height, images))
        spread = prod(self.factors[at].degree for at in {at for at, _ in places})
        Size(len(polynomial) * spread // source.degree, bits).require()
        if source.rank == 1 and source.degree > _COMPOSE_UP_TO_DEGREE:
            # The unreduced powers of the image would be far longer than the result.
            rest = move_variables(polynomial, target.nvars(), range(variables + 1))
            total, generators = target.constant(0), range(variables, target.nvars())
            for exponent, part in enumerate(parts_in(rest, variables)):
                power = _power_of_generator(source, self, exponent)
                total += part * move_variables(power, target.nvars(), generators)
            return total
        return self.reduce(polynomial.compose(*target.gens()[:variables], *images, ctx=target))

    def shrink(self, polynomial: MPoly) -> tuple["Field", MPoly]:
        """Drop the factors that ``polynomial`` does not use."""
        if not self.factors:
            return self, polynomial
        degrees = polynomial.degrees()
        variables = len(degrees) - self.rank
        used = [i for i in range(self.rank) if degrees[variables + i] > 0]
        if len(used) == self.rank:
            return self, polynomial
        positions: list[int | None] = [*range(variables)]
        positions += [variables + used.index(i) if i in used else None for i in range(self.rank)]
        smaller = field_of(self.factors[i] for i in used)
        return smaller, move_variables(polynomial, variables + len(used), positions)

    def mirrored(self, polynomial: MPoly) -> tuple["Field", MPoly]:
        """Return the complex conjugate. Real and quadratic factors stay, so no field grows."""
        images = [factor if factor.degree == 2 else factor.mirror for factor in self.factors]
        field = field_of(images)
        variables = polynomial.context().nvars() - self.rank
        values = list(polynomial.context().gens())
        for position, factor in enumerate(self.factors, start=variables):
            if factor.degree == 2 and factor.mirror is not factor:
                values[position] = -factor.polynomial[1] - values[position]
        places = [*range(variables), *(variables + field.factors.index(f) for f in images)]
        return field, move_variables(
            polynomial.compose(*values), len(values), places
        ) if values else polynomial

    def as_simple(self) -> SimpleField:
        """Return this field, which is not the rationals, with a single generator."""
        return _merged(self.factors)


@lru_cache(maxsize=512)
def _power_of_generator(source: Field, target: Field, exponent: int) -> MPoly:
    """Write a power of the one generator of ``source`` in ``target``; ask for them in turn."""
    place = target.locate(source.factors[0])
    assert place is not None
    if exponent <= 1:
        return to_multivariate(place[1], target.rank, place[0]) ** exponent
    return target.reduce(
        _power_of_generator(source, target, exponent - 1) * _power_of_generator(source, target, 1)
    )


def field_of(factors: Iterable[SimpleField]) -> Field:
    """Return the tensor product of linearly disjoint fields."""
    ordered = tuple(sorted(factors, key=lambda factor: factor.serial))
    return interned(_fields, tuple(factor.serial for factor in ordered), lambda: Field(ordered))


RATIONALS = field_of(())


def join(first: Field, second: Field) -> Field:
    """Return the field that both generate."""
    if first is second or second is RATIONALS:
        return first
    return second if first is RATIONALS else _join(first, second)


def generated_by(fields: Iterable[SimpleField]) -> Field:
    ordered = sorted(fields, key=lambda field: (-field.degree, field.serial))
    return reduce(join, (field_of([field]) for field in ordered), RATIONALS)


@lru_cache(maxsize=1024)
def _join(first: Field, second: Field) -> Field:
    if second.degree > first.degree:
        first, second = second, first
    return reduce(_adjoin, second.factors, first)


@lru_cache(maxsize=256)
def _merged(factors: tuple[SimpleField, ...]) -> SimpleField:
    return reduce(compositum, sorted(factors, key=lambda factor: -factor.degree))


def _adjoin(field: Field, new: SimpleField) -> Field:
    if field.locate(new) is not None:
        return field
    if _proved_disjoint(field.factors, new):
        return field_of((*field.factors, new))
    entangled = field.factors
    for factor in field.factors:
        fewer = tuple(other for other in entangled if other is not factor)
        if not _proved_disjoint(fewer, new):
            entangled = fewer
    merged = _merged((*entangled, new))
    others = [factor for factor in field.factors if factor not in entangled]
    return reduce(_adjoin, others, field_of([merged]))


def _proved_disjoint(factors: Sequence[SimpleField], new: SimpleField) -> bool:
    """
    Look for a proof that the polynomial of ``new`` stays irreducible over ``factors``.

    If all factors have a simple root modulo a prime, their product embeds into the p-adic numbers,
    and there the polynomial is irreducible if it is so modulo the prime.
    """
    degree = prod(factor.degree for factor in factors)
    if gcd(degree, new.degree) == 1:
        return True
    if any(factor.polynomial == new.polynomial for factor in factors):
        return False

    def pattern(field: SimpleField, prime: int) -> list[tuple[int, int]]:
        _, parts = nmod_poly(field.polynomial.numer().coeffs(), prime).factor()
        return [(part.degree(), multiplicity) for part, multiplicity in parts]

    prime, with_roots = 2, 0.0
    for _ in range(min(12 * degree * new.degree, 20000)):
        prime = int(next_prime(prime))
        if all((1, 1) in pattern(factor, prime) for factor in factors):
            found = pattern(new, prime)
            if found == [(new.degree, 1)]:
                return True
            has_root = any(size == 1 for size, _ in found)
            with_roots = with_roots + 1 if has_root else -inf
            # A subfield has a root at each such prime, and the search would run to its end.
            if with_roots == _SUSPICIOUS and any(contains(factor, new) for factor in factors):
                return False
    return False
