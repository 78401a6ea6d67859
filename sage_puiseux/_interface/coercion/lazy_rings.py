"""
Conversion into Sage's lazy rings.

They take whatever can be called, and is no polynomial, for the function that gives the
coefficients. They ask the object nothing, so the map has to come from their side.
"""

from sage.categories.homset import Hom
from sage.categories.map import Map
from sage.categories.sets_with_partial_maps import SetsWithPartialMaps
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..._base import sage_internals
from ..._base.aliases import Given, Ring, SagePolynomial
from ..._base.options import SizeLimitError
from ..basics.classes import SeriesElement, SeriesField


class _ToLazyRing(Map):
    def _call_(self, element: SeriesElement) -> SagePolynomial:
        return self._call_with_args(element)

    def _call_with_args(
        self, element: SeriesElement, args: Given = (), kwds: Given = None
    ) -> SagePolynomial:
        ring = self.codomain()
        names = sage_internals.names_of(ring)
        try:
            if set(names).isdisjoint(element.parent().variable_names()):
                value = ring.base_ring()(element)
            else:
                value = PolynomialRing(ring.base_ring(), names)(element)
        except SizeLimitError:
            raise
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"{ring} takes a series only if it is a polynomial in its variables ({error}); "
                "give it rational_function() or power_series(prec).polynomial()"
            ) from None
        return ring(value, *args, **(kwds or {}))


def map_into_lazy_ring(ring: Ring, source: Ring) -> Map | None:
    is_ours = isinstance(source, SeriesField)
    return _ToLazyRing(Hom(source, ring, SetsWithPartialMaps())) if is_ours else None
