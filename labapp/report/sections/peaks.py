"""The report's tables of the greatest forces, and of what is read from the envelope."""

from collections.abc import Callable, Iterator

import numpy as np

from labapp.analysis.curves import Side
from labapp.report.analysed_test import AnalysedTest
from labapp.report.documents.content import Block, Table, Text
from labapp.report.numbers import UNKNOWN, as_given, significant, titled
from labapp.wording import N_, _

_YIELD_POINTS = {
    "eeep": N_("Yield point: equal energy (EEEP)"),
    "general_chinese": N_("Yield point: general yield, Chinese"),
    "general_japanese": N_("Yield point: general yield, Japanese"),
    "one_third": N_("Yield point: one-third stiffness"),
}
_LEAST_AMPLITUDES = 3


def has_envelope(test: AnalysedTest) -> bool:
    """Whether the test has enough amplitudes for its envelope to show a stiffness and a yield."""
    sides = (test.result.positive, test.result.negative)
    return any(side and len(side.envelope) > _LEAST_AMPLITUDES for side in sides)


def peak_blocks(test: AnalysedTest) -> Iterator[Block]:
    """The greatest force and deformation in each direction, and the envelope's measures."""
    yield from _peaks(test)
    if has_envelope(test) and (side := test.result.positive or test.result.negative):
        yield from _envelope(test, side)


def _peaks(test: AnalysedTest) -> Iterator[Block]:
    deformation, force, length = test.dataset.deformation, test.dataset.force, test.length_unit
    if force is None or not np.isfinite(force).any():
        return
    peaks, extent = (np.nanargmax(force), np.nanargmin(force)), test.result.deformation
    rows = [
        (titled(name, unit), *(significant(None if v is None else float(v)) for v in values))
        for name, unit, values in (
            (_("Greatest force"), test.force_unit, [force[sample] for sample in peaks]),
            (_("Deformation at that force"), length, [deformation[sample] for sample in peaks]),
            (_("Greatest deformation"), length, [extent.max, extent.min]),
        )
    ]
    yield Table(_head(), rows, (2, 1, 1), (1, 2), _("Peaks, as measured"))
    first = {key: column[:1] for key, column in test.result.columns.items()}
    if (np.isnan(first["damping"]) & (first["secant_stiffness"] > 0)).any():
        stiffness = significant(float(first["secant_stiffness"][0]), test.stiffness_unit)
        text = _(
            "The first cycle was elastic. Its measured stiffness, tip to tip, was {stiffness}."
        )
        yield Text(text.format(stiffness=stiffness))


def _envelope(test: AnalysedTest, any_side: Side) -> Iterator[Block]:
    length, force = test.length_unit, test.force_unit
    sides = (test.result.positive, test.result.negative)

    def row(name: str, value: Callable[[Side], str]) -> tuple[str, ...]:
        return (name, *(value(side) if side else UNKNOWN for side in sides))

    def point(found: tuple[float, float] | None) -> str:
        return (
            f"{significant(found[0], length)}, {significant(found[1], force)}" if found else UNKNOWN
        )

    def at_least(side: Side, value: float | None) -> str:
        return significant(value) + ("\xa0*" if side.lower_bound and value is not None else "")

    ultimate = _("Ultimate deformation δu, at {percent} % of the envelope's peak")
    ultimate = ultimate.format(percent=as_given(100 * any_side.ultimate_share))
    rows = [
        row(_("Peak of the envelope"), lambda s: point((s.deformation_at_strength, s.strength))),
        row(
            titled(_("Secant stiffness K0, at 40 % of that peak"), test.stiffness_unit),
            lambda s: significant(s.initial_stiffness),
        ),
        *(
            row(_(name), lambda s, key=key: point(s.yield_points[key]))  # type: ignore[misc]
            for key, name in _YIELD_POINTS.items()
        ),
        row(titled(ultimate, length), lambda s: at_least(s, s.ultimate_deformation)),
    ]
    if any_side.ductility_basis == "specimen":
        ductility = _("Ductility μ, on the nominal δy")
    else:
        ductility = _("Ductility μ, on the EEEP yield point")
    rows.append(row(ductility, lambda s: at_least(s, s.ductility)))
    yield Table(_head(), rows, (2, 1, 1), (1, 2), _("Read from the measured envelope"))
    yield from _too_soft(test)
    notes = [
        _(
            "The envelope joins the first tip at each amplitude by straight lines. It may miss the "
            "greatest force, and K0 and the yield points depend on the amplitudes chosen."
        )
    ]
    if any(side and side.lower_bound for side in sides):
        notes.append(_("* At least this: the envelope never fell so far."))
    yield Text("\n".join(notes), "note")


def _too_soft(test: AnalysedTest) -> Iterator[Block]:
    """Warn of an envelope that misses the elastic range, as that of an earthquake may."""
    specimen, sides = test.dataset.specimen, (test.result.positive, test.result.negative)
    if specimen is None or specimen.stiffness is None or test.stiffness_unit != "kN/mm":
        return
    found = (side.initial_stiffness for side in sides if side and side.initial_stiffness)
    if min(found, default=specimen.stiffness) < specimen.stiffness / 2:
        text = _(
            "A K0 in this table is less than half of the specimen's Py/δy, {stiffness}. Its "
            "envelope may have missed the elastic range, as it does if the cycles are not centred "
            "on zero. Do not then use that K0, or the yield points beneath it."
        )
        yield Text(text.format(stiffness=significant(specimen.stiffness, "kN/mm")), "warning")


def _head() -> tuple[str, str, str]:
    return _("Measure"), _("Positive"), _("Negative")
