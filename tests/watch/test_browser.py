"""The page in Chromium, served by its own process beside a real station."""

import os
import shutil
import signal
from dataclasses import replace

import pytest

from labapp.api.run.start import RunRequest, prepare, start_station
from labapp.watch.services import start_page
from tests.station.bench import protocol
from tests.watch.servers import wait_for

CHROMIUM = shutil.which("chromium")
pytestmark = [
    pytest.mark.sweep,
    pytest.mark.skipif(not CHROMIUM, reason="Chromium is absent: apt-get install chromium"),
]
NOTE = "<img src=x onerror=\"document.title='run'\"><b>き裂</b> &amp; " + "x" * 90
SIZES = {"phone": (375, 667), "desktop": (1366, 768)}
# The browser can then reach nothing but the page, whatever it would fetch for itself.
OFFLINE = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


@pytest.fixture
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)


@pytest.fixture
def paused(tmp_path):
    """A station that has made three cycles and stands in a pause, and its page's service."""
    steps = ("cycles: {amplitude: 1.5 % strain, count: 3}", "pause: Look", "peaks: [5 mm]")
    (tmp_path / "p.yaml").write_text(protocol(*steps, rate="5 mm/s"), encoding="utf-8")
    request = RunRequest(tmp_path / "a.labrec", str(tmp_path / "p.yaml"), speed=50.0, seed=1)
    client = start_station(replace(prepare(request), start=True))
    service = start_page("127.0.0.1", 0, request.out, linger=600)
    wait_for(lambda: (status := client.poll()) and status.cause and status.state == "holding")
    service.follow()
    client.send("note", text=NOTE)
    yield client, service, service.wait(lambda state: state.ready, 60).addresses[0]
    client.send("close")
    client.wait(10)


def test_the_page_fits_a_phone_and_a_desktop_in_both_languages(browser, paused):
    *_ignored, address = paused
    for locale, headline in [("en-GB", "Holding"), ("ja-JP", "保持中")]:
        for width, height in SIZES.values():
            page = browser.new_page(viewport={"width": width, "height": height}, locale=locale)
            asked, errors = [], []
            page.on("request", lambda request, asked=asked: asked.append(request))
            page.on("pageerror", lambda error, errors=errors: errors.append(error))
            page.on("console", lambda line, errors=errors: errors.append(line.text))
            page.goto(address)
            page.get_by_text(NOTE).wait_for()
            page.locator("#finished[d^=M]").wait_for()
            assert headline in page.inner_text("#headline") and headline in page.title()
            assert page.locator("#log img, #log b, button, form, input").count() == 0
            assert page.locator("#stale").is_hidden()
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            loop, frame = (page.locator(part).bounding_box() for part in ("#finished", "#frame"))
            assert 0.6 * frame["width"] < loop["width"] < frame["width"]
            assert len(page.locator("#readings b").all_inner_texts()) == 6
            assert all(each.method == "GET" and each.url.startswith(address) for each in asked)
            assert errors == []
            page.close()


def test_an_open_page_says_when_the_server_has_gone(browser, paused):
    _client, service, address = paused
    page = browser.new_page(locale="en-GB")
    page.goto(address)
    page.get_by_text("Holding").wait_for()
    service.stop()
    page.get_by_text("These data are old. The test's PC has not answered since 20").wait_for()
    assert page.inner_text("#headline") == "✕ No connection"
    assert "Force (old)" in page.inner_text("#readings")


def test_an_open_page_says_when_the_station_is_silent_or_lost(browser, paused):
    client, _service, address = paused
    page = browser.new_page(locale="en-GB")
    page.goto(address)
    page.get_by_text("Holding").wait_for()
    if hasattr(signal, "SIGSTOP"):
        os.kill(client.pid, signal.SIGSTOP)
        try:
            page.get_by_text("✕ No answer").wait_for()
        finally:
            os.kill(client.pid, signal.SIGCONT)
        page.locator("#stale").wait_for(state="hidden")
    os.kill(client.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
    page.get_by_text("✕ No station").wait_for()
    assert page.inner_text("#stale").startswith("These data are old. The station has not")
    assert "Force (old)" in page.inner_text("#readings")
