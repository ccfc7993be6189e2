"""Where the book's pages and data are."""

from pathlib import Path

PACKAGE = Path(__file__).parent
# A wheel carries the book inside the package; a checkout keeps it beside lib/.
BOOK = PACKAGE / "book" if (PACKAGE / "book").is_dir() else PACKAGE.parents[1] / "book"
