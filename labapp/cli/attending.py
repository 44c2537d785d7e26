"""Attending a station from a terminal: progress, questions, Ctrl-C, and the verdict."""

import queue
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated

import typer
from rich.console import Console
from rich.live import Live
from rich.text import Text

from labapp.api.running import StationClient
from labapp.cli.output import say
from labapp.domain.status import Status
from labapp.files.record_tail import RecordTail
from labapp.wording import N_, Message, _

SpeedOption = Annotated[
    str | None, typer.Option(metavar="N|max", help="Times real time, on a simulated rig.")
]
FaultOption = Annotated[
    list[str] | None, typer.Option("--fault", metavar="NAME@SECONDS", help="Simulate a fault.")
]
YesOption = Annotated[
    bool, typer.Option("--yes", help="Move without asking; a simulated rig passes its pauses.")
]
_STATES = {
    "disconnected": N_("Connecting"),
    "monitoring": N_("Monitoring"),
    "holding": N_("Holding"),
    "loading": N_("Loading"),
    "jogging": N_("Jogging"),
    "unloading": N_("Unloading"),
    "stopping": N_("Stopping"),
    "tripped": N_("Tripped"),
}
_TICK = 0.05  # s
_LINE_EVERY = 5.0  # s, where standard error is no terminal


class Attendant:
    """Stays with a station until its record is shut. ``confirmed`` lets the rig move unasked."""

    def __init__(self, client: StationClient, confirmed: bool) -> None:
        self.declined = self.given_up = False
        self.obstacle: Message | None = None
        self._client = client
        self._confirmed = confirmed
        self._tail = RecordTail(client.record)
        self._console = Console(stderr=True, highlight=False, markup=False, soft_wrap=True)
        self._live = Live(console=self._console, transient=True, auto_refresh=False)
        self._interrupted = self._moved = self._asked = self._acted = False
        self._line_at = time.monotonic()
        self._skip_before = client.record.stat().st_size if client.record.exists() else 0

    def attend(self) -> Status | None:
        """Returns the last status; None if the station never came up."""
        client = self._client
        self._tail.skip_to(self._skip_before)
        with self._catching_interrupts(), self._live:
            while client.alive:
                fresh, status = client.up_to_date, client.poll()
                if status is not None:
                    self._show(status)
                    if fresh and not status.closed:
                        self._act(status)
                client.wait(_TICK)
            self._print_events()
        return client.poll()

    def _act(self, status: Status) -> None:
        client = self._client
        for refusal in client.take_refusals():
            if self._acted:  # else it ends the command, and is told then
                self._console.print(str(refusal))
            self.obstacle = refusal
        self._moved = self._moved or not status.standing
        # A refusal that came unasked, of a start by --yes, has nobody to mend its cause.
        self.given_up |= self.obstacle is not None and self._confirmed and not self._acted
        if self._interrupted or self.given_up or status.end or status.state == "tripped":
            self._acted = True
            if "stop" in status.allowed and self._interrupted and self._moved:
                client.send("stop")
            elif "close" in status.allowed:
                client.send("close")
            elif self._interrupted and not status.standing:  # such as unloading after a limit
                client.send("hold")
        elif status.state == "holding":
            self._go_on(status)

    def _go_on(self, status: Status) -> None:
        """The first start needs a yes unless it was given already; every later one does."""
        self._print_events()
        first = not self._confirmed and not self._moved and not self._asked
        question = _("The rig will move. Start?") if first else _("Continue the test?")
        if self._asked or self._moved:
            _forget_typing()
        self._asked = self._acted = True
        if self._ask(f"{progress_line(status)}\n{question} [y/N] "):
            self._client.send("continue" if status.started else "start")
        else:
            self.declined, self._interrupted = first, True

    def _ask(self, question: str) -> bool:
        """The heartbeat goes on while a person thinks."""
        answers: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._live.stop()
        say(question, sys.stderr)
        threading.Thread(target=lambda: answers.put(_typed_line()), daemon=True).start()
        while answers.empty() and self._client.alive and not self._interrupted:
            self._client.poll()
            time.sleep(_TICK)
        self._live.start()
        return not answers.empty() and answers.get().strip().lower() in ("y", "yes", "ｙ", "はい")

    def _show(self, status: Status) -> None:
        self._print_events()
        if self._console.is_terminal:
            self._live.update(Text(progress_line(status), overflow="ellipsis"), refresh=True)
        elif time.monotonic() - self._line_at > _LINE_EVERY:
            self._line_at = time.monotonic()
            self._console.print(progress_line(status))

    def _print_events(self) -> None:
        if self._client.poll() is None:
            return
        for event in self._tail.new_events():
            if event.level != "command":
                self._console.print(f"{clock(event.time)}  {event.message}")

    @contextmanager
    def _catching_interrupts(self) -> Iterator[None]:
        """Ctrl-C stops the test in order, instead of ending the program."""
        if threading.current_thread() is not threading.main_thread():
            yield
            return
        earlier = signal.signal(signal.SIGINT, lambda *ignored: self._interrupt())
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, earlier)

    def _interrupt(self) -> None:
        self._interrupted = True
        self._client.cancel()


def progress_line(status: Status) -> str:
    """Where the test stands, in one line."""
    parts = [_(_STATES[status.state]), clock(status.time)]
    if status.planned:
        filled = round(12 * status.done / status.planned)
        parts.append(f"[{'#' * filled:-<12}] {100 * status.done // status.planned} %")
    parts += [f"{status.deformation:+.2f} mm", f"{status.force:+.1f} kN"]
    parts.append(_("cycle {number}").format(number=status.cycle))
    if status.miner is not None:
        parts.append(f"D {status.miner:.2f}")
    if status.manual and status.target is not None:
        unit = "kN" if status.target_is_force else "mm"
        to_go = status.target - (status.force if status.target_is_force else status.control)
        words = _("target {target:+.2f} {unit}, {to_go:+.2f} to go")
        parts.append(words.format(target=status.target, to_go=to_go, unit=unit))
    elif status.time_left:
        parts.append(_("{time} left").format(time=clock(status.time_left)))
    return "  ".join(parts)


def clock(seconds: float) -> str:
    """Seconds as h:mm:ss."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def _forget_typing() -> None:
    """A "y" typed long ago must not end a pause, for which people go near the specimen."""
    with suppress(OSError, ValueError):
        if not (sys.stdin and sys.stdin.isatty()):
            return
        if sys.platform == "win32":
            import msvcrt

            while msvcrt.kbhit():
                msvcrt.getwch()
        else:
            import termios

            with suppress(termios.error):
                termios.tcflush(sys.stdin, termios.TCIFLUSH)


def _typed_line() -> str:
    try:
        return sys.stdin.readline() if sys.stdin else ""
    except (OSError, ValueError):
        return ""
