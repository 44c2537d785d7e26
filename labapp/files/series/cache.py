"""Keeps analysed results between runs, in the user's own folder.

An entry's name is a hash of everything that it was computed from: the content of the files, the
settings and the program itself. So an entry is never out of date; it only stops being asked for.
Any entry may be lost or damaged, and the folder may be read-only.

The entries are pickles. That is safe only because they lie in a folder that no one else can write
to, and never beside a series, which may come from another person.
"""

import hashlib
import os
import pickle
import sys
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from xxhash import xxh3_128

from labapp.files.file_io import MEGABYTE, check_file, unreadable
from labapp.files.folders import state_folder
from labapp.version import __version__

LARGEST = 500 * MEGABYTE
_CHECK_BYTES = 16


def content_hash(path: Path) -> str:
    """A hash of the whole file. Its size and date would miss an edit that keeps them."""
    check_file(path, sys.maxsize)
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, xxh3_128).hexdigest()
    except OSError as error:
        raise unreadable(path, error) from None


def key_of(*parts: object) -> str:
    """The name of the entry that this program computes from these parts, by their ``repr``."""
    return xxh3_128(ascii((program_hash(), parts)).encode()).hexdigest()


@cache
def program_hash() -> str:
    """A hash of labapp's source, and of the names of the installed packages with their versions."""
    digest = xxh3_128(f"{__version__} {sys.version}".encode())
    for source in sorted(Path(__file__).parents[2].rglob("*.py")):
        digest.update(source.read_bytes())
    packages = Path(np.__file__).parents[1].glob("*.dist-info")
    digest.update(ascii(sorted(package.name for package in packages)).encode())
    return digest.hexdigest()


def fetch(key: str) -> Any:
    """The value that was stored under this key; None if it is absent or damaged."""
    try:
        stored = (_folder() / key).read_bytes()
    except OSError:
        return None
    check, content = stored[:_CHECK_BYTES], stored[_CHECK_BYTES:]
    return pickle.loads(content) if check == _check(key, content) else None


def store(key: str, value: object) -> None:
    """Store a value, if the folder takes it."""
    content = pickle.dumps(value)
    with suppress(OSError):
        _folder().mkdir(exist_ok=True, mode=0o700)
        scratch = _folder() / f"{key}.{os.getpid()}.{threading.get_ident()}"
        scratch.write_bytes(_check(key, content) + content)
        scratch.replace(_folder() / key)


def prune() -> None:
    """Delete the oldest entries, until the rest are no larger than ``LARGEST`` together."""
    with suppress(OSError), os.scandir(_folder()) as entries:
        total = 0
        for entry in sorted(entries, key=lambda entry: -entry.stat().st_mtime):
            if (total := total + entry.stat().st_size) > LARGEST:
                Path(entry).unlink()


def _check(key: str, content: bytes) -> bytes:
    digest = xxh3_128(key.encode())
    digest.update(content)
    return digest.digest()


def _folder() -> Path:
    return state_folder() / "cache"
