"""A result table that copies into Excel with its numbers in full and its text as text."""

import html
import math
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QLocale, QMimeData, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QAction, QFont, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from firerisk.report.blocks import Cell, Marked, Style, Table
from firerisk.report.numbers import as_number, cell_text
from firerisk_gui.theme import tone_colour

_Index = QModelIndex | QPersistentModelIndex
_Role, _Align = Qt.ItemDataRole, Qt.AlignmentFlag
_WIDEST_TEXT, _NARROWEST_TEXT, _WIDEST_HEADING, _TIGHT_HEADING = 520, 130, 150, 90
_MEASURED_ROWS = 300
_GAP = "\u00a0\u00a0"


class _Model(QAbstractTableModel):
    def __init__(self, table: Table, parent: QWidget) -> None:
        super().__init__(parent)
        self._table = table
        rows = table.rows[:_MEASURED_ROWS]
        self.numeric = [
            all(row[n] is None or as_number(row[n], "number") for row in rows)
            for n in range(len(table.columns))
        ]

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self._table.rows)

    def columnCount(self, parent: _Index | None = None) -> int:
        return len(self._table.columns)

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        cell = self._table.rows[index.row()][index.column()]
        if role == _Role.DisplayRole:
            return cell_text(cell, self._table.columns[index.column()].style)
        if role == _Role.TextAlignmentRole:
            return (
                _Align.AlignRight if self.numeric[index.column()] else _Align.AlignLeft
            ) | _Align.AlignVCenter
        if role == _Role.ForegroundRole and isinstance(cell, Marked):
            return tone_colour(cell.tone)
        if role == _Role.FontRole and isinstance(cell, Marked):
            font = QFont()
            font.setBold(True)
            return font
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == _Role.DisplayRole:
            return self._table.columns[section].name + _GAP * self.numeric[section]
        if orientation == Qt.Orientation.Horizontal and role == _Role.TextAlignmentRole:
            side = _Align.AlignRight if self.numeric[section] else _Align.AlignLeft
            return int(side | _Align.AlignVCenter) | int(Qt.TextFlag.TextWordWrap)
        return None


class _Spaced(QStyledItemDelegate):
    """Keeps a number clear of the text in the next column."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: _Index) -> None:
        super().initStyleOption(option, index)
        if option.displayAlignment & _Align.AlignRight:
            option.text += _GAP


def _for_clipboard(cell: Cell, style: Style) -> tuple[str, str]:
    """Return a cell as plain text and as HTML. Excel reads a pasted number by the system's decimal mark."""
    number = as_number(cell, style)
    if number and not number.bound and math.isfinite(number.value):
        text = f"{number.value:.15g}".replace(".", QLocale.system().decimalPoint())
        return text, f"<td>{text}</td>"
    text = " ".join(cell_text(cell, style).split())
    guarded = f"'{text}" if text.startswith(("=", "+", "-", "@", '"')) else text
    return guarded, f"<td style='mso-number-format:\"\\@\"' sdnum='1033;0;@'>{html.escape(text)}</td>"


def _between(narrow: list[int], wide: list[int], room: int) -> list[int]:
    """Return the widths from one set to the other that come nearest to filling the room."""
    share = min(max((room - sum(narrow)) / max(sum(wide) - sum(narrow), 1), 0.0), 1.0)
    return [least + math.floor(share * (most - least)) for least, most in zip(narrow, wide, strict=True)]


