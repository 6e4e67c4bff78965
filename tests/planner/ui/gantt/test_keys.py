import random

import pytest

import solver
from planner.solving.formulation import formulate
from planner.text.formatting import number_text
from tests.planner.ui.driver import CTRL, small_mill


def test_the_arrows_walk_the_runs_and_shift_adds(user):
    walked = []
    for key in ("Down", "Right", "Down", "Shift+Down", "Esc", "Ctrl+A"):
        user.keys(key)
        walked.append("".join(user.selected))
    assert walked == ["A", "B", "C", "CD", "", "ABCD"]


@pytest.mark.parametrize(
    ("keys", "runs"),
    [
        (["Ctrl+Right", "Ctrl+Right", "Ctrl+Left"], [("L2", 1, 4)]),
        (["Ctrl+Down"], [("L3", 0, 3)]),
        (["Ctrl+Up"], [("L1", 0, 3)]),
        (["Alt+Right", "Alt+Right", "Alt+Left"], [("L2", 1, 3)]),
        (["Ctrl+Shift+Left", "Ctrl+Shift+Left", "Ctrl+Shift+Right"], [("L2", 0, 2)]),
        (["S", "Ctrl+Right"], [("L2", 0, 1), ("L2", 2, 4)]),
        (["S", "Ctrl+Down", "J"], [("L2", 0, 3)]),
        (["Shift+Up", "W"], [("L1", 0, 3)]),
        (["Del"], []),
        (["Del", "F6", "Return"], [("L2", 0, 3)]),
    ],
)
def test_keys_edit_the_selected_run(user, keys, runs):
    user.keys("Down", "Down", *keys)
    assert user.runs("C") == runs
    assert user.session.done


@pytest.mark.parametrize(("keys", "pinned"), [("P", "A"), ("PP", ""), ("SO", "AA"), ("L", "AB")])
def test_keys_pin_a_run_an_order_or_a_loom(user, keys, pinned):
    user.keys("Down", *keys)
    assert "".join(sorted(run.order for run in user.session.plan.runs if run.pinned)) == pinned


def test_undo_brings_the_selection_back_and_a_picked_order_keeps_its_runs(user, scripted):
    user.keys("Down", "Del", "Ctrl+Z")
    assert user.selected == ["A"]
    user.click(user.cell("orders", 2, "Order"))
    scripted.go.set()
    user.solve()
    assert [run.loom for run in user.session.selection.runs] == ["L1"]


def test_the_context_menu_opens_from_the_keyboard(user):
    user.keys("Down", "Shift+F10")
    user.pick("Take off")
    assert user.runs("A") == []


def test_find_selects_an_order_in_the_gantt_and_the_table_and_says_why_it_is_late(user):
    user.keys("Down", "Ctrl+Right", "Ctrl+Right", "Esc", "Ctrl+F")
    user.type("silv")
    assert (user.selected, user.workspace.pages["orders"].grid.selected_rows()) == (["A"], [0])
    user.wait(user.workspace.details.why.isVisible)
    assert user.workspace.details.status.text() == "Finishes 10 Jan 2027 00:00, 1 day late"
    assert "cheaper late" in user.workspace.details.why.text()


@pytest.mark.parametrize("seed", range(3))
def test_a_random_walk_of_edits_is_priced_as_the_solver_does_and_undoes_to_where_it_began(user, seed):
    rng, began = random.Random(seed), user.session.plan
    keys = ["Ctrl+Left", "Ctrl+Right", "Ctrl+Up", "Ctrl+Down", "Alt+Right", "Ctrl+Shift+Right", "Del", *"SSJWP"]

    def on_a_run():
        run = rng.choice(user.session.plan.runs or began.runs)
        return user.at(int(run.loom[1]) - 1, (run.start + run.end) / 2)

    for _ in range(70):
        kind = rng.random()
        if kind < 0.3:
            user.drag(on_a_run(), user.at(rng.randrange(3), rng.uniform(0, 14)))
        elif kind < 0.75:
            user.click(on_a_run())
            if rng.random() < 0.3:
                user.click(on_a_run(), CTRL)
            user.keys(rng.choice(keys))
        elif kind < 0.85:
            user.click(user.cell("orders", rng.randrange(4), rng.choice(["Quantity", "Late penalty"])))
            user.type(str(rng.randint(1, 5)))
            user.keys("Return")
        elif user.workspace.tray.isVisible():
            chips = user.workspace.tray.chips
            user.double_click(user.point(chips.viewport(), chips.visualRect(chips.model().index(0)).center()))
        plan = user.session.plan
        pricing = solver.price(
            formulate(plan).problem, [solver.Run(r.loom, r.order, r.start, r.end) for r in plan.runs]
        )
        assert user.workspace.strip.third.text() == (number_text(pricing.cost) if plan.runs else "–")
        assert not [fault for fault in pricing.faults if fault.kind != "short"]
    ended, steps = user.session.plan, len(user.session.done)
    assert steps > 25
    user.keys(*["Ctrl+Z"] * steps)
    assert (user.session.plan, user.session.unsaved) == (small_mill(), False)
    user.keys(*["Ctrl+Y"] * steps)
    assert user.session.plan == ended
