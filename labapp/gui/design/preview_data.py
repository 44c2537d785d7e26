"""Computes everything that a preview shows. It runs in a background thread."""

from dataclasses import dataclass, field

from labapp.api.design.preview import DraftCheck, DraftText, DraftType, check_draft
from labapp.gui.plots.traces.thinning import Rows, thinned, thinned_loops
from labapp.gui.widgets.jobs import ReportProgress
from labapp.planning.design_checks.checks import DesignCheck, design_checks
from labapp.report.plan_summary import KeyValue, key_values

_SAMPLE_DUCTILITIES = (1, 2, 4, 6, 8, 10)


@dataclass(frozen=True, eq=False)
class PreviewData:
    """The result of checking a text, with the figures and points that its preview draws.

    ``history`` is (minutes, mm). A specimen's ``loops`` are those of a sample history.
    """

    checked: DraftCheck
    figures: dict[str, KeyValue] = field(default_factory=dict)
    history: Rows | None = None
    loops: Rows | None = None
    checks: tuple[DesignCheck, ...] = ()


def compute_preview(
    kind: DraftType, snapshot: DraftText, rig: str | None, report: ReportProgress
) -> PreviewData:
    """Check a text, and compute all that the window will draw of it."""
    checked = check_draft(kind, snapshot, rig, report)
    found, specimen = checked.preview, checked.specimen
    checks = tuple(design_checks(specimen)) if specimen else ()
    if found is not None:
        report(0.9)
        time, position = found.history()
        loops = found.loops()
        found.steps  # noqa: B018 - a preview works each figure out when first asked
        loop_points = None if loops is None else thinned_loops(*loops)
        history = thinned(time / 60, position)
        return PreviewData(checked, key_values(found), history, loop_points, checks)
    if specimen is None or not (specimen.stiffness and specimen.yield_deformation):
        return PreviewData(checked, checks=checks)
    from labapp.mechanics.specimen.models import predict

    size = specimen.yield_deformation
    tips = [side * level * size for level in _SAMPLE_DUCTILITIES for side in (1, -1)]
    return PreviewData(checked, loops=thinned_loops(*predict(specimen, tips)), checks=checks)
