"""Series as text, saved data, pictures and the objects of Sage."""
