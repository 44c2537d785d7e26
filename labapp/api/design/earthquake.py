"""Loads ground motions, computes a structure's response, and turns that into a protocol.

Motions and responses are cached by their inputs, and every function may be called from any thread.
``progress`` is told the fraction done, and cancels the work by raising.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from labapp.api.design.response_damage import damage_warnings, miner_sums
from labapp.domain.earthquake.ground_motion import QUIET_GAP, Motion, MotionOptions, Scaling, chain
from labapp.domain.earthquake.response import History, Progress, Response
from labapp.domain.earthquake.structure import PierStructure, ShearFrame, Structure
from labapp.domain.input_errors import InputError, Place, refusal
from labapp.files.file_io import write_text
from labapp.files.ground_motion.reader import load_motion
from labapp.files.protocol import response_writer
from labapp.files.protocol.response_step import parse_gate, parse_similitude
from labapp.files.specimen.reader import load_specimen
from labapp.files.structure import load_structure
from labapp.mechanics.dynamics.response import response_of
from labapp.mechanics.dynamics.spectrum import Spectrum
from labapp.planning.response_peaks import ResponsePeaks, response_peaks
from labapp.wording import Message

Name = str | os.PathLike[str]
USUAL_RATE = 0.5  # mm/s


def load_earthquake(
    names: Sequence[Name],
    options: MotionOptions | None = None,
    scaling: Scaling | None = None,
    gap: float = QUIET_GAP,
) -> Motion:
    """Load a main shock and any aftershocks, ``gap`` s apart, all scaled by one factor."""
    motions = [load_motion(name, options) for name in names]
    return chain(motions, gap).scaled(scaling or Scaling())


def motion_summary(motion: Motion, spectrum: Spectrum | None = None) -> dict[str, Any]:
    """Return the JSON of ``labapp motion``."""
    summary: dict[str, Any] = {
        "name": motion.name,
        "samples": motion.samples,
        "dt": motion.dt,
        "duration": motion.duration,
        "pga": motion.pga,
        "pgv": motion.pgv,
        "scale": motion.scale,
    }
    if spectrum is not None:
        summary["spectrum"] = {
            "damping": spectrum.damping,
            "periods": spectrum.periods.tolist(),
            "sd": spectrum.displacement.tolist(),
            "psv": spectrum.velocity.tolist(),
            "psa": spectrum.acceleration.tolist(),
        }
    return summary


@dataclass(frozen=True)
class EarthquakeResponse:
    """A structure's response, and the peaks with which a specimen repeats one member of it.

    ``miner`` is the Miner sum of each storey's dampers, where it is known.
    """

    name: str
    structure: Structure
    motion: Motion
    response: Response
    storey: int | None
    peaks: ResponsePeaks
    specimen: str | None
    warnings: tuple[Message, ...]
    miner: tuple[float | None, ...] = ()

    @property
    def history(self) -> History:
        """The history of the chosen member, at the structure's size."""
        return self.response.member(self.storey)

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON of ``labapp respond``."""
        history = self.history
        return {
            "periods": list(self.response.periods),
            "peak_deformation": history.peak,
            "targets": list(self.peaks.peaks),
            "yield_deformation": history.yield_deformation,
            "ductility": history.ductility,
            "eta": history.eta,
            "energy_eta": history.energy_eta,
            "crack_index": self.response.crack_index,
            "buckling_ratio": self.response.buckling_ratio,
            "peak_base_strain": self.response.peak_base_strain,
            "storey": self.storey,
            "storeys": self._storeys(),
            "similitude": self.peaks.similitude,
            "gate": self.peaks.gate,
            "dropped_reversals": self.peaks.dropped,
            "dropped_damage": self.peaks.dropped_damage,
            "motion": motion_summary(self.motion),
            "warnings": [str(warning) for warning in self.warnings],
        }

    def protocol_text(self, folder: Path, rate: float = USUAL_RATE) -> str:
        """Write the peaks as the text of a protocol in ``folder``. ``rate`` is in mm/s."""
        if not self.peaks.peaks:
            raise refusal(Message("response-no-peaks"))
        if not rate > 0:
            raise refusal(Message("expected-positive", key="rate", text=f"{rate:g} mm/s"))
        origin = Message(
            "response-source",
            structure=self.name,
            motion=self.motion.name,
            scale=self.motion.scale,
            similitude=self.peaks.similitude,
        )
        storey = [Message("response-source-storey", storey=self.storey)] if self.storey else []
        source = " ".join(str(part) for part in [origin, *storey, self.peaks.gate_note])
        specimen = self.specimen and response_writer.reference(self.specimen, folder)
        name = f"{self.name}, {self.motion.name}"
        return response_writer.protocol_text(name, source, self.peaks.peaks, rate, specimen)

    def write_protocol(self, path: Path, rate: float = USUAL_RATE) -> None:
        """Save the peaks as a protocol file. ``rate`` is in mm/s."""
        write_text(path, self.protocol_text(path.parent, rate))

    def write_history(self, path: Path) -> None:
        """Write the chosen member's history as CSV."""
        response_writer.write_history(path, self.history, self.response.dt)

    def _storeys(self) -> list[dict[str, Any]]:
        storeys = self.structure.storeys if isinstance(self.structure, ShearFrame) else ()
        return [
            {
                "peak_drift": found.peak_drift,
                "drift_angle": found.drift_angle,
                "peak_deformation": found.member.peak,
                "ductility": found.member.ductility,
                "eta": found.member.eta,
                "energy_eta": found.member.energy_eta,
                "miner": miner,
                "stiffness_ratio": storey.stiffness_ratio,
                "damper_share": storey.damper_share,
                "trigger_level": storey.trigger_level,
            }
            for storey, found, miner in zip(storeys, self.response.storeys, self.miner, strict=True)
        ]


def respond(
    structure: Name,
    motion: Motion,
    *,
    storey: int | None = None,
    specimen: Name | None = None,
    similitude: str | None = None,
    gate: str | None = None,
    progress: Progress | None = None,
) -> EarthquakeResponse:
    """Compute a structure's response. ``similitude`` and ``gate`` are text, as in a step."""
    loaded = load_structure(structure)
    tested = None if specimen is None else load_specimen(specimen)
    factor = 1.0 if similitude is None else parse_similitude(similitude)
    smallest = None if gate is None else parse_gate(gate, tested)
    try:
        response = response_of(loaded, motion, progress)
    except InputError as error:
        raise error.at(Place(str(structure))) from None
    peaks = response_peaks(response.member(storey), tested, factor, smallest)
    miner = miner_sums(loaded, response)
    warnings = [*motion.all_warnings(), *response.warnings, *damage_warnings(loaded, miner)]
    if isinstance(loaded, PierStructure) and similitude is None:
        if tested is not None:
            raise refusal(Message("similitude-full-size"))
        warnings.append(Message("similitude-full-size"))
    return EarthquakeResponse(
        name=loaded.name or Path(structure).stem,
        structure=loaded,
        motion=motion,
        response=response,
        storey=response.chosen_storey(storey),
        peaks=peaks,
        specimen=None if specimen is None else str(specimen),
        warnings=tuple(warnings),
        miner=miner,
    )


def check_output(path: Path, inputs: Sequence[Name]) -> None:
    """Refuse a path that would replace a record, or one of ``inputs``."""
    taken = {os.path.realpath(name) for name in inputs}
    if path.suffix.lower() == ".labrec" or os.path.realpath(path) in taken:
        raise refusal(Message("response-out-is-input"), Place(str(path)))
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises for a name that is too long
        raise refusal(Message("file-is-folder"), Place(str(path)))
