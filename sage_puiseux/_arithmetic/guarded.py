"""
Those of FLINT's operations whose result can outgrow their input, under the size limits.

FLINT ends the process if it runs out of memory. So a result whose size can be foreseen, such as a
product, is refused if it is past the limits. One that can only be bounded, such as a quotient, is
computed here if the bound is within them, and else in a child process with a cap on its memory.
Work that may take long goes to a child too, since FLINT cannot be interrupted. The estimates are in
``sizes``.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from random import Random
from typing import TypeVar

from flint import nmod, nmod_poly

from .._base.options import option, require_within
from . import sizes
from .child_process import apart
from .flint_polynomials import MPoly, Scalar

T = TypeVar("T")

# From these measures of work on, FLINT may take long enough to be worth the cost of a process that
# can be stopped. Each function below says how it measures its work.
_LONG_PRODUCT, _LONG_RESULTANT, _LONG_GCD, _LONG_FACTORING = 10**9, 4 * 10**6, 10**7, 10**5
# The memory that FLINT needs beside a divisor, as a multiple of it.
_WORKSPACE = 8
# The proof of coprimality spares a refusal. It loops over the terms in Python and is dense in the
# lower degree, so it is tried only up to this length and this degree.
_FEW_TERMS, _LOW_DEGREE = 2000, 10**4
_PRIME = 2**61 - 1


def _within_limits(compute: Callable[[], T], is_safe: bool, is_long: bool, share: int = 10) -> T:
    """
    Compute here, or else in a child, which may take ``share`` times the memory of a result.

    The work is *safe* if its result is known to fit, and *long* if the user may want to stop it.
    """
    if is_safe and not is_long:
        return compute()
    return apart(compute, share * option("max_bytes"), is_safe)


def unestimated(compute: Callable[[], T]) -> T:
    """Do work whose size has no useful bound in a child, if possible. Return plain data."""
    return _within_limits(compute, True, True)


def total(a: MPoly, b: MPoly) -> MPoly:
    if a and b and not sizes.are_tiny(a, b):
        sizes.sum_size(a, b).require()
    return a + b


def product(a: MPoly, b: MPoly) -> MPoly:
    if not a or not b or sizes.are_tiny(a, b):
        return a * b
    sizes.product_size(a, b).require()
    return _within_limits(lambda: a * b, True, len(a) * len(b) > _LONG_PRODUCT)


def multiple(polynomial: MPoly, factor: Scalar) -> MPoly:
    """Multiply by a Python integer or an ``fmpq``."""
    bits = factor.bit_length() if isinstance(factor, int) else factor.height_bits()
    if bits > 64:
        sizes.Size(len(polynomial), bits).require()
    return polynomial * factor


def power(polynomial: MPoly, exponent: int) -> MPoly:
    sizes.power_size(polynomial, exponent).require()
    return polynomial**exponent


def division(a: MPoly, monic: MPoly) -> tuple[MPoly, MPoly]:
    """Return quotient and remainder by a polynomial that is monic in the first variable it has."""
    is_safe = not a or monic.is_constant() or sizes.division_size(a, monic).fits()
    return _within_limits(lambda: divmod(a, monic), is_safe, False)


def resultant(a: MPoly, b: MPoly, position: int) -> MPoly:
    """Eliminate the variable at ``position``."""
    if not a or not b:
        return 0 * a
    size = sizes.resultant_size(a, b, position)
    # The count of monomials is a box around a thin polytope, hence the allowance.
    require_within("max_terms", size.terms // 64)
    work = size.terms * int(a.degrees()[position] + b.degrees()[position]) ** 2
    return _within_limits(
        lambda: a.resultant(b, position), size.fits(_WORKSPACE), work > _LONG_RESULTANT
    )


def value_at(parts: Sequence[MPoly], point: MPoly) -> MPoly:
    """Evaluate the polynomial with these coefficients, the constant one first."""
    return reduce(lambda value, c: product(value, point) + c, reversed(parts), 0 * point)


def factors(polynomial: MPoly, completely: bool) -> list[tuple[MPoly, int]]:
    """Return the irreducible factors, or only squarefree ones, with their multiplicities."""
    require_within("max_terms", int(max(polynomial.degrees())))
    degree = int(polynomial.total_degree())
    work = len(polynomial) * degree + (degree**2 if completely else degree)
    split = polynomial.factor if completely else polynomial.factor_squarefree
    is_safe = sizes.divisor_size(polynomial).fits(_WORKSPACE)
    return _within_limits(lambda: split()[1], is_safe, work > _LONG_FACTORING)


def gcd(a: MPoly, b: MPoly) -> MPoly:
    """Return the monic greatest common divisor of non-zero polynomials."""
    return _with_gcd([a, b], lambda common: common)


def cofactors(polynomials: Sequence[MPoly]) -> list[MPoly]:
    """Divide polynomials, not all zero, by their monic greatest common divisor."""
    return _with_gcd(
        list(filter(None, polynomials)),
        lambda common: [p if common.is_one() else p / common for p in polynomials],
    )


def quotients(multiples: Sequence[MPoly], divisor: MPoly) -> list[MPoly]:
    """Divide exactly."""
    is_safe = len(divisor) == 1 or sizes.divisor_size(divisor, *filter(None, multiples)).fits()
    return _within_limits(lambda: [p / divisor for p in multiples], is_safe, False, 1)


def _with_gcd(polynomials: Sequence[MPoly], finish: Callable[[MPoly], T]) -> T:
    """
    Return ``finish`` of the monic gcd of non-zero polynomials.

    Both steps run under one guard, since the quotients by a short divisor can be very long.
    """
    shortest, *others = sorted(polynomials, key=len)
    others = [other for other in others if other != shortest]

    def compute() -> T:
        common = shortest / shortest.leading_coefficient()
        for other in others:
            if not common.is_one():
                common = common.gcd(other)
        return finish(common)

    if len(shortest) == 1 or not others or all(map(sizes.is_little, polynomials)):
        return compute()
    is_safe = sizes.divisor_size(shortest, *others).fits(_WORKSPACE)
    if not is_safe:
        if _are_plainly_coprime(shortest, others[0]):
            return finish(shortest.context().constant(1))
        # FLINT's algorithms are dense in each variable that both polynomials have.
        pairs = zip(*sizes.widths(shortest, others[0]), strict=True)
        shared = [max(pair) for pair in pairs if all(pair)]
        require_within("max_terms", max(shared, default=0))
    is_long = len(shortest) * len(others[-1]) > _LONG_GCD
    return _within_limits(compute, is_safe, is_long, 10 if is_long else 1)


def _are_plainly_coprime(a: MPoly, b: MPoly) -> bool:
    """
    Look for a proof that needs nothing dense of the higher degree. Only ``True`` proves anything.

    Give values modulo a prime to all variables but one. If one polynomial keeps its degree, so
    does the common divisor, which is therefore free of that variable if the images are coprime.
    """
    if len(a) + len(b) > _FEW_TERMS or any(c.q % _PRIME == 0 for p in (a, b) for c in p.coeffs()):
        return False
    random, variable = Random(0), nmod_poly([0, 1], _PRIME)
    point = [nmod(random.randrange(1, _PRIME), _PRIME) for _ in a.degrees()]

    def image(polynomial: MPoly, position: int) -> dict[int, nmod]:
        found: dict[int, nmod] = {}
        for monomial, c in polynomial.terms():
            value = nmod(c.p, _PRIME) / nmod(c.q, _PRIME)
            for i, exponent in enumerate(monomial):
                value *= 1 if i == position else point[i] ** exponent
            found[int(monomial[position])] = found.get(int(monomial[position]), 0) + value
        return found

    for position, pair in enumerate(zip(a.degrees(), b.degrees(), strict=True)):
        degree = int(min(pair))
        if degree > _LOW_DEGREE:
            return False
        if degree:
            # Reduce the image of higher degree modulo the other, term by term.
            low, high = (image(p, position) for p in ((a, b) if pair[0] == degree else (b, a)))
            modulus = nmod_poly([low.get(k, 0) for k in range(degree + 1)], _PRIME)
            if modulus.degree() < degree:
                return False
            rest = sum(variable.pow_mod(k, modulus) * c for k, c in high.items())
            if modulus.gcd(rest).degree():
                return False
    return True
