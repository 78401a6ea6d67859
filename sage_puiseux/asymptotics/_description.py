"""
A case in the notation of van der Hoeven.

Each symbol that has the size of a monomial in later ones becomes a parameter times that monomial,
and the distance from a centre is measured in units of the size of the distance before.
"""

from collections.abc import Iterator, Sequence
from itertools import count

from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Vector
from sage.symbolic.ring import SR

from .._base.aliases import Expression, SagePolynomial
from .._saved import Saved
from ._region import Refinement, Region, Residue, Size, exponent_of

_SIGNS = {"<<": r"\ll", ">>": r"\gg", "~": r"\sim", "!=": r"\ne", "=": "="}


class Condition(Saved, name="condition"):
    """A relation between two expressions, and perhaps what defines a series in it."""

    def __init__(
        self, left: Expression, sign: str, right: Expression, remark: tuple[str, str] = ("", "")
    ) -> None:
        self.left, self.sign, self.right, self._remark = left, sign, right, remark

    def _data(self) -> tuple[object, ...]:
        return (self.left, self.sign, self.right, self._remark)

    def _repr_(self) -> str:
        return f"{self.left} {self.sign} {self.right}{self._remark[0]}"

    def _latex_(self) -> str:
        return f"{latex(self.left)} {_SIGNS[self.sign]} {latex(self.right)}{self._remark[1]}"


