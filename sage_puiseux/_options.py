"""The global options, and the checks of the size limits among them."""

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.global_options import GlobalOptions


def _is_positive_integer(value: Any) -> bool:
    return value in ZZ and value > 0


class options(GlobalOptions):
    r"""
    Set and display the options of all fields of Puiseux series.

    @OPTIONS@

    EXAMPLES::

        sage: K.<x> = PuiseuxSeriesField(QQbar)
        sage: PuiseuxSeriesField.options.display_length = 3
        sage: 1/(1 - x)
        1 + x + x^2 + ...
        sage: PuiseuxSeriesField.options._reset()
        sage: 1/(1 - x)
        1 + x + x^2 + x^3 + x^4 + x^5 + ...
    """

    NAME = "PuiseuxSeriesField"
    module = "sage_puiseux.field"
    display_length = {
        "default": 6,
        "description": "the number of terms that a series prints",
        "checker": _is_positive_integer,
    }
    max_terms = {
        "default": 10**7,
        "description": "the most terms that one expansion or polynomial may have",
        "checker": _is_positive_integer,
    }
    max_bytes = {
        "default": 2**29,
        "description": "the most memory, in bytes, that one expansion or polynomial may take",
        "checker": _is_positive_integer,
    }
    max_degree = {
        "default": 1000,
        "description": "the greatest degree of an equation in its unknown, or of a radical",
        "checker": _is_positive_integer,
    }


class SizeLimitError(ValueError):
    r"""
    The refusal of work that is past one of the limits in ``PuiseuxSeriesField.options``.

    Every other ``ValueError`` says that the input is at fault, or that the answer is no.

    EXAMPLES::

        sage: K.<x> = PuiseuxSeriesField(QQbar)
        sage: try:
        ....:     (1 + x).nth_root(10^6)
        ....: except SizeLimitError as error:
        ....:     print(error)
        this needs degree 1000000, past the limit of 1000; ask for less, or raise
        PuiseuxSeriesField.options.max_degree
    """

    __module__ = "sage_puiseux"


def advice(limit: str) -> str:
    return f"ask for less, or raise PuiseuxSeriesField.options.{limit}"


def option(name: str) -> int:
    return int(getattr(options, name)())


_UNITS = {"max_terms": "about {} terms", "max_bytes": "about {} bytes", "max_degree": "degree {}"}


def require_within(limit: str, amount: int) -> None:
    """Refuse work of this size if it is past the option named ``limit``."""
    if amount > option(limit):
        shown = amount if amount < 10**15 else f"2^{int(amount).bit_length()}"
        raise SizeLimitError(
            f"this needs {_UNITS[limit].format(shown)}, past the limit of {option(limit)}; "
            f"{advice(limit)}"
        )
