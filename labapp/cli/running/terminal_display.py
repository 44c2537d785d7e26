"""Shows a running test on standard error: its events, its progress and questions."""

import sys
import threading
import time
from collections import deque
from concurrent.futures import Future
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from rich.console import Console
from rich.live import Live
from rich.text import Text

from labapp.cli.output import say
from labapp.cli.running import keyboard
from labapp.cli.running.progress_text import end_line, live_line, progress_line
from labapp.domain.input_errors import InputError
from labapp.domain.status import Status
from labapp.files.record.tail_reader import RecordTail
from labapp.live.models import LiveResults
from labapp.live.time_of_day import logged_at
from labapp.report.check_text import progress_text
from labapp.report.numbers import clock

_TICK = 0.05  # s
_LINE_EVERY = 5.0  # s, where standard error is no terminal
_IDENTIFYING = 64  # bytes, which include the checksum of the record's header
_MOST_WAITING = 100  # lines; beyond that the oldest are dropped


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Go on without output. Rich would end the program, and discard standard output too."""
        self.quiet = True


class TerminalDisplay:
    """Prints from a thread of its own, so that no method but ``close`` waits for the terminal.

    Output can stop for any length of time: at a full pipe, at Ctrl-S, or while text is selected in
    a Windows console. Events wait in the record meanwhile, and none is lost.

    Set ``results`` to the live results that are to be shown with the progress.
    """

    def __init__(self, record: Path) -> None:
        self._tail = RecordTail(record)
        with suppress(OSError):  # a new record does not exist yet
            self._tail.skip_to(record.stat().st_size)
        self._record, self._first_bytes = record, b""
        self._status: Status | None = None
        self.results = LiveResults()
        self._lines: deque[str] = deque(maxlen=_MOST_WAITING)
        self._questions: deque[tuple[str, bool, Future[bool]]] = deque()
        self._answer: Future[bool] | None = None
        self._console = _Console(stderr=True, highlight=False, markup=False, soft_wrap=True)
        self._live = Live(
            console=self._console,
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._line_at = time.monotonic()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="terminal", daemon=True)
        self._thread.start()

    def show(self, status: Status, record: Path) -> None:
        """Show this status next, and the events that ``record`` has gained."""
        self._status, self._record = status, record

    def tell(self, line: str) -> None:
        """Print a line."""
        self._lines.append(line)

    def ask(self, question: str, typed_ahead: bool = False) -> "Future[bool]":
        """Ask for yes or no. Keys pressed before the question count only with ``typed_ahead``."""
        answer: Future[bool] = Future()
        self._questions.append((question, typed_ahead, answer))
        return answer

    def close(self) -> None:
        """Wait until everything is printed."""
        self._closing.set()
        self._thread.join()

    def _run(self) -> None:
        closing = False
        while not closing:
            closing = self._closing.wait(_TICK)
            question = self._questions.popleft() if self._questions and not closing else None
            try:
                self._print_new_lines()
                if question:
                    self._print_question(*question)
                elif self._answer is None or self._answer.done():
                    self._print_progress()
            except (OSError, ValueError):  # the terminal is gone
                if question:
                    question[-1].set_result(False)
        with suppress(OSError, ValueError):
            self._live.stop()

    def _print_new_lines(self) -> None:
        events = []
        if self._status is not None:
            self._tail.follow(self._record)
            with suppress(InputError, OSError):  # the station reports a record that has gone
                events = self._tail.new_events() if self._is_same_record() else []
        for event in events:
            # The client has printed each departure itself, since one may come too late to record.
            if event.level != "command" and not event.message.code.startswith("departure-"):
                when = logged_at(event.when, datetime.now())
                self._print(f"{when}  {clock(event.time)}  {event.message}")
        while self._lines:
            self._print(self._lines.popleft())

    def _is_same_record(self) -> bool:
        """False once another file has taken its place, whose events are not this test's."""
        with self._tail.path.open("rb") as file:
            first_bytes = file.read(_IDENTIFYING)
        same = first_bytes.startswith(self._first_bytes)
        if same:
            self._first_bytes = first_bytes
        return same

    def _print_progress(self) -> None:
        if (status := self._status) is None:
            return
        results = self.results
        lines = [progress_line(status), end_line(status, results), live_line(status, results)]
        lines = list(filter(None, [*lines, progress_text(results.verdict)]))
        if self._console.is_terminal:
            self._live.start()
            self._live.update(Text("\n".join(lines), overflow="ellipsis"), refresh=True)
        elif time.monotonic() - self._line_at > _LINE_EVERY:
            self._line_at = time.monotonic()
            self._print("  ".join(lines))

    def _print(self, line: str) -> None:
        encoding = self._console.encoding
        self._console.print(line.encode(encoding, "replace").decode(encoding))

    def _print_question(self, question: str, typed_ahead: bool, answer: "Future[bool]") -> None:
        self._live.stop()
        if not typed_ahead:
            keyboard.discard_typed_keys()
        say(f"{question} [y/N] ", sys.stderr)
        self._answer = answer
        threading.Thread(target=lambda: answer.set_result(keyboard.read_yes()), daemon=True).start()
