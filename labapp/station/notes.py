"""A note for each running station, readable by the user alone, by which clients find it."""

import json
import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from labapp.files.folders import state_folder
from labapp.station.locks import is_being_written


@dataclass(frozen=True)
class StationNote:
    """Where a station listens on 127.0.0.1, its key in hexadecimal, and what it writes."""

    port: int
    key: str
    pid: int
    record: str

    def post(self) -> Path:
        """Write the note, and return its path."""
        path = _folder() / f"{self.pid}.json"
        with open(path, "w", encoding="utf-8", opener=_private) as file:
            json.dump(vars(self), file)
        return path


def running_stations() -> list[StationNote]:
    """The stations of this user that are alive. Notes of dead ones are removed."""
    alive: dict[str, StationNote] = {}
    for path in sorted(_folder().glob("*.json"), key=_age):
        with suppress(OSError, ValueError, TypeError):
            note = StationNote(**json.loads(path.read_text(encoding="utf-8")))
            if note.record not in alive and is_being_written(Path(note.record)):
                alive[note.record] = note
            else:
                path.unlink()
    return list(alive.values())


def _age(path: Path) -> float:
    with suppress(OSError):
        return -path.stat().st_mtime
    return 0.0


def _private(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)


def _folder() -> Path:
    folder = state_folder() / "stations"
    folder.mkdir(exist_ok=True, mode=0o700)
    return folder
