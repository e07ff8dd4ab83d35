import pytest
from canvas_user import Artist, point_of
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QPushButton

import firerisk
from firerisk.report.drawings.belief_net import CHILDREN, Arc
from firerisk_gui.editors.item_actions import NameDialog, UsesDialog
from firerisk_gui.editors.previews import preview
from firerisk_gui.outline import NET
from firerisk_gui.results.table_view import TableView


@pytest.fixture
def net(window, open_example):
    open_example("public_building")
    return Artist(window).open(NET).editor


def click(window, key):
    user = Artist(window)
    user.tap(point_of(user.canvas, key))


def wire(window, parent, child):
    user = Artist(window)
    user.drag(point_of(user.canvas, parent, CHILDREN), point_of(user.canvas, child))


def enter(qtbot, box, text):
    box.setFocus()
    box.selectAll()
    qtbot.keyClick(box, Qt.Key.Key_Delete)
    qtbot.keyClicks(box, text)
    qtbot.keyClick(box, Qt.Key.Key_Return)


def name(window, text):
    dialog = next(dialog for dialog in window.findChildren(NameDialog) if dialog.isVisible())
    dialog.name.setText(text)
    dialog.accept()
    window.activateWindow()
    QApplication.processEvents()


def test_evidence_is_tried_out_and_kept_as_a_design(window, net, qtbot):
    before, panel = window.document.project, net.inspector.evidence
    click(window, "training")
    enter(qtbot, panel.value, "8760 h")
    click(window, "deaths")
    enter(qtbot, panel.low, "20")
    found = net.session.beliefs
    assert found.posterior["deaths"].min() >= 20
    assert f"Effective sample: {len(found.posterior['deaths']):,}" in net.status.text()
    assert [series.name for series in panel.figure.figure.series] == ["Prior", "Given the evidence"]
    assert window.document.project is before
    net.tabs.setCurrentWidget(net.shifts)
    assert net.shifts.findChild(TableView).model().rowCount() >= 17

    net.new_button.click()
    name(window, "Bad fires")
    design = window.document.project.designs["bad_fires"]
    assert (design.label, design.evidence, design.evidence_min) == (
        "Bad fires",
        {"training": 365},
        {"deaths": 20},
    )
    assert net.designs.chosen == "bad_fires"
    enter(qtbot, panel.low, "")
    net.keep_button.click()
    assert not window.document.project.designs["bad_fires"].evidence_min
    window.document.undo_stack.undo()
    assert "deaths" in net.session.case.evidence
    window.document.undo_stack.undo()
    assert (net.designs.chosen, net.session.case.evidence) == ("base", {})


def test_impossible_and_unreadable_evidence_is_refused(window, net, qtbot):
    panel = net.inspector.evidence
    click(window, "deaths")
    enter(qtbot, panel.low, "many")
    assert "Not applied" in panel.fault.text()
    enter(qtbot, panel.low, "101")
    assert "impossible" in net.status.text() and "WITHOUT" in net.status.text()
    (node,) = (node for node in net.canvas.diagram.nodes if node.subject == "deaths")
    assert node.shapes[-1].text == "Not applied" and "'Percentage of deaths' at least" in net.status.text()
    enter(qtbot, panel.low, "85")
    assert "effective sample is only" in net.status.text()
    net.clear_button.click()
    assert (net.status.tone, panel.low.text()) == ("plain", "")


def test_arcs_are_drawn_set_and_deleted(window, net, qtbot):
    def travel():
        variable = window.document.project.variables["travel"]
        return variable.parents, variable.rank_correlations

    before = window.document.project
    wire(window, "speed", "floor_area")
    wire(window, "deaths", "training")
    assert window.document.project is before
    wire(window, "growth", "travel")
    enter(qtbot, QApplication.focusWidget(), "0.6")
    assert travel() == (("growth",), (0.6,))
    assert net.inspector.arc.exceedance.text() == "0.712"
    enter(qtbot, net.inspector.arc.exceedance, "25 %")
    assert travel()[1] == (-0.6902,)
    enter(qtbot, net.inspector.arc.rank, "2")
    assert "from -1 to 1" in net.inspector.arc.fault.text()
    qtbot.keyClick(net.canvas, Qt.Key.Key_Delete)
    assert travel() == ((), ())
    net.canvas.select([Arc("exposed", "deaths")])
    qtbot.keyClick(net.canvas, Qt.Key.Key_Delete)
    assert window.document.project == before


