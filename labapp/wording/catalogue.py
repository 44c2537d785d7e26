"""The gettext catalogue that every front end words its texts through."""

import gettext

_translations: gettext.NullTranslations = gettext.NullTranslations()


def use(translations: gettext.NullTranslations) -> None:
    """Word every later text with these translations."""
    global _translations
    _translations = translations


def _(text: str) -> str:
    """The text in the user's language. Fill its ``{named}`` fields afterwards."""
    return _translations.gettext(text) if text else text


def N_(text: str) -> str:
    """Mark a text for the catalogue where it is defined; ``_`` words it where it is shown."""
    return text
