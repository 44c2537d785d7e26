"""Shakes one structure with many ground motions at many levels, on all cores.

The runs are threads. Their kernels are compiled and free the GIL, so no process has to be started.
"""

import os
import re
from collections.abc import Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from pathlib import Path
from threading import Event

from labapp.api.design.response_damage import broken_dampers, cautions, miner_sums
from labapp.api.design.response_table import MemberPeaks, ResponseTable, Run
from labapp.domain.earthquake.ground_motion import QUIET_GAP, Motion, MotionOptions, Scaling, chain
from labapp.domain.earthquake.response import Progress, Response
from labapp.domain.earthquake.structure import PierStructure, ShearFrame, Structure
from labapp.domain.input_errors import InputError, InputProblem, Place, refusal
from labapp.domain.quantities import normalised, parse_number
from labapp.files.folders import with_wildcards
from labapp.files.ground_motion.reader import load_motion
from labapp.files.protocol.response_step import read_motion_options
from labapp.files.structure import load_structure
from labapp.files.yaml.values import Document, Section
from labapp.mechanics.dynamics.response import response_of
from labapp.wording import Message

MOST_MOTIONS, MOST_RUNS = 1000, 10_000
_POLL = 0.1  # s; on Windows, Ctrl+C does not end a wait that has no time-out


def separate_motions(names: Sequence[str]) -> list[list[str]]:
    """Make each name an earthquake of its own. A wildcard or a folder stands for its files."""
    found: list[str] = []
    for name in with_wildcards(names):
        try:
            inside = [path for path in sorted(Path(name).iterdir()) if path.is_file()]
        except (OSError, ValueError):  # no folder; the motion's reader says what else is wrong
            inside = []
        found += [str(path) for path in inside if not path.name.startswith(".")] or [name]
    return [[name] for name in dict.fromkeys(found)]


def respond_to_many(
    structure: str | os.PathLike[str],
    earthquakes: Sequence[Sequence[str]],
    levels: Sequence[Scaling] = (),
    options: MotionOptions | None = None,
    gap: float = QUIET_GAP,
    progress: Progress | None = None,
) -> ResponseTable:
    """Compute the response to each earthquake at each level. An earthquake may have aftershocks.

    A motion that cannot be used is among the table's ``problems``, and the others still run.
    ``progress`` is called in this thread, and cancels the work by raising.
    """
    loaded, levels = load_structure(structure), list(dict.fromkeys(levels)) or [Scaling()]
    if not earthquakes:
        raise refusal(Message("study-empty"))
    if len(earthquakes) > MOST_MOTIONS or len(earthquakes) * len(levels) > MOST_RUNS:
        raise refusal(Message("study-too-large", motions=MOST_MOTIONS, runs=MOST_RUNS))
    for level in levels:
        level.check()
    report, cancelled = progress or (lambda fraction: None), Event()
    done = [0.0] * (len(earthquakes) * len(levels))

    def one(index: int, name: str, motion: Motion | InputError, level: Scaling) -> Run:
        def advance(fraction: float) -> None:
            if cancelled.is_set():
                raise CancelledError
            done[index] = fraction

        run = _run(loaded, name, motion, level, advance)
        advance(1.0)
        return run

    pool, futures = ThreadPoolExecutor(os.cpu_count()), list[Future[Run]]()
    try:
        for names in earthquakes:
            motion = _motion(names, options, gap)
            for level in levels if isinstance(motion, Motion) else levels[:1]:
                futures.append(pool.submit(one, len(futures), " + ".join(names), motion, level))
            report(sum(done) / len(done))
        while wait(futures, _POLL).not_done:
            report(sum(done) / len(done))
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)
    runs = tuple(future.result() for future in futures)
    name = loaded.name or Path(structure).stem
    return ResponseTable(name, runs, (*_run_warnings(runs), *cautions(loaded)))


