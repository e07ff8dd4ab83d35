"""One page for several designs: for the window's "All designs", and for the exports."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from firerisk.report.blocks import Block, Figure, Page, Table, Text, content_of
from firerisk.report.designs.figures import is_legible, overlay
from firerisk.report.designs.tables import joined_table

_Alike = dict[str, Any]  # one block as each design has it, by the design's label


def _kind(block: Block) -> Hashable:
    if isinstance(block, Figure):
        return block.title, block.x.title, block.y.title
    return block if isinstance(block, Text) else (type(block).__name__, block.title)


def _matched(pages: Mapping[str, Sequence[Block]]) -> list[_Alike]:
    """Gather the blocks that have the same title, and for plots the same axes."""
    found: dict[tuple[Hashable, int], _Alike] = {}
    for design, blocks in pages.items():
        seen: Counter[Hashable] = Counter()
        for block in blocks:
            seen[key := _kind(block)] += 1
            found.setdefault((key, seen[key]), {})[design] = block
    return list(found.values())


def _as_one(alike: _Alike, having: int, designs: Sequence[str], any_plot: bool) -> Block | None:
    """Return the block that stands for all in `alike`, if there is one. So many designs are `having` the page."""
    first: Block = next(iter(alike.values()))
    everyone = "All designs" if len(alike) == len(designs) else "; ".join(alike)
    if isinstance(first, Text):
        return first if len(alike) == having else None
    if len(alike) == 1:
        return None
    if len({content_of(block) for block in alike.values()}) == 1:
        where = "all designs" if len(alike) == len(designs) else f"these designs: {everyone}"
        return replace(first, note=f"{first.note} The same in {where}.".strip())
    if isinstance(first, Table):
        return joined_table(alike, everyone)
    return overlay(alike, designs) if isinstance(first, Figure) and (any_plot or is_legible(alike)) else None


def all_designs(pages: Mapping[str, Sequence[Block]], designs: Sequence[str]) -> list[Block]:
    """Merge the blocks of one page, by the labels of its designs. Every plot is overlaid, and comes first."""
    blocks: list[Block] = []
    for alike in _matched(pages):
        if (one := _as_one(alike, len(pages), designs, any_plot=True)) is not None:
            blocks.append(one)
            continue
        blocks += [
            replace(block, text=f"{design}: {block.text}")
            if isinstance(block, Text)
            else replace(block, title=f"{design}: {block.title}")
            for design, block in alike.items()
        ]
    return sorted(blocks, key=lambda block: not isinstance(block, Figure))


def across_designs(
    pages: Iterable[Page], names: Mapping[str, str], checkpoint: Callable[[], None]
) -> Iterator[Page]:
    """Yield the pages with what several designs can share moved to a page of no design.

    `names` has the label of each design. What cannot be joined legibly stays on its design's own page.
    """
    groups: dict[Hashable, list[Page]] = {}
    for page in pages:
        key = page if page.design is None else (page.title, page.scenario, page.subject)
        groups.setdefault(key, []).append(page)
    ids = {name: id for id, name in names.items()}
    for group in groups.values():
        if len({page.design for page in group}) == 1:
            yield from group
            continue
        by_design: dict[str, list[Block]] = {}
        for page in group:
            checkpoint()
            by_design.setdefault(names[str(page.design)], []).extend(page.blocks)
        parts: dict[str | None, list[Block]] = {}
        for alike in _matched(by_design):
            one = _as_one(alike, len(by_design), list(ids), any_plot=False)
            for design, block in alike.items() if one is None else [("", one)]:
                parts.setdefault(ids.get(design), []).append(block)
        yield from (replace(group[0], design=id, build=blocks.copy) for id, blocks in parts.items())
