"""The thesis's parts, each on its worked figure. Numbers in the names are its sections and examples."""

from fractions import Fraction

import numpy as np
import pytest

import solver
from solver.by_loom import kernels, windows
from solver.by_loom.bounds import FlowBound, fewest_setups
from solver.by_loom.cuts import type_one, type_two
from solver.by_loom.decomposition import ByLoom
from solver.flows.assignment import on_looms, runs_of_flows
from solver.flows.model import FlowModel
from solver.heuristics import packing
from solver.heuristics.due_dates import by_due_date
from solver.heuristics.rounding import rounded_flows
from solver.heuristics.thesis import first_schedules
from solver.master.row_kernels import output_coefficient
from solver.master.rows import FLOW, PIECES, SHARE, Row, Side
from solver.tree import branching
from solver.tree.search import Tree
from tests.benchmarks.generator import GROUPS, SIZES, thesis_problem
from tests.solver.inside import placed, priced, progress_of, root
from tests.solver.problems import EXAMPLE, example


def plain(looms, horizon, *orders, penalty=1):
    """Each order is (work, release, due) or (work, release, due, weight)."""
    records = [
        {"id": f"T{number}", "weight": 32} | dict(zip(("work", "release", "due", "weight"), order, strict=False))
        for number, order in enumerate(orders, 1)
    ]
    return {"horizon": horizon, "looms": looms, "setup_penalty": penalty, "orders": records}


def flow_of(progress):
    return FlowModel(progress.instance, progress.check)


def test_example_5_1_late_units_cost_by_how_late_each_is():
    progress = progress_of(plain(2, 5, (4, 0, 2, 100), (5, 0, 2, 7), penalty=0))
    assert priced(progress, placed("1111-", "22222")).cost == 3 * 100 + 6 * 7


def test_example_5_2_flows_become_agendas_that_cost_37():
    progress = progress_of(EXAMPLE)
    flows = np.array([[2, 2, 1, 0, 0], [1, 0, 1, 2, 1], [0, 1, 1, 1, 2]])
    pricing = priced(progress, on_looms(progress.instance.mill, runs_of_flows(flows)))
    assert (pricing.faults, pricing.cost, pricing.setup_cost) == ((), 37, 7)
    assert flow_of(progress).least_late.lateness == pytest.approx(30)


@pytest.mark.parametrize("sequence", [[], [0, 1, 2]], ids=["5.4 by period", "7.1 by quantity"])
def test_both_pricing_programs_find_the_agenda_worth_18_2(sequence):
    progress = progress_of(EXAMPLE)
    mill, rows = progress.instance.mill, Side.of(ByLoom(progress, None).limits).rows
    anything = kernels.Restrictions(np.zeros(3, int), np.ones((1, 1), int), np.full(3, 5), np.array(sequence, int))
    # Our rows count shares of an order, and the thesis's count its 5 units.
    runs, _, value = kernels.price_loom(mill, anything, rows, 5 * np.array([0.8, 4.8, 1.8]), 1.0)
    assert value == pytest.approx(-18.2)
    assert runs[["order", "start", "end"]].tolist() == [(1, 0, 4)]


def test_5_4_the_root_by_loom_is_34_25_and_rounds_up_to_35():
    progress = progress_of(EXAMPLE)
    bound = root(progress, ByLoom(progress, None)).bound
    assert bound == pytest.approx(34.25)
    assert progress.rounded(bound) == 35


def test_6_2_1_a_bound_rounds_to_the_common_step_of_the_costs():
    progress = progress_of(plain(1, 2, (2, 0, 1, 0.75), penalty=0.5))
    assert progress.instance.unit == Fraction(1, 4)
    progress.raise_bound(1.1 * 4)
    assert progress.result().bound == 1.25


def test_5_5_the_flows_of_the_root_are_split_and_the_optimum_is_35():
    progress = progress_of(EXAMPLE)
    runs = ByLoom(progress, None).columns_of(placed("23333", "22222", "11111"))
    amounts = np.repeat(np.array([1.25, 0.75, 1, 0]), np.diff(runs.first))
    splits = branching.flows(progress.instance.mill, branching.Arcs.of(runs.runs, amounts))
    assert {(split.row, split.value) for split in splits} == {(Row(FLOW, 1, 0, 1), 0.75), (Row(FLOW, 2, 0, 1), 1.25)}
    result = solver.solve(example(), method="loom")
    assert (result.status, result.cost) == ("optimal", 35)


