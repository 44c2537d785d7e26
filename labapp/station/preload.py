"""Loads what a test will need before its station connects, since nothing may load once it moves."""

from contextlib import suppress
from pathlib import Path

from labapp.analysis.analyzer import warm_up
from labapp.analysis.stream import expect_samples
from labapp.domain.plan import Plan, Target
from labapp.domain.rig import Rig
from labapp.mechanics.specimen.models import expect_trials
from labapp.station.launch import Launch

_PLAIN_STEPS_PER_SECOND = 3000  # that a simulated rig keeps up without numba
_TRIALS_PER_STEP = 2
_BYTES_PER_SAMPLE = 40  # in a record with few channels
_BYTES_PER_ROW = 20  # in a text file with few columns


def preload(launch: Launch, rig: Rig) -> None:
    """Import the analyser, and choose compiled kernels if the work ahead is long.

    Plain Python keeps up with a real rig. Only a fast simulation of a long test, or reading back
    a long record to resume it, is worth loading numba.
    """
    warm_up()
    if launch.resume:
        with suppress(OSError):  # the recorder reports a record that cannot be read
            expect_samples(Path(launch.record).stat().st_size / _BYTES_PER_SAMPLE)
    if rig.followed:
        with suppress(OSError, ValueError):  # the file may not exist yet
            size = Path(str(rig.followed.settings["path"])).stat().st_size
            expect_samples(2 * size / _BYTES_PER_ROW)  # they are analysed again at the end
    if launch.plan is not None and launch.speed / rig.period > _PLAIN_STEPS_PER_SECOND:
        seconds = _loading_time(launch.plan)
        expect_trials(_TRIALS_PER_STEP * seconds / rig.period)
        expect_samples(seconds / rig.sample_interval)


def _loading_time(plan: Plan) -> float:
    """Roughly the seconds for which the actuator will move."""
    seconds = position = 0.0
    for item in plan.unrolled():
        if isinstance(item, Target) and not item.by_force:
            seconds += abs(item.value - position) / item.rate
            position = item.value
    return seconds
