"""The table of a structure's peak drift and damage under many ground motions."""

from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any, Literal

from labapp.domain.earthquake.response import History
from labapp.domain.input_errors import InputProblem
from labapp.files.exports.formats import check_target, write_sheets
from labapp.files.exports.sheet import Sheet, SheetColumn
from labapp.wording import NC_, Message, _

_UNITS = {"pga": "m/s2", "pgv": "m/s", "peak_drift": "mm", "peak_deformation": "mm"}


@dataclass(frozen=True)
class MemberPeaks:
    """The peaks and the damage of one storey, or of a whole oscillator or pier.

    The drift (mm) is the storey's. The other values are those of one damper without its support.
    """

    storey: int | None
    peak_drift: float
    drift_angle: float | None
    peak_deformation: float
    ductility: float | None
    eta: float | None
    energy_eta: float | None
    miner: float | None

    @staticmethod
    def of(
        member: History, storey: int | None, drift: float, angle: float | None, miner: float | None
    ) -> "MemberPeaks":
        """Keep the peaks of a member's history."""
        work = member.energy_eta and abs(member.energy_eta)
        return MemberPeaks(
            storey, drift, angle, member.peak, member.ductility, member.eta, work, miner
        )


@dataclass(frozen=True)
class Run:
    """The response to one ``motion``, named as the user gave it, at one ``scale``.

    ``pga`` (m/s²) and ``pgv`` (m/s) are those after scaling. A run that collapsed or failed has no
    ``members``, and ``problems`` say why it failed.
    """

    motion: str
    result: Literal["done", "collapsed", "failed"]
    scale: float | None = None
    pga: float | None = None
    pgv: float | None = None
    members: tuple[MemberPeaks, ...] = ()
    crack_index: float | None = None
    buckling_ratio: float | None = None
    warnings: tuple[Message, ...] = ()
    problems: tuple[InputProblem, ...] = ()

    @property
    def name(self) -> str:
        """The motion's name without its folder."""
        return " + ".join(Path(part).name or part for part in self.motion.split(" + "))

    def greatest(self, measure: str, factor: float, decimals: int) -> str:
        """Write the greatest of a measure of the members, with its storey in brackets."""
        known = [one for one in self.members if getattr(one, measure) is not None]
        if not known:
            return ""
        worst = max(known, key=lambda one: getattr(one, measure))
        storey = f" ({worst.storey})" if len(self.members) > 1 else ""
        return _written(getattr(worst, measure), factor, decimals) + storey

    def to_dict(self) -> dict[str, Any]:
        """One of ``runs`` in the JSON of ``labapp respond --each``."""
        names = ("motion", "result", "scale", "pga", "pgv", "crack_index", "buckling_ratio")
        return {name: getattr(self, name) for name in names} | {
            "storeys": [asdict(member) for member in self.members],
            "warnings": [str(note) for note in (*self.problems, *self.warnings)],
        }


@dataclass(frozen=True)
class ResponseTable:
    """The runs of one structure, by motion and then by level."""

    structure: str
    runs: tuple[Run, ...]
    warnings: tuple[Message, ...]

    @property
    def problems(self) -> list[InputProblem]:
        """Why runs failed. Each problem is given once."""
        return list(dict.fromkeys(problem for run in self.runs for problem in run.problems))

    def to_dict(self) -> dict[str, Any]:
        """The JSON of ``labapp respond --each``."""
        failed = (run.motion for run in self.runs if run.result == "failed")
        return {
            "runs": [run.to_dict() for run in self.runs],
            "failed": list(dict.fromkeys(failed)),
            "warnings": [str(warning) for warning in self.warnings],
        }

    def summary(self) -> list[list[str]]:
        """The titles, and a row of text for each run. A column without any value is left out."""
        results = {"done": "", "collapsed": _("collapsed"), "failed": _("not run")}
        rows = [
            {
                _(NC_("waveform", "Motion")): run.name,
                _("Scale"): _written(run.scale, 1, 3),
                _("PGA [gal]"): _written(run.pga, 100, 0),
                _("PGV [cm/s]"): _written(run.pgv, 100, 1),
                _("Drift [mm]"): run.greatest("peak_drift", 1, 1) or results[run.result],
                _("Drift angle [%]"): run.greatest("drift_angle", 100, 2),
                _("Ductility"): run.greatest("ductility", 1, 1),
                "η": run.greatest("eta", 1, 1),
                "Eη": run.greatest("energy_eta", 1, 1),
                _(NC_("narrow column", "Miner sum")): run.greatest("miner", 1, 3),
                _("Crack index"): _written(run.crack_index, 1, 3),
            }
            for run in self.runs
        ]
        titles = [title for title in rows[0] if any(row[title] for row in rows)]
        return [titles, *([row[title] for title in titles] for row in rows)]

    def write(self, out: Path) -> None:
        """Write a row for each storey of each run, but never over a motion."""
        check_target(out, [name for run in self.runs for name in run.motion.split(" + ")])
        nothing = dict.fromkeys(field.name for field in fields(MemberPeaks))
        rows = []
        for run in self.runs:
            head = run.to_dict()
            members, warnings = head.pop("storeys"), " ".join(head.pop("warnings"))
            tail = {name: head.pop(name) for name in ("crack_index", "buckling_ratio")}
            rows += [head | one | tail | {"warnings": warnings} for one in members or [nothing]]
        columns = (SheetColumn(key, _UNITS.get(key), [row[key] for row in rows]) for key in rows[0])
        notes = SheetColumn("warning", None, [str(warning) for warning in self.warnings])
        write_sheets(out, [Sheet("responses", tuple(columns)), Sheet("warnings", (notes,))])


def _written(value: float | None, factor: float, decimals: int) -> str:
    return "" if value is None else f"{factor * value:.{decimals}f}"
