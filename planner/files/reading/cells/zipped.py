"""xlsx, xlsm and xlsb: calamine gives the values, after a first pass has checked each sheet's size.

calamine stores a sheet densely and aborts the process if it cannot, and it shows errors as empty cells.
"""

import io
import posixpath
import zipfile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from planner.files.reading.cells.marks import Marks
from planner.files.reading.cells.parsing import put_formatted
from planner.files.reading.cells.xlsb import XlsbParts
from planner.files.reading.cells.xlsx import XlsxParts, elements
from planner.files.reading.sheet import Sheet, TooLarge


def read_zipped_excel(archive: zipfile.ZipFile, data: bytes) -> list[Sheet]:
    names = {name.replace("\\", "/").lower().lstrip("/"): name for name in archive.namelist()}
    main = min((name for name in names if posixpath.basename(name) in ("workbook.xml", "workbook.bin")), key=len)
    folder, main_name = posixpath.split(main)

    def part(target: str) -> bytes:
        name = posixpath.normpath(posixpath.join(folder, target.lower())).lstrip("/")
        return archive.read(names[name]) if name in names else b""

    parts = XlsbParts(part) if main.endswith(".bin") else XlsxParts(part)
    targets = {values.get("Id"): values.get("Target", "") for _, values in elements(part(f"_rels/{main_name}.rels"))}
    sheets = []
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            marks = Marks(
                Sheet(about.name, hidden=about.visible != SheetVisibleEnum.Visible, from_1904=parts.from_1904)
            )
            target = targets[parts.sheets[about.name]]
            if not (content := part(target) or part(f"/{target}")):
                raise ValueError("a sheet is missing")
            try:
                parts.scan(content, marks)
                _fill(workbook, marks)
            except TooLarge as error:
                marks.sheet.refusal = str(error)
            sheets.append(marks.sheet)
    return sheets


def _fill(workbook: CalamineWorkbook, marks: Marks) -> None:
    sheet = marks.sheet
    for cells in workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False):
        sheet.rows.append([None if cell == "" else cell for cell in cells])
    for (row, column), form in marks.formats.items():
        if (value := sheet.at(row, column)) is not None:
            put_formatted(sheet, row, column, value, form)
    for (row, column), broken in marks.broken.items():
        sheet.put(row, column, broken)
