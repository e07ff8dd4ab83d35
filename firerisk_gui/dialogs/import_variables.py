"""The preview of the changes that a sheet of variables would make."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout

from firerisk.report.blocks import Column, Table
from firerisk.report.excel.variables import Imported
from firerisk.report.labels import problem_text
from firerisk_gui.notices import Banner, plain_label
from firerisk_gui.results.table_view import TableView
from firerisk_gui.workbench import Workbench

_PROBLEMS_SHOWN = 4


class ImportVariablesDialog(QDialog):
    """Lists the changes, and applies them as one undo step."""

    def __init__(self, workbench: Workbench, imported: Imported, file_name: str) -> None:
        super().__init__(workbench.widget)
        self._workbench, self._imported = workbench, imported
        self.setWindowTitle("Import variables")
        self.setMinimumWidth(820)
        count = len(imported.changes)
        text = f"{file_name} makes {count} change{'s' * (count > 1)}. Variables that it does not list stay as they are."
        columns = [Column(name) for name in ("Variable", "Input", "Now", "From the sheet")]
        rows = [(c.variable, c.input, c.before or "–", c.after or "–") for c in imported.changes]
        self.changes = TableView(Table("Changes", columns, rows), most_rows=12)
        self.changes.setToolTip("Each input that the sheet would change.")
        self.changes.horizontalHeader().setStretchLastSection(True)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(text))
        layout.addWidget(self.changes)
        if problems := imported.problems:
            stops = any(problem.severity == "error" for problem in problems)
            lines = [
                "The study will not run until you correct this:" if stops else "There will be new warnings:"
            ]
            lines += [problem_text(imported.project, problem) for problem in problems[:_PROBLEMS_SHOWN]]
            lines += [f"There are {len(problems) - _PROBLEMS_SHOWN} more."] * (
                len(problems) > _PROBLEMS_SHOWN
            )
            layout.addWidget(Banner("\n".join(lines), "bad" if stops else "warning"))
        layout.addStretch()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.apply_button = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        layout.addWidget(buttons)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(self._apply)

    def _apply(self) -> None:
        self._workbench.document.apply(self._imported.project, "Import variables")
        self._workbench.show_status("Imported the variables. Undo takes all of it back.")
