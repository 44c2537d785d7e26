"""The gettext translations in use, and the functions that mark and translate a text."""

import gettext
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

ENGLISH = "en"
BUNDLED = "bundled file"
"""The gettext context of the names and sources in the files that come with labapp."""
_AFTER_CONTEXT = "\x04"  # as in a compiled catalogue

_translations: gettext.NullTranslations = gettext.NullTranslations()
_language: str | None = None
_in_this_thread = ContextVar[tuple[gettext.NullTranslations, str] | None]("language", default=None)


def use(translations: gettext.NullTranslations, language: str) -> None:
    """Use these translations from now on, in the whole process."""
    global _translations, _language
    _translations, _language = translations, language


@contextmanager
def using(translations: gettext.NullTranslations, language: str) -> Iterator[None]:
    """Use these translations within a ``with`` block, in this thread only."""
    before = _in_this_thread.set((translations, language))
    try:
        yield
    finally:
        _in_this_thread.reset(before)


def _in_use() -> tuple[gettext.NullTranslations, str | None]:
    return _in_this_thread.get() or (_translations, _language)


def language() -> str:
    """The code of the language in use, such as ``ja``."""
    return _in_use()[1] or ENGLISH


def is_settled() -> bool:
    """Whether this process has been given a language yet."""
    return _language is not None


def _(text: str) -> str:
    """The text in the user's language. Fill its ``{named}`` fields afterwards."""
    return _in_use()[0].gettext(text).rpartition(_AFTER_CONTEXT)[2] if text else text


def N_(text: str) -> str:
    """Mark a text for translation where it is defined. Pass it to ``_`` where it is shown."""
    return text


def NC_(context: str, text: str) -> str:
    """Like ``N_``, with a context for English that has several translations. ``_`` drops it."""
    return context + _AFTER_CONTEXT + text


def of_file(text: str) -> str:
    """Translate a bundled file's ``name``, ``source`` or ``caution``. A user's text stays."""
    marked = NC_(BUNDLED, text)
    translated = _in_use()[0].gettext(marked)
    return text if translated == marked else translated
