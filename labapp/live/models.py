"""The models that follow one test, and their results. This module has no thread and no clock."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from labapp.analysis.acceptance import Verdict
from labapp.analysis.analyzer import Analyzer, warm_up
from labapp.domain.dataset import Dataset, Position, Scan
from labapp.domain.plan import Plan
from labapp.domain.protocol import NO_ACCEPTANCE
from labapp.domain.rig import Rig
from labapp.domain.specimen import EarlierTests, Specimen
from labapp.domain.status import Status
from labapp.live.crack_index import CrackPredictor, PredictedCrack
from labapp.live.departure import PredictedLoop, tracking_model_for
from labapp.live.end_time import OpenSteps
from labapp.live.gauge_travel import TravelCheck
from labapp.live.hybrid import HybridState, HybridTracker
from labapp.live.step_scans import step_columns, step_scans
from labapp.mechanics.specimen.tracking_model import TrackingModel
from labapp.prognosis.forecast import Forecast, Forecaster
from labapp.wording import Message


@dataclass(frozen=True, eq=False)
class LiveResults:
    """What the models say of a test at one moment. A result that the test cannot have is None.

    ``loop`` is the predicted loop of the last finished cycle and of the one under way (see
    ``PredictedLoop``). ``departures`` are the warnings that the measured loop is leaving it.
    ``short_gauges`` has a warning for each gauge whose travel will not last, by its name.
    ``scans`` are all those of the slow loggers so far, with the (name, unit) of their columns.
    ``positions`` are the channels' places along the specimen.
    ``verdict`` is what the test would get if it ended here. ``open_steps`` is for ``estimate_end``.
    ``hybrid`` is the latest hybrid step.
    """

    forecast: Forecast | None = None
    loop: NDArray[np.float64] | None = None
    departures: tuple[Message, ...] = ()
    short_gauges: Mapping[str, Message] = field(default_factory=dict)
    crack: PredictedCrack | None = None
    scans: tuple[Scan, ...] = ()
    scan_columns: tuple[tuple[str, str], ...] = ()
    positions: tuple[Position, ...] = ()
    verdict: Verdict = field(default_factory=Verdict)
    open_steps: OpenSteps | None = None
    hybrid: HybridState | None = None

    @property
    def failure_warnings(self) -> list[Message]:
        """The warning that failure may be near, if the forecast says so."""
        return [Message("failure-near")] if self.forecast and self.forecast.near else []


def load_kernels(specimen: Specimen | None) -> None:
    """Load the compiled code that the models of this specimen need, before the rig moves."""
    warm_up()
    if specimen is not None and specimen.stiffness is not None:
        TrackingModel(specimen)
    if specimen is not None and specimen.pier is not None:
        CrackPredictor(specimen.pier, EarlierTests())


class LiveModels:
    """Takes a record part by part, and gives ``LiveResults`` for any status of its station.

    ``first`` is the first part that was read. It must be fed too. Without a ``rig``, the gauges'
    travel is not checked.
    """

    def __init__(self, first: Dataset, rig: Rig | None) -> None:
        specimen, model = first.specimen, tracking_model_for(first)
        self._analyzer = Analyzer.for_dataset(first)
        self._forecaster = Forecaster(specimen, None)
        self._loop = PredictedLoop(model) if model else None
        self._travel = TravelCheck(rig, specimen) if rig else None
        pier = specimen.pier if specimen else None
        self._crack = CrackPredictor(pier, specimen.earlier) if specimen and pier else None
        self._scans: tuple[Scan, ...] = ()
        self._scan_columns = first.header.scan_columns if first.header else ()
        self._step_columns = step_columns(rig)
        self._positions = first.positions
        self._rig = rig
        self._hybrid = HybridTracker()
        self._plan: Plan | None = None
        self._open_steps: OpenSteps | None = None
        self._last_cycle = self._last_cycle_start = 0  # its index, and its first sample
        self._verdict, self._judged_at = Verdict(), (-1, False)  # half cycles, and a load drop

    @property
    def analyzer(self) -> Analyzer:
        """The analyser, which has been fed every part so far."""
        return self._analyzer

    def feed(self, part: Dataset) -> list[Message]:
        """Take what the record has gained. Returns the departures that begin in this part."""
        plan = part.changed_plan or (part.header.plan if part.header else None)
        if plan is not None and plan is not self._plan:
            self._plan, self._open_steps = plan, OpenSteps.of(plan, self._rig)
            for model in (self._forecaster, self._travel, self._crack):
                if model is not None:
                    model.set_plan(plan)
        self._scans += step_scans(part, len(self._scans)) if self._step_columns else part.scans
        self._hybrid.feed(part)
        if not len(part.deformation):
            return []
        self._analyzer.feed(part.deformation, part.force)
        if cycles := self._analyzer.cycles(self._last_cycle):
            self._forecaster.add_cycles(cycles)
            self._last_cycle += len(cycles) - 1
            self._last_cycle_start = cycles[-1].first_sample
        if self._crack is not None:
            self._crack.feed(part.deformation)
        if self._loop is None or part.force is None:
            return []
        self._loop.feed(part.deformation, part.force, self._last_cycle_start)
        return self._loop.model.take_warnings()

    def results(self, status: Status) -> LiveResults:
        """The results for the samples fed so far, with the rig where this status says."""
        loop = self._loop
        return LiveResults(
            forecast=self._forecaster.forecast(status, failed=self._analyzer.alarm is not None),
            loop=loop.points if loop and len(loop.points) else None,
            departures=loop.model.warnings if loop and not status.end else (),
            short_gauges=self._travel.shortfalls(status) if self._travel else {},
            crack=self._crack.predict() if self._crack else None,
            scans=self._scans,
            scan_columns=self._step_columns or self._scan_columns,
            positions=self._positions,
            verdict=self._current_verdict(),
            open_steps=self._open_steps,
            hybrid=self._hybrid.state,
        )

    def _current_verdict(self) -> Verdict:
        """Judge again after a half cycle. That takes longer in a long test, so it waits for 1 %."""
        if self._analyzer.acceptance != NO_ACCEPTANCE:
            half_cycles, dropped = self._analyzer.progress().half_cycles, bool(self._analyzer.alarm)
            if half_cycles > 1.01 * self._judged_at[0] or dropped != self._judged_at[1]:
                self._verdict = self._analyzer.result().verdict
                self._judged_at = (half_cycles, dropped)
        return self._verdict
