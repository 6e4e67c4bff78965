import gc
import random
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication

import resources
import solver
from planner.files.reading import read_book
from planner.model.plan import Document, Plan
from planner.system import cores
from tests.planner.plans import order, plan_of, with_settings
from tests.planner.ui.driver import small_mill


def begin(user, scripted):
    user.keys("F5")
    user.wait(lambda: scripted.is_shown(user))


def test_the_gantt_and_the_chart_follow_a_solve_and_stop_keeps_its_plan_as_one_step(user, scripted):
    unproved = replace(small_mill(), proof=None)
    user.open(Document(plan=unproved))
    begin(user, scripted)
    assert (user.window.commands.solve.text(), user.verdict) == ("Stop", "Ready to use")
    assert [curve.getData()[1][-1] for curve in user.workspace.bounds.curves] == [8, 6]
    user.keys("Esc")
    user.wait(lambda: not user.window.solving.busy)
    assert scripted.is_shown(user)
    assert [step.text for step in user.session.done] == ["Solve"]
    user.keys("Ctrl+Z")
    assert (user.session.plan, user.window.solving.trace) == (unproved, [])


def test_a_solve_takes_the_settings_and_all_cores(user, scripted):
    scripted.go.set()
    user.keys("Ctrl+5")
    user.workspace.settings.entries["time_limit"].setFocus()
    user.keys("Ctrl+A", "7", "Tab", "Space", "Tab", "Down", "Down")
    user.solve()
    assert scripted.calls == [(7, cores(), "loom")]
    assert user.workspace.settings.search.text().startswith("Last solve")


def test_an_answer_to_an_older_question_is_never_applied(user, scripted):
    scripted.ending = lambda result: replace(result, status="optimal", bound=8, runs=())
    begin(user, scripted)
    user.click(user.cell("orders", 0, "Quantity"))
    user.type("3")
    scripted.go.set()
    user.keys("Return")
    user.wait(lambda: "solve" not in [thread.name for thread in threading.enumerate()])
    user.qtbot.wait(100)
    assert scripted.is_shown(user)
    assert (user.verdict, user.window.solving.trace) == ("Out of date: solve again", [])
    assert [step.text for step in user.session.done] == ["Solve", "Edit Quantity"]


def test_a_drag_ends_a_solve_and_works_on_the_plan_that_was_shown(user, scripted):
    begin(user, scripted)
    user.drag(user.at(2, 4), user.at(2, 6))
    assert (user.runs("D"), user.runs("A"), user.window.solving.busy) == ([("L3", 5, 7)], [("L2", 0, 4)], False)
    assert user.notice.startswith("The solve was stopped")


def raising(result):
    raise RuntimeError("HiGHS gave up")


@pytest.mark.parametrize("ending", [raising, lambda result: replace(result, bound=8, failure="HiGHS gave up")])
def test_a_failure_keeps_the_best_plan_proves_nothing_and_leaves_a_log(user, scripted, logs, ending):
    scripted.ending = ending
    begin(user, scripted)
    user.expect("OK")
    scripted.go.set()
    user.wait(lambda: user.answers.texts)
    assert scripted.is_shown(user)
    assert (user.session.figures.bound, user.verdict) == (None, "Valid plan; solve to see how good it is")
    (log,) = logs.iterdir()
    assert str(log) in user.told
    assert "HiGHS gave up" in log.read_text()


def test_a_first_draft_is_shown_as_one_while_the_kernels_compile(user, scripted, monkeypatch):
    compiled = threading.Event()

    def drafting(problem, *others, on_progress, **options):
        runs = tuple(solver.Run(*run) for run in [("L2", "A", 5, 9), *scripted.RUNS[2:], ("L1", "B", 4, 6)])
        on_progress(solver.Result(status="feasible", cost=solver.price(problem, runs).cost, runs=runs, draft=True))
        compiled.wait()
        return scripted.solve(problem, *others, on_progress=on_progress, **options)

    monkeypatch.setattr(solver, "solve", drafting)
    monkeypatch.setattr(solver, "warm_up", lambda report: (report(0.4), compiled.wait()))
    user.window.solving.warm_up()
    user.keys("F5")
    try:
        user.wait(lambda: user.verdict == "First draft")
        assert ("(40%)" in user.workspace.strip.detail.text(), user.window.solving.trace) == (True, [])
    finally:
        compiled.set()
    user.wait(lambda: scripted.is_shown(user))
    assert user.verdict != "First draft"


