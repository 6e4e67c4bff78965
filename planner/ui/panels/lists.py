"""The lists that drop down from the strip's figures. Picking a line selects what it is about."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QFrame, QWidget

from planner.reports.changes import RunChange, changes_for_the_floor
from planner.reports.descriptions import late_by, latest_first
from planner.reports.papers.floor_changes import beam_change_text, beam_news, change_text, quantities_of, to_act_on
from planner.reports.papers.paper import value_text
from planner.text.formatting import end_text, moment_text, number_text, period_text
from planner.text.language import tr
from planner.ui.state.session import Session
from planner.ui.widgets.basic import Listing, column

_MOST_IN_VIEW = 12


class DropList(QFrame):
    def __init__(
        self, under: QWidget, headers: Sequence[str], rows: Sequence[Sequence[str]], pick: Callable[[int], None]
    ) -> None:
        super().__init__(under, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setObjectName("drop")
        self.listing = listing = Listing(*headers)
        listing.fill(rows)
        for place in range(len(headers)):
            listing.setColumnHidden(place, not any(cells[place] for cells in rows))
        self.setLayout(column(listing, margins=(1, 1, 1, 1)))
        listing.itemSelectionChanged.connect(lambda: pick(listing.currentRow()))
        listing.clicked.connect(self.close)
        listing.activated.connect(self.close)
        listing.resizeColumnToContents(len(headers) - 1)
        listing.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        listing.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        height = listing.horizontalHeader().sizeHint().height() + listing.rowHeight(0) * min(len(rows), _MOST_IN_VIEW)
        self.resize(min(listing.sizeHint().width(), under.window().width() - under.x() - 8), height + 10)
        self.move(under.mapToGlobal(under.rect().bottomLeft() + QPoint(0, 4)))
        self.show()
        listing.setFocus()
        # With the cursor on no line, the down arrow picks the first.
        listing.selectionModel().clearCurrentIndex()


def list_late_orders(session: Session, under: QWidget) -> None:
    if (figures := session.sound_figures()) is None:
        return
    names = latest_first(figures)
    if not names:
        session.said.emit(tr("No order is late."))
        return

    def cells(name: str) -> list[str]:
        line, finish = figures.formulation.lines[name], figures.orders[name].finish or 0
        dates = moment_text(line.due or 0), end_text(finish, figures.formulation.calendar)
        return [name, line.customer, line.priority, line.article, *dates, late_by(figures, name)]

    headers = (tr("Order"), tr("Customer"), tr("Priority"), tr("Article"), tr("Due"), tr("Finish"), tr("Late by"))
    DropList(under, headers, [cells(name) for name in names], lambda row: session.select_orders([names[row]]))


def list_changes(session: Session, under: QWidget) -> None:
    if (figures := session.sound_figures()) is None:
        return
    changed = changes_for_the_floor(figures.plan)
    listed = to_act_on(figures) or list(changed.runs)
    if not listed:
        session.said.emit(changed.text if figures.plan.in_force else tr("No plan is in force yet."))
        return

    def cells(change: RunChange) -> list[str]:
        times = (
            period_text(run.start, figures.formulation.calendar) if run else "" for run in (change.was, change.now)
        )
        amounts = (
            value_text(amount, figures.formulation.calendar) for amount in reversed(quantities_of(figures, change))
        )
        return [change.loom, change.order, change_text(figures, change), *times, *amounts]

    def pick(row: int) -> None:
        if row >= len(listed):
            session.select_looms([rows[row][0]])
            return
        now = listed[row].now
        own = [run for run in session.plan.runs if run.order == listed[row].order]
        there = [run for run in own if now and run.loom == now.loom and now.start <= run.start < now.end]
        session.select_runs(there or own)

    headers = (
        tr("Loom"),
        tr("Order"),
        tr("Change"),
        tr("Start before"),
        tr("Start now"),
        tr("Quantity before"),
        tr("Quantity now"),
    )
    rows = [cells(change) for change in listed]
    for beam in beam_news(figures):
        metres = f"{number_text(beam.line.metres, 0)} m"
        rows.append([(beam.now or beam.line).loom, "", beam_change_text(beam), "", "", "", metres])
    DropList(under, headers, rows, pick)
