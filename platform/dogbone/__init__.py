"""Dogbone: a test lab's records, and the analyses that follow from them."""

__all__ = ["__version__"]
__version__ = "0.2.0"
