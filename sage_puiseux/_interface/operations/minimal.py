"""
The minimal polynomial of a series with parameters, over its base ring.

The engine's polynomial is irreducible with the parameters as variables. Over their algebraic
closure it may split into m conjugate factors, whose Newton polytope is its own divided by m. The
factor with our root is then a linear relation among the monomials of that polytope.
"""

from itertools import count, product
from math import gcd

from sage.arith.misc import divisors
from sage.rings.rational import Rational

from ..._algebraic.equations.minimal_polynomial import minimal_polynomial
from ..._arithmetic.finite.polynomials import without_unknown
from ..._base.aliases import Coefficient
from ..._geometry.exponents import Exponent, IntegerVector, times
from ..._geometry.polyhedra import Polyhedron, contains, hull
from ..basics.classes import SeriesElement
from ..basics.views import FractionView
from ..basics.writing import monic

Relation = dict[IntegerVector, Coefficient]
"""The coefficients of a polynomial in the variables and, last, the unknown."""


def minimal_relation(element: SeriesElement) -> Relation:
    """Return it with the leading coefficient 1, in the order ``degrevlex``."""
    view, flat = element.parent()._view, minimal_polynomial(element._series)
    (flat,) = monic([flat])
    relation = {
        (*map(int, exponent), k): c
        for k, part in without_unknown(flat).items()
        for exponent, c in view.written(view.split(part))
    }
    if element and not isinstance(view, FractionView):
        vertices = hull(tuple(map(Rational, point)) for point in relation).vertices
        most = gcd(*(int(entry) for vertex in vertices for entry in vertex))
        if most > 1:
            most = gcd(most, _most_factors(element, relation))
        for parts in reversed(divisors(most)[1:]):
            if found := _relation_within(element, hull(times(1 / parts, v) for v in vertices)):
                relation = found
                break
    leading = relation[max(relation, key=lambda e: (sum(e), times(-1, e[::-1])))]
    return {e: c if leading == 1 else c / leading for e, c in relation.items()}


def _most_factors(element: SeriesElement, relation: Relation) -> int:
    """Return 1 if the polynomial stays irreducible at some values of the parameters, else 0."""
    field = element.parent()
    plain = field.change_ring(field._flat.base_ring())
    plain = plain.algebraic_closure() if plain._coefficients.is_embedded else plain
    size = field._view.parameters.ngens()
    for start in count(3):
        point = [start ** (i + 1) + 2 * i + 4 for i in range(size)]
        values = {e: c._flat()(*point) for e, c in relation.items()}
        if all(values.values()):
            break
    degree = max(e[-1] for e in relation)
    parts = [plain({e[:-1]: c for e, c in values.items() if e[-1] == k}) for k in range(degree + 1)]
    found = plain.roots(parts, multiplicities=False)
    return int(bool(found) and found[-1].degree() == degree)


def _relation_within(element: SeriesElement, polytope: Polyhedron) -> Relation | None:
    """Reduce each monomial by the leading terms of the earlier ones, until one becomes zero."""
    field = element.parent()
    box = (range(int(max(column)) + 1) for column in zip(*polytope.vertices, strict=True))
    basis: dict[Exponent, tuple[SeriesElement, Relation]] = {}
    for point in product(*box):
        if not contains(polytope, tuple(map(Rational, point))):
            continue
        value = field.monomial(point[:-1]) * element ** point[-1]
        relation = {point: field._view.write(field._view.parameters.one()._series)}
        while (first := value.terms(1)) and first[0][0] in basis:
            other, theirs = basis[first[0][0]]
            factor = first[0][1] / other.leading_coefficient()
            value -= factor * other
            relation |= {e: relation.get(e, 0) - factor * c for e, c in theirs.items()}
        if not first:
            return {e: c for e, c in relation.items() if c}
        basis[first[0][0]] = value, relation
    return None
