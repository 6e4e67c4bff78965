"""What leaves the window: the schedule and the input as workbooks, the template, print and PDF."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPdfWriter
from PySide6.QtWidgets import QWidget

import resources
from planner.editing.in_force import needs_issuing
from planner.files.atomic import write_whole
from planner.files.errors import FileProblem, not_written
from planner.files.same_file import is_same_file
from planner.reports.figures import Figures
from planner.text.language import tr
from planner.ui.dialogs.papers import ask_contents
from planner.ui.documents.file_dialogs import choose_to_write
from planner.ui.documents.plan_file import PlanFile
from planner.ui.printing.pages import print_plan
from planner.ui.state.jobs import wait_for
from planner.ui.state.session import Session
from planner.ui.widgets import messages


def _landscape(device: QPagedPaintDevice, paper: QPageSize) -> None:
    margins = QMarginsF(10, 10, 10, 10)
    layout = QPageLayout(paper, QPageLayout.Orientation.Landscape, margins, QPageLayout.Unit.Millimeter)
    if not device.setPageLayout(layout):
        # A printer that needs wider margins rejects the whole layout. It keeps its own, and is asked only to turn.
        device.setPageOrientation(QPageLayout.Orientation.Landscape)


class Exporting:
    """The workbook writers and Qt's printing are imported where they are used, to keep the start quick."""

    def __init__(self, window: QWidget, session: Session, plan_file: PlanFile) -> None:
        self._window, self._session, self._plan_file = window, session, plan_file

    def export(self) -> None:
        def write(path: Path) -> None:
            from planner.files.export import export_schedule

            assert figures is not None
            if source and is_same_file(path, source):
                raise not_written(path, tr("That is the order book itself. Give the schedule another name."))
            export_schedule(figures.plan, path)

        source = self._session.document.source
        if figures := self._fit_to_share(tr("Export anyway")):
            name = tr("{name} schedule", name=self._plan_file.name)
            if self._write(tr("Export the schedule"), f"{name}.xlsx", tr("Excel workbooks"), write):
                self._offer_to_issue(figures)

    def export_input(self) -> None:
        def write(path: Path) -> None:
            from planner.files.book_writer import write_book

            write_book(book, path)

        book, name = self._session.plan.book, tr("{name} input", name=self._plan_file.name)
        self._write(tr("Export the input"), f"{name}.xlsx", tr("Excel workbooks"), write)

    def export_comparison(self, tables: Sequence[Sequence[Sequence[str | float]]]) -> None:
        """Tables with their headers first: that of the scenarios, and that of the orders which differ."""

        def write(path: Path) -> None:
            from planner.files.workbook import Sheet, write_workbook

            def fill(workbook: Any) -> None:
                for title, (header, *rows) in zip((tr("Scenarios"), tr("Orders")), tables, strict=True):
                    Sheet(workbook, title).table([str(each) for each in header], rows)

            write_workbook(path, fill)

        name = tr("{name} scenarios", name=self._plan_file.name)
        self._write(tr("Export the table"), f"{name}.xlsx", tr("Excel workbooks"), write)

    def save_template(self) -> None:
        def write(path: Path) -> None:
            write_whole(path, resources.TEMPLATE.read_bytes())

        self._write(tr("Save a template"), f"{tr('Order book')}.xlsx", tr("Excel workbooks"), write)

    def save_pdf(self) -> None:
        figures = self._fit_to_share(tr("Print anyway"))
        if figures is None or (contents := ask_contents(self._window, tr("Save as PDF"), figures)) is None:
            return
        # Drawn in memory first, since Qt would write straight over the old file and report no full disk.
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setTitle(self._plan_file.name)
        writer.setCreator("Loomplan")
        _landscape(writer, QPageSize(QPageSize.PageSizeId.A4))
        print_plan(writer, figures, self._plan_file.name, contents)
        data = bytes(buffer.data().data())
        if self._write(tr("Save as PDF"), f"{self._plan_file.name}.pdf", "PDF", lambda path: write_whole(path, data)):
            self._offer_to_issue(figures)

    def print(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrinterInfo

        # Qt's own dialog on Linux can print to a file. The systems' dialogs do not even open.
        if sys.platform != "linux" and not QPrinterInfo.availablePrinterNames():
            messages.tell(self._window, tr("This computer has no printer. Add one, or choose Save as PDF."))
            return
        figures = self._fit_to_share(tr("Print anyway"))
        if figures is None or (contents := ask_contents(self._window, tr("Print"), figures)) is None:
            return
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        _landscape(printer, printer.pageLayout().pageSize())
        dialog = QPrintDialog(printer, self._window)
        dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
        if dialog.exec():
            if print_plan(printer, figures, self._plan_file.name, contents):
                self._offer_to_issue(figures)
            else:
                messages.tell(self._window, tr("The printer did not take the plan. Check it, or save a PDF instead."))
        dialog.deleteLater()

    def _offer_to_issue(self, figures: Figures) -> None:
        """A plan may leave the window only to be looked at."""
        if needs_issuing(self._session.plan, figures):
            text = tr("Does this plan go to the floor?\n\nOnce a plan is issued, Solve repairs it and moves few runs.")
            if messages.ask(self._window, text, tr("Issue the plan"), way_out=tr("No, only looking")) == 0:
                self._session.issue(figures.plan)

    def _fit_to_share(self, anyway: str) -> Figures | None:
        """The plan, once the planner has been warned of whatever is wrong with it."""
        figures = self._session.sound_figures()
        if figures is None or (figures.valid and not figures.out_of_date):
            return figures
        flaw = figures.shortcoming if figures.plan.runs else ""
        text = tr("{flaw}.\n\nThe file will say so.", flaw=flaw or figures.verdict)
        return figures if messages.ask(self._window, text, anyway) == 0 else None

    def _write(self, title: str, name: str, kind: str, write: Callable[[Path], None]) -> bool:
        """Whether a file was written."""
        if (path := choose_to_write(self._window, title, name, kind)) is None:
            return False
        try:
            wait_for(self._window, tr("Saving {name}…", name=path.name), lambda: write(path))
        except FileProblem as problem:
            messages.tell(self._window, str(problem))
            return False
        self._session.said.emit(tr("Saved {path}", path=path))
        return True
