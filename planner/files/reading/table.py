"""Finding a table's header on a sheet, and which column holds each field."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice

from planner.files.reading.findings import Findings
from planner.files.reading.sheet import Raw, Sheet, column_letter, shown
from planner.files.reading.vocabulary import QUANTITIES, Heading, Vocabulary, heading_of, label, lacks_unit, unit_of
from planner.text.language import tr
from planner.text.parsing import fold

_ROWS_SEARCHED = 60
_NO_FIELD = ("none", "-")


@dataclass(slots=True)
class Table:
    """The header takes the rows from `top` to `header_row`, which is -1 for none.

    `rivals` are the columns of a field that several headers name; `chosen` are the columns that the options settled.
    """

    sheet: Sheet
    vocabulary: Vocabulary
    top: int
    header_row: int
    headers: list[str]
    columns: dict[str, int] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    chosen: set[int] = field(default_factory=set)

    def __post_init__(self) -> None:
        named: dict[str, list[int]] = defaultdict(list)
        for column in range(len(self.headers)):
            if (name := self.heading(column).field) is not None:
                named[name].append(column)
        for name, columns in named.items():
            columns = [column for column in columns if not self.heading(column).weak] or columns
            # These two only label an order or a stop, so any of their columns will do.
            if len(columns) == 1 or name in ("customer", "reason"):
                self.columns[name] = columns[0]
            else:
                self.rivals[name] = columns

    @property
    def fields(self) -> set[str]:
        return {*self.columns, *self.rivals}

    @property
    def key(self) -> int | None:
        """The column that names each row."""
        return self.columns.get("order", self.columns.get("loom"))

    def heading(self, column: int) -> Heading:
        return heading_of(self.vocabulary, self.headers[column])

    def column_text(self, column: int) -> str:
        header = self.headers[column]
        return f'{column_letter(column)} "{header}"' if header else column_letter(column)

    def has_orders(self) -> bool:
        """Whether the header has an order's name, its quantity and its due date."""
        quantity = not self.fields.isdisjoint(QUANTITIES) or any(map(lacks_unit, filter(None, self.headers)))
        return quantity and {"order", "due"} <= self.fields


def filled_rows(sheet: Sheet, first: int = 0) -> Iterator[int]:
    return (row for row in range(first, len(sheet.rows)) if _filled(sheet.rows[row]))


def find_table(sheet: Sheet, vocabulary: Vocabulary, header_row: int | None = None) -> Table:
    """The table under the row that names most fields, or else under the first row that looks like a header."""
    rows = list(islice(filled_rows(sheet), _ROWS_SEARCHED))
    if header_row is not None:
        return max(_tables_at(sheet, vocabulary, header_row), key=_merit)
    best = Table(sheet, vocabulary, 0, -1, [""] * len(sheet.columns))
    for row in rows:
        # A header lower down with one more column must not hide the orders above it.
        if best.has_orders() and row > best.header_row + 1:
            break
        if _words(sheet.rows[row]):
            best = max(best, *_tables_at(sheet, vocabulary, row), key=_merit)
    if len(best.fields) >= 2 or (best.fields and vocabulary.table != "orders"):
        return best
    widest = max((_filled(sheet.rows[row]) for row in rows), default=0)
    first = next((row for row in rows if _filled(sheet.rows[row]) > max(1, widest / 2)), None)
    is_header = first is not None and _words(sheet.rows[first]) > _filled(sheet.rows[first]) * 0.7
    return next(_tables_at(sheet, vocabulary, first if first is not None and is_header else -1))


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


def _tables_at(sheet: Sheet, vocabulary: Vocabulary, row: int) -> Iterator[Table]:
    """The readings of a header that ends on this row: alone, and together with the row above."""
    lower = _header_texts(sheet, row, across=False)
    yield Table(sheet, vocabulary, max(row, 0), row, lower)
    if 0 < row < len(sheet.rows) and _filled(sheet.rows[row - 1]) > 1 and _is_all_words(sheet.rows[row]):
        upper = _header_texts(sheet, row - 1, across=True)
        headers = [_joined(vocabulary, above, below) for above, below in zip(upper, lower, strict=True)]
        yield Table(sheet, vocabulary, row - 1, row, headers)


def _is_all_words(cells: list[Raw]) -> bool:
    return all(cell is None or (isinstance(cell, str) and not any(map(str.isdigit, cell))) for cell in cells)


def _header_texts(sheet: Sheet, row: int, *, across: bool) -> list[str]:
    texts = [" ".join(shown(sheet.at(row, column)).split()) for column in sheet.columns]
    for span in sheet.merges:
        if span.top <= row < span.bottom:
            for column in range(span.left, min(span.right if across else span.left + 1, len(texts))):
                texts[column] = " ".join(shown(sheet.at(span.top, span.left)).split())
    return texts


def _joined(vocabulary: Vocabulary, above: str, below: str) -> str:
    if not above or not below or above == below:
        return above or below
    both = f"{above} {below}"
    if heading_of(vocabulary, both).field:
        return both
    is_aside = _is_unit(below) or below[0] in "([" or fold(below).startswith(("dd", "mm", "yy", "aa"))
    upper, lower = heading_of(vocabulary, above).field, heading_of(vocabulary, below).field
    # Under a group's title such as Order, Hours is a header of its own and not a unit.
    if is_aside and (lacks_unit(above) or (upper and (upper in QUANTITIES or not lower))):
        return f"{above} ({below.strip('()[]')})"
    return below if lower else both


def choose_columns(table: Table, choices: Mapping[str, str], findings: Findings) -> None:
    """Gives the columns that the options name, by header or by letter, their fields."""
    for wanted, name in choices.items():
        column, chosen = _column_called(table, wanted), heading_of(table.vocabulary, name).field
        if column is None:
            remedy = tr('No single column is headed "{header}". Give its header or its letter.', header=wanted)
            findings.fault(table.sheet, remedy, question="columns")
        elif name and chosen is None and fold(name) not in _NO_FIELD:
            known = ", ".join(map(label, table.vocabulary.fields))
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
    table.columns = {other: at for other, at in table.columns.items() if at != column}
    if name is not None:
        table.rivals.pop(name, None)
        table.columns[name] = column
    for other, columns in list(table.rivals.items()):
        table.rivals[other] = [at for at in columns if at != column]
        if len(table.rivals[other]) == 1:
            table.columns[other] = table.rivals.pop(other)[0]
