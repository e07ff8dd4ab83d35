import pytest
from PySide6.QtCore import Qt


def test_a_sweep_is_entered_run_and_exported(window, user, open_example, run, export, dialogs):
    open_example("glulam_beam")
    user.given(("sweeps", "sizing"), {})
    user.choose("result", "Limit state: Reliability index β")
    user.choose("limit_state", "Finnish b10")
    user.choose("standard", "EN 1990, class RC2 (β 4.7)")
    user.choose("variable", "Depth")
    user.fill("first", "900")
    user.fill("last", "1200")
    user.press(Qt.Key.Key_Tab)

    (solution,) = run().to_dict()["designs"]["base"]["sweeps"]["sizing"]["solutions"]
    assert solution["value"] == pytest.approx(4.7, abs=1e-4)
    for title in ("Limit states", "Design points", "Sweeps"):
        window.browser.open(title)

    book = export()
    answer = next(row for row in book["Sweeps"].values if "This or more" in row)
    assert answer[1] == pytest.approx(solution["input"])
    assert next(row for row in book["Limit states"].values if row[0] == "Eurocode 5")[2] == pytest.approx(
        4.909, abs=5e-3
    )
    assert dialogs.shown == []
