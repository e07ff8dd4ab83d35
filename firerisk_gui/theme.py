"""Light and dark palettes, and the colours that carry a meaning."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from firerisk.report.blocks import Tone

THEMES = {"system": "Follow the system", "light": "Light", "dark": "Dark"}

_Role = QPalette.ColorRole
_COLOURS = {  # light, dark
    (_Role.Window, _Role.Button): ("#f3f4f6", "#2b2d31"),
    (_Role.Base, _Role.ToolTipBase): ("#ffffff", "#1e1f22"),
    (_Role.AlternateBase,): ("#f6f8fa", "#26282c"),
    (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText): ("#1f2328", "#e3e5e8"),
    (_Role.PlaceholderText,): ("#656d76", "#9aa0a8"),
    (_Role.Highlight, _Role.Accent): ("#0b69b7", "#2f7fca"),
    (_Role.HighlightedText,): ("#ffffff", "#ffffff"),
    (_Role.Link, _Role.LinkVisited): ("#0b69b7", "#6cb6ff"),
    (_Role.Mid,): ("#c9ced6", "#4a4e55"),
}
_TONES = {"good": ("#146c43", "#5fd39a"), "warning": ("#8a5a00", "#f0b84b"), "bad": ("#c0271d", "#ff8a80")}


def theme_palette(dark: bool) -> QPalette:
    """Return the light or the dark palette."""
    palette = QPalette(QColor(_COLOURS[_Role.Window, _Role.Button][dark]))
    for roles, colours in _COLOURS.items():
        for role in roles:
            palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#747a82" if dark else "#9aa1ab"))
    return palette


def apply_theme(name: str) -> None:
    """Give the application one of THEMES."""
    system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    if QApplication.style().name().lower() != "fusion":
        QApplication.setStyle("Fusion")
    dark = name == "dark" or (name != "light" and system_is_dark)
    palette = theme_palette(dark)
    if QApplication.palette() != palette:
        QApplication.setPalette(palette)
        if dark:  # Fusion outlines a tick box with a shade of the window's colour, which would not show
            palette.setColor(_Role.Window, palette.color(_Role.WindowText))
            QApplication.setPalette(palette, "QCheckBox")  # type: ignore[arg-type]
            palette.setColor(_Role.Button, palette.color(_Role.PlaceholderText))  # and so a slider
            QApplication.setPalette(palette, "QSlider")  # type: ignore[arg-type]


def is_dark() -> bool:
    """Say whether the application's palette is a dark one."""
    return QApplication.palette().color(_Role.Window).lightness() < 128


def tone_colour(tone: Tone) -> QColor:
    """Return a colour for text of this tone that reads well on the current palette."""
    return QColor(_TONES[tone][is_dark()]) if tone in _TONES else QApplication.palette().color(_Role.Text)