def respond_to_typed(
    keys: str, motions: str, scale_by: str, levels: str, progress: Progress | None = None
) -> ResponseTable:
    """``respond_to_many`` for what was typed into the window.

    ``keys`` is YAML with the ``structure`` and the reading options of a ``response`` step.
    ``motions`` has a name on each line. ``levels`` are numbers: factors, or with ``scale_by``
    ``pga`` in gal, or with ``pgv`` in cm/s.
    """
    document = Document(keys, "")
    section = Section(document.root, document.root.entries())
    structure, options = section["structure"].text(), read_motion_options(section, MotionOptions())
    if not section["structure"]:
        section["structure"].refuse(Message("key-missing", key="structure"))
    if document.problems:
        raise InputError(*(InputProblem(problem.message) for problem in document.problems))
    scalings = []
    for word in re.findall(r"[^\s,;、]+", normalised(levels)):
        if (size := parse_number(word)) is None:
            raise refusal(Message("study-level-invalid", text=word))
        scalings.append(Scaling(**{scale_by: size if scale_by == "factor" else size / 100}))
    # Windows puts a copied path in quotes.
    names = [name for line in motions.splitlines() if (name := line.strip().strip('"'))]
    earthquakes = separate_motions(names)
    return respond_to_many(structure or "", earthquakes, scalings, options, progress=progress)


def _motion(names: Sequence[str], options: MotionOptions | None, gap: float) -> Motion | InputError:
    try:
        return chain([load_motion(name, options) for name in names], gap)
    except InputError as error:
        return error


def _run(
    structure: Structure, name: str, motion: Motion | InputError, level: Scaling, progress: Progress
) -> Run:
    if isinstance(motion, InputError):
        return Run(name, "failed", problems=motion.at(Place(name)).faults)
    run = Run(name, "failed")
    try:
        motion = motion.scaled(level)
        run = Run(
            name, "done", motion.scale, motion.pga, motion.pgv, warnings=motion.all_warnings()
        )
        response = response_of(structure, motion, progress)
    except InputError as error:
        if collapse := _collapse(error.faults[0].message):
            return replace(run, result="collapsed", warnings=(collapse, *run.warnings))
        return replace(run, result="failed", problems=error.at(Place(name)).faults)
    miner = miner_sums(structure, response)
    return replace(
        run,
        members=_members(structure, response, miner),
        crack_index=response.crack_index,
        buckling_ratio=response.buckling_ratio,
        warnings=(*run.warnings, *response.warnings, *broken_dampers(miner)),
    )


def _collapse(problem: Message) -> Message | None:
    """In a table, a collapse is a result and not an input error."""
    if problem.code in ("response-collapsed", "pier-collapsed"):
        return Message("study-collapsed", time=problem.values["time"])
    if problem.code == "response-storey-collapsed":
        time, storey = problem.values["time"], problem.values["storey"]
        return Message("study-storey-collapsed", time=time, storey=storey)
    return None


def _members(
    structure: Structure, response: Response, miner: tuple[float | None, ...]
) -> tuple[MemberPeaks, ...]:
    if isinstance(structure, ShearFrame):
        return tuple(
            MemberPeaks.of(one.member, number, one.peak_drift, one.drift_angle, miner[number - 1])
            for number, one in enumerate(response.storeys, 1)
        )
    history = response.member()
    angle = history.peak / structure.pier.height if isinstance(structure, PierStructure) else None
    return (MemberPeaks.of(history, None, history.peak, angle, None),)


def _run_warnings(runs: Sequence[Run]) -> list[Message]:
    """Each run's warnings under its name. One that all of several runs have is given once."""
    ran = [run for run in runs if run.scale is not None]
    first = ran[0].warnings if len(ran) > 1 else ()
    common = [warning for warning in first if all(warning in run.warnings for run in ran)]
    return common + [
        Message("study-of-run", name=run.name, scale=run.scale, warning=warning)
        for run in ran
        for warning in run.warnings
        if warning not in common
    ]
