"""
The plane curve P(x, z) = 0 on which a series in one variable lies, and its critical points.

P is the minimal polynomial of the series. The *critical* points are 0 and the roots in x of its
leading coefficient and of its discriminant. Everywhere else its roots in z, the *sheets*, are
analytic and distinct. So only a critical point can be a singularity of the series.

ALGORITHM:

The resultant of P and its derivative in z is the product of those two polynomials. If it has
irrational coefficients, its norm is taken. That is factored over QQ, and each critical point is
held as a numbered root of an irreducible factor. See "Values, singularities and growth" in
doc/mathematics.rst.

REFERENCES:

- P. Flajolet and R. Sedgewick, *Analytic Combinatorics*, 2009, section VII.7.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

from flint import acb, acb_poly, arb

from .._algebraic.minimal_polynomial import minimal_polynomial
from .._algebraic.nodes import Series
from .._arithmetic.algebraic_numbers import ZERO, Number, enclosed_root
from .._arithmetic.complex_roots import Ball, roots_of
from .._arithmetic.finite_polynomials import (
    Univariate,
    as_polynomials,
    degrees,
    derivative_in,
    rationalizing_factor,
    resultant,
    shifted_by,
    without_common_factor,
    without_unknown,
)
from .._arithmetic.finite_series import FiniteSeries
from .._arithmetic.flint_polynomials import UPoly, to_univariate
from .._base.options import report, require_within


class InsufficientPrecision(Exception):
    """The balls are too wide to go on. More bits will do."""


def doubling(bits: int) -> Iterator[int]:
    """Yield working precisions from ``bits`` on, until they would pass the limit on memory."""
    while True:
        require_within("max_bytes", 2**12 * bits)
        yield bits
        bits *= 2


def ball_of_number(number: Number, bits: int) -> Ball:
    """
    Enclose a number. A real one gets a flat ball, which lies on one side of the cut of its powers.
    """
    ball = number.accurate_ball(bits)
    return acb(ball.real) if ball.imag.contains(0) and number.is_real() else ball


def in_balls(polynomial: FiniteSeries, bits: int) -> acb_poly:
    """Convert a polynomial in one variable."""
    terms = {int(e): number.accurate_ball(bits) for (e,), number in polynomial.terms()}
    require_within("max_terms", max(terms, default=0))
    return acb_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])


def parts_in_balls(parts: Univariate, bits: int) -> list[acb_poly]:
    """
    Return the coefficients of all powers of z, the constant one first, as polynomials in balls.
    """
    return [in_balls(parts.get(k, FiniteSeries.zero(1)), bits) for k in range(max(parts) + 1)]


def rational_multiple(polynomial: FiniteSeries) -> UPoly:
    """Return a multiple with rational coefficients of a polynomial in one variable."""
    polynomial = polynomial.normalized()
    [norm] = as_polynomials([(polynomial * rationalizing_factor(polynomial)).normalized()])
    return to_univariate(norm.polynomial, 0)


class Point:
    """
    A point of the x-plane. Points are compared by identity, so a path has one for each number.
    """

    is_critical = False

    def __init__(self, number: Number) -> None:
        self.number = number

    def ball(self, bits: int) -> Ball:
        return ball_of_number(self.number, bits)


class CriticalPoint(Point):
    """A root of an irreducible polynomial. Its number field is made only on demand."""

    is_critical = True

    def __init__(self, polynomial: UPoly, index: int) -> None:
        self.polynomial, self._index = polynomial / polynomial.leading_coefficient(), index

    def ball(self, bits: int) -> Ball:
        return roots_of(self.polynomial).balls(bits)[self._index]

    @cached_property
    def number(self) -> Number:  # type: ignore[override]
        return enclosed_root(self.polynomial, self.ball)


class Curve:
    """``parts`` are the coefficients of the powers of z in the series' minimal polynomial."""

    def __init__(self, series: Series) -> None:
        self.series, self._polynomial = series, minimal_polynomial(series)
        self.parts = without_unknown(self._polynomial)
        self.degree = max(self.parts)
        self.origin = Point(ZERO)
        self.origin.is_critical = True

    @cached_property
    def centred(self) -> tuple[Univariate, Sequence[FiniteSeries]] | None:
        """The curve of the roots plus a fraction that makes their sum 0, if it is simpler."""
        degree, parts = self.degree, self.parts
        if degree == 1 or degree - 1 not in parts:
            return None
        top, bottom = without_common_factor([parts[degree - 1], parts[degree].scaled(degree)])
        shifted = shifted_by({k: c * bottom ** (degree - k) for k, c in parts.items()}, -top)
        found = without_common_factor([c * bottom**k for k, c in shifted.items()])
        is_simpler = degrees(found[-1].without_shift()) < degrees(parts[degree].without_shift())
        return (dict(zip(shifted, found, strict=True)), (top, bottom)) if is_simpler else None

    @cached_property
    def critical(self) -> list[CriticalPoint]:
        """The roots, other than 0, of the leading coefficient and of the discriminant."""
        report(f"the critical points of a curve of degree {self.degree}")
        whole, product = self._polynomial, self.parts[self.degree]
        if self.degree > 1:
            product = resultant(whole, derivative_in(whole, 0), 0).without_variables(1)
        product = product.without_shift()
        parts = rational_multiple(product).factor_squarefree()[1]
        require_within("max_degree", sum(part.degree() for part, _ in parts))
        factors = [factor for part, _ in parts for factor, _ in part.factor()[1]]
        points = [CriticalPoint(f, i) for f in factors for i in range(f.degree())]
        values = in_balls(product, 64)
        # The norm has brought the critical points of the conjugate curves. One that stays because
        # its ball is too wide only costs time.
        return [point for point in points if values(point.ball(64)).contains(0)]

    def point_of(self, number: Number, others: Sequence[Point]) -> Point:
        """
        Return the critical point, or the one of ``others``, that is this number; or else a new
        point.
        """
        ball = number.accurate_ball(64)
        close = (p for p in (self.origin, *self.critical, *others) if p.ball(64).overlaps(ball))
        return next((point for point in close if point.number.equals(number)), Point(number))

    def gap(self, point: Point, bits: int) -> arb:
        """Return a lower bound on the distance to the nearest other critical point."""
        ball = point.ball(bits)
        others = (other for other in (self.origin, *self.critical) if other is not point)
        return min(((other.ball(bits) - ball).abs_lower() for other in others), default=arb("inf"))


class _Record:
    curve: Curve | None = None


def curve_of(series: Series) -> Curve:
    """Return the curve of a series in one variable. It is kept with the series."""
    record = series.record(_Record)
    record.curve = record.curve or Curve(series)
    return record.curve
