"""The open plan, its history and its selection. Commands change it here, and every view follows its signals."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, Signal

from planner.editing.edit import Edit, Refused
from planner.editing.in_force import issued
from planner.model.plan import Document, Plan, PlannedRun
from planner.reports.figures import Figures, figures
from planner.schema.checks import BookFault, InvalidBook
from planner.text.language import tr

_MOST_STEPS = 200


@dataclass(frozen=True, slots=True)
class Selection:
    """With `whole`, it is the orders or looms that were picked, and the runs are whichever they have."""

    runs: frozenset[PlannedRun] = frozenset()
    orders: frozenset[str] = frozenset()
    looms: frozenset[str] = frozenset()
    whole: bool = False

    @property
    def order(self) -> str | None:
        """The order in focus, where only one is selected."""
        return next(iter(self.orders)) if len(self.orders) == 1 else None

    def within(self, plan: Plan) -> "Selection":
        """The selection as it stands in another plan."""
        orders, looms = self.orders, self.looms
        runs = [run for run in plan.runs if run.order in orders or run.loom in looms] if orders or looms else []
        return replace(self, runs=frozenset(runs) if self.whole else self.runs.intersection(runs))


@dataclass(frozen=True, slots=True)
class Step:
    """What a command was called, and the document and selection on its other side."""

    text: str
    document: Document
    selection: Selection


class Session(QObject):
    """`document` is what is shown, which during a solve is the best plan so far.

    `figures` is None while the book has `faults`. `revision` goes up with each change, so that whoever works on an
    earlier plan can tell that its answer is stale.
    """

    about_to_change = Signal()
    changed = Signal()
    opened = Signal()
    selected = Signal()
    said = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.is_open = False
        self.revision = 0
        self.selection = Selection()
        self.done: list[Step] = []
        self.undone: list[Step] = []
        self.document = self._settled = Document()
        self._saved: Document | None = self.document
        self.figures: Figures | None = None
        self.faults: tuple[BookFault, ...] = ()

    @property
    def plan(self) -> Plan:
        return self.document.plan

    @property
    def unsaved(self) -> bool:
        return self.document is not self._saved

    @property
    def is_settled(self) -> bool:
        """False while a solve shows its plans."""
        return self.document is self._settled

    def sound_figures(self) -> Figures | None:
        """The figures, for a command that needs them. While the data has faults, the planner is told so."""
        if self.figures is None:
            self.said.emit(tr("Mend the data first: see Problems."))
        return self.figures

    def mark_saved(self, document: Document) -> None:
        self._saved = document
        self.changed.emit()

    def open(self, document: Document, *, unsaved: bool = False) -> None:
        self.about_to_change.emit()
        self.is_open, self._saved = True, None if unsaved else document
        self.done, self.undone, self.selection = [], [], Selection()
        self._settle(document)
        self.opened.emit()

    def change(self, text: str, make: Callable[[Document], Document]) -> None:
        """One undo step."""
        self.about_to_change.emit()
        self.record(text, make(self.document))

    def change_plan(self, text: str, plan: Plan, priced: Figures | None = None) -> None:
        self.about_to_change.emit()
        self.record(text, replace(self.document, plan=plan), priced)

    def issue(self, shared: Plan | None = None) -> None:
        """Make the plan the plan in force; or the one that was exported or printed, where a solve has gone on since."""
        self.change(tr("Issue the plan"), lambda document: replace(document, plan=issued(document.plan, shared)))

    def edit(self, text: str, make: Callable[[Plan], Edit]) -> None:
        """Edit the runs and select those that were handled, or say why not."""
        if self.sound_figures() is None:
            return
        try:
            edit = make(self.plan)
        except Refused as refusal:
            self.said.emit(str(refusal))
        else:
            self.change_plan(text, edit.plan)
            self.select_runs(edit.runs)

    def record(self, text: str, document: Document, priced: Figures | None = None) -> None:
        """Make a document the next step after the last settled one, whatever was shown in between."""
        if document == self._settled:
            document = self._settled
        else:
            self.done = [*self.done[1 - _MOST_STEPS :], Step(text, self._settled, self.selection)]
            self.undone = []
        self._settle(document, priced)

    def show_meanwhile(self, priced: Figures) -> None:
        """Show a plan that is no step yet; `record` settles it."""
        self._show(replace(self._settled, plan=priced.plan), priced)

    def undo(self) -> None:
        self.about_to_change.emit()
        self._step(self.done, self.undone)

    def redo(self) -> None:
        self.about_to_change.emit()
        self._step(self.undone, self.done)

    def select_runs(self, runs: Iterable[PlannedRun]) -> None:
        chosen = frozenset(runs)
        self._select(Selection(chosen, frozenset(run.order for run in chosen)))

    def select_orders(self, names: Iterable[str]) -> None:
        self._select(Selection(orders=frozenset(names), whole=True).within(self.plan))

    def select_looms(self, names: Iterable[str]) -> None:
        self._select(Selection(looms=frozenset(names), whole=True).within(self.plan))

    def _select(self, selection: Selection) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selected.emit()

    def _step(self, source: list[Step], target: list[Step]) -> None:
        if source:
            step = source.pop()
            target.append(Step(step.text, self._settled, self.selection))
            self._settle(step.document)
            self._select(step.selection.within(self.plan))

    def _settle(self, document: Document, priced: Figures | None = None) -> None:
        self.revision += 1
        self._settled = document
        self._show(document, priced)

    def _show(self, document: Document, priced: Figures | None = None) -> None:
        self.document = document
        if self.figures is None or self.figures.plan is not document.plan:
            try:
                self.figures, self.faults = priced or figures(document.plan), ()
            except InvalidBook as invalid:
                self.figures, self.faults = None, invalid.faults
        self.selection = self.selection.within(document.plan)
        self.changed.emit()
