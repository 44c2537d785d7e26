"""Buffered inputs on the card's own clock, and outputs on demand.

The device is never reset: on most cards that drives the outputs to 0 V.
"""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from statistics import fmean
from typing import Any

from labapp_drivers.daq import OUTPUT_SETTINGS, Daq, command_scale, daq
from labapp_drivers.interfaces import DeviceError, Driver, Reading, Setting, Settings
from labapp_drivers.ni.channels import TERMINALS, Input, add_channel, parse_input
from labapp_drivers.ni.faults import OVERRUN, worded
from labapp_drivers.settings import completed, require_distinct, within
from labapp_drivers.transport import reading

SETTINGS = (
    Setting("rate", "number", 100.0),
    Setting("timeout", "seconds", 1.0),
    Setting("terminals", "text", "default", tuple(TERMINALS)),
    Setting("excitation", "number", 2.5),
    Setting("bridge_resistance", "number", 350.0),
    Setting("gauge_resistance", "number", 120.0),
    Setting("gauge_factor", "number", 2.0),
    *OUTPUT_SETTINGS,
)
_BUFFER = 5.0  # s
_SPAN = 20.0  # V, of the output
_READBACK_TIME = 0.05  # s: longer than a period of the mains, whose hum shows an open input
_SATURATED = 1.02  # of the range
_EXAMPLE_LINE = "Dev1/port0/line1"
_ONE_TERMINAL = {
    "output": ("ao[0-9]+", "Dev1/ao0"),
    "trigger": ("(port[0-9]+/line|pfi)[0-9]+", "Dev1/port0/line0"),
}


