"""The Gantt's tooltips."""

from PySide6.QtCore import QPointF

from planner.reports.changes import RunChange, kind_text
from planner.reports.descriptions import dates_text, order_text, status_text, woven_text
from planner.reports.explanations import hold_text
from planner.text.formatting import end_text, moment_text, number_text, period_text
from planner.text.language import tr, trn
from planner.ui.gantt.axis import breaks
from planner.ui.gantt.scene import Bar, GanttRow, Scene
from planner.ui.gantt.view import GanttView
from planner.ui.widgets.basic import tip


def tip_at(view: GanttView, scene: Scene, point: QPointF) -> str:
    number, frame = view.row_at(point), view.frame
    row, period = None if number is None else scene.rows[number], frame.period_at(point.x())
    if point.x() < frame.left:
        return "" if row is None else _title_tip(scene, row)
    for gap in breaks(scene.calendar, *frame.periods):
        if abs(frame.x(gap.position) - point.x()) <= 3:
            return tip(f"{moment_text(gap.start)} – {moment_text(gap.end)}", heading=tr("Not working"))
    if row is not None and row.loom is not None:
        for start, end in scene.stops(row):
            if start <= period < end:
                return tip(_span_text(scene, start, end), heading=_stop_reason(scene, row.loom, period))
    bar = view.bar_at(point)
    return tip(_span_text(scene, int(period), int(period) + 1)) if bar is None else _run_tip(scene, bar)


def _span_text(scene: Scene, start: int, end: int) -> str:
    return f"{period_text(start, scene.calendar)} – {end_text(end, scene.calendar)}"


def _title_tip(scene: Scene, row: GanttRow) -> str:
    if row.order is not None:
        line = scene.figures.formulation.lines[row.order]
        return tip(order_text(line), dates_text(line), status_text(scene.figures, row.order), heading=row.order)
    loom = next(loom for loom in scene.book.looms if loom.name == row.loom)
    speed = "" if loom.rpm is None else f"{number_text(loom.rpm)} rpm"
    mounted = tr("Mounted: {order}", order=loom.mounted) if loom.mounted else ""
    beam = "" if loom.beam_left is None else tr("Beam left: {metres} m", metres=number_text(loom.beam_left, 0))
    new_list = tr("Its list differs from the plan in force.") if loom.name in scene.changes.looms else ""
    return tip(loom.type, speed, mounted, beam, new_list, heading=loom.name)


def _stop_reason(scene: Scene, loom: str, period: float) -> str:
    for stop in scene.book.stops:
        start, end = scene.calendar.span(stop.start, stop.end)
        if stop.loom in ("", loom) and start <= period < end:
            return stop.reason or tr("Stopped")
    start, end = scene.figures.formulation.waits_for_beam.get(loom, (0, 0))
    if start <= period < end:
        return tr("Waits for a beam")
    is_extra = any(start <= period < end for start, end in scene.calendar.stops_without(()))
    return tr("Other looms' extra shift") if is_extra else tr("Not free yet")


def _run_tip(scene: Scene, bar: Bar) -> str:
    run, woven, figures = bar.run, bar.woven, scene.figures
    line, quantity = figures.formulation.lines[run.order], woven_text(figures, woven)
    if (woven.start, woven.end) == (run.start, run.end):
        weaves = tr("Weaves {quantity}", quantity=quantity)
    else:
        weaves = tr("Part of a run that weaves {quantity}", quantity=quantity)
    if woven.setup is None:
        setup = tr("No setup")
    elif figures.aims_on_time:
        setup = f"{bar.setup.kind.text}: {number_text(bar.setup.hours)} h" if bar.setup else ""
    elif bar.setup is None:
        setup = tr("Setup costs {cost}", cost=number_text(woven.setup.penalty))
    else:
        terms = {
            "kind": bar.setup.kind.text,
            "hours": number_text(bar.setup.hours),
            "cost": number_text(woven.setup.penalty),
        }
        setup = tr("{kind}: {hours} h, costs {cost}", **terms)
    beams = trn("{n} beam change", "{n} beam changes", len(bar.beam_changes)) if bar.beam_changes else ""
    hold = figures.formulation.holds.get(run.loom) if woven.setup is None else None
    late = tr("Lateness costs {cost}", cost=number_text(woven.late_cost)) if woven.late_cost else ""
    return tip(
        order_text(line),
        tr("Warp {name}", name=line.warp) if line.warp else "",
        dates_text(line),
        _span_text(scene, run.start, run.end),
        " · ".join(filter(None, (weaves, setup, beams, late, tr("Pinned") if run.pinned else ""))),
        status_text(figures, run.order),
        tr("Its setup cuts off {metres} m of warp.", metres=number_text(bar.cut_off)) if bar.cut_off else "",
        hold_text(hold, scene.calendar) if hold else "",
        _change_text(scene, bar.change) if bar.change else "",
        tr("This run breaks a rule: see Problems.") if bar.faulty else "",
        heading=tr("{order} on {loom}", order=run.order, loom=run.loom),
    )


def _change_text(scene: Scene, change: RunChange) -> str:
    if change.was is None:
        return kind_text(change)
    return tr(
        "{change}; it was {span}", change=kind_text(change), span=_span_text(scene, change.was.start, change.was.end)
    )
