"""All solutions of a system, one unknown at a time."""

from collections.abc import Iterator, Sequence
from functools import cmp_to_key

from ..._geometry.exponents import Exponent
from ..elimination.zero_test import is_zero
from ..equations.roots import roots, trimmed
from ..graph.nodes import constant
from ..graph.over_series import derivative, evaluate
from ..graph.ring_operations import subtract
from ..graph.series import Series
from ..graph.systems import Multivariate, unknowns_in, with_values
from ..leading.powers import divide
from ..leading.terms import leading_term, sign
from .groebner import InfinitelyMany
from .quotient import Quotient

Solution = dict[int, Series]
Bounds = Sequence[Exponent | None]
"""For each unknown, a monomial that must dominate it, if there is any."""


def without_zeros(polynomial: Multivariate) -> Multivariate:
    return {key: c.simplest() for key, c in polynomial.items() if not is_zero(c)}


def _beginnings(
    equations: list[Multivariate], unknowns: list[int], bounds: Bounds
) -> Iterator[tuple[Solution, list[Multivariate]]]:
    """Yield the values of one unknown, or of all where they come along, and the equations left."""
    single = [e for e in equations if len(unknowns_in(e)) == 1]
    if single:
        lowest = min(single, key=lambda e: max(map(sum, e)))
        [unknown] = unknowns_in(lowest)
        polynomial = {key[unknown]: c for key, c in sorted(lowest.items())}
        for value, _ in roots(polynomial, bounds[unknown]):
            yield {unknown: value}, [e for e in equations if e is not lowest]
        return
    if not equations:
        raise InfinitelyMany(len(unknowns))
    quotient = Quotient(
        [{tuple(key[i] for i in unknowns): c for key, c in e.items()} for e in equations]
    )
    if not quotient.basis:
        return
    polynomial, *others = quotient.representation()
    for value, count in roots(trimmed(polynomial), bounds[unknowns[0]]):
        if count > 1:
            yield {unknowns[0]: value}, equations
            continue
        slope = evaluate(derivative(polynomial, 1), value)
        rest = (
            divide(evaluate(p, value), slope) if p else constant(value.order, 0) for p in others
        )
        yield dict(zip(unknowns, [value, *rest], strict=True)), []


def _solutions(
    equations: Sequence[Multivariate], unknowns: list[int], bounds: Bounds
) -> list[Solution]:
    kept = list(filter(None, map(without_zeros, equations)))
    if not all(map(unknowns_in, kept)):
        return []
    if not unknowns:
        return [{}]
    found, dimension = [], 0
    for values, rest in _beginnings(kept, unknowns, bounds):
        others = [i for i in unknowns if i not in values]
        try:
            ends = _solutions([with_values(e, values) for e in rest], others, bounds)
            found += [values | end for end in ends]
        except InfinitelyMany as error:
            dimension = max(dimension, error.dimension)
    if dimension:
        raise InfinitelyMany(dimension)
    return found


def _compare(first: Sequence[Series], second: Sequence[Series]) -> int:
    """Compare the first entries that differ, as the roots of one polynomial are compared."""
    for a, b in zip(first, second, strict=True):
        ours, theirs = leading_term(a), leading_term(b)
        if ours is None or theirs is None:
            found = (ours is None) - (theirs is None)
        else:
            found = a.order.compare(ours[0], theirs[0]) or ours[1].compare(theirs[1])
            found = found or sign(subtract(a, b))
        if found:
            return found
    return 0


def _with_inverses(
    equations: Sequence[Multivariate], nonzero: Sequence[Multivariate], size: int
) -> list[Multivariate]:
    """Each polynomial that must not vanish gets an inverse, as one more unknown."""
    extra = len(nonzero)

    def widened(polynomial: Multivariate, place: int = -1) -> Multivariate:
        return {
            (*key, *(int(i == place) for i in range(extra))): c for key, c in polynomial.items()
        }

    inverses = (
        widened(p, i) | {(0,) * (size + extra): constant(next(iter(p.values())).order, -1)}
        for i, p in enumerate(nonzero)
    )
    return [*map(widened, equations), *inverses]


def all_solutions(
    equations: Sequence[Multivariate], bounds: Bounds, nonzero: Sequence[Multivariate] = ()
) -> list[list[Series]]:
    """Return the distinct ones within the bounds, or raise ``InfinitelyMany``."""

    def is_within(value: Series, bound: Exponent | None) -> bool:
        term = None if bound is None else leading_term(value)
        return term is None or bound is None or value.order.precedes(bound, term[0])

    size, wider = len(bounds), [*bounds, *[None] * len(nonzero)]
    solutions = _solutions(_with_inverses(equations, nonzero, size), list(range(len(wider))), wider)
    found = ([each[i] for i in range(size)] for each in solutions)
    return sorted((s for s in found if all(map(is_within, s, bounds))), key=cmp_to_key(_compare))
