"""Numbers and finite series, on FLINT and PARI. This layer knows no infinite series."""
