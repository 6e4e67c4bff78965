"""Each pricing program, bound and cut by itself, against brute force."""

import itertools
import math
import random

import numpy as np
import pytest

from solver.arrays.layout import ANY
from solver.by_loom.bounds import FlowBound, fewest_setups
from solver.by_loom.cuts import type_one, type_two
from solver.by_loom.decomposition import ByLoom
from solver.by_order.decomposition import ByOrder
from solver.by_run.decomposition import ByRun
from solver.flows.model import FlowModel
from solver.master.row_kernels import output_coefficient
from solver.master.rows import FLOW, NO_ROWS, OUTPUT, PIECES, SHARE, STARTED, Row, Side
from tests.solver import oracles, problems
from tests.solver.inside import progress_of, root, tiny


def partitions(work, largest=None):
    if work == 0:
        yield ()
    for first in range(min(work, largest or work), 0, -1):
        yield from ((first, *rest) for rest in partitions(work - first, first))


def all_flows(data):
    """Every whole flow of a plain problem, with its cost."""
    looms, horizon = data["looms"], data["horizon"]
    rows = [
        [
            row
            for row in itertools.product(range(looms + 1), repeat=horizon)
            if sum(row[order["release"] :]) == sum(row) == order["work"]
        ]
        for order in data["orders"]
    ]
    late = np.array([[o["weight"] * max(0, t + 1 - o["due"]) for t in range(horizon)] for o in data["orders"]])
    for choice in itertools.product(*rows):
        flows = np.array(choice)
        if flows.sum(axis=0).max() <= looms:
            yield flows, (late * flows).sum() + data["setup_penalty"] * np.diff(flows, prepend=0).clip(0).sum()


def test_pricing_by_loom_finds_the_best_agenda_under_any_duals():
    draw = random.Random(0)
    for data in tiny(problems.plain, 40):
        # The symmetry rules leave out agendas on purpose; with lateness possible, they leave out none.
        orders = [order | {"due": min(order["due"], data["horizon"] - 1), "weight": 2} for order in data["orders"]]
        progress, horizon = progress_of(data := data | {"orders": orders}), data["horizon"]
        unit, rewards = float(progress.instance.unit), [draw.uniform(0, 60) for _ in orders]
        order, period, toll, per_run = draw.randrange(len(orders)), draw.randrange(horizon), draw.uniform(-9, 9), 3
        per_piece = draw.choice([0, 2])
        rows = [Row(OUTPUT, j) for j in range(len(orders))]
        rows += [Row(FLOW, order, ANY, period), Row(STARTED, 0, ANY, horizon), Row(PIECES, 0, level=1)]
        side, duals = Side.of(dict.fromkeys(rows, (0, 1))), np.array([*rewards, toll, -per_run, per_piece]) / unit

        def paid(j, start, end, output, _):
            of_first = (per_piece * output - per_run) * (j == 0)  # noqa: B023
            return rewards[j] * output / orders[j]["work"] + toll * (j == order and start <= period < end) + of_first  # noqa: B023

        expected = min(
            cost - sum(paid(*run) for run in runs)
            for cost, runs, _ in oracles.agendas(data, {"id": "L1"})
            if all(output <= orders[j]["work"] for j, _, _, output, _ in runs)
        )
        total = ByLoom(progress, None).price(np.zeros(0), side.rows, duals, 1.0).total
        assert total * unit == pytest.approx(data["looms"] * expected)


