"""The first terms of a series, the leading one, and truncations."""

from collections.abc import Iterator
from typing import NoReturn, Self

from sage.rings.infinity import infinity
from sage.structure.element import coercion_model

from ..._base.aliases import Coefficient, Given, Real
from ..._base.options import option, require_within
from ..._geometry.exponents import Exponent
from ..basics.arguments import as_integer, as_real_algebraic, is_symbolic
from ..basics.classes import SeriesElement


class Terms(SeriesElement):
    def __iter__(self) -> NoReturn:
        raise TypeError(
            "a series is not iterable, as it may never end; use f[:n], terms(n) or iter_terms()"
        )

    def terms(self, n: int | None = None) -> list[tuple[Exponent, Coefficient]]:
        r"""
        Return the first ``n`` terms as pairs of an exponent and a coefficient, or all if fewer.

        Without ``n`` the series must be finite.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: sqrt(x + y).terms(3)
            [((1/2, 0), 1), ((-1/2, 1), 1/2), ((-3/2, 2), -1/8)]
            sage: sqrt(x^2 + 2*x*y + y^2).terms()
            [((1, 0), 1), ((0, 1), 1)]
        """
        view = self.parent()._view
        if n is None:
            whole = view.all_terms(self._series)
            if whole is None:
                raise ValueError(
                    "the series is infinite; say how many terms you want, as in terms(10) or "
                    "coefficients(10), or truncate it first"
                )
            return list(view.written(whole))
        n = as_integer(n, "number of terms", least=0)
        if n > option("max_terms") and not view.is_finite(self._series):
            require_within("max_terms", n)
        return list(view.written(view.first_terms(self._series, n)))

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
        view = self.parent()._view
        return ((exponent, view.write(c)) for exponent, c in view.iterate(self._series))

    def truncate(self, d: Given = infinity) -> Self:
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
            part = self.parent()._view.before(self._series, as_real_algebraic(d, "degree"))
        if part is None:
            raise ValueError(
                f"infinitely many terms have degree less than {d}; use terms(n), or weights that "
                "are linearly independent over the rationals"
            )
        return self._new(part)

    def truncate_neg(self, d: Given) -> Self:
        r"""
        Return the series without the terms of degree less than ``d``.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQbar)
            sage: (1/(x - x^2)).truncate_neg(2)
            x^2 + x^3 + x^4 + x^5 + x^6 + x^7 + ...
        """
        return self - self.truncate(d)

    def leading_exponent(self) -> Exponent:
        r"""
        Return the exponent of the leading term, a tuple of rationals.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: (sqrt(1 + 4*x*y) - 1).leading_exponent()
            (1, 1)
        """
        exponent = self.parent()._view.leading_exponent(self._series)
        if exponent is None:
            raise ValueError("the zero series has no leading term; test it with is_zero() first")
        return tuple(exponent)

    def leading_coefficient(self) -> Coefficient:
        r"""
        Return the coefficient of the leading term, and 0 for the zero series.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: (sqrt(1 + 4*x*y) - 1).leading_coefficient()
            2
        """
        first = self.terms(1)
        return first[0][1] if first else self.base_ring().zero()

    def leading_term(self) -> Self:
        r"""
        Return the leading term as a series, and 0 for the zero series.

        It is exact even after infinitely many terms cancel.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: (sqrt(x^2 - y^2) + 3*y^7 - sqrt(x + y)*sqrt(x - y)).leading_term()
            3*y^7
        """
        view = self.parent()._view
        return self._new(view.total(view.first_terms(self._series, 1)))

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
        exponent = self.parent()._view.leading_exponent(self._series)
        return infinity if exponent is None else self.parent()._view.order.degree(exponent)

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
        if not isinstance(a, SeriesElement):
            raise TypeError(f"give a series to compare with, not {other!r}")
        return bool(a) and (
            not b or a.parent()._view.order.precedes(a.leading_exponent(), b.leading_exponent())
        )
