"""One station for each real device and each record, by locks that die with their process."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from labapp.domain.faults import InputError, Place, refusal
from labapp.domain.rig import Device, Rig
from labapp.files.rig_devices import inputs_of
from labapp.wording import Message


@contextmanager
def hold_rig(rig: Rig) -> Iterator[None]:
    """Lock each device by where it is plugged in, so that a copied rig file is caught too."""
    with ExitStack() as held:
        places: dict[str, str] = {}
        for device in rig.devices:
            places |= {place.lower(): device.name for place in _places(rig, device)}
        for place, name in places.items():
            in_use = refusal(Message("rig-in-use", device=name), Place(rig.file))
            held.enter_context(_holding(f"device {place}", in_use, 0.0))
        yield


def _places(rig: Rig, device: Device) -> set[str]:
    """Its port; for a DAQ that has none, the boards in its terminals' names, such as Dev1/ai0."""
    if port := device.settings.get("port"):
        return {str(port)}
    terminals = [*inputs_of(rig, device.name), *map(str, device.settings.values())]
    boards = {terminal.strip("/ ").partition("/")[0] for terminal in terminals if "/" in terminal}
    unplaced = set() if device.driver == "manual" else {device.driver}
    return {f"{device.driver} {board}" for board in boards} or unplaced


@contextmanager
def hold_record(path: Path, patience: float = 0.0) -> Iterator[None]:
    """Lock a record against a second writer, waiting ``patience`` seconds for one to finish."""
    in_use = refusal(Message("record-in-use"), Place(str(path)))
    with _holding(f"record {os.path.normcase(path.resolve())}", in_use, patience):
        yield


def is_being_written(path: Path) -> bool:
    """Whether a living station holds this record."""
    try:
        with hold_record(path):
            return False
    except InputError:
        return True


@contextmanager
def _holding(name: str, in_use: InputError, patience: float) -> Iterator[None]:
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:24]
    lock = FileLock(Path(tempfile.gettempdir()) / f"labapp-{digest}.lock", thread_local=False)
    try:
        lock.acquire(timeout=patience)
    except (Timeout, PermissionError):
        raise in_use from None
    try:
        yield
    finally:
        lock.release()
