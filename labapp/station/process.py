"""The station's life: keeping time, hearing clients, and holding when they are lost."""

import math
import time

from labapp.control.states import MOVING
from labapp.domain.status import Command
from labapp.station.desk import Desk
from labapp.station.disk_watch import LONGEST_BACKLOG
from labapp.station.link import Link
from labapp.wording import Message

_PUBLISH_EVERY = 0.04  # s of wall time
_FIRST_CLIENT = 60.0  # s that a new station waits for one
_ABANDONED = 1800.0  # s that a simulated rig waits for another
_BEHIND = 0.1  # s of lateness beyond which the clock is not caught up with


class Station:
    """Steps a test against the wall clock, or as fast as its speed says."""

    def __init__(self, desk: Desk, link: Link) -> None:
        self.terminated = False
        self._desk, self._test, self._link = desk, desk.test, link
        self._attended_at = self._published = self._due = time.perf_counter()
        self._attended = True

    def run(self) -> None:
        """Until the test is closed."""
        test = self._test
        if self._await_client() and test.launch.start and test.launch.plan is not None:
            self._desk.step([Command("continue" if test.engine.drive.zeroed else "start")])
        self._due = self._published = time.perf_counter()
        while not test.closed:
            self._step()
            now = time.perf_counter()
            if now - self._published >= _PUBLISH_EVERY:
                self._look_up(now)
            self._keep_pace(now)
        self._publish()

    def _await_client(self) -> bool:
        """A simulated clock stands meanwhile, so that a seed always gives the same samples."""
        deadline = time.perf_counter() + _FIRST_CLIENT
        while self._link.controller is None and not self.terminated:
            if time.perf_counter() > deadline:
                return False
            if self._test.virtual is None:
                self._desk.step()
            time.sleep(self._test.rig.period)
        return not self.terminated

    def _step(self) -> None:
        link, test = self._link, self._test
        if not link.inbox:
            self._desk.step()
            return
        waiting = [link.inbox.popleft() for _ in range(len(link.inbox))]
        controller, commands = link.controller, []
        for guest, command in waiting:
            guest.taken += 1
            if guest is controller or command.name == "hold":
                commands.append(command)
            else:
                guest.refusals.append(Message("not-in-control"))
        self._desk.step(commands)
        if test.refusals or commands:
            self._publish()

    def _publish(self) -> None:
        if controller := self._link.controller:
            controller.refusals.extend(self._test.refusals)
        self._test.refusals.clear()
        self._link.publish(self._desk.status().to_json())

    def _look_up(self, now: float) -> None:
        test, drive = self._test, self._test.engine.drive
        if now - self._published > 1.0:
            self._link.excuse()
        self._published = now
        attended = self._link.is_attended() and not self.terminated
        free = self._desk.unattended and not self.terminated
        if attended:
            self._attended_at = now
        elif self._attended:
            test.recorder.tell("warning", Message("client-lost"))
        if not attended and not free and drive.state in MOVING:
            test.engine.hold(Message("held-unattended"))
        self._attended = attended
        if drive.state in ("holding", "tripped", "monitoring") and self._is_abandoned(now):
            test.close(verdict=False)
        self._publish()

    def _is_abandoned(self, now: float) -> bool:
        """A real rig's station stays, and goes on recording, for the next window to attach."""
        if self.terminated or self._link.controller is not None:
            return self.terminated
        if not self._test.launch.linger or not self._test.engine.drive.zeroed:
            return True
        return self._test.virtual is not None and now - self._attended_at > _ABANDONED

    def _keep_pace(self, now: float) -> None:
        test, speed = self._test, self._desk.speed
        if speed > 1 and test.engine.drive.state in ("holding", "tripped"):
            speed = 1.0  # people take real time
        if test.recorder.writer.backlog > LONGEST_BACKLOG / 2:
            speed = min(speed, 1.0)
        if math.isinf(speed):
            self._due = now
            return
        self._due = max(self._due + test.rig.period / speed, now - _BEHIND * (speed > 1))
        while not self._link.inbox or test.virtual is None:
            ahead = self._due - time.perf_counter()
            if ahead < (0.002 if speed > 1 else 0.0001):
                return
            time.sleep(min(ahead, 0.05))
        self._due = now
