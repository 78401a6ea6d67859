"""What the interface is about: our two classes, base rings, Sage's rings and arguments."""
