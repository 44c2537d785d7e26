"""The report's sections on the specimen, the rig with its calibrations, and the source file."""

import hashlib
import math
from collections.abc import Iterator
from pathlib import Path

from labapp.domain.dataset import Column, Dataset, RecordHeader
from labapp.domain.input_errors import InputError
from labapp.domain.specimen import EarlierTests, Specimen
from labapp.files.protocol.acceptance import recorded_specimen
from labapp.files.rig.reader import parse_rig
from labapp.files.tables.settings import ImportSettings, SignalSource
from labapp.report.analysed_test import AnalysedTest
from labapp.report.documents.content import Block, NameValueTable, Table, Text
from labapp.report.numbers import UNKNOWN, as_given, significant, span, titled
from labapp.report.pier_text import pier_sizes
from labapp.report.protocol_basis import stored_specimen
from labapp.report.sections.observations import event_table
from labapp.wording import N_, NC_, _, of_file, of_keyword

_KINDS = {
    "brace": N_("Brace"),
    "pier": N_("Steel pier"),
    "shear-panel": N_("Shear panel"),
    "generic": N_("Other"),
}
_GAUGE_WORK = (
    *("zeroed", "zero-undone", "monitor-not-zeroed"),
    *("reseat-done", "gauge-dropped", "scan-gauge-dropped"),
)


def specimen_blocks(test: AnalysedTest) -> Iterator[Block]:
    """The section "Specimen": its properties, and the damage carried over from earlier tests."""
    specimen = test.dataset.specimen
    if specimen is None:
        yield Text(_("No specimen was given, so the measures that need one are left out."))
        return
    if _is_not_the_records(specimen, test.dataset):
        yield Text(_("This specimen was given afterwards; it is not the record's own."), "warning")
    yield NameValueTable(
        [(_("Name"), of_file(specimen.name)), (_("Kind"), _(_KINDS[specimen.kind]))]
    )
    if properties := list(_properties(specimen)):
        caption = _("Nominal values, as given for the specimen")
        yield NameValueTable(properties, paired=True, caption=caption)
        yield Text(_("These values were not measured in this test."), "note")
    if specimen.earlier != EarlierTests():
        yield Text(_("Carried over from earlier tests"), "subheading")
        yield from _earlier(specimen.earlier)
    if specimen.source:
        yield Text(_("Source: {text}").format(text=of_file(specimen.source)), "note")


def rig_blocks(test: AnalysedTest) -> Iterator[Block]:
    """The section "Set-up and sensors": each sensor, and each change of a zero."""
    header = test.dataset.header
    if header is None:
        return
    yield NameValueTable([(_("Rig"), of_file(header.rig_name)), *_roles(header, test.is_pier)])
    rows = [
        (
            titled(sensor["channel"], sensor["unit"]),
            f"{sensor['device']} ({of_keyword(sensor['driver'])})",
            *(sensor.get(key) or UNKNOWN for key in ("input", "calibration")),
            *(sensor.get(key) or _("Not recorded") for key in ("serial", "calibrated")),
        )
        for sensor in header.sensors
    ]
    head = [_("Channel"), _("Device (driver)"), _("Input"), _("Calibration")]
    head += [_("Serial number"), _("Calibrated on")]
    yield Table(head, rows, (16, 24, 12, 18, 16, 14), caption=_("Sensors"))
    yield Text(_("A calibration takes the device's raw reading to the channel's unit."), "note")
    yield from _certificates(header)
    if events := test.events(*_GAUGE_WORK):
        yield event_table(test, events, _("Zeros and work on the gauges"))
    else:
        yield Text(_("No zeroing was recorded."))


def source_blocks(test: AnalysedTest, settings: ImportSettings | None) -> Iterator[Block]:
    """The section "Data and settings": the file, how it was read, and the analysis settings."""
    dataset, settings = test.dataset, settings or ImportSettings()
    rows = [(_("File"), Path(dataset.file).name), *_checksum(dataset)]
    if settings.force_file:
        rows.append((_("File of the force"), settings.force_file.name))
    if settings.sheet:
        rows.append((_("Sheet"), settings.sheet))
    if header := dataset.header:
        rows.append((_("Recorded by"), header.program))
        rows += [] if header.seed is None else [(_("Seed of the simulation"), str(header.seed))]
    rows.append((_("Samples"), str(test.result.samples)))
    if settings.trim:
        rows.append((_("Trimmed to the samples"), span(*map(str, settings.trim))))
    deformation, force = test.quantity_names
    rows.append((deformation, _column(dataset, dataset.deformation_column, settings.deformation)))
    if dataset.force_column:
        rows.append((force, _column(dataset, dataset.force_column, settings.force)))
    rows.append((_("Gate"), significant(test.result.gate, test.length_unit, 3)))
    rows.append((_(NC_("setting", "Load drop")), as_given(100 * dataset.load_drop, "%")))
    yield NameValueTable(rows)


