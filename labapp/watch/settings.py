"""What the user asks of the services, and the file in which the window keeps that."""

import json
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path

from labapp.domain.input_errors import Place, refusal
from labapp.domain.quantities import normalised
from labapp.files.file_io import atomic_write
from labapp.files.folders import private_opener, state_folder
from labapp.wording import Message

THIS_PC, EVERY_NETWORK = "127.0.0.1", "0.0.0.0"
_FORMAT = 1
_LISTEN = re.compile(
    r"(?:(?:\[(?P<six>[\w:.%]+)\]|(?P<host>[\w.-]+)):)?(?P<port>\d{1,5})", re.ASCII
)


@dataclass(frozen=True)
class AwaySettings:
    """Both services are off unless asked for. ``urls`` are Apprise's, and hold secrets."""

    notify: bool = False
    urls: tuple[str, ...] = field(default=(), repr=False)
    watch: bool = False
    host: str = THIS_PC
    port: int = 8765


def parse_listen(text: str) -> tuple[str, int]:
    """The host and port of ``[HOST:]PORT``. With port 0, the system picks a free one."""
    found = _LISTEN.fullmatch(normalised(text))
    if found is None or int(found["port"]) > 65535:
        raise refusal(Message("watch-unreadable"))
    return found["six"] or found["host"] or THIS_PC, int(found["port"])


def saved_settings() -> AwaySettings:
    """The window's settings. A damaged file is refused, since people rely on what it turns on."""
    try:
        stored = json.loads(_file().read_bytes())
        if stored.pop("format") != _FORMAT:
            raise ValueError
        saved = AwaySettings(**{**stored, "urls": tuple(map(str, stored["urls"]))})
        return AwaySettings(saved.notify, saved.urls, saved.watch, str(saved.host), int(saved.port))
    except FileNotFoundError:
        return AwaySettings()
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        raise refusal(Message("away-settings-unreadable"), Place(str(_file()))) from None


def save_settings(settings: AwaySettings) -> None:
    """Keep the window's settings, in a file that only the user can read."""
    with (
        atomic_write(_file()) as scratch,
        open(scratch, "w", encoding="utf-8", opener=private_opener) as file,
    ):
        json.dump({"format": _FORMAT, **asdict(settings)}, file)


def _file() -> Path:
    return state_folder() / "away.json"
