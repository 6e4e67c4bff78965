"""Printing, and what an export, a print or a PDF does to the plan."""

import os
import sys
from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox, QDateEdit

from planner.model.book import StopLine
from planner.model.plan import Document, joined
from planner.reports.figures import figures
from planner.reports.lateness import why_late
from planner.ui.documents import exporting
from planner.ui.printing import pages
from tests.planner.files.test_export import in_metres, twill
from tests.planner.plans import order, plan_of
from tests.planner.ui.driver import press, small_mill, typing

WITH_BEAMS = in_metres(
    twill("early", 300, warp="W1", beam_metres=200),
    twill("later", 300, warp="W2", beam_metres=200),
    runs=[("L1", "early", 0, 4), ("L1", "later", 30, 34)],
    crews=1,
    setup_hours=1,
)


@pytest.fixture
def texts(styled_app, monkeypatch):
    """All that is written on the pages."""
    written = []

    class Recording(QPainter):
        def drawText(self, *arguments):
            written.append(arguments[-1])

    monkeypatch.setattr(pages, "QPainter", Recording)
    return written


def offered(dialog):
    return [box.text() for box in dialog.findChildren(QCheckBox) if box.isVisible()]


def test_a_long_work_list_runs_over_pages_and_loses_no_run(texts, tmp_path):
    names = [f"order {n}" for n in range(120)]
    plan = plan_of([order(name, 1) for name in names], 2, [("L1", name, n, n + 1) for n, name in enumerate(names)])
    assert pages.print_plan(QPdfWriter(str(tmp_path / "a.pdf")), figures(plan), "Mill", pages.Contents(gantt=False))
    assert [text for text in texts if text in names] == names
    assert {"Loom L1", "Loom L1 (continued)", "Loom L2", "No work planned"} <= set(texts)


@pytest.mark.parametrize("plan", [plan_of([]), replace(WITH_BEAMS, runs=())])
def test_a_plan_with_no_runs_prints_every_paper(texts, tmp_path, plan):
    everything = pages.Contents(changes=True, warping=True, crews=True)
    assert pages.print_plan(QPdfWriter(str(tmp_path / "a.pdf")), figures(plan), "Mill", everything)
    assert texts.count("Nothing to list") == 3


@pytest.mark.parametrize("runs", [WITH_BEAMS.runs, WITH_BEAMS.runs[:1]])
def test_every_page_of_an_incomplete_plan_says_so(texts, tmp_path, runs):
    device, everything = QPdfWriter(str(tmp_path / "a.pdf")), pages.Contents(warping=True, crews=True)
    assert pages.print_plan(device, figures(replace(WITH_BEAMS, runs=runs)), "Mill", everything)
    assert texts.count("Incomplete: 1 order is not fully planned") == (0 if len(runs) == 2 else texts.count("Mill"))


def test_a_looms_list_names_its_stops(texts, tmp_path):
    stops = [StopLine(loom="L1", start=start, end=start + 1) for start in (1, 3, 5, 9)]
    plan = plan_of([order("A", 4)], 2, [("L1", "A", 0, 7)], stops)
    assert pages.print_plan(QPdfWriter(str(tmp_path / "a.pdf")), figures(plan), "Mill", pages.Contents())
    assert {"Loom L1 · stopped 1 – 2, 3 – 4, and 1 more", "Loom L2"} <= set(texts)


def test_half_a_metre_goes_up_as_in_the_workbook(texts, tmp_path):
    plan = in_metres(twill("A", 62.5), runs=[("L1", "A", 0, 1)])
    assert pages.print_plan(QPdfWriter(str(tmp_path / "a.pdf")), figures(plan), "Mill", pages.Contents())
    assert "63 m" in texts


def test_the_managers_papers_print_with_each_reason_whole(texts, tmp_path):
    plan = in_metres(twill("A", 900, customer="Silva", due=date(2027, 1, 5)), runs=[("L1", "A", 0, 12)])
    contents = pages.Contents(gantt=False, lists=False, late=True, load=True)
    assert pages.print_plan(QPdfWriter(str(tmp_path / "a.pdf")), figures(plan), "Mill", contents)
    assert {"Late orders, by customer", "Silva · 1 late order", "Load by week and loom type", "All looms"} <= set(texts)
    assert why_late(figures(plan), "A") in " ".join(filter(None, texts))


