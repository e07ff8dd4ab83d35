"""A result named by its key in the result file is judged as cautiously as one chosen from the list."""

import math

import pytest
from studies import TRAPPED, base, small, warned

# One fire in 10,000 comes early enough, and none of the 200 samples does.
UNSEEN = {
    "analysis.samples": 200,
    "variables.onset": {
        "distribution": "discrete",
        "values": [15, math.inf],
        "probabilities": [1e-4, 1 - 1e-4],
        "unit": "min",
    },
    "consequences.damage": {"kind": "time", "time": "onset"},
}
LATE = {"consequences.damage": {"kind": "time", "time": "30 min"}}


def target(changes, key, **limit):
    project = small(changes | {"targets.t": {"result": "other", "result_key": key, **limit}})
    return base(project)["targets"]["t"]


@pytest.mark.parametrize("changes", [UNSEEN, LATE], ids=["unseen", "late"])
@pytest.mark.parametrize(
    ("key", "limit"),
    [
        ("annual.damage.per_year", {"at_most": 1e-9}),
        ("annual.damage.return_period_years", {"at_least": 1e9}),
        ("annual.damage.service_life_probability", {"at_most": 1e-9}),
        ("scenarios.day.consequences.damage", {"at_most": 1e-9}),
    ],
)
def test_a_risk_that_the_run_may_have_missed_does_not_pass(changes, key, limit):
    assert target(changes, key, **limit)["verdict"] == "undecided"


@pytest.mark.parametrize("figure", ["beta", "probability"])
def test_a_sampled_limit_state_keeps_its_interval(figure):
    changes = {
        "variables.load": {"distribution": "normal", "mean": 1, "sd": 1},
        "limit_states.bar": {"formula": "2 - load", "method": "monte_carlo"},
    }
    named = small(changes | {"targets.t": {"result": figure, "limit_state": "bar", "at_least": 0.05}})
    expected = base(named)["targets"]["t"]
    assert "interval" in expected
    assert target(changes, f"limit_states.bar.{figure}", at_least=0.05) == expected


def test_deaths_that_leave_a_group_out_do_not_pass():
    counted = {"evacuations.hall": TRAPPED | {"lethality": 0.1}}
    key = "life_safety.deaths.per_year"
    assert target(counted, key, at_most=1)["verdict"] == "pass"
    assert target(counted | {"evacuations.attic": TRAPPED}, key, at_most=1)["verdict"] == "undecided"


def test_the_frequency_of_a_sampled_fault_tree_keeps_its_interval():
    changes = {
        "variables.chance": {"distribution": "uniform", "min": 0, "max": 0.2},
        "fault_trees.pump": {
            "top": "fails",
            "demands_per_year": 2,
            "gates": {"fails": {"kind": "or", "inputs": ["motor", "valve"]}},
            "events": {"motor": {"probability": "chance"}, "valve": {"probability": 0.01}},
        },
    }
    low, high = target(changes, "fault_trees.pump.probability", at_most=1)["interval"]
    yearly = target(changes, "fault_trees.pump.per_year", at_most=2 * (0.1 * low + 0.9 * high))
    assert yearly["interval"] == pytest.approx([2 * low, 2 * high])
    assert yearly["verdict"] == "undecided"
    period = target(changes, "fault_trees.pump.return_period_years", at_least=1)
    assert period["interval"] == pytest.approx([0.5 / high, 0.5 / low])


def test_a_sampled_result_without_an_error_is_not_judged_in_silence():
    changes = {"targets.t": {"result": "other", "result_key": "scenarios.day.states.out", "at_least": 0.7}}
    assert "takes it as exact" in warned(small(changes))
    assert "takes it as exact" not in warned(
        small(changes | {"variables.alarm": {"value": 2, "unit": "min"}})
    )
