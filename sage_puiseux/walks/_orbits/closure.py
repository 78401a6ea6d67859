"""The pairs that one reaches by moving one coordinate at a time, and a proof of too many."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count, takewhile
from typing import TypeVar

from flint import acb, acb_poly, arb, ctx, fmpq
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ..._arithmetic.flint.conversions import to_fmpq
from ..._base.aliases import Coefficient, SagePolynomial
from ..._interface.basics.rings import is_field_of_fractions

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
    elif len(lower) == 2:
        discriminant = lower[1] ** 2 - 4 * lower[0] * leading
        # Off the negative axis, a ball has a narrow square root.
        root = (
            discriminant.sqrt()
            if discriminant.real.mid() > 0
            else (-discriminant).sqrt() * acb(0, 1)
        )
        found = [(sign * root - lower[1]) / (2 * leading) for sign in (1, -1)]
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
