"""Splits a column's heading into name and unit, and recognises the quantity that it measures."""

import re
import unicodedata
from typing import Literal

from labapp.domain.quantities import ANGLE, FORCE, LENGTH, MOMENT, STRESS, TIME, normalised

Measure = Literal["time", "length", "stroke", "strain", "drift", "force", "stress", "moment"]

_SPELLINGS = {
    "lb": "lbf",
    "lbs": "lbf",
    "pound": "lbf",
    "pounds": "lbf",
    "kg": "kgf",
    "t": "tf",
    "ton": "tf",
    "tons": "tf",
    "inches": "in",
    "in.": "in",
    "millimeter": "mm",
    "millimeters": "mm",
    "millimetre": "mm",
    "millimetres": "mm",
    "meter": "m",
    "meters": "m",
    "metre": "m",
    "metres": "m",
    "newton": "N",
    "newtons": "N",
    "kilonewton": "kN",
    "kilonewtons": "kN",
    "second": "s",
    "seconds": "s",
    "secs": "s",
    "msec": "ms",
    "秒": "s",
    "分": "min",
    "ミリ": "mm",
}
STRAIN_UNITS = {
    **dict.fromkeys(["strain", "mm/mm", "m/m", "in/in"], 1.0),
    **dict.fromkeys(["u", "uε", "ue", "ust", "ustrain", "microstrain", "um/m", "x10-6"], 1e-6),
    "% strain": 0.01,
    "mm/m": 0.001,
}
DRIFT_UNITS = {**ANGLE.units, "mrad": 0.001, "% drift": 0.01, "% rad": 0.01, "%rad": 0.01}
_OTHER_UNITS = {"%", "v", "mv", "mv/v", "g", "gal", "hz", "°c", "degc", "pa", "kpa", "bar", "dan"}
_OTHER_UNITS |= {"cycles", "segments", "count", "counts", "mm/s", "mm/min", "m/s", "m/s2", "kn/mm"}
_OTHER_UNITS |= {"volts", "cycle", "us", "uv", "ma"}
_NO_UNIT = {"", "-", "--", "—", "none", "unitless", "n/a"}

_BRACKETED = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)|<([^<>]*)>|\{([^{}]*)\}|[【〔](.*?)[】〕]")
_SUFFIX = re.compile(r"(?:\s+in\s+|\s*[/,:]\s*|[\s_]+|(?<=[^\x00-\x7f])(?=[a-zA-Z%]))")
_WIDE_BRACKETS = str.maketrans("（）［］＜＞", "()[]<>")

# The first that fits wins, so 変形角 (drift) comes before 変形 (deformation).
_WORDS: tuple[tuple[Measure | None, str], ...] = (
    (None, r"command|\bcmd|set ?point|target|error|consigne|\brate\b|veloc|speed|accel|stiff"),
    (None, r"soll(wert)?\b|befehl|fehler|^date\b|日時|日付|^alarm|^alm\b|^event$|^x value$"),
    (None, r"energy|\b(step|cycle|stage)s?\b|指令|目標|速度|剛性|ステップ|回数"),
    ("time", r"\btime|\btemps\b|\bzeit|elapsed|^t$|時間|時刻|経過"),
    ("drift", r"drift|rotat|\bangle|theta|θ|変形角|回転角|部材角"),
    ("strain", r"strain|\beps|ε|^e (true|eng)|dehnung|ひずみ|歪|ヒズミ"),
    ("stress", r"stress|sigma|σ|応力"),
    ("moment", r"moment|torque|モーメント|トルク"),
    ("stroke", r"stroke|cross ?head|position|traverse|ストローク|行程"),
    ("length", r"\bdisp|displ|deform|deflec|elong|extens|deplac|desplaz|lvdt|\bweg\b|delta"),
    ("length", r"^[dδu]$|δ|変位|変形|伸び|たわみ|位移"),
    (
        "force",
        r"force|load|shear|reaction|kraft|fuerza|\bcharge\b|^[pfq]$|荷重|荷载|载荷|試験力|力$|[軸断平反]力",
    ),
)


def heading(name: str, unit: str | None) -> str:
    """Format a heading as ``name [unit]``, or as the name alone if there is no unit."""
    return f"{name} [{unit}]" if unit else name


