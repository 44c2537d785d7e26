"""The columns of the table in which Review lists the tests of a series."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from labapp.api.series.opening import SeriesTest
from labapp.files.series.series import SeriesEntry
from labapp.gui.widgets.numbers import UNKNOWN, figure, fixed
from labapp.gui.widgets.tables import Field
from labapp.report.check_text import result_text
from labapp.report.series.amplitudes import life_text
from labapp.wording import NC_, _


@dataclass(frozen=True)
class ListedTest:
    """A row of the table. ``test`` is None if its file cannot be read."""

    number: int
    entry: SeriesEntry
    test: SeriesTest | None


def list_fields() -> list[Field]:
    """The columns, for rows that are ``ListedTest``."""

    def measure(title: str, text: Callable[[SeriesTest], str], tip: str = "") -> Field:
        return Field(title, lambda row: text(row.test) if row.test else "", tip)

    return [
        Field("", lambda row: str(row.number)),
        Field(_("Test"), _name, words=True),
        measure(_("Deformation"), partial(_peaks, "deformation")),
        measure(_("Force"), partial(_peaks, "force")),
        measure(_(NC_("count", "Cycles")), lambda test: str(test.measures["cycles"])),
        measure(_("Drop in"), lambda test: fixed(test.measures.get("load_drop.cycle"), 0)),
        measure(_("Life Nf"), life_text),
        measure(_("Energy"), lambda t: f"{figure(t.result.energy)} {t.energy_unit or ''}".strip()),
        measure(_("Greatest β"), lambda test: fixed(test.result.beta_max, 3)),
        measure(
            "η", lambda t: fixed(t.result.cumulative_ductility, 0), _("Cumulative ductility η")
        ),
        measure(_("Miner sum"), lambda test: fixed(test.result.miner, 3)),
        measure(_("Verdict"), _verdict),
        measure(_("Warnings"), lambda test: str(len(test.warnings()))),
    ]


def _name(row: ListedTest) -> str:
    name = row.entry.label
    if row.test is None:
        return _("{name} (cannot be read)").format(name=name)
    if not row.entry.in_fit:
        name = _("{name} (not in the curve)").format(name=name)
    return _("{name} (simulated)").format(name=name) if row.test.simulated else name


def _peaks(channel: str, test: SeriesTest) -> str:
    high, low, unit = (test.measures.get(f"{channel}.{key}") for key in ("max", "min", "unit"))
    return f"{figure(high)} / {figure(low)} {unit or ''}".strip()


def _verdict(test: SeriesTest) -> str:
    verdict = test.result.verdict
    return UNKNOWN if verdict.result == "none" else result_text(verdict)
