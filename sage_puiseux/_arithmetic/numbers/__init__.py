"""Algebraic numbers, in number fields with an embedding."""
