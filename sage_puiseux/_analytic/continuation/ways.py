"""Continuing a series from 0 through some places, around the critical ones that do it no harm."""

from collections.abc import Callable, Iterable
from itertools import count, pairwise
from typing import TypeVar

from flint import acb, arb, ctx
from sage.rings.rational import Rational

from ..._algebraic.leading.terms import leading_term
from ..._arithmetic.numbers.complex_roots import Ball
from ..._arithmetic.numbers.numbers import Number
from ..._base.options import require_within
from ..._base.progress import progress
from .curve import Blurred, Curve, Place, ball_of_number, in_balls, parts_in_balls
from .local import Bounds, LocalRoot, Neighbourhood
from .steps import CentredTracker, State, Tracker, isolated

T = TypeVar("T")
_FIRST_BITS = 128


class Obstacle(Exception):
    """The way meets a singularity before its end. The argument is that place."""


def _are_in_line(a: Number, b: Number, c: Number) -> bool:
    return ((b - a) * (c - a).conjugate()).is_real()


class Way:
    """
    The segments from 0 through some places to the last.

    Each place is alone in a disc, whose radius is its *gap*. The way leaves and reaches a critical
    place at a quarter of that. With ``passes_poles``, it goes around them.
    """

    def __init__(self, curve: Curve, places: Iterable[Place], passes_poles: bool = False) -> None:
        self.curve, self._passes_poles = curve, passes_poles
        self._places = [curve.origin]
        for place in places:
            self._places += [place] * (place is not self._places[-1])
        self.end = self._places[-1]
        self._neighbourhoods: dict[tuple[Place, bool], Neighbourhood] = {}

    def _with_enough_bits(self, work: Callable[[], T], bits: int = _FIRST_BITS) -> T:
        while True:
            require_within("max_bytes", 2**12 * bits)
            try:
                with ctx.workprec(bits):
                    self._bits = bits
                    self._parts = parts_in_balls(self.curve.parts, bits)
                    self._tracker = self._new_tracker()
                    return work()
            except Blurred:
                bits *= 2

    def _new_tracker(self) -> Tracker:
        if self.curve.centred is None:
            return Tracker(self._parts)
        parts, fraction = self.curve.centred
        balls = [in_balls(each, self._bits) for each in fraction]
        return CentredTracker(parts_in_balls(parts, self._bits), balls)

    def _gap(self, place: Place) -> arb:
        ball = place.ball(self._bits)
        others = ((p.ball(self._bits) - ball).abs_lower() for p in self._places if p is not place)
        gap = min([self.curve.gap(place, self._bits), *others])
        if not gap > 2**20 * ball.rad():
            raise Blurred
        return gap

    def _beside(self, place: Place, other: Ball) -> Ball:
        """Return the point at a quarter of the gap, in the direction of another."""
        ball = place.ball(self._bits)
        return ball + (other - ball) * (self._gap(place) / 4 / abs(other - ball)).mid()

    def _move(self, state: State, *targets: Ball) -> State:
        for target in targets:
            *_, state = state, *progress(self._tracker.along(state, target), "continuation")
        return state

    def _start(self) -> State:
        """Near 0, the first terms and a bound on the others tell which root the series is."""
        bounds = Bounds(self.curve.parts, self._gap(self.curve.origin), self._bits)
        towards = ball_of_number(self._places[1].number, self._bits)
        reach = bounds.radius / 8
        x, root = towards * (reach / abs(towards)).mid(), LocalRoot(self.curve.series)
        if self.curve.degree == 1:
            return self._tracker.only_root(x)
        first = self.curve.series.bound.floor((1,))
        for length in (2**k for k in range(3, self._bits.bit_length())):
            if state := isolated(self._parts, x, bounds.value(root, x, first + length)):
                return state
        raise Blurred

    def _met(self, start: Place, end: Place) -> list[tuple[Place, Ball, Ball]]:
        """Return the critical places on or near a segment, with its points before and after."""
        a, gap = start.ball(self._bits), end.ball(self._bits) - start.ball(self._bits)
        found = []
        for place in (self.curve.origin, *self.curve.critical):
            position = (place.ball(self._bits) - a) / gap
            if place not in (start, end) and not (position.real < 0 or position.real > 1):
                share = (self._gap(place) / abs(gap) / 4).mid()
                if not 4 * abs(position.imag) > share:
                    middle = position.real.mid()
                    found.append(
                        (middle, place, a + gap * (middle - share), a + gap * (middle + share))
                    )
        return [each[1:] for each in sorted(found, key=lambda each: each[0])]

    def _around(self, state: State, place: Place, target: Ball) -> State:
        """Go to another point in the disc of a place, on either side of it."""
        centre = place.ball(self._bits)
        if place.is_critical and not ((target - centre) / (state.x - centre)).real > 0:
            side = (state.x - centre) * acb(0, 1)
            state = self._move(
                state, centre + (side if ((target - centre) / side).real.mid() > 0 else -side)
            )
        return self._move(state, target)

    def _is_an_obstacle(self, state: State, place: Place) -> bool:
        return self._branches_at(state, place) or (
            not self._passes_poles and self._has_pole_at(state, place)
        )

    def _arrival(self) -> State:
        """Return the state at the end, or beside it if it is critical."""
        state = self._start()
        for number, (start, end) in enumerate(pairwise(self._places)):
            if number and start.is_critical:
                if self._is_an_obstacle(state, start):
                    raise Obstacle(start)
                state = self._around(state, start, self._beside(start, end.ball(self._bits)))
            for place, before, after in self._met(start, end):
                state = self._move(state, before)
                if not self._is_an_obstacle(state, place):
                    state = self._around(state, place, after)
                elif _are_in_line(start.number, end.number, place.number):
                    raise Obstacle(place)
            target = (
                self._beside(end, start.ball(self._bits))
                if end.is_critical
                else end.ball(self._bits)
            )
            state = self._move(state, target)
        return state

    def _branches_at(self, state: State, place: Place) -> bool:
        """Tell whether one turn around a place leads to another root."""
        if self.curve.degree == 1:
            return False
        centre = place.ball(self._bits)
        corners = (centre + (state.x - centre) * acb(0, 1) ** k for k in (1, 2, 3))
        back = self._move(state, *corners, state.x)
        if abs(back.z - state.z.mid()) < state.room:
            return False
        if back.z.overlaps(state.z):
            raise Blurred
        return True

    def _has_pole_at(self, state: State, place: Place) -> bool:
        """The series does not branch there."""
        if not self._parts[-1](place.ball(self._bits)).contains(0):
            return False
        term = leading_term(self._root_at(state, place, False).series)
        return term is not None and bool(term[0][0] < 0)

    def _root_at(self, state: State, place: Place, keeps_radicals_apart: bool) -> LocalRoot:
        """Go to where t is positive, and then closer until the exact roots are told apart."""
        key = place, keeps_radicals_apart
        if key not in self._neighbourhoods:
            self._neighbourhoods[key] = Neighbourhood(
                self.curve, place.number, keeps_radicals_apart
            )
        local, centre = self._neighbourhoods[key], place.ball(self._bits)
        if self.curve.degree == 1:
            return next(local.roots())
        unit = local.unit.accurate_ball(self._bits)
        bounds = Bounds(local.parts, self._gap(place) / abs(unit), self._bits)
        t, effort = bounds.radius / 16, 0
        state = self._around(state, place, centre - unit * t)
        for root in local.roots():
            for effort in count(effort):  # noqa: B020
                value = bounds.value(root, acb(t), Rational(root.contact.floor() + 2 + effort))
                if abs(value - state.z.mid()) < state.room:
                    return root
                if not value.overlaps(state.z):
                    break
                t /= 2 ** (4 + 2 * effort)
                state = self._move(state, centre - unit * t)
        raise AssertionError("the series continues to one of the roots")

    def value(self, bits: int) -> Ball:
        """Return a ball around the value at an end that is not critical."""
        return self._with_enough_bits(self._arrival, max(bits, _FIRST_BITS)).z

    def ends_at_a_singularity(self) -> bool:
        return self._with_enough_bits(lambda: self._is_an_obstacle(self._arrival(), self.end))

    def local_root(
        self, keeps_radicals_apart: bool = False, is_any_side: bool = False
    ) -> LocalRoot:
        """Return the series in t for x = end*(1 - t). The way turns the shorter way to t > 0."""
        before, end = self._places[-2].number, self.end.number

        def work() -> LocalRoot:
            state, centre = self._arrival(), self.end.ball(self._bits)
            if self.end.is_critical and not is_any_side:
                side = (state.x - centre) / centre
                if not side.real < 0 and side.imag.contains(0):
                    if not (before * end.conjugate()).is_real():
                        raise Blurred
                    if self._branches_at(state, self.end):
                        raise Obstacle(self.end)
            return self._root_at(state, self.end, keeps_radicals_apart)

        return self._with_enough_bits(work)