@pytest.mark.parametrize(
    ("most", "setups"),
    [([4, 4, 4, 4, 4], 2), ([4, 4, 1, 4, 4], 4), ([4, 2, 1, 4, 4], 4), ([1, 1, 1, 1, 1], np.inf)],
    ids=["free", "example 6.1", "example 6.2", "no room"],
)
def test_6_2_3_fewest_setups_for_ten_units(most, setups):
    assert fewest_setups(np.array([10]), np.array([most]))[0] == setups


def test_6_2_3_the_flow_bound_rises_with_the_limits_of_a_node():
    bound = FlowBound(flow_of(progress_of(plain(4, 5, (10, 0, 5)))), 1)
    assert bound.within({}) == pytest.approx(2)
    assert bound.within({Row(FLOW, 0, 0, 2): (-np.inf, 1)}) == pytest.approx(4)


def test_6_2_2_the_flow_bound_holds_where_the_thesis_gives_35_for_an_optimum_of_34():
    data = plain(2, 4, (3, 0, 3), (4, 0, 3))
    assert FlowBound(flow_of(progress_of(data)), 1).within({}) == pytest.approx(34)
    assert solver.solve(solver.Problem.from_dict(data), method="loom").cost == 34


def test_6_2_3_3_lateness_is_cut_from_pricing_only_where_the_bounds_rule_it_out():
    bound = FlowBound(flow_of(progress_of(plain(2, 6, (4, 0, 2, 3)))), 1)
    assert bound.deadlines(cutoff=2).tolist() == [2]
    assert bound.deadlines(cutoff=7).tolist() == [4]
    assert bound.deadlines(cutoff=np.inf).tolist() == [6]


def test_a_late_plan_wins_when_setups_outweigh_lateness():
    data = plain(2, 4, (4, 0, 2, 1), penalty=10)
    for method in ("order", "loom"):
        assert solver.solve(solver.Problem.from_dict(data), method=method).cost == 10 + 1 + 2


def test_6_3_the_levelled_flow_is_even_and_no_later():
    progress = progress_of(plain(4, 6, (12, 0, 6), (6, 0, 6), (3, 3, 6)))
    assert flow_of(progress).levelled().tolist() == [[2] * 6, [1] * 6, [0, 0, 0, 1, 1, 1]]
    progress = progress_of(EXAMPLE)
    (first,) = first_schedules(progress.instance, flow_of(progress))
    assert (priced(progress, first).faults, priced(progress, first).late_cost) == ((), 30)


def test_6_4_by_due_date_joins_fragments_and_leaves_late_work():
    mill = progress_of(plain(2, 6, (3, 0, 4), (2, 0, 5), (1, 0, 1))).instance.mill
    assert by_due_date(mill, placed("121123")).tolist() == placed("111223").tolist()


def test_6_4_keeps_an_agenda_that_it_would_make_worse():
    mill = progress_of(plain(1, 6, (2, 1, 5), (3, 0, 6))).instance.mill
    assert by_due_date(mill, placed("22211-")).tolist() == placed("22211-").tolist()


def test_example_6_3_rounding():
    flows = np.array([[1.5, 1.5, 0, 0, 0, 0], [0, 0, 1.5, 1.5, 1.5, 1.5], [0, 1.2, 1.2, 1.2, 1.2, 1.2]])
    whole = rounded_flows(flows)
    assert whole[:, :3].tolist() == [[2, 1, 0], [0, 0, 2], [0, 2, 0]]
    assert whole.sum(axis=1).tolist() == [3, 6, 6]
    assert whole.sum(axis=0).max() <= 3


def test_6_6_nodes_above_the_virtual_bound_wait_for_those_below(monkeypatch):
    seen, original = [], Tree._virtual_bound

    def watched(tree, node):
        virtual = original(tree, node)
        seen.append((node.depth, node.bound, virtual, tree._progress.cost))
        return virtual

    monkeypatch.setattr(Tree, "_virtual_bound", watched)
    for seed in range(6):
        result = solver.solve(
            solver.Problem.from_dict(thesis_problem("generic", "medium", 21, 30, seed)), method="loom"
        )
        assert result.status == "optimal"
    below_root = [(bound, virtual, cost) for depth, bound, virtual, cost in seen if depth]
    assert below_root
    assert all(bound <= virtual < cost for bound, virtual, cost in below_root)


def test_6_7_symmetry_orders_pairs_with_agreeing_windows_that_are_never_late():
    instance = progress_of(plain(2, 9, (1, 0, 4), (1, 0, 4), (1, 2, 8), (1, 3, 5))).instance
    pairs = windows.goes_before(instance, np.array([4, 4, 8, 5]))
    assert (pairs & ~np.eye(4, dtype=bool)).astype(int).tolist() == [[0, 1, 1, 1], [0, 0, 1, 1], [0] * 4, [0] * 4]
    assert not windows.goes_before(instance, np.array([5, 4, 8, 5]))[0].any()


