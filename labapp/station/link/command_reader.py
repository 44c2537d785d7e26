"""Turns what a client sent into a typed command, checked whole before any of it takes effect."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar, get_args

from labapp.domain import commands as c
from labapp.domain.input_errors import InputError
from labapp.domain.limits import LimitOwner
from labapp.domain.plan import Plan
from labapp.domain.rig import Rig
from labapp.domain.specimen import Specimen
from labapp.station.link.plan_check import check_items
from labapp.wording import Message
from labapp_drivers.simulated.instruments import FAULTS

LONGEST_TEXT = 20_000  # characters
T = TypeVar("T")
_Values = Mapping[str, Any]
_WITHOUT_VALUES: tuple[Callable[[], c.Command], ...] = (
    *(c.Start, c.Hold, c.Continue, c.Unload, c.Return, c.Clear, c.Confirm, c.Check),
    *(c.Release, c.UndoZero, c.ReseatDone, c.Scan, c.Close, c.TakeControl),
)


class CommandReader:
    """Validates clients' messages and turns them into commands.

    It changes nothing, so a client's own thread may call it: a long plan takes a while.
    """

    def __init__(self, rig: Rig, specimen: Specimen | None, plan: Plan | None) -> None:
        self._rig, self._specimen, self._plan = rig, specimen, plan
        self._plain = {make().name: make() for make in _WITHOUT_VALUES}

    def __call__(self, name: str, values: _Values) -> c.Command:
        """The command of this name; ``Refused`` if it is unknown or its values are not valid."""
        try:
            return self._plain.get(name) or self._with_values(name, values)
        except InputError as error:
            return c.Refused(error.faults[0].message)
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
            return c.Refused(Message("command-malformed", command=name[:40]))

    def _with_values(self, name: str, values: _Values) -> c.Command:
        match name:
            case c.Jog.name:
                limit = values.get("force_limit")
                distance, rate = _number(values["distance"]), _number(values.get("rate", 0.1))
                return c.Jog(distance, rate, None if limit is None else _number(limit))
            case c.Stop.name:
                return c.Stop(_of_kind(values.get("unanswered", False), bool))
            case c.Override.name:
                return c.Override(_number(values["factor"]))
            case c.HoldAt.name:
                return c.HoldAt(_one_of(values.get("place"), (*get_args(c.HoldPlace), None)))
            case c.Replan.name:
                return self._replan(values)
            case c.ChangeLimit.name:
                owner, key = _one_of(values["owner"], get_args(LimitOwner)), _text(values["key"])
                return c.ChangeLimit(owner, key, _number(values["low"]), _number(values["high"]))
            case c.Zero.name:
                channels = tuple(map(_text, _of_kind(values.get("channels") or [], list)))
                return c.Zero(channels, _of_kind(values.get("under_axial_load", False), bool))
            case c.Reseat.name:
                return c.Reseat(_text(values["gauge"]))
            case c.DropGauge.name:
                return c.DropGauge(_text(values["gauge"]))
            case c.Note.name:
                return c.Note(_text(values["text"]))
            case c.Departure.name:
                return c.Departure(_of_kind(values["positive"], bool), _number(values["change"]))
            case c.Crack.name:
                sizes = (_number(size, 0) for size in (values["length"], values.get("width") or 0))
                return c.Crack(_text(values["place"]), *sizes)
            case c.Photo.name:
                return c.Photo(_text(values["path"]), _text(values.get("caption") or ""))
            case c.Speed.name:
                factor = values["factor"]
                return c.Speed(factor if factor == math.inf else _number(factor, 0.01))
            case c.SimulateFault.name:
                return c.SimulateFault(_one_of(values["name"], (*FAULTS, "none")))
            case c.Unattended.name:
                return c.Unattended(_of_kind(values["on"], bool))
        return c.Refused(Message("command-not-now", command=name[:40]))

    def _replan(self, values: _Values) -> c.Command:
        """Only the items are taken. The limits and the ending stay those of the running test.

        Only the rig's own limits are checked here. The engine checks those that may have changed.
        """
        if self._plan is None:
            return c.Refused(Message("command-not-now", command=c.Replan.name))
        items, change = Plan.from_json(values["plan"]).items, Message.from_json(values["change"])
        specimen = self._specimen and replace(self._specimen, limits={})
        check_items(items, replace(self._plan, limits={}), self._rig, specimen)
        _text(change.code), _text(str(change))
        return c.Replan(items, change)


def _of_kind(value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise TypeError(value)
    return value


def _number(value: Any, least: float = -math.inf) -> float:
    if isinstance(value, bool | str) or not (math.isfinite(value) and value >= least):
        raise ValueError(value)
    return float(value)


def _text(value: object) -> str:
    if len(text := _of_kind(value, str)) > LONGEST_TEXT:
        raise ValueError(len(text))
    return text


def _one_of(value: T, choices: tuple[T, ...]) -> T:
    if value not in choices:
        raise ValueError(value)
    return value
