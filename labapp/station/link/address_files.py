"""A file with the address and key of each running station, by which clients find it.

Only the user can read it.
"""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from labapp.files.folders import private_opener, state_folder


@dataclass(frozen=True)
class StationAddress:
    """A station's port on 127.0.0.1, its key in hexadecimal, and the record that it writes."""

    port: int
    key: str
    pid: int
    record: str

    @contextmanager
    def posted(self) -> Iterator[None]:
        """Publish the address file, under a lock that ends with this process.

        The lock is the note's own, so the station is found whatever happens to its record.
        """
        path = _folder() / f"{self.pid}-{self.port}.json"
        try:
            with lock_of(path):
                with open(path, "w", encoding="utf-8", opener=private_opener) as file:
                    json.dump(vars(self), file)
                yield
        finally:
            _remove(path)

    def writes(self, record: Path) -> bool:
        """Whether this is the station's record, by any spelling of its path or any link to it."""
        with suppress(OSError, ValueError):
            return record.samefile(self.record)
        return _resolved(record) == _resolved(self.record)


def running_stations() -> list[StationAddress]:
    """This user's running stations, newest first. The files of dead ones are removed."""
    alive = []
    for path in sorted(_folder().glob("*.json"), key=_age):
        with suppress(OSError, ValueError, TypeError):
            if is_locked(path):
                alive.append(StationAddress(**json.loads(path.read_text(encoding="utf-8"))))
            else:
                _remove(path)
    return alive


def lock_of(note: Path) -> FileLock:
    """The lock that a process holds on its own file for as long as it lives."""
    return FileLock(note.with_suffix(".lock"), thread_local=False)


def is_locked(note: Path) -> bool:
    """Whether the process that wrote this file still lives."""
    try:
        with lock_of(note).acquire(timeout=0):
            return False
    except Timeout:
        return True


def _remove(note: Path) -> None:
    for path in (note, note.with_suffix(".lock")):
        with suppress(OSError):
            path.unlink()


def _resolved(path: Path | str) -> str:
    return os.path.normcase(os.path.realpath(path))


def _age(path: Path) -> float:
    with suppress(OSError):
        return -path.stat().st_mtime
    return 0.0


def _folder() -> Path:
    folder = state_folder() / "stations"
    folder.mkdir(exist_ok=True, mode=0o700)
    return folder
