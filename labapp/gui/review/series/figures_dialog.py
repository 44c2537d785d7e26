"""The figure dialog of a series, in which its figures are also kept, changed and removed."""

from dataclasses import replace

from PySide6.QtWidgets import QLineEdit, QWidget

from labapp.api.series.figures import draw_figure
from labapp.domain.input_errors import InputError
from labapp.files.naming import unused_name
from labapp.files.series.figure_keys import LONGEST_TEXT
from labapp.files.series.series import KIND_KEYS, SeriesFigure
from labapp.gui.review.figure_dialog import FigureDialog, FigureSource
from labapp.gui.review.series.session import SeriesSession
from labapp.gui.widgets.basic import button, caption, choices, fill, row
from labapp.report.channels.profiles import profiles_of
from labapp.wording import Message, _


class SeriesFiguresDialog(FigureDialog):
    """Starts with a new figure, ``first``. The list at its top has those of the series."""

    def __init__(self, parent: QWidget, session: SeriesSession, first: SeriesFigure) -> None:
        super().__init__(parent, _source(session), first, _labels(session))
        self._session, self._first, self._shown = session, first, ""
        self._kept = choices("kept-figures")
        self._name, self._caption = QLineEdit(maxLength=80), QLineEdit(maxLength=LONGEST_TEXT)
        self._name.setObjectName("figure-name")
        self._caption.setObjectName("figure-caption")
        self._kept.setMaximumWidth(self.fontMetrics().height() * 14)
        fields = (_("In the series"), self._kept, 0), (_("Name"), self._name, 1)
        top = row()
        for title, field, stretch in (*fields, (_("Caption"), self._caption, 3)):
            top.addLayout(row(caption(title, field), (field, 1)), stretch)
        self.parts.insertLayout(0, top)
        self._remove = button(_("Re&move from the series"), "remove-figure", self._remove_shown)
        keep = button(_("&Keep in the series"), "keep-figure", self._keep)
        for place, made in enumerate((keep, self._remove)):
            made.setAutoDefault(False)
            self.buttons.insertWidget(place, made)
        self._kept.activated.connect(self._choose)
        session.changed.connect(self._series_changed)
        self._list_figures()

    def _figures(self) -> dict[str, SeriesFigure]:
        return {figure.name: figure for figure in self._session.draft.series.figures}

    def _list_figures(self) -> None:
        names = [(name, name) for name in self._figures()]
        fill(self._kept, [(_("A new figure"), ""), *names])
        self._kept.setCurrentIndex(max(self._kept.findData(self._shown), 0))
        self._remove.setEnabled(self._shown in self._figures())

    def _series_changed(self) -> None:
        self.source = _source(self._session)
        self._list_figures()
        if self.form.labels != _labels(self._session):
            self._choose()

    def _choose(self) -> None:
        self._shown = self._kept.currentData()
        figure = self._figures().get(self._shown, self._first)
        self._name.setText(figure.name)
        self._caption.setText(figure.caption)
        self.form.show_figure(figure, _labels(self._session))
        self._list_figures()
        self.draw()

    def _keep(self) -> None:
        """Keep the figure. Under another name, a kept one is copied."""
        try:
            figure = self.form.figure(
                name=self._name.text().strip(), caption=self._caption.text().strip()
            )
        except InputError as error:
            self.notices.show_lines([fault.message for fault in error.faults], "alarm")
            return
        others = {name.lower() for name in self._figures() if name != self._shown}
        if figure.name.lower() in others:
            self.notices.show_lines([Message("series-figure-twice", name=figure.name)], "alarm")
            return
        figure = replace(figure, name=figure.name or unused_name(figure.kind, others, "-"))
        self._shown = figure.name
        self._name.setText(figure.name)
        self._session.change(lambda draft: draft.with_figure(figure))

    def _remove_shown(self) -> None:
        name, self._shown = self._shown, ""
        self._remove.setEnabled(False)
        self._session.change(lambda draft: draft.without_figure(name))


def _labels(session: SeriesSession) -> list[str]:
    return [test.label for test in session.draft.series.tests]


def _source(session: SeriesSession) -> FigureSource:
    opened = session.opened
    channels = [name for test in opened.tests for name in test.channel_names]
    profiles = {own.name: None for test in opened.tests for own in profiles_of(test.dataset)}
    inputs = [session.file, *opened.series.input_files()[1:]]
    return FigureSource(
        lambda figure, _report: draw_figure(opened, figure),
        inputs,
        list(KIND_KEYS),
        channels,
        list(profiles),
    )
