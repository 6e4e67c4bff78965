"""An export that the planner types into is an order book again."""

import openpyxl
import pytest

from planner.files.export import export_schedule
from planner.files.reading import read_book
from tests.planner.files.test_export import in_metres, twill
from tests.planner.plans import in_language


@pytest.mark.parametrize(
    ("language", "sheet", "header"), [("en", "Orders", "Woven"), ("pt", "Encomendas", "Já tecido")]
)
def test_a_woven_figure_that_is_typed_in_holds_against_left_to_weave(tmp_path, language, sheet, header):
    path = tmp_path / "plan.xlsx"
    orders = twill("A", 500, woven=320), twill("B", 100), twill("C", 100, woven=50), twill("D", 100, woven=50)
    with in_language(language):
        export_schedule(in_metres(*orders, runs=[("L1", "A", 0, 2)]), path)
    workbook = openpyxl.load_workbook(path)
    [(top, column)] = [(cell.row, cell.column) for row in workbook[sheet] for cell in row if cell.value == header]
    for row, woven in enumerate((400, 30, 100, 0), top + 1):
        workbook[sheet].cell(row, column, woven)
    workbook.save(path)
    reading = read_book(path)
    assert [(order.name, order.woven) for order in reading.book.orders] == [("A", 400), ("B", 30), ("D", 0)]
    assert f'"{header}" holds' in "".join(reading.warnings)
