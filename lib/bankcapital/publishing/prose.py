"""Putting sentences, tables and results on a page, as Markdown."""

import math
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from IPython.display import display

from bankcapital.errors import InputError, ModelWarning
from bankcapital.publishing.chapters import find_chapter
from bankcapital.publishing.parameters import spell, strict
from bankcapital.publishing.style import use_style
from bankcapital.sampling import Estimate


def setup() -> None:
    """Start a page: set the figure style, and show the library's warnings as part of the text."""
    use_style()
    usual, seen = warnings.showwarning, set()

    def route(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
        if not issubclass(category, ModelWarning):
            usual(message, category, *rest, **more)
        elif str(message) not in seen:
            seen.add(str(message))
            warn(str(message))

    warnings.showwarning = route


def text(value: object) -> str:
    """The user's own text, made safe to put in a sentence or a table.

    >>> print(text("<b>*a* | $b$"))
    &#60;b&#62;&#42;a&#42; &#124; &#36;b&#36;
    """
    line = " ".join(str(value).split())
    return re.sub(r"[\\`*_{}\[\]<>|$&#~!@]|:(?! )|^[-+%]", lambda m: f"&#{ord(m[0])};", line)


def _markdown(source: str, **note: object) -> None:
    display({"text/markdown": source}, metadata={"bankcapital": note} if note else {}, raw=True)


def say(*sentences: str) -> None:
    """A paragraph of Markdown whose numbers were computed."""
    _markdown(_typeset(" ".join(filter(None, sentences))))


def warn(message: str) -> None:
    """A warning in plain text, on the page and in the output of ``bankcapital run``."""
    sentence = f"{message[:1].upper()}{message[1:].removesuffix('.')}."
    _markdown(f"> **Warning.** {_typeset(text(sentence))}", warning=message)


def _typeset(source: str) -> str:
    """Keep an estimate on one line, and use real minus signs outside code and formulas."""
    source = source.replace(" ± ", "\N{NO-BREAK SPACE}±\N{NO-BREAK SPACE}")
    return re.sub(r"(`.*?`|\$.*?\$)|(?<![^\s(*])-(?=\d)", lambda m: m[1] or "−", source)


def table(
    header: Sequence[str], rows: Iterable[Sequence[Any]], formats: str | Sequence[str] = ",.2f"
) -> None:
    """A table. Text is Markdown, ``None`` is a dash, and numbers take their column's format."""
    specs = [formats] * len(header) if isinstance(formats, str) else formats
    body = [list(row) for row in rows]
    is_text = [any(_is_words(row[i]) for row in body) for i in range(len(header))]
    lines = [
        header,
        [":--" if left else "--:" for left in is_text],
        *([_cell(value, spec) for value, spec in zip(row, specs, strict=True)] for row in body),
    ]
    _markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))


def _is_words(value: Any) -> bool:
    return isinstance(value, str) and not re.fullmatch(r"[−+]?[\d,.e+−]+%?", value)


def _cell(value: Any, spec: str) -> str:
    if value is None or isinstance(value, str):
        return "—" if value is None else value
    if math.isnan(value.value if isinstance(value, Estimate) else value):
        raise ValueError("a table was given NaN; give None where there is no value")
    shown = format(value if isinstance(value, Estimate | int | np.integer) else float(value), spec)
    shown = re.sub(r"^-(?=[0.,]+(%|$| ))", "", shown)
    return _typeset(shown).replace(" ", "\N{NO-BREAK SPACE}")


def record(**results: Any) -> None:
    """Name results for ``results.json``. ``None`` stands for one that does not exist.

    An estimate is stored as two numbers, the second with ``_se`` after its name.
    """
    pairs = []
    for name, value in results.items():
        parts = {name: value}
        if isinstance(value, Estimate):
            parts = {name: value.value, f"{name}_se": value.standard_error}
        for key, part in parts.items():
            array = np.asarray(part)
            if array.dtype.kind == "f" and np.isnan(array).any():
                raise InputError(f"{key} has no value for these parameters")
            pairs.append([key, strict(array.tolist())])
    _markdown("", results=pairs)


def parameters(chapter: str, values: Mapping[str, Any]) -> None:
    """The chapter's parameters with their current values, which ``globals()`` holds."""
    table(
        ["Parameter", "Value", "Meaning"],
        [
            (f"`{name}`", text(spell(values[name])), p.described)
            for name, p in find_chapter(chapter).parameters.items()
        ],
    )
