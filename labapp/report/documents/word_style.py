"""The styles, the page and the fields of a Word document.

Everything that a lab may want to restyle is a named style. python-docx has no interface for
fields, list numbering, table borders or East Asian fonts, so those are written as XML.
"""

import docx
from docx.document import Document as WordFile
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_LINE_SPACING, WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from labapp.report.documents import page
from labapp.wording.catalogue import language

LATIN_FONT, JAPANESE_FONT = "Arial", "MS PGothic"
"""Both come with Word. Yu Gothic's lines are so high that the first page would overflow."""
TABLE, LAYOUT_TABLE = "Report Table", "Normal Table"
_HEADING_LIST = 90  # any number that the template's own lists do not use

# size (pt), colour, bold, space before and after (pt)
_PARAGRAPHS = {
    "Title": (18, page.ACCENT, True, 8, 2),
    "Subtitle": (11, page.MUTED, False, 0, 6),
    "Heading 1": (12, page.ACCENT, True, 13, 4),
    "Heading 2": (9.5, page.INK, True, 7, 3),
    "Body Text": (9, page.INK, False, 2, 3),
    "Caption": (8, page.ACCENT, False, 6, 3),
    "Header": (7.5, page.MUTED, False, 0, 0),
    "Footer": (7.5, page.MUTED, False, 0, 0),
    "Note": (7.5, page.MUTED, False, 3, 3),
    "Warning": (9, page.BAD, True, 2, 4),
    "Verdict": (14, page.MUTED, True, 3, 2),
    "Laboratory": (12, page.INK, True, 0, 0),
    "Picture": (8, page.INK, False, 6, 0),
    "Gap": (3, page.INK, False, 0, 0),
}


def element(xml: str) -> BaseOxmlElement:
    """Parse a piece of Word's XML, whose tags have the prefix ``w:``. It holds no user's text."""
    return parse_xml(f"<w:root {nsdecls('w')}>{xml}</w:root>")[0]  # type: ignore[no-any-return]


def colour(code: str) -> RGBColor:
    """A colour such as "#1f4e79", as python-docx takes it."""
    return RGBColor.from_string(code[1:].upper())


def new_file() -> WordFile:
    """An empty A4 document with the report's styles."""
    file = docx.Document()
    section = file.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = Mm(page.MARGIN_MM)
    section.top_margin, section.bottom_margin = Mm(19), Mm(17)
    section.header_distance = section.footer_distance = Mm(10)
    _set_defaults(file)
    _add_paragraph_styles(file)
    _add_table_style(file)
    _number_headings(file)
    return file


def add_field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    """Add a field that Word keeps up to date, such as ``PAGE``. Until then it reads ``shown``."""

    def mark(kind: str) -> None:
        paragraph.add_run().element.append(element(f'<w:fldChar w:fldCharType="{kind}"/>'))

    mark("begin")
    code = element('<w:instrText xml:space="preserve"/>')
    code.text = f" {instruction} "
    paragraph.add_run().element.append(code)
    mark("separate")
    paragraph.add_run(shown)
    mark("end")


def borders(code: str, eighths: int, sides: str = "top left bottom right") -> BaseOxmlElement:
    """A table's lines of one colour on these sides, with their width in eighths of a point."""
    lines = (
        f'<w:{s} w:val="single" w:sz="{eighths}" w:color="{code[1:]}"/>' for s in sides.split()
    )
    return element(f"<w:tblBorders>{''.join(lines)}</w:tblBorders>")


def cell_margins(beside: int, above: int) -> BaseOxmlElement:
    """The margins within a table's cells, in twentieths of a point."""
    margins = {"top": above, "left": beside, "bottom": above, "right": beside}
    sides = "".join(f'<w:{side} w:w="{size}" w:type="dxa"/>' for side, size in margins.items())
    return element(f"<w:tblCellMar>{sides}</w:tblCellMar>")


def _set_defaults(file: WordFile) -> None:
    """Set the fonts, the language and the size of text in tables, which every style starts from."""
    fonts = f'w:ascii="{LATIN_FONT}" w:hAnsi="{LATIN_FONT}" w:eastAsia="{JAPANESE_FONT}"'
    defaults = element(
        f"<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts {fonts}/>"
        '<w:sz w:val="16"/><w:lang w:val="en-GB" w:eastAsia="ja-JP"/></w:rPr></w:rPrDefault>'
        '<w:pPrDefault><w:pPr><w:spacing w:after="0" w:line="210" w:lineRule="atLeast"/></w:pPr>'
        "</w:pPrDefault></w:docDefaults>"
    )
    styles = file.styles.element
    styles.replace(styles.find(qn("w:docDefaults")), defaults)
    file.core_properties.language = language()
    for setting in file.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")  # or Word opens it as a file of an older version


def _add_paragraph_styles(file: WordFile) -> None:
    for name, (size, ink, bold, before, after) in _PARAGRAPHS.items():
        if name not in file.styles:
            file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style = file.styles[name]
        for own in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:numPr"):
            own.getparent().remove(own)  # the template's fonts, rules and tab stops
        style.font.size, style.font.color.rgb, style.font.bold = Pt(size), colour(ink), bold
        layout = style.paragraph_format
        layout.space_before, layout.space_after = Pt(before), Pt(after)
        layout.line_spacing = Pt(1.3 * size)
        layout.line_spacing_rule = WD_LINE_SPACING.AT_LEAST  # an exact one would clip a picture
        if name in ("Header", "Footer"):
            layout.tab_stops.add_tab_stop(Mm(page.WIDTH_MM), WD_TAB_ALIGNMENT.RIGHT)


def _add_table_style(file: WordFile) -> None:
    style = file.styles.add_style(TABLE, WD_STYLE_TYPE.TABLE)
    properties = element("<w:tblPr/>")
    properties.extend([borders(page.RULE, 4, "bottom insideH"), cell_margins(70, 35)])
    head = element(
        f'<w:tblStylePr w:type="firstRow"><w:rPr><w:color w:val="{page.ACCENT[1:]}"/></w:rPr>'
        f'<w:tcPr><w:shd w:val="clear" w:fill="{page.SHADE[1:]}"/></w:tcPr></w:tblStylePr>'
    )
    style.element.extend([properties, head])


def _number_headings(file: WordFile) -> None:
    """Let Word number the sections, so that the numbers follow when one is added or deleted."""
    lists = file.part.numbering_part.element
    level = (
        '<w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="decimal"/>'
        '<w:pStyle w:val="Heading1"/><w:lvlText w:val="%1"/>'
        '<w:pPr><w:ind w:left="425" w:hanging="425"/></w:pPr></w:lvl>'
    )
    definition = f'<w:abstractNum w:abstractNumId="{_HEADING_LIST}">{level}</w:abstractNum>'
    lists.insert(0, element(definition))
    numbering = file.styles["Heading 1"].element.get_or_add_pPr().get_or_add_numPr()
    numbering.get_or_add_numId().val = lists.add_num(_HEADING_LIST).numId
