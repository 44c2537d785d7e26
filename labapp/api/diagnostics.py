"""One zip file of versions, logs and the rig file, for a user to send with a question."""

import platform
import re
import sys
import time
import zipfile
from collections.abc import Iterator
from importlib.metadata import distributions
from pathlib import Path

from labapp.domain.input_errors import InputError
from labapp.domain.rig import Rig
from labapp.files.bundled import locate
from labapp.files.file_io import atomic_write, read_bytes, read_text
from labapp.files.folders import state_folder
from labapp.files.rig.devices import device_message, installed_drivers
from labapp.version import __version__
from labapp_drivers.registry import broken_plugins

_LOGS = ("window.log", "window.log.1", "station.log")
_LARGEST_FILE = 50_000_000  # bytes
_SECRETS = (
    # the value of a setting named like a secret: the rest of its line, and any deeper lines
    r"(?im)^(?P<kept>(?P<indent>[ \t]*)[^\n]*?"
    r"(?:keys?|tokens?|secrets?|pass(?:word|wd|code|phrase)?|pwd|credentials?|webhook)"
    r"['\"]?[ \t]*[:=]).*(?:\n(?P=indent)[ \t]+\S.*)*",
    r"(?P<kept>://)[^\s/]+(?=@)",  # a user and a password in an address
    r"(?P<kept>https?://[^\s/?]+[/?])[^\s'\"]+",  # a web address often holds its own key
    r"(?P<kept>\b)[0-9a-fA-F]{32,}\b",  # a station's key, or a client's token
)


def save_diagnostics(file: Path, rig: Rig | str) -> None:
    """Write the file. ``rig`` may be a path or a bundled name. Keys and passwords are taken out."""
    texts = {"about.txt": "\n".join(_versions()) + "\n"}
    wanted = [log for log in _LOGS if (state_folder() / log).exists()]
    for name in [*wanted, "rig.yaml"] if rig else wanted:
        try:
            texts[name] = _log(name) if name in _LOGS else _rig_text(rig)
        except InputError as error:
            texts["about.txt"] += f"\n{name} is left out: {error}\n"
    with (
        atomic_write(file) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for name, text in texts.items():
            archive.writestr(name, without_secrets(text))


def without_secrets(text: str) -> str:
    """The text, with a mark in place of whatever looks like a key or a password."""
    for pattern in _SECRETS:
        text = re.sub(pattern, r"\g<kept>[removed]", text)
    return text


def _log(name: str) -> str:
    return read_bytes(state_folder() / name, _LARGEST_FILE).decode(errors="replace")


def _rig_text(rig: Rig | str) -> str:
    return rig.stored_text if isinstance(rig, Rig) else read_text(locate("rig", rig), _LARGEST_FILE)


def _versions() -> Iterator[str]:
    yield f"labapp {__version__}"
    yield f"Saved {time.strftime('%Y-%m-%d %H:%M:%S %z')}"
    yield f"System {platform.platform()}"
    yield f"Python {sys.version} at {sys.executable}"
    yield "\nDrivers: " + ", ".join(sorted(installed_drivers()))
    yield from (f"Not loaded: {device_message(error, '')}" for error in broken_plugins())
    yield "\nLibraries:"
    yield from sorted({f"{one.name} {one.version}" for one in distributions()}, key=str.lower)
