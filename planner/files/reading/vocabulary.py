"""What a header means, and which header to write so that it reads back."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from planner.files.reading.date_formats import date_format
from planner.schema.field import Field, Schema
from planner.schema.orders import QUANTITY
from planner.schema.tables import ARTICLES, ORDERS, TABLES
from planner.text.words import PLAIN_LETTERS, any_of, entries, fold, own_word, units, words

QUANTITIES = tuple(form.key for form in QUANTITY.forms)
# Kilos are read as metres.
LENGTHS = ("metres", "yards", "kilos")
PICKS = ("picks_per_cm", "picks_per_inch")
# The columns that say how far an order has come.
PROGRESS = ("woven", "balance")

_FILLERS = words("headers.fillers")
_UNITS = units()
_SHORT_FORMS = {"dt": "data", "wk": "week"}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
# "Time(s)" may be a plural as well as seconds.
_PLURAL = re.compile(r"\w\(s\)", re.IGNORECASE)
_LINES = re.compile(rf"^{any_of('headers.lines')} ?/ ?")
# A format states a unit too: hh:mm, mm:ss, YYWW.
_FORMATS = {
    "hours": re.compile(r"\W*(?:h+|std)\W*[:.] ?(?:m+|min)(?::ss?)?\W*"),
    "minutes": re.compile(r"\W*(?:m+|min) ?: ?(?:ss?|se[ckg])\W*"),
    "weeks": re.compile(r"\W*(?:(?:y+|j+)\W?ww|a+\W?ss|(?:ww|kw)\W?(?:y+|j+)|ss\W?a+|ww)\W*"),
}
_SCALES = {
    re.compile(rf"\b{any_of('headers.thousands')}\b"): 1000,
    re.compile(rf"\b{any_of('headers.lakhs')}\b"): 100_000,
}
_PER_LENGTH = re.compile(r"(?:/|\b(?:per|por|pro|je|aux|su|in)\b|(?<=\()) ?(?:([1-9]\d?) ?cm|dm)\b")
MONEY = re.compile(r"[$€£¥₹₺]")
_LONGEST = 120


@dataclass(frozen=True, slots=True)
class Heading:
    """`unit` is the one that the header states. A `weak` heading gives way to one that is less so.

    A figure under it stands for `scale` times as much, as under Qty (lakh m) and Picks/10 cm. It is
    `in_doubt` where a word that is not known may alter its unit.
    """

    field: str | None = None
    unit: str = ""
    weak: int = 0
    scale: float = 1
    in_doubt: bool = False


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:_LONGEST])
    return tuple(_SHORT_FORMS.get(word, word) for word in re.findall(r"[^\W_]+", fold(text).translate(PLAIN_LETTERS)))


def named_in(header: str) -> tuple[str, ...]:
    """The words of a header without its asides."""
    bare = _BRACKETS.sub(" ", header)
    if "/" in bare and _LINES.match(fold(bare)):
        bare = bare.partition("/")[2]
    return words_of(bare)


def _keys(listed: tuple[str, ...]) -> tuple[str, str]:
    """With and without the words that add nothing."""
    return "".join(listed), "".join(word for word in listed if word not in _FILLERS)


@lru_cache(maxsize=4096)
def unit_of(text: str) -> str:
    """The unit that a text such as "m", "(per inch)" or "picks/cm" names; "" for none, "other" for one not used."""
    if by_format := next((unit for unit, form in _FORMATS.items() if form.fullmatch(text[:20].lower())), ""):
        return by_format
    if _PLURAL.search(text) or MONEY.search(text) or "'s" in fold(text[:_LONGEST]):
        return "other"
    listed = words_of(text)
    named = [_UNITS[word] for word in listed if word in _UNITS and (word != "in" or word == listed[-1])]
    return "other" if len(set(named)) > 1 else next(iter(named), "")


class Vocabulary:
    def __init__(self, spellings: Mapping[str, Iterable[str]]) -> None:
        self._headings: dict[str, Heading] = {}
        ranked = [
            (weak, field, names)
            for field, languages in spellings.items()
            for language in languages
            for weak, names in enumerate(language.split(";"))
        ]
        for weak, field, names in sorted(ranked, key=lambda entry: entry[0]):
            for listed in map(words_of, names.split(",")):
                # What "O.F.", "Picks/in" and "Del. qty" leave without their fillers would match too much.
                whole, short = _keys(listed)
                is_telling = len(short) > 2 and "in" not in listed and listed[0] != "del"
                for key in filter(None, (whole, short if is_telling else "")):
                    self._headings.setdefault(key, Heading(field, weak=weak))

    def find(self, listed: tuple[str, ...]) -> Heading | None:
        whole, short = _keys(listed)
        # Database columns run their words together, as in ORDERNO.
        joined = re.sub(r"(?<=\w{3})(?:no|nr|num|number|nummer|id|code)$", "", whole)
        return self._headings.get(whole) or self._headings.get(short) or self._headings.get(joined)


@lru_cache(maxsize=16)
def _vocabulary(schema: Schema, fields: tuple[Field, ...]) -> Vocabulary:
    """`fields` only key the cache, so that a field that is declared later is found."""
    return Vocabulary({key: header.spellings() for key, header in schema.headers.items()})


@cache
def _sheets() -> Vocabulary:
    return Vocabulary({name: schema.sheet.spellings() for name, schema in TABLES.items()})


@cache
def _measures() -> Vocabulary:
    return Vocabulary({name: entries(f"headers.{name}") for name in ("amount", "density")})


@cache
def _roles() -> Vocabulary:
    """The words that say which part of an order a quantity is."""
    return Vocabulary({key: ORDERS.headers[key].spellings() for key in PROGRESS} | {"": entries("headers.ordered")})


def sheet_role(name: str) -> str | None:
    """The table that a sheet of this name holds."""
    found = _sheets().find(words_of(_BRACKETS.sub(" ", name[:_LONGEST])))
    return found.field if found else None


def unused(header: str) -> str:
    """A header for a column that is only kept, which will not be taken for a field when it is read again."""
    return f"{header} ({own_word('headers.not_used')})"


def is_unused(header: str) -> bool:
    return any(fold(aside) in words("headers.not_used") for aside in _BRACKETS.findall(header))


def heading_of(schema: Schema, text: str) -> Heading:
    return _scaled_heading(schema, schema.fields, text)


@lru_cache(maxsize=4096)
def _scaled_heading(schema: Schema, fields: tuple[Field, ...], text: str) -> Heading:
    if len(text) > _LONGEST:
        return Heading()
    text, scale = text.replace(stated.text, "") if (stated := date_format(text)) else text, 1.0
    scaled: tuple[str, ...] = ()
    if per := _PER_LENGTH.search(fold(text)):
        text, scale, scaled = _PER_LENGTH.sub("/cm", fold(text)), 1 / int(per[1] or 10), PICKS
    for form, factor in _SCALES.items():
        if form.search(fold(text)):
            text, scale, scaled = form.sub("", fold(text)), factor, (*QUANTITIES, *PROGRESS)
    found = _heading(schema, fields, text)
    if found.field not in (scaled or (*QUANTITIES, *PROGRESS, *PICKS)):
        return Heading(unit="other") if scaled else found
    if MONEY.search(text):
        return Heading(unit="other")
    may_be_money = not found.unit and not words("headers.money").isdisjoint(words_of(text))
    return replace(found, scale=scale, in_doubt=may_be_money or not all(map(_is_understood, _BRACKETS.findall(text))))


def _is_understood(text: str) -> bool:
    """Whether each of its words is a unit, a word for a quantity, or one that leaves a unit what it is."""
    named = (_measures(), _roles(), _vocabulary(ORDERS, ORDERS.fields))

    def is_known(word: str) -> bool:
        is_figure = word.isdecimal() and not unit_of(text) and not re.fullmatch(r"10+|0{2,}", word)
        is_listed = word in _UNITS or word in _FILLERS or word in words("headers.of_unit")
        return is_figure or is_listed or any(each.find((word,)) for each in named)

    is_format = any(form.fullmatch(text.lower()) for form in _FORMATS.values())
    return is_format or any(each.find(words_of(text)) for each in named) or all(map(is_known, words_of(text)))


@lru_cache(maxsize=1024)
def unit_alone(text: str) -> str:
    """The unit that a cell names. With a word that may alter it, as in "lakh m", it is "other"."""
    unit = unit_of(text := re.sub(r"(?<=\w)\(s\)", "", text))
    return "other" if unit and not _is_understood(text) else unit


def _heading(schema: Schema, fields: tuple[Field, ...], text: str) -> Heading:
    # In a mill, seconds are cloth of second quality.
    if is_unused(text) or named_in(text) == ("seconds",):
        return Heading()
    if schema is ORDERS and any(map(names_stage, _BRACKETS.findall(text))):
        return Heading()
    vocabulary = _vocabulary(schema, fields)
    unit = "other" if _PLURAL.search(text) else unit_of(" ".join(_BRACKETS.findall(text)))
    # As in Weight (g/m).
    if any(vocabulary.find(words_of(aside)) == Heading("grams_per_metre") for aside in _BRACKETS.findall(text)):
        return Heading("grams_per_metre")
    whole = listed = named_in(text)
    found = vocabulary.find(listed)
    if not found and not unit and len(listed) > 1 and listed[-1] in _UNITS:
        listed, unit = listed[:-1], _UNITS[listed[-1]]
        found = vocabulary.find(listed)
        # "Order hours" and "Delivery days" are not an order and a delivery date with a unit.
        is_week = unit == "weeks" and found and found.field in ("release", "due")
        if found and schema is ORDERS and found.field not in (*QUANTITIES, "beam_metres") and not is_week:
            found = None
    stated = ("weeks", "periods") if found and found.field in ("release", "due") else ("weeks", "minutes")
    if "periods" in stated and not words("calendar.week").isdisjoint(map(fold, _BRACKETS.findall(text))):
        unit = "weeks"
    unit = unit or next((_UNITS[word] for word in listed if _UNITS.get(word) in stated), "")
    if schema in (ORDERS, ARTICLES) and (measure := _measure(found or _measures().find(listed), unit)):
        return measure if measure.field in schema.headers else Heading(unit=measure.unit)
    may_be_part = schema is ORDERS and (not found or found.field in PROGRESS or (found.field == "article" and unit))
    if may_be_part and (part := _part_of_order(whole, "percent" if "%" in text else unit)):
        return part
    if schema is ORDERS and not found and _is_own_status(whole):
        return Heading("status")
    # A speed in metres an hour is no rpm.
    if found and found.field == "rpm" and unit not in ("", "minutes"):
        found = None
    return Heading(found.field, unit, found.weak) if found else Heading(unit=unit)


def names_stage(text: str) -> bool:
    """Such as Yarn or Warping, beside which a status, a date or a quantity is not the order's."""
    return bool(listed := words_of(text)) and words("headers.actual", "headers.stages").issuperset(listed)


