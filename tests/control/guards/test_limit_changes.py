"""An operator changes a limit while the rig holds."""

from dataclasses import replace

import pytest

from labapp.api.run.change_limit import check_limit
from labapp.api.run.replan import check_change, read_remaining_plan
from labapp.domain.input_errors import InputError
from labapp.domain.limits import Limit, LimitInForce
from labapp.domain.plan import Target
from labapp.domain.status import Status
from labapp.wording import Message
from tests.station.bench import Bench, codes, column, protocol, rig_text

HEAD = "specimen: usami-2010\nlimits: {deformation: [-5 mm, 5 mm], stroke: [-6 mm, 6 mm]}"


def paused(folder, *steps, rig="simulated", head=HEAD):
    steps = steps or ("peaks: [4 mm, -3 mm]",)
    text = protocol("peaks: [1 mm]", "pause: Look", *steps, head=head, rate="5 mm/s")
    return Bench.of(folder, text, rig).until_standing()


def change(bench, owner, key, low, high):
    return bench.send("change-limit", owner=owner, key=key, low=low, high=high)


def in_force(bench, owner, key):
    return next(each for each in bench.status().limits if (each.owner, each.key) == (owner, key))


def replan(bench, *tips):
    plan = replace(bench.test.launch.plan, items=tuple(Target(tip, 5.0) for tip in tips))
    return bench.send("replan", plan=plan.to_json(), change=Message("note", text="").to_json())


def remaining(bench):
    status = bench.status()
    while (found := read_remaining_plan(bench.path, bench.test.rig, status)) is None:
        bench.wait(0.1)
    return found


def test_the_status_has_every_limit_of_the_three_files(tmp_path):
    status = paused(tmp_path).status()
    assert [(e.owner, e.key, e.limit.low, e.limit.high) for e in status.limits] == [
        ("protocol", "deformation", -5, 5),
        ("protocol", "stroke", -6, 6),
        ("specimen", "deformation", -60, 60),
        ("rig", "force", -1000, 1000),
        ("rig", "stroke", -150, 150),
        ("rig", "deformation", -140, 140),
    ]
    assert Status.from_json(status.to_json()).limits == status.limits


def test_the_margin_is_to_the_nearer_level_and_the_warnings_keep_their_share():
    written = Limit(-100, 300, -80, 260, "unload")
    limit = LimitInForce("rig", "force", "load", "kN", written, written)
    assert [limit.margin(value) for value in (0, 250, 310)] == [100, 50, -10]
    assert limit.moved(-50, 150).limit == Limit(-50, 150, -40, 130, "unload")
    assert not limit.moved(-50, 150).moved(-100, 300).changed


def test_a_change_that_is_not_sound_is_refused_and_changes_nothing(tmp_path):
    bench = paused(tmp_path)
    before = bench.status().limits
    for *values, code in [
        ("protocol", "deformation", -5, 140.01, "limit-beyond-rig"),
        ("specimen", "deformation", -141, 60, "limit-beyond-rig"),
        ("rig", "force", -1000, 1001, "limit-beyond-rig"),
        ("rig", "stroke", -151, 100, "limit-beyond-rig"),
        ("protocol", "deformation", -5, 3.9, "limit-cuts-plan"),
        ("rig", "deformation", -2.9, 50, "limit-cuts-plan"),
        ("rig", "force", 50, 500, "limit-behind"),
        ("rig", "force", 500, -500, "limit-reversed"),
        ("protocol", "force", -500, 500, "limit-unknown"),
        ("client", "force", -500, 500, "command-malformed"),
        ("rig", "force", float("nan"), 500, "command-malformed"),
        ("rig", "force", -500, "500", "command-malformed"),
    ]:
        assert change(bench, *values) == [code], values
    assert bench.send("continue") == []
    assert change(bench, "rig", "force", -500, 500) == ["command-not-now"]
    assert bench.status().limits == before
    assert "limit-changed" not in codes(bench.record())


def test_a_narrowed_limit_trips_and_can_be_widened_again_as_far_as_the_file(tmp_path):
    bench = paused(tmp_path)
    assert change(bench, "rig", "force", -200, 200) == []
    bench.do("continue")
    assert (bench.state, bench.cause) == ("tripped", "limit-passed")
    assert bench.status().cause.values["level"] == 200
    bench.do("clear")
    assert change(bench, "rig", "force", -1000, 1000) == []
    assert not in_force(bench, "rig", "force").changed
    assert bench.do("continue").status().end == "completed"


