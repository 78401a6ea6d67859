"""Objects that exist once for each key, as long as something uses them."""

from collections.abc import Callable, Hashable
from typing import TypeVar

# The callbacks of Python's weak dictionary can swallow an interrupt.
from sage.misc.weak_dict import WeakValueDictionary

T = TypeVar("T")


def interned(table: WeakValueDictionary, key: Hashable, build: Callable[[], T]) -> T:
    found: T | None = table.get(key)
    if found is None:
        found = table[key] = build()
    return found
