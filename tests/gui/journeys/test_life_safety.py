import pytest
from PySide6.QtCore import Qt


def test_an_evacuation_is_entered_judged_and_exported(window, user, open_example, run, export):
    open_example("published_hall")
    user.given(("evacuations", "staff"), {})
    user.choose("movement_by", "Walking distance and door flow")
    typed = {
        "occupants": "130",
        "available": "3 min",
        "senses": "1 min",
        "response": "1 min",
        "lethality": "0.1",
    }
    for key, text in (typed | {"distance": "24 m", "door_width": "1 m"}).items():
        user.fill(key, text)
    user.press(Qt.Key.Key_Tab)
    user.given(("life_criteria", "lines"), {})
    user.fill("tolerable", "2e-3")
    user.press(Qt.Key.Key_Tab)

    found = run().to_dict()["designs"]["base"]
    assert found["variables"]["staff.exposed"]["mean"] == pytest.approx(130 - 1.3 * 40)
    assert found["life_safety"]["criteria"]["lines"]["verdict"] == "fail"
    for title in ("Life safety", "F-N curves", "Risk to life by scenario", "Escape times"):
        window.browser.open(title)

    cells = [str(cell) for row in export()["Life safety"].values for cell in row]
    assert "Intolerable" in cells and any("hazardous sites" in cell for cell in cells)