def split_heading(text: str) -> tuple[str, str | None]:
    """The name and unit of ``Load [kN]``, ``荷重（kN）``, ``load_kN`` or ``Load / kN``."""
    text = " ".join(text.translate(_WIDE_BRACKETS).split())
    for found in reversed(list(_BRACKETED.finditer(text))):
        inside = found.group()[1:-1].strip()
        last = found.end() == len(text)
        if inside in ("N", "S") and _name_measure(text) in ("length", "strain"):
            continue  # the north or south gauge
        if is_unit(inside) or (last and (found.group()[0] == "[" or inside in _NO_UNIT)):
            name = f"{text[: found.start()].rstrip(' _')} {text[found.end() :].lstrip()}".strip()
            if name or is_unit(inside):
                return name, bare_unit(inside)
    for found in _SUFFIX.finditer(text):
        name, rest = text[: found.start()], text[found.end() :]
        if name and _is_suffix(name, rest):
            return name, bare_unit(rest)
    return text, None


def _is_suffix(name: str, rest: str) -> bool:
    """Whether ``rest`` is a unit after ``name``.

    ``Disp N`` may be the north gauge, so a single letter must suit what the name measures.
    """
    measure = _unit_measure(rest)
    if rest.lower() in _SPELLINGS and len(rest) == 1:
        return False
    if len(rest) == 1 or rest.lower() in ("in", "min"):
        named = _name_measure(name)
        exact = rest in ("N", "m", "s", "in", "min")
        return rest == "%" or (exact and measure == ("length" if named == "stroke" else named))
    return measure is not None and rest.lower() != "strain"


def bare_unit(text: str) -> str | None:
    """A cell of a row of units without its brackets; None for a blank or a dash."""
    plain = unicodedata.normalize("NFKC", text).strip()
    if _BRACKETED.fullmatch(plain):
        plain = plain[1:-1].strip()
    return None if plain.lower() in _NO_UNIT else plain


def is_unit(text: str) -> bool:
    """Whether this is a unit that labs use."""
    return _unit_measure(text) is not None or normalised(text).lower() in _OTHER_UNITS


def is_same_unit(one: str | None, other: str | None) -> bool:
    """Whether two spellings are one unit, as µε and microstrain are, or MPa and N/mm2."""

    def meaning(unit: str) -> object:
        plain = normalised(unit)
        sizes = STRAIN_UNITS.get(plain.lower()), STRESS.factor(unit), MOMENT.factor(unit)
        return sizes if any(sizes) else plain

    return meaning(one or "") == meaning(other or "")


def internal_unit(unit: str | None) -> tuple[str | None, float]:
    """The unit in which labapp keeps such a column, and the factor to it: mm, kN, or itself."""
    if unit is None:
        return None, 1.0
    if (factor := LENGTH.factor(_spelt(unit))) is not None:
        return "mm", factor
    if (factor := 0.01 if unit == "daN" else FORCE.factor(_spelt(unit))) is not None:
        return "kN", factor
    return unit, 1.0


def seconds_in(unit: str | None) -> float | None:
    """The size of a unit of time; a column of time without one is in seconds."""
    return 1.0 if unit is None else TIME.factor(_spelt(unit))


def measure_of(name: str, unit: str | None) -> Measure | None:
    """What a column measures. Its unit counts for more than its name."""
    named, by_unit = _name_measure(name), _unit_measure(unit or "")
    if by_unit == "length" and named == "stroke":
        return named
    if unit == "%":
        return named if named in ("strain", "drift") else None
    return by_unit or named


def is_derived(name: str) -> bool:
    """Whether the name is that of a command, an error or a rate, rather than a measurement."""
    return any(re.search(words, _plain(name)) for measure, words in _WORDS if measure is None)


def _spelt(unit: str) -> str:
    return _SPELLINGS.get(normalised(unit).lower(), unit)


def _unit_measure(unit: str) -> Measure | None:
    kept, plain = internal_unit(unit)[0], normalised(unit).lower()
    fits: dict[Measure, bool] = {
        "length": kept == "mm",
        "force": kept == "kN",
        "time": seconds_in(unit) is not None,
        "strain": plain in STRAIN_UNITS,
        "drift": plain in DRIFT_UNITS,
        "stress": STRESS.factor(unit) is not None,
        "moment": MOMENT.factor(unit.replace(".", "")) is not None,
    }
    return next((measure for measure, fit in fits.items() if fit), None)


def _name_measure(name: str) -> Measure | None:
    plain = _plain(name)
    return next((measure for measure, words in _WORDS if re.search(words, plain)), None)


def _plain(name: str) -> str:
    """Lower case, without Latin accents, and with spaces between words."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    spaced = re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", bare))
    return spaced.lower().strip()
