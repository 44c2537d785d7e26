"""Follows the hybrid steps of a growing record."""

from dataclasses import dataclass, replace

from labapp.domain.dataset import Dataset
from labapp.domain.earthquake.hybrid_response import HybridResponse, HybridRun
from labapp.wording import Message


@dataclass(frozen=True, eq=False)
class HybridState:
    """The latest hybrid step: its ``run``, or before its first time step, the ``notice`` of it."""

    run: HybridRun | None = None
    notice: Message | None = None


class HybridTracker:
    """Takes a record part by part. ``state`` is None until a hybrid step has begun."""

    def __init__(self) -> None:
        self.state: HybridState | None = None
        self._responses: list[HybridResponse] = []
        self._begun = 0

    def feed(self, part: Dataset) -> None:
        """Take what the record has gained."""
        for event in part.events:
            if event.message.code in ("hybrid-began", "hybrid-listening"):
                self.state, self._begun = HybridState(notice=event.message), self._begun + 1
        if part.responses:
            runs = replace(part, responses=(*self._responses, *part.responses)).hybrid_runs
            self._responses = [run.response for run in runs]
            if runs and runs[-1].response.run >= self._begun - 1:
                self.state = HybridState(runs[-1])
