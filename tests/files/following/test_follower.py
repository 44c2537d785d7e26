"""Following a growing file gives the rows that were written: none lost, doubled or cut."""

import os
import random
import sys
from pathlib import Path

import numpy as np
import pytest

from labapp.api.run.follow import rig_for_file
from labapp.domain.input_errors import InputError
from labapp.files.following.driver import DRIVER, follower_for
from labapp.files.following.follower import FileFollower, Input
from labapp.files.following.shared_read import _opened
from labapp.files.rig.reader import load_rig
from labapp.files.tables.settings import ImportSettings
from labapp_drivers.interfaces import DeviceError, Reading
from tests.files.tables.exports import EXPORTS
from tests.files.tables.history import DEFORMATION, FORCE, HEADER, TIME, body, loops, rows

LONG = loops(400)
LINES = rows(history=LONG)


class Logger:
    """Writes a file, and keeps what a follower reads after each write."""

    def __init__(self, folder, columns=("deformation", "force"), units=("mm", "kN")):
        self.path = folder / "log.csv"
        self.follower = FileFollower(self.path, list(map(Input, columns, units)))
        self.now, self.taken = 0.0, []

    def write(self, content, mode="ab", seconds=1.0):
        with self.path.open(mode) as file:
            file.write(content if isinstance(content, bytes) else "".join(content).encode())
        return self.look(seconds)

    def replace(self, content):
        self.path.with_suffix(".new").write_text("".join(content), encoding="utf-8")
        self.path.with_suffix(".new").replace(self.path)
        return self.look()

    def look(self, seconds=10.0, ended=False):
        self.now += seconds
        self.taken.append(self.follower.read(self.now, ended))
        return self.look(0.0, ended) if self.follower.behind else self

    def finish(self):
        self.look(ended=True).taken.append(self.follower.last_row(self.now))
        return self

    @property
    def rows(self):
        parts = [np.column_stack([new.time, new.values]) for new in self.taken if new]
        return np.concatenate([np.empty((0, 3)), *parts])

    @property
    def codes(self):
        return [message.code for _, message in self.follower.events]

    def has(self, *columns):
        np.testing.assert_allclose(self.rows[:, -len(columns) :].T, columns, atol=1e-6)


@pytest.fixture
def logger(tmp_path):
    return Logger(tmp_path)


def in_pieces(logger, content, most, seed=1):
    draw, at = random.Random(seed), 0
    while at < len(content):
        logger.write(content[at : (at := at + draw.randint(1, most))])
    return logger


JAPANESE = "試験体,B-1\n計測間隔,0.5\n時間,変位,荷重,備考\ns,mm,kN,\n" + body("{0},{1},{2},載荷中")


@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("cp932", "\r\n"), ("utf-8-sig", "\n"), ("utf-16", "\r\n"), ("utf-16-be", "\r")],
)
def test_a_file_cut_in_mid_row_and_mid_character_gives_every_row(tmp_path, encoding, line_end):
    content = JAPANESE.replace("\n", line_end).encode(encoding)
    logger = Logger(tmp_path, ("変位", "荷重"))
    in_pieces(logger, content[:150], 9)
    in_pieces(logger, content[150:-150], 1500)
    in_pieces(logger, content[-150:], 5).has(TIME, DEFORMATION, FORCE)


def export_in_pieces(folder, name, most, seed):
    content = EXPORTS[name].encode()
    (finished := folder / "finished.csv").write_bytes(content)
    rig = load_rig(rig_for_file(finished, ImportSettings())[0])
    logger = Logger(folder)
    settings = {**rig.followed.settings, "path": logger.path, "units": ("mm", "kN")}
    logger.follower = follower_for(settings, [channel.input for channel in rig.channels[:2]])
    draw, at = random.Random(seed), 0
    while at < len(content):
        try:
            logger.write(content[at : (at := at + draw.randint(1, most))])
        except InputError:  # a table of results above the readings has other columns
            assert not len(logger.rows)
    logger.finish().has(DEFORMATION, FORCE)


@pytest.mark.parametrize("name", ["catman", "Graphtec", "Keyence", "LabVIEW, commas", "TML"])
def test_a_loggers_export_is_followed_as_it_is_analysed(tmp_path, name):
    export_in_pieces(tmp_path, name, 1500, 1)


@pytest.mark.sweep
@pytest.mark.parametrize("name", EXPORTS)
def test_every_export_is_followed_in_small_pieces(tmp_path, name):
    export_in_pieces(tmp_path, name, 60, 2)


def test_semicolons_and_decimal_commas_after_whole_numbers_and_other_units(tmp_path):
    logger = Logger(tmp_path, ("Weg", "3"))
    logger.write("Zeit [ms];Weg [cm];Kraft [N]\n0;0;0\n500;0;0\n")
    logger.write("1000;1,25;300,5\n").has([0, 0.5, 1], [0, 0, 12.5], [0, 0, 0.3005])


