"""
The truncated solution of a fixed-point system u = F(u) of graded series.

This one algorithm expands rational functions, inverses, radicals, simple roots of polynomials and
solutions of systems. :mod:`.graded` defines graded series and their slices.

ALGORITHM:

Divide the unknowns by a monomial of the least grade that occurs in F(0). Then F(0) starts at grade
0, and all other coefficients of F have positive grades. The grades are the multiples of one step,
and the *level* of a slice is the number of steps in its grade. So the slice of u at one level is a
sum of products of slices at lower levels, and the solution is found level by level. Each monomial
in the unknowns is the product of two smaller ones, and gets its slice right after the unknowns.
Newton's iteration would instead invert a matrix of series, at the cube of the number of unknowns.

The products are *online*, or *relaxed*: a slice of the product is needed before the next slices of
the factors are known. Multiplying slice by slice makes no term that is thrown away, which is best
in many variables, but takes quadratically many products. So the levels are cut into halves,
quarters and so on, down to blocks of ``_BLOCK`` levels. Once a left half is known, all that it
contributes to the right half beside it is one product of polynomials, for which FLINT has fast
algorithms. This costs a logarithm more than one product of the whole series.

Only slices that are not zero are stored, and a half that has received no contribution is skipped.
So a gap in the series, as before x^(10^9), costs the logarithm of its length.

REFERENCES:

- M. J. Fischer and L. J. Stockmeyer, *Fast on-line integer multiplication*, 1974.
- J. van der Hoeven, *Relax, but don't be too lazy*, 2002.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import gcd, lcm, log2
from operator import mul
from typing import NamedTuple

from flint import fmpq, fmpz, fmpz_poly
from sage.rings.rational import Rational

from .._base.options import progress
from .._geometry.exponents import IntegerVector, combination, minus, plus, times
from . import guarded
from .finite_series import FiniteSeries, Table, aligned
from .flint_polynomials import MPoly
from .graded import from_slices, least_grade, most_slices, multiply, slices_of, truncated
from .kronecker import Lattice
from .number_fields import RATIONALS
from .sizes import Size, height, size_of
from .slice_polynomials import Slice

GradedEquation = Mapping[IntegerVector, FiniteSeries]
"""The right side of one equation: the graded coefficient of each monomial in the unknowns."""
Slices = dict[int, Slice]
"""The slices that are not zero, by rising level."""

# Within a block of so many levels, a power of two, products go slice by slice. Shorter blocks make
# fewer such products, but more conversions to and from long polynomials.
_BLOCK = 32
# Two runs of slices are multiplied at once if that replaces so many products for each level.
_FEW_SLICES = 8
# Scaling to integers saves a gcd in each operation, but may lengthen the numbers by so many bits.
_MOST_SCALING_BITS = 2**15
# A product of slices skips the size guard, which costs more than a small product does, if it has
# fewer pairs of terms than this and the system's coefficients have fewer bits than this.
_SMALL_PRODUCT, _SMALL_HEIGHT = 4 * 10**6, 2**16
# Fewer terms say too little about the size of the solution.
_FIRST_CHECK = 64


class _Term(NamedTuple):
    """A coefficient times the monomial with these ``powers``, in the equation of one unknown."""

    unknown: int
    powers: IntegerVector
    coefficient: Slices


class _NotIntegral(Exception):
    """The slices of a system cannot be integers."""


class _Polynomials:
    """
    The system with slices as FLINT's polynomials, and their arithmetic.

    The unknowns are divided by the monomial ``corner``. As FLINT has no negative exponents, the
    slice at level n is also multiplied by the monomial ``n*shear``. That respects products.
    """

    def __init__(self, equations: Sequence[GradedEquation], precision: Rational) -> None:
        keys = [(i, powers) for i, each in enumerate(equations) for powers in each if each[powers]]
        coefficients = aligned([equations[i][powers] for i, powers in keys])
        constants = [c for (_, powers), c in zip(keys, coefficients, strict=True) if not any(powers)]
        self.field, self.scale = constants[0].field, constants[0].scale
        self._ring = constants[0].polynomial.context()
        self.zero = self._ring.constant(0)
        self.has_small_height = all(height(c.polynomial) < _SMALL_HEIGHT for c in coefficients)
        self._coefficients = coefficients

        lowest = int(min(map(least_grade, constants)) * self.scale[0])
        _, *shifts = zip(*(c.shift for c in constants), strict=True)
        self._corner = (lowest, *map(min, shifts))
        reach = int((precision * self.scale[0]).ceil()) - lowest

        # Dividing the unknowns by the corner multiplies a coefficient of degree k by its power
        # k - 1. From here on, the slices of a coefficient lack the monomial of its ``shift``.
        parts = []
        for (i, powers), c in zip(keys, coefficients, strict=True):
            shift = plus(c.shift, times(sum(powers) - 1, self._corner))
            moved = FiniteSeries(self.field, self.scale, shift, c.polynomial)
            if slices := slices_of(truncated(moved, Rational((reach, self.scale[0])))):
                parts.append((i, powers, shift[1:], slices))
        self._step = gcd(*(grade for *_, slices in parts for grade in slices)) or reach
        self.end = -(-reach // self._step)

        self._shear = [0] * len(shifts)
        for *_, shift, slices in parts:
            if first := min(slices) // self._step:
                self._shear = [max(s, -(e // first)) for s, e in zip(self._shear, shift, strict=True)]
        self.terms = [
            _Term(i, powers, self._by_level(slices, shift)) for i, powers, shift, slices in parts
        ]

    def _by_level(self, slices: Slices, shift: IntegerVector) -> Slices:
        found = {}
        for grade, part in slices.items():
            level = grade // self._step
            found[level] = self._moved(part, plus(shift, times(level, self._shear)))
        return found

    def _moved(self, part: MPoly, exponent: IntegerVector) -> MPoly:
        if not any(exponent):
            return part
        return part * self._ring.term(exp_vec=[0, *exponent, *[0] * self.field.rank])

    def series(self, slices: Slices) -> FiniteSeries:
        """Return the unknown that has these slices, with the corner and without the shear."""
        last = max(slices, default=0)
        by_grade = {
            level * self._step: self._moved(part, times(last - level, self._shear))
            for level, part in slices.items()
        }
        shift = minus(self._corner, (0, *times(last, self._shear)))
        return FiniteSeries(self.field, self.scale, shift, from_slices(by_grade, self.zero))

    def line(self) -> tuple[IntegerVector, IntegerVector]:
        """
        Return the point of the solution at level 0, and what each level adds to it.

        Raise ``_NotIntegral`` unless each slice is a rational multiple of that one monomial.
        """
        parts = [(sum(t.powers), *item) for t in self.terms for item in t.coefficient.items()]
        if self.field.rank or any(len(part) > 1 for *_, part in parts):
            raise _NotIntegral
        points = [(k, (n, *map(int, part.monomial(0)[1:]))) for k, n, part in parts]
        start = next(point for _, point in points if not point[0])
        lattice = Lattice([plus(p, times(k - 1, start)) for k, p in points])
        if lattice.offsets:
            raise _NotIntegral
        direction = (self._step, *minus(lattice.basis[0][1:], self._shear))
        return plus(self._corner, start), direction

    def product(self, a: MPoly, b: MPoly) -> MPoly:
        if self.has_small_height and len(a) * len(b) < _SMALL_PRODUCT:
            return a * b
        return guarded.product(a, b)

    def long_product(self, a: Slices, b: Slices, low: int, high: int) -> Slices | None:
        """Return the slices of a product from ``low`` to before ``high``, if that is quick."""
        if min(len(a), len(b), high - low) <= most_slices(self._coefficients) // 2:
            return None
        scale, shift = (1,) * len(self.scale), (0,) * len(self.scale)
        first, second = (
            FiniteSeries(self.field, scale, shift, from_slices(each, self.zero)) for each in (a, b)
        )
        whole = multiply(first, second, Rational(high))
        wanted = whole - truncated(whole, Rational(low))
        return slices_of(first.with_polynomial(wanted.reframed(self.field, scale, shift)))

    def reduce(self, part: MPoly) -> MPoly:
        return self.field.reduce(part)

    length = staticmethod(len)
    size = staticmethod(size_of)


class _Integers:
    """
    The same system with integers as slices, which are ten times as quick as polynomials.

    This needs rational coefficients, and exponents on one line. The slice of an unknown at level n
    is then one term, at the point ``start + n*direction``. Its coefficient is stored times
    ``unit*growth^n``, and those two numbers are chosen to clear all denominators of the system.
    """

    zero = fmpz(0)
    product = staticmethod(mul)

    def __init__(self, system: _Polynomials) -> None:
        """Raise ``_NotIntegral`` if the system does not allow this."""
        self._scale, self.end = system.scale, system.end
        self.has_small_height = system.has_small_height
        self._start, self._direction = system.line()
        values = [
            (level, sum(term.powers), part.leading_coefficient())
            for term in system.terms
            for level, part in term.coefficient.items()
        ]
        self._unit = lcm(*(int(value.q) for level, _, value in values if not level))
        self._growth = fmpz(1)
        for level, degree, value in sorted(values):
            missing = (value * self._factor(degree, level)).q
            self._growth *= missing
            # A denominator that first occurs far out would be charged to every level.
            is_late = missing > 1 and level > _BLOCK
            if is_late or (self._growth - 1).bit_length() * self.end > _MOST_SCALING_BITS:
                raise _NotIntegral
        self.terms = [term._replace(coefficient=self._scaled(term)) for term in system.terms]

    def _factor(self, degree: int, level: int) -> fmpq:
        """Return what the scaling does to a coefficient of a monomial of this degree."""
        growth = self._growth**level if self._growth > 1 else 1
        return growth * fmpq(self._unit) ** (1 - degree)

    def _scaled(self, term: _Term) -> Slices:
        return {
            level: (part.leading_coefficient() * self._factor(sum(term.powers), level)).p
            for level, part in term.coefficient.items()
        }

    def series(self, slices: Slices) -> FiniteSeries:
        """Return the unknown that has these slices."""
        levels, values = list(slices), list(slices.values())
        is_integral = self._unit == self._growth == 1
        if not is_integral:
            values = [value / self._factor(0, level) for level, value in slices.items()]
        line = zip(self._start, self._direction, strict=True)
        columns = [combination([levels], [slope], start) for start, slope in line]
        return FiniteSeries.from_table(Table(RATIONALS, self._scale, columns, values, is_integral))

    def long_product(self, a: Slices, b: Slices, low: int, high: int) -> Slices | None:
        """Return the slices of a product from ``low`` to before ``high``, if that is quick."""
        ranges = [range(min(each), max(each) + 1) for each in (a, b)]
        if len(a) * len(b) < _FEW_SLICES * sum(r.stop - r.start for r in ranges):
            return None
        first = fmpz_poly([a.get(level, 0) for level in ranges[0]])
        second = fmpz_poly([b.get(level, 0) for level in ranges[1]])
        start = ranges[0].start + ranges[1].start
        low = max(low, start)
        whole = first.mul_low(second, min(high - start, first.length() + second.length()))
        return dict(enumerate(whole.right_shift(low - start).coeffs(), start=low))

    def reduce(self, part: fmpz) -> fmpz:
        return part

    def length(self, part: fmpz) -> int:
        return 1

    def size(self, part: fmpz) -> Size:
        return Size(1, part.bit_length())


_Arithmetic = _Polynomials | _Integers


class _Stream:
    """A series whose slices are found in the order of their levels, up to before ``end``."""

    def __init__(self, arithmetic: _Arithmetic, slices: Slices, end: int) -> None:
        self.arithmetic, self.end = arithmetic, end
        self.slices, self.levels = slices, list(slices)
        self.partial_sums: Slices = {}
        """For each level to come, what the blocks before the current one contribute to it."""

    def between(self, low: int, high: int) -> list[int]:
        """Return the levels of the known slices from ``low`` to before ``high``."""
        return self.levels[bisect_left(self.levels, low) : bisect_left(self.levels, high)]

    def convolution(self, other: "_Stream", level: int, last: int) -> Slice:
        """Return the sum of ``self[level - j]*other[j]`` for ``j <= last``."""
        ours, product, total = self.slices, self.arithmetic.product, self.arithmetic.zero
        for j, factor in other.slices.items():
            if j > last:
                break
            if level - j in ours:
                total += product(ours[level - j], factor)
        return total

    def add_product(self, a: "_Stream", b: "_Stream", half: range, multiple: int = 1) -> None:
        """Add what the slices of ``a`` in a left half, times ``b``, give to the right half."""
        low, high = half.stop, min(2 * half.stop - half.start, self.end)
        # Leave out the slices that have no partner with which to reach the right half.
        theirs = b.between(0, high - half.start)
        if not theirs or high <= low:
            return
        ours = a.between(max(half.start, low - theirs[-1]), min(low, high - theirs[0]))
        if not ours:
            return
        first = {i: a.slices[i] for i in ours}
        second = {j: b.slices[j] for j in b.between(low - ours[-1], high - ours[0])}
        found = self.arithmetic.long_product(first, second, low, high) if second else {}
        if found is None:
            found, product = {}, self.arithmetic.product
            for i, factor in first.items():
                for j in b.between(low - i, high - i):
                    term = product(factor, second[j])
                    found[i + j] = found[i + j] + term if i + j in found else term
        sums = self.partial_sums
        for level, part in found.items():
            if part:
                part = part if multiple == 1 else multiple * part
                sums[level] = sums[level] + part if level in sums else part

    def store(self, level: int, rest: Slice) -> None:
        """Complete a slice with ``rest``, which is what the current block contributes."""
        if level in self.partial_sums:
            rest += self.partial_sums.pop(level)
        if rest and (rest := self.arithmetic.reduce(rest)):
            self.slices[level] = rest
            self.levels.append(level)


class _Unknown(_Stream):
    """A sum of monomials times coefficients, which are known and have no slice at level 0."""

    def __init__(self, arithmetic: _Arithmetic) -> None:
        super().__init__(arithmetic, {}, arithmetic.end)
        self.terms: list[tuple[_Stream, _Stream]] = []

    def finish(self, level: int, start: int) -> None:
        """Find the slice at a level of the block that begins at ``start``."""
        total = self.arithmetic.zero
        for monomial, coefficient in self.terms:
            total += monomial.convolution(coefficient, level, level - start)
        self.store(level, total)

    def look_ahead(self, half: range) -> None:
        for monomial, coefficient in self.terms:
            self.add_product(monomial, coefficient, half)


class _Product(_Stream):
    """The product of two streams. A pair of slices counts with the block of the later one."""

    def __init__(self, a: _Stream, b: _Stream) -> None:
        super().__init__(a.arithmetic, {}, 0)
        self.a, self.b = a, b

    def finish(self, level: int, start: int) -> None:
        """Find the slice at a level of the block that begins at ``start``."""
        a, b, last = self.a, self.b, min(level - start, (level - 1) // 2)
        total = a.convolution(b, level, last)
        total += total if a is b else b.convolution(a, level, last)
        middle, is_odd = divmod(level, 2)
        if not start and not is_odd and middle in a.slices and middle in b.slices:
            total += self.arithmetic.product(a.slices[middle], b.slices[middle])
        self.store(level, total)

    def look_ahead(self, half: range) -> None:
        if not half.start:
            # Both slices of a pair lie in this half, so one product has all pairs.
            self.add_product(self.a, self.b, half)
        elif self.a is self.b:
            self.add_product(self.a, self.a, half, 2)
        else:
            self.add_product(self.a, self.b, half)
            self.add_product(self.b, self.a, half)


class _Solver:
    """The unknowns and the monomials of a system, and the order in which they get their slices."""

    def __init__(self, arithmetic: _Arithmetic, count: int) -> None:
        self._arithmetic, self._end = arithmetic, arithmetic.end
        self._unknowns = [_Unknown(arithmetic) for _ in range(count)]
        # A product comes after its factors.
        self._streams: dict[IntegerVector, _Unknown | _Product] = {
            tuple(int(i == j) for j in range(count)): unknown
            for i, unknown in enumerate(self._unknowns)
        }
        for i, powers, slices in arithmetic.terms:
            if any(powers):
                monomial = self._monomial(powers, self._end - min(slices))
                self._unknowns[i].terms.append((monomial, _Stream(arithmetic, slices, self._end)))
            else:
                self._unknowns[i].partial_sums = dict(slices)

    def _monomial(self, powers: IntegerVector, end: int) -> _Stream:
        """Return the stream of a monomial, and see to it that it goes on to ``end``."""
        if powers not in self._streams or self._streams[powers].end < end:
            # Split off an unknown with an odd power, or else take the square root.
            odd = next((i for i, k in enumerate(powers) if k % 2), None)
            part = tuple(k // 2 if odd is None else int(i == odd) for i, k in enumerate(powers))
            factors = self._monomial(part, end), self._monomial(minus(powers, part), end)
            self._streams.setdefault(powers, _Product(*factors)).end = end
        return self._streams[powers]

    def _levels(self) -> Iterator[tuple[int, int]]:
        """
        Yield the levels that may have a term, each with the start of its block.

        With ``size`` the greatest power of two in ``start``, the ``size`` levels before ``start``
        are a left half, and as many from ``start`` on are its right half.
        """
        streams, start = self._streams.values(), 0
        while start < self._end:
            size = start & -start
            for stream in streams if start else ():
                stream.look_ahead(range(start - size, start))
            # The right half now has all that earlier levels give it, so it is zero before this.
            first = min(min(stream.partial_sums, default=self._end) for stream in streams)
            if first < start + _BLOCK:
                for level in range(first, min(start + _BLOCK, self._end)):
                    yield level, start
                start += _BLOCK
            else:
                start = min(first - first % _BLOCK, start + size)

    def solution(self) -> list[FiniteSeries]:
        length, terms = self._arithmetic.length, 0
        next_check = _FIRST_CHECK * len(self._unknowns) if self._arithmetic.has_small_height else 4
        for level, start in progress(self._levels(), "slices"):
            for stream in self._streams.values():
                if level < stream.end:
                    stream.finish(level, start)
            terms += sum(length(u.slices[level]) for u in self._unknowns if level in u.slices)
            if terms >= next_check:
                self._require_fits(level + 1)
                next_check = 2 * terms
        return [self._arithmetic.series(unknown.slices) for unknown in self._unknowns]

    def _require_fits(self, known: int) -> None:
        """
        Refuse a solution that is bound to pass the size limits, once so many levels are known.

        Its terms and its bits grow like powers of the level. The exponents are taken from the
        slower of the last two doublings, so that one burst of terms after a gap misleads nobody.
        """
        terms, bits = [0, 0, 0], [0, 0, 0]
        for unknown in self._unknowns:
            for level, part in unknown.slices.items():
                size = self._arithmetic.size(part)
                for k in range(3):
                    if level << k < known:
                        terms[k] += size.terms
                        bits[k] += size.terms * size.bits

        def final(totals: list[int]) -> int:
            whole, half, quarter = (max(total, 1) for total in totals)
            power = log2(min(whole / half, half / quarter))
            return whole * int(2 ** min(power * (log2(self._end) - log2(known)) + 10, 500)) >> 10

        Size(final(terms), final(bits) // final(terms)).require()


def small_solution(equations: Sequence[GradedEquation], precision: Rational) -> list[FiniteSeries]:
    """
    Return the solution of ``u[i] = equations[i](u)`` that starts as the constant terms do.

    Let v be the least grade of those. With unknowns of grade v, all other terms of the equations
    must have grades above v.
    """
    constants = [c for each in equations for powers, c in each.items() if c and not any(powers)]
    if all(least_grade(c) >= precision for c in constants):
        variables = next(c.variables for each in equations for c in each.values())
        return [FiniteSeries.zero(variables)] * len(equations)
    system = _Polynomials(equations, precision)
    try:
        arithmetic = _Integers(system) if system.end > _FEW_SLICES else system
    except _NotIntegral:
        arithmetic = system
    return _Solver(arithmetic, len(equations)).solution()


def small_root(equation: Mapping[int, FiniteSeries], precision: Rational) -> FiniteSeries:
    """
    Return the root near ``-equation[0]`` of an equation whose linear coefficient starts with 1.

    With the unknown of the least grade of ``equation[0]``, all other terms have higher grade.
    """
    right_side = {(k,): -c for k, c in equation.items()}
    right_side[1,] += FiniteSeries.one(equation[0].variables)
    return small_solution([right_side], precision)[0]


def unit_root(unit: FiniteSeries, index: int, precision: Rational) -> FiniteSeries:
    """
    Return the root that starts with 1 of a series that is 1 plus terms of positive grade.

    Let the root be 1 + h. Binary powering reaches its power ``index`` through a few others, and
    each of those is an unknown: (1 + h)^e = 1 + u[e]. Then u[e + f] = u[e] + u[f] + u[e]*u[f], so
    u[e] = e*h + r[e] with a quadratic form r[e] in the unknowns. The last power is ``unit``, which
    gives h = (unit - 1 - r[index])/index, and with that an equation for each unknown.
    """
    exponents, forms = [1], [Counter[tuple[int, int]]()]
    for digit in f"{index:b}"[1:]:
        # Square the last power, and for the digit 1 multiply by the first.
        for other in [len(exponents) - 1, 0][: 1 + int(digit)]:
            last = len(exponents) - 1
            exponents.append(exponents[last] + exponents[other])
            forms.append(forms[last] + forms[other] + Counter([(last, other)]))

    one, count = FiniteSeries.one(unit.variables), len(exponents) - 1
    rest = truncated(unit, precision) - one
    equations = []
    for exponent, form in zip(exponents[:count], forms, strict=False):
        share = fmpq(exponent, index)
        equation = {(0,) * count: rest.scaled(share)}
        for pair, multiple in forms[count].items():
            powers = tuple(map(pair.count, range(count)))
            equation[powers] = one.scaled(form[pair] - share * multiple)
        equations.append(equation)
    return one + small_solution(equations, precision)[0]
