"""File locks that allow one station for each real device and each record.

A lock is released when its process ends, however it ends.

The locks hold between all accounts of a PC. Each is an empty file in a folder that they share,
and is opened only for reading, which is all that Windows lets one account do with another's file.
"""

import hashlib
import os
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

from filelock import lock_descriptor, unlock_descriptor

from labapp.domain.input_errors import InputError, Place, refusal
from labapp.domain.rig import FOLLOW_FILE, Device, Rig
from labapp.files.rig.devices import inputs_of
from labapp.wording import Message

_RETRY = 0.05  # s between tries at a lock that is held


@contextmanager
def lock_rig(rig: Rig) -> Iterator[None]:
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
    if device.driver == FOLLOW_FILE:
        return set()  # any number of stations may read one file
    if port := device.settings.get("port"):
        return {str(port), *_other_names(str(port))}
    terminals = [*inputs_of(rig, device.name), *map(str, device.settings.values())]
    terminals += [each.line for lines in rig.handshake.on(device.name) for each in lines]
    boards = {terminal.strip("/ ").partition("/")[0] for terminal in terminals if "/" in terminal}
    unplaced = set() if device.driver == "manual" else {device.driver}
    return {f"{device.driver} {board}" for board in boards} or unplaced


def _other_names(port: str) -> set[str]:
    """What a port's name stands for: a host's addresses, or the serial port behind a link."""
    if "://" not in port:
        windows = sys.platform == "win32"
        return {port.removeprefix("\\\\.\\") if windows else os.path.realpath(port)}
    try:
        parts = urlsplit(port)
        found = socket.getaddrinfo(parts.hostname or "", parts.port, type=socket.SOCK_STREAM)
    except (OSError, ValueError):
        return set()  # opening the device says what is wrong
    hosts = {str(address[0]).removeprefix("::ffff:") for *_, address in found}
    return {f"socket://{f'[{host}]' if ':' in host else host}:{parts.port}" for host in hosts}


@contextmanager
def lock_record(
    path: Path, patience: float = 0.0, refused: Message | None = None
) -> Iterator[None]:
    """Lock a record against a second writer, waiting ``patience`` seconds for one to finish."""
    in_use = refusal(refused or Message("record-in-use"), Place(str(path)))
    with _holding(_record_name(path), in_use, patience):
        yield


def is_being_written(path: Path) -> bool:
    """Whether a living station holds this record."""
    try:
        with _locked(_lock_file(_record_name(path)), 0.0) as free:
            return not free
    except OSError:
        return False  # no station has ever made its lock file


def lock_folder() -> Path:
    """The folder of the lock files. It is not the temporary folder, which can be per account."""
    if sys.platform == "win32":
        return Path(os.environ.get("PROGRAMDATA", "C:/ProgramData"), "labapp", "locks")
    return Path("/tmp")


def _record_name(path: Path) -> str:
    return f"record {os.path.normcase(path.resolve())}"


def _lock_file(name: str) -> Path:
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:24]
    return lock_folder() / f"labapp-{digest}.lock"


@contextmanager
def _holding(name: str, in_use: InputError, patience: float) -> Iterator[None]:
    file = _lock_file(name)
    with ExitStack() as held:
        try:
            _create(file)
            free = held.enter_context(_locked(file, patience))
        except OSError as error:
            unusable = Message("lock-unusable", reason=error.strerror or str(error))
            raise refusal(unusable, Place(str(file))) from None
        if not free:
            raise in_use
        yield


def _create(file: Path) -> None:
    """Make a lock file that every account can open, unless it is there already."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError):
        file.touch(exist_ok=False)
        file.chmod(0o666)  # whatever this account's umask is
    with suppress(PermissionError):
        os.utime(file)  # systems clear old files out of /tmp


@contextmanager
def _locked(file: Path, patience: float) -> Iterator[bool]:
    """Gives whether the lock was won within ``patience`` seconds."""
    deadline = time.monotonic() + patience
    with file.open("rb") as stream:
        while not (won := lock_descriptor(stream.fileno(), blocking=False)):
            if time.monotonic() >= deadline:
                break
            time.sleep(_RETRY)
        try:
            yield won
        finally:
            if won:
                unlock_descriptor(stream.fileno())
