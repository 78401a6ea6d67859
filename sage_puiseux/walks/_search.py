"""
The terms c F(u, v) of an orbit equation, and regions that hold their exponents.

Algorithm 2 of Buchacher and Kauers: an order in which only F(x, y) has a positive part.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.modules.free_module_element import vector
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Vector

from .._base.aliases import Given, Real, SagePolyhedron, SagePolynomial
from .._common.classes import SeriesElement
from .._geometry.exponents import plus, unit_vectors

Bounded = tuple[SeriesElement, SeriesElement, SeriesElement, SagePolyhedron]
"""The series c, u and v of a term, and a region that holds its exponents of x and y."""

# An exact hull needs a minimal polynomial, which takes minutes for a higher degree.
_EXACT_UP_TO_DEGREE = 8


class OrbitTerm(NamedTuple):
    c: SeriesElement
    u: SeriesElement
    v: SeriesElement
    degree: int
    """That of a field that holds all three."""
    length: int = 0
    """That of their formulas, where it is known. Short terms are examined first."""

    def hulls(self) -> list[SagePolyhedron]:
        is_exact = self.degree <= _EXACT_UP_TO_DEGREE
        return [f.newton_polyhedron() if is_exact else f.support_enclosure() for f in self[:3]]


class Combination(NamedTuple):
    """A section-free equation in series. The numerator of its right side is made on demand."""

    terms: Sequence[OrbitTerm]
    numerator: Callable[[], list[SagePolynomial]]


def quadrant(dimension: int = 2) -> SagePolyhedron:
    """A third coordinate is the exponent of t."""
    return Polyhedron(rays=unit_vectors(dimension))


def in_plane(region: SagePolyhedron) -> SagePolyhedron:
    rays = [ray[:2] for ray in region.rays_list() if any(ray[:2])]
    return Polyhedron(
        [vertex[:2] for vertex in region.vertices_list()], rays, base_ring=QQ, ambient_dim=2
    )


def region_of(hulls: list[SagePolyhedron], support: SagePolyhedron) -> SagePolyhedron:
    """Bound the exponents of c F(u, v), from the hulls of c, u, v and the support of F."""
    factor, first, second = hulls
    padding = [0] * (support.ambient_dim() - 2)

    def images(exponents: Iterable[Vector]) -> list[list[Real]]:
        return [
            [*(i * a.vector() + j * b.vector()), *rest]
            for i, j, *rest in exponents
            for a in first.vertices()
            for b in second.vertices()
        ]

    generators = [*support.vertices(), *support.rays()]
    used = [hull for k, hull in enumerate((first, second)) if any(g[k] for g in generators)]
    rays = [ray + padding for hull in (factor, *used) for ray in hull.rays_list()]
    rays += filter(any, images(support.rays()))
    corners = [
        plus(a + padding, b) for a in factor.vertices_list() for b in images(support.vertices())
    ]
    return Polyhedron(corners, rays, base_ring=QQ, ambient_dim=support.ambient_dim())


def meets_quadrant_wherever_it_is(region: SagePolyhedron) -> bool:
    """Tell whether no factor can move a region off the quadrant."""
    directions = Polyhedron([(0, 0)], region.rays_list(), region.lines_list())
    return not (directions & (quadrant() + vector((1, 1)))).is_empty()


Direction = tuple[int, int]


class Proof(NamedTuple):
    combination: Combination
    regions: list[Bounded]
    checked: dict[int, int]
    """For each region that meets the quadrant, by its place, the last power of t there."""


class OrderSearch:
    """
    ``support`` holds the exponents of x, y and t in F, and ``series`` lists its coefficients.

    ``obstacles`` collects what stopped each attempt, and ``_hulls`` their hulls.
    """

    def __init__(
        self, support: SagePolyhedron, series: Callable[[int], list[SagePolynomial]] | None
    ) -> None:
        self._support, self._series, self._plane = support, series, in_plane(support)
        self.obstacles: list[Bounded] = []
        self._hulls: list[list[SagePolyhedron]] = []

    def _region(self, term: OrbitTerm) -> tuple[list[SagePolyhedron], SagePolyhedron]:
        hulls = term.hulls()
        return hulls, region_of(hulls, self._plane)

    def _stopped_by(
        self, term: OrbitTerm, hulls: list[SagePolyhedron], region: SagePolyhedron
    ) -> None:
        self.obstacles.append((*term[:3], region))
        self._hulls.append(hulls)

    def is_hopeless(self, pair: OrbitTerm) -> bool:
        """Tell whether a pair, given with the factor 1, meets the quadrant for any factor."""
        hulls, region = self._region(pair)
        if is_so := meets_quadrant_wherever_it_is(region):
            self._stopped_by(pair, hulls, region)
        return is_so

    def _last_power_checked(self, term: OrbitTerm, hulls: list[SagePolyhedron]) -> int | None:
        """Step 4: if the region meets the quadrant in a bounded set, look at the terms there."""
        meeting = region_of(hulls, self._support) & quadrant(3)
        if self._series is None or not meeting.is_compact():
            return None
        corners, field = meeting.vertices_list(), term.c.parent()
        last = int(max((n for _, _, n in corners), default=-1))
        degree = max((i + j for i, j, _ in corners), default=0) + 1
        values = (term.c * field(p)(term.u, term.v) for p in self._series(last + 1))
        return None if any(value.positive_part(degree) for value in values) else last

    def attempt(self, combination: Combination) -> Proof | None:
        regions: list[Bounded] = []
        checked = {}
        for term in sorted(combination.terms[1:], key=lambda term: term.length):
            if not term.c:
                continue
            hulls, region = self._region(term)
            if not (region & quadrant()).is_empty():
                last = self._last_power_checked(term, hulls)
                if last is None:
                    self._stopped_by(term, hulls, region)
                    return None
                checked[len(regions)] = last
            regions.append((*term[:3], region))
        return Proof(combination, regions, checked)

    def around(self, combinations: Callable[[Given], Iterable[Combination]]) -> Proof | None:
        """
        Turn the weight once around, and try the combinations that are given for each order.

        A term that meets the quadrant does so in all orders that hold its series: skip those.
        """
        origin = direction = 1, 0
        while True:
            self._hulls = []
            rows = [direction, (-direction[1], direction[0])]
            if proof := next(filter(None, map(self.attempt, combinations(rows))), None):
                return proof
            walls = [
                (int(b), -int(a)) for each in self._hulls for h in each for a, b in h.rays_list()
            ]
            end = min(walls, key=partial(_turn, direction), default=direction)
            if _turn(direction, end) >= _turn(direction, origin):
                return None
            direction = end


def _turn(start: Direction, end: Direction) -> tuple[int, Rational]:
    """Return a key that grows with the angle from one direction, counterclockwise, to another."""
    along, across = start[0] * end[0] + start[1] * end[1], start[0] * end[1] - start[1] * end[0]
    return (2 * (across < 0) + 1, -QQ(along) / across) if across else (2 if along < 0 else 4, 0)
