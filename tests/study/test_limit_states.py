"""Limit states, targets and sweeps from the project file to the result file and the pages."""

import math

import numpy as np
import pytest
from scipy import stats
from studies import from_toml, messages, small, table_cells, warned

import firerisk
from firerisk.errors import ProjectError
from firerisk.report.contents import pages

tail = stats.norm.sf

# The margin is normal, with the mean 40 kN and the standard deviation 10 kN.
PLANE = """
[variables]
resistance = { distribution = "normal", mean = 100, sd = 6, unit = "kN" }
load = { distribution = "normal", mean = 60000, sd = 8000, unit = "N" }
[limit_states.bar]
formula = "resistance - load"
"""
# One fire in ten is put out, and the others cause the damage with the probability `weak`.
TREE = """
[analysis]
times_min = [10]
[building.ignition]
model = "frequency"
per_year = 0.01
[variables]
weak = { value = 0.5 }
luck = { distribution = "uniform", min = 0, max = 1 }
never = { value = inf, unit = "s" }
[events.fight]
kind = "probability"
probability = 0.1
[trees.t]
initial = "new"
columns = ["fight"]
states = { new = { kind = "burning", enters = "f" }, out = { kind = "extinguished" }, on = { kind = "burning" } }
forks = { f = { event = "fight", to = { yes = "out", no = "on" } } }
[consequences.damage]
kind = "time"
time = "0 if luck < weak else never"
[scenarios.all]
tree = "t"
weight = 1
"""
BETA = 'result = "beta"\nlimit_state = "bar"\n'
DAMAGE = 'consequence = "damage"\n'


def run(text):
    """Return the result file, the base design's part of it, the cells of all pages and the warnings, in one."""
    results = firerisk.run(from_toml(text))
    content = results.to_dict()
    cells = {cell for page in pages(results) for row in table_cells(page.blocks) for cell in row}
    return content["designs"]["base"] | content | {"cells": cells, "warnings": messages(results.warnings)}


def test_the_design_point_is_in_each_variables_own_unit():
    found = run(PLANE)["limit_states"]["bar"]
    assert found["beta"] == pytest.approx(4)
    assert found["design_point"]["load"] == pytest.approx(
        {"score": 3.2, "importance": 0.64, "value": 85_600, "median": 60_000}
    )
    assert found["design_point"]["resistance"]["value"] == pytest.approx(85.6)


def test_no_convergence_gives_no_figure_and_no_verdict():
    text = PLANE.replace('"resistance - load"', '"1 if resistance > load else -1"')
    found = run(f"{text}[targets.t]\n{BETA}at_least = 1")
    assert found["limit_states"]["bar"] == {"method": "form", "converged": False}
    assert found["targets"]["t"]["verdict"] == "undecided"
    assert "did not converge" in found["warnings"]
    assert "No convergence" in found["cells"]


@pytest.mark.parametrize(("limit", "verdict"), [(2, "pass"), (3.5, "undecided")])
def test_no_failure_among_the_samples_is_a_bound(limit, verdict):
    found = run(f'{PLANE}method = "monte_carlo"\nsamples = 1000\n[targets.t]\n{BETA}at_least = {limit}')
    assert "probability" not in found["limit_states"]["bar"]
    assert found["targets"]["t"]["verdict"] == verdict
    assert "< 0.003682" in found["cells"]


def test_a_second_way_to_fail_leaves_form_undecided():
    text = PLANE.replace('"resistance - load"', '"min(resistance - load, 3.4 * load - resistance)"')
    found = run(f"{text}[targets.t]\n{BETA}at_least = 1")
    assert found["targets"]["t"]["verdict"] == "undecided"


