"""Bare numbers that stand in a variable's unit, where a replacement gives that variable another.

Evidence, the rows of a probability table, a limit and the range of a sweep carry no unit of their own. One that was
written in minutes must not be read in seconds.
"""

from collections.abc import Iterator

from firerisk.errors import Place, Problem
from firerisk.project.cases import Case, case_at
from firerisk.project.schema.root import Project
from firerisk.project.schema.targets import OF_QUANTITY, Measured, Sweep
from firerisk.project.schema.variables import IN_VARIABLE_UNIT, Variable
from firerisk.study.extension import FurtherAnalysis
from firerisk.study.plan import DesignPlan
from firerisk.uncertainty.units import parse_unit


def _limited(item: Measured) -> str | None:
    """Return the quantity in whose unit an item's limit stands."""
    if item.limit() is None:
        return None
    if item.result in OF_QUANTITY:
        return item.quantity_name
    match str(item.file_key).split("."):
        case ["variables", id, _]:
            return id
    return None


def _swept(sweep: Sweep) -> str | None:
    """Return the variable in whose unit a sweep's range stands."""
    keys = str(sweep.input_key).split(".")
    if sweep.variable is not None:
        keys = ["variables", sweep.variable, sweep.parameter or "value"]
    match keys:
        case ["variables", id, *_, parameter] if parameter in (*IN_VARIABLE_UNIT, "mu"):
            return id
    return None


def _bare_numbers(case: Case) -> Iterator[tuple[Place, str | None, str]]:
    """Yield where each stands, the variable whose unit it takes, and what it is."""
    for id in case.evidence:
        yield ("designs", case.design), id, "The evidence"
    for key, item in case.items.items():
        place = case.places[key]
        if isinstance(item, Variable):
            yield from ((place, id, f"The table of '{key[1]}'") for id in item.given)
        elif isinstance(item, Measured) and case.scenario is None:
            yield place, _limited(item), f"The limit of '{key[1]}'"
            if isinstance(item, Sweep):
                yield place, _swept(item), f"The range of the sweep '{key[1]}'"


def _problems(project: Project, plan: DesignPlan) -> Iterator[Problem]:
    homes: dict[Place, Case] = {}
    for case in (graph.case for graph in plan.graphs):
        for place, id, what in _bare_numbers(case):
            if (own := case.items.get(key := ("variables", str(id)))) is None or id is None:
                continue
            if place not in homes:
                homes[place] = case_at(project, place)
            written = homes[place].items.get(key, own)
            if parse_unit(written.unit) != parse_unit(own.unit):
                unit, other = (variable.unit or "plain numbers" for variable in (written, own))
                message = (
                    f"{what} is written in {unit}, the unit of the variable that this replaces, and would be "
                    f"read here in {other}. Give this variable in {unit} too."
                )
                yield Problem((*case.places[key], "unit"), message)


ANALYSIS = FurtherAnalysis(lambda job: None, problems=_problems)
