"""The solution near a point at which the Jacobian is invertible, by Hensel's lemma."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product
from math import comb, prod
from typing import NamedTuple

from ..._arithmetic.numbers.numbers import ONE, ZERO, Number
from ..._geometry.exponents import Exponent, IntegerVector, dot, origin, unit_vectors
from ..equations.roots import roots, trimmed
from ..graph.multivariate import jacobian
from ..graph.nodes import constant, is_plainly_zero, monomial
from ..graph.ring_operations import (
    add,
    collected,
    divide_by_term,
    multiply,
    natural_power,
    scale,
    subtract,
)
from ..graph.series import Series, shared
from ..graph.systems import Multivariate, System, unknowns_in, with_values
from ..leading.terms import bound_from_leading_term, lead
from .all_solutions import all_solutions, without_zeros
from .groebner import InfinitelyMany


def fixed_point(equations: Sequence[Multivariate], zero: Series) -> list[Series]:
    """
    Return the small solution of equations of the form that :class:`System` has.

    Unknowns that do not depend on each other are solved in turn, so that the systems stay small.
    """
    found: dict[int, Series] = {}
    for block in _blocks(equations):
        own = [without_zeros(with_values(equations[i], found)) for i in block]
        own = [{tuple(key[i] for i in block): c for key, c in sorted(e.items())} for e in own]
        found |= zip(block, _of_block(own, zero), strict=True)
    return [found[i] for i in range(len(equations))]


def _blocks(equations: Sequence[Multivariate]) -> list[list[int]]:
    """Group the unknowns that need each other. A group comes after those that it needs."""
    needs = [unknowns_in(equation) | {i} for i, equation in enumerate(equations)]
    for middle, onward in enumerate(needs):
        for own in needs:
            if middle in own:
                own |= onward
    groups: dict[frozenset[int], list[int]] = {}
    for i, own in enumerate(needs):
        groups.setdefault(frozenset(own), []).append(i)
    return [groups[own] for own in sorted(groups, key=len)]


def _of_block(equations: list[Multivariate], zero: Series) -> Sequence[Series]:
    if all(any(key) for equation in equations for key in equation):
        return [zero] * len(equations)
    if len(equations) == 1:
        polynomial = {k: c for (k,), c in equations[0].items()}
        if max(polynomial) == 0:
            return [polynomial[0]]
        polynomial[1] = subtract(polynomial.get(1, zero), constant(zero.order, 1))
        return [root for root, _ in roots(trimmed(polynomial), origin(zero.order.dimension))]
    nodes = {c.identity: c for equation in equations for c in equation.values()}
    plain = [{key: nodes[c.identity] for key, c in equation.items()} for equation in equations]
    key = System, *(tuple((key, c.identity) for key, c in each.items()) for each in plain)
    return shared(
        key, lambda: System(plain, {c: bound_from_leading_term(c) for c in nodes.values()})
    ).entries


def _around(
    equation: Multivariate, point: Sequence[Series], sizes: Sequence[Exponent]
) -> Multivariate:
    """Put ``point + size*u`` for the unknowns, and divide by the largest monomial that is left."""

    def terms() -> Iterator[tuple[IntegerVector, Series]]:
        for key, c in equation.items():
            choices = (
                [k] if is_plainly_zero(p) else range(k + 1) for k, p in zip(key, point, strict=True)
            )
            for kept in product(*choices):
                powers = (
                    natural_power(p, k - j)
                    for p, k, j in zip(point, key, kept, strict=True)
                    if k > j
                )
                term = scale(reduce(multiply, powers, c), prod(map(comb, key, kept)))
                exponent = tuple(dot(kept, column) for column in zip(*sizes, strict=True))
                yield (
                    kept,
                    multiply(monomial(c.order, (exponent, ONE)), term) if any(exponent) else term,
                )

    found = without_zeros(collected(terms()))
    if not found:
        return found
    least = point[0].order.least(lead(c)[0] for c in found.values())
    return (
        {key: divide_by_term(c, (least, ONE)) for key, c in found.items()} if any(least) else found
    )


def _at_origin(equation: Multivariate, key: IntegerVector) -> Number:
    return ZERO if key not in equation or any(lead(equation[key])[0]) else lead(equation[key])[1]


def keeps_leading_term(
    polynomial: Multivariate, point: Sequence[Series], sizes: Sequence[Exponent]
) -> bool:
    """Tell whether all its values in the region of :func:`solutions_near` have one leading term."""
    return bool(_at_origin(_around(polynomial, point, sizes), (0,) * len(point)))


def _combined(a: Multivariate, factor: Number, b: Multivariate) -> Multivariate:
    """Return ``a + factor*b``."""
    terms = (
        (key, multiply(monomial(c.order, (origin(c.order.dimension), factor)), c))
        for key, c in b.items()
    )
    return collected([*a.items(), *terms])


class Reduced(NamedTuple):
    solved: list[Multivariate]
    """For each unknown, what it equals."""
    others: list[Multivariate]


def _solved_at_origin(equations: list[Multivariate], size: int) -> Reduced | None:
    """Combine the equations so that each unknown leads one, unless the Jacobian is singular."""
    axes = unit_vectors(size)
    rows = [(equation, [_at_origin(equation, axis) for axis in axes]) for equation in equations]
    for j in range(size):
        # The sparsest pivot keeps the equations of a grammar apart.
        usable = [i for i in range(j, len(rows)) if rows[i][1][j]]
        if not usable:
            return None
        rows.insert(j, rows.pop(min(usable, key=lambda i: sum(map(bool, rows[i][1])))))
        equation, numbers = rows[j]
        unit = -numbers[j].inverse
        rows[j] = equation, numbers = _combined({}, unit, equation), [unit * c for c in numbers]
        for i, (other, theirs) in enumerate(rows):
            if i != j and (factor := theirs[j]):
                rows[i] = (
                    _combined(other, factor, equation),
                    [a + factor * b for a, b in zip(theirs, numbers, strict=True)],
                )
    one = constant(next(iter(equations[0].values())).order, 1)
    solved = [
        collected([*e.items(), (axis, one)]) for (e, _), axis in zip(rows, axes, strict=False)
    ]
    return Reduced(list(map(without_zeros, solved)), [equation for equation, _ in rows[size:]])


def solutions_near(
    equations: Sequence[Multivariate], point: Sequence[Series], sizes: Sequence[Exponent]
) -> list[list[Series]] | None:
    """
    Return those whose distances from the point the monomials ``sizes`` dominate: one or none.

    Return ``None`` if the leading terms of the equations cannot tell.
    """
    local = list(filter(None, (_around(equation, point, sizes) for equation in equations)))
    if any(_at_origin(equation, (0,) * len(point)) for equation in local):
        return []
    reduced = _solved_at_origin(local, len(point)) if local else None
    if reduced is None:
        return None
    small = fixed_point(reduced.solved, constant(point[0].order, 0))
    if any(without_zeros(with_values(e, dict(enumerate(small)))) for e in reduced.others):
        return []
    factors = (monomial(point[0].order, (size, ONE)) for size in sizes)
    return [list(map(add, point, map(multiply, factors, small)))]


class _Eliminated:
    entries: Sequence[Series] = ()


def eliminated(system: System) -> Sequence[Series]:
    """Return the entries as expressions in the roots of polynomials."""
    record, size = system.record(_Eliminated), len(system.entries)
    if not record.entries:
        order = system.entries[0].order
        minus_one, small = constant(order, -1), [origin(order.dimension)] * size
        pairs = zip(system.equations, unit_vectors(size), strict=True)
        equations = [collected([*e.items(), (axis, minus_one)]) for e, axis in pairs]
        try:
            [found] = all_solutions(equations, small)
        except InfinitelyMany:
            # Our solution is isolated. On the other components, the Jacobian has no inverse.
            [found] = all_solutions(equations, small, [jacobian(equations)])
        record.entries = found
    return record.entries
