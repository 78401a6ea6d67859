"""
Following one root of P(x, z) along a segment, in steps that Rouche's theorem certifies.

A step guesses a Taylor polynomial s for the root, and expands P(x, s(x) + w) in w. If on a disc in
x and a circle in w the linear term outweighs all others, then that circle holds one root, which is
analytic on the whole disc. The guess follows the root, so sheets that are close cost few steps.

The exact roots of a curve near one point, and balls around their values nearby.

Continuing a series from 0 through some places, around the critical ones that do it no harm.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count, pairwise
from typing import NamedTuple, TypeVar

from flint import acb, acb_poly, arb, arb_poly, ctx
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational

from .._algebraic.leading_terms import lead, leading_term
from .._algebraic.long_expansions import terms_in_cut
from .._algebraic.newton_puiseux import Bundle, Separation, small_root
from .._algebraic.nodes import Series, as_finite, constant, finite, monomial
from .._algebraic.ring_operations import add, multiply
from .._algebraic.univariate import taylor_shift
from .._arithmetic.algebraic_numbers import ONE, Number
from .._arithmetic.complex_roots import Ball
from .._arithmetic.finite_polynomials import Univariate, shifted_by
from .._arithmetic.finite_series import FiniteSeries
from .._arithmetic.flint_polynomials import to_fmpq
from .._arithmetic.qqbar import enclosure_of, to_qqbar
from .._base.aliases import Coefficient
from .._base.options import progress, require_within
from .._geometry.cuts import NoCut
from .._geometry.newton_polygon import edges
from .._geometry.order import graded_order
from .curve import Curve, InsufficientPrecision, Point, ball_of_number, in_balls, parts_in_balls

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
            raise InsufficientPrecision
        end = (done + share * radius).mid()
        end = arb(1) if (1 - end) * 64 < share * radius else end
        x = target if end == 1 else start + gap * end
        here, there = ((point - centre) / unit for point in (state.x, x))
        is_inside = all(16 * abs(h) < 17 * radius for h in (here, there))
        if not (end > done and is_inside and abs(state.z - guess(here)) < room):
            raise InsufficientPrecision
        # Below the guess's order only rounding is left, and to hide it would take endless steps.
        if radius < 1 and not arb_poly(sizes[0].coeffs()[: self._order])(2 * radius) * 16 < margin:
            raise InsufficientPrecision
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
            raise InsufficientPrecision
        return State(state.x, z, (state.room - 2 * z.rad()).lower())

    def along(self, state: State, target: Ball) -> Iterator[State]:
        return (self._plus(each, -1) for each in super().along(self._plus(state, 1), target))


ORDER = graded_order([[1]])
# Over a larger field, a radical is kept apart: the field that it generates would take minutes.
_RADICALS_APART_FROM_DEGREE = 5


class LocalRoot(NamedTuple):
    """This is ``series`` at ``radical*t^(1/degree)``, and ``radical^degree`` is ``radicand``."""

    series: Series
    contact: Rational = Rational(0)
    """No other root agrees with it past this exponent of t."""
    degree: int = 1
    radicand: Number = ONE
    radical: Coefficient = None

    def terms_below(self, end: Rational) -> list[tuple[Rational, Number, int]]:
        """Return the exponent of t, a number, and the power of the radical to multiply it by."""
        found = terms_in_cut(self.series, NoCut(self.series.order), (1,), end * self.degree)
        if self.degree == 1:
            return [(exponent, number, 0) for (exponent,), number in found.terms(self.series.order)]
        return [
            (
                k / self.degree,
                number * self.radicand ** (int(k) // self.degree),
                int(k) % self.degree,
            )
            for (k,), number in found.terms(self.series.order)
        ]


class Bounds:
    """All roots of a polynomial are at most ``size`` on the circle with ``radius`` around t = 0."""

    def __init__(self, parts: Univariate, gap: arb, bits: int) -> None:
        """Apart from 0, no critical point is closer than ``gap``."""
        balls = {k: in_balls(part, bits) for k, part in parts.items()}
        sizes = {k: arb_poly([c.abs_upper() for c in p.coeffs()]) for k, p in balls.items()}
        degree, radius = max(parts), (gap / 2).lower()
        power, first = next((k, c) for k, c in enumerate(balls[degree].coeffs()) if not c.is_zero())
        if not radius > 0:
            raise InsufficientPrecision
        while not 2 * sizes[degree](radius) < 3 * first.abs_lower() * radius**power:
            radius /= 2
        least = first.abs_lower() * radius**power / 4
        roots = ((size(radius) / least).root(degree - k) for k, size in sizes.items() if k < degree)
        self.radius, self.size = radius, 2 * max((root.upper() for root in roots), default=arb(0))
        self._bits = bits

    def value(self, root: LocalRoot, t: Ball, end: Rational) -> Ball:
        """Add up the terms below ``end``, and Cauchy's bound on the others."""
        total, logarithm = acb(0), t.log()
        radical = acb(1) if root.radical is None else enclosure_of(root.radical)(self._bits)
        for exponent, number, power in root.terms_below(end):
            factor = (logarithm * to_fmpq(exponent)).exp() * radical**power
            total += number.accurate_ball(self._bits) * factor
        ratio = abs(t) / self.radius
        step = Rational((1, root.degree * root.series.shape.denominator))
        return total + disc(self.size * ratio ** to_fmpq(end) / (1 - ratio ** to_fmpq(step)))


