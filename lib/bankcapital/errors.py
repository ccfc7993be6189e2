"""The ways in which the package objects."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """An input that no answer exists for. The message names it and says what is allowed."""

    def _render_traceback_(self) -> list[str]:
        """All that Jupyter shows of the error, which is also how a run recognises it."""
        return [f"InputError: {self}"]


class ModelWarning(UserWarning):
    """An answer that was computed, but that the reader should not take at face value."""


class PageError(RuntimeError):
    """A page stopped for a reason other than a refused input."""

    def __init__(self, message: str, details: str = "") -> None:
        super().__init__(message)
        self.details = details


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name outside a known set, with the nearest known name.

    >>> print(unknown("chapter", "one-bnak", ["one-bank", "loss-history"]))
    unknown chapter 'one-bnak'; did you mean 'one-bank'? Allowed: one-bank, loss-history
    """
    names = list(known)
    nearest = get_close_matches(str(name).lower(), names, n=1, cutoff=0.5)
    hint = f"; did you mean {nearest[0]!r}?" if nearest else "."
    return InputError(f"unknown {kind} {name!r}{hint} Allowed: {', '.join(names)}")
