"""Passage between the types of python-flint and those of Sage."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz, fmpz_mpoly_ctx
from sage.rings.rational import Rational

from .._options import require_within

MPoly = Any  # an fmpq_mpoly; python-flint's stubs lack several of its methods
UPoly = Any  # an fmpq_poly

_LONG_NUMERATORS = 2**26


@cache
def ring(variables: int) -> Any:
    """Return FLINT's lexicographic polynomial ring over the rationals in so many variables."""
    return fmpq_mpoly_ctx.get(("v", variables), "lex")


def over_one_denominator(entries: Mapping[Any, Any]) -> tuple[dict[Any, fmpz], fmpz]:
    """Write ``fmpq`` values as integers over their least common denominator."""
    denominator = fmpz(1)
    for each in {value.q for value in entries.values()}:
        denominator = denominator.lcm(each)
        if len(entries) * denominator.bit_length() > _LONG_NUMERATORS:
            require_within("max_bytes", len(entries) * denominator.bit_length() // 8)
    return {key: value.p * (denominator // value.q) for key, value in entries.items()}, denominator


def polynomial_from(variables: int, entries: Mapping[Any, Any]) -> MPoly:
    if len(entries) < 50:
        return ring(variables).from_dict(entries)
    # Given rationals one by one, FLINT would rescale all earlier ones for each new denominator.
    numerators, denominator = over_one_denominator(entries)
    integral = fmpz_mpoly_ctx.get(("v", variables), "lex").from_dict(numerators)
    return fmpq_mpoly(integral, ring(variables)) / denominator


def to_fmpq(value: Any) -> fmpq:
    value = Rational(value)
    return fmpq(int(value.numerator()), int(value.denominator()))


def to_rational(value: fmpq) -> Rational:
    return Rational((int(value.p), int(value.q)))


def to_multivariate(polynomial: UPoly, variables: int, position: int) -> MPoly:
    before, after = (0,) * position, (0,) * (variables - position - 1)
    terms = {(*before, power, *after): c for power, c in enumerate(polynomial.coeffs())}
    return ring(variables).from_dict(terms)


def to_univariate(polynomial: MPoly, position: int) -> UPoly:
    """Convert a polynomial that involves the variable at ``position`` alone."""
    length = int(polynomial.degrees()[position]) + 1
    if length > _LONG_NUMERATORS // 64:
        require_within("max_terms", length)
    coefficients = [fmpq(0)] * length
    for monomial, coefficient in polynomial.terms():
        coefficients[int(monomial[position])] = coefficient
    return fmpq_poly(coefficients)


def squarefree_part(polynomial: UPoly) -> UPoly:
    part = polynomial / polynomial.gcd(polynomial.derivative())
    return part / part.leading_coefficient()
