"""
Conversion into Sage's lazy rings.

They take whatever can be called, and is no polynomial, for the function that gives the
coefficients. They ask the object nothing, so the map has to come from their side.
"""

from typing import Any

from sage.categories.homset import Hom
from sage.categories.map import Map
from sage.categories.sets_with_partial_maps import SetsWithPartialMaps
from sage.rings.lazy_series_ring import LazySeriesRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from .._options import SizeLimitError


class _ToLazyRing(Map):
    def _call_(self, element: Any) -> Any:
        return self._call_with_args(element)

    def _call_with_args(self, element: Any, args: Any = (), kwds: Any = None) -> Any:
        ring = self.codomain()
        names = getattr(ring, "_names", None) or ()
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
        return ring._element_constructor_(value, *args, **(kwds or {}))


def convert_into_lazy_rings_from(field_class: type) -> None:
    earlier = LazySeriesRing._convert_map_from_

    def convert_map_from(ring: Any, source: Any) -> Any:
        if isinstance(source, field_class):
            return _ToLazyRing(Hom(source, ring, SetsWithPartialMaps()))
        return earlier(ring, source)

    LazySeriesRing._convert_map_from_ = convert_map_from
