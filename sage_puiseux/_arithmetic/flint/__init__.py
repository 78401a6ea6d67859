"""The one door to FLINT's polynomials: conversions, size estimates and child processes."""