def _rescaled(part: FiniteSeries, factor: Number, index: int) -> FiniteSeries:
    """Put ``factor*t^index`` for t."""
    terms = (((e * index,), c * factor ** int(e)) for (e,), c in part.terms())
    return FiniteSeries.from_terms(1, terms)


class Neighbourhood:
    """The curve in the variable t for which x = point - unit*t."""

    def __init__(self, curve: Curve, point: Number, keeps_radicals_apart: bool) -> None:
        self.unit, self._may_part = point or ONE, keeps_radicals_apart
        self.parts = {k: self._moved(part, point) for k, part in curve.parts.items()}
        self._found: dict[int, list[LocalRoot]] = {}

    def _moved(self, part: FiniteSeries, point: Number) -> FiniteSeries:
        scaled = _rescaled(part, self.unit, 1).terms()
        constants = {int(e): FiniteSeries.constant(1, c) for (e,), c in scaled}
        line = shifted_by(constants, FiniteSeries.one(1) if point else FiniteSeries.zero(1))
        terms = (((Rational(k),), c.scaled((-1) ** k).terms()[0][1]) for k, c in line.items())
        return FiniteSeries.from_terms(1, terms)

    @cached_property
    def _separation(self) -> Separation:
        return Separation({k: finite(ORDER, c) for k, c in self.parts.items()}, defer=True)

    def roots(self) -> Iterator[LocalRoot]:
        """Yield first those that need no more than a factor of low degree."""
        bundles = self._separation.bundles
        for place in sorted(range(len(bundles)), key=lambda i: bundles[i].degree):
            if place not in self._found:
                self._found[place] = self._without_radical(bundles[place]) or self._exact(
                    bundles[place]
                )
            yield from self._found[place]

    def _exact(self, bundle: Bundle) -> list[LocalRoot]:
        contact = max([Rational(0), *(e for (e,) in bundle.exponents())])
        return [
            LocalRoot(s.root, contact) for orbit in self._separation.orbits(bundle) for s in orbit
        ]

    def _without_radical(self, bundle: Bundle) -> list[LocalRoot]:
        """As in Duval's method, the constant in t = factor*s^index takes up a binomial's root."""
        cluster, base = bundle.cluster, self._separation.base
        centre, index = as_finite(cluster.centre), bundle.degree // base.degree
        if (
            not self._may_part
            or base.degree < _RADICALS_APART_FROM_DEGREE
            or bundle.exponent is None
            or centre is None
            or cluster.field.degree > base.degree
            or not 1 < index == bundle.exponent[0].denominator()
            or not all(e.is_integer() for (e,), _ in cluster.path)
        ):
            return []
        leading = {k: lead(c) for k, c in cluster.shifted.items()}
        found = edges(ORDER, {k: term[0] for k, term in leading.items()})
        low, *_, high = next(e.powers for e in found if e.root_exponent == bundle.exponent)
        parts = {k: part for k, c in cluster.shifted.items() if (part := as_finite(c))}
        if high - low > index or len(parts) < len(leading):
            return []
        power, binomial = int(bundle.exponent[0].numerator()), -leading[low][1] / leading[high][1]
        count = pow(power, -1, index)
        radicand = binomial**count
        factor, first = radicand.inverse, binomial ** ((1 - count * power) // index)
        term = monomial(ORDER, ((Rational(power),), first))
        scaled: dict[int, Series] = {
            k: finite(
                ORDER,
                _rescaled(c, factor, index)
                * FiniteSeries.monomial((Rational(k * power),), first**k),
            )
            for k, c in parts.items()
        }
        one = constant(ORDER, 1)
        unit = add(one, small_root(taylor_shift(scaled, one)))
        series = add(finite(ORDER, _rescaled(centre, factor, index)), multiply(term, unit))
        radical = to_qqbar(radicand) ** Rational((1, index))
        contact = max(bundle.exponent[0], Rational(0))
        turns = (QQbar.zeta(index) ** j for j in range(index))
        return [LocalRoot(series, contact, index, radicand, radical * turn) for turn in turns]


T = TypeVar("T")
_FIRST_BITS = 128


class Obstacle(Exception):
    """The way meets a singularity before its end. The argument is that place."""


def _are_in_line(a: Number, b: Number, c: Number) -> bool:
    return ((b - a) * (c - a).conjugate()).is_real()


class Path:
    """
    The segments from 0 through some places to the last.

    Each place is alone in a disc, whose radius is its *gap*. The way leaves and reaches a critical
    place at a quarter of that. With ``passes_poles``, it goes around them.
    """

    def __init__(self, curve: Curve, places: Iterable[Point], passes_poles: bool = False) -> None:
        self.curve, self._passes_poles = curve, passes_poles
        self._places = [curve.origin]
        for place in places:
            self._places += [place] * (place is not self._places[-1])
        self.end = self._places[-1]
        self._neighbourhoods: dict[tuple[Point, bool], Neighbourhood] = {}

    def _with_enough_bits(self, work: Callable[[], T], bits: int = _FIRST_BITS) -> T:
        while True:
            require_within("max_bytes", 2**12 * bits)
            try:
                with ctx.workprec(bits):
                    self._bits = bits
                    self._parts = parts_in_balls(self.curve.parts, bits)
                    self._tracker = self._new_tracker()
                    return work()
            except InsufficientPrecision:
                bits *= 2

    def _new_tracker(self) -> Tracker:
        if self.curve.centred is None:
            return Tracker(self._parts)
        parts, fraction = self.curve.centred
        balls = [in_balls(each, self._bits) for each in fraction]
        return CentredTracker(parts_in_balls(parts, self._bits), balls)

    def _gap(self, place: Point) -> arb:
        ball = place.ball(self._bits)
        others = ((p.ball(self._bits) - ball).abs_lower() for p in self._places if p is not place)
        gap = min([self.curve.gap(place, self._bits), *others])
        if not gap > 2**20 * ball.rad():
            raise InsufficientPrecision
        return gap

    def _beside(self, place: Point, other: Ball) -> Ball:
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
        raise InsufficientPrecision

    def _met(self, start: Point, end: Point) -> list[tuple[Point, Ball, Ball]]:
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

    def _around(self, state: State, place: Point, target: Ball) -> State:
        """Go to another point in the disc of a place, on either side of it."""
        centre = place.ball(self._bits)
        if place.is_critical and not ((target - centre) / (state.x - centre)).real > 0:
            side = (state.x - centre) * acb(0, 1)
            state = self._move(
                state, centre + (side if ((target - centre) / side).real.mid() > 0 else -side)
            )
        return self._move(state, target)

    def _is_an_obstacle(self, state: State, place: Point) -> bool:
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

    def _branches_at(self, state: State, place: Point) -> bool:
        """Tell whether one turn around a place leads to another root."""
        if self.curve.degree == 1:
            return False
        centre = place.ball(self._bits)
        corners = (centre + (state.x - centre) * acb(0, 1) ** k for k in (1, 2, 3))
        back = self._move(state, *corners, state.x)
        if abs(back.z - state.z.mid()) < state.room:
            return False
        if back.z.overlaps(state.z):
            raise InsufficientPrecision
        return True

    def _has_pole_at(self, state: State, place: Point) -> bool:
        """The series does not branch there."""
        if not self._parts[-1](place.ball(self._bits)).contains(0):
            return False
        term = leading_term(self._root_at(state, place, False).series)
        return term is not None and bool(term[0][0] < 0)

    def _root_at(self, state: State, place: Point, keeps_radicals_apart: bool) -> LocalRoot:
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
                        raise InsufficientPrecision
                    if self._branches_at(state, self.end):
                        raise Obstacle(self.end)
            return self._root_at(state, self.end, keeps_radicals_apart)

        return self._with_enough_bits(work)
