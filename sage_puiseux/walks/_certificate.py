"""Algorithm 2 of Buchacher and Kauers: an order in which only F(x, y) has a positive part."""

from collections.abc import Iterable, Iterator
from functools import partial

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.modules.free_module_element import vector
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Vector

from .._base.aliases import SagePolyhedron
from .._geometry.order import Row
from .._interface.basics.classes import SeriesElement
from .._saved import Saved
from ..field import PuiseuxSeriesField
from ._functions import Embedding, Function
from ._orbit import Orbit
from ._orbit_equation import OrbitEquation, embedded

Direction = tuple[int, int]
Bounded = tuple[SeriesElement, SeriesElement, SeriesElement, SagePolyhedron]
"""The series c, u and v of a term c F(u, v), and a region that holds its support."""

# An exact hull needs a minimal polynomial, which takes minutes in a larger tower.
_EXACT_UP_TO_DEGREE = 8


def quadrant() -> SagePolyhedron:
    return Polyhedron(rays=[(1, 0), (0, 1)])


class Certificate(Saved, name="certificate"):
    r"""
    A proof that `F` is the positive part of the right-hand side of an orbit equation.

    EXAMPLES::

        sage: LinearDDE.from_steps([(1, 0), (-1, 0), (0, 1)]).solve().certificate()
        With the weights [(1, 0), (0, 1)], these terms miss the quadrant:
        (-x^-2)*F(x^-1, y) has its support in [(-2, 0)] + cone[(-1, 0), (0, 1)]
    """

    def __init__(self, equation: OrbitEquation, regions: list[Bounded]) -> None:
        self._equation, self._regions = equation, regions

    def _data(self) -> tuple[object, ...]:
        return (self._equation, self._regions)

    def _repr_(self) -> str:
        lines = [f"With the weights {self.weights()}, these terms miss the quadrant:"]
        for c, u, v, region in self._regions:
            rays = [
                *map(tuple, region.rays()),
                *(tuple(s * line.vector()) for line in region.lines() for s in (1, -1)),
            ]
            vertices = sorted(map(tuple, region.vertices()))
            lines.append(f"({c})*F({u}, {v}) has its support in {vertices} + cone{sorted(rays)}")
        return "\n".join(lines)

    def weights(self) -> Row | list[Row]:
        r"""
        Return the weights of the order in which all functions are expanded.

        EXAMPLES::

            sage: LinearDDE.from_steps([(1, 0), (-1, 0), (0, 1)]).solve().certificate().weights()
            [(1, 0), (0, 1)]
        """
        return self._equation.terms()[0][0].parent().weights()

    def equation(self) -> OrbitEquation:
        r"""
        Return the section-free equation, in that order.

        EXAMPLES::

            sage: result = LinearDDE.from_steps([(1, 0), (-1, 0), (0, 1)]).solve()
            sage: result.certificate().equation().orbit_sum()
            (x^2 - 1)/x^2
        """
        return self._equation

    def discarded_terms(self) -> list[Bounded]:
        r"""
        Return `(c, u, v, P)` for each other term `c\, F(u, v)`.

        The polyhedron `P` holds its exponents of `x` and `y`, and misses the quadrant.

        EXAMPLES::

            sage: result = LinearDDE.from_steps([(1, 0), (-1, 0), (0, 1)]).solve()
            sage: [(c, u, v, P)] = result.certificate().discarded_terms()
            sage: c, u, v, P.vertices_list()
            (-x^-2, x^-1, y, [[-2, 0]])
        """
        return list(self._regions)


def _hulls(orbit: Orbit, series: tuple[SeriesElement, ...]) -> list[SagePolyhedron]:
    is_exact = orbit.tower.degree <= _EXACT_UP_TO_DEGREE
    return [f.newton_polyhedron() if is_exact else f.support_enclosure() for f in series]


