"""The file through which a service tells any front end how it is doing. Only the user can read it.

The service adds a line of JSON for each change, and holds the file's lock while it lives.
"""

import hashlib
import json
import os
import secrets
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from labapp.files.folders import private_opener, state_folder
from labapp.station.link.address_files import is_locked
from labapp.wording import Message

Kind = Literal["page", "notifications"]
_KEPT = 3600.0  # s for which the files of a service that has ended stay
_writing = threading.Lock()


@dataclass(frozen=True)
class ServiceState:
    """What a service has said of itself.

    ``addresses`` are the page's, with its key. ``problems`` are those that stand now. A service
    is ``idle`` once its test is over, and then ``retrying`` if only failed notifications are left.
    It is ``finished`` if it has ended in good order, or has said why not.
    """

    ready: bool = False
    addresses: list[str] = field(default_factory=list, repr=False)
    problems: list[Message] = field(default_factory=list)
    idle: bool = False
    retrying: bool = False
    finished: bool = False


@dataclass(frozen=True)
class ServiceFile:
    """The file of one service."""

    path: Path

    @staticmethod
    def new(kind: Kind, record: Path | None) -> "ServiceFile":
        """A file for a service that is about to start. Those of long-ended ones are removed."""
        for old in _folder().glob("*.jsonl"):
            with suppress(OSError):
                if time.time() - old.stat().st_mtime > _KEPT and not is_locked(old):
                    for path in _folder().glob(f"{old.stem}.*"):
                        path.unlink()
        made = ServiceFile(_folder() / f"{kind}-{_digest(record)}-{secrets.token_hex(4)}.jsonl")
        made.update()
        return made

    @staticmethod
    def running(kind: Kind, record: Path | None = None) -> list["ServiceFile"]:
        """The files of the services of one kind that live: all, or those of one record."""
        paths = _folder().glob(f"{kind}-{_digest(record) if record else '*'}-*.jsonl")
        return [file for file in map(ServiceFile, paths) if file.alive and not file.stop_asked]

    @property
    def alive(self) -> bool:
        """Whether the service holds its lock."""
        return is_locked(self.path)

    @property
    def stop_asked(self) -> bool:
        """Whether a front end has told the service to end."""
        return self.path.with_suffix(".stop").exists()

    def ask_to_stop(self) -> None:
        """Tell the service to end. It does so within a moment."""
        with suppress(OSError):
            self.path.with_suffix(".stop").touch()

    def update(self, **changes: Any) -> None:
        """Change fields of the state. A full disk must not stop the service."""
        line = json.dumps(changes, default=Message.to_json) + "\n"
        with (
            _writing,
            suppress(OSError),
            open(self.path, "a", encoding="utf-8", opener=private_opener) as file,
        ):
            file.write(line)

    def read(self) -> ServiceState:
        """The state after the last whole line."""
        said: dict[str, Any] = {}
        with suppress(OSError, ValueError):
            for line in self.path.read_bytes().splitlines():
                said |= json.loads(line)
        problems = [Message.from_json(problem) for problem in said.pop("problems", ())]
        return ServiceState(**said, problems=problems)


def _digest(record: Path | None) -> str:
    name = os.path.normcase(os.path.realpath(record)) if record else ""
    return hashlib.sha256(os.fsencode(name)).hexdigest()[:12]


def _folder() -> Path:
    folder = state_folder() / "services"
    folder.mkdir(exist_ok=True, mode=0o700)
    return folder
