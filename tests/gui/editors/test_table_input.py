from form_user import CONTROL
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

CURVE = {"kind": "cumulative", "times_min": [5, 10], "values": [0.2, 0.9]}


def test_a_table_is_typed_as_in_a_spreadsheet_and_its_curve_follows(user):
    user.given(("events", "e"), {"kind": "cumulative"})
    user.cell("times_min", 0, 0)
    user.type("5\t0,08\n10\t79 %\t0,25 h\t0.95")
    assert user.document.flush()
    event = user.value("events", "e")
    assert (event.times_min, event.values) == ((5, 10, 15), (0.08, 0.79, 0.95))
    assert user.preview().figures[0].series[0].y.tolist() == [0, 0.08, 0.79, 0.95]


def test_a_pasted_table_replaces_the_old_one_in_one_step(user):
    user.given(("events", "e"), {"kind": "cumulative", "times_min": [5, 6, 7, 8], "values": [0, 0, 0, 1]})
    before = user.document.project
    user.cell("times_min", 0, 0)
    user.paste("1\t0,1\r\n2\t0,25\r\n3\t1\r\n")
    event = user.value("events", "e")
    assert (event.times_min, event.values) == ((1, 2, 3), (0.1, 0.25, 1))
    user.press(Qt.Key.Key_Z, CONTROL)
    assert user.document.project is before


def test_a_paste_that_does_not_fit_changes_nothing_and_says_why(user):
    user.given(("events", "e"), CURVE)
    before = user.document.project
    user.cell("times_min", 0, 0)
    user.paste("1\t0.1\t7\n2\t0.2\t8")
    assert user.document.project is before
    assert "Nothing was pasted. You copied 3 columns" in user.message("times_min")


def test_a_paste_keeps_its_gaps_and_reports_its_heading(user):
    user.given(("events", "e"), {"kind": "cumulative", "times_min": [1, 2, 3]})
    table = user.cell("times_min", 0, 1)
    user.paste("0.1\n\n0.3\n")
    assert [table.model().index(row, 1).data() for row in range(3)] == ["0.1", "", "0.3"]
    user.cell("times_min", 0, 0)
    user.paste("seconds\tF(t)\n60\t0\n120\t1")
    assert "'seconds' was read in min" in user.message("times_min")


def test_a_gap_never_shifts_a_column(user):
    user.given(("events", "e"), CURVE)
    table = user.cell("times_min", 1, 0)
    user.press(Qt.Key.Key_Insert)
    user.type("7\t")
    assert "Row 2: 'Probability' is empty" in user.message("times_min")
    assert user.value("events", "e", "times_min") == (5, 10)
    assert not user.document.flush()
    user.type("half\n")
    assert table.model().index(1, 1).data() == "half"
    user.cell("times_min", 1, 1)
    user.type("0,5\n")
    assert user.value("events", "e", "values") == (0.2, 0.5, 0.9)
    assert user.document.flush()
    user.cell("times_min", 0, 1)
    user.click("remove_rows")
    assert user.value("events", "e", "times_min") == (7, 10)


def test_renaming_an_outcome_keeps_its_wire(user):
    user.document.set_value(("trees", "t"), {"forks": {"f": {"event": "e", "to": {"a": "s"}}}}, "Set up")
    user.given(("events", "e"), {"kind": "choice", "outcomes": {"a": 0.25, "b": "rest"}})
    user.cell("outcomes", 0, 0)
    user.type("open\n")
    assert user.value("trees", "t", "forks", "f", "to") == {"open": "s"}
    assert user.preview().figures[0].series[0].y.tolist() == [0.25, 0.75]
    user.type("open\n")
    assert "twice" in user.message("outcomes")


def test_compartments_and_openings_are_tables(user):
    user.window.show_place(("compartments",))
    user.cell("compartments", 0, 0)
    user.type("Main hall\tstorage\t60\t8,4\n")
    user.paste("Office\toffice\t5\t4 m\nStore\t\t1,234\t2")
    assert list(user.value("compartments")) == ["main_hall", "office", "store"]
    assert user.value("compartments", "main_hall", "width") == "8.4 m"
    assert not user.document.flush()
    user.cell("compartments", 2, 2)
    user.type("3\n")
    assert user.document.flush()
    user.cell("compartments", 1, 0)
    user.cell("openings", 0, 0)
    user.type("Door\t0,9\t2,1\nWindow\twide?\t1,500\n")
    user.cell("openings", 0, 0)
    user.click("remove_rows")
    assert [opening.label for opening in user.value("compartments", "office", "openings")] == ["Window"]
    assert user.find("openings").model().index(0, 2).data() == "1,500"


def test_a_problem_leads_to_its_cell(user):
    user.document.set_value(("events", "e"), CURVE | {"values": [0.9, 0.2]}, "Set up")
    user.window.show_place(("events", "e", "values", 1))
    user.wait()
    index = QApplication.focusWidget().currentIndex()
    assert (index.row(), index.column()) == (1, 1)
    assert user.message("times_min").startswith("Row 2: The cumulative curve falls")
