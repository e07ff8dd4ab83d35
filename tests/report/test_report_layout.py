"""How tables and pictures are fitted to the pages of the Word report and the PDF."""

import io

import pytest
from PIL import Image

from firerisk.report.blocks import Column, Picture, Table
from firerisk.report.word.draft import thinned
from firerisk.report.word.parts import Grid, fitted


def test_the_rows_under_one_name_stay_on_a_page():
    grid = Grid(1, Table("t", [Column("Name"), Column("x")], [["a", 1.0], [None, 2.0], [None, 3.0]] * 10))
    assert grid.kept == [True, True, False] * 10


def test_a_thinned_table_says_so():
    short = thinned(Table("t", [Column("Time"), Column("p")], [(float(n), n / 99) for n in range(1, 100)]))
    assert f"{len(short.rows)} of 99 rows" in short.note


def test_short_columns_do_not_wrap_for_the_sake_of_a_long_one():
    grid = Grid(
        1, Table("t", [Column("a"), Column("b"), Column("c")], [["Alarm at 58 °C", *["word " * 40] * 2]])
    )
    (narrow,), (wide,) = grid.pieces(300), grid.pieces(400)
    assert narrow[0] == wide[0] < narrow[1]
    assert grid.cells[0][0][0] == "Alarm at 58\u00a0°C"


def test_a_wide_table_comes_in_pieces():
    grid = Grid(1, Table("t", [Column(f"Column {n}") for n in range(30)], [[1.2345e-5] * 30]))
    pieces = list(grid.pieces(480))
    assert [index for piece in pieces for index in piece if index] == list(range(1, 30))
    assert all(
        0 in piece and sum(piece.values()) == pytest.approx(480) and min(piece.values()) > 40
        for piece in pieces
    )


def test_a_wide_picture_is_turned():
    file = io.BytesIO()
    Image.new("RGB", (4000, 1000)).save(file, "PNG")
    _, width, height = fitted(Picture("", file.getvalue()), 480, 600)
    assert (width, height) == pytest.approx((150, 600))


def test_a_table_of_few_but_tall_rows_may_break():
    short, tall = (Grid(1, Table("t", [Column("Note")], [[text]] * 10)) for text in ("word", "word " * 40))
    assert all(short.kept[:-1])
    assert not all(tall.kept[:-1])
