"""Declares the general kinds of step and their keys. ``STEPS`` also includes the standards."""

from dataclasses import replace
from typing import get_args

from labapp.domain.earthquake.ground_motion import QUIET_GAP, Component
from labapp.domain.plan import PausePlace
from labapp.domain.protocol import UNTIL_FAILURE, Shape
from labapp.planning.file_keys import COUNT, Key, under
from labapp.planning.steps import general as steps
from labapp.planning.steps.kind import StepKind
from labapp.planning.steps.standard_kinds import STANDARDS
from labapp.wording import N_, NC_

# A protocol gives these loading settings for all its steps. A step that moves may give its own.
LOADING_KEYS = (
    Key("rate", N_("Rate"), "rate", N_("The greatest speed.")),
    Key(
        "shape",
        NC_("waveform", "Motion"),
        "choice",
        N_("A triangle keeps its speed; a sine eases into each peak."),
        choices=get_args(Shape),
    ),
    Key("peak_hold", N_("Dwell at each peak"), "time", N_("Stand still this long at each peak.")),
    Key(
        "inspect",
        N_("Inspection pauses"),
        "inspection",
        N_("Pause after each peak (peak), after every so many cycles (5 cycles), or never."),
        suggestions=("never", "peak", "5 cycles"),
        keys=(Key("every", required=True), Key("at"), Key("message")),
    ),
)

_OPEN_COUNT = replace(
    COUNT,
    kind="count-or-failure",
    help=N_("A number, or until-failure."),
    suggestions=(UNTIL_FAILURE,),
)
_OFFSET = Key(
    "offset", N_("Offset"), "deformation", N_("The middle of the cycles."), default="0 mm"
)
_SERIES = (
    Key("from", N_("From"), "amplitude", N_("The first level."), example="2 mm"),
    Key(
        "step",
        NC_("increment", "Step"),
        "deformation",
        N_("The change from level to level; negative for a falling series."),
        example="2 mm",
    ),
    Key("to", N_("To"), "amplitude", N_("The last level."), example="10 mm"),
)
_WHOLE_SERIES = ("from", "step", "to")
_GATE = Key("gate", N_("Gate"), "amplitude", N_("Reversals up to this size are left out."))
_SCALE = Key("scale", N_("Scale"), "number", N_("Multiplies every value."), default="1")

# These may be given for a whole ``response`` step, or for each of its motions.
_MOTION_SCALING = under(
    N_("Scale by one of these"),
    Key(
        "pgv",
        N_("PGV"),
        help=N_("Scales it to this peak velocity, such as 50 cm/s."),
        suggestions=("25 cm/s", "50 cm/s", "75 cm/s"),
    ),
    Key("pga", N_("PGA"), help=N_("Scales the earthquake to this peak, such as 0.4 g.")),
    replace(_SCALE, help=N_("Multiplies the earthquake.")),
)
_READING = N_("Reading the motions")
_MOTION_READING = under(
    _READING,
    Key(
        "component",
        N_("Component"),
        "choice",
        N_("For a motion file that holds several."),
        choices=get_args(Component),
    ),
    Key("column", N_("Column"), help=N_("The number or name of a column or channel, instead.")),
    Key("unit", N_("Unit"), help=N_("g, gal or m/s2, if the motion file gives none.")),
    Key("dt", N_("Time step"), "time", N_("If the motion file gives none.")),
    Key("encoding", N_("Encoding"), help=N_("Such as Shift-JIS, if it is guessed wrongly.")),
)
MOTION_KEYS = (Key("file", required=True), *_MOTION_SCALING, *_MOTION_READING)

_RESPONSE_KEYS = (
    Key(
        "structure",
        N_("Structure"),
        "file",
        N_("A structure file, or a bundled name."),
        example="oscillator",
        required=True,
    ),
    Key(
        "motion",
        N_("Ground motion"),
        "file",
        N_("A motion file, artificial:SEED, or a list of them for aftershocks."),
        example="artificial:1",
        required=True,
        suggestions=("artificial:1", "artificial:2", "artificial:3"),
        keys=MOTION_KEYS,
    ),
    *_MOTION_SCALING,
    *under(
        N_("From structure to specimen"),
        Key(
            "similitude",
            N_("Similitude"),
            help=N_("A factor from structure to specimen, or yield for the ratio of their δy."),
            default="1",
            suggestions=("yield", "1"),
        ),
        replace(_GATE, kind="text", default="2 %"),
        Key("storey", N_("Storey"), "count", N_("The storey of a frame, from 1.")),
    ),
    *_MOTION_READING,
    Key(
        "gap",
        N_("Gap"),
        "time",
        N_("The quiet time between two motions."),
        default=f"{QUIET_GAP:g} s",
        heading=_READING,
    ),
)

