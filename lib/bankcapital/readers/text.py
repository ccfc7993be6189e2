"""A file's bytes, and those bytes as text."""

import codecs
import re
from pathlib import Path

from bankcapital.errors import InputError

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = ["cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949"]


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """The whole file, unless it is too large, which is known before any of it is read."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such file")
    if (size := path.stat().st_size) > max_bytes:
        raise InputError(f"{path}: {size:,} bytes is more than the {max_bytes:,} allowed")
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None


def decode(name: str, data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the name of the code page if one had to be guessed.

    >>> decode("a.csv", "£5".encode("utf-16")), decode("a.csv", "£5".encode("cp1252"))
    (('£5', None), ('£5', 'cp1252'))
    """
    marked = next((known for mark, known in _MARKS.items() if data.startswith(mark)), None)
    stated, guess = marked or encoding or _unmarked_utf16(data), None
    try:
        text = data.decode(stated or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1252 or cp1251") from None
    except ValueError:
        if stated and marked != "utf-8":
            raise InputError(f"{name}: it is not text in the encoding {stated}") from None
        text, stray = re.subn("[\udc80-\udcff]", _western, data.decode("utf-8", "surrogateescape"))
        if marked or len(text) - len(text.encode("ascii", "ignore")) > 4 * stray:
            guess = "utf-8"
        else:
            text = data.decode(guess := _code_page(data), errors="replace")
    # Joined files carry a mark in the middle, and DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{name}: it is not a text file; save it as CSV or XLSX")
    return text, guess


def _western(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", errors="replace")


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) <= len(data[:2000]) // 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _code_page(data: bytes) -> str:
    """Windows Western, unless whole words lie outside ASCII: detectors misjudge a lone accent."""
    if not re.search(rb"[\x80-\xff]{3}", data[:100_000]):
        return "cp1252"
    from charset_normalizer import from_bytes

    lines = [line for line in data[:100_000].splitlines()[:500] if not line.isascii()]
    best = from_bytes(b"\n".join(lines), cp_isolation=[*_CODE_PAGES, "cp1252"]).best()
    return best.encoding if best else "cp1252"
