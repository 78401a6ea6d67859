"""
Arithmetic with Sage's truncated and lazy series.

The exact operand is cut off so late that the result has all the precision that the other allows.
Then both go into one ring, which we have to choose: Sage knows no construction for its ring of
Puiseux series, so it would take that for the coefficients of power series in the same variable.
"""

import operator
from collections.abc import Callable
from contextlib import suppress

from sage.rings.infinity import infinity
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.lazy_series_ring import LazyLaurentSeriesRing, LazyPowerSeriesRing
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.power_series_ring import PowerSeriesRing_generic
from sage.rings.puiseux_series_ring import PuiseuxSeriesRing
from sage.rings.qqbar import AA, QQbar
from sage.structure.coerce_exceptions import CoercionException
from sage.structure.element import parent

from ..._base.aliases import Given, Ring, SagePolynomial
from ..basics.classes import SeriesElement, SeriesField
from ..basics.rings import LAZY_RINGS, common_base, numbers_under, series_variables_of, variables_of

Operation = Callable[[Given, Given], Given]
Operands = tuple[Given, Given]
# The series of each kind are series of the later kinds too.
_KINDS = (
    PowerSeriesRing_generic,
    LaurentSeriesRing,
    PuiseuxSeriesRing,
    LazyPowerSeriesRing,
    LazyLaurentSeriesRing,
)


def exact_field(field: SeriesField, ring: Ring) -> SeriesField:
    """Return the field over a base that also holds the numbers of a ring of Sage's series."""
    numbers = numbers_under(ring)
    if isinstance(numbers, NumberField) or numbers in (AA, QQbar):
        # With no such base, a series can still be converted if its coefficients are rational.
        with suppress(CoercionException):
            return field.change_ring(common_base(field.base_ring(), numbers))
    return field


def _is_exact(series: SagePolynomial) -> bool:
    if not isinstance(parent(series), LAZY_RINGS):
        return bool(series.prec() == infinity)
    try:
        series.polynomial()
    except ValueError:
        return False
    return True


def _kind(ring: Ring) -> int:
    return next(i for i, kind in enumerate(_KINDS) if isinstance(ring, kind))


def in_one_ring(first: SagePolynomial, second: SagePolynomial) -> Operands:
    """Convert two of Sage's series, both truncated or both lazy, to the ring of one of them."""
    rings = parent(first), parent(second)
    try:
        base = common_base(*(ring.base_ring() for ring in rings))
    except CoercionException:
        raise TypeError(
            f"no ring holds both {rings[0].base_ring()} and {rings[1].base_ring()}; give the two "
            "series one base with change_ring"
        ) from None
    ring = max(rings, key=lambda each: (each.ngens(), _kind(each)))
    ring = ring if ring.base_ring() is base else _over(ring, base)
    return ring(first), ring(second)


def _over(ring: Ring, base: Ring) -> Ring:
    if isinstance(ring, LAZY_RINGS):
        return _KINDS[_kind(ring)](base, ring.variable_names())
    return ring.change_ring(base)


def _in_variables_of(ring: Ring, element: SeriesElement) -> SeriesElement:
    """Return the series in the variables that the result has, if it shares one with ``ring``."""
    field, names = element.parent(), ring.variable_names()
    own = field.variable_names()
    if set(names).isdisjoint(own):
        return element
    if isinstance(ring, PowerSeriesRing_generic):
        # Only these can take further variables. Their O-term is then one of the total degree.
        names = own if set(names) < set(own) else (*names, *(n for n in own if n not in names))
    elif foreign := set(map(str, element.variables())) - set(names):
        raise TypeError(
            f"{ring} cannot take the further variable {min(foreign)}; use a ring of power series "
            "in all the variables, or truncate that series to an exact one"
        )
    return field._like(field.base_ring(), names, None)(element._with_small_variables())


def _truncated(element: SeriesElement, other: SagePolynomial, operation: Operation) -> Given:
    """A sum needs the absolute precision of the other operand, and a product the relative one."""
    prec = other.prec()
    if element.parent().ngens() > 1:
        element._require_natural_exponents("power series")
    if operation in (operator.mul, operator.truediv):
        small = element._with_small_variables()
        prec = small.valuation() + max(prec - other.valuation(), 1)
    return element._simplest_sage_series(prec)


def series_operands(
    other: SagePolynomial, element: SeriesElement, operation: Operation
) -> Operands:
    """Return both operands, in this order, in rings that Sage's coercion joins correctly."""
    ring, field = parent(other), element.parent()
    if _is_exact(other):
        if isinstance(ring, PowerSeriesRing_generic | LazyPowerSeriesRing) and not (
            variables_of(other) <= set(field._flat.variable_names())
        ):
            return other.polynomial(), element
        return exact_field(field, ring)(other), element
    if not element and operation in (operator.mul, operator.truediv):
        return other, element.base_ring().zero()
    if not set(series_variables_of(ring)).isdisjoint(field._flat.variable_names()[field.ngens() :]):
        # An O-term in a parameter makes that a variable.
        element = element._flat()
    element = _in_variables_of(ring, element)
    if isinstance(ring, LAZY_RINGS):
        ours = element.lazy_series()
    else:
        ours = _truncated(element, other, operation)
    if set(ring.variable_names()) <= set(parent(ours).variable_names()):
        return in_one_ring(other, ours)
    if isinstance(parent(ours), PuiseuxSeriesRing):
        raise TypeError(
            f"the coefficients of {ring} have no fractional powers; make them exact series first, "
            "with change_ring(K)"
        )
    return other, ours
