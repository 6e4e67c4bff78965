"""The master by run: its pricing, its cuts and its relaxations, against every agenda of every loom."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

import solver
from solver.arrays.layout import ANY, PLACED, RUN, Columns, joined
from solver.arrays.merging import with_merged_groups
from solver.by_run.decomposition import ByRun
from solver.master import kernels
from solver.master.finishes import split_orders_that_pay
from solver.master.generation import Point
from solver.master.network import IDLE, slack_columns
from solver.master.rows import (
    ENDED,
    ENTRIES,
    FLOW,
    FOLLOW,
    LATER,
    LOOM_COUNT,
    MEET,
    PIECES,
    START_UP,
    TABLE,
    TOUCH,
    Row,
    Side,
)
from tests.benchmarks.generator import mill as made_up_mill
from tests.solver import oracles, problems
from tests.solver.inside import first_order_root, progress_of, root, tiny
from tests.solver.problems import with_articles

SAMPLES = [(problems.with_rules, 25), (problems.on_the_floor, 35), (problems.with_promises, 30)]


def agendas(data, by_run, loom):
    """For each agenda of a loom: its arcs as one column, the output of each order, and whether pricing must know it."""
    mill, record = by_run.mill, data["looms"][loom]
    stopped = {t for a, b in record.get("stops", []) for t in range(a, b)}
    has_pins = any(pin["loom"] == record["id"] for pin in data.get("pinned", []))
    for _, runs, _ in oracles.agendas(data, record):
        arcs = by_run.columns_of(np.array([(loom, *run[:3]) for run in runs], PLACED))
        held, idle = [mill.looms["article"][loom]] * data["horizon"], set(range(data["horizon"]))
        woven, is_lean = np.zeros(len(mill.orders)), True
        for order, start, end, output, _ in runs:
            held[start:], woven[order] = [mill.orders["article"][order]] * (len(held) - start), woven[order] + output
            idle -= set(range(start, end))
            is_lean &= (
                output <= data["orders"][order]["work"]
                and not stopped & {start, end - 1}
                and "beam" not in data["orders"][order]
            )
        periods = np.array(sorted(idle), int)
        waits = slack_columns(
            IDLE, 0 * periods + mill.looms["group"][loom], periods, periods + 1, np.array(held)[periods]
        )
        both = joined([arcs, waits])
        yield (
            Columns(np.zeros(1, int), np.array([both.cost.sum()]), both.first[[0, -1]], both.runs),
            woven,
            has_pins or is_lean,
        )


def matrix(by_run, columns, rows):
    first, which, values = kernels.matrix_rows(by_run.mill, columns, rows, by_run.network.tables)
    dense = np.zeros((len(columns.cost), len(rows)))
    dense[which, np.repeat(np.arange(len(rows)), np.diff(first, append=len(which)))] = values
    return dense


def every_run(by_run):
    """Those with no end in a stop, that would not weave their whole order in fewer periods."""
    mill, horizon = by_run.mill, by_run.mill.horizon
    first, ports = by_run.ports
    runs = [
        (order, group, start, end, before, 0)
        for order, (article, release) in enumerate(mill.orders[["article", "release"]].tolist())
        for group in range(len(mill.groups))
        for start, end in itertools.combinations(range(release, horizon + 1), 2)
        for before in ports["before"][first[article] : first[article + 1]]
        if np.diff(mill.tick[group])[[start, end - 1]].all() and by_run.graph.exists[group, before, start]
        if start or mill.groups["size"][group] > 1 or mill.looms["mounted"][mill.groups["loom"][group]] != order
    ]
    runs, shorter = np.array(runs, RUN), np.array(runs, RUN)
    shorter["end"] -= 1
    for some in (runs, shorter):
        kernels.costs_of(mill, some, True)
    orders = mill.orders[runs["order"]]
    is_allowed = (runs["output"] >= orders["min_run"]) & (runs["end"] <= orders["deadline"])
    return by_run._columns(runs[is_allowed & (shorter["output"] < np.maximum(orders["work"], orders["min_run"]))])


def some_cuts(by_run, draw):
    """Those that random slivers of runs break."""
    runs, cuts = every_run(by_run).runs, {}
    for _ in range(6 if len(runs) else 0):
        chosen = runs[draw.integers(0, len(runs), draw.integers(1, 12))]
        cuts |= by_run.cuts(chosen, draw.random(len(chosen)) * draw.choice([0.2, 0.6, 1.5]))
    return cuts


def some_branches(mill, draw):
    order, period, group = (int(draw.integers(size)) for size in (len(mill.orders), *mill.pin.shape[::-1]))
    article = int(mill.orders["article"][order])
    rows = [Row(FLOW, order, group, period), Row(ENDED, order, ANY, period), Row(TOUCH, order, group, period)]
    rows += [Row(FOLLOW, order, ANY, ANY, ANY, article), Row(FOLLOW, order, group, period, period + 1, len(mill.setup))]
    rows += [Row(MEET, ANY, ANY, period, end, article=article) for end in (period + 1, mill.horizon)]
    rows += [Row(LATER, order, period=period)] if order in split_orders_that_pay(mill) else []
    return dict.fromkeys([*rows, Row(ENTRIES, ANY, group, period, article=article)], (0, 1))


@pytest.mark.usefixtures("every_article")
def test_no_schedule_breaks_a_cut():
    draw, kinds = np.random.default_rng(0), Counter()
    for data in (with_articles(data) for make, count in SAMPLES for data in tiny(make, count, orders=2)):
        progress = progress_of(data)
        by_run = ByRun(progress.instance, progress.check)
        side = Side.of(some_cuts(by_run, draw))
        totals, woven = np.zeros((1, len(side.rows))), np.zeros((1, len(data["orders"])))
        for loom in range(len(data["looms"])):
            listed = list(agendas(data, by_run, loom))
            its_totals = matrix(by_run, joined([column for column, *_ in listed]), side.rows)
            its_woven = np.array([output for _, output, _ in listed]).reshape(-1, woven.shape[1])
            totals, woven = (
                (totals[:, None] + its_totals).reshape(len(totals) * len(listed), len(side.rows)),
                (woven[:, None] + its_woven).reshape(-1, woven.shape[1]),
            )
        whole = totals[(woven >= by_run.mill.orders["work"]).all(axis=1)]
        assert ((side.lower - 1e-12 <= whole) & (whole <= side.upper + 1e-12)).all()
        kinds.update(side.rows["kind"].tolist() if len(whole) else [])
    assert min(kinds[kind] for kind in (PIECES, TABLE, START_UP, LOOM_COUNT, TOUCH)) >= 5


@pytest.mark.usefixtures("every_article")
@pytest.mark.parametrize("pay", [3, 1])
def test_no_agenda_is_cheaper_than_the_shortest_path_under_any_duals(pay):
    """Where an order pays less, pricing leaves out more of its late runs."""
    draw, exact = np.random.default_rng(1), 0
    for data in (with_articles(data) for make, count in SAMPLES for data in tiny(make, count, orders=2)):
        progress = progress_of(data)
        by_run = ByRun(progress.instance, progress.check)
        rows = Side.of({**by_run.limits, **some_cuts(by_run, draw), **some_branches(by_run.mill, draw)}).rows
        duals, least = draw.normal(0, 1, len(rows)) * progress.instance.dearest_setup / 5, 0
        duals[: len(data["orders"])] = pay * (progress.instance.dearest_setup + by_run.mill.orders["weight"])
        for loom in range(len(data["looms"])):
            columns = joined([column for column, _, is_known in agendas(data, by_run, loom) if is_known])
            least += (columns.cost - matrix(by_run, columns, rows) @ duals).min(initial=math.inf)
        total = by_run.shortest_paths(rows, duals, 1)[0]
        assert total <= least + 1e-7
        exact += total == pytest.approx(least)
    # Pricing also knows runs that touch, that overshoot, or that come by the hub for no reason.
    assert exact >= 10


def test_pricing_finds_the_run_whose_column_has_the_least_reduced_cost():
    draw = np.random.default_rng(2)
    for data in (with_articles(data) | {"pinned": []} for make, count in SAMPLES for data in tiny(make, count)):
        progress = progress_of(data)
        by_run = ByRun(progress.instance, progress.check)
        rows = Side.of({**by_run.limits, **some_cuts(by_run, draw), **some_branches(by_run.mill, draw)}).rows
        nodes = len(by_run.skeleton().needs)
        duals = draw.normal(0, 1 + progress.instance.dearest_setup, nodes + len(rows))

        def least_by_order(columns, by_run=by_run, rows=rows, duals=duals):
            _, first, which, values = kernels.matrix_columns(by_run.mill, by_run.network, columns, rows, duals, np.inf)
            reduced = columns.cost - np.add.reduceat(values * duals[which], first) if len(first) else columns.cost
            least, sets_up = np.full(len(by_run.mill.orders), np.inf), columns.runs["before"] >= 0
            np.minimum.at(least, columns.owner[sets_up], reduced[sets_up])
            return least

        found = by_run.cheapest_runs(duals[:nodes], rows, duals[nodes:], 1, np.inf)
        assert least_by_order(found) == pytest.approx(least_by_order(every_run(by_run)))


def test_merging_groups_never_raises_the_optimum():
    merged = 0
    for data in (data for make, count in SAMPLES for data in tiny(make, count, looms=3)):
        instance = progress_of(data).instance
        for most in range(1, len(instance.mill.groups)):
            relaxed = with_merged_groups(instance, most)
            assert len(relaxed.mill.groups) <= most
            assert oracles.by_mip(relaxed.problem.to_dict()) <= oracles.by_mip(data) + 1e-9
            merged += 1
    assert merged >= 30


def test_the_first_order_root_comes_to_the_simplex_root():
    progress = progress_of(made_up_mill("articles", 8, 20, 14) | {"horizon": 28})
    exact = root(progress, ByRun(progress.instance, progress.check)).bound
    rough = first_order_root(progress, 40, may_be_infeasible=True)
    assert (
        0.995 * exact <= rough.bound <= solver.solve(progress.instance.problem, gap=0.2).cost / progress.instance.unit
    )


def test_the_bound_by_order_is_never_above_the_optimum():
    draw, tight = np.random.default_rng(3), 0
    for data in (with_articles(data) for make, count in SAMPLES for data in tiny(make, count)):
        progress, optimum = progress_of(data), oracles.by_mip(data)
        rough = first_order_root(progress, 16, share=draw.choice([0.5, 1]))
        by_run, (side, (prices, duals)) = rough.by_run, rough.duals
        shaken = (Point(prices + draw.normal(0, size, len(prices)), duals * draw.random()) for size in (0.01, 1, 30))
        bound = max(rough.bound, *(by_run.bound_by_order(side, point) for point in shaken)) * progress.instance.unit
        assert bound <= optimum + 1e-9
        tight += bound > 0.95 * optimum > 0
    assert tight >= 20


def test_counting_work_in_coarse_parts_only_lowers_the_bound_by_order(monkeypatch):
    progress = progress_of(made_up_mill("articles", 8, 20, 14) | {"horizon": 28})
    rough = first_order_root(progress, 12)
    fine = rough.by_run.bound_by_order(*rough.duals)
    monkeypatch.setattr("solver.by_run.decomposition._MOST_PARTS", 7)
    assert rough.by_run.bound_by_order(*rough.duals) < fine
