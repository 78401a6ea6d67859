"""Estimates that refuse an operation on polynomials before FLINT runs out of memory in it."""

from math import comb, prod

from .._options import require_within
from .finite_series import FiniteSeries


def _widths(series: FiniteSeries) -> list[int]:
    """Return the degrees in the powers of the variables that occur."""
    strides, lowest = series.polynomial.deflation_index()
    spans = zip(series.polynomial.degrees()[: series.variables], lowest, strides, strict=False)
    return [int((high - low) // stride) for high, low, stride in spans if stride]


def require_power_fits(series: FiniteSeries, exponent: int) -> None:
    if not series or exponent <= 1:
        return
    count = len(series.points())
    terms = prod(exponent * width + 1 for width in _widths(series))
    if count <= 20:
        terms = min(terms, comb(exponent + count - 1, count - 1))
    require_within("max_terms", terms)
    coefficients = series.polynomial.coeffs()
    height = max(c.height_bits() for c in coefficients) - 1 + (len(series) - 1).bit_length()
    height += sum(f.polynomial.numer().height_bits() - 1 for f in series.field.factors)
    require_within("max_bytes", terms * series.field.degree * exponent * height // 8)
