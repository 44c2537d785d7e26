import random
import time
from contextlib import closing

import numpy as np
import pytest

from labapp.api.rig_setup.partial_rig import read_partial_rig
from labapp.api.rig_setup.probe import Probe
from labapp.api.rig_setup.replies import Reply
from labapp.api.rig_setup.timing import findings, with_offers
from labapp.files.rig.reader import parse_rig
from labapp_drivers.keyence.emulator import KeyenceEmulator
from labapp_drivers.serving import serve
from tests.api.rig_setup.test_probe import until
from tests.station.bench import rig_text

RIG = """\
devices:
  gauges:   # on the left column
    driver: keyence-dl-rs1a
    port: "{port}"
    poll: {poll} ms   # as fast as we dare
    latency: {latency} ms
channels:
  # both on the specimen
  d1..d2: {{device: gauges, input: 0..1, unit: mm, slope: 2}}   # new in May
  load: {{device: gauges, input: 2, unit: kN, noise: 0.5 kN}}   # from the data sheet
deformation: d1
force: load
"""


def rig(poll=20, latency=0, port="COM3"):
    return RIG.format(poll=poll, latency=latency, port=port)


def judged(text, replies):
    found = findings(read_partial_rig(text), {"gauges": replies})
    return {(finding.name, finding.key): finding for finding in found}


def replies(count=500, interval=0.02, reply=0.001, d1=0.0, d2=0.0, load=0.5, repeats=1, seed=1):
    """``d1`` and ``load`` are noises, and ``d2`` is the signal of that gauge."""
    noise = np.random.default_rng(seed).normal(size=(count, 3)).repeat(repeats, axis=0)[:count]
    values = noise * [d1, 0.01, load]
    values[:, 1] += d2
    return [Reply(n * interval, reply, values[n]) for n in range(count)]


def test_what_the_file_declares_too_small_is_offered_and_written_with_the_comments_kept():
    found = judged(rig(), replies(interval=0.0641, reply=0.0632, d1=0.05))
    short = {key: finding.offered for key, finding in found.items() if finding.short}
    assert list(short) == [
        ("gauges", "poll"),
        ("gauges", "latency"),
        ("d1", "noise"),
        ("d2", "noise"),
    ]
    assert found["d1", "noise"].measured == pytest.approx(0.1, rel=0.1)  # the slope is 2
    # max(0.25 s, 2 polls + a period) + latency
    assert "silent device after 0.31 s (now 0.25 s)" in str(found["gauges", "latency"].note)
    assert "less sensitive" in str(found["d1", "noise"].note)
    text = with_offers(rig(), (finding for finding in found.values() if finding.short))
    written = parse_rig(text, "rig")
    assert (written.devices[0].poll, written.devices[0].latency) == pytest.approx((0.065, 0.064))
    assert written.channel("d1").noise == short["d1", "noise"] >= found["d1", "noise"].measured
    assert all(line.partition("#")[2] in text for line in rig().splitlines())
    again = judged(text, replies(interval=0.065, reply=0.0632, d1=0.05, seed=2))
    assert not any(finding.short for finding in again.values())


def test_a_shorter_latency_is_never_offered_and_a_lower_noise_only_with_a_warning():
    found = judged(rig(poll=100, latency=150), replies(interval=0.1, reply=0.01, load=0.1))
    assert [found["gauges", key].offered for key in ("poll", "latency")] == [None, None]
    assert "filter's delay" in str(found["gauges", "latency"].note)
    load = found["load", "noise"]
    assert (load.short, load.offered) == (False, pytest.approx(0.1, rel=0.15))
    assert "may then trip" in str(load.note)
    assert judged(rig(), replies(load=0.0))["load", "noise"].offered is None  # a frozen cell


def test_a_true_declaration_gives_no_warning_for_any_seed():
    for seed in range(30):
        found = judged(rig(), replies(count=20 + 10 * seed, seed=seed))
        assert (found["load", "noise"].short, found["load", "noise"].offered) == (False, None)
        assert found["load", "noise"].measured is not None
        assert not found["gauges", "latency"].short


def test_a_device_that_renews_its_value_slowly_has_that_time_in_its_latency():
    latency = judged(rig(), replies(reply=0.01, repeats=5))["gauges", "latency"]
    assert (latency.measured, latency.offered) == (pytest.approx(110), 110)


@pytest.mark.parametrize("signal", [np.linspace(0, 0.2, 500), np.sin(np.arange(500) / 20)])
def test_motion_is_not_taken_for_noise(signal):
    moved = judged(rig(), replies(d2=signal))["d2", "noise"]
    assert (moved.measured, moved.offered, moved.note.code) == (None, None, "noise-moved")


def test_a_device_that_fails_is_named_and_gets_no_longer_poll():
    some = [r._replace(values=None) if n % 3 else r for n, r in enumerate(replies())]
    poll = judged(rig(), some)["gauges", "poll"]
    assert (poll.offered, poll.note.code) == (None, "timing-failures")
    assert [f.note.code for f in judged(rig(), replies(count=9)).values()] == ["timing-too-few"]


def test_a_followed_file_is_not_timed():
    found = read_partial_rig(rig_text("example-follow-file"))
    (finding,) = findings(found, {found.wired.devices[0].name: replies()})
    assert (finding.offered, finding.note.code) == (None, "timing-followed")


class SlowGauges:
    """An emulator's bench that takes 30 ms for a reply, with a noise of 0.05 on each input."""

    def __init__(self):
        self.gauss, self.requests = random.Random(1).gauss, 0

    def answering(self):
        time.sleep(0.03)
        self.requests += 1
        return True

    def raw(self, name):
        return self.gauss(1.0, 0.05)


def test_an_emulator_with_a_known_delay_and_noise_is_measured_through_its_driver():
    """A busy PC can only add time, so the times have a lower bound alone."""
    bench = SlowGauges()
    with serve(KeyenceEmulator({}, ["0", "1", "2"], bench)) as served, closing(Probe()) as probe:
        text = rig(poll=10, port=served.address)
        probe.watch(read_partial_rig(text))
        until(probe, lambda readings: readings.values)
        probe.begin_timing()
        until(probe, lambda readings: bench.requests > 50)
        timed = probe.end_timing()["gauges"]
    found = judged(text, timed)
    assert min(reply.age for reply in timed) >= 0.03
    assert found["gauges", "latency"].offered >= 30
    assert found["gauges", "poll"].offered >= 30
    assert found["d1", "noise"].measured == pytest.approx(0.1, rel=0.3)
