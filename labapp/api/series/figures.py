"""Draws the figures of a series. A test that a figure cannot show is left out of it, and named."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from labapp.api.review.fatigue_curve import FatigueCurveFit
from labapp.api.series.opening import OpenedSeries
from labapp.domain.input_errors import InputError, refusal
from labapp.domain.specimen import Specimen
from labapp.files.languages import in_language
from labapp.files.series.series import SeriesFigure
from labapp.report.analysed_test import AnalysedTest
from labapp.report.figures.choice import FigureChoice, FigureKind
from labapp.wording import Message

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawn = tuple["Figure", list[Message]]
"""A figure, and the warnings about what it lacks."""


def figures_of(opened: OpenedSeries) -> Sequence[SeriesFigure]:
    """The figures that are saved with a series; without any, its loops and its fatigue curve."""
    kinds = ["hysteresis", "fatigue"] if opened.curve()[0] else ["hysteresis"]
    return opened.series.figures or [SeriesFigure(kind, kind) for kind in kinds]


def figure_named(opened: OpenedSeries, name: str) -> SeriesFigure:
    """One of ``figures_of``, by its name."""
    figures = {figure.name.lower(): figure for figure in figures_of(opened)}
    if name.lower() not in figures:
        names = [figure.name for figure in figures.values()]
        raise refusal(Message("figure-unknown", kind=name, kinds=names))
    return figures[name.lower()]


def choice_of(figure: SeriesFigure) -> FigureChoice:
    """The request with which a saved figure is drawn."""
    return FigureChoice(
        cast(FigureKind, figure.kind),
        figure.axes,
        figure.x,
        figure.y,
        figure.size,
        figure.cycles,
        figure.style,
        figure.show,
        figure.profile,
        figure.peaks,
    )


def draw_figure(opened: OpenedSeries, figure: SeriesFigure) -> Drawn:
    """Draw a figure in its own language. Raises ``InputError`` if it has nothing to show."""
    chosen = {test.label: test for test in opened.tests}
    labels = figure.tests or [entry.label for entry in opened.series.tests]
    tests = [chosen[label] for label in labels if label in chosen]
    try:
        if figure.kind == "fatigue":
            simulated = any(test.simulated and test.entry.in_fit for test in tests)
            return draw_fit(opened.fit(figure.tests), figure, simulated)
        drawing, warnings = draw_tests(
            tests, figure, None if figure.tests else opened.series.specimen
        )
    except InputError as error:
        raise error.at(figure.place) from None
    if figure.kind == "expected-damage":
        return drawing, warnings
    unread = [Message("series-test-left-out", label=name) for name in labels if name not in chosen]
    return drawing, [*unread, *warnings]


def draw_tests(
    tests: Sequence[AnalysedTest], figure: SeriesFigure, specimen: Specimen | None = None
) -> Drawn:
    """Draw any kind but ``fatigue``. For the expected damage, ``specimen`` precedes the tests'."""
    from labapp.report.figures.expected_damage import draw_expected_damage
    from labapp.report.figures.measured import draw_possible

    with in_language(figure.language):
        if figure.kind != "expected-damage":
            return draw_possible(tests, choice_of(figure))
        specimens = [specimen, *(test.dataset.specimen for test in tests)]
        shaken = next((own for own in specimens if own and own.random_shaking), None)
        return draw_expected_damage(
            shaken, figure.periods, figure.rms_strains, choice_of(figure)
        ), []


def draw_fit(fitted: FatigueCurveFit, figure: SeriesFigure, simulated: bool = False) -> Drawn:
    """Draw a fatigue figure of any fit, such as that of a table."""
    from labapp.report.figures.fatigue_curve import draw_fatigue, lacking_layers

    parts = fitted.elastic, fitted.plastic
    with in_language(figure.language):
        drawing = draw_fatigue(fitted.fit, choice_of(figure), simulated, parts)
    return drawing, [*fitted.warnings, *lacking_layers(fitted.fit, figure.show, parts)]
