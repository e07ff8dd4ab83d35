"""Lays out blocks on a sheet, for the screen and for A4 paper. Lengths are in pixels at 96 dpi."""

import io
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, takewhile

from openpyxl.drawing.image import Image
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, OneCellAnchor
from openpyxl.drawing.xdr import XDRPositiveSize2D
from openpyxl.utils import get_column_letter
from openpyxl.utils.units import pixels_to_EMU
from openpyxl.worksheet.pagebreak import Break

from firerisk.report.blocks import Block, Figure, Marked, Picture, Table, Text
from firerisk.report.designs.notes import joined_notes
from firerisk.report.excel.cells import CAPTION, HEADING, NOTE, SUBTITLE, TITLE, Look, Sheet, line_count
from firerisk.report.excel.charts import ChartData, make_chart, suits_excel
from firerisk.report.excel.full_tables import FULL_TABLES, FullTables
from firerisk.report.excel.printing import set_up_printing
from firerisk.report.numbers import cell_text
from firerisk.report.paper import INK
from firerisk.report.thinning import chosen_rows, is_series

_CHARACTER, _LINE, _ROW = 7, 16, 19  # a digit's width, a line of text, and a plain row
_TALLEST_ROW = 540  # Excel's limit
_TEXT_WIDTHS, _WIDEST_HEADING = (60, 44, 36, 30, 24), 11  # in characters
_PORTRAIT, _LANDSCAPE = (697, 990), (1026, 655)  # A4 within its margins, with room for printers' differences
_NARROWEST, _WIDEST_UPRIGHT = 940, 1090  # these print with letters of 7.4 and 6.4 points
_GAP = 8
_ITEM_ROWS = 8  # an item with fewer stays on one page
_LONG = 60  # a series with more rows than this goes to the sheet of full tables


def _is_long(table: Table) -> bool:
    return len(table.rows) > _LONG and is_series(table)


def _is_wide(picture: Picture) -> bool:
    image = Image(io.BytesIO(picture.png))
    return bool(image.width > max(1.7 * _NARROWEST * picture.scale, 1.4 * image.height))


def _needs(tables: Sequence[Table]) -> Iterator[tuple[int, int, int]]:
    """Yield each column's place, and the characters that its cells and its heading want."""
    for table in tables:
        rows = chosen_rows(table) if _is_long(table) else table.rows
        for index, column in enumerate(table.columns):
            lines = (line for row in rows for line in cell_text(row[index], column.style).split("\n"))
            word = max(map(len, column.name.split()), default=0)
            yield index, max(map(len, lines), default=0), max(min(_WIDEST_HEADING, len(column.name)), word)


def _widths(tables: Sequence[Table]) -> list[int]:
    """Return each column's width in characters. Text wraps sooner if the sheet then fits an upright page."""
    needs = list(_needs(tables))

    def within(most: int) -> list[int]:
        widths = [1] * max((len(table.columns) for table in tables), default=6)
        for index, cells, heading in needs:
            widths[index] = max(widths[index], min(most, max(cells, heading)) + 4)
        return widths

    longest = max((cells for _, cells, _ in needs), default=0)
    choices = (within(most) for most in _TEXT_WIDTHS if most >= min(longest / 4, 36))
    return next((own for own in choices if _CHARACTER * sum(own) <= _WIDEST_UPRIGHT), within(36))


def _rest_of_item(table: Table, heights: Sequence[int], place: int) -> int:
    """Return the height of the few rows from `place` on that lack a name, and so belong to the row before."""
    following = table.rows[place : place + _ITEM_ROWS]
    count = len(list(takewhile(lambda row: all(cell is None for cell in row[:2]), following)))
    return sum(heights[place : place + count]) if count < _ITEM_ROWS else 0


def _in_order(blocks: Sequence[Block]) -> list[Block | list[Figure]]:
    """Gather the charts, so that they can stand side by side: at the top if a plot leads, or else at the end."""
    figures = [block for block in blocks if isinstance(block, Figure) and suits_excel(block)]
    others = [block for block in blocks if not isinstance(block, Figure)]
    lead = len(list(takewhile(lambda block: isinstance(block, Text), blocks)))
    place = lead if any(isinstance(block, Figure) for block in blocks[lead : lead + 1]) else len(others)
    return [*others[:place], figures, *others[place:]]


