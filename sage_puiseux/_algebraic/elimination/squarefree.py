"""Common and repeated factors of polynomials whose coefficients involve roots."""

from functools import partial

from ..._arithmetic.finite.factors import without_common_factor
from ..._arithmetic.finite.polynomials import Univariate
from ..graph.over_series import Polynomial
from .normal_form import cleared_of_denominators
from .tower import Tower
from .zero_test import gcd, pseudo_divide, vanishes


def _in_one_tower(a: Polynomial, b: Polynomial) -> tuple[Tower, Univariate, Univariate]:
    relations = [cleared_of_denominators(a), cleared_of_denominators(b)]
    tower = relations[0].tower.joined(relations[1].tower)
    first, second = (
        {k: tower.reduce(tower.rename(c, lower)) for k, c in parts.items()}
        for lower, parts in relations
    )
    return tower, first, second


def _quotient(tower: Tower, a: Univariate, b: Univariate) -> Univariate:
    parts = {k: c for k, c in pseudo_divide(tower, a, b)[0].items() if not vanishes(tower, c)}
    return dict(zip(parts, without_common_factor(list(parts.values())), strict=True))


def common_factor(a: Polynomial, b: Polynomial) -> Polynomial:
    """Return a greatest common divisor of two trimmed polynomials that are not zero."""
    tower, first, second = _in_one_tower(a, b)
    return {k: tower.evaluate(c) for k, c in gcd(tower, first, second).items()}


def without_roots_of(a: Polynomial, b: Polynomial) -> Polynomial:
    """Return the greatest factor of ``a`` that is coprime to ``b``. Both are trimmed, not zero."""
    tower, whole, other = _in_one_tower(a, b)
    rest = whole
    while max(common := gcd(tower, rest, other)) > 0:
        rest = _quotient(tower, rest, common)
    return a if rest is whole else {k: tower.evaluate(rest[k]) for k in sorted(rest)}


def squarefree_parts(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """Return coprime squarefree factors with their multiplicities, by Musser's algorithm."""
    tower, whole = cleared_of_denominators(polynomial)
    quotient = partial(_quotient, tower)
    repeated = gcd(tower, whole, {k - 1: c.scaled(k) for k, c in whole.items() if k})
    if max(repeated) == 0:
        return [(polynomial, 1)]
    found: list[tuple[Polynomial, int]] = []
    remaining, multiplicity = quotient(whole, repeated), 1
    while max(remaining) > 0:
        higher = gcd(tower, remaining, repeated)
        if max(higher) < max(remaining):
            factor = quotient(remaining, higher)
            found.append(({k: tower.evaluate(factor[k]) for k in sorted(factor)}, multiplicity))
        remaining, repeated, multiplicity = higher, quotient(repeated, higher), multiplicity + 1
    return found
