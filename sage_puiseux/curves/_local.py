"""A plane curve in the local coordinate at one value of x."""

from sage.rings.fraction_field import FractionField_generic
from sage.rings.infinity import InfinityElement, infinity
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.polynomial_ring import PolynomialRing_generic
from sage.rings.qqbar import AA, QQbar
from sage.structure.element import Vector, parent

from .._algebraic.leading_terms import lead
from .._arithmetic.algebraic_numbers import ZERO, Number, in_own_field
from .._arithmetic.finite_polynomials import Univariate, shifted_by
from .._arithmetic.finite_series import FiniteSeries
from .._arithmetic.number_fields import Field, generated_by
from .._base.aliases import Coefficient, Given, SagePolynomial
from .._common.base_rings import coefficients_of
from .._common.sage_rings import POLYNOMIAL_RINGS, is_series_field, variables_of
from .._geometry.exponents import origin
from .._input.inexact import Approximation, Clearing, SeriesPolynomial
from .._input.reading import Reader
from .._input.syntax import MINUS_ONE, Addition, Formula, Literal, Name, Power
from .._input.without_field import as_equation, names_in
from ..field import PuiseuxSeriesField
from ._parameters import CurveWithParameters, parameters_of


def _equation_of(curve: Given, x: Given, y: Given) -> SagePolynomial:
    """Return the polynomial of a Sage curve; of a projective one, in the chart of x and y."""
    if not hasattr(curve, "ambient_space"):
        return curve
    if curve.ambient_space().dimension_relative() != 2 or len(curve.defining_polynomials()) != 1:
        raise ValueError(f"{curve} is not a plane curve; project it to a plane first")
    (p,) = curve.defining_polynomials()
    names = list(map(str, p.parent().gens()[:2] if x is None or y is None else (x, y)))
    chart = p.base_ring()[",".join(names)]
    return p(*(chart.gens_dict().get(name, chart.one()) for name in p.parent().variable_names()))


def _without_denominators(p: Given, at: Given) -> Given:
    """Powers of x stay at 0 and at infinity, where they only move the Newton polygon."""
    ring = parent(p)
    inner = ring.base_ring() if isinstance(ring, PolynomialRing_generic) else ring
    if not isinstance(inner, FractionField_generic) or not variables_of(p.denominator()):
        return p
    if at == 0 or isinstance(at, InfinityElement):
        field = PuiseuxSeriesField(inner.base_ring().fraction_field(), names_in(p))
        if len(field(p.denominator()).terms(2)) == 1:
            return p
    return p.numerator()


def local_curve(curve: Given, x: Given, y: Given, at: Given) -> "LocalCurve | CurveWithParameters":
    if isinstance(at, list | tuple | Vector) or hasattr(at, "scheme"):
        raise TypeError(
            f"at is a value of x alone; type at={at[0]} for all branches above it. Those "
            f"through {at} have series that begin with {at[-1]}"
        )
    p, y = as_equation(_equation_of(curve, x, y), y, "y", [] if x is None else [str(x)])
    ring = parent(p)
    is_over_series = (
        isinstance(ring, POLYNOMIAL_RINGS)
        and ring.ngens() == 2
        and is_series_field(ring.base_ring())
    )
    own = ring.variable_names() if is_over_series else names_in(p)
    names = list(dict.fromkeys([*own, *(str(v) for v in (x, y) if v is not None)]))
    others = [name for name in names if name not in (str(x), str(y))]
    if len(others) != (x is None) + (y is None) and (x is None or y is None):
        raise ValueError(f"a plane curve has two variables, but this has {names}; name x and y")
    x = others.pop(0) if x is None else str(x)
    y = others[0] if y is None else str(y)
    base = parameters_of(p, x, y)
    if base is not None or (isinstance(p, Formula) and p.radicals_around(y)):
        return CurveWithParameters(p, x, y, at, base or QQbar)
    return LocalCurve(_without_denominators(p, at), x, y, at)


