"""The keys of a rig file. Each driver declares the further settings of its own devices.

A key without a title has no field in the rig editor, and is typed in the text.
"""

from typing import get_args

from labapp.domain.quantities import FORCE, FREQUENCY, LENGTH, RATE, STIFFNESS, TIME
from labapp.domain.rig import ChannelClass
from labapp.files.limit_keys import LIMITS
from labapp.files.positions import POSITION
from labapp.planning.file_keys import NAME, Key, mapping, required
from labapp.wording import N_

DEVICE = (
    Key("driver", N_("Kind"), required=True),
    Key("poll", N_("Read every"), dimension=TIME),
    Key(
        "latency",
        N_("Latency"),
        help=N_("How old a value is when it arrives. Too small a time lets an actuator overshoot."),
        dimension=TIME,
    ),
    Key(
        "scanned",
        N_("A slow logger, to be scanned"),
        "flag",
        N_("Read only at set places of the loop, as numbered rows. Its limits act at each scan."),
    ),
)
MEASURED_CHANNEL = (
    Key("device", N_("Device"), required=True),
    Key(
        "input",
        N_("Input or formula"),
        help=N_("Where the sensor is on its device."),
        required=True,
    ),
    Key("unit", N_("Unit"), help=N_("The unit of raw × slope + offset."), required=True),
    Key("sign", N_("Sign"), help=N_("Tension, or push, is positive.")),
    Key("slope", N_("Slope"), help=N_("Units for one raw count or volt.")),
    Key("offset", N_("Offset")),
    Key("points", kind="list"),
    Key(
        "sensor",
        N_("Sensor"),
        help=N_("A serial number in the sensor library. The calibration then comes from there."),
    ),
    Key(
        "gain",
        N_("Gain"),
        help=N_("With a sensor: the raw reading for one unit of its output, such as V per mV/V."),
    ),
    Key("travel", N_("Travel"), "pair", N_("The two ends of the value, such as 0, 50 or ±25.")),
    Key("serial", N_("Serial number")),
    Key("calibrated", N_("Calibrated on")),
    Key("resolution", N_("Resolution"), help=N_("The least step of the value.")),
    Key("noise", N_("Noise"), help=N_("The standard deviation of a steady value.")),
    Key(
        "follows",
        N_("Follows"),
        "flag",
        N_("Whether the gauge moves with the specimen, so that its motion is checked."),
    ),
    Key("zero", N_("Zeroed"), "flag", N_("Whether zeroing applies.")),
    Key(
        "class",
        N_("Class"),
        "choice",
        N_("A silent control or limit channel holds the rig; a recorded one only warns."),
        choices=get_args(ChannelClass),
    ),
    *POSITION,
    Key("simulate"),
)
DERIVED_CHANNEL = (Key("formula", N_("Input or formula")), Key("unit", N_("Unit")), *POSITION)
ROLES = (
    Key(
        "deformation",
        N_("Deformation"),
        help=N_("The specimen's own, usually the mean of two gauges. Every measure uses it."),
        required=True,
    ),
    Key("force", N_("Force"), help=N_("The force on the specimen."), required=True),
    Key(
        "control",
        N_("Control"),
        help=N_("What a protocol's targets refer to, such as the drift of a frame."),
    ),
    Key(
        "axial_force", N_("Axial force"), help=N_("A pier's constant load, which is then watched.")
    ),
    Key("settlement", N_("Settlement"), help=N_("A vertical gauge at the top. Down is positive.")),
)
ACTUATOR = (
    required(NAME),
    Key("device", N_("Moved by")),
    Key("stroke", N_("Stroke channel")),
    Key("force", N_("Own load cell")),
    Key(
        "lag",
        N_("Lag"),
        help=N_("How long the actuator takes to follow a command. Rather too long than too short."),
        dimension=TIME,
    ),
)
AXIAL_ACTUATOR = (
    required(NAME),
    Key("device", N_("Moved by")),
    Key("stroke", N_("Stroke channel"), required=True),
    Key(
        "stiffness",
        N_("Stiffness"),
        "pair",
        N_("The least and the greatest load that 1 mm of its stroke may add."),
        dimension=STIFFNESS,
        required=True,
    ),
)
# The reader copies each of these into the field of ``AxialActuator`` of the same name.
AXIAL_MOTION = (
    Key("lag", N_("Lag"), dimension=TIME),
    Key("max_rate", N_("Greatest rate"), dimension=RATE),
    Key(
        "slack",
        N_("Slack"),
        help=N_("The gap that the jack may close before the load rises. Keep it small."),
        dimension=LENGTH,
    ),
    Key("ramp_time", N_("Least time to apply the load"), dimension=TIME),
)
_SCAN_PLACES = (
    Key("at", kind="list"),
    Key(
        "every",
        N_("Scan loggers every"),
        help=N_("Slow loggers are scanned at peaks and at zero force, and this often."),
        dimension=LENGTH,
    ),
)
SCAN = (*_SCAN_PLACES, Key("hold", kind="flag"))
TRIGGER = (Key("device", required=True), *_SCAN_PLACES)
STEPWISE = (
    Key(
        "step",
        N_("Longest step"),
        help=N_("The most stroke between two scans of the logger that steers."),
        dimension=LENGTH,
        required=True,
    ),
    Key("settle", N_("Stand before a scan"), dimension=TIME),
)
_LINE = (
    Key("device", N_("Device"), required=True),
    Key("line", N_("Digital line"), required=True),
)
_ACTIVE = Key(
    "active",
    N_("On when"),
    "choice",
    N_("Wire each input so that a broken wire reads as off. A LabJack's open line reads high."),
    choices=("high", "low"),
)
HANDSHAKE_INPUT = (
    *_LINE,
    required(_ACTIVE),
    Key(
        "allow_unload",
        N_("Unload without it"),
        "flag",
        N_("Only for an input without which the actuator still follows labapp, and may do so."),
    ),
)
_BEAT = Key("every", N_("Heartbeat changes every"), dimension=TIME)
HANDSHAKE_OUTPUTS = (
    Key("running", N_("Running"), "mapping", keys=(*_LINE, _ACTIVE)),
    Key("tripped", N_("Tripped"), "mapping", keys=(*_LINE, _ACTIVE)),
    Key("heartbeat", N_("Heartbeat"), "mapping", keys=(*_LINE, _ACTIVE, _BEAT)),
)
HANDSHAKE = (
    Key("inputs", kind="items", keys=HANDSHAKE_INPUT),
    mapping("outputs", HANDSHAKE_OUTPUTS),
)
# The reader copies each key of these three tables into the field of ``Rig`` of the same name, or
# into ``Rig.machine``.
MOTION = (
    Key("max_rate", N_("Greatest rate"), dimension=RATE),
    Key(
        "max_skew",
        N_("Greatest skew"),
        help=N_("How far the strokes of the actuators may differ."),
        dimension=LENGTH,
    ),
    Key("period", dimension=TIME),
    Key("gate", dimension=LENGTH),
)
GUARDS = (
    Key(
        "frame_stiffness",
        N_("Frame stiffness"),
        help=N_("The least that frame, pins and load cell together may have."),
        dimension=STIFFNESS,
    ),
    Key("slack", N_("Slack"), help=N_("The most that the pins may have."), dimension=LENGTH),
    Key("quiet_force", dimension=FORCE),
    Key("quiet_travel", dimension=LENGTH),
    Key("parting", dimension=LENGTH),
    Key("servo_offset", dimension=LENGTH),
    Key("following", dimension=LENGTH),
    Key("lever", kind="number"),
)
MACHINE = (
    Key("frame_stiffness", dimension=STIFFNESS),
    Key("slack", dimension=LENGTH),
    Key("lag", dimension=TIME),
    Key("top_speed", dimension=RATE),
    Key("start", dimension=LENGTH),
    Key("load_noise", dimension=FORCE),
    Key("gauge_noise", dimension=LENGTH),
    Key("stroke_noise", dimension=LENGTH),
    Key("dither", dimension=LENGTH),
    Key("axial_stiffness", dimension=STIFFNESS),
    Key("axial_slack", dimension=LENGTH),
)
# The rig editor writes new keys in this order.
RIG = (
    NAME,
    Key(
        "emulated",
        N_("A rig for practice"),
        "flag",
        N_("Tests then run on the simulated machine, through emulators of these devices."),
    ),
    Key("devices", kind="items", keys=DEVICE, required=True),
    Key("channels", kind="items", keys=(*MEASURED_CHANNEL, *DERIVED_CHANNEL)),
    Key("channel_table"),
    Key("sensor_library", N_("Sensor library"), "file"),
    *ROLES,
    Key("actuators", kind="items", keys=ACTUATOR),
    mapping("axial_actuator", (*AXIAL_ACTUATOR, *AXIAL_MOTION)),
    Key(
        "axial_jack_length",
        N_("Jack's length between pins"),
        help=N_("For a jack that leans as the pier sways. The lateral force is then corrected."),
        dimension=LENGTH,
    ),
    mapping("stepwise", STEPWISE),
    mapping("scan", SCAN),
    mapping("trigger", TRIGGER),
    mapping("handshake", HANDSHAKE),
    LIMITS,
    *MOTION,
    Key("sample_rate", N_("Samples recorded"), dimension=FREQUENCY),
    mapping("guards", GUARDS),
    mapping("machine", MACHINE),
)