def test_rows_that_are_there_already_and_a_burst_are_all_read(logger):
    time, deformation, force = history = loops(70_000)
    lines = rows(history=history)
    logger.path.write_text("".join([HEADER, *lines[:60_000]]), encoding="utf-8")
    an_hour_ago = logger.path.stat().st_mtime - 3600
    os.utime(logger.path, (an_hour_ago, an_hour_ago))
    logger.look().write(lines[60_000:]).has(time, deformation, force)
    assert [round(new.age / 3600) for new in logger.taken if new] == [1, 1, 0]


def test_a_short_file_that_ends_with_a_remark_is_read_at_once(logger):
    logger.write([HEADER, *LINES[:20], "End of test\n"]).has(*(column[:20] for column in LONG))


def test_a_file_that_is_missing_or_has_only_its_header_is_waited_for(logger):
    with pytest.raises(InputError, match=r"log\.csv"):
        logger.look()
    logger.write("").write("Interval,0.5\nChannels,2\n").write(HEADER)
    assert not len(logger.rows)
    logger.write(LINES[:2]).has(*(column[:2] for column in LONG))


def test_a_header_that_is_a_long_list_of_settings_gives_no_samples(tmp_path):
    logger = Logger(tmp_path, ("D1", "P1"))
    header = EXPORTS["Keyence"].partition("設定30")[0]
    assert not len(logger.write(header).rows)


def test_gains_under_the_header_are_no_samples(logger):
    for line in [HEADER, ",2.5,100\n", *LINES[:14]]:
        logger.write(line)
    logger.has(*(column[:14] for column in LONG))


@pytest.mark.parametrize(("last", "count"), [("200.0,1.250,12.50", 401), ("200.0,1.250,1", 400)])
def test_a_last_line_without_its_end_counts_only_at_the_end_and_if_whole(logger, last, count):
    assert len(logger.write([HEADER, *LINES, last]).rows) == 400
    assert len(logger.finish().rows) == count
    assert ("follow-cut-line" in logger.codes) == (count == 400)


def test_rows_under_another_header_are_skipped_until_the_first_returns(logger):
    logger.write([HEADER, *LINES[:200]]).write("time [s],stroke [mm],pressure [MPa]\n")
    logger.write("1,2,3\n").write("4,5,6\n").write([HEADER, *LINES[200:]]).has(*LONG)
    assert logger.codes == ["follow-other-header"]


def test_a_loggers_marks_for_an_overload_are_no_numbers(logger):
    logger.write([HEADER, *LINES]).write("200,99999,1\n").write("201,1,9.9E37\n202,OVER,1\n")
    assert np.isnan(logger.rows[400:, 1:]).tolist() == [[1, 0], [0, 1], [1, 0]]


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize("first", [30, 300])
def test_a_file_written_anew_with_the_same_rows_and_more_doubles_none(logger, timed, first):
    header = HEADER if timed else "deformation [mm],force [kN]\n"
    lines = LINES if timed else rows("{1:.3f},{2:.2f}", LONG)
    logger.write([f"Rows,{first}\n", header, *lines[:first]])
    logger.replace(["Rows in all,350\n", header, *lines[:350]])
    logger.write("", "wb").write([header, *lines[:20]]).write(lines[20:]).has(*LONG[1:])
    assert "follow-fresh-file" not in logger.codes


def test_a_file_that_is_emptied_goes_on_under_its_old_header(logger):
    logger.write([HEADER, *LINES[:200]]).write("", "wb").write(LINES[200:]).has(*LONG)


def test_a_file_that_loses_its_last_rows_goes_on_after_them(logger):
    logger.write([HEADER, *LINES[:300]])
    os.truncate(logger.path, len("".join([HEADER, *LINES[:100]])))
    logger.look().write(LINES[300:]).has(*LONG)


def test_a_file_that_keeps_only_its_latest_rows_doubles_none(logger):
    for end in (150, 250, 400):
        logger.replace([HEADER, *LINES[end - 150 : end]])
    logger.has(*LONG)


def test_a_row_that_is_corrected_in_the_file_doubles_none(logger):
    logger.write([HEADER, *LINES[:300]])
    logger.replace([HEADER, *LINES[:299], "149.5,0,0\n", *LINES[300:]]).has(*LONG)


def test_a_fresh_file_is_recorded_after_the_old_one_even_if_it_begins_alike(logger):
    rest = ["0.0,0,0\n", "0.5,0,0\n"]
    logger.write([HEADER, *rest, "1.0,1,10\n1.5,"]).replace([HEADER, *rest])
    logger.write(["1.0,2,20\n", "1.5,3,30\n"])
    logger.has(np.arange(7) / 2, [0, 0, 1, 0, 0, 2, 3], [0, 0, 10, 0, 0, 20, 30])
    assert logger.codes == ["follow-fresh-file", "follow-cut-line", "follow-time-went-back"]


