"""The plan's settings: its calendar, its setups and how it is solved."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QScrollArea, QToolButton

from planner.editing.book import with_book
from planner.model.book import Book
from planner.model.plan import Document
from planner.schema.checks import check_book
from planner.text.language import tr
from planner.text.parsing import BadValue
from planner.ui.state.session import Session
from planner.ui.state.solving import Solving
from planner.ui.tables import values
from planner.ui.tables.columns import Field
from planner.ui.tables.values import REQUIRED
from planner.ui.widgets.basic import TextBox, column, holding, label, restyle, tip

_LONGEST_SOLVE = 86_400


def sections() -> dict[str, list[tuple[Field, str]]]:
    """Each field, with what it shows while it is empty."""
    penalty = tr(
        "What one setup costs, against lateness. With 10, a setup is worth making only where it saves more than 10 "
        "in late penalties. An order's late penalty is charged for each period of its weaving, for each period late."
    )
    period, usual = tr("Runs start and end on whole periods. A shift is a good length."), tr("as any setup")
    same = tr("For a setup that keeps the article, such as tying on a new warp.")
    return {
        tr("Calendar"): [
            (Field("start", tr("Start"), values.START), tr("no dates")),
            (Field("period_hours", tr("Period (h)"), values.HOURS.or_else(REQUIRED), period), ""),
            (
                Field("horizon", tr("Horizon (periods)"), values.COUNT, tr("All must be woven by then.")),
                tr("automatic"),
            ),
            (Field("working_days", tr("Working days"), values.DAYS), ""),
            (Field("working_hours", tr("Working hours"), values.SHIFTS), ""),
            (Field("holidays", tr("Holidays"), values.HOLIDAYS, tr("Days or ranges, set apart by ;")), tr("none")),
        ],
        tr("Setups"): [
            (Field("setup_penalty", tr("Setup penalty"), values.NUMBER.or_else(REQUIRED), penalty), ""),
            (Field("setup_hours", tr("Setup time (h)"), values.HOURS.or_else(0)), ""),
            (Field("same_article_penalty", tr("Same-article penalty"), values.NUMBER, same), usual),
            (Field("same_article_hours", tr("Same-article time (h)"), values.HOURS, same), usual),
        ],
        tr("Solving"): [(Field("time_limit", tr("Time limit (s)"), values.NUMBER.or_else(REQUIRED)), "")],
    }


class Entry(TextBox):
    """One setting, checked at each key and taken on Enter or on leaving it. Esc gives up what was typed."""

    def __init__(self, session: Session, field: Field, when_empty: str) -> None:
        super().__init__(placeholderText=when_empty)
        self.setToolTip(tip(field.help))
        self.setAccessibleName(field.header)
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
        text = field.kind.text(field.get(document if field.name == "time_limit" else document.plan.book.settings))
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
        self._session.change(tr("Edit {column}", column=self._field.header), self._applied)
        self._show(self._shown)

    def _applied(self, document: Document) -> Document:
        """Raises BadValue."""
        field, plan = self._field, document.plan
        value = field.kind.read(self.text(), values.style_of())
        if field.name == "time_limit":
            if not 0 < value <= _LONGEST_SOLVE:
                raise BadValue(tr("Give a number of seconds above 0, up to a day."))
            return replace(document, time_limit=value)
        settings = field.set(plan.book.settings, value)
        for fault in check_book(Book(settings=settings)):
            if (fault.table, fault.field) == ("settings", field.name):
                raise BadValue(fault.message)
        return replace(document, plan=with_book(plan, replace(plan.book, settings=settings)))


class SettingsPage(QScrollArea):
    def __init__(self, session: Session, solving: Solving) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._session, self._solving = session, solving
        self.entries: dict[str, Entry] = {}
        form = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.setContentsMargins(12, 4, 12, 12)
        form.setVerticalSpacing(5)
        for title, fields in sections().items():
            heading = label(title, bold=True)
            heading.setContentsMargins(0, 8, 0, 0)
            form.addRow(heading)
            for field, when_empty in fields:
                entry = self.entries[field.name] = Entry(session, field, when_empty)
                form.addRow(label(field.header), column(entry, entry.remedy, spacing=2))
                if field.name == "setup_penalty":
                    form.addRow(label(field.help, "faint", scale=0.92, wrap=True))
        self._add_advanced(form)
        self.setWidget(holding(form))
        session.changed.connect(self._follow)
        solving.changed.connect(self._follow)

    def _add_advanced(self, form: QFormLayout) -> None:
        self.advanced = QToolButton()
        self.advanced.setText(tr("Advanced"))
        self.advanced.setCheckable(True)
        self.advanced.setProperty("boxed", True)
        self.method, self.search = QComboBox(), label(tone="faint", wrap=True)
        for method, name in (("auto", tr("Automatic")), ("order", tr("By order")), ("loom", tr("By loom"))):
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
        self.method.setCurrentIndex(self.method.findData(self._session.document.method))
        if (result := self._solving.result) is None:
            self.search.clear()
        else:
            counts = {"columns": result.columns, "nodes": result.nodes, "depth": result.depth}
            self.search.setText(tr("Last solve: {columns} columns, {nodes} nodes, depth {depth}.", **counts))
