"""Passes the handshake's inputs to the engine, and the engine's status to its outputs."""

import math
from collections.abc import Sequence

from labapp.control.engine_io import EngineStatus
from labapp.control.measuring import ReadingFrame, handshake_key
from labapp.control.states import MOVING
from labapp.domain.rig import Handshake
from labapp.station.devices.device_handles import DeviceHandle
from labapp.wording import Message


class HandshakeExchange:
    """The handshake with the rig's controller. Only the control loop calls it."""

    def __init__(self, handshake: Handshake, ports: Sequence[DeviceHandle]) -> None:
        self._handshake = handshake
        self._ports = [(port, port.lines) for port in ports if port.lines]
        self._on = {"running": False, "tripped": False, "heartbeat": False}
        self._beat_at = -math.inf

    def read(self, frame: ReadingFrame) -> None:
        """Put the inputs into the frame. One that was off in any new reading counts as off."""
        for port, lines in self._ports:
            device, seen = port.device.name, dict[str, bool]()
            key = handshake_key(device)
            while lines.answers:
                if isinstance(answer := lines.answers.popleft(), Message):
                    frame.faults[key] = Message("handshake-unreadable", cause=answer)
                    continue
                for line, high in zip(self._handshake.on(device)[0], answer.levels, strict=True):
                    seen[line.name] = seen.get(line.name, True) and high == line.active_high
                frame.stamps[key] = answer.stamp
                frame.faults.pop(key, None)
            frame.inputs |= seen

    def write(self, now: float, status: EngineStatus) -> None:
        """Set the outputs after a control step.

        They are all written again at each beat, for a device that has restarted.
        """
        if not self._handshake.outputs:
            return
        if beats := now - self._beat_at >= self._handshake.beat - 1e-9:
            self._beat_at = now
        on = {
            "running": status.state in MOVING or status.state == "stopping",
            "tripped": status.alarmed,
            "heartbeat": self._on["heartbeat"] != beats,
        }
        if beats or on != self._on:
            self._set(on)

    def close(self) -> None:
        """Switch ``running`` and the heartbeat off, before the devices are closed.

        ``tripped`` stays on after a trip, and comes on if the station ends during a motion.
        """
        tripped = self._on["tripped"] or self._on["running"]
        self._set({"running": False, "tripped": tripped, "heartbeat": False})

    def _set(self, on: dict[str, bool]) -> None:
        self._on = on
        for port, _ in self._ports:
            if outputs := self._handshake.on(port.device.name)[1]:
                port.set_lines([on[line.name] == line.active_high for line in outputs])
