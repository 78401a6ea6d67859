"""
The value of a series at a point, and its expansion there.

The value of a series in several variables, and the proof that it has one.

The value is found along one curve through the point. That is only a limit, and another curve can
give another: (x - y)/(1 - x - y) is 0 on the diagonal, but has no value at (1/2, 1/2). So we must
show that the function is continuous there. There are three ways, from the cheapest.

1. Sums and products of continuous functions are continuous. So is a finite root of a polynomial
   with continuous coefficients that do not all vanish at the point, and by the implicit function
   theorem, a finite solution of a system whose Jacobian is invertible there.
2. The same holds for the root of the minimal polynomial.
3. If that vanishes for all z at the point, then some sheet has no limit, but it may not be ours. We
   expand the sheets at the point. Ours is continuous if it has no negative exponent.

If none succeeds, the value is refused.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from operator import add

from flint import acb, acb_mat, arb, ctx
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational

from .._algebraic.implicit import Entry, Inverse, Root, System
from .._algebraic.leading_terms import leading_term
from .._algebraic.minimal_polynomial import minimal_polynomial
from .._algebraic.nodes import Product, RationalSeries, Series, Sum, ancestry, finite
from .._algebraic.truncation import evident_finite_form
from .._arithmetic.algebraic_numbers import ONE, ZERO, Number, enclosed_root
from .._arithmetic.finite_polynomials import without_unknown
from .._arithmetic.finite_series import FiniteSeries
from .._arithmetic.qqbar import principal_power, to_qqbar
from .._base.aliases import Coefficient
from .._common.classes import SeriesElement, series_field
from .._support.composition import has_negative_exponent
from .._support.fan import grading_inside
from .._support.hull import tight_region
from .continuation import Obstacle, Path
from .curve import Curve, Point, curve_of, rational_multiple


def _way_to(curve: Curve, point: Number, path: Sequence[Number], passes_poles: bool) -> Path:
    places: list[Point] = []
    for number in (*path, point):
        places.append(curve.place_of(number, places))
    return Path(curve, places, passes_poles)


@contextmanager
def _refusing_obstacles() -> Iterator[None]:
    try:
        yield
    except Obstacle as obstacle:
        raise ValueError(
            f"the way meets a singularity of the series, at {to_qqbar(obstacle.args[0].number)}; "
            "lead it past that point with path=[...]"
        ) from None


@_refusing_obstacles()
def expansion_at(
    series: Series, point: Number, path: Sequence[Number], passes_poles: bool = False
) -> Series:
    return _way_to(curve_of(series), point, path, passes_poles).local_root().series


def _pole(point: Number) -> ValueError:
    return ValueError(f"the series has a pole at {to_qqbar(point)}; give another point")


def finite_value(series: FiniteSeries, point: Number) -> Number:
    root = principal_power(point, Rational((1, series.scale[0])))
    return reduce(add, (c * root ** int(e * series.scale[0]) for (e,), c in series.terms()), ZERO)


def limit_of(series: Series, point: Number) -> Number:
    term = leading_term(series)
    if term is not None and term[0][0] < 0:
        raise _pole(point)
    return ZERO if term is None or term[0][0] else term[1]


@_refusing_obstacles()
def value_at(series: Series, point: Number, path: Sequence[Number]) -> Number:
    """The series is in one variable, which is small."""
    if not any([point, *path]):
        return limit_of(series, point)
    if not path and (terms := evident_finite_form(series)) is not None:
        return finite_value(terms, point)
    curve = curve_of(series)
    values = {
        k: finite_value(part, point) if point else part.coefficient((Rational(0),))
        for k, part in curve.parts.items()
    }
    if curve.degree == 1:
        if not values[1]:
            raise _pole(point)
        return -values.get(0, ZERO) / values[1]
    way = _way_to(curve, point, path, passes_poles=True)
    if way.end.is_critical:
        return limit_of(way.local_root(is_any_side=True).series, point)
    fibre = FiniteSeries.from_terms(1, (((Rational(k),), c) for k, c in values.items() if c))
    return enclosed_root(rational_multiple(fibre), way.value)


@_refusing_obstacles()
def far_on_the_ray(series: Series, sign: int, path: Sequence[Number]) -> tuple[Number, Path]:
    """
    Return a point past all critical ones, right or left of the path's end, and the way there.

    No branch point lies on that way, nor on the rest of the ray to infinity.
    """
    curve, last = curve_of(series), path[-1] if path else ZERO
    sizes = [abs(place.ball(64)) for place in curve.critical]
    bound = max([arb(1), *(size.upper() for size in sizes)]) + abs(last.accurate_ball(64))
    point = last + Number.rational(2 * sign * int(bound.upper().ceil().unique_fmpz()))
    way = _way_to(curve, point, path, passes_poles=True)
    way.value(0)
    return point, way


_JACOBIAN_BITS = 256
_MOST_DERIVATIVES = 8


def _parts_of(node: Series) -> Sequence[Series]:
    if isinstance(node.simplest(), RationalSeries):
        return ()
    return list(node.family.polynomial.values()) if isinstance(node, Root) else node.operands


def _agree_at_zero(first: SeriesElement, second: SeriesElement) -> bool:
    """The first variable is t, and the steps that go to zero follow it."""
    return bool(first == second or sum((first - second).leading_exponent()[1:]) > 0)


def _is_bounded(sheet: SeriesElement) -> bool:
    positions = range(sheet.parent().ngens())
    return not any(has_negative_exponent(sheet._series, i) for i in positions)


class _Approach:
    """The curve s -> (a s^k, b s^l, ...), from s = 0 along a path to the point at s = 1."""

    def __init__(self, f: SeriesElement, point: list[Coefficient], path: list[Number]) -> None:
        series, self._line = f._series.simplest(), series_field(QQbar, "s", None)
        rays = series.bound.rays()
        if not all(sum(ray) > 0 for ray in rays) and f:
            rays = list(tight_region(series).rays)
        self._powers = grading_inside(tuple(rays), len(point))
        self._f, self._point, self._path = f, point, path

    def _on_the_curve(self, series: Series) -> Series:
        s = self._line.gen()
        curve = (self._line(a) * s**k for a, k in zip(self._point, self._powers, strict=True))
        image: Series = self._f._new(series)(*curve)._series
        return image

    def limit(self, series: Series) -> Number:
        return value_at(self._on_the_curve(series), ONE, self._path)

    def _limit_of_finite(self, series: FiniteSeries) -> Number:
        return self.limit(finite(self._f._series.order, series))

    def _has_invertible_jacobian(self, system: System) -> bool:
        """Balls can only prove that it is."""
        entries = [self.limit(entry).accurate_ball(_JACOBIAN_BITS) for entry in system.entries]
        values = {c: self.limit(c).accurate_ball(_JACOBIAN_BITS) for c in system.coefficients}
        with ctx.workprec(_JACOBIAN_BITS):
            rows = [[acb(-int(i == j)) for j in range(len(entries))] for i in range(len(entries))]
            for row, equation in zip(rows, system.equations, strict=True):
                for key, c in equation.items():
                    for j in (j for j, k in enumerate(key) if k):
                        term = values[c] * key[j]
                        for i, entry in enumerate(entries):
                            term *= entry ** int(key[i] - (i == j))
                        row[j] += term
            return not acb_mat(rows).det().contains(0)

    def _keeps_continuity(self, node: Series) -> bool:
        """Its parts are continuous. A limit that is infinite raises a ValueError."""
        simplest = node.simplest()
        if isinstance(simplest, RationalSeries):
            # With a coordinate 0, the limit shows whether that variable has a negative power.
            top, bottom = simplest.fraction.numerator, simplest.fraction.denominator
            self._limit_of_finite(top)
            return bool(self._limit_of_finite(bottom))
        if isinstance(node, Inverse):
            return bool(self.limit(node.operands[0]))
        if isinstance(node, Root):
            polynomial = node.family.polynomial
            if self.limit(polynomial[max(polynomial)]):
                return True
            self.limit(node)
            return any(map(self.limit, polynomial.values()))
        if isinstance(node, Entry):
            return self._has_invertible_jacobian(node.system)
        return isinstance(node, Sum | Product)

    def _has_continuous_parts(self) -> bool:
        """``False`` proves nothing, since the singularities of the parts can cancel."""
        nodes = ancestry(self._f._series, _parts_of)
        # All entries of one system have the same answer.
        distinct = {node.system if isinstance(node, Entry) else node: node for node in nodes}
        try:
            return all(map(self._keeps_continuity, distinct.values()))
        except ValueError:
            return False

    def _has_bounded_sheet(self, parts: dict[int, FiniteSeries]) -> bool:
        """
        Expand in t = 1 - s and in a small step w from the curve, for each variable.

        With w below all powers of t, our sheet is one of those that are the known series at w = 0.
        """
        size = len(self._point)
        # The curve moves along this variable, which so needs no step of its own.
        moving = next((i for i in range(size) if self._point[i] and self._powers[i]), None)
        names = ["t", *(f"w{i}" for i in range(size) if i != moving)]
        weights = [[0] + [-1] * (len(names) - 1), [-1] + [0] * (len(names) - 1)]
        local = series_field(QQbar, names, weights)
        t = local.gen()
        variables = [
            a * (1 - t) ** k + local.gens_dict().get(f"w{i}", 0)
            for i, (a, k) in enumerate(zip(self._point, self._powers, strict=True))
        ]
        order = self._f._series.order
        equation = [
            self._f._new(finite(order, parts[k]))(*variables) if k in parts else local.zero()
            for k in range(max(parts) + 1)
        ]
        sheets = local.roots(equation, multiplicities=False)
        candidates = [(sheet, sheet) for sheet in sheets]
        f, steps = self._f, [i for i in range(size) if i != moving]
        # Sheets can meet all along the curve. Then their derivatives across it tell them apart.
        for _ in range(_MOST_DERIVATIVES):
            along = expansion_at(self._on_the_curve(f._series), ONE, self._path, passes_poles=True)
            ours = self._line._wrap(along)(t)
            candidates = [(sheet, g) for sheet, g in candidates if _agree_at_zero(g, ours)]
            bounded = [_is_bounded(sheet) for sheet, _ in candidates]
            if all(bounded) or not any(bounded):
                return any(bounded)
            f = f.parent().sum((i + 1) * f.derivative(f.parent().gen(i)) for i in steps)
            candidates = [
                (sheet, sum((i + 1) * g.derivative(f"w{i}") for i in steps))
                for sheet, g in candidates
            ]
        return False

    def is_continuous(self) -> bool:
        """The limit along the curve is finite."""
        # At the origin, the series has no negative exponent, and converges all around.
        is_at_the_start = not any(self._point)
        if is_at_the_start or self._has_continuous_parts():
            return True
        parts = without_unknown(minimal_polynomial(self._f._series))
        if any(map(self._limit_of_finite, parts.values())):
            return True
        # A curve of degree 1 has no other sheet.
        return max(parts) > 1 and self._has_bounded_sheet(parts)


def value_along_a_curve(f: SeriesElement, point: list[Coefficient], path: list[Number]) -> Number:
    approach = _Approach(f, point, path)
    value = approach.limit(f._series)
    if len(point) > 1 and not approach.is_continuous():
        raise ValueError(
            f"the function is a quotient 0/0 at ({', '.join(map(str, point))}), where its limit "
            "can depend on the direction; for the limit along a line, restrict the series to it "
            "first, as in f(x, 2*x)"
        )
    return value
