"""Translated names for the keys and keywords of files, records and commands.

A keyword such as ``fatigue`` or ``zero-force`` reads as a word in an English sentence, but not in
a Japanese one. Each one that can reach the user is listed here, and the catalogue gives it a name
under the context ``keyword``. In English a keyword is shown as it is written.
"""

from collections.abc import Callable

from labapp.wording.catalogue import NC_, _

KEYWORD_CONTEXT = "keyword"
_LISTS = (
    # file types
    "protocol, specimen, structure, rig, import, series",
    "sensors",
    # specimen keys
    "length, area, angle, storey_height, yield_force, yield_deformation, design_deformation, "
    "fatigue, section, steel",
    # kinds and models
    "brace, pier, shear-panel, generic, oscillator, frame, bilinear, trilinear, menegotto-pinto, "
    "overall, flexural",
    # protocol values
    "positive, negative, triangle, sine, zero-force, zero-deformation, peak, never, "
    "until-failure, yield, true, false, 5 cycles",
    # rig values
    "deformation, force, stroke, control, limit, record, warn, simulated, manual, line, none, "
    "even, odd, high-first, low-first, default, differential, adapter, rse, nrse",
    # commands
    "start, hold, continue, unload, return, release, stop, clear, confirm, check, jog, override, "
    "hold-at, replan, zero, undo-zero, reseat, reseat-done, drop-gauge, note, departure, crack, "
    "photo, scan, speed, fault, unattended, close, take-control, change-limit",
    # simulated faults
    "interlock-open",
    "gauge-frozen, one-gauge-frozen, gauge-detached, gauge-reversed, gauge-drift, load-lost, "
    "link-lost, actuator-stalled, bolt-slip, fracture, stroke-frozen, stroke-lost, load-frozen, "
    "gauges-slipping, positioner-reboot, valve-drift, pressure-lost, axial-lost, logger-silent, "
    "strain-gauge-open",
    # measures
    "samples, gate, reversals, half_cycles, rainflow, cycles, energy, beta_max, omega, stiffness, "
    "cumulative_plastic_deformation, cumulative_plastic_strain, cumulative_ductility, "
    "energy_ratio, load_drop, cycles_to_failure, damage, curves, checks, verdict, specimen_limits",
)
KEYWORDS = frozenset(keyword for listed in _LISTS for keyword in listed.split(", "))


def of_keyword(keyword: str) -> str:
    """The name of a keyword in the user's language. An unlisted word comes back unchanged."""
    return _(NC_(KEYWORD_CONTEXT, keyword)) if keyword in KEYWORDS else keyword


def with_keyword(keyword: str) -> str:
    """The name of a keyword followed by the keyword itself, for a user who has to type it."""
    name = of_keyword(keyword)
    return name if name == keyword else _("{name} ({keyword})").format(name=name, keyword=keyword)


KEYWORD_VALUES: dict[tuple[str, str], Callable[[str], str]] = {
    ("class-too-low", "least"): of_keyword,
    ("command-malformed", "command"): of_keyword,
    ("command-not-now", "command"): of_keyword,
    ("draft-wrong-type", "found"): of_keyword,
    ("fault-simulated", "name"): of_keyword,
    ("figure-needs-keys", "keys"): of_keyword,
    ("forecast-lacks", "keys"): of_keyword,
    ("limit-changed", "name"): of_keyword,
    ("limit-kept", "name"): of_keyword,
    ("limit-levels", "action"): of_keyword,
    ("measure-needs-keys", "keys"): of_keyword,
    ("model-lacks", "keys"): with_keyword,
    ("resume-limit", "name"): with_keyword,
    ("setup-needs-limit", "key"): of_keyword,
    ("specimen-key-needs", "keys"): with_keyword,
    ("specimen-lacks", "keys"): with_keyword,
    ("standard-needs", "keys"): with_keyword,
    ("too-many-commands", "command"): of_keyword,
    ("verdict-differs", "keys"): of_keyword,
    ("verdict-needs-keys", "keys"): with_keyword,
    ("verdict-needs-kind", "kinds"): with_keyword,
    ("verdict-amended", "keys"): of_keyword,
    ("wrong-type", "found"): of_keyword,
    ("wrong-type", "wanted"): of_keyword,
}
"""The values of messages that hold keywords, by (code, value name), and how each is shown."""
