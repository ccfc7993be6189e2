"""Porteous and Tapadar (2008): the 204 numbers of Tables 4 to 9, and the paper's conclusions."""

from bankcapital.replication.porteous.conclusions import claims
from bankcapital.replication.porteous.conventions import alternatives
from bankcapital.replication.porteous.tables import entries, headline, largest_gaps, studies

__all__ = ["alternatives", "claims", "entries", "headline", "largest_gaps", "studies"]
