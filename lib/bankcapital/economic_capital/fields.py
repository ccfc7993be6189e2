"""Checking the fields of a frozen dataclass, once."""

from collections.abc import Collection
from typing import Any

from bankcapital.checks import choice, number
from bankcapital.errors import InputError


def check(model: object, names: str, **bounds: Any) -> None:
    """Each of the named fields is one number within the bounds."""
    for name in names.split():
        value = number(name, getattr(model, name), **bounds)
        if value.ndim:
            raise InputError(f"{name} must be one number, not {getattr(model, name)!r}")
        vars(model)[name] = float(value)


def check_words(model: object, name: str, allowed: Collection[str]) -> None:
    """The field is a list of the allowed words."""
    given = getattr(model, name)
    words = [given] if isinstance(given, str | int | float) else given
    vars(model)[name] = tuple(choice(f"item in {name}", str(word), allowed) for word in words)
