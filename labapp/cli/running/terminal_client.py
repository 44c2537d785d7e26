"""The command line's client of a station: heartbeat, questions, Ctrl-C and the end of a test."""

import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager
from datetime import datetime

from labapp.cli.running import keyboard
from labapp.cli.running.progress_text import live_warnings, progress_line
from labapp.cli.running.terminal_display import TerminalDisplay
from labapp.domain.rig import Rig
from labapp.domain.status import Status
from labapp.live.model_thread import LiveMonitor
from labapp.live.new_warnings import NewWarnings
from labapp.report.numbers import clock
from labapp.station.link.client import StationClient
from labapp.wording import Message, _

_TICK = 0.05  # s
_PAUSED = "paused"  # the code of the cause with which a pause step holds the rig


class TerminalClient:
    """Controls a station from the terminal until its record is closed.

    With ``confirmed``, it starts the test without asking. ``rig`` is for checking the gauges'
    travel. ``other_warnings`` is called with each status, and gives further warnings to print.

    This thread never writes to the terminal, and waits neither for an answer nor for the live
    models. So the heartbeat and Ctrl-C work whatever those do.

    Afterwards, ``start_failed`` says that the start was declined or refused, ``refusal`` is the
    station's last refusal, and ``unanswered`` holds its questions that nobody confirmed.
    """

    def __init__(
        self,
        client: StationClient,
        confirmed: bool,
        rig: Rig | None = None,
        other_warnings: Callable[[], Iterable[Message]] = tuple,
    ) -> None:
        self._other_warnings = other_warnings
        self.start_failed = False
        self.refusal: Message | None = None
        self.unanswered: tuple[Message, ...] = ()
        self._client, self._confirmed = client, confirmed
        self._display = TerminalDisplay(client.record)
        self._monitor, self._new_warnings = LiveMonitor(client.record, rig), NewWarnings()
        self._forecast_printed = False
        self._answer: Future[bool] | None = None
        self._asked_about: list[str] = []
        self._asking_first = self._has_asked = self._has_moved = False
        self._ending = self._start_is_due = self._hold_sent = self._cannot_ask = False

    def run(self) -> Status | None:
        """Run until the link ends.

        Returns the last status, or None if the station never came up.
        """
        client = self._client
        with closing(self._display), self._catching_interrupts():
            while client.alive:
                current, status = client.up_to_date, client.poll()
                if status is not None:
                    if current and not status.closed:
                        self._act(status)
                    self._show(status)
                client.wait(_TICK)
            if self.start_failed or self.unanswered:
                self._monitor.stop()
            self._monitor.finish()
            if (status := client.poll()) is not None:
                self._show(status)
        return status

    def interrupt(self) -> None:
        """Stop the test in good order, as Ctrl-C does."""
        self._ending = True
        self._client.cancel()

    def _show(self, status: Status) -> None:
        """Hand the status to the display and the live models, and print what they newly warn of."""
        monitor = self._monitor
        departures = monitor.update(status, self._client.send)
        results = self._display.results = monitor.results
        self._display.show(status, self._client.record)
        when = f"{datetime.now():%H:%M:%S}  {clock(status.time)}"
        standing = live_warnings(status, results)
        if monitor.error is not None:
            standing.append(Message("live-models-failed", reason=repr(monitor.error)))
        new = self._new_warnings.among(standing, time.monotonic())
        for warning in (*departures, *new, *self._other_warnings()):
            text = _("Warning: {text}").format(text=warning)
            self._display.tell(f"{when}  {text}")
        # A short test shows no progress line in a log, and that line does not say what is lacking.
        if results.forecast is not None and not self._forecast_printed:
            self._forecast_printed = True
            self._display.tell(f"{when}  {results.forecast.headline}")

    def _act(self, status: Status) -> None:
        self._take_refusals(status)
        self._has_moved |= not status.standing
        if not (status.questions or self._ending):
            self.unanswered = ()
        if not status.in_control:
            self._act_without_control()
        elif self._ending or self.start_failed or status.end or status.state == "tripped":
            self._end(status)
        elif self._answer is not None:
            if self._answer.done():
                self._take_answer(self._answer.result(), status)
        elif status.questions:
            self._ask_stations_questions(status)
        elif status.state == "holding" and self._start_is_due:
            self._start(status)
        elif status.state == "holding":
            self._ask_to_move(status)

    def _take_refusals(self, status: Status) -> None:
        """Print the station's refusals. If it refuses a start that needed no answer, give up."""
        unasked = self._confirmed and not (self._has_asked or self._has_moved or self._ending)
        for refusal in self._client.take_refusals():
            self.refusal = refusal
            if unasked and status.in_control and not status.questions:
                self.start_failed = True  # the refusal is printed as the command ends
            else:
                self._display.tell(str(refusal))

    def _act_without_control(self) -> None:
        """Another client has taken control. Ctrl-C holds the rig, and leaves the test to it."""
        if self._ending and not self._hold_sent:
            self._hold_sent = True
            self._client.send("hold")
        elif self._ending:
            self._client.detach()

    def _end(self, status: Status) -> None:
        if "stop" in status.allowed and self._ending and self._has_moved:
            self._client.send("stop", unanswered=self._cannot_ask)
        elif "close" in status.allowed:
            self._client.send("close")
        elif self._ending and not status.standing and status.state != "stopping":
            self._client.send("hold")  # such as while unloading after a limit

    def _ask_stations_questions(self, status: Status) -> None:
        """Only a person at a terminal can answer these: not --yes, and not a pipe."""
        self.unanswered = status.questions
        if not keyboard.has_terminal():
            self._ending = True
            return
        question = _("Is all of this correct? If you answer yes, the rig will move.")
        self._ask([*map(str, status.questions), question], status, first=False)

    def _ask_to_move(self, status: Status) -> None:
        """Piped input may answer the start and the protocol's pauses, but never undoes a hold."""
        first = not (self._confirmed or self._has_moved or self._has_asked)
        paused = status.cause is not None and status.cause.code == _PAUSED
        if first or paused or keyboard.has_terminal():
            question = _("The rig will move. Start?") if first else _("Continue the test?")
            self._ask([question], status, first)
        else:
            self._ending = self._cannot_ask = True

    def _ask(self, lines: list[str], status: Status, first: bool) -> None:
        self._has_asked, self._asking_first = True, first
        self._asked_about = [question.code for question in status.questions]
        text = "\n".join([progress_line(status), *lines])
        self._answer = self._display.ask(text, typed_ahead=first)

    def _take_answer(self, yes: bool, status: Status) -> None:
        """A yes counts only for the questions that were shown."""
        self._answer = None
        if not yes:
            self.start_failed, self._ending = self._asking_first, True
        elif self._asked_about != [question.code for question in status.questions]:
            return
        elif status.questions:
            self.unanswered, self._start_is_due = (), True
            self._client.send("confirm")
        else:
            self._start(status)

    def _start(self, status: Status) -> None:
        self._start_is_due = False
        self._client.send("continue" if status.started else "start")

    @contextmanager
    def _catching_interrupts(self) -> Iterator[None]:
        """Ctrl-C stops the test in order, instead of ending the program."""
        if threading.current_thread() is not threading.main_thread():
            yield
            return
        earlier = signal.signal(signal.SIGINT, lambda *ignored: self.interrupt())
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, earlier)
