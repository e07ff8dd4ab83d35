"""A figure with its title, legend, read-out, log scale and image export."""

import html
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, QEvent, QIODevice, QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QPainter, QPalette
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from firerisk.errors import InputError
from firerisk.exchange.safe_writing import write_atomically
from firerisk.report.blocks import Figure
from firerisk.report.numbers import number_text
from firerisk_gui.file_dialogs import ask_save_path
from firerisk_gui.notices import ask, plain_label
from firerisk_gui.results.legend import Legend
from firerisk_gui.results.plot import Plot, placed
from firerisk_gui.theme import theme_palette

_EXPORT_WIDTH, _EXPORT_HEIGHT, _EXPORT_SCALE = 860, 480, 2.5
_READ_OUT_LINES = 14


class FigureView(QFrame):
    """Shows one Figure. Without `controls` it has no log switch and no buttons."""

    def __init__(self, parent: QWidget | None = None, *, controls: bool = True) -> None:
        super().__init__(parent)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.figure: Figure | None = None
        self._title, self._note = plain_label(bold=True), plain_label(faint=True)
        self.plot, self.legend = Plot(), Legend()
        self.plot.setMinimumHeight(140)
        self.log_scale = QCheckBox("Log scale")
        self.log_scale.setToolTip("Use a logarithmic scale. Zeros cannot be shown on it.")
        self.read_out = QLabel(self.plot, textFormat=Qt.TextFormat.RichText, margin=5)
        self.read_out.setAutoFillBackground(True)
        self.read_out.setFrameShape(QFrame.Shape.StyledPanel)
        self.read_out.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.read_out.hide()
        copy = QToolButton(autoRaise=True)
        copy.setText("Copy")
        copy.setToolTip("Copy the plot as an image.")
        save = QToolButton(autoRaise=True)
        save.setText("Save…")
        save.setToolTip("Save the plot as PNG or SVG.")
        head = QHBoxLayout()
        head.addWidget(self._title, 1)
        layout = QVBoxLayout(self)
        layout.setSpacing(2)
        layout.addLayout(head)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.legend)
        layout.addWidget(self._note)
        for control in (self.log_scale, copy, save):
            head.addWidget(control)
            control.setVisible(controls)
        for part in (self.plot, self.legend) if controls else ():
            part.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.plot.pointed.connect(self._hover)
        self.plot.left.connect(self.read_out.hide)
        copy.clicked.connect(self.copy_image)
        save.clicked.connect(self._ask_and_save)
        self.log_scale.clicked.connect(self._draw)
        self.legend.toggled.connect(self._draw)
        self.plot.scene().sigMouseMoved.connect(self._hover)

    def show_figure(self, figure: Figure) -> None:
        """Replace what is shown."""
        self.figure = figure
        self._title.setText(figure.title)
        self.plot.setAccessibleName(figure.title)
        self._note.setText(figure.note)
        self._note.setVisible(bool(figure.note))
        # A logarithmic scale would drop the bars that go below zero, such as half of a tornado chart.
        self.log_scale.setEnabled(
            not any(s.style == "stack" or (s.style == "bar" and (s.y < 0).any()) for s in figure.series)
        )
        self.log_scale.setChecked(figure.y.log)
        self.legend.show_figure(figure)
        self._draw()

    def _draw(self) -> None:
        if self.figure is not None:
            self.plot.draw(self.figure, self.log_scale.isChecked(), self.legend.hidden, self.palette())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and getattr(self, "figure", None):
            self._draw()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange and getattr(self, "figure", None):
            self._draw()
        return super().event(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.read_out.hide()

    def _hover(self, at: QPointF) -> None:
        box, figure = self.plot.getViewBox(), self.figure
        if figure is None or not box.sceneBoundingRect().contains(at):
            self.read_out.hide()
            return
        pointer = box.mapSceneToView(at)
        position = pointer.y() if figure.x.categories else pointer.x()
        groups: dict[str, list[str]] = {}
        for index, series in enumerate(figure.series):
            distance = np.abs(placed(series.x, figure.x.log) - position)
            if index in self.legend.hidden or series.style == "band" or np.isnan(distance).all():
                continue
            row = int(np.nanargmin(distance))
            if figure.x.categories and distance[row] > 0.6:
                continue  # this series has no bar here
            if series.style == "step" and placed(series.x, figure.x.log)[row] < position:
                row = min(row + 1, len(distance) - 1)
            value = number_text(series.y[row])
            if series.low is not None and series.high is not None and series.low[row] != series.high[row]:
                value += f" ({number_text(series.low[row])} to {number_text(series.high[row])})"
            x = series.x[row]
            where = (
                figure.x.categories[round(x)]
                if figure.x.categories
                else f"{figure.x.label}: {x:.6g} {figure.x.unit}"
            )
            text = html.escape(f"{series.name or figure.y.label}: {value} {figure.y.unit}")
            groups.setdefault(where, []).append(
                f"<span style='color:#{figure.colour(index)}'>■</span> {text}"
            )
        lines = [line for where, rows in groups.items() for line in (f"<b>{html.escape(where)}</b>", *rows)]
        self.read_out.setText("<br>".join(lines[:_READ_OUT_LINES]))
        self.read_out.adjustSize()
        size, room = self.read_out.size(), self.plot.size()
        left = at.x() + 16 if at.x() + 16 + size.width() < room.width() else at.x() - 16 - size.width()
        self.read_out.move(max(0, int(left)), max(0, min(int(at.y()) + 12, room.height() - size.height())))
        self.read_out.setVisible(bool(lines))

    def _on_paper(self) -> "FigureView":
        assert self.figure is not None
        paper = _paper_view(self.figure)
        paper.log_scale.setChecked(self.log_scale.isChecked())
        paper.legend.hidden = set(self.legend.hidden)
        paper._draw()
        return paper

    def copy_image(self) -> None:
        """Put the figure on the clipboard, on a white ground."""
        if self.figure is not None:
            QApplication.clipboard().setImage(_render_image(self._on_paper()))

    def save_image(self, path: Path) -> None:
        """Write the figure as SVG or PNG, by the suffix, on a white ground."""
        paper, buffer = self._on_paper(), QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        if path.suffix.lower() == ".svg":
            paper.plot.export_scale = 1.0
            paper._draw()
            generator = QSvgGenerator()
            generator.setOutputDevice(buffer)
            generator.setSize(paper.size())
            generator.setViewBox(paper.rect())
            generator.setResolution(paper.logicalDpiX())
            with QPainter(generator) as painter:
                paper.render(painter, QPoint())
            paper.deleteLater()
        else:
            _render_image(paper).save(buffer, "PNG")  # type: ignore[call-overload]
        write_atomically(path, bytes(buffer.data().data()))

    def _ask_and_save(self) -> None:
        filters = "PNG image (*.png);;SVG drawing (*.svg)"
        if self.figure is not None and (path := ask_save_path(self, "Save plot", self.figure.title, filters)):
            try:
                self.save_image(path)
            except InputError as error:
                ask(self, "The plot was not saved", str(error), ["OK"])


def _paper_view(figure: Figure) -> FigureView:
    """Lay out a figure off screen in the light theme."""
    view = FigureView(controls=False)
    view.setPalette(theme_palette(dark=False))
    view.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    view.show_figure(figure)
    view.resize(_EXPORT_WIDTH, max(_EXPORT_HEIGHT, 130 + 24 * len(figure.x.categories)))
    view.show()
    return view


def _render_image(view: FigureView) -> QImage:
    """Return a sharp picture of a view from `_paper_view`, and dispose of the view."""
    image = QImage(view.size() * _EXPORT_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_EXPORT_SCALE)
    view.plot.export_scale = _EXPORT_SCALE
    view._draw()
    for _ in range(2):  # pyqtgraph settles its axes while it first paints
        view.render(image)
    view.hide()
    view.deleteLater()
    image.setDevicePixelRatio(1.0)
    return image