class Description:
    def __init__(self, region: Region, names: Sequence[str]) -> None:
        self._region, self._names = region, names
        self._refinements = [step for step in region.steps if isinstance(step, Refinement)]
        self._owner = {i: (i, 0) for i in range(len(names))}
        self._previous: dict[int, int] = {}
        for centre, previous, symbol in self._refinements:
            if symbol is not None:
                self._owner[symbol] = centre.variable, self._owner[previous][1] + 1
                self._previous[symbol] = previous
        self._order = sorted(self._owner, key=self._owner.__getitem__)
        self._shown = {s: _primed(names[i], depth) for s, (i, depth) in self._owner.items()}
        self._read_sizes()
        self._read_parameters()

    def _read_sizes(self) -> None:
        """Write the size of each symbol as a monomial in the free ones, as they are shown."""
        constraints = self._region.valuations.minimized_constraints()
        padding = [0] * len(self._order)
        rows = [[*map(int, c.coefficients()), *padding] for c in constraints if c.is_equality()]
        echelon = matrix(
            QQ, len(rows), len(padding), [[row[s] for s in self._order] for row in rows]
        ).rref()
        self._tied = [self._order[column] for column in echelon.pivots()]
        self._sizes: dict[int, Vector] = {}
        unit = matrix.identity(QQ, len(self._order))
        for symbol in sorted(self._order, key=lambda s: (-self._owner[s][0], self._owner[s][1])):
            if symbol in self._tied:
                row = zip(self._order, echelon[self._tied.index(symbol)], strict=True)
                self._sizes[symbol] = sum(
                    (-a * self._sizes[s] for s, a in row if a and s != symbol), 0 * unit[0]
                )
            else:
                self._sizes[symbol] = unit[symbol] + self._unit_of(symbol)

    def _unit_of(self, symbol: int) -> Vector:
        return (
            self._sizes[self._previous[symbol]]
            if symbol in self._previous
            else vector(QQ, len(self._order))
        )

    def _read_parameters(self) -> None:
        taken = set(self._names)
        stem = next(
            name for name in ("c", "k", "lam", "c_c") if not any(n.startswith(name) for n in taken)
        )
        names = (
            [stem] if len(self._tied) == 1 else [f"{stem}{i + 1}" for i in range(len(self._tied))]
        )
        ring = PolynomialRing(
            self._region.ring.base_ring(), names or [stem], max(1, len(names)), order="lex"
        )
        self._values = dict(zip(self._tied, ring.gens(), strict=False))
        self._ring = ring
        self._ideal = ring.ideal(
            [self._in_parameters(e) for e in self._region.equations] or [0]
        ).radical()
        self._basis = [b for b in self._ideal.groebner_basis() if b]

    def _in_parameters(self, polynomial: SagePolynomial) -> SagePolynomial:
        values = [self._values.get(s, self._ring.one()) for s in range(polynomial.parent().ngens())]
        return self._ring(polynomial(*values))

    def _reduced(self, polynomial: SagePolynomial) -> SagePolynomial:
        return polynomial.reduce(self._basis) if self._basis else polynomial

    def _monomial(self, exponent: Vector) -> Expression:
        return SR.prod(self._shown[s] ** a for s, a in enumerate(exponent) if a)

    def _size_of(self, exponent: Sequence[int]) -> Vector:
        return sum(
            int(a) * self._sizes[s] for s, a in zip(range(len(self._order)), exponent, strict=False)
        )

    def term(self, size: Size | None) -> Expression:
        if size is None:
            return SR.zero()
        top, bottom = (
            self._reduced(self._in_parameters(p)) for p in (size.numerator(), size.denominator())
        )
        return _symbolic(top) / _symbolic(bottom) * self._monomial(self._size_of(exponent_of(size)))

    def _parameter(self, symbol: int) -> Expression:
        value = self._reduced(self._values[symbol])
        return _symbolic(value if value.is_constant() else self._values[symbol])

    def conditions(self) -> Iterator[Condition]:
        refined = {step.previous: step for step in self._refinements}
        numbers = count(1)
        for symbol in self._tied:
            scale = self._monomial(self._sizes[symbol] - self._unit_of(symbol))
            if symbol in refined:
                yield self._refinement(refined[symbol], scale, numbers)
            else:
                yield Condition(self._shown[symbol], "~", self._parameter(symbol) * scale)
        for _, condition in sorted(self._inequalities(), key=lambda pair: pair[0]):
            yield condition
        yield from self._on_parameters()

    def _refinement(self, step: Refinement, scale: Expression, numbers: Iterator[int]) -> Condition:
        centre, previous, symbol = step
        limit, equation = self._parameter(previous), _symbolic(centre.polynomial)
        variable, remark = SR.symbol(self._names[centre.variable]), ("", "")
        sizes = {tuple(self._size_of(e)) for e in centre.polynomial.exponents()}
        others = {i for e in centre.polynomial.exponents() for i, a in enumerate(e) if a} - {
            centre.variable
        }
        if centre.parent is None and len(sizes) == 1 and not others & set(self._tied):
            phi = limit
        elif centre.parent is None and equation.degree(variable) == 1:
            phi = -equation.coefficient(variable, 0) / equation.coefficient(variable, 1) / scale
            phi = phi.factor() if all(a in ZZ for a in self._sizes[previous]) else phi
        else:
            number = next(numbers)
            phi = SR.symbol(f"phi{number}", latex_name=rf"\varphi_{{{number}}}")
            remark = (
                f" (where {phi} ~ {limit} solves {equation} = 0)",
                rf" \text{{ where }} {latex(phi)} \sim {latex(limit)}"
                rf" \text{{ solves }} {latex(equation)} = 0",
            )
        factor = phi if symbol is None else phi.add(self._shown[symbol], hold=True)
        right = (
            scale * factor
            if symbol is None
            else scale.mul(factor, hold=True)
            if scale != 1
            else factor
        )
        return Condition(self._shown[previous], "=", right, remark)

    def _inequalities(self) -> Iterator[tuple[tuple[int, int], Condition]]:
        for constraint in self._region.valuations.minimized_constraints():
            if not constraint.is_equality():
                exponent = self._size_of(constraint.coefficients())
                first = next(s for s in self._order if exponent[s])
                other = self._monomial(-exponent / exponent[first]) * self._shown[first]
                sign = "<<" if exponent[first] > 0 else ">>"
                yield self._owner[first], Condition(self._shown[first], sign, other)

    def _on_parameters(self) -> Iterator[Condition]:
        def sides(polynomial: SagePolynomial) -> tuple[Expression, Expression]:
            monic = polynomial * ~polynomial.lc()
            return _symbolic(monic - monic.constant_coefficient()), _symbolic(
                monic.parent()(-monic.constant_coefficient())
            )

        for polynomial in self._basis:
            if polynomial.degree() > 1 or polynomial.nvariables() > 1:
                yield Condition(sides(polynomial)[0], "=", sides(polynomial)[1])
        inequations = (
            s.polynomial for s in self._region.steps if isinstance(s, Residue) and not s.vanishes
        )
        factors = []
        for polynomial in inequations:
            reduced = self._reduced(self._in_parameters(polynomial))
            parts = [] if reduced.is_constant() else reduced.factor()
            factors.append(self._ring.prod(f for f, _ in parts if not f.is_monomial()))
        for factor in dict.fromkeys([*self._values.values(), *factors]):
            if not (self._ideal + factor).is_one():
                yield Condition(sides(factor)[0], "!=", sides(factor)[1])


def _primed(name: str, depth: int) -> Expression:
    plain = SR.symbol(name)
    return (
        SR.symbol(name + "'" * depth, latex_name=f"{{{latex(plain)}}}" + "'" * depth)
        if depth
        else plain
    )


def _symbolic(polynomial: SagePolynomial) -> Expression:
    variables = [SR.symbol(name) for name in polynomial.parent().variable_names()]
    terms = polynomial.monomial_coefficients().items()
    return SR.sum(
        (SR(QQ(c)) if c in QQ else QQbar(c).radical_expression()) * SR.prod(map(pow, variables, e))
        for e, c in terms
    )
