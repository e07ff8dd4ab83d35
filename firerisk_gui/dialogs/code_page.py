"""Asking which code page a file was saved in, by showing how its words read in each."""

from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from firerisk.errors import InputError
from firerisk.exchange.text_files import code_page_name, code_page_readings, read_bytes
from firerisk_gui.notices import plain_label


class CodePageDialog(QDialog):
    """Lists the readings of a file's words."""

    def __init__(self, parent: QWidget, name: str, readings: dict[int, str]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Which letters are right?")
        self.resize(640, 440)
        self._numbers = list(readings)
        self.rows = QTreeWidget()
        self.rows.setToolTip("Choose the row in which the words are spelt correctly.")
        self.rows.setRootIsDecorated(False)
        self.rows.setHeaderLabels(["Code page", "Words of the file"])
        self.rows.addTopLevelItems(
            [QTreeWidgetItem([code_page_name(n), words]) for n, words in readings.items()]
        )
        self.rows.resizeColumnToContents(0)
        self.rows.setCurrentIndex(self.rows.model().index(0, 0))
        self.rows.itemDoubleClicked.connect(self.accept)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        text = f"{name} is not saved as UTF-8, so its letters are in doubt. Choose the row that is spelt correctly."
        layout = QVBoxLayout(self)
        for widget in (plain_label(text), self.rows, buttons):
            layout.addWidget(widget)

    @property
    def chosen(self) -> int:
        """The number of the code page."""
        return self._numbers[self.rows.currentIndex().row()]


def ask_code_page(parent: QWidget, path: Path) -> dict[str, Any] | None:
    """Return the options with which to read a file, asking only if its letters are in doubt. None is Cancel."""
    try:
        readings = code_page_readings(read_bytes(path))
    except InputError:
        return {}  # whoever reads it says why that fails
    if not readings:
        return {}
    dialog = CodePageDialog(parent, path.name, readings)
    options = {"code_page": dialog.chosen} if dialog.exec() else None
    dialog.deleteLater()
    return options
