"""Forecasts the cycle and the time at which a specimen under test will fail.

A forecast is only shown. It never holds or stops a test.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

from labapp.analysis.cycles import Cycle
from labapp.domain.plan import Plan
from labapp.domain.specimen import FatigueCurve, Specimen
from labapp.domain.status import Status
from labapp.prognosis.life_distribution import (
    USUAL_SCATTER,
    LifeDistribution,
    PeakLoss,
    PeakLossTracker,
)
from labapp.prognosis.remaining_damage import PlanPoint, RemainingDamage
from labapp.wording import Message

_TAIL = 0.05  # the chance left out at each end of the interval
_LEAST_COVERAGE = 0.86
_NOTICE = 60.0  # s before failure becomes likely, at which a hold is offered


@dataclass(frozen=True)
class Forecast:
    """When failure is expected.

    ``headline`` says so in a sentence, or says why there is no forecast.

    The 90 % interval runs from ``first_cycle``, which is None if failure is not expected within the
    protocol, to ``last_cycle``, which is None if the specimen may outlast it. ``earliest`` and
    ``latest`` are the same in seconds of test time from now, loading on at the present override.
    ``chance`` is that of failure within the protocol; None where there is no forecast. ``near``
    says that a hold should be offered.
    """

    headline: Message
    first_cycle: int | None = None
    last_cycle: int | None = None
    earliest: float | None = None
    latest: float | None = None
    chance: float | None = None
    near: bool = False
    basis: tuple[Message, ...] = ()


@dataclass(frozen=True)
class _Progress:
    """Where the test is in its plan.

    ``item`` is the one under way, and ``time`` the planned time so far, in s. The extra Miner sum
    and cycles are what was measured beyond the planned ones.
    """

    item: int
    time: float
    extra_miner: float
    extra_cycles: int


class Forecaster:
    """Makes the forecasts of one test. Their cost does not grow with the test or its plan."""

    def __init__(self, specimen: Specimen | None, plan: Plan | None) -> None:
        self._specimen = specimen
        self._lacks = tuple(k for k in ("fatigue", "length") if not getattr(specimen, k, None))
        self._peaks = PeakLossTracker()
        self._damage: RemainingDamage | None = None
        self._cycle_turned = 0
        self._planned = False
        if plan is not None:
            self.set_plan(plan)

    def set_plan(self, plan: Plan) -> None:
        """Forecast along this plan from now on, as after a change during the test."""
        self._planned = True
        if self._specimen and not self._lacks:
            self._damage = RemainingDamage(plan, self._specimen)

    def add_cycles(self, cycles: Iterable[Cycle]) -> None:
        """Take the analyser's finished cycles. Those that were added before are ignored."""
        self._peaks.add_cycles(cycles)

    def forecast(self, status: Status, failed: bool = False) -> Forecast:
        """The forecast at this status.

        ``failed`` says that the load has dropped and not recovered.
        """
        specimen, damage = self._specimen, self._damage
        if not self._planned:
            return Forecast(Message("forecast-failed" if failed else "forecast-no-protocol"))
        if specimen is None:
            return Forecast(Message("forecast-no-specimen"))
        if self._lacks or specimen.fatigue is None:
            return Forecast(Message("forecast-lacks", keys=self._lacks))
        if damage is None or failed or status.end == "load-drop":
            return Forecast(Message("forecast-failed"))
        progress = self._progress(damage, status, specimen.fatigue.m)
        estimate = _FailureEstimate(damage, progress, specimen.fatigue, self._peaks.loss())
        return estimate.forecast(status.override or 1.0)

    def _progress(self, damage: RemainingDamage, status: Status, exponent: float) -> _Progress:
        item = damage.item_under_way(status.done)
        start, end = damage.before(item), damage.before(item + 1)
        fraction = _fraction_done(start, end, status.control)
        planned = start.miner + fraction**exponent * (end.miner - start.miner)
        unmeasured = planned + damage.before(status.done).miner - start.miner
        miner = unmeasured if status.miner is None else status.miner
        # The analyser sees a cycle begin only once the load has come off the peak before it.
        cycle = max(status.cycle, damage.before(status.done + 1).cycle)
        if end.half_cycles % 2:
            cycle = max(cycle, self._cycle_turned + 1)
        elif end.half_cycles and status.cycle:
            self._cycle_turned = cycle
        time = start.time + fraction * (end.time - start.time)
        return _Progress(item, time, miner - planned, cycle - end.cycle)


