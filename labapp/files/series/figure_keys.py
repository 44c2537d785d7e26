"""Reads and writes the keys of one figure in a series file."""

import re
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any, TypeVar, get_args

from labapp.domain.quantities import LENGTH, RATIO, TIME, Dimension
from labapp.files.languages import LANGUAGES
from labapp.files.series.print_style import LEGEND_PLACES, PrintStyle
from labapp.files.series.series import FATIGUE_LAYERS, KIND_KEYS, Axes, SeriesFigure
from labapp.files.yaml.edit import block
from labapp.files.yaml.values import Document, Section, Value
from labapp.wording import Message

T = TypeVar("T")
MOST_CURVES = 20
LONGEST_TEXT = 500  # characters
_POINTS = Dimension("8 pt", {"pt": 1.0})
_STYLE_KEYS = tuple(asdict(PrintStyle()))
_OWN_KEYS = tuple(dict.fromkeys(key for keys in KIND_KEYS.values() for key in keys))
_KEYS = ("name", "kind", "caption", "tests", *_OWN_KEYS, "size", "language", *_STYLE_KEYS)
# A name becomes that of a file, on Windows too.
_NO_FILE_NAME = re.compile(r'[\\/:*?"<>|\x00-\x1f]|^\.|\.$|^.{81}|^(con|prn|aux|nul|(com|lpt)\d)$')


def read_figure(value: Value) -> SeriesFigure:
    """Read a figure. Without a ``kind``, it is ``channels`` if it has ``x`` or ``y``."""
    keys, usual = value.section(_KEYS), SeriesFigure()
    kind = keys["kind"].choice(list(KIND_KEYS))
    if kind or not keys["kind"]:
        kind = kind or ("channels" if keys["x"] or keys["y"] else usual.kind)
        for key in _OWN_KEYS:
            if keys[key] and key not in KIND_KEYS[kind]:
                keys[key].refuse(Message("series-key-unused", key=key, kind=kind))
    name = keys["name"].text() or ""
    if _NO_FILE_NAME.search(name.lower()):
        keys["name"].refuse(Message("series-figure-name", name=name[:80]))
    layers = _several(keys["show"], lambda item: item.choice(FATIGUE_LAYERS))
    return SeriesFigure(
        name=name,
        kind=kind or usual.kind,
        caption=short_text(keys["caption"]),
        tests=_several(keys["tests"], Value.text, most=None),
        axes=keys["axes"].choice(get_args(Axes)) or usual.axes,
        x=keys["x"].text() or usual.x,
        y=_several(keys["y"], Value.text) or usual.y,
        cycles=_cycles(keys["cycles"]),
        show=layers if keys["show"] else usual.show,
        profile=short_text(keys["profile"]),
        peaks=", ".join(_several(keys["peaks"], Value.text, most=None)),
        periods=_several(keys["periods"], lambda item: item.within("0.001 s", "100 s", TIME)),
        rms_strains=_several(
            keys["rms_strains"], lambda item: item.within("1e-4 %", "50 %", RATIO)
        ),
        size=_size(keys["size"]),
        language=keys["language"].choice(list(LANGUAGES)),
        style=_style(keys),
        place=value.place,
    )


def parse_figure(keys: Mapping[str, Any]) -> SeriesFigure:
    """Read a figure from its keys as they were typed into a form."""
    document = Document(block(keys), "")
    figure = read_figure(document.root)
    document.finish()
    return figure


def figure_keys(figure: SeriesFigure) -> dict[str, Any]:
    """The keys that a file needs for this figure, in the form in which a user would type them."""
    own, usual = typed_keys(figure), typed_keys(SeriesFigure())
    return {key: value for key, value in own.items() if key == "kind" or value != usual[key]}


def short_text(value: Value) -> str:
    """Read a title, a label or a caption; empty if it is absent."""
    if len(text := value.text() or "") > LONGEST_TEXT:
        value.refuse(Message("series-text-long", key=value.key, limit=LONGEST_TEXT))
    return text


def typed_keys(figure: SeriesFigure) -> dict[str, Any]:
    """Every key of a figure, with each number as a text that has its unit."""

    def numbers(values: tuple[float, ...] | None, unit: str = "", factor: float = 1) -> list[str]:
        return [f"{value * factor:.10g} {unit}".strip() for value in values or ()]

    style = figure.style
    plain = {key: getattr(figure, key) for key in _KEYS if key not in _STYLE_KEYS}
    return (plain | asdict(style)) | {
        "periods": numbers(figure.periods, "s"),
        "rms_strains": numbers(figure.rms_strains, "%", 100),
        "size": numbers(figure.size, "mm"),
        "x_range": numbers(style.x_range),
        "y_range": numbers(style.y_range),
        "font_size": f"{style.font_size:g} pt",
    }


def _several(
    value: Value, read: Callable[[Value], T | None], most: int | None = MOST_CURVES
) -> tuple[T, ...]:
    """Read a list, or a single value in place of one."""
    items = value.items() if value.is_list else [value]
    if most is not None and len(items) > most:
        value.refuse(Message("series-too-many", key=value.key, limit=most))
        return ()
    return tuple(dict.fromkeys(found for item in items if (found := read(item)) is not None))


def _cycles(value: Value) -> tuple[int, int] | None:
    if value.is_list and len(value.items()) not in (1, 2):
        value.refuse(Message("series-cycles"))
    elif ends := _several(value, lambda item: item.count(1, 10**9)):
        if ends[0] > ends[-1]:
            value.refuse(Message("pair-order", key=value.key))
        return ends[0], ends[-1]
    return None


def _size(value: Value) -> tuple[float, float] | None:
    if value and (not value.is_list or len(value.items()) != 2):
        value.refuse(Message("series-size"))
    elif value:
        width, height = (item.within("20 mm", "300 mm", LENGTH) for item in value.items())
        return (width, height) if width and height else None
    return None


def _range(value: Value) -> tuple[float, float] | None:
    if value and (not value.is_list or len(value.items()) != 2):
        value.refuse(Message("series-range", key=value.key))
        return None
    return value.pair(lambda end: end.within("-1e15", "1e15"))


def _style(keys: Section) -> PrintStyle:
    usual = PrintStyle()
    return PrintStyle(
        title=short_text(keys["title"]),
        x_title=short_text(keys["x_title"]),
        y_title=short_text(keys["y_title"]),
        x_range=_range(keys["x_range"]),
        y_range=_range(keys["y_range"]),
        legend=keys["legend"].choice(LEGEND_PLACES) or usual.legend,
        black_and_white=keys["black_and_white"].flag(),
        grid=keys["grid"].flag(default=True),
        font=short_text(keys["font"]) or usual.font,
        font_size=keys["font_size"].within("4 pt", "24 pt", _POINTS) or usual.font_size,
    )
