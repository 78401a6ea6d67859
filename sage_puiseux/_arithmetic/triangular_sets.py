"""
Arithmetic modulo monic relations: remainders, products, traces, norms and inverses.

Number fields, the roots in a series, the field of an orbit and the search for a differential
equation all compute in a ring of this kind.

ALGORITHM:

Some variables of one of FLINT's lexicographic rings are *generators*. Each has a relation that is
monic in it and has no earlier variable. Such a triangular set is a Groebner basis, and one pass
from the first generator to the last gives the unique remainder: a division brings in only later
variables.

The relations need not be irreducible, so nothing here divides by an element. An inverse is given as
a *cofactor*: an element whose product with the given one is its norm, up to sign. The cofactor is
the adjugate of the multiplication by the element. Faddeev and LeVerrier's recursion finds it from
traces alone, far more quickly than a resultant would.

REFERENCES:

- D. Cox, J. Little and D. O'Shea, *Ideals, Varieties, and Algorithms*, 1992, chapter 2.
- H. Cohen, *A Course in Computational Algebraic Number Theory*, 1993, sections 2.2.4 and 4.3.
"""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import Self

from . import guarded
from .flint_polynomials import MPoly, parts_in


class TriangularSet:
    """
    Monic relations, by the positions of their generators. A set never changes.

    It starts from the ``moduli`` of a number field, and :meth:`extended` adds other relations.
    """

    def __init__(self, moduli: Mapping[int, MPoly]) -> None:
        self._moduli = self.relations = dict(sorted(moduli.items()))
        self.degrees = {i: int(modulus.degrees()[i]) for i, modulus in self.relations.items()}
        self._power_sums: dict[int, list[MPoly]] = {}

    def extended(self, position: int, monic: MPoly) -> Self:
        """Return the set with one more generator, which comes before all of ours."""
        larger = copy(self)
        larger.relations = {position: monic} | self.relations
        larger.degrees = {position: int(monic.degrees()[position])} | self.degrees
        larger._power_sums = dict(self._power_sums)
        return larger

    def monic_relation(self, equation: MPoly, position: int) -> MPoly:
        """
        Return the relation of c z, where z is a root of an equation with the leading coefficient c.

        The unknown is at ``position``, which is no generator yet. If the equation has the degree n,
        its coefficient of z^k is multiplied by c^(n - 1 - k).
        """
        *lower, leading = parts_in(equation, position)
        generator = equation.context().gen(position)
        relation, factor = generator ** len(lower), equation.context().constant(1)
        for k in reversed(range(len(lower))):
            if lower[k]:
                relation += self.product(lower[k], factor) * generator**k
            if k:
                factor = self.product(factor, leading)
        return relation

    def reduce(self, polynomial: MPoly) -> MPoly:
        """Return the remainder, whose degree in each generator is below that of its relation."""
        degrees = polynomial.degrees()
        for position, degree in self.degrees.items():
            if degrees[position] < degree:
                continue
            if position in self._moduli:
                # A modulus has no other variable. So it changes no other degree, and the remainder
                # has at most one number's worth of terms for each monomial: it needs no guard.
                polynomial %= self._moduli[position]
            else:
                _, polynomial = guarded.division(polynomial, self.relations[position])
                degrees = polynomial.degrees()
        return polynomial

    def product(self, a: MPoly, b: MPoly) -> MPoly:
        return self.reduce(guarded.product(a, b))

    def trace(self, polynomial: MPoly, position: int) -> MPoly:
        """Sum a reduced polynomial over the roots of the first relation that it involves."""
        terms = map(guarded.product, parts_in(polynomial, position), self._sums_of_powers(position))
        return self.reduce(sum(terms, 0 * polynomial))

    def _sums_of_powers(self, position: int) -> list[MPoly]:
        """Return the traces of the reduced powers of a generator, by Newton's identities."""
        if position not in self._power_sums:
            *lower, one = parts_in(self.relations[position], position)
            sums = [len(lower) * one]
            for k in range(1, len(lower)):
                # For z^n + c_1 z^(n-1) + ..., they say s_k + c_1 s_(k-1) + ... + k c_k = 0.
                total = k * lower[-k]
                for i in range(1, k):
                    total += guarded.product(lower[-i], sums[k - i])
                sums.append(self.reduce(-total))
            self._power_sums[position] = sums
        return self._power_sums[position]

    def norm(self, polynomial: MPoly, positions: Iterable[int]) -> MPoly:
        """Multiply the values of a polynomial at all roots of the relations at these positions."""
        for position in sorted(positions):
            resultant = guarded.resultant(self.relations[position], polynomial, position)
            polynomial = self.reduce(resultant)
        return polynomial

    def cofactor(self, polynomial: MPoly, position: int) -> MPoly:
        """Return the norm for one generator, divided by ``polynomial``, up to sign."""
        factor = polynomial.context().constant(1)
        # After step k, the factor is the value at ``polynomial`` of the first k + 1 terms of its
        # characteristic polynomial, divided by their lowest power.
        for k in range(1, self.degrees[position]):
            value = self.product(factor, polynomial)
            factor = value - self.trace(value, position) / k
        return factor

    def rationalizing_factor(self, polynomial: MPoly) -> MPoly:
        """Return a factor whose product with ``polynomial`` is free of all generators."""
        total = polynomial.context().constant(1)
        for position in self.relations:
            if polynomial.degrees()[position] > 0:
                factor = self.cofactor(polynomial, position)
                total, polynomial = self.product(total, factor), self.product(polynomial, factor)
        return total


def primitive_parts(polynomials: Sequence[MPoly]) -> list[MPoly]:
    """
    Remove the content of a vector that is not zero, with the generators as free variables.

    FLINT's greatest common divisor is monic, so it leaves the rational content, whose length can
    double with each step of an elimination. Therefore the last entry that is not zero is also given
    the leading coefficient 1.
    """
    parts = guarded.cofactors(polynomials)
    unit = next(filter(None, reversed(parts))).leading_coefficient()
    return [part / unit for part in parts]
