"""The probe's threads, which open a rig's devices and poll them. No real actuator is commanded."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import cast

from labapp.api.rig_setup.partial_rig import PartialRig
from labapp.api.rig_setup.replies import ReplyLog, TimedInstrument
from labapp.domain.input_errors import InputError, refusal
from labapp.domain.rig import Channel, Device, Rig
from labapp.files.rig.devices import device_message, inputs_of, installed_drivers
from labapp.station.devices.device_handles import Answer, DeviceHandle
from labapp.station.devices.locks import lock_rig
from labapp.wording import Message
from labapp_drivers.interfaces import DeviceError, Instrument

_Read = Callable[[threading.Event], None]  # reads until the event is set
_STEP = 0.01  # s
_RETRY = 1.0  # s
_NO_CHANNEL = Channel("", "")
_KEPT = 2000  # answers of one device; older ones are dropped
_SWAY, _SWAY_PERIOD = 1.5, 12.0  # mm of stroke and s: the simulated specimen stays elastic


@dataclass
class Practice:
    """What the simulated machine does while it is read.

    ``shunts`` are what a simulated shunt adds to a channel's value, by the channel's name.
    """

    sways: bool = True
    shunts: dict[str, float] = field(default_factory=dict)


class DeviceFeed:
    """The latest answers of one device: written by its thread, read by any."""

    def __init__(self, device: Device, inputs: Sequence[str]) -> None:
        self.device, self.inputs = device, list(inputs)
        self.answers: deque[Answer] = deque(maxlen=_KEPT)
        self.log = ReplyLog()

    def fail(self, error: Message) -> None:
        self.answers.append(Answer(time.perf_counter(), None, None, error))

    def latest(self) -> Answer | None:
        if not self.answers:
            return None
        answer, device = self.answers[-1], self.device
        patience = max(3 * (device.poll + device.latency), 2.0)
        if answer.error is None and time.perf_counter() - answer.stamp > patience:
            silent = Message("probe-no-fresh-reading", device=device.name)
            return Answer(answer.stamp, None, None, silent)
        return answer

    def pause(self) -> float:
        """How long to wait before looking whether a poll is due, so that none is made late."""
        return min(max(self.log.asked + self.device.poll - time.perf_counter(), 0.001), _STEP)

    def opened(self, make: Callable[[], Instrument]) -> DeviceHandle:
        """Open the device's port. A scanned logger is polled like any other device here."""
        try:
            timed = cast(Instrument, TimedInstrument(make(), self.log))
            port = DeviceHandle(replace(self.device, scanned=False), timed, time.perf_counter, True)
        except DeviceError as error:
            raise refusal(device_message(error, self.device.name)) from None
        port.answers = self.answers
        port.open()
        return port


class ReaderThread(threading.Thread):
    """Runs ``work`` until ``ending`` is set. It first waits for the threads in ``after``."""

    def __init__(
        self,
        work: Callable[[threading.Event], None],
        feeds: list[DeviceFeed],
        after: list["ReaderThread"],
    ) -> None:
        super().__init__(name="labapp-probe", daemon=True)
        self.feeds, self.ending = feeds, threading.Event()
        self._work, self._after = work, after
        self.start()

    def run(self) -> None:
        while self._after:
            self._after.pop().join()
        try:
            if not self.ending.is_set():
                self._work(self.ending)
        except Exception:
            for feed in self.feeds:
                feed.fail(Message("driver-crashed", device=feed.device.name))
            raise


_Work = tuple[_Read, list[DeviceFeed]]


def work_for(partial_rig: PartialRig, practice: Practice) -> dict[str, _Work]:
    """List each thread's work, under a key that changes only if the thread must restart."""
    rig = partial_rig.wired
    feeds = [DeviceFeed(d, inputs) for d in rig.devices if (inputs := inputs_of(rig, d.name))]
    if feeds and rig.simulated:
        rig = _with_stand_in_roles(partial_rig)
        wiring = [(c.device, c.input, c.unit, c.simulate) for c in rig.channels if c.device]
        roles = [[part.name for part in rig.measured(n)] for n in (rig.deformation, rig.force)]
        read = partial(_read_virtual, rig, feeds, practice)
        return {repr((rig.devices, wiring, roles)): (read, feeds)}
    work: dict[str, _Work] = {}
    users: dict[str, str] = {}
    for feed in feeds:
        name, port = feed.device.name, str(feed.device.settings.get("port") or "").lower()
        other = users.setdefault(port, name) if port else name
        job = partial(_read_real, rig, feed)
        if other != name:
            job = partial(_refuse, Message("probe-port-shared", device=name, other=other), feed)
        work[repr((feed.device, feed.inputs, other))] = (job, [feed])
    return work


def _refuse(why: Message, feed: DeviceFeed, ending: threading.Event) -> None:
    feed.fail(why)


def _read_real(rig: Rig, feed: DeviceFeed, ending: threading.Event) -> None:
    device = feed.device
    make = partial(installed_drivers()[device.driver].create, device.settings, feed.inputs)
    while not ending.is_set():
        try:
            with lock_rig(replace(rig, devices=(device,))), closing(feed.opened(make)) as port:
                while not ending.wait(feed.pause()):
                    port.serve(time.perf_counter())
        except InputError as error:
            feed.fail(error.faults[0].message)
            ending.wait(_RETRY)


def _read_virtual(
    rig: Rig, feeds: list[DeviceFeed], practice: Practice, ending: threading.Event
) -> None:
    from labapp.station.devices.virtual_rig import VirtualRig

    with ExitStack() as opened:
        virtual = opened.enter_context(closing(VirtualRig(rig, None, 0, "probe")))
        virtual.shunts = practice.shunts
        ports = []
        for feed in feeds:
            try:
                port = feed.opened(partial(virtual.instrument, feed.device))
                ports.append(opened.enter_context(closing(port)))
            except InputError as error:
                feed.fail(error.faults[0].message)
        machine, began = virtual.machine, time.perf_counter()
        before = began
        while not ending.wait(_STEP):
            now = time.perf_counter()
            phase = math.tau * (now - began) / _SWAY_PERIOD
            machine.command = machine.build.start + practice.sways * _SWAY * math.sin(phase)
            virtual.instruments.advance(min(now - before, 0.1))
            before = now
            for port in ports:
                port.serve(now)


def _with_stand_in_roles(partial_rig: PartialRig) -> Rig:
    """Choose a deformation and a force for an unfinished rig, as the simulator needs both."""
    rig = partial_rig.wired
    if partial_rig.rig is not None:
        return replace(partial_rig.rig, devices=rig.devices, emulated=rig.emulated)

    def stand_in(role: str, unit: str) -> str:
        fitting = [c.name for c in rig.channels if c.unit == unit and c.name != "stroke"]
        chosen = [c.name for c in rig.channels if c.name == partial_rig.word(role)]
        return [*chosen, *fitting, _NO_CHANNEL.name][0]

    deformation, force = stand_in("deformation", "mm"), stand_in("force", "kN")
    channels = (*rig.channels, _NO_CHANNEL)
    return replace(
        rig, channels=channels, deformation=deformation, control=deformation, force=force
    )
