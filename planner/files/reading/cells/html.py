"""Web pages with tables, which many order systems save under the name .xls."""

import email
import email.policy
from html.parser import HTMLParser

from planner.files.reading.cells.delimited import decode
from planner.files.reading.cells.parsing import MAX_COLUMNS, indices, text_cell
from planner.files.reading.sheet import Sheet, Span


def read_html(text: str) -> Sheet:
    """All the tables, one under another, since a report often has one a page."""
    parser = _Tables()
    parser.feed(text)
    parser.close()
    if parser.open_tables and parser.text is not None:
        raise ValueError("the page ends inside a cell")
    return parser.sheet


def read_web_archive(data: bytes) -> Sheet:
    message = email.message_from_bytes(data, policy=email.policy.default)
    pages = [part.get_payload(decode=True) for part in message.walk() if part.get_content_type() == "text/html"]
    return read_html("".join(decode(page)[0] for page in pages if isinstance(page, bytes)))


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet("", only_text=True)
        self.open_tables = 0
        self.text: list[str] | None = None
        self._row = self._column = -1
        self._next_column = 0
        self._taken_until: dict[int, int] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr", "td", "th"):
            self._end_cell()
        if tag == "table":
            self.open_tables += 1
            self._taken_until.clear()
        elif tag == "tr":
            self._row, self._next_column = self._row + 1, 0
            if "display:none" in (dict(attrs).get("style") or "").replace(" ", ""):
                self.sheet.hidden_rows.add(self._row)
        elif tag in ("td", "th"):
            self._start_cell(dict(attrs))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "td", "th"):
            self._end_cell()
            self.open_tables -= tag == "table"

    def handle_data(self, data: str) -> None:
        if self.text is not None:
            self.text.append(data)

    def _start_cell(self, attributes: dict[str, str | None]) -> None:
        self._row = max(self._row, 0)
        while self._taken_until.get(self._next_column, 0) > self._row:
            self._next_column += 1
        down, across = _span(attributes.get("rowspan")), _span(attributes.get("colspan"))
        self._column, self.text = self._next_column, []
        self._next_column += across
        if down > 1 or across > 1:
            self.sheet.merges.append(Span(self._row, self._column, self._row + down, self._next_column))
            self._taken_until.update(dict.fromkeys(indices(self._column, across, MAX_COLUMNS), self._row + down))

    def _end_cell(self) -> None:
        if self.text and (value := text_cell(" ".join("".join(self.text).split()))) is not None:
            self.sheet.put(self._row, self._column, value)
        self.text = None


def _span(text: str | None) -> int:
    return max(1, int(text)) if text and text.isdecimal() else 1
