"""Keeps the window's test supplied with the notifications and the page that the user has chosen."""

from PySide6.QtCore import QObject, Signal

from labapp.domain.input_errors import InputError
from labapp.gui.connection.running_test import RunningTest
from labapp.gui.widgets.jobs import timer
from labapp.watch import services
from labapp.watch.service_file import ServiceState
from labapp.watch.services import SenderKeeper, Service
from labapp.watch.settings import AwaySettings, save_settings, saved_settings
from labapp.wording import Message

_READ_EVERY = 500  # ms
_LINGER = 12 * 3600.0  # s for which the page shows a test that is over


class AwayServices(QObject):
    """Starts the services with each test, or finds those that a test has already.

    They outlive the window. ``changed`` says that the settings, ``sending`` or ``serving`` have
    changed. Those two are the services' states, and None for one that was not started.
    """

    changed = Signal()

    def __init__(self, parent: QObject, test: RunningTest) -> None:
        super().__init__(parent)
        self.settings = AwaySettings()
        self.sending: ServiceState | None = None
        self.serving: ServiceState | None = None
        self._unreadable: list[Message] = []
        try:
            self.settings = saved_settings()
        except InputError as error:
            self._unreadable = [fault.message for fault in error.faults]
        self._test = test
        self._sender: Service | None = None
        self._page: Service | None = None
        self._keeper: SenderKeeper | None = None
        self._timer = timer(self, _READ_EVERY, self._read)
        test.began.connect(self._begin)
        test.changed.connect(self._follow)
        test.refused.connect(self._cancel)

    @property
    def problems(self) -> list[Message]:
        """What has gone wrong, and still stands."""
        states = filter(None, [self.sending, self.serving])
        return [*self._unreadable, *(problem for state in states for problem in state.problems)]

    def apply(self, settings: AwaySettings) -> None:
        """Save these settings. A service is started again if its own have changed, or it ended."""
        save_settings(settings)
        old, self.settings, self._unreadable = self.settings, settings, []
        same = (old.notify, old.urls) == (settings.notify, settings.urls)
        self._sender = _kept(self._sender, same)
        same = (old.watch, old.host, old.port) == (settings.watch, settings.host, settings.port)
        self._page = _kept(self._page, same)
        if not settings.watch:
            services.stop_idle_pages()
        self._start_missing()
        self.changed.emit()

    def on_close(self) -> None:
        """The page of a test that is over ends with the window."""
        self._timer.stop()
        if self._page is not None and not self._test.active:
            self._page.stop()

    def _begin(self) -> None:
        if (record := self._test.record) is not None:
            self._sender = Service.running("notifications", record)
            self._page = Service.running("page", record)
            self._keeper = SenderKeeper(record)
        self._start_missing()

    def _start_missing(self) -> None:
        test, settings = self._test, self.settings
        if test.client is not None and test.record is not None and not test.jog_only:
            if settings.notify and self._sender is None:
                since = services.record_size(test.record)
                self._sender = services.start_notifications(settings.urls, test.record, since)
            if settings.watch and self._page is None:
                self._page = services.start_page(settings.host, settings.port, test.record, _LINGER)
        self._follow()
        self._read()

    def _follow(self) -> None:
        if self._test.status.state != "disconnected":
            for service in filter(None, [self._sender, self._page]):
                service.follow()

    def _cancel(self) -> None:
        self._sender, self._page = _kept(self._sender, False), _kept(self._page, False)
        self._read()

    def _read(self) -> None:
        if self._keeper and self._sender and self.settings.notify and self._test.active:
            self._sender = self._keeper.kept(self._sender, self.settings.urls)
        states = [service.state() if service else None for service in (self._sender, self._page)]
        if states != [self.sending, self.serving]:
            self.sending, self.serving = states
            self.changed.emit()
        if any(state and not state.finished for state in states):
            self._timer.start()
        else:
            self._timer.stop()


def _kept(service: Service | None, wanted: bool) -> Service | None:
    """The service, if it is wanted and lives. Else it is stopped."""
    if service is not None and not (wanted and service.alive):
        service.stop()
        return None
    return service
