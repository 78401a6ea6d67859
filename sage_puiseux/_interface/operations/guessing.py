"""An algebraic series from its first coefficients, by Hermite-Pade approximation."""

from collections.abc import Iterator, Sequence
from itertools import chain
from math import lcm
from random import Random

from flint import fmpq_mat, nmod, nmod_mat, nmod_poly
from sage.arith.misc import previous_prime
from sage.matrix.constructor import matrix
from sage.rings.infinity import infinity
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from ..._algebraic.equations.roots import trimmed
from ..._algebraic.graph.ring_operations import collected
from ..._algebraic.graph.series import Series
from ..._arithmetic.flint.conversions import to_fmpq
from ..._arithmetic.numbers.fields import generated_by
from ..._base.aliases import Coefficient, Given
from ..._base.options import require_within
from ..._base.progress import progress
from ..basics.classes import SeriesElement, SeriesField
from ..basics.coefficients import coefficients_of, number_field_of
from ..basics.rings import SERIES_RINGS, numbers_under
from .factoring import roots_in

SPARE = 5
Monomial = tuple[int, int]
"""The powers of the variable and of the unknown."""


def _read(field: SeriesField, data: Given) -> tuple[SeriesElement, Rational]:
    """Return the known terms, and the exponent below which they are all."""
    if isinstance(parent(data), SERIES_RINGS):
        if not hasattr(data, "prec") or data.prec() == infinity:
            raise ValueError(
                "give a series with an O-term, or a list of coefficients such as f[:30]"
            )
        if parent(data).ngens() > 1:
            raise ValueError("a guess needs a series in one variable")
        return field(dict(zip(data.exponents(), data.coefficients(), strict=True))), QQ(data.prec())
    if isinstance(data, str | dict) or not hasattr(data, "__len__"):
        raise TypeError(
            f"give a list of coefficients or a truncated series of Sage's, not {data!r}"
        )
    return field(list(data)), Rational(len(data))


def _residues(values: Sequence[Coefficient]) -> tuple[list[nmod], int]:
    """Map the data to the integers modulo a prime, by a ring homomorphism."""
    ring, prime, random = values[0].parent(), 2**62, Random(0)
    numbers = numbers_under(ring)
    while True:
        prime = int(previous_prime(prime))

        def of_rationals(parts: Sequence[Rational], prime: int = prime) -> nmod_poly:
            return nmod_poly(
                [nmod(int(c.numerator()), prime) / int(c.denominator()) for c in parts], prime
            )

        point = [random.randrange(prime) for _ in ring.gens()]
        try:
            roots = [(0, 1)] if numbers is QQ else of_rationals(numbers.polynomial().list()).roots()
            plain = (
                values
                if numbers is ring
                else [c.numerator()(*point) / c.denominator()(*point) for c in values]
            )
            if roots:
                return [of_rationals(numbers(c).list())(roots[0][0]) for c in plain], prime
        except ZeroDivisionError:
            continue


