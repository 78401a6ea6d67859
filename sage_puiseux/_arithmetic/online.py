"""
The small solution of a system u = F(u), slice by slice, with products that are made on line.

Newton's iteration would invert a matrix of series, which costs the cube of the number of unknowns.
Here each monomial of the system costs one product. In one variable, that is made of ever longer
blocks as soon as their terms are known, and so takes only a logarithm more than FLINT's own.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import floor, inf, lcm, log2
from operator import add, mul, sub

from flint import fmpq, fmpz, fmpz_poly
from sage.rings.rational import Rational

from .._base.options import progress, require_within
from .._geometry.exponents import IntegerVector, combination
from .finite_series import Entries, FiniteSeries, Table, aligned
from .kronecker import Lattice
from .sizes import Size
from .slice_polynomials import Integers, Slice, slices_for

GradedEquation = Mapping[IntegerVector, FiniteSeries]
"""The graded coefficient of each monomial in the unknowns."""

# Shorter blocks are multiplied term by term, and a coefficient with fewer slices is no factor.
_BLOCK, _FEW_SLICES = 32, 16


class _Product:
    """Neither factor has a slice at level 0, so one of the product needs only earlier ones."""

    def __init__(self, a: list[Slice], b: list[Slice], zero: Slice, end: int) -> None:
        self.a, self.b, self.slices = a, b, [zero] * end

    def finish(self, level: int, start: int) -> None:
        """Add the pairs with a slice from ``start`` on. Blocks have brought the others."""
        a, b, total = self.a, self.b, self.slices[level]
        if not start:
            self.slices[level] = sum(map(mul, a[1:level], b[level - 1 : 0 : -1]), total)
            return
        ours = sum(map(mul, a[start:level], b[level - start : 0 : -1]))
        theirs = ours if a is b else sum(map(mul, b[start:level], a[level - start : 0 : -1]))
        self.slices[level] = total + ours + theirs

    def look_ahead(self, known: int) -> None:
        """Add what the last block of known slices gives to the next block of that size."""
        a, b, size = self.a, self.b, known & -known
        low, length = known - size, min(2 * size, size + len(self.slices) - known)
        found = fmpz_poly(a[low:known]).mul_low(fmpz_poly(b[: min(length, known)]), length)
        if low:
            found += (
                found if a is b else fmpz_poly(b[low:known]).mul_low(fmpz_poly(a[:length]), length)
            )
        new = found.right_shift(size).coeffs()
        self.slices[known : known + len(new)] = map(add, self.slices[known : known + len(new)], new)


class _Lift:
    """
    Slices are polynomials in a lattice's offsets, sheared so that none is negative.

    They are made integral by the factor ``growth`` for each level, and ``unit`` for each unknown.
    """

    def __init__(self, equations: Sequence[GradedEquation], precision: Rational) -> None:
        places = [(i, key) for i, equation in enumerate(equations) for key in equation]
        tables = [c.table() for c in aligned([equations[i][key] for i, key in places])]
        self._field, self._scale = tables[0].field, tables[0].scale
        self._lattice = Lattice(p for table in tables for p in zip(*table.points, strict=True))
        self._end = self._lattice.levels_below(precision * self._scale[0])
        require_within("max_terms", self._end * len(equations))
        self._slices = slices_for(self._lattice.offsets, self._field, True, False)
        self._zero = self._slices.build({})
        self._products: list[_Product] = []
        self._unknowns = [[self._zero] * self._end for _ in equations]
        self._monomials = {
            tuple(int(i == j) for j in range(len(equations))): slices
            for i, slices in enumerate(self._unknowns)
        }
        self._monomials[(0,) * len(equations)] = [self._slices.build({self._one: 1})]
        self._terms: list[list[tuple[int, Slice, list[Slice]]]] = [[] for _ in equations]
        by_level = self._by_level(tables)
        self._choose_factors([(sum(key), c) for (_, key), c in zip(places, by_level, strict=True)])
        for (i, key), coefficient in zip(places, by_level, strict=True):
            self._add_terms(self._terms[i], key, coefficient)

    @property
    def _one(self) -> IntegerVector:
        return (0,) * (self._lattice.offsets + self._field.rank)

    def _by_level(self, tables: list[Table]) -> list[dict[int, Entries]]:
        coordinates = [self._lattice.coordinates_of(table.points) for table in tables]
        self._slopes = [
            min(
                floor(Fraction(o, n))
                for c in coordinates
                for n, o in zip(c[0], c[j], strict=True)
                if n
            )
            for j in range(1, 1 + self._lattice.offsets)
        ]
        found: list[dict[int, Entries]] = [{} for _ in tables]
        for parts, table, (levels, *offsets) in zip(found, tables, coordinates, strict=True):
            sheared = (
                combination([o, levels], [1, -s])
                for o, s in zip(offsets, self._slopes, strict=True)
            )
            rows = zip(
                levels, table.values, *sheared, *table.columns[len(table.scale) :], strict=True
            )
            for level, value, *key in rows:
                parts.setdefault(level, {})[tuple(key)] = value
        return found

    def _choose_factors(self, coefficients: list[tuple[int, dict[int, Entries]]]) -> None:
        self._unit = lcm(*(int(v.q) for _, c in coefficients for v in c.get(0, {}).values()))
        self._growth = fmpz(1)
        parts = ((n, degree, e) for degree, c in coefficients for n, e in c.items() if n)
        for level, degree, entries in sorted(parts, key=lambda part: part[0]):
            for value in entries.values():
                self._growth *= (value * self._factor(degree, level)).q

    def _factor(self, degree: int, level: int) -> fmpq:
        return self._growth**level * fmpq(self._unit) ** (degree - 1)

    def _product(self, a: list[Slice], b: list[Slice]) -> list[Slice]:
        self._products.append(_Product(a, b, self._zero, self._end))
        return self._products[-1].slices

    def _monomial(self, key: IntegerVector) -> list[Slice]:
        if key not in self._monomials:
            half = tuple(k // 2 for k in key)
            if any(k % 2 for k in key):
                first = next(i for i, k in enumerate(key) if k % 2)
                half = tuple(int(i == first) for i in range(len(key)))
            factors = self._monomial(half), self._monomial(tuple(map(sub, key, half)))
            self._monomials[key] = self._product(*factors)
        return self._monomials[key]

    def _add_terms(
        self,
        terms: list[tuple[int, Slice, list[Slice]]],
        key: IntegerVector,
        parts: dict[int, Entries],
    ) -> None:
        slices = {
            level: self._slices.build(
                {k: (v * self._factor(sum(key), level)).p for k, v in e.items()}
            )
            for level, e in parts.items()
        }
        monomial, one = self._monomial(key), self._slices.build({self._one: 1})
        if len(slices) > _FEW_SLICES:
            later = [slices.pop(n, self._zero) if n else self._zero for n in range(self._end)]
            terms.append((0, one, self._product(later, monomial) if any(key) else later))
        terms += [(lag, factor, monomial) for lag, factor in slices.items()]

    def _require_fits(self, level: int) -> None:
        """Extrapolate from below: slices widen like a power of the level, and bits linearly."""

        def largest(end: int) -> list[int]:
            recent = [s for each in self._unknowns for s in each[end // 2 : end + 1]]
            return [max(1, *map(f, recent)) for f in (self._slices.length, self._slices.height)]

        (length, bits), (shorter, fewer) = largest(level), largest(level // 2)
        power, ratio = max(0.0, log2(length / shorter)), self._end / level
        terms = length * ratio**power * self._end / (power + 1)
        count = len(self._unknowns) + len(self._products)
        Size(int(count * terms), int(bits + max(bits - fewer, 0) * (ratio - 1))).require()

    def solution(self) -> list[FiniteSeries]:
        block, reduce = _BLOCK if type(self._slices) is Integers else inf, self._slices.reduce
        for level in progress(range(1, self._end), "slices"):
            start = level - level % _BLOCK if level >= block else 0
            for product in self._products:
                if start == level:
                    product.look_ahead(level)
                product.finish(level, start)
                product.slices[level] = reduce(product.slices[level])
            for slices, terms in zip(self._unknowns, self._terms, strict=True):
                parts = (c * s[level - lag] for lag, c, s in terms if 0 <= level - lag < len(s))
                slices[level] = reduce(sum(parts, self._zero))
            if level >= 8 and level & (level - 1) == 0:
                self._require_fits(level)
        return list(map(self._series, self._unknowns))

    def _series(self, slices: list[Slice]) -> FiniteSeries:
        levels, keys, values = self._slices.columns(slices)
        is_integral, size = self._growth == self._unit == 1, self._lattice.offsets
        if not is_integral:
            factors = {level: 1 / self._factor(0, level) for level in set(levels)}
            values = list(map(mul, values, map(factors.__getitem__, levels)))
        offsets = [
            combination([o, levels], [1, s]) for o, s in zip(keys, self._slopes, strict=False)
        ]
        columns = self._lattice.points_at([levels, *offsets]) + keys[size:]
        return FiniteSeries.from_table(
            Table(self._field, self._scale, columns, values, is_integral)
        )


def small_solution(equations: Sequence[GradedEquation], precision: Rational) -> list[FiniteSeries]:
    """The only terms of grade 0 are numbers, in the coefficients of monomials of degree above 1."""
    kept = [{key: c for key, c in equation.items() if c} for equation in equations]
    if all(any(key) for equation in kept for key in equation):
        variables = next(c.variables for equation in equations for c in equation.values())
        return [FiniteSeries.zero(variables)] * len(equations)
    return _Lift(kept, precision).solution()
