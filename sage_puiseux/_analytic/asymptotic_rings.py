"""
A growth formula as an element of Sage's ``AsymptoticRing``.

That ring writes b^n as the n-th power of the modulus of b times that of its argument, in one of
several groups of arguments. Its own conversions are not safe for complex bases: ``rpow`` drops the
modulus, and a power that it cannot place becomes a coefficient. So we build each factor ourselves.
"""

from operator import mul

from flint import acb, arb, ctx
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .._arithmetic.flint.conversions import from_sage_polynomial, to_rational, to_sage_polynomial
from .._arithmetic.numbers.complex_roots import Ball, ends_of
from .._arithmetic.numbers.number_roots import enclosed_root
from .._arithmetic.numbers.numbers import ZERO, Number
from .._arithmetic.numbers.qqbar import in_one_generator, to_qqbar
from .._arithmetic.numbers.simple_fields import GENERATOR
from .._base.aliases import Coefficient, Expression, Ring
from .._base.options import SizeLimitError, require_within
from .continuation.curve import ball_of_number
from .estimates import Term


def _turns(base: Number) -> Rational | None:
    """Return the argument as a fraction of a full turn, if it is a rational one."""
    # The root of unity base/conjugate(base) has at most this degree d, so an order below 2*d^2.
    degree = base.minimal_polynomial.degree() ** 2
    bits = 64 + 8 * degree.bit_length()
    with ctx.workprec(bits):
        low, high = ends_of(ball_of_number(base, bits).arg() / arb.pi() / 2)
    # No other fraction with so small a denominator fits into the ball, so it is a convergent.
    for turns in ((low + high) / 2).continued_fraction().convergents():
        order = int(turns.denominator())
        if low <= turns <= high and order <= 4 * degree**2:
            power = base**order
            if power.is_real() and power.compare(ZERO) > 0:
                return turns
    return None


def _modulus(terms: list[Term]) -> Coefficient:
    """
    Return that of all bases, in QQ or else in AA.

    We give it a field of its own, since AA would take long to compare it with itself.
    """
    base = min((base for _, base, _ in terms), key=lambda base: not base.is_real())

    def enclosure(bits: int) -> Ball:
        with ctx.workprec(bits):
            return acb(abs(base.accurate_ball(bits)))

    if base.is_real():
        size = base if base.compare(ZERO) > 0 else -base
    else:
        polynomial = to_sage_polynomial(base.minimal_polynomial)
        require_within("max_degree", polynomial.degree() ** 2)
        products = from_sage_polynomial(polynomial.composed_op(polynomial, mul))
        size = enclosed_root(products(GENERATOR**2), enclosure)
    rational = size.as_rational()
    return to_qqbar(in_one_generator(size)).real() if rational is None else to_rational(rational)


def least_ring(terms: list[Term]) -> Ring:
    from sage.rings.asymptotic.asymptotic_ring import AsymptoticRing
    from sage.symbolic.ring import SR

    turns = [_turns(base) for _, base, _ in terms]
    positive = "AA" if terms and _modulus(terms).parent() is AA else "QQ"
    if None in turns:
        return AsymptoticRing("QQbar^n * n^QQ", SR)
    if all(turn is not None and 2 * turn in ZZ for turn in turns):
        return AsymptoticRing(f"{positive}^n * n^QQ", SR)
    return AsymptoticRing(f"({positive}_+)^n * n^QQ * UU^n", SR)


def _power_of_argument(group: Ring, base: Number) -> Expression:
    """Return (base/|base|)^n in a growth group."""
    from sage.groups.misc_gps.argument_groups import (
        ArgumentByElementGroup,
        SignGroup,
        UnitCircleGroup,
    )

    turns = _turns(base)
    if turns == 0:
        return group.one()
    for factor in group.cartesian_factors() if hasattr(group, "cartesian_factors") else [group]:
        arguments = factor.base()
        if isinstance(arguments, SignGroup) and turns is not None and 2 * turns in ZZ:
            return group(factor(raw_element=arguments(-1)))
        if isinstance(arguments, UnitCircleGroup) and turns is not None:
            return group(factor(raw_element=arguments(exponent=turns)))
        if isinstance(arguments, ArgumentByElementGroup):
            return group(factor(raw_element=arguments(to_qqbar(base))))
    raise ValueError("the group has no such arguments")


def in_asymptotic_ring(ring: Ring, terms: list[Term], error: Rational | None) -> Expression:
    """``error`` is the exponent of n in the O-term, which a finite series lacks."""
    from sage.rings.asymptotic.growth_group import ExponentialGrowthGroup, MonomialGrowthGroup

    if error is None:
        return ring.zero()
    cure = "asymptotic_expansion() chooses a ring for it"
    if len(ring.variable_names()) != 1:
        raise ValueError(f"a growth formula has one variable, unlike {ring}; {cure}")
    (name,), group, size = ring.variable_names(), ring.growth_group, _modulus(terms)

    def growth(exponent: Rational) -> Expression:
        """Factors that are 1 are left out, since the ring may have no place for them."""
        product = group.one()
        if size != 1:
            product *= group(ExponentialGrowthGroup(size.parent(), name)(raw_element=size))
        if exponent:
            product *= group(MonomialGrowthGroup(QQ, name)(raw_element=exponent))
        return product

    try:
        total = ring.create_summand("O", growth=growth(error))
        for constant, base, exponent in terms:
            total += ring.create_summand(
                "exact",
                growth=growth(exponent) * _power_of_argument(group, base),
                coefficient=ring.coefficient_ring(constant),
            )
    except SizeLimitError:
        raise
    except (TypeError, ValueError):
        raise ValueError(f"{ring} cannot hold this growth formula; {cure}") from None
    return total
