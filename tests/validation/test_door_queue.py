"""A queue at the doors against single people who arrive at random, and are out on entering the door."""

import numpy as np
import pytest
from scipy import stats
from studies import messages, small

import firerisk

PEOPLE, FLOW, START, LETHALITY = 400, 2.4 * 1.3, 80, 0.1
UNPUT = 0.005 * 0.25  # fires a year that are not put out
GROUP = {"occupants": PEOPLE, "senses": "60 s", "personal_response": "slow", "lethality": LETHALITY}
GROUP |= {"movement_by": "doors", "distance": "24 m", "door_width": "2.4 m"}
STUDY = {
    "variables.alarm": {"value": 1, "unit": "min"},
    "variables.slow": {"distribution": "triangular", "min": 0, "mode": 40, "max": 120, "unit": "s"},
    "analysis.times_min": [2, 3, 5],
    "consequences": None,
    "life_criteria.lines": {"tolerable": 1e-4},
}


def run(available, **group):
    results = firerisk.run(small(STUDY | {"evacuations.e": GROUP | group | {"available": f"{available} s"}}))
    return results.to_dict()["designs"]["base"]["life_safety"], messages(results.warnings)


@pytest.fixture(scope="module")
def times_out():
    arrivals = np.sort(START + np.random.default_rng(1).triangular(0, 40, 120, (5000, PEOPLE)))
    waits = np.arange(PEOPLE) / FLOW
    return np.maximum.accumulate(arrivals - waits, axis=1) + waits


@pytest.mark.parametrize("available", [190, 200, 215, 218, 220])
def test_the_ranges_hold_single_people(times_out, available):
    life, inside = run(available)[0], (times_out > available).sum(axis=1)
    low, high = life["exposed"]["per_year_range"]
    assert low <= UNPUT * inside.mean() <= high < UNPUT * (inside.mean() + 0.5 * PEOPLE**0.5)
    levels = np.arange(1, 60)
    curve = UNPUT * stats.binom.sf(levels[:, None] - 1, inside, LETHALITY).mean(axis=1)
    low, high = life["criteria"]["lines"]["ratio_range"]
    assert low <= (curve * levels**2).max() / 1e-4 <= high


def test_a_queue_that_only_just_clears_passes_nothing():
    life, warnings = run(218)
    assert (life["exposed"]["per_year"], life["criteria"]["lines"]["verdict"]) == (0, "undecided")
    assert "in bunches" in warnings and "simulation" not in warnings and "None of the" not in warnings


@pytest.mark.parametrize(("available", "width"), [(226, "2.4 m"), (190, "24 m")])
def test_time_or_doors_to_spare_leave_little_doubt(available, width):
    life, warnings = run(available, door_width=width)
    assert life["exposed"]["per_year_range"][1] <= 1.05 * life["exposed"]["per_year"] and not warnings
