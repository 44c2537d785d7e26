"""Finds the protocols, specimens, structures and rigs that come with labapp."""

import os
from pathlib import Path
from typing import Literal

from labapp.domain.input_errors import Place, refusal
from labapp.wording import Message

Bundle = Literal["protocol", "specimen", "structure", "rig"]


def bundled_path(*parts: str) -> Path:
    """Return a path under ``protocols`` or ``resources``, in the package or the checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_bundled"
    return (installed if installed.is_dir() else package.parent).joinpath(*parts)


def bundled(kind: Bundle) -> dict[str, Path]:
    """Return the paths of the bundled files of one kind, by name."""
    parts = ["protocols"] if kind == "protocol" else ["resources", f"{kind}s"]
    return dict(sorted((path.stem, path) for path in bundled_path(*parts).glob("*.yaml")))


def locate(kind: Bundle, name: str | os.PathLike[str], beside: Path | None = None) -> Path:
    """Find the file for a path (relative to the folder ``beside``) or for a bundled name."""
    from labapp.files.file_io import referenced_path  # not needed to start the window

    path = Path(name) if beside is None else referenced_path(beside, os.fspath(name))
    if os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises for a name that is too long
        return path
    known = bundled(kind)
    if str(name) in known:
        return known[str(name)]
    if os.path.exists(path):  # noqa: PTH110 - as above
        return path  # a folder or a device, which its reader refuses as such
    if path.suffix.lower() in (".yaml", ".yml") or len(Path(name).parts) > 1:
        place = None if beside else Place(str(path))
        raise refusal(
            Message("reference-missing", file=str(path)) if beside else Message("file-missing"),
            place,
        )
    raise refusal(Message("name-unknown", name=str(name), bundled=list(known)))
