"""The plan's settings: its calendar, its setups and how it is solved."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QScrollArea, QToolButton

from planner.editing.rebasing import with_book
from planner.model.book import Aim, Book
from planner.model.plan import Document
from planner.schema import kinds
from planner.schema.checks import check_book
from planner.schema.field import Field
from planner.schema.priorities import with_priorities_listed
from planner.schema.tables import SETTINGS
from planner.text.language import tr
from planner.text.parsing import BadValue
from planner.ui.state.session import Session
from planner.ui.state.solving import Solving
from planner.ui.tables.values import style_of
from planner.ui.widgets.basic import TextBox, column, holding, label, restyle, row, tip

_LONGEST_SOLVE = 86_400
_CALENDAR = ("start", "period_hours", "horizon", "working_days", "working_hours", "holidays")
_ORDERS = ("due_day_ends", "least_run", "finishing_days", "days_early")
_BEAMS = ("beams_belong_to", "least_beam", "warping_days", "beams_a_day")
_REPLANNING = ("move_penalty", "firm_days", "close_within", "list_columns")


def _sections() -> dict[str, list[Field]]:
    """A section of rare settings is folded until the book uses one of them."""
    others = [
        field for field in SETTINGS.fields if field.name not in ("aim", *_CALENDAR, *_ORDERS, *_BEAMS, *_REPLANNING)
    ]
    return {
        tr("What matters"): [SETTINGS.field("aim")],
        tr("Calendar"): list(map(SETTINGS.field, _CALENDAR)),
        tr("Setups"): [field for field in others if not field.rare],
        tr("Warps and crews"): [field for field in others if field.rare],
        tr("Due dates and least runs"): list(map(SETTINGS.field, _ORDERS)),
        tr("Beams"): list(map(SETTINGS.field, _BEAMS)),
        tr("Replanning and lists"): list(map(SETTINGS.field, _REPLANNING)),
        tr("Solving"): [Field("time_limit", tr("Time limit (s)"), kinds.NUMBER.or_else(kinds.REQUIRED))],
    }


class Entry(TextBox):
    """One setting, checked at each key and taken on Enter or on leaving it. Esc gives up what was typed."""

    def __init__(self, session: Session, field: Field) -> None:
        super().__init__(placeholderText=field.when_empty())
        self.setToolTip(tip(field.help()))
        self.setAccessibleName(field.heading)
        self._session, self._field, self._shown = session, field, ""
        self.remedy = label(tone="bad", wrap=True)
        self.remedy.hide()
        self.textEdited.connect(self._check)
        self.returnPressed.connect(self._take)
        session.changed.connect(self._follow)

    def leaves_to_window(self, key: QKeyEvent) -> bool:
        """With nothing typed, Undo and Redo are the plan's and not the text's."""
        undoing = key.matches(QKeySequence.StandardKey.Undo) or key.matches(QKeySequence.StandardKey.Redo)
        return (undoing and self.text() == self._shown) or super().leaves_to_window(key)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """Qt's `editingFinished` does not come again after Enter, and a refused value would stay in view."""
        super().focusOutEvent(event)
        # Its own context menu takes the focus too.
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self._take()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._show(self._shown)
        else:
            super().keyPressEvent(event)

    def _follow(self) -> None:
        document, field = self._session.document, self._field
        text = field.text(document if field.name == "time_limit" else document.plan.book.settings)
        if text != self._shown:
            self._show(text)

    def _show(self, text: str) -> None:
        self._shown = text
        self.setText(text)
        self._mark("")

    def _mark(self, remedy: str) -> None:
        restyle(self, "faulty", bool(remedy))
        self.remedy.setText(remedy)
        self.remedy.setVisible(bool(remedy))

    def _check(self) -> None:
        try:
            self._applied(self._session.document)
        except BadValue as bad:
            self._mark(str(bad))
        else:
            self._mark("")

    def _take(self) -> None:
        if self.text() == self._shown:
            return
        if self.property("faulty"):
            if not self.hasFocus():
                self._session.said.emit(tr("Nothing was changed. {reason}", reason=self.remedy.text()))
                self._show(self._shown)
            return
        self._session.change(tr("Edit {column}", column=self._field.heading), self._applied)
        self._show(self._shown)

    def _applied(self, document: Document) -> Document:
        """Raises BadValue."""
        field, plan = self._field, document.plan
        value = field.kind.read(self.text(), style_of(book=plan.book))
        if field.name == "time_limit":
            if not 0 < value <= _LONGEST_SOLVE:
                raise BadValue(tr("Give a number of seconds above 0, up to a day."))
            return replace(document, time_limit=value)
        settings = field.set(plan.book.settings, value)
        for fault in check_book(Book(settings=settings)):
            if (fault.table, fault.field) == ("settings", field.name):
                raise BadValue(fault.message)
        return replace(document, plan=with_book(plan, replace(plan.book, settings=settings)))


