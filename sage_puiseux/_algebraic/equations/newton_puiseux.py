"""
The Newton-Puiseux algorithm: separate the roots of a polynomial.

A *cluster* is the set of roots that are close to a centre. Each edge of the Newton polygon there,
and each irreducible factor of its edge polynomial, gives a smaller cluster. One with a single root
is left to Newton's iteration. One that does not split is moved to the root of a derivative of the
polynomial (Smith's trick), where it must: that takes one step even if its roots share infinitely
many terms. A root of multiplicity m is found as such a centre, and is a simple root of the
derivative of order m - 1.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.finite.tables import Term
from ..._arithmetic.numbers.fields import RATIONALS, Field, generated_by, join
from ..._arithmetic.numbers.number_roots import conjugates, root_classes, simple_class_degrees
from ..._arithmetic.numbers.numbers import ZERO, Number
from ..._arithmetic.numbers.simple_fields import SimpleField
from ..._base.options import report
from ..._geometry.exponents import Exponent
from ..._geometry.newton_polygon import edges, roots_below
from ..._geometry.order import MonomialOrder
from ..graph.implicit import Conjugate, Family, Root, SmallRoot
from ..graph.nodes import RationalSeries, as_finite, constant, finite, monomial
from ..graph.over_series import Polynomial, derivative, taylor_shift
from ..graph.ring_operations import add, scale
from ..graph.series import Series, shared
from ..leading.powers import divide
from ..leading.terms import bound_from_leading_term, leading_term

# Plain steps keep rational coefficients rational, so a few are tried before Smith's trick.
_PLAIN_STEPS = 5


class Solution(NamedTuple):
    """A root. Two roots of one polynomial first differ where their paths do."""

    root: Series
    multiplicity: int
    path: tuple[Term, ...]
    begins_with_path: bool = True


class _Cluster(NamedTuple):
    centre: Series
    shifted: Polynomial
    """The polynomial at the centre plus the unknown."""
    size: int
    field: Field
    path: tuple[Term, ...]
    patience: int
    is_recentred: bool = False


class Bundle(NamedTuple):
    """
    The simple roots of one edge polynomial in a cluster, or with no edge the cluster's centre.

    It stands for the roots of the cluster's conjugates too. Their number fields are not yet built.
    """

    cluster: _Cluster
    exponent: Exponent | None
    classes: Callable[[], list[tuple[Number, int]]]
    degree: int
    """The number of these roots in the cluster, times the degree of its field."""
    multiplicity: int
    class_degrees: Callable[[], list[int]]
    """The parts of ``degree``, in the order of :meth:`Separation.orbits`."""

    def exponents(self) -> tuple[Exponent, ...]:
        """Return the exponents on the path of each root."""
        earlier = tuple(exponent for exponent, _ in self.cluster.path)
        return earlier if self.exponent is None else (*earlier, self.exponent)


class Separation:
    """
    The roots of a trimmed polynomial, or those that begin with ``start`` or are smaller than the
    monomial ``below``, told apart.

    With ``defer``, only the repeated factors of edge polynomials are found before they are needed.
    """

    def __init__(
        self,
        polynomial: Polynomial,
        start: FiniteSeries | None = None,
        base: Field = RATIONALS,
        defer: bool = False,
        below: Exponent | None = None,
    ) -> None:
        order = polynomial[max(polynomial)].order
        base = join(
            base, generated_by(frozenset().union(*(c.constants for c in polynomial.values())))
        )
        cluster = _Cluster(constant(order, 0), polynomial, max(polynomial), base, (), _PLAIN_STEPS)
        if below is not None:
            cluster = cluster._replace(size=count_smaller_roots(polynomial, below))
        if start:
            centre, base = finite(order, start), join(base, start.field)
            shifted = taylor_shift(polynomial, centre)
            size = count_smaller_roots(shifted, start.terms(order)[-1][0])
            cluster = _Cluster(centre, shifted, size, base, (), _PLAIN_STEPS)
        self.base, self._polynomial = base, polynomial
        self._families: dict[int, Family] = {}
        self.bundles = list(_separate(polynomial, cluster, defer))

    def orbits(self, bundle: Bundle) -> Iterator[list[Solution]]:
        """
        Yield the roots of a bundle by conjugacy class. Ask once: a family's roots must differ.
        """
        multiplicity = bundle.multiplicity
        family = self._families.setdefault(
            multiplicity, Family(derivative(self._polynomial, multiplicity - 1))
        )
        clusters = [bundle.cluster]
        if bundle.exponent is not None:
            steps = [(bundle.exponent, number) for number, size in bundle.classes() if size == 1]
            clusters = [_at_simple_root(bundle.cluster, step) for step in steps]
        for centre, shifted, _, field, path, _, is_recentred in clusters:
            value = centre if bundle.exponent is None else add(centre, small_root(shifted))
            images = _conjugates(value, path, field, self.base)
            yield [
                Solution(member(family, image), multiplicity, p, not is_recentred)
                for image, p in images
            ]


def solutions(
    polynomial: Polynomial, start: FiniteSeries | None = None, below: Exponent | None = None
) -> list[Solution]:
    separation = Separation(polynomial, start, below=below)
    return [
        s for bundle in separation.bundles for orbit in separation.orbits(bundle) for s in orbit
    ]


def _leading_terms(polynomial: Polynomial) -> dict[int, Term]:
    terms = {k: leading_term(coefficient) for k, coefficient in polynomial.items()}
    return {k: term for k, term in terms.items() if term is not None}


def _edge_polynomials(
    order: MonomialOrder, leading: dict[int, Term]
) -> Iterator[tuple[Exponent, list[Number]]]:
    for powers, exponent in edges(order, {k: term[0] for k, term in leading.items()}):
        span = range(powers[0], powers[-1] + 1)
        yield exponent, [leading[k][1] if k in powers else ZERO for k in span]


def has_cluster(polynomial: Polynomial) -> bool:
    """Tell whether two non-zero roots, counted with multiplicity, have the same leading term."""
    found = _edge_polynomials(polynomial[max(polynomial)].order, _leading_terms(polynomial))
    return any(size > 1 for _, edge in found for _, size in root_classes(edge, RATIONALS))


def count_smaller_roots(polynomial: Polynomial, exponent: Exponent) -> int:
    order = polynomial[max(polynomial)].order
    leading = {k: term[0] for k, term in _leading_terms(polynomial).items()}
    return roots_below(order, leading, exponent)


def _after_step(cluster: _Cluster, term: Term, size: int) -> _Cluster:
    step = monomial(cluster.centre.order, term)
    shifted = taylor_shift(cluster.shifted, step)
    patience = _PLAIN_STEPS if size < cluster.size else cluster.patience - 1
    if not all(isinstance(c, RationalSeries) for c in shifted.values()):
        patience = min(patience, int(size < cluster.size))
    centre, path = add(cluster.centre, step), (*cluster.path, term)
    return _Cluster(centre, shifted, size, term[1].field, path, patience, cluster.is_recentred)


def _at_simple_root(cluster: _Cluster, term: Term) -> _Cluster:
    """The smallest root needs no step, unless that would show it to be the term itself."""
    parts = [as_finite(c) for c in cluster.shifted.values()]
    if not cluster.path and all(part and not part.field.rank for part in parts):
        leading = _leading_terms(cluster.shifted)
        first = edges(cluster.centre.order, {k: each[0] for k, each in leading.items()})[0]
        if first == ([0, 1], term[0]):
            return cluster._replace(path=(term,))
    return _after_step(cluster, term, 1)


def _separate(polynomial: Polynomial, cluster: _Cluster, defer: bool) -> Iterator[Bundle]:
    report(f"separating {cluster.size} roots", level=2)
    leading = _leading_terms({k: c for k, c in cluster.shifted.items() if k <= cluster.size})
    if min(leading) > 0:
        degree = cluster.field.degree
        yield Bundle(cluster, None, list, degree, min(leading), lambda: [degree])
    for exponent, edge in _edge_polynomials(cluster.centre.order, leading):
        classes = cache(partial(root_classes, edge, cluster.field))
        found = root_classes(edge, cluster.field, only_repeated=True) if defer else classes()
        simple = (len(edge) - 1) * cluster.field.degree
        for number, size in found:
            if size > 1:
                simple -= size * number.field.degree
                smaller = _after_step(cluster, (exponent, number), size)
                is_plain = smaller.patience > 0 and size < max(polynomial)
                yield from _separate(
                    polynomial, smaller if is_plain else _recentred(polynomial, smaller), defer
                )
        if simple:
            degrees = partial(simple_class_degrees, edge, cluster.field)
            yield Bundle(cluster, exponent, classes, simple, 1, degrees)


def _recentred(polynomial: Polynomial, cluster: _Cluster) -> _Cluster:
    """Move the centre of m roots to the one root of the derivative of order m - 1 among them."""
    times = cluster.size - 1
    value = add(cluster.centre, small_root(derivative(cluster.shifted, times)))
    centre = member(Family(derivative(polynomial, times)), value)
    shifted = {k: c for k, c in taylor_shift(polynomial, centre).items() if k != times}
    return cluster._replace(centre=centre, shifted=shifted, patience=0, is_recentred=True)


def small_root(polynomial: Polynomial) -> Series:
    """Return the smallest root, given that it is simple and all others dominate it."""
    leading = _leading_terms(polynomial)
    if 0 not in leading:
        return constant(polynomial[1].order, 0)
    equation = {k: polynomial[k].simplest() for k in sorted(leading)}

    def build() -> SmallRoot:
        return SmallRoot(
            equation, leading[1], {k: bound_from_leading_term(c) for k, c in equation.items()}
        )

    return shared((SmallRoot, *((k, c.identity) for k, c in equation.items())), build)


def member(family: Family, value: Series) -> Series:
    """Return the simple root of the family's polynomial that ``value`` expands."""
    polynomial = family.polynomial
    if isinstance(value, RationalSeries) and all(field.degree <= 2 for field in value.constants):
        return value
    if max(polynomial) == 1:
        return (
            divide(scale(polynomial[0], -1), polynomial[1])
            if 0 in polynomial
            else constant(value.order, 0)
        )
    key = Root, value.identity, frozenset((k, c.identity) for k, c in polynomial.items())
    return shared(key, lambda: Root(family, value))


def conjugate(series: Series, field: SimpleField, image: SimpleField) -> Series:
    """Map the coefficients of a series over ``field`` to the conjugate field ``image``."""
    if image is field:
        return series
    known = as_finite(series)
    if known is not None:
        return finite(series.order, known.conjugated(field, image))
    return shared(
        (Conjugate, series.identity, field, image), lambda: Conjugate(series, field, image)
    )


def _conjugates(
    value: Series, path: tuple[Term, ...], field: Field, base: Field
) -> Iterator[tuple[Series, tuple[Term, ...]]]:
    if field.degree == base.degree:
        yield value, path
        return
    simple = field.as_simple()
    numbers = [(exponent, number.polynomial_in(simple)) for exponent, number in path]
    for image in conjugates(simple, base):
        image_path = tuple((e, Number.in_simple_field(image, number)) for e, number in numbers)
        yield conjugate(value, simple, image), image_path
