"""Algorithm 2 of Buchacher and Kauers: an order in which only F(x, y) has a positive part."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .._base.aliases import Given, SagePolyhedron, SagePolynomial
from ._orbits.terms import (
    Bounded,
    Combination,
    OrbitTerm,
    in_plane,
    meets_quadrant_wherever_it_is,
    quadrant,
    region_of,
)

Direction = tuple[int, int]


class Proof(NamedTuple):
    combination: Combination
    regions: list[Bounded]
    checked: dict[int, int]
    """For each region that meets the quadrant, by its place, the last power of t there."""


class Search:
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
