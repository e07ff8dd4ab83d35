"""Formulas with the labels of the quantities in place of their names."""

import re

from firerisk.project.cases import Case
from firerisk.report.labels import quantity_labels

FORMULA_KEY = "In a formula, square brackets hold the label of a variable, or of a model and its output."
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*(?:\.\w+)?(?![\w.]|\s*\()")


def formula_words(formula: str, case: Case) -> str:
    """Return a formula as a checker reads it, such as "min([Noticed], [Detector trips])"."""
    names = quantity_labels(case)
    words = {name: f"[{names[name]}]" for name in _NAME.findall(formula) if name in names} | {"inf": "∞"}
    return _NAME.sub(lambda found: words.get(found[0], found[0]), formula)