def states_scale(text: str) -> bool:
    """Such as "in lakhs" or "('000)"."""
    return any(form.search(fold(text)) for form in _SCALES) or bool(re.search(r"(?:['x×] ?1?|\()000\b", fold(text)))


def _is_own_status(listed: tuple[str, ...]) -> bool:
    """Such as "Line status" or "Stato riga"."""
    rest = tuple(word for word in listed if word not in words("headers.own_status"))
    found = _vocabulary(ORDERS, ORDERS.fields).find(rest)
    return found is not None and found.field == "status"


def _measure(found: Heading | None, unit: str) -> Heading | None:
    """A quantity or a pick density, which is certain only if its name and its unit agree."""
    if found is None or found.field not in (*QUANTITIES, *PICKS, "amount", "density"):
        return None
    stated = f"picks_per_{unit}" if unit in ("cm", "inch") else unit
    if found.field in ("amount", "density"):
        return Heading(stated if stated in (QUANTITIES if found.field == "amount" else PICKS) else None, unit)
    return Heading(found.field, unit or str(found.field)) if stated in ("", found.field) else Heading(unit=unit)


def _part_of_order(listed: tuple[str, ...], unit: str) -> Heading | None:
    """Such as "Metres woven", "Open qty" or "Ordered (m)": a role, and a measure before or after it."""
    for cut in range(len(listed) + 1):
        for part, measure in ((listed[cut:], listed[:cut]), (listed[:cut], listed[cut:])):
            if not part or not (role := _roles().find(part)) or (stated := _unit_measured(measure, unit)) is None:
                continue
            if role.field:
                return Heading(role.field if stated in ("", "percent", *QUANTITIES) else None, stated, role.weak)
            return Heading(stated if stated in QUANTITIES else None, stated, 1)
    return None


