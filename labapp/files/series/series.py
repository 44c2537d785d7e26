"""What a series file holds: its tests, how their fatigue curve is fitted, and its figures."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from labapp.domain.input_errors import InputProblem, Place
from labapp.domain.specimen import Specimen
from labapp.files.series.print_style import PrintStyle
from labapp.files.tables.settings import ImportSettings

Axes = Literal["force-deformation", "stress-strain", "normalised", "force-drift"]
FATIGUE_LAYERS = ("scatter", "confidence", "design", "parts", "published")
"""What a fatigue figure can show beside the tests and their curve."""
KIND_KEYS: dict[str, tuple[str, ...]] = {
    "hysteresis": ("axes", "cycles"),
    "envelope": ("axes",),
    "skeleton": ("axes",),
    "history": ("axes", "cycles"),
    "peak-force": ("axes",),
    "beta": (),
    "energy": (),
    "damage": (),
    "channels": ("x", "y", "cycles"),
    "cracks": (),
    "profile": ("profile", "peaks"),
    "fatigue": ("show",),
    "expected-damage": ("periods", "rms_strains"),
}
"""The kinds of figure, each with the keys that it takes beyond those of every figure."""


@dataclass(frozen=True)
class SeriesEntry:
    """One test as the series file lists it, at the line ``place``.

    ``settings`` include the specimen, which is the series' own if ``shares_specimen``. ``problems``
    are those of its import or specimen file; with any, the test is left out.
    """

    file: Path
    label: str
    place: Place
    settings: ImportSettings = field(default_factory=ImportSettings)
    in_fit: bool = True
    shares_specimen: bool = False
    problems: tuple[InputProblem, ...] = ()


@dataclass(frozen=True)
class SeriesFigure:
    """A figure that is saved with a series. The manual describes its keys.

    ``tests`` are labels, and none means every test. ``size`` is in mm and ``periods`` in s.
    """

    name: str = ""
    kind: str = "hysteresis"
    caption: str = ""
    tests: tuple[str, ...] = ()
    axes: Axes = "force-deformation"
    x: str = "deformation"
    y: tuple[str, ...] = ("force",)
    cycles: tuple[int, int] | None = None
    show: tuple[str, ...] = ("scatter", "published")
    profile: str = ""
    peaks: str = ""
    periods: tuple[float, ...] = ()
    rms_strains: tuple[float, ...] = ()
    size: tuple[float, float] | None = None
    language: str | None = None
    style: PrintStyle = field(default_factory=PrintStyle)
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Series:
    """A series file as read. ``method`` is that of the fatigue curve's fit.

    ``references`` are the specimen and import files that it names.
    """

    file: str
    name: str = ""
    specimen: Specimen | None = None
    tests: tuple[SeriesEntry, ...] = ()
    method: str = "logarithmic"
    figures: tuple[SeriesFigure, ...] = ()
    references: tuple[Path, ...] = ()

    @property
    def title(self) -> str:
        """The name, or else that of the file."""
        return self.name or Path(self.file).stem

    def input_files(self) -> list[Path]:
        """Every file that the series reads. No export may overwrite them."""
        tests = (path for test in self.tests for path in test.settings.input_files(test.file))
        return [Path(self.file), *self.references, *tests]
