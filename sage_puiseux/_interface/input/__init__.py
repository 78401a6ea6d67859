"""Series and equations from Sage's objects, from text and from other fields."""
