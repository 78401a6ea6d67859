"""The longer work behind some methods: factors, substitutions and integrals."""
