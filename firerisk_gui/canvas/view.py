"""The canvas: shows a diagram and reports what the user does to it. It never changes the diagram itself."""

import html
from collections.abc import Callable, Iterable
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QToolTip, QWidget

from firerisk.report.drawings.diagram import Diagram, Key, Node, Wire
from firerisk.report.drawings.shapes import circle
from firerisk_gui.canvas.gestures import Connect, Gesture, Move, Pan, RubberBand
from firerisk_gui.canvas.keys import Keys
from firerisk_gui.canvas.viewport import Viewport

_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
_BELOW = 50


class Spot(NamedTuple):
    """A point of the diagram, with the node or wire there and, if it is on one, the node's port."""

    x: float
    y: float
    on_screen: QPoint
    key: Key | None = None
    port: str | None = None


class _NameField(QLineEdit):
    cancelled = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.cancelled.emit()
        else:
            super().keyPressEvent(event)
        event.accept()  # or Enter would reach the canvas and start renaming again


class Canvas(Viewport):
    """Answer its signals by editing the project and calling `show_diagram` again."""

    selection_changed = Signal()
    moved = Signal(object)
    """Nodes were dragged: {key: (x, y)} of their centres."""
    connected = Signal(object, str, object)
    """A wire was drawn: the source, its port and the target."""
    dropped = Signal(object, str, object)
    """A wire was dropped on nothing, or its port was clicked: the source, its port and the Spot."""
    renamed = Signal(object, str)
    menu_requested = Signal(object)
    """A right-click or the menu key, with the Spot. What is there has been selected."""
    fields_requested = Signal()
    delete_requested = Signal()
    copy_requested = Signal()
    paste_requested = Signal()

    def __init__(self, parent: QWidget | None = None, *, editable: bool = True) -> None:
        super().__init__(parent, editable)
        self.refusal: Callable[[Key, str, Key], str | None] = lambda source, port, target: None
        """Says why a wire from a source's port to a target is not allowed, if it is not."""
        self.selection: tuple[Key, ...] = ()
        self._editable, self._keys = editable, Keys(self, editable)
        self._gesture: Gesture | None = None
        self._pressed_at, self._dragged, self._space_held = QPoint(), False, False
        self._renaming: tuple[Key, str] | None = None
        self._name_field = _NameField(self)
        self._name_field.setToolTip("Enter keeps what you typed, and Esc takes it back.")
        self._name_field.hide()
        self._name_field.editingFinished.connect(self.finish_rename)
        self._name_field.cancelled.connect(self._close_name_field)
        self.viewport().setMouseTracking(True)

    @property
    def diagram(self) -> Diagram:
        """What is shown."""
        return self.board.diagram

    def show_diagram(self, diagram: Diagram) -> None:
        """Show a diagram in place of the last, keeping the view and what is left of the selection."""
        keys = {*(node.subject for node in diagram.nodes), *(wire.key for wire in diagram.wires)}
        before, self.selection = self.selection, tuple(key for key in self.selection if key in keys)
        self.board.show(diagram, set(self.selection), {})
        if self._renaming and self._renaming[0] not in keys:
            self._close_name_field()
        if self._gesture is None:
            self.follow()
        if self.selection != before:
            self.selection_changed.emit()

    def select(self, keys: Iterable[Key], *, reveal: bool = False) -> None:
        """Select nodes and wires, and with `reveal` pan to the first."""
        known = (key for key in keys if key in self.board.nodes or key in self.board.routes)
        before, self.selection = self.selection, tuple(dict.fromkeys(known))
        self.board.mark(set(self.selection))
        if reveal and self.selection:
            self.bring_into_view(self.rect_of(self.selection[0]))
        if self.selection != before:
            self.selection_changed.emit()

    def spot_at(self, point: QPointF) -> Spot:
        """Return what lies at a point of the diagram."""
        spot = Spot(point.x(), point.y(), self.viewport().mapToGlobal(self.mapFromScene(point)))
        if found := self.board.port_at(point):
            return spot._replace(key=found[0].subject, port=found[1].name)
        if node := self.board.node_at(point):
            return spot._replace(key=node.subject)
        wire = self.board.wire_at(point)
        return spot._replace(key=wire.key) if wire else spot

    def spot_of(self, key: Key | None) -> Spot:
        """Return the spot of a node or a wire, after panning to it. That of None is below the drawing."""
        content = self.board.content()
        if key is None:
            middle = self.viewport().mapToGlobal(self.viewport().rect().center())
            return Spot(content.center().x(), content.bottom() + _BELOW, middle)
        self.bring_into_view(rect := self.rect_of(key))
        corner = self.viewport().mapToGlobal(self.mapFromScene(rect.bottomRight()))
        return Spot(rect.center().x(), rect.center().y(), corner, key)

    def start_rename(self, key: Key, shown_at: Key | None = None) -> None:
        """Let the user type a new name on a node (or on its twin `shown_at`) or a wire, if it has a name."""
        self.finish_rename()
        part = self.part(key)
        if part is None or part.name is None or not self._editable:
            return
        rect = self.rect_of(key if shown_at is None else shown_at)
        self.bring_into_view(rect)
        body = self.mapFromScene(rect).boundingRect()
        width, height = max(body.width(), 170), self._name_field.sizeHint().height() + 2
        left = max(0, min(body.center().x() - width // 2, self.width() - width))
        self._name_field.setGeometry(left, max(0, body.center().y() - height // 2), width, height)
        self._renaming = key, part.name
        self._name_field.setText(part.name)
        self._name_field.selectAll()
        self._name_field.show()
        self._name_field.setFocus()

    def finish_rename(self) -> None:
        """Report the name that is being typed, if one is."""
        if self._renaming is not None:
            (key, old), new = self._renaming, self._name_field.text().strip()
            self._close_name_field()
            if new != old:
                self.renamed.emit(key, new)

    def _close_name_field(self) -> None:
        self._renaming = None
        if self._name_field.hasFocus():
            self.setFocus()
        self._name_field.hide()

    def part(self, key: Key) -> Node | Wire | None:
        """Return a node or a wire, if it is shown."""
        return self.board.routes[key][0] if key in self.board.routes else self.board.nodes.get(key)

    def rect_of(self, key: Key) -> QRectF:
        """Return the body of a node, or a point on a wire."""
        if key in self.board.nodes:
            return QRectF(*self.board.nodes[key].rect)
        wire, (start, end, *_) = self.board.routes[key]
        source = self.board.nodes[wire.source]
        return QRectF(source.x + (start[0] + end[0]) / 2 - 1, source.y + (start[1] + end[1]) / 2 - 1, 2, 2)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.finish_rename()
        self.setFocus()
        if self._gesture is not None:
            self._end_gesture()
            return
        point = self.scene_point(event.position())
        self._pressed_at, self._dragged = event.position().toPoint(), False
        if event.button() != Qt.MouseButton.LeftButton or self._space_held or not self._editable:
            self._gesture = Pan(self, point)
        elif found := self.board.port_at(point):
            self._gesture = Connect(self, point, *found)
        else:
            self._gesture = self._pick(point, bool(event.modifiers() & _ADDING))

    def _pick(self, point: QPointF, adding: bool) -> Gesture:
        node, key = self.board.node_at(point), self.spot_at(point).key
        if adding:
            self.select(k for k in (*self.selection, key) if k != key or key not in self.selection)
        elif key not in self.selection:
            self.select([key])
        return Move(self, point, node, alone=not adding) if node else RubberBand(self, point)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position = event.position().toPoint()
        if self._gesture is None:
            self._hover(self.scene_point(event.position()))
            return
        self._dragged |= (position - self._pressed_at).manhattanLength() >= QApplication.startDragDistance()
        if self._dragged:
            if not isinstance(self._gesture, Pan):
                self.bring_into_view(
                    QRectF(self.mapToScene(position), self.mapToScene(position + QPoint(1, 1)))
                )
            self._gesture.move(self.scene_point(event.position()))

    def _hover(self, point: QPointF) -> None:
        found = self.board.port_at(point)
        self.viewport().setCursor(Qt.CursorShape.CrossCursor if found else Qt.CursorShape.ArrowCursor)
        rings = [
            circle(n.x + port.x, n.y + port.y, 8.5, None, "blue", 2) for n, port in filter(None, [found])
        ]
        self.board.set_overlay(rings)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, point = self._gesture, self.scene_point(event.position())
        if gesture is None:
            return
        self._end_gesture()
        if event.button() == Qt.MouseButton.RightButton and not self._dragged:
            self._request_menu(self.spot_at(point))
        else:
            gesture.finish(point, self._dragged)

    def _end_gesture(self) -> None:
        self._gesture = None
        self.viewport().unsetCursor()
        self.board.set_overlay()
        self.board.show(self.diagram, set(self.selection), {})

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = self.scene_point(event.position())
        node, spot = self.board.node_at(point), self.spot_at(point)
        if event.button() == Qt.MouseButton.LeftButton and spot.key is not None and spot.port is None:
            self.select([spot.key])
            self.start_rename(spot.key, node.key if node else None)

    def _request_menu(self, spot: Spot) -> None:
        if spot.key not in self.selection:
            self.select([spot.key])
        self.menu_requested.emit(spot)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        # The mouse's menu waits for the release, because dragging with the right button pans.
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            self._keys.open_menu()

    def let_go(self) -> None:
        """Abandon the drag that is under way, or else the selection."""
        if self._gesture:
            self._end_gesture()
        else:
            self.select(())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._space_held = True
        elif action := self._keys.action(event):
            action()
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._space_held = False

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._space_held = False
        super().focusOutEvent(event)

    def event(self, event: QEvent) -> bool:
        # The window's own Delete, F2 or Copy must not take the keys that mean something here.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            event.setAccepted(self._keys.action(event) is not None)
            return True
        return super().event(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            point = self.mapToScene(event.pos())
            found = self.board.port_at(point)
            part = found[1] if found else self.board.node_at(point) or self.board.wire_at(point)
            text = html.escape(part.tip).replace("\n", "<br>") if part else ""
            QToolTip.showText(event.globalPos(), f"<qt>{text}</qt>" if text else "", self)
            return True
        return super().viewportEvent(event)
