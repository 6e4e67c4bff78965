"""One declaration makes a column."""

from datetime import date

import openpyxl
import pytest

from planner.files import saved
from planner.files.book_writer import write_book
from planner.files.export import export_schedule
from planner.files.reading import ReadOptions, read_book
from planner.model.plan import Document, Plan
from planner.schema import kinds
from planner.schema.field import Field
from planner.schema.tables import ORDERS
from planner.ui.importing import reload_book
from tests.planner.files.reading import writers
from tests.planner.ui.driver import press
from tests.planner.ui.tables.test_tables import enter

GRAMMAGE = Field("grammage", "Grammage", kinds.NUMBER, also="gsm", limits=(20, 540), rare=True)


@pytest.fixture(autouse=True)
def declared(monkeypatch):
    monkeypatch.setattr(ORDERS, "fields", (*ORDERS.fields, GRAMMAGE))


def test_a_made_up_column_is_read_checked_edited_reloaded_saved_and_exported(windows, tmp_path):
    path, options = tmp_path / "book.xlsx", ReadOptions(looms=1, start=date(2027, 1, 4))

    def write(*grammages):
        rows = ([f"A{n}", 8, date(2027, 1, 8), grammage] for n, grammage in enumerate(grammages))
        path.write_bytes(writers.xlsx({"Orders": [["Order", "Hours", "Due", "GSM"], *rows]}))

    def grammages(book):
        return list(map(GRAMMAGE.get, book.orders))

    write("heavy", 600)
    faults = [(fault.cell, fault.remedy) for fault in read_book(path, options).faults]
    assert faults == [("D2", "Type a number, such as 12.5."), ("D3", "Give a number from 20 to 540.")]
    write("160,5", None)
    book = read_book(path, options).book
    assert grammages(book) == [160.5, None]

    user = windows()
    user.open(Document(plan=Plan(book=book)))
    enter(user, "orders", 1, "Grammage", "5")
    assert user.workspace.pages["orders"].remedy.text() == "Give a number from 20 to 540."
    user.type("0")
    user.keys("Return")
    assert grammages(user.session.plan.book) == [160.5, 50]

    def take_the_change(dialog):
        model = dialog.table.model()
        assert "Grammage: 50 → 220" in [model.index(0, column).data() for column in range(model.columnCount())]
        press(dialog, "Update the plan")

    write(160.5, 220)
    user.answers.waiting.append(take_the_change)
    plan = reload_book(user.window, user.session.plan, path)
    assert grammages(plan.book) == [160.5, 220]

    saved.save(Document(plan=plan), tmp_path / "plan.loomplan")
    assert grammages(saved.load(tmp_path / "plan.loomplan").plan.book) == [160.5, 220]
    export_schedule(plan, tmp_path / "export.xlsx")
    assert ("Grammage", 160.5, 220) in openpyxl.load_workbook(tmp_path / "export.xlsx")["Orders"].iter_cols(
        values_only=True
    )
    write_book(plan.book, path)
    assert read_book(path).book == plan.book
