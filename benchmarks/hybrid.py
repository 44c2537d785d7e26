"""The work of one control period in a hybrid step, beside that in a step with known targets."""

import time
from collections.abc import Iterator

import numpy as np

from benchmarks.rows import Row, Setting, figure, seconds
from labapp.api.run.start import RunRequest, prepare
from labapp.domain.commands import Start
from labapp.domain.earthquake.hybrid import MOST_MODELLED, MOST_STOREYS
from labapp.station.dispatcher import CommandDispatcher
from labapp.station.session import Session

_FRAME = "mass: 100 t, height: 4 m, frame: {stiffness: 300 kN/mm, yield_force: 3000 kN}"
_SPRING = "{stiffness: 475 kN/mm, yield_force: 278 kN, support: 300 kN/mm}"
_MODEL = "{specimen: katayama-panel, support: 300 kN/mm}"
_DAMPERS = [_SPRING, *[_MODEL] * MOST_MODELLED, *[_SPRING] * (MOST_STOREYS - MOST_MODELLED - 1)]
_STOREYS = ", ".join(f"{{{_FRAME}, dampers: {dampers}}}" for dampers in _DAMPERS)
_LARGEST = f"{{kind: frame, damping: 2 %, storeys: [{_STOREYS}]}}"


def rows(setting: Setting) -> Iterator[Row]:
    """The rows of this benchmark."""
    plain = _longest_period(setting, "response", "katayama-panel-frame")
    for name, structure in (
        ("Katayama's frame", "katayama-panel-frame"),
        ("the largest frame", _LARGEST),
    ):
        longest = _longest_period(setting, "hybrid", structure)
        yield Row(
            f"A control period of a hybrid step with {name}, 99.9th percentile",
            seconds(longest),
            f"a `response` step: {seconds(plain)}",
            f"{figure(longest / plain)} ×",
            "under 10 ms",
            longest < 0.01,
        )


def _longest_period(setting: Setting, kind: str, structure: str) -> float:
    """The control loop's own CPU time, with the simulated rig and the record included."""
    path = setting.folder / f"{kind}-{len(structure)}.yaml"
    step = f"{kind}: {{structure: {structure}, storey: 1, motion: 'artificial:1', pgv: 30 cm/s}}"
    path.write_text(f"specimen: katayama-panel\nrate: 2 mm/s\nsteps:\n  - {step}\n", "utf-8")
    request = RunRequest(path.with_suffix(".labrec"), str(path), seed=0)
    dispatcher = CommandDispatcher(Session(prepare(request)))
    dispatcher.step([Start()])
    spent = []
    while dispatcher.session.status.state == "loading" and len(spent) < setting.size(20_000):
        began = time.thread_time()
        dispatcher.step()
        spent.append(time.thread_time() - began)
    dispatcher.session.close()
    return float(np.percentile(spent, 99.9))
