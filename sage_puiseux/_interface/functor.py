"""What lets Sage find a common parent for a series and something else."""

from typing import Any

from sage.categories.fields import Fields
from sage.categories.pushout import ConstructionFunctor
from sage.categories.rings import Rings

from .._saved import reads, saved_as
from .between_fields import is_subfield


@reads("functor")
class PuiseuxSeriesFunctor(ConstructionFunctor):
    """The construction of a field like ``model`` over another base."""

    # After extensions of the base, and before polynomials, vectors and matrices.
    rank = 8

    def __init__(self, model: Any) -> None:
        ConstructionFunctor.__init__(self, Rings(), Fields())
        self.model = model

    def __reduce__(self) -> tuple[Any, ...]:
        return saved_as("functor", self.model)

    def _key(self) -> tuple[Any, ...]:
        return self.model.variable_names(), self.model._weights

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PuiseuxSeriesFunctor) and self._key() == other._key()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._key())

    def _repr_(self) -> str:
        return f"PuiseuxSeries[{','.join(self.model.variable_names())}]"

    def _apply_functor(self, ring: Any) -> Any:
        return self.model.change_ring(ring.fraction_field())

    def merge(self, other: Any) -> "PuiseuxSeriesFunctor | None":
        is_larger = isinstance(other, PuiseuxSeriesFunctor) and is_subfield(other.model, self.model)
        return self if is_larger else None
