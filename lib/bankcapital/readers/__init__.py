"""A reader's own files, turned into arrays."""

__all__: list[str] = []
