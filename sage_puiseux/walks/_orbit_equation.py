"""A section-free equation, in series."""

from sage.rings.rational_field import QQ

from .._base.aliases import SagePolynomial
from .._interface.basics.classes import SeriesElement
from .._saved import Saved
from ..field import PuiseuxSeriesField
from ._functions import Embedding, Function, to_sage
from ._orbit import Orbit


class OrbitEquation(Saved, name="orbit equation"):
    r"""
    An equation `\sum c\, F(u, v) = R/K` over the orbit, where `K` is the kernel.

    :meth:`LinearDDE.orbit_sums` makes them.

    EXAMPLES::

        sage: LinearDDE.from_steps([(1, 0), (-1, 0), (0, 1)]).orbit_sums()
        [F(x, y) + (-x^-2)*F(x^-1, y) = (x^2 - 1)/(-x^3*t - x^2*y*t + x^2 - x*t)]
    """

    def __init__(
        self,
        terms: list[tuple[SeriesElement, SeriesElement, SeriesElement]],
        numerator: list[SagePolynomial],
        kernel: list[SagePolynomial],
    ) -> None:
        # The numerator and the kernel are listed by the power of t.
        self._terms, self._numerator, self._kernel = terms, numerator, kernel

    def _data(self) -> tuple[object, ...]:
        return (self._terms, self._numerator, self._kernel)

    def _repr_(self) -> str:
        terms = (f"{'' if c == 1 else f'({c})*'}F({u}, {v})" for c, u, v in self._terms if c)
        return f"{' + '.join(terms)} = {self.right_hand_side()}"

    def terms(self) -> list[tuple[SeriesElement, SeriesElement, SeriesElement]]:
        r"""
        Return the triples `(c, u, v)`, one for each pair of the orbit. The first has `(x, y)`.

        EXAMPLES::

            sage: LinearDDE.from_steps([(1, 0), (-1, 0), (0, 1)]).orbit_sums()[0].terms()
            [(1, x, y), (-x^-2, x^-1, y)]
        """
        return list(self._terms)

    def orbit_sum(self) -> SagePolynomial:
        r"""
        Return `R`: a rational function if it is one, and else a series.

        It is in `x` and `y`, and for some systems also in `t`.

        EXAMPLES::

            sage: LinearDDE.from_steps([(1, 0), (-1, 0), (0, 1)]).orbit_sums()[0].orbit_sum()
            (x^2 - 1)/x^2
        """
        return self._numerator[0] if len(self._numerator) == 1 else self._in_t(self._numerator)

    def _in_t(self, coefficients: list[SagePolynomial]) -> SagePolynomial:
        field = QQ["x,y,t"].fraction_field()
        if any(isinstance(c.parent(), PuiseuxSeriesField) for c in self._numerator):
            plane = self._terms[0][0].parent()
            rows = plane.weights() if isinstance(plane.weights(), list) else [plane.weights()]
            field = PuiseuxSeriesField(
                plane.base_ring(), "x,y,t", [(0, 0, -1), *((*row, 0) for row in rows)]
            )
        return field.sum(field(c) * field.gen(2) ** k for k, c in enumerate(coefficients))

    def right_hand_side(self) -> SagePolynomial:
        r"""
        Return `R/K`: a rational function in `x, y, t` if it is one, and else a series.

        EXAMPLES::

            sage: E = LinearDDE.from_steps([(1, 0), (-1, 0), (0, 1)])
            sage: R.<x,y,t> = QQ[]
            sage: E.orbit_sums()[0].right_hand_side() == (1 - x^-2)/(1 - t*(x + 1/x + y))
            True
        """
        return self._in_t(self._numerator) / self._in_t(self._kernel)

    def _coefficients(self, n: int) -> list[SeriesElement]:
        """Return those of the first powers of t on the right, as series."""
        field = self._terms[0][0].parent()
        inverse = [self._kernel[0]]
        for _ in range(1, n):
            inverse.append(
                -sum(a * b for a, b in zip(self._kernel[1:], reversed(inverse), strict=False))
            )
        return [
            field.sum(
                field(a) * field(b)
                for a, b in zip(self._numerator, reversed(inverse[: k + 1]), strict=False)
            )
            for k in range(n)
        ]


def as_fraction(laurent: SagePolynomial) -> SagePolynomial:
    return QQ["x,y"].fraction_field()(laurent)


def embedded(orbit: Orbit, combination: list[Function], embed: Embedding) -> OrbitEquation:
    terms = [
        (embed(c), embed(u), embed(v)) for c, (u, v) in zip(combination, orbit.pairs, strict=True)
    ]
    numerator = [
        to_sage(part.top) / to_sage(part.bottom) if part.is_rational() else embed(part)
        for part in orbit.orbit_sum(combination) or [orbit.tower.constant(0)]
    ]
    return OrbitEquation(terms, numerator, list(map(as_fraction, orbit.form.kernel)))
