"""The tabs beside the net, which follow what is selected."""

from collections.abc import Callable, Hashable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QWidget

from firerisk.errors import Place
from firerisk.project.edits import get_at
from firerisk.project.net_edits import Rows, with_table
from firerisk.report.drawings.belief_net import Arc
from firerisk_gui.canvas.net.panels import ArcPanel, EvidencePanel, TablePanel
from firerisk_gui.canvas.net.session import Session
from firerisk_gui.editors.form import Form
from firerisk_gui.editors.widgets import Remark, order_tabs, scrolling
from firerisk_gui.workbench import Workbench

_ABOUT = (
    "Select a variable to give evidence on it or to change it, or an arc to set its correlation.\n\n"
    "A blue arc has a rank correlation, marked | if it is conditional on the child's earlier arcs. "
    "A green arc leads to a probability table, and a dashed one to a formula."
)


class Inspector(QTabWidget):
    """Shows a variable's evidence, definition and table, or an arc's correlation."""

    def __init__(
        self, workbench: Workbench, session: Session, set_rank: Callable[[Arc, float], None]
    ) -> None:
        super().__init__(documentMode=True)
        self._workbench, self._document, self._session = workbench, workbench.document, session
        self.evidence, self.arc, self.table = EvidencePanel(), ArcPanel(set_rank), TablePanel()
        self.form: Form | None = None
        self._about, self._definition = Remark(_ABOUT), scrolling(QWidget())
        self._about.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._about.setMargin(8)
        self._place: Place | None = None
        self._preferred: QWidget = self.evidence
        for widget, title in (
            (self._about, "About"), (self.evidence, "Evidence"), (self._definition, "Variable"),
            (self.table, "Table"), (self.arc, "Arc"),
        ):  # fmt: skip
            self.addTab(widget, title)
        self.evidence.entered.connect(session.set_finding)
        self.table.entered.connect(self._set_table)
        self.tabBarClicked.connect(self._prefer)
        self.currentChanged.connect(self._prefer)
        self.currentChanged.connect(self._show_form)
        self._document.flush_requested.connect(self._commit)

    def show_part(self, key: Hashable | None) -> None:
        """Show a node or an arc as it now stands, or nothing."""
        case, shown = self._session.case, list[QWidget]([self._about])
        id = key.child if isinstance(key, Arc) else key if isinstance(key, str) else ""
        variable, self._place = case.items.get(("variables", id)), case.places.get(("variables", id))
        if variable is not None:
            shown = [self._definition]
            if variable.distribution == "conditional":
                self.table.show_table(case, id)
                shown.insert(0, self.table)
            if not isinstance(key, Arc):
                self.evidence.show_variable(case, id, self._session.beliefs)
                shown.insert(0, self.evidence)
            elif key.parent in variable.parents[: len(variable.rank_correlations)]:
                self.arc.show_arc(case, key)
                shown = [self.arc]
        preferred = self._preferred  # only the user's turning of the tabs may change it
        wanted = preferred if preferred in shown else shown[0]
        self.setTabVisible(self.indexOf(wanted), True)
        self.setCurrentWidget(wanted)
        for index in range(self.count()):
            self.setTabVisible(index, self.widget(index) in shown)
        self.setCurrentWidget(wanted)
        self._preferred = preferred
        self._show_form()

    def show_definition(self) -> None:
        """Turn to the form of the selected variable."""
        self._preferred = self._definition
        self.setCurrentWidget(self._definition)

    def ask_evidence(self) -> None:
        """Put the cursor where the selected variable's evidence is typed."""
        self._preferred = self.evidence
        self.setCurrentWidget(self.evidence)
        self.evidence.value.setFocus()

    def _prefer(self, index: int) -> None:
        self._preferred = self.widget(index) or self._preferred

    def _commit(self) -> None:
        self.evidence.commit()
        self.arc.commit()
        self.table.commit()

    def _set_table(self, id: str, rows: Rows) -> None:
        self._document.apply(with_table(self._document.project, self._session.case, id, rows), "Change table")

    def _show_form(self) -> None:
        """A form takes a moment to build, so it is made only when its tab is in front."""
        old, place = self.form, self._place
        if self.currentWidget() is not self._definition or place is None or (old and old.place == place):
            return
        self.form = Form(self._workbench, place, without=("given", "table"))
        self.form.setContentsMargins(8, 8, 8, 4)
        self.form.setSizePolicy(self._definition.widget().sizePolicy())  # type: ignore[union-attr]
        if old is not None and get_at(self._document.project, old.place) is not None:
            old.commit()
        if previous := self._definition.takeWidget():
            previous.deleteLater()
        self._definition.setWidget(self.form)
        order_tabs(self)
