"""Plots of scanned channels: one against the deformation, and a row of them along the specimen."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from labapp.domain.dataset import Samples, Scan
from labapp.gui.observations.scans import marked
from labapp.gui.plots.plot import NO_POINTS, Plot, draw, place_level
from labapp.gui.plots.traces.thinning import Rows
from labapp.gui.widgets.basic import choices, fill
from labapp.report.channels.profiles import Profile
from labapp.report.numbers import titled
from labapp.wording import _

_MOST_DOTS = 400


class ScanHistory:
    """The scans of a test, of which the first ``count`` are shown.

    A channel is turned into an array once, and only extended as scans are added.
    """

    def __init__(self, scans: Sequence[Scan] = ()) -> None:
        self.scans, self.count = scans, len(scans)
        self._arrays: dict[str | None, Samples] = {}

    def update(self, scans: Sequence[Scan], count: int) -> bool:
        """Take the same scans with more added, or another test's. True if anything changed."""
        known = len(self.scans)
        continued = len(scans) >= known and (not known or scans[known - 1] is self.scans[-1])
        changed = not continued or count != self.count
        self.scans, self.count = scans, count
        if not continued:
            self._arrays = {}
        return changed

    def values(self, name: str | None) -> Samples:
        """A channel in each scan that is shown, with NaN where it is dead. None is deformation."""
        known = self._arrays.get(name, np.empty(0))
        if new := self.scans[len(known) : self.count]:
            added = [scan.deformation if name is None else scan.values.get(name) for scan in new]
            known = self._arrays[name] = np.append(known, np.array(added, float))
        return known[: self.count]


class ScannedChannelPlot(Plot):
    """One scanned channel, which the user chooses, against the deformation."""

    def __init__(self, history: ScanHistory) -> None:
        super().__init__()
        self.points = NO_POINTS
        self.x_title = ""
        self._history = history
        self.choice = choices("scan-channel", title=_("Channel on the vertical axis"))
        self.choice.activated.connect(self._chosen)
        self.heading.insertWidget(0, self.choice)
        self._line, self._dots = self.curve("history"), self.marks("history", 5)
        self._latest = self.marks("accent", 9)

    def offer(self, columns: Sequence[tuple[str, str]]) -> None:
        """List these (name, unit) to choose from."""
        fill(self.choice, ((name, unit) for name, unit in columns))
        self.reset_view()

    def redraw(self) -> None:
        """Draw the scans that are shown. The line breaks where the gauge was dead."""
        name, history = self.choice.currentText(), self._history
        self.points = np.column_stack([history.values(None), history.values(name)])
        mark = history.scans[history.count - 1].mark(name) if history.count else None
        self.key.setText(marked(mark) if mark else "")
        self.name_axes(self.x_title, titled(name, self.choice.currentData()))
        draw(self._line, self.points)
        draw(self._dots, _known(self.points[-_MOST_DOTS:]))
        draw(self._latest, _known(self.points[-1:]))
        self.fit(self.points)

    def _chosen(self) -> None:
        self.reset_view()
        self.redraw()


class ProfilePlot(Plot):
    """A profile in the latest scan, and in those at the greatest and the least deformation.

    ``points`` are those of the latest scan. An upright dashed line marks each dead gauge.
    """

    def __init__(self, history: ScanHistory) -> None:
        super().__init__()
        self.points = NO_POINTS
        self._history = history
        self._profiles: Sequence[Profile] = ()
        self.choice = choices("scan-profile", title=_("Profile"))
        self.choice.activated.connect(self._chosen)
        self.heading.insertWidget(0, self.choice)
        self._lines = [
            (self.curve("second"), self.marks("second", 7, "t1")),
            (self.curve("muted"), self.marks("muted", 7, "t")),
            (self.curve("accent", 2), self.marks("accent", 8)),
        ]
        self._dead: list[Any] = []

    def offer(self, profiles: Sequence[Profile]) -> None:
        """List these profiles to choose from. With none, the plot is hidden."""
        self._profiles = profiles
        fill(self.choice, ((profile.name, None) for profile in profiles))
        self.setVisible(bool(profiles))
        self.reset_view()

    def redraw(self) -> None:
        """Draw the chosen profile."""
        if not self._profiles:
            return
        profile, history = self._profiles[self.choice.currentIndex()], self._history
        deformation, lines = np.nan_to_num(history.values(None)), [NO_POINTS] * 3
        if history.count:
            scans = (history.scans[int(at)] for at in (deformation.argmax(), deformation.argmin()))
            lines = [_along(profile, scan) for scan in (*scans, history.scans[history.count - 1])]
        for (line, dots), points in zip(self._lines, lines, strict=True):
            draw(line, points)
            draw(dots, _known(points))
        self.points = lines[-1]
        dead = self.points[np.isnan(self.points[:, 1]), 0].tolist()
        self._dead += [self.level("alarm", upright=True) for _position in dead[len(self._dead) :]]
        for at, line in enumerate(self._dead):
            place_level(line, dead[at] if at < len(dead) else None)
        entries = [
            ("●", "accent", _("Latest scan")),
            ("▲", "second", _("At greatest δ")),
            ("▼", "muted", _("At smallest δ")),
        ]
        self.legend.show_entries(entries + [("¦", "alarm", _("Dead gauge"))] * bool(dead))
        self.name_axes(titled(_("Position"), "mm"), titled(profile.name, profile.unit))
        self.fit(*lines, np.array([(along, 0.0) for along in profile.positions]))

    def _chosen(self) -> None:
        self.reset_view()
        self.redraw()


def _along(profile: Profile, scan: Scan) -> Rows:
    values = [scan.values.get(name) for name in profile.channels]
    return np.array([profile.positions, values], float).T


def _known(points: Rows) -> Rows:
    return points[np.isfinite(points).all(axis=1)]
