"""A bare number that was written in minutes must not be read in seconds."""

import pytest
from studies import small

import firerisk

MINUTES = {"distribution": "uniform", "min": 0, "max": 10, "unit": "min"}
SECONDS = {"distribution": "uniform", "min": 0, "max": 600, "unit": "s"}
SWEEP = {"result": "per_year", "consequence": "damage", "first": 5, "last": 20}
IN_DESIGN, IN_SCENARIO = "designs.other.variables.alarm", "scenarios.day.variables.alarm"


def errors(changes):
    return [str(problem) for problem in firerisk.check(small(changes)) if problem.severity == "error"]


@pytest.mark.parametrize(
    ("place", "changes"),
    [
        (IN_SCENARIO, {"designs.late.evidence_min": {"alarm": 6}}),
        (IN_DESIGN, {"targets.t": {"result": "mean", "quantity": "alarm", "at_least": 8}}),
        (IN_DESIGN, {"targets.t": {"result": "other", "result_key": "variables.alarm.p95", "at_least": 8}}),
        (IN_DESIGN, {"sweeps.s": SWEEP | {"variable": "alarm", "parameter": "max"}}),
        (IN_DESIGN, {"sweeps.s": SWEEP | {"input_key": "variables.alarm.max"}}),
    ],
)
def test_a_replacement_in_another_unit_is_refused(place, changes):
    assert errors(changes | {place: MINUTES}) == []
    (error,) = errors(changes | {place: SECONDS})
    assert error.startswith(f"{place}.unit") and "Give this variable in min too" in error


def test_the_rows_of_a_table_keep_their_unit():
    rows = [{"when": [1], "probabilities": [1, 0]}, {"when": [60], "probabilities": [0, 1]}]
    changes = {
        "variables.wait": {"distribution": "discrete", "values": [1, 60], "probabilities": [0.5, 0.5], "unit": "min"},
        "variables.late": {"distribution": "conditional", "given": ["wait"], "states": [0, 1], "table": rows},
        "designs.other.variables.wait": {"value": 60, "unit": "s"},
    }  # fmt: skip
    (error,) = errors(changes)
    assert "The table of 'late' is written in min" in error


def test_a_design_may_change_the_unit_together_with_the_numbers():
    target = {"result": "mean", "quantity": "alarm"}
    changes = {
        IN_DESIGN: SECONDS,
        "targets.t": target | {"at_least": 8},
        "designs.other.targets.t": target | {"at_least": 480},
        "designs.other.evidence_min": {"alarm": 60},
    }
    assert errors(changes) == []
    assert errors({IN_DESIGN: SECONDS, IN_SCENARIO: SECONDS}) == []
