"""Builds a plan move by move. Positions are those of the control channel, in mm."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from labapp.domain.input_errors import InputProblem, Place, refusal
from labapp.domain.plan import Dwell, Hybrid, Item, Pause, PausePlace, Repeat, Target
from labapp.domain.protocol import ProtocolDefinition, Step
from labapp.domain.quantities import Deformation
from labapp.domain.specimen import Specimen
from labapp.planning.history_damage import inelastic_sum, passes_to_failure, plastic_set
from labapp.planning.turning_points import SAME, turning_points
from labapp.wording import Message

MOST_TARGETS = 400_000
MOST_HYBRID_STEPS = 30
LONGEST_LIFE = 100_000  # targets of one open-ended step
UNKNOWN_LIFE = 100  # passes listed where no failure is predicted
SETTLING = 1.0  # s for each move: the engine slows near a tip, and waits for the gauges


class Leg(NamedTuple):
    """One item of a plan, the expected position after it, and the place of its step in the file."""

    item: Item
    position: float
    place: Place

    @property
    def counts(self) -> bool:
        """Whether it belongs to the deformation history. Unloading for a pause does not."""
        if isinstance(self.item, Pause):
            return self.item.at == "zero-deformation"
        return isinstance(self.item, Target)


def start_of(specimen: Specimen | None, scale: float) -> float:
    """Return the starting position: zero, unless an earlier test left a deformation."""
    return specimen.earlier.deformation * scale if specimen else 0.0


def control_mm(deformation: Deformation, specimen: Specimen | None, scale: float = 1.0) -> float:
    """Convert a deformation to the control channel's mm. A plain length is unchanged."""
    if deformation.basis == "mm":
        return deformation.value
    if specimen is None:
        raise refusal(Message("step-needs-specimen", text=str(deformation)))
    return specimen.millimetres(deformation) * scale