def _certificates(header: RecordHeader) -> Iterator[Block]:
    """The table of the sensors that came from the lab's library, if there are any."""
    results = {"passed": _("Passed"), "failed": _("Failed")}
    rows = [
        (
            sensor["serial"],
            *(sensor[key] or _("Not recorded") for key in ("model", "certificate", "due")),
            f"{results[result]}, {sensor['shunt_deviation']} ({sensor['shunt_checked']})"
            if (result := sensor.get("shunt_result", "")) in results
            else _("Not recorded"),
        )
        for sensor in header.sensors
        if "certificate" in sensor
    ]
    if rows:
        head = [_("Serial number"), _("Make and model"), _("Certificate"), _("Due on")]
        head.append(_("Last shunt check"))
        yield Table(head, [*dict.fromkeys(rows)], (15, 20, 21, 14, 30), caption=_("Certificates"))


def _is_not_the_records(specimen: Specimen, dataset: Dataset) -> bool:
    """Whether a record is reported with another specimen than its own, as last corrected."""
    if (header := dataset.header) is None:
        return False
    own = stored_specimen(dataset.corrected_specimen_text or header.specimen_text)
    return own is None or specimen not in (own, recorded_specimen(own, header))


def _earlier(earlier: EarlierTests) -> Iterator[Block]:
    rows = [
        (_("Miner sum"), as_given(earlier.miner)),
        (_("Energy"), as_given(earlier.energy, "kN·mm")),
        (
            _("Cumulative plastic deformation"),
            as_given(earlier.cumulative_plastic_deformation, "mm"),
        ),
        (_("Remaining deformation"), as_given(earlier.deformation, "mm")),
    ]
    yield NameValueTable(rows, paired=True)
    if earlier.source:
        yield Text(_("Earlier tests: {text}").format(text=earlier.source), "note")


def _roles(header: RecordHeader, pier: bool) -> Iterator[tuple[str, str]]:
    """Rows that name the channel of each role. There are none if the rig file cannot be parsed."""
    try:
        rig = parse_rig(header.rig_text, header.rig_file)
    except InputError:
        return
    if pier:
        yield _("Channel of the lateral displacement"), rig.deformation
        yield _("Channel of the lateral force"), rig.force
    else:
        yield _("Channel of the deformation"), rig.deformation
        yield _("Channel of the force"), rig.force
    if rig.steers_by_sway:
        yield _("Control channel"), rig.control
    if formulas := [f"{c.name} = {c.formula.text}" for c in rig.channels if c.formula]:
        yield _("Derived channels"), "\n".join(formulas)


def _properties(specimen: Specimen) -> Iterator[tuple[str, str]]:
    pier, angle = specimen.kind == "pier", specimen.angle
    panel = specimen.kind == "shear-panel"
    force = (
        _("Yield force Hy") if pier else _("Yield shear force Qy") if panel else _("Yield force Py")
    )
    sizes = [
        (_("Height h") if pier or panel else _("Length L"), specimen.length, "mm"),
        (_("Shear area") if panel else _("Area"), specimen.area, "mm²"),
        (force, specimen.yield_force, "kN"),
        (
            _("Yield displacement δy") if pier else _("Yield deformation δy"),
            specimen.yield_deformation,
            "mm",
        ),
        (_("Elastic stiffness K"), specimen.stiffness, "kN/mm"),
        (_("Design deformation Δbm"), specimen.design_deformation, "mm"),
        (_("Storey height"), specimen.storey_height, "mm"),
        (_("Angle from the floor"), None if angle is None else math.degrees(angle), "deg"),
        (_("Axial load"), specimen.axial_load.value if specimen.axial_load else None, "kN"),
    ]
    sizes += pier_sizes(specimen.pier) if specimen.pier else ()
    yield from ((name, as_given(size, unit)) for name, size, unit in sizes if size is not None)
    if curve := specimen.fatigue:
        yield _("Fatigue curve"), f"c = {as_given(curve.c)}, m = {as_given(curve.m)}"


def _column(dataset: Dataset, column: Column, source: SignalSource) -> str:
    """Describe the column that was read. A record's columns are named by keywords."""
    parts = [titled(of_keyword(column.name) if dataset.header else column.name, column.unit)]
    if source.flip:
        parts.append(_("sign reversed"))
    if source.offset:
        parts.append(_("offset {offset}").format(offset=as_given(source.offset)))
    return "; ".join(parts)


def _checksum(dataset: Dataset) -> Iterator[tuple[str, str]]:
    """The row with the file's SHA-256, unless the file is gone or is a record that may grow."""
    if dataset.header is not None and dataset.verdict is None:
        return
    try:
        with Path(dataset.file).open("rb") as file:
            yield "SHA-256", hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return