def _region(hulls: list[SagePolyhedron], support: SagePolyhedron) -> SagePolyhedron:
    """
    Bound the exponents of c F(u, v), from the hulls of c, u and v, where those of F lie in
    ``support``.
    """
    factor, first, second = hulls

    def images(exponents: Iterable[Vector]) -> list[Vector]:
        return [
            i * a.vector() + j * b.vector()
            for i, j in exponents
            for a in first.vertices()
            for b in second.vertices()
        ]

    generators = [*support.vertices(), *support.rays()]
    rays = [
        r
        for k, hull in enumerate((first, second))
        if any(g[k] for g in generators)
        for r in hull.rays_list()
    ]
    rays += [ray for ray in images(support.rays()) if ray]
    return factor + Polyhedron(images(support.vertices()), rays)


def _meets_quadrant_wherever_it_is(region: SagePolyhedron) -> bool:
    """Tell whether no factor can move a region off the quadrant."""
    directions = Polyhedron([(0, 0)], region.rays_list(), region.lines_list())
    return not (directions & (quadrant() + vector((1, 1)))).is_empty()


def _turn(start: Direction, end: Direction) -> tuple[int, Rational]:
    """Return a key that grows with the angle from one direction, counterclockwise, to another."""
    along, across = start[0] * end[0] + start[1] * end[1], start[0] * end[1] - start[1] * end[0]
    return (2 * (across < 0) + 1, -QQ(along) / across) if across else (2 if along < 0 else 4, 0)


def _last_weight(hulls: list[SagePolyhedron], start: Direction) -> Direction:
    """Return how far the weight can turn counterclockwise while these series stay in its field."""
    walls = [(int(b), -int(a)) for hull in hulls for a, b in hull.rays_list()]
    return min(walls, key=partial(_turn, start), default=start)


def _embedding(orbit: Orbit, direction: Direction) -> Embedding:
    rows = [direction, (-direction[1], direction[0])]
    return orbit.tower.embedding(PuiseuxSeriesField(QQbar, "x,y", rows))


def search(orbit: Orbit, support: SagePolyhedron) -> tuple[Certificate | None, list[Bounded]]:
    """
    Turn the weight once around. Return a certificate, or else what stopped each order tried.

    A term that meets the quadrant does so in all orders that hold its series, so those are skipped.
    """
    obstacles = []
    origin = direction = 1, 0
    while True:
        embed, ends, hopeless = _embedding(orbit, direction), [], []
        # If there is no choice, the one combination meets these pairs soon enough.
        for place, pair in enumerate(orbit.pairs if orbit.section_free[1:] else ()):
            u, v = map(embed, pair)
            hulls = _hulls(orbit, (u.parent().one(), u, v))
            if place and _meets_quadrant_wherever_it_is(region := _region(hulls, support)):
                hopeless.append(place)
                obstacles.append((u.parent().one(), u, v, region))
                ends.append(_last_weight(hulls, direction))
        for combination in orbit.candidates(hopeless):
            regions = []
            for region in _regions(orbit, combination, embed, support):
                if not (region[3] & quadrant()).is_empty():
                    obstacles.append(region)
                    ends.append(_last_weight(_hulls(orbit, region[:3]), direction))
                    break
                regions.append(region)
            else:
                return Certificate(embedded(orbit, combination, embed), regions), []
        end = min(ends, key=partial(_turn, direction), default=direction)
        if _turn(direction, end) >= _turn(direction, origin):
            break
        direction = end
    return None, obstacles


def _regions(
    orbit: Orbit, combination: list[Function], embed: Embedding, support: SagePolyhedron
) -> Iterator[Bounded]:
    terms = [(c, *pair) for c, pair in zip(combination[1:], orbit.pairs[1:], strict=True) if c]
    for term in sorted(terms, key=lambda term: sum(len(f.top) + len(f.bottom) for f in term)):
        c, u, v = map(embed, term)
        yield c, u, v, _region(_hulls(orbit, (c, u, v)), support)
