"""What the process of every service does as it starts and as it ends."""

import json
import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from labapp.domain.input_errors import InputError
from labapp.files.languages import use_language
from labapp.station.link.address_files import lock_of
from labapp.station.link.client import station_log
from labapp.watch.service_file import ServiceFile


def run_service(serve: Callable[..., None]) -> NoReturn:
    """Read the settings on standard input, and call ``serve`` with the service's file and them.

    The process then ends at once, whatever thread still waits for a server.
    """
    use_language()
    settings: dict[str, Any] = json.loads(sys.stdin.buffer.readline())
    file = ServiceFile(Path(settings.pop("file")))
    with lock_of(file.path):
        try:
            serve(file, **settings)
            file.update(addresses=[], finished=True)
        except InputError as error:
            file.update(problems=[fault.message for fault in error.faults], finished=True)
        except Exception as error:
            log_failure(error)
    os._exit(0)


def station_is_up() -> bool:
    """Wait for the starter to say so. False if it gives up, or ends."""
    return bool(sys.stdin.buffer.readline())


def log_failure(error: BaseException) -> None:
    """Log where an unexpected error came from. Its text is left out: it may hold a secret."""
    with suppress(OSError), station_log().open("a", encoding="utf-8") as log:
        log.writelines([*traceback.format_tb(error.__traceback__), f"{type(error).__name__}\n"])
