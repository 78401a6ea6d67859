"""What the layers above the engine share: base classes, base rings, views and checks."""
