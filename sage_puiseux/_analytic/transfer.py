"""
The singularities of a series that are closest to 0.

From the expansions at the dominant singularities to the growth of the coefficients.
"""

from collections.abc import Iterator
from functools import cmp_to_key
from math import prod
from operator import mul
from typing import NamedTuple

from flint import acb, ctx, fmpq
from sage.arith.misc import gcd
from sage.combinat.combinat import bernoulli_polynomial
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.qqbar import AA
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .._algebraic.nodes import Series
from .._algebraic.rationality import lies_over
from .._arithmetic.algebraic_numbers import ZERO, Number, enclosed_root
from .._arithmetic.complex_roots import Ball
from .._arithmetic.flint_polynomials import from_sage_polynomial, to_sage_polynomial
from .._arithmetic.number_fields import GENERATOR
from .._arithmetic.qqbar import enclosure_of, to_qqbar
from .._base.aliases import Coefficient, Expression
from .._base.options import progress, require_within
from .._common.classes import SeriesElement
from .._output.numbers import SMALL_DEGREE, as_algebraic, short_form
from .continuation import LocalRoot, Obstacle, Path
from .curve import CriticalPoint, Curve, ball_of_number, curve_of

_TELLING_BITS = 512
_TELLING_TERMS = 8


class Periodic(NamedTuple):
    """This is f for ``f(x^denominator) = x^offset*core(x^period)``."""

    core: Series
    denominator: int = 1
    period: int = 1
    offset: int = 0


class _PeriodRecord:
    periodic: Periodic | None = None


def _find(f: SeriesElement) -> Periodic:
    """The first terms suggest a step, and the ramification that it leaves gives the true one."""
    index, x = int(f.ramification_index()), f.parent().gen()
    exponents = [exponent for (exponent,), _ in f.terms(_TELLING_TERMS)]
    step = gcd([e - exponents[0] for e in exponents]) or Rational((1, index))
    if step * index > 1:
        step /= (f / x ** exponents[0])(x ** (1 / step)).ramification_index()
    if step == 1 == index:
        return Periodic(f._series)
    start = exponents[0] - step * (exponents[0] / step).floor()
    core = (f / x**start)(x ** (1 / step))
    return Periodic(core._series, index, int(step * index), int(start * index))


def as_periodic(f: SeriesElement) -> Periodic:
    record = f._series.record(_PeriodRecord)
    record.periodic = record.periodic or _find(f)
    return record.periodic


def all_roots(number: Number, index: int) -> list[Number]:
    """Each lies in a field of its own. The principal one comes first."""
    if index == 1:
        return [number]
    require_within("max_degree", index)
    polynomial = number.minimal_polynomial(GENERATOR**index)

    def root(turns: int) -> Number:
        def enclosure(bits: int) -> Ball:
            with ctx.workprec(bits):
                turn = acb(fmpq(2 * turns, index)).exp_pi_i()
                return ball_of_number(number, bits).root(index) * turn

        return enclosed_root(polynomial, enclosure)

    return list(map(root, range(index)))


def exact_modulus(number: Number) -> Number:
    """Return the absolute value. For a number that is not real, this squares the degree."""
    if number.is_real():
        return -number if number.compare(ZERO) < 0 else number

    def enclosure(bits: int) -> Ball:
        with ctx.workprec(bits):
            return acb(abs(number.accurate_ball(bits)))

    # The square of the modulus is a product of two roots of the minimal polynomial.
    polynomial = to_sage_polynomial(number.minimal_polynomial)
    require_within("max_degree", polynomial.degree() ** 2)
    products = from_sage_polynomial(polynomial.composed_op(polynomial, mul))
    return enclosed_root(products(GENERATOR**2), enclosure)


def modulus(number: Number) -> tuple[Coefficient, Expression | Coefficient]:
    """Return the absolute value in AA, and its short form."""
    if not number.is_real() and number.field.degree**2 > SMALL_DEGREE:
        # No short form is to be expected, and AA looks for a polynomial only if it needs one.
        value = AA(abs(to_qqbar(number)))
        return value, value
    size = exact_modulus(number)
    return as_algebraic(size), short_form(size)


def _have_one_modulus(a: CriticalPoint, b: CriticalPoint) -> bool:
    """Symmetries of the plane explain most ties, with no field that holds both numbers."""
    if a.polynomial == b.polynomial:
        period = int(a.polynomial.deflation()[1])
        ours, theirs = a.number**period, b.number**period
        if ours.equals(theirs) or ours.equals(theirs.conjugate()):
            return True
    return (a.number * a.number.conjugate()).equals(b.number * b.number.conjugate())


def _compare_moduli(a: CriticalPoint, b: CriticalPoint) -> int:
    bits = 64
    while True:
        with ctx.workprec(bits):
            difference = abs(a.ball(bits)) - abs(b.ball(bits))
        if not difference.contains(0):
            return 1 if difference > 0 else -1
        if bits == _TELLING_BITS and _have_one_modulus(a, b):
            return 0
        bits *= 2


def _is_singular(curve: Curve, place: CriticalPoint) -> bool:
    """Tell whether the series, continued along the ray, first becomes singular there."""
    try:
        return Path(curve, [place]).ends_at_a_singularity()
    except Obstacle:
        return False


class _Record:
    places: list[CriticalPoint] | None = None


