"""A polynomial whose coefficients may be Sage's power series, known only up to a total degree."""

import operator
from collections.abc import Iterator
from typing import NamedTuple

from sage.rings.infinity import infinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import PolynomialRing_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.symbolic.function import Function

from .._algebraic.graph.nodes import as_finite, finite
from .._algebraic.graph.over_series import taylor_shift
from .._algebraic.graph.series import Series
from .._algebraic.leading.terms import leading_term
from .._algebraic.maps.branch_cuts import side_of_cut
from .._arithmetic.finite.polynomials import Univariate
from .._base.aliases import Expression, Given, Real
from .._base.options import require_within
from .._geometry.newton_polygon import edges
from .._geometry.order import graded_order
from .._interface.basics.arguments import is_symbolic
from .._interface.basics.classes import SeriesField
from .._interface.basics.rings import LAZY_RINGS, POLYNOMIAL_RINGS, SERIES_RINGS, numbers_under
from .._interface.input.reading import Reader
from ..field import PuiseuxSeriesField
from .plain import as_polynomial, names_in, parameters_under

# A lazy polynomial may have a repeated root, which no precision would show.
_MOST_EXTRA_PRECISION = 128


class Approximation(NamedTuple):
    parts: Univariate
    precisions: dict[int, Real]
    """For each power whose coefficient is inexact, the total degree below which it is known."""
    precision: Real
    """The same for its value at a power series."""


def _off_the_cuts(expression: Expression, degree: int, field: SeriesField) -> Expression:
    """Rewrite radicals of negative values, of which Sage's series take the wrong side at times."""
    operands = expression.operands()
    if not operands or not expression.variables():
        return expression
    parts = [_off_the_cuts(part, degree, field) for part in operands]
    if expression.operator() is operator.pow and operands[1] in QQ and operands[1] not in ZZ:
        base, exponent = operands
        try:
            side = side_of_cut(field(base)._series)
        except TypeError:
            side = side_of_cut(field(_cut(base, degree + 2, field)[0])._series)
            if side == 0 and not _is_plainly_real(parts[0], field):
                raise ValueError(
                    f"cannot tell on which side of the negative axis {base} lies; write "
                    f"{expression} as a constant times a power of {-base}"
                ) from None
        if side is not None:
            return (-1) ** ((side or 1) * exponent) * (-parts[0]) ** exponent
    return expression.operator()(*parts)


def _has_real_constants(expression: Expression) -> bool:
    if not expression.variables():
        return bool(expression.is_real())
    return all(map(_has_real_constants, expression.operands()))


def _is_plainly_real(expression: Expression, field: SeriesField) -> bool:
    """A function of real arguments is real around a regular point at which its value is real."""
    operands = expression.operands()
    if not operands or not expression.variables():
        return _has_real_constants(expression)
    if expression.operator() is operator.pow and operands[1] not in QQ:
        operands = [operands[0].log(), operands[1]]
    is_function = isinstance(expression.operator(), Function)
    if is_function and not _has_real_constants(_cut(expression, 2, field)[0]):
        return False
    return all(_is_plainly_real(part, field) for part in operands)


def _cut(value: Given, degree: int, field: SeriesField) -> tuple[Given, Real]:
    """Return something exact that agrees with a coefficient, and the degree up to which it does."""
    ring = parent(value)
    if isinstance(ring, LAZY_RINGS):
        try:
            return value.polynomial(), infinity
        except ValueError:
            return value.truncate(degree), degree
    if isinstance(ring, SERIES_RINGS):
        known = value.prec()
        if hasattr(value, "polynomial"):
            return value.polynomial(), known
        return dict(zip(value.exponents(), value.coefficients(), strict=True)), known
    if is_symbolic(value) and not value.is_rational_expression():
        scale = ring.symbol()
        scaled = _off_the_cuts(value, degree, field).subs(
            {variable: scale * variable for variable in value.variables()}
        )
        try:
            return scaled.series(scale, degree).truncate().subs({scale: 1}).expand(), degree
        except (ValueError, ZeroDivisionError, RuntimeError):
            raise ValueError(
                f"the coefficient {value} has no power series at the point of expansion; give one "
                "that has"
            ) from None
    return value, infinity


