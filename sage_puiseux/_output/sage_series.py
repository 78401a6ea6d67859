"""Elements with the default weights as Sage's Laurent, Puiseux and lazy series."""

from math import lcm

from sage.rings.infinity import infinity
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.puiseux_series_ring import PuiseuxSeriesRing
from sage.rings.rational import Rational

from .._algebraic.long_expansions import expand_far
from .._algebraic.truncation import evident_finite_form
from .._base.aliases import Coefficient, Real, Ring, SagePolynomial
from .._base.options import require_within
from .._common.classes import SeriesElement
from .._common.sage_polynomials import polynomial_from_table
from .._geometry.exponents import dot


def to_laurent_series(part: SeriesElement, prec: Real, index: int = 1) -> SagePolynomial:
    """Convert a finite series in one variable, with all exponents and ``prec`` times ``index``."""
    terms = {int(e * index): c for e, c in part.monomial_coefficients().items()}
    ends = [*terms, *([] if prec == infinity else [int(prec * index)])] or [0]
    require_within("max_terms", max(ends) - min(ends))
    ring = LaurentSeriesRing(part.base_ring(), part.variable())
    start = min(ends)
    exact = ring(ring.power_series_ring()({k - start: c for k, c in terms.items()}), start)
    return exact if prec == infinity else exact.add_bigoh(max(ends))


def to_puiseux_series(part: SeriesElement, prec: Real) -> SagePolynomial:
    """
    Convert a finite series in one variable. ``prec`` is the exponent of the O-term, or infinity.
    """
    index = lcm(part.ramification_index(), 1 if prec == infinity else prec.denominator())
    ring = PuiseuxSeriesRing(part.base_ring(), part.variable())
    return ring(to_laurent_series(part, prec, index), e=index)


def _homogeneous_parts(
    series: SeriesElement, ring: Ring, low: int, high: int
) -> dict[int, SagePolynomial]:
    """Return the parts of the total degrees from ``low`` to ``high - 1``, as polynomials."""
    field, node = series.parent(), series._series
    grading = (1,) * field.ngens()
    # Reading each degree off the stored expansion spares two copies of all earlier terms.
    if not field._view.parameter_names and all(dot(grading, ray) > 0 for ray in node.shape.cone):
        expansion = expand_far(node, grading, Rational(high)).series
        tables = {
            k: expansion.table_between(Rational(k), Rational(k + 1)) for k in range(low, high)
        }
        return {k: ring(polynomial_from_table(field, t.ungraded())) for k, t in tables.items()}
    return dict(ring(series.truncate(high).truncate_neg(low).polynomial()).homogeneous_components())


def _is_finite(series: SeriesElement) -> bool:
    """
    Tell whether the series is finite. ``False`` may be wrong, which only makes the result lazy.

    With entries of a system, the full proof could need an elimination past the limits.
    """
    if series._series.has_entries:
        return evident_finite_form(series._series) is not None or not series
    return bool(series.is_puiseux_polynomial())


def to_lazy_series(series: SeriesElement, ring: Ring) -> SagePolynomial:
    """
    Convert into a lazy ``ring`` with the field's variables, and exponents that suit the series.
    """
    base, names = ring.base_ring(), series.parent().variable_names()
    polynomials = (PolynomialRing if len(names) > 1 else LaurentPolynomialRing)(base, names)
    if _is_finite(series):
        return ring(polynomials(series))
    start = int(series.valuation())
    found: dict[int, Coefficient] = {}
    end = start

    def part(degree: int) -> Coefficient:
        nonlocal end
        if degree >= end:
            # Batches that grow geometrically cost a small multiple of the last one.
            reach = max(degree + 1, end + 8 + (end - start) // (2 * len(names)))
            found.update(_homogeneous_parts(series, polynomials, end, reach))
            end = reach
        return found.get(degree, base.zero())

    # In one variable, a coefficient brings its own batch, or a recurrence if it is far.
    return ring(part if len(names) > 1 else lambda n: base(series[n]), valuation=start)
