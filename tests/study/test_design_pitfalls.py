"""Designs that look better than they are, unless the run says what was left out."""

import pytest
from studies import NORMAL, TRAPPED, base, checked, messages, small

import firerisk


def test_a_design_that_overrules_a_scenarios_version_gets_a_warning():
    slow, quick = ({"value": minutes, "unit": "min"} for minutes in (15, 2))
    changes = {"designs.quick.variables.alarm": quick}
    assert "takes the place" not in checked(small(changes))
    assert "takes the place" not in checked(small(changes | {"scenarios.day.variables.alarm": quick}))
    found = checked(small(changes | {"scenarios.day.variables.alarm": slow}))
    assert (
        "designs.quick.variables.alarm: This also takes the place of the version in scenario 'day'" in found
    )


def test_a_net_benefit_says_that_it_leaves_out_a_loss_of_one_design_only():
    changes = {
        "evacuations.all": TRAPPED | {"lethality": 0.1},
        "appraisal": {"discount_rate": 0, "value_of_life": 1e6},
        "designs.wet": {"cost": 1000, "losses": {"water": {"amount": 1e7}}},
    }

    def weighed(changes):
        results = firerisk.run(small(changes))
        figures = results.to_dict()["designs"]["wet"]["comparison"]["cost_benefit"]
        return figures["net_benefit"], messages(results.warnings)

    benefit, warnings = weighed(changes)
    assert (
        "Only one of the two designs has a yearly loss" in benefit["doubt"] and benefit["doubt"] in warnings
    )
    benefit, warnings = weighed(changes | {"losses.water.amount": 0})
    assert "doubt" not in benefit and "Only one" not in warnings
    assert round(benefit["value"]) == -1000 - 50 * 0.005 * 1e7


def test_a_sweeps_warning_names_its_design_once():
    changes = {
        "variables.load": NORMAL,
        "limit_states.safe": {"formula": "9 - load", "method": "monte_carlo"},
        "sweeps.s": {"result": "beta", "limit_state": "safe", "variable": "load", "first": 0, "last": 1, "points": 2},
        "designs.other.label": "Other",
    }  # fmt: skip
    found = [
        problem.message for problem in firerisk.run(small(changes)).warnings if problem.place[0] == "sweeps"
    ]
    assert max(message.count("(In design 'other'.)") for message in found) == 1


@pytest.mark.parametrize(("limit", "verdict"), [(0.99, "fail"), (1.01, "pass")])
def test_a_safe_crowd_does_not_hide_a_vulnerable_group(limit, verdict):
    groups = {"ward": TRAPPED | {"lethality": 1.0}, "hall": TRAPPED | {"occupants": 500, "lethality": 1e-9}}
    ten_deaths = 0.005 * 0.25  # a year: every fire that is not put out kills all ten in the ward
    line = {
        "counts": "deaths",
        "tolerable": limit * ten_deaths * 100,
        "from_people": 10,
        "to_people": 10,
    }
    changes = {"evacuations": groups, "variables.alarm": {"value": 2, "unit": "min"}, "life_criteria.c": line}
    changes["analysis.times_min"] = [2, 4, 6, 20]
    assert base(small(changes))["life_safety"]["criteria"]["c"]["verdict"] == verdict
