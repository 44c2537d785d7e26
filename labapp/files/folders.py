"""Where labapp keeps its own files. ``LABAPP_HOME`` moves them all into one folder."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path

import platformdirs


def state_folder() -> Path:
    """Return the folder for settings, logs and stations' addresses. Only the user can read it."""
    folder = Path(os.environ.get("LABAPP_HOME") or platformdirs.user_state_dir("labapp", False))
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    return folder


def private_opener(path: str, flags: int) -> int:
    """An ``opener`` for ``open``, which makes a file that only the user can read."""
    return os.open(path, flags, 0o600)


def window_log() -> Path:
    """Return the window's log. One older file of 1 MB is kept beside it."""
    return state_folder() / "window.log"


def records_folder() -> Path:
    """Return the default folder for records. It may not exist yet."""
    if home := os.environ.get("LABAPP_HOME"):
        return Path(home) / "records"
    return Path(platformdirs.user_documents_dir()) / "labapp"


def with_wildcards(names: Iterable[str | os.PathLike[str]]) -> list[str]:
    """Expand wildcards such as ``*.csv``, which a Windows shell leaves to the program."""
    found = []
    for name in map(str, names):
        is_pattern = "*" in name and not os.path.lexists(name)
        found += (is_pattern and sorted(glob.glob(name))) or [name]  # noqa: PTH207
    return found
