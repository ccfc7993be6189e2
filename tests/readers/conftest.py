import openpyxl
import pytest


@pytest.fixture
def saved(tmp_path):
    """Write text, and get its path."""

    def save(text, encoding="utf-8", name="file.csv"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


@pytest.fixture
def workbook(tmp_path):
    """Write sheets of rows, with number formats by cell, and get the path."""

    def save(formats=(), name="book.xlsx", **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        for cell in formats:
            sheet[cell].number_format = formats[cell]
        book.save(tmp_path / name)
        return tmp_path / name

    return save
