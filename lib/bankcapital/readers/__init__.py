"""A reader's own CSV, TSV and spreadsheet files, turned into arrays."""

from bankcapital.readers.losses import Losses, read_losses
from bankcapital.readers.plan import Plan, read_plan

__all__ = ["Losses", "Plan", "read_losses", "read_plan"]
