"""Everything that a page uses to show its work."""

from bankcapital.publishing.figures import axes, explorer, figure, panels
from bankcapital.publishing.prose import parameters, record, say, setup, table, text, warn
from bankcapital.publishing.style import COLOURS, GREY
from bankcapital.publishing.verdicts import claims, ledger

__all__ = [
    "COLOURS",
    "GREY",
    "axes",
    "claims",
    "explorer",
    "figure",
    "ledger",
    "panels",
    "parameters",
    "record",
    "say",
    "setup",
    "table",
    "text",
    "warn",
]