class NiCard:
    """The driver of an NI card.

    Values are in V, mV/V or strain, by the kind of input.
    """

    def __init__(self, settings: Settings, names: Sequence[str]) -> None:
        self._settings = settings
        self._rate: float = within(settings, "rate", 10, 10_000)
        self._timeout = within(settings, "timeout", 0.1, 60)
        _check_outputs(settings)
        self._scanned: list[Input] = []
        self._places = [self._place(name) for name in names]
        self._readback = -1 if settings["output"] is None else self._place(settings["readback"])
        self._tasks: dict[str, Any] = {}
        self._clock = self._rate
        self._samples: list[list[float]] = []  # by channel: taken from the card, not yet given
        self._newest: float | None = None  # the readback's last sample, until it is asked for
        self.resolution = _SPAN / 2**16  # V; the card gives its own on opening
        self._lines_read: Sequence[str] = ()
        self._lines_written: Sequence[str] = ()

    def open(self) -> None:
        self.close()
        try:
            with worded():
                self._start_inputs()
                self._prepare_outputs()
                self._prepare_lines()
        except DeviceError:
            self.close()
            raise

    def close(self) -> None:
        while self._tasks:
            with suppress(DeviceError), worded():
                self._tasks.popitem()[1].close()

    def read(self) -> list[Reading]:
        if not self._scanned:
            return [Reading(())]
        # A module that cannot run as slowly as asked is averaged down to about that rate.
        group = max(round(self._clock / self._rate), 1)
        held = len(self._samples[0]) if self._samples else 0  # such as from a readback
        self._fetch(at_least=max(group - held, 0))
        total = len(self._samples[0])
        readings = [
            reading(
                (self._mean(place, first, first + group) for place in self._places),
                age=(total - first - (group + 1) / 2) / self._clock,
            )
            for first in range(0, total - group + 1, group)
        ]
        self._samples = [samples[total - total % group :] for samples in self._samples]
        return readings

    def held_volts(self) -> list[float]:
        count = max(round(_READBACK_TIME * self._clock), 4)
        self._fetch(at_least=1)
        self._fetch(at_least=count + 1)  # the first of these may be older than the last write
        return self._samples[self._readback][-count:]

    def newest_volts(self) -> float:
        """From the samples that stream in anyway. It waits only if none came since last time."""
        self._fetch(at_least=int(self._newest is None))
        newest, self._newest = self._newest, None
        if not self._places:  # nothing will ever read them
            self._samples = [[] for _ in self._scanned]
        return math.nan if newest is None else newest

    def write_volts(self, volts: float) -> None:
        with worded():
            self._task("output").write(volts, timeout=self._timeout)

    def set_trigger(self, high: bool) -> None:
        with worded():
            self._task("trigger").write(high, timeout=self._timeout)

    def use_lines(self, inputs: Sequence[str], outputs: Sequence[str]) -> None:
        for name in (*inputs, *outputs):
            if not _is_terminal(name, _ONE_TERMINAL["trigger"][0]):
                raise DeviceError("device-line-invalid", line=name, examples=[_EXAMPLE_LINE])
        names = [*filter(None, [self._settings["trigger"]]), *inputs, *outputs]
        require_distinct(names, [name.lower().lstrip("/") for name in names])
        self._lines_read, self._lines_written = inputs, outputs

    def read_lines(self) -> list[bool]:
        if not self._lines_read:
            return []
        with worded():
            levels = self._task("lines read").read(timeout=self._timeout)
        return list(levels) if len(self._lines_read) > 1 else [levels]

    def write_lines(self, levels: Sequence[bool]) -> None:
        data = list(levels) if len(levels) > 1 else levels[0]
        with worded():
            self._task("lines written").write(data, timeout=self._timeout)

    def _place(self, name: str) -> int:
        each = parse_input(name)
        if each not in self._scanned:
            if any(each.terminal == other.terminal for other in self._scanned):
                raise DeviceError("device-input-twice", input=name)
            self._scanned.append(each)
        return self._scanned.index(each)

    def _task(self, role: str) -> Any:
        if role not in self._tasks:
            raise DeviceError("device-ni-closed")
        return self._tasks[role]

    def _start_inputs(self) -> None:
        import nidaqmx

        if not self._scanned:
            return
        task = self._tasks["inputs"] = nidaqmx.Task()
        for each in self._scanned:
            add_channel(task, each, self._settings)
        task.timing.cfg_samp_clk_timing(
            self._rate, sample_mode=nidaqmx.constants.AcquisitionType.CONTINUOUS
        )
        self._clock = task.timing.samp_clk_rate  # DAQmx changes the rate without a word
        task.in_stream.input_buf_size = 1024 * (int(_BUFFER * self._clock) // 1024 + 1)
        self._samples, self._newest = [[] for _ in self._scanned], None
        task.start()

    def _prepare_outputs(self) -> None:
        import nidaqmx

        if output := self._settings["output"]:
            task = self._tasks["output"] = nidaqmx.Task()
            channel = task.ao_channels.add_ao_voltage_chan(output, min_val=-10.0, max_val=10.0)
            with suppress(DeviceError), worded():  # a card need not support every property
                self.resolution = _SPAN / 2**channel.ao_resolution
            task.start()  # reserves the output; with no timing set, it writes nothing
        if trigger := self._settings["trigger"]:
            task = self._tasks["trigger"] = nidaqmx.Task()
            task.do_channels.add_do_chan(
                trigger, line_grouping=nidaqmx.constants.LineGrouping.CHAN_PER_LINE
            )
            self.set_trigger(False)  # until it is written, the line may float high

    def _prepare_lines(self) -> None:
        import nidaqmx

        each_alone = nidaqmx.constants.LineGrouping.CHAN_PER_LINE
        if self._lines_read:
            task = self._tasks["lines read"] = nidaqmx.Task()
            for line in self._lines_read:
                task.di_channels.add_di_chan(line, line_grouping=each_alone)
            task.start()  # or each reading would start and stop it
        if self._lines_written:
            task = self._tasks["lines written"] = nidaqmx.Task()
            for line in self._lines_written:
                task.do_channels.add_do_chan(line, line_grouping=each_alone)
            task.start()

    def _fetch(self, at_least: int) -> None:
        task = self._task("inputs")
        try:
            with worded():
                count = max(task.in_stream.avail_samp_per_chan, at_least)
                if not count:
                    return
                data = task.read(count, timeout=self._timeout + at_least / self._clock)
        except DeviceError as error:
            self._samples = [[] for _ in self._scanned]  # their age is no longer known
            self._newest = None
            if error.code == OVERRUN:
                with worded():
                    task.stop()
                    task.start()
            raise
        columns = [data] if len(self._scanned) == 1 else data
        for samples, column in zip(self._samples, columns, strict=True):
            samples.extend(column)
        self._newest = columns[self._readback][-1]

    def _mean(self, place: int, first: int, last: int) -> float | DeviceError:
        samples = self._samples[place][first:last]
        if max(map(abs, samples)) > _SATURATED * self._scanned[place].limit:
            return DeviceError("device-out-of-range")
        return fmean(samples)


def _is_terminal(name: str, terminal: str) -> bool:
    return bool(re.fullmatch(rf"/?[\w-]+/{terminal}", name, re.IGNORECASE))


def _check_outputs(settings: Settings) -> None:
    for name, (terminal, example) in _ONE_TERMINAL.items():
        value = settings[name]
        if value is not None and not _is_terminal(value, terminal):
            raise DeviceError("device-ni-terminal", setting=name, value=value, example=example)
    if settings["output"] is not None:
        readback = parse_input(settings["readback"])
        if (readback.kind, readback.limit) != ("voltage", 10):  # a saturated input looks steady
            raise DeviceError(
                "device-ni-terminal",
                setting="readback",
                value=settings["readback"],
                example="Dev1/ai7",
            )


def _create(settings: Settings, inputs: Sequence[str]) -> Daq:
    settings = completed(SETTINGS, settings)
    scale = command_scale(settings)
    return daq(NiCard(settings, inputs), settings, scale)


DRIVER = Driver(
    "ni-daqmx",
    "NI-DAQmx",
    _create,
    SETTINGS,
    example_input="Dev1/ai0",
    poll=0.02,
    latency=0.03,
    moves=True,
    example_line=_EXAMPLE_LINE,
)