def _shapes(count: int, degree: int) -> Iterator[list[tuple[int, int]]]:
    """Yield, for ever more monomials, the boxes of them that no other of that size holds."""
    most, size = count - SPARE + 1, 8
    while True:
        size = min(size, most)
        widths = {size // (d + 1) - 1: d for d in range(1, min(degree, size - 1) + 1)}
        yield [(width, d) for width, d in widths.items() if width or d == 1]
        if size == most:
            return
        size *= 2


def _first_dependent(powers: list[list[int]], box: tuple[int, int], prime: int) -> list[Monomial]:
    """
    Return the monomials up to the first whose values the earlier ones give, or none.

    All polynomials that vanish at a series are multiples of one, and that has the least monomial.
    """
    count = len(powers[0])
    monomials = [(i, j) for i in range(box[0] + 1) for j in range(box[1] + 1)]
    entries = chain.from_iterable([0] * i + powers[j][: count - i] for i, j in monomials)
    echelon, rank = nmod_mat(len(monomials), count, list(entries), prime).transpose().rref()
    first = next((k for k in range(rank) if not echelon[k, k]), rank)
    used = [k for k in range(first) if echelon[k, first]] if first < len(monomials) else None
    return [] if used is None else [monomials[k] for k in (*used, first)]


def _relation(values: list[Coefficient], monomials: list[Monomial]) -> dict[Monomial, Coefficient]:
    """Return the exact coefficients, or none if the prime has misled."""
    ring, count = values[0].parent(), len(values)
    powers = [ring["x"].one()]
    for _ in range(max(j for _, j in monomials)):
        powers.append(powers[-1].multiplication_trunc(ring["x"](values), count))
    lists = [power.padded_list(count) for power in powers]
    rows = [[ring.zero()] * i + lists[j][: count - i] for i, j in monomials]
    if ring is QQ:
        integers, _ = fmpq_mat([list(map(to_fmpq, row)) for row in rows]).transpose().numer_denom()
        kernel, size = integers.nullspace()
        found = [[Rational(int(kernel[k, 0])) for k in range(len(rows))]] * size
    else:
        found = matrix(ring, rows).left_kernel().basis()
    return dict(zip(monomials, found[0], strict=True)) if found else {}


def _size(monomials: list[Monomial]) -> tuple[int, int]:
    width, degree = map(max, zip(*monomials, strict=True))
    return (width + 1) * (degree + 1), degree


def _plain_values(field: SeriesField, values: list[Coefficient]) -> list[Coefficient]:
    """Put the data into an absolute number field, or into the rational functions over one."""
    flat = [field(c)._flat() for c in values]
    own = generated_by(frozenset().union(*(c._series.simplest().constants for c in flat)))
    numbers = coefficients_of(number_field_of(own, None, "alpha_"))
    plain = field._flat.change_ring(numbers.ring)
    if field._flat is field:
        return [plain._wrap(c._series).constant_coefficient() for c in flat]
    if not all(c.is_rational() for c in flat):
        raise ValueError("the data must be rational functions of the parameters")
    ring = numbers.ring[plain.variable_names()[1:]]
    fractions = (plain._wrap(c._series).rational_function() for c in flat)
    point = ring.zero(), *ring.gens()
    return [ring(c.numerator()(*point)) / ring(c.denominator()(*point)) for c in fractions]


def _fitting(field: SeriesField, data: list[Coefficient], degree: int) -> SeriesElement | None:
    """Return the power series that begins with the data, and has the least polynomial."""
    values, known = _plain_values(field, data), field(data)
    (residues, prime), tried = _residues(values), []
    series = nmod_poly(residues, prime)
    powers, power = [[1] + [0] * (len(data) - 1)], nmod_poly([1], prime)
    for boxes in _shapes(len(data), degree):
        while len(powers) <= max(d for _, d in boxes):
            power = power.mul_low(series, len(data))
            powers.append([int(power[k]) for k in range(len(data))])
        found = (_first_dependent(powers, box, prime) for box in progress(boxes, "degrees"))
        for monomials in sorted(filter(None, found), key=_size):
            if monomials not in tried:
                tried.append(monomials)
                root = _root_with(known, len(data), _relation(values, monomials))
                if root is not None:
                    return root
    return None


def _root_with(
    known: SeriesElement, count: int, relation: dict[Monomial, Coefficient]
) -> SeriesElement | None:
    """An approximate root need not begin a true one, nor only one."""
    field = known.parent()

    def term(power: int, c: Coefficient) -> Series:
        plain = field._flat.change_ring(numbers_under(c.parent()))
        series: Series = (plain(c) * plain.gen() ** power)._series
        return series

    polynomial = trimmed(collected((j, term(i, c)) for (i, j), c in relation.items()))
    found = (
        [f for f, _ in roots_in(field, polynomial) if f.truncate(count) == known]
        if polynomial
        else []
    )
    return found[0] if len(found) == 1 else None


def guessed(field: SeriesField, data: Given, degree: int | None) -> SeriesElement:
    plain = field._with_weights(None)
    known, end = _read(plain, data)
    index = lcm(known.ramification_index(), end.denominator())
    known, end = known.V(index), int(end * index)
    valuation = int(known.valuation()) if known else 0
    if end - min(valuation, 0) <= SPARE:
        raise ValueError(f"too few data: a guess keeps {SPARE} to spare, so give more than that")
    require_within("max_terms", (end - min(valuation, 0)) ** 2)
    for start in dict.fromkeys([min(valuation, 0), valuation]):
        if (
            end - start > SPARE
            and (found := _fitting(plain, known[start:end], degree or end - start)) is not None
        ):
            found = found.shift(start)
            return field(found(plain.gen() ** Rational((1, index))) if index > 1 else found)
    limit = f" of degree {degree} at most" if degree else ""
    raise ValueError(
        f"none found: no algebraic series{limit} begins with these data and has {SPARE} to spare; "
        "give more terms, as too few may hide it"
    )
