"""The report's sections that qualify its results: warnings, and what was added or corrected."""

from collections.abc import Iterator, Sequence

from labapp.domain.amendment import Correction
from labapp.files.specimen.keys import SPECIMEN
from labapp.report.analysed_test import AnalysedTest
from labapp.report.documents.content import Block, Table, Text
from labapp.report.numbers import UNKNOWN, date_and_time
from labapp.report.plan_summary import field_title
from labapp.report.sections.summary import Summary, measured_rows, nominal_rows
from labapp.report.statements import concerns_the_test, statement
from labapp.wording import Message, _


def remark_blocks(
    test: AnalysedTest, analysis: Summary, more: Sequence[Message]
) -> Iterator[Block]:
    """The section "Remarks on the results": every warning of the sensors, reading and analysis."""
    sensors = [event.message for event in test.events("sensor-overdue", "sensor-shunt-failed")]
    found = (*sensors, *test.dataset.warnings, *test.result.warnings, *more)
    warnings = filter(concerns_the_test, found)
    yield from (Text(f"•\xa0{text}") for text in dict.fromkeys(map(statement, warnings)))
    if analysis.get("live"):
        yield from _live_differences(test, analysis)


def note_blocks(test: AnalysedTest) -> Iterator[Block]:
    """The section "Notes after the test", such as what was found when a brace was opened."""
    if notes := test.dataset.added_notes:
        rows = [(date_and_time(note.when), note.text) for note in notes]
        caption = _("Notes added to the record")
        yield Table((_("Date and time"), _("Note")), rows, (19, 81), caption=caption)


def correction_blocks(test: AnalysedTest) -> Iterator[Block]:
    """The section "Corrections": each value that was changed after the test, and when."""
    rows = [
        (
            date_and_time(change.when),
            _corrected(change),
            change.old or UNKNOWN,
            change.new or UNKNOWN,
        )
        for change in test.dataset.corrections
    ]
    if rows:
        head = (_("Date and time"), _("Item"), _("Before"), _("After"))
        yield Table(head, rows, (19, 27, 27, 27), caption=_("Corrections made after the test"))
        yield Text(_("This report uses the corrected values. The readings are unchanged."), "note")


def _corrected(change: Correction) -> str:
    if change.what == "conclusion":
        return _("Conclusion")
    if change.what == "test":
        return field_title(change.key)
    titles, keys = [], SPECIMEN
    for name in change.key.split("."):
        key = next((key for key in keys if key.name == name), None)
        titles.append(_(key.title) if key and key.title else name)
        keys = key.keys if key else ()
    return _("{name}: {value}").format(name=_("Specimen"), value=", ".join(titles))


def _live_differences(test: AnalysedTest, analysis: Summary) -> Iterator[Block]:
    then, now = (dict(_results(test, s)) for s in ({**analysis, **analysis["live"]}, analysis))
    if rows := [(name, then[name], now[name]) for name in now if then[name] != now[name]]:
        head = (_("Measure"), _("During the test"), _("In this report"))
        caption = _("Results that differ from those recorded during the test")
        yield Table(head, rows, (2, 1, 1), caption=caption)


def _results(test: AnalysedTest, analysis: Summary) -> Iterator[tuple[str, str]]:
    yield from measured_rows(test, analysis)
    yield from nominal_rows(test, analysis)
