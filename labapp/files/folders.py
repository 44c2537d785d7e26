"""Where labapp keeps its own files. ``LABAPP_HOME`` moves them all into one folder."""

import os
from pathlib import Path

import platformdirs


def state_folder() -> Path:
    """For settings, logs and the notes of running stations; readable by the user alone."""
    folder = Path(os.environ.get("LABAPP_HOME") or platformdirs.user_state_dir("labapp", False))
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    return folder


def records_folder() -> Path:
    """Where records go unless the user chooses another place. It may not exist yet."""
    if home := os.environ.get("LABAPP_HOME"):
        return Path(home) / "records"
    return Path(platformdirs.user_documents_dir()) / "labapp"
