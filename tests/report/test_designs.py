"""Several designs in one table or plot."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from firerisk.report.blocks import GREY, Axis, Column, Figure, Page, Series, Table, Text
from firerisk.report.designs.joining import across_designs, all_designs
from firerisk.report.designs.notes import joined_notes
from firerisk.report.designs.tables import joined_table

X = np.arange(2.0)
DESIGNS = ["One", "Two", "Three"]


def plot(*series):
    return Figure("F", Axis("Time"), Axis("P"), series)


def looks(figure):
    return [(series.name, series.style, series.colour) for series in figure.series]


def test_piled_areas_become_lines_and_the_second_design_is_dashed():
    def page(height):
        return [Text("Shared"), plot(*(Series(name, X, height * X, "stack") for name in "ab"))]

    merged, *rest = all_designs({"One": page(1), "Two": [*page(2), Text("Own")]}, DESIGNS)
    assert looks(merged) == [
        ("One: a", "line", 0), ("One: b", "line", 1), ("Two: a", "dashed", 0), ("Two: b", "dashed", 1),
    ]  # fmt: skip
    assert [block.text for block in rest] == ["Shared", "Two: Own"]


def test_each_design_keeps_its_colour_and_a_shared_curve_is_drawn_once():
    pages = {
        name: [plot(Series("Limit", X, X), Series("a", X, X + n), Series("b", X, X - n))]
        for n, name in enumerate(["One", "Three"])
    }
    assert looks(*all_designs(pages, DESIGNS)) == [
        ("Limit", "line", GREY),
        ("One: a", "line", 0), ("One: b", "dashed", 0), ("Three: a", "line", 2), ("Three: b", "dashed", 2),
    ]  # fmt: skip


def test_bars_meet_by_name_and_other_units_stay_apart():
    def bars(names, unit=""):
        return [Figure("F", Axis("Input", categories=names), Axis("y", unit), [Series("", X, X, "bar")])]

    merged, apart = all_designs({"One": bars("ab"), "Two": bars("ca"), "Three": bars("ab", "m")}, DESIGNS)
    assert merged.x.categories == ["a", "b", "c"]
    assert [series.x.tolist() for series in merged.series] == [[0, 1], [2, 0]]
    assert apart.title == "Three: F"


def test_an_export_keeps_crowded_plots_apart_and_says_which_designs_are_alike():
    def page(design, n):
        crowded = plot(*(Series(name, X, X + n) for name in "abc"))
        blocks = [crowded, Table("T", [Column("x")], [[1.0]])]
        return Page("P", 1, blocks.copy, design)

    found = list(across_designs([page("a", 0), page("b", 1)], dict(zip("abc", DESIGNS, strict=True)), list))
    assert [(page.design, len(page.blocks)) for page in found] == [("a", 1), ("b", 1), (None, 1)]
    assert found[-1].blocks[0].note == "The same in these designs: One; Two."


_rows = st.lists(st.tuples(st.sampled_from("ab"), st.sampled_from([1.0, 2.0])), min_size=1, max_size=4)


@given(st.tuples(_rows, _rows, _rows))
def test_a_joined_table_gives_back_each_designs_own_rows(rows):
    tables = {d: Table("T", [Column("Name"), Column("x")], own) for d, own in zip(DESIGNS, rows, strict=True)}
    if joined := joined_table(tables, "All"):
        for design, table in tables.items():
            assert sorted((name, x) for name, whose, x in joined.rows if whose in (design, "All")) == sorted(
                table.rows
            )
    else:
        assert len({tuple(sorted(name for name, _ in own)) for own in rows}) > 1


def test_tables_against_time_stand_side_by_side_only_if_their_times_agree():
    def table(factor, start=0.0):
        return Table(
            "T", [*map(Column, ("Time", "a", "b"))], [(start + n, factor * n, 7.0) for n in range(20)]
        )

    joined = joined_table({"One": table(1.0), "Two": table(2.0)}, "All")
    assert [column.name for column in joined.columns] == ["Time", "One: a", "Two: a", "b"]
    assert joined.rows[3] == (3, 3, 6, 7)
    assert joined_table({"One": table(1.0), "Two": table(2.0, start=1.0)}, "All") is None


def test_a_remark_about_one_design_is_never_given_for_all():
    notes = {"One": "Sampled. It never comes in 5 % of the fires.", "Two": "Sampled."}
    assert joined_notes(notes) == "Sampled. One: It never comes in 5 % of the fires."
    assert joined_notes({"One": "", "Two": "Cut."}) == "Two: Cut."
