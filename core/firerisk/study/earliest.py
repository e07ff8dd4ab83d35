"""How early a time may really come, where it rests on a simulation that cannot vouch for it."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from firerisk.arrays import Array
from firerisk.project.cases import Key
from firerisk.project.quantities import resolve
from firerisk.project.schema.models import Model
from firerisk.study.graph import Graph, reached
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


def _followed_until(fires: "Fires", names: Iterable[str]) -> Array:
    """Return when the first simulation ends that reaches these names in any way but by a time of its own."""
    graph, sources = fires.graph, list[Key]()
    for name in names:
        key, output = graph.owner(name), name.partition(".")[2]
        bounded = key[0] != "variables" and output in fires.inputs(key).evaluation().earliest
        sources += graph.needs[key] if bounded else [key]
    until = np.full(fires.chunk.size, np.inf)
    for key in reached(graph.needs, sources):
        if isinstance(item := graph.case.items[key], Model) and item.simulated:
            until = np.minimum(until, fires.inputs(key).evaluation().followed_until)
    return until


def at_the_earliest(fires: "Fires", formula: Formula) -> Array:
    """Return a formula's value with each model's output at its `Evaluation.earliest`.

    An output without one, such as a member's failure or a layer's lowest height, may mean anything once a
    simulation behind it has ended, so the value is no later than that.
    """
    known: dict[str, Array] = {}
    read = partial(_read, fires, known)
    names = set(formula.names)
    for key, own in _formulas_behind(fires.graph, formula.names).items():
        known[key[1]] = np.broadcast_to(own.evaluate(read), fires.chunk.size)
        names.update(own.names)
    return np.fmin(formula.evaluate(read), _followed_until(fires, names - known.keys()))
