"""Checks a request for a test, starts its station, or joins a station that is running."""

import math
import os
import random
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from labapp.api.design.protocols import Protocol
from labapp.api.run.earlier_tests import load_protocol_after, load_specimen_after
from labapp.domain.input_errors import Place, refusal
from labapp.domain.quantities import parse_number
from labapp.domain.rig import Rig
from labapp.files.folders import records_folder
from labapp.files.record.reader import SUFFIX
from labapp.files.rig.reader import load_rig
from labapp.station.launch import Launch
from labapp.station.link.address_files import StationAddress, running_stations
from labapp.station.link.client import StationClient
from labapp.wording import Message
from labapp_drivers.simulated.instruments import FAULTS

__all__ = ["running_stations"]


@dataclass(frozen=True)
class RunRequest:
    """What the user asks for: a test to run or, with no ``protocol``, a rig to monitor.

    ``speed`` (infinity: as fast as can be), ``seed`` and ``faults`` are for simulated rigs. With
    ``start``, the test starts as soon as the station is up. With ``linger``, a station that loses
    its client waits for another.
    """

    out: Path
    protocol: str | None
    specimen: str | None = None
    rig: str = "simulated"
    speed: float | None = None
    seed: int | None = None
    faults: tuple[str, ...] = ()
    pass_pauses: bool = False
    start: bool = False
    duration: float | None = None
    linger: bool = True
    after: Path | None = None
    """The record of the last test on the same specimen, whose damage and offset carry over."""
    test: Mapping[str, str] = field(default_factory=dict)
    """Fields such as ``id`` that replace the protocol's. An empty one removes the protocol's."""


def prepare(request: RunRequest, protocol: Protocol | None = None) -> Launch:
    """Check everything that can be checked without a device. Nothing is written or moved.

    A caller that has loaded the request's ``protocol`` already may give it.
    """
    if protocol is None and request.protocol is not None:
        protocol = load_protocol_after(request.protocol, request.specimen, request.after)
    rig = load_rig(request.rig)
    specimen = (
        protocol.specimen if protocol else load_specimen_after(request.specimen, request.after)
    )
    if protocol and not (rig.actuators or rig.followed):  # the plan refuses a followed file
        raise refusal(Message("rig-has-no-actuator"), Place(rig.file))
    options = simulation_options(rig, request.speed, request.seed, request.faults)
    plan = protocol.plan(rig) if protocol else None
    fields = {**(plan.test if plan else {}), **request.test}
    fields = {key: text for key, text in fields.items() if text}
    if request.duration is not None and not 0 < request.duration < math.inf:
        raise refusal(Message("duration-unreadable"))
    if os.path.lexists(request.out):
        raise refusal(Message("record-exists"), Place(str(request.out)))
    return Launch(
        record=str(Path(request.out).absolute()),
        rig_text=rig.stored_text,
        rig_file=str(Path(rig.file).absolute()),
        plan=plan and replace(plan, test=fields),
        test={} if plan else fields,
        protocol_text=protocol.text if protocol else "",
        specimen_text=specimen.text if specimen else "",
        pass_pauses=request.pass_pauses and rig.simulated,
        start=request.start,
        duration=request.duration,
        linger=request.linger,
        **options,
    )


def start_station(request: RunRequest | Launch) -> StationClient:
    """Start the station's process, and return at once."""
    return StationClient(prepare(request) if isinstance(request, RunRequest) else request)


def attach(address: StationAddress) -> StationClient:
    """Join a running station as a watcher. Send ``take-control`` to ask for control."""
    return StationClient(address)


def simulation_options(
    rig: Rig, speed: float | None, seed: int | None, faults: tuple[str, ...]
) -> dict[str, Any]:
    """The speed, seed and faults of a launch; refused on a real rig."""
    given = {"--speed": speed is not None, "--seed": seed is not None, "--fault": bool(faults)}
    for option in (option for option in given if given[option] and not rig.simulated):
        raise refusal(Message("option-needs-simulator", option=option), Place(rig.file))
    return {
        "speed": speed or 1.0,
        "seed": random.randrange(1_000_000) if seed is None else seed,
        "faults": tuple(map(_parse_fault, faults)),
    }


def parse_speed(text: str | None) -> float | None:
    """A factor on real time; ``max`` is infinity."""
    if text is None:
        return None
    speed = math.inf if text.strip().lower() == "max" else parse_number(text)
    if speed is None or speed < 0.01:
        raise refusal(Message("speed-unreadable", text=text))
    return speed


def new_record_path(name: str) -> Path:
    """A name that no file has yet, in the user's folder of records."""
    plain = re.sub(r"[^\w.-]+", "-", name).strip("-.")[:60] or "test"
    stem = f"{datetime.now():%Y-%m-%d_%H%M%S}_{plain}"
    path, number = records_folder() / f"{stem}{SUFFIX}", 1
    while path.exists():
        number += 1
        path = path.with_name(f"{stem}-{number}{SUFFIX}")
    return path


def _parse_fault(text: str) -> tuple[str, float]:
    name, _, when = text.partition("@")
    seconds = parse_number(when.removesuffix("s"))
    if name not in FAULTS or seconds is None or seconds < 0:
        raise refusal(Message("fault-unreadable", text=text, known=list(FAULTS)))
    return name, seconds
