"""
Calls of FLINT and Singular in a child process.

FLINT ignores Ctrl-C, and ends the process if it runs out of memory. A child can be stopped at once,
and takes nothing with it. So :func:`apart` forks, the child caps its own memory and computes, and
its result or its exception comes back pickled through a pipe. If nothing comes, the signal that
ended the child tells why. Only ``guarded`` decides what is worth a child.
"""

import ctypes
import os
import pickle
import select
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import starmap
from time import process_time
from typing import IO, TypeVar

from flint import ctx, fmpq_mpoly

from .._base.options import SizeLimitError, advice, progress
from .._saved import Reduced
from .flint_polynomials import MPoly, polynomial_from
from .sizes import size_of

T = TypeVar("T")

# Pickling runs in Python. A result that takes longer to send than it took to find is not sent, and
# the parent, which now knows that it fits, computes it again.
_SECONDS_TO_SEND_A_TERM = 3e-6
# However low the option max_bytes is, Python and Singular need some room to work in.
_LEAST_MEMORY = 2**28
# This request of Linux's prctl names the signal that a process gets when its parent ends.
_PR_SET_PDEATHSIG = 1


class _OutOfMemory(SizeLimitError, MemoryError):
    """Whether our cap was reached or the system's, the cure is the same."""

    def __str__(self) -> str:
        return f"an operation on large polynomials ran out of memory; {advice('max_bytes')}"


class _Pickler(pickle.Pickler):
    """A pickler that also takes FLINT's multivariate polynomials."""

    def reducer_override(self, value: object) -> Reduced:
        if not isinstance(value, fmpq_mpoly):
            return NotImplemented
        entries = {tuple(map(int, monomial)): c for monomial, c in value.terms()}
        return polynomial_from, (value.context().nvars(), entries)


def apart(compute: Callable[[], T], memory: int, is_safe: bool = False) -> T:
    """
    Return the result of ``compute``, which consists of polynomials and plain data.

    ``compute`` must change nothing, since it may run in the child, here, or in both. The child may
    take ``memory`` more bytes than we have. If no child can be made, work that ``is_safe`` is done
    here.
    """
    answer, status = _ask_a_child(compute, memory)
    if answer is None:
        if is_safe:
            return compute()
        raise SizeLimitError(
            f"this may be too large, and there is no child process to try it; {advice('max_bytes')}"
        )
    try:
        result, error = pickle.loads(answer)
    except (EOFError, pickle.UnpicklingError):
        raise _cause_of_death(status) from None
    if error is not None:
        raise error
    return compute() if result is None else result


def _cause_of_death(status: int | None) -> Exception:
    """
    Return the error for a child that ended without an answer. FLINT aborts for lack of memory.
    """
    number = os.WTERMSIG(status) if status is not None and os.WIFSIGNALED(status) else None
    if number in (None, signal.SIGABRT, signal.SIGSEGV):
        return _OutOfMemory()
    return RuntimeError(
        f"the child process that did the work was killed from outside, by signal {number} "
        f"({signal.strsignal(number or 0)}); nothing is lost, so ask again"
    )


def _ask_a_child(compute: Callable[[], object], memory: int) -> tuple[bytes | None, int | None]:
    """Return what the child wrote and how it ended, as far as each is known."""
    parent, threads = os.getpid(), ctx.threads
    children: list[int] = []
    reading, writing = os.pipe()
    with open(reading, "rb") as source, open(writing, "wb") as sink:
        try:
            # The child would wait for ever on a pool whose threads were not copied with it.
            ctx.threads = 1
            _fork_into(children)
            ctx.threads = threads
            if os.getpid() != parent:
                source.close()
                _confine(parent, memory)
                _answer(compute, sink)
            sink.close()
            return _read(source) if children else None, _end(children)
        finally:
            # Whatever happens, the child must not go on with the user's program.
            if os.getpid() != parent:
                os._exit(0)
            _end(children)
            ctx.threads = threads


def _end(children: list[int]) -> int | None:
    """Kill the child, and return how it ended. An interrupt while we wait leaves it in the list."""
    status = None
    for child in children:
        # A program that ignores its children's signals has no child left to wait for.
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(child, signal.SIGKILL)
            _, status = os.waitpid(child, 0)
    children.clear()
    return status


def _read(source: IO[bytes]) -> bytes:
    """Wait for the answer. The child tells nothing of its steps, so the progress counts seconds."""
    pipe = select.poll()
    pipe.register(source, select.POLLIN)
    for _ in progress(iter(lambda: bool(pipe.poll(1000)), True), "large polynomials"):
        pass
    return source.read()


def _fork_into(children: list[int]) -> None:
    """Fork and append the process id, which is 0 in the child. Add nothing if that fails."""
    with warnings.catch_warnings(), suppress(AttributeError, OSError):
        # Other threads may hold locks, but the child takes only ours, which is renewed.
        warnings.simplefilter("ignore", DeprecationWarning)
        # In one call, so that no interrupt comes between the fork and its record.
        children.extend(starmap(os.fork, [()]))


def _confine(parent: int, memory: int) -> None:
    """Make this child end silently, with its parent, or when it takes too much memory."""
    import resource

    # Sage's handlers would write a crash report, or turn a signal into an exception.
    for name in ("SIGABRT", "SIGSEGV", "SIGTERM", "SIGHUP"):
        signal.signal(getattr(signal, name), signal.SIG_DFL)
    # Ctrl-C reaches the parent too, which stops the child.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in (1, 2):
        os.dup2(nowhere, stream)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        # Our cap may be above the user's, which then stays.
        with suppress(OSError, ValueError), open("/proc/self/statm") as pages:
            cap = int(pages.read().split()[0]) * resource.getpagesize() + max(memory, _LEAST_MEMORY)
            soft, hard = resource.getrlimit(resource.RLIMIT_AS)
            if soft == resource.RLIM_INFINITY or cap < soft:
                resource.setrlimit(resource.RLIMIT_AS, (min(cap, sys.maxsize), hard))
    if os.getppid() != parent:
        os._exit(0)


def _polynomials_in(value: object) -> Iterator[MPoly]:
    if isinstance(value, list | tuple):
        for part in value:
            yield from _polynomials_in(part)
    elif isinstance(value, fmpq_mpoly):
        yield value


def _answer(compute: Callable[[], object], sink: IO[bytes]) -> None:
    """Write the pair of a result and an error. Two ``None`` tell the parent to compute it too."""
    start = process_time()
    try:
        result = compute()
        found = list(map(size_of, _polynomials_in(result)))
        for size in found:
            size.require()
        sending = _SECONDS_TO_SEND_A_TERM * sum(size.terms for size in found)
        _Pickler(sink).dump((result if sending < process_time() - start else None, None))
    except MemoryError:
        os.abort()
    except Exception as error:
        pickle.dump((None, error), sink)
    sink.flush()
