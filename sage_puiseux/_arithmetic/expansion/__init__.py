"""Truncations: packed products, Newton's iteration and recurrences."""
