"""Exact algebraic series, as expressions whose leaves are fractions and isolated roots."""
