"""
Exponent vectors, as plain tuples.

An exponent has Sage's rationals as entries, while rays, gradings and other linear forms have
Python's integers. These functions run in inner loops, so they use ``map`` and check no lengths.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import repeat
from math import gcd, lcm
from operator import add, floordiv, methodcaller, mul, sub

from sage.rings.rational import Rational

from .._base.aliases import Real

Exponent = tuple[Rational, ...]
IntegerVector = tuple[int, ...]
Column = list[int]
"""One entry of many integer vectors."""
_denominator = methodcaller("denominator")


@cache
def origin(dimension: int) -> Exponent:
    return (Rational(0),) * dimension


@cache
def unit_vectors(dimension: int) -> tuple[IntegerVector, ...]:
    return tuple(tuple(int(i == j) for j in range(dimension)) for i in range(dimension))


def plus(a: Iterable[Real], b: Sequence[Real]) -> Exponent:
    return tuple(map(add, a, b))


def minus(a: Sequence[Real], b: Sequence[Real]) -> Exponent:
    return tuple(map(sub, a, b))


def times(factor: Real, a: Sequence[Real]) -> Exponent:
    return tuple(map(mul, repeat(factor), a))


def dot(a: Sequence[Real], b: Sequence[Real]) -> Real:
    return sum(map(mul, a, b))


def common_denominator(entries: Iterable[Rational]) -> int:
    return lcm(*map(_denominator, entries))


def cleared(a: Exponent) -> tuple[IntegerVector, int]:
    """Return the integer vector and the least denominator whose quotient is ``a``."""
    denominator = common_denominator(a)
    return tuple(map(int, a if denominator == 1 else times(denominator, a))), denominator


def primitive(a: Sequence[int]) -> IntegerVector:
    """Divide an integer vector by the greatest common divisor of its entries."""
    content = gcd(*a) or 1
    return tuple(a if content == 1 else map(floordiv, a, repeat(content)))


def direction(a: Exponent) -> IntegerVector:
    """Return the shortest integer vector in the direction of ``a``."""
    return primitive(cleared(a)[0])


def rounded(a: IntegerVector, size: int) -> IntegerVector:
    """Scale a non-zero vector so that its largest entry is ``size`` in modulus, and round it."""
    largest = max(map(abs, a))
    return tuple((2 * size * entry + largest) // (2 * largest) for entry in a)


def combination(columns: Sequence[Column], form: Sequence[int], constant: int = 0) -> Column:
    """Return the values of an affine form on many vectors. The result may be one of the columns."""
    # The sum is a chain of lazy maps, with no pass for a factor of 0 and no product for 1 or -1.
    total: Iterable[int] | None = repeat(constant, len(columns[0])) if constant else None
    for column, factor in zip(columns, form, strict=False):
        if factor == -1 and total is not None:
            total = map(sub, total, column)
        elif factor:
            part = column if factor == 1 else map(mul, column, repeat(factor))
            total = part if total is None else map(add, total, part)
    return total if isinstance(total, list) else list(total or repeat(0, len(columns[0])))
