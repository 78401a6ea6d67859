"""Truncations: packed products, Newton's iteration, and slice by slice."""
