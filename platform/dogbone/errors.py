"""The errors that people, rather than programmers, have to act on."""

__all__ = ["InputError", "ServiceError", "TooOftenError"]


class InputError(Exception):
    """Input that cannot be used. Pages show the message; commands print it and exit with 2."""

    def __init__(self, message: str, code: str = "bad_input") -> None:
        super().__init__(message)
        self.code = code


class TooOftenError(InputError):
    """It would be fine later. Pages answer 429."""


class ServiceError(Exception):
    """The input was fine, but the installation failed. Commands print it and exit with 1."""
