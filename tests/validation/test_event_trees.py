"""Korhonen et al. (2003), and a case in which the two methods differ."""

import numpy as np
import pytest
from studies import example

import firerisk

TABLE_2 = {
    "A1": [0.076, 0.6115, 0.939845, 0.980750, 0.988258, 0.989861],
    "A2": [0.004, 0.1785, 0.010155, 0.019250, 0.004110, 0],
    "A3": [0.920, 0.2100, 0.050000, 0, 0, 0],
    "A4": [0, 0, 0, 0, 0.007632, 0.010139],
    "A5": [0, 0, 0, 0, 0, 0],
}


@pytest.mark.parametrize("method", ["averaged", "coupled"])
def test_published_hall(method):
    design = firerisk.run(example("published_hall"), method=method).to_dict()["designs"]["base"]
    evening = design["scenarios"]["evening"]
    assert evening["states"] == {state: pytest.approx(row, abs=1e-6) for state, row in TABLE_2.items()}
    assert evening["consequences"]["damage"] == pytest.approx(
        [0, 0, 0, 0.006737, 0.013548, 0.013548], abs=1e-6
    )
    assert design["ignitions_per_year"] == pytest.approx(0.024792, rel=1e-3)
    assert design["annual"]["damage"]["per_year"] == pytest.approx(7.994e-5, rel=1e-3)
    assert design["annual"]["damage"]["return_period_years"] == pytest.approx(12_509, rel=1e-3)


def test_first_transition_matrix_is_equation_19():
    scenario = firerisk.run(example("published_hall")).designs["base"].scenarios["evening"]
    published = [
        [1, 0.95, 0.076, 0, 0],
        [0, 0.05, 0.004, 0, 0],
        [0, 0, 0.92, 0, 0],
        [0, 0, 0, 1, 0],
        [0, 0, 0, 0, 1],
    ]
    assert scenario.transition_matrix(0) == pytest.approx(np.array(published))
    assert scenario.unextinguished == pytest.approx([0.924, 0.388, 0.060, 0.019, 0.012, 0.010], abs=6e-4)


@pytest.mark.parametrize(
    ("method", "base", "detectors"), [("coupled", 0.3591, 0.1570), ("averaged", 0.4902, 0.1957)]
)
def test_brigade_race(method, base, detectors):
    designs = firerisk.run(example("brigade_race"), method=method).to_dict()["designs"]
    found = [
        designs[id]["scenarios"]["any_time"]["consequences"]["collapse"][-1]
        for id in ("base", "smoke_detectors")
    ]
    assert found == pytest.approx([base, detectors], abs=0.004)
