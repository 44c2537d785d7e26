"""Whether the record can go on being written."""

import shutil
import threading
from contextlib import suppress
from pathlib import Path

from labapp.files.record_writer import RecordWriter
from labapp.files.text import MEGABYTE
from labapp.wording import Message

_LOW, _LOW_CLEARED = 500 * MEGABYTE, 600 * MEGABYTE
LONGEST_BACKLOG = 64 * MEGABYTE
_EVERY = 5.0  # s


class DiskWatch:
    """Asks for the free space from a thread, since a network drive may take long to answer."""

    def __init__(self, record: Path, writer: RecordWriter) -> None:
        self.warning: Message | None = None
        self._folder, self._writer = record.resolve().parent, writer
        self._closing = threading.Event()
        self.look()
        self._thread = threading.Thread(target=self._run, name="disk", daemon=True)
        self._thread.start()

    def trouble(self) -> Message | None:
        """Why the test must hold."""
        if self._writer.error is not None:
            return Message("disk-refuses", reason=self._writer.error)
        return Message("disk-slow") if self._writer.backlog > LONGEST_BACKLOG else None

    def look(self) -> None:
        """Set or clear the warning of low space."""
        with suppress(OSError):
            free = shutil.disk_usage(self._folder).free
            if free < _LOW and self.warning is None:
                self.warning = Message("disk-low", megabytes=free / MEGABYTE)
            elif free > _LOW_CLEARED:
                self.warning = None

    def close(self) -> None:
        """Stop watching."""
        self._closing.set()

    def _run(self) -> None:
        while not self._closing.wait(_EVERY):
            self.look()
