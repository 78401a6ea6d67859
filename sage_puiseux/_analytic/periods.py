"""A series with exponents in one residue class, by a core with fewer singularities."""

from typing import NamedTuple

from flint import acb, ctx, fmpq
from sage.arith.misc import gcd
from sage.rings.rational import Rational

from .._algebraic.graph.series import Series
from .._arithmetic.numbers.complex_roots import Ball
from .._arithmetic.numbers.number_roots import enclosed_root
from .._arithmetic.numbers.numbers import Number
from .._arithmetic.numbers.simple_fields import GENERATOR
from .._base.options import require_within
from .._interface.basics.classes import SeriesElement
from .continuation.curve import ball_of_number

_TELLING_TERMS = 8


class Periodic(NamedTuple):
    """This is f for ``f(x^denominator) = x^offset*core(x^period)``."""

    core: Series
    denominator: int = 1
    period: int = 1
    offset: int = 0


class _Record:
    periodic: Periodic | None = None


def _find(f: SeriesElement) -> Periodic:
    """The first terms suggest a step, and the ramification that it leaves gives the true one."""
    index, x = int(f.ramification_index()), f.parent().gen()
    exponents = [exponent for (exponent,), _ in f.terms(_TELLING_TERMS)]
    step = gcd([e - exponents[0] for e in exponents]) or Rational((1, index))
    if step * index > 1:
        step /= (f / x ** exponents[0])(x ** (1 / step)).ramification_index()
    if step == 1 == index:
        return Periodic(f._series)
    start = exponents[0] - step * (exponents[0] / step).floor()
    core = (f / x**start)(x ** (1 / step))
    return Periodic(core._series, index, int(step * index), int(start * index))


def as_periodic(f: SeriesElement) -> Periodic:
    record = f._series.record(_Record)
    record.periodic = record.periodic or _find(f)
    return record.periodic


def all_roots(number: Number, index: int) -> list[Number]:
    """Each lies in a field of its own. The principal one comes first."""
    if index == 1:
        return [number]
    require_within("max_degree", index)
    polynomial = number.minimal_polynomial(GENERATOR**index)

    def root(turns: int) -> Number:
        def enclosure(bits: int) -> Ball:
            with ctx.workprec(bits):
                turn = acb(fmpq(2 * turns, index)).exp_pi_i()
                return ball_of_number(number, bits).root(index) * turn

        return enclosed_root(polynomial, enclosure)

    return list(map(root, range(index)))
