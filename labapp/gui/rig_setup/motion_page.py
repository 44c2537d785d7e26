"""The Actuators and limits page of the rig editor."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QLayout, QWidget

from labapp.api.rig_setup import motion_edits
from labapp.api.rig_setup.typed import with_unit
from labapp.domain.rig import Actuator, Rig, Stepwise
from labapp.files.limit_keys import LIMITS
from labapp.files.rig.keys import ACTUATOR, GUARDS, MOTION, STEPWISE
from labapp.gui.rig_setup.draft import RigDraft
from labapp.gui.rig_setup.fields import Fields, FormPage, Options, form, heading, named, titled
from labapp.gui.rig_setup.roles_page import channels_in
from labapp.gui.widgets.basic import button, card, column, label, row
from labapp.planning.file_keys import by_name
from labapp.wording import N_, _

_ACTUATOR, _MOTION, _GUARDS, _LIMITS = map(by_name, (ACTUATOR, MOTION, GUARDS, LIMITS.keys))
_STEPWISE = by_name(STEPWISE)
_LIMIT_UNITS = {"force": "kN", "stroke": "mm", "deformation": "mm"}
_ACTIONS = ((N_("Hold"), ""), (N_("Unload"), "unload"), (N_("Only warn"), "warn"))


class MotionPage(QWidget):
    """Forms for the actuators and the limits. A rig that is only monitored needs neither."""

    def __init__(self, draft: RigDraft) -> None:
        super().__init__()
        self._draft = draft
        self._actuators, self._limits = FormPage(draft), FormPage(draft)
        self._begun: list[str] = []  # channels whose limit has a row, but no level yet
        cards = [card(column(page, edge=12)) for page in (self._actuators, self._limits)]
        self.setLayout(row((cards[0], 1), (cards[1], 1), gap=10))

    def show_draft(self) -> None:
        """Show the actuators and limits as the text has them now."""
        found = self._draft.partial_rig
        actuators, limits = found.at("actuators"), found.at("limits")
        count = len(actuators) if isinstance(actuators, list) else 0
        self._actuators.show_fields(count, partial(self._actuator_form, count))
        self._begun = [name for name in self._begun if name in found.channels]
        written = limits if isinstance(limits, dict) else ()
        axial = (found.word("axial_force"), found.word("axial_actuator", "stroke"))
        needed = filter(None, axial if found.at("axial_actuator") else ())
        names = list(dict.fromkeys([*_LIMIT_UNITS, *needed, *self._begun, *written]))
        self._limits.show_fields(set(names), partial(self._limit_form, names))

    def _actuator_form(self, count: int, fields: Fields) -> QLayout:
        advice = _("Only for a rig that labapp is to move. Several follow one command.")
        add = partial(self._draft.edit, motion_edits.add_actuator)
        top = row((heading(_("Actuators"), advice), 1), button(_("&Add one"), "add-actuator", add))
        if not count:
            return column(top, None, edge=4)
        rows = [
            fields.quantity((), _MOTION["max_rate"], Rig.max_rate),
            fields.quantity(("guards",), _GUARDS["frame_stiffness"], Rig.frame_stiffness),
            fields.quantity(("guards",), _GUARDS["slack"], Rig.slack),
        ]
        if count > 1:
            rows.append(fields.quantity((), _MOTION["max_skew"], Rig.max_skew))
        actuators = [self._actuator(at, fields) for at in range(count)]
        steps = [
            fields.quantity(("stepwise",), _STEPWISE["step"], _("No steps")),
            fields.quantity(("stepwise",), _STEPWISE["settle"], Stepwise.settle),
        ]
        stepwise = _("Only if the gauges or the load cell are on a scanned logger.")
        motion = (heading(_("Motion")), form(rows), heading(_("Step-wise loading"), stepwise))
        return column(top, *actuators, *motion, form(steps), None, gap=12, edge=4)

    def _actuator(self, at: int, fields: Fields) -> QLayout:
        route, draft = ("actuators", at), self._draft
        remove = button(_("Remove"), f"remove-actuator-{at}", partial(draft.set, route, ""))
        strokes = partial(channels_in, draft, "mm", _("None"))
        forces = partial(channels_in, draft, "kN", _("None"))
        return form(
            [
                titled(_ACTUATOR["name"], row((fields.text((*route, "name")), 1), remove)),
                titled(_ACTUATOR["device"], fields.choice((*route, "device"), self._moving)),
                titled(_ACTUATOR["stroke"], fields.choice((*route, "stroke"), strokes)),
                titled(_ACTUATOR["force"], fields.choice((*route, "force"), forces)),
                fields.quantity(route, _ACTUATOR["lag"], Actuator.lag),
            ]
        )

    def _moving(self) -> Options:
        return named(self._draft.partial_rig.moving_devices, _("The stroke's device"))

    def _limit_form(self, names: list[str], fields: Fields) -> QLayout:
        grid = QGridLayout()
        for at, words in enumerate((_("Lowest"), _("Highest"), _("Then")), 1):
            grid.addWidget(label(words, "muted"), 0, at)
            grid.setColumnStretch(at, 1)
        for line, name in enumerate(names, 1):
            title = _(_LIMITS[name].title) if name in _LIMITS else name
            grid.addWidget(label(title, "muted"), line, 0)
            for at, part in enumerate(self._limit_fields(name, fields), 1):
                part.setAccessibleName(title)
                grid.addWidget(part, line, at)

        def others() -> Options:
            unlimited = (name for name in self._draft.partial_rig.channels if name not in names)
            return named(unlimited, _("Limit another channel…"))

        advice = _(
            "labapp is not a safety function: set the rig's own limits too. While it only "
            "monitors, it can only warn."
        )
        more = fields.listed("limit-another", others, lambda: "", self._begin_limit)
        return column(
            heading(_("Limits"), advice), grid, row((more, 1), None), None, gap=12, edge=4
        )

    def _limit_fields(self, name: str, fields: Fields) -> list[QWidget]:
        def read(at: int) -> str:
            return motion_edits.limit_of(self._draft.partial_rig, name)[at]

        def write(at: int, typed: str) -> None:
            found = self._draft.partial_rig
            unit = _LIMIT_UNITS.get(name) or found.unit(name)
            limit = list(motion_edits.limit_of(found, name))
            limit[at] = with_unit(typed, unit)
            if (
                not self._draft.edit(lambda text: motion_edits.set_limit(text, name, *limit))
                or at == 2
            ):
                self.show_draft()

        ends = [
            fields.line(f"limit-{name}-{end}", partial(read, at), partial(write, at), _("None"))
            for at, end in enumerate(("low", "high"))
        ]
        actions = [(_(words), value) for words, value in _ACTIONS]
        then = fields.listed(
            f"limit-{name}-action",
            lambda: actions,
            lambda: read(2).removeprefix("hold"),
            partial(write, 2),
        )
        return [*ends, then]

    def _begin_limit(self, name: str) -> None:
        self._begun.append(name)
        self.show_draft()
