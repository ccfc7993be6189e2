"""What the reader may say to settle a file that could be read in two ways."""

from dataclasses import dataclass

from bankcapital.errors import unknown

_WORDS = {
    "decimal_mark": {"point": (".", "dot", "period"), "comma": (",",)},
    "date_order": {"day-first": ("dmy", "dayfirst", "day"), "month-first": ("mdy", "monthfirst")},
}


@dataclass(frozen=True)
class Options:
    """``None`` leaves a matter to the file. Messages use these names, so chapters do too."""

    decimal_mark: str | None = None
    date_order: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    keep_rows: str | None = None

    def __post_init__(self) -> None:
        for name, words in _WORDS.items():
            typed = str(getattr(self, name)).strip().lower().replace("_", "-").replace(" ", "-")
            meant = next((word for word in words if typed in (word, *words[word])), None)
            if meant is None and typed not in ("none", "auto", ""):
                raise unknown(name, getattr(self, name), words)
            object.__setattr__(self, name, meant)
