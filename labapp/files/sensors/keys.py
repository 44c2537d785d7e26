"""The keys of a sensor library."""

from labapp.planning.file_keys import NAME, Key
from labapp.wording import N_

KINDS = {
    "load-cell": N_("Load cell"),
    "displacement": N_("Displacement gauge"),
    "strain-gauge": N_("Strain gauge"),
    "pressure": N_("Pressure sensor"),
    "temperature": N_("Thermometer"),
    "other": N_("Other"),
}
SHUNT_CHECK = (
    Key("date", required=True),
    Key("result", kind="choice", choices=("passed", "failed"), required=True),
    Key("reading", required=True),
    Key("expected", required=True),
    Key("tolerance"),
    Key("zero_shift"),
    Key("rig"),
    Key("channel"),
)
SENSOR = (
    Key("kind", N_("Kind"), "choice", choices=tuple(KINDS)),
    Key("model", N_("Make and model")),
    Key("unit", N_("Unit"), help=N_("The unit of raw × slope + offset."), required=True),
    Key("slope", N_("Slope"), help=N_("Units for one unit of the sensor's output, such as mV/V.")),
    Key("offset", N_("Offset"), default="0"),
    Key(
        "points",
        N_("Points"),
        "list",
        N_("In place of slope and offset: pairs of the sensor's output and the true value."),
        example="[[0, 0], [1.002, 500], [2.001, 1000]]",
    ),
    Key("calibrated", N_("Calibrated on"), example="2026-04-01"),
    Key(
        "due",
        N_("Due on"),
        help=N_("The last day on which the calibration is valid."),
        example="2027-03-31",
    ),
    Key("certificate", N_("Certificate"), help=N_("Its number, and who issued it.")),
    Key(
        "shunt",
        N_("Shunt value"),
        help=N_("By how much the shunt changes the reading, as the certificate gives it."),
    ),
    Key("shunt_tolerance", N_("Shunt tolerance"), default="0.5 %"),
    Key("shunt_checks", kind="items", keys=SHUNT_CHECK),
)
LIBRARY = (NAME, Key("sensors", kind="items", keys=SENSOR))
