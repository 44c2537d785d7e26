"""Changing a protocol in a hold."""

from labapp.wording.catalogue import N_

TEXTS = {
    "stage-cycles": N_("±{value:g} {unit}"),
    "stage-cycles-of": N_("±{size} ({value:.2f} mm)"),
    "stage-between": N_("cycles between {out:+.2f} and {back:+.2f} {unit}"),
    "stage-peak": N_("one peak of {value:+.2f} {unit}"),
    "stage-peaks": N_("{count} peaks between {low:+.4g} and {high:+.4g} {unit}"),
    "stage-once": N_("{path} at {rate:g} mm/s"),
    "stage-counted": N_("{path} × {count} at {rate:g} mm/s"),
    "stage-until-failure": N_("{path} until failure at {rate:g} mm/s"),
    "stage-until-sum": N_("{path} until an inelastic sum of {total:g} δy at {rate:g} mm/s"),
    "stage-inspected": N_("{moves}, with pauses"),
    "stage-turn": N_("reverse at {value:+.2f} mm"),
    "stage-pause": N_("pause: {text}"),
    "stage-dwell": N_("stand for {seconds:g} s"),
    "replan-from-to": N_("from “{before}” to “{after}”"),
    "replan-skipped": N_("skipped “{before}”"),
    "replan-added": N_("added “{after}”"),
    "replan-then": N_("{first}, then {second}"),
    "replan-and": N_("{first}; {second}"),
    "replan-many": N_("{count} steps, beginning with {first} and ending with {last}"),
    "replan-row": N_("Row {row}: {text}"),
    "replan-amplitude": N_("“{text}” is no amplitude for this step. Give a deformation above 0."),
    "replan-rate": N_("“{text}” is no rate. Give one above 0, such as 0.5 mm/s."),
    "replan-count": N_("“{text}” is no count. Give a whole number from 1 to {most}."),
    "replan-one-peak": N_("One peak cannot be repeated until failure. Add cycles instead."),
    "replan-no-excursion": N_(
        "The rig is not on its way to a peak, so there is nothing to reverse. Skip a step instead."
    ),
    "replan-nothing-left": N_("No peak is left: Continue will unload and complete the test."),
    "replan-failed": N_(
        "The load has dropped already, so a step that runs until failure ends at once. To load "
        "on, give it a count."
    ),
    "failure-near": N_("Failure may be near."),
    "travel-short": N_(
        "Gauge “{channel}” lacks about {short} mm of travel for the rest of the protocol. "
        "Re-seat it in a hold."
    ),
}
