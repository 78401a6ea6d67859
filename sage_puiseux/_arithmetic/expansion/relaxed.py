"""
A root one slice at a time, each from products of earlier slices.

That takes quadratically many products, but none of them makes a term that is thrown away. In n
variables, a truncated product of Newton's iteration keeps as little as one term in 4^n, and packing
fills one place in (n - 1)!.
"""

from collections.abc import Mapping
from math import gcd, log2

from sage.rings.rational import Rational

from ..._base.progress import progress
from ..._geometry.exponents import IntegerVector, plus, times
from ..finite.finite_series import FiniteSeries, aligned
from ..flint import guarded
from ..flint.conversions import MPoly
from ..flint.sizes import Size, size_of
from ..numbers.fields import Field
from .graded import most_slices, slices_of

Slices = dict[int, MPoly]
"""The non-zero ones by their grade, which they lack as a variable."""

_SMALL_PRODUCT, _SMALL_SLICE = 4 * 10**6, 2**16


class _Powers:
    """The slices of a series' powers. Those of one grade need no later slice of the series."""

    def __init__(self, field: Field, zero: MPoly) -> None:
        self._field, self._zero = field, zero
        self.root: Slices = {}
        self._found: dict[tuple[int, int], MPoly] = {}
        self.is_small = True

    def product(self, a: MPoly, b: MPoly) -> MPoly:
        return (
            a * b if self.is_small and len(a) * len(b) < _SMALL_PRODUCT else guarded.product(a, b)
        )

    def slice(self, power: int, grade: int) -> MPoly:
        if power == 1:
            return self.root.get(grade, self._zero)
        if (power, grade) not in self._found:
            self._found[power, grade] = self._field.reduce(self._convolution(power, grade))
        return self._found[power, grade]

    def _convolution(self, power: int, grade: int) -> MPoly:
        total = self._zero
        if power % 2:
            for low, factor in self.root.items():
                if low <= grade:
                    total = total + self.product(factor, self.slice(power - 1, grade - low))
            return total
        half = power // 2
        for low in self.root if half == 1 else range(grade):
            if 2 * low < grade and (factor := self.slice(half, low)):
                total = total + self.product(factor, self.slice(half, grade - low))
        if grade % 2:
            return 2 * total
        middle = self.slice(half, grade // 2)
        return 2 * total + self.product(middle, middle)


def _require_fits(root: Slices, level: int, end: int) -> None:
    """Extrapolate from below: slices widen like a power of the level, and their bits linearly."""
    terms, bits = size_of(root[level])
    earlier = max((len(p) for k, p in root.items() if 2 * k <= level + 1), default=terms)
    power = max(0.0, log2(terms / earlier))
    Size(int(terms * (end / level) ** power * (end - level) / (power + 1)), bits).require()


def relaxed_root(equation: Mapping[int, FiniteSeries], target: Rational) -> FiniteSeries | None:
    """
    Return the root near ``-equation[0]``, or ``None`` if its slices are too many for this method.

    That coefficient starts at grade 0, the next with 1, and all other terms have positive grades.
    """
    powers = [k for k, c in equation.items() if c]
    parts = dict(zip(powers, aligned([equation[k] for k in powers]), strict=True))
    seed, context = parts[0], parts[0].polynomial.context()
    step = gcd(*(g for c in parts.values() for g in (c.shift[0], *_grade_steps(c.polynomial))))
    end = -(-int((target * seed.scale[0]).ceil()) // (step or 1))
    if not step or end > most_slices(list(parts.values())):
        return None

    # The root over the seed's monomial, with the grade times a shear added to its exponents, has
    # none that is negative.
    offsets = {k: plus(c.shift, times(k - 1, seed.shift))[1:] for k, c in parts.items()}
    shear = [max(0, -min(column)) for column in zip(*offsets.values(), strict=True)]

    def monomial(grade: int, exponent: IntegerVector) -> MPoly:
        return context.term(exp_vec=[grade, *exponent, *[0] * seed.field.rank])

    terms = []
    for k, c in parts.items():
        for grade, part in slices_of(c).items():
            exponent = plus(offsets[k], times(grade // step, shear))
            if grade or k != 1:
                terms.append(
                    (k, grade // step, part * monomial(0, exponent) if any(exponent) else part)
                )

    found, zero = _Powers(seed.field, context.constant(0)), context.constant(0)
    found.is_small = all(size_of(c.polynomial).bits < _SMALL_SLICE for c in parts.values())
    for level in progress(range(end), "slices"):
        total = zero
        for k, lag, factor in terms:
            if k and lag <= level:
                total = total - found.product(factor, found.slice(k, level - lag))
            elif lag == level:
                total = total - factor
        if total := seed.field.reduce(total):
            found.root[level] = total
            if level and (len(total) > 100 or not found.is_small):
                _require_fits(found.root, level, end)
    total = zero
    for level, part in found.root.items():
        total = total + part * monomial(level * step, times(end - level, shear))
    shift = (0, *plus(seed.shift[1:], times(-end, shear)))
    return FiniteSeries(seed.field, seed.scale, shift, total)


def _grade_steps(polynomial: MPoly) -> tuple[int, int]:
    strides, lowest = polynomial.deflation_index()
    return int(strides[0]), int(lowest[0])