def test_closing_during_a_solve_offers_to_save_its_plan_and_ends_the_thread(user, scripted):
    begin(user, scripted)
    user.expect("Don't save")
    user.keys("Ctrl+Q")
    assert not user.window.isVisible()
    assert "solve" not in [thread.name for thread in threading.enumerate()]


def test_where_nothing_fits_problems_says_why(user):
    user.open(Document(plan=replace(with_settings(small_mill(), horizon=3), runs=())))
    user.solve()
    assert (user.verdict, user.workspace.problems.isVisible()) == ("No plan was found", True)
    assert "lengthen the horizon" in user.workspace.problems.item(0).text()


def test_a_solve_keeps_pins_and_says_that_its_bound_holds_for_them(user):
    user.drag(user.at(1, 1.5), user.at(1, 4.5))
    user.keys("Ctrl+A", "P")
    user.solve()
    assert (user.runs("C"), user.verdict) == ([("L2", 3, 6)], "Best possible plan with these pins")
    user.menu("Plan", "Unpin everything")
    assert user.session.figures.bound is None


def test_the_solver_places_unplanned_work_and_leaves_the_rest_alone(user):
    user.drag(user.at(2, 1), user.at(2, 13))
    user.right_click(user.at(1, 1), "Take off")
    before = set(user.session.plan.runs)
    user.click(user.point(user.workspace.tray.place_all))
    user.wait(lambda: not user.window.solving.busy)
    assert before < set(user.session.plan.runs)
    assert (user.session.figures.valid, user.session.figures.proved) == (True, False)
    assert user.session.figures.bound == 8


def test_thirty_solves_cut_short_at_random_leave_nothing_behind(windows):
    rng, user = random.Random(1), windows()
    documents = [Document(plan=Plan(book=read_book(resources.EXAMPLE_MILL).book)), Document(plan=small_mill())]
    user.open(documents[1])
    user.solve()
    sizes = []
    for turn in range(30):
        user.keys("F5")
        user.qtbot.wait(rng.choice([0, 0, 2, 10, 50]))
        deed = "close" if turn % 10 == 9 else rng.choice(["stop", "open", "edit", "undo"])
        if deed == "stop":
            user.keys("Esc")
            user.wait(lambda solving=user.window.solving: not solving.busy)
        elif deed == "open":
            user.open(rng.choice(documents))
        elif deed == "edit":
            user.click(user.cell("orders", 0, "Late penalty"))
            user.keys("1", str(turn % 10), "Return")
            assert user.session.figures.bound is None or not user.window.solving.busy
        elif deed == "undo":
            user.keys("Ctrl+Z")
        else:
            windows.drivers.pop().discard()
            user = windows()
            user.open(documents[0])
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            if turn in (9, 29):
                gc.collect()
                sizes.append(
                    (len(gc.get_objects()), len(QApplication.allWidgets()), len(user.window.findChildren(QObject)))
                )
        assert user.session.figures.valid or not user.session.plan.runs
    assert sizes[1][0] < sizes[0][0] + 20_000
    assert sizes[1][1:] == sizes[0][1:]


def test_a_solve_that_is_stopped_early_keeps_what_was_proved_in_the_verdict_and_the_chart(user, scripted):
    begin(user, scripted)
    user.keys("Esc")
    user.wait(lambda: not user.window.solving.busy)
    assert user.verdict == "Best possible plan"
    assert set(user.workspace.bounds.curves[1].getData()[1]) == {8}


def test_the_chart_drops_the_bounds_of_a_horizon_that_was_widened(user):
    orders = [order(str(n), 4, due=500, article="twill") for n in range(3)]
    user.open(Document(plan=plan_of(orders, 3, setup_penalty=10, same_article_penalty=1)))
    user.solve()
    assert max(user.workspace.bounds.curves[1].getData()[1]) == user.session.figures.cost == 12
