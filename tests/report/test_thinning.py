import pytest

from firerisk.report.blocks import Column, Table
from firerisk.report.thinning import chosen_rows


def series(count, curve):
    return Table("t", [Column("Time"), Column("p")], [(float(n), curve(n)) for n in range(1, count + 1)])


@pytest.mark.parametrize("count", [17, 24, 180, 181, 10_000])
def test_a_long_table_is_thinned_to_its_own_rows_and_keeps_its_ends(count):
    table = series(count, lambda n: n / count)
    rows = chosen_rows(table)
    assert 8 <= len(rows) <= 15
    assert set(rows) <= set(table.rows)
    assert (rows[0], rows[-1]) == (table.rows[0], table.rows[-1])


def test_a_brief_peak_between_the_round_steps_is_kept():
    assert (47, 1) in chosen_rows(series(180, lambda n: float(n == 47)))
