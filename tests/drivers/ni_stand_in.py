"""A stand-in for ``nidaqmx.Task``. Every call and attribute must exist in the real package."""

import inspect
from dataclasses import dataclass, field

import pytest


@dataclass
class Card:
    """``signal(terminal, n)`` is sample n; ``waiting`` how many lie in the buffer."""

    signal: object = None
    clock: float | None = None
    held: float = 0.7
    bits: float = 16.0
    waiting: int = 0
    taken: int = 0
    error: int | None = None
    written: list = field(default_factory=list)
    channels: dict = field(default_factory=dict)
    tasks: list = field(default_factory=list)
    levels: dict = field(default_factory=dict)

    def sample(self, terminal, n):
        if self.signal:
            return self.signal(terminal, n)
        return self.held if terminal == "dev1/ai7" else 0.0


class _Checked:
    """Lets through only what the real class has, with arguments that its signature takes."""

    def __init__(self, real, fake):
        self.__dict__.update(real=real, fake=fake)

    def __getattr__(self, name):
        member = getattr(self.real, name)
        if isinstance(member, property):
            return getattr(self.fake, name)

        def call(*args, **kwargs):
            bound = inspect.signature(member).bind(None, *args, **kwargs)
            bound.apply_defaults()
            return getattr(self.fake, name)(**dict(list(bound.arguments.items())[1:]))

        return call

    def __setattr__(self, name, value):
        assert getattr(self.real, name).fset
        setattr(self.fake, name, value)


class _Task:
    def __init__(self, card):
        from nidaqmx import task
        from nidaqmx.task import collections

        self.card, self.terminals, self.started, self.closed = card, [], False, False
        self.ai_channels = _Checked(collections.AIChannelCollection, self)
        self.ao_channels = _Checked(collections.AOChannelCollection, self)
        self.do_channels = _Checked(collections.DOChannelCollection, self)
        self.di_channels = _Checked(collections.DIChannelCollection, self)
        self.timing = _Checked(task.Timing, self)
        self.in_stream = _Checked(task.InStream, self)
        card.tasks.append(self)

    def _add(self, **given):
        self._fail()
        terminal = given.get("physical_channel") or given["lines"]
        self.terminals.append(terminal)
        self.card.channels[terminal] = given

    add_ai_voltage_chan = add_ai_bridge_chan = add_ai_strain_gage_chan = _add
    add_do_chan = add_di_chan = _add

    def add_ao_voltage_chan(self, **given):
        from nidaqmx.task.channels import AOChannel

        self._add(**given)
        self.ao_resolution = self.card.bits
        return _Checked(AOChannel, self)

    def cfg_samp_clk_timing(self, rate, sample_mode, **others):
        assert sample_mode.name == "CONTINUOUS"
        self.samp_clk_rate = self.card.clock or rate

    @property
    def avail_samp_per_chan(self):
        return self.card.waiting

    def start(self):
        self.started = True

    def stop(self):
        self.started = False
        self.card.taken += self.card.waiting
        self.card.waiting = 0

    def close(self):
        self.closed = True

    def read(self, number_of_samples_per_channel, timeout):
        from nidaqmx.errors import DaqReadError

        assert self.started
        assert not self.closed
        self._fail()
        card = self.card
        if self.terminals[0] in card.levels:
            levels = [card.levels[line] for line in self.terminals]
            return levels[0] if len(levels) == 1 else levels
        if card.waiting > self.input_buf_size:
            raise DaqReadError("The application is not able to keep up.", -200279, 0)
        numbers = range(card.taken, card.taken + number_of_samples_per_channel)
        card.taken, card.waiting = numbers.stop, max(card.waiting - len(numbers), 0)
        data = [[card.sample(terminal, n) for n in numbers] for terminal in self.terminals]
        return data[0] if len(data) == 1 else data

    def write(self, data, **others):
        assert not self.closed
        self._fail()
        self.card.written.append((self.terminals[0], data))
        if not isinstance(data, bool | list):
            self.card.held = data

    def _fail(self):
        from nidaqmx.errors import DaqError

        if self.card.error:
            raise DaqError("As the driver words it.", self.card.error)


def install(monkeypatch):
    nidaqmx = pytest.importorskip("nidaqmx")
    card, real = Card(), nidaqmx.task.Task
    monkeypatch.setattr(nidaqmx, "Task", lambda: _Checked(real, _Task(card)))
    return card
