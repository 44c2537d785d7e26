"""Formats a plan's key values, so that the test plan's PDF and the window show the same."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from labapp.domain.specimen import Specimen
from labapp.files.protocol.keys import TEST
from labapp.planning.design_checks.checks import DesignCheck
from labapp.planning.preview import PredictedRange, Preview
from labapp.report.numbers import UNKNOWN, clock
from labapp.wording import _


@dataclass(frozen=True)
class KeyValue:
    """One key value of a plan, formatted, with a short note to show under it.

    ``share`` is the value divided by its limit, where it has one.
    """

    title: str
    value: str
    note: str = ""
    share: float | None = None


def key_values(preview: Preview) -> dict[str, KeyValue]:
    """A plan's duration, peak force and stroke, plastic deformation, Miner sum and failure.

    This runs the specimen's model, which may take a while.
    """
    counts = _("targets: {count}").format(count=len(preview.targets))
    if preview.pauses:
        counts = _("plus pauses: {count}").format(count=preview.pauses)
    no_force = _why_unknown(preview.specimen, _("Needs Py and δy"))
    if unknown := not preview.targets:
        counts = no_force = _("OpenSees leads")
    no_stroke = no_force if preview.rig else _("Needs a rig")
    pier = preview.specimen is not None and preview.specimen.kind == "pier"
    peak_force = _("Peak lateral force") if pier else _("Peak force")
    damage = {"plastic": _plastic(preview), "miner": _miner(preview), "failure": _failure(preview)}
    return {
        "duration": KeyValue(_("Duration"), clock(None if unknown else preview.duration), counts),
        "force": _peak_against_limit(peak_force, preview.force, "kN", 0, no_force),
        "stroke": _peak_against_limit(_("Peak stroke"), preview.stroke, "mm", 1, no_stroke),
        **{
            key: KeyValue(value.title, UNKNOWN, counts) if unknown else value
            for key, value in damage.items()
        },
    }


def identifying_rows(fields: Mapping[str, str]) -> list[tuple[str, str]]:
    """The fields of a protocol's ``test`` section, such as its number, as (title, value)."""
    return [(field_title(key), text) for key, text in fields.items()]


def field_title(key: str) -> str:
    """The title of a field of the test. A key of the user's own is its own title."""
    return next((_(known.title) for known in TEST if known.name == key), key)


def design_verdict(check: DesignCheck) -> str:
    """Say whether a design check is met, with its limit. Empty for a value that has no limit."""
    if check.passed is None:
        return ""
    words = _("✓ meets {limit}") if check.passed else _("✕ needs {limit}")
    return words.format(limit=f"{'≥' if check.at_least else '<'} {check.limit:g}")


def design_value(check: DesignCheck) -> str:
    """Format a design check's value with its unit."""
    return f"{check.value:.4g} {check.unit}".rstrip()


def cycle_runs(targets: list[float]) -> Iterator[tuple[str, list[float]]]:
    """Group consecutive equal cycles. Yields their numbers, such as ``3-7``, and their targets."""
    first = 1
    for start in range(0, len(targets), 2):
        pair, number = targets[start : start + 2], start // 2 + 1
        if pair != targets[start + 2 : start + 4]:
            yield str(first) if first == number else f"{first}-{number}", pair
            first = number + 1


def _why_unknown(specimen: Specimen | None, otherwise: str) -> str:
    return otherwise if specimen else _("Needs a specimen")


def _peak_against_limit(
    title: str, need: PredictedRange | None, unit: str, decimals: int, why_unknown: str
) -> KeyValue:
    if need is None:
        return KeyValue(title, UNKNOWN, why_unknown)
    peak = f"{max(-need.least, need.greatest):.{decimals}f} {unit}"
    sides = ((need.least, need.low), (need.greatest, need.high))
    shares = [(wanted / limit, abs(limit)) for wanted, limit in sides if limit]
    if not shares:
        return KeyValue(title, peak, _("no limit is set"))
    share, limit = max(shares)
    return KeyValue(title, peak, _("limit {limit:g} {unit}").format(limit=limit, unit=unit), share)


def _plastic(preview: Preview) -> KeyValue:
    title, plastic = _("Plastic deformation"), preview.cumulative_plastic_deformation
    if plastic is None or not (preview.specimen and preview.specimen.yield_deformation):
        return KeyValue(title, UNKNOWN, _why_unknown(preview.specimen, _("Needs δy")))
    note = _("{ratio:.0f} δy, cumulative").format(
        ratio=plastic / preview.specimen.yield_deformation
    )
    return KeyValue(title, f"{plastic:.0f} mm", note)


def _miner(preview: Preview) -> KeyValue:
    if preview.miner is None:
        return KeyValue(_("Miner sum"), UNKNOWN, _why_no_miner(preview.specimen))
    return KeyValue(_("Miner sum"), f"{preview.miner:.3f}", _("failure at 1"), preview.miner)


def _failure(preview: Preview) -> KeyValue:
    title, failure = _("Predicted failure"), preview.failure
    if preview.miner is None:
        return KeyValue(title, UNKNOWN, _why_no_miner(preview.specimen))
    if failure is None:
        return KeyValue(title, UNKNOWN, _("not within this plan"))
    note = _("step {step}, after {time}").format(step=failure.step + 1, time=clock(failure.time))
    return KeyValue(title, _("Cycle {number}").format(number=failure.cycle), note)


def _why_no_miner(specimen: Specimen | None) -> str:
    if specimen and specimen.fatigue:
        return _("Needs the specimen's length")
    return _why_unknown(specimen, _("Needs a fatigue curve"))
