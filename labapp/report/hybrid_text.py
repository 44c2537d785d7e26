"""Words a hybrid step's figures, so that the terminal, the window and the documents agree."""

from collections.abc import Iterator, Sequence

from labapp.domain.earthquake.hybrid import Serving, Shaking
from labapp.domain.plan import Hybrid
from labapp.planning.hybrid.summary import HybridSummary
from labapp.report.numbers import as_given, fixed, significant
from labapp.wording import _, of_file

Row = tuple[str, str]


def step_titles(items: Sequence[Hybrid]) -> list[str]:
    """A title for each of these hybrid steps. The passes of one step are numbered."""
    steps, titles = [item.step for item in items], []
    for index, step in enumerate(steps):
        title = _("Hybrid step {number}, pass {count}")
        title = title if steps.count(step) > 1 else _("Hybrid step {number}")
        titles.append(title.format(number=step + 1, count=steps[: index + 1].count(step)))
    return titles


def leader_rows(leader: Shaking | Serving) -> Iterator[Row]:
    """What computes the structure, and in which time steps."""
    if isinstance(leader, Serving):
        yield _("Structure"), _("In OpenSees, through port {port}").format(port=leader.port)
        return
    if leader.structure_name:
        yield _("Structure"), of_file(leader.structure_name)
    if len(leader.storeys) > 1:
        yield _("Storey of the specimen"), str(leader.storey + 1)
    steps = _("{count} of {length}").format(
        count=leader.steps, length=as_given(leader.time_step, "s")
    )
    yield _("Time steps"), steps


def rehearsal_rows(summary: HybridSummary) -> Iterator[Row]:
    """What the rehearsal gives, and then the step itself."""
    rehearsal = summary.item.rehearsal
    yield from filter(None, [margin_row(summary)])
    if summary.peak is not None:
        yield _("Expected peak deformation"), significant(summary.peak, "mm")
        own = isinstance(summary.item.leader, Shaking)
        title = _("Expected peak force") if own else _("Peak force of the spring in OpenSees")
        yield title, significant(rehearsal.force, "kN")
    if rehearsal.drifts:
        drifts = ", ".join(fixed(drift, 1) for drift in rehearsal.drifts)
        yield _("Expected peak drift of each storey"), f"{drifts}\xa0mm"
    yield from leader_rows(summary.item.leader)


def margin_row(summary: HybridSummary) -> Row | None:
    """By how much the response may exceed the rehearsal; None without a rehearsal or a limit."""
    if summary.margin is None:
        return None
    return _("Margin of the rehearsal to the limits"), f"{fixed(100 * summary.margin, 0)}\xa0%"
