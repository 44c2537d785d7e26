"""Reads the ``devices`` of a rig file, and checks each against its driver's settings."""

from collections.abc import Mapping

from labapp.domain.quantities import LENGTH, TIME
from labapp.domain.rig import Device, Rig
from labapp.files.following.driver import DRIVER as FOLLOWER
from labapp.files.rig.channels import ChannelList
from labapp.files.rig.keys import DEVICE
from labapp.files.yaml.values import Section, Value
from labapp.wording import Message
from labapp_drivers.interfaces import DeviceError, Driver, Setting
from labapp_drivers.simulated.instruments import SIGNALS, signal_of

_NO_PORT_YET = "socket://127.0.0.1:1"  # never opened: the emulator's address replaces it
_BUILT_IN_EMULATION = ("simulated", FOLLOWER.name)


def installed_drivers() -> Mapping[str, Driver]:
    """Return every installed driver, by the name that rig files use."""
    from labapp_drivers.registry import drivers

    return {**drivers(), FOLLOWER.name: FOLLOWER}


def device_message(error: DeviceError, device: str) -> Message:
    """Turn a driver's error into a message that uses the rig file's name for the device."""
    return Message(error.code, **{**error.values, "device": device})


def inputs_of(rig: Rig, device: str) -> list[str]:
    """List the inputs in use on a device, in the order of its channels."""
    return [channel.input for channel in rig.channels if channel.device == device]


def read_devices(value: Value, emulated: bool) -> dict[str, Device | None]:
    """Read the devices by name. One whose driver is unknown is None."""
    return {name: _device(name, entry, emulated) for name, entry in value.entries().items()}


def device_named(value: Value, devices: dict[str, Device | None]) -> Device | None:
    """Read the name of a device. A name that no device has is a problem."""
    name = value.text()
    if name is not None and name not in devices:
        value.refuse(Message("device-not-listed", name=name, known=list(devices)))
    return devices.get(name or "")


def check_inputs(rig: Rig, devices: Value, listed: ChannelList) -> None:
    """Let each driver check its settings and inputs, without touching its device."""
    places = devices.entries()
    ports: dict[str, str] = {}
    driven = {jack.device for jack in (*rig.actuators, rig.axial_actuator) if jack}
    for device in rig.devices:
        port = str(device.settings.get("port") or "")
        other = ports.setdefault(port.lower(), device.name)
        if port and "://" not in port and other != device.name:
            shared = Message("port-shared", device=device.name, other=other, port=port)
            places[device.name].refuse(shared)
        driver = installed_drivers()[device.driver]
        if rig.emulated and driver.emulator is None and device.driver not in _BUILT_IN_EMULATION:
            places[device.name].refuse(Message("no-emulator", device=device.name))
        if device.driver == "simulated" and rig.simulated:
            continue
        try:
            instrument = driver.create(device.settings, inputs_of(rig, device.name))
        except DeviceError as error:
            places[device.name].refuse(device_message(error, device.name))
            continue
        if rig.trigger and rig.trigger[0] == device.name and not hasattr(instrument, "pulse"):
            places[device.name].refuse(Message("device-cannot-trigger", device=device.name))
        if not hasattr(instrument, "move") and device.name in driven:
            cannot = Message("device-cannot-move", device=device.name, driver=device.driver)
            places[device.name].refuse(cannot)
    for channel in rig.channels:
        direct = channel.device and rig.device(channel.device).driver == "simulated"
        signal = channel.simulate or (channel.input if direct else "")
        if signal and signal_of(signal) is None:
            unknown = Message("signal-unknown", name=signal, known=list(SIGNALS))
            listed.value_of(channel.name).refuse(unknown)


def _device(name: str, value: Value, emulated: bool) -> Device | None:
    named = Section(value, value.entries())["driver"]
    if value.is_mapping and not named:
        value.refuse(Message("key-missing", key="driver"))
    chosen = named.choice(list(installed_drivers()))
    if chosen is None:
        return None
    driver = installed_drivers()[chosen]
    names = [setting.name for setting in driver.settings]
    needed = [s.name for s in driver.settings if s.default is None and not s.optional]
    keys = value.section([*DEVICE, *names], [n for n in needed if n != "port" or not emulated])
    settings = {s.name: _setting(keys[s.name], s) for s in driver.settings}
    if emulated and "port" in settings:
        settings["port"] = _NO_PORT_YET
    latency = keys["latency"].quantity(TIME)
    if latency is not None and latency < 0:
        keys["latency"].quantity(TIME, positive=True)
    return Device(
        name=name,
        driver=chosen,
        settings=settings,
        poll=keys["poll"].quantity(TIME, positive=True) or driver.poll,
        latency=driver.latency if latency is None else latency,
        scanned=keys["scanned"].flag(),
    )


def _setting(value: Value, setting: Setting) -> object:
    if not value:
        return setting.default
    if setting.choices and value.choice(setting.choices) is None:
        return setting.default
    match setting.kind:
        case "integer":
            return _integer(value)
        case "number":
            return value.number()
        case "seconds":
            return value.quantity(TIME, positive=True)
        case "length":
            return value.quantity(LENGTH)
        case "flag":
            return value.flag()
    return value.choice(setting.choices) if setting.choices else _verbatim(value)


def _integer(value: Value) -> int | None:
    """Read a whole number. It may be hexadecimal, as manuals often print registers."""
    try:
        return int(value.text() or "", 0)
    except ValueError:
        return value.count(-(2**31), 2**32)


def _verbatim(value: Value) -> str | None:
    """Text with its ends intact: a request or a terminator may be ``"\\r\\n"``."""
    typed = getattr(value.node, "value", None)
    return typed if isinstance(typed, str) and typed else value.text()
