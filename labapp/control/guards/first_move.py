"""The first move after taking control, which proves the rig before speed is allowed.

It begins at a crawl and speeds up by steps, so that a rig that moves a thousand times too far is
seen while it has moved little. Its sign and size are checked in the stroke, then in the gauges.
"""

import math

from labapp.control.approach import Approach
from labapp.control.guards.actuators import ActuatorCheck
from labapp.control.guards.gauges import parted
from labapp.control.guards.trip import Trip, TripKind
from labapp.control.measuring import ReadBack, ReadingFrame
from labapp.control.tuning import Tuning
from labapp.domain.rig import Rig
from labapp.wording import Message

PULSE_SPEED = 0.002  # mm/s
_CRAWL = 0.002  # mm/s
_GROWTH = 3.0  # of the speed, within one control delay
_UNPROVEN = 0.2  # mm/s
_SEEN = 0.05  # mm that a source must move beyond its noise
_OUTRUN = 1.25  # times the stroke that the gauges may move
_OUTRUN_MARGIN = 0.3  # mm: a sticking gauge catches up in one step


class FirstMove:
    """Limits the speed of the first move, and checks its sign and size.

    ``stroke_proven`` and ``gauges_proven`` say which sources have followed the command.

    The gauges' size is checked until the first reversal; then the move is ``finished``.
    """

    def __init__(
        self,
        rig: Rig,
        tuning: Tuning,
        watches: list[ActuatorCheck],
        frame: ReadingFrame,
        command: float,
    ) -> None:
        self.stroke_proven = self.gauges_proven = self.finished = self.failed = False
        self._rig, self._tuning, self._watches = rig, tuning, watches
        self._origin = command
        self._strokes = [frame.values[watch.stroke] for watch in watches]
        self._reads = [frame.read_backs.get(watch.device, ReadBack()) for watch in watches]
        self._start = (math.nan, math.nan, math.nan)  # command, control channel and force
        self._zeroings = self._direction = 0
        self._low = self._high = 0.0
        self._top_speed = _CRAWL
        self._fastest = self._least = self._load_top = 0.0
        self._growth = _GROWTH ** (rig.period / tuning.delay)
        count = max((read.step for read in self._reads), default=0.0)
        self.pulse = [-max(count, _CRAWL), max(count, _CRAWL)] if count else []
        """One count out and straight back, last first. With its words swapped, a count is 65,536
        of them; taken back unasked after one period, even that moves the piston little."""

    def top_speed(self, by_stroke: bool) -> float:
        """The speed allowed in this period. A jog has no need of the gauges."""
        if self.stroke_proven and (self.gauges_proven or by_stroke):
            return math.inf
        self._top_speed = min(self._top_speed * self._growth, _UNPROVEN)
        return self._top_speed

    def check(
        self, frame: ReadingFrame, command: float, speed: float, approach: Approach, read: bool
    ) -> Trip | None:
        """The trip, if the stroke, the read-back or the gauges contradict the command so far.

        The gauges count only if they were ``read`` in this period.
        """
        self._fastest = max(self._fastest, speed)
        cause = None if self.stroke_proven else self.check_strokes(frame, command)
        self.finished = self.gauges_proven and approach.direction != self._direction
        # A person may handle the gauges during a jog.
        anew = approach.direction != self._direction or approach.by == "stroke"
        if anew or frame.zeroings != self._zeroings:
            self._zeroings, self._direction = frame.zeroings, approach.direction
            self._start = (command, frame.values[self._rig.control], frame.values[self._rig.force])
            self._least = self._load_top = 0.0
        by_gauges = cause is None
        cause = cause or (self._check_gauges(frame, command) if read else None)
        self.failed |= cause is not None
        return Trip(cause, TripKind.NOT_FOLLOWING, gauges_moved=by_gauges) if cause else None

    def check_strokes(self, frame: ReadingFrame, command: float) -> Message | None:
        """The cause, if a stroke or a read-back contradicts the command so far."""
        sent = command - self._origin
        self._low, self._high, proven = min(self._low, sent), max(self._high, sent), True
        for watch, stroke, first in zip(self._watches, self._strokes, self._reads, strict=True):
            read = frame.read_backs.get(watch.device, first)
            margin = _SEEN + first.step
            moved = frame.values[watch.stroke] - stroke
            for seen, band in (
                (moved, watch.band + margin),
                (read.position - first.position, watch.band + margin + first.tolerance),
            ):
                if not 2 * self._low - band <= seen <= 2 * self._high + band:
                    values = {"actuator": watch.name, "sent": sent, "moved": seen}
                    backwards = seen * sent < 0 and abs(seen) < 2 * abs(sent) + band
                    code = "first-move-sign" if backwards else "first-move-size"
                    return Message(code, **values)
            proven &= math.copysign(1, sent) * moved > watch.band / 2 + margin
        self.stroke_proven = proven
        return None

    def _check_gauges(self, frame: ReadingFrame, command: float) -> Message | None:
        rig, tuning, band = self._rig, self._tuning, self._tuning.gauge_band
        now = (command, frame.values[rig.control], frame.values[rig.force])
        sent, moved, loaded = (
            self._direction * (value - start) for value, start in zip(now, self._start, strict=True)
        )
        unread = self._fastest * tuning.delay  # mm of an earlier motion that may yet show
        backwards = moved < -(band + 2 * _SEEN + unread) and loaded < -tuning.quiet_force / 2
        if backwards and not self.gauges_proven:
            return Message("actuator-reversed", sent=sent, moved=-moved)
        lead, self._load_top = moved - _OUTRUN * rig.lever * sent, max(self._load_top, loaded)
        # A specimen that loses its load is pushed on by the frame, faster than by the stroke.
        weakening = loaded < self._load_top - tuning.quiet_force
        # The lead counts from its least, so that slack taken up earlier does not hide it.
        self._least = lead if weakening else min(self._least, lead)
        outruns = lead - self._least > band + _OUTRUN_MARGIN + unread
        # One gauge that has come off is named by the guard on its pair.
        if outruns and not any(parted(frame, pair, rig.parting, 1.0) for pair in rig.pairs()):
            return Message("gauges-outrun", channel=rig.control, sent=sent, moved=moved)
        self.gauges_proven |= moved > band + _SEEN and lead - self._least <= band
        return None
