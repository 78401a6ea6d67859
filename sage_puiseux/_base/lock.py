"""
Two ways in which Sage's compiled code mishandles an interrupt, and their cures.

One thread at a time in the package.

Series share nodes, number fields and caches, and FLINT's working precision is global. So every
public call holds one lock. Little is lost, since Python runs one thread at a time anyway.
"""

import os
import sys
from collections.abc import Callable
from copy import copy
from functools import update_wrapper, wraps
from inspect import getfullargspec
from threading import RLock
from types import CodeType, FunctionType
from typing import TypeVar, cast


def detached(interrupt: KeyboardInterrupt) -> KeyboardInterrupt:
    """
    Return a copy to raise where it was caught, and leave the original without its frames.

    cysignals keeps each interrupt until the signal handler of the next one. If that handler has to
    free the numbers of Sage and PARI in the frames, it can crash.
    """
    frames, interrupt.__traceback__, interrupt.__context__ = interrupt.__traceback__, None, None
    # Raising the copy adds the first frame again.
    return copy(interrupt).with_traceback(frames and frames.tb_next)


class Recovery:
    """
    A hook for dropped exceptions. While ``is_ours()``, it raises an interrupt again at once.

    Sage's passages to Singular and Pynac cannot pass an exception on. They report it, and go on
    with a wrong value. The code ``releasing`` may finish its line first, which releases a lock.
    """

    def __init__(self, is_ours: Callable[[], bool], releasing: CodeType) -> None:
        self._earlier, self._is_ours, self._releasing = sys.unraisablehook, is_ours, releasing
        update_wrapper(self, self._earlier, updated=())

    def __call__(self, report: "sys.UnraisableHookArgs") -> None:
        if not (isinstance(report.exc_value, KeyboardInterrupt) and self._is_ours()):
            self._earlier(report)
            return
        interrupt, caller = detached(report.exc_value), sys._getframe(1)

        def raise_again(*_: object) -> None:
            raise interrupt

        # An exception from this hook would be dropped too. One from a trace function is not, and
        # it ends the tracing.
        caller.f_trace, caller.f_trace_opcodes = raise_again, caller.f_code is not self._releasing
        sys.settrace(lambda *_: None)


F = TypeVar("F", bound=Callable[..., object])

_lock = RLock()


def _renew_lock() -> None:
    """Its holder may be a thread that was not copied. To the series, that is an interrupt."""
    global _lock
    _lock = RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


def _is_held() -> bool:
    return bool(_lock._is_owned())  # type: ignore[attr-defined]


def locked(function: F) -> F:
    @wraps(function)
    def call(*arguments: object, **keywords: object) -> object:
        # A test runner or a shell may have put in its own hook since the last call.
        if type(sys.unraisablehook) is not Recovery:
            sys.unraisablehook = Recovery(_is_held, sys._getframe().f_code)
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
