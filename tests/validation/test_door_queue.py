"""A queue at the doors against single people who arrive at random, and are out on entering the door."""

import numpy as np
import pytest
from scipy import stats
from studies import checked, messages, small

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


def test_several_queues_bunch_independently(times_out):
    rooms = {f"evacuations.e{n}": GROUP | {"available": "220 s"} for n in range(6)}
    life = firerisk.run(small(STUDY | rooms)).to_dict()["designs"]["base"]["life_safety"]
    someone = 1 - (times_out <= 220).all(axis=1).mean() ** 6
    assert 0.5 < someone <= life["exposed"]["fn_curve"]["high"][0] / UNPUT


def swept(last, available="218 s", **more):
    sweep = {"input_key": "evacuations.e.door_width", "unit": "m", "first": 2, "last": last, "points": 4}
    sweep |= {"result": "exposed_per_year", "at_most": 1e-3}
    changes = {"evacuations.e": GROUP | {"available": available}, "sweeps.s": sweep}
    results = firerisk.run(small(STUDY | changes | more))
    (solution,) = results.to_dict()["designs"]["base"]["sweeps"]["s"]["solutions"]
    return solution, messages(results.warnings)


def test_a_sweep_finds_the_door_whose_bound_meets_the_limit():
    solution, _ = swept(3)
    for change, passes in ((0, True), (-0.005, False)):
        life, _ = run(218, door_width=f"{solution['input'] + change} m")
        assert (life["exposed"]["per_year_range"][1] <= 1e-3) == passes


RANDOM_TIME = {"variables.time": {"distribution": "uniform", "min": 205, "max": 255, "unit": "s"}}
RANDOM_TIME |= {"analysis.samples": 20_000}


def test_the_safe_end_of_a_sweep_passes_as_a_target():
    solution, warnings = swept(3.2, "time", **RANDOM_TIME)
    target = {"targets.t": {"result": "exposed_per_year", "at_most": 1e-3}}
    for width, verdict in ((solution["input"], "undecided"), (solution["input_interval"][1], "pass")):
        group = {"evacuations.e": GROUP | {"available": "time", "door_width": f"{width} m"}}
        found = firerisk.run(small(STUDY | RANDOM_TIME | group | target)).to_dict()["designs"]["base"]
        assert found["targets"]["t"]["verdict"] == verdict
    assert "Extend the sweep" not in warnings


def test_a_sweep_that_ends_too_soon_has_no_safe_end():
    solution, warnings = swept(2.65, "time", **RANDOM_TIME)
    assert solution["input_interval"][1] is None and "Extend the sweep" in warnings


@pytest.mark.parametrize(
    ("target", "warns"),
    [
        ({"result": "mean", "quantity": "e.exposed"}, True),
        ({"result": "other", "result_key": "life_safety.exposed.scenarios.day.per_unfought_fire"}, True),
        ({"result": "exposed_per_year"}, False),
        ({"result": "mean", "quantity": "alarm"}, False),
    ],
)
def test_a_target_whose_range_leaves_the_scatter_out_warns(target, warns):
    changes = {"evacuations.e": GROUP | {"available": "218 s"}, "targets.t": target | {"at_most": 1}}
    assert ("takes the queue at the doors as fixed" in checked(small(STUDY | changes))) == warns
