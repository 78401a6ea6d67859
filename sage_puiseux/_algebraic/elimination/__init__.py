"""Algebra in the roots: normal forms, the zero test and annihilators."""
