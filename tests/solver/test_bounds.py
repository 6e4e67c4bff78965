"""Each pricing program, bound and cut by itself, against brute force."""

import itertools
import math
import random

import numpy as np
import pytest

from solver.arrays.conflicts import capacity_conflict, pin_conflict
from solver.arrays.layout import ANY, FLOW, NO_ROWS, OUTPUT, PIECES, SHARE, STARTED
from solver.arrays.run_kernels import output_coefficient
from solver.by_loom.bounds import FlowBound, fewest_setups
from solver.by_loom.cuts import first_entries, type_one
from solver.by_loom.decomposition import ByLoom
from solver.by_order.decomposition import ByOrder
from solver.flows.model import FlowModel
from solver.master.decomposition import Row, Side
from solver.model.problem import Problem
from tests.solver import oracles, problems
from tests.solver.inside import progress_of, root


def tiny(make, count, **sizes):
    """Problems that the quick refusals let through."""
    found = []
    for seed in itertools.count():
        data = make(seed, **({"looms": 2, "horizon": 5, "orders": 3} | sizes))
        if pin_conflict(Problem.from_dict(data)) is None and capacity_conflict(progress_of(data).instance) is None:
            found.append(data)
        if len(found) == count:
            return found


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
    for data in tiny(problems.with_rules, 60) + tiny(problems.plain, 20):
        progress = progress_of(data)
        if progress.instance.plain:
            # The symmetry rules leave out agendas on purpose; with lateness possible, they leave out none.
            data["orders"] = [
                order | {"due": min(order["due"], data["horizon"] - 1), "weight": 2} for order in data["orders"]
            ]
            progress = progress_of(data)
        unit, orders, horizon = float(progress.instance.unit), data["orders"], data["horizon"]
        rewards = [draw.uniform(0, 60) for _ in orders]
        order, period, toll, per_run = draw.randrange(len(orders)), draw.randrange(horizon), draw.uniform(-9, 9), 3
        rows = [
            *(Row(OUTPUT, j) for j in range(len(orders))),
            Row(FLOW, order, ANY, period),
            Row(STARTED, 0, ANY, horizon),
        ]
        side, duals = Side.of(dict.fromkeys(rows, (0, 1))), np.array([*rewards, toll, -per_run]) / unit

        expected = 0
        for loom in oracles.looms_of(data):
            has_pins = any(pin["loom"] == loom["id"] for pin in data.get("pinned", []))
            values = []
            for cost, runs in oracles.agendas(data, loom):
                rates = [orders[j]["rates"][loom.get("type", "")] if "rates" in orders[j] else 1 for j, *_ in runs]
                lean = all(
                    output < orders[j]["work"] + rate for (j, _, _, output), rate in zip(runs, rates, strict=True)
                )
                stopped = {t for a, b in loom.get("stops", []) for t in range(a, b)}
                tight = not any(start in stopped or end - 1 in stopped for _, start, end, _ in runs)
                paid = sum(
                    rewards[j] * min(1, output / orders[j]["work"])
                    + toll * (j == order and start <= period < end)
                    - per_run * (j == 0)
                    for j, start, end, output in runs
                )
                values.append((cost - paid, has_pins or (lean and tight)))
            expected = np.add(
                expected,
                [min((v for v, needed in values if needed or any_), default=math.inf) for any_ in (True, False)],
            )
        total = ByLoom(progress, None).price(np.zeros((0, horizon)), side.rows, duals, 1.0)[1] * unit
        # Pricing may, but need not, try runs that are longer than their order or that begin or end in a stop.
        assert expected[0] - 1e-6 <= total <= expected[1] + 1e-6


def test_pricing_by_order_finds_the_cheapest_plan_under_any_prices():
    draw = np.random.default_rng(0)
    for data in tiny(problems.with_rules, 120):
        data = {key: value for key, value in data.items() if key not in ("same_article", "changeovers", "pinned")}
        data["orders"] = [data["orders"][0]]
        order = data["orders"][0]
        data["looms"] = [loom | {"mounted": order["id"] if "mounted" in loom else None} for loom in data["looms"]]
        progress = progress_of(data)
        mill, unit = progress.instance.mill, float(progress.instance.unit)
        prices = draw.uniform(0, 9, mill.pin.shape) * (draw.random(mill.pin.shape) < 0.7)

        # A plan may use a loom more than once at a time, but a mounted order carries on only once on each.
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
        total = ByOrder(progress.instance, 0, progress.check).price(prices / unit, NO_ROWS, np.zeros(0), 1.0)[1]
        assert total * unit == pytest.approx(expected)


def test_no_root_is_above_the_optimum_even_with_every_cut():
    for data in tiny(problems.with_rules, 30) + tiny(problems.plain, 15):
        progress, optimum = progress_of(data), oracles.by_brute_force(data)
        instance, works = progress.instance, [order["work"] for order in data["orders"]]
        cuts = dict(type_one(order, work, width) for order, work in enumerate(works) for width in range(2, work))
        cuts |= first_entries(instance.mill) if instance.sequenced else {}
        by_order = root(progress, ByOrder(instance, 0, progress.check))
        for relaxation in (by_order, root(progress, ByLoom(progress, None), cuts)):
            assert progress.rounded(relaxation.bound) * instance.unit <= optimum + 1e-9


@pytest.mark.parametrize("work", range(1, 15))
def test_cuts_hold_for_every_way_to_cut_an_order_into_runs(work):
    for level in range(1, work + 1):
        for outputs in partitions(work):
            assert sum(output_coefficient(SHARE, level, output, work) for output in outputs) <= 1 + 1e-12
        for outputs in itertools.chain(partitions(work), partitions(work + 2)):
            assert (
                sum(output_coefficient(PIECES, level, output, work) for output in outputs)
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
        bound = FlowBound(FlowModel(progress.instance, progress.check), progress.instance.mill.penalties[0])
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
