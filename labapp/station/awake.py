"""Keeping the PC from going to sleep in the middle of a test."""

import ctypes
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_CONTINUOUS, _SYSTEM_REQUIRED = 0x80000000, 0x00000001


@contextmanager
def kept_awake(wanted: bool = True) -> Iterator[None]:
    """Ask the system not to sleep. The request ends with this process, however that ends."""
    if sys.platform == "win32":
        if wanted:
            ctypes.windll.kernel32.SetThreadExecutionState(_CONTINUOUS | _SYSTEM_REQUIRED)
        yield
        return
    if sys.platform == "darwin":
        command = ["caffeinate", "-i", "-w", str(os.getpid())]
    else:  # cat ends when our end of its input closes
        command = ["systemd-inhibit", "--what=idle:sleep", "--who=labapp", "--why=Test", "cat"]
    if not wanted or shutil.which(command[0]) is None:
        yield
        return
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet) as keeper:
        try:
            yield
        finally:
            keeper.terminate()
