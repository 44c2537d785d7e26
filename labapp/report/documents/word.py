"""Writes a document as a Word file that can be edited, with python-docx."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from io import BytesIO

from docx.document import Document as WordFile
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT, WD_TABLE_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Inches, Mm
from docx.table import Table as Grid
from docx.text.paragraph import Paragraph
from matplotlib.figure import Figure

from labapp.report.documents import page, word_style
from labapp.report.documents.content import (
    Block,
    Box,
    Cell,
    ColouredCell,
    Document,
    KeyResults,
    Letterhead,
    NameValueTable,
    Photo,
    Picture,
    PictureRow,
    Signatures,
    Table,
    Text,
    caption_parts,
)
from labapp.report.documents.word_style import add_field, borders, colour, element
from labapp.report.figures.chart import figure_bytes
from labapp.report.fonts import printable
from labapp.version import __version__
from labapp.wording import _

_TEXT_STYLES = {
    "body": "Body Text",
    "note": "Note",
    "warning": "Warning",
    "subheading": "Heading 2",
}
_DOTS_PER_INCH = 300
_LONGEST_LINE = 90  # letters in the header or the footer
_LONGEST_PROPERTY = 255  # Word's limit


def word_of(document: Document) -> bytes:
    """The content of the ``.docx`` file."""
    file = word_style.new_file()
    _describe(file, document)
    _header_and_footer(file, document)
    _letterhead(file, document.letterhead)
    file.add_paragraph(printable(document.title), "Title")
    file.add_paragraph(printable(document.subtitle), "Subtitle")
    _blocks(file, document.front)
    for section in document.sections:
        heading = file.add_heading(printable(section.heading), 1)
        if section is document.sections[0]:
            heading.paragraph_format.page_break_before = True
        _blocks(file, section.blocks)
    file.add_paragraph(style="Gap")  # a file may not end with a table
    file.save(out := BytesIO())
    return out.getvalue()


def _describe(file: WordFile, document: Document) -> None:
    properties = file.core_properties
    properties.title = printable(document.header)[:_LONGEST_PROPERTY]
    properties.author = printable(document.letterhead.lab)[:_LONGEST_PROPERTY]
    properties.comments = f"labapp {__version__}"
    properties.created = properties.modified = datetime.now(UTC)


def _header_and_footer(file: WordFile, document: Document) -> None:
    (header,), (footer,) = file.sections[0].header.paragraphs, file.sections[0].footer.paragraphs
    for paragraph, text in ((header, document.header), (footer, document.footer)):
        line = " ".join(printable(text).split())
        paragraph.add_run(line if len(line) <= _LONGEST_LINE else line[:_LONGEST_LINE] + "…")
        paragraph.add_run("\t")
    _write(header, ColouredCell(document.banner, "bad"))
    fields = {"{number}": "PAGE", "{count}": "NUMPAGES"}
    for piece in re.split(r"(\{\w+\})", _("Page {number} of {count}")):
        if piece in fields:
            add_field(footer, fields[piece], "1")
        else:
            footer.add_run(piece)


def _letterhead(file: WordFile, head: Letterhead) -> None:
    logo = page.fitted(head.logo.width, head.logo.height, page.LOGO_BOX_MM)[0] if head.logo else 0
    widths = [*([logo + 5] if logo else []), 120 - logo, 49]
    grid = _grid(file, 1, widths, word_style.LAYOUT_TABLE, borders(page.ACCENT, 8, "bottom"))
    cells = grid.rows[0].cells
    for cell in cells:
        cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.CENTER
    *_logo, lab, lines = (cell.paragraphs[0] for cell in cells)
    if head.logo:
        _image(cells[0].paragraphs[0], head.logo, head.lab, page.LOGO_BOX_MM)
    lab.style, lines.style, lines.alignment = "Laboratory", "Body Text", WD_ALIGN_PARAGRAPH.RIGHT
    _write(lab, head.lab)
    _write(lines, "\n".join(head.lines))


def _blocks(file: WordFile, blocks: Sequence[Block]) -> None:
    for block in blocks:
        match block:
            case Text():
                if block.style == "note":
                    _keep_table_with_next(file)
                file.add_paragraph(printable(block.text), _TEXT_STYLES[block.style])
            case Table():
                _table(file, block, [block.head, *block.rows], block.numbers)
            case NameValueTable():
                _table(file, block, block.lines())
            case KeyResults():
                _key_results(file, block)
            case Box():
                _box(file, block)
            case Signatures():
                _signatures(file, block)
            case PictureRow():
                _pictures(file, block.pictures)


def _ends_with_table(file: WordFile) -> bool:
    return bool(file.element.body.xpath("w:sectPr/preceding-sibling::*[1][self::w:tbl]"))


def _keep_table_with_next(file: WordFile) -> None:
    if _ends_with_table(file):
        for cell in file.tables[-1].rows[-1].cells:
            cell.paragraphs[0].paragraph_format.keep_with_next = True


def _grid(
    file: WordFile,
    rows: int,
    shares: Sequence[float],
    style: str = word_style.TABLE,
    lines: BaseOxmlElement | None = None,
    head: bool = False,
) -> Grid:
    """Add an empty table as wide as the text. ``lines`` replace those of its style."""
    if _ends_with_table(file):
        file.add_paragraph(style="Gap")  # or Word joins the two tables
    grid: Grid = file.add_table(0, len(shares), style)
    grid.autofit, grid.alignment = False, WD_TABLE_ALIGNMENT.CENTER
    for column, share in zip(grid.columns, shares, strict=True):
        column.width = Mm(page.WIDTH_MM * share / sum(shares))
    properties = file.element.body.tbl_lst[-1].tblPr
    look = element(f'<w:tblLook w:val="{"0620" if head else "0600"}" w:firstRow="{int(head)}"/>')
    properties.replace(properties.find(qn("w:tblLook")), look)
    if lines is not None:
        properties.find(qn("w:tblLayout")).addprevious(lines)
    for _row in range(rows):
        grid.add_row()  # type: ignore[no-untyped-call]
    return grid


def _table(
    file: WordFile,
    block: Table | NameValueTable,
    rows: Sequence[Sequence[Cell]],
    numbers: Sequence[int] = (),
) -> None:
    if block.caption:
        _caption(caption := file.add_paragraph(), block)
        caption.paragraph_format.keep_with_next = True
    head = isinstance(block, Table)
    grid = _grid(file, len(rows), block.shares, head=head)
    together = len(rows) - 1 if len(rows) <= page.SHORT_TABLE else 2
    for number, (row, values) in enumerate(zip(grid.rows, rows, strict=True)):
        for column, (cell, value) in enumerate(zip(row.cells, values, strict=True)):
            (paragraph,) = cell.paragraphs
            (_write if head or column % 2 else _label)(paragraph, value)
            if column in numbers:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            elif column - 1 in numbers:
                paragraph.paragraph_format.left_indent = Mm(2)  # or it would touch the number
            if number < together:
                paragraph.paragraph_format.keep_with_next = True
    for number, row in enumerate(file.element.body.tbl_lst[-1].tr_lst):
        if not any(isinstance(cell, str) and page.is_tall(cell) for cell in rows[number]):
            row.get_or_add_trPr().append(element("<w:cantSplit/>"))
        if head and number == 0:
            row.get_or_add_trPr().append(element("<w:tblHeader/>"))


def _key_results(file: WordFile, block: KeyResults) -> None:
    """Write one table, whose last column is merged to hold the figure."""
    lines = [line for title, rows in block.groups for line in [(title,), *rows]]
    rows = [row.cells for row in _grid(file, len(lines) + 1, page.KEY_COLUMNS_MM).rows]
    for (name, value, _beside), line in zip(rows, lines, strict=False):
        if len(line) == 1:
            name.merge(value).paragraphs[0].style = "Heading 2"
            _write(name.paragraphs[0], line[0])
        else:
            _label(name.paragraphs[0], line[0])
            _write(value.paragraphs[0], line[1])
    # The last row is empty. It takes up what the figure needs beyond the height of the others.
    rows[-1][0].merge(rows[-1][1])
    beside = rows[0][2].merge(rows[-1][2])
    grid = file.element.body.tbl_lst[-1]
    for cell in [*grid.tr_lst[-1].tc_lst, *(row.tc_lst[-1] for row in grid.tr_lst[:-1])]:
        cell.tcPr.append(element('<w:tcBorders><w:bottom w:val="nil"/></w:tcBorders>'))
    if picture := block.picture:
        _image(beside.paragraphs[0], picture.image, picture.caption, page.PHOTO_BOX_MM)
        _caption(beside.add_paragraph(), picture)


def _box(file: WordFile, box: Box) -> None:
    lines = borders(page.TONES[box.tone], 10) if box.tone else borders(page.RULE, 4)
    (row,) = _grid(file, 1, [1], word_style.LAYOUT_TABLE, lines).rows
    (cell,) = row.cells
    texts: list[tuple[Cell, str]] = [(line, "Body Text") for line in box.lines]
    if box.headline:
        headline = ColouredCell(box.headline, box.tone) if box.tone else box.headline
        texts.insert(0, (headline, "Verdict"))
    if not texts:
        row.height = Mm(15)
    for number, (text, style) in enumerate(texts or [("", "Body Text")]):
        paragraph = cell.add_paragraph() if number else cell.paragraphs[0]
        paragraph.style = style
        _write(paragraph, text)


def _signatures(file: WordFile, block: Signatures) -> None:
    lines = borders(page.RULE, 4, "top left bottom right insideH insideV")
    rows = [["", *block.roles], *([line] for line in block.lines)]
    grid = _grid(file, len(rows), [1, *[2] * len(block.roles)], lines=lines, head=True)
    for number, (row, texts) in enumerate(zip(grid.rows, rows, strict=True)):
        row.height = Mm({0: 4, 1: 12}.get(number, 5))
        for cell, text in zip(row.cells, texts, strict=False):
            _write(cell.paragraphs[0], text)
            cell.paragraphs[0].paragraph_format.keep_with_next = number < len(rows) - 1


def _pictures(file: WordFile, pictures: Sequence[Picture]) -> None:
    if len(pictures) == 1:
        places = [(file.add_paragraph(), file.add_paragraph())]
    else:
        (row,) = _grid(file, 1, [1] * len(pictures), word_style.LAYOUT_TABLE).rows
        grid = file.element.body.tbl_lst[-1]
        grid.tr_lst[0].get_or_add_trPr().append(element("<w:cantSplit/>"))
        # Two figures fill the page's width, and a cell's usual margins would cut them.
        grid.tblPr.find(qn("w:tblLook")).addprevious(word_style.cell_margins(0, 0))
        places = [(cell.paragraphs[0], cell.add_paragraph()) for cell in row.cells]
    for (above, below), picture in zip(places, pictures, strict=True):
        _image(above, picture.image, picture.caption, page.PHOTO_BOX_MM)
        above.paragraph_format.keep_with_next = len(pictures) == 1
        _caption(below, picture)


def _image(
    paragraph: Paragraph, image: Figure | Photo, description: str, box: tuple[float, float]
) -> None:
    """Put a figure into a paragraph at its own size, or a photo at the size that fits the box."""
    paragraph.style = "Picture"
    run = paragraph.add_run()
    if isinstance(image, Photo):
        run.add_picture(BytesIO(image.content), Mm(page.fitted(image.width, image.height, box)[0]))
    else:
        content = figure_bytes(image, ".png", _DOTS_PER_INCH)
        run.add_picture(BytesIO(content), Inches(image.get_figwidth()))
    for side in "TBLR":  # LibreOffice would leave a margin around it
        run.element.xpath(".//wp:inline")[0].set(f"dist{side}", "0")
    run.element.xpath(".//wp:docPr")[0].set("descr", printable(description))


def _caption(paragraph: Paragraph, part: Table | NameValueTable | Picture) -> None:
    """Write a caption whose number Word counts, as its own Insert Caption does."""
    label, number, rest = caption_parts(part)
    paragraph.style = "Caption"
    paragraph.add_run(label)
    add_field(paragraph, rf"SEQ {label.strip(' -')} \* ARABIC", number)
    _write(paragraph, rest)


def _label(paragraph: Paragraph, name: Cell) -> None:
    _write(paragraph, name)
    paragraph.runs[0].font.color.rgb = colour(page.MUTED)


def _write(paragraph: Paragraph, value: Cell) -> None:
    if isinstance(value, str):
        paragraph.add_run(printable(value))
    else:
        font = paragraph.add_run(printable(value.text)).font
        font.bold, font.color.rgb = True, colour(page.TONES[value.tone])
