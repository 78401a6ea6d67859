"""
The saved form of every object but a field or a series: a format version, a name and plain data.

Saved files name only :func:`_load`, so the classes can move, and a reader can migrate old data.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from ._lock import locked

FORMAT_VERSION = 1
Reader = TypeVar("Reader", bound=Callable[..., Any])
_readers: dict[str, Callable[..., Any]] = {}


def require_known_format(version: int) -> None:
    if version != FORMAT_VERSION:
        raise ValueError(
            f"this was saved in format {version}, but this sage_puiseux reads only format "
            f"{FORMAT_VERSION}; upgrade sage_puiseux"
        )


def reads(name: str) -> Callable[[Reader], Reader]:
    """Mark the class or function that builds an object from the data saved under ``name``."""

    def register(reader: Reader) -> Reader:
        _readers[name] = reader
        return reader

    return register


def saved_as(name: str, *data: Any) -> tuple[Any, ...]:
    """Return the value of ``__reduce__``."""
    return _load, (FORMAT_VERSION, name, data)


@locked
def _load(version: int, name: str, data: tuple[Any, ...]) -> Any:
    # Saved files name this function: it must keep its module, name and arguments.
    require_known_format(version)
    return _readers[name](*data)
