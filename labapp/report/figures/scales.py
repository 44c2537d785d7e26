"""What the axes of a figure show: the test's own units, stress and strain, drift, or formulas."""

import re
from dataclasses import dataclass

import numpy as np

from labapp.domain.dataset import Column, Dataset
from labapp.domain.formula import parse_formula
from labapp.domain.input_errors import InputError, Place, refusal
from labapp.domain.quantities import Deformation
from labapp.files.tables.signals import formula_column
from labapp.report.figures.choice import AxesKind
from labapp.report.numbers import titled
from labapp.wording import NC_, Message, _

DERIVED: dict[str, tuple[AxesKind, int]] = {
    "deformation": ("force-deformation", 0),
    "force": ("force-deformation", 1),
    "drift": ("force-drift", 0),
    "strain": ("stress-strain", 0),
    "stress": ("stress-strain", 1),
}
"""The channels that every test can have: the axes that show each, and which of the two it is."""


@dataclass(frozen=True)
class Scale:
    """One axis of a figure: its name, its unit, and the factor on the test's values."""

    name: str
    unit: str | None
    factor: float = 1.0

    @property
    def title(self) -> str:
        """The name with the unit, such as "Force P [kN]"."""
        return titled(self.name, self.unit)


def scales(dataset: Dataset, axes: AxesKind) -> tuple[Scale, Scale]:
    """The scales of the deformation and the force; refused if the specimen cannot give them."""
    specimen, place = dataset.specimen, Place(dataset.file)
    pier = specimen is not None and specimen.kind == "pier"
    panel = specimen is not None and specimen.kind == "shear-panel"
    if axes == "stress-strain":
        if pier:
            raise refusal(Message("figure-pier-stress"), place)
        if specimen is None or not (specimen.length and specimen.area):
            raise refusal(Message("figure-needs-keys", keys=["length", "area"]), place)
        x, y = (
            (_("Shear strain γ"), _("Shear stress τ")) if panel else (_("Strain ε"), _("Stress σ"))
        )
        return Scale(x, "%", 100 / specimen.length), Scale(y, "MPa", 1000 / specimen.area)
    if axes == "normalised":
        if specimen is None or not (specimen.yield_deformation and specimen.yield_force):
            keys = ["yield_deformation", "yield_force"]
            raise refusal(Message("figure-needs-keys", keys=keys), place)
        ratio = Scale("δ/δy", None, 1 / specimen.yield_deformation)
        return ratio, Scale(
            "H/Hy" if pier else "Q/Qy" if panel else "P/Py", None, 1 / specimen.yield_force
        )
    if axes == "force-drift":
        return _drift_scale(dataset), scales(dataset, "force-deformation")[1]
    force = dataset.force_column
    if pier:
        x, y = _("Lateral displacement δ"), _("Lateral force H")
    elif panel:
        x, y = _("Shear deformation δ"), _("Shear force Q")
    else:
        x, y = _("Deformation δ"), _("Force P")
    return (
        _recorded_scale(dataset.deformation_column, x, "mm"),
        _recorded_scale(force, y, "kN") if force else Scale(y, None),
    )


def time_column(dataset: Dataset) -> Column:
    """The time, or the sample's number where the file has no time that runs forwards."""
    time = dataset.time
    if time is not None and len(time) > 1 and time[-1] > time[0] and (time[1:] >= time[:-1]).all():
        return Column(_("Time"), "s", time)
    return Column(_("Sample"), None, np.arange(len(dataset.deformation), dtype=np.float64))


def channel(dataset: Dataset, text: str) -> Column:
    """A channel by its name, ``time``, one of ``DERIVED``, or a formula of those."""
    if (column := _named_channel(dataset, text)) is not None:
        return column
    formula = None
    try:
        formula = parse_formula(text)
    except InputError as error:
        if re.search(r"[+*]|\).*/", text):  # other signs are common in a mistyped name
            raise error.at(Place(dataset.file)) from None
    names = formula.names if formula and formula.names else (text,)
    parts = {name: _named_channel(dataset, name) for name in names}
    if unknown := [name for name, part in parts.items() if part is None]:
        scanned = dict(dataset.header.scan_columns if dataset.header else ())
        known = list(dict.fromkeys(["time", *_own_channels(dataset), *scanned, *DERIVED]))
        message = Message("figure-channel-unknown", name=unknown[0], channels=known)
        raise refusal(message, Place(dataset.file))
    assert formula is not None
    return formula_column(formula, {name: part for name, part in parts.items() if part})


def channel_name(dataset: Dataset, text: str, unit: str | None) -> str:
    """What an axis calls a channel that has this unit. It needs no samples."""
    if text == "time":
        return _("Time") if unit else _("Sample")
    if _is_derived(dataset, text):
        return scales(dataset, DERIVED[text][0])[DERIVED[text][1]].name
    return text


def name_and_formula(text: str) -> tuple[str, str]:
    """Split ``Mean = (d1 + d2) / 2`` at its `` = ``. Without one, the name is empty."""
    name, _sign, formula = text.replace("＝", " = ").rpartition(" = ")
    return name.strip(), formula.strip()


def _own_channels(dataset: Dataset) -> dict[str, Column]:
    columns = (dataset.deformation_column, dataset.force_column, *dataset.others)
    return {column.name: column for column in columns if column}


def _is_derived(dataset: Dataset, name: str) -> bool:
    """Whether the name is one of ``DERIVED``. A file's own ``strain`` or ``drift`` comes first."""
    recorded = {column.name for column in dataset.others}
    recorded |= {name for name, _unit in dataset.header.columns} if dataset.header else set()
    return name in ("deformation", "force") or (name in DERIVED and name not in recorded)


def _named_channel(dataset: Dataset, name: str) -> Column | None:
    if name == "time":
        return time_column(dataset)
    if not _is_derived(dataset, name):
        return _own_channels(dataset).get(name)
    axes, index = DERIVED[name]
    if (values := (dataset.deformation, dataset.force)[index]) is None:
        lacking = Message("figure-impossible", why=Message("measure-needs-force"))
        raise refusal(lacking, Place(dataset.file))
    scale = scales(dataset, axes)[index]
    return Column(scale.name, scale.unit, values if scale.factor == 1 else values * scale.factor)


def _drift_scale(dataset: Dataset) -> Scale:
    """The drift in per cent: a pier's sway over its height, or that of a brace's storey."""
    unit, place = dataset.deformation_column.unit, Place(dataset.file)
    if unit == "rad":
        return Scale(_("Drift"), "%", 100.0)
    specimen = dataset.specimen
    in_storey = specimen is not None and specimen.kind == "brace"
    keys = ["storey_height", "angle"] if in_storey else ["length"]
    try:
        size = specimen and specimen.millimetres(Deformation(0.01, "drift"))
    except InputError:
        size = None
    if not size:
        raise refusal(Message("figure-needs-keys", keys=keys), place)
    return Scale(_(NC_("of a storey", "Drift")) if in_storey else _("Drift"), "%", 1 / size)


def _recorded_scale(column: Column, name: str, usual: str) -> Scale:
    """The scale of a column as recorded. Its own name is shown unless its unit is ``usual``."""
    if column.unit is None:
        return Scale(f"{name} ({column.name})", None)
    return Scale(name if column.unit == usual else column.name, column.unit)
