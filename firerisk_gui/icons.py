"""Line icons, drawn in the colour of the text so that they suit either theme."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from firerisk.report.blocks import Tone
from firerisk_gui.theme import tone_colour

_PATHS = {
    "new": "M6 3h8l4 4v14H6z M14 3v4h4",
    "open": "M3 19V5h6l2 3h8v3 M3 19l3-8h16l-3 8z",
    "save": "M4 4h13l3 3v13H4z M8 4v5h7V4 M8 20v-7h8v7",
    "undo": "M9 5l-5 5 5 5 M4 10h10a5 5 0 0 1 0 10h-3",
    "redo": "M15 5l5 5-5 5 M20 10H10a5 5 0 0 0 0 10h3",
    "back": "M11 5l-7 7 7 7 M4 12h16",
    "add": "M12 5v14 M5 12h14",
    "run": "M7 4l13 8-13 8z",
    "cancel": "M6 6h12v12H6z",
    "export": "M4 4h16v16H4z M4 10h16 M4 15h16 M10 4v16",
    "error": "M12 3a9 9 0 1 0 .01 0z M9 9l6 6 M15 9l-6 6",
    "warning": "M12 3l10 18H2z M12 10v5 M12 17.6v.4",
}
APPLICATION_SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 64">'
    '<rect width="64" height="64" rx="13" fill="#16324f"/>'
    '<path d="M28 36h8 M36 22v26h17 M36 22h7 M43 14v16 M43 14h10 M43 30h10" fill="none" stroke="#fff" '
    'stroke-width="3.4" stroke-linecap="round" stroke-linejoin="round"/>'
    '<path d="M19 13c1 9 11 14 11 25a11 11 0 0 1-22 0c0-5 2-8 5-11 0 3 1 4 2 5 2-5 1-12 4-19z" fill="#f08a24"/></svg>'
)


def _pixmap(svg: str, size: int) -> QPixmap:
    pixmap = QPixmap(size, size)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(svg.encode())).render(painter)
    return pixmap


def icon(name: str, tone: Tone = "plain", fill: str = "none") -> QIcon:
    """Return a line icon."""
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="{_PATHS[name]}" fill="{fill}" '
        f'stroke="{tone_colour(tone).name()}" stroke-width="1.8" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    return QIcon(_pixmap(svg, 72))


def severity_icon(severity: str) -> QIcon:
    """Return the icon of an error or a warning."""
    ground = QApplication.palette().base().color().name()  # so that it shows on a selected row too
    return icon(severity, "bad" if severity == "error" else "warning", ground)


def application_icon() -> QIcon:
    """Return the icon of the program."""
    return QIcon(_pixmap(APPLICATION_SVG, 256))
