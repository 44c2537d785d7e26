"""``labapp motion``: describe a ground motion."""

from collections.abc import Sequence
from typing import Annotated

import typer

from labapp.api.design.earthquake import load_earthquake, motion_summary
from labapp.cli.data_options import EncodingOption
from labapp.cli.output import JsonOption, print_json, say, warn
from labapp.cli.summary_text import aligned_lines
from labapp.domain.earthquake.ground_motion import (
    VELOCITY,
    Motion,
    MotionOptions,
    Scaling,
)
from labapp.domain.quantities import ACCELERATION, GRAVITY, RATIO, parse_quantity
from labapp.mechanics.dynamics.spectrum import Spectrum
from labapp.mechanics.dynamics.spectrum import spectrum as response_spectrum
from labapp.wording import Message, _

UnitOption = Annotated[
    str | None, typer.Option("--unit", help="g, gal or m/s2, for a file that does not say.")
]
DtOption = Annotated[
    float | None, typer.Option("--dt", help="The time step in seconds, for a file without times.")
]
ComponentOption = Annotated[
    str | None, typer.Option("--component", help="NS, EW or UD, for a file with several.")
]
ColumnOption = Annotated[
    str | None,
    typer.Option("--column", help="The acceleration's column or channel: its number or its name."),
]
ScaleOption = Annotated[float | None, typer.Option("--scale", help="Multiply the motion by this.")]
PgaOption = Annotated[
    str | None, typer.Option("--pga", help="Scale to this peak acceleration, such as 400gal.")
]
PgvOption = Annotated[
    str | None, typer.Option("--pgv", help="Scale to this peak velocity, such as 50cm/s.")
]

_SHOWN_PERIODS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0, 1.5, 2.0, 3.0, 5.0)


def command(
    file: Annotated[str, typer.Argument(help="A motion file, or a name such as artificial:3.")],
    unit: UnitOption = None,
    dt: DtOption = None,
    component: ComponentOption = None,
    column: ColumnOption = None,
    encoding: EncodingOption = None,
    scale: ScaleOption = None,
    pga: PgaOption = None,
    pgv: PgvOption = None,
    damping: Annotated[str, typer.Option("--damping", help="Of the response spectrum.")] = "5%",
    as_json: JsonOption = False,
) -> None:
    """Describe a ground motion, with its response spectrum."""
    ratio = parse_quantity(damping, RATIO)
    options = MotionOptions(unit, dt, component, encoding, column)
    motion = load_earthquake([file], options, scaling_from_options(scale, pga, pgv))
    spectrum = response_spectrum(motion, ratio)
    drift = [Message("motion-drifts", name=motion.name)] if motion.drifts else []
    warnings = [str(warning) for warning in dict.fromkeys([*motion.all_warnings(), *drift])]
    warn(warnings)
    if as_json:
        print_json({**motion_summary(motion, spectrum), "warnings": warnings})
    else:
        print_motion(motion)
        _print_spectrum(spectrum)


def scaling_from_options(scale: float | None, pga: str | None, pgv: str | None) -> Scaling:
    """Read the options that scale a motion."""
    return Scaling(
        scale,
        None if pga is None else parse_quantity(pga, ACCELERATION),
        None if pgv is None else parse_quantity(pgv, VELOCITY),
    )


def print_motion(motion: Motion) -> None:
    """Print a motion's length and peaks."""
    say(
        _("Motion: {name}, {samples} samples of {dt:g} s, {duration:.2f} s in all").format(
            name=motion.name, samples=motion.samples, dt=motion.dt, duration=motion.duration
        )
    )
    if motion.scale != 1:
        say(_("Scaled by {scale:.4g}").format(scale=motion.scale))
    say(
        _("PGA {pga:.4g} m/s2 ({gal:.1f} gal, {g:.3f} g), PGV {pgv:.1f} cm/s").format(
            pga=motion.pga, gal=motion.pga * 100, g=motion.pga / GRAVITY, pgv=motion.pgv * 100
        )
    )


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Print rows as an indented table, with each column aligned to the right."""
    say("\n".join(f"  {line}" for line in aligned_lines(rows, 0)))


def _print_spectrum(spectrum: Spectrum) -> None:
    say()
    say(_("Response spectrum, {damping:g} % damping:").format(damping=spectrum.damping * 100))
    columns = spectrum.periods, spectrum.displacement, spectrum.velocity, spectrum.acceleration
    rows = [
        [f"{period:.1f}", f"{sd:.1f}", f"{100 * psv:.1f}", f"{psa:.2f}"]
        for period, sd, psv, psa in zip(*columns, strict=True)
        if period in _SHOWN_PERIODS
    ]
    print_table([[_("Period [s]"), "Sd [mm]", "pSv [cm/s]", "pSa [m/s2]"], *rows])
