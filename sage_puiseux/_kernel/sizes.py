"""Estimates that refuse an operation on polynomials before FLINT runs out of memory in it."""

from math import comb, gcd, prod
from operator import add, sub

from flint import fmpz_mat

from .._options import require_within
from .conversions import MPoly
from .fields import Field

# Below this many bits of work, estimating would cost more than the operation.
_NEGLIGIBLE = 2**20


def _widths(*polynomials: MPoly) -> list[list[int]]:
    """Return each one's degrees, in those powers of the variables that occur in them all."""
    indices = [polynomial.deflation_index() for polynomial in polynomials]
    strides = [gcd(*map(int, column)) or 1 for column in zip(*(s for s, _ in indices), strict=True)]
    return [
        [int(high - low) // s for high, low, s in zip(p.degrees(), lowest, strides, strict=True)]
        for p, (_, lowest) in zip(polynomials, indices, strict=True)
    ]


def _height(polynomial: MPoly) -> int:
    """Return the bits of the largest of some evenly spaced coefficients."""
    places = range(0, len(polynomial), 1 + len(polynomial) // 8)
    return int(max(polynomial.coefficient(place).height_bits() for place in places))


def _monomials(widths: list[int], total_degree: int) -> int:
    used = sum(width > 0 for width in widths)
    return min(prod(width + 1 for width in widths), comb(int(total_degree) + used, used))


def _fitted_box(a: MPoly, b: MPoly) -> int:
    """Count the lattice points in a slanted box around the product's terms, from a sample."""
    samples = []
    for polynomial in (a, b):
        places = range(0, len(polynomial), 1 + len(polynomial) // 200)
        first, last = polynomial.monomial(0), polynomial.monomial(len(polynomial) - 1)
        samples.append(
            [list(map(sub, m, first)) for m in [*map(polynomial.monomial, places), last]]
        )
    rows = [row for row in fmpz_mat(samples[0] + samples[1]).transpose().hnf().tolist() if any(row)]
    count, split = 1, len(samples[0])
    for row in fmpz_mat(rows).lll().tolist() if rows else []:
        width = sum(max(part) - min(part) for part in (row[:split], row[split:]))
        count *= int(width) // gcd(*map(int, row)) + 1
    return count


def _require_fits(terms: int, bits: int) -> None:
    require_within("max_terms", terms)
    require_within("max_bytes", terms * bits // 8)


def require_product_fits(a: MPoly, b: MPoly) -> None:
    pairs = len(a) * len(b)
    if (
        pairs
        and pairs * (16 + a.coefficient(0).height_bits() + b.coefficient(0).height_bits())
        > _NEGLIGIBLE
    ):
        bits, degree = _height(a) + _height(b), a.total_degree() + b.total_degree()
        terms = min(pairs, _monomials(list(map(int, map(add, a.degrees(), b.degrees()))), degree))
        if terms * bits > _NEGLIGIBLE * 64:
            terms = min(terms, _fitted_box(a, b))
        _require_fits(terms, bits)


def require_power_fits(polynomial: MPoly, field: Field, exponent: int) -> None:
    if not polynomial or exponent <= 1:
        return
    count, (widths,) = len(polynomial), _widths(polynomial)
    widths = [exponent * width for width in widths[: len(widths) - field.rank]]
    terms = _monomials(widths, exponent * polynomial.total_degree())
    if count <= 20:
        terms = min(terms, comb(exponent + count - 1, count - 1))
    height = _height(polynomial) - 1 + (count - 1).bit_length()
    height += sum(factor.polynomial.numer().height_bits() - 1 for factor in field.factors)
    _require_fits(terms, field.degree * exponent * height)


def require_gcd_fits(a: MPoly, b: MPoly) -> None:
    """FLINT's algorithms are dense in each variable that both polynomials have."""
    if max(a.total_degree(), b.total_degree()) > 1000:
        shared = [max(pair) for pair in zip(*_widths(a, b), strict=True) if all(pair)]
        require_within("max_terms", max(shared, default=0))


def resultant_work(a: MPoly, b: MPoly, position: int) -> int:
    """Return a measure of the time, having checked that the result fits."""
    m, n = int(a.degrees()[position]), int(b.degrees()[position])
    if min(m, n) <= 0:
        return 0
    widths = [n * s + m * t for s, t in zip(*_widths(a, b), strict=True)]
    terms = _monomials(
        widths[:position] + widths[position + 1 :], n * a.total_degree() + m * b.total_degree()
    )
    if m + n <= 20:
        terms = min(terms, comb(n + len(a) - 1, n) * comb(m + len(b) - 1, m))
    # The count of monomials is a box around a thin polytope, hence the allowance.
    require_within("max_terms", terms // 64)
    return terms * (m + n) ** 2
