"""Writes a document as one self-contained HTML file, with its figures and photos embedded."""

from base64 import b64encode

from jinja2 import Environment, StrictUndefined
from matplotlib.figure import Figure

from labapp.files.bundled import bundled_path
from labapp.report.documents import page
from labapp.report.documents.content import Document, Photo, full_caption
from labapp.report.figures.chart import figure_bytes
from labapp.report.fonts import printable
from labapp.version import __version__
from labapp.wording.catalogue import language


def html_of(document: Document) -> bytes:
    """The content of the HTML file, in UTF-8."""
    environment = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters |= {
        "kind": lambda block: type(block).__name__,
        "data_url": _data_url,
        "caption": full_caption,
    }
    source = bundled_path("resources", "templates", "report.html").read_text(encoding="utf-8")
    html = environment.from_string(source).render(
        document=document, page=page, version=__version__, language=language()
    )
    return html.encode("utf-8")


def _data_url(image: Figure | Photo) -> str:
    if isinstance(image, Photo):
        kind, content = "jpeg", image.content
    else:
        kind, content = "svg+xml", figure_bytes(image, ".svg", outlines=True)
    return f"data:image/{kind};base64,{b64encode(content).decode('ascii')}"
