"""The services that ``--notify`` and ``--watch`` start, and what a command prints of them."""

import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from labapp.cli.output import say, warn
from labapp.domain.input_errors import InputError, InputProblem, refusal
from labapp.watch.services import (
    SenderKeeper,
    Service,
    record_size,
    start_notifications,
    start_page,
)
from labapp.watch.settings import parse_listen, saved_settings
from labapp.wording import Message, _

SAVED = "saved"
_STARTING = 60.0  # s that a service may take to start
_LAST_WAIT = 6.0  # s for which the command waits for the last notification
_PAGE_WAIT = 4.0  # s for which it waits until the page has let go of its port
_READ_EVERY = 0.5  # s


class AwayOptions:
    """Starts the services before the station, so that a bad option is refused before any record.

    With neither option, nothing is started.
    """

    def __init__(self, notify: Sequence[str] | None = None, watch: str | None = None) -> None:
        self._urls = [each for url in notify or () for each in _urls_of(url)]
        self._listen = None if watch is None else parse_listen(watch)
        self._sender: Service | None = None
        self._page: Service | None = None
        self._keeper: SenderKeeper | None = None
        self._told: list[Message] = []
        self._read_at = -_READ_EVERY

    @property
    def _services(self) -> list[Service]:
        return [service for service in (self._sender, self._page) if service]

    def start(self, record: Path) -> None:
        """Start the services, and print the page's address."""
        if self._urls:
            self._sender = start_notifications(self._urls, record, record_size(record))
            self._keeper = SenderKeeper(record)
        if self._listen:
            self._page = start_page(*self._listen, record)
        states = [service.wait(lambda state: state.ready, _STARTING) for service in self._services]
        if problems := [problem for state in states for problem in state.problems]:
            self.cancel()
            raise InputError(*map(InputProblem, problems))
        for address in (address for state in states for address in state.addresses):
            say(_("Read-only page: {address}").format(address=address), sys.stderr)

    def follow(self) -> list[Message]:
        """Call this often once the station is up. Returns the problems that are new."""
        for service in self._services:
            service.follow()
        if time.monotonic() - self._read_at < _READ_EVERY:
            return []
        self._read_at = time.monotonic()
        if self._keeper and self._sender:
            self._sender = self._keeper.kept(self._sender, self._urls)
        return self._new_problems()

    def cancel(self) -> None:
        """End the services of a test that did not start."""
        for service in self._services:
            service.stop()

    def finish(self) -> None:
        """Wait a few seconds for the last notification, and print how that went.

        The sender goes on by itself if it needs longer.
        """
        with suppress(KeyboardInterrupt):  # the test's result is still to be printed
            if self._sender is not None:
                self._sender.wait(lambda state: state.retrying, _LAST_WAIT)
            if self._page is not None:
                self._page.wait(lambda state: state.finished, _PAGE_WAIT)
        warn(self._new_problems())
        if self._sender is not None and not self._sender.state().finished:
            warn([Message("notify-pending")])

    def _new_problems(self) -> list[Message]:
        standing = [problem for service in self._services for problem in service.state().problems]
        new = [problem for problem in standing if problem not in self._told]
        self._told = standing
        return new


def _urls_of(given: str) -> Sequence[str]:
    if given != SAVED:
        return [given]
    if not (urls := saved_settings().urls):
        raise refusal(Message("notify-none-saved"))
    return urls
