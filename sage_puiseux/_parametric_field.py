"""The field of series over ``Frac(QQ[a, b, ...])``, which ``PuiseuxSeriesField`` returns for it."""

from typing import Any, NoReturn

from sage.categories.algebras import Algebras
from sage.categories.fields import Fields
from sage.misc.cachefunc import cached_method
from sage.rings.abc import SymbolicRing
from sage.rings.rational_field import QQ
from sage.rings.ring import Field
from sage.structure.element import parent
from sage.structure.factorization import Factorization

from ._algebraic.equations.roots import roots
from ._algebraic.graph.over_series import Polynomial
from ._geometry.order import order_of
from ._interface.basics.arguments import as_exponent, is_symbolic
from ._interface.basics.rings import is_series_field
from ._interface.coercion.comparing import meeting_point
from ._interface.input.equations import read_equation
from ._parametric import ParametricSeries
from ._support.parameters import extended_weights
from .field import PuiseuxSeriesField


class ParametricField(PuiseuxSeriesField):
    Element = ParametricSeries  # type: ignore[assignment]

    def __init__(self, base_ring: Any, names: Any, weights: Any) -> None:
        parameters = base_ring.variable_names()
        if set(parameters) & set(names):
            raise ValueError(f"the parameters {parameters} and the variables {names} must differ")
        self._weights, self._term_order = weights, order_of(weights)
        self._inner = PuiseuxSeriesField(
            QQ, names + parameters, list(extended_weights(self._term_order, len(parameters)))
        )
        category = (Fields() & Algebras(base_ring).Commutative()).Infinite()
        Field.__init__(self, base_ring, names=names, category=category)

    def _wrap(self, series: Any) -> Any:
        return self.element_class(self, self._inner._wrap(series))

    @cached_method
    def gens(self) -> Any:
        return tuple(self.element_class(self, x) for x in self._inner.gens()[: self.ngens()])

    def _element_constructor_(self, value: Any = 0) -> Any:
        if isinstance(value, dict):
            monomials = (
                self.prod(map(pow, self.gens(), as_exponent(e, self.ngens()))) for e in value
            )
            return self.sum(self(c) * m for m, c in zip(monomials, value.values(), strict=True))
        element = self.element_class(self, self._inner(value))
        may_have_radicals = (
            is_symbolic(value) or isinstance(value, str) or is_series_field(parent(value))
        )
        if may_have_radicals and not element._terms.lies_over_parameters():
            raise ValueError(
                f"the series has a coefficient that does not lie in {self.base_ring()}"
            )
        return element

    def _coerce_map_from_(self, ring: Any) -> bool:
        if isinstance(ring, PuiseuxSeriesField):
            is_alike = (ring.variable_names(), ring._weights) == (
                self.variable_names(),
                self._weights,
            )
            return is_alike and self.base_ring().has_coerce_map_from(ring.base_ring())
        return bool(
            self.base_ring().has_coerce_map_from(ring) or self._inner.has_coerce_map_from(ring)
        )

    def _pushout_(self, ring: Any) -> Any:
        return meeting_point(self, ring) if isinstance(ring, SymbolicRing) else None

    def _get_action_(self, actor: Any, operation: Any, self_on_left: bool) -> None:
        return None

    def _equation(self, p: Any, variable: Any) -> Polynomial:
        return read_equation(self._inner, p, variable)

    def _roots_of(self, polynomial: Polynomial, bound: Any) -> list[tuple[Any, int]]:
        found = ((self._wrap(root), count) for root, count in roots(polynomial))
        return [
            (f, k)
            for f, k in found
            if (bound is None or bound.dominates(f)) and f._terms.lies_over_parameters()
        ]

    def _roots_beginning_with(self, polynomial: Polynomial, beginning: Any) -> list[Any]:
        found = [root for root, _ in self._roots_of(polynomial, None)]
        terms = list(beginning.iter_terms())
        return (
            [beginning]
            if beginning in found
            else [f for f in found if f.terms(len(terms)) == terms]
        )

    def _factor_univariate_polynomial(self, p: Any) -> Any:
        linear = [(p.parent().gen() - root, count) for root, count in p.roots()]
        rest = p.monic() // p.parent().prod(factor**count for factor, count in linear)
        if rest.degree() > 3:
            raise NotImplementedError(
                "over parameters, only factors up to degree 3 are found; use roots()"
            )
        others = [(rest, 1)] if rest.degree() else []
        return Factorization(
            linear + others, unit=p.leading_coefficient(), sort=False, simplify=False
        )

    def _gcd_univariate_polynomial(self, a: Any, b: Any) -> Any:
        while b:
            a, b = b, a % b
        return a and a.monic()

    def algebraic_closure(self) -> NoReturn:
        raise NotImplementedError(
            "algebraic functions of the parameters are not supported; use roots()"
        )


PuiseuxSeriesField._with_parameters = ParametricField
