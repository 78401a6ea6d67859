"""The Newton polygon of a plane curve."""

from collections.abc import Iterator

from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational

from .._base.aliases import Given, Picture, SagePolynomial
from .._base.lock import locked
from .._common.arguments import fresh_name
from .._geometry.newton_polygon import edges
from .._input.equations import radical_error
from .._input.inexact import Approximation, too_imprecise
from .._output import plots
from .._saved import Saved
from ..field import PuiseuxSeriesField
from ._local import LocalCurve, local_curve
from ._parameters import CurveWithParameters

LatticePoint = tuple[Integer, Rational]


class NewtonSegment(Saved, name="segment"):
    r"""
    A segment of a :class:`NewtonPolygon`. A point is a degree in `y` and an order in `x`.

    EXAMPLES::

        sage: R.<x,y> = QQ[]
        sage: newton_polygon(y^2 - x^3, x, y)[0]
        Segment from (0, 3) to (2, 0) with polynomial t^2 - 1
    """

    def __init__(self, points: list[LatticePoint], polynomial: SagePolynomial) -> None:
        self._points, self._polynomial = points, polynomial

    def _data(self) -> tuple[object, ...]:
        return (self._points, self._polynomial)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NewtonSegment) and self._data() == other._data()

    def __hash__(self) -> int:
        return hash(tuple(self._points))

    def _repr_(self) -> str:
        return "Segment from {} to {} with polynomial {}".format(*self.vertices(), self._polynomial)

    def points(self) -> list[LatticePoint]:
        r"""
        Return the points of the support that lie on this segment, from left to right.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: newton_polygon((y - x)^2 + x^3, x, y)[0].points()
            [(0, 2), (1, 1), (2, 0)]
        """
        return list(self._points)

    def vertices(self) -> tuple[LatticePoint, LatticePoint]:
        r"""
        Return the two ends.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: newton_polygon((y - x)^2 + x^3, x, y)[0].vertices()
            ((0, 2), (2, 0))
        """
        return self._points[0], self._points[-1]

    def slope(self) -> Rational:
        r"""
        Return the slope: minus the valuation of the roots that this segment gives.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: newton_polygon(y^2 - x^3, x, y)[0].slope()
            -3/2
        """
        (left, high), (right, low) = self.vertices()
        return (low - high) / (right - left)

    def characteristic_polynomial(self) -> SagePolynomial:
        r"""
        Return the polynomial whose non-zero roots are the leading coefficients of those roots.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: newton_polygon(y^3 - 2*x*y + x^3, x, y)[1].characteristic_polynomial()
            t^3 - 2*t
        """
        return self._polynomial

    polynomial = characteristic_polynomial


class NewtonPolygon(Saved, name="polygon"):
    r"""
    The lower boundary of the hull of a curve's support: a sequence of segments, from left to right.

    :func:`newton_polygon` makes it.

    EXAMPLES::

        sage: R.<x,y> = QQ[]
        sage: [segment.slope() for segment in newton_polygon(y^3 - 2*x*y + x^3, x, y)]
        [-2, -1/2]
    """

    def __init__(
        self, names: tuple[str, str], support: list[LatticePoint], segments: list[NewtonSegment]
    ) -> None:
        self._names, self._support, self._segments = names, support, segments

    def _data(self) -> tuple[object, ...]:
        return (self._names, self._support, self._segments)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NewtonPolygon) and (self.vertices(), self._segments) == (
            other.vertices(),
            other._segments,
        )

    def __hash__(self) -> int:
        return hash(tuple(self.vertices()))

    def __len__(self) -> int:
        return len(self._segments)

    def __getitem__(self, index: int) -> NewtonSegment:
        return self._segments[index]

    def __iter__(self) -> Iterator[NewtonSegment]:
        return iter(self._segments)

    def _repr_(self) -> str:
        return "Newton polygon with vertices " + ", ".join(map(str, self.vertices()))

    def segments(self) -> list[NewtonSegment]:
        r"""
        Return the segments, those of the smallest roots first.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: newton_polygon(y^2 - x^3, x, y).segments()
            [Segment from (0, 3) to (2, 0) with polynomial t^2 - 1]
        """
        return list(self._segments)

    def vertices(self) -> list[LatticePoint]:
        r"""
        Return the vertices.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: newton_polygon(y^3 - 2*x*y + x^3, x, y).vertices()
            [(0, 3), (1, 1), (3, 0)]
        """
        return [min(self._support), *(segment.vertices()[1] for segment in self._segments)]

    def plot(self, **options: Given) -> Picture:
        r"""
        Draw the support and the polygon. Keywords are options for showing the picture.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: newton_polygon(y^3 - 2*x*y + x^3, x, y).plot()
            Graphics object consisting of 3 graphics primitives
        """
        picture = (
            plots.path(self.vertices())
            + plots.dots(self._support)
            + plots.dots(self.vertices(), plots.MARK)
        )
        x, y = self._names
        degrees = range(max(self._support)[0] + 1)
        options = {"ticks": [list(degrees) if len(degrees) <= 12 else None, None], **options}
        return plots.finished(picture, [rf"\deg_{{{y}}}", rf"\mathrm{{ord}}_{{{x}}}"], **options)


