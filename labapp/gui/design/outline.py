"""The list of a file's parts, with the buttons that add, remove and move them."""

from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QWidget

from labapp.files.yaml.edit import insert, put, remove, swap
from labapp.files.yaml.spans import Route
from labapp.gui.design.draft import Draft
from labapp.gui.design.parts import Part, new_step, parts_of
from labapp.gui.widgets.basic import button, column, menu_button, row
from labapp.gui.widgets.theme import MARKS, theme
from labapp.planning.steps.general_kinds import STEPS
from labapp.planning.steps.kind import SURENESS
from labapp.wording import _

EXAMPLE_STEP = "cycles: {amplitude: 3 dy, count: 3}"
_RESTRAINER = (
    "{name: Tube, check: overall, length: 1000 mm, gap: 2 mm,\n"
    " width: 100 mm, thickness: 6 mm, yield_stress: 235 MPa}"
)
_ELASTIC_PART = "{}"  # an example's sizes would change δy unnoticed
_STOREY = "mass: 100 t\nheight: 4 m\nframe: {stiffness: 20 kN/mm, yield_force: 800 kN}"


class Outline(QWidget):
    """Lists a draft's parts. ``chosen`` is sent when the user selects, adds or moves one."""

    chosen = Signal()

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self.parts: list[Part] = []
        self._invalid: Collection[int] = ()
        self.list = QListWidget()
        self.list.setUniformItemSizes(True)
        self.list.setAccessibleName(_("Parts of the file"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setStyleSheet("QListWidget::item { padding: 3px 4px; }")
        self.list.currentRowChanged.connect(self._enable)
        self.list.currentRowChanged.connect(self.chosen)
        self._add, self.menu = menu_button(_("Add"), "add")
        self.menu.setToolTipsVisible(True)
        self._remove = button(_("Remove"), "remove", self._remove_part)
        self._up = button("↑", "up", partial(self._move, -1))
        self._down = button("↓", "down", partial(self._move, 1))
        for arrow, words in ((self._up, _("Move up")), (self._down, _("Move down"))):
            arrow.setToolTip(words)
            arrow.setAccessibleName(words)
        self._fill_menu()
        buttons = row(self._add, self._remove, None, self._up, self._down, gap=5)
        self.setLayout(column((self.list, 1), buttons, gap=5))
        theme().changed.connect(self._label)

    @property
    def part(self) -> Part | None:
        """The chosen part."""
        index = self.list.currentRow()
        return self.parts[index] if 0 <= index < len(self.parts) else None

    def follow(self) -> None:
        """Update the list from the present text."""
        root = self._draft.root
        self.setEnabled(root is not None)
        if root is None:
            return
        self.parts, index = parts_of(self._draft.kind, root), self.list.currentRow()
        with QSignalBlocker(self.list):
            while self.list.count() > len(self.parts):
                self.list.takeItem(self.list.count() - 1)
            self.list.addItems([""] * (len(self.parts) - self.list.count()))
        self._label()
        self.point_at(min(max(index, 0), len(self.parts) - 1))

    def point_at(self, index: int) -> None:
        """Select a part without sending ``chosen``."""
        with QSignalBlocker(self.list):
            self.list.setCurrentRow(index)
        self._enable()

    def mark_invalid(self, indices: Collection[int]) -> None:
        """Mark the parts that have a problem."""
        self._invalid = indices
        self._label()

    def add_step(self, source: str, whole: bool = False) -> None:
        """Add a step after the chosen one.

        A step that is a ``whole`` test takes the place of a new protocol's untouched example.
        """
        root, part = self._draft.root, self.part
        if root is None:
            return
        steps = root.items("steps")
        fresh = whole and self._draft.path is None and len(steps) == 1
        if fresh and steps[0].one_line() == f"{{{EXAMPLE_STEP}}}":
            self._edit(lambda text: put(text, ("steps", 0), source), ("steps", 0))
        elif part is None or part.position is None or part.route[0] != "steps":
            self._insert(("steps",), len(steps), source)
        elif part.step is STEPS["repeat"] and not root.items(*part.route, "repeat", "steps"):
            self._insert((*part.route, "repeat", "steps"), 0, source)
        else:
            self._insert(part.route[:-1], part.position + 1, source)

    def _fill_menu(self) -> None:
        if self._draft.kind == "structure":
            self.menu.addAction(_("Storey"), partial(self._append, ("storeys",), _STOREY))
            return
        if self._draft.kind == "specimen":
            self._offer_brace_parts((), _("Elastic part"), _("Restrainer"))
            return
        standards = self.menu.addMenu(_("Standard"))
        standards.setToolTipsVisible(True)
        for kind in STEPS.values():
            sureness = f"\t{_(SURENESS[kind.source.sureness])}" if kind.source else ""
            whole = bool(kind.source) or kind.name in ("response", "hybrid")
            add = partial(self.add_step, new_step(kind), whole)
            menu = standards if kind.source else self.menu
            action = menu.addAction(_(kind.title) + sureness, add)
            action.setObjectName(f"add-{kind.name}")
            action.setToolTip(_(kind.help))
        titles = _("Elastic part of the specimen"), _("Restrainer of the specimen")
        self._offer_brace_parts(("specimen",), *titles)

    def _offer_brace_parts(self, specimen: Route, elastic: str, restrainer: str) -> None:
        add = partial(self._append, (*specimen, "core", "elastic"), _ELASTIC_PART)
        self._elastic = self.menu.addAction(elastic, add)
        self._elastic.setToolTip(_("Give the core's section first."))
        add = partial(self._append, (*specimen, "restrainers"), _RESTRAINER)
        self._restrainer = self.menu.addAction(restrainer, add)

    def _append(self, route: Route, source: str) -> None:
        if root := self._draft.root:
            self._insert(route, len(root.items(*route)), source)

    def _insert(self, route: Route, index: int, source: str) -> None:
        self._edit(lambda text: insert(text, route, index, source), (*route, index))

    def _remove_part(self) -> None:
        if (part := self.part) and (root := self._draft.root):
            items = part.route[:-1]
            # An empty list has no form, and would keep an emptied core in the file.
            last = items[-1:] == ("elastic",) and len(root.items(*items)) == 1
            self._edit(lambda text: remove(text, items if last else part.route), part.route)

    def _move(self, by: int) -> None:
        if (part := self.part) and (at := part.position) is not None:
            items = part.route[:-1]
            self._edit(lambda text: swap(text, items, min(at, at + by)), (*items, at + by))

    def _edit(self, change: Callable[[str], str], then: Route) -> None:
        if self._draft.edit(change):
            self.follow()
            routes = [part.route for part in self.parts]
            if then in routes:
                self.point_at(routes.index(then))
            self.chosen.emit()

    def _enable(self) -> None:
        part, root = self.part, self._draft.root
        at = part.position if part else None
        count = len(root.items(*part.route[:-1])) if part and root else 0
        self._remove.setEnabled(at is not None)
        self._up.setEnabled(bool(at))
        self._down.setEnabled(at is not None and at + 1 < count)
        if root is None:
            return
        inside = ("specimen",) if self._draft.kind == "protocol" else ()
        kind = root.word(*inside, "kind").lower()
        self._add.setEnabled(bool(inside) or kind in ("brace", "frame"))
        if self._draft.kind != "structure":
            self._restrainer.setVisible(kind == "brace")
            self._elastic.setVisible(kind == "brace")
            self._elastic.setEnabled(root.at(*inside, "core") is not None)

    def _label(self) -> None:
        for index, part in enumerate(self.parts):
            invalid, item = index in self._invalid, self.list.item(index)
            mark = f"{MARKS['alarm']} " if invalid else ""
            summary = f":  {' '.join(part.summary[:200].split())}" if part.summary else ""
            item.setText(f"{'      ' * part.depth}{mark}{part.title}{summary}")
            item.setForeground(QColor(theme().colours.of("alarm" if invalid else "plain")))
