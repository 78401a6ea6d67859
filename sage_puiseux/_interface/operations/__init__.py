"""The longer work behind some methods: factors, substitutions, integrals, systems and guesses."""
