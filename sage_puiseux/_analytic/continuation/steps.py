"""
Following one root of P(x, z) along a segment, in steps that Rouche's theorem certifies.

A step guesses a Taylor polynomial s for the root, and expands P(x, s(x) + w) in w. If on a disc in
x and a circle in w the linear term outweighs all others, then that circle holds one root, which is
analytic on the whole disc. The guess follows the root, so sheets that are close cost few steps.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import acb, acb_poly, arb, arb_poly, ctx

from ..._arithmetic.numbers.complex_roots import Ball
from .curve import Blurred

_FIRST_ORDER = 8


class State(NamedTuple):
    """The ball ``z`` holds a root above ``x``, and no other is within ``room`` of its middle."""

    x: Ball
    z: Ball
    room: arb


def disc(radius: arb) -> Ball:
    side = arb(0, radius.upper())
    return acb(side, side)


def _shifted(parts: Sequence[acb_poly], point: acb_poly) -> list[acb_poly]:
    row = list(parts)
    for done in range(len(row) - 1):
        for k in range(len(row) - 2, done - 1, -1):
            row[k] = row[k] + row[k + 1] * point
    return row


def _middle(polynomial: acb_poly, length: int) -> acb_poly:
    return acb_poly([c.mid() for c in polynomial.truncate(length).coeffs()])


def _value_and_slope(
    parts: Sequence[acb_poly], root: acb_poly, length: int
) -> tuple[acb_poly, acb_poly]:
    value = slope = acb_poly([])
    for part in reversed(parts):
        slope = (slope * root + value).truncate(length)
        value = (value * root + part).truncate(length)
    return value, slope


def _taylor(parts: Sequence[acb_poly], start: Ball, order: int) -> acb_poly:
    """
    Newton's iteration, on midpoints alone: the result is only a guess.

    Each doubling magnifies the rounding by the closeness of the next sheet, so it is done twice.
    """
    root, length = acb_poly([start.mid()]), 1
    inverse = acb_poly([1 / _value_and_slope(parts, root, 1)[1](0).mid()])
    while True:
        value, slope = _value_and_slope(parts, root, length)
        inverse = _middle(inverse * (2 - (slope * inverse).truncate(length)), length)
        root = _middle(root - value * inverse, length)
        if length >= order:
            return root
        length *= 2
        root = _middle(root - _value_and_slope(parts, root, length)[0] * inverse, length)


def _room(slope: arb, sizes: Sequence[arb]) -> arb:
    """Return a radius on which the higher terms are a quarter of the linear one, at most."""
    radii = ((slope / (4 * size)).root(k) for k, size in enumerate(sizes, start=1) if size > 0)
    return min((radius.lower() for radius in radii), default=arb(0)) / 2


def _polished(polynomial: acb_poly, room: arb) -> Ball:
    """Newton's method in balls keeps the root, which is within a sixth of ``room`` from 0."""
    root, slope = disc(room / 6), polynomial.derivative()
    for _ in range(ctx.prec.bit_length()):
        better = root.mid() - polynomial(root.mid()) / slope(root)
        if not (better.is_finite() and 2 * better.rad() < root.rad()):
            break
        root = better
    return root


def isolated(parts: Sequence[acb_poly], x: Ball, z: Ball) -> State | None:
    """Return a state for a ball that holds a root, if it is narrow enough to tell which."""
    polynomial = acb_poly([part(x) for part in parts])(acb_poly([z.mid(), 1]))
    constant, linear, *higher = (polynomial[k] for k in range(len(parts)))
    room = _room(linear.abs_lower(), [c.abs_upper() for c in higher])
    if not (8 * constant.abs_upper() < linear.abs_lower() * room and z.rad() < room):
        return None
    return State(x, z.mid() + _polished(polynomial, room), room / 2)


def _order_for(closeness: arb) -> int:
    """The root moves so many times further than the next sheet is away. Each term gains 2 bits."""
    bits = int(closeness.upper().ceil().unique_fmpz()).bit_length()
    return max(_FIRST_ORDER, 1 << (bits // 3).bit_length())


class Tracker:
    """``parts`` are the coefficients of the powers of z."""

    def __init__(self, parts: Sequence[acb_poly]) -> None:
        self._parts, self._order = parts, _FIRST_ORDER
        self._reach: arb | None = None

    def only_root(self, x: Ball) -> State:
        """The curve has degree 1."""
        return State(x, -self._parts[0](x) / self._parts[1](x), arb("inf"))

    def along(self, state: State, target: Ball) -> Iterator[State]:
        """Yield the states after each step on the segment to ``target``."""
        if len(self._parts) == 2:
            yield self.only_root(target)
            return
        start, gap, done = state.x, target - state.x, arb(0)
        length = gap.abs_upper()
        while done < 1 and not gap.is_zero():
            share = (1 - done).mid()
            if self._reach is not None and self._reach < share * length:
                share = (self._reach / length).mid()
            state, done = self._step(state, start, target, done, share)
            yield state

    def _step(
        self, state: State, start: Ball, target: Ball, done: arb, share: arb
    ) -> tuple[State, arb]:
        """Go up to a share of the gap further. In the disc's own variable, that share is at 1."""
        gap = target - start
        centre, unit = state.x.mid(), (gap * share).mid()
        parts = [part(acb_poly([centre, unit])) for part in self._parts]
        guess = _taylor(parts, state.z, self._order)
        shifted = _shifted(parts, guess)
        sizes = [arb_poly([c.abs_upper() for c in part.coeffs()]) for part in shifted]
        first, radius = shifted[1](0), arb(1)
        for _ in range(ctx.prec):
            constant, linear, *higher = (size(radius * 17 / 16).upper() for size in sizes)
            slope = (first.abs_lower() + first.abs_upper() - linear).lower()
            if 4 * slope > first.abs_upper():
                room = _room(slope, higher)
                if 8 * constant < (margin := slope * room):
                    break
            radius /= 2
        else:
            raise Blurred
        end = (done + share * radius).mid()
        end = arb(1) if (1 - end) * 64 < share * radius else end
        x = target if end == 1 else start + gap * end
        here, there = ((point - centre) / unit for point in (state.x, x))
        is_inside = all(16 * abs(h) < 17 * radius for h in (here, there))
        if not (end > done and is_inside and abs(state.z - guess(here)) < room):
            raise Blurred
        # Below the guess's order only rounding is left, and to hide it would take endless steps.
        if radius < 1 and not arb_poly(sizes[0].coeffs()[: self._order])(2 * radius) * 16 < margin:
            raise Blurred
        self._order = _order_for(abs(guess(there) - guess(here)) / room)
        reach = (2 * radius * abs(unit)).mid()
        if radius < 1 or self._reach is None or reach > self._reach:
            self._reach = reach
        root = _polished(acb_poly([part(there) for part in shifted]), room)
        return State(x, guess(there) + root, room / 2), end


class CentredTracker(Tracker):
    """
    ``parts`` are those for the roots plus a fraction, which the states leave out.

    A pole that all sheets share makes them move far more than they differ, which costs many terms.
    """

    def __init__(self, parts: Sequence[acb_poly], fraction: Sequence[acb_poly]) -> None:
        super().__init__(parts)
        self._numerator, self._denominator = fraction

    def _plus(self, state: State, sign: int) -> State:
        z = state.z + sign * self._numerator(state.x) / self._denominator(state.x)
        if not 4 * z.rad() < state.room:
            raise Blurred
        return State(state.x, z, (state.room - 2 * z.rad()).lower())

    def along(self, state: State, target: Ball) -> Iterator[State]:
        return (self._plus(each, -1) for each in super().along(self._plus(state, 1), target))
