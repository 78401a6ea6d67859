"""
Following one root of P(x, z) along a segment, in steps that Rouche's theorem certifies.

A step guesses a Taylor polynomial s for the root, and expands P(x, s(x) + w) in w. If on a disc in
x and a circle in w the linear term outweighs all others, then that circle holds one root, which is
analytic on the whole disc. The guess follows the root, so sheets that are close cost few steps.
"""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import NamedTuple

from flint import acb, acb_poly, arb, arb_poly, ctx

from .._arithmetic.numbers.complex_roots import Ball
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


def _taylor(parts: Sequence[acb_poly], start: Ball, order: int) -> acb_poly:
    """Newton's iteration, on midpoints alone: the result is only a guess."""
    root, inverse, length = acb_poly([start.mid()]), None, 1
    while True:
        value = slope = acb_poly([])
        for part in reversed(parts):
            slope = (slope * root + value).truncate(length)
            value = (value * root + part).truncate(length)
        if inverse is None:
            inverse = acb_poly([1 / slope(0).mid()])
        inverse = _middle(inverse * (2 - (slope * inverse).truncate(length)), length)
        root = _middle(root - value * inverse, length)
        if length >= order:
            return root
        length *= 2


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


class Tracker:
    """``parts`` are the coefficients of the powers of z. No step is longer than ``longest``."""

    def __init__(self, parts: Sequence[acb_poly], longest: arb | None = None) -> None:
        self.parts, self._longest = parts, longest
        self._order, self._reach = _FIRST_ORDER, longest

    def only_root(self, x: Ball) -> State:
        """The curve has degree 1."""
        return State(x, -self.parts[0](x) / self.parts[1](x), arb("inf"))

    def along(self, state: State, target: Ball) -> Iterator[State]:
        """Yield the states after each step on the segment to ``target``."""
        if len(self.parts) == 2:
            count = ceil(float(abs(target - state.x) / self._longest)) if self._longest else 1
            for k in range(1, count + 1):
                yield self.only_root(state.x + (target - state.x) * k / count)
            return
        start, gap, done = state.x, target - state.x, arb(0)
        length = gap.abs_upper()
        while done < 1 and not gap.is_zero():
            share = (1 - done).mid()
            if self._reach is not None and self._reach < share * length:
                share = (self._reach / length).mid()
            state, done = self._step(state, start, gap, done, share)
            yield state

    def _step(
        self, state: State, start: Ball, gap: Ball, done: arb, share: arb
    ) -> tuple[State, arb]:
        """Go up to a share of the gap further. In the disc's own variable, that share is at 1."""
        centre, unit = state.x.mid(), (gap * share).mid()
        parts = [part(acb_poly([centre, unit])) for part in self.parts]
        guess = _taylor(parts, state.z, self._order)
        shifted = _shifted(parts, guess)
        sizes = [arb_poly([c.abs_upper() for c in part.coeffs()]) for part in shifted]
        first, radius, misses = shifted[1](0), arb(1), 0
        for _ in range(ctx.prec):
            constant, linear, *higher = (size(radius * 17 / 16).upper() for size in sizes)
            slope = (first.abs_lower() + first.abs_upper() - linear).lower()
            if 4 * slope > first.abs_upper():
                room = _room(slope, higher)
                if 8 * constant < slope * room:
                    break
                misses += 1
            radius /= 2
        else:
            raise Blurred
        end = (done + share * radius).mid()
        end = arb(1) if (1 - end) * 64 < share * radius else end
        x = start + gap * end
        here, there = ((point - centre) / unit for point in (state.x, x))
        is_inside = all(16 * abs(h) < 17 * radius for h in (here, there))
        if not (end > done and is_inside and abs(state.z - guess(here)) < room):
            raise Blurred
        if misses > 1 and 4 * self._order <= ctx.prec:
            self._order *= 2
        reach = (2 * radius * abs(unit)).mid()
        if radius < 1 or self._reach is None or reach > self._reach:
            self._reach = reach if self._longest is None else min(reach, self._longest)
        root = _polished(acb_poly([part(there) for part in shifted]), room)
        return State(x, guess(there) + root, room / 2), end