SILENT = 30.0  # s
_MODEL_UNIT = N_("As in the OpenSees model.")
UNITS_KEYS = (
    Key("length", N_("Unit of length"), help=_MODEL_UNIT, suggestions=("mm", "m", "in")),
    Key("force", N_("Unit of force"), help=_MODEL_UNIT, suggestions=("kN", "N", "kip")),
)
SERVING_KEYS = under(
    N_("OpenSees leads"),
    Key("serve", N_("Port"), "count", N_("The port of this PC that OpenSees calls."), least=1024),
    Key("units", kind="mapping", keys=UNITS_KEYS),
    Key(
        "rehearsal",
        N_("Rehearsal"),
        "file",
        N_("The time, deformation and force of a spring in the specimen's place, from OpenSees."),
    ),
    Key(
        "shares",
        N_("Shares"),
        "list",
        N_("The deformation for a unit displacement of each of the element's degrees of freedom."),
    ),
    Key(
        "timeout",
        N_("Time-out"),
        "time",
        N_("The rig holds if OpenSees is silent for this long."),
        default=f"{SILENT:g} s",
    ),
)

_GENERAL = (
    StepKind(
        "cycles",
        NC_("kind of step", "Cycles"),
        N_("Reversed cycles of one amplitude."),
        (
            Key(
                "amplitude",
                N_("Amplitude"),
                "amplitude",
                N_("Half the range, such as 12 mm, 3 dy or 2 % strain."),
                example="10 mm",
                required=True,
            ),
            _OPEN_COUNT,
            _OFFSET,
        ),
        steps.cycles,
    ),
    StepKind(
        "incremental",
        N_("Growing or falling cycles"),
        N_("Reversed cycles at a series of amplitudes, or at listed ones."),
        (
            *_SERIES,
            Key("amplitudes", N_("Amplitudes"), "amplitudes", N_("A list, in place of a series.")),
            COUNT,
            _OFFSET,
        ),
        steps.incremental,
        either=(_WHOLE_SERIES, ("amplitudes",)),
    ),
    StepKind(
        "one-sided",
        N_("One-sided cycles"),
        N_("Cycles out in the first direction and back."),
        (
            *_SERIES,
            Key("peak", N_("Peak"), "amplitude", N_("One peak, in place of a series.")),
            Key(
                "back_to",
                N_("Back to"),
                "deformation",
                N_("Where each cycle ends, measured in the first direction."),
                default="0 mm",
            ),
            _OPEN_COUNT,
        ),
        steps.one_sided,
        either=(_WHOLE_SERIES, ("peak",)),
    ),
    StepKind(
        "force-cycles",
        N_("Elastic cycles by force"),
        N_("Reversed cycles between two forces, below yield."),
        (
            Key(
                "amplitude",
                N_("Force"),
                "force",
                N_("The force at each peak."),
                example="50 kN",
                required=True,
            ),
            COUNT,
        ),
        steps.force_cycles,
    ),
    StepKind(
        "peaks",
        N_("Peaks"),
        N_("Any history, as a list of turning points or as a column of a file."),
        (
            Key(
                "values",
                N_("Peaks"),
                "deformations",
                N_("The turning points, each with its sign and unit."),
                example="[10 mm, -5 mm]",
            ),
            Key("file", N_("File"), "file", N_("A table, in place of a list.")),
            Key("column", N_("Column"), "text", N_("The column's name, or its number from 1.")),
            Key("unit", N_("Unit"), "text", N_("The column's unit, if its header gives none.")),
            _SCALE,
            _GATE,
        ),
        steps.peaks,
        short="values",
        either=(("values",), ("file",)),
    ),
    StepKind(
        "response",
        N_("Earthquake response"),
        N_("The turning points of a structure's computed response to a ground motion."),
        _RESPONSE_KEYS,
        steps.response,
    ),
    StepKind(
        "hybrid",
        N_("Hybrid test"),
        N_("The specimen is one member of a structure, and its force acts on the response."),
        (*(replace(key, required=False) for key in _RESPONSE_KEYS), *SERVING_KEYS),
        steps.hybrid,
        either=(("structure", "motion"), ("serve", "units")),
    ),
    StepKind(
        "pause",
        N_("Pause"),
        N_("Waits until the operator continues."),
        (
            Key(
                "message",
                N_("Message"),
                "text",
                N_("What the operator is to do."),
                example="Check the bolts",
            ),
            Key(
                "at",
                N_("Where"),
                "choice",
                N_("Where the rig waits. People may go near the specimen only at zero force."),
                default="zero-force",
                choices=get_args(PausePlace),
            ),
        ),
        steps.pause,
        short="message",
        moves=False,
    ),
    StepKind(
        "hold",
        N_("Dwell"),
        N_("Stands still where the last step ended, then goes on by itself."),
        (Key("time", N_("Time"), "time", N_("How long."), example="30 s", required=True),),
        steps.dwell,
        short="time",
        moves=False,
    ),
    StepKind(
        "repeat",
        N_("Repeated block"),
        N_("Runs a list of steps several times."),
        (
            replace(_OPEN_COUNT, title=N_("Times"), default=None, example="2", required=True),
            Key(
                "steps",
                N_("Steps"),
                "steps",
                N_("The steps of the block."),
                example="[{cycles: {amplitude: 5 mm}}, {cycles: {amplitude: 10 mm}}]",
                required=True,
            ),
        ),
        steps.repeat,
    ),
)

STEPS: dict[str, StepKind] = {kind.name: kind for kind in (*_GENERAL, *STANDARDS)}
