"""The report's section on profiles: each row of sensors along the specimen, at chosen peaks."""

from collections.abc import Iterator, Sequence

from labapp.domain.input_errors import InputError
from labapp.report.analysed_test import AnalysedTest
from labapp.report.channels.profiles import Peak, Profile, peaks_of, profiles_of
from labapp.report.documents.content import Block, Picture, PictureRow, Table, Text
from labapp.report.figures.choice import FigureChoice
from labapp.report.figures.measured import draw
from labapp.report.numbers import as_given, decimals_for, fixed, titled
from labapp.report.statements import statement
from labapp.wording import _

_SIZE = (130.0, 78.0)
_ACROSS = 6  # peaks beside the channel's name and position
_MOST_PROFILES = 12


def profile_blocks(test: AnalysedTest, chosen: str) -> Iterator[Block]:
    """A figure and its numbers for each profile. A ``chosen`` peak that it lacks is refused."""
    profiles = [profile for profile in profiles_of(test.dataset) if len(profile.channels) > 1]
    for profile in profiles[:_MOST_PROFILES]:
        try:
            peaks = peaks_of(test.reversals, profile, chosen)
        except InputError as error:
            if (message := error.faults[0].message).code != "profile-no-peaks":
                raise
            yield Text(statement(message))
            continue
        choice = FigureChoice("profile", size=_SIZE, profile=profile.name, peaks=chosen)
        caption = _("Profile at the peaks: {name}").format(name=profile.name)
        yield PictureRow([Picture(draw([test], choice, mark_simulated=False), caption)])
        for start in range(0, len(peaks), _ACROSS):
            yield _numbers(profile, peaks[start : start + _ACROSS])
    if left_out := [profile.name for profile in profiles[_MOST_PROFILES:]]:
        yield Text(_("These profiles are not drawn: {names}.").format(names=", ".join(left_out)))


def _numbers(profile: Profile, peaks: Sequence[Peak]) -> Table:
    decimals = decimals_for(value for peak in peaks for value in peak.values.tolist())
    rows = [
        [name, as_given(along), *(fixed(float(peak.values[at]), decimals) for peak in peaks)]
        for at, (name, along) in enumerate(zip(profile.channels, profile.positions, strict=True))
    ]
    head = [_("Channel"), titled(_("Position"), "mm"), *(peak.name for peak in peaks)]
    caption = _("Profile at the peaks: {name}").format(name=titled(profile.name, profile.unit))
    return Table(head, rows, [12] * len(head), range(1, len(head)), caption)
