"""Where the dotted keys of sweeps, targets and sensitivity studies name an item."""

import re
from collections.abc import Iterator

from firerisk.project.references import named_sections
from firerisk.project.schema.fields import Schema

_HOLDERS = r"(?:(?:designs|scenarios)\.[^.]+\.)*"
# What stands before an item's id in the result file, where that is not simply its section.
_IN_RESULTS = {
    "consequences": r"annual|standard_errors|upper_bounds|(?:comparison|risk_shares)\.consequences",
    "scenarios": r"loss\.by_scenario|[^.]+\.[^.]+\.scenarios|risk_shares\.[^.]+\.[^.]+",
    "losses": r"loss\.by_loss|loss\.exceedance",
    "compartments": r"occurrence\.compartments",
    "life_criteria": r"life_safety\.criteria",
}
_OF_QUANTITIES = r"variables|histories|comparison\.quantities|limit_states\.[^.]+\.design_point"


def keys_naming(item: Schema, section: str, id: str) -> Iterator[tuple[str, str, str]]:
    """Yield each field of an item whose key holds an id, with the text before and after that id."""
    in_results = _OF_QUANTITIES if section in named_sections() else _IN_RESULTS.get(section, section)
    for field, leads in (("input_key", section), ("result_key", f"{section}|{in_results}")):
        key = getattr(item, field, None)
        if key and (found := re.fullmatch(rf"({_HOLDERS}(?:{leads})\.){re.escape(id)}((?:[.\[].*)?)", key)):
            yield field, found[1], found[2]