def test_a_changed_plan_is_checked_against_the_limits_in_force(tmp_path):
    bench = paused(tmp_path)
    assert replan(bench, 8.0) == ["plan-item-beyond"]
    assert change(bench, "protocol", "deformation", -5, 9) == []
    assert change(bench, "protocol", "stroke", -6, 12) == []
    assert replan(bench, 9.5) == ["plan-item-beyond"]
    assert replan(bench, 8.0) == []
    assert bench.do("continue").status().end == "completed"  # past the gate's first 6 mm
    assert column(bench.record(), "true_deformation").max() == pytest.approx(8, abs=0.05)


def test_a_narrowed_stroke_limit_is_never_crossed(tmp_path):
    bench = paused(tmp_path)
    assert change(bench, "rig", "stroke", -4, 2) == []
    assert bench.do("continue").cause == "stroke-limit-ahead"
    assert 1.8 < bench.status().stroke <= 2


def test_the_whole_of_a_repeat_under_way_counts_as_still_to_do(tmp_path):
    bench = paused(tmp_path, "cycles: {amplitude: 4 mm, count: until-failure}")
    bench.send("continue")
    bench.until(lambda: bench.status().target == -4).until(lambda: bench.status().control < 0)
    bench.do("hold")
    assert change(bench, "protocol", "deformation", -5, 3) == ["limit-cuts-plan"]


def test_a_change_is_in_the_log_and_the_report_and_survives_a_resume(tmp_path, cli):
    bench = paused(tmp_path)
    change(bench, "rig", "force", -200, 200)
    change(bench, "specimen", "deformation", -70, 65)
    bench.test.close(verdict=False)
    bench = Bench.resuming(bench.path).wait(0.1)
    assert in_force(bench, "specimen", "deformation").limit.high == 65
    assert bench.do("continue").status().cause.values["level"] == 200
    assert codes(bench.record()).count("limit-kept") == 2
    assert cli("report", bench.path, "--out", tmp_path / "report.html").status == 0
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Limits changed during the test" in report
    assert "on “force” is now -200 to 200 kN. It was -1000 to 1000 kN." in report


def test_a_resumed_change_never_widens_a_rig_file_that_was_narrowed_meanwhile(tmp_path):
    bench = paused(tmp_path, rig=rig_text())
    change(bench, "rig", "force", -400, 900)
    bench.test.close(verdict=False)
    (file,) = tmp_path.glob("rig-*.yaml")
    file.write_text(rig_text(force=("[-1000 kN, 1000 kN]", "[-500 kN, 500 kN]")), encoding="utf-8")
    bench = Bench.resuming(bench.path).wait(0.1)
    limit = in_force(bench, "rig", "force").limit
    assert (limit.low, limit.high) == (-400, 500)
    assert change(bench, "rig", "force", -300, 300) == ["command-not-now"]  # until it is confirmed


def test_typed_levels_take_units_and_are_checked_against_the_predicted_force(tmp_path):
    bench = paused(tmp_path)
    rest, force = remaining(bench), in_force(bench, "rig", "force")
    deformation = in_force(bench, "protocol", "deformation")
    widened = check_limit(rest, deformation, "−３ dy", "1 % strain")
    assert widened.widens
    assert (widened.new.limit.low, widened.new.limit.high) == pytest.approx((-3 * 1.91, 13.8))
    narrowed = check_limit(rest, force, "-50 tf", "600")
    assert narrowed.command() == {"owner": "rig", "key": "force", "low": -490.3325, "high": 600}
    for high, code in [("250", "limit-too-narrow"), ("3 mm", "unit-unknown")]:  # Py is 291 kN
        with pytest.raises(InputError) as refused:
            check_limit(rest, force, "-600", high)
        assert refused.value.faults[0].message.code == code


def test_the_window_checks_a_changed_plan_against_a_widened_limit(tmp_path):
    bench = paused(tmp_path, "cycles: {amplitude: 4 mm, count: 1}")
    change(bench, "protocol", "deformation", -9, 9)
    change(bench, "protocol", "stroke", -20, 20)
    rest = remaining(bench)
    assert check_change(rest, [rest.edited(rest.stages[0], amplitude="8 mm")]).description
    with pytest.raises(InputError):
        check_change(rest, [rest.edited(rest.stages[0], amplitude="10 mm")])
