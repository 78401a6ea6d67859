"""The quickest way to a long expansion or a far coefficient."""
