"""Converts headers, events, scans and amendments to and from the JSON that records store."""

import math
from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any

from labapp.domain.amendment import AddedNote, AddedPhoto, Amendment, Correction
from labapp.domain.dataset import Event, Position, RecordHeader, Scan
from labapp.domain.plan import Plan
from labapp.files.record.blocks import FORMAT
from labapp.wording import Message


def header_to_json(header: RecordHeader) -> dict[str, Any]:
    """Return the content of a header block."""
    plan = header.plan
    stored = {"plan": plan and plan_to_json(plan), "acceptance": plan and plan.acceptance}
    return {"format": FORMAT, **vars(header), **stored}


def plan_to_json(plan: Plan) -> dict[str, Any]:
    """Return a plan as records store it. Its ``acceptance`` is a key of the header instead.

    Earlier releases ignore an unknown key in a header, but cannot read one in a plan.
    """
    return {key: value for key, value in plan.to_json().items() if key != "acceptance"}


def header_from_json(stored: Mapping[str, Any]) -> RecordHeader:
    """The inverse of ``header_to_json``."""
    plan = stored["plan"] and {**stored["plan"], "acceptance": stored.get("acceptance")}
    revived = {
        "plan": plan and Plan.from_json(plan),
        "columns": tuple(map(tuple, stored["columns"])),
        "scan_columns": tuple(map(tuple, stored["scan_columns"])),
        "sensors": tuple(stored["sensors"]),
        "positions": tuple(Position(*place[:3]) for place in stored.get("positions", ())),
    }
    return RecordHeader(**_known(RecordHeader, {**stored, **revived}))


def event_to_json(event: Event) -> dict[str, Any]:
    """Return the content of an event block."""
    readings = {"deformation": finite(event.deformation), "force": finite(event.force)}
    return {**vars(event), **readings, "message": event.message.to_json()}


def event_from_json(stored: Mapping[str, Any]) -> Event:
    """The inverse of ``event_to_json``."""
    return Event(**_known(Event, {**stored, "message": Message.from_json(stored["message"])}))


def scan_from_json(stored: Mapping[str, Any]) -> Scan:
    """Make a scan from the content of a scan block."""
    return Scan(**_known(Scan, stored))


def amendment_to_json(amendment: Amendment) -> dict[str, Any]:
    """Return the content of an amendment block."""
    return asdict(amendment)


def amendment_from_json(stored: Mapping[str, Any]) -> Amendment:
    """The inverse of ``amendment_to_json``."""
    parts = {"notes": AddedNote, "photos": AddedPhoto, "changes": Correction}
    revived = {
        name: tuple(kind(**_known(kind, item)) for item in stored[name])
        for name, kind in parts.items()
    }
    return Amendment(**_known(Amendment, {**stored, **revived}))


def finite(value: float | None) -> float | None:
    """Return the value, or None if it is NaN or infinite, which JSON cannot store."""
    return value if value is not None and math.isfinite(value) else None


def _known(kind: type, stored: Mapping[str, Any]) -> dict[str, Any]:
    """Keep only the fields of ``kind``, since a later release may add keys to the same format."""
    return {field.name: stored[field.name] for field in fields(kind) if field.name in stored}
