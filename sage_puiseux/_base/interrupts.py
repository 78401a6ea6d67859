"""Two ways in which Sage's compiled code mishandles an interrupt, and their cures."""

import sys
from collections.abc import Callable
from copy import copy
from functools import update_wrapper
from types import CodeType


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
