"""Captions for the drivers' settings. A setting that is not listed is shown by its key."""

from labapp.wording import N_, _
from labapp_drivers.interfaces import Driver, Setting

UNITS = {"seconds": "s", "length": "mm"}

# key: its caption, and a tooltip
_WORDS = {
    "port": (N_("Port"), N_("A serial port, or socket://ADDRESS:NUMBER for a device on the LAN.")),
    "path": (N_("File"), N_("The full path of the file that the logger's program writes.")),
    "encoding": (N_("Encoding"), N_("Such as shift-jis. Empty: it is guessed.")),
    "warn_after": (N_("Warn after"), N_("Warn if no row comes for so long.")),
    "baud": (N_("Baud rate"), N_("As set on the device. A LAN connection has none.")),
    "data_bits": (N_("Data bits"), ""),
    "parity": (N_("Parity"), ""),
    "stop_bits": (N_("Stop bits"), ""),
    "timeout": (N_("Time-out"), N_("How long a reply may take.")),
    "model": (N_("Model"), ""),
    "address": (N_("Address"), N_("Only if one is set on the device.")),
    "xon_xoff": (N_("XON/XOFF flow control"), ""),
    "framing": (N_("Framing"), N_("rtu on a serial line or a converter; tcp for Modbus TCP.")),
    "unit_id": (N_("Modbus address"), ""),
    "word_order": (N_("Word order"), N_("The wrong order gives absurd values.")),
    "byte_order": (N_("Byte order"), N_("The wrong order gives absurd values.")),
    "echo": (N_("The adapter echoes each request"), ""),
    "status": (N_("Status register"), N_("A register, such as: holding 6 uint16")),
    "fault_mask": (N_("Fault bits"), N_("The status bits that make a value invalid.")),
    "request": (N_("Request"), N_("What to send for a reading. Empty: it sends by itself.")),
    "ending": (N_("End of a request"), ""),
    "reply": (N_("Reply"), N_("The look of a line: {} is a number, ? a character, * any text.")),
    "decimal_comma": (N_("Decimal comma"), ""),
    "over_range": (N_("Over-range from"), N_("Numbers of this size or more are faults.")),
    "rate": (N_("Samples a second"), ""),
    "terminals": (N_("Terminals"), ""),
    "excitation": (N_("Excitation [V]"), ""),
    "bridge_resistance": (N_("Bridge [Ω]"), ""),
    "gauge_resistance": (N_("Strain gauge [Ω]"), ""),
    "gauge_factor": (N_("Gauge factor"), ""),
    "output": (N_("Command output"), N_("Only to move an actuator. 0 V is a position, not off.")),
    "readback": (N_("Read-back input"), N_("An input that is wired to the command output.")),
    "readback_offset": (N_("Read-back tolerance [V]"), ""),
    "readback_percent": (N_("Read-back tolerance [%]"), ""),
    "full_scale": (N_("Stroke for +10 V"), N_("Negative if +10 V retracts the actuator.")),
    "centre": (N_("Stroke at 0 V"), ""),
    "max_step": (N_("Largest step"), ""),
    "trigger": (N_("Camera output"), ""),
    "pulse": (N_("Camera pulse"), ""),
    "line": (N_("Camera line"), ""),
    "step": (N_("Length of one count"), ""),
    "position": (N_("Position register"), N_("A register, such as: holding 0 int32")),
    "target": (N_("Target register"), ""),
    "speed": (N_("Speed register"), ""),
    "speed_scale": (N_("Speed scale"), N_("What the speed register holds for one count a second.")),
    "setpoint": (N_("Set-point register"), ""),
    "start": (N_("Start register"), ""),
    "start_value": (N_("Start value"), ""),
    "alarm": (N_("Alarm register"), ""),
    "acceleration": (N_("Acceleration [steps/s²]"), ""),
}
# The drivers whose titles are words rather than a maker's name.
_TITLES = {
    "simulated": N_("The simulated machine"),
    "modbus": N_("Modbus transmitter (RTU or TCP)"),
    "line": N_("Other serial instrument"),
    "modbus-positioner": N_("Modbus positioner"),
    "manual": N_("Hand-pumped jack"),
    "serial-trigger": N_("Camera trigger on RTS or DTR"),
}


def driver_title(driver: Driver) -> str:
    """Return the kind of device that a driver reads, in the user's language."""
    title = _(_TITLES.get(driver.name, driver.title))
    return _("{title} (experimental)").format(title=title) if driver.experimental else title


def setting_words(setting: Setting) -> tuple[str, str]:
    """A setting's caption and tooltip."""
    words, tip = _WORDS.get(setting.name, ("", ""))
    return _(words) if words else setting.name, _(tip) if tip else ""


def setting_hint(setting: Setting) -> str:
    """Return the placeholder of a setting's empty field: its default, if it has one."""
    default = setting.default
    if default is None:
        return _("None") if setting.optional else _("Required")
    shown = f"{default:g}" if isinstance(default, float) else str(default)
    return f"{shown} {UNITS.get(setting.kind, '')}".strip()
