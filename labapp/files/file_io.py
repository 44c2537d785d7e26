"""Reads and writes whole files, and turns the system's errors into input errors."""

import math
import os
import stat
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from labapp.domain.input_errors import InputError, Place, refusal
from labapp.files.encoding import guess_encoding
from labapp.files.record.signature import has_record_content
from labapp.wording import Message

MEGABYTE = 1_000_000


def unreadable(path: Path, error: OSError) -> InputError:
    """The input error that explains why a file could not be opened for reading."""
    place = Place(str(path))
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return refusal(Message("file-missing"), place)
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises for a name that is too long
        return refusal(Message("file-is-folder"), place)
    return refusal(Message("file-unreadable", reason=error.strerror or str(error)), place)


def unwritable(path: Path, error: OSError) -> InputError:
    """The input error that explains why a file could not be written."""
    reason = error.strerror or str(error)
    return refusal(Message("file-unwritable", reason=reason), Place(str(path)))


def check_size(path: Path, size: int, limit: int) -> None:
    """Refuse a file whose ``size`` is over the ``limit``, both in bytes."""
    if size > limit:
        too_large = Message(
            "file-too-large", size=math.ceil(size / MEGABYTE), limit=limit / MEGABYTE
        )
        raise refusal(too_large, Place(str(path)))


def check_file(path: Path, limit: int) -> None:
    """Refuse anything but an ordinary file of at most ``limit`` bytes.

    Call this before opening a file that a user names. A device may never end, and even opening a
    pipe waits until something writes to it.
    """
    try:
        status = path.stat()
    except OSError as error:
        raise unreadable(path, error) from None
    except ValueError:  # a name with a zero byte
        raise refusal(Message("file-missing"), Place(ascii(str(path)))) from None
    if stat.S_ISDIR(status.st_mode):
        raise refusal(Message("file-is-folder"), Place(str(path)))
    if not stat.S_ISREG(status.st_mode):
        raise refusal(Message("file-endless"), Place(str(path)))
    check_size(path, status.st_size, limit)


def check_not_zeros(path: Path, content: bytes) -> None:
    """Refuse a file whose ``content``, or the first megabyte of it, is nothing but zero bytes."""
    if content and not content[:MEGABYTE].strip(b"\0"):
        raise refusal(Message("file-zeros"), Place(str(path), 1))


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's content; refused unread if ``check_file`` refuses it."""
    check_file(path, limit)
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)  # it may hold more than its stated size
    except OSError as error:
        raise unreadable(path, error) from None
    check_size(path, len(content), limit)
    return content


def read_text(path: Path, limit: int) -> str:
    """A file's text in its guessed encoding, with ``\\n`` line ends. ``limit`` is in bytes."""
    content = read_bytes(path, limit)
    check_not_zeros(path, content)
    return decode(content, guess_encoding(content), path)


def decode(content: bytes, encoding: str, path: Path, errors: str = "strict") -> str:
    """Turn the content of ``path`` into text with ``\\n`` line ends; refused if it is not text."""
    try:
        text = content.decode(encoding, errors).removeprefix("\ufeff")
    except UnicodeError:
        text = None
    if text is None or "\0" in text[:4096]:
        raise refusal(Message("file-not-text"), Place(str(path)))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def protect_record(path: Path) -> None:
    """Refuse to write over a record, or over a file that cannot be read and so may be one."""
    try:
        found = os.path.isfile(path) and has_record_content(path)  # noqa: PTH113 - as in unreadable
    except OSError as error:
        raise unwritable(path, error) from None
    if found:
        raise refusal(Message("export-over-record"), Place(str(path)))


@contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """Give a temporary path to write to, and move it to ``path`` if the block succeeds.

    A failure thus leaves any older file as it was. Every file that a user names is written through
    this function, and it never replaces a record.
    """
    protect_record(path)
    scratch = path.with_name(f".{path.stem}.{os.getpid()}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            protect_record(path)  # a test may have begun meanwhile
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from None


def write_bytes(path: Path, content: bytes) -> None:
    """Write a whole file with ``atomic_write``."""
    with atomic_write(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: Path, text: str, newline: str = os.linesep) -> None:
    """Write a whole file of UTF-8 text with ``atomic_write``."""
    write_bytes(path, text.replace("\n", newline).encode())


def referenced_path(folder: Path, name: str) -> Path:
    """The file that a file in ``folder`` refers to, whichever system the reference was typed on.

    A backslash divides folders. Where no file has exactly this name, one that differs only in case
    or in the composition of its letters is taken, as Windows and macOS would.
    """
    path = folder
    for part in Path(name.replace("\\", "/")).parts:
        alike = []
        if not os.path.lexists(path / part):
            with suppress(OSError, ValueError):
                alike = [own for own in path.iterdir() if _folded(own.name) == _folded(part)]
        path = alike[0] if len(alike) == 1 else path / part
    return path


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def relative_path(file: Path, folder: Path) -> str:
    """The path by which a file in ``folder`` refers to ``file``."""
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # on another drive
        return file.resolve().as_posix()
