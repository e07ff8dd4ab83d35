"""A legend under a plot, where it hides no data. Clicking a name hides or shows its series."""

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from firerisk.report.blocks import Figure

_SWATCH, _GAP = 24, 16


class Legend(QWidget):
    """The names of a figure's series, wrapped to the width."""

    toggled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.hidden: set[int] = set()
        self._figure: Figure | None = None
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.setToolTip("Click a name to hide or show its curve. Or choose it with ← and →, and press Space.")
        self.setAccessibleName("Legend")
        self._current = 0  # the place, among the names, of the one that the keys act on

    def show_figure(self, figure: Figure) -> None:
        """List a figure's series, with none hidden."""
        self._figure, self.hidden = figure, set()
        self._current = 0
        self.updateGeometry()
        self.update()

    def _boxes(self, width: int) -> dict[int, QRect]:
        boxes, left, top, height = {}, 0, 0, self.fontMetrics().height() + 4
        for index, series in enumerate(self._figure.series if self._figure else ()):
            if series.name:
                wide = min(width, _SWATCH + self.fontMetrics().horizontalAdvance(series.name) + 4)
                if left and left + wide > width:
                    left, top = 0, top + height
                boxes[index] = QRect(left, top, wide, height)
                left += wide + _GAP
        for box in boxes.values() if top == 0 else ():
            box.translate((width - left + _GAP) // 2, 0)
        return boxes

    def heightForWidth(self, width: int) -> int:
        return max((box.bottom() + 2 for box in self._boxes(width).values()), default=0)

    def sizeHint(self) -> QSize:
        return QSize(400, self.heightForWidth(max(400, self.width())))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._figure is None:
            return
        with QPainter(self) as painter:
            for place, (index, box) in enumerate(self._boxes(self.width()).items()):
                series, colour = self._figure.series[index], QColor(f"#{self._figure.colour(index)}")
                painter.setOpacity(0.3 if index in self.hidden else 1.0)
                middle = box.center().y()
                colour.setAlpha(90 if series.style == "band" else 255)
                if series.style in ("stack", "bar", "points", "band"):
                    painter.fillRect(box.left() + 7, middle - 4, 11, 11, colour)
                else:
                    dashes = Qt.PenStyle.DotLine if series.style == "dashed" else Qt.PenStyle.SolidLine
                    painter.setPen(QPen(colour, 3, dashes))
                    painter.drawLine(box.left() + 2, middle + 1, box.left() + _SWATCH - 7, middle + 1)
                painter.setPen(self.palette().color(QPalette.ColorRole.Text))
                name = self.fontMetrics().elidedText(
                    series.name, Qt.TextElideMode.ElideRight, box.width() - _SWATCH
                )
                painter.drawText(box.adjusted(_SWATCH, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, name)
                if self.hasFocus() and place == self._current:
                    painter.setOpacity(1.0)
                    painter.setPen(self.palette().color(QPalette.ColorRole.Highlight))
                    painter.drawRect(box.adjusted(0, 0, -1, -1))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for index, box in self._boxes(self.width()).items():
            if box.contains(event.position().toPoint()):
                self._toggle(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        named, key = list(self._boxes(self.width())), event.key()
        if named and key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self._current = (self._current + (1 if key == Qt.Key.Key_Right else -1)) % len(named)
            self.update()
        elif named and key == Qt.Key.Key_Space:
            self._toggle(named[self._current])
        else:
            event.ignore()

    def _toggle(self, index: int) -> None:
        self.hidden ^= {index}
        self.update()
        self.toggled.emit()
