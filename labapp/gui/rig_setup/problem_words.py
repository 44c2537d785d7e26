"""The rig editor's pages, and how each problem of a rig is placed on one and worded."""

from labapp.api.rig_setup.partial_rig import Problem
from labapp.files.rig.keys import HANDSHAKE_INPUT, RIG
from labapp.gui.rig_setup.setting_words import setting_words
from labapp.wording import N_, Message, _
from labapp_drivers.interfaces import Setting

# A page's title, and the keys of the file that it edits. The text has all the others.
PAGES = (
    (N_("1  Devices"), ("devices",)),
    (N_("2  Channels"), ("channels", "channel_table", "sensor_library")),
    (N_("3  Roles"), ("deformation", "force", "control", "axial_force", "name", "sample_rate")),
    (
        N_("4  Actuators and limits"),
        ("actuators", "limits", "max_rate", "max_skew", "guards", "stepwise"),
    ),
    (N_("5  Handshake"), ("handshake",)),
    (N_("6  Axial load"), ("axial_actuator", "axial_jack_length", "settlement")),
    (N_("The file's text"), ()),
)


def page_of(problem: Problem) -> int:
    """Return the index of the page on which a problem is mended."""
    pages = (at for at, (title, keys) in enumerate(PAGES) if problem.section in keys)
    return next(pages, len(PAGES) - 1)


def worded(problem: Problem) -> str:
    """Word a problem with its device, channel or line, and with its field's caption."""
    places = {"devices": _("Device “{name}”: {fault}"), "channels": _("Channel “{name}”: {fault}")}
    words = places.get(problem.section, "") if problem.name else ""
    if page_of(problem) == len(PAGES) - 1 and problem.line:
        words = _("Line {line}: {fault}")
    message = problem.message
    if message.code in ("setup-needs-value", "setup-needs-limit"):
        title = _field_title(problem.section, message.values["key"])
        message = Message(message.code, key=title.lower())
    return (words or "{fault}").format(name=problem.name, line=problem.line, fault=message)


def _field_title(section: str, name: str) -> str:
    """Return the caption of the field for a key, or the key itself if it has no field."""
    inside = [*(key.keys for key in RIG if key.name == section), HANDSHAKE_INPUT]
    titles = (key.title for keys in inside for key in keys if key.name == name and key.title)
    return _(next(titles, "")) or (
        setting_words(Setting(name))[0] if section == "devices" else name
    )
