"""Seconds from launch until the window is first painted, and until it shows a project. Needs a display."""

import statistics
import subprocess
import sys
import time

from firerisk.project.examples import example_folder

LAUNCH = """
import os, sys, time
from PySide6.QtCore import QTimer
from firerisk_gui import app

seen = []

def painted(window, event):
    if not seen:
        seen.append(time.time())
        window.document.changed.connect(lambda: QTimer.singleShot(0, lambda: finish(window)))

def finish(window):
    window.repaint()
    print(seen[0], time.time(), flush=True)
    os._exit(0)

def watched(new_window=app._new_window):
    window = new_window()
    type(window).paintEvent = painted
    return window

app._new_window = watched
app.main(sys.argv[1:])
"""

if __name__ == "__main__":
    times = []
    for _ in range(5):
        start = time.time()
        command = [sys.executable, "-c", LAUNCH, str(example_folder() / "published_hall.firerisk")]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        times.append([float(stamp) - start for stamp in output.split()])
    window, project = (statistics.median(column) for column in zip(*times, strict=True))
    print(f"window {window:.2f} s, with the published hall drawn {project:.2f} s (medians of five)")
