"""
Pointed rational polyhedra, given by their vertices and rays.

The Parma Polyhedra Library (PPL) removes redundant generators, and converts to inequalities. Every
node of a series takes some hulls, and most are a point or two plus coordinate axes. Those are
answered here, since converting them would cost more than all else in a short expansion.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from operator import call, eq, le, truediv
from typing import NamedTuple

import ppl
from sage.rings.rational import Rational

from .._base.aliases import Real
from .exponents import (
    Exponent,
    IntegerVector,
    cleared,
    direction,
    dot,
    minus,
    origin,
    primitive,
    unit_vectors,
)

# Comparing so many points in pairs is quicker than converting them for PPL.
_FEW_POINTS = 12


class Polyhedron(NamedTuple):
    """The convex hull of the vertices plus the cone of the rays."""

    vertices: tuple[Exponent, ...]
    rays: tuple[IntegerVector, ...]


def _to_ppl(
    points: Iterable[tuple[IntegerVector, int]], rays: Iterable[IntegerVector]
) -> ppl.C_Polyhedron:
    """Convert points, each given as an integer vector and a denominator, and rays."""
    generators = ppl.Generator_System()
    for vector, denominator in points:
        generators.insert(ppl.point(ppl.Linear_Expression(vector, 0), denominator))
    for ray in rays:
        generators.insert(ppl.ray(ppl.Linear_Expression(ray, 0)))
    return ppl.C_Polyhedron(generators)


def _from_ppl(polyhedron: ppl.C_Polyhedron) -> Polyhedron:
    vertices, rays = [], []
    for generator in polyhedron.minimized_generators():
        vector = tuple(map(int, generator.coefficients()))
        if generator.is_point():
            denominator = int(generator.divisor())
            vertices.append(tuple(Rational((entry, denominator)) for entry in vector))
        else:
            rays.append(vector)
    return Polyhedron(tuple(vertices), tuple(sorted(rays)))


def _evident_cone(rays: set[IntegerVector]) -> tuple[IntegerVector, ...] | None:
    """Return the extreme ones among primitive rays if they are one ray, or axes. Else ``None``."""
    if len(rays) <= 1:
        return tuple(rays)
    axes = [axis for axis in unit_vectors(len(next(iter(rays)))) if axis in rays]
    coordinates_in_use = sum(map(any, zip(*rays, strict=True)))
    if min(map(min, rays)) >= 0 and coordinates_in_use == len(axes):
        return tuple(sorted(axes))
    return None


def hull(points: Iterable[Exponent], rays: Iterable[IntegerVector] = ()) -> Polyhedron:
    """Return the polyhedron with these generators, without the redundant ones."""
    points, rays = set(points), set(map(primitive, rays))
    cone = _evident_cone(rays)
    if cone is not None and len(points) == 1:
        return Polyhedron(tuple(points), cone)
    if cone is not None and points and all(ray in unit_vectors(len(ray)) for ray in cone):
        # The rays are axes, as for a power series. A point is then redundant if another is equal
        # to it off those axes, and no greater on them. Of two points that remain, neither is.
        if cone and len(points) <= _FEW_POINTS:
            tests = [le if any(column) else eq for column in zip(*cone, strict=True)]
            points = {
                p for p in points if not any(q != p and all(map(call, tests, q, p)) for q in points)
            }
        if len(points) <= 2:
            return Polyhedron(tuple(sorted(points)), cone)
    return _from_ppl(_to_ppl(map(cleared, points), rays))


def extreme_rays(rays: Iterable[IntegerVector]) -> tuple[IntegerVector, ...]:
    """Return the primitive extreme rays of the pointed cone that these span, sorted."""
    found = set(map(primitive, rays))
    cone = _evident_cone(found)
    return hull([origin(len(next(iter(found))))], found).rays if cone is None else cone


def lattice_vertices(vectors: Iterable[IntegerVector], scale: IntegerVector) -> list[Exponent]:
    """Return the vertices of the convex hull of the many exponents ``vector/scale``."""
    # On each line along the last axis, only the two ends can be vertices.
    ends: dict[IntegerVector, tuple[int, int]] = {}
    for vector in vectors:
        low, high = ends.get(vector[:-1], (vector[-1], vector[-1]))
        ends[vector[:-1]] = min(low, vector[-1]), max(high, vector[-1])
    points = {(*line, end) for line, pair in ends.items() for end in pair}
    vertices: Iterable[Sequence[Real]] = points
    if len(points) > 2:
        vertices = _from_ppl(_to_ppl(((point, 1) for point in points), ())).vertices
    return [tuple(map(truediv, map(Rational, v), scale)) for v in vertices]


def section(polyhedron: Polyhedron, forms: Iterable[IntegerVector]) -> Polyhedron:
    """Return the part of ``polyhedron`` where all the linear ``forms`` vanish."""
    result = _to_ppl(map(cleared, polyhedron.vertices), polyhedron.rays)
    for form in forms:
        result.add_constraint(ppl.Linear_Expression(form, 0) == 0)
    return _from_ppl(result)


def intersection(first: Polyhedron, second: Polyhedron) -> Polyhedron:
    result = _to_ppl(map(cleared, first.vertices), first.rays)
    result.intersection_assign(_to_ppl(map(cleared, second.vertices), second.rays))
    return _from_ppl(result)


def inequalities(polyhedron: Polyhedron) -> list[tuple[IntegerVector, int]]:
    """Return the pairs (a, b) of a least description by ``a.x >= b``; an equation gives two."""
    found = []
    for each in _to_ppl(map(cleared, polyhedron.vertices), polyhedron.rays).minimized_constraints():
        form, level = tuple(map(int, each.coefficients())), -int(each.inhomogeneous_term())
        if any(form):
            found.append((form, level))
            if each.is_equality():
                found.append((tuple(-entry for entry in form), -level))
    return found


def normal_to(rays: Iterable[IntegerVector], face: IntegerVector) -> IntegerVector:
    """Return a form that vanishes on one extreme ray of a cone, or on 0, and is positive off it."""
    facets = inequalities(Polyhedron((origin(len(face)),), tuple(rays)))
    # The facets through a face meet in just that face, so the sum of their normals serves.
    forms = [form for form, _ in facets if dot(form, face) == 0]
    return primitive([sum(form[i] for form in forms) for i in range(len(face))])


def vertex_cone(points: Iterable[Exponent], vertex: Exponent) -> tuple[IntegerVector, ...]:
    """Return the extreme directions from one vertex of a polytope to its other points."""
    return extreme_rays(direction(minus(point, vertex)) for point in points if point != vertex)


@lru_cache(maxsize=256)
def _sides(polyhedron: Polyhedron) -> list[tuple[IntegerVector, int]]:
    return inequalities(polyhedron)


def contains(polyhedron: Polyhedron, point: Exponent) -> bool:
    return all(dot(form, point) >= level for form, level in _sides(polyhedron))


def projection(polyhedron: Polyhedron, size: int) -> Polyhedron:
    """Return the image in the first coordinates."""
    if not polyhedron.vertices or len(polyhedron.vertices[0]) == size:
        return polyhedron
    rays = (ray[:size] for ray in polyhedron.rays if any(ray[:size]))
    return hull((vertex[:size] for vertex in polyhedron.vertices), rays)
