"""The entries of the small solution of a system, as nodes that need no elimination."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, reduce
from operator import or_

from sage.rings.rational import Rational

from ..._arithmetic.expansion.graded import truncated
from ..._arithmetic.expansion.online import small_solution
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._geometry.bounds import SupportBound
from ..._geometry.exponents import IntegerVector
from ..._geometry.order import Grading
from .ring_operations import collected, combine, multiply, natural_power
from .series import Request, Series, Shape, Subject

Multivariate = dict[IntegerVector, Series]
"""The coefficients of the monomials in some unknowns. Those that are plainly zero are left out."""


def with_values(polynomial: Multivariate, values: Mapping[int, Series]) -> Multivariate:
    """Put series in for some unknowns, which stay as unused ones."""

    def term(key: IntegerVector, c: Series) -> tuple[IntegerVector, Series]:
        powers = (natural_power(values[i], k) for i, k in enumerate(key) if k and i in values)
        return tuple(k * (i not in values) for i, k in enumerate(key)), reduce(multiply, powers, c)

    return collected(term(*item) for item in polynomial.items())


def partial(polynomial: Multivariate, unknown: int) -> Multivariate:
    return {
        tuple(k - (i == unknown) for i, k in enumerate(key)): combine(c.order, [(c, key[unknown])])
        for key, c in polynomial.items()
        if key[unknown]
    }


def unknowns_in(polynomial: Multivariate) -> set[int]:
    return {i for key in polynomial for i, k in enumerate(key) if k}


class System(Subject):
    """
    The equations u[i] = equations[i](u), which have one solution with infinitesimal entries.

    No coefficient is large, and those of degree 0 and 1 are small. Each bound in ``bounds`` starts
    at its coefficient's leading term.
    """

    def __init__(
        self, equations: Sequence[Multivariate], bounds: Mapping[Series, SupportBound]
    ) -> None:
        self.equations, self.coefficients = equations, list(bounds)
        seeds = (bounds[c] for e in equations for key, c in e.items() if not any(key))
        self.bound = reduce(or_, seeds) + reduce(or_, bounds.values()).monoid()
        self.entries = [Entry(self, index) for index in range(len(equations))]
        self._last: tuple[Grading, Rational, list[FiniteSeries]] = (), Rational(0), []

    @cached_property
    def shape(self) -> Shape:
        """That of every entry, until it learns a narrower one of its own."""
        return self.entries[0].shape_with(self.bound)

    def truncations(self, request: Request) -> list[FiniteSeries]:
        grading, precision, found = self._last
        if grading != request.grading or precision < request.precision:
            parts = dict(zip(self.coefficients, request.operands, strict=True))
            equations = [{key: parts[c] for key, c in each.items()} for each in self.equations]
            found = small_solution(equations, request.precision)
            self._last = request.grading, request.precision, found
        return found


class Entry(Series):
    """For the algebra of roots, this is a leaf, and :meth:`eliminated` is the same series."""

    _eliminate: Callable[[System], Sequence[Series]]

    def __init__(self, system: System, index: int) -> None:
        super().__init__(system.coefficients[0].order, system.coefficients)
        self.system, self.index, self.has_entries = system, index, True

    def algebraic_operands(self) -> Sequence[Series]:
        return ()

    def eliminated(self) -> Series:
        return Entry._eliminate(self.system)[self.index]

    def compute_shape(self) -> Shape:
        return self.system.shape

    def compute_truncation(self, request: Request) -> FiniteSeries:
        return truncated(self.system.truncations(request)[self.index], request.precision)


def eliminate_with(function: Callable[[System], Sequence[Series]]) -> None:
    """Elimination takes the roots of polynomials, so it comes from above."""
    Entry._eliminate = function