class PlanBuilder:
    """Collects the items of a plan, and tracks where the rig will be after each.

    The functions in ``planning/steps/`` call its methods. ``legs`` has one entry for each item of
    the plan; ``route`` has the repeats written out. ``scale`` is the control channel's mm for 1 mm
    of the specimen's deformation. ``unloaded_position`` is where the force would be zero.
    ``open_ended`` says that a step runs until failure.
    """

    def __init__(
        self,
        definition: ProtocolDefinition,
        scale: float,
        write: Callable[["PlanBuilder", Step], None],
    ) -> None:
        self.definition = definition
        self.specimen = definition.specimen
        self.scale = scale
        self.legs: list[Leg] = []
        self.route: list[Leg] = []
        self.notices: dict[tuple[str, Place], InputProblem] = {}
        self.step_number = 0
        self.open_ended = False
        self.unloaded_position = start = start_of(self.specimen, scale)
        self._write = write
        self._step = Step("", {}, definition.loading, Place(definition.file))
        self._position = start
        self._direction = 0
        self._half_cycles = 0
        self._in_open_block = False
        self._block_period = 1  # half cycles, after which the block's inspections recur
        known = self.specimen and self.specimen.yield_deformation
        self._yield_deformation = known * scale if known else 0.0

    @property
    def known_position(self) -> float | None:
        """The rig's position; None after a pause, a dwell, a force or a repeat's start."""
        last = self.legs[-1].item if self.legs else Target(0.0, 0.0)
        settled = isinstance(last, Target) and not last.by_force
        return self._position if settled else None

    @property
    def history(self) -> list[float]:
        """The specimen's expected deformations so far, in mm."""
        return self._history(self.route)

    def mm(self, deformation: Deformation) -> float:
        """Convert a deformation to the control channel's mm."""
        return control_mm(deformation, self.specimen, self.scale)

    def add_step(self, step: Step) -> None:
        """Add the items of one step."""
        outer, self._step = self._step, step
        try:
            self._write(self, step)
        finally:
            self._step = outer

    def warn(self, message: Message) -> None:
        """Attach a warning to the present step, once for each message code."""
        place = self._step.place
        self.notices.setdefault((message.code, place), InputProblem(message, place))

    def check_length(self, items: float) -> None:
        """Refuse the step if ``items`` more would make the plan too long."""
        if max(len(self.route), len(self.legs)) + items > MOST_TARGETS:
            raise refusal(Message("plan-too-long", limit=MOST_TARGETS), self._step.place)

    def move_to(self, position: float, force: float | None = None) -> None:
        """Add a target: ``position``, or the ``force`` (kN) that is expected there.

        The dwell and the inspection pause that the step asks for are added after it.
        """
        change = position - self._position
        if abs(change) <= SAME and force is None and self.known_position is not None:
            return
        direction = 1 if change > 0 else -1
        if direction != self._direction:
            self._half_cycles += 1
        elif self.known_position is not None:
            self.warn(Message("plan-passes-through", value=self._position, next=position))
        loading, by_force = self._step.loading, force is not None
        value = round(position if force is None else force, 9) + 0.0
        self._position, self._direction = position if by_force else value, direction
        self.unloaded_position = plastic_set(
            self.unloaded_position, position, self._yield_deformation
        )
        self._add(
            Target(value, loading.rate, self.step_number, loading.shape, by_force), self._position
        )
        if loading.peak_hold:
            self.dwell(loading.peak_hold)
        rule = loading.inspect
        self._block_period = math.lcm(self._block_period, rule.half_cycles or 1)
        if rule.half_cycles and self._half_cycles % rule.half_cycles == 0:
            self.pause(rule.message or str(Message("plan-inspect")), rule.at)

    def alternate(self, out: float, back: float, count: int) -> None:
        """Add ``count`` cycles, each to ``out`` and then to ``back``."""
        self.check_length(2 * count)
        for _ in range(count):
            self.move_to(out)
            self.move_to(back)

    def cycles(self, amplitude: float, count: int, offset: float = 0.0) -> None:
        """Add reversed cycles about ``offset``, starting in the protocol's first direction."""
        swing = self.definition.first * amplitude
        self.alternate(offset + swing, offset - swing, count)

    def pause(self, message: str, at: PausePlace) -> None:
        """Add a pause, in which the rig waits for a person."""
        if at == "zero-deformation":
            self.unloaded_position = plastic_set(
                self.unloaded_position, 0.0, self._yield_deformation
            )
        position = {
            "peak": self._here,
            "zero-force": self.unloaded_position,
            "zero-deformation": 0.0,
        }[at]
        loading = self._step.loading if self._step.loading.rate_place else self.definition.loading
        self._add(Pause(message, loading.rate, self.step_number, at), position)

    def dwell(self, seconds: float) -> None:
        """Add a dwell, in which the rig stands still for ``seconds``."""
        self._add(Dwell(seconds, self.step_number), self._here)

    def hybrid(self, item: Hybrid) -> None:
        """Add a hybrid step. The route goes through the targets of its rehearsal."""
        if self._in_open_block:
            raise refusal(Message("hybrid-open-ended"))
        self.check_length(len(item.rehearsal.peaks) + 1)
        if sum(isinstance(leg.item, Hybrid) for leg in self.legs) >= MOST_HYBRID_STEPS:
            raise refusal(Message("hybrid-too-many", most=MOST_HYBRID_STEPS))
        here = self._here
        for move in item.expected():
            if isinstance(move, Target):
                here = self._position = move.value
                self.unloaded_position = plastic_set(
                    self.unloaded_position, here, self._yield_deformation
                )
            self.route.append(Leg(move, here, self._step.place))
        self.legs.append(Leg(item, here, self._step.place))

    def until_failure(self, write_pass: Callable[[], None]) -> None:
        """Repeat a pass until the load drops; it is listed up to a Miner sum of 1."""
        before, start = self.history, self._half_cycles
        head = self._open_block(write_pass)
        # A rule such as "every 5 cycles" repeats only after several passes.
        every, each = self._block_period, self._half_cycles - start
        passes = every // math.gcd(every, each + each % 2)
        self.check_length(passes * (len(self.legs) - head))
        for _ in range(passes - 1):
            write_pass()
        block = self._history(self.legs[head + 1 :])
        if not block or max(block) - min(block) <= SAME:
            raise refusal(Message("step-block-still"))
        life = passes_to_failure(before, block, self.specimen)
        if life is None or life * len(block) > LONGEST_LIFE:
            passes = max(1, min(UNKNOWN_LIFE, 2 * UNKNOWN_LIFE // len(block)))
            listed = passes * len(block) // 2
            if life is None:
                self.warn(Message("plan-life-unknown", cycles=listed))
            else:
                self.warn(Message("plan-life-long", beyond=LONGEST_LIFE // 2, cycles=listed))
            life = passes
        self._close_block(head, Repeat(0, int(life), self.step_number))
        self.open_ended = True

    def until_sum(self, amplitude: float, yield_deformation: float, total: float) -> None:
        """Add whole cycles until the inelastic sum of the measured tips reaches ``total``."""
        tips = turning_points([leg.position for leg in self.route if leg.counts])
        lacking = total - inelastic_sum(tips, yield_deformation)
        each = inelastic_sum([amplitude, -amplitude], yield_deformation)
        loading = self._step.loading
        if loading.inspect.half_cycles > 2:  # a pass is one cycle, so that none is run in excess
            rule = replace(loading.inspect, half_cycles=0)
            self._step = replace(self._step, loading=replace(loading, inspect=rule))
        head = self._open_block(lambda: self.cycles(amplitude, 1))
        passes = max(0, math.ceil(lacking / each - SAME))
        repeat = Repeat(0, passes, self.step_number, "inelastic-sum", yield_deformation, total)
        self._close_block(head, repeat)

    @property
    def _here(self) -> float:
        return self.legs[-1].position if self.legs else 0.0

    def _history(self, legs: Sequence[Leg]) -> list[float]:
        return [leg.position / self.scale for leg in legs if leg.counts]

    def _add(self, item: Item, position: float) -> None:
        self.check_length(1)
        self.legs.append(leg := Leg(item, position, self._step.place))
        if not self._in_open_block:
            self.route.append(leg)

    def _open_block(self, write_pass: Callable[[], None]) -> int:
        if self._in_open_block:
            raise refusal(Message("step-open-inside"), self._step.place)
        head, self._in_open_block, self._block_period = len(self.legs), True, 1
        self._add(Repeat(0, 0), self._here)
        write_pass()
        return head

    def _close_block(self, head: int, repeat: Repeat) -> None:
        body, self._in_open_block = self.legs[head + 1 :], False
        self.check_length(len(body) * repeat.expected)
        self.legs[head] = self.legs[head]._replace(item=replace(repeat, length=len(body)))
        self.route += body * repeat.expected

    def roll_back(self, kept: tuple[int, int]) -> None:
        """Cut ``legs`` and ``route`` back to these lengths, after a step was refused."""
        del self.legs[kept[0] :], self.route[kept[1] :]
        self._in_open_block = False
