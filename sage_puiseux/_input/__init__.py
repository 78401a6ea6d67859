"""Text, expressions, polynomials and the series of other fields, as series and equations."""
