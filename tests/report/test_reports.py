import hashlib
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from labapp.api.review.reading import summary
from labapp.api.review.report import write_report
from labapp.domain.amendment import Amendment, Correction
from labapp.domain.dataset import Column, Event, Scan
from labapp.domain.plan import Plan, Target
from labapp.domain.specimen import Criteria, EarlierTests
from labapp.files.record.reader import read_record
from labapp.files.specimen.reader import load_specimen
from labapp.report.documents import pdf_style
from labapp.report.options import ReportOptions
from labapp.report.sections.acceptance import requirement_blocks
from labapp.report.sections.observations import crack_blocks, event_blocks
from labapp.report.sections.remarks import remark_blocks
from labapp.report.sections.results import cycle_blocks
from labapp.report.sections.scans import scan_blocks
from labapp.report.sections.summary import summary_blocks
from labapp.wording import Message
from tests.report.specimens import BRACE, Page, analysed, dataset_of, pdf_pages, word_texts
from tests.station.bench import Bench, protocol

ODD = "=1+1 <b>$x$</b> &amp; {0}"
JAPANESE = "座屈拘束ブレースの拘束材がリブに接触したので振幅を変更した。"
FEW_FIGURES = ReportOptions(leave_out=["results"])
HEAD = f"specimen: usami-2010\ntest: {{id: '{ODD}', operator: 試験係}}"


def eventful_day(folder):
    """A test with a note, cracks, photos and a change of plan."""
    bench = Bench.of(
        folder, protocol("cycles: {amplitude: 4 mm, count: 3}", head=HEAD, rate="2 mm/s")
    )
    Image.new("RGB", (2000, 1500), "teal").save(folder / "rib.jpg")
    (folder / "broken.jpg").write_bytes(b"no picture")
    for length in (1.5, 4):
        bench.do("hold-at", place="peak").send("crack", place=ODD, length=length, width=0.1)
        assert bench.send("continue") == []
    bench.do("hold")
    rest = Plan("", (Target(6, 2, 1), Target(-6, 2, 1)), 2).to_json()
    assert bench.send("replan", plan=rest, change=Message("note", text="Larger").to_json()) == []
    bench.send("note", text=JAPANESE * 8)
    for name in ("rib.jpg", "broken.jpg"):
        bench.send("photo", path=str(folder / name))
    bench.do("continue")
    return bench.record()


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    folder = tmp_path_factory.mktemp("day")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LABAPP_HOME", str(folder))
        return eventful_day(folder)


def words(blocks):
    blocks = list(blocks)
    rows = [row for block in blocks for row in getattr(block, "rows", ())]
    return [[getattr(cell, "text", cell) for cell in row] for row in rows]


def test_the_html_file_tells_the_whole_day(day, tmp_path):
    warnings = write_report(day, tmp_path / "day.html")
    html = Page(tmp_path / "day.html")
    assert html.row("Test number") == [ODD]
    assert html.row("Ending") == ["The protocol is completed."]
    assert html.row("d1 [mm]")[:3] == ["machine (simulated)", "gauge1", "× 1"]
    assert html.row("Derived channels") == ["mean = (d1 + d2) / 2"]
    planned, done, added = (row for row in html.rows if len(row) == 4 and " mm, " in row[2])
    assert (planned[1:3], done[1:3]) == (["3", "4 mm, −4 mm"], ["1", "4 mm, −4 mm"])
    assert added[1:3] == ["1", "6 mm, −6 mm"]
    assert [row[1:4] for row in html.rows if row[2:3] == [ODD]] == [
        ["1", ODD, "1.5"],
        ["2", ODD, "4"],
    ]
    for text in (
        "SIMULATED",
        "Zeroed at",
        "Protocol changed",
        JAPANESE,
        "Photo 1. rib.jpg",
        "Approved",
    ):
        assert text in html.text
    assert html.row("SHA-256") == [hashlib.sha256(Path(day.file).read_bytes()).hexdigest()]
    assert Message("report-photo-unreadable", caption="broken.jpg") in warnings
    assert not {"b", "script", "link"} & {tag for tag, _ in html.tags}
    addresses = [a[key] for _, a in html.tags for key in ("src", "href") if key in a]
    assert all(address.startswith(("data:image/", "#")) for address in addresses)
    assert sum(address.startswith("data:image/jpeg") for address in addresses) == 1


def test_every_page_of_a_simulated_test_says_so(cli, day, tmp_path):
    outcome = cli("report", day.file, "--out", tmp_path / "day.pdf", "--json")
    assert (outcome.status, outcome.json["out"]) == (0, str(tmp_path / "day.pdf"))
    pages = pdf_pages(tmp_path / "day.pdf")
    assert len(pages) > 3
    for number, text in enumerate(pages, 1):
        assert "SIMULATED TEST" in text
        assert f"Page {number} of {len(pages)}" in text
        assert ODD in text
    assert (JAPANESE * 8) in "".join(pages).replace(" ", "")
    assert sum(len(sheet.images) for sheet in PdfReader(tmp_path / "day.pdf").pages) == 1