def test_only_the_papers_that_a_mill_uses_are_offered(user):
    seen = []
    user.expect(lambda dialog: (seen.extend(offered(dialog)), dialog.reject()))
    user.keys("Ctrl+P")
    assert seen == [
        "The Gantt chart",
        "A work list for each loom",
        "Each loom on a page of its own",
        "Load by week and loom type",
        "Only these dates",
    ]


def test_every_paper_keeps_to_the_dates_that_were_picked(user, texts, tmp_path):
    def from_the_14th(dialog):
        only = next(box for box in dialog.findChildren(QCheckBox) if box.text() == "Only these dates")
        QTest.keyClick(only, Qt.Key.Key_Space)
        first = next(entry for entry in dialog.findChildren(QDateEdit) if entry.accessibleName() == "First day")
        first.setSelectedSection(QDateEdit.Section.DaySection)
        QTest.keyClicks(first, "14")
        press(dialog, "Continue…")

    user.open(Document(plan=WITH_BEAMS))
    user.expect(from_the_14th, typing(tmp_path / "plan"), "No, only looking")
    user.menu("File", "Save as PDF")
    assert not {"early", "W1"} & set(texts)
    assert {
        "later",
        "Loom lists · Thu 14 Jan",
        "Week 2, from Mon 11 Jan · 2 beams · 300 m",
        "Beams by warp and week · Thu 14 Jan",
        "Beam change",
        "Changes for the crews, by shift · Thu 14 Jan",
    } <= set(texts)


def test_an_export_may_be_only_looked_at_or_put_in_force_and_the_next_pdf_lists_the_changes(user, texts, tmp_path):
    user.expect(typing(tmp_path / "look.xlsx"), "No, only looking")
    user.keys("Ctrl+E")
    assert ((tmp_path / "look.xlsx").exists(), user.session.plan.in_force) == (True, ())
    user.expect(typing(tmp_path / "out.xlsx"), "Issue the plan")
    user.keys("Ctrl+E")
    assert joined(user.session.plan.in_force) == joined(small_mill().runs)
    user.drag(user.at(0, 5), user.at(1, 5))
    user.expect("Continue…", typing(tmp_path / "plan"), "Issue the plan")
    user.menu("File", "Save as PDF")
    assert {"Changes since the last plan", "Moved to L2", "Moved here from L1"} <= set(texts)
    assert joined(user.session.plan.in_force) == joined(user.session.plan.runs) != joined(small_mill().runs)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the print dialog is the system's own")
@pytest.mark.qt_log_ignore("QPainter::begin", "This plugin does not support")
@pytest.mark.parametrize(("folder", "is_issued"), [(".", True), ("missing", False)])
def test_a_print_puts_the_plan_in_force_unless_it_fails(user, tmp_path, folder, is_issued):
    def to_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / folder / "printed.pdf"))
        dialog.done(1)

    user.expect("Continue…", to_file, "Issue the plan" if is_issued else "OK")
    user.keys("Ctrl+P")
    assert bool(user.session.plan.in_force) == is_issued


def test_the_order_book_is_known_under_another_name(user, tmp_path):
    """A hard link does here what a name in other letters does on Windows and macOS."""
    (book := tmp_path / "orders.xlsx").write_bytes(b"the orders")
    os.link(book, tmp_path / "other.xlsx")
    user.open(Document(plan=small_mill(), source=str(book)))
    user.expect(typing(tmp_path / "other.xlsx"), "Yes", "OK")
    user.keys("Ctrl+E")
    assert ("order book itself" in user.told, joined(user.session.plan.in_force)) == (True, ())


@pytest.mark.parametrize(("name", "is_refused"), [("ORDERS.xlsx", True), ("out.xlsx", False)])
def test_an_order_book_on_a_share_that_denies_access(user, tmp_path, monkeypatch, name, is_refused):
    def denied(*_):
        raise PermissionError

    monkeypatch.setattr("planner.files.same_file.os", SimpleNamespace(stat=denied, path=os.path))
    user.open(Document(plan=small_mill(), source=str(tmp_path / "orders.xlsx")))
    user.expect(typing(tmp_path / name), "OK" if is_refused else "No, only looking")
    user.keys("Ctrl+E")
    assert (tmp_path / name).exists() != is_refused


def test_a_printer_that_rejects_the_margins_still_turns_the_page(styled_app, tmp_path):
    class WithWideMargins(QPdfWriter):
        def setPageLayout(self, layout):
            return False

    device = WithWideMargins(str(tmp_path / "a.pdf"))
    exporting._landscape(device, QPageSize(QPageSize.PageSizeId.A4))
    assert device.pageLayout().orientation() == QPageLayout.Orientation.Landscape
