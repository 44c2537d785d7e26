"""Talks with one OpenSees element, in a thread of its own, so that the control loop never waits."""

import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from select import select

import numpy as np

from labapp.control.engine_io import Input, StationFault
from labapp.control.hybrid.exchange import AnalysisEnded, TargetRequested
from labapp.domain.earthquake.hybrid import Serving
from labapp.station.hybrid import wire
from labapp.station.hybrid.wire import Opening
from labapp.wording import Message

_LOOK_UP = 0.1  # s between two looks at whether the step has ended
_LONGEST_SEND = 3.0  # s that a client may take to accept a reply
_LONGEST_QUIET = 600.0  # s for which a client that is being turned away may think
_LONGEST_FAREWELL = 60.0  # s for which it is then answered
_CHUNK = 65_536  # bytes
_USUAL_SHARES = {1: (1.0,), 2: (-1.0, 1.0)}


class _Ended(Exception):
    """The analysis is over; with a ``cause``, before its time."""

    def __init__(self, cause: Message | None = None) -> None:
        self.cause = cause


def _is_a_step_late(trial: TargetRequested, last: TargetRequested) -> bool:
    """Whether a moving model asks for the force where its ``last`` time step ended.

    An implicit method does so when it may not iterate. It takes each step as elastic, which damps
    a yielding specimen's response.
    """
    return trial.deformation == last.deformation and trial.time > last.time and last.velocity != 0


