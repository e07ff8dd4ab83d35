from PySide6.QtCore import Qt

from firerisk_gui.dialogs.library import LibraryDialog


def test_the_library_inserts_an_entry_as_one_undo_step(window):
    window.menus.actions["From the &library of inputs…"].trigger()
    dialog = window.findChild(LibraryDialog)
    (row,) = dialog.entries.findItems("Water set-up time", Qt.MatchFlag.MatchRecursive)
    dialog.entries.setCurrentItem(row)
    dialog.insert_button.click()
    assert window.document.project.variables["water_setup"].source == "Hietaniemi et al. 2006, 7.5.2.3"
    dialog.reject()
    window.document.undo_stack.undo()
    assert not window.document.project.variables


def test_enter_in_the_library_inserts_and_leaves_it_open(window, qtbot):
    dialog = LibraryDialog(window)
    dialog.show()
    dialog.activateWindow()
    qtbot.waitUntil(dialog.isActiveWindow)
    qtbot.keyClick(dialog.entries, Qt.Key.Key_Down)
    qtbot.keyClick(dialog.entries, Qt.Key.Key_Return)
    assert dialog.isVisible()
    assert list(window.document.project.variables) == ["growth_time"]
    dialog.reject()
