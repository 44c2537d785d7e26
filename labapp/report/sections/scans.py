"""The report's section on scans: the readings of the slow loggers."""

from collections.abc import Iterator, Sequence

from labapp.domain.dataset import Mark, Scan
from labapp.report.analysed_test import AnalysedTest
from labapp.report.documents.content import Block, Table, Text
from labapp.report.numbers import UNKNOWN, clock, decimals_for, fixed, titled
from labapp.wording import Message, _

Channels = Sequence[tuple[str, str]]

_ACROSS = 7  # channels beside the scan's number, time, δ and P
_MOST_ROWS = 200  # about four pages


def scan_blocks(test: AnalysedTest) -> Iterator[Block]:
    """Every scan if they fit on a few pages, and otherwise each channel's extremes."""
    header, scans = test.dataset.header, test.dataset.scans
    if header is None or not scans or not (channels := header.scan_columns):
        return
    yield from _dead_gauges(scans, channels)
    groups = [channels[start : start + _ACROSS] for start in range(0, len(channels), _ACROSS)]
    if len(groups) * len(scans) <= _MOST_ROWS:
        yield from (_readings(scans, group, test.force_symbol) for group in groups)
        return
    text = _("The extremes of {count} scans. The record holds every reading.")
    yield Text(text.format(count=len(scans)))
    yield _extremes(scans, channels)


def _dead_gauges(scans: Sequence[Scan], channels: Channels) -> Iterator[Table]:
    """A row for each mark. Channels that had it in the same scans share their row."""
    numbers: dict[tuple[str, Mark], list[int]] = {}
    for scan in scans:
        for name in (name for name, _unit in channels if scan.values.get(name) is None):
            numbers.setdefault((name, scan.mark(name) or "no-value"), []).append(scan.number)
    names: dict[tuple[int, int, int, Mark], list[str]] = {}
    for (name, mark), found in numbers.items():
        names.setdefault((found[0], found[-1], len(found), mark), []).append(name)
    rows = [
        [", ".join(alike), str(Message(f"mark-{mark}")), *map(str, counts)]
        for (*counts, mark), alike in names.items()
    ]
    head = (_("Channel"), _("Cause"), _("First scan"), _("Last scan"), _("Bad readings"))
    if rows:
        yield Table(head, rows, (40, 20, 13, 13, 14), range(2, 5), _("Dead gauges"))


def _readings(scans: Sequence[Scan], channels: Channels, force_symbol: str) -> Table:
    head = [_("Scan"), _("Test time"), "δ\n[mm]", f"{force_symbol}\n[kN]"]
    columns = [
        [str(scan.number) for scan in scans],
        [clock(scan.time) for scan in scans],
        [fixed(scan.deformation, 2) for scan in scans],
        [fixed(scan.force, 1) for scan in scans],
    ]
    for name, unit in channels:
        values = [scan.values.get(name) for scan in scans]
        decimals = decimals_for(values)
        head.append(f"{name}\n[{unit}]" if unit else name)
        columns.append([fixed(value, decimals) for value in values])
    shares = [6, 8, 8, 8, *[10] * len(channels)]
    rows = list(zip(*columns, strict=True))
    return Table(head, rows, shares, range(len(head)), _("Readings of the scans"))


def _extremes(scans: Sequence[Scan], channels: Channels) -> Table:
    rows = []
    for name, unit in channels:
        read = {s.number: value for s in scans if (value := s.values.get(name)) is not None}
        cells, decimals = [titled(name, unit)], decimals_for(read.values())
        for extreme in (min, max):
            number = extreme(read, key=read.__getitem__, default=None)
            cells += (
                [UNKNOWN] * 2 if number is None else [fixed(read[number], decimals), str(number)]
            )
        rows.append([*cells, str(len(scans) - len(read))])
    head = (_("Channel"), _("Least"), _("Scan"), _("Greatest"), _("Scan"), _("Bad readings"))
    return Table(head, rows, (30, 15, 10, 15, 10, 20), range(1, 6), _("Extremes of the scans"))
