"""The gettext catalogue that every front end words its texts through."""

import gettext

ENGLISH = "en"
BUNDLED = "bundled file"
_AFTER_CONTEXT = "\x04"  # as in a compiled catalogue

_translations: gettext.NullTranslations = gettext.NullTranslations()
_language: str | None = None


def use(translations: gettext.NullTranslations, language: str) -> None:
    """Word every later text with these translations."""
    global _translations, _language
    _translations, _language = translations, language


def language() -> str:
    """The code of the language in use."""
    return _language or ENGLISH


def is_settled() -> bool:
    """Whether this process has been given a language yet."""
    return _language is not None


def _(text: str) -> str:
    """The text in the user's language. Fill its ``{named}`` fields afterwards."""
    return _translations.gettext(text).rpartition(_AFTER_CONTEXT)[2] if text else text


def N_(text: str) -> str:
    """Mark a text for the catalogue where it is defined; ``_`` words it where it is shown."""
    return text


def NC_(context: str, text: str) -> str:
    """Like ``N_``, for a text that means something else elsewhere. ``_`` drops the context."""
    return context + _AFTER_CONTEXT + text


def of_file(text: str) -> str:
    """A file's name or source: worded if it is that of a bundled file, else as it is written."""
    marked = NC_(BUNDLED, text)
    worded = _translations.gettext(marked)
    return text if worded == marked else worded
