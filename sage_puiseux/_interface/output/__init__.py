"""Series as text, saved data, pictures and Sage's objects."""
