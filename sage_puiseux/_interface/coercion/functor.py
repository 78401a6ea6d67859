"""What lets Sage find a common parent for a series and something else."""

from sage.categories.fields import Fields
from sage.categories.pushout import ConstructionFunctor
from sage.categories.rings import Rings

from ..._base.aliases import Ring
from ..._saved import Reduced, reads, saved_as
from ..basics.classes import SeriesField
from ..input.between_fields import is_subfield


class PuiseuxSeriesFunctor(ConstructionFunctor):
    """The construction of a field like ``model`` over another base."""

    # After extensions of the base, and before polynomials, vectors and matrices.
    rank = 8

    def __init__(self, model: SeriesField) -> None:
        ConstructionFunctor.__init__(self, Rings(), Fields())
        self.model = model

    def __reduce__(self) -> Reduced:
        return saved_as("functor", self.model)

    def _key(self) -> tuple[object, ...]:
        return self.model.variable_names(), self.model._weights

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PuiseuxSeriesFunctor) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _repr_(self) -> str:
        return f"PuiseuxSeries[{','.join(self.model.variable_names())}]"

    def _apply_functor(self, ring: Ring) -> SeriesField:
        return self.model.change_ring(ring.fraction_field())

    def merge(self, other: object) -> "PuiseuxSeriesFunctor | None":
        is_larger = isinstance(other, PuiseuxSeriesFunctor) and is_subfield(other.model, self.model)
        return self if is_larger else None


reads("functor", PuiseuxSeriesFunctor)
