"""What the planner types or pastes over the plan's account of the looms, before moving on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from planner.editing.progress import LoomProgress, Woven, with_mounted
from planner.model.limits import LARGEST_AMOUNT
from planner.reports.figures import Figures
from planner.text.formatting import unit_text
from planner.text.language import tr
from planner.text.parsing import BadValue, Style, read_number


@dataclass
class Corrections:
    """They go by names, to outlast a change of the date. Each setter raises BadValue, and empty text undoes it."""

    facts: Figures
    mounted: dict[str, str] = field(default_factory=dict)
    woven: dict[tuple[str, str], float] = field(default_factory=dict)
    beam_left: dict[str, float] = field(default_factory=dict)

    def copy(self) -> "Corrections":
        return Corrections(self.facts, dict(self.mounted), dict(self.woven), dict(self.beam_left))

    def applied(self, planned: LoomProgress) -> LoomProgress:
        loom, progress = planned.loom, planned
        if loom in self.mounted:
            progress = with_mounted(self.facts, planned, self.mounted[loom])
        # Where a loom had an order twice, the figure is that of the later run.
        last_place = {woven.order: place for place, woven in enumerate(progress.all)}
        entries = [
            Woven(order, self.woven.get((loom, order), quantity) if last_place[order] == place else quantity)
            for place, (order, quantity) in enumerate(progress.all)
        ]
        last = entries.pop() if progress.last else None
        return replace(progress, last=last, earlier=tuple(entries), beam_left=self.beam_left.get(loom))

    def set_mounted(self, loom: str, text: str) -> None:
        """Here empty text is an empty loom."""
        order, problem = self._order(text), self.facts.formulation.problem
        if order and not problem.order_by_id[order].rate_on(problem.loom_by_id[loom]):
            raise BadValue(tr("{loom} cannot weave {order}.", loom=loom, order=order))
        self.mounted[loom] = order

    def set_woven(self, loom: str, order: str, text: str, style: Style) -> None:
        if not text.strip():
            self.woven.pop((loom, order), None)
        elif not order:
            if _amount(text, "m", style):
                raise BadValue(tr("First give the order that is on {loom}.", loom=loom))
        else:
            self.woven[loom, order] = _amount(text, unit_text(self.facts.formulation.lines[order]), style)

    def set_beam_left(self, loom: str, text: str, style: Style) -> None:
        if not text.strip():
            self.beam_left.pop(loom, None)
        elif (metres := _amount(text, "m", style)) > 0:
            self.beam_left[loom] = metres
        else:
            raise BadValue(tr("Give the metres that are left on the beam, or those of the new one."))

    def paste_report(self, lines: Sequence[Sequence[str]], planned: Sequence[LoomProgress], style: Style) -> None:
        """Lines of loom and woven, or of loom, order, woven and perhaps Beam left, in any sequence."""
        by_name = {each.loom.casefold(): each for each in planned}
        counts = Counter(line[0].strip().casefold() for line in lines)
        for name, *cells in lines:
            if (each := by_name.get(name.strip().casefold())) is None:
                raise BadValue(tr("There is no loom {loom}.", loom=name))
            now = self.applied(each)
            order = now.last.order if now.last else ""
            if len(cells) > 1:
                named = self._order(cells.pop(0))
                # A loom that has several lines is telling of the runs that came off too.
                came_off = counts[name.strip().casefold()] > 1 and any(woven.order == named for woven in now.earlier)
                if named != order and not came_off:
                    self.set_mounted(each.loom, named)
                order = named
            self.set_woven(each.loom, order, cells[0] if cells else "", style)
            if len(cells) > 1 and cells[1].strip():
                self.set_beam_left(each.loom, cells[1], style)

    def _order(self, text: str) -> str:
        text, names = text.strip(), self.facts.formulation.lines
        if not text or text in names:
            return text
        if name := next((name for name in names if name.casefold() == text.casefold()), None):
            return name
        raise BadValue(tr("There is no order {order} to weave.", order=text))


def _amount(text: str, unit: str, style: Style) -> float:
    number = read_number(text.strip().removesuffix(unit).strip(), style)
    if not 0 <= number <= LARGEST_AMOUNT:
        raise BadValue(tr("Give how much was woven, from 0 up."))
    return number
