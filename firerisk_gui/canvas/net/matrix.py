"""The correlation matrix, narrow enough to be seen whole, and coloured by sign and strength."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from firerisk.report.blocks import PALETTE, Table
from firerisk_gui.editors.table_models import ROOT, Index, Role
from firerisk_gui.editors.widgets import Remark, button, column, line
from firerisk_gui.notices import plain_tip
from firerisk_gui.results.table_view import TableView

_STRONGEST_TINT = 0.65
_NAME_DIGITS = 24


class _Coefficients(QAbstractTableModel):
    table = Table("", [], [])

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.table.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.table.rows)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        name = str(self.table.rows[section][0])
        shown = name if orientation == Qt.Orientation.Vertical else str(section + 1)
        return shown if role == Role.DisplayRole else plain_tip(name) if role == Role.ToolTipRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = self.table.rows[index.row()]
        value: Any = row[index.column() + 1]
        if role == Role.DisplayRole:
            return f"{value:.2f}".replace("0.", ".")
        if role == Role.BackgroundRole:
            colour = QColor(f"#{PALETTE[value < 0]}")
            colour.setAlphaF(_STRONGEST_TINT * abs(value))
            return colour
        if role == Role.ToolTipRole:
            return plain_tip(f"{row[0]} with {self.table.rows[index.column()][0]}: {value:g}")
        return Qt.AlignmentFlag.AlignCenter if role == Role.TextAlignmentRole else None


class MatrixView(QWidget):
    """Shows a `matrix_table`. The names stay in sight while a large one scrolls."""

    def __init__(self) -> None:
        super().__init__()
        self.grid, self._cells, self._note = QTableView(), _Coefficients(self), Remark("", self)
        grid, font = self.grid, self.font()
        font.setPointSizeF(0.85 * font.pointSizeF())
        grid.setFont(font)
        grid.setModel(self._cells)
        grid.setAccessibleName("Rank correlations")
        grid.setToolTip("The columns are the variables of the rows, by number.")
        grid.setTabKeyNavigation(False)
        metrics, names, numbers = grid.fontMetrics(), grid.verticalHeader(), grid.horizontalHeader()
        names.setMaximumWidth(_NAME_DIGITS * metrics.horizontalAdvance("0"))
        names.setTextElideMode(Qt.TextElideMode.ElideRight)
        names.setMinimumSectionSize(metrics.height())
        names.setDefaultSectionSize(metrics.height() + 5)
        numbers.setMinimumSectionSize(metrics.horizontalAdvance("1.00") + 8)
        numbers.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        foot = line(self._note, button("Copy", "Copy the table, for pasting into Excel.", self._copy, "copy"))
        layout = column(self, 4)
        layout.addWidget(grid, 1)
        layout.addLayout(foot)

    def show_table(self, table: Table) -> None:
        """Replace what is shown."""
        self._cells.beginResetModel()
        self._cells.table = table
        self._cells.endResetModel()
        colours = "Blue is positive and orange negative."
        self._note.say(f"{table.note} {colours}" if table.rows else "No variable is random yet.")

    def _copy(self) -> None:
        TableView(self._cells.table).copy_all()
