"""
Values for the parameters, in a series whose coefficients are rational in them.

Put the value plus a new variable t for each, and expand the coefficients in those first. A rational
function has no pole at the values exactly when no negative power of a t occurs. The support decides
that for all coefficients at once, and the image is what is left at t = 0.
"""

from collections.abc import Mapping

from sage.structure.element import parent

from ..._base.aliases import Coefficient, Given
from ..._base.options import SizeLimitError
from ..._support.composition import Pole, at_zero, has_negative_exponent
from ..basics.arguments import fresh_name
from ..basics.classes import SeriesElement
from ..basics.rings import is_series_field
from ..input.between_fields import converted, mapped_coefficients

_CURE = "substitute in the equation instead, and take its roots"
_QUICK_TERMS = 4


def specialized(element: SeriesElement, values: Mapping[str, Given]) -> SeriesElement:
    field = target = element.parent()
    if not field._view.layers.has_rational_coefficients(element._series):
        raise ValueError(f"a coefficient is not rational in the parameters; {_CURE}")
    try:
        images = {name: target(value) for name, value in values.items()}
    except SizeLimitError:
        raise
    except ValueError:
        target = field.algebraic_closure()
        images = {name: target(value) for name, value in values.items()}
    if not all(image.is_constant() for image in images.values()):
        raise ValueError(f"the value of a parameter must be free of the variables; {_CURE}")

    parameters, taken = target._view.parameters, list(field._flat.variable_names())
    for name in images:
        taken.append(fresh_name(name, taken))
    new, size = taken[-len(images) :], parameters.ngens()
    weights = [
        [-1] * len(new) + [0] * size,
        *([0] * len(new) + list(row) for row in parameters._weights),
    ]
    near = parameters._like(parameters.base_ring(), [*new, *parameters.variable_names()], weights)
    moved = {
        name: near(image) + near(t) for (name, image), t in zip(images.items(), new, strict=True)
    }
    point = [moved.get(name, near(name)) for name in parameters.variable_names()]

    def morphism(c: Coefficient) -> SeriesElement:
        fraction = c._flat().rational_function() if is_series_field(parent(c)) else c
        top, bottom = (
            parameters(part)(*point) for part in (fraction.numerator(), fraction.denominator())
        )
        return top / bottom

    pole = ValueError(f"a coefficient has a pole at these values; {_CURE}")
    for _, c in element.terms(_QUICK_TERMS):
        if any(has_negative_exponent(morphism(c)._series, i) for i in range(len(new))):
            raise pole
    series = mapped_coefficients(element, near, morphism)
    try:
        series = at_zero(series, range(field.ngens(), field.ngens() + len(new)))
    except Pole:
        raise pole from None
    return target._wrap(converted(field.change_ring(near)._flat._wrap(series), target._flat))
