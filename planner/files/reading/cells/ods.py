"""OpenDocument spreadsheets, zipped or flat.

Read here rather than by calamine, which drops this format's errors, merges and hidden rows, and expands its
repeated rows before their number can be checked.
"""

import re
from datetime import date, datetime, time, timedelta

from planner.files.reading.cells.parsing import MAX_COLUMNS, Attributes, indices, may_be_unit, text_cell, xml_parser
from planner.files.reading.sheet import Broken, Padded, Raw, Sheet, Span, TooLarge

_CELLS = ("table:table-cell", "table:covered-table-cell")
# Comments and drawings have paragraphs, and even tables, that are no part of the cell.
_ASIDES = ("office:annotation", "draw:", "dr3d:", "table:shapes", "table:dde-link")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read_ods(content: bytes | str) -> list[Sheet]:
    reader = _Reader()
    xml_parser(reader.start, reader.end, reader.characters).Parse(content, True)
    return reader.sheets


class _Reader:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._row = self._column = self._asides = 0
        self._repeat = 1
        self._cell: Attributes = {}
        self._text: list[str] = []
        self._in_paragraph = False

    def start(self, name: str, attributes: Attributes) -> None:
        if self._asides or name.startswith(_ASIDES):
            self._asides += 1
        elif name in _CELLS:
            self._cell, self._text = attributes, []
        elif name in ("text:p", "text:line-break"):
            self._in_paragraph = True
            self._text.append("\n")
        elif name in ("text:s", "text:tab"):
            self._text.append(" " * min(int(attributes.get("text:c", 1)), 100))
        else:
            self._start_structure(name, attributes)

    def _start_structure(self, name: str, attributes: Attributes) -> None:
        hidden = attributes.get("table:visibility", "visible") != "visible"
        if name == "table:table-row":
            self._column, self._repeat = 0, _count(attributes, "table:number-rows-repeated")
            if hidden:
                self.sheets[-1].hidden_rows.update(indices(self._row, self._repeat))
        elif name == "table:table-column":
            count = _count(attributes, "table:number-columns-repeated")
            if hidden:
                self.sheets[-1].hidden_columns.update(indices(self._column, count, MAX_COLUMNS))
            self._column += count
        elif name == "table:table":
            hidden = attributes.get("table:style-name") in self._hidden_styles
            self.sheets.append(Sheet(attributes.get("table:name", ""), hidden=hidden))
            self._row = self._column = 0
        elif name == "style:style":
            self._style = attributes.get("style:name", "")
        elif name == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def characters(self, text: str) -> None:
        if self._in_paragraph and not self._asides:
            self._text.append(text)

    def end(self, name: str) -> None:
        if self._asides:
            self._asides -= 1
        elif name == "text:p":
            self._in_paragraph = False
        elif name == "table:table-row":
            self._row += self._repeat
        elif name in _CELLS:
            count = _count(self._cell, "table:number-columns-repeated")
            if name == _CELLS[0] and not self.sheets[-1].refusal:
                self._store(self.sheets[-1], count)
            self._column += count

    def _store(self, sheet: Sheet, count: int) -> None:
        text = "".join(self._text).strip()
        value = _value(self._cell, text)
        if value is None:
            return
        is_timed = ":" in text and isinstance(value, date)
        # The text is the number as its format shows it.
        unit = re.sub(r"[-+\d.,'()\s]", "", text) if isinstance(value, float) else ""
        down, across = (_count(self._cell, f"table:number-{way}-spanned") for way in ("rows", "columns"))
        if down > 1 or across > 1:
            sheet.merges.append(Span(self._row, self._column, self._row + down, self._column + across))
        try:
            sheet.reach(self._row + self._repeat - 1, self._column + count - 1)
            for row in range(self._row, self._row + self._repeat):
                for column in range(self._column, self._column + count):
                    sheet.put(row, column, value)
                    if is_timed:
                        sheet.timed.add((row, column))
                    elif may_be_unit(unit):
                        sheet.units[row, column] = unit
        except TooLarge as error:
            sheet.rows, sheet.refusal = [], str(error)


def _count(attributes: Attributes, name: str) -> int:
    return max(1, int(attributes[name])) if name in attributes else 1


def _value(cell: Attributes, text: str) -> Raw:
    kind, formula = cell.get("office:value-type"), cell.get("table:formula")
    if cell.get("calcext:value-type") == "error" or (formula and isinstance(text_cell(text), Broken)):
        return Broken(text)
    match kind:
        case "float" | "percentage" | "currency":
            return _number(float(cell["office:value"]), text)
        case "date":
            return _moment(cell["office:date-value"])
        case "time" if found := _DURATION.fullmatch(cell["office:time-value"]):
            days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
            return timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if found[1] else 1)
        case "boolean":
            return cell.get("office:boolean-value") == "true"
    # A formula whose result is the empty text has an empty paragraph; one never calculated has no type.
    if formula and kind is None and not text and '""' not in formula:
        return Broken(formula.partition(":")[2] or formula, uncalculated=True)
    return cell.get("office:string-value") or text or None


def _number(value: float, text: str) -> Raw:
    if value.is_integer() and re.fullmatch(r"0[\d/ -]+|[A-Za-z][\w/ -]*\d|\d+(?:[-/]\d+)+", text):
        return Padded(int(value), text)
    return value


def _moment(text: str) -> date | str:
    try:
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return text
    return moment.date() if moment.time() == time() else moment