MONTHLY = """
[variables]
capacity = { value = 200, unit = "mm" }
[snow.s]
kind = "monthly"
means_mm = [60, 80, 0, 0, 0, 0, 0, 0, 0, 0, 0, 30]
sds_mm = [30, 40, 0, 0, 0, 0, 0, 0, 0, 0, 0, 15]
[limit_states.roof]
formula = "capacity - s.water_equivalent"
"""
BY_MONTH = stats.gamma.sf(200, 4, scale=np.array([15, 20, 7.5]))


def test_the_year_fails_if_any_month_does():
    found = run(MONTHLY)
    assert found["limit_states"]["roof"]["probability"] == pytest.approx(1 - np.prod(1 - BY_MONTH), rel=1e-5)
    assert found["variables"]["s.water_equivalent"]["p50"] == 0
    assert "February" in found["cells"]


def test_a_fire_meets_one_month_only():
    found = run(f"{MONTHLY}flashover_probability = 0.1\nignitions_per_year = 0.002")["limit_states"]["roof"]
    assert found["probability"] == pytest.approx(2e-4 * BY_MONTH @ [31, 28.25, 31] / 365.25, rel=1e-5)


def test_a_sweep_finds_the_input_for_each_design():
    sweep = f'[sweeps.s]\n{BETA}standard = "en1990_rc2"\nvariable = "resistance"\nfirst = 50\nlast = 150\npoints = 3\n'
    design = '[designs.d.variables]\nresistance = { distribution = "normal", mean = 9, sd = 15, unit = "kN" }'
    found = run(PLANE + sweep + design)
    assert [point["value"] for point in found["sweeps"]["s"]["points"]] == pytest.approx([-1, 4, 9])
    (solution,) = found["sweeps"]["s"]["solutions"]
    assert (solution["input"], solution["met_above"]) == (pytest.approx(107, abs=1e-3), True)
    assert solution["value"] >= 4.7
    assert found["designs"]["d"]["sweeps"]["s"]["solutions"][0]["input"] == pytest.approx(
        60 + 4.7 * 17, abs=1e-3
    )


def test_a_sweep_says_when_no_point_meets_the_limit():
    found = run(
        f'{PLANE}[sweeps.s]\n{BETA}at_least = 9\nvariable = "load"\nparameter = "sd"\nfirst = 1\nlast = 9'
    )
    assert "solutions" not in found["sweeps"]["s"]
    assert "At no point" in found["cells"]


def test_a_sampled_return_period_is_solved_with_its_interval():
    sweep = 'result = "return_period_years"\nat_least = 1000\nvariable = "weak"\nfirst = 0\nlast = 0.6\npoints = 4'
    found = run(f"{TREE}[sweeps.s]\n{DAMAGE}{sweep}")["sweeps"]["s"]
    assert "value" not in found["points"][0]
    (solution,) = found["solutions"]
    error = math.sqrt(1 / 9 * 8 / 9 / 20_000)
    assert solution["input"] == pytest.approx(1 / 9, abs=4 * error)
    assert not solution["met_above"]
    low, high = solution["input_interval"]
    assert high - low == pytest.approx(2 * 1.96 * error, rel=0.3)


def test_any_input_against_any_result():
    sweep = (
        'result = "other"\nresult_key = "annual.damage.per_year"\ninput_key = "events.fight.probability"\n'
        "first = 0\nlast = 0.5\npoints = 2"
    )
    found = run(f"{TREE}[sweeps.s]\n{sweep}")
    per_year = found["annual"]["damage"]["per_year"]
    assert [point["value"] for point in found["sweeps"]["s"]["points"]] == pytest.approx(
        [per_year / 0.9, per_year / 1.8]
    )


def test_a_sweep_converts_its_unit_and_follows_a_percentile():
    snow = '[snow.s]\nkind = "annual_maximum"\ncharacteristic = "220 mm"\n[sweeps.s]\nresult = "p50"\n'
    sweep = 'quantity = "s.water_equivalent"\ninput_key = "snow.s.characteristic"\nunit = "cm"\n'
    sweep += "first = 11\nlast = 22\npoints = 2"
    found = run(snow + sweep)
    median = found["variables"]["s.water_equivalent"]["p50"]
    assert [point["value"] for point in found["sweeps"]["s"]["points"]] == pytest.approx([median / 2, median])


