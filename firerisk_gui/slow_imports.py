"""The large libraries load when they are first needed, which can be anywhere. This makes that bearable."""

import gc
import sys
import threading

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication

SLOW = {"numba", "pandas", "pint", "pyqtgraph", "scipy.optimize", "scipy.special", "scipy.stats"}


class SlowImports(QObject):
    """An import finder that finds nothing, but shows the busy cursor while the window waits for a library."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._has_loaded = False
        self._restore = QTimer(self, singleShot=True, interval=0)  # once the window answers again
        self._restore.timeout.connect(self._loaded)

    def watch(self) -> None:
        """Begin to watch the imports."""
        self._has_loaded = True
        sys.meta_path.insert(0, self)

    def stop(self) -> None:
        """Stop watching."""
        if self in sys.meta_path:
            sys.meta_path.remove(self)

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        """Note an import, and leave it to the other finders."""
        if name in SLOW:
            self._has_loaded = True
            if threading.current_thread() is threading.main_thread() and not self._restore.isActive():
                QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
                self._restore.start()

    def _loaded(self) -> None:
        QApplication.restoreOverrideCursor()
        self.spare_the_collector()

    def spare_the_collector(self) -> None:
        """Hide new libraries from the cycle collector, whose pass through them would stall an edit for 0.1 s."""
        if self._has_loaded:
            self._has_loaded = False
            gc.freeze()
