"""All roots of a polynomial over the series, with multiplicities and in a canonical order."""

from functools import cmp_to_key
from itertools import zip_longest

from ..._arithmetic.finite.factors import cheap_factors, without_common_factor
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.finite.polynomials import degrees, with_unknown
from ..._arithmetic.finite.tables import Term
from ..._arithmetic.numbers.numbers import ZERO
from ..._base.options import require_within
from ..._geometry.exponents import Exponent
from ..._geometry.order import MonomialOrder
from ..elimination.squarefree import squarefree_parts
from ..elimination.zero_test import is_zero
from ..graph.nodes import RationalSeries, constant, finite
from ..graph.over_series import Polynomial, evaluate, split_first_variable
from ..graph.ring_operations import scale, subtract
from ..graph.series import Series
from ..leading.powers import divide
from ..leading.terms import leading_term
from .newton_puiseux import Solution, count_smaller_roots, has_cluster, solutions

# Factoring only saves work later; past this degree it may cost more than it saves.
_FACTOR_UP_TO_DEGREE = 400


def trimmed(polynomial: Polynomial) -> Polynomial:
    """Drop the coefficients that are zero."""
    return {k: c.simplest() for k, c in sorted(polynomial.items()) if not is_zero(c)}


def _factors(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """Split a trimmed polynomial as far as that is cheap. The factors may share roots."""
    order, lowest = polynomial[max(polynomial)].order, min(polynomial)
    found: list[tuple[Polynomial, int]] = [({1: constant(order, 1)}, lowest)] if lowest else []
    polynomial = {k - lowest: c for k, c in polynomial.items()}
    require_within("max_degree", max(polynomial))
    fractions = {k: c.fraction for k, c in polynomial.items() if isinstance(c, RationalSeries)}
    if max(polynomial) == 0:
        return found
    if len(fractions) < len(polynomial) and has_cluster(polynomial):
        return found + squarefree_parts(polynomial)
    if len(fractions) < len(polynomial) or max(polynomial) == 1:
        return [*found, (polynomial, 1)]

    common = FiniteSeries.one(order.dimension)
    for fraction in fractions.values():
        if not fraction.is_finite():
            common *= without_common_factor([common, fraction.denominator])[1]
    cofactors = {
        k: without_common_factor([common, f.denominator])[0]
        for k, f in fractions.items()
        if len(common) > 1
    }
    whole = with_unknown(
        {k: f.numerator * cofactors[k] if cofactors else f.numerator for k, f in fractions.items()}
    )
    parts = cheap_factors(whole, up_to_degree=_FACTOR_UP_TO_DEGREE)
    return found + [
        (split_first_variable(order, part), k) for part, k in parts if degrees(part)[0] > 0
    ]


def _solve(factor: Polynomial, below: Exponent | None) -> list[Solution]:
    if max(factor) > 1:
        return solutions(factor, below=below)
    if below is not None and not count_smaller_roots(factor, below):
        return []
    root = divide(scale(factor[0], -1), factor[1]) if 0 in factor else constant(factor[1].order, 0)
    leading = leading_term(root)
    return [Solution(root, 1, () if leading is None else (leading,))]


def _compare_terms(order: MonomialOrder, a: Term | None, b: Term | None) -> int:
    """Return the sign of the leading coefficient of ``a - b``, where ``None`` is zero."""
    if a is not None and b is not None and a[0] == b[0]:
        return a[1].compare(b[1])
    if a is not None and (b is None or order.precedes(a[0], b[0])):
        return a[1].compare(ZERO)
    return 0 if b is None else ZERO.compare(b[1])


def compare_solutions(first: tuple[Solution, int], second: tuple[Solution, int]) -> int:
    """Order two solutions, each given with the number of its factor."""
    (a, a_factor), (b, b_factor) = first, second
    order = a.root.order
    if not a.path or not b.path:
        return len(b.path[:1]) - len(a.path[:1])
    sign = order.compare(a.path[0][0], b.path[0][0]) or a.path[0][1].compare(b.path[0][1])
    if sign:
        return sign
    if a_factor == b_factor:
        return next(
            filter(None, (_compare_terms(order, s, t) for s, t in zip_longest(a.path, b.path)))
        )
    return _compare_terms(order, leading_term(subtract(a.root, b.root)), None)


def roots(polynomial: Polynomial, below: Exponent | None = None) -> list[tuple[Series, int]]:
    """
    Return the roots of a trimmed polynomial with their multiplicities, the dominant ones first.

    Among those with one leading exponent, f is before g if ``g - f`` leads with a coefficient that
    has a positive real part, or a zero real part and a positive imaginary part.
    """
    tagged = [
        (solution._replace(multiplicity=power * solution.multiplicity), number)
        for number, (factor, power) in enumerate(_factors(polynomial))
        for solution in _solve(factor, below)
    ]
    tagged.sort(key=cmp_to_key(compare_solutions))
    merged: list[tuple[Series, int]] = []
    for previous, current in zip([None, *tagged], tagged, strict=False):
        root, multiplicity = current[0].root, current[0].multiplicity
        if (
            previous is not None
            and previous[1] != current[1]
            and compare_solutions(previous, current) == 0
        ):
            root, multiplicity = merged[-1][0], merged.pop()[1] + multiplicity
        merged.append((root, multiplicity))
    return merged


def roots_beginning_with(polynomial: Polynomial, start: FiniteSeries) -> list[Series]:
    """Return the distinct roots that begin with ``start``, or just it if it is a root."""
    order = polynomial[max(polynomial)].order
    beginning = finite(order, start)
    if is_zero(evaluate(polynomial, beginning)):
        return [beginning]
    distinct: list[Series] = []
    for factor, _ in _factors(polynomial):
        found = [solution.root for solution in solutions(factor, start)]
        distinct += [r for r in found if not any(is_zero(subtract(r, other)) for other in distinct)]
    return distinct
