"""CSV, TSV and space-separated text, as loggers, spreadsheets and OpenSees write it."""

import codecs
import re
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from labapp.domain.dataset import Column
from labapp.domain.faults import Place, refusal
from labapp.files.tables.cells import is_number
from labapp.files.tables.dialect import Dialect, find_dialect, split
from labapp.files.tables.headings import measure_of, split_heading
from labapp.files.tables.layout import Body, find_body, find_headings, find_start
from labapp.files.tables.table import Progress, Table, check_width, no_numbers
from labapp.files.tables.text_body import BodyReader
from labapp.wording import Message

BLOCK = 8_000_000  # bytes
_HEAD = 1_000_000
_HEAD_LINES = 3000
_SAMPLED_LINES = 300
_TAIL_LINES = 20


def read_text_table(path: Path, progress: Progress) -> Table:
    """The table in a text file."""
    file, size = str(path), path.stat().st_size
    with path.open("rb") as stream:
        encoding = _encoding(stream.read(_HEAD), file)
        stream.seek(0)
        blocks = _blocks(stream, encoding, file)
        encoding = "utf-8" if encoding.startswith("utf") else encoding
        head = next(blocks, b"")
        lines, sample = _lines(head, encoding)
        dialect = find_dialect(sample)
        check_width(len(split(sample[len(sample) // 2], dialect.delimiter)), Place(file))
        body = find_body([dialect.cells(line) for line in sample])
        start = body and _start(lines, dialect, body)
        if body is None or start is None:
            return _without_rows(file, lines)
        reader = BodyReader(dialect, body, encoding, size)
        held = head.split(b"\n", start)[-1]
        for block in chain(blocks, [b""]):
            progress(stream.tell() / max(size, 1))
            if block.endswith(b"\n"):
                reader.add(held)
                held = block
            else:
                held += block
    cut = _finish(reader, held, dialect, body, encoding)
    headings = find_headings([dialect.header_cells(r, body.width) for r in lines[:start]], body)
    columns = (Column(*h, v) for h, v in zip(headings, reader.columns(), strict=True))
    warnings = [Message("table-cut-off", line=start + reader.rows + 1)] if cut else []
    if dialect.notation.doubtful:
        warnings.append(Message("table-comma-doubtful", text=dialect.notation.doubtful))
    return Table(file, tuple(columns), start + 1, warnings=tuple(warnings))


def _encoding(head: bytes, file: str) -> str:
    probe = head[:4096]
    if probe.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if probe.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = probe[::2].count(0), probe[1::2].count(0)
    if max(even, odd) > len(probe) // 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    controls = len(re.findall(rb"[\x00-\x08\x0e-\x19]", probe.rstrip(b"\0")))
    if controls > len(probe) // 100:
        raise refusal(Message("table-unknown-format"), Place(file, 1))
    if head.isascii() or head.startswith(codecs.BOM_UTF8) or _decoded(head, "utf-8"):
        return "utf-8-sig"
    # Western accents can be valid Shift-JIS too, but do not give a lab's Japanese words.
    japanese = "[ぁ-んァ-ヶ荷重変位時間力形歪計測試験日番号（）μδεσ℃Ａ-ｚ０-９−－　]|[ｦ-ﾟ]{3}"
    for encoding in ("euc_jp", "cp932"):
        if re.search(japanese, _decoded(head, encoding)):
            return encoding
    return "cp932" if re.search(r"[一-鿿]{2}", _decoded(head, "cp932")) else "cp1252"


def _decoded(head: bytes, encoding: str) -> str:
    try:
        return codecs.getincrementaldecoder(encoding)().decode(head)
    except UnicodeDecodeError:
        return ""


def _blocks(stream: BinaryIO, encoding: str, file: str) -> Iterator[bytes]:
    """Whole lines, in an encoding that extends ASCII. Only the last may lack its ``\\n``."""
    wide = encoding.startswith(("utf-16", "utf-32"))
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    rest, ending = b"", None
    while block := stream.read(BLOCK if ending else _HEAD):
        if wide:
            block = decoder.decode(block).encode()
        if ending is None:
            block = block.removeprefix(codecs.BOM_UTF8)
            ending = b"\r" if block.count(b"\r") > 3 * block.count(b"\n") else b"\n"
            doubled = b"\r\r\n" in block
        if ending == b"\n" and not wide and not block.endswith(ending):
            block += stream.readline(_HEAD)
        block = rest + (
            block.replace(b"\r\n", b"\r").replace(ending, b"\n") if ending == b"\r" else block
        )
        if doubled:
            block = block.replace(b"\r", b"")
        end = block.rfind(b"\n") + 1
        if len(rest := block[end:]) >= _HEAD:
            if rest.strip(b"\0"):
                raise refusal(Message("table-line-too-long", limit=_HEAD), Place(file))
            rest = b""
        if end:
            yield block[:end]
    if rest := rest.rstrip(b"\0\x1a"):  # a power cut leaves zeros, and DOS programs a Ctrl-Z
        yield rest


def _lines(head: bytes, encoding: str) -> tuple[list[str], list[str]]:
    """The first lines, and a sample of all those that were read."""
    lines = head.decode(encoding, "replace").removesuffix("\n").split("\n")
    count = max(20, min(_SAMPLED_LINES, 40_000 * len(lines) // (len(head) + 1)))
    step = max(1, len(lines) // count) | 1  # odd, for files with every other line blank
    return [line.rstrip("\r") for line in lines[:_HEAD_LINES]], [
        line.rstrip("\r") for line in lines[::step]
    ]


def _start(lines: Sequence[str], dialect: Dialect, body: Body) -> int | None:
    for count in (60, 400, _HEAD_LINES):
        start = find_start([dialect.cells(line) for line in lines[:count]], body)
        if start is not None and (start + 40 < count or len(lines) <= count):
            break
    return start


def _finish(reader: BodyReader, block: bytes, dialect: Dialect, body: Body, encoding: str) -> bool:
    """Read the last block, whose last lines may be totals or cut off. True if it is cut off."""
    *whole, last = block.rsplit(b"\n", _TAIL_LINES)
    if len(whole) == _TAIL_LINES:
        reader.add(memoryview(block)[: len(whole.pop(0)) + 1])
    reader.add_slowly(b"".join(line + b"\n" for line in whole))
    before = [line.decode(encoding, "replace") for line in whole]
    before = [line for line in before if body.starts(dialect.cells(line))]
    if _is_cut(last.decode(encoding, "replace"), before, dialect, body):
        return True
    reader.add_slowly(last + b"\n")
    return False


def _is_cut(last: str, before: Sequence[str], dialect: Dialect, body: Body) -> bool:
    """Whether a line without an ending is shorter than a whole one. Many whole files have one."""
    if not before or not re.match(r"[\s\"]*[-+.\d]", last) or last.endswith("\r"):
        return False
    texts, column = split(last, dialect.delimiter), body.numeric[-1]
    if len(texts) != column + 1:
        return len(texts) <= column
    rows = [split(line, dialect.delimiter) for line in before]
    above = [row[column] for row in rows if len(row) > column]
    value = dialect.notation.cell(texts[column])
    if not is_number(value):
        return all(is_number(dialect.notation.cell(text)) for text in above)
    places, usual = _places(texts[column]), {_places(text) for text in above}
    if len(above) < 3 or places >= min(usual):
        return False
    if len(usual) == 1 and len(above) >= 10:
        return True
    # Without a fixed format, a short number is suspect only if its neighbour is not short too.
    return places <= 1 and column > 0 and _places(texts[column - 1]) > 1 and value != 0


def _places(text: str) -> int:
    """The characters from the decimal mark on."""
    found = re.search(r"[.,][^.,]*$", text.strip())
    return len(found.group()) if found else 0


def _without_rows(file: str, lines: Sequence[str]) -> Table:
    """A header with nothing below it is an empty test; anything else is no table."""
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    if not filled:
        raise refusal(Message("table-empty"), Place(file, 1))
    if len(filled) == 1:
        for delimiter in ",;\t":
            headings = [split_heading(text) for text in split(filled[0][1], delimiter)]
            if {"length", "force"} <= {measure_of(*heading) for heading in headings}:
                columns = tuple(Column(*heading, no_numbers(0)) for heading in headings)
                return Table(file, columns, warnings=(Message("table-no-rows"),))
    number, line = filled[min(1, len(filled) - 1)]
    raise refusal(Message("table-no-numbers", text=line.strip()[:60]), Place(file, number))
