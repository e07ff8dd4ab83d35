import random

from form_user import CONTROL, User
from PySide6.QtCore import QCoreApplication, QEvent, Qt
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QPushButton, QWidget

from firerisk.project.cases import own_items
from firerisk.project.files import load, save
from firerisk_gui.editors.table_input import Grid

TEXTS = ["", "0,5", "3", "1,234", "2 min", "-1", "inf", "x", "1e400", "<b>&", "growth*2", "rest", "40 %"]
PASTES = ["1\t0.1\n2\t0.2", "a\tb\tc", "0.5", "\t1\n\t2", "t\tp\n1\tx", '"', "1\n\n3", "1\t2\n3"]
KEYS = [
    Qt.Key.Key_Tab,
    Qt.Key.Key_Return,
    Qt.Key.Key_Escape,
    Qt.Key.Key_Down,
    Qt.Key.Key_Up,
    Qt.Key.Key_Insert,
]


def act(user, chance):
    user.wait()
    editor = user.window.editor
    kinds = (QLineEdit, QComboBox, Grid, QPushButton)
    inputs = [
        w for w in editor.findChildren(QWidget) if isinstance(w, kinds) and w.isVisible() and w.isEnabled()
    ]
    widget = chance.choice(
        [w for w in inputs if w.objectName() not in ("compute_preview", "replace", "add_own")]
    )
    user.window.activateWindow()
    widget.setFocus()
    user.wait()
    if isinstance(widget, QPushButton):
        widget.click()
    elif isinstance(widget, QComboBox):
        for _ in range(chance.randrange(4)):
            user.press(chance.choice([Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Up]))
    else:
        if isinstance(widget, Grid):
            cells = widget.model()
            widget.setCurrentIndex(
                cells.index(chance.randrange(cells.rowCount()), chance.randrange(cells.columnCount()))
            )
        else:
            user.press(Qt.Key.Key_A, CONTROL)
        if chance.random() < 0.3:
            user.paste(chance.choice(PASTES))
        else:
            user.type(chance.choice(TEXTS))
        user.press(chance.choice(KEYS))
    user.wait()
    while popup := QApplication.activePopupWidget():
        popup.close()
    if dialog := QApplication.activeModalWidget():
        dialog.reject()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def test_careless_typing_raises_nothing_saves_and_is_all_undone(window, open_example, tmp_path):
    open_example("apartment_two_zone")
    user, chance, document = User(window), random.Random(0), window.document
    start = document.project
    for _ in range(5):
        items = [place for _, place, _ in own_items(document.project) if place[0] != "trees"]
        window.show_place(chance.choice([*items, *[("compartments",), ("scenarios",), ("analysis",)] * 2]))
        for _ in range(6):
            act(user, chance)
            if chance.random() < 0.15:
                document.undo_stack.undo()
    window.show_place(())
    save(document.project, tmp_path / "study.firerisk")
    assert load(tmp_path / "study.firerisk") == document.project
    document.undo_stack.setIndex(0)
    assert document.project is start
    document.reset(start, None)
