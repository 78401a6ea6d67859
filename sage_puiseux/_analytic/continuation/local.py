"""The exact roots of a curve near one point, and balls around their values nearby."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from flint import acb, arb, arb_poly
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational

from ..._algebraic.equations.newton_puiseux import Bundle, Separation, small_root
from ..._algebraic.far.long_expansions import terms_in_cut
from ..._algebraic.graph.nodes import as_finite, constant, finite, monomial
from ..._algebraic.graph.over_series import taylor_shift
from ..._algebraic.graph.ring_operations import add, multiply
from ..._algebraic.graph.series import Series
from ..._algebraic.leading.terms import lead
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.finite.polynomials import Univariate, shifted_by
from ..._arithmetic.flint.conversions import to_fmpq
from ..._arithmetic.numbers.complex_roots import Ball
from ..._arithmetic.numbers.numbers import ONE, Number
from ..._arithmetic.numbers.qqbar import enclosure_of, to_qqbar
from ..._base.aliases import Coefficient
from ..._geometry.cuts import NoCut
from ..._geometry.newton_polygon import edges
from ..._geometry.order import graded_order
from .curve import Blurred, Curve, in_balls
from .steps import disc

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
            raise Blurred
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
