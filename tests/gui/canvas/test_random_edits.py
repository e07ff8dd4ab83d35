import contextlib
import random

import pytest
from PySide6.QtWidgets import QApplication
from random_trees import NAMES, edit_tree

from firerisk.errors import InputError
from firerisk.project.data import to_data
from firerisk.project.edits import rename, set_at, unused_id
from firerisk.project.files import load, save
from firerisk.project.templates import TEMPLATES, insert_template


def edit_anything(project, chance):
    pick = chance.choice
    event, name = pick([*project.events] or ["none"]), unused_id(pick(NAMES), ())
    return pick([
        lambda: insert_template(project, pick(["five_state", "static"]))[0],
        lambda: set_at(project, ("title",), pick(NAMES)),
        lambda: set_at(project, ("analysis", "seed"), chance.randrange(99)),
        lambda: set_at(project, ("variables", name), {"distribution": "normal", "mean": chance.random(), "sd": 1e-6}),
        lambda: set_at(project, ("events", event), {"kind": "probability", "probability": pick([0.25, name])}),
        lambda: set_at(project, ("events", event), None),
        lambda: set_at(project, ("scenarios", "all_fires", "events", event), project.events.get(event)),
        lambda: set_at(project, ("designs", name, "trees"), dict(project.trees)),
        lambda: rename(project, "events", event, name),
        lambda: rename(project, "variables", pick([*project.variables] or ["none"]), name),
    ])()  # fmt: skip


def in_order(project):
    """Unlike ==, this tells the order of items apart, which sets the order of a choice's branches."""
    return repr(to_data(project))


@pytest.mark.parametrize(("seed", "template"), list(enumerate(TEMPLATES)))
def test_random_edits_undo_redo_and_survive_saving(window, tmp_path, seed, template):
    chance, document, path = random.Random(seed), window.document, tmp_path / "study.firerisk"
    start = insert_template(document.project, template)[0]
    save(start, path)
    window.files.open(path)
    history = [document.project]
    while len(history) <= 20:
        with contextlib.suppress(InputError):
            tree = chance.random() < 0.7
            project = document.project
            document.apply(
                edit_tree(project, ("trees", template), chance) if tree else edit_anything(project, chance),
                "Edit",
            )
        if document.project is not history[-1]:
            history.append(document.project)
            save(document.project, path)
            reopened = load(path)
            assert reopened == document.project
            assert in_order(reopened) == in_order(document.project)
            window.editor.editor.canvas.select(
                [chance.choice(window.editor.editor.canvas.diagram.nodes).subject]
            )
            QApplication.processEvents()

    for earlier in reversed(history[:-1]):
        document.undo_stack.undo()
        assert document.project == earlier
    assert (document.project, document.is_modified, document.undo_stack.canUndo()) == (start, False, False)
    for later in history[1:]:
        document.undo_stack.redo()
        assert document.project == later
    assert not document.undo_stack.canRedo()
