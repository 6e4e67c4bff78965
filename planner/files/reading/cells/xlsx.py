"""A first pass over the XML of xlsx and xlsm workbooks, for what calamine does not tell."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from planner.files.reading.cells.marks import Marks, Place
from planner.files.reading.cells.parsing import (
    BUILT_IN,
    MAX_COLUMNS,
    Attributes,
    indices,
    local,
    tells_something,
    unprefixed,
    xml_parser,
)
from planner.files.reading.sheet import Broken, Span

_TRUE = ("1", "true")


def elements(content: bytes) -> list[tuple[str, Attributes]]:
    """The elements of a small part, in order, without prefixes."""
    found: list[tuple[str, Attributes]] = []
    if content:
        xml_parser(lambda name, attributes: found.append((local(name), unprefixed(attributes)))).Parse(content, True)
    return found


class XlsxParts:
    """`sheets` maps each sheet's name to its relationship."""

    def __init__(self, part: Callable[[str], bytes]) -> None:
        workbook = elements(part("workbook.xml"))
        self.sheets = {values["name"]: values["id"] for name, values in workbook if name == "sheet"}
        self.from_1904 = any(values.get("date1904") in _TRUE for _, values in workbook)
        self._awaits_calculation = any(values.get("fullCalcOnLoad") in _TRUE for _, values in workbook)
        self._styles = _marked_styles(elements(part("styles.xml")))
        strings = part("sharedStrings.xml")
        # calamine reserves room for as many strings as are declared.
        if any(int(count) > len(strings) for count in re.findall(rb"uniqueCount\s*=\s*.(\d+)", strings[:2000])):
            raise ValueError("more strings are declared than fit")

    def scan(self, content: bytes, marks: Marks) -> None:
        scanner = _Scanner(marks, self._styles)
        scanner.parser.Parse(content, True)
        # Some writers store 0 for every formula, and ask Excel to calculate them on opening.
        if self._awaits_calculation and all(result == "0" for _, result in scanner.results.values()):
            for place, (formula, _) in scanner.results.items():
                marks.broken[place] = Broken(formula, uncalculated=True)


class _Style(NamedTuple):
    number_format: str
    struck: bool


def _marked_styles(listed: list[tuple[str, Attributes]]) -> dict[str, _Style]:
    """The cell styles that strike through, or whose format tells something, by their number."""
    formats: dict[str | None, str] = {str(number): form for number, form in BUILT_IN.items()}
    struck_fonts: set[str] = set()
    styles: list[_Style] = []
    font = -1
    for name, values in listed:
        if name == "numFmt":
            formats[values.get("numFmtId")] = values.get("formatCode", "")
        elif name == "font":
            font += 1
        elif name == "strike" and values.get("val", "1") in _TRUE:
            struck_fonts.add(str(font))
        elif name == "cellXfs":
            styles.clear()
        elif name == "xf":
            form = formats.get(values.get("numFmtId"), "")
            styles.append(_Style(form if tells_something(form) else "", values.get("fontId") in struck_fonts))
    return {str(number): style for number, style in enumerate(styles) if any(style)}


@lru_cache(maxsize=MAX_COLUMNS)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("no column")
    return sum((ord(letter) - ord("A") + 1) * 26**n for n, letter in enumerate(reversed(letters.upper()))) - 1


def _place(reference: str) -> Place:
    letters = reference.rstrip("0123456789")
    row = int(reference[len(letters) :])
    if row < 1:
        raise ValueError("no row")
    return row - 1, _column(letters)


class _Scanner:
    """Listens for text and end tags only inside formulas and errors, which keeps the pass quick."""

    def __init__(self, marks: Marks, styles: dict[str, _Style]) -> None:
        self.parser = xml_parser(self._start)
        self.results: dict[Place, tuple[str, str]] = {}
        self._marks, self._styles = marks, styles
        self._row = self._column = -1
        self._type: str | None = None
        self._texts: dict[str, list[str]] = {}

    def _start(self, name: str, attributes: Attributes) -> None:
        name = local(name)
        if name == "c":
            reference = attributes.get("r")
            self._row, self._column = _place(reference) if reference else (max(self._row, 0), self._column + 1)
            self._type = attributes.get("t")
            if self._styles and (style := self._styles.get(attributes.get("s", ""))):
                if style.number_format:
                    self._marks.formats[self._row, self._column] = style.number_format
                if style.struck:
                    self._marks.sheet.struck.add((self._row, self._column))
        elif name in ("v", "is", "f"):
            self._marks.filled(self._row, self._column)
            if name == "f" or self._texts or self._type == "e":
                self.parser.CharacterDataHandler = self._texts.setdefault(name, []).append
                self.parser.EndElementHandler = self._end
        else:
            self._start_structure(name, attributes)

    def _start_structure(self, name: str, attributes: Attributes) -> None:
        sheet = self._marks.sheet
        if name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE or attributes.get("ht") == "0":
                sheet.hidden_rows.add(self._row)
        elif name == "col" and attributes.get("hidden") in _TRUE:
            first, last = int(attributes["min"]), int(attributes["max"])
            sheet.hidden_columns.update(indices(max(first, 1) - 1, last - first + 1, MAX_COLUMNS))
        elif name == "mergeCell" and ":" in attributes["ref"]:
            (top, left), (bottom, right) = map(_place, attributes["ref"].split(":"))
            sheet.merges.append(Span(top, left, bottom + 1, right + 1))

    def _end(self, name: str) -> None:
        if local(name) != "c":
            return
        place = self._row, self._column
        formula, result = "=" + "".join(self._texts.get("f", ())).strip(), "".join(self._texts.get("v", ())).strip()
        if self._type == "e":
            self._marks.broken[place] = Broken(result or "#N/A")
        elif result or "is" in self._texts or (self._type == "str" and "v" in self._texts):
            self.results[place] = formula, result
        else:
            self._marks.broken[place] = Broken(formula, uncalculated=True)
        self._texts = {}
        self.parser.CharacterDataHandler = self.parser.EndElementHandler = None
