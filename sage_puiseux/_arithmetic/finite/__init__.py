"""Finite series, their fractions and their factors."""