def dominant_places(series: Series) -> list[CriticalPoint]:
    """The series has integer exponents. Those with the greatest real part come first."""
    record, curve = series.record(_Record), curve_of(series)
    if record.places is None:
        found: list[CriticalPoint] = []
        # Any order would do. This one leaves few places to be tried.
        for place in progress(
            sorted(curve.critical, key=lambda p: abs(p.ball(64)).mid()), "points"
        ):
            if found and abs(place.ball(64)) > abs(found[0].ball(64)):
                continue
            if _is_singular(curve, place):
                sign = _compare_moduli(place, found[0]) if found else -1
                found = [place] if sign < 0 else found if sign else [*found, place]
        by_number = cmp_to_key(Number.compare)
        record.places = sorted(found, key=lambda place: by_number(place.number), reverse=True)
    return record.places


class GrowthTerm(NamedTuple):
    """This is ``number*radical/gamma(fraction) * base^m * (m + shift)^exponent``, at index m."""

    number: Number
    radical: Coefficient
    """An element of QQbar, or ``None`` for 1."""
    base: Number
    exponent: Rational
    degree: int
    radicand: Number
    """This is ``radical^degree``."""

    @property
    def fraction(self) -> Rational:
        return self.exponent + 1 - self.exponent.ceil()

    def algebraic(self) -> Coefficient:
        return to_qqbar(self.number) * (1 if self.radical is None else self.radical)

    def with_radical(self) -> Number:
        """Return the same as one of our numbers. Its field can take long to make."""
        if self.radical is None:
            return self.number
        polynomial = self.radicand.minimal_polynomial(GENERATOR**self.degree)
        return self.number * enclosed_root(polynomial, enclosure_of(self.radical))


def grouped(terms: list[GrowthTerm]) -> list[list[GrowthTerm]]:
    """The terms of one group differ only in their numbers, and by integers in their exponents."""
    groups: dict[tuple[int, Rational], list[GrowthTerm]] = {}
    for term in terms:
        groups.setdefault((id(term.base), term.fraction), []).append(term)
    return list(groups.values())


def _is_singular_exponent(exponent: Rational) -> bool:
    return exponent < 0 or not exponent.is_integer()


def _first_singular_exponent(root: LocalRoot) -> Rational:
    end = root.contact + 1
    while not (found := [e for e, _, _ in root.terms_below(end) if _is_singular_exponent(e)]):
        end *= 2
    return found[0]


def _of_power(alpha: Rational, shift: Rational, count: int) -> list[Rational]:
    """
    Return e[k] for which (1 - x)^alpha has the coefficients sum(e[k] (m + shift)^(-alpha - 1 - k)).

    They are taken over the value of the gamma function at -alpha modulo 1. Stirling's series gives
    the logarithm of the quotient of two such values.
    """
    logarithm = {
        k: (-1) ** (k + 1)
        * (bernoulli_polynomial(-alpha - shift, k + 1) - bernoulli_polynomial(1 - shift, k + 1))
        / (k * (k + 1))
        for k in range(1, count)
    }
    whole = int((-alpha).ceil()) - 1
    above, below = ([-alpha - whole + i for i in each] for each in (range(whole), range(whole, 0)))
    gamma = QQ(prod(above)) / prod(below)
    series = PowerSeriesRing(QQ, "n")(logarithm, count).exp(count)
    return [c / gamma for c in series.padded_list(count)]


def _terms_of(
    root: LocalRoot, base: Number, shift: Rational, end: Rational
) -> Iterator[GrowthTerm]:
    totals: dict[tuple[Rational, int], Number] = {}
    for alpha, number, power in root.terms_below(end):
        if _is_singular_exponent(alpha):
            for k, factor in enumerate(_of_power(alpha, shift, int((end - alpha).ceil()))):
                key = -alpha - 1 - k, power
                totals[key] = totals.get(key, ZERO) + number * Number.rational(factor)
    for (exponent, power), number in sorted(totals.items(), key=lambda item: -item[0][0]):
        if number:
            radical = root.radical**power if power else None
            yield GrowthTerm(number, radical, base, exponent, root.degree, root.radicand**power)


def growth_terms(f: Periodic, precision: Rational) -> tuple[list[GrowthTerm], Rational | None]:
    """Return those of the core, the largest first, and the exponent in the error."""
    series, shift = f.core, Rational((f.offset, f.period))
    require_within("max_degree", int(precision.ceil()))
    places = dominant_places(series)
    if not places:
        return [], None
    # A real series is symmetric about the real axis, which halves the work.
    is_real = lies_over(series, Number.is_real)
    roots = {
        place: Path(curve_of(series), [place]).local_root(keeps_radicals_apart=True)
        for place in places
        if not is_real or place.number.imaginary_sign() >= 0
    }
    end, terms = min(map(_first_singular_exponent, roots.values())) + precision, []
    for place, root in roots.items():
        found = list(_terms_of(root, place.number.inverse, shift, end))
        terms += found
        if is_real and not place.number.is_real():
            base = place.number.inverse.conjugate()
            for number, radical, _, exponent, degree, radicand in found:
                number, radicand = number.conjugate(), radicand.conjugate()
                radical = None if radical is None else radical.conjugate()
                terms.append(GrowthTerm(number, radical, base, exponent, degree, radicand))
    return sorted(terms, key=lambda term: -term.exponent), -end - 1
