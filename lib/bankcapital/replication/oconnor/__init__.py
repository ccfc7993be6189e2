"""O'Connor, Golden and Reck (1999): Tables 1 to 9, the numbers in the text, and the conclusions."""

from bankcapital.replication.oconnor.conclusions import claims
from bankcapital.replication.oconnor.ledger import entries, headline

__all__ = ["claims", "entries", "headline"]
