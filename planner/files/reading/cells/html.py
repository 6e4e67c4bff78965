"""Web pages with tables, which many order systems save under the name .xls."""

import email
import email.policy
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from planner.files.reading.cells.delimited import decode, known_headers
from planner.files.reading.cells.parsing import MAX_COLUMNS, indices, text_cell
from planner.files.reading.sheet import Sheet, Span

_HIDES = r"display\s*:\s*none|visibility\s*:\s*hidden"
_USUALLY_HIDDEN = {"sr-only", "visually-hidden", "d-none", "hidden"}
# Excel marks as hidden the end of any text that its column is too narrow for.
_BY_EXCEL = re.compile(r"<meta[^>]{0,50}content=.?Microsoft Excel", re.IGNORECASE)
_STRUCTURE = ("table", "thead", "tbody", "tfoot", "tr", "td", "th")
_EMPTY_TAGS = ("br", "hr", "img", "input", "col", "meta", "link", "wbr")
# Any other tag parts the text before it from the text after it.
_INLINE = ("a", "b", "big", "em", "font", "i", "mark", "nobr", "s", "small", "span", "strong", "tt", "u", "wbr", "sup")


@dataclass(slots=True)
class _Cell:
    down: int
    across: int
    parts: list["str | _Table"] = field(default_factory=list)


@dataclass(slots=True)
class _Row:
    hidden: bool = False
    cells: list[_Cell] = field(default_factory=list)


@dataclass(slots=True)
class _Table:
    """`row` and `cell` are those that are open while the page is parsed."""

    rows: list[_Row] = field(default_factory=list)
    row: _Row | None = None
    cell: _Cell | None = None


def read_html(text: str) -> Sheet:
    """All the tables, one under another, since a report often has one a page."""
    parser = _Parser(text)
    parser.feed(text)
    parser.close()
    if parser.open and parser.open[-1].cell:
        raise ValueError("the page ends inside a cell")
    layout = _Layout()
    for table in parser.tables:
        layout.add(table)
    return layout.sheet


def read_web_archive(data: bytes) -> Sheet:
    message = email.message_from_bytes(data, policy=email.policy.default)
    pages = [part.get_payload(decode=True) for part in message.walk() if part.get_content_type() == "text/html"]
    return read_html("".join(decode(page)[0] for page in pages if isinstance(page, bytes)))


def _hiding_classes(page: str) -> set[str]:
    """A rule inside another, such as one for print or for a narrow screen, does not count."""
    classes: set[str] = set()
    for style in re.split(r"(?i)<style", page)[1:]:
        depth, pieces = 0, re.split(r"([{}])", re.split(r"(?i)</style", style)[0])
        for selectors, brace, body in zip(pieces[::2], pieces[1::2], pieces[2::2], strict=False):
            depth += 1 if brace == "{" else -1
            if brace == "{" and depth == 1 and re.search(_HIDES, body.lower()):
                classes.update(re.findall(r"\.([\w-]+)\s*(?:,|$)", selectors))
    return classes


class _Parser(HTMLParser):
    """Any end tag of a row or a cell may be missing, and so may a row's start tag."""

    def __init__(self, page: str) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self.open: list[_Table] = []
        self._hiding_classes = _USUALLY_HIDDEN | _hiding_classes(page)
        self._shows_all = bool(_BY_EXCEL.search(page[:4000]))
        # The open elements, from the one that hides its text inwards.
        self._hiding: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        is_unseen = tag in ("script", "style", "template") or (self._is_hidden(attributes) and not self._shows_all)
        is_in_cell = bool(self.open and self.open[-1].cell)
        if "table" in self._hiding or (tag == "table" and is_in_cell and (self._hiding or is_unseen)):
            self._hiding += [tag] * (tag == "table")
        elif tag in _STRUCTURE:
            self._hiding.clear()
            self._start_structure(tag, attributes)
        elif self._hiding or is_unseen:
            self._hiding += [tag] * (tag not in _EMPTY_TAGS)
        elif tag not in _INLINE:
            self.handle_data("\n")

    def _start_structure(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table" or not self.open:
            cell = self.open[-1].cell if self.open else None
            self.open.append(_Table())
            (cell.parts if cell else self.tables).append(self.open[-1])
        table = self.open[-1]
        table.cell = None
        if tag not in ("td", "th"):
            table.row = None
        if tag in ("tr", "td", "th") and table.row is None:
            table.row = _Row(hidden=tag == "tr" and self._is_hidden(attributes))
            table.rows.append(table.row)
        if tag in ("td", "th"):
            table.cell = _Cell(_span(attributes.get("rowspan")), _span(attributes.get("colspan")))
            table.rows[-1].cells.append(table.cell)

    def _is_hidden(self, attributes: dict[str, str]) -> bool:
        by_class = not self._hiding_classes.isdisjoint(attributes.get("class", "").split())
        return by_class or "hidden" in attributes or bool(re.search(_HIDES, attributes.get("style", "").lower()))

    def handle_endtag(self, tag: str) -> None:
        if tag in self._hiding or "table" in self._hiding:
            while tag in self._hiding and self._hiding.pop() != tag:
                pass
        elif tag not in (*_STRUCTURE, *_INLINE):
            self.handle_data("\n")
        elif tag in _STRUCTURE and self.open:
            self.open[-1].cell = None
            if tag == "table":
                self.open.pop()
            elif tag not in ("td", "th"):
                self.open[-1].row = None

    def handle_data(self, data: str) -> None:
        if self.open and (cell := self.open[-1].cell) and not self._hiding:
            cell.parts.append(data)


class _Layout:
    def __init__(self) -> None:
        self.sheet = Sheet("", only_text=True)
        self._row = 0

    def add(self, table: _Table) -> None:
        """A table inside a row of values is one cell's text. Any other is a table that the page only frames."""
        taken_until: dict[int, int] = {}
        for row in table.rows:
            inner = [part for cell in row.cells for part in cell.parts if isinstance(part, _Table)]
            framed = [each for each in inner if len(_texts(each)) > 1]
            is_of_values = sum(bool(_text(cell)) for cell in row.cells) - len(framed) > 1
            if not framed or (is_of_values and not any(map(_lists_orders, framed))):
                self._add_row(row, taken_until)
            else:
                for each in inner:
                    self.add(each)

    def _add_row(self, row: _Row, taken_until: dict[int, int]) -> None:
        top, column = self._row, 0
        self._row += 1
        if row.hidden:
            self.sheet.hidden_rows.add(top)
        for cell in row.cells:
            while taken_until.get(column, 0) > top:
                column += 1
            if cell.down > 1 or cell.across > 1:
                self.sheet.merges.append(Span(top, column, top + cell.down, column + cell.across))
                taken_until.update(dict.fromkeys(indices(column, cell.across, MAX_COLUMNS), top + cell.down))
            if (value := text_cell(_text(cell))) is not None:
                self.sheet.put(top, column, value)
            column += cell.across


def _lists_orders(table: _Table) -> bool:
    return any(known_headers([_text(cell) for cell in row.cells]) > 2 for row in table.rows[:10])


def _texts(table: _Table) -> list[str]:
    return [text for row in table.rows for cell in row.cells if (text := _text(cell))]


def _text(cell: _Cell) -> str:
    """On one line, but where that would join two figures."""
    parts = (part if isinstance(part, str) else "\n".join(["", *_texts(part), ""]) for part in cell.parts)
    lines = re.split(r"(?<=\d) *\n\s*(?=\d)", "".join(parts))
    return "\n".join(" ".join(line.split()) for line in lines)


def _span(text: str | None) -> int:
    return max(1, int(text)) if text and text.isdecimal() else 1
