r"""
Algebraic Puiseux series

An element is exact, and lazy: it is an expression in rational functions and isolated roots, whose
terms are computed when they are asked for. Equality is always decided, by algebra.

EXAMPLES::

    sage: from sage_puiseux import PuiseuxSeriesField
    sage: K.<x,y> = PuiseuxSeriesField(QQbar)
    sage: f = sqrt(2 + x + 2*sqrt(1 + x)); f
    2 + 1/2*x - 1/8*x^2 + 1/16*x^3 - 5/128*x^4 + 7/256*x^5 + ...
    sage: f == 1 + sqrt(1 + x)
    True
    sage: f == 1 + sqrt(1 + x) + y^500
    False
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NoReturn

from sage.rings.infinity import infinity
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.structure.element import FieldElement, coercion_model, parent
from sage.structure.richcmp import op_EQ, op_NE, rich_to_bool

from ._algebraic.elimination.zero_test import is_zero
from ._algebraic.equations.minimal_polynomial import minimal_polynomial
from ._algebraic.far.long_expansions import coefficient
from ._algebraic.graph import ring_operations
from ._algebraic.graph.nodes import monomial
from ._algebraic.leading import powers, terms
from ._algebraic.questions.encoding import separating_beginning
from ._algebraic.questions.truncation import finite_form, series_before
from ._arithmetic.finite.finite_series import FiniteSeries, Term
from ._arithmetic.numbers.numbers import ZERO
from ._base.aliases import Coefficient, Given, Real, SagePolynomial
from ._base.lock import locked
from ._base.options import option, require_within
from ._geometry.cuts import DegreeCut
from ._geometry.exponents import Exponent
from ._geometry.order import Row
from ._interface.basics.arguments import (
    as_exponent,
    as_integer,
    as_rational,
    as_real_algebraic,
    is_symbolic,
)
from ._interface.basics.classes import SeriesElement, SeriesField
from ._interface.coercion.comparing import equals
from ._interface.methods.calculus import Calculus
from ._interface.methods.conversion import Conversion
from ._interface.methods.support import Support
from ._interface.output import printing, saving, writing
from ._saved import FORMAT_VERSION, Reduced, require_known_format

_HASHED_TERMS = 3


class PuiseuxSeriesFieldElement(Calculus, Conversion, Support):
    r"""
    An exact algebraic Puiseux series.

    Elements are made by their :class:`~sage_puiseux.field.PuiseuxSeriesField`. They have the
    operators ``+ - * /``, and ``^`` with rational exponents; ``f[a, b]`` is a coefficient.

    EXAMPLES::

        sage: K.<x,y> = PuiseuxSeriesField(QQbar)
        sage: f = (x + x*y)^(-1/3); f
        x^(-1/3) - 1/3*x^(-1/3)*y + 2/9*x^(-1/3)*y^2 - 14/81*x^(-1/3)*y^3 + 35/243*x^(-1/3)*y^4
         - 91/729*x^(-1/3)*y^5 + ...
        sage: f[-1/3, 2]
        2/9
        sage: f^-3
        x + x*y

    As in ``QQbar``, ``<`` compares real parts and then imaginary parts, here those of the
    coefficient that leads the difference::

        sage: 0 < y < x < 1/1000
        True
    """

    def _repr_(self) -> str:
        field = self.parent()
        return printing.format_series(field, self._series, field.variable_names(), printing.TEXT)

    def _latex_(self) -> str:
        field = self.parent()
        return printing.format_series(
            field, self._series, field.latex_variable_names(), printing.LATEX
        )

    def __reduce__(self) -> Reduced:
        return _load_series, (
            FORMAT_VERSION,
            self.parent(),
            saving.to_steps(self._series.simplest()),
        )

    def __copy__(self) -> PuiseuxSeriesFieldElement:
        return self

    def __deepcopy__(self, memo: object) -> PuiseuxSeriesFieldElement:
        return self

    def _add_(self, other: PuiseuxSeriesFieldElement) -> PuiseuxSeriesFieldElement:
        return self._new(ring_operations.add(self._series, other._series))

    def _sub_(self, other: PuiseuxSeriesFieldElement) -> PuiseuxSeriesFieldElement:
        return self._new(ring_operations.subtract(self._series, other._series))

    def _neg_(self) -> PuiseuxSeriesFieldElement:
        return self._new(ring_operations.scale(self._series, -1))

    def _mul_(self, other: PuiseuxSeriesFieldElement) -> PuiseuxSeriesFieldElement:
        return self._new(ring_operations.multiply(self._series, other._series))

    def _div_(self, other: PuiseuxSeriesFieldElement) -> PuiseuxSeriesFieldElement:
        return self._new(powers.divide(self._series, other._series))

    def __invert__(self) -> PuiseuxSeriesFieldElement:
        return self._new(powers.invert(self._series))

    def __pow__(self, exponent: Given, modulus: None = None) -> PuiseuxSeriesFieldElement:
        if modulus is not None:
            raise TypeError("a power of a series takes no modulus")
        exponent = as_rational(exponent, "exponent")
        leading = None if exponent.is_integer() else terms.leading_term(self._series)
        if leading is None:
            return self._new(powers.integer_power(self._series, int(exponent.numerator())))
        number = self.parent()._coefficients.power(leading[1], exponent)
        return self._new(powers.rational_power(self._series, exponent, number))

    def __bool__(self) -> bool:
        return not is_zero(self._series)

    def _richcmp_(self, other: PuiseuxSeriesFieldElement, op: int) -> bool:
        difference = ring_operations.subtract(self._series, other._series)
        if op in (op_EQ, op_NE):
            return is_zero(difference) == (op == op_EQ)
        return bool(rich_to_bool(op, terms.sign(difference)))

    def __eq__(self, other: Given) -> bool:
        answer = None if parent(other) is self.parent() else equals(self, other)
        return FieldElement.__eq__(self, other) if answer is None else answer

    def __ne__(self, other: Given) -> bool:
        return not self == other

    def __hash__(self) -> int:
        first = self.terms(_HASHED_TERMS)
        if len(first) <= 1 and not any(any(exponent) for exponent, _ in first):
            return hash(first[0][1] if first else self.base_ring().zero())
        return hash(tuple(first))

    def __iter__(self) -> NoReturn:
        raise TypeError(
            "a series is not iterable, as it may never end; use terms(n) or iter_terms()"
        )

    def __getitem__(self, exponent: Given) -> Coefficient:
        field = self.parent()
        rationals = as_exponent(exponent, field.ngens(), IndexError)
        return field._coefficients.write(coefficient(self._series, rationals))

    def _written(self, term: Term) -> tuple[Exponent, Coefficient]:
        return term[0], self.parent()._coefficients.write(term[1])

    def terms(self, n: int) -> list[tuple[Exponent, Coefficient]]:
        r"""
        Return the first ``n`` terms as pairs of an exponent and a coefficient, or all if fewer.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: sqrt(x + y).terms(3)
            [((1/2, 0), 1), ((-1/2, 1), 1/2), ((-3/2, 2), -1/8)]
            sage: sqrt(x^2 + 2*x*y + y^2).terms(3)
            [((1, 0), 1), ((0, 1), 1)]
        """
        n = as_integer(n, "number of terms", least=0)
        if n > option("max_terms") and finite_form(self._series) is None:
            require_within("max_terms", n)
        return [self._written(term) for term in terms.first_terms(self._series, n)[:n]]

    def iter_terms(self) -> Iterator[tuple[Exponent, Coefficient]]:
        r"""
        Iterate over the terms, from the leading one on.

        If infinitely many terms precede another, the iteration never reaches it.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQbar)
            sage: fibonacci_terms = (x/(1 - x - x^2)).iter_terms()
            sage: next(term for term in fibonacci_terms if term[1] > 1000)
            ((17,), 1597)
        """
        return map(self._written, terms.iterate_terms(self._series))

    def truncate(self, d: Given) -> PuiseuxSeriesFieldElement:
        r"""
        Return the finite series of all terms of degree less than ``d``.

        The degree of a term is minus the dot product of its exponent with the first row of weights.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: (1/(1 - x - y)).truncate(3)
            1 + x + y + x^2 + 2*x*y + y^2
            sage: (1/(x + y)).truncate(2)
            Traceback (most recent call last):
            ...
            ValueError: infinitely many terms have degree less than 2; use terms(n), or weights
            that are linearly independent over the rationals
        """
        if d == infinity:
            part = self._series if self.is_puiseux_polynomial() else None
        else:
            part = series_before(
                self._series, DegreeCut(self._series.order, as_real_algebraic(d, "degree"))
            )
        if part is None:
            raise ValueError(
                f"infinitely many terms have degree less than {d}; use terms(n), or weights that "
                "are linearly independent over the rationals"
            )
        return self._new(part)

    def leading_exponent(self) -> Exponent:
        r"""
        Return the exponent of the leading term, a tuple of rationals.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: (sqrt(1 + 4*x*y) - 1).leading_exponent()
            (1, 1)
        """
        exponent = terms.leading_exponent(self._series)
        if exponent is None:
            raise ValueError("the zero series has no leading term; test it with is_zero() first")
        return exponent

    def leading_coefficient(self) -> Coefficient:
        r"""
        Return the coefficient of the leading term, and 0 for the zero series.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: (sqrt(1 + 4*x*y) - 1).leading_coefficient()
            2
        """
        leading = terms.leading_term(self._series)
        return self.parent()._coefficients.write(ZERO if leading is None else leading[1])

    def leading_term(self) -> PuiseuxSeriesFieldElement:
        r"""
        Return the leading term as a series, and 0 for the zero series.

        It is exact even after infinitely many terms cancel.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: (sqrt(x^2 - y^2) + 3*y^7 - sqrt(x + y)*sqrt(x - y)).leading_term()
            3*y^7
        """
        leading = terms.leading_term(self._series)
        return self if leading is None else self._new(monomial(self._series.order, leading))

    def valuation(self) -> Real:
        r"""
        Return the degree of the leading term, and ``+Infinity`` for the zero series.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar, weights=(-sqrt(2), -1))
            sage: (x + y^2).valuation()
            1.414213562373095?
            sage: K.zero().valuation()
            +Infinity
        """
        exponent = terms.leading_exponent(self._series)
        return infinity if exponent is None else self._series.order.degree(exponent)

    def dominates(self, other: Given) -> bool:
        r"""
        Return whether ``other`` `\ll` ``self``: it is zero, or its leading monomial comes later.

        Zero dominates nothing.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: x.dominates(x^2), x.dominates(2*x), x.dominates(y), x.dominates(0)
            (True, False, True, True)
        """
        a, b = coercion_model.canonical_coercion(
            self, self.parent()(other) if is_symbolic(other) else other
        )
        if not isinstance(a, PuiseuxSeriesFieldElement):
            raise TypeError(f"give a series to compare with, not {other!r}")
        return bool(a) and (
            not b or a._series.order.precedes(a.leading_exponent(), b.leading_exponent())
        )

    def nth_root(self, n: int) -> PuiseuxSeriesFieldElement:
        r"""
        Return an ``n``-th root.

        Its leading coefficient is the one that ``^`` gives in ``QQbar``. Over another base ring it
        is the one that its ``nth_root`` gives, and there is a ``ValueError`` if the base has none.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQbar)
            sage: (8*x + 8*x^2).nth_root(3).terms(2)
            [((1/3,), 2), ((4/3,), 2/3)]
            sage: (-x^3).nth_root(3)
            (0.500000000000000? + 0.866025403784439?*I)*x
        """
        if as_integer(n, "index of a root") == 0:
            raise ValueError("the index of a root must not be 0")
        return self ** Rational((1, int(n)))

    def sqrt(
        self, extend: bool = True, all: bool = False
    ) -> PuiseuxSeriesFieldElement | list[PuiseuxSeriesFieldElement]:
        r"""
        Return the square root that :meth:`nth_root` gives.

        INPUT:

        - ``extend`` -- ignored: the root is always in the same field
        - ``all`` -- (default: ``False``) whether to return the list of all square roots

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQbar)
            sage: (1 - sqrt(1 - 4*x)) / (2*x)
            1 + x + 2*x^2 + 5*x^3 + 14*x^4 + 42*x^5 + ...
            sage: (-x).sqrt(all=True)
            [I*x^(1/2), -I*x^(1/2)]
        """
        root = self.nth_root(2)
        return ([root, -root] if root else [root]) if all else root

    def is_square(self) -> bool:
        r"""
        Return whether the series has a square root in its field.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQ)
            sage: (4*x + x^2).is_square(), (2 + x).is_square()
            (True, False)
        """
        return bool(self.leading_coefficient().is_square())

    def _as_sage_polynomial(self, polynomial: FiniteSeries, name: str) -> SagePolynomial:
        field = self.parent()
        if name in field.variable_names():
            raise ValueError(
                f"the field has a variable {name} already; give the unknown another name"
            )
        ring = PolynomialRing(field.base_ring(), [*field.variable_names(), name], order="degrevlex")
        last = polynomial.variables - 1
        (monic,) = writing.monic([polynomial.moved(last + 1, [last, *range(last)])])
        return ring({tuple(map(int, e)): field._coefficients.write(c) for e, c in monic.terms()})

    def _unknown_name(self) -> str:
        name = "z"
        while name in self.parent().variable_names():
            name += "z"
        return name

    def minimal_polynomial(self, name: Given = None) -> SagePolynomial:
        r"""
        Return the irreducible polynomial in the variables and one unknown with this root.

        Its leading coefficient in the order ``degrevlex`` is 1.

        INPUT:

        - ``name`` -- (default: ``'z'``, or ``'zz'`` if the field has a ``z``) the unknown's name

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: (sqrt(1 + x) + sqrt(1 + y)).minimal_polynomial()
            z^4 + (-2)*x*z^2 + (-2)*y*z^2 + x^2 + (-2)*x*y + y^2 + (-4)*z^2
            sage: (QQbar(sqrt(2))*x).minimal_polynomial('t')
            x + (-0.7071067811865475?)*t
        """
        name = self._unknown_name() if name is None else str(name)
        return self._as_sage_polynomial(minimal_polynomial(self._series), name)

    def encoding(self) -> tuple[SagePolynomial, Row | list[Row], PuiseuxSeriesFieldElement]:
        r"""
        Return ``(p, weights, q)``: the minimal polynomial, weights, and the first terms for them.

        In the field with these weights, which is the parent of ``q``, ``polynomial_root(p, q)`` is
        this series. They are the weights of its own field, unless no finite beginning tells it from
        another root of ``p`` there.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: f = 1 + sqrt(x + x*y)
            sage: p, weights, q = f.encoding(); p, weights, q
            (x*y - z^2 + x + 2*z - 1, (-1, -1), 1 + x^(1/2))
            sage: K.polynomial_root(p, q) == f
            True

        Here both roots start with all the terms of ``1/(x + y)``::

            sage: p, weights, q = (1/(x + y) + sqrt(1 + x)).encoding()
            sage: weights, q
            ((-1, -2), x^-1 + 1 - x^-2*y)
        """
        field = self.parent()
        polynomial = minimal_polynomial(self._series)
        grading, beginning = separating_beginning(self._series, polynomial)
        if grading is not None:
            field = field._with_weights([-entry for entry in grading])
        q = field._from_finite(beginning)
        return self._as_sage_polynomial(polynomial, self._unknown_name()), field.weights(), q


@locked
def _load_series(version: int, field: SeriesField, steps: list[saving.Step]) -> SeriesElement:
    # Saved files name this function: it must keep its module, name and arguments.
    require_known_format(version)
    return field._wrap(saving.from_steps(field._order, steps))
