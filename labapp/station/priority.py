"""Asks the system for a higher priority and a fine timer, so that the control loop keeps time."""

import ctypes
import os
import sys
from contextlib import suppress

_ABOVE_NORMAL, _BELOW_NORMAL = 0x8000, 0x4000
_THIS_PROCESS = -1
_POWER_THROTTLING = 4
_SLOWER_CORES, _COARSER_TIMER = 0x1, 0x4


def raise_priority() -> None:
    """Ask for a higher priority.

    Windows allows this to any user; other systems only where the user has been given leave.
    """
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetPriorityClass(ctypes.c_void_p(_THIS_PROCESS), _ABOVE_NORMAL)
    else:
        with suppress(OSError):
            os.nice(-10)


def lower_priority() -> None:
    """Give way to the station. On Linux this holds for the threads that are started afterwards."""
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetPriorityClass(ctypes.c_void_p(_THIS_PROCESS), _BELOW_NORMAL)
    else:
        os.nice(10)


def ask_for_fine_timer() -> None:
    """Have Windows time this process's waits to 1 ms, in place of 15.6 ms, until it ends.

    Windows 11 may ignore that for a process with no visible window, unless it opts out.
    """
    if sys.platform == "win32":
        ctypes.windll.winmm.timeBeginPeriod(1)
        for saving in (_SLOWER_CORES, _SLOWER_CORES | _COARSER_TIMER):  # Windows 10 knows only one
            state = (ctypes.c_ulong * 3)(1, saving, 0)  # version, what is set, and to off
            ctypes.windll.kernel32.SetProcessInformation(
                ctypes.c_void_p(_THIS_PROCESS), _POWER_THROTTLING, state, ctypes.sizeof(state)
            )
