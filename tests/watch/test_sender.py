"""Delivery through Apprise, to servers on loopback."""

import pytest

from labapp.domain.input_errors import InputError
from labapp.watch.notifications import sender
from labapp.watch.notifications.occasions import Notice
from tests.watch.servers import SECRET, Inbox, wait_for

pytestmark = pytest.mark.filterwarnings("ignore:'imghdr' is deprecated")  # Apprise imports it


def test_a_failure_is_named_without_the_url_and_is_withdrawn_once_a_retry_gets_through():
    reports = []
    with Inbox(500) as inbox:
        sending = sender.Sender([inbox.url], reports.append, retries=[0.0])
        sending.send(Notice("Tripped", "<b>変形</b> & more", "failure"))
        wait_for(lambda: not sending.busy)
    assert [(each["message"], each["type"]) for each in inbox.received] == 2 * [
        ("<b>変形</b> & more", "failure")
    ]
    (failure,), withdrawn = reports
    assert "URL 1 (JSON) failed. Its server answered with error 500." in str(failure)
    assert SECRET not in repr(failure) and withdrawn == []


def test_a_server_that_hangs_delays_no_other_and_is_given_up_on(monkeypatch):
    reports = []
    with Inbox(None, None) as hanging, Inbox() as sound:
        sending = sender.Sender([hanging.url + "?rto=600", sound.url], reports.append, retries=())
        sending.send(Notice("First", "1", "info"))
        wait_for(lambda: hanging.received)
        sending.send(Notice("Second", "2", "info"))
        wait_for(lambda: sound.titles == ["First", "Second"])
        assert hanging.titles == ["First"] and sending.busy
    wait_for(lambda: not sending.busy)
    monkeypatch.setattr(sender, "TIMEOUT", 0.1)
    with Inbox(None) as hanging:
        sending = sender.Sender([hanging.url + "?rto=600"], reports.append, retries=())
        sending.send(Notice("Third", "3", "info"))
        wait_for(lambda: not sending.busy)
    assert "did not answer" in str(reports[-1][0])


@pytest.mark.parametrize("start", ["nosuch://", "", "json:/"])
def test_a_url_that_apprise_cannot_use_is_named_by_its_place(start):
    with Inbox() as inbox, pytest.raises(InputError) as refused:
        sender.Sender([inbox.url, start + inbox.url.partition("@")[2]], print)
    assert str(refused.value).startswith("Notification URL 2 is not one")
    assert SECRET not in str(refused.value)


def test_a_notice_outlasts_a_long_outage_but_gives_way_to_a_newer_one():
    with Inbox(*[503] * 4) as inbox:
        sending = sender.Sender([inbox.url], lambda problems: None, retries=[0.0] * 9)
        sending.send(Notice("Tripped", "1", "failure"))
        wait_for(lambda: not sending.busy)
    assert inbox.titles == ["Tripped"] * 5
    with Inbox(*[400] * 3) as inbox:
        sending = sender.Sender([inbox.url], lambda problems: None, retries=[0.0, 0.0, 3600.0])
        sending.send(Notice("Paused", "1", "info"))
        wait_for(lambda: len(inbox.received) == 3)
        sending.send(Notice("Tripped", "2", "failure"))
        wait_for(lambda: not sending.busy)
    assert inbox.titles == ["Paused"] * 3 + ["Tripped"]
