"""The one reader of tables: CSV, TSV and xlsx files, and text pasted from a spreadsheet."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from firerisk.arrays import Array
from firerisk.errors import InputError, suggest
from firerisk.exchange.numbers import Ambiguous, Decimal, ambiguous_mark, readings
from firerisk.exchange.separators import find_separator
from firerisk.exchange.text_files import MAX_BYTES, decode_text, read_bytes

Cell: TypeAlias = str | float
"""Trimmed text, or a number that a workbook held as a number."""

MAX_CELLS = 10_000_000
_PROBE = 200  # rows that are enough to tell the layout
_MISSING = {"", "-", "\u2013", "na", "n/a", "#n/a", "nan", "null"}
_TOTALS = {"total", "totals", "grand total", "sum", "average", "mean"}
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


class Row(NamedTuple):
    """The cells of one row, and its number in the file counted from 1."""

    line: int
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class Table:
    """A rectangle of cells. `heading` holds every row above the data, titles and units included."""

    names: tuple[str, ...]
    heading: tuple[tuple[str, ...], ...]
    rows: tuple[Row, ...]
    source: str = ""
    decimal: Decimal | None = None
    comma_separated: bool = False

    def index(self, column: int | str) -> int:
        """Return the position of a column given by position or by name, whatever its case and spacing."""
        if isinstance(column, int):
            if 0 <= column < len(self.names):
                return column
            raise InputError(f"{self._prefix}Column {column + 1} is needed, but there are {len(self.names)}.")
        matches = [i for i, name in enumerate(self.names) if _key(name) == _key(column)]
        if len(matches) != 1:
            fault = "Several columns are" if matches else "No column is"
            hint = " Rename one of them." if matches else suggest(column, self.names)
            raise InputError(f"{self._prefix}{fault} named '{column}'.{hint}")
        return matches[0]

    def texts(self, column: int | str) -> list[str]:
        """Return a column as text, one entry for each row."""
        i = self.index(column)
        return [_text(row.cells[i]) for row in self.rows]

    def numeric_columns(self) -> list[int]:
        """Return the positions of the columns that mostly hold numbers."""
        return _numeric_columns(self.rows)

    def numbers(self, column: int | str, blanks: Literal["refuse", "skip", "nan"] = "refuse") -> Array:
        """Return a column as finite numbers. `blanks` says what becomes of empty and "n/a" cells."""
        i = self.index(column)
        found = [_readings(row.cells[i]) for row in self.rows]
        marks = {self.decimal} if self.decimal else _proven_marks(found)
        values = []
        for row, options in zip(self.rows, found, strict=True):
            if options:
                values.append(self._choose(row, i, options, marks))
            elif not _is_missing(row.cells[i]):
                shown = _text(row.cells[i])[:40]
                raise InputError(
                    f"{self._at(row, i)}'{shown}' is not a number. Correct it or remove the row."
                )
            elif blanks == "refuse":
                raise InputError(f"{self._at(row, i)}The number is missing. Fill it in or remove the row.")
            elif blanks == "nan":
                values.append(np.nan)
        return np.array(values, dtype=np.float64)

    def _choose(self, row: Row, i: int, options: dict[Decimal, float], marks: set[Decimal]) -> float:
        if len(set(options.values())) == 1 and not self.decimal:
            return next(iter(options.values()))
        marks = marks or self._marks
        if not marks and self.comma_separated and "," not in _text(row.cells[i]):
            return options["."]
        if len(marks) != 1:
            raise ambiguous_mark(_text(row.cells[i]), self._at(row, i))
        (mark,) = marks
        if mark not in options:
            raise InputError(f"{self._at(row, i)}'{row.cells[i]}' does not have the decimal mark '{mark}'.")
        return options[mark]

    @cached_property
    def _marks(self) -> set[Decimal]:
        columns = self.numeric_columns()
        return _proven_marks(_readings(row.cells[i]) for row in self.rows[: 10 * _PROBE] for i in columns)

    @property
    def _prefix(self) -> str:
        return f"{self.source}: " if self.source else ""

    def _at(self, row: Row, i: int) -> str:
        return f"{self._prefix}Row {row.line}, '{self.names[i]}': "


def read_table(
    path: str | Path,
    *,
    sheet: str | None = None,
    decimal: Decimal | None = None,
    separator: str | None = None,
    code_page: int | None = None,
) -> Table:
    """Return the table in a text file or a workbook.

    `code_page` is as for `decode_text`, and the other options answer an `Ambiguous` error.
    """
    path = Path(path)
    try:
        data = read_bytes(path)
        if data.startswith(_OLD_EXCEL):
            raise InputError("This is an old or password-protected Excel file. Save it as plain xlsx or CSV.")
        if data.startswith(b"PK\x03\x04"):
            return _arrange(_workbook_rows(data, sheet), path.name, decimal, "")
        return _from_text(decode_text(data, code_page), path.name, decimal, separator, None)
    except InputError as error:
        error.args = (f"{path.name}: {error}",)
        raise


def parse_table(
    text: str, *, columns: int | None = None, decimal: Decimal | None = None, separator: str | None = None
) -> Table:
    """Return the table in pasted text. The expected `columns` settle whether 1,5 is one cell or two."""
    return _from_text(decode_text(text.encode(errors="replace")), "", decimal, separator, columns)


def _from_text(
    text: str, source: str, decimal: Decimal | None, separator: str | None, columns: int | None
) -> Table:
    if declared := re.match(r'\s*"?sep=(.)"?[,;\t ]*(?=\n)', text, re.IGNORECASE):
        separator = separator or declared[1]
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    separator = separator or find_separator(text, decimal, columns)
    return _arrange(_filled(_split(text, separator)), source, decimal, separator)


def _split(text: str, separator: str) -> Iterator[Row]:
    if separator in '"\n':
        raise InputError("Columns cannot be separated by quotation marks. Correct the 'sep=' line.")
    lines = (line.strip(" ") if separator == " " else line for line in io.StringIO(text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num - line > 5:
                raise InputError(f"A quotation mark in row {line} is not closed. Remove it.")
            yield Row(line, tuple(map(str.strip, cells)))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"Row {reader.line_num} cannot be read ({error}). Check its quotation marks."
        ) from error


def _workbook_rows(data: bytes, sheet: str | None) -> list[Row]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > 5 * MAX_BYTES:
                raise InputError("The workbook is too large. Copy the columns that you need into a new one.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions that we do not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {}
            for page in book.worksheets:
                if page.title == sheet or (sheet is None and page.sheet_state == "visible"):
                    page.reset_dimensions()
                    values = enumerate(page.iter_rows(values_only=True), 1)
                    sheets[page.title] = _filled(Row(n, tuple(map(_cell, row))) for n, row in values)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook raises whatever its zip or XML parser happens to
        raise InputError("The file is not a readable xlsx workbook. Save it again as xlsx or CSV.") from error
    if sheet is not None and not sheets:
        raise InputError(f"There is no sheet '{sheet}'.{suggest(sheet, book.sheetnames)}")
    useful = [name for name, rows in sheets.items() if _numeric_columns(_rectangle(rows))]
    if len(useful) > 1:
        listed = ", ".join(useful)
        raise Ambiguous(
            f"Several sheets hold numbers ({listed}). Choose one.", "sheet", {n: n for n in useful}
        )
    return sheets[useful[0]] if useful else next((rows for rows in sheets.values() if rows), [])


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool) and np.isfinite(float(value)):
        return float(value)
    return "" if value is None else str(value).strip()


def _filled(rows: Iterable[Row]) -> list[Row]:
    """Return the rows that hold something, without their trailing empty cells."""
    kept: list[Row] = []
    width = 0
    for line, cells in rows:
        if end := next((i for i in range(len(cells), 0, -1) if cells[i - 1] != ""), 0):
            kept.append(Row(line, cells[:end]))
            width = max(width, end)
        if width * len(kept) > MAX_CELLS:
            raise InputError(f"The table has more than {MAX_CELLS:,} cells. Remove what is not needed.")
    return kept


def _rectangle(rows: list[Row]) -> list[Row]:
    width = max((len(row.cells) for row in rows), default=0)
    return [Row(line, cells + ("",) * (width - len(cells))) for line, cells in rows]


def _arrange(ragged: list[Row], source: str, decimal: Decimal | None, separator: str) -> Table:
    if not ragged:
        raise InputError("The table is empty.")
    rows = _rectangle(ragged)
    start = _first_data_row(rows)
    body = rows[start:]
    if not body:
        raise InputError("The table has a heading but no rows.")
    if separator == ",":
        _refuse_split_numbers(ragged, start)
    if len(body) > 2 and _key(_text(body[-1].cells[0])).rstrip(":") in _TOTALS:
        raise InputError(f"Row {body[-1].line} ('{body[-1].cells[0]}') sums up the others. Remove it.")
    above = [tuple(map(_text, row.cells)) for row in rows[:start]]
    header = _header(above) if above else ("",) * len(rows[0].cells)
    used = [
        i
        for i, name in enumerate(header)
        if (name and sum(map(bool, header)) > 1) or any(row.cells[i] != "" for row in body)
    ]
    if len(used) < len(header):
        body = [Row(line, tuple(cells[i] for i in used)) for line, cells in body]
    names = tuple(" ".join(header[i].split()) or f"Column {n}" for n, i in enumerate(used, 1))
    heading = tuple(tuple(cells[i] for i in used) for cells in above)
    return Table(names, heading, tuple(body), source, decimal, separator == ",")


def _first_data_row(rows: list[Row]) -> int:
    numeric = _numeric_columns(rows[:40]) or _numeric_columns(rows)
    if not numeric:
        return 1
    named = False
    for n, row in enumerate(rows):
        cells = [row.cells[i] for i in numeric]
        words = [_text(cell) for cell in cells if not _readings(cell) and not _is_missing(cell)]
        # A mistyped number must be reported with its row, not taken for a heading and lost.
        mistyped = all(re.fullmatch(r"[-+<>~]? ?\d[\d., ]*\w?[\d.,]*", word) for word in words)
        if any(map(_readings, cells)):
            if mistyped or named:
                return n
        elif mistyped and (words or (named and len(numeric) == 1)):
            return n
        named = named or (len(words) == len(cells) and "" not in row.cells)
    return len(rows)


def _header(above: list[tuple[str, ...]]) -> tuple[str, ...]:
    """Return the last of the fullest heading rows, joined to the one before if it only gives units."""
    fullest = max(reversed(above), key=lambda cells: sum(map(bool, cells)))
    for first, second in pairwise(above):
        if all(re.fullmatch(r"|\(.*\)|\[.*\]", cell) for cell in second):
            return tuple(f"{name} {unit}".strip() for name, unit in zip(first, second, strict=True))
    return fullest


def _refuse_split_numbers(rows: list[Row], start: int) -> None:
    """Refuse a row that is longer than the rest: an unquoted 1,5 has shifted its cells."""
    named = max((len(row.cells) for row in rows[:start]), default=0)
    usual = named if named > 1 else Counter(len(row.cells) for row in rows[start:]).most_common(1)[0][0]
    for row in rows[start:]:
        if len(row.cells) > usual:
            raise InputError(
                f"Row {row.line} has {len(row.cells)} cells where {usual} are expected. If commas also stand "
                "inside the numbers, save the table with semicolons or as xlsx."
            )


def _numeric_columns(rows: tuple[Row, ...] | list[Row]) -> list[int]:
    found = []
    for i, cells in enumerate(zip(*(row.cells for row in rows[:_PROBE]), strict=True)):
        numeric = [bool(_readings(cell)) for cell in cells if not _is_missing(cell)]
        if True in numeric and 2 * sum(numeric) >= len(numeric) - numeric.index(True):
            found.append(i)
    return found


def _proven_marks(found: Iterable[dict[Decimal, float]]) -> set[Decimal]:
    return {mark for options in found if len(options) == 1 for mark in options}


def _readings(cell: Cell) -> dict[Decimal, float]:
    return readings(cell) if isinstance(cell, str) else {".": cell, ",": cell}


def _is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _key(name: str) -> str:
    return " ".join(name.casefold().split())