class Choice(QComboBox):
    """A setting that has a few values."""

    def __init__(self, session: Session, field: Field) -> None:
        super().__init__()
        self._session, self._field, self.remedy = session, field, label(tone="bad", wrap=True)
        self.setToolTip(tip(field.help()))
        self.setAccessibleName(field.heading)
        self.addItems(list(field.choices(session.plan.book) if field.choices else ()))
        self.remedy.hide()
        self.activated.connect(lambda: session.change(tr("Edit {column}", column=field.heading), self._applier()))
        session.changed.connect(lambda: self.setCurrentText(field.text(session.plan.book.settings)))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling the page past it must not change the plan."""
        event.ignore()

    def _applier(self) -> Callable[[Document], Document]:
        value = self._field.kind.read(self.currentText(), style_of())

        def apply(document: Document) -> Document:
            book = replace(document.plan.book, settings=self._field.set(document.plan.book.settings, value))
            book = with_priorities_listed(book) if value is Aim.ON_TIME else book
            return replace(document, plan=with_book(document.plan, book))

        return apply


def _fold_button(title: str) -> QToolButton:
    button = QToolButton()
    button.setText(title)
    button.setCheckable(True)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setStyleSheet("QToolButton { font-weight: bold; background: transparent; padding-left: 0; }")
    return button


class SettingsPage(QScrollArea):
    def __init__(self, session: Session, solving: Solving) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._session, self._solving = session, solving
        self.entries: dict[str, Entry | Choice] = {}
        form = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.setContentsMargins(12, 4, 12, 12)
        form.setVerticalSpacing(5)
        self.folds: dict[QToolButton, list[Field]] = {}
        for title, fields in _sections().items():
            self._add_section(form, title, fields)
        self._add_advanced(form)
        self.setWidget(holding(form))
        session.changed.connect(self._follow)
        session.opened.connect(self._fold_unused)
        solving.changed.connect(self._follow)

    def _add_section(self, form: QFormLayout, title: str, fields: list[Field]) -> None:
        is_rare = all(field.rare for field in fields)
        heading = _fold_button(title) if is_rare else label(title, bold=True)
        form.addRow(holding(row(heading, None, margins=(0, 8, 0, 0))))
        first = form.rowCount()
        for field in fields:
            entry = self.entries[field.name] = (Choice if field.choices else Entry)(self._session, field)
            form.addRow(label(field.heading), column(entry, entry.remedy, spacing=2))
            if field.name == "aim":
                form.addRow(label(field.help(), "faint", scale=0.92, wrap=True))
        if isinstance(heading, QToolButton):
            places = range(first, form.rowCount())

            def unfold(shown: bool) -> None:
                heading.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)
                for place, field in zip(places, fields, strict=True):
                    form.setRowVisible(place, shown)
                    self.entries[field.name].remedy.hide()

            unfold(False)
            heading.toggled.connect(unfold)
            self.folds[heading] = fields

    def _fold_unused(self) -> None:
        for button in self.folds:
            button.setChecked(False)
        self._unfold_used()

    def _unfold_used(self) -> None:
        settings = (self._session.plan.book.settings,)
        for button, fields in self.folds.items():
            if any(field.is_used(settings) for field in fields):
                button.setChecked(True)

    def _add_advanced(self, form: QFormLayout) -> None:
        self.advanced = QToolButton()
        self.advanced.setText(tr("Advanced"))
        self.advanced.setCheckable(True)
        self.advanced.setProperty("boxed", True)
        self.method, self.search = QComboBox(), label(tone="faint", wrap=True)
        for method, name in (("auto", tr("Automatic")), ("loom", tr("By loom"))):
            self.method.addItem(name, method)
        self.method.setToolTip(tip(tr("All methods are exact. Automatic is nearly always the fastest.")))
        form.addRow(self.advanced, label())
        form.addRow(tr("Method"), self.method)
        form.addRow(self.search)

        def unfold(shown: bool) -> None:
            form.setRowVisible(self.method, shown)
            form.setRowVisible(self.search, shown)

        unfold(False)
        self.advanced.toggled.connect(unfold)
        self.method.activated.connect(self._choose_method)

    def _choose_method(self) -> None:
        method = self.method.currentData()
        self._session.change(
            tr("Edit {column}", column=tr("Method")), lambda document: replace(document, method=method)
        )

    def _follow(self) -> None:
        self._unfold_used()
        # A plan may say "order", which is another name for "auto".
        self.method.setCurrentIndex(max(self.method.findData(self._session.document.method), 0))
        if (result := self._solving.result) is None:
            self.search.clear()
        else:
            counts = {"columns": result.columns, "nodes": result.nodes, "depth": result.depth}
            self.search.setText(tr("Last solve: {columns} columns, {nodes} nodes, depth {depth}.", **counts))
