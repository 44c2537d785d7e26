"""The Roles page of the rig editor: which channels give deformation, force and control."""

from functools import partial

from PySide6.QtWidgets import QLabel, QLayout, QWidget

from labapp.api.rig_setup.probe import Readings
from labapp.files.rig.keys import RIG, SCAN
from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.rig_setup.fields import Fields, FormPage, Options, form, heading, named, titled
from labapp.gui.widgets.basic import card, column, label, row
from labapp.gui.widgets.numbers import fixed
from labapp.planning.file_keys import by_name
from labapp.wording import N_, _

_RIG = by_name(RIG)
# For each role: the unit of its channel, and the entry that stands for no channel.
_ROLES = {
    "deformation": ("mm", N_("Not chosen")),
    "force": ("kN", N_("Not chosen")),
    "control": ("mm", N_("Same as the deformation")),
    "axial_force": ("kN", N_("None")),
}


class RolesPage(QWidget):
    """A channel and its live value for each role, beside the settings of the whole rig."""

    def __init__(self, draft: RigDraft) -> None:
        super().__init__()
        self._draft = draft
        self._values: dict[str, QLabel] = {}
        self._roles, self._whole = FormPage(draft), FormPage(draft)
        cards = [card(column(page, edge=12)) for page in (self._roles, self._whole)]
        self.setLayout(row((cards[0], 3), (cards[1], 2), gap=10))

    def show_draft(self) -> None:
        """Show the roles as the text has them now."""
        self._roles.show_fields(None, self._role_form)
        self._whole.show_fields(None, _whole_form)

    def show_readings(self, readings: Readings) -> None:
        """Show each role's value."""
        for role, shown in self._values.items():
            value = readings.values.get(self._draft.partial_rig.word(role))
            shown.setText("" if value is None else f"{fixed(value, 3)} {_ROLES[role][0]}")

    def _role_form(self, fields: Fields) -> QLayout:
        parts = []
        for role, (unit, nothing) in _ROLES.items():
            title, advice = _RIG[role].title, _RIG[role].help
            box = fields.choice((role,), partial(channels_in, self._draft, unit, _(nothing)))
            box.setAccessibleName(_(title))
            self._values[role] = label(size=1.15, bold=True)
            chosen = row((box, 1), (self._values[role], 1), gap=18)
            parts.append(column(heading(_(title), _(advice)), chosen, gap=5))
        return column(*parts, None, gap=16, edge=4)


def channels_in(draft: RigDraft, unit: str, nothing: str) -> Options:
    """The channels that have this unit, or whose unit is not settled yet."""
    found = draft.partial_rig
    return named((name for name in found.channels if found.unit(name) in (unit, "")), nothing)


def _whole_form(fields: Fields) -> QLayout:
    emulated = _RIG["emulated"]
    return column(
        heading(_("The whole rig")),
        form(
            [
                titled(_RIG["name"], fields.text(("name",), _("As the file"))),
                fields.quantity((), _RIG["sample_rate"], _("Default")),
                fields.quantity(("scan",), by_name(SCAN)["every"], _("Only at set places")),
            ]
        ),
        column(
            fields.flag(("emulated",), _(emulated.title)),
            label(_(emulated.help), "muted", wrap=True),
            gap=2,
        ),
        None,
        gap=14,
        edge=4,
    )
