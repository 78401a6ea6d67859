"""The solutions of a system in a field: all of them, or the one with a given beginning."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import prod

from sage.structure.element import Vector

from ..._algebraic.elimination.zero_test import is_zero
from ..._algebraic.graph.series import Series
from ..._algebraic.graph.systems import Multivariate, with_values
from ..._algebraic.leading.terms import lead
from ..._algebraic.questions.rationality import lies_over
from ..._algebraic.systems.all_solutions import all_solutions
from ..._algebraic.systems.groebner import InfinitelyMany
from ..._algebraic.systems.simple_solution import solutions_near
from ..._base.aliases import Given
from ..._base.options import SizeLimitError
from ..._geometry.exponents import Exponent, origin
from ..basics.classes import SeriesElement, SeriesField
from ..input.systems import Equations, read_equations

Solution = tuple[SeriesElement, ...]
_SMALL_DEGREE = 12


def _read(field: SeriesField, equations: Given, unknowns: Given) -> Equations:
    """Equations over a larger base can still have solutions over this one."""
    is_embedded = field._coefficients.is_embedded
    try:
        return read_equations(field, equations, unknowns)
    except SizeLimitError:
        raise
    except ValueError:
        if not is_embedded or field is field.algebraic_closure():
            raise
    return read_equations(field.algebraic_closure(), equations, unknowns)


def _in_field(field: SeriesField, found: Sequence[Sequence[Series]]) -> list[Solution]:
    def holds(series: Series) -> bool:
        return lies_over(series, field._coefficients.holds) and field._view.holds(series)

    return [tuple(map(field._wrap, each)) for each in found if all(map(holds, each))]


def _vanishes(polynomial: Multivariate, point: Sequence[Series]) -> bool:
    return all(map(is_zero, with_values(polynomial, dict(enumerate(point))).values()))


def _by_elimination(system: Equations, bounds: Sequence[Exponent | None]) -> list[list[Series]]:
    try:
        return all_solutions(system.polynomials, bounds, system.denominators)
    except InfinitelyMany as error:
        raise ValueError(
            f"the system has infinitely many solutions, of dimension {error.dimension}; add "
            "equations, or make some unknowns variables of the field"
        ) from None


def solutions_in(field: SeriesField, equations: Given, unknowns: Given) -> list[Solution]:
    system = _read(field, equations, unknowns)
    return _in_field(field, _by_elimination(system, [None] * len(system.unknowns)))


def _read_start(field: SeriesField, start: Given, names: list[str]) -> list[SeriesElement]:
    if isinstance(start, Mapping):
        named = {str(name): value for name, value in start.items()}
        if set(named) - set(names):
            raise ValueError(f"the start names {min(set(named) - set(names))}, which is no unknown")
        start = [named.get(name, 0) for name in names]
    is_row = isinstance(start, Sequence | Vector) and not isinstance(start, str)
    found = list(map(field, [0] * len(names) if start is None else start if is_row else [start]))
    if len(found) != len(names):
        raise ValueError(
            f"the start needs one entry for each of {', '.join(names)}, not {len(found)}"
        )
    if not all(f.is_puiseux_polynomial() for f in found):
        raise ValueError("the entries of the start must be finite series; truncate them")
    return found


def _last_term(start: SeriesElement) -> SeriesElement:
    return start.parent()(dict(start.terms()[-1:])) or start.parent().one()


def _candidates(system: Equations, start: list[SeriesElement]) -> Sequence[Sequence[Series]]:
    """Return some solutions, among which are all that begin so. Wide regions are tried first."""
    field = start[0].parent()
    large = [
        field({e: c for e, c in f.terms() if not field.one().dominates(field.monomial(e))})
        for f in start
    ]
    bounds = [None if f else origin(field._order.dimension) for f in large]
    is_small = prod(max(map(sum, p), default=1) for p in system.polynomials) <= _SMALL_DEGREE
    for point in (large, [f.leading_term() for f in start], start):
        sizes = [lead(_last_term(f)._series)[0] for f in point]
        found = solutions_near(system.polynomials, [f._series for f in point], sizes)
        if found is not None:
            return [s for s in found if not any(_vanishes(p, s) for p in system.denominators)]
        if is_small and point is large:
            # Shifted by a longer beginning, the equations would be far longer than the roots'.
            with suppress(ValueError):
                return _by_elimination(system, bounds)
    return _by_elimination(system, bounds)


def solution_beginning_with(
    field: SeriesField, equations: Given, start: Given, unknowns: Given
) -> Solution:
    system = _read(field, equations, unknowns)
    point = _read_start(field, start, system.unknowns)
    values = [f._series for f in point]
    is_solution = start is not None and all(_vanishes(p, values) for p in system.polynomials)
    if is_solution and not any(_vanishes(p, values) for p in system.denominators):
        return tuple(point)
    found = [
        solution
        for solution in _in_field(field, _candidates(system, point))
        if all(_begins_with(f, s) for f, s in zip(solution, point, strict=True))
    ]
    if len(found) != 1:
        what = "only infinitesimal entries" if start is None else f"the beginning {tuple(point)}"
        raise ValueError(
            f"several solutions ({len(found)}) have {what}; give more terms in start="
            if found
            else f"no solution has {what}; give another start=, or list all with solve()"
        )
    return found[0]


def _begins_with(f: SeriesElement, start: SeriesElement) -> bool:
    """The bound of the rest mostly tells, and spares the search for a term that may not exist."""
    view, rest, last = f.parent()._view, f - start, _last_term(start)
    bound = rest._series.simplest().bound
    if not bound or view.order.precedes(
        last.leading_exponent(), bound.least()[: f.parent().ngens()]
    ):
        return True
    return bool(f.terms(len(start.terms())) == start.terms() if start else last.dominates(f))
