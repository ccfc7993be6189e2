"""A file's bytes as text."""

import codecs
from pathlib import Path

from bankcapital.errors import InputError


def read_text(path: Path, max_bytes: int) -> str:
    """UTF-8, UTF-16 with its byte-order mark, or failing those the Windows code page."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such file")
    if (size := path.stat().st_size) > max_bytes:
        raise InputError(f"{path}: {size:,} bytes is more than the {max_bytes:,} allowed")
    data = path.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
