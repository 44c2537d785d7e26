"""Protocol files."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Literal

from labapp.domain.faults import Fault, InputError
from labapp.domain.protocol import Manner, Programme
from labapp.domain.quantities import RATIO, normalised
from labapp.domain.response import Progress
from labapp.domain.specimen import Specimen
from labapp.files.history_values import written_criteria
from labapp.files.limit_values import read_limits
from labapp.files.protocol_steps import MANNER_KEYS, StepReader, read_manner
from labapp.files.specimen_file import load_specimen, read_specimen
from labapp.files.yaml_append import with_key
from labapp.files.yaml_values import Document, Section, Value
from labapp.planning.capacity import deformation_faults
from labapp.planning.expansion import write_course
from labapp.planning.standards import K3_BETA_LIMITS
from labapp.wording import Message

SpecimenChoice = Specimen | str | os.PathLike[str] | None
Then = Literal["hold", "unload", "continue"]
End = Literal["zero-force", "zero-deformation"]

KEYS = (
    *("name", "source", "specimen", "first", "steps", "stop", "end", "limits", "test"),
    *MANNER_KEYS,
)
_THEN: tuple[Then, ...] = ("hold", "unload", "continue")
_ENDS: tuple[End, ...] = ("zero-force", "zero-deformation")


def read_programme(
    document: Document, chosen: SpecimenChoice = None, progress: Progress | None = None
) -> Programme:
    """The programme in a document. A ``chosen`` specimen replaces its own."""
    keys = document.root.top_section("protocol", KEYS, required=["steps"])
    before = len(document.faults)
    specimen = _specimen(keys["specimen"], chosen)
    specimen_faulty = len(document.faults) > before
    reader = StepReader(specimen, specimen_faulty, progress)
    manner = read_manner(keys, Manner())
    load_drop, then = _stop(keys["stop"])
    programme = Programme(
        name=keys["name"].text() or Path(document.file).stem,
        steps=reader.steps(keys["steps"], manner),
        specimen=specimen,
        source=keys["source"].text() or "",
        manner=manner,
        first=-1 if keys["first"].choice(["positive", "negative"]) == "negative" else 1,
        load_drop=load_drop,
        then=then,
        end=keys["end"].choice(_ENDS) or Programme.end,
        limits=read_limits(keys["limits"], reader.millimetres),
        test=_test(keys["test"]),
        file=document.file,
        text=document.text,
    )
    if document.faults and not specimen_faulty:
        # The sound steps are tried too, so that one reading shows all there is to mend.
        course, faults = write_course(programme)
        document.faults += [*faults, *deformation_faults(programme, course.legs)]
    document.finish()
    return _with_k3(_with_rate(programme), keys)


def _specimen(value: Value, chosen: SpecimenChoice) -> Specimen | None:
    if chosen is None:
        return read_specimen(value)
    try:
        return chosen if isinstance(chosen, Specimen) else load_specimen(chosen)
    except InputError as error:
        value.document.faults += error.faults
    return None


def _stop(value: Value) -> tuple[float, Then]:
    keys = value.section(["load_drop", "then"])
    drop, then = keys["load_drop"], keys["then"].choice(_THEN)
    if normalised(drop.text() or "").lower() == "off":
        if then not in (None, "continue"):
            keys["then"].refuse(Message("stop-off-then", then=then))
        return Programme.load_drop, "continue"
    fraction = drop.quantity(RATIO, positive=True)
    if fraction is not None and fraction >= 1:
        drop.refuse(Message("stop-drop-range", text=drop.text()))
    return fraction or Programme.load_drop, then or Programme.then


def _test(value: Value) -> dict[str, str]:
    """Free text. A field that is left blank, to be filled in on the day, is no fault."""
    fields = value.entries().items()
    return {key: field.text() or "" for key, field in fields if field.node and field.node.value}


def _with_rate(programme: Programme) -> Programme:
    """Without a rate of its own, a protocol unloads at that of its slowest step."""
    if programme.manner.rate_place is not None:
        return programme
    moving = [s for s in programme.all_steps() if s.kind not in ("repeat", "pause", "hold")]
    assumed = [step for step in moving if step.manner.rate_place is None]
    if assumed:
        notice = Fault(Message("plan-rate-assumed", rate=Manner.rate), assumed[0].place)
        return replace(programme, notices=(*programme.notices, notice))
    slowest = min((s.manner for s in moving), key=lambda m: m.rate, default=programme.manner)
    manner = replace(programme.manner, rate=slowest.rate, rate_place=slowest.rate_place)
    return replace(programme, manner=manner)


def _with_k3(programme: Programme, keys: Section) -> Programme:
    """A K3 test ends at zero deformation, and its edition bounds β.

    That limit, and whether this is a subassemblage, go into the specimen and its text, so that the
    record is judged by them too.
    """
    steps = [step for step in programme.all_steps() if step.kind == "aisc-341-k3"]
    specimen = programme.specimen
    if not steps or specimen is None:
        return programme
    if not keys["end"]:
        programme = replace(programme, end="zero-deformation")
    specimen = _as_subassemblage(specimen, all(step["subassemblage"] for step in steps))
    programme = replace(programme, specimen=specimen)
    step = min(steps, key=lambda step: K3_BETA_LIMITS[step["edition"]])
    edition, limit = step["edition"], K3_BETA_LIMITS[step["edition"]]
    written = f"{limit}  # AISC 341, {edition}"
    text, stated = with_key(specimen.text, "beta_limit", written) if specimen.text else ("", True)
    if not stated or specimen.beta_limit > limit:
        programme = replace(programme, specimen=replace(specimen, beta_limit=limit, text=text))
    if stated and specimen.beta_limit != limit:
        own, used = specimen.beta_limit, min(specimen.beta_limit, limit)
        notice = Message("plan-k3-beta", own=own, edition=edition, limit=limit, used=used)
        programme = replace(programme, notices=(*programme.notices, Fault(notice, step.place)))
    return programme


def _as_subassemblage(specimen: Specimen, subassemblage: bool) -> Specimen:
    if specimen.criteria.subassemblage == subassemblage:
        return specimen
    criteria = replace(specimen.criteria, subassemblage=subassemblage)
    text = specimen.text and with_key(specimen.text, "criteria", written_criteria(criteria))[0]
    return replace(specimen, criteria=criteria, text=text)
