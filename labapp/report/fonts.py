"""The fonts of figures and PDFs: DejaVu Sans for Latin and Greek, and IPAexGothic for Japanese.

Both come with labapp's dependencies, so a document looks the same on every PC. The environment
variable ``LABAPP_FONT`` may name a TrueType file to use in place of IPAexGothic.
"""

import os
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape

import matplotlib
from matplotlib import font_manager
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from labapp.files.languages import japanese_font_file
from labapp.files.series.print_style import BUNDLED_FONTS
from labapp.wording import Message

REGULAR, BOLD, _JAPANESE = "labapp", "labapp-bold", "labapp-japanese"
FONT_VARIABLE = "LABAPP_FONT"

_STYLE_LOCK = threading.RLock()  # matplotlib's settings are shared by all threads


def font_warnings(texts: Iterable[str]) -> tuple[Message, ...]:
    """Warnings about characters in these texts that no font has, or an unusable ``LABAPP_FONT``."""
    beyond = {c for text in texts for c in set(text) if c.isprintable() and not _is_latin(c)}
    if not beyond:
        return ()
    file, font = _japanese_font()
    found = []
    if (named := os.environ.get(FONT_VARIABLE)) and Path(named) != file:
        found.append(Message("font-unusable", variable=FONT_VARIABLE, file=named))
    if lacking := sorted(c for c in beyond if ord(c) not in font.face.charToGlyph):
        found.append(Message("font-lacks", characters=lacking[:10]))
    return tuple(found)


def needs_japanese(text: str) -> bool:
    """Whether the text has a character that the Latin and Greek font lacks."""
    return not text.isascii() and not all(map(_is_latin, text))


def font_runs(text: str, bold: bool = False) -> list[tuple[str, str]]:
    """Split a text into (ReportLab font name, piece) pairs, each piece drawn in one font."""
    register_fonts()
    return [
        ((BOLD if bold else REGULAR) if latin else _japanese_font()[1].fontName, "".join(run))
        for latin, run in groupby(text, _is_latin)
    ]


def figure_font_runs(text: str, file: str) -> list[tuple[str, str]] | None:
    """As ``font_runs``, for a figure's text in this font file. None if it cannot be embedded."""
    if (font := _embedded_font(file)) is None:
        return None
    runs: list[tuple[str, str]] = []
    for own, run in groupby(text, lambda character: ord(character) in font.face.charToGlyph):
        piece = "".join(run)
        runs += [(font.fontName, piece)] if own else font_runs(piece)
    return runs


def markup(text: str) -> str:
    """Turn plain text into a ReportLab paragraph's markup: escaped, with line breaks and fonts."""
    runs = (
        escape(run) if font == REGULAR else f'<font name="{font}">{escape(run)}</font>'
        for font, run in font_runs(printable(text))
    )
    return "".join(runs).replace("\n", "<br/>")


def printable(text: str) -> str:
    """Replace each control character and each lone surrogate in a text with a space."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in "\n\xa0\u3000" else " " for c in text)


@cache
def register_fonts() -> None:
    """Make ``REGULAR`` and ``BOLD`` known to ReportLab."""
    folder = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
    pdfmetrics.registerFont(TTFont(REGULAR, str(folder / "DejaVuSans.ttf")))
    pdfmetrics.registerFont(TTFont(BOLD, str(folder / "DejaVuSans-Bold.ttf")))
    pdfmetrics.registerFontFamily(REGULAR, bold=BOLD, boldItalic=BOLD)


@contextmanager
def figure_style() -> Iterator[None]:
    """Apply labapp's matplotlib settings for the length of a ``with`` block.

    Build and save every figure inside it. It sets the fonts and a journal's type sizes, and turns
    mathtext off so that a "$" in a user's text is printed as it is.
    """
    with _STYLE_LOCK, matplotlib.rc_context(), warnings.catch_warnings():
        # font_warnings reports missing characters once, for the whole document.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        warnings.filterwarnings("ignore", "constrained_layout not applied")  # see is_crowded
        matplotlib.rcdefaults()
        matplotlib.rc("font", family=font_families(), size=8)
        matplotlib.rc("text", parse_math=False)
        matplotlib.rc("axes", linewidth=0.6, titlesize=8)
        matplotlib.rc("axes.formatter", useoffset=False, limits=(-5, 7))
        matplotlib.rc("xtick", direction="in", top=True)
        matplotlib.rc("ytick", direction="in", right=True)
        matplotlib.rc("lines", linewidth=0.9, markersize=3.5)
        matplotlib.rc("legend", fontsize=7, frameon=False)
        matplotlib.rc("grid", color="#e2e2e2", linewidth=0.4)
        matplotlib.rc("pdf", fonttype=42)  # publishers refuse Type 3 fonts
        matplotlib.rc("svg", hashsalt="labapp")
        matplotlib.rc("path", simplify=False)  # simplifying may cut the tip of a loop
        matplotlib.rc("agg.path", chunksize=10_000)
        yield


def font_families(font: str = "sans") -> list[str]:
    """The families for a figure's text: ``font`` if this PC has it, then its fallbacks."""
    chosen = BUNDLED_FONTS.get(font.lower()) or _installed_fonts().get(font.lower())
    families = [chosen, BUNDLED_FONTS["sans"], _japanese_family()]
    return list(dict.fromkeys(filter(None, families)))


def missing_font(font: str) -> tuple[Message, ...]:
    """A warning if this PC lacks the font."""
    known = font.lower() in BUNDLED_FONTS or font.lower() in _installed_fonts()
    return () if known else (Message("font-missing", font=font, fonts=list(BUNDLED_FONTS)),)


@cache
def _installed_fonts() -> dict[str, str]:
    """The TrueType families, by their names in lower case. PDF files can embed only these."""
    own = Path(matplotlib.get_data_path())
    names = [
        font.name
        for font in font_manager.fontManager.ttflist
        if font.fname.lower().endswith((".ttf", ".ttc"))
        and not Path(font.fname).is_relative_to(own)  # most of matplotlib's own are symbols
    ]
    return {n.lower(): n for n in (*names, *BUNDLED_FONTS.values(), _japanese_family())}


@cache
def _japanese_family() -> str:
    file = _japanese_font()[0]
    font_manager.fontManager.addfont(file)
    return font_manager.get_font(str(file)).family_name


@cache
def _embedded_font(file: str) -> TTFont | None:
    try:
        font = TTFont(f"labapp-{file}", file)
    except (TTFError, OSError):
        return None
    pdfmetrics.registerFont(font)
    return font


@cache
def _japanese_font() -> tuple[Path, TTFont]:
    """The file of the font for Japanese, and that font as registered with ReportLab."""
    file = Path(os.environ.get(FONT_VARIABLE) or japanese_font_file())
    try:
        font = TTFont(_JAPANESE, str(file))
    except (TTFError, OSError):  # font_warnings reports this
        file = japanese_font_file()
        font = TTFont(_JAPANESE, str(file))
    pdfmetrics.registerFont(font)
    return file, font


@cache
def _is_latin(character: str) -> bool:
    register_fonts()
    return character.isascii() or ord(character) in pdfmetrics.getFont(REGULAR).face.charToGlyph
