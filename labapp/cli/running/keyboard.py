"""Reading a person's answer from standard input."""

import os
import sys
from contextlib import suppress

_YES = ("y", "yes", "ｙ", "はい")


def has_terminal() -> bool:
    """Whether a person can type an answer: not so through a pipe, or in a background job."""
    try:
        if not (sys.stdin and sys.stdin.isatty()):
            return False
    except (OSError, ValueError):
        return False
    if sys.platform != "win32":
        with suppress(OSError):  # raised by a terminal that has no job control
            return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
    return True


def discard_typed_keys() -> None:
    """Drop what was typed before a question, so that an old "y" cannot move the rig."""
    if not has_terminal():
        return
    with suppress(OSError, ValueError):
        if sys.platform == "win32":
            import msvcrt

            while msvcrt.kbhit():
                msvcrt.getwch()
        else:
            import termios

            with suppress(termios.error):
                termios.tcflush(sys.stdin, termios.TCIFLUSH)


def read_yes() -> bool:
    """Wait for a line. Anything but a yes is a no, and so is the end of the input."""
    try:
        return bool(sys.stdin) and sys.stdin.readline().strip().lower() in _YES
    except (OSError, ValueError):
        return False
