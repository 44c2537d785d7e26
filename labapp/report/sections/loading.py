"""The report's section on the loading: as planned, as changed during the test, and as achieved."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
from matplotlib.figure import Figure

from labapp.domain.plan import Dwell, Hybrid, Item, Pause, Plan, Repeat, Target
from labapp.report.analysed_test import AnalysedTest
from labapp.report.documents.content import Block, NameValueTable, Picture, PictureRow, Table, Text
from labapp.report.figures import chart
from labapp.report.figures.scales import scales
from labapp.report.figures.thinning import thin_history
from labapp.report.fonts import figure_style
from labapp.report.numbers import as_given, clock, decimals_for, fixed, significant, span, titled
from labapp.report.protocol_basis import basis_rows, stored_specimen
from labapp.report.sections.observations import event_table
from labapp.wording import _

_MOST_LEVELS = 24  # in one step; a step with more is irregular, and is summed up in one row
_MOST_GROUPS = 40
_SAME_TIP = 0.02  # of a cycle's range
_SIZE = (174.0, 58.0)


def loading_blocks(test: AnalysedTest) -> Iterator[Block]:
    """The blocks of the section "Loading". A test that labapp did not run has no planned part."""
    header, changed = test.dataset.header, test.dataset.changed_plan
    plan = header.plan if header else None
    if header is not None and plan is not None:
        yield Text(_("As planned"), "subheading")
        if basis := basis_rows(header.protocol_text, stored_specimen(header.specimen_text)):
            yield NameValueTable(basis)
        yield _plan_table(plan, _("The loading as planned"))
        yield Text(_load_drop_rule(plan), "note")
    run: list[Block] = []
    if changes := test.events("plan-changed"):
        run.append(event_table(test, changes, _("Changes during the test")))
    if limits := test.events("limit-changed"):
        run.append(event_table(test, limits, _("Limits changed during the test")))
    if changed is not None:
        run.append(_plan_table(changed, _("The plan after the last change")))
    run += _achieved(test)
    if plan is not None and test.result.half_cycles:
        run += _against_plan(test, plan, changed)
    if run:
        yield from (Text(_("As run"), "subheading"), *run)


def _load_drop_rule(plan: Plan) -> str:
    return {
        "hold": _("At a load drop of {percent:g} %, the rig was to hold."),
        "unload": _("At a load drop of {percent:g} %, the rig was to unload."),
        "continue": _("At a load drop of {percent:g} %, the test was to go on."),
    }[plan.then].format(percent=100 * plan.load_drop)


def _plan_table(plan: Plan, caption: str) -> Table:
    rows = []
    for step, items in groupby(plan.items, lambda item: item.step):
        rows += [(str(step + 1), *row) for row in _step_rows(list(items))]
    head = (_("Step"), _("Cycles"), _("Targets"), titled(_("Greatest rate"), "mm/s"))
    return Table(head, rows, (9, 31, 40, 20), (3,), caption)


def _step_rows(items: Sequence[Item]) -> Iterator[tuple[str, str, str]]:
    start = next((n for n, item in enumerate(items) if isinstance(item, Repeat)), len(items))
    yield from _target_rows([item for item in items[:start] if isinstance(item, Target)])
    for hybrid in (item for item in items if isinstance(item, Hybrid)):
        yield "", _("Hybrid step: found during the test"), as_given(hybrid.rate)
    yield from _pause_and_dwell_rows(items[:start])
    if start < len(items) and isinstance(repeat := items[start], Repeat):
        end = start + 1 + repeat.length
        body = [item for item in items[start + 1 : end] if isinstance(item, Target)]
        yield _repeat_text(repeat), _targets(body), _rates(body)
        yield from _pause_and_dwell_rows(items[start + 1 : end])
        yield from _step_rows(items[end:])


def _target_rows(targets: Sequence[Target]) -> Iterator[tuple[str, str, str]]:
    pairs = [tuple(targets[start : start + 2]) for start in range(0, len(targets), 2)]
    levels = [(pair, len(list(same)) * len(pair) / 2) for pair, same in groupby(pairs)]
    if len(levels) > _MOST_LEVELS:
        levels = [(tuple(targets), len(targets) / 2)]
    yield from ((as_given(count), _targets(level), _rates(level)) for level, count in levels)


def _pause_and_dwell_rows(items: Sequence[Item]) -> Iterator[tuple[str, str, str]]:
    waits = [
        _("Pause: {text}").format(text=item.message)
        if isinstance(item, Pause)
        else _("Wait for {time}").format(time=clock(item.seconds))
        for item in items
        if isinstance(item, Pause | Dwell)
    ]
    for text in dict.fromkeys(waits):
        yield "", text if (count := waits.count(text)) == 1 else f"{text} (×\xa0{count})", ""


def _repeat_text(repeat: Repeat) -> str:
    if repeat.until == "failure":
        return _("Until failure ({count} expected)").format(count=repeat.expected)
    text = _("Until the inelastic sum is {total:g} δy ({count} expected)")
    return text.format(total=repeat.total, count=repeat.expected)


def _targets(targets: Sequence[Target]) -> str:
    def with_unit(target: Target) -> str:
        return as_given(target.value, "kN" if target.by_force else "mm")

    if len(targets) <= 4:
        return ", ".join(map(with_unit, targets))
    low, *_between, high = sorted(targets, key=lambda target: target.value)
    text = _("{count} targets from {low} to {high}")
    return text.format(count=len(targets), low=with_unit(low), high=with_unit(high))


def _rates(targets: Sequence[Target]) -> str:
    rates = [target.rate for target in targets]
    return span(as_given(min(rates)), as_given(max(rates))) if rates else ""


def _achieved(test: AnalysedTest) -> Iterator[Block]:
    """The table of achieved tips, with one row for each group of cycles of the same amplitude."""
    highs, lows = (test.result.columns[key] for key in ("deformation_max", "deformation_min"))
    starts = [0]
    for n in range(1, len(highs)):
        first = starts[-1]
        near = max(_SAME_TIP * (highs[first] - lows[first]) / 2, test.result.gate / 2)
        if max(abs(highs[n] - highs[first]), abs(lows[n] - lows[first])) > near:
            starts.append(n)
    if not len(highs) or len(starts) > _MOST_GROUPS:
        return
    decimals = decimals_for([highs.max(), lows.min()])
    rows = [
        (
            span(str(first + 1), str(end)),
            str(end - first),
            *(
                span(*(fixed(v, decimals) for v in sorted([t.min(), t.max()], key=abs)))
                for t in (highs[first:end], lows[first:end])
            ),
        )
        for first, end in zip(starts, [*starts[1:], len(highs)], strict=True)
    ]
    tips = (titled(name, test.length_unit) for name in (_("Upper tips"), _("Lower tips")))
    head = (_("Cycles"), _("Count"), *tips)
    yield Table(head, rows, (2, 1, 3, 3), (1, 2, 3), _("The loading as run"))


def _against_plan(test: AnalysedTest, plan: Plan, changed: Plan | None) -> Iterator[Block]:
    if (miss := (test.dataset.verdict or {}).get("tip_error")) is not None:
        yield Text(_("The greatest miss of a target was {miss} mm.").format(miss=fixed(miss, 3)))
    if plan.control_per_deformation != 1:
        text = _(
            "The targets are those of the control channel. The figure divides them by {factor}, "
            "from the specimen's geometry, to compare them with the deformation."
        )
        yield Text(text.format(factor=significant(plan.control_per_deformation)), "note")
    if any(isinstance(item, Hybrid) for item in plan.items):
        return  # its section compares the response with the rehearsal
    caption = _("The tips planned and achieved")
    yield PictureRow([Picture(_tips_figure(test, plan, changed), caption)])


def _planned_tips(plan: Plan) -> list[float]:
    """The plan's turning points in mm. A target in force has no planned deformation, so is NaN."""
    tips = [0.0]
    for item in plan.unrolled():
        if isinstance(item, Target):
            tip = np.nan if item.by_force else item.value / plan.control_per_deformation
            if len(tips) > 1 and (tip - tips[-1]) * (tips[-1] - tips[-2]) >= 0:
                tips.pop()
            tips.append(tip)
    return tips


def _tips_figure(test: AnalysedTest, plan: Plan, changed: Plan | None) -> Figure:
    with figure_style():
        drawing, (plot,) = chart.new_figure(_SIZE)
        plans = [(plan, _("Planned"), "--" if changed else "-", chart.GREY)]
        plans += [(changed, _("As changed"), "-", chart.COLOURS[1])] if changed else []
        for shown, label, dashes, colour in plans:
            tips = np.array(_planned_tips(shown))
            points = thin_history(np.arange(len(tips)), tips)
            plot.plot(*points, dashes, color=colour, linewidth=0.6, label=label)
        tips = test.tips()
        points = thin_history(np.arange(len(tips)) + 1, tips, buckets=150)
        size = 3.0 if len(tips) < 150 else 1.5
        plot.plot(*points, "o", color=chart.COLOURS[0], ms=size, mew=0, label=_("Achieved"))
        chart.set_axis_titles(
            plot, _("Half cycle"), scales(test.dataset, "force-deformation")[0].title
        )
        chart.use_integer_ticks(plot)
        return chart.finish(drawing)