@locked
def newton_polygon(p: Given, x: Given = None, y: Given = None, at: Given = 0) -> NewtonPolygon:
    r"""
    Return the :class:`NewtonPolygon` of a curve. The arguments are those of :func:`branches`.

    EXAMPLES::

        sage: R.<x,y> = QQ[]
        sage: newton_polygon(y^3 - 2*x*y + x^3, x, y)
        Newton polygon with vertices (0, 3), (1, 1), (3, 0)
    """
    curve = local_curve(p, x, y, at)
    if isinstance(curve, CurveWithParameters):
        return _with_parameters(curve)
    for approximation in curve.equation.refinements(0):
        polygon = _polygon(curve, approximation)
        if polygon is not None:
            return polygon
    raise too_imprecise(approximation, "determine the Newton polygon")


def _polygon(curve: LocalCurve, approximation: Approximation) -> NewtonPolygon | None:
    order, parts = curve.field._order, curve.localized(approximation.parts)
    leading = {k: part.leading_term(order) for k, part in parts.items()}
    unknown = {
        k: (Rational(known),) for k, known in approximation.precisions.items() if k not in parts
    }
    found = edges(order, {k: term[0] for k, term in leading.items()} | unknown)
    found = [edge for edge in found if edge.root_exponent[0] > 0 or not curve.equation.is_germ]
    if not curve.has_known_degree(approximation) or any(
        k in unknown for edge in found for k in edge.powers
    ):
        return None
    field = curve.equation.field
    if not all(field._coefficients.holds(number) for _, number in leading.values()):
        field = field.change_ring(QQbar)
    ring = PolynomialRing(field.base_ring(), "t")
    segments = [
        NewtonSegment(
            [(Integer(k), leading[k][0][0]) for k in powers],
            ring({k: field._coefficients.write(leading[k][1]) for k in powers}),
        )
        for powers, _ in found
    ]
    support = [(Integer(k), e) for k, part in parts.items() for (e,), _ in part.terms()]
    return NewtonPolygon((curve.field.variable_name(), curve.equation.unknown), support, segments)


def _with_parameters(curve: CurveWithParameters) -> NewtonPolygon:
    if curve.equation.with_radicals:
        raise radical_error(curve.equation.unknown)
    leading = {k: part.terms(1)[0] for k, part in curve.parts.items()}
    own = PuiseuxSeriesField(curve.base, curve.field.variable_name())
    field = own if all(c in own for _, c in leading.values()) else curve.field
    ring = PolynomialRing(field.base_ring(), fresh_name("t", field._flat.variable_names()[1:]))
    segments = [
        NewtonSegment(
            [(Integer(k), leading[k][0][0]) for k in powers],
            ring({k: field(leading[k][1])[0] for k in powers}),
        )
        for powers, _ in edges(field._view.order, {k: term[0] for k, term in leading.items()})
    ]
    support = [
        (Integer(k), e)
        for k, part in curve.parts.items()
        for e in part.exponents(None if part.is_puiseux_polynomial() else 1)
    ]
    return NewtonPolygon((field.variable_name(), curve.names[1]), support, segments)
