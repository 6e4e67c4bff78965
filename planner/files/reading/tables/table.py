"""Finding a table's header on a sheet, and which column holds each field."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from planner.files.reading.sheet import NOTHING, Broken, Raw, Sheet, column_letter, shown
from planner.files.reading.vocabulary import (
    PROGRESS,
    QUANTITIES,
    Heading,
    heading_of,
    measure_in,
    names_stage,
    unit_of,
)
from planner.schema.field import Field, Schema
from planner.schema.tables import ORDERS
from planner.text.words import fold

_ROWS_SEARCHED = 60
_ROWS_SAMPLED = 200
# These have no rivals: a label may be any of its columns, and the others are read from all of theirs.
_ANY_COLUMN = ("customer", "reason", "status", "line")


@dataclass(frozen=True, slots=True, eq=False)
class Table:
    """The header takes the rows from `top` to `header_row`, which is -1 for none. Fields go by their keys.

    `named` are all the columns whose headers name a field. From those follow `columns`, and `rivals` where several
    name it equally well. Only the planner can settle the `undecided` ones. `chosen` are those that the options
    settled, and `spare` the quantities that are not planned by.
    """

    sheet: Sheet
    schema: Schema
    top: int
    header_row: int
    headers: list[str]
    headings: list[Heading]
    named: Mapping[str, Sequence[int]] = field(default_factory=dict)
    columns: Mapping[str, int] = field(default_factory=dict)
    rivals: Mapping[str, Sequence[int]] = field(default_factory=dict)
    undecided: frozenset[int] = frozenset()
    chosen: frozenset[int] = frozenset()
    spare: Mapping[str, int] = field(default_factory=dict)
    unit_in_rows: bool = False
    _samples: dict[int, list[Raw]] = field(default_factory=dict)

    def naming(self, **changes: Sequence[int]) -> "Table":
        """The table with other columns `named` for some fields. The plainest header has each field."""
        named, columns, rivals = {**self.named, **changes}, {}, {}
        for key, listed in named.items():
            plainest = min((self.heading(column).weak for column in listed), default=0)
            best = [column for column in listed if self.heading(column).weak == plainest]
            if len(best) == 1 or (best and key in _ANY_COLUMN):
                columns[key] = best[0]
            elif best:
                rivals[key] = best
        return replace(self, named=named, columns=columns, rivals=rivals)

    def giving(self, column: int, key: str | None) -> "Table":
        """The table with a column given to this field alone, or to none."""
        columns = {other: at for other, at in self.columns.items() if at != column}
        rivals = {other: [at for at in ats if at != column] for other, ats in self.rivals.items() if other != key}
        columns |= {other: ats[0] for other, ats in rivals.items() if len(ats) == 1} | ({key: column} if key else {})
        return replace(self, columns=columns, rivals={other: ats for other, ats in rivals.items() if len(ats) > 1})

    def without(self, *keys: str) -> "Table":
        """The table with no column for these fields."""
        columns = {key: column for key, column in self.columns.items() if key not in keys}
        return replace(self, columns=columns, rivals={key: ats for key, ats in self.rivals.items() if key not in keys})

    @property
    def fields(self) -> set[str]:
        return {*self.columns, *self.rivals}

    @property
    def key(self) -> int | None:
        """The column that names each row."""
        return self.columns.get(self.schema.fields[0].key)

    def heading(self, column: int) -> Heading:
        return self.headings[column] if column < len(self.headings) else Heading()

    def unit(self, key: str) -> str:
        """The unit that a field's header states."""
        return self.headings[self.columns[key]].unit if key in self.columns else ""

    def scale(self, key: str) -> float:
        return self.headings[self.columns[key]].scale

    def title(self, key: str) -> str:
        return self.schema.headers[key].title

    def field_of(self, key: str) -> Field | None:
        """The field that a column gives."""
        fields = self.schema.fields
        return next((each for each in fields if key in (each.key, *(form.key for form in each.forms))), None)

    def alike(self, key: str) -> list[int]:
        """All the columns of a field that can have several, from left to right."""
        if key not in self.columns or self.columns[key] in self.chosen:
            return [self.columns[key]] if key in self.columns else []
        return sorted(column for column in self.named.get(key, ()) if column not in self.chosen)

    def sample_rows(self) -> Iterator[int]:
        return islice(filled_rows(self.sheet, self.header_row + 1), _ROWS_SAMPLED)

    def sample(self, column: int) -> list[Raw]:
        """A column's first values, as evidence of what it holds."""
        if column not in self._samples:
            cells = (cell for row in self.sheet.rows[self.header_row + 1 :] for cell in row[column : column + 1])
            values = (cell for cell in cells if cell not in NOTHING and not isinstance(cell, Broken))
            self._samples[column] = list(
                islice((cell for cell in values if cell != self.headers[column]), _ROWS_SAMPLED)
            )
        return self._samples[column]

    def plans_balance(self) -> bool:
        """Whether the quantity is what is left, so that nothing more must come off it."""
        return any(self.heading(self.columns[key]).field == "balance" for key in QUANTITIES if key in self.columns)

    def has_progress(self) -> bool:
        return self.plans_balance() or not self.columns.keys().isdisjoint(PROGRESS)

    def column_text(self, column: int) -> str:
        header = self.headers[column]
        return f'{column_letter(column)} "{header}"' if header else column_letter(column)

    def has_orders(self) -> bool:
        """Whether the header has an order's name, its quantity and its due date."""
        quantity = not self.fields.isdisjoint(QUANTITIES) or any(map(measure_in, filter(None, self.headers)))
        quantity = quantity or "balance" in self.fields
        return quantity and {"order", "due"} <= self.fields


