"""Polynomials whose discriminant is a monomial times a unit, and their roots."""

from sage.rings.infinity import infinity
from sage.rings.qqbar import QQbar

from .._algebraic.nodes import finite
from .._algebraic.powers import divide
from .._algebraic.truncation import finite_form
from .._arithmetic.finite_polynomials import Univariate, derivative_in, resultant, with_unknown
from .._arithmetic.finite_series import FiniteSeries
from .._base.aliases import Given, Real
from .._base.lock import locked
from .._common.arguments import as_rational
from .._common.classes import SeriesElement
from .._geometry.exponents import origin
from .._input.inexact import Approximation, SeriesPolynomial, known_precision, too_imprecise
from .._input.without_field import as_equation, has_parameters
from ._roots import DEFAULT_PRECISION, natural_parts
from ._search import PolynomialWithParameters, below_degree, monomial_order, needs_exact_roots


def _discriminant(parts: Univariate, known: Real) -> FiniteSeries:
    """Return its terms below a total degree, up to the sign."""
    whole, leading = with_unknown(parts), parts[max(parts)]
    if max(parts) <= 1:
        return FiniteSeries.one(leading.variables)
    order = monomial_order(leading.variables)
    multiple = resultant(whole, derivative_in(whole, 0), 0).without_variables(1)
    if not leading.coefficient(origin(leading.variables)):
        multiple = finite_form(divide(finite(order, multiple), finite(order, leading))) or multiple
    return below_degree(multiple, known).normalized()


def _is_monomial_times_unit(series: FiniteSeries) -> bool:
    return bool(series) and bool(series.coefficient(series.exponent_of(series.shift)))


def _has_monomial_discriminant(given: PolynomialWithParameters) -> bool:
    value = given.field[given.unknown](given.parts).discriminant()
    return bool(value) and bool(value.valuation_zero_part().is_power_series())


@locked
def is_quasi_ordinary(p: Given, variable: Given = None) -> bool:
    r"""
    Return whether, at the origin, the leading coefficient is a unit and the discriminant is a
    monomial times a unit.

    All roots are then power series in roots of the variables, and
    :meth:`~sage_puiseux.PuiseuxSeriesFieldElement.characteristic_exponents` applies to them.

    EXAMPLES::

        sage: R.<x,y,z> = QQ[]
        sage: is_quasi_ordinary(z^2 - x*y - x^2*y, z), is_quasi_ordinary(z^2 - x - y, z)
        (True, False)
    """
    p, variable = as_equation(p, variable)
    if has_parameters(p):
        given = PolynomialWithParameters(p, variable)
        leading = given.parts[max(given.parts)]
        return bool(leading.constant_coefficient()) and _has_monomial_discriminant(given)
    equation = SeriesPolynomial(p, variable)
    if equation.is_germ:
        raise ValueError(f"give a polynomial in {equation.unknown}, not a series in it")
    variables = equation.field.ngens()
    for approximation in equation.refinements(0):
        parts, known = natural_parts(approximation), approximation.precision
        degree = max([*parts, *approximation.precisions])
        if not known:
            continue
        if degree not in parts or not parts[degree].coefficient(origin(variables)):
            return False
        if degree <= 1:
            return True
        discriminant = _discriminant(parts, known)
        if discriminant and not _is_monomial_times_unit(discriminant):
            return False
        if known == infinity or (discriminant and (variables == 1 or not any(discriminant.shift))):
            return bool(discriminant)
    raise too_imprecise(approximation, "show that the discriminant is a monomial times a unit")


def _not_quasi_ordinary() -> ValueError:
    return ValueError(
        "the discriminant is no monomial times a unit; use K.roots for the roots in one order, or "
        "take the squarefree part if a root is repeated"
    )


def _vanishes_at_origin() -> ValueError:
    return ValueError(
        "all coefficients vanish at the origin; divide by their common factor, or use K.roots"
    )


def _checked_parts(equation: SeriesPolynomial, approximation: Approximation) -> Univariate | None:
    """Refuse what contradicts the condition. Return ``None`` if too little is known."""
    parts, unknown = natural_parts(approximation), approximation.precisions
    if not any(c.coefficient(origin(c.variables)) for c in parts.values()):
        if equation.is_germ or not approximation.precision:
            return None
        raise _vanishes_at_origin()
    if not equation.is_germ and max([*parts, *unknown]) in parts:
        discriminant = _discriminant(parts, approximation.precision)
        if not discriminant and unknown:
            return parts
        if not _is_monomial_times_unit(discriminant):
            raise _not_quasi_ordinary()
    return parts


def _beginning(root: SeriesElement, precision: Real) -> SeriesElement:
    if root and min(root.leading_exponent()) < 0:
        raise _not_quasi_ordinary()
    beginning: SeriesElement = root.truncate(precision)
    if any(min(exponent) < 0 for exponent, _ in beginning.terms()):
        raise _not_quasi_ordinary()
    return beginning


@locked
def quasi_ordinary_roots(
    p: Given, variable: Given = None, prec: Given = None
) -> list[SeriesElement]:
    r"""
    Return the roots through the origin, which are power series in roots of the variables.

    The discriminant must be a monomial times a unit, and ``p`` must not vanish identically at the
    origin (Remark 2 of Beck and Schicho). The leading coefficient need not be a unit.

    INPUT:

    - ``p`` -- a polynomial. If its coefficients are power series, the condition is checked on the
      terms that are read; the terms that are returned are proved in any case.
    - ``variable`` -- (default: the last one) the unknown
    - ``prec`` -- (optional; 10 for power series) keep only the terms of lower total degree

    OUTPUT: elements of the default field over ``QQbar``

    EXAMPLES::

        sage: R.<x,y,z> = QQ[]
        sage: quasi_ordinary_roots(x*z^3 + z^2 - x*y, z)[1]
        x^(1/2)*y^(1/2) - 1/2*x^2*y + 5/8*x^(7/2)*y^(3/2) - ...
        sage: quasi_ordinary_roots('z^2 - x*y*exp(x + y)', 'z', prec=3)[1]
        x^(1/2)*y^(1/2) + 1/2*x^(3/2)*y^(1/2) + 1/2*x^(1/2)*y^(3/2)
    """
    precision = as_rational(DEFAULT_PRECISION if prec is None else prec, "precision")
    p, variable = as_equation(p, variable)
    if needs_exact_roots(p, variable):
        given = PolynomialWithParameters(p, variable)
        if not any(c.constant_coefficient() for c in given.parts.values()):
            raise _vanishes_at_origin()
        if not _has_monomial_discriminant(given):
            raise _not_quasi_ordinary()
        closed = given.field._with_weights(None).algebraic_closure()
        exact = [f for f, _ in closed.roots(given.for_roots(), dominated_by=1)]
        return [f if prec is None else f.truncate(precision) for f in exact]
    equation = SeriesPolynomial(p, variable)
    field = equation.field.change_ring(QQbar)
    for approximation in equation.refinements(max(0, int(precision.ceil()))):
        if parts := _checked_parts(equation, approximation):
            known = field[equation.unknown]({k: field._from_finite(c) for k, c in parts.items()})
            found = [f for f, _ in field.roots(known, dominated_by=1)]
            if equation.is_exact and prec is None:
                return found
            proved = (known_precision(approximation, f._series) for f in found)
            if equation.is_exact or all(r is not None and r >= precision for r in proved):
                return [_beginning(f, precision) for f in found]
    raise too_imprecise(approximation, f"give the roots up to prec={precision}")
