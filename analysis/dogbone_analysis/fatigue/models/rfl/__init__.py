"""The random fatigue-limit model, with its own quadrature, derivatives and search."""
