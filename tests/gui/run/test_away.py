"""Notifications and the page, from the window."""

import os
import signal
import sys

import pytest

from labapp.gui.away.dialog import AwayDialog
from labapp.gui.connection.away_services import AwayServices
from labapp.gui.connection.running_test import RunningTest
from labapp.gui.shell.main_window import MainWindow
from labapp.station.link.address_files import running_stations
from labapp.watch.service_file import ServiceFile
from labapp.watch.settings import AwaySettings, saved_settings
from tests.gui.driving import Operator
from tests.station.bench import protocol
from tests.watch.conftest import no_service_left  # noqa: F401
from tests.watch.servers import SECRET, Inbox


def opened(operator):
    operator.click("away")
    return operator.window.findChild(AwayDialog)


def test_both_are_off_until_they_are_turned_on_and_a_trial_shows_a_failure(operator, own_home):
    assert operator.button("away").text() == "Away from the rig: off"
    dialog = opened(operator)
    dialog.notify.setChecked(True)
    operator.click("apply-away")
    assert "at least one URL" in dialog.errors.text() and saved_settings() == AwaySettings()
    with Inbox() as inbox, Inbox(404) as refusing:
        dialog.urls.setPlainText(f" {inbox.url}\n\n{refusing.url}\n")
        operator.click("send-trial")
        operator.wait(lambda: "failed" in dialog.outcome.text())
    assert inbox.titles == refusing.titles == ["Trial"]
    assert "URL 2 (JSON) failed. Its server answered with error 404" in dialog.errors.text()
    operator.click("apply-away")
    assert saved_settings() == AwaySettings(True, (inbox.url, refusing.url))
    assert operator.button("away").text() == "Away from the rig: notifications"
    operator.window.context.settings.sync()
    files = [file for file in own_home.rglob("*") if file.is_file()]
    (kept,) = (file for file in files if SECRET.encode() in file.read_bytes())
    assert sys.platform == "win32" or kept.stat().st_mode & 0o77 == 0


@pytest.mark.parametrize("content", ["{", "[]", '{"format": 2}', '{"format": 1, "urls": 3}'])
def test_damaged_settings_are_not_passed_over_in_silence(qtbot, own_home, content):
    (own_home / "away.json").write_text(content, encoding="utf-8")
    away = AwayServices(None, test := RunningTest(None))
    assert [problem.code for problem in away.problems] == ["away-settings-unreadable"]
    assert away.settings == AwaySettings() and not test.active


@pytest.mark.sweep
def test_the_services_outlive_the_window_and_the_next_window_finds_them(operator, tmp_path):
    file = tmp_path / "p.yaml"
    file.write_text(protocol("peaks: [50 mm]", rate="0.01 mm/s"), encoding="utf-8")
    away, test = operator.window.context.away, operator.test
    with Inbox(500) as inbox:
        away.apply(AwaySettings(True, (inbox.url,), watch=True, port=0))
        operator.set_up(file)
        operator.click("begin")
        operator.wait(lambda: test.status.state == "loading" and away.serving.addresses)
        dialog, address = opened(operator), away.serving.addresses[0]
        operator.wait(lambda: dialog.address.currentText() == address)
        test.send("unattended", on=True)
        operator.wait(lambda: test.status.unattended)
        away.on_close()
        test.detach()

        second = Operator(operator.qtbot, MainWindow())
        second.window.show()
        second.window.context.join(running_stations()[0])
        found = second.window.context.away
        second.wait(lambda: second.test.status.state == "loading")
        assert found.serving.addresses == [address]
        assert len(ServiceFile.running("notifications")) == 1
        os.kill(second.test.client.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        second.wait(lambda: "has failed" in second.button("away").text())
        second.wait(lambda: not found.problems)  # the second attempt gets through
        assert inbox.titles == ["Station lost"] * 2
        second.window.close()
        second.window.deleteLater()
        operator.wait(lambda: not ServiceFile.running("page"))
