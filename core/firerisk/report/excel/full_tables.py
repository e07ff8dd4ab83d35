"""The sheet that holds every row of the long tables, side by side under headings that stay in view."""

from collections.abc import Callable

from openpyxl.utils import get_column_letter

from firerisk.report.blocks import Table
from firerisk.report.excel.cells import CAPTION, HEADING, SUBTITLE, TITLE, Sheet, line_count
from firerisk.report.excel.charts import ChartData
from firerisk.report.excel.printing import set_up_printing

FULL_TABLES = "Full tables"
_WIDTH, _LIST_WIDTH = 15, 110
_MOST_COLUMNS = 16_384  # Excel's limit
_ABOUT = (
    "The other sheets show and print a choice of the rows of these tables. Every row is here, to the right of this "
    "list, and the charts are drawn from them. Only the list is printed. To print a table, select it and choose "
    "Print Selection."
)


class FullTables:
    """Makes its sheet when the first table comes."""

    def __init__(self, make_sheet: Callable[[], Sheet], data: ChartData, footer: str) -> None:
        self._make_sheet, self._data, self._footer = make_sheet, data, footer
        self.sheet: Sheet | None = None
        self._columns, self._count = 1, 0

    def has_room(self, table: Table) -> bool:
        """Say whether a table still fits beside the others."""
        return self._columns + len(table.columns) < _MOST_COLUMNS

    def _started(self) -> Sheet:
        if self.sheet is None:
            sheet = self.sheet = self._make_sheet()
            sheet.column_dimensions["A"].width = _LIST_WIDTH
            sheet.put(1, 1, FULL_TABLES, TITLE)
            sheet.put(2, 1, _ABOUT, SUBTITLE)
            sheet.heights |= {1: 32, 2: 44}
            sheet.freeze_panes = "A3"
            set_up_printing(sheet, self._footer, landscape=False)
        return self.sheet

    def add(self, table: Table) -> tuple[str, str]:
        """Write a table of numbers. Return its range of cells, and its columns in words."""
        sheet, first = self._started(), self._columns + 2
        self._columns, self._count = first + len(table.columns) - 1, self._count + 1
        sheet.column_dimensions[get_column_letter(first - 1)].width = 3
        sheet.put_across(1, first, self._columns, table.title, CAPTION._replace(level="bottom"))
        for place, (column, cells) in enumerate(
            zip(table.columns, zip(*table.rows, strict=True), strict=True), start=first
        ):
            sheet.column_dimensions[get_column_letter(place)].width = _WIDTH
            sheet.put(2, place, column.name, HEADING._replace(side="right"))
            sheet.heights[2] = min(120, max(sheet.heights[2], 5 + 13 * line_count(column.name, _WIDTH - 2)))
            for row, cell in enumerate(cells, start=3):
                sheet.put_cell(row, place, cell, column.style, "right")
            self._data.remember(cells, sheet, place, 3)
        left, right = get_column_letter(first), get_column_letter(self._columns)
        area, words = f"{left}1:{right}2", f"columns {left} to {right}"
        sheet.put_link(2 + self._count, 1, f"{table.title}: {words}", sheet.title, area)
        sheet.print_area = f"A1:B{2 + self._count}"  # LibreOffice would not shrink a single column
        return area, words
