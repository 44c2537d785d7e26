"""The form for one part of a file. Each field shows a value of the draft's text, and edits it."""

from functools import partial
from itertools import groupby
from typing import cast

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QSizePolicy, QWidget

from labapp.files.bundled import Bundle, bundled
from labapp.files.protocol.keys import ACCEPTANCE
from labapp.files.yaml.spans import quoted
from labapp.gui.design.draft import Draft
from labapp.gui.design.parts import STEP_LOADING_KEYS, Part, field_text, with_field_text
from labapp.gui.widgets import dialogs
from labapp.gui.widgets.basic import (
    button,
    choices,
    column,
    label,
    make_editable,
    panel,
    plain_tip,
    row,
    select,
)
from labapp.gui.widgets.theme import MARKS, set_tone
from labapp.planning.file_keys import Key
from labapp.planning.steps.kind import SURENESS, StepKind
from labapp.report.check_text import acceptance_options
from labapp.wording import N_, _, of_keyword

_SCALINGS = ("scale", "pga", "pgv")
_WIDE = ("file", "amplitudes", "deformations", "pair")  # these get the whole width
_LONGEST_VALUE = 10_000_000  # Qt would cut a long list of peaks at 32,767 characters


class Field(QWidget):
    """The input for one key. An empty field removes the key, and shows a default or example."""

    def __init__(self, draft: Draft, part: Part, key: Key) -> None:
        super().__init__()
        self._draft, self._part, self.key = draft, part, key
        self._line: QLineEdit | None = None
        self.entry = self._entry()
        self.entry.setObjectName(key.name)
        self.entry.setAccessibleName(_(key.title))
        self.entry.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.entry.installEventFilter(self)
        order = N_("The lower value, then the higher.") if key.kind == "pair" else ""
        self.setToolTip(plain_tip(_(key.help or order)))
        self.setFocusProxy(self.entry)
        buttons = []
        if key.kind == "file":
            buttons.append(button("…", f"{key.name}-browse", partial(self._browse, False)))
            buttons[0].setToolTip(_("Choose a file"))
        if key.name == "motion":
            buttons.append(button("+", "motion-add", partial(self._browse, True)))
            buttons[1].setToolTip(_("Add an aftershock"))
        for small in buttons:
            small.setAccessibleName(small.toolTip())
            small.setStyleSheet("padding: 5px 7px")
        self.setLayout(row((self.entry, 1), *buttons, gap=3))

    def show_value(self, value: str) -> None:
        """Show the text's value, unless the user is typing in this field."""
        if self._line is not None:
            if self._line.text() != value and not self._draft.written_by(self):
                self._line.setText(value)
                self._line.setCursorPosition(len(value) if self.key.kind == "file" else 0)
        elif isinstance(self.entry, QComboBox):
            select(self.entry, value, value)

    def take_file(self, file: str, added: bool = False) -> None:
        """Put a file's path into this field. With ``added``, append it to those there."""
        name, root = self._draft.reference(file), self._draft.root
        present = field_text(root, self._part, self.key) if root and added else ""
        if present.startswith("["):
            self._choose(f"{present[:-1]}, {quoted(name, flow=True)}]")
        else:
            self._choose(f"{present} + {name}" if present else name)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut:
            self._draft.end_series()
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            # A line edit has a history of its own, which must not be used.
            for keys, act in (
                (QKeySequence.StandardKey.Undo, self._draft.document.undo),
                (QKeySequence.StandardKey.Redo, self._draft.document.redo),
            ):
                if event.matches(keys):
                    act()
                    return True
        return False

    def _entry(self) -> QWidget:
        key = self.key
        inherited = _("as under General") if key in STEP_LOADING_KEYS else ""
        default = of_keyword(key.default or "")
        if key.kind in ("choice", "flag"):
            words = key.choices or ("true", "false")
            usual = _("{value} (default)").format(value=default) if default else inherited
            first = [] if key.required else [(usual, "")]
            options: list[tuple[str, str | None]] = [
                *first,
                *((of_keyword(word), word) for word in words),
            ]
            if key is ACCEPTANCE:
                options = acceptance_options(_("As the standard's step, or none"), "")
            box = choices(key.name, options)
            box.activated.connect(lambda index: self._picked(box.itemData(index)))
            return box
        self._line = line = QLineEdit(maxLength=_LONGEST_VALUE)
        example = _("e.g. {value}").format(value=key.example.strip("[]")) if key.example else ""
        line.setPlaceholderText(default or example or inherited)
        line.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        line.textEdited.connect(self._write)
        if not (offered := _suggestions(key)):
            return line
        box = choices(key.name, [(of_keyword(word), word) for word in offered])
        make_editable(box, line)
        box.setCurrentIndex(-1)
        box.activated.connect(lambda index: self._picked(box.itemData(index)))
        return box

    def _picked(self, value: str) -> None:
        if self._line is not None:  # Qt has put the entry's title there, not its value
            self._line.setText(value)
        self._choose(value)

    def _choose(self, value: str) -> None:
        self._draft.end_series()
        self._draft.edit(partial(self._with, value))

    def _write(self, typed: str) -> None:
        self._draft.edit(partial(self._with, typed), self)

    def _with(self, typed: str, text: str) -> str:
        text = with_field_text(text, self._part, self.key, typed)
        if typed.strip() and self.key.name in _SCALINGS:  # only one of them may be given
            for other in self._part.keys:
                if other.name in _SCALINGS and other is not self.key:
                    text = with_field_text(text, self._part, other, "")
        return text

    def _browse(self, added: bool) -> None:
        written = self.key.name.rpartition(".")[2] in ("specimen", "structure")
        kinds = [_("YAML files (*.yaml *.yml)")] if written else []
        take = partial(self.take_file, added=added)
        dialogs.choose_file(self, _(self.key.title), kinds, take, self._draft.snapshot.folder)


