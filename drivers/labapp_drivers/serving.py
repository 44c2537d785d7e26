"""Puts an emulator on a loopback port or a pseudo-terminal, served by a thread."""

import os
import select
import socket
import sys
import threading
import time
from abc import ABC, abstractmethod
from contextlib import suppress
from typing import Self

from labapp_drivers.interfaces import DeviceError, Emulator, Talker

STREAM_INTERVAL = 0.02  # s of wall time between the frames of a Talker
_CHUNK = 65536


class Served(ABC):
    """An emulator in service. ``address`` goes into the device's ``port`` setting."""

    address: str

    def __init__(self, emulator: Emulator) -> None:
        self._emulator = emulator
        self._running: tuple[threading.Thread, socket.socket] | None = None

    def plug(self) -> None:
        """Put the cable back. A pseudo-terminal may come back under another ``address``."""
        if self._running is None:
            self._connect()
            bell, ringer = socket.socketpair()
            thread = threading.Thread(target=self._run, args=(bell,), name="emulator", daemon=True)
            self._running = thread, ringer
            thread.start()

    def unplug(self) -> None:
        """Pull the cable: the connection breaks, and none can be made."""
        if self._running:
            (thread, ringer), self._running = self._running, None
            ringer.close()
            thread.join()

    def close(self) -> None:
        """Stop for good."""
        self.unplug()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _run(self, bell: socket.socket) -> None:
        talker = self._emulator if isinstance(self._emulator, Talker) else None
        due = time.monotonic()
        try:
            while True:
                wait = max(due - time.monotonic(), 0.0) if talker else None
                ready = select.select([bell.fileno(), *self._watched()], [], [], wait)[0]
                if bell.fileno() in ready:
                    return
                if ready and (sent := self._take(ready)):
                    self._give(self._emulator.receive(sent))
                if talker and time.monotonic() >= due:
                    due = time.monotonic() + STREAM_INTERVAL
                    self._give(talker.unasked())
        finally:
            bell.close()
            self._disconnect()

    @abstractmethod
    def _connect(self) -> None: ...

    @abstractmethod
    def _disconnect(self) -> None: ...

    @abstractmethod
    def _watched(self) -> list[int]: ...

    @abstractmethod
    def _take(self, ready: list[int]) -> bytes: ...

    @abstractmethod
    def _give(self, data: bytes) -> None:
        """Send what fits. Like a real device, it never waits for a PC that does not read."""


class _OnSocket(Served):
    """One client at a time, like a serial port; a second one is turned away."""

    def __init__(self, emulator: Emulator) -> None:
        super().__init__(emulator)
        self._client: socket.socket | None = None
        self._number = 0
        self._bind()
        self.address = f"socket://127.0.0.1:{self._number}"

    def close(self) -> None:
        super().close()
        self._listener.close()

    def _bind(self) -> None:
        self._listener = socket.socket()
        if os.name == "posix":
            self._listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._listener.bind(("127.0.0.1", self._number))
        self._listener.setblocking(False)
        self._number = self._listener.getsockname()[1]

    def _connect(self) -> None:
        self._listener.listen()

    def _disconnect(self) -> None:
        self._drop()
        self._listener.close()
        with suppress(OSError):
            self._bind()  # bound but not listening: refuses clients, and keeps the number

    def _drop(self) -> None:
        if self._client:
            self._client.close()
        self._client = None

    def _watched(self) -> list[int]:
        return [each.fileno() for each in (self._listener, self._client) if each]

    def _take(self, ready: list[int]) -> bytes:
        if self._client and self._client.fileno() in ready:
            with suppress(OSError):
                if sent := self._client.recv(_CHUNK):
                    return sent
            self._drop()
            return b""
        with suppress(OSError):
            client = self._listener.accept()[0]
            if self._client:
                client.close()
            else:
                self._client = client
                client.setblocking(False)
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return b""

    def _give(self, data: bytes) -> None:
        if data and self._client:
            with suppress(OSError):
                self._client.send(data)


class _OnTerminal(Served):
    _near: int
    _far: int

    def _connect(self) -> None:
        if sys.platform == "win32":
            raise DeviceError("device-no-pty")
        import tty

        # The far end is kept open too, or this end would fail whenever the driver closes.
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        self.address = os.ttyname(self._far)

    def _disconnect(self) -> None:
        os.close(self._near)
        os.close(self._far)

    def _watched(self) -> list[int]:
        return [self._near]

    def _take(self, ready: list[int]) -> bytes:
        with suppress(BlockingIOError):
            return os.read(self._near, _CHUNK)
        return b""

    def _give(self, data: bytes) -> None:
        if data:
            with suppress(BlockingIOError):
                os.write(self._near, data)


def serve(emulator: Emulator, pty: bool = False) -> Served:
    """Serve it on a free port of 127.0.0.1, or on a pseudo-terminal (not on Windows)."""
    served = _OnTerminal(emulator) if pty else _OnSocket(emulator)
    served.plug()
    return served
