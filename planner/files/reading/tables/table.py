"""Finding a table's header on a sheet, and which column holds each field."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice

from planner.files.reading.findings import Findings
from planner.files.reading.sheet import NOTHING, Broken, Raw, Sheet, column_letter, shown
from planner.files.reading.vocabulary import PROGRESS, QUANTITIES, Heading, heading_of, measure_in, unit_of
from planner.schema.field import Field, Schema
from planner.schema.tables import ORDERS
from planner.text.language import tr
from planner.text.parsing import fold

NO_FIELD = "none"

_ROWS_SEARCHED = 60
_ROWS_SAMPLED = 200
# These have no rivals: a label may be any of its columns, and the others are read from all of theirs.
_ANY_COLUMN = ("customer", "reason", "status", "line")


@dataclass(slots=True)
class Table:
    """The header takes the rows from `top` to `header_row`, which is -1 for none. Fields go by their keys.

    `named` are all the columns whose headers name a field. From those follow `columns`, and `rivals` where several
    name it equally well. `undecided` columns could be either of two fields. `chosen` are those that the options
    settled, and `spare` the quantities that are not planned by.
    """

    sheet: Sheet
    schema: Schema
    top: int
    header_row: int
    headers: list[str]
    named: dict[str, list[int]] = field(default_factory=dict)
    columns: dict[str, int] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    undecided: set[int] = field(default_factory=set)
    chosen: set[int] = field(default_factory=set)
    spare: dict[str, int] = field(default_factory=dict)
    unit_in_rows: bool = False
    _headings: list[Heading] = field(default_factory=list)
    _shares: dict[str, bool] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._headings = [heading_of(self.schema, header) for header in self.headers]
        for column, heading in enumerate(self._headings):
            if heading.field is not None:
                self.named.setdefault(heading.field, []).append(column)
        self.assign()

    def assign(self) -> None:
        self.columns, self.rivals = {}, {}
        for key, columns in self.named.items():
            best = min((self.heading(column).weak for column in columns), default=0)
            columns = [column for column in columns if self.heading(column).weak == best]
            if len(columns) == 1 or (columns and key in _ANY_COLUMN):
                self.columns[key] = columns[0]
            elif columns:
                self.rivals[key] = columns

    @property
    def fields(self) -> set[str]:
        return {*self.columns, *self.rivals}

    @property
    def key(self) -> int | None:
        """The column that names each row."""
        return self.columns.get(self.schema.fields[0].key)

    def heading(self, column: int) -> Heading:
        return self._headings[column] if column < len(self._headings) else Heading()

    def unit(self, key: str) -> str:
        """The unit that a field's header states."""
        return self._headings[self.columns[key]].unit if key in self.columns else ""

    def scale(self, key: str) -> float:
        return self._headings[self.columns[key]].scale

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
        cells = (cell for row in self.sheet.rows[self.header_row + 1 :] for cell in row[column : column + 1])
        values = (cell for cell in cells if cell not in NOTHING and not isinstance(cell, Broken))
        return list(islice((cell for cell in values if cell != self.headers[column]), _ROWS_SAMPLED))

    def holds_shares(self, key: str) -> bool:
        """Whether a column of percentages has 0.5 for a half, as a spreadsheet's percent cells do."""
        if key not in self._shares:
            cells = self.sample(self.columns[key])
            self._shares[key] = all(isinstance(cell, int | float) and cell <= 1 for cell in cells)
        return self._shares[key]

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
    best = Table(sheet, schema, 0, -1, [""] * len(sheet.columns))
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
    yield Table(sheet, schema, max(row, 0), row, lower)
    if 0 < row < len(sheet.rows) and _filled(sheet.rows[row - 1]) > 1 and _is_all_words(sheet.rows[row]):
        upper = _header_texts(sheet, row - 1, across=True)
        headers = [_joined(schema, above, below) for above, below in zip(upper, lower, strict=True)]
        yield Table(sheet, schema, row - 1, row, headers)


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


def choose_columns(table: Table, choices: Mapping[str, str], findings: Findings) -> None:
    """Gives the columns that the options name, by header or by letter, their fields."""
    for wanted, name in choices.items():
        column = _column_called(table, wanted)
        chosen = name if name in table.schema.headers else heading_of(table.schema, name).field
        if column is None:
            remedy = tr('No single column is headed "{header}". Give its header or its letter.', header=wanted)
            findings.fault(table.sheet, remedy, question="columns")
        elif name and chosen is None and fold(name) not in (NO_FIELD, "-"):
            known = ", ".join(header.title for header in table.schema.headers.values())
            remedy = tr("There is no field {name}. The fields are: {known}.", name=name, known=known)
            findings.fault(table.sheet, remedy)
        else:
            _assign(table, column, chosen)


def _column_called(table: Table, wanted: str) -> int | None:
    """By its header, or else by its letter; "$C" is the letter even beside a column that is headed C."""
    matches = [column for column, header in enumerate(table.headers) if fold(header) == fold(wanted)]
    if len(matches) == 1:
        return matches[0]
    letter = wanted.upper().removeprefix("$")
    return next((column for column in range(len(table.headers)) if column_letter(column) == letter), None)


def _assign(table: Table, column: int, name: str | None) -> None:
    table.chosen.add(column)
    table.undecided.discard(column)
    table.columns = {other: at for other, at in table.columns.items() if at != column}
    if name is not None:
        table.rivals.pop(name, None)
        table.columns[name] = column
    for other, columns in list(table.rivals.items()):
        table.rivals[other] = [at for at in columns if at != column]
        if len(table.rivals[other]) == 1:
            table.columns[other] = table.rivals.pop(other)[0]