class SeriesPolynomial:
    """``field`` has the variables beside the unknown, and the field of the polynomial's numbers."""

    def __init__(self, p: Given, variable: Given, names: list[str] | None = None) -> None:
        p, variable = as_polynomial(p, variable)
        self.p, available = p, names_in(p)
        assert parameters_under(parent(p)) is None
        self.unknown = str(available[-1] if variable is None and available else variable)
        names = names or [name for name in available if name != self.unknown]
        if self.unknown not in available or not names or self.unknown in names:
            raise ValueError(
                f"give a polynomial in the unknown {self.unknown} and other variables, not {p!r}"
            )
        ring = parent(p)
        self._coefficients = None
        if is_symbolic(p):
            unknown = ring.symbol(self.unknown)
            if not p.is_polynomial(unknown):
                raise ValueError(f"{p} is not polynomial in {unknown}; clear its denominators")
            self._coefficients = {int(k): c for c, k in p.expand().coefficients(unknown)}
        elif isinstance(ring, POLYNOMIAL_RINGS) and isinstance(ring.base_ring(), SERIES_RINGS):
            if ring.variable_names() != (self.unknown,):
                raise ValueError(f"over power series, give a polynomial in {self.unknown} alone")
            plain = (
                p.list()
                if isinstance(ring, PolynomialRing_generic)
                else p.univariate_polynomial(
                    PolynomialRing(ring.base_ring(), self.unknown, sparse=True)
                ).list()
            )
            self._coefficients = dict(enumerate(plain))
        numbers = QQbar if is_symbolic(p) else numbers_under(ring)
        self.field = PuiseuxSeriesField(
            numbers.fraction_field() if numbers.is_exact() else numbers, names
        )
        self.is_germ = isinstance(ring, SERIES_RINGS) and _cut(p, 1, self.field)[1] != infinity
        """Whether it is a series in the unknown too, and so has only roots that vanish at 0."""
        first = self.approximation(4)
        self.is_exact = not first.precisions
        if self.is_exact and not first.parts:
            raise ValueError("every series is a root of the zero polynomial; give a non-zero one")
        if (
            is_symbolic(p)
            and not any(part.normalized().field.rank for part in first.parts.values())
            and self.is_exact
        ):
            self.field = self.field.change_ring(QQ)

    def approximation(self, degree: int) -> Approximation:
        """Return what is known, asking lazy coefficients for their terms below ``degree``."""
        require_within("max_terms", degree ** self.field.ngens())
        precisions: dict[int, Real] = {}
        if self.is_germ:
            value, known = _cut(self.p, degree, self.field)
            series = Reader(self.field, self.unknown).polynomial(value)
            precisions = {k: known - k for k in range(known + 1)}
        elif self._coefficients is None:
            series = Reader(self.field, self.unknown).polynomial(self.p)
        else:
            cuts = {k: _cut(c, degree, self.field) for k, c in self._coefficients.items()}
            series = {k: Reader(self.field).series(value) for k, (value, _) in cuts.items()}
            precisions = {k: known for k, (_, known) in cuts.items() if known != infinity}
        parts = {k: as_finite(c) for k, c in series.items()}
        if min(parts, default=0) < 0 or any(part is None for part in parts.values()):
            raise ValueError(
                "give a polynomial: clear the denominators, or give Sage's power series as "
                "coefficients"
            )
        precision = (max if self.is_germ else min)(precisions.values(), default=infinity)
        return Approximation(
            {k: part for k, part in sorted(parts.items()) if part}, precisions, precision
        )

    def refinements(self, degree: int) -> Iterator[Approximation]:
        """Yield ever better approximations, as far as the coefficients go or up to a limit."""
        extra, previous = 4, None
        while extra <= _MOST_EXTRA_PRECISION // self.field.ngens() ** 2 + 2 * degree:
            current = self.approximation(degree + extra)
            if current.precisions == previous:
                return
            yield current
            extra, previous = 2 * extra, current.precisions


def too_imprecise(approximation: Approximation, task: str = "separate the roots") -> ValueError:
    return ValueError(
        f"the coefficients' precision, {approximation.precision}, cannot {task}; give more terms, "
        "or ask for a higher precision if they are lazy. No precision separates a repeated root"
    )


def known_precision(approximation: Approximation, root: Series) -> Real | None:
    """
    Return the total degree below which a root of the known terms is one true root, if there is any.

    By Rouche's theorem a disc around it holds one true root if, on its rim, the linear term of the
    shifted polynomial dominates both the other terms and those that are unknown.
    """
    order, precisions = root.order, approximation.precisions
    shifted = taylor_shift({k: finite(order, c) for k, c in approximation.parts.items()}, root)
    leading = {k: (sum(term[0]),) for k, c in shifted.items() if k and (term := leading_term(c))}
    if 1 not in leading:
        return None
    slope, first = leading[1][0], leading_term(root)
    size = infinity if first is None else sum(first[0])
    radius = min(known + (k and k * size) for k, known in precisions.items()) - slope
    if radius == infinity:
        return radius if precisions.get(1, infinity) > slope else None
    is_isolated = all(
        radius > edge.root_exponent[0] for edge in edges(graded_order([[1]]), leading)
    )
    is_dominant = size < radius or all(
        known + (k - 1) * radius > slope for k, known in precisions.items() if k
    )
    return radius if is_isolated and is_dominant else None
