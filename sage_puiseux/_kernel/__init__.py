"""Algebraic numbers, and finite and truncated series over them, on FLINT."""
