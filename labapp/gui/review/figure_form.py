"""The form in which a figure's content, titles and print style are chosen."""

import re
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QFrame,
    QLineEdit,
    QScrollArea,
    QTabWidget,
    QWidget,
)

from labapp.domain.input_errors import refusal
from labapp.domain.quantities import normalised
from labapp.files.languages import LANGUAGES
from labapp.files.series.figure_keys import LONGEST_TEXT, parse_figure, typed_keys
from labapp.files.series.print_style import BUNDLED_FONTS, LegendPlace
from labapp.files.series.series import KIND_KEYS, SeriesFigure
from labapp.gui.review.peaks_field import peaks_field
from labapp.gui.review.replay.axes import axes_choice
from labapp.gui.widgets.basic import (
    caption,
    choices,
    column,
    label,
    make_editable,
    panel,
    plain_tip,
    row,
    select,
)
from labapp.gui.widgets.jobs import timer
from labapp.report.figures.choice import FIGURE_TITLES, ONE_COLUMN, TWO_COLUMNS
from labapp.wording import N_, NC_, Message, _

LAYER_TITLES = {
    "scatter": N_("±2 standard deviations of log Nf"),
    "confidence": N_("95 % confidence band"),
    "design": N_("Design curve"),
    "parts": N_("Elastic and plastic parts"),
    "published": N_("Published curves"),
}
_LEGENDS: dict[LegendPlace, str] = {
    "below": N_("Below the axes"),
    "right": N_("Right of the axes"),
    "upper-left": N_("Upper left"),
    "upper-right": N_("Upper right"),
    "lower-left": N_("Lower left"),
    "lower-right": N_("Lower right"),
    "none": N_("No legend"),
}
_SIZES = {N_("One column"): ONE_COLUMN, N_("Two columns"): TWO_COLUMNS}
_TYPING_PAUSE = 600  # ms


