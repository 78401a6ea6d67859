"""What the orbit-sum method found for an equation."""

from sage.misc.latex import latex

from .._base.aliases import SagePolynomial
from .._interface.basics.arguments import as_integer
from .._saved import Saved
from ..field import PuiseuxSeriesField
from ._orbit_equation import Certificate, OrbitEquation
from ._orbits.terms import Bounded
from ._writing import as_formulas


class OrbitSumResult(Saved, name="orbit-sum result"):
    r"""
    The outcome of :meth:`LinearDDE.solve`.

    Its attribute ``status`` is ``'solved'``, ``'orbit too large'``, ``'no section-free equation'``,
    ``'zero orbit sum'``, ``'not certified'`` or ``'out of reach'``.

    EXAMPLES::

        sage: LinearDDE.from_steps([(1, 1), (-1, 0), (0, -1)]).solve()
        Orbit-sum method: zero orbit sum
    """

    def __init__(
        self,
        status: str,
        equation: OrbitEquation | None = None,
        certificate: Certificate | None = None,
        obstacles: tuple[Bounded, ...] = (),
        growth: tuple[int, int] = (0, 0),
    ) -> None:
        # The coefficient of t^n has total degree growth[0] + n*growth[1] at most.
        self.status, self._equation, self._certificate = status, equation, certificate
        self._obstacles, self._growth = obstacles, growth

    def _data(self) -> tuple[object, ...]:
        return (self.status, self._equation, self._certificate, self._obstacles, self._growth)

    def _repr_(self) -> str:
        return f"Orbit-sum method: {self.status}"

    def _latex_(self) -> str:
        if self._certificate is None:
            return rf"\text{{{self}}}"
        right = latex(self._certificate.equation()).split(" = ", 1)[1]
        return rf"F(x, y) = [x^{{\ge}} y^{{\ge}}] {right}"

    def right_hand_side(self) -> SagePolynomial:
        r"""
        Return that of the section-free equation. Only if it is solved is `F` its positive part.

        EXAMPLES::

            sage: LinearDDE.from_steps([(1, 0), (-1, 0), (0, 1), (0, -1)]).solve().right_hand_side()
            (x^2*y^2 - x^2 - y^2 + 1)/(-x^3*y^2*t - x^2*y^3*t + x^2*y^2 - x^2*y*t - x*y^2*t)
        """
        if self._equation is None:
            raise ValueError(f"there is no right-hand side: {self.status}")
        return self._equation.right_hand_side()

    def certificate(self) -> Certificate:
        r"""
        Return the proof of a solution.

        EXAMPLES::

            sage: result = LinearDDE.from_steps([(1, 0), (-1, 0), (0, 1), (0, -1)]).solve()
            sage: len(result.certificate().discarded_terms())
            3
        """
        if self._certificate is None:
            raise ValueError(
                f"the equation is not solved ({self.status}); its own series() iterates it"
            )
        return self._certificate

    def obstacles(self) -> list[Bounded]:
        r"""
        Return, if no certificate was found, a term whose bound meets the quadrant for each attempt.

        They have the form of :meth:`Certificate.discarded_terms`.

        EXAMPLES::

            sage: LinearDDE.from_steps([(1, 0), (-1, 0), (0, 1)]).solve().obstacles()
            []
        """
        return as_formulas(self._obstacles)

    def series(self, n: int) -> list[SagePolynomial]:
        r"""
        Return the first ``n`` coefficients in `t` of the positive part of the right-hand side.

        EXAMPLES::

            sage: LinearDDE.from_steps([(1, 0), (-1, 0), (0, 1), (0, -1)]).solve().series(3)
            [1, x + y, x^2 + 2*x*y + y^2 + 2]
        """
        start, step = self._growth
        coefficients = (
            self.certificate().equation()._coefficients(as_integer(n, "number of terms", least=0))
        )
        parts = (c.positive_part(start + k * step + 1) for k, c in enumerate(coefficients))
        ring = self.certificate().equation()._kernel[0].parent().ring()
        field = PuiseuxSeriesField(ring.base_ring(), "x,y")
        return [ring(field(part)) for part in parts]
