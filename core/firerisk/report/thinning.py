"""Long tables cut to what a reader takes in on paper."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from firerisk.report.blocks import Cell, Number, Table

_MOST_ROWS, _ROUND_STEPS = 15, 6
_CLOSE = 0.01  # of a column's range: a row so near the line between its neighbours adds nothing


def is_series(table: Table) -> bool:
    """Say whether a table is a long list against a rising number, such as the time."""
    keys = [row[0] for row in table.rows]
    numbers = [key for key in keys if isinstance(key, float | int)]
    return len(numbers) == len(keys) > _MOST_ROWS and all(a < b for a, b in pairwise(numbers))


def chosen_rows(series: Table) -> list[Sequence[Cell]]:
    """Return a few rows of a series: the first, the last, some at round steps, and those where it bends most."""
    rows = series.rows
    chosen = _round_rows(series, _ROUND_STEPS)
    values = np.nan_to_num([[_number(cell) for cell in row] for row in rows], posinf=0.0, neginf=0.0)
    keys, curves = values[:, 0], [column / span for column in values.T if (span := np.ptp(column))]
    while len(chosen) < _MOST_ROWS:
        kept = sorted(chosen)
        missed = np.max(
            [np.abs(curve - np.interp(keys, keys[kept], curve[kept])) for curve in curves], axis=0
        )
        if missed.max() < _CLOSE:
            break
        chosen.add(int(missed.argmax()))
    finer = chosen | _round_rows(series, 2 * _ROUND_STEPS)
    return [rows[index] for index in sorted(finer if len(finer) <= _MOST_ROWS else chosen)]


def _round_rows(series: Table, steps: int) -> set[int]:
    """Return the first and the last row's index, and those at no more than so many round steps between."""
    count = len(series.rows)
    power = 10 ** math.floor(math.log10(count / steps))
    stride = next(int(m * power) for m in (1, 1.5, 2, 3, 4, 5, 6, 10) if int(m * power) >= count / steps)
    return {0, *range(0 if series.rows[0][0] == 0 else stride - 1, count, stride), count - 1}


def _number(cell: Cell) -> float:
    return cell.value if isinstance(cell, Number) else cell if isinstance(cell, float | int) else 0.0
