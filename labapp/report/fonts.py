"""Fonts for figures and PDFs: matplotlib's DejaVu Sans, and the system's font for Japanese."""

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
from reportlab.lib.fonts import addMapping
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from labapp.wording import Message

REGULAR, BOLD = "labapp", "labapp-bold"
FONT_VARIABLE = "LABAPP_FONT"

# Best first. ReportLab embeds only TrueType outlines, which rules out Hiragino and Noto Sans CJK.
_JAPANESE_FILES = (
    *("yugothm.ttc", "meiryo.ttc", "biz-udgothicr.ttc", "yugothr.ttc", "msgothic.ttc"),
    *("ipaexg.ttf", "ipagp.ttf", "ipag.ttf", "bizudpgothic-regular.ttf", "takaopgothic.ttf"),
    *("vl-pgothic-regular.ttf", "arial unicode.ttf", "osaka.ttf", "droidsansfallbackfull.ttf"),
)
_READERS_OWN = "HeiseiKakuGo-W5"  # not embedded: a PDF reader puts its own Japanese font in
_PROBE = "試験あア"
_DRAWING = threading.RLock()  # matplotlib's settings are shared by all threads


@cache
def japanese_font() -> Path | None:
    """The file that ``LABAPP_FONT`` names, or else the best Japanese font of this PC."""
    installed = {Path(file).name.lower(): file for file in font_manager.findSystemFonts()}
    for file in (os.environ.get(FONT_VARIABLE), *map(installed.get, _JAPANESE_FILES)):
        if file and _embeddable(file):
            return Path(file)
    return None


def font_warnings(texts: Iterable[str]) -> tuple[Message, ...]:
    """Says what to install, if these texts hold characters that no font here can show."""
    beyond = {c for text in texts for c in set(text) if c.isprintable() and not _is_latin(c)}
    if not beyond:
        return ()
    if (file := japanese_font()) is None:
        return (Message("font-missing", variable=FONT_VARIABLE),)
    known = _face(str(file)).face.charToGlyph
    lacking = sorted(c for c in beyond if ord(c) not in known)
    return (Message("font-lacks", characters=lacking[:10]),) if lacking else ()


def needs_japanese(text: str) -> bool:
    """Whether any of the text is beyond the Latin and Greek font."""
    return not text.isascii() and not all(map(_is_latin, text))


def font_runs(text: str, bold: bool = False) -> list[tuple[str, str]]:
    """The text in pieces, each with the name of the ReportLab font that can draw it."""
    register_fonts()
    return [
        ((BOLD if bold else REGULAR) if latin else _japanese_name(), "".join(run))
        for latin, run in groupby(text, _is_latin)
    ]


def markup(text: str) -> str:
    """Plain text as the markup of a ReportLab paragraph: escaped, with its lines and fonts."""
    runs = (
        escape(run) if font == REGULAR else f'<font name="{font}">{escape(run)}</font>'
        for font, run in font_runs(printable(text))
    )
    return "".join(runs).replace("\n", "<br/>")


def printable(text: str) -> str:
    """The text with a space for each control character, and for what Unicode cannot encode."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in "\n\xa0\u3000" else " " for c in text)


@cache
def register_fonts() -> None:
    """Make ``REGULAR`` and ``BOLD`` known to ReportLab."""
    folder = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
    pdfmetrics.registerFont(TTFont(REGULAR, str(folder / "DejaVuSans.ttf")))
    pdfmetrics.registerFont(TTFont(BOLD, str(folder / "DejaVuSans-Bold.ttf")))
    for bold, italic in ((0, 0), (0, 1), (1, 0), (1, 1)):
        addMapping(REGULAR, bold, italic, BOLD if bold else REGULAR)


@contextmanager
def figure_style() -> Iterator[None]:
    """Build and save figures inside this: journal type sizes, Japanese, and no mathtext."""
    with _DRAWING, matplotlib.rc_context(), warnings.catch_warnings():
        # font_warnings says this once, and with the cure.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        matplotlib.rcdefaults()
        matplotlib.rc("font", family=_figure_families(japanese_font()), size=8)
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


@cache
def _figure_families(file: Path | None) -> list[str]:
    if file is None:
        return ["DejaVu Sans"]
    font_manager.fontManager.addfont(file)
    return ["DejaVu Sans", font_manager.get_font(str(file)).family_name]


@cache
def _face(file: str) -> TTFont:
    return TTFont(f"labapp-{Path(file).stem.lower().replace(' ', '-')}", file)


def _embeddable(file: str) -> bool:
    try:
        return all(ord(character) in _face(file).face.charToGlyph for character in _PROBE)
    except (TTFError, OSError):
        return False


def _japanese_name() -> str:
    return _registered(japanese_font())


@cache
def _registered(file: Path | None) -> str:
    font = UnicodeCIDFont(_READERS_OWN) if file is None else _face(str(file))
    pdfmetrics.registerFont(font)
    return str(font.fontName)


@cache
def _is_latin(character: str) -> bool:
    register_fonts()
    return character.isascii() or ord(character) in pdfmetrics.getFont(REGULAR).face.charToGlyph
