"""
A system of equations as one equation: kernel times F = source + multiples of sections.

A *section* is an unknown series that lacks x or y: a coefficient of a low power of it in some F.
"""

from functools import reduce
from itertools import product

from sage.matrix.constructor import matrix
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.rational_field import QQ

from .._base.aliases import SagePolynomial

Operators = dict[tuple[int, int], dict[tuple[int, int], SagePolynomial]]
"""For the equation i and the unknown j, the coefficient of each Dx^k Dy^l."""

LAURENT = LaurentPolynomialRing(QQ, "x,y")


def _independent(multipliers: list[SagePolynomial], constant: int | None) -> list[SagePolynomial]:
    """Return a short basis of their span, over the functions of the variable ``constant``."""
    scalars, rows = QQ["s"].fraction_field(), []
    for multiplier in multipliers:
        row: dict[tuple[int, ...], SagePolynomial] = {}
        for exponent, c in multiplier.monomial_coefficients().items():
            key = tuple(0 if i == constant else e for i, e in enumerate(exponent))
            row[key] = row.get(key, 0) + c * scalars.gen() ** (
                0 if constant is None else exponent[constant]
            )
        rows.append(row)
    keys = sorted({key for row in rows for key in row})
    echelon = matrix(
        scalars, len(rows), len(keys), [[row.get(key, 0) for key in keys] for row in rows]
    ).rref()
    variable = LAURENT.gen(constant or 0)
    return [
        LAURENT.sum(
            (c * row.denominator()).numerator()(variable) * LAURENT.monomial(*key)
            for key, c in zip(keys, row, strict=True)
        )
        for row in echelon.rows()
        if row
    ]


class KernelForm:
    """``kernel`` and ``source`` are lists of Laurent polynomials, by the power of t."""

    def __init__(self, sources: list[SagePolynomial], operators: Operators, unknown: int) -> None:
        x, y = LAURENT.gens()
        ring = LAURENT["t"]
        system = matrix.identity(ring, len(sources))
        for (i, j), operator in operators.items():
            system[i, j] -= ring.gen() * LAURENT.sum(
                LAURENT(q) * x**-k * y**-m for (k, m), q in operator.items()
            )
        cofactors = system.adjugate()[unknown]
        self.kernel = system.det().list()
        self.source = ring.sum(
            c * LAURENT(p) for c, p in zip(cofactors, sources, strict=True)
        ).list()

        # A section is named by its unknown and by the powers of x and y that it belongs to.
        sections: dict[tuple[int, int | None, int | None], SagePolynomial] = {}
        for (i, j), operator in operators.items():
            for (k, m), q in operator.items():
                for a, b in product([None, *range(k)], [None, *range(m)]):
                    if (a, b) != (None, None):
                        term = cofactors[i] * (
                            LAURENT(q) * x ** ((a or 0) - k) * y ** ((b or 0) - m)
                        )
                        sections[j, a, b] = sections.get((j, a, b), 0) + term

        def multipliers(lacks_x: bool, lacks_y: bool) -> list[SagePolynomial]:
            kind = (
                s
                for (_, a, b), s in sections.items()
                if (a is not None, b is not None) == (lacks_x, lacks_y)
            )
            return [c for s in kind for c in s.coefficients()]

        self.multipliers = {
            0: _independent(multipliers(False, True), 0),
            1: _independent(multipliers(True, False), 1),
            None: _independent(multipliers(True, True), None),
        }
        """By the coordinate that the sections depend on, if any."""

    def neighbours(self, moving: int) -> list[SagePolynomial]:
        """
        Return the polynomial whose roots are the other values of one coordinate with this kernel.
        """
        ring = QQ["x,y,u"]
        *point, unknown = ring.gens()
        moved = [unknown if i == moving else p for i, p in enumerate(point)]
        fractions = ring.fraction_field()
        differences = [
            (fractions(c(*map(fractions, moved))) - c(*map(fractions, point))).numerator()
            for c in self.kernel
        ]
        common = reduce(lambda a, b: a.gcd(b), differences)
        if not common:
            return [LAURENT.one()]
        parts = (common // (unknown - point[moving])).polynomial(unknown).list()
        content = reduce(lambda a, b: a.gcd(b), parts)
        return [LAURENT(QQ["x,y"](part // content)) for part in parts]
