"""Checks and previews the text being edited in the Design workspace, before it is saved.

Every function may be called from any thread. ``progress`` is told the fraction done, and cancels
the work by raising.
"""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from labapp.api.design import earthquake as dynamics
from labapp.api.design.check import file_type
from labapp.api.design.protocols import Preview, parse_protocol, preview
from labapp.api.design.response_damage import damage_warnings
from labapp.domain.earthquake.ground_motion import Motion
from labapp.domain.earthquake.response import Progress
from labapp.domain.earthquake.structure import PierStructure, Structure
from labapp.domain.input_errors import InputError, InputProblem, Place, refusal
from labapp.domain.pier.capacity import range_warnings
from labapp.domain.quantities import RATIO
from labapp.domain.specimen import Specimen
from labapp.files.file_io import MEGABYTE, read_text, write_bytes
from labapp.files.protocol.response_step import read_earthquake, read_response
from labapp.files.rig.reader import load_rig
from labapp.files.saving import with_paths_rebased
from labapp.files.specimen.reader import parse_specimen, read_specimen
from labapp.files.structure import parse_structure
from labapp.files.yaml.edit import put, remove
from labapp.files.yaml.values import Document, Section
from labapp.mechanics.dynamics.spectrum import Spectrum, spectrum
from labapp.planning.design_checks.pier_warnings import design_warnings
from labapp.wording import Message

DraftType = Literal["protocol", "specimen", "structure"]
LARGEST_DRAFT = 2 * MEGABYTE  # beyond this, typing would lag


@dataclass(frozen=True)
class DraftText:
    """YAML text being edited. ``file`` names it in messages; its paths start from ``folder``."""

    text: str
    file: str
    folder: Path


@dataclass(frozen=True)
class DraftCheck:
    """The problems of a text, and what could be read from it.

    A plan that exceeds a limit has both a problem and a preview.
    """

    problems: tuple[InputProblem, ...] = ()
    warnings: tuple[InputProblem, ...] = ()
    preview: Preview | None = None
    specimen: Specimen | None = None
    structure: Structure | None = None


@dataclass(frozen=True)
class EarthquakePreview:
    """A motion, its spectrum and a structure's response. What failed to compute is None."""

    problems: tuple[InputProblem, ...] = ()
    warnings: tuple[Message, ...] = ()
    motion: Motion | None = None
    spectrum: Spectrum | None = None
    result: dynamics.EarthquakeResponse | None = None


def read_draft(path: Path, otherwise: DraftType) -> tuple[DraftType, str]:
    """Return a file's type and text. If the type cannot be told, it is ``otherwise``."""
    text = read_text(path, LARGEST_DRAFT)
    try:
        kind = file_type(path)
    except InputError:
        return otherwise, text
    if kind == "rig" or kind == "import" or kind == "sensors" or kind == "series":
        raise refusal(Message("draft-wrong-type", found=kind), Place(str(path)))
    return kind, text


def check_draft(
    kind: DraftType, draft: DraftText, rig: str | None = None, progress: Progress | None = None
) -> DraftCheck:
    """Find a text's problems and warnings. A protocol is checked against ``rig`` too."""
    try:
        if kind == "specimen":
            specimen = parse_specimen(draft.text, draft.file)
            warnings = tuple(map(InputProblem, design_warnings(specimen)))
            return DraftCheck(warnings=warnings, specimen=specimen)
        if kind == "structure":
            structure = parse_structure(draft.text, draft.file, draft.folder)
            outside = range_warnings(structure.pier) if isinstance(structure, PierStructure) else []
            return DraftCheck(warnings=tuple(map(InputProblem, outside)), structure=structure)
    except InputError as error:
        return DraftCheck(error.faults)
    problems: tuple[InputProblem, ...] = ()
    try:
        machine = None if rig is None else load_rig(rig)
    except InputError as error:
        machine, problems = None, error.faults
    try:
        protocol = parse_protocol(draft.text, draft.file, draft.folder, progress=progress)
        found = preview(protocol, machine, refuse=False)
        return DraftCheck((*found.faults, *problems), tuple(found.notices), found, found.specimen)
    except InputError as error:
        return DraftCheck((*error.faults, *problems))


def write_plan_sheet(found: Preview, path: Path) -> tuple[Message, ...]:
    """Write the one-page test plan as a PDF, and give any warning about its fonts."""
    if path.suffix.lower() != ".pdf":
        raise refusal(Message("plan-sheet-ending"), Place(str(path)))
    from labapp.report.plan_sheet import plan_sheet

    content, warnings = plan_sheet(found)
    write_bytes(path, content)
    return warnings


def response_step(earthquake: str, folder: Path | None = None) -> str:
    """Turn the keys of ``preview_earthquake`` into a step for a protocol in ``folder``."""
    step = put("", ("response",), remove(earthquake, ("damping",)))
    return step if folder is None else with_paths_rebased(step, folder, folder, absolute=True)


def preview_earthquake(
    earthquake: str, protocol: DraftText, progress: Progress | None = None
) -> EarthquakePreview:
    """Compute what the keys of a ``response`` step give, for the specimen of ``protocol``.

    ``earthquake`` is YAML text with absolute paths. Its extra key ``damping`` is the spectrum's.
    """
    outcome = EarthquakePreview()
    try:
        document = Document(earthquake, "")
        keys = Section(document.root, document.root.entries())
        damping = keys["damping"].quantity(RATIO)
        if not keys["motion"]:
            keys["motion"].refuse(Message("key-missing", key="motion"))
        motion = read_earthquake(keys)
        document.finish()
        assert motion is not None  # None comes only with a problem, which finish has raised
        drift = [Message("motion-drifts", name=motion.name)] if motion.drifts else []
        outcome = EarthquakePreview(
            warnings=tuple(dict.fromkeys([*motion.all_warnings(), *drift])), motion=motion
        )
        ratio = 0.05 if damping is None else damping
        outcome = replace(outcome, spectrum=spectrum(motion, ratio, progress=progress))
        if not keys["structure"]:
            return outcome
        result = _respond(keys, motion, _specimen_of(protocol), progress)
    except InputError as error:
        unplaced = (
            f if f.place and f.place.file else InputProblem(f.message) for f in error.faults
        )
        return replace(outcome, problems=tuple(unplaced))
    noted = [note for note in result.peaks.warnings if note != result.peaks.gate_note]
    noted += damage_warnings(result.structure, result.miner)
    return replace(
        outcome, warnings=tuple(dict.fromkeys([*outcome.warnings, *noted])), result=result
    )


def _respond(
    keys: Section, motion: Motion, specimen: Specimen | None, progress: Progress | None
) -> dynamics.EarthquakeResponse:
    """Compute the response. The step's own reader gives the peaks, so the two agree."""
    step = Document(response_step(keys.whole.document.text), "")
    peaks = read_response(step.root.entries()["response"], specimen, progress)
    step.finish()
    structure = keys["structure"].text() or ""
    keys.whole.document.finish()
    result = dynamics.respond(structure, motion, storey=keys["storey"].count())
    return replace(result, peaks=peaks or result.peaks)


def _specimen_of(protocol: DraftText) -> Specimen | None:
    document = Document(protocol.text, protocol.file, protocol.folder)
    specimen = read_specimen(Section(document.root, document.root.entries())["specimen"])
    document.finish()
    return specimen
