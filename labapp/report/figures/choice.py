"""The kinds, axes and sizes of figure that a user can ask for. It does not import matplotlib."""

from dataclasses import dataclass, field
from typing import Literal, get_args

from labapp.files.series.print_style import PrintStyle
from labapp.wording import N_

FigureKind = Literal[
    "hysteresis",
    "envelope",
    "skeleton",
    "history",
    "peak-force",
    "beta",
    "energy",
    "damage",
    "channels",
    "cracks",
    "profile",
    "fatigue",
]
AxesKind = Literal["force-deformation", "stress-strain", "normalised", "force-drift"]
FIGURE_KINDS: tuple[FigureKind, ...] = get_args(FigureKind)
FIGURE_TITLES = {
    "hysteresis": N_("Hysteresis loops"),
    "envelope": N_("Envelope"),
    "skeleton": N_("Skeleton curve"),
    "history": N_("Against time"),
    "peak-force": N_("Peak force"),
    "beta": N_("Compression ratio β"),
    "energy": N_("Energy"),
    "damage": N_("Miner sum"),
    "channels": N_("Any two channels"),
    "cracks": N_("Growth of the cracks"),
    "profile": N_("Profile along the specimen"),
    "fatigue": N_("Fatigue curve"),
    "expected-damage": N_("Expected damage"),
}
"""The English title of each kind. Only a series has the kind ``expected-damage``."""
LOOP_KINDS = ("hysteresis", "envelope", "skeleton")
"""The kinds that plot force against deformation, and so have a choice of axes."""
FIGURE_ENDINGS = (".png", ".svg", ".pdf")

Size = tuple[float, float]
ONE_COLUMN: Size = (87.0, 68.0)
"""Width and height in mm: a journal's column, and half the width of a report."""
TWO_COLUMNS: Size = (174.0, 95.0)


@dataclass(frozen=True)
class FigureChoice:
    """A request for a figure. ``size`` is in mm; without it, the height suits the legend.

    ``x`` and ``y`` apply to the kind ``channels``. Each is a channel or a formula, which may be
    given a name as in ``Mean = (d1 + d2) / 2``; several ``y`` are several curves. ``cycles`` are
    the first and the last cycle of the kinds ``hysteresis``, ``history`` and ``channels``. ``show``
    names what the kind ``fatigue`` draws beside the tests and their curve.
    The kind ``profile`` draws the row of sensors named ``profile`` at ``peaks``, such as ``2, 5+``.
    """

    kind: FigureKind = "hysteresis"
    axes: AxesKind = "force-deformation"
    x: str = "deformation"
    y: str | tuple[str, ...] = "force"
    size: Size | None = None
    cycles: tuple[int, int] | None = None
    style: PrintStyle = field(default_factory=PrintStyle)
    show: tuple[str, ...] = ("scatter", "published")
    profile: str = ""
    peaks: str = ""

    @property
    def curves(self) -> tuple[str, ...]:
        """Every ``y``."""
        return (self.y,) if isinstance(self.y, str) else self.y