def test_haneas_net_is_built_from_nothing(window, qtbot):
    net = Artist(window).open(NET).editor
    for id, chance in (("a", 0.7), ("c", 0.6)):
        net.palette_buttons["Distribution"].click()
        name(window, id)
        kinds = net.inspector.form._law._ways.list
        kinds.setCurrentIndex(kinds.findText("Bernoulli (1 or 0)"))
        kinds.activated.emit(kinds.currentIndex())
        enter(qtbot, net.inspector.form.findChild(QLineEdit, "probability"), str(chance))
    net.palette_buttons["Table"].click()
    name(window, "b")
    assert "draw an arc" in firerisk.check(window.document.project)[0].message
    net.canvas.fit()
    wire(window, "a", "b")
    wire(window, "c", "b")
    assert "do not sum to 1" in net.inspector.table.fault.text()
    for row, chance in enumerate(["0.1", "0.6", "0.75", "80 %"]):
        net.inspector.table.grid.item(row, 3).setText(chance)
    assert net.session.beliefs.prior["b"].mean() == pytest.approx(0.666, abs=0.01)
    assert not firerisk.check(window.document.project)
    assert preview(window.document.project, ("variables", "b")).figures

    click(window, "c")
    qtbot.keyClick(net.canvas, Qt.Key.Key_Delete)
    assert list(window.document.project.variables) == ["a", "b"]
    assert net.session.beliefs.prior["b"].mean() == pytest.approx(0.7 * 0.75 + 0.3 * 0.1, abs=0.011)
    net.palette_buttons["Formula"].click()
    name(window, "twice")
    enter(qtbot, net.inspector.form.findChild(QLineEdit, "formula"), "2 * b")
    assert Arc("b", "twice") in [wire.key for wire in net.canvas.diagram.wires]


def test_save_and_run_take_a_table_cell_that_is_still_being_typed(window, qtbot):
    window.document.set_value(("variables", "b"), {"distribution": "conditional", "states": [0, 1]}, "Add")
    net = Artist(window).open(NET).editor
    net.canvas.select(["b"])
    net.inspector.setCurrentWidget(net.inspector.table)
    grid = net.inspector.table.grid
    grid.setCurrentCell(0, 1)
    grid.editItem(grid.currentItem())
    qtbot.keyClicks(grid.findChild(QLineEdit), "0.25")
    assert window.document.flush()
    assert [row.probabilities for row in window.document.project.variables["b"].table] == [(0.75, 0.25)]


def test_variables_that_need_models_are_computed_on_request(window, open_example, qtbot):
    open_example("steel_hall")
    detector = next(iter(window.document.project.detectors))
    window.document.set_value(("variables", "late"), {"formula": f"{detector}.time", "unit": "min"}, "Add")
    net = Artist(window).open(NET).editor
    assert "late" in net.session.beliefs.waiting
    net.models_button.click()
    qtbot.waitUntil(lambda: "late" in net.session.beliefs.prior, timeout=200_000)
    assert not net.models_button.isVisible()


def test_an_arc_to_a_yes_or_no_variable_takes_no_exceedance(net):
    panel = net.inspector.arc
    net.canvas.select([Arc("floor_area", "sprinklers")])
    assert not panel.exceedance.isVisible()
    assert "no probability of exceedance" in panel._question.text()
    net.canvas.select([Arc("training", "response")])
    assert panel.exceedance.isVisible()


