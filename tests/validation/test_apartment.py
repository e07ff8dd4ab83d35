"""The apartment house of Tillander (2004), section 8.3, and the fault trees of chapter 6, as shipped."""

import numpy as np
import pytest
from studies import base, example

import firerisk

NEVER = [0, 0, 0, 0]
# Tables 30-33: states A1 to A6 at 5, 10, 15 and 20 minutes.
STATES = {
    "B1": [NEVER, [0, 0, 0.19, 0.90], NEVER, [0.57, 1, 0.81, 0.10], NEVER, [0.43, 0, 0, 0]],
    "B2": [
        [0.16, 0.25, 0.25, 0.25],
        [0, 0, 0.25, 0.70],
        NEVER,
        [0.47, 0.75, 0.50, 0.05],
        NEVER,
        [0.38, 0, 0, 0],
    ],
    "L1": [NEVER, [0, 0, 0, 0.28], NEVER, [0.05, 0.66, 0.96, 0.72], NEVER, [0.95, 0.34, 0.05, 0]],
    "L2": [
        [0.13, 0.25, 0.25, 0.25],
        [0, 0, 0.13, 0.67],
        NEVER,
        [0.38, 0.75, 0.62, 0.08],
        NEVER,
        [0.50, 0, 0, 0],
    ],
}
# Table 34.
FLASHOVER = {
    "B1": [0, 0.822, 0.946, 0.951],
    "B2": [0.038, 0.701, 0.742, 0.744],
    "L1": [0.053, 0.660, 0.955, 0.987],
    "L2": [0.049, 0.524, 0.742, 0.745],
}


@pytest.fixture(scope="module")
def apartment():
    content = firerisk.run(example("apartment")).to_dict()
    rows = [content["times_min"].index(minutes) for minutes in (5, 10, 15, 20)]
    return content["designs"]["base"], rows


@pytest.mark.parametrize("scenario", STATES)
def test_states(apartment, scenario):
    design, rows = apartment
    states = np.array([design["scenarios"][scenario]["states"][f"A{n}"] for n in range(1, 7)])
    assert states[:, rows] == pytest.approx(np.array(STATES[scenario]), abs=0.011)


@pytest.mark.parametrize("scenario", FLASHOVER)
def test_the_derived_flashover_curves_give_table_34_back(apartment, scenario):
    design, rows = apartment
    flashover = np.array(design["scenarios"][scenario]["consequences"]["flashover"])
    assert flashover[rows] == pytest.approx(FLASHOVER[scenario], abs=0.001)


def test_expected_loss(apartment):
    design, rows = apartment
    assert np.array(design["loss"]["by_time"])[rows] == pytest.approx([463, 1793, 2243, 2272], rel=0.01)
    assert design["loss"]["per_year"] == pytest.approx(2270, rel=0.01)


def test_fault_tree_example():
    design = base(example("fault_trees"), samples=1000)
    centre, office = design["fault_trees"]["community_centre"], design["fault_trees"]["office_block"]
    assert centre["probability"] == pytest.approx(0.99 * 0.71)
    assert centre["per_year"] == pytest.approx(0.01233 * 0.99 * 0.71, rel=0.005)
    assert office["probability"] == pytest.approx(0.4788, abs=1e-4)
    assert design["availability"]["helsinki"]["blocked"] == pytest.approx(0.114, abs=0.0005)
