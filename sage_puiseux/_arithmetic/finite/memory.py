"""
Running Python's collector in step with FLINT's memory, which it cannot see.

A root's caches refer back to it, so only the collector frees it. That runs after so many new
objects, and a polynomial of 100 MB counts as one.
"""

import gc

from .finite_series import FiniteSeries

FEW_TERMS = 100
_BYTES_BETWEEN_COLLECTIONS = 2**26

_kept = 0


def note_kept(series: FiniteSeries) -> None:
    """Count a series that a node is about to hold."""
    global _kept
    if series.size > FEW_TERMS:
        _kept += series.bytes
        if _kept > _BYTES_BETWEEN_COLLECTIONS:
            _kept = 0
            gc.collect()
