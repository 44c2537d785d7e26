"""What is worth a notification, on whole simulated tests."""

from dataclasses import replace

from labapp.domain.dataset import Event
from labapp.domain.status import Status
from labapp.watch.notifications.occasions import Occasions
from labapp.wording import Message
from tests.station.bench import Bench, protocol


class Listener:
    """Looks at a bench five times in each second of test time."""

    def __init__(self, bench):
        self.bench, self.notices, self._events = bench, [], []
        self._occasions = Occasions(monitored=False)
        recorder, log = bench.test.recorder, bench.test.recorder.log_event

        def log_event(level, message, sample=None):
            self._events.append(Event(recorder.time, 0, level, message, 1, 0.0, 0.0))
            log(level, message, sample)

        recorder.log_event = log_event

    def listen(self, standing_for=3.0):
        """The titles up to a standstill of this length, or up to the end."""
        before = len(self.notices)
        while standing_for > 0 and not self.bench.test.closed:
            status = self.bench.wait(0.2).status()
            self.notices += self._occasions.notices(status, self._events, 0.0, False, status.time)
            self._events.clear()
            standing_for -= 0.2 * status.standing
        return [notice.title for notice in self.notices[before:]]


def test_a_pause_each_trip_and_the_end_are_told_once_and_an_operators_hold_is_not(tmp_path):
    steps = protocol("pause: Check the bolts", "peaks: [3 mm, -3 mm]", rate="2 mm/s")
    heard = Listener(bench := Bench.of(tmp_path, steps))
    assert heard.listen() == ["Paused"]
    assert heard.notices[0].body.startswith("Pause: Check the bolts\nTest time 0:00:00")
    bench.send("continue")
    bench.wait(0.5).send("hold")
    assert heard.listen() == []
    for _again in range(2):
        bench.send("continue")
        bench.wait(0.3).send("fault", name="link-lost")
        assert set(heard.listen()) == {"Tripped"}
        bench.send("fault", name="none")
        bench.wait(0.5).do("clear")
    bench.send("hold-at", place="peak")
    assert bench.send("continue") == []
    assert heard.listen() == ["Paused"]
    bench.send("continue")
    assert heard.listen() == ["Test ended: Completed"]
    assert heard.notices[-1].severity == "success"


def titles(occasions, status, events=(), silent=0.0, lost=False, now=0.0):
    return [notice.title for notice in occasions.notices(status, events, silent, lost, now)]


def test_the_load_drop_is_told_even_if_the_test_goes_on():
    side = Message("side-positive")
    found = Event(9.0, 0, "alarm", Message("load-drop-found", side=side, cycle=7, percent=12))
    assert titles(Occasions(False), Status("loading"), [found]) == ["Load drop"]


def test_a_trip_that_never_reaches_the_record_is_told_from_the_status():
    occasions, tripped = Occasions(False), Status("tripped", cause=Message("move-refused"))
    told = [titles(occasions, tripped, now=now) for now in (0, 1, 3, 4, 100)]
    assert told == [[], [], ["Tripped"], [], []]


def test_a_monitors_alarm_that_flickers_is_told_once():
    occasions, alarm = Occasions(True), Event(1.0, 0, "alarm", Message("move-refused"))
    told = [titles(occasions, Status("monitoring"), [alarm], now=now) for now in (0, 5, 10, 200)]
    assert told == [["Alarm"], [], [], ["Alarm"]]


def test_a_silent_station_is_told_of_and_so_is_its_return():
    occasions, status = Occasions(False), Status("loading", started=True)
    told = [titles(occasions, status, silent=silent) for silent in (9, 11, 60, 0)]
    assert told == [[], ["Station lost"], [], ["The station answers again"]]
    assert titles(occasions, replace(status, state="holding", closed=True)) == ["Test interrupted"]


def test_a_logger_that_stops_is_told_of_once_and_so_is_its_return():
    occasions = Occasions(True)
    missing = Message("follow-missing", path="a.csv")
    silent = Message("follow-silent", name="a.csv", seconds=600)
    night = [
        (None, (missing,), []),  # the logger has not been started yet
        (1.0, (), []),
        (601.0, (silent,), ["No new rows"]),
        (900.0, (missing, silent), []),
        (0.0, (), ["The logger's file is back"]),
        (6.0, (missing,), ["No new rows"]),
    ]
    for age, warnings, told in night:
        assert titles(occasions, Status("monitoring", warnings=warnings, row_age=age)) == told
    assert titles(occasions, Status("monitoring", closed=True)) == ["Monitoring ended"]
    assert titles(Occasions(True), Status("monitoring", warnings=(silent,))) == ["No new rows"]
