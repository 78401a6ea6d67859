"""All that we take from Sage's private names. A test fails here first if one of them changes."""

from collections.abc import Callable
from functools import wraps

from sage.misc.decorators import sage_wraps
from sage.rings import qqbar
from sage.rings.number_field.number_field import NumberField
from sage.rings.qqbar import AlgebraicGenerator, ANExtensionElement, ANRoot, QQbar
from sage.rings.real_mpfi import RealIntervalFieldElement as Interval

from .aliases import Coefficient, Given, Picture, Ring, SagePolynomial

# Sage finishes setting QQbar up only in its all-in-one modules, which plain Python may not load.
if not hasattr(qqbar, "QQbar_I_generator"):
    qqbar._init_qqbar()
GAUSSIAN_GENERATOR = qqbar.QQbar_I_generator


def new_generator(
    polynomial: SagePolynomial, root: Interval, spare_bits: int
) -> AlgebraicGenerator:
    """Return a generator for QQbar, whose intervals have so many more bits than are asked for."""
    generator = AlgebraicGenerator(
        NumberField(polynomial, "a", check=False), ANRoot(polynomial, root)
    )
    plain = generator._interval_fast
    generator._interval_fast = lambda bits: plain(bits + spare_bits)
    return generator


def from_coordinates(generator: AlgebraicGenerator, polynomial: SagePolynomial) -> Coefficient:
    return QQbar(ANExtensionElement(generator, generator.field()(polynomial)))


def coordinates(value: Coefficient) -> tuple[AlgebraicGenerator, Coefficient]:
    """Return the generator of an exact field for a number, and the number in that field."""
    generator = value._exact_field()
    return (
        generator,
        value if generator.is_trivial() else value._exact_value().field_element_value(),
    )


def pending_polynomial(value: Coefficient) -> SagePolynomial | None:
    """Return the polynomial of a number that is still held as just a root of it."""
    return value._descr._poly.poly() if isinstance(value._descr, ANRoot) else None


def current_interval(value: Coefficient) -> Interval:
    return value._value


def with_intervals(
    value: Coefficient, interval: Callable[[int], Interval], is_real: bool
) -> Coefficient:
    """Return a new number of ours, with its intervals from a function of the bits."""

    def attached(description: qqbar.ANDescr) -> qqbar.ANDescr:
        description._interval_fast = interval
        description._exactly_real, description._complex = is_real, not is_real
        return description

    if not isinstance(value._descr, ANExtensionElement):
        exactify = value._descr.exactify
        value._descr.exactify = lambda: attached(exactify())
    return QQbar(attached(value._descr))


class _SavedWithMark(AlgebraicGenerator):
    """It is saved as Sage's own class, so that its numbers also open without this package."""

    def __reduce__(self) -> tuple[object, ...]:
        return (*super().__reduce__(), {"_sage_puiseux_mark": True})


def mark(generator: AlgebraicGenerator) -> AlgebraicGenerator:
    """Subject the numbers in a generator to :func:`sharpen_marked_numbers`."""
    if not generator.is_trivial() and generator is not GAUSSIAN_GENERATOR:
        generator.__class__, generator._sage_puiseux_mark = _SavedWithMark, True
    return generator


def sharpen_marked_numbers(
    sharpened: Callable[[AlgebraicGenerator, Coefficient, Interval, int], Interval],
) -> None:
    """
    Let a function of the generator, the coordinates, Sage's interval and the bits improve on that.

    The mark passes to the conjugate of a generator and to its unions. Other numbers are untouched.
    """
    plain_interval = ANExtensionElement._interval_fast

    def is_marked(generator: AlgebraicGenerator) -> bool:
        return hasattr(generator, "_sage_puiseux_mark")

    @wraps(plain_interval)
    def interval(description: ANExtensionElement, bits: int) -> Interval:
        found, generator = plain_interval(description, bits), description.generator()
        if is_marked(generator):
            # A generator that was loaded has the mark, but not yet the class.
            found = sharpened(mark(generator), description.field_element_value(), found, bits)
            description._exactly_real = isinstance(found, Interval)
        return found

    def passing_the_mark(method: Callable[..., AlgebraicGenerator]) -> Callable[..., object]:
        @wraps(method)
        def extended(*arguments: object, **keywords: object) -> AlgebraicGenerator:
            result = method(*arguments, **keywords)
            return mark(result) if any(map(is_marked, arguments)) else result

        return extended

    ANExtensionElement._interval_fast = interval
    AlgebraicGenerator.union = passing_the_mark(AlgebraicGenerator.union)
    AlgebraicGenerator.conjugate = passing_the_mark(AlgebraicGenerator.conjugate)


def coprime_fraction(top: SagePolynomial, bottom: SagePolynomial) -> SagePolynomial:
    """Divide without a gcd, which is slow over QQbar."""
    field = top.parent().fraction_field()
    return field._element_class(field, top, bottom, coerce=False, reduce=False)


def names_of(ring: Ring) -> tuple[str, ...]:
    return getattr(ring, "_names", None) or ()


def keep_show_options(picture: Picture, options: dict[str, Given]) -> None:
    picture._extra_kwds = (picture._extra_kwds or {}) | options


def extend_hook(cls: type, name: str, hook: Callable[..., object]) -> None:
    """
    Ask ``hook`` before a method of a class of Sage. Its ``None`` passes the question on.

    To all else the method stays Sage's own: it keeps its name, help, source and signature.
    """
    is_inherited, earlier = name not in vars(cls), getattr(cls, name)

    @sage_wraps(earlier)
    def extended(self: Given, /, *arguments: object, **keywords: object) -> object:
        answer = None if keywords else hook(self, *arguments)
        if answer is not None:
            return answer
        if is_inherited:
            # A subclass may have other bases that come between ``cls`` and those of ``cls``.
            return getattr(super(cls, self), name)(*arguments, **keywords)
        return earlier(self, *arguments, **keywords)

    # Pickle saves a function as its place, which must lead to it, and does in any other Sage too.
    extended.__module__, extended.__qualname__ = cls.__module__, f"{cls.__qualname__}.{name}"
    setattr(cls, name, extended)


def is_plainly_rational(value: Coefficient) -> bool:
    return isinstance(value._descr, qqbar.ANRational)
