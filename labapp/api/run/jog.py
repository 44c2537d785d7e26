"""Connects to a rig in order to jog it, with no protocol and no specimen."""

from dataclasses import replace
from pathlib import Path

from labapp.api.run.start import RunRequest, prepare
from labapp.domain.input_errors import Place, refusal
from labapp.domain.plan import Plan
from labapp.files.rig.reader import parse_rig
from labapp.station.launch import Launch
from labapp.wording import Message, _

_UNLOADING_RATE = 0.2  # mm/s


def prepare_jog(rig_name: str, out: Path, seed: int | None = None) -> Launch:
    """Check that a rig can be jogged. Its station gets a plan without items, so it cannot start."""
    launch = prepare(RunRequest(out, None, rig=rig_name, seed=seed))
    rig = parse_rig(launch.rig_text, launch.rig_file)
    if not rig.actuators or rig.manual:
        raise refusal(Message("jog-needs-actuator"), Place(rig.file))
    plan = Plan(_("Jog"), (), min(_UNLOADING_RATE, rig.max_rate), then="continue")
    return replace(launch, plan=plan)