class TableView(QTableView):
    """Shows one Table. It is as tall as its rows, up to `most_rows` of them."""

    def __init__(self, table: Table, parent: QWidget | None = None, *, most_rows: int = 16) -> None:
        super().__init__(parent, showGrid=False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.table, self._most_rows = table, most_rows
        self._model = _Model(table, self)
        self.setModel(self._model)
        self.setItemDelegate(_Spaced(self))
        self.setAccessibleName(table.title)
        self.setToolTip("Ctrl+C copies the selected cells, or else the whole table.")
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 9)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.horizontalHeader().setHighlightSections(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        copy, whole = QAction("Copy", self), QAction("Copy whole table", self)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self.copy_selection)
        whole.triggered.connect(self.copy_all)
        self.addActions([copy, whole])
        found = [self._natural_widths(column) for column in range(len(table.columns))]
        self._widths, self._tight_widths, self._least_widths = ([it[n] for it in found] for n in range(3))
        self._edges = 2 * self.frameWidth()
        if len(table.rows) > most_rows:
            self._edges += self.verticalScrollBar().sizeHint().width()
        self.setMaximumWidth(sum(self._widths) + self._edges)  # or a narrow table would sit in an empty frame
        self._fit(900)

    def _natural_widths(self, index: int) -> tuple[int, int, int]:
        """Return a column's width with room to spare, with its heading wrapped more tightly, and word by word."""
        measure, column = self.fontMetrics().horizontalAdvance, self.table.columns[index]
        rows = [*self.table.rows[:_MEASURED_ROWS], *self.table.rows[-1:]]
        texts = {cell_text(row[index], column.style) for row in rows}
        unbroken = texts if self._model.numeric[index] else {word for text in texts for word in text.split()}
        bold = 1.15 if any(isinstance(row[index], Marked) for row in rows) else 1.0
        cells, words = (round(bold * max(map(measure, parts), default=0)) for parts in (texts, unbroken))
        longest_word = max(map(measure, column.name.split()), default=0)
        least, heading = max(min(cells + 6, _WIDEST_TEXT), longest_word), measure(column.name)
        roomy, tight = (max(least, min(most, heading)) + 22 for most in (_WIDEST_HEADING, _TIGHT_HEADING))
        return roomy, tight, max(words + 6, longest_word) + 16

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit(self.width() - self._edges)

    def _fit(self, room: int) -> None:
        """Narrow the headings and then the text to fit, wrap what is in them, and take the height that this needs."""
        widths, limit = _between(self._tight_widths, self._widths, room), _WIDEST_TEXT + 22
        while sum(widths) > room and limit > _NARROWEST_TEXT:
            limit -= 10
            widths = [
                w if numeric else min(w, limit)
                for w, numeric in zip(widths, self._model.numeric, strict=True)
            ]
        if sum(widths) > room >= sum(self._least_widths):
            widths = _between(self._least_widths, widths, room)
        wrap, heights = int(Qt.TextFlag.TextWordWrap), []
        for index, width in enumerate(widths):
            self.setColumnWidth(index, width)
            heights.append(
                self.fontMetrics()
                .boundingRect(
                    0, 0, width - 14, 0, wrap, self._model.headerData(index, Qt.Orientation.Horizontal)
                )
                .height()
            )
        self.horizontalHeader().setFixedHeight(max(heights, default=0) + 10)
        rows = len(self.table.rows)
        if rows <= _MEASURED_ROWS and not all(self._model.numeric):
            self.resizeRowsToContents()
        height = sum(self.rowHeight(row) for row in range(min(rows, self._most_rows)))
        bar = self.horizontalScrollBar().sizeHint().height() if sum(widths) > room else 0
        self.setFixedHeight(height + self.horizontalHeader().height() + bar + 2 * self.frameWidth() + 2)

    def copy_all(self) -> None:
        """Copy the whole table with its headings."""
        self._copy(range(len(self.table.rows)), range(len(self.table.columns)), headings=True)

    def copy_selection(self) -> None:
        """Copy the selected cells; with headings if they are whole columns, and everything if there are none."""
        chosen = self.selectedIndexes()
        if not chosen:
            self.copy_all()
            return
        rows, columns = (
            sorted({index.row() for index in chosen}),
            sorted({index.column() for index in chosen}),
        )
        self._copy(rows, columns, headings=len(rows) == len(self.table.rows) and len(chosen) > 1)

    def _copy(self, rows: Sequence[int], columns: Sequence[int], headings: bool) -> None:
        table = self.table
        cells = [[_for_clipboard(table.columns[n].name, "number") for n in columns]] if headings else []
        cells += [
            [_for_clipboard(table.rows[row][n], table.columns[n].style) for n in columns] for row in rows
        ]
        data = QMimeData()
        data.setText("".join("\t".join(text for text, _ in row) + "\n" for row in cells))
        body = "".join(f"<tr>{''.join(marked for _, marked in row)}</tr>" for row in cells)
        data.setHtml(f"<meta charset='utf-8'><table>{body}</table>")
        QApplication.clipboard().setMimeData(data)
