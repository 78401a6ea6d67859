"""Elements with the default weights as Sage's Laurent, Puiseux and lazy series."""

from math import lcm

from sage.rings.infinity import infinity
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.puiseux_series_ring import PuiseuxSeriesRing

from ..._base.aliases import Coefficient, Real, Ring, SagePolynomial
from ..._base.options import require_within
from ..basics.classes import SeriesElement


def to_laurent_series(part: SeriesElement, prec: Real, index: int = 1) -> SagePolynomial:
    """Convert a finite series, with all exponents times ``index``."""
    terms = {int(e * index): c for e, c in part.monomial_coefficients().items()}
    ends = [*terms, *([] if prec == infinity else [int(prec * index)])] or [0]
    require_within("max_terms", max(ends) - min(ends))
    ring = LaurentSeriesRing(part.base_ring(), part.variable())
    start = min(ends)
    exact = ring(ring.power_series_ring()({k - start: c for k, c in terms.items()}), start)
    return exact if prec == infinity else exact.add_bigoh(max(ends))


def to_puiseux_series(part: SeriesElement, prec: Real) -> SagePolynomial:
    index = lcm(part.ramification_index(), 1 if prec == infinity else prec.denominator())
    ring = PuiseuxSeriesRing(part.base_ring(), part.variable())
    return ring(to_laurent_series(part, prec, index), e=index)


def to_lazy_series(series: SeriesElement, ring: Ring) -> SagePolynomial:
    """``ring`` has the field's variables, and exponents that suit the series."""
    base, names = ring.base_ring(), series.parent().variable_names()
    polynomials = (PolynomialRing if len(names) > 1 else LaurentPolynomialRing)(base, names)
    if series.is_puiseux_polynomial():
        return ring(polynomials(series))
    start = int(series.valuation())
    found: dict[int, Coefficient] = {}
    end = start

    def part(degree: int) -> Coefficient:
        nonlocal end
        if degree >= end:
            # Batches that grow geometrically cost a small multiple of the last one.
            reach = max(degree + 1, end + 8 + (end - start) // (2 * len(names)))
            groups: dict[int, dict[tuple[int, ...], Coefficient]] = {}
            for exponent, c in series.truncate(reach).truncate_neg(end).terms():
                groups.setdefault(int(sum(exponent)), {})[tuple(map(int, exponent))] = base(c)
            found.update({k: polynomials(group) for k, group in groups.items()})
            end = reach
        return found.get(degree, base.zero())

    # In one variable, a coefficient brings its own batch, or a recurrence if it is far.
    return ring(part if len(names) > 1 else lambda n: base(series[n]), valuation=start)
