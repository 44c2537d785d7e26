from labapp.domain.rig import Handshake, Line
from tests.gui.rig_setup.test_rig_editor import Engineer


def test_a_handshake_is_set_up_and_removed_without_typing_yaml(operator):
    engineer = Engineer(operator)
    engineer.editor.open_rig("example-labjack-t7")
    draft = engineer.editor.draft
    before = draft.text
    engineer.page(5)
    operator.click("add-input")
    assert draft.partial_rig.rig is None  # no level is guessed
    engineer.type("handshake.inputs.interlock.line", "FIO4")
    operator.pick("handshake.inputs.interlock.active", "The line is low")
    engineer.type("input-name-interlock", "door")
    operator.pick("output-device-heartbeat", "daq")
    engineer.type("handshake.outputs.heartbeat.line", "EIO0")
    engineer.type("handshake.outputs.heartbeat.every", "2")
    door, heartbeat = Line("door", "daq", "FIO4", False), Line("heartbeat", "daq", "EIO0")
    assert draft.partial_rig.rig.handshake == Handshake((door,), (heartbeat,), 2.0)
    assert "\n    door: {device: daq, line: FIO4, active: low}\n" in draft.text
    operator.click("remove-input-door")
    operator.pick("output-device-heartbeat", "Not used")
    assert draft.text.split() == before.split()


def test_the_length_of_a_step_is_set_in_the_editor(operator):
    engineer = Engineer(operator)
    engineer.editor.open_rig("emulated-stepwise")
    engineer.page(4)
    engineer.type("stepwise.step", "0.25")
    assert engineer.editor.draft.partial_rig.rig.stepwise.step == 0.25