class Form(QWidget):
    """The fields of one part, under their headings. It is rebuilt when the keys change."""

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self.fields: dict[str, Field] = {}
        self._shape: object = None
        self._body = QWidget()
        self._holder = column(self._body)
        self.setLayout(self._holder)

    def show_part(self, part: Part) -> None:
        """Show a part's values as the text has them now."""
        if (part.route, part.keys, part.step) != self._shape:
            self._shape = (part.route, part.keys, part.step)
            self._build(part)
        if root := self._draft.root:
            for field in self.fields.values():
                field.show_value(field_text(root, part, field.key))

    def _build(self, part: Part) -> None:
        grid = QGridLayout()
        grid.setSpacing(5)
        grid.setColumnStretch(1, 1)
        self.fields = {key.name: Field(self._draft, part, key) for key in part.keys}
        for heading, keys in groupby(part.keys, lambda key: key.heading):
            if heading:
                title = label(_(heading), bold=True, wrap=True)
                title.setContentsMargins(0, 8, 0, 0)
                grid.addWidget(title, grid.rowCount(), 0, 1, 2)
            for key in keys:
                name, line = label(_(key.title), "muted", wrap=True), grid.rowCount()
                name.setToolTip(self.fields[key.name].toolTip())
                if key.kind in _WIDE or key is ACCEPTANCE:
                    grid.addLayout(column(name, self.fields[key.name], gap=2), line, 0, 1, 2)
                    continue
                name.setFixedWidth(round(self.fontMetrics().height() * 7.6))
                grid.addWidget(name, line, 0)
                grid.addWidget(self.fields[key.name], line, 1)
        old = self._body
        self._body = panel(column(*(_about(part.step) if part.step else ()), grid, gap=3))
        self._holder.replaceWidget(old, self._body)
        old.hide()
        old.deleteLater()


def _about(step: StepKind) -> list[QWidget]:
    """Make labels that describe a step and, for a standard, its source."""
    lines: list[QWidget] = [label(_(step.help), wrap=True)]
    if source := step.source:
        words = _("Source: {reference}. How sure: {sureness}.").format(
            reference=source.reference, sureness=_(SURENESS[source.sureness])
        )
        sure = label(f"{MARKS['warning']} {words}", wrap=True)
        sure.setObjectName("sureness")
        set_tone(sure, "warning")
        check = _("Check the targets against your edition of the standard.")
        lines += [sure, label(f"{_(source.note)} {check}", "muted", 0.92, wrap=True)]
    return lines


def _suggestions(key: Key) -> tuple[str, ...]:
    if (name := key.name.rpartition(".")[2]) in ("specimen", "structure"):
        return tuple(bundled(cast(Bundle, name)))
    return key.suggestions
