"""The asymptotic expansion of a series' coefficients, as users see it."""

from collections import defaultdict
from functools import cached_property
from math import prod

from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.integer import Integer
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .._algebraic.questions.rationality import lies_over
from .._arithmetic.numbers.numbers import ZERO, Number
from .._arithmetic.numbers.qqbar import to_qqbar
from .._base import sage_internals
from .._base.aliases import Coefficient, Expression, Given, Ring
from .._interface.basics.arguments import as_integer, is_symbolic
from .._interface.basics.classes import SeriesElement
from .._interface.output.text import LATEX, TEXT, Style
from .._saved import Saved
from .periods import all_roots, as_periodic
from .transfer import GrowthTerm, grouped, growth_terms
from .writing import Writer, constant_of, gamma_value, short_form

_QUICK_DEGREE = 16


class CoefficientAsymptotics(Saved, name="coefficient asymptotics"):
    r"""
    A sum of terms `c\, b^n n^\alpha` that equals a series' coefficients up to an O-term.

    :meth:`~sage_puiseux.PuiseuxSeriesFieldElement.coefficient_asymptotics` makes it. Two are equal
    if they come from one series and one precision.

    EXAMPLES::

        sage: K.<x> = PuiseuxSeriesField(QQ)
        sage: A = (1/sqrt(1 - 4*x)).coefficient_asymptotics(2); A
        4^n/(sqrt(pi)*n^(1/2))*(1 - 1/(8*n) + O(n^-2))
        sage: SR(A)
        4^n/(sqrt(pi)*sqrt(n)) - 1/8*4^n/(sqrt(pi)*n^(3/2))
        sage: (x/sqrt(1 + 4*x^2)).coefficient_asymptotics(1)
        sqrt(2)*(-4)^((n - 1)/2)/(sqrt(pi)*n^(1/2))*(1 + O(n^-1)) for n = 1 mod 2, and 0 otherwise
    """

    def __init__(self, series: SeriesElement, precision: Rational) -> None:
        self._series, self._precision, self._periodic = series, precision, as_periodic(series)
        self._terms, self._error = growth_terms(self._periodic, precision)

    def _data(self) -> tuple[object, ...]:
        return (self._series, self._precision)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CoefficientAsymptotics):
            return NotImplemented
        return self._data() == other._data()

    def __hash__(self) -> int:
        return hash((self._precision, self._error))

    def _text(self, style: Style) -> str:
        if self._error is None:
            return "0"
        return Writer(style, self._periodic).expansion(self._terms, self._error)

    def _repr_(self) -> str:
        return self._text(TEXT)

    def _latex_(self) -> str:
        return self._text(LATEX)

    def terms(self) -> list[tuple[Expression, Coefficient, Rational]]:
        r"""
        Return ``(c, base, exponent)`` for each term ``c * base^n * n^exponent``, the largest first.

        The constant is symbolic: an algebraic number over a value of the gamma function. The base
        lies in ``QQbar``.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQ)
            sage: (1/sqrt(1 - 4*x^2)).coefficient_asymptotics(1).terms()
            [(1/2*sqrt(2)/sqrt(pi), 2, -1/2), (1/2*sqrt(2)/sqrt(pi), -2, -1/2)]
        """
        return [(c, to_qqbar(base), exponent) for c, base, exponent in self._for_every_index]

    @cached_property
    def _for_every_index(self) -> list[tuple[Expression, Number, Rational]]:
        """The powers of all roots of a base cancel outside the residue class."""
        _, _, period, offset = self._periodic
        roots = {id(t.base): all_roots(t.base, period) for t, *_ in grouped(self._terms)}
        share = Number.rational(Rational((1, period)))
        return [
            (constant_of(t, period, share * b**-offset) / gamma_value(t.fraction), b, t.exponent)
            for t in self._terms
            for b in roots[id(t.base)]
        ]

    def _at(self, n: Expression) -> Expression:
        ring = n.parent()
        return ring.sum(c * ring(short_form(b)) ** n * n**e for c, b, e in self._for_every_index)

    def _symbolic_(self, ring: Ring) -> Expression:
        return self._at(ring.symbol("n"))

    @cached_property
    def _is_real(self) -> bool:
        return lies_over(self._periodic.core, Number.is_real)

    def __call__(self, n: Given) -> Expression:
        r"""
        Return the sum of the terms, exactly: at a positive integer, or at a symbolic expression.

        Where terms in large number fields cancel, they are left as a sum.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQ)
            sage: f = 1/sqrt(1 - 2*x + 5*x^2)
            sage: (f.coefficient_asymptotics()(100)/f[100]).n(digits=6)
            1.00000
        """
        from sage.symbolic.ring import SR

        if is_symbolic(n) and n.variables():
            return self._at(n)
        n = Integer(as_integer(n, "index", least=1))
        _, _, period, offset = self._periodic
        (power, rest), shifted = divmod(int(n) - offset, period), n / period
        totals: dict[Rational, list[GrowthTerm]] = defaultdict(list)
        for group in [] if rest else grouped(self._terms):
            first, number = group[0], ZERO
            for term in group:
                number += term.number * Number.rational(shifted ** (term.exponent - first.fraction))
            totals[first.fraction].append(first._replace(number=number))
        return SR.sum(
            _sum_of_powers(terms, power, self._is_real) * shifted**e / gamma_value(e)
            for e, terms in totals.items()
        )


def _sum_of_powers(terms: list[GrowthTerm], power: int, is_real: bool) -> Expression:
    from sage.symbolic.ring import SR

    total = QQbar.sum(term.algebraic() * to_qqbar(term.base**power) for term in terms)
    total = QQbar(total.real()) if is_real else total
    interval = total.interval_fast(ComplexIntervalField(128))
    if prod(term.number.field.degree for term in terms) <= _QUICK_DEGREE or not any(
        part.contains_zero() and not part.is_zero() for part in (interval.real(), interval.imag())
    ):
        return SR(_plain(total.real() if is_real else total))
    # SR would ask QQbar whether that part is zero, which takes hours. So the terms stay apart.
    logarithms = (SR(to_qqbar(term.base)).log(hold=True) for term in terms)
    pairs = zip(terms, logarithms, strict=True)
    return SR.sum(SR(term.algebraic()) * (power * log).exp(hold=True) for term, log in pairs)


def _plain(value: Coefficient) -> Coefficient:
    """Return a number that is plainly rational as one."""
    return QQ(value) if sage_internals.is_plainly_rational(value) else value
