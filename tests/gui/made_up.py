"""A station whose statuses and clock a test makes up."""

from dataclasses import replace
from types import SimpleNamespace

from PySide6.QtWidgets import QApplication

from labapp.domain.status import Status
from labapp.files.rig.reader import load_rig
from tests.gui.driving import plastic_loops
from tests.gui.reviewing import write_record

STANDING = ("hold", "note", "photo", "crack", "unattended", "speed", "fault", "close")
HOLDING = Status(
    state="holding",
    time=1e4,
    deformation=12.5,
    force=301.0,
    stroke=13.25,
    control=12.5,
    started=True,
    loaded=True,
    allowed=(*STANDING, "continue", "unload", "return", "jog", "stop", "replan", "drop-gauge"),
    cycle=3,
    target=20.0,
    time_left=600.0,
    channels={"d1": 12.25, "d2": 12.75, "load": 301.0},
    raw={"d1": 1.0, "d2": 1.5, "load": 2.0},
    travel={"d1": (160.0, 140.0), "d2": (160.0, 140.0)},
)


class MadeUpStation:
    """Takes the place of the window's ``StationClient``. ``sent`` lists the commands' names."""

    def __init__(self, operator, folder, status=HOLDING, events=(), monitor_only=False):
        loops = plastic_loops([2, -2, 10, -10, 12])
        self.record = write_record(folder / "made-up.labrec", *loops, events)
        self.pid, self.alive, self.failure, self.up_to_date = 0, True, None, True
        self.status, self.sent, self.refusals, self.now = status, [], [], 0.0
        self._test = test = operator.test
        test.clock = lambda: self.now
        reached = SimpleNamespace(
            connect=lambda held: self,
            title="1",
            rig=load_rig("simulated"),
            monitor_only=monitor_only,
            demo=False,
            jog_only=False,
        )
        run = operator.set_up()
        test.start(lambda: reached, watching=not status.in_control)
        operator.wait(lambda: test.snapshot)
        self.live = run.live
        self.frame()

    def report(self, status=None, **changes):
        """Send a new status, and let the window draw it."""
        self.status = replace(status or self.status, **changes)
        self.frame()

    def stay_silent(self, seconds):
        for _frame in range(round(seconds / 0.1)):
            self.now += 0.1
            self.frame()

    def frame(self):
        self._test._tick()
        for _round in range(3):
            QApplication.processEvents()

    def poll(self):
        return self.status

    def send(self, name, /, **values):
        self.sent.append(name)

    def take_refusals(self):
        taken, self.refusals = self.refusals, []
        return taken

    def detach(self):
        self.alive = False
