"""Form fields that each stand for one value of the rig's text."""

from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLayout,
    QLineEdit,
    QScrollArea,
    QWidget,
)

from labapp.api.rig_setup.typed import with_unit
from labapp.files.yaml.spans import Route
from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.widgets.basic import choices, column, fill, label, make_editable, panel, plain_tip
from labapp.planning.file_keys import Key
from labapp.wording import _

Options = Sequence[tuple[str, str]]
"""The text and the value of each entry of a drop-down list."""
FormRow = tuple[str, QWidget | QLayout, str]
"""A caption, a field and a tooltip."""

_ON, _OFF = ("true", "yes", "on"), ("false", "no", "off")


class Fields:
    """Makes fields, and keeps them up to date. A field's object name is its route."""

    def __init__(self, draft: RigDraft) -> None:
        self._draft = draft
        self._updaters: list[Callable[[], None]] = []

    def show(self) -> None:
        """Show what the text says now."""
        for update in self._updaters:
            update()

    def line(
        self, name: str, read: Callable[[], str], write: Callable[[str], object], hint: str = ""
    ) -> QLineEdit:
        """Make a line that is applied on leaving it, so that a half-typed port is not opened."""
        made = QLineEdit(placeholderText=hint)
        made.setObjectName(name)
        self._bind(made, read, write)
        return made

    def text(self, route: Route, hint: str = "", unit: str = "") -> QLineEdit:
        """Make a field for a text or a number. A bare number is taken to be in ``unit``."""
        return self.line(_name(route), self._reader(route), self._writer(route, unit), hint)

    def quantity(self, parent: Route, key: Key, default: float | str) -> FormRow:
        """Make the row of a declared quantity. ``default`` is a number in its unit, or words."""
        unit = next(iter(key.dimension.units)) if key.dimension else ""
        hint = default if isinstance(default, str) else f"{default:g} {unit}"
        return titled(key, self.text((*parent, key.name), hint, unit))

    def suggesting(self, route: Route, hint: str) -> QComboBox:
        """Make a text field with a drop-down list of suggestions."""
        made, line = choices(_name(route)), QLineEdit(placeholderText=hint)
        make_editable(made, line)
        made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        write = self._writer(route)

        def pick(index: int) -> None:
            line.setText(made.itemData(index))
            write(made.itemData(index))

        made.activated.connect(pick)
        self._bind(line, self._reader(route), write)
        return made

    def listed(
        self,
        name: str,
        options: Callable[[], Options],
        read: Callable[[], str],
        write: Callable[[str], object],
    ) -> QComboBox:
        """Make a drop-down list. A value that is not among its options is shown too."""
        made = choices(name)
        made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        made.setMinimumContentsLength(8)
        made.activated.connect(lambda index: write(made.itemData(index)))
        self._updaters.append(lambda: offer(made, options(), read()))
        return made

    def choice(self, route: Route, options: Callable[[], Options]) -> QComboBox:
        """Make a drop-down list for the value at ``route``."""
        return self.listed(_name(route), options, self._reader(route), self._writer(route))

    def flag(self, route: Route, words: str, default: bool = False) -> QCheckBox:
        """Make a check box. The default is not written into the text."""
        made, read, write = QCheckBox(words), self._reader(route), self._writer(route)
        made.setObjectName(_name(route))
        made.clicked.connect(lambda on: write("" if on == default else str(on).lower()))
        self._updaters.append(lambda: made.setChecked(is_on(read(), default)))
        return made

    def _bind(
        self, line: QLineEdit, read: Callable[[], str], write: Callable[[str], object]
    ) -> None:
        def show() -> None:
            if not line.isModified() and line.text() != read():
                line.setText(read())

        def take() -> None:
            if line.isModified():
                line.setModified(False)
                write(line.text().strip())
                show()

        line.editingFinished.connect(take)
        self._updaters.append(show)

    def _reader(self, route: Route) -> Callable[[], str]:
        return lambda: self._draft.partial_rig.word(*route)

    def _writer(self, route: Route, unit: str = "") -> Callable[[str], None]:
        return lambda typed: self._draft.set(route, with_unit(typed, unit))


def is_on(word: str, default: bool) -> bool:
    """Read a yes or no of the file. Any other word gives ``default``."""
    return word.lower() not in _OFF if default else word.lower() in _ON


def offer(box: QComboBox, options: Options, chosen: str) -> None:
    """Fill a drop-down list, and choose a value."""
    entries = list(options)
    if chosen not in [value for words, value in entries]:
        entries.append((chosen, chosen))
    if entries != [(box.itemText(at), box.itemData(at)) for at in range(box.count())]:
        fill(box, entries)
    box.setCurrentIndex(box.findData(chosen))


def named(names: Iterable[str], nothing: str) -> Options:
    """Make the options of a list of names, after a first entry ``nothing`` for no name."""
    return [(nothing, ""), *((name, name) for name in names)]


def titled(key: Key, field: QWidget | QLayout) -> FormRow:
    """Make a form's row from a field and the title and help of its key."""
    return _(key.title), field, _(key.help)


def form(rows: Iterable[FormRow]) -> QFormLayout:
    """Lay out rows of a caption, a field and a tooltip."""
    made = QFormLayout()
    made.setContentsMargins(0, 0, 0, 0)
    made.setHorizontalSpacing(14)
    made.setVerticalSpacing(7)
    made.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    made.setLabelAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    for words, field, tip in rows:
        title = label(words, "muted")
        title.setToolTip(plain_tip(tip))
        if isinstance(field, QWidget):
            field.setToolTip(plain_tip(tip))
            field.setAccessibleName(words)
        made.addRow(title, field)
    return made


def heading(words: str, note: str = "") -> QLayout:
    """Make the title of a group of fields, with an optional line of advice."""
    notes = [label(note, "muted", wrap=True)] if note else []
    return column(label(words, size=1.1, bold=True), *notes, gap=2)


class FormPage(QScrollArea):
    """A scrolling form that is rebuilt when its set of fields changes."""

    def __init__(self, draft: RigDraft) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self._draft = draft
        self._fields = Fields(draft)
        self._shape: object = self

    def show_fields(self, shape: object, build: Callable[[Fields], QLayout]) -> None:
        """Update the fields. If ``shape`` differs from last time, ``build`` them first."""
        if shape != self._shape:
            self._shape, self._fields = shape, Fields(self._draft)
            if (old := self.takeWidget()) is not None:
                old.setParent(self)
                old.hide()
                old.deleteLater()  # one of its fields may be in the middle of a signal
            page = panel(build(self._fields))
            self.setWidget(page)
            page.setAutoFillBackground(False)
            page.show()
        self._fields.show()


def _name(route: Route) -> str:
    return ".".join(map(str, route))
