def test_the_bar_shows_each_input_and_never_an_old_state(made_up):
    station = made_up()
    bar = station.live.handshake
    assert not bar.isVisible()
    station.report(handshake={"<b>door": True, "pressure": False, "remote": None})
    assert bar.isVisible()
    texts = [shown.text() for shown in bar.inputs.values()]
    assert texts == ["✓ <b>door: on", "✕ pressure: off", "▲ remote: unknown"]
    station.stay_silent(5)
    assert bar.inputs["<b>door"].text() == "▲ <b>door: unknown"
