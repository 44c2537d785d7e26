"""The Handshake page of the rig editor: the digital signals from and to the rig's controller."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QLayout, QWidget

from labapp.api.rig_setup import handshake as editing
from labapp.domain.rig import Handshake
from labapp.files.rig.keys import HANDSHAKE_INPUT, HANDSHAKE_OUTPUTS
from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.rig_setup.fields import Fields, FormPage, Options, form, heading, named
from labapp.gui.widgets.basic import button, card, column, label, plain_tip, row
from labapp.planning.file_keys import NAME, by_name
from labapp.wording import _

_KEYS = by_name(HANDSHAKE_INPUT)
_BEAT = by_name(by_name(HANDSHAKE_OUTPUTS)["heartbeat"].keys)["every"]


class HandshakePage(QWidget):
    """A row for each input and output. A rig needs none of them."""

    def __init__(self, draft: RigDraft) -> None:
        super().__init__()
        self._draft, self._page = draft, FormPage(draft)
        self.setLayout(row(card(column(self._page, edge=12))))

    def show_draft(self) -> None:
        """Show the handshake as the text has it now."""
        found = self._draft.partial_rig
        examples = editing.example_lines(found)
        shape = [
            (group, name, examples.get(found.word("handshake", group, name, "device")))
            for group in ("inputs", "outputs")
            for name in found.signals(group)
        ]
        self._page.show_fields(shape, self._form)

    def _form(self, fields: Fields) -> QLayout:
        draft = self._draft
        inputs, outputs = map(draft.partial_rig.signals, ("inputs", "outputs"))
        add = button(_("Add an &input"), "add-input", partial(draft.edit, editing.add_input))
        gates = _("Every input must be on for the rig to move. One that goes off trips the test.")
        tells = _(
            "The heartbeat stops when labapp's control does. Let the controller hold the "
            "actuator then."
        )
        beat = fields.quantity(("handshake", "outputs", "heartbeat"), _BEAT, Handshake.beat)
        beat[1].setEnabled("heartbeat" in outputs)
        output_rows = [
            self._output(key.name, _(key.title), key.name in outputs, fields)
            for key in HANDSHAKE_OUTPUTS
        ]
        return column(
            row(
                (heading(_("Inputs from the controller"), f"{gates} {_(_KEYS['active'].help)}"), 1),
                add,
            ),
            _table([self._input(name, fields) for name in inputs]),
            heading(_("Outputs to the controller"), tells),
            _table(output_rows),
            row((form([beat]), 1), (QWidget(), 2)),
            None,
            gap=12,
            edge=4,
        )

    def _input(self, name: str, fields: Fields) -> list[QWidget]:
        route, edit = ("handshake", "inputs", name), self._draft.edit

        def rename(typed: str) -> None:
            edit(lambda text: editing.rename_input(text, name, typed))

        levels = [
            (_("Not chosen"), ""),
            (_("The line is high"), "high"),
            (_("The line is low"), "low"),
        ]
        unload = fields.flag((*route, "allow_unload"), _(_KEYS["allow_unload"].title))
        unload.setToolTip(plain_tip(_(_KEYS["allow_unload"].help)))
        remove = partial(edit, lambda text: editing.remove_signal(text, "inputs", name))
        return [
            fields.line(f"input-name-{name}", lambda: name, rename),
            fields.choice((*route, "device"), partial(self._devices, _("Not chosen"))),
            self._line(route, fields),
            fields.choice((*route, "active"), lambda: levels),
            unload,
            button(_("Remove"), f"remove-input-{name}", remove),
        ]

    def _output(self, name: str, title: str, used: bool, fields: Fields) -> list[QWidget]:
        route, draft = ("handshake", "outputs", name), self._draft
        device = fields.listed(
            f"output-device-{name}",
            partial(self._devices, _("Not used")),
            lambda: draft.partial_rig.word(*route, "device"),
            lambda chosen: draft.edit(lambda text: editing.set_output_device(text, name, chosen)),
        )
        level = fields.listed(
            f"output-active-{name}",
            lambda: [(_("The line is high"), ""), (_("The line is low"), "low")],
            lambda: draft.partial_rig.word(*route, "active").removeprefix("high"),
            partial(draft.set, (*route, "active")),
        )
        line = self._line(route, fields)
        line.setEnabled(used)
        level.setEnabled(used)
        return [label(title), device, line, level]

    def _line(self, route: tuple[str, ...], fields: Fields) -> QWidget:
        found = self._draft.partial_rig
        example = editing.example_lines(found).get(found.word(*route, "device"))
        hint = _("Such as {example}").format(example=example) if example else ""
        return fields.text((*route, "line"), hint)

    def _devices(self, nothing: str) -> Options:
        return named(editing.example_lines(self._draft.partial_rig), nothing)


def _table(rows: list[list[QWidget]]) -> QLayout:
    """Lay out signals under the titles of their first four columns."""
    grid = QGridLayout()
    titles = [_(key.title) for key in (NAME, _KEYS["device"], _KEYS["line"], _KEYS["active"])]
    for at, title in enumerate(titles if rows else ()):
        grid.addWidget(label(title, "muted"), 0, at)
        grid.setColumnMinimumWidth(at, 180)
    for number, parts in enumerate(rows, 1):
        for at, part in enumerate(parts):
            grid.addWidget(part, number, at)
        for title, part in zip(titles, parts, strict=False):
            part.setAccessibleName(title)
    return row(grid, None)
