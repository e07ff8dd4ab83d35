"""The three canvases, worked with key events alone."""

import pytest
from canvas_user import Artist, point_of
from form_user import CONTROL
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QTabBar

from firerisk.report.drawings.belief_net import Arc
from firerisk_gui.outline import NET

Key, SHIFT = Qt.Key, Qt.KeyboardModifier.ShiftModifier
PAGES = {
    "published_hall": ("trees", "basic"),
    "fault_trees": ("fault_trees", "sprinklers"),
    "public_building": NET,
}


def enter_from_the_outline(window, place):
    user = Artist(window)
    window.show_side(0)
    window.outline.setCurrentItem(window.outline.items_by_place[place])
    user.type("\n")
    user.wait()
    assert user.canvas.hasFocus()
    return user


@pytest.fixture(params=PAGES)
def user(request, window, open_example):
    open_example(request.param)
    return enter_from_the_outline(window, PAGES[request.param])


@pytest.fixture
def hall(window, open_example):
    open_example("published_hall")
    return enter_from_the_outline(window, PAGES["published_hall"])


def go_to(user, key):
    for _ in user.canvas.diagram.nodes:
        if user.canvas.selection != (key,):
            user.press(Key.Key_PageDown)
    assert user.canvas.selection == (key,)


def menu(user, *texts):
    user.press(Key.Key_F10, SHIFT)
    user.pick_by_keys(*texts)


def insert(user, entry, name=""):
    user.press(Key.Key_Insert)
    user.pick_by_keys(entry)
    user.type(f"{name}\n" if name else "")
    user.wait()


def test_every_node_and_every_wire_can_be_selected_and_comes_into_view(user):
    canvas, reached = user.canvas, set()
    for _ in range(4):
        user.press(Key.Key_Plus)
    nodes = {node.subject for node in canvas.diagram.nodes}
    for _ in nodes:
        user.press(Key.Key_PageDown)
        (node,) = canvas.selection
        while canvas.selection != (node,) or node not in reached:
            reached.update(canvas.selection)
            assert canvas.viewport().rect().contains(point_of(canvas, *canvas.selection))
            user.press(Key.Key_W)
    assert reached == nodes | {wire.key for wire in canvas.diagram.wires}
    assert user.document.undo_stack.count() == 0


def test_arrows_select_several_nodes_and_move_them_in_one_step(user):
    canvas = user.canvas
    user.press(Key.Key_Down)
    user.press(Key.Key_Down, SHIFT)
    before = {key: canvas.diagram.by_key[key] for key in canvas.selection}
    assert len(before) == 2
    user.press(Key.Key_Right, CONTROL)
    assert [canvas.diagram.by_key[key].x - node.x for key, node in before.items()] == pytest.approx(
        [20, 20], abs=0.5
    )
    assert user.document.undo_stack.count() == 1
    user.press(Key.Key_Escape)
    assert canvas.selection == ()


def test_zooming_panning_and_fitting(user):
    canvas, key = user.canvas, user.canvas.diagram.nodes[-1].key
    user.press(Key.Key_0)
    zoom, point = canvas.zoom, point_of(canvas, key)
    user.press(Key.Key_Right, CONTROL | SHIFT)
    assert point_of(canvas, key) == point - QPoint(60, 0)
    user.press(Key.Key_Minus)
    assert canvas.zoom == pytest.approx(0.8 * zoom)
    user.press(Key.Key_0)
    assert (point_of(canvas, key) - point).manhattanLength() <= 2


def test_the_focus_shows_and_goes_to_the_fields_and_back(user):
    def framed():
        edge = user.canvas.viewport().grab().toImage().pixelColor(1, 200)
        return edge == user.canvas.palette().highlight().color()

    user.press(Key.Key_Down)
    assert framed()
    for there, back in ((Key.Key_Return, Key.Key_F6), (Key.Key_F6, Key.Key_F6)):
        user.press(there)
        assert QApplication.focusWidget().toolTip() and not framed()
        user.press(back)
        assert framed()
    user.press(Key.Key_Tab)
    assert not framed()
    user.press(Key.Key_Backtab, SHIFT)
    assert framed()


def test_the_menu_key_and_the_tooltip_of_a_node(user):
    user.press(Key.Key_Down)
    user.press(Key.Key_I)
    assert user.canvas.notice == user.canvas.part(*user.canvas.selection).tip != ""
    QApplication.sendEvent(
        user.canvas, QContextMenuEvent(QContextMenuEvent.Reason.Keyboard, QPoint(), QPoint())
    )
    user.pick_by_keys("Rename")
    user.type("Other name\n")
    assert user.canvas.part(*user.canvas.selection).name == "Other name"


