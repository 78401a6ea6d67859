"""Linear discrete differential equations, and systems of them."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from .._base import sage_internals
from .._base.aliases import Given, SagePolynomial
from .._base.options import require_within
from .._interface.basics.arguments import as_integer, as_rational
from .._interface.basics.classes import SeriesElement
from .._saved import Saved, reads
from ..field import PuiseuxSeriesField
from ._certificate import quadrant, search
from ._functions import Embedding, to_sage
from ._kernel_form import KernelForm, Operators
from ._orbit import Orbit
from ._orbit_equation import OrbitEquation, as_fraction, embedded
from ._result import OrbitSumResult

_LIMIT = 100


def _polynomial(value: Given) -> SagePolynomial:
    names = sage_internals.names_of(parent(value))
    if len(names) == 2 and not {"x", "y"} & set(names):
        value = value(*QQ["x,y"].gens())
    try:
        return PuiseuxSeriesField(QQ, "x,y")(value).polynomial()
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"give polynomials in x and y with rational coefficients: {error}"
        ) from None


def _pair(value: Given, role: str, least: int | None) -> tuple[int, int]:
    if not hasattr(value, "__len__") or len(value) != 2:
        raise TypeError(f"a {role} is a pair of integers, not {value!r}")
    return as_integer(value[0], role, least), as_integer(value[1], role, least)


def _mapping(value: Given, example: str) -> Iterable[tuple[Given, Given]]:
    if not isinstance(value, Mapping):
        raise TypeError(f"give a dictionary such as {example}, not {value!r}")
    return value.items()


class LinearDDE(Saved, name="linear DDE"):
    r"""
    The equation `F = P + t \sum Q_{kl} \Delta_x^k \Delta_y^l F` for `F` in `\mathbb{Q}[x, y][[t]]`.

    Here `\Delta_x F = (F - F(0, y))/x`, and `\Delta_y` likewise.

    INPUT:

    - ``P`` -- a polynomial in `x` and `y` with rational coefficients
    - ``Q`` -- a dictionary from pairs `(k, l)` to such polynomials

    EXAMPLES::

        sage: R.<x,y> = QQ[]
        sage: E = LinearDDE(1, {(0, 0): x + y, (1, 0): 1, (0, 1): 1}); E
        F = 1 + t*((x + y)*F + Dy(F) + Dx(F))
        sage: E.solve()
        Orbit-sum method: solved
    """

    def __init__(self, P: Given, Q: Given) -> None:
        self._set([P], {(0, 0): Q}, 0)

    def _set(self, sources: Given, operators: Given, unknown: Given) -> None:
        self._sources = list(map(_polynomial, sources))
        self._operators: Operators = {
            _pair(place, "place in the system", 0): {
                _pair(order, "order", 0): _polynomial(q)
                for order, q in _mapping(operator, "{(1, 0): y}")
            }
            for place, operator in _mapping(operators, "{(0, 1): {(1, 0): y}}")
        }
        self._unknown = as_integer(unknown, "number of the unknown", least=0)
        if max([self._unknown, *map(max, self._operators)]) >= len(self._sources):
            raise ValueError(
                f"the unknowns are numbered from 0 to {len(self._sources) - 1}, as the sources are"
            )
        require_within(
            "max_degree", max((max(k) for q in self._operators.values() for k in q), default=0)
        )
        self._orbit: Orbit | None = None

    @classmethod
    def from_steps(cls, steps: Given) -> "LinearDDE":
        r"""
        Return the equation of the walks in the quadrant that start at the origin.

        INPUT:

        - ``steps`` -- a list of pairs of integers, or a dictionary from them to rational weights

        EXAMPLES::

            sage: LinearDDE.from_steps({(1, 0): 3, (-2, 1): 1})
            F = 1 + t*((3*x)*F + (y)*Dx^2(F))
        """
        x, y = QQ["x,y"].gens()
        operator: dict[tuple[int, int], SagePolynomial] = {}
        for step, weight in (
            steps.items() if isinstance(steps, Mapping) else ((s, 1) for s in steps)
        ):
            i, j = _pair(step, "step", None)
            order = max(-i, 0), max(-j, 0)
            operator[order] = operator.get(order, 0) + as_rational(weight, "weight") * x ** max(
                i, 0
            ) * y ** max(j, 0)
        return cls(1, operator)

    @classmethod
    def from_system(cls, sources: Given, operators: Given, unknown: int = 0) -> "LinearDDE":
        r"""
        Return the system `F_i = P_i + t \sum_j \sum_{k,l} Q_{ijkl} \Delta_x^k \Delta_y^l F_j`.

        Cramer's rule reduces it to one equation, whose kernel is the determinant.

        INPUT:

        - ``sources`` -- the list of the `P_i`
        - ``operators`` -- a dictionary from pairs `(i, j)` to dictionaries such as ``Q``
        - ``unknown`` -- (default: 0) the number of the series that all methods are about

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: operators = {(0, 1): {(0, 0): 1, (0, 1): x}, (1, 0): {(0, 0): y, (1, 0): 1}}
            sage: E = LinearDDE.from_system([1, 0], operators); E
            F0 = 1 + t*(F1 + (x)*Dy(F1)), F1 = 0 + t*((y)*F0 + Dx(F0))
            sage: E.solve()
            Orbit-sum method: no section-free equation
        """
        equation: LinearDDE = cls.__new__(cls)
        equation._set(sources, operators, unknown)
        return equation

    def _data(self) -> tuple[object, ...]:
        return (self._sources, self._operators, self._unknown)

    def _repr_(self) -> str:
        names = ["F"] if len(self._sources) == 1 else [f"F{i}" for i in range(len(self._sources))]

        def term(name: str, order: tuple[int, int], q: SagePolynomial) -> str:
            for variable, k in zip("yx", reversed(order), strict=True):
                name = f"D{variable}{f'^{k}' * (k > 1)}({name})" if k else name
            return name if q == 1 else f"({q})*{name}"

        def terms(row: int) -> str:
            found = [
                term(names[j], *item)
                for (i, j), q in self._operators.items()
                if i == row
                for item in sorted(q.items())
            ]
            return " + ".join(found) or "0"

        return ", ".join(f"{names[i]} = {p} + t*({terms(i)})" for i, p in enumerate(self._sources))

    def series(self, n: int) -> list[SagePolynomial]:
        r"""
        Return the coefficients of `t^0, \dots, t^{n-1}`, by iterating the equation.

        EXAMPLES::

            sage: E = LinearDDE.from_steps([(1, 0), (-1, 0), (0, 1), (0, -1)])
            sage: [c(1, 1) for c in E.series(8)]
            [1, 2, 6, 18, 60, 200, 700, 2450]
        """
        n, ring = as_integer(n, "number of terms", least=0), QQ["x,y"]
        require_within("max_terms", n * (1 + self._growth[0] + n * self._growth[1]) ** 2 // 24)
        current, found = self._sources, []
        for _ in range(n):
            found.append(current[self._unknown])
            following = [ring.zero()] * len(current)
            for (i, j), operator in self._operators.items():
                for order, q in operator.items():
                    following[i] += q * (current[j] // ring.monomial(*order))
            current = following
        return found

    def _steps(self) -> list[tuple[int, int]]:
        terms = (
            (order, q) for operator in self._operators.values() for order, q in operator.items()
        )
        return [(a - k, b - m) for (k, m), q in terms for a, b in q.exponents()]

    @property
    def _growth(self) -> tuple[int, int]:
        return max(0, *(p.degree() for p in self._sources)), max([0, *map(sum, self._steps())])

    @cached_property
    def _form(self) -> KernelForm:
        return KernelForm(self._sources, self._operators, self._unknown)

    def kernel(self) -> SagePolynomial:
        r"""
        Return the kernel, a rational function in `x, y, t`: for a single equation, `1 - t S`.

        EXAMPLES::

            sage: LinearDDE.from_steps([(1, 0), (-1, 1)]).kernel()
            (-x^2*t - y*t + x)/x
        """
        field = QQ["x,y,t"].fraction_field()
        return field.sum(
            field(as_fraction(c)) * field.gen(2) ** k for k, c in enumerate(self._form.kernel)
        )

    def _orbit_within(self, limit: Given) -> Orbit | None:
        limit = as_integer(limit, "limit", least=1)
        require_within("max_terms", limit**2)
        self._orbit = self._orbit or Orbit.within(self._form, limit)
        return self._orbit if self._orbit and len(self._orbit.pairs) <= limit else None

    def _embedded_orbit(self, limit: Given, weights: Given) -> tuple[Orbit, Embedding]:
        orbit = self._orbit_within(limit)
        if orbit is None:
            raise ValueError(
                f"the orbit is too large: it has more than {limit} elements; raise limit= if "
                "it may be finite"
            )
        return orbit, orbit.tower.embedding(PuiseuxSeriesField(QQbar, "x,y", weights))

    def orbit(
        self, limit: int = _LIMIT, weights: Given = None
    ) -> list[tuple[SeriesElement, SeriesElement]]:
        r"""
        Return the pairs that `(x, y)` reaches, one coordinate at a time, with the kernel unchanged.

        INPUT:

        - ``limit`` -- (default: 100) a larger orbit raises a ``ValueError``
        - ``weights`` -- (optional) those of the field of series in which the pairs lie

        EXAMPLES::

            sage: LinearDDE.from_steps([(0, 1), (1, -1), (-1, 0)]).orbit()
            [(x, y), (x^-1*y, y), (x, x*y^-1), (x^-1*y, x^-1), (y^-1, x*y^-1), (y^-1, x^-1)]
        """
        orbit, embed = self._embedded_orbit(limit, weights)
        return [(embed(u), embed(v)) for u, v in orbit.pairs]

    def primitive_element(
        self, limit: int = _LIMIT, weights: Given = None
    ) -> tuple[SeriesElement, SagePolynomial]:
        r"""
        Return a series that generates the orbit's field over `\mathbb{Q}(x, y)`, and its minimal
        polynomial in `x, y, z`. The arguments are those of :meth:`orbit`.

        EXAMPLES::

            sage: LinearDDE.from_steps([(1, 0), (-2, 0), (0, 1), (0, -1)]).primitive_element()[1]
            -x^3 + z^2 - z
        """
        orbit, embed = self._embedded_orbit(limit, weights)
        element, coefficients = orbit.tower.primitive_element()
        ring = QQ["x,y,z"]
        polynomial = ring.sum(
            ring(to_sage(c.top)) * ring.gen(2) ** k for k, c in enumerate(coefficients)
        )
        return embed(element), polynomial / to_sage(coefficients[-1].top).constant_coefficient()

    def orbit_sums(self, limit: int = _LIMIT, weights: Given = None) -> list[OrbitEquation]:
        r"""
        Return a basis of the section-free equations, each with the coefficient 1 for `F(x, y)`.

        The arguments are those of :meth:`orbit`.

        EXAMPLES::

            sage: E = LinearDDE.from_steps([(1, 0), (-2, 0), (0, 1), (0, -1)])
            sage: [equation.orbit_sum().factor() for equation in E.orbit_sums()]
            [x^-3 * y^-2 * (y - 1) * (y + 1) * (x^3 - 2)]
        """
        orbit, embed = self._embedded_orbit(limit, weights)
        return [embedded(orbit, combination, embed) for combination in orbit.section_free]

    def solve(self, limit: int = _LIMIT) -> OrbitSumResult:
        r"""
        Try to prove that `F` is the positive part of an algebraic series.

        EXAMPLES::

            sage: E = LinearDDE.from_steps([(1, 0), (-2, 0), (0, 1), (0, -1)])
            sage: result = E.solve(); result.status
            'solved'
            sage: result.series(6) == E.series(6)
            True
            sage: LinearDDE.from_steps([(1, 1), (-1, 1), (1, -1)]).solve().status
            'orbit too large'
        """
        orbit = self._orbit_within(limit)
        if orbit is None:
            return OrbitSumResult("orbit too large")
        if not orbit.section_free:
            return OrbitSumResult("no section-free equation")
        sums = [any(orbit.orbit_sum(combination)) for combination in orbit.section_free]
        if not any(sums):
            return OrbitSumResult("zero orbit sum", self.orbit_sums(limit)[0])
        starts = [tuple(e) for p in self._sources for e in p.exponents()]
        support = (
            Polyhedron(starts, [step for step in self._steps() if any(step)], base_ring=QQ)
            & quadrant()
        )
        certificate, obstacles = search(orbit, support)
        if certificate is None:
            return OrbitSumResult(
                "not certified", self.orbit_sums(limit)[sums.index(True)], None, tuple(obstacles)
            )
        return OrbitSumResult("solved", certificate.equation(), certificate, (), self._growth)


reads("linear DDE", LinearDDE.from_system)
