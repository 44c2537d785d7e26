"""Reads a part of a file that another program writes, without getting in that program's way."""

import os
import sys
from pathlib import Path
from typing import BinaryIO


def read_part(path: Path, start: int, size: int) -> bytes:
    """Open the file, read up to ``size`` bytes from ``start``, and close it again at once."""
    with _opened(path) as stream:
        stream.seek(start)
        return stream.read(size)


def _opened(path: Path) -> BinaryIO:
    """On Windows, Python's own ``open`` would keep the logger from renaming or deleting it."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt
        from ctypes import wintypes

        generic_read, share_read_write_delete, open_existing = 0x80000000, 7, 3
        create = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
        word, pointer = wintypes.DWORD, wintypes.HANDLE
        create.argtypes = [wintypes.LPCWSTR, word, word, pointer, word, word, pointer]
        create.restype = pointer
        name = os.fspath(path)
        handle = create(name, generic_read, share_read_write_delete, None, open_existing, 0, None)
        if handle == pointer(-1).value:
            raise ctypes.WinError(ctypes.get_last_error())
        return os.fdopen(msvcrt.open_osfhandle(handle, os.O_RDONLY), "rb")
    else:  # noqa: RET505 - mypy skips only a branch, on the platform where it cannot run
        return path.open("rb")
