"""
One thread at a time in the package.

Series share nodes, number fields and caches, and FLINT's working precision is global. So every
public call holds one lock. Little is lost, since Python runs one thread at a time anyway.
"""

import sys
from collections.abc import Callable
from functools import wraps
from inspect import getfullargspec
from threading import RLock
from types import FunctionType
from typing import TypeVar, cast

from .patches import Recovery, after_fork, detached, watch_dropped_interrupts

F = TypeVar("F", bound=Callable[..., object])

_lock = RLock()


def _renew_lock() -> None:
    """Its holder may be a thread that was not copied. To the series, that is an interrupt."""
    global _lock
    _lock = RLock()


after_fork(_renew_lock)


def _is_held() -> bool:
    return bool(_lock._is_owned())  # type: ignore[attr-defined]


def locked(function: F) -> F:
    """Let a function hold the lock, and let each interrupt in it reach its caller."""

    @wraps(function)
    def call(*arguments: object, **keywords: object) -> object:
        # A test runner or a shell may have put in its own hook since the last call.
        if type(sys.unraisablehook) is not Recovery:
            watch_dropped_interrupts(_is_held, sys._getframe().f_code)
        try:
            # On one line, a debugger cannot stop between the call and the release.
            with _lock: return function(*arguments, **keywords)  # noqa: E701  # fmt: skip
        except KeyboardInterrupt as interrupt:
            raise detached(interrupt) from None

    # Sage's help does not look behind a wrapper for the arguments.
    vars(call)["_sage_argspec_"] = lambda: getfullargspec(function)
    return cast(F, call)


def unlocked(method: F) -> F:
    """Exempt a method of a :class:`Locked` class that touches nothing shared."""
    vars(method)["is_unlocked"] = True
    return method


class Locked:
    """All methods of a subclass hold the lock."""

    def __init_subclass__(cls) -> None:
        for name, value in list(vars(cls).items()):
            if isinstance(value, FunctionType) and not hasattr(value, "is_unlocked"):
                setattr(cls, name, locked(value))
            elif isinstance(value, classmethod):
                setattr(cls, name, classmethod(locked(value.__func__)))
