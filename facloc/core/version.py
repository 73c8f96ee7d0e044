"""The version, apart from `facloc` itself so that any layer can import it."""

__version__ = "0.1.0"