def _unit_measured(listed: tuple[str, ...], unit: str) -> str | None:
    """The unit of words that name a quantity, "" where they state none; None where they name something else."""
    if listed and listed[-1] in _UNITS:
        listed, unit = listed[:-1], unit or _UNITS[listed[-1]]
    if all(word in _FILLERS for word in listed):
        return unit
    found = _vocabulary(ORDERS, ORDERS.fields).find(listed) or _measures().find(listed)
    if found is None or found.field not in (*QUANTITIES, "amount"):
        return None
    return unit or ("" if found.field == "amount" else found.field)


def measure_in(header: str) -> str | None:
    """What a header names that cannot be taken as it stands, for want of a unit: an "amount" or a "density"."""
    if heading_of(ORDERS, header).field or is_unused(header):
        return None
    listed = named_in(header)
    if found := _measures().find(listed):
        return found.field
    part = _part_of_order(listed, "")
    return "amount" if part and part.field not in PROGRESS and part.unit in ("", *QUANTITIES) else None


def has_measure(header: str) -> bool:
    """Whether any word of a header is one for a quantity, or for a unit that one is planned in."""
    found = (_measures().find((word,)) for word in words_of(header))
    is_amount = any(each and each.field == "amount" and not each.weak for each in found)
    return is_amount or unit_of(header) in QUANTITIES


def is_vague_amount(header: str) -> bool:
    """Beside Qty, Amount is money."""
    listed = named_in(header)
    found = _measures().find(listed) or _measures().find(listed[-1:])
    return found is not None and found.weak > 0


def likeness(key: str, header: str) -> int | None:
    """How far a header is from naming the "order" or the "due" date, from 0; None where it is not like it at all."""
    listed = named_in(header)
    if not listed or is_unused(header) or not words("headers.actual", "headers.stages").isdisjoint(words_of(header)):
        return None
    parts = [(word,) for word in listed] if key == "due" else [listed]
    found = [heading.weak for heading in map(_alike(key).find, parts) if heading]
    # No. and ID name whatever the list is of.
    return min(found, default=1 if key == "order" and set(listed) <= _FILLERS else None)


@cache
def _alike(key: str) -> Vocabulary:
    return Vocabulary({key: entries(f"headers.like_{key}")})


def may_mean_woven(header: str) -> bool:
    """In several languages one word is both "cloth" and "woven"."""
    role = _roles().find(words_of(header))
    return role is not None and role.field == "woven"
