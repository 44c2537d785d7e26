"""The symbols, words and tones for the states of a test, which the window and the page share."""

from typing import Literal

from labapp.domain.status import End, State
from labapp.wording import N_

StateName = tuple[str, str, Literal["plain", "accent", "good", "warning", "alarm"]]

STATES: dict[State, StateName] = {
    "disconnected": ("○", N_("Connecting"), "plain"),
    "monitoring": ("◉", N_("Monitoring"), "accent"),
    "holding": ("▮▮", N_("Holding"), "warning"),
    "loading": ("►", N_("Loading"), "accent"),
    "jogging": ("►", N_("Jogging"), "accent"),
    "unloading": ("▼", N_("Unloading"), "accent"),
    "stopping": ("■", N_("Stopping"), "warning"),
    "tripped": ("✕", N_("Tripped"), "alarm"),
}
ENDS: dict[End, StateName] = {
    "completed": ("✓", N_("Completed"), "good"),
    "load-drop": ("■", N_("Load drop"), "warning"),
    "limit": ("✕", N_("At a limit"), "alarm"),
    "fault": ("✕", N_("Fault"), "alarm"),
    "stopped": ("■", N_("Stopped"), "warning"),
}
WAITS = (
    *("paused", "held-at-peak", "held-at-zero-force", "held-unattended"),
    *("apply-axial-load", "axial-release-due", "axial-release-by-hand"),
    *("hybrid-units-jump", "hybrid-units-light"),
    *("hybrid-yield-unchecked", "hybrid-yield-unforeseen", "hybrid-yield-departed"),
)
"""The codes of the causes with which a sound rig holds, and waits for a person."""
