import numpy as np

from labapp.gui.plots.line import LinePlot


def test_an_axis_that_was_named_while_it_showed_small_values_does_not_scale_its_numbers(qtbot):
    qtbot.addWidget(plot := LinePlot("History", "Time [min]"))
    plot.show_points(np.array([[0, 0], [0.3, 0.2]]))
    plot.name_axes("Time [h]", "mm")
    plot.show_points(np.array([[0, 0], [12, 50]]))
    for axis in map(plot.item.getAxis, ("bottom", "left")):
        assert axis.tickStrings([10], axis.autoSIPrefixScale * axis.scale, 2) == ["10"]
