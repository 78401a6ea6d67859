"""
A series as a number, as a symbolic expression, and as an object of another system.

By default Sage sends an object as it prints, and ours may print with dots.
"""

from sage.misc.sage_input import SageInputBuilder, SageInputExpression
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from ..._algebraic.graph.nodes import RationalSeries
from ..._algebraic.questions.truncation import finite_form
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._base.aliases import Coefficient, Expression, Given, Ring, SagePolynomial
from ..basics.classes import SeriesElement, SeriesField
from ..basics.rings import terms_of
from ..input.equations import read_equation
from ..output import radicals


class OtherSystems(SeriesElement):
    def _constant(self) -> Coefficient:
        if not self.is_constant():
            raise TypeError(
                f"the series {self} is not a constant; see polynomial() and rational_function()"
            )
        return self.leading_coefficient()

    def _rational_(self) -> Rational:
        return QQ(self._flat()._constant())

    def _integer_(self, ring: Ring) -> Integer:
        return Integer(self._rational_())

    def __int__(self) -> int:
        return int(self._rational_())

    def __float__(self) -> float:
        return float(self._flat()._constant())

    def __complex__(self) -> complex:
        return complex(self._flat()._constant())

    def _algebraic_(self, ring: Ring) -> Coefficient:
        return ring(self._flat()._constant())

    _mpfr_ = _real_mpfi_ = _real_double_ = _arb_ = _algebraic_
    _complex_mpfr_field_ = _complex_mpfi_ = _complex_double_ = _acb_ = _algebraic_

    def numerical_approx(
        self, prec: int | None = None, digits: int | None = None, algorithm: Given = None
    ) -> Coefficient:
        r"""
        Return a constant series as a floating-point number. This is ``f.n()``.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQbar)
            sage: c = sqrt(2 + 2*x)/sqrt(1 + x)
            sage: c.n(digits=5), RR(c), CC(c), RBF(c)
            (1.4142, 1.414213562373..., 1.414213562373..., [1.414213562373095 +/- ...e-16])
            sage: x.n()
            Traceback (most recent call last):
            ...
            TypeError: the series x is not a constant; for floats as coefficients, use
            f.power_series(10).change_ring(CC)
        """
        if not self._flat().is_constant():
            raise TypeError(
                f"the series {self} is not a constant; for floats as coefficients, use "
                "f.power_series(10).change_ring(CC)"
            )
        return (
            self._flat()._constant().numerical_approx(prec=prec, digits=digits, algorithm=algorithm)
        )

    def radical_expression(self) -> Expression:
        r"""
        Return a symbolic expression by radicals, on the branch of this series. This is ``SR(f)``.

        The series must be built of radicals, and of roots that completing a power or naming one
        reduces to radicals, as for quadratics and binomials.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQbar)
            sage: Z.<z> = K[]
            sage: [f.radical_expression() for f, _ in K.roots(z^2 - 2*z + x)]
            [sqrt(-x + 1) + 1, -sqrt(-x + 1) + 1]
            sage: SR(K.polynomial_root(z^3 - z + x, x))
            Traceback (most recent call last):
            ...
            ValueError: the series is given as a root, not by radicals; truncate it, or use
            minimal_polynomial()

        SymPy, Maxima and the other systems get this expression, and PARI a rational function::

            sage: sqrt(1 + x)._sympy_(), maxima(1/(1 - x)).sage(), pari(1/(1 - x))
            (sqrt(x + 1), -1/(x - 1), -1/(x - 1))
        """
        from sage.symbolic.ring import SR

        return SR(self)

    def _symbolic_(self, ring: Ring) -> Expression:
        return radicals.to_expression(self.parent(), self._series, ring)

    def _exportable(self) -> Expression:
        from sage.symbolic.ring import SR

        return radicals.to_expression(self.parent(), self._series, SR, needs_radicals=True)

    def _interface_init_(self, system: Given = None) -> str:
        return str(self._exportable()._interface_init_(system))

    def _maxima_init_(self) -> str:
        return str(self._exportable()._maxima_init_())

    _maxima_lib_init_ = _maxima_init_

    def _magma_init_(self, magma: Given) -> str:
        return str(magma(self.rational_function()).name())

    def _sympy_(self) -> Given:
        return self._exportable()._sympy_()

    def __pari__(self) -> Given:
        from sage.libs.pari import pari

        if self.parent()._flat is not self.parent():
            return self._flat().__pari__()
        # PARI would turn a radical into a truncated series or a float.
        parts = (self.real(), self.imag()) if self.is_rational() else ()
        if not parts or not all(part in self.parent().change_ring(QQ) for part in parts):
            raise ValueError(
                "PARI has no exact form for this series, which is no rational function over "
                "QQ[I]; give it power_series(d) over QQ, or minimal_polynomial()"
            )
        real, imaginary = (pari(part.change_ring(QQ).rational_function()) for part in parts)
        return real + pari("I") * imaginary if imaginary else real

    def _pari_init_(self) -> str:
        return str(self.__pari__())

    _gp_init_ = _pari_init_

    def _sage_input_(self, sib: SageInputBuilder, coerced: bool) -> SageInputExpression:
        field, series = self.parent(), self._series.simplest()
        if field._flat is not field:
            return sib(field)(sib(self._flat()))

        def of_finite(field: SeriesField, part: FiniteSeries) -> SageInputExpression:
            return sib(field)(
                sib.dict(
                    [
                        (e, sib(field._coefficients.write(c), True))
                        for e, c in part.terms(field._order)
                    ]
                )
            )

        terms = finite_form(series)
        if terms is not None:
            return of_finite(field, terms)
        if isinstance(series, RationalSeries) and not series.constants:
            return of_finite(field, series.fraction.numerator) / of_finite(
                field, series.fraction.denominator
            )
        polynomial, _, beginning = self.encoding()
        equation = read_equation(field, polynomial, polynomial.parent().gens()[-1])
        coefficients = {k: sib(beginning.parent()(field._wrap(c))) for k, c in equation.items()}
        ring = sib(beginning.parent())[str(polynomial.parent().gens()[-1])]
        root = sib(beginning.parent()).polynomial_root(ring(coefficients), sib(beginning))
        return root if beginning.parent() is field else sib(field)(root)


def polynomial_for_system(p: SagePolynomial, system: Given = None) -> str | None:
    """Sage's polynomials send themselves as they print, without asking their coefficients."""
    if not isinstance(p.base_ring(), SeriesField):
        return None
    from sage.symbolic.ring import SR

    terms = (
        c._exportable() * SR.prod(SR.symbol(name) ** k for name, k in powers.items())
        for powers, c in terms_of(p)
    )
    return str(SR.sum(terms)._interface_init_(system))


def resultant_over_series(p: SagePolynomial, other: Given) -> SeriesElement | None:
    """Sage would first try PARI, which ranks the variables by their first use, or fails."""
    if not isinstance(p.base_ring(), SeriesField) or parent(other) is not p.parent():
        return None
    found: SeriesElement = p.sylvester_matrix(other).det() if p and other else p.base_ring().zero()
    return found
