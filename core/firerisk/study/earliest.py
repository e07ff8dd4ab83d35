"""How early a time may really come, where it rests on a simulation that cannot vouch for it."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from firerisk.arrays import Array
from firerisk.project.cases import Key
from firerisk.project.quantities import resolve
from firerisk.study.graph import Graph
from firerisk.uncertainty.formulas import Formula

if TYPE_CHECKING:
    from firerisk.study.fires import Fires


def _formulas_behind(graph: Graph, names: Iterable[str]) -> dict[Key, Formula]:
    """Return the variables through which models reach these names, each after those that it uses."""
    found, waiting = dict[Key, Formula](), list(names)
    while waiting:
        key = graph.owner(waiting.pop())
        if key[0] == "variables" and key in graph.modelled and key not in found:
            text = graph.case.items[key].formula
            if text is not None and isinstance(formula := resolve(text), Formula):
                found[key] = formula
                waiting += formula.names
    return dict(sorted(found.items(), key=lambda entry: graph.rank[entry[0]]))


def _read(fires: "Fires", known: dict[str, Array], name: str) -> Array:
    if name in known:
        return known[name]
    key, output = fires.graph.owner(name), name.partition(".")[2]
    doubted = {} if key[0] == "variables" else fires.inputs(key).evaluation().earliest
    return doubted[output] if output in doubted else fires.quantity(name)


def at_the_earliest(fires: "Fires", formula: Formula) -> Array:
    """Return a formula's value with each model's output at its `Evaluation.earliest`. It may hold NaN."""
    known: dict[str, Array] = {}
    read = partial(_read, fires, known)
    for key, own in _formulas_behind(fires.graph, formula.names).items():
        known[key[1]] = np.broadcast_to(own.evaluate(read), fires.chunk.size)
    return formula.evaluate(read)
