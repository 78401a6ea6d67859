"""
The pairs that one reaches by moving one coordinate at a time, and a proof of too many.

The orbit of a kernel, and the combinations over it in which all sections cancel.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from functools import cached_property, reduce
from itertools import count, takewhile
from typing import TypeVar

from flint import acb, acb_poly, arb, ctx, fmpq
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from .._arithmetic.flint_polynomials import to_fmpq
from .._base.aliases import Coefficient, SagePolynomial
from .._common.classes import SeriesField
from .._common.sage_rings import is_field_of_fractions
from ._function_fields import Embedding, Function, FunctionFieldTower, kernel_of
from ._kernel_form import KernelForm
from ._search import Combination, OrbitTerm

_MOST_BITS_FOR_EACH_PAIR = 128

T = TypeVar("T")


def closure(
    start: tuple[T, T],
    others: Callable[[tuple[T, T], int, list[tuple[T, T]]], Iterable[T]],
    limit: int,
) -> list[tuple[T, T]] | None:
    """
    Move one coordinate at a time. Return ``None`` as soon as there are more pairs than ``limit``.
    """
    pairs, seen, lines = [start], {start}, set()
    for pair in pairs:
        for moving in (0, 1):
            if (moving, pair[1 - moving]) not in lines:
                lines.add((moving, pair[1 - moving]))
                for value in others(pair, moving, pairs):
                    new = (value, pair[1]) if moving == 0 else (pair[0], value)
                    if new not in seen:
                        seen.add(new)
                        pairs.append(new)
                if len(pairs) > limit:
                    return None
    return pairs


class _Ball:
    """A complex ball within one cell of a fine grid, and taken for equal to all others there."""

    def __init__(self, value: acb) -> None:
        scaled = value * 2 ** (ctx.prec // 4)
        self.value, self._cell = (
            value,
            tuple(p.floor().unique_fmpz() for p in (scaled.real, scaled.imag)),
        )
        if None in self._cell:
            raise _Blurred
        self._hash = hash(self._cell)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Ball) and self._cell == other._cell

    def __hash__(self) -> int:
        return self._hash


def _general_value(c: Coefficient) -> Coefficient:
    """Return a coefficient's value at fixed parameters, as a rational or an algebraic number."""
    if not is_field_of_fractions(c.parent()):
        return c
    point = [QQ(1009 + 211 * i * i) / (613 + 97 * i) for i in range(c.parent().ngens())]
    return c.numerator()(*point) / c.denominator()(*point)


def _ball(number: Coefficient) -> acb:
    if number in QQ:
        return acb(to_fmpq(number))
    value = QQbar(number).interval(ComplexIntervalField(ctx.prec))
    ends = (
        [arb(to_fmpq(end.exact_rational())) for end in part.endpoints()]
        for part in (value.real(), value.imag())
    )
    return acb(*(low.union(high) for low, high in ends))


def is_too_large_at_a_point(neighbours: list[list[SagePolynomial]], limit: int) -> bool:
    """
    Follow the orbit of a complex point, where no degree grows. Only ``True`` proves anything.

    Each root there is the value of a true root, so pairs that balls tell apart are distinct. Too
    low a precision loses pairs, so it is raised until that finds no more.
    """
    try:
        exact = [
            [
                [
                    (int(a), int(b), _general_value(c))
                    for (a, b), c in part.monomial_coefficients().items()
                ]
                for part in parts
            ]
            for parts in neighbours
        ]
    except ZeroDivisionError:
        return False

    def others(pair: tuple[_Ball, _Ball], moving: int, known: object) -> list[_Ball]:
        u, v = (ball.value for ball in pair)
        values = [sum((c * u**a * v**b for a, b, c in part), acb(0)) for part in terms[moving]]
        return list(map(_Ball, _roots(values)))

    counts = []
    most = _MOST_BITS_FOR_EACH_PAIR * max(limit, 64)
    for bits in takewhile(lambda bits: bits <= most, (128 * 4**k for k in count())):
        with ctx.workprec(bits), suppress(_Blurred):
            terms = [[[(a, b, _ball(c)) for a, b, c in part] for part in parts] for parts in exact]
            start = (
                _Ball(acb(fmpq(10007, 9001), fmpq(4001, 7001))),
                _Ball(acb(fmpq(-5003, 8009), fmpq(6007, 7013))),
            )
            pairs = closure(start, others, limit)
            if pairs is None:
                return True
            if len(pairs) in counts:
                break
            counts.append(len(pairs))
    return False


class _Blurred(Exception):
    """The balls have grown too wide to go on."""


def _roots(coefficients: list[acb]) -> list[acb]:
    *lower, leading = coefficients
    if len(lower) <= 1:
        found = [-c / leading for c in lower]
    else:
        polynomial = acb_poly(coefficients)
        accuracy = min(ctx.prec, *(c.rel_accuracy_bits() for c in polynomial.coeffs()))
        try:
            found = polynomial.roots()
        except ValueError:
            raise _Blurred from None
        slope = polynomial.derivative()
        # Each step of Newton's method in balls doubles the correct bits, and keeps the root.
        for _ in range(max(accuracy, 1).bit_length()):
            steps = [r.mid() - polynomial(r.mid()) / slope(r) for r in found]
            found = [
                s if s.is_finite() and s.rad() < r.rad() else r
                for r, s in zip(found, steps, strict=True)
            ]
    if any(root.rel_accuracy_bits() < 20 for root in found):
        raise _Blurred
    return found