class SheetWriter:
    """Writes one sheet. The charts of each section stand together."""

    def __init__(
        self,
        sheet: Sheet,
        sections: Sequence[Sequence[Block]],
        data: ChartData,
        full: FullTables,
        checkpoint: Callable[[], None],
    ) -> None:
        self._sheet, self._sections, self._checkpoint = sheet, sections, checkpoint
        blocks = [block for section in sections for block in section]
        self._data, self._full = data, full
        self._tables = [block for block in blocks if isinstance(block, Table)]
        widths = _widths(self._tables)
        wide_picture = any(_is_wide(block) for block in blocks if isinstance(block, Picture))
        self._landscape = wide_picture or _CHARACTER * sum(widths) > _WIDEST_UPRIGHT
        paper = _LANDSCAPE if self._landscape else _PORTRAIT
        stretch = max(1.0, max(paper[0], _NARROWEST) / _CHARACTER / sum(widths))
        self._widths = [math.ceil(width * stretch) for width in widths]
        self._width = _CHARACTER * sum(self._widths)
        self._page_height = paper[1] * self._width / paper[0]
        self._heights: list[int] = []  # of the rows written so far
        self._page_starts = [1]
        self._used = 0.0
        self._repeated = 0  # the height of the heading that each later page repeats
        self._charts: list[tuple[Figure, OneCellAnchor]] = []
        self.rows: dict[Table, list[int]] = {}
        """The sheet's row for each row of each table."""

    def write(self, title: str, subtitle: str) -> None:
        """Fill the sheet."""
        sheet = self._sheet
        self._data.forget()
        for index, width in enumerate(self._widths, start=1):
            sheet.column_dimensions[get_column_letter(index)].width = width
        self._paragraph(title, TITLE, scale=1.5)
        self._paragraph(subtitle, SUBTITLE)
        sheet.freeze_panes = "A3"
        for part in (part for section in self._sections for part in _in_order(section)):
            if isinstance(part, Table):
                self._table(part, part.title != title)
            elif isinstance(part, Text):
                self._next_row(_GAP)
                self._paragraph(part.text, Look(colour=INK[part.tone]))
            elif isinstance(part, Picture):
                self._picture(part)
            elif isinstance(part, list):
                self._figures(part)
        for figure, anchor in self._charts:  # last, as they are drawn from the tables' cells
            self._checkpoint()
            sheet.add_chart(make_chart(figure, self._data), anchor)
        sheet.print_area = f"A1:{get_column_letter(len(self._widths))}{len(self._heights)}"
        set_up_printing(sheet, subtitle, self._landscape)
        for start in self._page_starts[1:1000]:
            sheet.row_breaks.append(Break(id=start - 1))

    def _next_row(self, height: int, keep: float = 0) -> int:
        """Add a row, on a new page unless it and the next `keep` pixels fit on this one."""
        height = min(height, _TALLEST_ROW)
        row = len(self._heights) + 1
        if self._used + height + keep > self._page_height and self._used > 4 * _ROW:
            self._page_starts.append(row)
            self._used = self._repeated
        self._used += height
        self._heights.append(height)
        self._sheet.heights[row] = 0.75 * height
        return row

    def _text_height(self, text: str, scale: float = 1.0) -> int:
        return round(3 + scale * _LINE * line_count(text, 1.08 * sum(self._widths) / scale)) if text else 0

    def _paragraph(self, text: str, look: Look, scale: float = 1.0, keep: float = 0) -> None:
        if text:
            row = self._next_row(self._text_height(text, scale), keep)
            self._sheet.put_across(row, 1, len(self._widths), text, look)

    def _table(self, table: Table, titled: bool) -> None:
        if not (_is_long(table) and self._full.has_room(table)):
            self._rows(table, titled)
            return
        area, columns = self._full.add(table)
        self._rows(short := replace(table, rows=chosen_rows(table)), titled, after=_ROW)
        text = f"{len(short.rows)} of {len(table.rows)} rows. All are on the sheet '{FULL_TABLES}', in {columns}."
        self._sheet.put_link(self._next_row(_ROW), 1, text, FULL_TABLES, area, last=len(self._widths))

    def _rows(self, table: Table, titled: bool, after: int = 0) -> None:
        sheet, room = self._sheet, [width - 2 for width in self._widths]
        sides = [
            "left" if any(isinstance(row[n], str | Marked) for row in table.rows) else "right"
            for n in range(len(table.columns))
        ]
        worded = [n for n, side in enumerate(sides) if side == "left"]
        lines = [
            max((line_count(cell_text(r[n]), 1.05 * room[n]) for n in worded), default=1) for r in table.rows
        ]
        heights = [3 + _LINE * count for count in lines]
        top = 6 + _LINE * max(line_count(c.name, room[n]) for n, c in enumerate(table.columns))
        after += self._text_height(table.note)
        whole = sum(heights) + after
        kept = whole if whole < 0.6 * self._page_height else sum(heights[:4])
        self._next_row(_GAP)
        self._paragraph(table.title * titled, CAPTION, scale=1.1, keep=top + kept)
        heading = self._put_headings(table, sides, top, kept)
        alone = len(self._tables) == 1 and sum(self._heights) < 260
        if alone:
            sheet.freeze_panes = f"A{heading + 1}"
            sheet.print_title_rows, self._repeated = f"{heading}:{heading}", top
        self.rows[table] = []
        for place, (cells, height) in enumerate(zip(table.rows, heights, strict=True), start=1):
            self._checkpoint()
            keep = after if place == len(heights) else _rest_of_item(table, heights, place)
            if not alone and self._used + height + keep > self._page_height:
                self._put_headings(table, sides, top, keep=height + keep)  # Excel repeats only one table's
            self.rows[table].append(row := self._next_row(height, keep))
            for index, (value, column) in enumerate(zip(cells, table.columns, strict=True)):
                sheet.put_cell(row, index + 1, value, column.style, sides[index])
        if len(self._heights) == heading + len(table.rows):
            for index, values in enumerate(zip(*table.rows, strict=True), start=1):
                self._data.remember(values, sheet, index, heading + 1)
        self._paragraph(table.note, NOTE)

    def _put_headings(self, table: Table, sides: Sequence[str], height: int, keep: int) -> int:
        row = self._next_row(height, keep)
        for index, column in enumerate(table.columns):
            self._sheet.put(row, index + 1, column.name, HEADING._replace(side=sides[index]))
        return row

    def _figures(self, figures: Sequence[Figure]) -> None:
        """Set charts in rows, each followed by its charts' notes."""
        most = 3 if not self._tables and len(figures) > 6 else 2
        named = any(len(name) > 26 for figure in figures for name in figure.x.categories)
        for wide, run in groupby(figures, lambda figure: most == 2 and (named or _needs_width(figure))):
            alike = list(run)
            across = 1 if wide else min(most, len(alike))
            for start in range(0, len(alike), across):
                self._abreast(alike[start : start + across], (self._width - _GAP) // across)

    def _abreast(self, figures: Sequence[Figure], width: int) -> None:
        height = min(max(_chart_height(figure, width) for figure in figures), round(0.8 * self._page_height))
        places = ("Left", "Middle", "Right") if len(figures) == 3 else ("Left", "Right")
        note = joined_notes({place: figure.note for place, figure in zip(places, figures, strict=False)})
        row = self._space(height, self._text_height(note))
        for place, figure in enumerate(figures):
            self._charts.append((figure, self._anchor(row, place * width, width - _GAP, height)))
        self._paragraph(note, NOTE)

    def _space(self, height: float, keep: int) -> int:
        """Leave room for a drawing on one page, and return its first row."""
        count = math.ceil(height / _ROW)
        self._next_row(_GAP, keep=count * _ROW + keep)
        first, *_ = [self._next_row(_ROW) for _ in range(count)]
        return first

    def _anchor(self, row: int, left: int, width: int, height: int) -> OneCellAnchor:
        column, left = 0, left + _GAP // 2
        while left >= _CHARACTER * self._widths[column]:
            column, left = column + 1, left - _CHARACTER * self._widths[column]
        corner = AnchorMarker(column, pixels_to_EMU(left), row - 1, 0)
        return OneCellAnchor(corner, XDRPositiveSize2D(pixels_to_EMU(width), pixels_to_EMU(height - 2)))

    def _picture(self, picture: Picture) -> None:
        image = Image(io.BytesIO(picture.png))
        limits = (self._width - _GAP) / image.width, (self._page_height - 9 * _ROW) / image.height
        shrink = min(1 / picture.scale, *limits)
        image.width, image.height = image.width * shrink, image.height * shrink
        self._next_row(_GAP)
        note = self._text_height(picture.note)
        self._paragraph(picture.title, CAPTION, scale=1.1, keep=image.height + _ROW + _GAP + note)
        self._sheet.add_image(image, f"A{self._space(image.height, note)}")
        self._paragraph(picture.note, NOTE)


def _needs_width(figure: Figure) -> bool:
    names = [len(series.name) for series in figure.series]
    return figure.tall or max(names) > 45 or sum(names) > 130


def _chart_height(figure: Figure, width: int) -> int:
    """Allow for the title and the legend, which wrap in a narrow chart."""
    names = [series.name for series in figure.series] if len(figure.series) > 1 else []
    abreast = max(1, width // (50 + 6 * max(map(len, names), default=0)))
    words = 18 * (line_count(figure.title, (width - 60) / 7.5) + math.ceil(len(names) / abreast))
    if figure.x.categories:
        return words + 85 + len(figure.x.categories) * max(26, 14 * len(figure.series))
    return words + 130 * figure.tall + (200 if width < 350 else 230 if width < 600 else 270)
