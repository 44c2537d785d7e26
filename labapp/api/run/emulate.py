"""Serving a rig's instruments on loopback, in real time, for practice and for trying a rig file."""

import math
import threading
import time
from pathlib import Path

from labapp.domain.input_errors import Place, refusal
from labapp.files.file_io import write_text
from labapp.files.rig.reader import load_rig
from labapp.files.saving import with_paths_rebased
from labapp.files.specimen.reader import load_specimen
from labapp.files.yaml.edit import inline, put, remove
from labapp.station.devices.virtual_rig import VirtualRig
from labapp.wording import Message

_STEP = 0.005  # s
_CYCLING_RATE = 1.0  # mm/s


class Emulation:
    """Runs the simulated machine in a thread, with an emulator for each device of a rig.

    ``addresses`` gives each device's port.

    With ``amplitude`` (mm of stroke) the machine cycles by itself, as under another controller.
    """

    def __init__(
        self,
        rig: str,
        specimen: str | None = None,
        *,
        pty: bool = False,
        amplitude: float | None = None,
    ) -> None:
        self.rig = load_rig(rig)
        chosen = load_specimen(specimen) if specimen else None
        self._virtual = VirtualRig(self.rig, chosen, 0, "0")
        self._amplitude = amplitude
        self._closing = threading.Event()
        try:
            self.addresses = {
                device.name: self._virtual.serve(device, pty)
                for device in self.rig.devices
                if device.driver not in ("manual", "serial-trigger")
            }
        except BaseException:
            self._virtual.close()
            raise
        self._thread = threading.Thread(target=self._run, name="machine", daemon=True)
        self._thread.start()

    def write_rig(self, path: Path) -> None:
        """Write the rig's file with the emulators' ports in it. To labapp it is then a real rig."""
        if path.exists() and path.resolve() == Path(self.rig.file).resolve():
            raise refusal(Message("emulation-overwrites"), Place(str(path)))
        text = with_paths_rebased(self.rig.text, Path(self.rig.file).parent, path.parent)
        text = remove(text, ("emulated",))
        text = put(text, ("name",), inline(f"{self.rig.name} (emulators)"), before=["devices"])
        for device, address in self.addresses.items():
            text = put(text, ("devices", device, "port"), inline(address))
        write_text(path, text)

    def close(self) -> None:
        """Stop the machine and the emulators."""
        self._closing.set()
        self._thread.join()
        self._virtual.close()

    def _run(self) -> None:
        machine = self._virtual.machine
        began = before = time.perf_counter()
        while not self._closing.wait(_STEP):
            now = time.perf_counter()
            if self._amplitude:
                phase = (now - began) * _CYCLING_RATE / self._amplitude
                machine.command = machine.build.start + self._amplitude * math.sin(phase)
            self._virtual.instruments.advance(min(now - before, 0.1))
            before = now