def filled_rows(sheet: Sheet, first: int = 0) -> Iterator[int]:
    return (row for row in range(first, len(sheet.rows)) if _filled(sheet.rows[row]))


def find_table(sheet: Sheet, schema: Schema, header_row: int | None = None) -> Table:
    """The table under the row that names most fields, or else under the first row that looks like a header."""
    rows = list(islice(filled_rows(sheet), _ROWS_SEARCHED))
    if header_row is not None:
        return max(_tables_at(sheet, schema, header_row), key=_merit)
    best = _headed(sheet, schema, 0, -1, [""] * len(sheet.columns))
    for row in rows:
        # A header lower down with one more column must not hide the orders above it.
        if best.has_orders() and row > best.header_row + 1:
            break
        if _words(sheet.rows[row]):
            best = max(best, *_tables_at(sheet, schema, row), key=_merit)
    if len(best.fields) >= 2 or (best.fields and schema is not ORDERS):
        return best
    widest = max((_filled(sheet.rows[row]) for row in rows), default=0)
    first = next((row for row in rows if _filled(sheet.rows[row]) > max(1, widest / 2)), None)
    is_header = first is not None and _words(sheet.rows[first]) > _filled(sheet.rows[first]) * 0.7
    return next(_tables_at(sheet, schema, first if first is not None and is_header else -1))


def _headed(sheet: Sheet, schema: Schema, top: int, header_row: int, headers: list[str]) -> Table:
    headings = [heading_of(schema, header) for header in headers]
    named: dict[str, list[int]] = {}
    for column, heading in enumerate(headings):
        if heading.field is not None:
            named.setdefault(heading.field, []).append(column)
    return Table(sheet, schema, top, header_row, headers, headings).naming(**named)


def _filled(cells: list[Raw]) -> int:
    return len(cells) - cells.count(None)


def _words(cells: list[Raw]) -> int:
    return sum(isinstance(cell, str) and any(letter.isalpha() for letter in cell[:20]) for cell in cells)


def _merit(table: Table) -> int:
    """A unit in a second row counts for more than the field that it may rule out, as in Hours over (days)."""
    second = table.sheet.rows[table.header_row] if table.top < table.header_row else []
    units = sum(
        isinstance(cell, str) and _is_unit(cell) and header.endswith(f" ({cell.strip('()[] ')})")
        for cell, header in zip(second, table.headers, strict=False)
    )
    return len(table.fields) + 2 * units


def _is_unit(text: str) -> bool:
    return len(text) <= 12 and bool(unit_of(text)) and not any(letter.isdigit() for letter in text)


def _tables_at(sheet: Sheet, schema: Schema, row: int) -> Iterator[Table]:
    """The readings of a header that ends on this row: alone, and together with the row above."""
    lower = _header_texts(sheet, row, across=False)
    if 0 < row < len(sheet.rows) and _filled(sheet.rows[row - 1]) > 1 and _is_all_words(sheet.rows[row]):
        pairs = list(zip(_header_texts(sheet, row - 1, across=True), lower, strict=True))
        yield _headed(sheet, schema, row, row, [_of_a_stage(schema, *pair) or pair[1] for pair in pairs])
        yield _headed(
            sheet, schema, row - 1, row, [_of_a_stage(schema, *pair) or _joined(schema, *pair) for pair in pairs]
        )
    else:
        yield _headed(sheet, schema, max(row, 0), row, lower)


def _of_a_stage(schema: Schema, above: str, below: str) -> str:
    """Both rows of a header such as Yarn over Status; "" for any other."""
    is_orders = schema is ORDERS and heading_of(schema, below).field in ("status", "due", *QUANTITIES, *PROGRESS)
    return f"{above} {below}" if is_orders and names_stage(above) else ""


def _is_all_words(cells: list[Raw]) -> bool:
    return all(cell is None or (isinstance(cell, str) and not any(map(str.isdigit, cell))) for cell in cells)


def _header_texts(sheet: Sheet, row: int, *, across: bool) -> list[str]:
    texts = [" ".join(shown(sheet.at(row, column)).split()) for column in sheet.columns]
    for span in sheet.merges:
        if span.top <= row < span.bottom:
            for column in range(span.left, min(span.right if across else span.left + 1, len(texts))):
                texts[column] = " ".join(shown(sheet.at(span.top, span.left)).split())
    return texts


def _joined(schema: Schema, above: str, below: str) -> str:
    if not above or not below or above == below:
        return above or below
    both = f"{above} {below}"
    if heading_of(schema, both).field:
        return both
    # Two rows that name one field, as in two languages, may state its unit only once.
    if heading_of(schema, above).unit and heading_of(schema, above).field == heading_of(schema, below).field:
        return above
    is_aside = _is_unit(below) or below[0] in "([" or fold(below).startswith(("dd", "mm", "yy", "aa"))
    upper, lower = heading_of(schema, above).field, heading_of(schema, below).field
    is_week = unit_of(below) == "weeks"
    # Under a group's title such as Order, Hours is a header of its own and not a unit.
    if is_aside and (measure_in(above) or (upper and (upper in (*QUANTITIES, *PROGRESS) or not lower or is_week))):
        return f"{above} ({below.strip('()[]')})"
    return below if lower else both