def test_todays_result_stands_beside_a_live_one_that_differs(day):
    live = replace(day, verdict={**day.verdict, "beta_max": 1.5})
    test = analysed(live)
    (row,) = words(remark_blocks(test, summary(live, test.result), []))
    assert row[:2] == ["Greatest β", "1.500"]
    test = analysed(day)
    assert words(remark_blocks(test, summary(day, test.result), [])) == []


def test_a_data_file_is_reported_with_its_known_figures(tmp_path):
    judged = replace(dataset_of([10, -10] * 3, compression=140), acceptance="bcj")
    write_report(judged, tmp_path / "r.html", options=FEW_FIGURES)
    html = Page(tmp_path / "r.html")
    assert html.row("Compression-to-tension ratio β")[:3] == ["≤ 1.2", "1.400", "Failed"]
    assert "Verdict: Failed (Building Center of Japan)" in html.text
    assert "From a secondary source" in html.text
    # The plastic range is 20 − 240/50 mm, under 240 kN in all.
    row = html.row("2")
    assert row[:5] == ["10.00", "−10.00", "100.0", "−140.0", "1.400"]
    assert float(row[5]) == pytest.approx(15.2 * 240, rel=0.002)
    assert "SIMULATED" not in html.text


def test_a_one_sided_test_shows_both_tips_to_the_same_decimals():
    assert words(cycle_blocks(analysed(dataset_of([10, 0.0002] * 2))))[0][1:3] == ["10.00", "0.00"]


def test_the_summary_of_an_unfinished_test_names_its_alarm(day):
    cut = replace(day, verdict=None, events=(Event(61, 0, "alarm", Message("fractured")),))
    test = analysed(cut)
    rows = dict(words(summary_blocks(test, summary(cut, test.result), [])))
    assert rows["Alarms"].startswith("1; the last: Fracture")


def test_the_specimens_own_criteria_and_earlier_damage_are_stated(tmp_path):
    used = replace(
        BRACE, criteria=Criteria(0.9, 1.61, 1.2, 0.05), earlier=EarlierTests(0.25, source="Day 1")
    )
    write_report(
        replace(dataset_of([10, -10], used), acceptance="usami-2010"),
        tmp_path / "r.html",
        options=FEW_FIGURES,
    )
    html = Page(tmp_path / "r.html")
    assert ["Miner sum", "0.25"] in html.rows
    for text in ("Day 1", "γ of 1.2", "taken as 0.9", "1.61 times"):
        assert text in html.text


def test_a_value_just_over_its_limit_is_not_rounded_to_it():
    test = analysed(replace(dataset_of([10, -10] * 2, compression=120.002), acceptance="bcj"))
    assert ["≤\xa01.2", "1.20002", "Failed"] in [
        row[1:4] for row in words(requirement_blocks(test))
    ]


@pytest.mark.parametrize("samples", [[], [1.0], [np.nan, np.nan], [0.0, 1, 2, 1, 0, -2, 0]])
@pytest.mark.parametrize("force", [True, False])
def test_next_to_no_data_still_gives_a_report(tmp_path, samples, force):
    column = Column("x", None, np.array(samples))
    bare = replace(
        dataset_of([1], None), deformation_column=column, force_column=column if force else None
    )
    write_report(bare, tmp_path / "r.pdf")
    assert "No specimen was given" in " ".join(pdf_pages(tmp_path / "r.pdf"))


def test_a_monitored_record_that_was_cut_off_says_both(tmp_path):
    bench = Bench.of(tmp_path, None).wait(2)
    bench.test.close(verdict=False)
    write_report(read_record(bench.path), tmp_path / "r.html")
    html = Page(tmp_path / "r.html")
    assert "monitored" in html.row("Protocol")[0]
    assert "cut off" in html.row("Ending")[0]


def test_of_ten_thousand_cycles_a_page_or_two_are_shown():
    peaks = [5, -5] * 10_000
    peaks[2 * 4320] = 7
    numbers = [int(row[0]) for row in words(cycle_blocks(analysed(dataset_of(peaks, points=5))))]
    assert len(numbers) < 110
    assert {1, 4321, 5000, 10_000} <= set(numbers)


def scanned(day, count):
    """Channel k reads 10 k + n in scan n, and the last channel is dead."""
    names = [f"sg{k}" for k in range(9)]
    scans = tuple(
        Scan(n, 60.0 * n, n, 1.5, 200.0, {f"sg{k}": 10.0 * k + n for k in range(8)} | {"sg8": None})
        for n in range(1, count + 1)
    )
    header = replace(day.header, scan_columns=tuple((name, "µε") for name in names))
    return replace(day, header=header, scans=scans)


def test_a_few_scans_are_printed_whole(day, tmp_path):
    write_report(scanned(day, 3), tmp_path / "r.html")
    assert ["3", "0:03:00", "1.50", "200.0", "73.00", "–"] in Page(tmp_path / "r.html").rows


