import threading

import pytest
import yaml
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QDesktopServices, QTextCursor
from PySide6.QtWidgets import QFileDialog, QLabel

from labapp.api.design import preview
from labapp.api.design.protocols import load_protocol
from labapp.files.bundled import bundled
from labapp.files.structure import STRUCTURE_KIND
from labapp.files.yaml.spans import spans
from labapp.gui.design import preview_data
from labapp.gui.design.parts import field_text, new_step, parts_of, with_field_text
from labapp.gui.shell.main_window import MainWindow
from labapp.gui.widgets import jobs
from labapp.planning.steps.general_kinds import STEPS

CONTROL = Qt.KeyboardModifier.ControlModifier
TEXT = """\
# 𠮷田's test
name: 1.10
specimen: usami-2010
rate: 1 mm/s  # slow
steps:
  - cycles: {amplitude: 10 mm, count: 2}  # first
  - pause: Check the bolts
"""
BRACE = (
    "specimen: {name: B, kind: brace, length: 1000 mm, yield_force: 200 kN,\n"
    "  yield_deformation: 2 mm, design_deformation: 8 mm, storey_height: 1 m, angle: 45 deg}\n"
)


class Designer:
    def __init__(self, operator, folder):
        self.operator, self.qtbot, self.folder = operator, operator.qtbot, folder
        self.wait, self.click = operator.wait, operator.click
        self.page = operator.window.show_workspace("design")
        self.editor = self.page.protocol

    @property
    def text(self):
        return self.page.editor.text.toPlainText()

    def open(self, text=TEXT):
        path = self.folder / "p.yaml"
        path.write_text(text, encoding="utf-8")
        self.page.open_file(str(path))
        return path

    def choose(self, row):
        parts = self.page.editor.outline.list
        where = parts.visualItemRect(parts.item(row)).center()
        self.qtbot.mouseClick(parts.viewport(), Qt.MouseButton.LeftButton, pos=where)

    def entry(self, name):
        return (self.page.editor or self.page.earthquake).form.fields[name].entry

    def fill(self, name, text):
        entry = self.entry(name)
        entry.setFocus()
        self.qtbot.keyClick(entry, Qt.Key.Key_A, CONTROL)
        self.qtbot.keyClick(entry, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(entry, text)

    def type_at_end(self, text):
        view = self.page.editor.text
        view.setFocus()
        view.moveCursor(QTextCursor.MoveOperation.End)
        self.qtbot.keyClicks(view, text)

    def add(self, kind):
        self.page.findChild(QAction, f"add-{kind}").trigger()

    def name_file(self, path):
        (dialog,) = (
            one for one in self.operator.window.findChildren(QFileDialog) if one.isVisible()
        )
        dialog.close()
        dialog.fileSelected.emit(str(path))

    def settled(self):
        self.qtbot.waitUntil(lambda: self.page.editor.preview_data is not None, timeout=120_000)
        return self.page.editor.preview_data.checked

    def outcome(self):
        self.qtbot.waitUntil(lambda: self.page.earthquake.outcome is not None, timeout=120_000)
        return self.page.earthquake.outcome


@pytest.fixture
def designer(operator, tmp_path):
    found = Designer(operator, tmp_path)
    yield found
    for editor in found.page.editors.values():
        editor.draft.saved_text = editor.draft.text
    found.page.on_close()
    operator.qtbot.waitUntil(lambda: not jobs.any_running(), timeout=120_000)


def test_a_form_changes_only_its_value_and_the_preview_follows(designer):
    path = designer.open()
    designer.choose(2)
    designer.fill("amplitude", "2 % strain")
    assert designer.text == TEXT.replace("10 mm", "2 % strain")
    assert designer.settled().preview.targets == pytest.approx([27.6, -27.6] * 2)
    assert designer.editor.pane.history.points[:, 1].max() == pytest.approx(27.6)
    assert designer.editor.pane.readouts["force"].note == "limit 1000 kN"
    designer.click("design-save")
    stamped = designer.text.replace("type: protocol\nformat: 1\n", "", 1)
    assert path.read_text(encoding="utf-8") == designer.text != stamped
    assert stamped == TEXT.replace("10 mm", "2 % strain")


def test_typing_opens_the_steps_form_and_marks_a_fault_at_its_line(designer):
    designer.open()
    designer.type_at_end("  - hold: 30")
    assert designer.entry("time").text() == "30"
    designer.settled()
    assert designer.editor.text.marks[8][0] == "alarm"
    assert "Line 8: “30” has no unit" in designer.editor.problems.text()
    assert designer.editor.pane.overlay.isVisible()
    assert not designer.operator.can("run-this")
    designer.type_at_end(" s")
    assert not designer.settled().problems
    assert not designer.editor.text.marks


def test_forms_rest_while_the_text_is_not_yaml(designer):
    designer.open()
    designer.type_at_end("  - peaks: [1 mm")
    assert not designer.editor.form.isEnabled()
    assert "not valid YAML" in str(designer.settled().problems[0])
    designer.type_at_end("]")
    assert designer.entry("values").isEnabled()


def test_forms_buttons_and_typing_share_one_undo_history(designer):
    designer.open()
    designer.fill("rate", "2 mm/s")
    texts = [TEXT, TEXT.replace("1 mm/s", "2 mm/s")]
    assert designer.text == texts[1]
    designer.choose(2)
    designer.click("down")
    texts.append(designer.text)
    assert texts[2].endswith("bolts\n  - cycles: {amplitude: 10 mm, count: 2}  # first\n")
    designer.type_at_end("#")
    designer.choose(0)
    for earlier in reversed(texts):
        designer.qtbot.keyClick(designer.entry("rate"), Qt.Key.Key_Z, CONTROL)
        assert designer.text == earlier
    assert designer.entry("rate").text() == "1 mm/s"
    designer.click("redo")
    assert designer.text == texts[1]


def test_steps_are_added_inside_a_block_and_removed(designer):
    designer.open()
    designer.add("repeat")
    designer.choose(5)
    designer.add("hold")
    block = yaml.safe_load(designer.text)["steps"][2]["repeat"]["steps"]
    assert [next(iter(step)) for step in block] == ["cycles", "hold", "cycles"]
    designer.choose(4)
    designer.click("remove")
    assert designer.text == TEXT


@pytest.mark.parametrize("kind", STEPS)
def test_each_new_step_is_sound_and_each_field_reads_back(kind, tmp_path):
    step = new_step(STEPS[kind]).replace("\n", "\n    ")
    text = f"{BRACE}steps:\n  - peaks: [1 mm]\n  - {step}\n"
    assert not preview.check_draft("protocol", preview.DraftText(text, "p", tmp_path)).problems
    part = parts_of("protocol", spans(text))[3]
    for key in part.keys:
        text = with_field_text(text, part, key, f"{key.name}: #1")
    assert [field_text(spans(text), part, key) for key in part.keys] == [
        f"{key.name}: #1" for key in part.keys
    ]
    for key in part.keys:
        text = with_field_text(text, part, key, "")
    assert "#" not in text


@pytest.mark.parametrize(
    ("step", "name", "typed", "then"),
    [
        ("pause: Look", "at", "peak", "pause: {message: Look, at: peak}"),
        ("aci-374-1", "to", "2 %", "aci-374-1: {to: 2 %}"),
        ("peaks: [1 mm]", "values", "1 mm、-2 mm", "peaks: [1 mm, -2 mm]"),
        ("peaks: [1 mm]", "rate", "2 mm/s", "peaks: [1 mm]\n    rate: 2 mm/s"),
        ("response: {motion: a}", "motion", "a + b, c", 'response: {motion: [a, "b, c"]}'),
    ],
)
def test_a_step_in_a_short_form_takes_more_keys(step, name, typed, then):
    text = f"steps:\n  - {step}\n"
    part = parts_of("protocol", spans(text))[2]
    key = next(key for key in part.keys if key.name == name)
    assert with_field_text(text, part, key, typed) == f"steps:\n  - {then}\n"


@pytest.mark.parametrize(
    ("kind", "name"),
    [("protocol", "irregular"), ("specimen", "zhang-a-1"), ("specimen", "ge-1")]
    + [("structure", name) for name in bundled("structure")],
)
def test_the_readers_know_every_key_that_a_form_offers(kind, name, tmp_path):
    text = bundled(kind)[name].read_text(encoding="utf-8")
    for part in parts_of(kind, spans(text)):
        for key in part.keys:
            text = with_field_text(text, part, key, field_text(spans(text), part, key) or "1")
    problems = preview.check_draft(kind, preview.DraftText(text, "p", tmp_path)).problems
    assert not {problem.message.code for problem in problems} & {"key-unknown", "key-misspelt"}


def test_the_specimen_form_offers_every_key_that_the_reader_knows(tmp_path):
    def known(text):
        problems = preview.check_draft("specimen", preview.DraftText(text, "s", tmp_path)).problems
        return next(f.message.values["known"] for f in problems if f.message.code == "key-unknown")

    parts = (parts_of("specimen", spans(f"kind: {kind}"))[0] for kind in ("brace", "pier"))
    offered = {key.name for part in parts for key in part.keys}
    heads = {name.split(".")[0] for name in offered}
    assert set(known("zzz: 1")) == heads | {"type", "format", "restrainers"}
    for head in {name.split(".")[0] for name in offered if "." in name}:
        inner = {name.split(".")[1] for name in offered if name.startswith(f"{head}.")}
        kind = "brace" if head == "core" else "pier"
        assert set(known(f"name: S\nkind: {kind}\n{head}: {{zzz: 1}}")) - {"elastic"} == inner


def test_a_new_structure_becomes_a_pier_without_the_example_period(designer):
    text = designer.page.editors["structure"].draft.text
    (part,) = parts_of("structure", spans(text))
    assert "period" in text
    assert "period" not in with_field_text(text, part, STRUCTURE_KIND, "pier")
    own = text.replace("0.5 s", "0.7 s")
    assert "period: 0.7 s" in with_field_text(own, part, STRUCTURE_KIND, "pier")


def test_from_a_specimen_and_a_standard_to_the_run_workspace(designer, tmp_path):
    designer.choose(1)
    designer.click("embed")
    designer.fill("design_deformation", "10 mm")
    designer.add("aisc-341-k3")
    sureness = designer.editor.form.findChild(QLabel, "sureness").text()
    assert "AISC 341 K3.4c" in sureness
    assert "secondary source" in sureness
    levels = [1.91, 1.91, 5, 5, 10, 10, 15, 15, 20, 20]
    assert designer.settled().preview.targets[:20:2] == pytest.approx(levels)
    designer.page.rig.choose("emulated-serial")
    designer.click("run-this")
    designer.name_file(tmp_path / "k3")
    run = designer.operator.set_up()
    assert run.isVisible()
    choice = run.setup.plan_preview.choice
    assert (choice.protocol, choice.rig) == (str(tmp_path / "k3.yaml"), "emulated-serial")
    assert not run.setup.plan_preview.problems


def test_run_this_sets_up_a_bundled_protocol_with_its_own_specimen(designer):
    designer.operator.window.show_workspace("run").setup.specimen.choose("ge-1")
    designer.operator.window.show_workspace("design")
    designer.page.open_file(str(bundled("protocol")["aisc-341-k3"]))
    designer.settled()
    designer.click("run-this")
    choice = designer.operator.set_up().setup.plan_preview.choice
    assert (choice.protocol, choice.specimen) == ("aisc-341-k3", None)


def test_a_specimen_from_its_form_is_saved_and_named_in_the_protocol(designer, tmp_path):
    designer.open()
    designer.page.show_page(designer.page.editors["specimen"])
    designer.operator.pick("kind", "pier")
    sizes = {"flange_width": "152 mm", "web_depth": "133 mm", "thickness": "8.76 mm"}
    for name, size in sizes.items():
        designer.fill(f"section.{name}", size)
    designer.fill("steel.yield_stress", "381 MPa")
    designer.fill("length", "782 mm")
    designer.settled()
    assert designer.page.editor.pane.checks.model().rowCount()
    designer.click("use-specimen")
    designer.name_file(tmp_path / "piers" / "p1.yaml")
    assert designer.text == TEXT.replace("usami-2010", "piers/p1.yaml")
    found = designer.settled().preview
    designer.wait(lambda: not designer.editor.pane.job.busy)
    crack = designer.editor.pane.readouts["miner"]
    assert (crack.title, crack.value) == ("Crack index", f"{found.crack.index[-1]:.2f}")


def test_a_plan_beyond_the_rig_is_drawn_but_cannot_be_run(designer):
    designer.open(f"{BRACE}rate: 1 mm/s\nsteps:\n  - cycles: {{amplitude: 200 mm}}\n")
    designer.settled()
    assert designer.editor.pane.readouts["stroke"].tone == "alarm"
    assert "Line 5" in designer.editor.problems.text()
    assert not designer.operator.can("run-this")


def test_a_bundled_protocol_is_saved_as_a_copy(designer, tmp_path):
    before = bundled("protocol")["irregular"].read_text(encoding="utf-8")
    designer.page.open_file("irregular")
    designer.fill("rate", "2 mm/s")
    designer.click("design-save")
    designer.name_file(tmp_path / "mine.yaml")
    assert (tmp_path / "mine.yaml").read_text(encoding="utf-8") == before.replace(
        "1 mm/s", "2 mm/s"
    )
    assert bundled("protocol")["irregular"].read_text(encoding="utf-8") == before


def test_unsaved_work_is_asked_about_before_new_and_before_closing(designer):
    path, window = designer.open(), designer.operator.window
    designer.fill("name", "Mine")
    designer.click("design-new")
    designer.click("decline")
    assert "Mine" in designer.text
    window.show_workspace("home")
    window.close()
    assert window.isVisible()
    designer.click("save-first")
    assert not window.isVisible()
    assert load_protocol(path).name == "Mine"


def test_unsaved_work_comes_back_after_a_crash(designer):
    designer.open()
    designer.fill("name", "Mine")
    designer.wait(lambda: "Mine" in designer.page.context.text("design/protocol-unsaved"))
    later = MainWindow()
    page = later.show_workspace("design")
    draft = page.protocol.draft
    assert (draft.text, draft.modified, draft.name) == (designer.text, True, "p.yaml")
    page.on_close()
    later.deleteLater()


def test_another_programs_changes_are_not_overwritten_unasked(designer):
    path = designer.open()
    designer.fill("name", "Mine")
    path.write_text("theirs", encoding="utf-8")
    designer.click("design-save")
    assert "Another program" in designer.operator.question().text.text()
    assert path.read_text(encoding="utf-8") == "theirs"


def test_a_slow_preview_can_be_cancelled_and_a_stale_one_is_dropped(designer, monkeypatch):
    released, check_draft = threading.Event(), preview_data.check_draft

    def slow(kind, snapshot, rig, progress):
        checked = check_draft(kind, snapshot, rig)
        if "10 mm" in snapshot.text:
            released.wait(60)
        return checked

    monkeypatch.setattr(preview_data, "check_draft", slow)
    designer.open()
    designer.click("cancel")
    assert designer.editor.pane.overlay.isVisible()
    designer.click("compute")
    designer.choose(2)
    designer.fill("amplitude", "7 mm")
    designer.settled()
    released.set()
    designer.wait(lambda: not jobs.any_running())
    assert designer.editor.pane.history.points[:, 1].max() == 7
    assert not designer.editor.pane.overlay.isVisible()


def test_a_thousand_cycles_are_drawn_with_few_points_and_their_extremes(designer):
    designer.open(TEXT.replace("count: 2", "count: 1000"))
    assert len(designer.settled().preview.targets) == 2000
    loops = designer.editor.pane.loops.points
    assert len(loops) < 10_000
    assert (min(loops[:, 0]), max(loops[:, 0])) == pytest.approx((-10, 10))


def test_an_earthquake_becomes_the_step_that_the_command_computes(designer, cli, tmp_path):
    path = designer.open(TEXT)
    motion = tmp_path / "pulse.txt"
    motion.write_text("0\n300\n-400\n200\n" + "0\n" * 40, encoding="utf-8")
    designer.page.show_page(designer.page.earthquake)
    designer.click("motion-add")
    designer.name_file(motion)
    assert len(designer.outcome().problems) == 2  # no unit, no time step
    designer.fill("motion", str(motion))
    designer.fill("unit", "gal")
    designer.fill("dt", "0.1 s")
    designer.fill("pga", "800 gal")
    assert designer.entry("pgv").currentText() == ""
    assert not designer.outcome().problems
    assert designer.page.earthquake.pane.pga.value == "800 gal"
    options = "--unit gal --dt 0.1 --pga 800gal --similitude yield --specimen usami-2010 --json"
    targets = cli("respond", "oscillator", "--motion", motion, *options.split()).json["targets"]
    designer.page.earthquake.export_peaks()
    designer.name_file(tmp_path / "peaks.yaml")
    assert load_protocol(tmp_path / "peaks.yaml").targets() == pytest.approx(targets, rel=1e-6)
    designer.click("add-response")
    assert "motion: pulse.txt" in designer.text
    designer.click("design-save")
    assert load_protocol(path).steps[-1]["peaks"] == pytest.approx(targets)


def test_the_earthquake_page_takes_a_column(designer, tmp_path):
    designer.open(TEXT)
    motion = tmp_path / "two.csv"
    rows = "".join(f"{n / 10},0,0\n" for n in range(3, 40))
    motion.write_text("t,a (gal),b (gal)\n0,0,0\n0.1,9,300\n0.2,-9,-400\n" + rows, encoding="utf-8")
    designer.page.show_page(designer.page.earthquake)
    designer.fill("motion", str(motion))
    designer.fill("scale", "1")
    assert [p.message.code for p in designer.outcome().problems] == ["motion-many-columns"]
    designer.fill("column", "b")
    assert not designer.outcome().problems
    assert designer.page.earthquake.pane.pga.value == "400 gal"


def test_a_structure_that_collapses_says_when_and_gives_no_step(designer, tmp_path):
    designer.page.show_page(designer.page.editors["structure"])
    designer.fill("yield_strength", "0.02 g")
    designer.fill("hardening", "-30 %")
    designer.click("shake")
    designer.name_file(tmp_path / "weak.yaml")
    assert designer.outcome().result is None
    assert "collapse" in designer.page.earthquake.problems.text()
    assert len(designer.page.earthquake.pane.spectrum.points)
    assert not designer.operator.can("add-response")


def test_the_test_plan_is_written_and_opened(designer, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    designer.click("test-plan")
    designer.name_file(tmp_path / "plan")
    designer.qtbot.waitUntil(lambda: bool(opened), timeout=120_000)
    assert opened[0].fileName() == "plan.pdf"
    assert (tmp_path / "plan.pdf").read_bytes().startswith(b"%PDF")


def test_ctrl_o_opens_a_file_here_on_its_own_page(designer):
    designer.qtbot.keyClick(designer.entry("rate"), Qt.Key.Key_O, CONTROL)
    designer.name_file(bundled("structure")["ge-pier"])
    assert designer.page.isVisible()
    assert designer.entry("height").text() == "6264 mm"


@pytest.mark.parametrize("core", ["core: {area: 1000 mm2}", "core:\n    area: 1000 mm2"])
def test_an_elastic_part_is_added_by_its_form_and_removed_whole(designer, core):
    text = (
        "name: P\nrate: 1 mm/s\nsteps:\n  - cycles: {amplitude: 2 dy, count: 1}\nspecimen:\n"
        f"  name: B\n  kind: brace\n  length: 1380 mm\n  {core}\n"
        "  steel: {yield_stress: 291 MPa, modulus: 210 GPa}\n"
    )
    designer.editor.draft.edit(lambda old: text)
    designer.editor.outline.menu.actions()[-2].trigger()
    assert designer.settled().problems
    designer.fill("length", "600 mm")
    designer.fill("area", "2400 mm2")
    found = designer.settled().preview.specimen.yield_deformation
    assert found == pytest.approx(291 / 210 * (1380 / 1000 + 600 / 2400))
    designer.click("remove")
    assert designer.editor.draft.text == text


def test_a_restrainer_that_fails_its_check_is_told_beside_run_this(designer):
    designer.choose(1)
    designer.click("embed")
    designer.editor.outline.menu.actions()[-1].trigger()
    assert designer.settled().preview.design_checks[0].passed
    designer.fill("length", "9 m")  # its Euler load, 83 kN, is below the core's 291 kN
    designer.settled()
    assert "A design check fails" in designer.editor.progress.words.text()


def test_save_as_asks_before_it_replaces_a_file(designer):
    designer.operator.click("design-save-as")
    (chooser,) = designer.operator.window.findChildren(QFileDialog)
    assert not chooser.testOption(QFileDialog.Option.DontConfirmOverwrite)
    chooser.reject()