class LocalCurve:
    """``at`` is ``None`` for infinity, and ``field`` holds the series in the local coordinate."""

    def __init__(self, p: Given, x: str, unknown: str, at: Given) -> None:
        self.x = x
        self.is_moved = isinstance(p, Formula) and not p.is_rational() and at != 0
        """Whether ``equation`` is in the local coordinate already."""
        p = self._moved(p, at) if self.is_moved else p
        is_local = self.is_moved or at == 0 or isinstance(at, InfinityElement)
        is_cleared = not is_local and isinstance(p, Formula)
        clearing = Clearing.ALL if is_cleared else Clearing.UNLESS_MONOMIAL
        self.equation = SeriesPolynomial(p, unknown, [self.x], clearing)
        self.at = None if isinstance(at, InfinityElement) else self._read(at)
        is_origin = self.at is not None and not self.at
        if not is_origin and not self.equation.is_exact and not self.is_moved:
            raise ValueError("power series as coefficients are expanded at 0; shift them first")
        self.field = PuiseuxSeriesField(QQbar, self.x if is_origin else "t")

    def _moved(self, p: Formula, at: Given) -> Formula:
        """Move the point to 0, where functions as coefficients are expanded."""
        if isinstance(at, InfinityElement):
            return p.substituted(self.x, Power(Name(self.x), MINUS_ONE))
        point = PuiseuxSeriesField(QQbar, self.x)(at)._constant()
        return p.substituted(self.x, Addition(Literal(point), Name(self.x)))

    def _read(self, at: Given) -> Number:
        field, ring = self.equation.field, parent(at)
        if not field.base_ring().has_coerce_map_from(ring):
            is_abstract = isinstance(ring, NumberField) and not QQbar.has_coerce_map_from(ring)
            larger = coefficients_of(ring if is_abstract else QQbar)
            if not larger.agrees_with(field._coefficients):
                raise ValueError(
                    f"{at} and the curve's coefficients need a common field; embed both into QQbar"
                )
            field = field.change_ring(larger.ring)
        value = field._wrap(Reader(field).series(at))
        if not value.is_constant():
            raise TypeError(f"the point must be an algebraic number or oo, not {at}")
        return lead(value._series)[1] if value else ZERO

    def point(self) -> Coefficient:
        return infinity if self.at is None else self.field._coefficients.write(self.at)

    def has_known_degree(self, approximation: Approximation) -> bool:
        """Tell whether the unknown terms leave the number of roots as it is."""
        parts = approximation.parts
        if self.equation.is_germ:
            return any(part.coefficient(origin(1)) for part in parts.values())
        return bool(parts) and max(parts) >= max(approximation.precisions, default=0)

    def localized(self, parts: Univariate) -> Univariate:
        """Put ``at + t``, or ``1/t``, for x."""
        if self.is_moved:
            return parts
        if self.at is None:
            return {k: part.mapped([[-1]]) for k, part in parts.items()}
        return {k: self._translated(part) for k, part in parts.items()} if self.at else parts

    def _translated(self, part: FiniteSeries) -> FiniteSeries:
        assert self.at is not None
        if any(e < 0 or not e.is_integer() for (e,), _ in part.terms()):
            raise ValueError(
                f"away from 0, give a polynomial in {self.x}: clear its denominators and radicals"
            )
        constants = {int(e): FiniteSeries.constant(1, c) for (e,), c in part.terms()}
        shifted = shifted_by(constants, FiniteSeries.constant(1, self.at))
        return FiniteSeries.from_terms(
            1, (((origin(1)[0] + k,), c.coefficient(origin(1))) for k, c in shifted.items())
        )

    def ground_field(self, parts: Univariate) -> Field:
        """Return the field of the polynomial and the point."""
        numbers = [] if self.at is None else [self.at]
        if self.equation.field.base_ring() in (QQbar, AA):
            numbers += [number for part in parts.values() for _, number in part.terms()]
        own = [factor for number in numbers for factor in in_own_field(number).field.factors]
        return generated_by({*own, *self.equation.field._coefficients.constants})