def test_6_8_1_a_cut_of_type_one_asks_for_whole_looms():
    progress = progress_of(plain(4, 5, (11, 0, 5)))
    assert root(progress, ByLoom(progress, None)).bound == pytest.approx(11 / 5)
    assert root(progress, ByLoom(progress, None), dict([type_one(0, 11, 5)])).bound == pytest.approx(3)
    assert output_coefficient(PIECES, 5, 11, 11, None) == 3


@pytest.mark.parametrize(
    ("work", "level", "coefficients"),
    [
        (11, 1, {8: 1, 5: 0}),
        (11, 2, {8: 1, 5: 1 / 2}),
        (9, 1, {3: 0, 5: 1}),
        (9, 2, {3: 1 / 3, 5: 1 / 2}),
        (9, 2, {9: 1}),
    ],
    ids=["example 6.4", "example 6.4 further", "example 6.5", "example 6.5 corrected", "a whole order on one loom"],
)
def test_6_8_2_cuts_of_type_two(work, level, coefficients):
    assert {output: output_coefficient(SHARE, level, output, work, None) for output in coefficients} == coefficients


def test_6_8_2_a_cut_of_type_two_raises_the_root():
    progress = progress_of(plain(4, 8, (11, 0, 8)))
    assert root(progress, ByLoom(progress, None), dict([type_two(0, 1)])).bound > 11 / 8 + 0.1


def test_7_1_orderable_needs_agreeing_windows_and_no_lateness():
    agreeing = progress_of(plain(2, 9, (1, 2, 8), (1, 0, 4), (1, 0, 6))).instance
    assert windows.common_sequence(agreeing, np.array([8, 4, 6])).tolist() == [1, 2, 0]
    assert windows.common_sequence(agreeing, np.array([8, 5, 6])).tolist() == []
    nested = progress_of(plain(2, 9, (1, 0, 8), (1, 2, 4))).instance
    assert windows.common_sequence(nested, np.array([8, 4])).tolist() == []


def test_7_4_a_common_window_must_hold_all_the_work():
    assert windows.common_window(progress_of(plain(2, 9, (4, 1, 5), (4, 1, 5))).instance) == (1, 5)
    assert windows.common_window(progress_of(plain(2, 9, (4, 1, 5), (5, 1, 5))).instance) is None
    assert windows.common_window(progress_of(plain(2, 9, (4, 1, 5), (4, 0, 5))).instance) is None


@pytest.mark.parametrize(
    ("rule", "looms"),
    [(packing.first_fit, [0, 1, 1, 0]), (packing.largest_fit, [0, 1, 2, 2]), (packing.best_fit, [0, 1, 1, 1])],
)
def test_7_4_each_rule_picks_its_own_loom(rule, looms):
    runs = packing.decreasing(rule, np.array([7, 5, 4, 1]), 3, (0, 10))
    assert runs["loom"].tolist() == looms


def test_7_4_the_rules_cut_an_order_that_fits_nowhere():
    progress = progress_of(plain(3, 10, (14, 0, 10), (8, 0, 10), (8, 0, 10)))
    pricings = [priced(progress, runs) for runs in first_schedules(progress.instance, None)]
    assert [(pricing.faults, pricing.cost) for pricing in pricings] == [((), 5)] * 3


@pytest.mark.parametrize("group", GROUPS[::4], ids=str)
def test_8_the_generator_follows_the_recipe(group):
    kind, size, horizon, looms = group
    data = thesis_problem(*group, seed=1)
    assert data == thesis_problem(*group, seed=1) != thesis_problem(*group, seed=2)
    works, releases, dues = ([order[key] for order in data["orders"]] for key in ("work", "release", "due"))
    assert SIZES[size][0] <= min(works) <= max(works) <= SIZES[size][1]
    assert looms * horizon - SIZES[size][1] < sum(works) <= looms * horizon
    assert min(releases) == 0
    assert max(dues) <= horizon
    if kind != "generic":
        assert (releases, dues) == (sorted(releases), sorted(dues))
    assert (windows.common_window(progress_of(data).instance) is not None) == (kind == "common")
    assert solver.solve(solver.Problem.from_dict(data), 60, gap=0.5).cost is not None


def test_8_has_sixty_groups():
    assert len(set(GROUPS)) == 60
