"""The Axial load page of the rig editor."""

from functools import partial

from PySide6.QtWidgets import QLayout, QWidget

from labapp.api.rig_setup.entries import set_value
from labapp.api.rig_setup.typed import with_unit
from labapp.domain.rig import AxialActuator
from labapp.files.rig.keys import AXIAL_ACTUATOR, AXIAL_MOTION, RIG
from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.rig_setup.fields import Fields, FormPage, Options, form, heading, named, titled
from labapp.gui.rig_setup.roles_page import channels_in
from labapp.gui.widgets.basic import button, card, column, label, row
from labapp.planning.file_keys import by_name
from labapp.wording import _

_RIG, _JACK = by_name(RIG), by_name(AXIAL_ACTUATOR)
_ROUTE = ("axial_actuator",)


class AxialPage(QWidget):
    """Forms for the measurement of a pier's axial load, and for the actuator that carries it."""

    def __init__(self, draft: RigDraft) -> None:
        super().__init__()
        self._draft = draft
        self._load, self._jack = FormPage(draft), FormPage(draft)
        cards = [card(column(page, edge=12)) for page in (self._load, self._jack)]
        self.setLayout(row((cards[0], 1), (cards[1], 1), gap=10))

    def show_draft(self) -> None:
        """Show the keys as the text has them now."""
        present = self._draft.partial_rig.at(*_ROUTE) is not None
        self._load.show_fields(None, self._load_form)
        self._jack.show_fields(present, partial(self._jack_form, present))

    def _load_form(self, fields: Fields) -> QLayout:
        rows = [
            titled(
                _RIG[key], fields.choice((key,), partial(channels_in, self._draft, unit, _("None")))
            )
            for key, unit in (("axial_force", "kN"), ("settlement", "mm"))
        ]
        rows.append(fields.quantity((), _RIG["axial_jack_length"], _("The jack stays upright")))
        advice = _("Only for a pier that carries an axial load. The specimen gives its size.")
        return column(heading(_("Axial load"), advice), form(rows), None, gap=12, edge=4)

    def _jack_form(self, present: bool, fields: Fields) -> QLayout:
        advice = _(
            "With it, labapp applies, keeps and releases the load. Its stroke and the load must "
            "both grow as it presses, and both need a limit."
        )
        change = partial(set_value, route=_ROUTE, value=None if present else {"name": "vertical"})
        words, name = (_("Remove"), "remove") if present else (_("&Add one"), "add")
        act = button(words, f"{name}-axial-actuator", partial(self._draft.edit, change))
        top = row((heading(_("Axial actuator"), advice), 1), act)
        if not present:
            return column(top, None, edge=4)
        strokes = partial(channels_in, self._draft, "mm", _("Not chosen"))
        least, greatest = (
            fields.line(
                f"axial-stiffness-{at}", partial(self._end, at), partial(self._set_end, at), hint
            )
            for at, hint in enumerate((_("Lowest"), _("Highest")))
        )
        rows = [
            titled(_JACK["name"], fields.text((*_ROUTE, "name"))),
            titled(_JACK["device"], fields.choice((*_ROUTE, "device"), self._moving)),
            titled(_JACK["stroke"], fields.choice((*_ROUTE, "stroke"), strokes)),
            titled(_JACK["stiffness"], row(least, label("–"), greatest)),
            *(fields.quantity(_ROUTE, k, getattr(AxialActuator, k.name)) for k in AXIAL_MOTION),
        ]
        return column(top, form(rows), None, gap=12, edge=4)

    def _moving(self) -> Options:
        return named(self._draft.partial_rig.moving_devices, _("The stroke's device"))

    def _end(self, at: int) -> str:
        return self._draft.partial_rig.word(*_ROUTE, "stiffness", at)

    def _set_end(self, at: int, typed: str) -> None:
        ends = [self._end(0), self._end(1)]
        ends[at] = with_unit(typed, "kN/mm")
        route = (*_ROUTE, "stiffness")
        self._draft.edit(lambda text: set_value(text, route, ends if any(ends) else None))