class Orbit:
    """``pairs`` starts with (x, y)."""

    def __init__(
        self, form: KernelForm, tower: FunctionFieldTower, pairs: list[tuple[Function, Function]]
    ) -> None:
        self.form, self.tower, self.pairs = form, tower, pairs

    @classmethod
    def within(
        cls, form: KernelForm, neighbours: list[list[SagePolynomial]], limit: int
    ) -> "Orbit | None":
        tower = FunctionFieldTower(form.laurent.base_ring())

        def others(
            pair: tuple[Function, Function], moving: int, known: list[tuple[Function, Function]]
        ) -> list[Function]:
            likely = list(dict.fromkeys(each[moving] for each in known))
            return tower.roots([tower.value(part, *pair) for part in neighbours[moving]], likely)

        pairs = closure((tower.x, tower.y), others, limit)
        return None if pairs is None else cls(form, tower, pairs)

    @cached_property
    def section_free(self) -> list[list[Function]]:
        """Return a basis of the combinations; where it can, each has 1 at (x, y)."""
        tower, rows = self.tower, []
        for coordinate, multipliers in self.form.multipliers.items():
            labels = [None if coordinate is None else pair[coordinate] for pair in self.pairs]
            for multiplier in multipliers:
                values = [tower.value(multiplier, *pair) for pair in self.pairs]
                for label in dict.fromkeys(labels):
                    rows.append(
                        [
                            v if own == label else tower.constant(0)
                            for v, own in zip(values, labels, strict=True)
                        ]
                    )
        basis = kernel_of(rows, len(self.pairs), tower)
        first = next((vector for vector in basis if vector[0]), None)
        if first is None:
            return basis
        return [
            _scaled(v if v[0] else [a + b for a, b in zip(v, first, strict=True)]) for v in basis
        ]

    def candidates(self, omitted: Collection[int]) -> Iterator[list[Function]]:
        """Yield the combinations with 1 at (x, y) that leave out these pairs and all they can."""
        space = reduce(self._vanishing_at, omitted, self.section_free)
        pending: list[tuple[list[list[Function]], int, list[int]]] = [(space, 1, [0])]
        while pending:
            space, place, kept = pending.pop()
            if not all(any(vector[j] for vector in space) for j in kept):
                continue
            if len(space) == 1:
                yield _scaled(space[0])
            elif place < len(self.pairs):
                if any(vector[place] for vector in space):
                    pending.append((space, place + 1, [*kept, place]))
                pending.append((self._vanishing_at(space, place), place + 1, kept))

    def _vanishing_at(self, space: list[list[Function]], place: int) -> list[list[Function]]:
        """Return a basis of the combinations that leave out one pair."""
        mixes = kernel_of([[vector[place] for vector in space]], len(space), self.tower)
        return [[self.total(mix, column) for column in zip(*space, strict=True)] for mix in mixes]

    def total(self, coefficients: Iterable[Function], values: Iterable[Function]) -> Function:
        return sum(
            (a * b for a, b in zip(coefficients, values, strict=True) if a and b),
            self.tower.constant(0),
        )

    def orbit_sum(self, combination: list[Function]) -> list[Function]:
        """Return the combination of the sources, by the power of t."""
        return [
            self.total(combination, (self.tower.value(part, *pair) for pair in self.pairs))
            for part in self.form.source
        ]

    def in_series(self, combination: list[Function], embed: Embedding) -> Combination:
        def numerator() -> list[SagePolynomial]:
            parts = self.orbit_sum(combination) or [self.tower.constant(0)]
            return [self.tower.to_fraction(p) if p.is_rational() else embed(p) for p in parts]

        terms = [
            OrbitTerm(
                embed(c), embed(u), embed(v), self.tower.degree, c.length + u.length + v.length
            )
            for c, (u, v) in zip(combination, self.pairs, strict=True)
        ]
        return Combination(terms, numerator)

    def combinations_in(
        self, field: SeriesField, is_hopeless: Callable[[OrbitTerm], bool]
    ) -> Iterator[Combination]:
        embed = self.tower.embedding(field)
        # If there is no choice, the one combination meets the hopeless pairs soon enough.
        hopeless = [
            place
            for place, (u, v) in enumerate(self.pairs if self.section_free[1:] else ())
            if place and is_hopeless(OrbitTerm(field.one(), embed(u), embed(v), self.tower.degree))
        ]
        return (self.in_series(each, embed) for each in self.candidates(hopeless))


def _scaled(vector: list[Function]) -> list[Function]:
    unit = ~vector[0]
    return [entry * unit for entry in vector]
