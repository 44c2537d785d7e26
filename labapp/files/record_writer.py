"""Appending to a record from a thread of its own, so that a slow disk cannot stall control."""

import os
import threading
import time
from collections import deque
from pathlib import Path
from typing import BinaryIO

from labapp.domain.dataset import RecordHeader
from labapp.domain.faults import Place, refusal
from labapp.files import record_blocks as blocks
from labapp.files.record_values import header_to_json
from labapp.files.text import unwritable
from labapp.wording import Message

_WRITE_EVERY = 0.05  # s of wall time
_SYNC_EVERY = 0.4


class RecordWriter:
    """Queues blocks and writes them in order.

    Nothing is dropped: what the disk refuses stays queued and is tried again. ``error`` and
    ``backlog`` tell the station when to hold the rig, which bounds the queue's growth.
    """

    def __init__(self, file: BinaryIO) -> None:
        self.error: str | None = None
        self._file = file
        self._queue: deque[bytes] = deque()
        self._queued = self._written = 0
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="record", daemon=True)
        self._thread.start()

    @staticmethod
    def create(path: Path, header: RecordHeader) -> "RecordWriter":
        """A new record. The header goes in twice, since every sample is useless without it."""
        writer = RecordWriter(_opened(path, "xb"))
        writer.append(
            blocks.FIRST_LINE + 2 * blocks.json_block(blocks.HEADER, header_to_json(header))
        )
        return writer

    @staticmethod
    def reopen(path: Path) -> "RecordWriter":
        """Go on at the end of a record."""
        return RecordWriter(_opened(path, "ab"))

    @property
    def backlog(self) -> int:
        """Bytes that wait for the disk."""
        return self._queued - self._written

    def append(self, block: bytes) -> None:
        """Queue a block; never waits."""
        self._queued += len(block)
        self._queue.append(block)

    def close(self) -> None:
        """Write what is left and shut the file. ``backlog`` is then what the disk refused."""
        self._closing.set()
        self._thread.join()

    def _run(self) -> None:
        synced = time.monotonic()
        with self._file:
            while True:
                closing = self._closing.wait(_WRITE_EVERY)
                try:
                    self._write_queue()
                    if closing or time.monotonic() - synced >= _SYNC_EVERY:
                        synced = time.monotonic()
                        os.fsync(self._file.fileno())
                        self.error = None
                except OSError as error:
                    self.error = error.strerror or str(error)
                if closing:
                    return

    def _write_queue(self) -> None:
        count = 1 if self.error else len(self._queue)
        while self._queue and count:
            data = b"".join(self._queue.popleft() for _ in range(count))
            try:
                while data:
                    written = self._file.write(data)
                    self._written += written
                    data = data[written:]
            finally:
                if data:
                    self._queue.appendleft(data)
            count = len(self._queue) if self.error else 0


def _opened(path: Path, mode: str) -> BinaryIO:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(path, error) from None
    try:
        return path.open("xb", buffering=0) if mode == "xb" else path.open("ab", buffering=0)
    except FileExistsError:
        raise refusal(Message("record-exists"), Place(str(path))) from None
    except OSError as error:
        raise unwritable(path, error) from None
