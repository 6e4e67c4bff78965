"""Excel's XML Spreadsheet 2003, which order systems also save under the name .xls."""

from datetime import date, datetime, time, timedelta

from planner.files.reading.cells.parsing import (
    MAX_COLUMNS,
    Attributes,
    indices,
    local,
    put_formatted,
    text_cell,
    unprefixed,
    xml_parser,
)
from planner.files.reading.sheet import Broken, Raw, Sheet, Span


def read_xml2003(text: str) -> list[Sheet]:
    reader = _Reader()
    xml_parser(reader.start, reader.end, reader.text.append).Parse(text, True)
    return reader.sheets


class _Reader:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.text: list[str] = []
        self._formats: dict[str, str] = {}
        self._style = self._type = ""
        self._cell: Attributes = {}
        self._value: Raw = None
        self._row = self._column = self._more_rows = 0
        self._in_comment = False

    def start(self, name: str, prefixed: Attributes) -> None:
        attributes = unprefixed(prefixed)
        match local(name):
            case "Style":
                self._style = attributes.get("ID", "")
            case "NumberFormat":
                self._formats[self._style] = attributes.get("Format", "")
            case "Worksheet":
                self.sheets.append(Sheet(attributes.get("Name", "")))
                self._row = self._column = 0
            case "Column":
                first, more = int(attributes.get("Index", self._column + 1)), int(attributes.get("Span", 0))
                self._column = first + more
                if attributes.get("Hidden") == "1":
                    self.sheets[-1].hidden_columns.update(indices(first - 1, more + 1, MAX_COLUMNS))
            case "Row":
                self._row = int(attributes.get("Index", self._row + self._more_rows + 1))
                self._column, self._more_rows = 0, int(attributes.get("Span", 0))
                if attributes.get("Hidden") == "1":
                    self.sheets[-1].hidden_rows.update(indices(self._row - 1, self._more_rows + 1))
            case "Cell":
                self._column = int(attributes.get("Index", self._column + 1))
                self._cell = attributes
                self._value = Broken(attributes["Formula"], uncalculated=True) if "Formula" in attributes else None
            case "Comment":
                self._in_comment = True
            case "Data" | "Visible":
                self._type = attributes.get("Type", "")
                self.text.clear()

    def end(self, name: str) -> None:
        match local(name):
            case "Comment":
                self._in_comment = False
            case "Visible":
                self.sheets[-1].hidden = "Hidden" in "".join(self.text)
            case "Data" if not self._in_comment and (self.text or self._type == "String"):
                self._value = _value(self._type, "".join(self.text).strip())
            case "Cell":
                self._end_cell(self.sheets[-1], self._row - 1, self._column - 1)

    def _end_cell(self, sheet: Sheet, row: int, column: int) -> None:
        down, across = int(self._cell.get("MergeDown", 0)), int(self._cell.get("MergeAcross", 0))
        if min(row, column, down, across) < 0:
            raise ValueError("a negative index")
        if self._value is not None:
            form = self._formats.get(self._cell.get("StyleID", ""), "")
            put_formatted(sheet, row, column, self._value, form)
        if down or across:
            sheet.merges.append(Span(row, column, row + down + 1, column + across + 1))
        self._column += across


def _value(kind: str, text: str) -> Raw:
    try:
        match kind:
            case "Number":
                return float(text)
            case "Boolean":
                return text == "1"
            case "Error":
                return Broken(text)
            case "DateTime":
                return _moment(datetime.fromisoformat(text).replace(tzinfo=None))
    except ValueError:
        return text_cell(text)
    return text or None


def _moment(moment: datetime) -> date | timedelta:
    # Durations are stored as moments after the last day of 1899.
    if moment < datetime(1900, 3, 1):
        return moment - datetime(1899, 12, 31)
    return moment.date() if moment.time() == time() else moment
