"""The editor of one file: a list of its parts, a form, the YAML text and a preview."""

from bisect import bisect_right
from collections.abc import Iterable
from functools import partial
from itertools import accumulate

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from labapp.domain.input_errors import InputError, InputProblem
from labapp.files.bundled import locate
from labapp.files.protocol.keys import SPECIMEN_NAME
from labapp.files.saving import text_for_embedding
from labapp.files.yaml.edit import put
from labapp.files.yaml.spans import quoted
from labapp.files.yaml.tree import with_ascii_punctuation
from labapp.gui.design.draft import Draft
from labapp.gui.design.form import Form
from labapp.gui.design.outline import Outline
from labapp.gui.design.panes import Pane, ProgressLine
from labapp.gui.design.parts import Part
from labapp.gui.design.preview_data import PreviewData, compute_preview
from labapp.gui.design.text_view import TextView
from labapp.gui.widgets.basic import button, card, column, panel, row, scrolling, splitter
from labapp.gui.widgets.error_display import ErrorDisplay
from labapp.gui.widgets.jobs import Job, timer
from labapp.gui.widgets.theme import MARKS, Tone
from labapp.wording import _

TYPING_DELAY = 60  # ms: a burst of keys is checked once
_MOST_PROBLEMS = 200


class Editor(QWidget):
    """Keeps the list, form, text and preview of one draft in step.

    ``preview_data`` belongs to the present text, and is None while it is being computed.
    ``check_changed`` is sent whenever it changes.
    """

    check_changed = Signal()

    def __init__(self, draft: Draft, pane: Pane) -> None:
        super().__init__()
        self.draft, self.pane = draft, pane
        self.rig: str | None = None
        self.preview_data: PreviewData | None = None
        self.outline, self.form, self.text = Outline(draft), Form(draft), TextView(draft.document)
        self.problems, self.warnings = ErrorDisplay(6), ErrorDisplay(4)
        self._lines: list[range] = []
        self._job = Job(self)
        self.progress = ProgressLine(self.check_draft, self._job, pane.job)
        self._delay = timer(self, TYPING_DELAY, self.check_draft, once=True)
        self._embed = button(_("Edit a copy in this protocol"), "embed", self._embed_specimen)
        self._name = button(_("Choose another specimen"), "name-specimen", self._name_specimen)
        self._scroll = scrolling(column(self.form, row(self._embed, self._name, None), None))
        self._lay_out()
        draft.changed.connect(self._text_changed)
        draft.opened_or_saved.connect(self.check_draft)
        draft.refused.connect(self.problems.show_error)
        self.outline.chosen.connect(self._part_chosen)
        self.text.cursorPositionChanged.connect(self._cursor_moved)
        self.progress.slow.connect(self._slow)
        self.progress.cancelled.connect(self._cancelled)

    @property
    def valid(self) -> bool:
        """Whether the present text has been checked, and has no problem."""
        return self.preview_data is not None and not self.preview_data.checked.problems

    def check_draft(self) -> None:
        """Start checking the text and the files that it names. Cancel any earlier check."""
        self._invalidate()
        work = partial(compute_preview, self.draft.kind, self.draft.snapshot, self.rig)
        self._job.start(work, self._show_preview)

    def _lay_out(self) -> None:
        line = self.fontMetrics().height()
        parts, form = card(column(self.outline, edge=6)), card(column(self._scroll, edge=4))
        height = line * (15 if self.draft.kind == "protocol" else 9)
        left = splitter((parts, height), (form, line * 24), gap=6, stacked=True)
        left.setStretchFactor(1, 1)
        left.setMinimumWidth(line * 19)
        text = card(column(self.text, edge=5))
        middle = panel(column((text, 1), self.problems, self.warnings, gap=6))
        right = panel(column((self.pane, 1), self.progress, gap=4))
        across = splitter((left, 2600), (middle, 3400), (right, 4000), gap=6)
        for index, share in enumerate((26, 34, 40)):
            across.setStretchFactor(index, share)
        self.setLayout(column(across))

    def _invalidate(self) -> None:
        self._delay.stop()
        self._job.cancel()
        self.pane.job.cancel()
        self.preview_data = None
        self.progress.words.setText(_("Checking…"))
        self.check_changed.emit()

    def _text_changed(self) -> None:
        self._invalidate()
        self._delay.start()
        self.outline.follow()
        self._measure_parts()
        if self.text.hasFocus():
            self._cursor_moved()
        self._show_part(scroll=False)

    def _measure_parts(self) -> None:
        """Find the lines of each part. The part for the whole file gets none."""
        root, lines = self.draft.root, with_ascii_punctuation(self.draft.text).split("\n")
        starts = [0, *accumulate(len(line) + 1 for line in lines)]
        self._lines = []
        for part in self.outline.parts if root else ():
            route = ("specimen",) if _names_specimen(part) else part.route
            span = root.at(*route) if root and route else None
            if root and span:
                start = root.keys[root.names.index("specimen")].start if len(route) == 1 else None
                first = bisect_right(starts, span.start if start is None else start)
                self._lines.append(range(first, bisect_right(starts, span.end) + 1))
            else:
                self._lines.append(range(0))

    def _part_at(self, line: int | None) -> int:
        """The innermost part on a line."""
        return max((at for at, lines in enumerate(self._lines) if line in lines), default=0)

    def _cursor_moved(self) -> None:
        index = self._part_at(self.text.line)
        if self.text.hasFocus() and self._lines and index != self.outline.list.currentRow():
            self.outline.point_at(index)
            self._show_part(scroll=False)

    def _part_chosen(self) -> None:
        self._show_part(scroll=True)
        self._scroll.verticalScrollBar().setValue(0)

    def _show_part(self, scroll: bool) -> None:
        part, index = self.outline.part, self.outline.list.currentRow()
        self._scroll.setEnabled(self.draft.root is not None)
        self.text.show_lines(
            self._lines[index] if 0 <= index < len(self._lines) else range(0), scroll
        )
        if part is not None:
            self.form.show_part(part)
            self._embed.setVisible(_names_specimen(part))
            self._name.setVisible(part.route == ("specimen",))

    def _embed_specimen(self) -> None:
        name = self.draft.root.word("specimen") if self.draft.root else ""
        try:
            copy = (
                text_for_embedding(locate("specimen", name, self.draft.snapshot.folder))
                if name
                else ""
            )
        except InputError as error:
            self.problems.show_error(error)
            return
        blank = f"name: {quoted(_('My specimen'))}\nkind: brace"
        self.draft.edit(lambda text: put(text, ("specimen",), copy or blank, ("rate", "steps")))

    def _name_specimen(self) -> None:
        self.draft.edit(lambda text: put(text, ("specimen",), "usami-2010", keep=False))

    def _slow(self) -> None:
        if self._job.busy:
            self.pane.overlay.say(_("Computing…"))

    def _cancelled(self) -> None:
        self.progress.words.setText(_("Cancelled"))
        if self.preview_data is None:
            self.pane.overlay.say(_("The preview was cancelled. Press Compute, or edit on."))

    def _show_preview(self, found: PreviewData) -> None:
        self.preview_data, checked = found, found.checked
        problems, warnings = checked.problems[:_MOST_PROBLEMS], checked.warnings[:_MOST_PROBLEMS]
        self.problems.show_lines(map(self._worded, problems), "alarm")
        self.warnings.show_lines(map(self._worded, warnings))
        alarms = self._marks(problems, "alarm")
        self.text.show_marks(self._marks(warnings, "warning") | alarms)
        self.outline.mark_invalid({self._part_at(line) for line in alarms})
        readable = checked.preview or checked.specimen or checked.structure
        if readable:
            self.pane.show_preview(found)
        self.pane.overlay.say("" if readable else _("Correct the problems to see the preview."))
        count = _("Problems: {count}").format(count=len(checked.problems))
        valid = f"{MARKS['good']} {_('No problems')}"
        if any(check.passed is False for check in found.checks):
            valid = f"{MARKS['warning']} {_('A design check fails')}"
        self.progress.words.setText(f"{MARKS['alarm']} {count}" if problems else valid)
        self.check_changed.emit()

    def _marks(self, problems: Iterable[InputProblem], tone: Tone) -> dict[int, tuple[Tone, str]]:
        return {at: (tone, str(one.message)) for one in problems if (at := self._line(one))}

    def _line(self, problem: InputProblem) -> int | None:
        here = problem.place is not None and problem.place.file == self.draft.snapshot.file
        return problem.place.line if problem.place and here else None

    def _worded(self, problem: InputProblem) -> str:
        line = self._line(problem)
        return (
            _("Line {line}: {text}").format(line=line, text=problem.message)
            if line
            else str(problem)
        )


def _names_specimen(part: Part) -> bool:
    return part.keys == (SPECIMEN_NAME,)
