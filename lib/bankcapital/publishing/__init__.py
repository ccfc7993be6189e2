"""Pages, figures, runs and reports. Chapters use :mod:`bankcapital.publishing.show`."""

__all__: list[str] = []
