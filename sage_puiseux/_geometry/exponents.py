"""Exponent vectors, as plain tuples."""

from collections.abc import Iterable, Sequence
from math import gcd, lcm
from operator import add, mul, sub

from sage.rings.rational import Rational

from .._base.aliases import Real

Exponent = tuple[Rational, ...]
IntegerVector = tuple[int, ...]


def origin(dimension: int) -> Exponent:
    return (Rational(0),) * dimension


def unit_vectors(dimension: int) -> tuple[IntegerVector, ...]:
    return tuple(tuple(int(i == j) for j in range(dimension)) for i in range(dimension))


def plus(a: Sequence[Real], b: Sequence[Real]) -> Exponent:
    return tuple(map(add, a, b))


def minus(a: Sequence[Real], b: Sequence[Real]) -> Exponent:
    return tuple(map(sub, a, b))


def times(factor: Real, a: Sequence[Real]) -> Exponent:
    return tuple(factor * entry for entry in a)


def dot(a: Sequence[Real], b: Sequence[Real]) -> Real:
    return sum(map(mul, a, b))


def common_denominator(entries: Iterable[Rational]) -> int:
    return lcm(*(int(entry.denominator()) for entry in entries))


def cleared(a: Exponent) -> tuple[IntegerVector, int]:
    """Return the integer vector and the least denominator whose quotient is ``a``."""
    denominator = common_denominator(a)
    return tuple(int(entry * denominator) for entry in a), denominator


def primitive(a: Sequence[int]) -> IntegerVector:
    content = gcd(*a) or 1
    return tuple(entry // content for entry in a)


def direction(a: Exponent) -> IntegerVector:
    """Return the shortest integer vector that points the way ``a`` does."""
    return primitive(cleared(a)[0])
