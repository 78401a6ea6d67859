"""Our polyhedra and cones as Sage's."""

from collections.abc import Iterable

from sage.geometry.cone import Cone
from sage.geometry.polyhedron.constructor import Polyhedron as SagePolyhedron
from sage.geometry.toric_lattice import ToricLattice
from sage.rings.rational_field import QQ

from ..._geometry.exponents import IntegerVector
from ..._geometry.polyhedra import Polyhedron


def to_polyhedron(polyhedron: Polyhedron, dimension: int) -> SagePolyhedron:
    vertices, rays = sorted(polyhedron.vertices), sorted(polyhedron.rays)
    return SagePolyhedron(vertices=vertices, rays=rays, base_ring=QQ, ambient_dim=dimension)


def to_cone(rays: Iterable[IntegerVector], dimension: int) -> SagePolyhedron:
    return Cone(sorted(rays), lattice=ToricLattice(dimension))


def cone_of_weights(rays: Iterable[IntegerVector], dimension: int) -> SagePolyhedron:
    """Return the weights under which no ray is large: the negative of Sage's dual cone."""
    dual = to_cone(rays, dimension).dual()
    return to_cone((tuple(-int(entry) for entry in ray) for ray in dual.rays()), dimension)