def test_a_sweep_warns_when_its_input_does_not_matter():
    text = PLANE.replace("[variables]", "[variables]\nidle = { value = 1 }")
    assert (
        "same at every point"
        in run(f'{text}[sweeps.s]\n{BETA}variable = "idle"\nfirst = 1\nlast = 2')["warnings"]
    )


@pytest.mark.parametrize(
    ("target", "verdict"),
    [
        ('result = "per_year"\nat_most = 0.005', "pass"),
        ('result = "per_year"\nat_most = 0.0045', "undecided"),
        ('result = "return_period_years"\nat_least = 300', "fail"),
        ('result = "return_period_years"\nstandard = "jcss_minor_large_cost"', "fail"),
        ('result = "per_ignition"\nat_least = 0.4', "pass"),
    ],
)
def test_verdicts_on_a_frequency_of_45_in_10000_years(target, verdict):
    assert run(f"{TREE}[targets.t]\n{DAMAGE}{target}")["targets"]["t"]["verdict"] == verdict


OTHER = f'{PLANE}[targets.t]\nresult = "other"\nat_most = 2\n'
SWEEP = f"{PLANE}[sweeps.s]\n{BETA}first = -1\nlast = 2\n"


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        (PLANE.replace(" - ", " > "), "limit_states.bar.formula", "Write a difference"),
        ('[limit_states.bar]\nformula = "3"', "limit_states.bar.formula", "nothing random"),
        (PLANE + "flashover_probability = 0.1", "limit_states.bar.ignitions_per_year", "ignition model"),
        (PLANE + "ignitions_per_year = 0.1", "limit_states.bar.flashover_probability", "only with"),
        (f"{PLANE}[targets.t]\n{BETA}", "targets.t", "no limit"),
        (f"{PLANE}[targets.t]\n{BETA}at_least = 1\nat_most = 2", "targets.t", "only one"),
        (f'{PLANE}[targets.t]\nresult = "mean"\nquantity = "2 * load"\nat_most = 2', "targets.t.quantity", "Name one"),
        (OTHER + 'result_key = "limit_state.x"', "targets.t.result_key", "limit_states"),
        (OTHER + 'result_key = "limit_states.bar"', "targets.t.result_key", "not a number"),
        (SWEEP, "sweeps.s.variable", "Nothing is varied"),
        (SWEEP + 'variable = "load"\nparameter = "cov"', "sweeps.s.variable", "mean, sd"),
        (SWEEP + 'variable = "load"\nparameter = "sd"', "sweeps.s.first", "greater than 0"),
        (SWEEP + 'input_key = "variables.lod.mean"', "sweeps.s.input_key", "Did you mean 'load'"),
        (SWEEP + 'input_key = "variables.load"', "sweeps.s.input_key", "not one number"),
        (SWEEP + 'input_key = "variables.load.mean"\nunit = "kN"', "sweeps.s.input_key", "given in N"),
        (MONTHLY.replace("[60, ", "[").replace("[30, ", "["), "snow.s.means_mm", "twelve"),
    ],
)  # fmt: skip
def test_faults_name_their_place(text, place, words):
    with pytest.raises(ProjectError) as caught:
        firerisk.run(from_toml(text))
    assert caught.value.problems[0].where == place
    assert words in caught.value.problems[0].message


def test_an_input_that_a_scenario_replaces_is_pointed_out():
    changes = {
        "limit_states.late": {"formula": "limit - alarm"},
        "variables.limit": {"value": 9, "unit": "min"},
    }
    assert "replaces" not in warned(small(changes))
    changes["scenarios.day.variables.limit"] = {"value": 3, "unit": "min"}
    assert "Scenario 'day' replaces one of its inputs" in warned(small(changes))