def test_pricing_by_order_finds_the_cheapest_pattern_under_any_prices():
    draw = np.random.default_rng(0)
    for data in tiny(problems.with_rules, 120):
        data = {key: value for key, value in data.items() if key not in ("same_article", "changeovers", "pinned")}
        data["orders"] = [data["orders"][0]]
        order = data["orders"][0]
        data["looms"] = [loom | {"mounted": order["id"] if "mounted" in loom else None} for loom in data["looms"]]
        progress = progress_of(data)
        mill, unit = progress.instance.mill, float(progress.instance.unit)
        prices = draw.uniform(0, 9, mill.pin.shape) * (draw.random(mill.pin.shape) < 0.7)

        # A pattern may use a loom more than once at a time, but a mounted order carries on only once on each.
        best = {(0, 0): 0.0}
        for once in (True, False):
            options = [
                [
                    (terms[1], terms[0] + prices[group, start:end].sum())
                    for start, end in itertools.combinations(range(data["horizon"] + 1), 2)
                    if (
                        terms := oracles.run_terms(
                            data, loom if once else loom | {"mounted": None}, order, start, end, None
                        )
                    )
                ]
                for loom, group in zip(data["looms"], mill.looms["group"], strict=True)
            ]
            for runs in options if once else [list(itertools.chain(*options))] * order["work"]:
                for ((done, count), value), (output, cost) in itertools.product(list(best.items()), runs):
                    key = min(order["work"], done + output), count + ("max_runs" in order)
                    if key[1] <= order.get("max_runs", 0):
                        best[key] = min(best.get(key, math.inf), value + cost)
        expected = min((value for (done, _), value in best.items() if done == order["work"]), default=math.inf)
        total = ByOrder(progress.instance, 0, progress.check).price(prices / unit, NO_ROWS, np.zeros(0), 1.0).total
        assert total * unit + (prices * mill.groups["size"][:, None]).sum() == pytest.approx(expected)


def test_no_root_is_above_the_optimum():
    for data in tiny(problems.with_rules, 20) + tiny(problems.plain, 15) + tiny(problems.on_the_floor, 20):
        progress, optimum = progress_of(data), oracles.by_brute_force(data)
        instance, works = progress.instance, list(enumerate(order["work"] for order in data["orders"]))
        roots = [root(progress, ByOrder(instance, 0, progress.check)), root(progress, ByRun(instance, progress.check))]
        if instance.plain:
            cuts = [type_one(order, work, width) for order, work in works for width in range(2, work)]
            cuts += [type_two(order, level) for order, work in works for level in range(1, work)]
            roots.append(root(progress, ByLoom(progress, None), dict(cuts)))
        assert max(progress.rounded(relaxation.bound) for relaxation in roots) * instance.unit <= optimum + 1e-9


@pytest.mark.parametrize("work", range(1, 15))
def test_cuts_hold_for_every_way_to_cut_an_order_into_runs(work):
    for level in range(1, work + 1):
        for outputs in partitions(work):
            assert sum(output_coefficient(SHARE, level, output, work, None) for output in outputs) <= 1 + 1e-12
        for outputs in itertools.chain(partitions(work), partitions(work + 2)):
            assert (
                sum(output_coefficient(PIECES, level, output, work, None) for output in outputs)
                >= math.ceil(work / level) - 1e-12
            )


def test_fewest_setups_is_exact():
    draw = np.random.default_rng(0)
    for _ in range(60):
        most, work = draw.integers(0, 4, (2, 5)), draw.integers(1, 10, 2)
        expected = [
            min(
                (
                    np.diff(row, prepend=0).clip(0).sum()
                    for row in itertools.product(*map(range, limits + 1))
                    if sum(row) >= needed
                ),
                default=math.inf,
            )
            for limits, needed in zip(most, work, strict=True)
        ]
        assert fewest_setups(work, most).tolist() == expected


def test_the_flow_bound_and_its_deadlines_hold_in_any_node():
    draw = random.Random(0)
    for data in tiny(problems.plain, 60, horizon=4):
        progress, everything = progress_of(data), list(all_flows(data))
        unit, optimum = float(progress.instance.unit), min(cost for _, cost in everything)
        bound = FlowBound(FlowModel(progress.instance, progress.check), progress.instance.dearest_setup)
        for count in range(4):
            arcs = {(draw.randrange(len(data["orders"])), draw.randrange(data["horizon"])) for _ in range(count)}
            limits = {arc: draw.choice([(-np.inf, 0), (-np.inf, 1), (1, np.inf), (2, np.inf)]) for arc in arcs}
            within = [cost for flows, cost in everything if all(a <= flows[arc] <= b for arc, (a, b) in limits.items())]
            rows = {Row(FLOW, order, 0, period): limit for (order, period), limit in limits.items()}
            assert bound.within(rows) * unit <= min(within, default=math.inf) + 1e-9
        cutoff = optimum + draw.choice([0, 1, 30])
        deadlines = bound.deadlines((cutoff + 1e-9) / unit)
        for flows, cost in everything:
            assert cost > cutoff or not any(row[end:].any() for row, end in zip(flows, deadlines, strict=True))
