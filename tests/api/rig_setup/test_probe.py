import time
from contextlib import closing
from dataclasses import replace

import pytest

from labapp.api.rig_setup import channel_edits
from labapp.api.rig_setup.entries import set_value
from labapp.api.rig_setup.partial_rig import read_partial_rig
from labapp.api.rig_setup.probe import Probe
from labapp.domain.input_errors import InputError
from labapp.files.bundled import bundled
from labapp.station.devices.locks import lock_rig
from tests.api.workbench import Workbench


@pytest.fixture
def bench():
    with closing(Workbench()) as made:
        yield made


@pytest.fixture
def probe():
    with closing(Probe()) as made:
        yield made


def until(probe, condition):
    latest = time.monotonic() + 60
    while not condition(readings := probe.read()):
        assert time.monotonic() < latest, readings
        time.sleep(0.01)
    return readings


def unfinished(bench):
    """No roles, and a device with no port yet."""
    return f"""
devices:
  gauges: {{driver: keyence-dl-rs1a, port: "{bench.gauges.address}", timeout: 300 ms}}
  indicator: {{driver: and-indicator}}
channels:
  d1: {{device: gauges, input: 0, unit: cm, sign: -1}}
  d2: {{device: gauges, input: 1, unit: mm, slope: 2, offset: 1}}
  load: {{device: indicator, input: 1, unit: kN}}
  mean: {{formula: (d1 + d2) / 2}}
"""


def test_a_half_finished_rig_shows_what_it_can(bench, probe):
    bench.gauge_values.update({"0": 1.5, "1": 4.0})
    probe.watch(read_partial_rig(unfinished(bench)))
    readings = until(probe, lambda r: r.values)
    assert readings.raw == {"d1": 1.5, "d2": 4.0}
    assert readings.values == {"d1": -15.0, "d2": 9.0, "mean": -3.0}
    probe.watch(
        read_partial_rig(channel_edits.set_channels(unfinished(bench), {"d1": {"sign": ""}}))
    )
    assert probe.read().values["d1"] == 15.0  # at once: the port was not opened anew


def test_an_unplugged_device_gives_words_and_no_number_until_it_is_back(bench, probe):
    probe.watch(read_partial_rig(unfinished(bench)))
    until(probe, lambda r: r.values)
    bench.gauges.unplug()
    readings = until(probe, lambda r: r.errors)
    assert "gauges" in str(readings.errors["gauges"])
    assert (readings.raw, readings.values, probe.capture("d1")) == ({}, {}, None)
    bench.gauges.plug()
    assert not until(probe, lambda r: r.values).errors


def test_probe_and_station_keep_out_of_each_others_way(bench, probe):
    found = read_partial_rig(unfinished(bench))
    with lock_rig(found.wired):
        probe.watch(found)
        assert until(probe, lambda r: r.errors).errors["gauges"].code == "rig-in-use"
    until(probe, lambda r: r.values)
    with pytest.raises(InputError), lock_rig(found.wired):
        pass
    probe.close()
    with lock_rig(found.wired):
        assert probe.released


def test_a_shared_port_and_a_wrong_input_are_named(bench, probe):
    text = channel_edits.set_channels(unfinished(bench), {"d2": {"input": "99"}})
    probe.watch(
        read_partial_rig(set_value(text, ("devices", "indicator", "port"), bench.gauges.address))
    )
    errors = until(probe, lambda r: len(r.errors) == 2).errors
    assert (errors["gauges"].code, errors["indicator"].code) == (
        "device-input-number",
        "probe-port-shared",
    )


def test_an_actuator_is_read_and_never_commanded(probe):
    text = bundled("rig")["emulated-serial"].read_text(encoding="utf-8")
    found = read_partial_rig(text)
    with closing(Workbench()) as bench:
        device = found.wired.device("positioner")
        address = bench.serve(device.driver, device.settings, {"position": 7.0}).address
        real = replace(device, settings={**device.settings, "port": address})
        probe.watch(replace(found, wired=replace(found.wired, devices=(real,), emulated=False)))
        assert until(probe, lambda r: r.values).values["stroke"] == pytest.approx(7.0)
        probe.close()
        assert bench.moves == []


@pytest.mark.parametrize("name", ["simulated", "emulated-serial", "example-and-indicator"])
def test_virtual_rigs_are_read_while_their_machine_sways(probe, name):
    probe.watch(
        read_partial_rig(bundled("rig")[name].read_text(encoding="utf-8"), name != "simulated")
    )
    values = until(probe, lambda r: r.values.get("load", 0) > 10 and "mean" in r.values).values
    assert values["mean"] == pytest.approx((values["d1"] + values["d2"]) / 2)
