"""The terms c F(u, v) of an orbit equation, and regions that hold their exponents."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ
from sage.structure.element import Vector

from ..._base.aliases import Real, SagePolyhedron, SagePolynomial
from ..._geometry.exponents import plus, unit_vectors
from ..._interface.basics.classes import SeriesElement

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