class Conversation:
    """Passes one client's targets to ``tell``, and its ``answer`` back.

    The protocol has no way to say no, and a closed socket leaves OpenSees waiting for ever. So once
    the conversation is over, every request is answered with NaN until the client leaves. The
    thread may thus keep the station's process after its test, its rig and its record are closed.
    """

    def __init__(
        self,
        connection: socket.socket,
        serving: Serving,
        stiffness: float,
        tell: Callable[[Input], None],
    ) -> None:
        self._connection, self._serving, self._tell = connection, serving, tell
        self._stiffness = stiffness * serving.length / serving.force
        self._answers: SimpleQueue[float | None] = SimpleQueue()
        self._over = threading.Event()
        self._received = bytearray()
        self._unanswered = 0  # bytes of the reply that the client waits for
        self.thread = threading.Thread(target=self._run, name="labapp-opensees")

    def answer(self, force: float) -> None:
        """Give the force (kN) at the last target."""
        self._answers.put(force)

    def turn_away(self) -> None:
        """End the conversation. This does not wait."""
        self._over.set()
        self._answers.put(None)

    def _run(self) -> None:
        with self._connection:
            try:
                self._connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._serve(self._open())
            except _Ended as ended:
                self._end(ended.cause)
            except OSError:
                self._end(Message("hybrid-disconnected"))
            with suppress(OSError):
                self._answer_with_nan()

    def _end(self, cause: Message | None) -> None:
        if not self._over.is_set():
            self._over.set()
            self._tell(AnalysisEnded(cause))

    def _open(self) -> Opening:
        opening = wire.parse_opening(self._read(wire.OPENING.size))
        if opening is None:
            raise _Ended(Message("hybrid-opening-wrong"))
        if opening.size > wire.LONGEST_MESSAGE:
            raise _Ended(Message("hybrid-size-huge", size=opening.size, most=wire.LONGEST_MESSAGE))
        return opening

    def _serve(self, opening: Opening) -> None:
        serving, count = self._serving, opening.freedoms
        shares = np.array(serving.shares or _USUAL_SHARES.get(count, ()))
        if len(shares) != count:
            raise _Ended(Message("hybrid-freedoms", count=count))
        trial = done = TargetRequested(0.0, 0.0, 0.0, 0.0)
        force, tried, measured, implicit = 0.0, False, False, False
        unmeasured: TargetRequested | None = None  # where a step ended without asking for its force
        while True:
            values = self._request(opening)
            command = values[0]
            if self._over.is_set() or command == wire.END:
                raise _Ended
            if command == wire.SET_TRIAL:
                trial, tried = self._trial(values[1 : 3 * count + 2], shares), True
            elif command == wire.COMMIT:
                tried = measured = False
                unmeasured = trial if implicit and trial.deformation != done.deformation else None
            elif command == wire.GET_FORCE:
                if unmeasured is not None and _is_a_step_late(trial, unmeasured):
                    raise _Ended(Message("hybrid-implicit"))
                if trial.deformation != done.deformation:
                    if measured:
                        raise _Ended(Message("hybrid-iterating"))
                    force, done = self._measure(trial), trial
                # A recorder asks again after the commit, and for the state at the start.
                measured |= tried and (done.deformation, done.time) != (0, 0)
                self._reply(opening.reply(force * shares))
            elif command in (wire.GET_INITIAL, wire.GET_TANGENT):
                implicit |= command == wire.GET_TANGENT
                self._reply(opening.reply(self._stiffness * np.outer(shares, shares)))
            elif command in wire.GET_ZEROS:
                self._reply(opening.reply(()))
            else:
                raise _Ended(Message("hybrid-command-unknown", number=f"{command:g}"))

    def _trial(self, values: np.ndarray, shares: np.ndarray) -> TargetRequested:
        with np.errstate(all="ignore"):
            motion = values[:-1].reshape(3, -1) @ shares * self._serving.length
        if not (np.isfinite(motion).all() and np.isfinite(values[-1])):
            raise _Ended(Message("hybrid-target-not-number"))
        deformation, velocity, acceleration = motion.tolist()
        return TargetRequested(deformation, velocity, acceleration, float(values[-1]))

    def _measure(self, trial: TargetRequested) -> float:
        """Wait for the rig, for however long a hold lasts. A client that leaves is noticed."""
        self._tell(trial)
        while True:
            try:
                force = self._answers.get(timeout=_LOOK_UP)
            except Empty:
                if (
                    len(self._received) < 8 * wire.LONGEST_MESSAGE
                    and select([self._connection], [], [], 0)[0]
                ):
                    self._receive()
            else:
                if force is None:
                    raise _Ended
                return force / self._serving.force

    def _answer_with_nan(self) -> None:
        """Send a byte of NaN for each byte that comes, which needs no knowledge of the messages."""
        link, until = self._connection, time.monotonic() + _LONGEST_QUIET
        owed = self._unanswered + len(self._received)
        link.setblocking(False)
        while (left := until - time.monotonic()) > 0:
            wire.acknowledge_at_once(link)
            readable, writable, _failed = select([link], [link] if owed else [], [], left)
            if writable:
                owed -= link.send(wire.NAN_BYTE * min(owed, _CHUNK))
            if readable and (data := link.recv(_CHUNK)):
                owed, until = owed + len(data), min(until, time.monotonic() + _LONGEST_FAREWELL)
            elif readable or not writable:
                return

    def _request(self, opening: Opening) -> np.ndarray:
        message = self._read(8 * opening.size)
        values = np.frombuffer(message, np.float64)
        self._unanswered = len(message) if values[0] in wire.ANSWERED else 0
        return values

    def _reply(self, message: bytes) -> None:
        self._unanswered = 0
        self._connection.settimeout(_LONGEST_SEND)
        self._connection.sendall(message)

    def _read(self, size: int) -> bytes:
        """The next message. Silence holds the rig, but the client may still go on."""
        since, told = time.monotonic(), False
        while len(self._received) < size:
            try:
                self._receive()
            except TimeoutError:
                if self._over.is_set():
                    raise _Ended from None
                if time.monotonic() - since > self._serving.silent and not told:
                    if self._received:
                        raise _Ended(Message("hybrid-half-message")) from None
                    told = True
                    self._tell(StationFault(Message("hybrid-silent", seconds=self._serving.silent)))
        message = bytes(self._received[:size])
        del self._received[:size]
        return message

    def _receive(self) -> None:
        self._connection.settimeout(_LOOK_UP)
        wire.acknowledge_at_once(self._connection)
        if not (data := self._connection.recv(_CHUNK)):
            cut = Message("hybrid-half-message" if self._received else "hybrid-disconnected")
            raise _Ended(cut)
        self._received += data
