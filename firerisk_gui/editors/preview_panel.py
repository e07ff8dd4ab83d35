"""The live figures beside a form."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHeaderView,
    QSizePolicy,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)
from shiboken6 import isValid

from firerisk.errors import Place
from firerisk.project.data import fingerprint
from firerisk_gui.editors.previews import Preview, preview
from firerisk_gui.editors.widgets import Remark, button, column, title_label
from firerisk_gui.notices import plain_tip
from firerisk_gui.workbench import Workbench

if TYPE_CHECKING:
    from firerisk_gui.results.figure_view import FigureView

_MOST_NUMBERS, _MOST_WARNINGS = 5, 2
_CENTRE = Qt.AlignmentFlag.AlignCenter


class PreviewView(QFrame):
    """Shows a Preview."""

    def __init__(self) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setObjectName("preview")
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setMinimumWidth(280)
        self.preview = Preview()
        self._figures: list[FigureView] = []
        self._numbers = [(Remark(), title_label()) for _ in range(_MOST_NUMBERS)]
        self._remark, self._warnings, self._room = Remark(), Remark(), QWidget()
        self._remark.setAlignment(_CENTRE)
        self._table = QTreeWidget()
        self._table.setToolTip("The names by which fields and formulas use the outputs of this item.")
        self._table.setRootIsDecorated(False)
        self._table.setFrameShape(QFrame.Shape.NoFrame)
        self._table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self._table.hide()
        grid, self._plots = QGridLayout(), QWidget()
        self._plot_layout = column(self._plots, 0)
        self._plots.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        grid.setVerticalSpacing(0)
        for at, pair in enumerate(self._numbers):
            for row, label in enumerate(pair):
                label.setAlignment(_CENTRE)
                label.setWordWrap(False)
                grid.addWidget(label, row, at)
            pair[1].setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._layout = layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        layout.setSpacing(3)
        layout.addLayout(grid)
        layout.addWidget(self._table, 2)
        layout.addWidget(self._plots, 3)
        layout.addWidget(self._remark)
        layout.addWidget(self._warnings)
        layout.addWidget(self._room, 1)

    def show_preview(self, shown: Preview) -> None:
        """Replace what is shown."""
        self.preview = shown
        for at, (name, number) in enumerate(self._numbers):
            texts = shown.numbers[at] if at < len(shown.numbers) else ("", "")
            name.say(texts[0])
            number.setText(texts[1])
            number.setVisible(bool(texts[1]))
        self._show_figures(shown)
        self._show_rows(shown)
        self._remark.say(shown.remark)
        more = len(shown.warnings) - _MOST_WARNINGS
        self._warnings.say(
            "\n".join([*shown.warnings[:_MOST_WARNINGS], *[f"And {more} more."] * (more > 0)]), "warning"
        )
        self._warnings.setToolTip(plain_tip("\n".join(shown.warnings)))
        self._room.setVisible(not (shown.figures or shown.rows))

    def _show_figures(self, shown: Preview) -> None:
        while len(self._figures) < len(shown.figures):  # plots are slow to make, and many pages need none
            from firerisk_gui.results.figure_view import FigureView

            self._figures.append(FigureView(controls=False))
            self._figures[-1].plot.setMinimumHeight(60)
            self._plot_layout.addWidget(self._figures[-1], 1)
        self._plots.setVisible(bool(shown.figures))
        for at, view in enumerate(self._figures):
            view.setVisible(at < len(shown.figures))
            if at < len(shown.figures):
                view.show_figure(shown.figures[at])

    def _show_rows(self, shown: Preview) -> None:
        rows = [[name, *cells] for name, cells in shown.rows.items()]
        self._table.setVisible(bool(rows))
        self._table.clear()
        if rows:
            self._table.setColumnCount(len(rows[0]))
            self._table.setHeaderLabels(rows[0])
        for cells in rows[1:]:
            item = QTreeWidgetItem(self._table, [f"{cell} " for cell in cells])
            for at in (0, meaning := rows[0].index("Meaning")):  # a narrow panel shortens the meaning
                item.setToolTip(at, plain_tip(cells[meaning]))
        tallest = (len(rows) + 2) * (self.fontMetrics().height() + 1)
        self._table.setMinimumHeight(min(tallest, 130))
        self._table.setMaximumHeight(tallest if shown.figures else 100_000)


class PreviewPanel(PreviewView):
    """Follows the variable, the model, the event or the consequence at a place."""

    def __init__(self, workbench: Workbench, place: Place) -> None:
        super().__init__()
        self._workbench, self._document, self._place = workbench, workbench.document, place
        self._shown_for: str | None = None
        tip = "Compute the models for a small sample of fires. The rest of the study may be unfinished."
        self._compute = button("Compute a preview", tip, self._start, "compute_preview")
        self._compute.hide()
        self._layout.insertWidget(self._layout.count() - 1, self._compute, 0, _CENTRE)
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._refresh)
        self._document.changed.connect(self._timer.start)
        self._timer.start()

    def show_preview(self, shown: Preview) -> None:
        super().show_preview(shown)
        self._compute.setVisible(shown.on_request)

    def _refresh(self) -> None:
        if (inputs := fingerprint(self._document.project)) != self._shown_for:
            self._shown_for = inputs
            self.show_preview(preview(self._document.project, self._place))

    def _start(self) -> None:
        if not self._document.flush():
            self._workbench.show_place(self._document.rejected[0].place)
            return
        project, place = self._document.project, self._place

        def done(shown: Preview) -> None:
            if isValid(self) and fingerprint(project) == fingerprint(self._document.project):
                self._shown_for = fingerprint(project)
                self.show_preview(shown)

        self._workbench.start_job(
            "Preview", lambda control: preview(project, place, control.checkpoint), done
        )