def _fraction_done(start: PlanPoint, end: PlanPoint, control: float) -> float:
    """The part of an item's movement, from 0 to 1, that the control channel has made."""
    if end.position == start.position or not math.isfinite(control):
        return 0.0
    return min(max((control - start.position) / (end.position - start.position), 0.0), 1.0)


class _FailureEstimate:
    """Turns the distribution of life into cycles and times, along the rest of the plan."""

    def __init__(
        self,
        damage: RemainingDamage,
        progress: _Progress,
        curve: FatigueCurve,
        loss: PeakLoss | None,
    ) -> None:
        self._damage, self._progress, self._curve, self._loss = damage, progress, curve, loss
        self._scatter = curve.scatter or USUAL_SCATTER
        self._next = damage.first_from(progress.item)
        self._survived = self._miner(self._next - 1)
        self._life = LifeDistribution(self._scatter, self._survived, loss)

    def forecast(self, override: float) -> Forecast:
        damage, progress = self._damage, self._progress
        chance = (
            1.0
            if math.isinf(damage.excursion_count)
            else self._chance_by(int(damage.excursion_count) - 1)
        )
        first, last = self._interval()
        if first >= damage.excursion_count:
            return Forecast(Message("forecast-not-within"), chance=chance, basis=self._basis(0))
        first_item = damage.excursion(first).item
        first_cycle, earliest = self._cycle(first_item), self._seconds(first_item) / override
        last_cycle = latest = None
        headline = Message("forecast-possible", first=first_cycle, chance=100 * chance)
        last_item = damage.excursion(last).item if last < damage.excursion_count else first_item
        if last < damage.excursion_count:
            last_cycle, latest = self._cycle(last_item), self._seconds(last_item + 1) / override
            headline = Message("forecast-cycles", first=first_cycle, last=last_cycle)
        if first_cycle == last_cycle:
            headline = Message("forecast-cycle", cycle=first_cycle)
        # The curve alone counts too: in a long test, no one minute holds much of the risk.
        soon = max(damage.last_begun(progress.time + _NOTICE * override), self._next)
        near = first <= soon or LifeDistribution(self._scatter).chance(self._miner(soon)) >= _TAIL
        basis = self._basis(last_item)
        return Forecast(headline, first_cycle, last_cycle, earliest, latest, chance, near, basis)

    def _interval(self) -> tuple[int, int]:
        """The first and last critical excursion of the interval whose probability is nearest 90 %.

        Rounding both ends outwards would cover more than that.
        """
        first, last = (
            max(
                self._damage.first_reaching(self._life.life(tail) - self._progress.extra_miner),
                self._next,
            )
            for tail in (_TAIL, 1 - _TAIL)
        )
        if last >= self._damage.excursion_count:
            return first, last
        # The excursion under way is never left out, since people stand by the specimen.
        starts = (first, first + 1) if first > self._next else (first,)
        coverage = {
            (start, end): self._chance_by(end) - self._chance_by(start - 1)
            for start, end in product(starts, (last, last - 1))
            if start <= end
        }
        enough = [pair for pair, chance in coverage.items() if chance >= _LEAST_COVERAGE]
        return min(
            enough, key=lambda pair: abs(coverage[pair] - 1 + 2 * _TAIL), default=(first, last)
        )

    def _miner(self, excursion: int) -> float:
        if excursion < 0:
            return self._damage.before(0).miner
        return self._damage.excursion(excursion).miner + self._progress.extra_miner

    def _chance_by(self, excursion: int) -> float:
        """The probability of failure in this critical excursion or an earlier one."""
        return self._life.chance(self._miner(excursion))

    def _cycle(self, item: int) -> int:
        return self._damage.before(item + 1).cycle + self._progress.extra_cycles

    def _seconds(self, item: int) -> float:
        return max(self._damage.before(item).time - self._progress.time, 0.0)

    def _basis(self, last_item: int) -> tuple[Message, ...]:
        curve, percent = self._curve, 100 * self._scatter
        basis = [
            Message("forecast-curve", c=curve.c, m=curve.m),
            Message("forecast-scatter", scatter=percent)
            if curve.scatter
            else Message("forecast-scatter-assumed", scatter=percent),
        ]
        if self._loss:
            basis.append(Message("forecast-peak-loss", loss=100 * self._loss.fraction))
        if self._survived > math.exp(2.5 * self._scatter):
            basis.append(Message("forecast-outlived"))
        if self._damage.pauses_between(self._progress.item, last_item):
            basis.append(Message("forecast-pauses"))
        return tuple(basis)
