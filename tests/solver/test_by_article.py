"""The bound by article, against brute force and an independent MIP."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import solver
from solver.by_article.decomposition import ByArticle, can_split_by_article
from solver.by_article.forest import Forest
from solver.by_article.prices import market_of
from solver.master import kernels
from solver.master.generation import Point
from solver.master.lp import LinearProgram, LpFailure
from solver.master.rows import ENTRIES, MEET, STARTED, Row, Side
from solver.strategy.tuning import SIZES
from tests.benchmarks.generator import mill as made_up_mill
from tests.solver import oracles, problems
from tests.solver.inside import first_order_root, progress_of, tiny

pytestmark = pytest.mark.usefixtures("every_article")


def splitting(count, **sizes):
    """Problems with every rule but moves, that have two articles or more."""
    found = (
        problems.with_articles(data) | {"previous": []}
        for make in (problems.with_rules, problems.on_the_floor)
        for data in tiny(make, count, **sizes)
    )
    return [data for data in found if can_split_by_article(progress_of(data).instance.mill)]


def rough_root(data, rounds):
    progress = progress_of(data)
    root = first_order_root(progress, rounds)
    return progress, root.by_run, root


def test_the_trees_never_pass_the_optimum_at_any_prices():
    draw, tight = np.random.default_rng(0), 0
    for data in splitting(45, looms=3, horizon=6, orders=4):
        (progress, by_run, root), optimum = rough_root(data, 12), oracles.by_mip(data)
        side, (prices, duals) = root.duals
        for noise in (0, 0.3, 10):
            shaken = Point(prices + draw.normal(0, noise, len(prices)), duals * (draw.random() if noise else 1))
            forest = Forest(by_run, side, shaken, progress.check)
            assert forest.take_roots(math.inf)
            forest.grow(30)
            bound = forest.bound * progress.instance.unit
            assert bound <= optimum + 1e-9
            tight += bound > 0.9 * optimum > 0
    assert tight >= 25


def test_an_agenda_has_the_reduced_cost_that_pricing_says_and_none_is_cheaper():
    """Apart from the rows, the prices cancel: no loom's agenda costs less than the articles' best for that loom."""
    draw, exact = np.random.default_rng(1), 0
    for data in splitting(40):
        progress, by_run, root = rough_root(data | {"crews": None}, 2)
        mill, (side, point) = by_run.mill, root.duals
        market = market_of(by_run, side, point._replace(prices=draw.normal(0, draw.choice([0, 3]), len(point.prices))))
        total = market.fixed
        for article in np.unique(mill.orders["article"]).tolist():
            part = ByArticle(mill, article, market, by_run.tables, progress.check)
            spans = itertools.combinations(range(data["horizon"] + 1), 2)
            branches = [Row(MEET, -1, -1, *span, article=0) for span in spans]
            branches += [Row(ENTRIES, -1, 0, 2, article=0), Row(STARTED, 0, -1, 1)]
            rows = Side.of({**part.limits, **dict.fromkeys(branches, (0, 1))}).rows
            duals = draw.normal(0.5, 1, len(rows)) * progress.instance.dearest_setup
            agendas, value, _ = part.price(duals[:0], rows, duals, 1)
            first, which, entries = kernels.matrix_rows(part.mill, agendas, rows, part.network.tables)
            earned = np.bincount(
                which, entries * np.repeat(duals, np.diff(first, append=len(which))), len(agendas.cost)
            )
            assert part.skeleton().needs @ (agendas.cost - earned) == pytest.approx(value)
            total += part.price(duals[:0], rows[:0], duals[:0], 1).total
        least = sum(min((cost for cost, *_ in oracles.agendas(data, loom)), default=math.inf) for loom in data["looms"])
        assert total * progress.instance.unit <= least + 1e-9
        exact += total * progress.instance.unit == pytest.approx(least, abs=1e-9)
    assert exact >= 10


def test_the_trees_rise_above_the_root_and_outlive_a_failure_of_the_lp(monkeypatch):
    progress, by_run, root = rough_root(made_up_mill("articles", 8, 20, 14) | {"horizon": 28}, 80)
    forest = Forest(by_run, *root.duals, progress.check)
    assert not forest.take_roots(0)
    forest.grow(800)
    assert forest.bound > root.bound + 0.5

    def fail(_):
        raise LpFailure

    forest = Forest(by_run, *root.duals, progress.check)
    monkeypatch.setattr(LinearProgram, "solve", fail)
    forest.grow(500)
    assert forest.is_done
    assert -math.inf < forest.bound < root.bound + 0.5


def test_a_loom_whose_article_is_not_its_mounted_orders_is_not_split():
    data = problems.with_articles(problems.EXAMPLE)
    for article, splits in (("X", True), ("Y", False)):
        looms = [{"id": "A", "mounted": "T1", "article": article}, {"id": "B"}, {"id": "C"}]
        assert can_split_by_article(progress_of(data | {"looms": looms}).instance.mill) == splits


def test_a_solve_that_takes_the_way_of_a_mill_ends_at_the_optimum(monkeypatch, caplog):
    monkeypatch.setattr("solver.strategy.by_run.SIZES", replace(SIZES, small_node_periods=0))
    caplog.set_level("INFO")
    for data in splitting(30, looms=3, horizon=6, orders=4):
        result, optimum = solver.solve(solver.Problem.from_dict(data), time_limit=60), oracles.by_mip(data)
        assert result.failure is None
        assert (math.inf if result.status == "infeasible" else result.bound) == pytest.approx(optimum)
    assert caplog.text.count("a tree for each article") >= 3
