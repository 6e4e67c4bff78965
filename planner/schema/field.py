"""How a column or a setting is declared. docs/contributing.md walks through adding one."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, MISSING, dataclass, replace
from dataclasses import fields as attributes
from typing import Any

from planner.model.book import Book, Cell
from planner.schema.kinds import KEPT, REQUIRED, Kind
from planner.text.words import entries, own_word


@dataclass(frozen=True, eq=False)
class Header:
    """What a sheet, a column or a setting is called. resources/words has its other languages, under `key`.

    `also` are its English synonyms. Those after a semicolon are weak: they give way to a better name, must be borne
    out by the column's values, and are said aloud. A second semicolon starts weaker ones still.
    `hints` are the beginnings of words that suggest it without settling it.
    Keys are stored in remembered column mappings, so they must not change.
    """

    key: str
    english: str
    _: KW_ONLY
    also: str = ""
    hints: str = ""
    # Texts are functions, so that they are translated when they are shown.
    help: Callable[[], str] = str

    @property
    def title(self) -> str:
        return own_word(f"names.{self.key}", self.english)

    def spellings(self) -> Iterator[str]:
        """One list for each language, in the form of `also`."""
        yield f"{self.english},{self.key},{self.also}"
        yield from entries(f"names.{self.key}")


@dataclass(frozen=True, eq=False)
class Field(Header):
    """A column or a setting. Its default is that of the record's `attribute`, which is `key` unless it is given.

    An order's column that has no attribute is held among the kept columns, where the planning does not see it.
    """

    kind: Kind
    _: KW_ONLY
    attribute: str = ""
    when_empty: Callable[[], str] = str
    required: bool = False
    limits: tuple[float, float] | None = None
    # What to say of a value outside the limits, where the bare numbers would puzzle.
    remedy: Callable[[], str] | None = None
    # Other headers that give this field, such as Picks/inch.
    forms: tuple[Header, ...] = ()
    # What is offered while typing.
    choices: Callable[[Book], Iterable[str]] | None = None
    # Whether a book is planned the same with this cell of a row empty, so that an error in it stops nothing.
    harmless: Callable[[Book, Any], bool] | None = None
    # The row with a new value, where more must change than the attribute.
    change: Callable[[Any, Any], Any] | None = None
    # Out of sight until a book uses it.
    rare: bool = False

    @property
    def name(self) -> str:
        return self.attribute or self.key

    @property
    def heading(self) -> str:
        """The title with its unit."""
        return f"{self.title} ({self.kind.unit})" if self.kind.unit else self.title

    def get(self, row: Any) -> Any:
        value = getattr(row, self.attribute or self.key, MISSING)
        return dict(row.extra).get(self.english, self.kind.empty) if value is MISSING else value

    def set(self, row: Any, value: Any) -> Any:
        if self.change is not None:
            return self.change(row, value)
        if hasattr(row, self.name):
            return replace(row, **{self.name: value})
        kept = dict(row.extra) | {self.english: value}
        return replace(row, extra=tuple(pair for pair in kept.items() if pair[1] not in (None, "")))

    def text(self, row: Any) -> str:
        return self.kind.text(self.get(row))

    def cell(self, row: Any) -> Cell:
        """For a workbook."""
        value = self.get(row)
        cell = None if value is None else self.kind.cell(value)
        return None if cell == "" else cell

    def is_used(self, rows: Iterable[Any]) -> bool:
        return any(self.get(row) != self.kind.empty for row in rows)


def _kept(header: str) -> Field:
    """A column of the planner's own, which came with the order book. Its key is no attribute and no word."""
    return Field(f"kept:{header}", header, KEPT)


class Schema:
    """A table of the book, or its settings: the `sheet` that holds it, its `record` and its fields.

    A sheet must have the columns that it `needs`. `others` are headers that are read but kept in no field. A `rare`
    table is out of sight until a book uses it.
    """

    def __init__(
        self,
        sheet: Header,
        record: type,
        *fields: Field,
        needs: tuple[str, ...] = (),
        others: tuple[Header, ...] = (),
        rare: bool = False,
    ) -> None:
        self.sheet, self.record, self.needs, self.others = sheet, record, needs, others
        self.rare = rare
        defaults = {each.name: each.default for each in attributes(record) if each.default is not MISSING}
        self.fields = tuple(
            replace(
                field,
                kind=field.kind.or_else(REQUIRED if field.required else defaults.get(field.name, field.kind.empty)),
            )
            for field in fields
        )

    @property
    def name(self) -> str:
        """The book's attribute."""
        return self.sheet.key

    @property
    def headers(self) -> dict[str, Header]:
        """All that a column can be, by key. A field with forms and no synonyms is given only by its forms."""
        own = {field.key: field for field in self.fields if field.also or not field.forms}
        given = (header for field in self.fields for header in (own.get(field.key), *field.forms) if header)
        return {header.key: header for header in (*given, *self.others)}

    def field(self, name: str) -> Field:
        return next(field for field in self.fields if field.name == name)

    def kept_fields(self, rows: Iterable[Any]) -> list[Field]:
        declared = {field.english for field in self.fields if not hasattr(self.record, field.name)}
        headers = dict.fromkeys(header for row in rows for header, _ in getattr(row, "extra", ()))
        return [_kept(header) for header in headers if header not in declared]

    def differences(self, before: Any, after: Any) -> list[tuple[str, str, str]]:
        """The title, the old text and the new text of each cell in which two rows differ."""
        fields = (*self.fields, *self.kept_fields((before, after)))
        return [(f.title, f.text(before), f.text(after)) for f in fields if f.get(before) != f.get(after)]
