"""The language of the interface and the export.

English is the source text. Every catalogue under resources/translations/<language>/ is read, one for each area.
"""

from functools import cache

import polib

import resources

LANGUAGES = {"en": "English", "pt": "Português"}

_language = "en"


def set_language(language: str) -> None:
    global _language
    _language = language if language in LANGUAGES else "en"


def current_language() -> str:
    return _language


@cache
def _catalogue(language: str) -> dict[str, str]:
    paths = sorted((resources.FOLDER / "translations" / language).glob("*.po"))
    return {entry.msgid: entry.msgstr for path in paths for entry in polib.pofile(str(path)) if entry.msgstr}


def tr(text: str, /, **fields: object) -> str:
    """`text` in the current language, with its {fields} filled in. Give it a literal, so that tests can find it."""
    return _catalogue(_language).get(text, text).format(**fields)


def trn(one: str, many: str, n: int, /, **fields: object) -> str:
    """As `tr`, in the singular or the plural; {n} is the count."""
    return tr(one if n == 1 else many, n=n, **fields)