def test_a_fresh_file_may_have_its_columns_in_another_order(logger):
    logger.write([HEADER, "0,1,10\n1,2,20\n"])
    logger.replace(["force [N],time [s],deformation [mm]\n30000,2,3\n40000,3,4\n"])
    logger.has([0, 1, 2, 3], [1, 2, 3, 4], [10, 20, 30, 40])


@pytest.mark.parametrize(
    ("names", "stamps", "seconds"),
    [
        ("Date,Time", ["2026/02/28,23:59:59", "2026/03/01,00:00:01", "2026/03/02,00:00:01"], 2),
        ("Date", ["01/02/2026 23:59:58.5", "02/02/2026 00:00:00.5", "03/02/2026 0:00:00.5"], 2),
        ("Date", ["1/2/26 11:59:00 PM", "1/3/26 12:01:00 AM", "1/4/26 12:01:00 AM"], 120),
        (
            "日時",
            ["2026年1月5日 午後11時59分0秒", "2026年1月6日 0時0分0秒", "2026年1月7日 0時0分0秒"],
            60,
        ),
        (
            "Date,ms",
            ["2026-01-05 10:00:00,900", "2026-01-05 10:00:01,0", "2026-01-06 10:00:01,0"],
            0.1,
        ),
    ],
)
def test_dates_and_times_of_day_count_from_the_first_row(logger, names, stamps, seconds):
    logger.write(f"{names},deformation [mm],force [kN]\n")
    for number, stamp in enumerate(stamps):
        logger.write(f"{stamp},{number}.5,7.5\n")
    np.testing.assert_allclose(logger.rows[:, 0], [0, seconds, seconds + 86400], atol=1e-4)


def test_a_time_of_day_alone_passes_midnight(logger):
    logger.write("Clock,deformation,force\n23:59:59,1,2\n00:00:00,3,4\n").write("00:01:00,5,6\n")
    logger.has([0, 1, 61], [1, 3, 5], [2, 4, 6])


def test_rows_without_a_time_get_that_of_their_arrival(logger):
    logger.write("deformation,force\n1,2\n3,4\n").write("5,6\n7,8\n", seconds=60)
    logger.has([0, 0, 30, 60], [1, 3, 5, 7], [2, 4, 6, 8])
    assert logger.codes == ["follow-no-time"]


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (HEADER.replace("force", "forse") + body(), "column-misspelt"),
        (HEADER.replace("[kN]", "[V]") + body(), "follow-unit-differs"),
        ("PK\x03\x04" + "\x00\x01\x02\n" * 50, "follow-not-text"),
        ("words only\n" * 3100, "follow-no-numbers"),
        ("x" * 1_100_000, "table-line-too-long"),
    ],
    ids=lambda given: given if len(given) < 30 else "",
)
def test_a_file_that_does_not_fit_is_refused_until_it_does(logger, content, code):
    with pytest.raises(InputError) as refused:
        logger.write(content)
    assert refused.value.faults[0].message.code == code
    logger.replace([HEADER, *LINES]).has(*LONG)


def test_the_rig_editor_reads_the_last_row(logger):
    instrument = DRIVER.create({"path": str(logger.path)}, ["force", "2"])
    instrument.open()
    logger.write(HEADER)
    with pytest.raises(DeviceError, match="follow-no-rows"):
        instrument.read()
    logger.write("0,1,10\n1,2,20\n")
    assert instrument.read() == instrument.read() == [Reading([20, 2])]


def test_the_file_is_opened_only_when_it_has_changed_and_is_not_kept_open(logger, monkeypatch):
    opened = []
    name = "labapp.files.following.shared_read._opened"
    monkeypatch.setattr(name, lambda path: opened.append(_opened(path)) or opened[-1])
    logger.write([HEADER, *LINES]).look(0.2).look(0.2)
    assert [stream.closed for stream in opened] == [True]


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks a file by opening it")
def test_the_logger_can_write_and_rename_the_file_while_it_is_read(tmp_path):
    (path := Path(tmp_path, "計測.csv")).write_bytes(b"1")
    with _opened(path) as stream:
        with path.open("ab") as writer:
            writer.write(b"2")
        path.rename(path.with_suffix(".old"))
        assert stream.read() == b"12"


def test_the_last_rows_of_a_file_that_is_renamed_for_a_new_one_are_not_lost(logger):
    logger.write([HEADER, *LINES[:100]])
    for part, start in enumerate((100, 200)):
        with logger.path.open("ab") as file:
            file.write("".join(LINES[start : start + 50]).encode())
        logger.path.rename(logger.path.with_name(f"log.{part}"))
        logger.write([HEADER, *LINES[start + 50 : start + 100]])
    assert len(logger.rows) == 300
    np.testing.assert_allclose(logger.rows, [list(map(float, n.split(","))) for n in LINES[:300]])
