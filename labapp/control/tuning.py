"""The delays, tolerances and thresholds of motion and guards, for one rig and specimen."""

from dataclasses import dataclass

from labapp.domain.rig import Rig, noise_band
from labapp.domain.specimen import Specimen

SLIP = 1.3  # mm that a sound joint may slip at once, with a margin
_ASSUMED_STIFFNESS = 300.0  # kN/mm; too high only makes an approach to a force slower


@dataclass(frozen=True)
class Tuning:
    """The delays, tolerances and thresholds for one rig and specimen.

    In mm of the control channel, kN of the force channel, and s.

    ``delay`` runs from a command to the reading that shows it. ``stiffness`` is the specimen's
    elastic one, and ``known`` says whether the specimen gave it. Under ``quiet_force`` the
    specimen counts as unloaded. Noise keeps the control channel within ``gauge_band``. The
    servo's dither, declared as the stroke's noise, changes the force by up to ``force_ripple``.

    In step-wise loading the specimen moves up to ``step`` between two readings; else that is 0.
    """

    delay: float
    tolerance: float
    creep: float
    stiffness: float
    known: bool
    quiet_force: float
    force_noise: float
    force_poll: float
    sway_factor: float
    gauge_band: float
    force_ripple: float
    step: float = 0.0

    @property
    def hidden_slip(self) -> float:
        """How far a joint may slip within one step, while the gauges seem only to stand."""
        return min(self.step, SLIP) + 0.1 if self.step else 0.0


def tune(rig: Rig, specimen: Specimen | None) -> Tuning:
    """The tuning for this specimen on this rig."""
    steering = [*rig.measured(rig.control), *rig.measured(rig.force)]
    devices = [rig.device(channel.device) for channel in steering]
    lag = max((jack.lag for jack in rig.actuators), default=0.0)
    delay = max(device.poll + device.latency for device in devices) + lag + rig.period
    resolution = max(gauge.resolution for gauge in rig.measured(rig.control))
    factor = specimen.deformation_per_sway if specimen and rig.steers_by_sway else 1.0
    stiffness = specimen.stiffness if specimen else None
    cells = [(rig.channel(name), abs(weight)) for name, weight in rig.weights(rig.force).items()]
    noise = sum(weight * (cell.noise + cell.resolution / 3) for cell, weight in cells)
    elastic = stiffness * factor if stiffness else _ASSUMED_STIFFNESS
    dither = noise_band(rig, rig.stroke) / 2 if rig.stroke else 0.0
    tolerance = max(resolution, 0.01) if rig.stepwise else max(resolution / 2, 0.002)
    return Tuning(
        delay=delay,
        tolerance=0.05 if rig.manual else tolerance,
        creep=max(resolution, 0.01) / delay,
        stiffness=elastic,
        known=stiffness is not None,
        quiet_force=rig.quiet_force or max(_usual_quiet_force(rig, specimen), 10 * noise),
        force_noise=noise,
        force_poll=max(rig.device(cell.device).poll for cell, _ in cells),
        sway_factor=factor,
        gauge_band=noise_band(rig, rig.control),
        force_ripple=elastic * rig.lever * dither,
        step=rig.stepwise.step * rig.lever if rig.stepwise else 0.0,
    )


def noise_gate(rig: Rig) -> float:
    """How far the deformation must come back for a reversal to count, in mm."""
    gauges = rig.measured(rig.deformation)
    return rig.gate or max(max(5 * gauge.resolution, 10 * gauge.noise, 0.005) for gauge in gauges)


def _usual_quiet_force(rig: Rig, specimen: Specimen | None) -> float:
    if specimen and specimen.yield_force:
        return 0.035 * specimen.yield_force
    limit = rig.limits.get("force")
    return 0.01 * max(limit.high, -limit.low) if limit else 1.0
