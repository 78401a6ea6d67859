"""Systems of polynomial equations: all their solutions, or one that needs no elimination."""