def test_an_event_tree_is_drawn_filled_in_and_run(window, run):
    window.document.set_value(("trees", "t"), {}, "Add")
    window.document.set_value(("scenarios", "s"), {"tree": "t", "weight": 1}, "Add")
    user = enter_from_the_outline(window, ("trees", "t"))
    insert(user, "New state: Burning", "Lit")
    insert(user, "Fork with a new event", "Sprinklers")
    fork = user.canvas.selection[0]
    user.type("\n\t\t")
    assert QApplication.focusWidget().objectName() == "probability"
    user.type("0.9")
    user.press(Key.Key_F6)
    insert(user, "New state: Extinguished", "Out")
    go_to(user, fork)
    insert(user, "New state: Burnt out", "Lost")
    states = run().to_dict()["designs"]["base"]["scenarios"]["s"]["states"]
    assert [states[user.state(name)[1]][-1] for name in ("Out", "Lost")] == pytest.approx([0.9, 0.1])


def test_a_branch_is_rewired_and_taken_away(hall):
    go_to(hall, ("fork", "fuel_seen"))
    hall.press(Key.Key_W)
    menu(hall, "Connect to a state", "Put out")
    assert hall.tree.forks["fuel_seen"].to["yes"] == "A1"
    hall.press(Key.Key_Delete)
    assert "yes" not in hall.tree.forks["fuel_seen"].to


def test_a_column_is_moved_past_its_neighbour(hall):
    go_to(hall, ("column", "detection"))
    hall.press(Key.Key_Left, CONTROL)
    assert hall.document.undo_stack.count() == 0
    hall.press(Key.Key_Right, CONTROL)
    assert hall.tree.columns == ("extinguishing", "detection", "burnout")
    hall.press(Key.Key_Left, CONTROL)
    assert hall.tree.columns == ("detection", "extinguishing", "burnout")


def test_enter_brings_back_the_hidden_fields(hall):
    hall.editor._panel_button.click()
    go_to(hall, ("state", "A1"))
    hall.type("\nOut\n")
    assert hall.tree.states["A1"].label == "Out"


def test_a_fault_tree_with_a_repeated_event_is_drawn_and_run(window, run):
    def add_event(gate, name, probability):
        go_to(user, ("gates", gate))
        insert(user, "Basic event", name)
        user.type(f"\n\t{probability}")
        user.press(Key.Key_F6)

    window.document.set_value(("fault_trees", "f"), {}, "Add")
    user = enter_from_the_outline(window, ("fault_trees", "f"))
    insert(user, "Add: AND", "No water")
    for name in ("First", "Second"):
        go_to(user, ("gates", "gate_1"))
        insert(user, "OR", name)
    add_event("gate_2", "Pump 1", 0.1)
    add_event("gate_2", "Power", 0.01)
    add_event("gate_3", "Pump 2", 0.2)
    go_to(user, ("gates", "gate_3"))
    menu(user, "Add input", "An existing event", "Power")
    assert run().to_dict()["designs"]["base"]["fault_trees"]["f"]["probability"] == pytest.approx(
        0.01 + 0.99 * 0.02
    )


def test_an_arc_is_drawn_and_deleted_and_evidence_is_given(window):
    window.document.set_value(("variables", "load"), {"distribution": "normal", "mean": 0, "sd": 1}, "Add")
    user = enter_from_the_outline(window, NET)
    insert(user, "Add: Distribution…", "Size")
    user.type("\n")
    user.fill("mean", "5\t1")
    user.press(Key.Key_F6)
    go_to(user, "load")
    insert(user, "Size", "0.6")
    assert (user.canvas.selection, user.value("variables", "size", "rank_correlations")) == (
        (Arc("load", "size"),),
        (0.6,),
    )
    go_to(user, "load")
    menu(user, "Give evidence")
    user.type("2\n")
    assert user.editor.session.beliefs.posterior["size"].mean() == pytest.approx(5 + 2 * 0.618, abs=0.03)
    for key in (Key.Key_F6, Key.Key_W, Key.Key_Delete):
        user.press(key)
    assert user.value("variables", "size", "parents") == ()


def test_a_tab_of_the_net_that_was_reached_by_key_stays_in_front_after_an_edit(window):
    window.document.set_value(("variables", "load"), {"distribution": "normal", "mean": 0, "sd": 1}, "Add")
    user = enter_from_the_outline(window, NET)
    user.press(Key.Key_Down)
    user.type("\n")
    user.press(Key.Key_Backtab, SHIFT)
    assert isinstance(QApplication.focusWidget(), QTabBar)
    user.press(Key.Key_Right)
    user.fill("mean", "3\n")
    assert user.sees("mean") and user.value("variables", "load", "mean") == 3