def test_kept_and_tried_evidence_follow_a_formulas_unit(window, qtbot):
    wait = {"distribution": "normal", "mean": 4, "sd": 1, "unit": "min"}
    total = {"formula": "wait", "unit": "min"}
    window.document.set_value(("variables",), {"wait": wait, "total": total}, "Add")
    window.document.set_value(("designs", "night"), {"evidence_min": {"total": 4.5}}, "Add")
    before, net = window.document.project, Artist(window).open(NET).editor
    net.session.show_design("night")
    net.canvas.select(["total"])
    enter(qtbot, net.inspector.evidence.high, "5")
    net.inspector.show_definition()
    enter(qtbot, net.inspector.form.findChild(QLineEdit, "unit"), "s")
    assert window.document.project.designs["night"].evidence_min == {"total": 270}
    assert net.session.case.evidence == {"total": (270, 300)}
    message = net.inspector.form.findChild(QLabel, "unit_message")
    assert message.text() == "Converted to s: the evidence of design 'night'."
    window.document.undo_stack.undo()
    assert (window.document.project, net.session.case.evidence) == (before, {"total": (4.5, 5)})
    qtbot.waitUntil(lambda: not message.text())


def test_a_used_node_goes_with_its_arcs_and_the_net_stays(window, net, qtbot):
    document = window.document
    response = document.project.variables["response"]
    document.set_value(("designs", "both", "variables", "response"), response, "Replace")
    before = document.project
    click(window, "speed")
    enter(qtbot, net.inspector.evidence.low, "1")
    click(window, "training")
    qtbot.keyClick(net.canvas, Qt.Key.Key_Delete)
    window.findChild(UsesDialog).accept()
    assert (window.editor_place, list(net.session.case.evidence)) == (NET, ["speed"])
    assert response.parents[0] == "training" and "training" not in document.project.variables
    for holder in (document.project, document.project.designs["both"]):
        left = holder.variables["response"]
        assert (left.parents, left.rank_correlations) == (
            response.parents[1:],
            response.rank_correlations[1:],
        )
    document.undo_stack.undo()
    assert document.project == before


def test_tab_goes_through_the_probabilities_of_a_table(window, qtbot):
    table = {"distribution": "conditional", "given": ["a"], "states": [0, 1]}
    coin = {"distribution": "bernoulli", "probability": 0.3}
    window.document.set_value(("variables",), {"a": coin, "b": table}, "Add")
    net = Artist(window).open(NET).editor
    net.canvas.select(["b"])
    net.inspector.setCurrentWidget(net.inspector.table)
    grid = net.inspector.table.grid
    grid.setCurrentCell(0, 1)
    grid.setFocus()
    for key in "0.05\t\t0.4\t\t":
        qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab if key == "\t" else key)
        QApplication.processEvents()
    rows = window.document.project.variables["b"].table
    assert [row.probabilities for row in rows] == [(0.05, 0.95), (0.4, 0.6)]
    grid.setCurrentCell(1, 1)
    qtbot.keyClick(grid, Qt.Key.Key_Backtab)
    assert (grid.currentRow(), grid.currentColumn()) == (0, 2)


def test_correlations_are_shown_as_asked_and_as_a_coloured_matrix(window, net):
    net.tabs.setCurrentWidget(net.arcs)
    row = net.arcs.findChild(TableView).table.rows[0]
    assert row[-1] == pytest.approx(row[3], abs=0.025)
    net.tabs.setCurrentWidget(net.matrix)
    cells = net.matrix.grid.model()
    assert cells.rowCount() == cells.columnCount() == 20
    tints = {
        float(cells.index(0, n).data()): cells.index(0, n).data(Qt.ItemDataRole.BackgroundRole)
        for n in range(20)
    }
    assert tints[1].alpha() > tints[min(tints, key=abs)].alpha()
    net.matrix.findChild(QPushButton, "copy").click()
    assert QApplication.clipboard().text().splitlines()[1].startswith("1. Floor area\t1\t")
    window.document.set_value(("variables", "response", "parents", 0), "gone", "Break")
    net.tabs.setCurrentWidget(net.arcs)
    assert "Response time" not in [row[1] for row in net.arcs.widget().findChild(TableView).table.rows]