def test_of_many_scans_each_channels_extremes_are_printed(day):
    dead, note, table = scan_blocks(analysed(scanned(day, 500)))
    assert dead.rows == [["sg8", "no value", "1", "500", "500"]]
    assert "500 scans" in note.text
    assert table.rows[2] == ["sg2 [µε]", "21.0", "1", "520.0", "500", "0"]
    assert table.rows[8] == ["sg8 [µε]", "–", "–", "–", "–", "500"]


def test_a_long_log_loses_no_note_or_alarm():
    events = [Event(n, 0, "info", Message("held")) for n in range(5000)]
    events[1000:1300] = [Event(n, 0, "note", Message("note", text=f"n{n}")) for n in range(300)]
    events[2000] = Event(2000, 0, "alarm", Message("fractured"))
    rows = words(event_blocks(analysed(replace(dataset_of([1]), events=tuple(events)))))
    assert [sum(row[4] == kind for row in rows) for kind in ("Note", "Alarm", "Event")] == [
        300,
        1,
        20,
    ]


def test_a_piers_first_crack_stands_beside_the_predicted_one():
    from labapp.mechanics.pier.crack_index import crack_history

    pier = load_specimen("ge-1")
    peaks = [sign * n * pier.yield_deformation for n in range(1, 11) for sign in (1, -1)]
    crack = Event(9, 0, "note", Message("crack", place="NE", length=1.0, width=0, half_cycle=12))
    rows = words(crack_blocks(analysed(replace(dataset_of(peaks, pier), events=(crack,)))))
    predicted = crack_history(pier.pier, peaks).crack_half_cycle
    assert rows[:2] == [
        ["First crack seen", "Half cycle 12, at NE"],
        ["First crack predicted", f"Half cycle {predicted}"],
    ]


def test_text_longer_than_a_page_or_full_of_control_codes_is_kept(tmp_path):
    notes = ["word " * 3000 + "last", "x\n" * 300, "bell\a\0\ud800 🙂", "W" * 590, JAPANESE * 19]
    events = tuple(Event(0, 0, "note", Message("note", text=text)) for text in notes)
    named = replace(BRACE, name=JAPANESE * 200, source="long " * 2000)
    changes = (
        Correction("", "conclusion", "", "", "verbose\n" * 200),
        Correction("", "test", "id", "", "i\n" * 200),
    )
    odd = replace(dataset_of([0.01], named), events=events, force_column=None)
    odd = replace(odd, amendments=(Amendment("", changes=changes),))
    for ending in (".html", ".pdf", ".docx"):
        write_report(odd, tmp_path / f"r{ending}")
    assert "\n".join(word_texts(tmp_path / "r.docx")).count("word") == 3000
    text = " ".join(pdf_pages(tmp_path / "r.pdf"))
    assert text.count("word") == 3000
    assert ("word last" in text, text.count("verbose")) == (True, 200)


def test_japanese_wraps_and_its_font_is_embedded(tmp_path):
    paragraph = pdf_style.paragraph(JAPANESE * 10)
    height = paragraph.wrap(200, 1000)[1]
    assert height >= len(JAPANESE) * 10 * 8.5 / 210 * 8.5
    (path := tmp_path / "p.pdf").write_bytes(
        pdf_style.pages([paragraph], pdf_style.HeaderFooter("題"))
    )
    for font in PdfReader(path).pages[0]["/Resources"]["/Font"].values():
        assert "/FontFile2" in font.get_object()["/FontDescriptor"]


def test_characters_that_no_font_has_come_with_a_warning(tmp_path):
    dataset = dataset_of([0.01], replace(BRACE, name=f"{JAPANESE} 시험"))
    assert write_report(dataset, tmp_path / "r.html") == ()  # a browser has fonts of its own
    assert write_report(dataset, tmp_path / "r.pdf") == (
        Message("font-lacks", characters=["시", "험"]),
    )


def test_a_report_never_replaces_a_record_or_takes_another_ending(cli, day, tmp_path):
    content = Path(day.file).read_bytes()
    (copy := tmp_path / "record.pdf").write_bytes(content)
    for out, cure in ((copy, "never overwritten"), (tmp_path / "r.odt", ".pdf, .docx, .html")):
        outcome = cli("report", day.file, "--out", out)
        assert outcome.status == 2
        assert cure in outcome.err
    assert copy.read_bytes() == content


def test_a_cancel_keeps_the_older_report(tmp_path):
    def cancel(fraction):
        if fraction == 1:
            raise KeyboardInterrupt

    (out := tmp_path / "r.html").write_text("older", "utf-8")
    with pytest.raises(KeyboardInterrupt):
        write_report(replace(dataset_of([1]), force_column=None), out, progress=cancel)
    assert [path.read_text("utf-8") for path in tmp_path.iterdir()] == ["older"]


def test_exporting_a_table_loads_no_drawing_library():
    code = "import sys, labapp.cli.export; print({'matplotlib', 'reportlab'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.sweep
def test_the_aisc_qualification_passes_each_check(tmp_path):
    bench = Bench.of(tmp_path, "aisc-341-k3")
    record = bench.until(lambda: bench.test.ending).record()
    write_report(record, tmp_path / "r.pdf")
    assert "Verdict: Passed (AISC 341 K3)" in pdf_pages(tmp_path / "r.pdf")[0]
