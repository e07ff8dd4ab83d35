"""The same table of several designs as one."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence

from firerisk.report.blocks import Cell, Column, Table
from firerisk.report.designs.notes import joined_notes
from firerisk.report.thinning import is_series

DESIGN = Column("Design")
_MOST_COLUMNS = 9  # that fit across a page


def joined_table(tables: Mapping[str, Table], everyone: str) -> Table | None:
    """Return one table for the designs, or None if it would be unwieldy.

    A row or a column that is the same in all of them stands once. `everyone` names them together.
    """
    first = next(iter(tables.values()))
    note = joined_notes({design: table.note for design, table in tables.items()})
    if any(map(is_series, tables.values())):
        return _side_by_side(tables, note)
    if any(list(table.columns) != list(first.columns) for table in tables.values()):
        return None
    return _interleaved(tables, everyone, note)


def _side_by_side(tables: Mapping[str, Table], note: str) -> Table | None:
    first = next(iter(tables.values()))
    found: dict[tuple[Column, int], dict[str, list[Cell]]] = {}
    for design, table in tables.items():
        for index, column in enumerate(table.columns):
            place = column, table.columns[:index].count(column)
            found.setdefault(place, {})[design] = [row[index] for row in table.rows]
    columns: list[tuple[Column, list[Cell]]] = []
    for (column, _), by_design in found.items():
        cells = list(by_design.values())
        if cells == [cells[0]] * len(tables):
            columns.append((column, cells[0]))
        elif not columns:
            return None  # their rows are for different times
        else:
            columns += [(Column(f"{d}: {column.name}", column.style), own) for d, own in by_design.items()]
    return Table.of_columns(first.title, columns, note) if len(columns) <= _MOST_COLUMNS else None


def _naming_columns(rows: Sequence[Sequence[Cell]], count: int) -> int:
    """Return how many columns at the left say what a row is about. A table of words alone has just the first."""
    return next((n for n in range(count) if not all(isinstance(row[n], str | None) for row in rows)), 1)


def _interleaved(tables: Mapping[str, Table], everyone: str, note: str) -> Table | None:
    first = next(iter(tables.values()))
    naming = _naming_columns([row for table in tables.values() for row in table.rows], len(first.columns))
    groups: dict[Hashable, dict[str, list[Cell]]] = {}
    places: dict[Hashable, int] = {}
    for rank, (design, table) in enumerate(tables.items()):
        seen: Counter[Hashable] = Counter()
        for place, row in enumerate(table.rows):
            seen[name := tuple(row[:naming])] += 1
            key: Hashable = (name, seen[name]) if naming else (design, place)
            groups.setdefault(key, {})[design] = list(row)
            places.setdefault(key, place if naming else rank)
    rows: list[list[Cell]] = []
    for key in sorted(groups, key=places.__getitem__):
        own = groups[key]
        if list(own.values()) == [shared := next(iter(own.values()))] * len(tables):
            own = {everyone: shared}
        rows += [[*row[:naming], design, *row[naming:]] for design, row in own.items()]
    repeats = len(rows) < sum(len(table.rows) for table in tables.values())
    if naming and not repeats and any(len(own) < len(tables) for own in groups.values()):
        return None  # they list different things, perhaps each in its own order, and nothing would be saved
    columns = [*first.columns[:naming], DESIGN, *first.columns[naming:]]
    return Table(first.title, columns, rows, note)
