"""Polynomials that come without a field of series, as the applications take them."""
