import pytest
from studies import small

import firerisk
from firerisk.project.edits import get_at, rename, uses
from firerisk.project.tree_edits_columns import change_node_id, change_outcome


def test_renaming_reaches_formulas_references_and_replacements():
    project = small(
        {
            "variables.alarm_2": {"formula": "min(alarm,2*alarm)", "unit": "s"},
            "scenarios.day.variables.alarm": {"value": 1, "unit": "min"},
            "designs.d.events.found": {"kind": "time", "time": "alarm_2 + alarm"},
        }
    )
    assert ("scenarios", "day", "variables", "alarm") in uses(project, "variables", "alarm")
    renamed = project
    for section, old, new in [
        ("variables", "alarm", "bell"),
        ("events", "found", "seen"),
        ("trees", "main", "t"),
    ]:
        renamed = rename(renamed, section, old, new)
    assert renamed.variables["alarm_2"].formula == "min(bell,2*bell)"
    assert get_at(renamed, ("designs", "d", "events", "seen", "time")) == "alarm_2 + bell"
    assert renamed.trees["t"].columns == ("seen", "put_out")
    annual = [firerisk.run(p).to_dict()["designs"]["d"]["annual"] for p in (project, renamed)]
    assert annual[0] == annual[1]
    with pytest.raises(firerisk.InputError, match="taken"):
        rename(project, "variables", "alarm", "alarm_2")


@pytest.mark.parametrize(
    ("field", "key", "section", "old", "expected"),
    [
        ("input_key", "events.put_out.probability", "events", "put_out", "events.new.probability"),
        ("input_key", "consequences.damage.values[2]", "consequences", "damage", "consequences.new.values[2]"),
        ("input_key", "scenarios.day.variables.alarm.max", "variables", "alarm", "scenarios.day.variables.new.max"),
        ("input_key", "scenarios.day.weight", "scenarios", "day", "scenarios.new.weight"),
        ("result_key", "annual.damage.per_year", "consequences", "damage", "annual.new.per_year"),
        ("result_key", "scenarios.day.consequences.damage", "consequences", "damage", "scenarios.day.consequences.new"),
        ("result_key", "variables.fire.peak.mean", "fires", "fire", "variables.new.peak.mean"),
        ("input_key", "events.found_2.probability", "events", "found", None),
        ("input_key", "fault_trees.pump.events.found.probability", "events", "found", None),
        ("result_key", "scenarios.day.states.found", "events", "found", None),
    ],
)  # fmt: skip
def test_a_dotted_key_follows_the_item_that_it_names_and_no_namesake(field, key, section, old, expected):
    project, place = (
        small({"fires.fire": {}, f"designs.d.sweeps.s.{field}": key}),
        ("designs", "d", "sweeps", "s", field),
    )
    assert get_at(rename(project, section, old, "new"), place) == (expected or key)
    assert (place in uses(project, section, old)) == bool(expected)


@pytest.mark.parametrize(
    ("field", "key", "more", "follows"),
    [
        ("input_key", "trees.main.states.lost.loss", {}, True),
        ("result_key", "scenarios.day.states.lost", {}, True),
        ("result_key", "scenarios.night.states.lost", {"scenarios.night": {"tree": "other"}}, False),
        ("result_key", "scenarios.day.states.lost", {"designs.d.trees.main.states.lost.kind": "burning"}, False),
    ],
)  # fmt: skip
def test_a_dotted_key_follows_a_state_unless_it_may_mean_another(field, key, more, follows):
    project = change_node_id(small({f"sweeps.s.{field}": key} | more), ("trees", "main"), "lost", "gone")
    assert get_at(project, ("sweeps", "s", field)) == (key.replace("lost", "gone") if follows else key)
    assert project.trees["main"].forks["fight"].to["no"] == "gone"


def test_a_dotted_key_follows_an_outcome():
    choice = {"kind": "choice", "outcomes": {"yes": 0.75, "no": "rest"}}
    project = small({"events.put_out": choice, "sweeps.s.input_key": "events.put_out.outcomes.yes"})
    renamed = change_outcome(project, "put_out", "yes", "by hand")
    assert renamed.sweeps["s"].input_key == "events.put_out.outcomes.by hand"
