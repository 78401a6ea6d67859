"""
Long FLINT calls, in a child process.

FLINT ignores Ctrl-C, and ends the process if it runs out of memory. A child can be stopped at once,
and takes nothing with it.
"""

import os
import pickle
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

from flint import fmpq_mpoly

from .conversions import polynomial_from

T = TypeVar("T")


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if not isinstance(value, fmpq_mpoly):
            return NotImplemented
        entries = {tuple(map(int, monomial)): c for monomial, c in value.terms()}
        return polynomial_from, (value.context().nvars(), entries)


def apart_if(is_long: bool, compute: Callable[[], T]) -> T:
    """Return a result that consists of polynomials and plain data. ``compute`` changes nothing."""
    if not is_long or not hasattr(os, "fork"):
        return compute()
    parent, child = os.getpid(), 0
    reading, writing = os.pipe()
    with open(reading, "rb") as source, open(writing, "wb") as sink:
        try:
            child = _fork()
            if os.getpid() != parent:
                source.close()
                _answer(compute, sink)
            sink.close()
            answer = source.read() if child else None
        finally:
            # Whatever happens, the child must not go on with the user's program.
            if os.getpid() != parent:
                os._exit(0)
            if child:
                # A program that ignores its children's signals has no child left to wait for.
                with suppress(ProcessLookupError, ChildProcessError):
                    os.kill(child, signal.SIGKILL)
                    os.waitpid(child, 0)
    if answer is None:
        return compute()
    try:
        result, error = pickle.loads(answer)
    except (EOFError, pickle.UnpicklingError):
        raise MemoryError(
            "an operation on large polynomials ran out of memory; ask for less, or use fewer roots"
        ) from None
    if error is not None:
        raise error
    return result


def _fork() -> int:
    """Return the child's number to the parent, or 0 if there is no room for one."""
    with warnings.catch_warnings():
        # Other threads may hold locks, but the child takes none: it only calls FLINT.
        warnings.simplefilter("ignore", DeprecationWarning)
        try:
            return os.fork()
        except OSError:
            return 0


def _answer(compute: Callable[[], Any], sink: IO[bytes]) -> None:
    # Sage's handlers would write a crash report.
    for number in (signal.SIGABRT, signal.SIGSEGV, signal.SIGINT):
        signal.signal(number, signal.SIG_DFL)
    try:
        answer: tuple[Any, Exception | None] = compute(), None
    except Exception as error:
        answer = None, error
    _Pickler(sink).dump(answer)
    sink.flush()
