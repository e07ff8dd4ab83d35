import pytest
from studies import TRAPPED, small

from firerisk_gui.editors.previews import preview


def test_a_rare_exposure_shows_in_the_mean():
    late = {"distribution": "bernoulli", "probability": 0.03}
    variables = {"variables.late": late, "variables.minute": {"value": 1, "unit": "min"}}
    project = small(variables | {"evacuations.e": TRAPPED | {"senses": "4 * minute * late"}})
    rows = preview(project, ("evacuations", "e"), lambda: None).rows
    exposed = dict(zip(rows["Name in formulas"], rows["e.exposed"], strict=True))
    assert exposed["95 %"] == "0"
    assert float(exposed["Mean"]) == pytest.approx(0.3, abs=3 * 10 * (0.03 * 0.97 / 1000) ** 0.5)
