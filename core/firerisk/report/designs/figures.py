"""The same plot of several designs, laid over each other."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from firerisk.report.blocks import GREY, PALETTE, Figure, Series
from firerisk.report.designs.notes import joined_notes

_Styled = Iterator[tuple[str, Series]]  # each series with its design


def _shared(figures: Mapping[str, Figure]) -> list[Series]:
    """Return the series that all designs have alike."""
    first, *others = figures.values()
    if any(list(other.x.categories) != list(first.x.categories) for other in others):
        return []
    return [s for s in first.series if all(s.content in [o.content for o in f.series] for f in others)]


def _differing(figures: Mapping[str, Figure]) -> dict[str, list[Series]]:
    shared = {series.content for series in _shared(figures)}
    return {design: [s for s in f.series if s.content not in shared] for design, f in figures.items()}


def is_legible(figures: Mapping[str, Figure]) -> bool:
    """Say whether each design can have one colour, so that the overlay can be read on paper."""
    differing = _differing(figures).values()
    styles = {series.style for own in differing for series in own}
    names = {series.name for own in differing for series in own}
    sideways = any(figure.x.categories for figure in figures.values())
    if "stack" in styles or ("bar" in styles and not sideways):
        return False
    if len(_shared(figures)) > len(PALETTE) - GREY or len(figures) > GREY:
        return False
    return max(map(len, differing)) == 1 or (len(names) == 2 and styles <= {"line", "dashed"})


def overlay(figures: Mapping[str, Figure], designs: Sequence[str]) -> Figure:
    """Return one plot. `designs` lists all of the study's, so that each has the same colour in every plot."""
    first = next(iter(figures.values()))
    categories = list(dict.fromkeys(name for figure in figures.values() for name in figure.x.categories))
    series = []
    for design, own in _by_design(figures, designs) if is_legible(figures) else _by_series(figures):
        if named := figures[design].x.categories:
            own = replace(own, x=np.array([categories.index(named[round(x)]) for x in own.x], np.float64))
        series.append(own)
    note = joined_notes({design: figure.note for design, figure in figures.items()})
    styles = {own.style for figure in figures.values() for own in figure.series}
    if "stack" in styles:
        note = "The areas are drawn as separate lines, not piled up."
    elif "bar" in styles and not categories:
        note += " Each design has bars of its own width, so their heights cannot be compared directly."
    return Figure(first.title, replace(first.x, categories=categories), first.y, series, note.strip())


def _named(design: str, series: Series) -> str:
    return f"{design}: {series.name}" if series.name else design


def _by_design(figures: Mapping[str, Figure], designs: Sequence[str]) -> _Styled:
    """Give each design a colour, and dash its second line. What they share is drawn once."""
    for colour, series in enumerate(_shared(figures), start=GREY):
        yield next(iter(figures)), replace(series, colour=colour)
    differing = _differing(figures)
    names = list(dict.fromkeys(series.name for own in differing.values() for series in own))
    paired = max(map(len, differing.values())) > 1
    order = list(designs if len(designs) <= GREY else figures)
    for design, own in differing.items():
        for series in own:
            obvious = len(names) == 1 and series.name in (figures[design].title, figures[design].y.label)
            name = design if obvious else _named(design, series)
            style = series.style if not paired else "dashed" if names.index(series.name) else "line"
            yield design, replace(series, name=name, style=style, colour=order.index(design))


def _by_series(figures: Mapping[str, Figure]) -> _Styled:
    """Two designs with several lines each keep their colours, and one is dashed. Otherwise all colours differ."""
    everything = [own for figure in figures.values() for own in figure.series]
    by_dashes = len(figures) == 2 and all(own.style in ("line", "stack") for own in everything)
    names = list(dict.fromkeys(own.name for own in everything))
    taken: dict[tuple[str, str], int] = {}
    for rank, (design, figure) in enumerate(figures.items()):
        for index, own in enumerate(figure.series):
            style = "line" if own.style == "stack" else own.style
            if by_dashes:
                style, colour = "dashed" if rank else "line", names.index(own.name)
            else:
                colour = taken.setdefault((design, figure.colour(index)), len(taken))
            yield design, replace(own, name=_named(design, own), style=style, colour=colour)
