"""Asks for an article and a quantity, offers dates, and adds the order on the one that is picked."""

import threading
from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from planner.advice.inserting import Stopped
from planner.advice.offers import Offer
from planner.advice.quote import quote
from planner.editing.book import new_order
from planner.model.articles import with_articles
from planner.model.book import Aim, OrderLine
from planner.model.plan import Plan
from planner.schema.checks import InvalidBook
from planner.schema.tables import ORDERS
from planner.text.formatting import given_text, moment_text, names_text, number_text, unit_text
from planner.text.language import tr
from planner.text.parsing import BadValue, read_number
from planner.ui.dialogs.common import Dialog
from planner.ui.state.jobs import wait_for
from planner.ui.tables.values import style_of
from planner.ui.widgets.basic import Listing, button, label, restyle, row, tip

_USUAL_LOOMS = 3
_MOST_NAMED = 16


class QuoteDialog(Dialog):
    def __init__(self, parent: QWidget, plan: Plan) -> None:
        super().__init__(parent, tr("When can you deliver?"), tr("Add the order"))
        self._plan, book = plan, plan.book
        self.offers: list[Offer] = []
        self.article = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.quantity, self._unit = QLineEdit(), label()
        articles = {order.article for order in (*book.orders, *plan.finished)} | {each.name for each in book.articles}
        self.article.addItems(sorted(articles - {""}, key=str.casefold))
        if typed := self.article.lineEdit():
            typed.selectAll()
        self.looms = QSpinBox(minimum=1, maximum=len(book.looms), value=_USUAL_LOOMS)
        self.name, self.customer = QLineEdit(self._like(1).name), QLineEdit()
        self.release = QLineEdit(placeholderText=tr("at once"))
        self.release.setFixedWidth(110)
        self.release.setAccessibleName(tr("Earliest start"))
        self.release.setToolTip(
            tip(tr("Such as when its yarn comes. The article's own yarn date counts unless you give one."))
        )
        self.ask, self.note = button(tr("Find dates"), self._ask), label(wrap=True)
        price = tr("Days late") if book.settings.aim is Aim.ON_TIME else tr("Cost")
        self.list = Listing(tr("Delivery"), tr("Looms"), tr("Setups"), price, tr("Orders that it makes late"))
        asked = [label(tr("Article")), self.article] * bool(self.article.count())
        asked += [label(tr("Quantity")), self.quantity, self._unit, label(tr("on at most")), self.looms]
        self.quantity.setFixedWidth(90)
        for entry, name in ((self.article, tr("Article")), (self.quantity, tr("Quantity")), (self.looms, tr("Looms"))):
            entry.setAccessibleName(name)
        naming = QFormLayout()
        naming.addRow(tr("Order"), row(self.name, label(tr("Customer")), self.customer, spacing=10))
        self.lay_out(
            row(*asked, label(tr("looms")), label(tr("from")), self.release, None, self.ask, spacing=8),
            self.list,
            self.note,
            naming,
        )
        for changed in (
            self.article.currentTextChanged,
            self.quantity.textChanged,
            self.release.textChanged,
            self.looms.valueChanged,
        ):
            changed.connect(self._forget)
        self.name.textChanged.connect(self._follow_choice)
        self.list.itemSelectionChanged.connect(self._follow_choice)
        self.list.itemDoubleClicked.connect(self.yes.click)
        self._forget()
        self.size_to(900, 380)

    def chosen(self) -> tuple[Plan, str]:
        """The plan with the order and its runs, and the order's name."""
        plan, name = self.offers[self.list.currentRow()].after.plan, self.name.text().strip()
        *others, order = plan.book.orders
        named = replace(order, name=name, customer=self.customer.text().strip())
        runs = tuple(replace(run, order=name) if run.order == order.name else run for run in plan.runs)
        return replace(plan, book=replace(plan.book, orders=(*others, named)), runs=runs), name

    def _like(self, quantity: float) -> OrderLine:
        """Finished orders still know their articles' picks, and still hold their names."""
        book = replace(self._plan.book, orders=(*self._plan.finished, *self._plan.book.orders))
        return new_order(book, self._known_article(), quantity)

    def _known_article(self) -> str:
        """The one that is typed, as the book spells it; empty where there is none."""
        typed = self.article.currentText().strip()
        place = self.article.findText(typed)
        return self.article.itemText(
            place if place >= 0 else self.article.findText(typed, Qt.MatchFlag.MatchFixedString)
        )

    def _forget(self) -> None:
        self._unit.setText(unit_text(self._like(1)))
        self._show([], tr("Every other order keeps its loom, and may only be pushed along."), "faint")

    def _of_the_article(self) -> Iterator[str]:
        line = with_articles(replace(self._plan.book, orders=(self._like(1),))).orders[0]
        if line.release is not None:
            yield tr("Its yarn is there from {when}.", when=given_text(line.release))
        if line.finishing_days:
            yield tr("The dates include {days} days of finishing.", days=number_text(line.finishing_days))

    def _ask(self) -> None:
        if self.article.count() and not self._known_article():
            self._show([], tr("Choose one of the articles in the list."), "bad")
            return
        stop = threading.Event()
        try:
            order, looms = self._like(read_number(self.quantity.text(), style_of())), self.looms.value()
            order = replace(
                order, release=ORDERS.field("release").kind.read(self.release.text(), style_of(book=self._plan.book))
            )
            offers = wait_for(self, tr("Looking for room…"), lambda: quote(self._plan, order, looms, stop), stop)
        except Stopped:
            return
        except (BadValue, InvalidBook) as fault:
            self._show([], str(fault), "bad")
            return
        if not offers:
            self._show([], tr("No room was found. Allow more looms, or lengthen the horizon."), "bad")
        elif offers[0].delayed:
            self._show(offers, tr("No date was found that makes no other order late."), "warning")
        else:
            self._show(offers, tr("The first date is the earliest found that makes no other order late."), "faint")

    def _show(self, offers: list[Offer], note: str, tone: str) -> None:
        # Leaving the article may complete its text, which forgets the offers, so that comes first.
        if offers:
            self.list.setFocus()
        self.offers, self._note = offers, (note, tone)
        self.list.fill([_cells(offer) for offer in offers])
        self.list.selectRow(0)
        (self.yes if offers else self.ask).setDefault(True)
        self._follow_choice()

    def _follow_choice(self) -> None:
        name, (note, tone) = self.name.text().strip(), self._note
        if self.offers and (delays := self.offers[self.list.currentRow()].delays):
            warning = note if tone == "warning" else ""
            note = f"{warning} {tr('It delays {orders}.', orders=names_text(delays, _MOST_NAMED))}".strip()
        is_taken = any(order.name == name for order in (*self._plan.book.orders, *self._plan.finished))
        self.note.setText(tr("Another order has that name.") if is_taken else " ".join([note, *self._of_the_article()]))
        restyle(self.note, "tone", "bad" if is_taken else tone)
        self.yes.setEnabled(bool(self.offers and name) and not is_taken)


def _cells(offer: Offer) -> list[str]:
    due = offer.after.formulation.lines[offer.order].due or 0
    setups, delayed = number_text(offer.more_setups), names_text(offer.delayed, 5)
    return [moment_text(due), names_text(offer.looms, 4), setups, offer.cost_text, delayed or tr("none")]
