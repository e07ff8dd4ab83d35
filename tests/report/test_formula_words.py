from studies import small

from firerisk.project.cases import case_of
from firerisk.report.formula_words import formula_words
from firerisk.report.input_differences import differences_table


def test_a_formula_reads_in_labels():
    case = case_of(small({"variables.e3": {"value": 1}, "variables.max": {"value": 1, "label": "Most"}, "fires.f.growth_time": "1 s"}))  # fmt: skip
    assert formula_words("max(alarm,max)*1e3+e3 if f.peak_time else inf", case) == (
        "max([Alarm],[Most])*1e3+[e3] if [f: Time to the peak] else ∞"
    )


def test_a_formula_does_not_differ_for_a_label_alone():
    event = {"kind": "by_size", "fire": "f", "at": "alarm", "sizes_mw": [1, 2]}
    changes = {"fires.f.growth_time": "150 s", "events.put_out": event | {"values": [1, 0]}}
    changes |= {"designs.other_alarm.events.put_out": event | {"values": [0.5, 0]}}
    changes |= {"designs.other_alarm.variables.alarm": {"label": "Bell", "value": 2, "unit": "min"}}
    rows = differences_table(small(changes), "base", "other_alarm").rows
    assert [row[1] for row in rows if row[0].startswith("Event")] == ["Probability at 1 MW"]
    assert rows[0][0] == "Variable: Bell, in place of Alarm"
