"""Describes the state of the window's test to the operator, as a headline and an explanation."""

import math

from labapp.domain.status import Status
from labapp.gui.connection.running_test import RunningTest
from labapp.gui.widgets.numbers import fixed
from labapp.gui.widgets.theme import Tone
from labapp.live.state_names import ENDS, STATES
from labapp.wording import N_, _

_MOVING = ("loading", "jogging", "unloading", "stopping")


def headline(test: RunningTest) -> tuple[str, Tone]:
    """The state as a symbol and a word or two, and the tone in which to colour it."""
    mark, words, tone = _state(test)
    return f"{mark} {_(words)}", tone


def _state(test: RunningTest) -> tuple[str, str, Tone]:
    status = test.status
    if test.failure is not None:
        return "✕", N_("No station"), "alarm"
    if test.silent:
        return "✕", N_("No answer"), "alarm"
    if test.stale:
        return "○", N_("Disconnected"), "warning"
    if status.state == "tripped" and not status.closed:
        return STATES["tripped"]
    if status.questions and status.standing and not status.closed:
        return "▲", N_("Check first"), "warning"
    if status.end is not None and (status.closed or status.state not in _MOVING):
        mark, words, tone = ENDS[status.end]
        return mark, words, "plain" if status.closed and tone == "warning" else tone
    if not test.active:
        return "○", N_("Closed") if test.record else N_("No test"), "plain"
    if status.state == "disconnected" and status.cause is not None:
        return "✕", N_("Disconnected"), "alarm"
    if "start" in status.allowed or (test.jog_only and "jog" in status.allowed):
        return "○", N_("Ready"), "plain"
    if status.state == "loading" and status.stage == "apply":
        return "►", N_("Applying"), "accent"
    if status.state == "unloading" and status.stage == "release":
        return "▼", N_("Releasing"), "accent"
    return STATES[status.state]


def explanation(test: RunningTest) -> list[str]:
    """Why the rig stands or what it is doing, and what load is left on the specimen."""
    status = test.status
    if test.failure is not None or test.stale:
        lines = [str(test.failure or _("The station has stopped answering."))]
        if status.state != "disconnected":
            lines.append(_("The readings shown are the last that came. Check the rig itself."))
        return lines
    lines = [] if status.cause is None else [str(status.cause)]
    if status.closed:
        lines.append(str(test.record_error or _("The record is saved.")))
    elif status.questions:
        lines.append(_("Nothing moves until you check and confirm the points shown in Run."))
    elif not lines:
        lines.append(_activity(test))
    if needs_unloading(status):
        lines.append(still_loaded(status))
    return lines


def who_has_control(test: RunningTest) -> str:
    """A sentence on who has control of the test, for a window that does not."""
    if test.stale or not test.allowed:
        return _("It is not known who has control.")
    if "take-control" in test.allowed:
        return _("Nobody has control. Until you take it, you can only hold.")
    return _("Another window or a terminal has control. From here you can only hold.")


def needs_unloading(status: Status) -> bool:
    """Whether the rig stands with load on the specimen."""
    return status.loaded and status.state in ("holding", "tripped")


def release_is_next(status: Status) -> bool:
    """Whether the lateral loading is over and unloaded, and the axial load is still on."""
    over = status.end is not None or "continue" not in status.allowed
    return "release" in status.allowed and over and not (status.loaded and status.end)


def axial_still_on(status: Status) -> str:
    """The warning that a pier still carries its axial load."""
    if not math.isfinite(status.axial_force):
        return _("The axial load may still be on, and its size is not known.")
    text = _("The axial load is still on, and reads {load} kN.")
    return text.format(load=fixed(status.axial_force, 0))


def still_loaded(status: Status) -> str:
    """The warning that the specimen still carries load, although the rig stands."""
    if not math.isfinite(status.force):
        return _("The specimen may still carry load: the force is not known.")
    return _("The specimen still carries {force} kN.").format(force=fixed(status.force, 0))


def _activity(test: RunningTest) -> str:
    status = test.status
    if status.state == "disconnected":
        return _("The station is starting. Nothing has moved.") if test.in_control else ""
    if test.monitor_only:
        return _("labapp reads, records and warns. It moves nothing.")
    if test.jog_only and "jog" in status.allowed:
        return _("No protocol runs. Jog the actuator, and press Finish when you are done.")
    if "start" in status.allowed:
        return _("Check the readings, then press Start.")
    if status.state == "loading" and status.stage == "apply":
        return _("The protocol goes on once the axial load is in its band.")
    if status.state == "unloading" and status.stage == "release":
        return _("Stay clear of the rig until the axial load is off.")
    if status.state == "loading" and status.hold_at == "peak":
        return _("The rig will hold at the next peak.")
    if status.state == "loading" and status.hold_at == "zero-force":
        return _("The rig will hold at the next zero force.")
    if status.state == "loading" and status.unattended:
        return _("Unattended: the test goes on even if this window is lost.")
    return _("Following the protocol.") if status.state == "loading" else ""
