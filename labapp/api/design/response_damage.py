"""The fatigue damage in a frame's dampers, and the warnings that belong with its η and Eη."""

from labapp.analysis.damage import miner_factor, miner_history
from labapp.domain.earthquake.response import Response
from labapp.domain.earthquake.structure import Dampers, ShearFrame, Structure
from labapp.planning.design_checks.pier_warnings import model_warnings
from labapp.wording import Message, of_file


def miner_sums(structure: Structure, response: Response) -> tuple[float | None, ...]:
    """Return each storey's Miner sum. It needs dampers whose specimen has a fatigue curve."""
    if not isinstance(structure, ShearFrame):
        return ()
    return tuple(
        _miner(storey.dampers, member.turning_points.tolist())
        for storey, member in zip(structure.storeys, response.members, strict=True)
    )


def damage_warnings(structure: Structure, miner: tuple[float | None, ...]) -> list[Message]:
    """Return the warnings that belong with one response's damage."""
    return [*broken_dampers(miner), *cautions(structure)]


def broken_dampers(miner: tuple[float | None, ...]) -> list[Message]:
    """Return a warning if any storey's Miner sum has reached 1."""
    storeys = [number for number, found in enumerate(miner, 1) if found and found >= 1]
    return [Message("dampers-broken", storeys=storeys)] if storeys else []


def cautions(structure: Structure) -> list[Message]:
    """Return what a reader of this structure's η and Eη must know, whatever the motion."""
    if not isinstance(structure, ShearFrame):
        return []
    found = []
    lumped = [
        number
        for number, storey in enumerate(structure.storeys, 1)
        if (one := storey.dampers) and not (one.support or one.specimen or one.angle)
    ]
    if lumped:
        found.append(Message("dampers-without-support", storeys=lumped))
    specimens = [s.dampers.specimen for s in structure.storeys if s.dampers and s.dampers.specimen]
    for specimen in {specimen.text: specimen for specimen in specimens}.values():
        found += [
            Message("dampers-of-specimen", name=specimen.name, warning=warning)
            for warning in model_warnings(specimen)
        ]
    if structure.caution:
        found.append(Message("structure-caution", text=of_file(structure.caution)))
    return found


def _miner(dampers: Dampers | None, turning_points: list[float]) -> float | None:
    specimen = dampers.specimen if dampers else None
    if miner_factor(specimen) is None:
        return None
    return float(miner_history(turning_points, specimen)[-1])
