"""What a header means, and which header to write so that it reads back."""

import re
from dataclasses import dataclass
from functools import lru_cache

from planner.files.reading import names
from planner.text.language import current_language
from planner.text.parsing import fold

QUANTITIES = ("periods", "hours", "minutes", "metres", "yards")
PICKS = ("picks_per_cm", "picks_per_inch")

_FILLERS = {"n", "no", "nr", "num", "number", "numero", "id", "code", "cod", "codigo"}
_FILLERS |= {"de", "da", "do", "o", "per", "por", "the", "in", "em"}
_SHORT_FORMS = {"dt": "data", "wk": "week"}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NOT_USED = {"en": "not used", "pt": "não usada"}
_UNITS = {
    word: unit
    for unit, words in {
        "periods": "period periods periodo periodos",
        "hours": "h hr hrs hs hour hours hora horas",
        "minutes": "min mins minute minutes minuto minutos",
        "metres": "m mt mts mtr mtrs ml lm metre metres meter meters metro metros",
        "yards": "yd yds yard yards jarda jardas",
        "cm": "cm ppcm ppc centimetre centimeter centimetro",
        "inch": "in inch ppi pol polegada",
        "days": "d day days dia dias",
        "weeks": "week weeks wk semana semanas",
        "other": "kg g km mm dm m2 ft feet pcs pieces pecas rolls rolos shifts turnos s sec seconds 000 1000 100 10cm",
    }.items()
    for word in words.split()
}
_LONGEST = 120


@dataclass(frozen=True, slots=True)
class Heading:
    """`unit` is the one that the header states. A `weak` heading gives way to another for the same field."""

    field: str | None = None
    unit: str = ""
    weak: bool = False


def words_of(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:_LONGEST])
    return [_SHORT_FORMS.get(word, word) for word in re.findall(r"[^\W_]+", fold(text))]


def _keys(words: list[str]) -> tuple[str, str]:
    """With and without the words that add nothing."""
    return "".join(words), "".join(word for word in words if word not in _FILLERS)


def unit_of(text: str) -> str:
    """The unit that a text such as "m", "(per inch)" or "picks/cm" names; "" for none, "other" for one not used."""
    words = words_of(text)
    units = [_UNITS[word] for word in words if word in _UNITS and (word != "in" or word == words[-1])]
    return "other" if len(set(units)) > 1 else next(iter(units), "")


class Vocabulary:
    def __init__(self, table: str, fields: names.Names) -> None:
        self.table = table
        self.fields = fields
        self._headings: dict[str, Heading] = {}
        for field, (english, portuguese, synonyms) in fields.items():
            strong, _, weak = synonyms.partition(";")
            for is_weak, listed in ((False, f"{english},{portuguese},{field},{strong}"), (True, weak)):
                for words in map(words_of, listed.split(",")):
                    # A short form of a letter or two, as "O.F." would leave, would match too much.
                    whole, short = _keys(words)
                    for key in filter(None, (whole, short if len(short) > 2 and "in" not in words else "")):
                        self._headings.setdefault(key, Heading(field, weak=is_weak))

    def find(self, words: list[str]) -> Heading | None:
        whole, short = _keys(words)
        # Database columns run their words together, as in ORDERNO.
        joined = re.sub(r"(?<=\w{3})(?:no|nr|num|number|id|code)$", "", whole)
        return self._headings.get(whole) or self._headings.get(short) or self._headings.get(joined)


SHEETS = Vocabulary("", names.SHEET_NAMES)
ORDERS = Vocabulary("orders", names.ORDER_NAMES)
LOOMS = Vocabulary("looms", names.LOOM_NAMES)
STOPS = Vocabulary("stops", names.STOP_NAMES)
CHANGEOVERS = Vocabulary("changeovers", names.CHANGEOVER_NAMES)
SETTINGS = Vocabulary("settings", names.SETTING_NAMES)
_MEASURES = Vocabulary("", {"amount": ("", "", names.AMOUNTS), "density": ("", "", names.DENSITIES)})


def label(field: str) -> str:
    """The name of a sheet, a column or a setting, in the current language; the fields are those of `names`."""
    known = next(each for each in (SHEETS, ORDERS, LOOMS, STOPS, CHANGEOVERS, SETTINGS) if field in each.fields)
    return known.fields[field][current_language() == "pt"]


def unused(header: str) -> str:
    """A header for a column that is only kept, which will not be taken for a field when it is read again."""
    return f"{header} ({_NOT_USED[current_language()]})" if heading_of(ORDERS, header).field else header


@lru_cache(maxsize=4096)
def heading_of(vocabulary: Vocabulary, text: str) -> Heading:
    if len(text) > _LONGEST:
        return Heading()
    aside = " ".join(_BRACKETS.findall(text))
    if any(mark in aside for mark in _NOT_USED.values()):
        return Heading()
    words, unit = words_of(_BRACKETS.sub(" ", text)), unit_of(aside)
    found = vocabulary.find(words)
    if not found and not unit and len(words) > 1 and words[-1] in _UNITS:
        words, unit = words[:-1], _UNITS[words[-1]]
        found = vocabulary.find(words)
        # "Order hours" and "Delivery days" are not an order and a delivery date with a unit.
        if found and vocabulary is ORDERS and found.field not in QUANTITIES:
            found = None
    unit = unit or next((_UNITS[word] for word in words if _UNITS.get(word) in ("weeks", "minutes")), "")
    if vocabulary is ORDERS and (measure := _measure(found or _MEASURES.find(words), unit)):
        return measure
    # A speed in metres an hour is no rpm.
    if found and found.field == "rpm" and unit not in ("", "minutes"):
        found = None
    return Heading(found.field, unit, found.weak) if found else Heading(unit=unit)


def _measure(found: Heading | None, unit: str) -> Heading | None:
    """A quantity or a pick density, which is certain only if its name and its unit agree."""
    if found is None or found.field not in (*QUANTITIES, *PICKS, "amount", "density"):
        return None
    stated = f"picks_per_{unit}" if unit in ("cm", "inch") else unit
    if found.field in ("amount", "density"):
        return Heading(stated if stated in (QUANTITIES if found.field == "amount" else PICKS) else None, unit)
    return Heading(found.field, unit or str(found.field)) if stated in ("", found.field) else Heading(unit=unit)


def lacks_unit(header: str) -> bool:
    """Whether a header names a quantity or a density that cannot be taken as it stands."""
    words = words_of(_BRACKETS.sub(" ", header))
    return heading_of(ORDERS, header).field is None and _MEASURES.find(words) is not None
