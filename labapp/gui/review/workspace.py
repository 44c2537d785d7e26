"""Review: replay, compare and report on records and other programs' files."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QStackedWidget, QWidget

from labapp.domain.amendment import Amendment
from labapp.domain.input_errors import InputError
from labapp.files.series.series import SeriesFigure
from labapp.files.specimen.reader import load_specimen
from labapp.files.tables.settings import DropAt, ImportSettings
from labapp.gui.review.export_queue import ExportQueue
from labapp.gui.review.header import PAGES, ReviewHeader
from labapp.gui.review.importing.adjust_dialog import AdjustDialog
from labapp.gui.review.importing.opening import (
    LoadedFile,
    OpenedTest,
    UnresolvedImport,
    open_completely,
    open_test,
)
from labapp.gui.review.model_page import ModelPage
from labapp.gui.review.progress import JobProgress
from labapp.gui.review.replay.page import ReplayPage
from labapp.gui.review.replay.record_follower import RecordFollower
from labapp.gui.review.series.fatigue_page import FatiguePage
from labapp.gui.review.series.overlay import OverlayPlot
from labapp.gui.review.series.series_list import SeriesList
from labapp.gui.shell.app_context import AppContext
from labapp.gui.shell.workspaces import Workspace, kind_of
from labapp.gui.widgets.basic import button, column, label, panel, row, splitter
from labapp.wording import _


class ReviewWorkspace(Workspace):
    """The workspace in which finished tests are replayed, compared, fitted and exported.

    One test is open at a time, and any number can be compared. Only Amend writes to a test's
    file.
    """

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.opened: OpenedTest | None = None
        self.dialog: AdjustDialog | None = None
        self._loaded_file: LoadedFile | None = None
        self._file: str | None = None
        self._files_opened_together: list[str] = []
        self._awaiting_channels: Callable[[], None] | None = None
        self.heading, self.reading = ReviewHeader(), JobProgress("cancel", 10)
        self.exports, self.following = ExportQueue(context), RecordFollower(self)
        self.replay, self.series = ReplayPage(context), SeriesList(context, self.exports)
        self.summary, self.panels = self.replay.summary, self.replay.panels
        self.badge = self.heading.badge
        self.overlay: OverlayPlot | None = None
        self.fatigue: FatiguePage | None = None
        self.model: ModelPage | None = None
        self._series_plots = QStackedWidget()
        halves = (self._series_plots, 6200), (self.series, 3800)
        self._series_page = splitter(*halves, gap=8, stacked=True)
        self._empty, self._pages = self._empty_page(), QStackedWidget()
        for page in (self._empty, self.replay, self._series_page):
            self._pages.addWidget(page)
        parts = (self.heading, self.reading, self.exports, (self._pages, 1))
        self.setLayout(column(*parts, gap=6, edge=(10, 6, 10, 0)))
        self._connect()
        self._show_state()

    def open_file(self, file: str) -> None:
        """Open a test or a series. Tests that come at once, as when dropped, are compared."""
        self.series.unlink()
        if kind_of(file) == "series":
            self.series.files.open_file(file)
            self.show_page("compare")
            return
        self._files_opened_together.append(file)
        if len(self._files_opened_together) > 1:
            return
        QTimer.singleShot(0, self, self._compare_files_opened_together)
        self._open_in_replay(file, ImportSettings())

    def _open_in_replay(self, file: str, settings: ImportSettings) -> None:
        self._close_dialog()
        self._awaiting_channels = None
        self.show_page("replay")
        self._allow_changes(False)
        self._open(file, settings, None, asking=True)

    def use_import(self, file: str) -> bool:
        """Try an import file on the file that is open. False if there is none."""

        def use() -> None:
            self._adjust()
            if self.dialog is not None:
                self.dialog.use_import(file)

        if usable := self.heading.adjust.isEnabled():
            self._with_all_channels(use)
        return usable

    def show_page(self, name: str) -> None:
        """Bring one of ``PAGES`` to the front."""
        self.heading.pages.setCurrentIndex(list(PAGES).index(name))

    def showEvent(self, event: QEvent) -> None:
        self.window().installEventFilter(self.series.files)

    def on_close(self) -> None:
        super().on_close()
        self._close_dialog()
        self.replay.on_close()
        self.series.files.keep_unsaved()

    def _empty_page(self) -> QWidget:
        text = label(_("Open a record or a data file, or drop one here."), "muted", 1.2)
        browse = button(
            _("&Open…"), "open", self.context.browse_wanted.emit, primary=True, large=True
        )
        return panel(column(None, row(None, text, None), row(None, browse, None), None, gap=14))

    def _connect(self) -> None:
        self.heading.pages.currentChanged.connect(self._page_chosen)
        self.heading.specimen.changed.connect(self._specimen_chosen)
        self.replay.criteria.choice.activated.connect(self._criteria_chosen)
        self.replay.drop.chosen.connect(self._drop_chosen)
        self.heading.adjust.clicked.connect(lambda: self._with_all_channels(self._adjust))
        self.heading.amend.amended.connect(self._amended)
        self.heading.amend.told.connect(self.context.status_message)
        self.heading.export_menu.aboutToShow.connect(self._offer_exports)
        self.series.test_wanted.connect(self._open_in_replay)
        self.reading.job.refused.connect(lambda: self._close_test(None))
        self.reading.cancel_button.clicked.connect(self._cancelled)
        self.following.grown.connect(partial(self._show, grown=True))
        self.panels.tabs.currentChanged.connect(self._read_wanted_channels)

    def _compare_files_opened_together(self) -> None:
        files, self._files_opened_together = self._files_opened_together, []
        if len(files) > 1:
            self.series.add_files(files)
            self.show_page("compare")

    def _open(
        self, file: str, settings: ImportSettings, known: LoadedFile | None, asking: bool = False
    ) -> None:
        def done(found: OpenedTest | UnresolvedImport) -> None:
            if known is None:
                self.heading.show_specimen(None)
                self.context.remember(file)
            if isinstance(found, UnresolvedImport):
                self._close_test(found.reading)
                self.reading.refuse(found.error)
                why = _("The file does not settle its columns. Check these, and give their units.")
            else:
                self._show(found)
                self.following.follow(found)
                self._read_wanted_channels()
                why = _("A sheet or a column was assumed, or a unit is missing. Please check.")
            if asking and (isinstance(found, UnresolvedImport) or found.needs_checking):
                self._adjust(why)

        self._file = file
        self.following.follow(None)
        self.reading.start(
            _("Reading…"), lambda report: open_test(file, settings, report, known), done
        )

    def _with_all_channels(self, act: Callable[[], None]) -> None:
        """Act now, or once the rest of a long record has been read."""
        self._awaiting_channels = act
        self._read_wanted_channels()

    def _read_wanted_channels(self) -> None:
        def done(found: OpenedTest | InputError) -> None:
            if isinstance(found, InputError):  # what is open stays so
                self._awaiting_channels = None
                self.reading.refuse(found)
            else:
                self._show(found, grown=True)
                self.following.follow(found)
                self._read_wanted_channels()

        act, reading = self._awaiting_channels, self._loaded_file
        in_sight = self.panels.tabs.currentIndex() == self.panels.channels_tab
        if reading is None or reading.complete:
            self._awaiting_channels = None
            if act is not None and self.isVisible():
                act()
        elif (act or in_sight) and not self.reading.job.busy:
            self.following.follow(None)
            work = partial(open_completely, reading)
            self.reading.start(_("Reading the other channels…"), work, done)

    def _cancelled(self) -> None:
        self._awaiting_channels = None
        self._file = self._loaded_file.file if self._loaded_file else None
        self.following.follow(self.opened)
        self._show_state()

    def _close_test(self, reading: LoadedFile | None) -> None:
        self.opened, self._loaded_file, self._awaiting_channels = None, reading, None
        self.series.show_open(None)
        self._show_state()

    def _show(self, opened: OpenedTest, grown: bool = False) -> None:
        if self.opened is not None and opened.dataset.specimen != self.opened.dataset.specimen:
            grown = False  # the record's specimen was corrected, which changes earlier results too
        self.opened, self._loaded_file = opened, opened.reading
        self.replay.show_test(opened, grown)
        self.series.show_open(opened)
        if self.model is not None:
            self.model.show_test(opened, grown)
        self._show_state()

    def _show_state(self) -> None:
        self.heading.show_test(self._file, self.opened)
        self._allow_changes(self._loaded_file is not None)
        self._pages.setCurrentWidget(self._page())

    def _allow_changes(self, allowed: bool) -> None:
        self.heading.adjust.setEnabled(allowed)
        self.heading.specimen.setEnabled(allowed)
        self.replay.criteria.choice.setEnabled(allowed)
        self.replay.drop.setEnabled(allowed)

    def _page_chosen(self) -> None:
        name = list(PAGES)[self.heading.pages.currentIndex()]
        if name in ("compare", "fatigue") and self.series.session.is_blank:
            self.series.add_open()
        self._show_state()

    def _page(self) -> QWidget:
        """The page that is chosen, built if this is its first use."""
        name = list(PAGES)[self.heading.pages.currentIndex()]
        if name in ("compare", "fatigue"):
            upper: QWidget
            if name == "compare":
                upper = self.overlay = self.overlay or OverlayPlot(self.series)
            else:
                upper = self.fatigue = self.fatigue or FatiguePage(self.series, self.exports)
            if self._series_plots.indexOf(upper) < 0:
                self._series_plots.addWidget(upper)
            self._series_plots.setCurrentWidget(upper)
            return self._series_page
        if self.opened is None:
            return self._empty
        if name == "replay":
            return self.replay
        if self.model is None:
            self.model = ModelPage(self.exports)
            self._pages.addWidget(self.model)
            self.model.show_test(self.opened, grown=False)
        return self.model

    def _specimen_chosen(self) -> None:
        if (reading := self._loaded_file) is None:
            return
        chosen = self.heading.specimen.value
        try:
            specimen = load_specimen(chosen) if chosen else None
        except InputError as error:
            self.reading.refuse(error)
            return
        if self.dialog is not None:
            self.dialog.use_specimen(specimen)
        self._open(reading.file, replace(reading.settings, specimen=specimen), reading)

    def _criteria_chosen(self) -> None:
        if (reading := self._loaded_file) is not None:
            acceptance = self.replay.criteria.choice.currentData()
            if self.dialog is not None:
                self.dialog.use_acceptance(acceptance)
            self._open(reading.file, replace(reading.settings, acceptance=acceptance), reading)

    def _drop_chosen(self, drop_at: DropAt) -> None:
        def done(found: OpenedTest | UnresolvedImport) -> None:
            if isinstance(found, UnresolvedImport):  # what is open stays so
                self.reading.refuse(found.error)
            else:
                self._show(found, grown=True)
                if self.dialog is not None:
                    self.dialog.use_drop_at(drop_at)
            self.following.follow(self.opened)

        if (known := self._loaded_file) is not None:
            settings = replace(known.settings, drop_at=drop_at)
            self.following.follow(None)
            work = partial(open_test, known.file, settings, known=known)
            self.reading.start(_("Reading…"), work, done)

    def _adjust(self, why: str = "") -> None:
        if self.dialog is None and self._loaded_file is not None:
            current_sample = self._untrimmed_sample if self.opened else None
            self.dialog = AdjustDialog(self, self._loaded_file, current_sample, why)
            self.dialog.applied.connect(self._adjusted)
            self.dialog.saved.connect(self.exports.ask_import)
            self.dialog.finished.connect(self._dialog_closed)
            self.dialog.show()
        if self.dialog is not None:
            self.dialog.activateWindow()

    def _untrimmed_sample(self) -> int:
        trim = self._loaded_file.settings.trim if self._loaded_file else None
        return self.replay.playback.sample + (trim[0] if trim else 0)

    def _adjusted(self, reading: LoadedFile) -> None:
        specimen = reading.settings.specimen
        if self._loaded_file is not None and specimen != self._loaded_file.settings.specimen:
            self.heading.show_specimen(None)
        self._open(reading.file, reading.settings, reading)

    def _dialog_closed(self) -> None:
        self.dialog = None

    def _close_dialog(self) -> None:
        if self.dialog is not None:
            self.dialog.reject()

    def _amended(self, file: str, amendment: Amendment) -> None:
        if self.opened is None or self.opened.dataset.file != file:
            return
        reading = self.opened.reading
        if amendment.specimen_text:  # it replaces one that was only being tried
            self._close_dialog()
            self._open(reading.file, replace(reading.settings, specimen=None), None)
        else:
            self.following.poll()
        self.replay.show_record_tab()

    def _offer_exports(self) -> None:
        if self.opened is not None:
            first = SeriesFigure(axes=self.replay.loop.axes.currentData())
            self.exports.fill_menu(self.heading.export_menu, self.opened, first)
