"""The rows of a sweep, from ``--vary`` or from a file."""

import csv
from itertools import product
from math import prod
from pathlib import Path

from bankcapital.errors import InputError, unknown
from bankcapital.publishing.chapters import Chapter
from bankcapital.publishing.parameters import split_list
from bankcapital.readers.text import read_text

MAX_ROWS = 1000
# Columns that name a row. They go through to the results and set nothing.
LABELS = ("label", "name", "student", "id")

Row = dict[str, str]


def rows_from_grid(chapter: Chapter, varied: list[str]) -> list[Row]:
    """Every combination of the values in ``NAME=A,B,C`` arguments."""
    axes: dict[str, list[str]] = {}
    for argument in varied:
        name, _, listed = (part.strip() for part in argument.partition("="))
        if not (values := split_list(listed)):
            raise InputError(f"--vary must look like NAME=A,B,C, not {argument!r}")
        if name not in chapter.parameters:
            raise unknown("parameter", name, chapter.parameters)
        axes.setdefault(name, []).extend(values)
    _check_count(prod(map(len, axes.values())))
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def rows_from_file(chapter: Chapter, path: Path) -> list[Row]:
    """One row a run, under a header of parameter names. A blank cell keeps the default."""
    rows = list(csv.DictReader(read_text(path, 1_000_000).splitlines()))
    _check_count(len(rows))
    for name in rows[0]:
        if name not in chapter.parameters and name not in LABELS:
            raise unknown(f"column in {path}:", name, [*chapter.parameters, *LABELS])
    return rows


def _check_count(count: int) -> None:
    if not 1 <= count <= MAX_ROWS:
        raise InputError(f"a sweep takes from 1 to {MAX_ROWS:,} rows, not {count:,}")
