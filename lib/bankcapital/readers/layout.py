"""Finding the table in a sheet: its header, and the rows that are not data."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from bankcapital.readers.cells import Cell, as_number, bare_key, is_blank, key, tidy
from bankcapital.readers.dates import as_date

_TOTAL = r"(?:grand |sub[- ]?)?(?:totals?|totale|totaal|sum|summe|gesamt|average|mean|итого|合计)"
MAYBE_TOTAL = re.compile(r"tota|sum|gesamt|average|mean|итого|合计")
_ONLY_TOTAL = re.compile(rf"{_TOTAL}(?: for)?[ :*]*(?:\d[\dq/ -]*)?|\d[\dq/ -]* {_TOTAL}")
_STARTS_TOTAL = re.compile(rf"{_TOTAL}\b")


def is_value(cell: Cell) -> bool:
    """Whether a cell holds a number or a date."""
    return bool(as_number(cell) or as_date(cell) or as_date(cell, day_first=True))


def _is_data(cell: Cell) -> bool:
    """A mistyped number such as 12o5 is data too: it must be reported, not taken for a name."""
    return is_value(cell) or bool(re.fullmatch(r"\W*\d[\d\W]*\w?[\d\W]*", tidy(str(cell))))


def find_header(rows: Sequence[Sequence[Cell]], wanted: Collection[str]) -> int | None:
    """The place of the header among the first rows that are not empty, if there is one.

    It is the row that best names the columns of values. Of several such, as in a download
    from FRED, it is the last before the data.

    >>> find_header([["Losses", ""], ["Printed", "2026-01-05"], ["id", "loss"], ["a", "5"]], ())
    2
    """
    shapes = [{i for i, cell in enumerate(row) if _is_data(cell)} for row in rows]
    counts = Counter(i for shape in shapes for i in shape)
    columns = {i for i, count in counts.items() if 2 * count >= max(counts.values())}
    filled = [{i for i, cell in enumerate(row) if not is_blank(cell)} for row in rows]
    used = {i for cells, shape in zip(filled, shapes, strict=True) if shape for i in cells}
    best, top, data_rows = None, (0, 0, 0), 0
    for place, row in enumerate(rows[:100]):
        known = sum(key(cell) in wanted or bare_key(cell) in wanted for cell in row)
        if shapes[place] & columns and not known:
            only_values = filled[place] <= shapes[place]
            data_rows += columns <= shapes[place] or only_values
            complete = len(filled[place]) > 1 or len(used) == 1
            if (top[1] == len(columns) and complete) or (best is None and only_values and complete):
                break
            if data_rows > 3:
                break
            continue
        score = (known, len(filled[place] & columns), len(filled[place] & used))
        if not columns:
            score = (known, len(filled[place]), -place)
        if any(score) and score >= top and (known or not columns or any(shapes[place + 1 :])):
            best, top = place, score
    return best


def is_total(row: Sequence[Cell], at_foot: bool) -> bool:
    """Whether a row is labelled as a total or an average. A borrower called Total SA is not."""
    words = [tidy(cell) for cell in row if isinstance(cell, str) and not is_value(cell)]
    words = [word for word in words if not is_blank(word)]
    dated = any(not as_number(cell) and is_value(cell) for cell in row)
    if not words or (dated and not at_foot):
        return False
    if _ONLY_TOTAL.fullmatch(words[0]):
        return True
    about = re.search(r"loss|amount|all\b|cost|rate|year|plan|default|[(:]", words[0])
    return bool(at_foot and not dated and about and _STARTS_TOTAL.match(words[0]))


def is_note(row: Sequence[Cell], set_apart: bool) -> bool:
    """Whether a row below the data is a remark, such as its source, and not a bad cell."""
    filled = [cell for cell in row if cell != ""]
    first = str(filled[0]).strip()
    if re.match(r"[#*]+ |(sources?|notes?|generated|exported|printed)\b", first, re.I):
        return True
    if any(map(_is_data, filled)) or is_blank(first):
        return False
    return set_apart or (first.count(" ") > 1 and len(filled) == 1)


def is_units(row: Sequence[Cell]) -> bool:
    """Whether the row under the header gives only units, such as % or (£000)."""
    unit = (
        r"[(\[].*[)\]]|(in )?([%$£€]|usd|eur|gbp|per ?cent|date|[dmy/-]{4,}) ?('?000s?|m|p\.a\.)?"
    )
    return all(cell == "" or re.fullmatch(unit, tidy(str(cell))) for cell in row) and not any(
        map(is_value, row)
    )