class FigureForm(QTabWidget):
    """Has a field for each key of a figure. ``changed`` is emitted when the user changes one."""

    changed = Signal()

    def __init__(
        self, kinds: Sequence[str], channels: Sequence[str], profiles: Sequence[str]
    ) -> None:
        super().__init__()
        self._pause = timer(self, _TYPING_PAUSE, self.changed.emit, once=True)
        self._lines: dict[str, QLineEdit] = {}
        self._pairs: dict[str, tuple[QLineEdit, QLineEdit]] = {}
        self._boxes: dict[str, QComboBox] = {}
        self._ticks: dict[str, QCheckBox] = {}
        self.labels: Sequence[str] = ()
        self._tests: dict[str, QCheckBox] = {}
        self._test_list = QScrollArea(widgetResizable=True)
        self._test_list.setFrameShape(QFrame.Shape.NoFrame)
        self._sides = self._number("width", 20, 300, " mm"), self._number("height", 20, 300, " mm")
        self._font_size = self._number("font-size", 4, 24, " pt")
        self._content = QFormLayout()
        self._rows = self._content_fields(kinds, channels, profiles)
        self._add_page(_("Content"), self._content, self._rows)
        self._add_page(_("Titles and ranges"), QFormLayout(), self._title_fields())
        self._add_page(_("Size and style"), QFormLayout(), self._style_fields())
        self.setUsesScrollButtons(False)
        self.changed.connect(self._pause.stop)
        self.changed.connect(self._show_fields)
        self._boxes["size"].activated.connect(self._size_chosen)
        for box in self._boxes.values():
            box.activated.connect(self.changed)

    def show_figure(self, figure: SeriesFigure, labels: Sequence[str] = ()) -> None:
        """Fill the form. ``labels`` are those of the tests that can be chosen."""
        keys = typed_keys(figure)
        for key, line in self._lines.items():
            value = keys[key]
            line.setText(value if isinstance(value, str) else "; ".join(value))
        for key, ends in self._pairs.items():
            for line, value in zip(ends, keys[key] or ("", ""), strict=True):
                line.setText(str(value))
        for key in ("kind", "axes", "legend", "language"):
            select(self._boxes[key], keys[key], str(keys[key]))
        for key, box in self._ticks.items():
            box.setChecked(key in figure.show if key in LAYER_TITLES else keys[key])
        named = next((name for name, size in _SIZES.items() if size == figure.size), "own")
        select(self._boxes["size"], named if figure.size else None, "")
        for side, length in zip(self._sides, figure.size or ONE_COLUMN, strict=True):
            side.setValue(length)
        self._font_size.setValue(figure.style.font_size)
        self.labels = list(labels)
        names = dict.fromkeys([*figure.tests, *labels])
        self._tests = {name: QCheckBox(name.replace("&", "&&")) for name in names}
        for name, box in self._tests.items():
            box.setChecked(name in (figure.tests or labels))
            box.clicked.connect(self._typed)
        self._test_list.setWidget(panel(column(*self._tests.values(), None, gap=4)))
        self._pause.stop()
        self._show_fields()

    def figure(self, **more: str) -> SeriesFigure:
        """The figure that the form describes, with ``more`` keys. Raises ``InputError``."""
        keys: dict[str, Any] = {key: line.text().strip() for key, line in self._lines.items()}
        for key in ("y", "periods", "rms_strains"):
            keys[key] = [part.strip() for part in re.split("[;；]", keys[key]) if part.strip()]
        for key, ends in self._pairs.items():
            keys[key] = [text for end in ends if (text := normalised(end.text()))]
        keys |= {
            key: self._boxes[key].currentData() for key in ("kind", "axes", "legend", "language")
        }
        if self._boxes["size"].currentData():
            keys["size"] = [f"{side.value():g} mm" for side in self._sides]
        keys["font_size"] = f"{self._font_size.value():g} pt"
        ticked = [name for name, box in self._tests.items() if box.isChecked()]
        if self._tests and not ticked:
            raise refusal(Message("figure-no-tests"))
        keys["tests"] = [] if ticked == self.labels else ticked
        keys = {key: value for key, value in (keys | more).items() if value}
        keys["show"] = [key for key in LAYER_TITLES if self._ticks[key].isChecked()]
        keys |= {key: self._ticks[key].isChecked() for key in ("black_and_white", "grid")}
        return parse_figure({key: value for key, value in keys.items() if self._applies(key)})

    def _content_fields(
        self, kinds: Sequence[str], channels: Sequence[str], profiles: Sequence[str]
    ) -> dict[str, tuple[str, QWidget]]:
        self._boxes["axes"] = axes_choice("figure-axes")
        self._lines["peaks"] = peaks_field("figure-peaks")
        self._lines["peaks"].textEdited.connect(self._typed)
        tip = _("A channel, or a formula such as (d1 + d2) / 2. For several curves, put ; between.")
        layers = (self._tick(key, _(title)) for key, title in LAYER_TITLES.items())
        return {
            "kind": (_("&Figure"), self._box("kind", [(_(FIGURE_TITLES[k]), k) for k in kinds])),
            "axes": (_("&Axes"), self._boxes["axes"]),
            "x": ("&X", self._typed_box("x", channels, tip)),
            "y": ("&Y", self._typed_box("y", channels, tip)),
            "cycles": (_(NC_("count", "Cycles")), self._pair("cycles", _("all"))),
            "profile": (_("Profile"), self._typed_box("profile", profiles, "")),
            "peaks": (_("&Peaks"), self._lines["peaks"]),
            "show": (_("Show"), panel(column(*layers, gap=4))),
            "periods": (_("Periods"), self._line("periods", "0.2 s; 0.5 s")),
            "rms_strains": (_("R.m.s. strains"), self._line("rms_strains", "1 %; 2 %")),
            "tests": (_("Tests"), self._test_list),
        }

    def _title_fields(self) -> dict[str, tuple[str, QWidget]]:
        automatic = _("automatic")
        return {
            "title": (_("Title"), self._line("title")),
            "x_title": (_("X title"), self._line("x_title", automatic)),
            "x_range": (_("X range"), self._pair("x_range", automatic)),
            "y_title": (_("Y title"), self._line("y_title", automatic)),
            "y_range": (_("Y range"), self._pair("y_range", automatic)),
            "legend": (_("Legend"), self._box("legend", [(_(t), k) for k, t in _LEGENDS.items()])),
        }

    def _style_fields(self) -> dict[str, tuple[str, QWidget]]:
        sizes: list[tuple[str, object]] = [(_("automatic"), None)]
        sizes += [(f"{_(name)}, {size[0]:g} mm", name) for name, size in _SIZES.items()]
        languages = [(_("As the window"), None), *((v, k) for k, v in LANGUAGES.items())]
        fonts = [*BUNDLED_FONTS, *QFontDatabase.families()]
        tip = _("sans and serif come with labapp, so they look the same on every PC.")
        ticks = self._tick("black_and_white", _("Black and white")), self._tick("grid", _("Grid"))
        return {
            "size": (_("Size"), self._box("size", [*sizes, (_("Another size"), "own")])),
            "sides": ("", panel(row((self._sides[0], 1), label("×"), (self._sides[1], 1)))),
            "font": (_("Font"), self._typed_box("font", fonts, tip)),
            "font_size": (_("Font size"), self._font_size),
            "language": (_("&Language"), self._box("language", languages)),
            "lines": ("", panel(column(*ticks, gap=4))),
        }

    def _add_page(
        self, title: str, form: QFormLayout, fields: dict[str, tuple[str, QWidget]]
    ) -> None:
        for name, field in fields.values():
            form.addRow(caption(name, field), field)
        form.setContentsMargins(8, 10, 8, 8)
        self.addTab(panel(form), title)

    def _applies(self, key: str) -> bool:
        own = KIND_KEYS[self._boxes["kind"].currentData()]
        return key in own or not any(key in keys for keys in KIND_KEYS.values())

    def _show_fields(self) -> None:
        for key, (_name, field) in self._rows.items():
            shown = len(self._tests) > 1 if key == "tests" else self._applies(key)
            self._content.setRowVisible(field, shown)
        for side in self._sides:
            side.setEnabled(self._boxes["size"].currentData() == "own")

    def _size_chosen(self) -> None:
        size = _SIZES.get(self._boxes["size"].currentData(), ())
        for side, length in zip(self._sides, size, strict=False):
            side.setValue(length)

    def _typed(self) -> None:
        self._pause.start()

    def _new_line(self, name: str, hint: str) -> QLineEdit:
        line = QLineEdit(placeholderText=hint, maxLength=LONGEST_TEXT)
        line.setObjectName(f"figure-{name}")
        line.textEdited.connect(self._typed)
        return line

    def _line(self, key: str, hint: str = "") -> QLineEdit:
        self._lines[key] = self._new_line(key, hint)
        return self._lines[key]

    def _pair(self, key: str, hint: str) -> QWidget:
        ends = self._new_line(f"{key}-from", hint), self._new_line(f"{key}-to", hint)
        self._pairs[key] = ends
        return panel(row(ends[0], label("–"), ends[1]))

    def _box(self, key: str, options: Sequence[tuple[str, object]]) -> QComboBox:
        self._boxes[key] = choices(f"figure-{key}", options)
        return self._boxes[key]

    def _typed_box(self, key: str, names: Sequence[str], tip: str) -> QComboBox:
        box = self._box(key, [(name, name) for name in names])
        make_editable(box, self._line(key))
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setToolTip(plain_tip(tip))
        return box

    def _tick(self, key: str, text: str) -> QCheckBox:
        self._ticks[key] = box = QCheckBox(text)
        box.setObjectName(f"figure-{key}")
        box.clicked.connect(self.changed)
        return box

    def _number(self, name: str, least: float, most: float, unit: str) -> QDoubleSpinBox:
        box = QDoubleSpinBox(minimum=least, maximum=most, decimals=1, suffix=unit)
        box.setObjectName(f"figure-{name}")
        box.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        box.valueChanged.connect(self._typed)
        return box
